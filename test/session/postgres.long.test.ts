import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { SessionManager } from 'albatross-ts';
import { PostgresSessionStore, sessionSchema } from 'albatross-ts/postgres';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createSelfSignedPem, openssl } from '../adapters/support.js';
import { createRoutedApp } from '../app/routed/support.js';
import { CookieClient, createSinglePageApp, gate } from '../app/support.js';
import { findProgram } from '../support/programs.js';
import { createProjectWithoutPeers } from '../support/project.js';
import { createChange, createClaim } from './support/claims.mjs';
import { declareStoreContract } from './support/contract.js';
import { expectRecordedLedgerSession } from './support/ledger-contract.js';
import { getPostgresProgram, startPgBouncer, startPostgres } from './support/postgres.mjs';
import { disposeAfterTest, findFreePort, HOST, waitForAssertion } from './support/servers.js';
import {
  blockFor,
  createManager,
  increment,
  readStoredState,
  stored,
  storeFromAnotherProcess,
  unavailable,
} from './support/sessions.js';

const postgres = findProgram(getPostgresProgram('postgres'), 'postgresql');
const pgbouncer = findProgram('pgbouncer');

describe.skipIf(!postgres)('PostgreSQL', () => {
  let server = null;
  const pem = openssl && String(createSelfSignedPem());
  beforeAll(async () => {
    const tls = { ssl: 'on', ssl_cert_file: '../site.pem', ssl_key_file: '../site.pem' };
    server = await (pem ? startPostgres(tls, { 'site.pem': pem }) : startPostgres());
  });
  afterAll(() => server.dispose());

  const managerOn = (options, limits) =>
    createManager(new PostgresSessionStore({ url: server.url, ...options }), limits);
  const urlFor = (user, database = 'postgres') => `postgres://${user}@${HOST}:${server.port}/${database}`;
  const rowsIn = async (table) => Number((await server.query(`SELECT count(*) FROM ${table}`))[0].count);
  function ownPool(options) {
    const pool = new pg.Pool({ connectionString: server.url, ...options });
    onTestFinished(() => pool.end());
    return pool;
  }

  describe('directly', () =>
    declareStoreContract(() => ({ store: new PostgresSessionStore(server.url) }), { isLedgerStore: true }));

  describe.skipIf(!pgbouncer)("behind PgBouncer's transaction mode", () =>
    declareStoreContract(
      async () => {
        const { url, dispose } = await startPgBouncer(pgbouncer, server, 2);
        return { store: new PostgresSessionStore({ url, table: 'bounced' }), dispose };
      },
      { isLedgerStore: true },
    ),
  );

  describe('a statement that waits for a table lock beyond timeoutMs', () => {
    const getBouncerUrl = async (size) => (await disposeAfterTest(startPgBouncer(pgbouncer, server, size))).url;
    const cases = [
      ['directly', true, () => ({})],
      ['over TLS', pem, () => ({ tls: { ca: pem } })],
      [
        'on a Unix socket',
        true,
        () => ({ url: `postgres://postgres@/postgres?host=${server.folder}&port=${server.port}` }),
      ],
      ["in the application's pool", true, () => ({ url: undefined, pool: ownPool({ max: 2 }) })],
      ['behind PgBouncer', pgbouncer, async () => ({ url: await getBouncerUrl(20) })],
      ['behind a full PgBouncer', pgbouncer, async () => ({ url: await getBouncerUrl(1) })],
    ];
    for (const [name, isAvailable, getOptions] of cases) {
      test.skipIf(!isAvailable)(`is cancelled ${name}`, async () => {
        const ids = await Promise.all(Array.from({ length: 6 }, () => stored(managerOn({ table: 'locked' }))));
        const manager = managerOn({ table: 'locked', connections: 2, timeoutMs: 1000, ...(await getOptions()) });
        const locker = await ownPool().connect();
        onTestFinished(() => locker.release(true));
        await locker.query('BEGIN; LOCK TABLE locked');
        const countWaiting = async () =>
          (await locker.query("SELECT FROM pg_locks WHERE NOT granted AND relation = 'locked'::regclass")).rowCount;

        for (let index = 0; index < ids.length; index += 2) {
          const requests = ids.slice(index, index + 2).map((id) => manager.open(id));
          await Promise.all(requests.map((request) => expect(request).rejects.toMatchObject(unavailable(/1000 ms/))));
          expect(await countWaiting()).toBeLessThanOrEqual(2);
        }
        // This waits for the cancellations, including those of statements that are still queued in PgBouncer.
        await manager.store.close();
        await waitForAssertion(async () => expect(await countWaiting()).toBe(0));
        // The second lock is granted after any statement that waited for the first has run.
        await locker.query('COMMIT; BEGIN; LOCK TABLE locked; COMMIT');
        expect(await rowsIn('locked WHERE lease_ends IS NOT NULL')).toBe(0);
        expect(await readStoredState(managerOn({ table: 'locked' }), ids[0])).toBe('first');
      });
    }
  });

  describe('the tables', () => {
    test('are made once when many processes start together', async () => {
      for (const table of ['race_1', 'race_2', 'race_3']) {
        await Promise.all(Array.from({ length: 8 }, () => stored(managerOn({ table }))));
        expect(await rowsIn(table)).toBe(8);
      }
    });

    test('are made again if they are dropped', async () => {
      const manager = managerOn({ table: 'dropped' });
      const id = await stored(manager);
      await server.query('DROP TABLE dropped, dropped_branches');
      expect(await readStoredState(manager, id)).toBeUndefined();
      expect(await readStoredState(manager, await stored(manager))).toBe('first');
    });

    test('can come from a migration, for a user with only the rights that docs/stores.md lists', async () => {
      await server.query("CREATE USER desk PASSWORD 'p@ss/word'");
      await server.query('CREATE SCHEMA web; GRANT USAGE ON SCHEMA web TO desk');
      const options = { url: urlFor('desk:p%40ss%2Fword'), table: 'web.albatross_sessions' };
      const advice = /albatross session-server sql/;
      await expect(stored(managerOn({ ...options, createTables: false }))).rejects.toMatchObject(unavailable(advice));
      const manager = managerOn(options);
      await expect(stored(manager)).rejects.toMatchObject(unavailable(/permission denied.*session-server sql/));

      const [grant] = /^GRANT .*;$/m.exec(readFileSync('docs/stores.md', 'utf8'));
      await server.query(`${sessionSchema(options.table).repeat(2)} SET search_path = web; ${grant}`);
      const created = manager.create();
      await created.save('0', { branch: 'kept' });
      await increment(manager, created.id);
      expect([await readStoredState(manager, created.id), await manager.remove(created.id)]).toEqual(['1', true]);
    });

    test('lose their expired rows, branches included, however many there are', async () => {
      const lasting = await stored(managerOn({ table: 'swept' }));
      await server.query(`INSERT INTO swept SELECT n, 1, 1, '', NULL, now(), '' FROM generate_series(1, 2500) n`);
      const brief = managerOn({ table: 'swept', sweepMs: 50 }, { age: 0.3 });
      await brief.create().save('', { branch: 'gone too' });
      // The session that lasts has the two rows of its ledger.
      await waitForAssertion(async () =>
        expect([await rowsIn('swept'), await rowsIn('swept_branches')]).toEqual([1, 2]),
      );
      expect(await readStoredState(managerOn({ table: 'swept' }), lasting)).toBe('first');
    });

    test('with a recorded ledger still open', async () => {
      const { sessions, branches } = JSON.parse(readFileSync('test/fixtures/session/ledger-1.json', 'utf8')).postgres;
      await server.query(sessionSchema('ledger_1'));
      for (const [table, rows] of Object.entries({ ledger_1: sessions, ledger_1_branches: branches })) {
        await server.query(`INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`, [
          JSON.stringify(rows),
        ]);
      }
      await expectRecordedLedgerSession(new PostgresSessionStore({ url: server.url, table: 'ledger_1' }));
    });

    test('of format 1 still open', async () => {
      await server.query(readFileSync('test/fixtures/session/postgres-1.sql', 'utf8'));
      const manager = managerOn({ table: 'format_1' }, { appid: 'desk' });
      const session = await manager.open('a34db945994ddcaeb2454cf097a3b787', '3cf979b6028436b2ae911e9afb954216');
      expect([session.state, session.branch]).toEqual(['shared é', 'branch é']);
      await session.save('changed', { branch: 'another' });
      expect(await readStoredState(manager, session.id)).toBe('changed');
    });
  });

  test('readUnlocked does not wait for a transaction that has locked the row', async () => {
    const store = new PostgresSessionStore({ url: server.url, table: 'row_locked', timeoutMs: 2000 });
    onTestFinished(() => store.close());
    await store.create(createClaim('key'), createChange(0, 'first'));
    const client = await ownPool().connect();
    await client.query(`BEGIN; UPDATE row_locked SET data = 'uncommitted'`);
    try {
      expect(await store.readUnlocked(createClaim('key', { ageMs: 600_000 }))).toEqual({ version: 1, data: 'first' });
    } finally {
      client.release(true);
    }
  });

  test("leases and ages run on the database's clock", async () => {
    const id = await stored(managerOn());
    const holding = await managerOn().open(id);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 86_400_000 });
    onTestFinished(() => void vi.useRealTimers());
    await expect(managerOn({}, { lockWaitMs: 30 }).open(id)).rejects.toMatchObject({ status: 409 });
    await holding.save('kept');
    expect(await readStoredState(managerOn(), id)).toBe('kept');
  });

  test('a database in Latin-1 whose transactions are serializable keeps every write and every character', async () => {
    await server.query("CREATE DATABASE strict ENCODING 'LATIN1' TEMPLATE template0");
    await server.query("ALTER DATABASE strict SET default_transaction_isolation = 'serializable'");
    const managers = [1, 2, 3].map(() => managerOn({ url: urlFor('postgres', 'strict') }));
    const [id] = await Promise.all(managers.map((manager) => stored(manager, '0')));
    await Promise.all(Array.from({ length: 60 }, (_, index) => increment(managers[index % 3], id)));
    expect(await readStoredState(managers[0], id)).toBe('60');
    expect(await readStoredState(managers[1], await stored(managers[0], '€😀'))).toBe('€😀');
  });

  test("leaves nothing on the application's own pool, and leaves it open", async () => {
    const pool = ownPool({ max: 1 });
    const store = new PostgresSessionStore({ pool });
    const manager = new SessionManager(store);
    const session = await manager.open(await stored(manager));
    // With one connection, this would wait for ever if the open session held it.
    expect((await pool.query('SHOW synchronous_commit')).rows).toEqual([{ synchronous_commit: 'on' }]);
    await session.save('second');
    await store.close();
    const client = await pool.connect();
    expect(client.listenerCount('error')).toBe(0);
    client.release();
  });

  test.skipIf(!pem)('speaks TLS and checks the certificate', async () => {
    expect(await stored(managerOn({ tls: { ca: pem, host: HOST } }))).toHaveLength(32);
    await expect(stored(managerOn({ tls: true }))).rejects.toMatchObject(unavailable(/self.signed/));
  });

  test('connects over a Unix socket', async () => {
    const url = `postgresql://postgres@/postgres?host=${server.folder}&port=${server.port}`;
    expect(await readStoredState(managerOn(), await stored(managerOn({ url })))).toBe('first');
  });

  test('says what is wrong and where, without the password or the session', async () => {
    await server.query("CREATE USER crowded PASSWORD 'hunter2' CONNECTION LIMIT 0");
    await server.query(`${sessionSchema('picky')} ALTER TABLE picky ADD CHECK (version = 0)`);
    for (const [options, words] of [
      [{ url: urlFor('nobody:hunter2') }, /PostgreSQL at 127.0.0.1:\d+\/postgres: password authentication failed/],
      [{ url: `${urlFor('nobody')}?password=hunter2` }, /password authentication failed/],
      [{ url: urlFor('crowded:hunter2') }, /too many connections/],
      [{ url: urlFor('postgres:hunter2', 'absent') }, /"absent" does not exist/],
      [{ url: `postgres://desk:hunter2@${HOST}:${await findFreePort()}/desk` }, /ECONNREFUSED/],
      [{ table: 'picky' }, /check constraint/],
    ]) {
      const error = await stored(managerOn(options)).catch((thrown) => thrown);
      expect(error).toMatchObject(unavailable(words));
      expect(inspect(error, { depth: 9 })).not.toMatch(/hunter2|[\da-f]{32}/);
    }
  });

  test('gives up on a statement that waits, and recovers', async () => {
    const manager = managerOn({ table: 'locked', timeoutMs: 300, connections: 2 }, { leaseMs: 300 });
    const id = await waitForAssertion(() => stored(manager));
    const client = await ownPool().connect();
    await client.query('BEGIN; LOCK locked');
    const attempts = await Promise.all([1, 2, 3, 4].map(() => stored(manager).catch((error) => error)));
    for (const attempt of attempts) expect(attempt).toMatchObject(unavailable(/no answer in 300 ms/));
    await client.query('COMMIT');
    client.release();
    expect(await waitForAssertion(() => readStoredState(manager, id))).toBe('first');
  });

  test('a blocked event loop is no time-out', async () => {
    const manager = managerOn({ timeoutMs: 1000 });
    const storing = stored(manager);
    setImmediate(() => blockFor(1100));
    expect(await readStoredState(manager, await storing)).toBe('first');
  });

  test('lets an idle program end', async () => {
    const { stdout, stderr } = await storeFromAnotherProcess('Postgres', { url: server.url });
    expect([await readStoredState(managerOn(), stdout), stderr]).toEqual(['from afar', '']);
  });

  describe('under an application', () => {
    const FORM = '<p><al-value expr="count"></p><al-form method="post"><al-input type="submit" name="add"></al-form>';
    function counter(options, onAdd = () => {}) {
      const hooks = {
        pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
        async pageProcess(ctx) {
          if (!ctx.reqEquals('add')) return;
          await onAdd();
          ctx.locals.count++;
        },
      };
      return createSinglePageApp(FORM, hooks, { sessionServer: server.url, ...options });
    }

    test('sessionServer takes a URL, options, or a pool', async () => {
      const visitor = new CookieClient(counter());
      let page = await visitor.get();
      for (const sessionServer of [{ url: server.url, connections: 1 }, ownPool(), { pool: ownPool() }]) {
        visitor.send = counter({ sessionServer }).fetch;
        page = await visitor.submit(page, { add: '1' });
      }
      expect(page.shown).toBe('3');
    });

    test.skipIf(!pgbouncer)(
      'a running page holds no connection, so others pass through a bouncer with one',
      async () => {
        const { url } = await disposeAfterTest(startPgBouncer(pgbouncer, server, 1));
        const [begun, resume] = [gate(), gate()];
        const app = counter({ sessionServer: url }, () => begun.open() ?? resume.passed);
        const slow = new CookieClient(app);
        const answer = slow.submit(await slow.get(), { add: '1' });
        await begun.passed;
        expect((await new CookieClient(app).get()).shown).toBe('0');
        expect(await rowsIn("pg_stat_activity WHERE state LIKE 'idle in transaction%'")).toBe(0);
        resume.open();
        expect((await answer).shown).toBe('1');
      },
    );

    test('branches resume their own state', async () => {
      const visitor = new CookieClient(counter({ branching: true }));
      const first = await visitor.get();
      const third = await visitor.submit(await visitor.submit(first, { add: '1' }), { add: '1' });
      expect((await visitor.submit(first, { add: '1' })).shown).toBe('1');
      expect((await visitor.submit(third, { add: '1' })).shown).toBe('3');
    });

    test("createApp stores nothing for a look at a form, and runs a first visit's repeats once", async () => {
      const add = vi.fn((ctx) => sleep(20, ctx.state.count++));
      const plain = vi.fn(() => sleep(20));
      const visitors = [1, 2].map(() => {
        const app = createRoutedApp({ 'count.html': FORM }, { sessionServer: { url: server.url, table: 'visits' } });
        app.page('/', { template: 'count.html', state: () => ({ count: 0 }), actions: { add } });
        app.page('/plain', { template: 'count.html', data: () => ({ count: 0 }), actions: { add: plain } });
        return new CookieClient(app);
      });
      await server.query(sessionSchema('visits'));
      visitors[1].cookies = visitors[0].cookies;
      const repeat = (page) =>
        Promise.all(Array.from({ length: 20 }, (_, index) => visitors[index % 2].submit(page, { add: '1' })));
      const places = (answers) => [...new Set(answers.map(({ headers }) => headers.get('location')))];

      const form = await visitors[0].get('/plain');
      expect(await rowsIn('visits')).toBe(0);
      expect([places(await repeat(form)), plain.mock.calls.length]).toEqual([['/plain'], 1]);
      const [next, ...others] = places(await repeat(await visitors[0].get()));
      expect([(await visitors[1].get(next)).shown, others, add.mock.calls.length]).toEqual(['1', [], 1]);
    });

    test.each([false, true])('repeats of a submission run once on two servers; branching: %s', async (branching) => {
      const onAdd = vi.fn(() => sleep(20));
      const visitors = [1, 2].map(() => new CookieClient(counter({ branching }, onAdd)));
      const page = await visitors[0].get();
      visitors[1].cookies = visitors[0].cookies;
      const repeats = Array.from({ length: 20 }, (_, index) => visitors[index % 2].submit(page, { add: '1' }));
      const answers = await Promise.all(repeats);
      expect(new Set(answers.map(({ status, text }) => `${status} ${text}`)).size).toBe(1);
      expect([answers[0].shown, onAdd.mock.calls.length]).toEqual(['1', 1]);
      expect((await visitors[1].submit(answers[0], { add: '1' })).shown).toBe('2');
    });
  });
});

test('says what to install when pg is missing', async () => {
  const options = { url: `postgres://${HOST}:${await findFreePort()}/desk` };
  await expect(storeFromAnotherProcess('Postgres', options, createProjectWithoutPeers())).rejects.toThrow(
    'npm install pg',
  );
});
