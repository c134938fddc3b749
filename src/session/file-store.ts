import { resolve } from 'node:path';
import { ApplicationError } from '../errors/classes.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import { syncDirectory } from './file-system.js';
import { SessionDatabase, type Transaction } from './files/database.js';
import { Format1Directory, sweepFormat1 } from './files/format-1.js';
import type { SessionTables } from './files/tables.js';
import { durationOption } from './limits.js';
import { nodeCrypto } from './random.js';
import {
  getExpiryTolerance,
  type LedgerStore,
  type SessionChange,
  type SessionClaim,
  type StoredSession,
} from './store.js';

export interface FileStoreOptions {
  /** How often expired sessions are looked for, by one of the processes that use the directory. Default 300,000. */
  readonly sweepMs?: number;
}

/** Only hashes are stored, so the files reveal no session id. */
const hashKey = (key: string): string => nodeCrypto().hash('sha256', key);
const returnTrue = (): boolean => true;
/** For background work. Whatever makes it fail also fails requests, which report it. */
const ignoreError = (): void => {};

function writeLedgerAndBranches(transaction: Transaction, sessionId: number, change: SessionChange): void {
  if (change.ledger !== undefined) transaction.tables.runStatement('upsertLedger', sessionId, change.ledger);
  transaction.tables.writeBranches(sessionId, change.branch, change.drop);
  transaction.needsSync = true;
}

function insertSession(transaction: Transaction, keyHash: string, claim: SessionClaim, change: SessionChange): void {
  const { tables, now } = transaction;
  const leaseEndsAt = change.hold ? now + claim.leaseMs : 0;
  const id = tables.insertSession(keyHash, 1, claim.holder, leaseEndsAt, now + claim.ageMs, change.data);
  writeLedgerAndBranches(transaction, id, change);
}

/**
 * Sessions in a SQLite database in a directory, shared by the processes of one user on one machine. A saved session
 * survives a power cut.
 */
export class FileSessionStore implements LedgerStore {
  readonly #directory: string;
  readonly #database: SessionDatabase;
  readonly #sweepMs: number;
  #nextSweepAt = 0;
  #sweeping: Promise<void> | undefined;

  /** The directory is made when the first session is saved. */
  constructor(directory: string, options: FileStoreOptions = {}) {
    if (typeof directory !== 'string' || directory === '') {
      throw new ApplicationError('bad-argument', 'A file store needs the path of a directory to keep sessions in');
    }
    this.#directory = resolve(directory);
    this.#database = new SessionDatabase(this.#directory);
    this.#sweepMs = durationOption('sweepMs', options.sweepMs, 300_000);
  }

