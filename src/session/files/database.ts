import { join } from 'node:path';
import type { DatabaseSync } from 'node:sqlite';
import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import { messageOf } from '../../errors/classes.js';
import { onDemand } from '../../text/on-demand.js';
import {
  ignoreMissingFile,
  isUntrustedFile,
  nodeFs,
  PRIVATE_DIRECTORY,
  PRIVATE_FILE,
  syncDirectory,
  syncFile,
} from '../file-system.js';
import { FORMAT, SCHEMA, SessionTables } from './tables.js';

const nodeSqlite = onDemand<typeof import('node:sqlite')>('node:sqlite');

const FILE_NAME = 'albatross-sessions.sqlite';
const FILE_SUFFIXES = ['', '-wal', '-shm', '-journal'];
// With NORMAL a commit does not flush the write-ahead log: `#commitBatch` does, off the event loop.
const PRAGMAS = `PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON;
  PRAGMA temp_store = MEMORY; PRAGMA cache_size = -32768; PRAGMA wal_autocheckpoint = 2000;`;
/** SQLITE_BUSY and SQLITE_PROTOCOL. */
const BUSY_CODES = [5, 15];
/** SQLITE_CORRUPT and SQLITE_NOTADB. */
const CORRUPTION_CODES = [11, 26];
const BUSY_TIMEOUT_MS = 3000;
/** The write-ahead log contains old versions of rows, so it is truncated this soon after a deletion or another write. */
const TRUNCATE_AFTER_DELETE_MS = 1000;
const TRUNCATE_AFTER_WRITE_MS = 30_000;

/** Shared by the operations of one batch. */
export interface Transaction {
  readonly tables: SessionTables;
  readonly now: number;
  /** Set by an operation whose changes must be on disk before it resolves. */
  needsSync: boolean;
  /** Set by an operation that deleted a session. */
  hasDeletions: boolean;
  /** Callbacks to await once the changes are committed and, with `needsSync`, on disk. */
  readonly afterCommit: (() => Promise<void>)[];
}

interface QueuedWrite {
  readonly operation: (transaction: Transaction) => unknown;
  readonly shouldCreate: (() => boolean) | undefined;
  readonly resolve: (result: never) => void;
  readonly reject: (error: Error) => void;
}

interface Connection {
  readonly sqlite: DatabaseSync;
  readonly tables: SessionTables;
  readonly inode: number;
  /** Whether the directory entries of the database and its log are known to be on disk. */
  isDirectorySynced: boolean;
}

const hasResultCode = (error: unknown, codes: readonly number[]): boolean =>
  codes.includes(((error as { errcode?: number }).errcode ?? 0) & 0xff);

/**
 * The SQLite database in a session directory. Concurrent writes share one transaction and one flush. A transaction never
 * spans a turn of the event loop, and another process's lock is polled, never waited for synchronously.
 */
export class SessionDatabase {
  readonly #directory: string;
  readonly #path: string;
  #connection: Connection | undefined;
  #queue: QueuedWrite[] = [];
  #draining: Promise<void> | undefined;
  #truncation: { readonly timer: NodeJS.Timeout; readonly delayMs: number } | undefined;

  constructor(directory: string) {
    this.#directory = directory;
    this.#path = join(directory, FILE_NAME);
  }

  /** Runs `query` at once. Returns undefined if the database does not exist, and 'busy' if it is locked exclusively. */
  runQuery<Result>(query: (tables: SessionTables) => Result): Result | 'busy' | undefined {
    try {
      const connection = this.#getConnection(false);
      return connection && query(connection.tables);
    } catch (error) {
      if (hasResultCode(error, BUSY_CODES)) return 'busy';
      throw this.#describeError(error);
    }
  }

