// A save while the database is locked or down, and one whose process ends between the commit and the response.
import { TestClient } from 'albatross-ts/testing';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { SECRET } from '../auth/support.js';
import { startWorker } from '../session/support/workers.js';
import { createTempDirectory } from '../support/files.js';
import { createShop, SHOP_SQL } from './shop.js';
import { createSqliteDatabase, describeDatabases } from './support.js';

/** Takes the lock that a write of the first order needs, and returns the function that releases it. */
async function lockOrder({ connection, source }) {
  if (connection) {
    connection.exec('BEGIN IMMEDIATE');
    return () => connection.exec('ROLLBACK');
  }
  const client = new pg.Client(source);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query('BEGIN; SELECT * FROM orders FOR UPDATE');
  return () => client.query('ROLLBACK');
}

describeDatabases((createDatabase, dialect) => {
  async function expectRecovery(interrupt) {
    const { ida, database, query } = await createShop(createDatabase, { orders: {} });
    const page = (await ida.open('/orders/1/edit')).fill({ Notes: 'Typed with care' });
    const restore = await interrupt(database);
    const failure = await page.press('Save').finally(restore);
    expect([failure.status, failure.html.includes('Typed with care')]).toEqual([503, true]);
    expect(await query('SELECT notes FROM orders')).toEqual([{ notes: null }]);
    await failure.reload();
    expect(await query('SELECT notes FROM orders')).toEqual([{ notes: 'Typed with care' }]);
  }

  test('a locked database is a 503 with the input, and Reload then saves it', () => expectRecovery(lockOrder));

  if (dialect === 'postgres') {
    test('so is one that is down', () =>
      expectRecovery(async ({ server }) => {
        await server.kill('SIGINT');
        return () => server.start();
      }));
  }
});

test('a submission that was committed before a crash is not written again', async () => {
  const { source: path, query } = await createSqliteDatabase(SHOP_SQL);
  const options = {
    path,
    secret: SECRET,
    templatePath: createTempDirectory({}),
    sessionDir: createTempDirectory({}),
    sessionLimits: { leaseMs: 1000 },
  };
  const start = (crashesAfterCommit) =>
    startWorker({ ...options, crashesAfterCommit }, new URL('worker.mjs', import.meta.url));
  let worker = await start(true);
  async function forward(request) {
    const { pathname, search } = new URL(request.url);
    const body = request.method === 'POST' ? await request.arrayBuffer() : undefined;
    return fetch(new URL(pathname + search, worker.url), {
      method: request.method,
      headers: request.headers,
      body,
      redirect: 'manual',
    });
  }
  const page = (await new TestClient({ fetch: forward }).open('/tags/new')).fill({ Name: 'brass' });
  await expect(page.press('Save')).rejects.toThrow();
  worker = await start(false);
  const uncertain = await page.press('Save');
  expect(uncertain.status).toBe(409);
  expect((await uncertain.press('Save')).url.pathname).toBe('/tags/4');
  expect(await query("SELECT id FROM tags WHERE name = 'brass'")).toEqual([{ id: 4 }]);
});