  async create(claim: SessionClaim, change: SessionChange): Promise<void> {
    await this.#database.queueWrite(
      (transaction) => insertSession(transaction, hashKey(claim.key), claim, change),
      returnTrue,
    );
    this.#sweepIfDue();
  }

  async reserve(claim: SessionClaim, change: SessionChange): Promise<void> {
    const keyHash = hashKey(claim.key);
    await this.#database.queueWrite((transaction) => {
      const { tables, now } = transaction;
      if (tables.selectRow('selectLease', keyHash, now) || this.#importSession(transaction, keyHash)) return;
      insertSession(transaction, keyHash, claim, { ...change, hold: false });
    }, returnTrue);
    this.#sweepIfDue();
  }

  async acquire(claim: SessionClaim, branchId = ''): Promise<StoredSession | 'busy' | 'missing'> {
    const result = await this.#updateSession(claim.key, (transaction, keyHash) => {
      const { tables, now } = transaction;
      const row = tables.selectRow('selectForAcquire', keyHash, now, branchId);
      if (!row) return undefined;
      const [id, leaseEndsAt, version, data, branch, ledger] = row;
      if (leaseEndsAt > now) return 'busy';
      const entry = claim.ledgerEntry && !ledger.includes(claim.ledgerEntry) ? claim.ledgerEntry : '';
      tables.runStatement('updateLease', claim.holder, now + claim.leaseMs, now + claim.ageMs, entry, id);
      if (entry) transaction.needsSync = true;
      return { version, data, branch: branch ?? undefined, ledger: ledger || undefined };
    });
    this.#sweepIfDue();
    return result ?? 'missing';
  }

  readUnlocked(claim: SessionClaim, branchId = ''): MaybePromise<StoredSession | 'missing'> {
    const keyHash = hashKey(claim.key);
    const query = (tables: SessionTables) => this.#readSession(tables, keyHash, claim, branchId);
    let result = this.#database.runQuery(query);
    // Another process may have imported the session, and deleted its directory, since the first query.
    if (!result) result = this.#getFormat1(keyHash).exists() ? 'busy' : this.#database.runQuery(query);
    if (result !== 'busy') return result ?? 'missing';
    const readOrImport = (transaction: Transaction): StoredSession | undefined => {
      const session = query(transaction.tables);
      if (session) return session;
      const outcome = this.#importSession(transaction, keyHash);
      return outcome === 'busy' ? this.#readFormat1(keyHash, branchId) : query(transaction.tables);
    };
    return this.#database.queueWrite(readOrImport, returnTrue).then((session) => session ?? 'missing');
  }

  async compareAndSet(claim: SessionClaim, expectedVersion: number, data: string): Promise<boolean> {
    const result = await this.#updateSession(claim.key, (transaction, keyHash) => {
      const { tables, now } = transaction;
      const row = tables.selectRow('selectLease', keyHash, now);
      if (!row) return undefined;
      const [id, version, , leaseEndsAt] = row;
      if (version !== expectedVersion || leaseEndsAt > now) return false;
      transaction.needsSync = true;
      return tables.runStatement('updateData', 0, now + claim.ageMs, data, 0, id);
    });
    return result === true;
  }

  async save(claim: SessionClaim, change: SessionChange): Promise<'saved' | 'conflict' | 'missing'> {
    const result = await this.#database.queueWrite((transaction) => {
      const { tables, now } = transaction;
      const row = tables.selectRow('selectLease', hashKey(claim.key), now);
      if (!row) return 'missing';
      const [id, version, holder, leaseEndsAt] = row;
      if (version !== change.version || holder !== claim.holder || leaseEndsAt === 0) return 'conflict';
      const replacesLedger = Number(change.ledger !== undefined);
      tables.runStatement(
        'updateData',
        change.hold ? now + claim.leaseMs : 0,
        now + claim.ageMs,
        change.data,
        replacesLedger,
        id,
      );
      writeLedgerAndBranches(transaction, id, change);
      return 'saved';
    });
    return result ?? 'missing';
  }

  async extend(claim: SessionClaim): Promise<void> {
    await this.#database.queueWrite(({ tables, now }) => {
      const row = tables.selectRow('selectLease', hashKey(claim.key), now);
      if (!row) return;
      const [id, , holder, leaseEndsAt] = row;
      if (holder !== claim.holder || leaseEndsAt === 0) return;
      tables.runStatement('updateLease', holder, now + claim.leaseMs, now + claim.ageMs, '', id);
    });
  }

  async release({ key, holder }: SessionClaim): Promise<void> {
    await this.#database.queueWrite(({ tables }) => tables.runStatement('releaseLease', hashKey(key), holder));
  }

  async remove(key: string): Promise<boolean> {
    const keyHash = hashKey(key);
    const format1 = this.#getFormat1(keyHash);
    const deleteSession = (transaction: Transaction): boolean => {
      const { tables, now } = transaction;
      let wasLive = tables.selectRow('selectLease', keyHash, now) !== undefined;
      if (tables.runStatement('deleteSession', keyHash)) {
        transaction.needsSync = true;
        transaction.hasDeletions = true;
      }
      if (format1.exists()) {
        wasLive ||= (format1.readSession()?.expiresAt ?? 0) > now;
        format1.deleteDirectory();
        transaction.afterCommit.push(() => syncDirectory(this.#directory));
      }
      return wasLive;
    };
    return (await this.#database.queueWrite(deleteSession, () => format1.exists())) ?? false;
  }

  /** Waits for a running sweep and closes the database. A later call opens it again. */
  async close(): Promise<void> {
    await this.#sweeping;
    await this.#database.close();
  }

  #readSession(
    tables: SessionTables,
    keyHash: string,
    claim: SessionClaim,
    branchId: string,
  ): StoredSession | undefined {
    const now = Date.now();
    const row = tables.selectRow('selectContent', keyHash, now, branchId);
    if (!row) return undefined;
    const [version, data, branch, expiresAt] = row;
    if (Math.abs(now + claim.ageMs - expiresAt) > getExpiryTolerance(claim)) {
      this.#database
        .queueWrite((transaction) =>
          transaction.tables.runStatement('updateExpiry', now + claim.ageMs, keyHash, expiresAt),
        )
        .catch(ignoreError);
      this.#sweepIfDue();
    }
    return { version, data, branch: branch ?? undefined };
  }

  /** Runs `operation`, which returns undefined for a missing session, and again if that can be imported from format 1. */
  #updateSession<Result>(
    key: string,
    operation: (transaction: Transaction, keyHash: string) => Result | undefined,
  ): Promise<Result | 'busy' | undefined> {
    const keyHash = hashKey(key);
    return this.#database.queueWrite(
      (transaction) => {
        const result = operation(transaction, keyHash);
        if (result !== undefined) return result;
        const outcome = this.#importSession(transaction, keyHash);
        return outcome === 'imported' ? operation(transaction, keyHash) : outcome;
      },
      () => this.#getFormat1(keyHash).exists(),
    );
  }

  #getFormat1(keyHash: string): Format1Directory {
    return new Format1Directory(this.#directory, keyHash);
  }

  #importSession(transaction: Transaction, keyHash: string): 'imported' | 'busy' | undefined {
    const { tables, now } = transaction;
    const format1 = this.#getFormat1(keyHash);
    if ((format1.readSession()?.expiresAt ?? 0) <= now) return undefined;
    if (!format1.acquireLock(now)) return 'busy';
    // The previous holder may have saved since the first read.
    const session = format1.readSession();
    if (!session) return undefined;
    const id = tables.insertSession(keyHash, session.version, '', 0, session.expiresAt, session.data);
    for (const branch of format1.readBranches()) tables.writeBranches(id, branch, []);
    transaction.needsSync = true;
    transaction.afterCommit.push(async () => {
      format1.deleteDirectory();
      await syncDirectory(this.#directory);
    });
    return 'imported';
  }

  #readFormat1(keyHash: string, branchId: string): StoredSession | undefined {
    const format1 = this.#getFormat1(keyHash);
    const session = format1.readSession();
    if (!session) return undefined;
    const branch = format1.readBranches().find(({ id }) => id === branchId);
    return { version: session.version, data: session.data, branch: branch?.data };
  }

  #sweepIfDue(): void {
    if (this.#sweeping || Date.now() < this.#nextSweepAt) return;
    this.#nextSweepAt = Date.now() + this.#sweepMs;
    this.#sweeping = this.#sweepExpired()
      .catch(ignoreError)
      .then(() => {
        this.#sweeping = undefined;
      });
  }

  async #sweepExpired(): Promise<void> {
    const database = this.#database;
    // The time of the last sweep is stored, because under CGI every request is a new process.
    if (!(await database.queueWrite(({ tables, now }) => tables.runStatement('startSweep', now, this.#sweepMs))))
      return;
    for (let lastId: number | undefined = 0; lastId !== undefined;) {
      const startId: number = lastId;
      lastId = await database.queueWrite((transaction) => {
        const { tables, now } = transaction;
        const endId = tables.selectRow('selectSweepEnd', startId)?.[0] ?? undefined;
        if (endId && tables.runStatement('deleteExpired', startId, endId, now)) transaction.hasDeletions = true;
        return endId;
      });
    }
    await sweepFormat1(this.#directory);
  }
}
