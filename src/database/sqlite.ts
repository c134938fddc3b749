// Kysely on node:sqlite.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DatabaseSync, SQLInputValue, StatementSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { CompiledQuery, DatabaseConnection, Dialect, Driver, QueryResult } from 'kysely';
import { BoundedCache } from '../text/bounded-cache.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import { onDemand } from '../text/on-demand.js';
import { loadKysely } from './kysely.js';
import type { ArrayQuery } from './prepared-query.js';
import { TransactionGuard } from './transaction-guard.js';

const nodeSqlite = onDemand<typeof import('node:sqlite')>('node:sqlite');

const SQLITE_BUSY = 5;
const BUSY_TIMEOUT_MS = 3000;
const MAX_POLL_MS = 20;
/** The total length of the SQL of cached statements. The size of a compiled statement grows with it. */
const MAX_CACHED_SQL_LENGTH = 262_144;
/** A statement retains its last parameters, so one with a longer parameter is not cached. */
const MAX_CACHED_PARAMETER_LENGTH = 4096;
/** Excludes PRAGMA, which can take effect when it is prepared. */
const CACHEABLE_SQL = /^\s*(?:select|insert|update|delete|with)\b/i;

interface PreparedStatement {
  readonly statement: StatementSync;
  readonly returnsRows: boolean;
}

const isLongParameter = (value: unknown): boolean =>
  ((value as ArrayLike<unknown> | null)?.length ?? 0) > MAX_CACHED_PARAMETER_LENGTH;

/** Polls while another connection has the lock. SQLite's own busy timeout would block the event loop. */
async function retryWhileBusy<Result>(operation: () => Result): Promise<Result> {
  const deadline = performance.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      return operation();
    } catch (error) {
      const isBusy = (((error as { errcode?: number }).errcode ?? 0) & 0xff) === SQLITE_BUSY;
      if (!isBusy || performance.now() > deadline) throw error;
      await sleep(Math.random() * MAX_POLL_MS);
    }
  }
}

/** Opens `path`. A missing file is created for its owner only, in WAL mode; an existing file keeps its settings. */
export async function openSqliteFile(path: string): Promise<DatabaseSync> {
  const { DatabaseSync } = nodeSqlite();
  if (path === ':memory:') return new DatabaseSync(path);
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return new DatabaseSync(path);
  }
  const sqlite = new DatabaseSync(path);
  await retryWhileBusy(() => sqlite.exec('PRAGMA journal_mode = WAL'));
  return sqlite;
}

/** Opens `path` for reading and writing. A missing file is an error. */
export function openExistingSqliteFile(path: string): DatabaseSync {
  return new (nodeSqlite().DatabaseSync)(new URL('?mode=rw', pathToFileURL(path)));
}

/** Opens `path` for reading. A missing file is an error. */
export function openReadOnlySqliteFile(path: string): DatabaseSync {
  const hadLogFile = existsSync(`${path}-wal`);
  return new (class extends nodeSqlite().DatabaseSync {
    /** In WAL mode every reader creates two files, and only the last writable connection to close deletes them. */
    override close(): void {
      super.close();
      if (hadLogFile || !existsSync(`${path}-wal`)) return;
      using writable = openExistingSqliteFile(path);
      writable.exec('PRAGMA schema_version');
    }
  })(path, { readOnly: true });
}

/** Kysely serialises access to the one connection, so this class is both the driver and the connection. */
class SqliteDriver implements Driver, DatabaseConnection {
  readonly #open: () => MaybePromise<DatabaseSync>;
  readonly #statements = new BoundedCache<string, PreparedStatement>(MAX_CACHED_SQL_LENGTH, (_, sql) => sql.length);
  /** Both are assigned by `init`. */
  #sqlite!: DatabaseSync;
  #guard!: TransactionGuard;

  constructor(open: () => MaybePromise<DatabaseSync>) {
    this.#open = open;
  }

  async init(): Promise<void> {
    this.#sqlite = await this.#open();
    this.#guard = new TransactionGuard(this.#sqlite);
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    return this;
  }

  async releaseConnection(): Promise<void> {}

  /** A deferred transaction that has read cannot wait for the write lock, so the lock is taken first. */
  beginTransaction(): Promise<void> {
    return retryWhileBusy(() => {
      this.#sqlite.exec('BEGIN IMMEDIATE');
      this.#guard.open();
    });
  }

  commitTransaction(): Promise<void> {
    return retryWhileBusy(() => {
      this.#guard.resume();
      this.#sqlite.exec('COMMIT');
      this.#guard.close();
    });
  }

  /** SQLite has already rolled back after some errors. */
  async rollbackTransaction(): Promise<void> {
    this.#guard.close();
    if (this.#sqlite.isTransaction) this.#sqlite.exec('ROLLBACK');
  }

  async destroy(): Promise<void> {
    this.#sqlite.close();
  }

  executeQuery<Row>({ sql, parameters, returnsArrays = false }: ArrayQuery): Promise<QueryResult<Row>> {
    const values = parameters as SQLInputValue[];
    return retryWhileBusy(() => {
      this.#guard.resume();
      try {
        return this.#execute<Row>(sql, values, returnsArrays);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_INVALID_STATE') throw error;
        // The application has closed its connection, which finalises the statements, and may have opened it again.
        this.#statements.clear();
        return this.#execute<Row>(sql, values, returnsArrays);
      }
    });
  }

  #execute<Row>(sql: string, values: SQLInputValue[], returnsArrays: boolean): QueryResult<Row> {
    const isCacheable = CACHEABLE_SQL.test(sql) && !values.some(isLongParameter);
    let prepared = isCacheable ? this.#statements.get(sql) : undefined;
    if (!prepared) {
      const statement = this.#prepare(sql);
      prepared = { statement, returnsRows: statement.columns().length > 0 };
      if (isCacheable) this.#statements.set(sql, prepared);
    }
    prepared.statement.setReturnArrays(returnsArrays);
    if (prepared.returnsRows) return { rows: prepared.statement.all(...values) as Row[] };
    const { changes, lastInsertRowid } = prepared.statement.run(...values);
    return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) };
  }

  /** The application's connection may have the option `returnArrays`. */
  #prepare(sql: string): StatementSync {
    return this.#sqlite.prepare(sql, { returnArrays: false });
  }

  async *streamQuery<Row>({ sql, parameters }: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    for (const row of this.#prepare(sql).iterate(...(parameters as SQLInputValue[]))) yield { rows: [row as Row] };
  }
}

/** `open` is called at the first query. */
export function createSqliteDialect(open: () => MaybePromise<DatabaseSync>): Dialect {
  const { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } = loadKysely();
  return {
    createDriver: () => new SqliteDriver(open),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
  };
}
