// Every step is one statement, so nothing is held between them and any connection will do for the next.
// Times are the database's. Texts are kept as UTF-8 bytes, which no database encoding and no NUL can upset.
import { ApplicationError } from '../../errors/classes.js';

const FORMAT = 1;
/** Leaves room for the ending of the second table within PostgreSQL's 63 characters. */
const TABLE_NAME = /^(?:[a-z_][a-z\d_]{0,62}\.)?[a-z_][a-z\d_]{0,53}$/;
export const SWEEP_ROWS = 1000;

function tablesOf(table = 'albatross_sessions'): [sessions: string, branches: string] {
  if (typeof table !== 'string' || !TABLE_NAME.test(table)) {
    const rule = 'a name of up to 54 lower-case letters, digits and underscores, with or without a schema';
    throw new ApplicationError('bad-argument', `The option "table" must be ${rule}, not ${JSON.stringify(table)}`);
  }
  const quoted = (name: string): string => `"${name.replace('.', '"."')}"`;
  return [quoted(table), quoted(`${table}_branches`)];
}

/** The SQL that makes the tables of a `PostgresSessionStore`, for a migration. Running it again changes nothing. */
export function sessionSchema(table?: string): string {
  const [sessions, branches] = tablesOf(table);
  // An index on "expires" would have to be written at every request, to spare a sweep every few minutes one scan.
  return `CREATE TABLE IF NOT EXISTS ${sessions} (
  key text COLLATE "C" PRIMARY KEY,
  format smallint NOT NULL,
  version integer NOT NULL,
  holder text NOT NULL,
  lease_ends timestamptz,
  expires timestamptz NOT NULL,
  data bytea NOT NULL
) WITH (fillfactor = 70);
CREATE TABLE IF NOT EXISTS ${branches} (
  key text COLLATE "C" REFERENCES ${sessions} ON DELETE CASCADE,
  id text COLLATE "C",
  data bytea NOT NULL,
  PRIMARY KEY (key, id)
);
`;
}

/** A lease that a crash forgets only makes its holder's save a conflict, so the disk is not waited for. */
const WITHOUT_FLUSH = `set_config('synchronous_commit', 'off', true)`;
const IS_LIVE = `key = $1 AND expires > now() AND format = ${FORMAT}`;
const RESTART = 'lease_ends = now() + $3::interval, expires = now() + $4::interval';
const IS_HELD = 'holder = $2 AND lease_ends IS NOT NULL';
// The ledger is two rows of the branches table, whose ids no branch can have: the text as last saved, and the entries
// appended since. So `acquire` rewrites only the short one.
const SAVED_LEDGER = `'ledger'`;
const APPENDED_ENTRIES = `'ledger-entries'`;

