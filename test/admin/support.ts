import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { createApp } from 'albatross-ts';
import { createAdmin } from 'albatross-ts/admin';
import { createAuth } from 'albatross-ts/auth';
import { TestClient } from 'albatross-ts/testing';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { FAST_HASHER, PASSWORD, SECRET, signIn } from '../auth/support.js';
import { getPostgresProgram, startPostgres } from '../session/support/postgres.mjs';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';

/**
 * Runs `defineTests(createDatabase, dialect)` on SQLite and, except in `npm test`, on PostgreSQL.
 * `await createDatabase(sql)` returns `{ source, query }` for an empty database in which `sql` has run.
 * In `sql`, `$id` is an automatic integer primary key and `$blob` the binary type.
 */
export function describeDatabases(defineTests) {
  describe('SQLite', () => defineTests(createSqliteDatabase, 'sqlite'));
  describePostgres(defineTests);
}

/** As `describeDatabases`, on PostgreSQL alone. */
export function describePostgres(defineTests) {
  if (import.meta.env.MODE === 'quick') return;
  describe.skipIf(!findProgram(getPostgresProgram('postgres'), 'postgresql'))('PostgreSQL', () => {
    let server = null;
    beforeAll(async () => {
      server = await startPostgres();
    });
    afterAll(() => server.dispose());
    defineTests(async (sql) => {
      const script = sql.replaceAll('$id', 'serial PRIMARY KEY').replaceAll('$blob', 'bytea');
      await server.query(`DROP SCHEMA public CASCADE; CREATE SCHEMA public; ${script}`);
      return { source: server.url, server, query: (statement) => server.query(statement) };
    }, 'postgres');
  });
}

export async function createSqliteDatabase(sql) {
  const source = join(createTempDirectory({}), 'data.sqlite');
  const connection = new DatabaseSync(source);
  onTestFinished(() => connection.close());
  connection.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF');
  connection.exec(sql.replaceAll('$id', 'INTEGER PRIMARY KEY').replaceAll('$blob', 'BLOB'));
  const query = async (statement) =>
    connection
      .prepare(statement)
      .all()
      .map((row) => ({ ...row }));
  return { source, connection, query };
}

/** An application with an admin on `database`. `await createUser(name, ...roles)` returns a client that is signed in. */
export async function createBackOffice(database, adminOptions = {}, appOptions = {}, templates = {}) {
  const loggedErrors = [];
  const logger = { info() {}, warn() {}, error: (message, details) => loggedErrors.push(details?.error ?? message) };
  const app = createApp({ templatePath: createTempDirectory(templates), secret: SECRET, logger, ...appOptions });
  onTestFinished(() => app.close());
  const auth = await createAuth(app, { database: database.source, passwordHasher: FAST_HASHER });
  const admin = await createAdmin(app, { database: database.source, auth, ...adminOptions });
  async function createUser(name, ...roles) {
    const email = `${name.toLowerCase()}@example.com`;
    if (!(await auth.findUserByEmail(email))) await auth.createUser({ email, name, password: PASSWORD, roles });
    const client = new TestClient(app);
    await signIn(client, email);
    return client;
  }
  return { app, auth, admin, createUser, loggedErrors };
}

export const getTexts = (page, selector) => page.find(selector).map(({ text }) => text);
