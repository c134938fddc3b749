import type { DatabaseSync, SQLInputValue, StatementSync } from 'node:sqlite';
import type { SessionBranch } from '../store.js';

/** The database's `user_version`. Format 1 is a directory for each session. */
export const FORMAT = 2;

// Times are milliseconds since the epoch. `lease_ends_at` is 0 after a release; as ANY it always takes eight bytes, so
// SQLite overwrites the row in place. The ledger is `ledgers.text` followed by `appended_entries`, so that `acquire`
// writes one page.
export const SCHEMA = `
CREATE TABLE sessions (
  id INTEGER PRIMARY KEY,
  key_hash TEXT NOT NULL UNIQUE,
  version INTEGER NOT NULL,
  holder TEXT NOT NULL,
  lease_ends_at ANY NOT NULL,
  expires_at REAL NOT NULL,
  appended_entries TEXT NOT NULL,
  data TEXT NOT NULL
) STRICT;
CREATE TABLE ledgers (session_id INTEGER PRIMARY KEY, text TEXT NOT NULL) STRICT;
CREATE TABLE branches (session_id INTEGER NOT NULL, id TEXT NOT NULL, data TEXT NOT NULL, UNIQUE (session_id, id)) STRICT;
CREATE TRIGGER delete_session AFTER DELETE ON sessions BEGIN
  DELETE FROM ledgers WHERE session_id = old.id;
  DELETE FROM branches WHERE session_id = old.id;
END;
CREATE TABLE last_sweep (started_at REAL NOT NULL) STRICT;
INSERT INTO last_sweep VALUES (0);
PRAGMA user_version = ${FORMAT};`;

const SWEEP_ROW_COUNT = 100;
const IS_LIVE = 'key_hash = ?1 AND expires_at > ?2';
const BRANCH = '(SELECT data FROM branches WHERE session_id = sessions.id AND id = ?3)';
const LEDGER = `coalesce((SELECT text FROM ledgers WHERE session_id = sessions.id), '') || appended_entries`;

const STATEMENTS = {
  begin: 'BEGIN IMMEDIATE',
  commit: 'COMMIT',
  selectLease: `SELECT id, version, holder, lease_ends_at FROM sessions WHERE ${IS_LIVE}`,
  selectContent: `SELECT version, data, ${BRANCH}, expires_at FROM sessions WHERE ${IS_LIVE}`,
  selectForAcquire: `SELECT id, lease_ends_at, version, data, ${BRANCH}, ${LEDGER} FROM sessions WHERE ${IS_LIVE}`,
  insertSession: `INSERT INTO sessions (key_hash, version, holder, lease_ends_at, expires_at, appended_entries, data)
    VALUES (?, ?, ?, ?, ?, '', ?)`,
  updateLease: `UPDATE sessions SET holder = ?, lease_ends_at = ?, expires_at = ?,
    appended_entries = appended_entries || ? WHERE id = ?`,
  updateData: `UPDATE sessions SET version = version + 1, lease_ends_at = ?, expires_at = ?, data = ?,
    appended_entries = iif(?, '', appended_entries) WHERE id = ?`,
  updateExpiry: 'UPDATE sessions SET expires_at = ? WHERE key_hash = ? AND expires_at = ?',
  releaseLease: 'UPDATE sessions SET lease_ends_at = 0.0 WHERE key_hash = ? AND holder = ?',
  deleteSession: 'DELETE FROM sessions WHERE key_hash = ?',
  upsertLedger: 'INSERT INTO ledgers VALUES (?, ?) ON CONFLICT DO UPDATE SET text = excluded.text',
  upsertBranch: 'INSERT INTO branches VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data',
  overwriteBranch: 'UPDATE OR REPLACE branches SET id = ?, data = ? WHERE session_id = ? AND id = ?',
  deleteBranch: 'DELETE FROM branches WHERE session_id = ? AND id = ?',
  startSweep: 'UPDATE last_sweep SET started_at = ?1 WHERE abs(?1 - started_at) >= ?2',
  selectSweepEnd: `SELECT max(id) FROM (SELECT id FROM sessions WHERE id > ? ORDER BY id LIMIT ${SWEEP_ROW_COUNT})`,
  deleteExpired: 'DELETE FROM sessions WHERE id > ? AND id <= ? AND expires_at <= ?',
};

type StatementName = keyof typeof STATEMENTS;

/** The rows that the queries return. */
interface Rows {
  selectLease: [id: number, version: number, holder: string, leaseEndsAt: number];
  selectContent: [version: number, data: string, branch: string | null, expiresAt: number];
  selectForAcquire: [
    id: number,
    leaseEndsAt: number,
    version: number,
    data: string,
    branch: string | null,
    ledger: string,
  ];
  selectSweepEnd: [id: number | null];
}

/** The statements of one connection, each prepared at its first use. */
export class SessionTables {
  readonly #connection: DatabaseSync;
  readonly #statements = new Map<StatementName, StatementSync>();

  constructor(connection: DatabaseSync) {
    this.#connection = connection;
  }

  selectRow<Name extends keyof Rows>(name: Name, ...values: SQLInputValue[]): Rows[Name] | undefined {
    return this.#getStatement(name).get(...values) as Rows[Name] | undefined;
  }

  /** Returns whether a row changed. */
  runStatement(name: Exclude<StatementName, keyof Rows>, ...values: SQLInputValue[]): boolean {
    return this.#getStatement(name).run(...values).changes > 0;
  }

  /** Replaces any session with `keyHash`, and returns the new row's id. */
  insertSession(
    keyHash: string,
    version: number,
    holder: string,
    leaseEndsAt: number,
    expiresAt: number,
    data: string,
  ): number {
    this.runStatement('deleteSession', keyHash);
    const statement = this.#getStatement('insertSession');
    return Number(statement.run(keyHash, version, holder, leaseEndsAt, expiresAt, data).lastInsertRowid);
  }

  writeBranches(sessionId: number, branch: SessionBranch | undefined, drop: readonly string[]): void {
    let dropIndex = 0;
    if (branch) {
      // Overwriting a dropped branch's row writes about half the pages that a delete and an insert write.
      const [droppedId = branch.id] = drop;
      if (
        droppedId !== branch.id &&
        this.runStatement('overwriteBranch', branch.id, branch.data, sessionId, droppedId)
      ) {
        dropIndex = 1;
      } else this.runStatement('upsertBranch', sessionId, branch.id, branch.data);
    }
    for (const id of drop.slice(dropIndex)) this.runStatement('deleteBranch', sessionId, id);
  }

  #getStatement(name: StatementName): StatementSync {
    return this.#statements.getOrInsertComputed(name, this.#prepareStatement);
  }

  readonly #prepareStatement = (name: StatementName): StatementSync =>
    this.#connection.prepare(STATEMENTS[name], { returnArrays: true });
}
