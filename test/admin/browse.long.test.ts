import { createApp } from 'albatross-ts';
import { createAdmin } from 'albatross-ts/admin';
import { serve } from 'albatross-ts/node';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { SECRET } from '../auth/support.js';
import { chromiumPath, getAxeViolations, useTabs } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';
import { SHOP_SQL } from './shop.js';
import { createSqliteDatabase, describeDatabases, getTexts } from './support.js';

/** Without sign-in, only the admin's own queries use the database. */
async function createOpenAdmin({ source }, ordersOptions = {}) {
  const logger = { info() {}, warn() {}, error() {} };
  const app = createApp({ templatePath: createTempDirectory({}), secret: SECRET, logger });
  onTestFinished(() => app.close());
  const admin = await createAdmin(app, { database: source, auth: false, title: 'Shop' });
  admin.addResource('orders', { children: [{ table: 'order_lines', totals: ['quantity'] }], ...ordersOptions });
  admin.addAllResources();
  return app;
}

describeDatabases((createDatabase, dialect) => {
  test('bounds the counts of a large table, and a deletion that cascades into it', async () => {
    const database = await createDatabase(`${SHOP_SQL};
      CREATE TABLE views (id $id, tag_id integer REFERENCES tags (id) ON DELETE CASCADE);
      WITH RECURSIVE series (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < 120000)
      INSERT INTO views (tag_id) SELECT 2 FROM series; ANALYZE`);
    const client = new TestClient(await createOpenAdmin(database));
    const expected = dialect === 'postgres' ? 'Views about 120,000' : 'Views more than 100,000';
    expect(getTexts(await client.open('/'), '.tiles li')).toContain(expected);
    expect(getTexts(await client.open('/tags/2'), '.section-heading .badge')).toEqual(['more than 10,000']);
    expect(getTexts(await client.open('/tags/2/delete'), 'form .alert')[0]).toMatch(/^More than 50,000 records/);
  });

  test.runIf(dialect === 'postgres')('responds with 503 while the database is down', async () => {
    const database = await createDatabase(SHOP_SQL);
    const client = new TestClient(await createOpenAdmin(database));
    const confirmation = await client.open('/orders/1/delete');
    await database.server.kill('SIGINT');
    const urls = ['/', '/orders', '/orders?export=csv', '/orders/1', '/products/1/download?column=photo'];
    const requests = [...urls.map((url) => client.open(url)), confirmation.press('Delete')];
    const pages = await Promise.all(requests).finally(() => database.server.start());
    expect(pages.map(({ status }) => status)).toEqual(requests.map(() => 503));
    await pages.at(-1).reload();
    expect(await database.query('SELECT id FROM orders')).toEqual([]);
  });
});

describe.skipIf(!chromiumPath)('in a browser', () => {
  const openTab = useTabs();

  test('an order is approved, viewed and deleted at phone width, on accessible pages', async () => {
    const database = await createSqliteDatabase(SHOP_SQL);
    const run = (_, transaction) => transaction.updateTable('orders').set({ status: 'approved' }).execute();
    const app = await createOpenAdmin(database, { actions: { approve: { confirm: 'Approve {count}?', run } } });
    const server = await serve(app, { port: 0, signals: false });
    onTestFinished(() => server.close());
    const page = await openTab({ viewport: { width: 375, height: 700 } });
    const click = (role, name) => page.getByRole('main').getByRole(role, { name, exact: true }).click();
    async function expectPage(name) {
      await page.getByRole('heading', { name, level: 1 }).waitFor();
      await page.waitForLoadState();
      expect(await getAxeViolations(page)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    }
    await page.goto(String(server.url));
    await expectPage('Overview');
    await click('link', 'Orders');
    await expectPage('Orders');
    await page.keyboard.type('/a/b');
    expect(await page.getByRole('searchbox').inputValue()).toBe('a/b');
    await page.waitForURL(/q=a%2Fb/);
    await page.getByRole('cell', { name: 'Nothing matches' }).waitFor();
    await page.goto(`${server.url}orders`);
    await click('link', 'PO-1');
    await page.getByRole('heading', { name: 'PO-1' }).waitFor();
    await page.waitForLoadState();
    await click('button', 'Approve');
    await page.getByRole('button', { name: 'Yes, continue' }).click();
    await page.getByRole('heading', { name: 'History' }).waitFor();
    await expectPage('PO-1');
    await click('link', 'Delete');
    await expectPage('Delete “PO-1”?');
    await click('button', 'Delete');
    await page.getByRole('heading', { name: 'Orders', level: 1 }).waitFor();
    expect(await database.query('SELECT id FROM order_lines')).toEqual([]);
  });
});