/** Where a claim is passed, $1 to $4 are its key, its holder, its lease (null to give it up) and its age. */
export function statementsFor(table: string | undefined) {
  const [sessions, branches] = tablesOf(table);
  const selectBranch = (id: string): string => `(SELECT data FROM ${branches} WHERE key = $1 AND id = ${id})`;
  /**
   * Returns no row for a session that is missing or busy. The branches are read as they were when the statement began, so
   * nobody may have acquired or written the session since. Statements are not prepared, which a pooler may not allow, so
   * each subquery costs planning time on every request.
   */
  const buildAcquire = (returning: string): string => `UPDATE ${sessions} SET holder = $2, ${RESTART}
    WHERE ${IS_LIVE} AND (lease_ends IS NULL OR lease_ends <= now() OR holder = $2)
      AND (version, holder) = (SELECT version, holder FROM ${sessions} WHERE key = $1)
    RETURNING version, data, (SELECT string_agg(data, '' ORDER BY id) FROM ${branches}
      WHERE key = $1 AND id IN (${SAVED_LEDGER}, ${APPENDED_ENTRIES})) AS ledger, ${returning}`;
  const branch = `${selectBranch('$5')} AS branch`;
  /** Then the version read and the data. */
  const create = `INSERT INTO ${sessions} AS stored (key, holder, lease_ends, expires, version, data, format)
    VALUES ($1, $2, now() + $3::interval, now() + $4::interval, $5::integer + 1, $6, ${FORMAT})`;
  const save = `UPDATE ${sessions} SET ${RESTART}, version = version + 1, data = $6
    WHERE ${IS_LIVE} AND ${IS_HELD} AND version = $5`;
  /** Then a branch's id and data or nulls, the ids to drop, and the ledger or null. */
  const withBranches = (
    write: string,
    isDropped = 'id = ANY ($9::text[])',
  ): string => `WITH saved AS (${write} RETURNING key),
    added AS (INSERT INTO ${branches} (key, id, data) SELECT key, id, data
      FROM saved, (VALUES ($7::text, $8::bytea), (${SAVED_LEDGER}, $10::bytea), (${APPENDED_ENTRIES}, substr($10, 1, 0))) AS texts (id, data)
      WHERE data IS NOT NULL ON CONFLICT (key, id) DO UPDATE SET data = excluded.data),
    dropped AS (DELETE FROM ${branches} WHERE key = (SELECT key FROM saved) AND ${isDropped})
    SELECT FROM saved`;
  return {
    // The lock lasts to the end of this text, which runs as one transaction.
    makeTables: `SELECT pg_advisory_xact_lock(hashtext('albatross-ts sessions'));\n${sessionSchema(table)}`,
    acquire: buildAcquire(WITHOUT_FLUSH),
    /** Then a branch id. */
    acquireWithBranch: buildAcquire(`${branch}, ${WITHOUT_FLUSH}`),
    /** Then a branch id or null, and the ledger entry, which must be on disk before the action runs. */
    acquireWithEntry: `WITH acquired AS (${buildAcquire(branch)}),
      appended AS (INSERT INTO ${branches} AS stored (key, id, data)
        SELECT $1, ${APPENDED_ENTRIES}, $6::bytea FROM acquired WHERE position($6 IN coalesce(ledger, '')) = 0
        ON CONFLICT (key, id) DO UPDATE SET data = stored.data || excluded.data)
      SELECT * FROM acquired`,
    /** The key, the age, the tolerance of the expiry, and a branch id or null. A locked row is skipped, not waited for. */
    readUnlocked: `WITH touched AS (UPDATE ${sessions} SET expires = now() + $2::interval
        WHERE key = (SELECT key FROM ${sessions} WHERE ${IS_LIVE}
          AND expires NOT BETWEEN now() + $2::interval - $3::interval AND now() + $2::interval + $3::interval
          FOR NO KEY UPDATE SKIP LOCKED)
        RETURNING ${WITHOUT_FLUSH})
      SELECT version, data, ${selectBranch('$4')} AS branch FROM ${sessions} WHERE ${IS_LIVE}`,
    /** Then the version read and the data. */
    compareAndSet: `UPDATE ${sessions} SET holder = $2, ${RESTART}, version = version + 1, data = $6
      WHERE ${IS_LIVE} AND version = $5 AND (lease_ends IS NULL OR lease_ends <= now())`,
    exists: `SELECT FROM ${sessions} WHERE ${IS_LIVE}`,
    create,
    createWithBranches: withBranches(create),
    // The row of an expired session may still be there. Its branches are deleted, except those that are overwritten.
    reserve: withBranches(
      `${create} ON CONFLICT (key) DO UPDATE SET (holder, lease_ends, expires, version, data, format) =
        (excluded.holder, NULL, excluded.expires, 1, excluded.data, excluded.format) WHERE stored.expires <= now()`,
      `(id = ANY ($9::text[]) OR id IS DISTINCT FROM $7 AND ($10 IS NULL OR id NOT IN (${SAVED_LEDGER}, ${APPENDED_ENTRIES})))`,
    ),
    save,
    saveWithBranches: withBranches(save),
    extend: `UPDATE ${sessions} SET ${RESTART} WHERE ${IS_LIVE} AND ${IS_HELD} RETURNING ${WITHOUT_FLUSH}`,
    release: `UPDATE ${sessions} SET lease_ends = NULL WHERE key = $1 AND ${IS_HELD} RETURNING ${WITHOUT_FLUSH}`,
    remove: `DELETE FROM ${sessions} WHERE key = $1 RETURNING expires > now() AS live`,
    sweep: `DELETE FROM ${sessions} WHERE key = ANY (ARRAY(
      SELECT key FROM ${sessions} WHERE expires <= now() LIMIT ${SWEEP_ROWS} FOR UPDATE SKIP LOCKED))`,
  };
}
