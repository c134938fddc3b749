import { createApp } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { CamelCasePlugin, Kysely, MysqlDialect, PostgresDialect } from 'kysely';
import pg from 'pg';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { createOffice, EMAIL, getHeading, isSignedIn, SECRET, signIn } from '../auth/support.js';
import { getPostgresProgram, startPgBouncer, startPostgres } from '../session/support/postgres.mjs';
import { findProgram, runCommand } from '../support/programs.js';

const pgbouncer = findProgram('pgbouncer');

describe.skipIf(!findProgram(getPostgresProgram('postgres'), 'postgresql'))('PostgreSQL', () => {
  let server = null;
  beforeAll(async () => {
    server = await startPostgres();
  });
  beforeEach(() => server.query('DROP SCHEMA public CASCADE; CREATE SCHEMA public'));
  afterAll(() => server.dispose());

  function createPool() {
    const pool = new pg.Pool({ connectionString: server.url }).on('error', () => {});
    onTestFinished(() => pool.end());
    return pool;
  }

  async function expectSignIn(options) {
    const office = await createOffice(options);
    expect(getHeading(await signIn(office.createClient()))).toBe(EMAIL);
    return office;
  }

  test('a pool is used, and stays open', async () => {
    const database = createPool();
    await (await expectSignIn({ database })).app.close();
    expect((await database.query('SELECT email FROM albatross_users')).rows).toEqual([{ email: EMAIL }]);
  });

  test('a Kysely instance is used without its plugins, and another dialect is an error', async () => {
    const dialect = new PostgresDialect({ pool: createPool() });
    await expectSignIn({ database: new Kysely({ dialect, plugins: [new CamelCasePlugin()] }) });
    const database = new Kysely({ dialect: new MysqlDialect({ pool: {} }) });
    await expect(createOffice({ database })).rejects.toThrow('must be for SQLite or PostgreSQL');
  });

  test.skipIf(!pgbouncer)('works behind PgBouncer in transaction mode', async () => {
    const bouncer = await startPgBouncer(pgbouncer, server, 2);
    onTestFinished(() => bouncer.dispose());
    const { auth, user } = await expectSignIn({ database: bouncer.url });
    // More clients than server connections, so a prepared statement would be missing or repeated.
    const users = await Promise.all(Array.from({ length: 50 }, () => auth.findUserById(user.id)));
    expect(users.map(({ email }) => email)).toEqual(Array(50).fill(EMAIL));
  });

  test('a prepared query survives a new column', async () => {
    const { auth, user } = await expectSignIn({ database: server.url });
    await server.query('ALTER TABLE albatross_users ADD COLUMN nickname text');
    expect((await auth.findUserById(user.id)).email).toBe(EMAIL);
  });

  test.each(['read\\ committed', 'serializable'])('concurrent starts migrate once under %s', async (level) => {
    const database = `${server.url}?options=${encodeURIComponent(`-c default_transaction_isolation=${level}`)}`;
    const apps = Array.from({ length: 8 }, () => createApp({ templatePath: '.', secret: SECRET }));
    onTestFinished(() => Promise.all(apps.map((app) => app.close())));
    await Promise.all(apps.map((app) => createAuth(app, { database })));
    expect(await server.query('SELECT * FROM albatross_migrations')).toEqual([{ name: 'auth', version: 1 }]);
    const { createClient } = await createOffice({ database });
    const pages = await Promise.all(Array.from({ length: 10 }, () => signIn(createClient(), EMAIL, 'wrong')));
    expect(pages.map(({ status }) => status).sort()).toEqual([...Array(5).fill(200), ...Array(5).fill(429)]);
  });

  test('after the printed SQL, a role without DDL rights is enough', async () => {
    await server.query(`${runCommand('albatross', ['users', 'sql']).stdout}
      CREATE ROLE clerk LOGIN PASSWORD 'secret'; GRANT USAGE ON SCHEMA public TO clerk;
      GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO clerk`);
    await expectSignIn({ database: server.url.replace('postgres@', 'clerk:secret@') });
  });

  test('a failure at start names the server, and not the password', async () => {
    const error = await createOffice({ database: server.url.replace('postgres@', 'nobody:hunter2@') }).catch(
      (reason) => reason,
    );
    expect(error.message).toContain(`PostgreSQL at 127.0.0.1:${server.port}/postgres: password authentication failed`);
    expect(error.stack).not.toContain('hunter2');
  });

  test.each([
    ['stopped', () => server.kill('SIGQUIT'), () => server.start()],
    ['unresponsive', () => server.signal('SIGSTOP'), () => server.signal('SIGCONT')],
  ])('a server that is %s is a 503 that signs nobody in or out', async (_, stop, resume) => {
    const { createClient, createSignedInClient } = await createOffice({ database: server.url });
    const [signedInClient, client] = [await createSignedInClient(), createClient()];
    await stop();
    const pages = await Promise.all([signedInClient.open('/'), signIn(client)]).finally(resume);
    for (const page of pages) expect([page.status, getHeading(page)]).toEqual([503, 'Please try again']);
    expect([await isSignedIn(signedInClient), await isSignedIn(client)]).toEqual([true, false]);
  });
});
