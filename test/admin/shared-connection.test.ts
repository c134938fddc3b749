// The application passes its own node:sqlite connection, and uses it while a save waits within its transaction.
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createShop } from './shop.js';
import { createSqliteDatabase } from './support.js';

/** Starts a save, calls `interrupt` with the connection while it waits, and returns the response and the database. */
async function interruptSave(interrupt) {
  const [waiting, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
  async function afterSave(_row, transaction) {
    waiting.resolve();
    await resumed.promise;
    await transaction.insertInto('tags').values({ name: 'from the save' }).execute();
  }
  async function createDatabase(sql) {
    const database = await createSqliteDatabase(sql);
    return { ...database, source: database.connection };
  }
  const { ida, database } = await createShop(createDatabase, { orders: { afterSave } });
  const saving = (await ida.open('/orders/1/edit')).fill({ Notes: 'Urgent' }).press('Save');
  await waiting.promise;
  await setImmediate();
  try {
    interrupt(database.connection);
  } finally {
    resumed.resolve();
  }
  return { status: (await saving).status, ...database };
}

const INSERT_TAG = "INSERT INTO tags (name) VALUES ('from the application')";
const READ_TAGS = 'SELECT name FROM tags WHERE id > 3';

test("the application's write fails instead of joining the transaction, and works after it", async () => {
  const { status, connection, query } = await interruptSave((sqlite) =>
    expect(() => sqlite.exec(INSERT_TAG)).toThrow('readonly'),
  );
  connection.exec(INSERT_TAG);
  expect([status, await query(READ_TAGS)]).toEqual([
    200,
    [{ name: 'from the save' }, { name: 'from the application' }],
  ]);
});

test('if the application rolls the transaction back, no part of the save is written', async () => {
  const { status, connection, query } = await interruptSave((sqlite) => sqlite.exec('ROLLBACK'));
  connection.exec(INSERT_TAG);
  expect([status, await query(READ_TAGS)]).toEqual([500, [{ name: 'from the application' }]]);
});
