// Creates and upgrades this package's own tables. `albatross_migrations` records the version of each schema.
import type { Kysely } from 'kysely';
import { ApplicationError } from '../errors/classes.js';
import type { Database, DialectName } from './database.js';
import { loadKysely } from './kysely.js';

/** The tables of one feature. */
export interface Schema {
  readonly name: string;
  /** The command that prints the SQL, for error messages. */
  readonly sqlCommand: string;
  /** Entry `n` has the statements that lead from version `n` to `n + 1`. A released entry never changes. */
  readonly migrations: readonly (readonly string[])[];
}

const MIGRATION_TIMEOUT_MS = 30_000;
/** An arbitrary key for `pg_advisory_xact_lock`. */
const LOCK_KEY = 7_016_109_431;
const CREATE_VERSION_TABLE = `CREATE TABLE IF NOT EXISTS albatross_migrations (
  name text PRIMARY KEY,
  version integer NOT NULL
)`;
const FIND_VERSION_TABLE: Readonly<Record<DialectName, string>> = {
  sqlite: "SELECT 1 FROM sqlite_schema WHERE name = 'albatross_migrations'",
  postgres: "SELECT 1 WHERE to_regclass('albatross_migrations') IS NOT NULL",
};

function getStatements({ name, migrations }: Schema, fromVersion: number): string[] {
  const setVersion = `INSERT INTO albatross_migrations (name, version) VALUES ('${name}', ${migrations.length})
  ON CONFLICT (name) DO UPDATE SET version = excluded.version`;
  return [...migrations.slice(fromVersion).flat(), setVersion];
}

/** Returns the SQL that upgrades `schema` from `fromVersion`. It is the same for SQLite and PostgreSQL. */
export function getMigrationSql(schema: Schema, fromVersion = 0): string {
  return [CREATE_VERSION_TABLE, ...getStatements(schema, fromVersion)].map((statement) => `${statement};\n`).join('');
}

async function execute<Tables>(kysely: Kysely<Tables>, statement: string): Promise<readonly unknown[]> {
  return (await loadKysely().sql.raw(statement).execute(kysely)).rows;
}

async function readVersion<Tables>(kysely: Kysely<Tables>, { name, migrations }: Schema): Promise<number> {
  const [row] = await execute(kysely, `SELECT version FROM albatross_migrations WHERE name = '${name}'`);
  const version = Number((row as { version: number } | undefined)?.version ?? 0);
  if (version <= migrations.length) return version;
  const versions = `version ${version}, and this release supports up to ${migrations.length}`;
  throw new ApplicationError('misuse', `The "${name}" tables have ${versions}; upgrade albatross-ts`);
}

/** Brings `schema` up to date in one transaction, under a lock. If it is current, only read access is needed. */
export function migrate<Tables>(database: Database<Tables>, schema: Schema, mayCreateTables = true): Promise<void> {
  const { dialect } = database;
  return database.run(async (kysely) => {
    const hasVersionTable = (await execute(kysely, FIND_VERSION_TABLE[dialect])).length > 0;
    const version = hasVersionTable ? await readVersion(kysely, schema) : 0;
    if (version === schema.migrations.length) return;
    if (!mayCreateTables) {
      const command = version === 0 ? schema.sqlCommand : `${schema.sqlCommand} --from ${version}`;
      const problem = `The "${schema.name}" tables in ${database.description} are missing or out of date`;
      throw new ApplicationError('misuse', `${problem}; run the SQL that "${command}" prints`);
    }
    await kysely.transaction().execute(async (transaction) => {
      if (dialect === 'postgres') {
        // With a stricter default, the snapshot would predate the lock.
        await execute(transaction, 'SET TRANSACTION ISOLATION LEVEL READ COMMITTED');
        await execute(transaction, `SELECT pg_advisory_xact_lock(${LOCK_KEY})`);
      }
      await execute(transaction, CREATE_VERSION_TABLE);
      // Another process may have migrated while this one waited for the lock.
      const statements = getStatements(schema, await readVersion(transaction, schema));
      for (const statement of statements) await execute(transaction, statement);
    });
  }, MIGRATION_TIMEOUT_MS);
}