  /** Runs `operation` in the next batch. Resolves to undefined if there is no database and `shouldCreate` is not true. */
  queueWrite<Result>(
    operation: (transaction: Transaction) => Result,
    shouldCreate?: () => boolean,
  ): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ operation, shouldCreate, resolve, reject });
      this.#draining ??= this.#drainQueue();
    });
  }

  /** Waits for queued writes and disconnects. A later call connects again. */
  async close(): Promise<void> {
    while (this.#draining) await this.#draining;
    if (this.#truncation) this.#truncateLog();
    this.#disconnect();
  }

  async #drainQueue(): Promise<void> {
    let busySince: number | undefined;
    do {
      await new Promise((resolve) => (busySince === undefined ? setImmediate(resolve) : setTimeout(resolve, 1)));
      const batch = this.#queue;
      this.#queue = [];
      try {
        const results = await this.#commitBatch(batch);
        for (const [index, { resolve }] of batch.entries()) resolve(results[index] as never);
      } catch (error) {
        busySince ??= performance.now();
        if (hasResultCode(error, BUSY_CODES) && performance.now() - busySince < BUSY_TIMEOUT_MS) {
          this.#queue = batch.concat(this.#queue);
          continue;
        }
        for (const { reject } of batch) reject(this.#describeError(error));
      }
      busySince = undefined;
    } while (this.#queue.length > 0);
    this.#draining = undefined;
  }

  async #commitBatch(batch: readonly QueuedWrite[]): Promise<unknown[]> {
    const connection =
      this.#getConnection(false) ?? (batch.some(({ shouldCreate }) => shouldCreate?.()) && this.#getConnection(true));
    if (!connection) return [];
    const { sqlite, tables } = connection;
    tables.runStatement('begin');
    const transaction: Transaction = {
      tables,
      now: Date.now(),
      needsSync: false,
      hasDeletions: false,
      afterCommit: [],
    };
    let results: unknown[];
    try {
      results = batch.map(({ operation }) => operation(transaction));
      tables.runStatement('commit');
    } finally {
      if (sqlite.isTransaction) sqlite.exec('ROLLBACK');
    }
    this.#scheduleTruncation(transaction.hasDeletions ? TRUNCATE_AFTER_DELETE_MS : TRUNCATE_AFTER_WRITE_MS);
    if (transaction.needsSync) {
      // SQLite has no POSIX lock on the log, so closing a second descriptor of it releases none.
      await syncFile(`${this.#path}-wal`);
      if (!connection.isDirectorySynced) await syncDirectory(this.#directory);
      connection.isDirectorySynced = true;
    }
    for (const callback of transaction.afterCommit) await callback();
    return results;
  }

  /** Reconnects if the file was deleted or replaced, as when an administrator clears the directory. */
  #getConnection(shouldCreate: boolean): Connection | undefined {
    // `throwIfNoEntry: false` would also hide ENOTDIR, which is a failure of the store and not a missing session.
    const stats = ignoreMissingFile(() => nodeFs().statSync(this.#path));
    if (this.#connection && this.#connection.inode === stats?.ino) return this.#connection;
    this.#disconnect();
    if (stats) this.#connection = this.#connect(stats.ino);
    else if (shouldCreate) return this.#createDatabase();
    return this.#connection;
  }

  /** SQLite would create the file readable by all. Its other files take this one's mode. */
  #createDatabase(): Connection {
    const { mkdirSync, writeFileSync } = nodeFs();
    mkdirSync(this.#directory, { recursive: true, mode: PRIVATE_DIRECTORY });
    try {
      writeFileSync(this.#path, '', { flag: 'wx', mode: PRIVATE_FILE });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    const connection = this.#getConnection(false);
    if (!connection) throw new Error('the file was deleted, or is a symbolic link to a missing file');
    return connection;
  }

  #connect(inode: number): Connection {
    this.#checkOwnership();
    const sqlite = new (nodeSqlite().DatabaseSync)(this.#path);
    try {
      sqlite.exec(PRAGMAS);
      const getFormat = (): unknown => sqlite.prepare('PRAGMA user_version').get()?.user_version;
      if (getFormat() === 0) {
        sqlite.exec('BEGIN IMMEDIATE');
        if (getFormat() === 0) sqlite.exec(SCHEMA);
        sqlite.exec('COMMIT');
      }
      const format = getFormat();
      if (format !== FORMAT) throw new Error(`expected format ${FORMAT}, found ${format}; upgrade albatross-ts`);
      // The log exists only now, and another user may have created it since the first check.
      this.#checkOwnership();
      return { sqlite, tables: new SessionTables(sqlite), inode, isDirectorySynced: false };
    } catch (error) {
      sqlite.close();
      throw error;
    }
  }

  #checkOwnership(): void {
    if (!FILE_SUFFIXES.some((suffix) => isUntrustedFile(this.#path + suffix, this.#directory))) return;
    throw new Error('the file belongs to another user and its directory is world-writable; use a private directory');
  }

  #disconnect(): void {
    clearTimeout(this.#truncation?.timer);
    this.#truncation = undefined;
    this.#connection?.sqlite.close();
    this.#connection = undefined;
  }

  #scheduleTruncation(delayMs: number): void {
    if (this.#truncation && this.#truncation.delayMs <= delayMs) return;
    clearTimeout(this.#truncation?.timer);
    this.#truncation = { timer: setTimeout(() => this.#truncateLog(), delayMs).unref(), delayMs };
  }

  #truncateLog(): void {
    clearTimeout(this.#truncation?.timer);
    this.#truncation = undefined;
    try {
      const result = this.#getConnection(false)?.sqlite.prepare('PRAGMA wal_checkpoint(TRUNCATE)').get();
      if (!result?.busy) return;
    } catch {
      // Requests report a failing disk. The checkpoint is retried as if the database were busy.
    }
    if (this.#connection) this.#scheduleTruncation(TRUNCATE_AFTER_DELETE_MS);
  }

  #describeError(cause: unknown): Error {
    const isCorrupt = hasResultCode(cause, CORRUPTION_CODES);
    const hint = isCorrupt ? `; restore ${FILE_NAME}*, or delete those files to end all sessions` : '';
    return new Error(`${this.#path}: ${messageOf(cause)}${hint}`, { cause });
  }
}
