// An open form outlasts a restart and the end of its session, and works with 200 line items and another locale.
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { PASSWORD, signIn } from '../auth/support.js';
import { freezeClock } from '../support/clock.js';
import { createTempDirectory } from '../support/files.js';
import { createShop, getErrors, SHOP_SQL } from './shop.js';
import { createBackOffice, createSqliteDatabase } from './support.js';

const RESOURCES = { orders: { children: ['order_lines'] } };
const READ_ORDER =
  'SELECT notes, quantity FROM orders JOIN order_lines AS line ON order_id = orders.id ORDER BY line.id';

test('a form that was opened before a restart merges with what has been saved since', async () => {
  const database = await createSqliteDatabase(SHOP_SQL);
  const sessionDir = createTempDirectory({});
  async function start() {
    const office = await createBackOffice(database, {}, { sessionDir });
    office.admin.addResource('orders', RESOURCES.orders);
    await office.createUser('Ida');
    return office.app;
  }
  let app = await start();
  const client = new TestClient({ fetch: (request) => app.fetch(request) });
  await signIn(client);
  const page = await client.open('/orders/1/edit');
  await app.close();
  app = await start();
  await database.query('UPDATE order_lines SET quantity = 21 WHERE id = 2');
  await page.fill({ Notes: 'Kept', 'Quantity, row 1': 11 }).press('Save');
  expect(await database.query(READ_ORDER)).toEqual([11, 21].map((quantity) => ({ notes: 'Kept', quantity })));
});

test('a form whose session has ended comes back after signing in', async () => {
  const advanceClock = freezeClock();
  const { ida, query } = await createShop(createSqliteDatabase, RESOURCES);
  const page = await ida.open('/orders/1/edit');
  advanceClock(3600_000);
  const signInPage = await page.fill({ Notes: 'Kept', 'Quantity, row 1': 11 }).press('Save');
  const resumed = await signInPage.fill({ Email: 'ida@example.com', Password: PASSWORD }).press('Sign in');
  expect(await query('SELECT notes FROM orders')).toEqual([{ notes: null }]);
  await resumed.press('Save');
  expect(await query(READ_ORDER)).toEqual([11, 20].map((quantity) => ({ notes: 'Kept', quantity })));
});

test.each([200, 300])('an order with %i line items saves the one that was edited', async (rowCount) => {
  const sql = `${SHOP_SQL}; DELETE FROM order_lines;
    INSERT INTO products (name, price) VALUES ${Array(rowCount).fill("('Washer', 1)")};
    INSERT INTO order_lines (order_id, product_id, price) SELECT 1, id, price FROM products LIMIT ${rowCount}`;
  const { ida, readHistory } = await createShop(createSqliteDatabase, RESOURCES, sql);
  await (await ida.open('/orders/1/edit')).fill({ 'Quantity, row 150': 2 }).press('Save');
  expect(await readHistory()).toEqual([['update', 'order_lines', '150', { quantity: ['1', '2'] }]]);
});

test('a large form whose stored state was evicted comes back with its input, and can then be saved', async () => {
  const sql = `${SHOP_SQL}; UPDATE orders SET notes = '${'x'.repeat(60_000)}'`;
  const { ida, query } = await createShop(
    createSqliteDatabase,
    RESOURCES,
    sql,
    {},
    { sessionLimits: { maxBranches: 2 } },
  );
  const page = await ida.open('/orders/1/edit');
  for (let count = 0; count < 5; count++) await ida.open('/orders/1/edit');
  const returned = await page.fill({ Budget: 7, 'Quantity, row 2': 21 }).press('Save');
  expect([returned.status, returned.values('Budget'), returned.values('Quantity, row 2')]).toEqual([
    409,
    ['7'],
    ['21'],
  ]);
  await returned.press('Save');
  expect(await query('SELECT budget, quantity FROM orders, order_lines ORDER BY quantity')).toEqual(
    [10, 21].map((quantity) => ({ budget: 7, quantity })),
  );
});

test('a line item that one user removed and another changed is a conflict, and can be restored', async () => {
  const { ida, query } = await createShop(createSqliteDatabase, RESOURCES);
  const page = await ida.open('/orders/1/edit');
  await query('DELETE FROM order_lines WHERE id = 1');
  const asked = await page.fill({ 'Quantity, row 1': 11 }).press('Save');
  expect(asked.find('.versions')).toHaveLength(1);
  await asked.press('Save');
  expect(await query('SELECT product_id, quantity FROM order_lines ORDER BY 1')).toEqual([
    { product_id: 1, quantity: 11 },
    { product_id: 3, quantity: 20 },
  ]);
});

test('numbers follow the locale, and messages the language', async () => {
  const getLanguage = (ctx) => (ctx.user ? 'de' : 'en');
  const { ida, query } = await createShop(
    createSqliteDatabase,
    { order_lines: {} },
    SHOP_SQL,
    {},
    { language: getLanguage, locale: 'de' },
  );
  const page = await (await ida.open('/order_lines/1/edit')).fill({ Price: '1.234,5', Quantity: 0 }).press('Speichern');
  expect(getErrors(page)).toEqual([expect.stringMatching(/^Quantity: Die Datenbank/)]);
  await page.fill({ Quantity: 1 }).press('Speichern');
  expect(await query('SELECT price FROM order_lines WHERE id = 1')).toEqual([{ price: 1234.5 }]);
});

test('line items with more inputs than a request may have are split into pages', async () => {
  const columns = Array.from({ length: 60 }, (_, index) => `c${index} text`);
  const sql = `CREATE TABLE sheets (id $id); CREATE TABLE cells (id $id, sheet_id integer REFERENCES sheets, ${columns});
    INSERT INTO sheets VALUES (1); INSERT INTO cells (sheet_id) VALUES ${Array(200).fill('(1)')}`;
  const { ida, query } = await createShop(createSqliteDatabase, { sheets: { children: ['cells'] } }, sql);
  const page = await ida.open('/sheets/1/edit');
  expect(page.text).toContain('Cells: this form has rows 1–24 only');
  await page.fill({ 'C 0, row 24': 'edited' }).press('Save');
  expect(await query('SELECT id FROM cells WHERE c0 IS NOT NULL')).toEqual([{ id: 24 }]);
});
