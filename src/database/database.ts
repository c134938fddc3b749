// Turns the option `database` into a Kysely instance with a known dialect.
import { resolve } from 'node:path';
import type { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dialect, Kysely } from 'kysely';
import { AlbatrossError, ApplicationError, messageOf, ServerError } from '../errors/classes.js';
import type { PostgresPool } from '../session/postgres/options.js';
import { isPool, isPostgresUrl, placeOf } from '../session/postgres/options.js';
import { within } from '../session/time-limit.js';
import { loadKysely } from './kysely.js';
import { createPostgresDialect, createPostgresPool } from './postgres.js';
import { createSqliteDialect, openExistingSqliteFile, openReadOnlySqliteFile, openSqliteFile } from './sqlite.js';

/** A `postgres://` URL, the path of a SQLite file, a `pg` pool, a `node:sqlite` database or a Kysely instance. */
export type DatabaseSource<Tables = unknown> = string | PostgresPool | DatabaseSync | Kysely<Tables>;

export type DialectName = 'sqlite' | 'postgres';

/** How to open a path or a URL. Only `create` creates a missing SQLite file. */
export type OpenMode = 'create' | 'readWrite' | 'readOnly';

const SQLITE_OPENERS = { create: openSqliteFile, readWrite: openExistingSqliteFile, readOnly: openReadOnlySqliteFile };
const TIMEOUT_MS = 5000;
const MAX_ATTEMPT_COUNT = 20;
const SERIALIZATION_FAILURE = '40001';
const UNIQUE_VIOLATION = '23505';
const SOURCE_KINDS =
  'a postgres:// URL, the path of a SQLite file, a pg.Pool, a node:sqlite database or a Kysely instance';

/** Two instances on one SQLite connection would interleave their transactions. */
const kyselyBySqlite = new WeakMap<DatabaseSync, Kysely<unknown>>();

const getSqlState = (error: unknown): unknown => (error as { code?: unknown }).code;

const createKysely = (dialect: Dialect): Kysely<unknown> => new (loadKysely().Kysely)({ dialect });

/** Where PostgreSQL's default isolation is stricter than usual, concurrent writes to one row fail. */
async function retrySerializationFailures<Result>(operation: () => Promise<Result>): Promise<Result> {
  for (let attemptCount = 1; ; attemptCount++) {
    try {
      return await operation();
    } catch (error) {
      if (getSqlState(error) !== SERIALIZATION_FAILURE || attemptCount === MAX_ATTEMPT_COUNT) throw error;
      await sleep(Math.random() * 5 * attemptCount);
    }
  }
}

export class Database<Tables> {
  readonly kysely: Kysely<Tables>;
  readonly dialect: DialectName;
  /** For messages. It never contains a password. */
  readonly description: string;
  readonly #isOwned: boolean;

  /** `location` is set if this object opened the connection, and so has to close it. */
  constructor(kysely: Kysely<unknown>, dialect: DialectName, location?: string) {
    this.kysely = kysely as Kysely<Tables>;
    this.dialect = dialect;
    this.description = `${dialect === 'sqlite' ? 'SQLite' : 'PostgreSQL'}${location ? ` at ${location}` : ''}`;
    this.#isOwned = location !== undefined;
  }

  /**
   * Runs `operation` with a timeout, and repeats it after a serialization failure. Any other failure is a 503, without
   * the driver's error, which may contain row values.
   */
  async run<Result>(operation: (kysely: Kysely<Tables>) => Promise<Result>, timeoutMs = TIMEOUT_MS): Promise<Result> {
    try {
      return await within(
        timeoutMs,
        retrySerializationFailures(() => operation(this.kysely)),
      );
    } catch (error) {
      if (error instanceof AlbatrossError) throw error;
      const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
      throw new ServerError('store-unavailable', `${this.description}: ${reason}`);
    }
  }

  /** A connection that the application supplied stays open. */
  async close(): Promise<void> {
    if (this.#isOwned) await this.run((kysely) => kysely.destroy());
  }
}

export function isUniqueViolation(error: unknown): boolean {
  return getSqlState(error) === UNIQUE_VIOLATION || messageOf(error).includes('UNIQUE constraint failed');
}

/** Class names do not survive bundling, so the dialect is identified by the SQL that it generates. */
function getDialectName(kysely: Kysely<unknown>): DialectName {
  const { sql } = loadKysely();
  const text = sql`${sql.id('a')}${1}`.compile(kysely).sql;
  if (text === '"a"?') return 'sqlite';
  if (text === '"a"$1') return 'postgres';
  throw new ApplicationError('bad-argument', 'The Kysely instance in "database" must be for SQLite or PostgreSQL');
}

/** Whether two values of the option `database` are certain to be one database. */
export function isSameDatabase(source: unknown, other: unknown): boolean {
  if (typeof source !== 'string' || typeof other !== 'string' || isPostgresUrl(source)) return source === other;
  return source !== ':memory:' && resolve(source) === resolve(other);
}

/** Connects at the first query. `Tables` is the caller's view of the database, and is not checked. */
export function openDatabase<Tables>(source: unknown, mode: OpenMode = 'create'): Database<Tables> {
  if (typeof source === 'string' && isPostgresUrl(source)) {
    const location = placeOf(source);
    const pool = createPostgresPool(source, mode === 'readOnly');
    return new Database(createKysely(createPostgresDialect(pool, true)), 'postgres', location);
  }
  if (typeof source === 'string' && source !== '' && !/^[a-z][a-z\d+.-]+:/i.test(source)) {
    const path = source === ':memory:' ? source : resolve(source);
    return new Database(createKysely(createSqliteDialect(() => SQLITE_OPENERS[mode](path))), 'sqlite', path);
  }
  if (typeof source === 'object' && source !== null) {
    if ('selectFrom' in source) {
      // A plugin such as CamelCasePlugin would rename the columns of this package's tables.
      const kysely = (source as Kysely<unknown>).withoutPlugins();
      return new Database(kysely, getDialectName(kysely));
    }
    if (isPool(source)) return new Database(createKysely(createPostgresDialect(source)), 'postgres');
    if ('isTransaction' in source) {
      const sqlite = source as DatabaseSync;
      const create = (): Kysely<unknown> => createKysely(createSqliteDialect(async () => sqlite));
      return new Database(kyselyBySqlite.getOrInsertComputed(sqlite, create), 'sqlite');
    }
  }
  // The rest of a URL may contain a password.
  const received = typeof source === 'string' ? JSON.stringify(source.replace(/:.*/s, ':…')) : typeof source;
  throw new ApplicationError('bad-argument', `Expected "database" to be ${SOURCE_KINDS}, received ${received}`);
}
