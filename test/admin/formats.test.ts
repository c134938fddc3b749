import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createShop } from './shop.js';
import { createSqliteDatabase } from './support.js';

test('version 1 of the history, the attachments and the keys still opens', async () => {
  const sql = readFileSync('test/fixtures/admin-1.sql', 'utf8');
  const { ida } = await createShop(createSqliteDatabase, { parts: { children: ['notes'], attachments: true } }, sql);
  const page = await ida.open('/parts/A~2fB~2c Ltd,7');
  expect(page.text).toMatch(/Bolt → Screw.*sheet\.txt.*Brittle/s);
  expect((await page.follow('sheet.txt')).html).toBe('Zinc plated');
});
