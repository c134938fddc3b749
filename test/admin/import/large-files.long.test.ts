import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../../auth/support.js';
import { chromiumPath, getAxeViolations, useTabs } from '../../support/browser.js';
import { createSqliteDatabase } from '../support.js';
import { createShop, getAlerts, getCounts, pressImport, SHOP_SQL } from './support.js';

const toFile = (text) => ({ name: 'Spring price list.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });

test('rejects a file with too many rows or bytes before it checks any row', async () => {
  const shop = await createShop(await createSqliteDatabase(SHOP_SQL));
  for (const content of [`sku,name\n${'a,\n'.repeat(500_001)}`, Buffer.alloc(50_000_001, 'a')])
    expect(getAlerts(await shop.upload(content))).toEqual([expect.stringContaining('This file is too large')]);
}, 60_000);

test('does not lock out readers of a SQLite file that is not in WAL mode', async () => {
  const database = await createSqliteDatabase(`PRAGMA journal_mode = DELETE; ${SHOP_SQL}`);
  const counts = new Set();
  async function afterSave() {
    counts.add((await database.query('SELECT count(*) AS count FROM products'))[0].count);
  }
  const shop = await createShop(database, { products: { afterSave } });
  const preview = await shop.upload(
    `sku,name\n${Array.from({ length: 50 }, (_, index) => `${index},${'x'.repeat(1e5)}\n`).join('')}`,
  );
  expect(getCounts(preview)).toEqual([50, 0, 0]);
  expect((await pressImport(preview)).text).toContain('50 new');
  expect([...counts]).toEqual([0]);
}, 60_000);

describe.skipIf(!chromiumPath)('importing in a browser', () => {
  const openTab = useTabs();

  test.each([true, false])(
    'a file is corrected and imported (phone width and scripts: %s)',
    async (javaScriptEnabled) => {
      const database = await createSqliteDatabase(
        `${SHOP_SQL} INSERT INTO products (sku, name, price) VALUES ('A-1', 'Bolt', 1)`,
      );
      const barrier = Promise.withResolvers();
      const { app } = await createShop(database, { products: { afterSave: () => barrier.promise } }, { title: 'Shop' });
      const server = await serve(app, { port: 0, signals: false });
      onTestFinished(() => server.close());
      onTestFinished(() => barrier.resolve());
      const page = await openTab({
        viewport: { width: javaScriptEnabled ? 375 : 1200, height: 700 },
        javaScriptEnabled,
      });
      const click = (role, name) => page.getByRole(role, { name, exact: true }).click();
      async function expectText(text) {
        await page.getByText(text).first().waitFor();
        await page.waitForLoadState();
        if (!javaScriptEnabled) return;
        expect(await getAxeViolations(page)).toEqual([]);
        expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
      }
      async function upload(price) {
        const text = `SKU;Name;Price;Launch date;Supplier;Remarks\nA-1;Bolt;1,25;;Acme;\nA-2;Hexagon nut, stainless;${price};01/02/2026;Müller AG;New`;
        await page.getByLabel('CSV or Excel file').setInputFiles(toFile(text));
        await click('button', 'Upload');
      }
      await page.goto(`${server.url}products/import`);
      await page.getByLabel('Email').fill('ada@example.com');
      await page.getByLabel('Password').fill(PASSWORD);
      await click('button', 'Sign in');
      await expectText('Up to 50 MB');
      await upload('on request');
      await expectText('Enter a number');
      await click('link', 'Choose another file');
      await upload('0,99');
      await page.getByLabel('Dates in Launch date').selectOption('Day first (31/12/2026)');
      await click('button', 'Update the preview');
      await expectText('These columns will not be imported: Remarks.');
      await click('button', 'Import');
      await page.getByText('0 of 2 rows').waitFor();
      barrier.resolve();
      await page.getByText('The file was imported: 1 new, 1 changed, 0 unchanged.').first().waitFor();
      expect(await database.query('SELECT price, launch_date FROM products')).toEqual([
        { price: 1.25, launch_date: null },
        { price: 0.99, launch_date: '2026-02-01' },
      ]);
    },
    60_000,
  );
});
