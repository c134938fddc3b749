import { expect, vi } from 'vitest';
import { createBackOffice, getTexts } from '../support.js';

export const SHOP_SQL = `
CREATE TABLE suppliers (id $id, name text NOT NULL, region text);
CREATE TABLE products (
  id $id,
  sku varchar(8) NOT NULL UNIQUE,
  name text NOT NULL,
  price numeric(10, 2) CHECK (price >= 0),
  stock integer NOT NULL DEFAULT 0,
  is_active boolean,
  launch_date date,
  supplier_id integer REFERENCES suppliers (id)
);
INSERT INTO suppliers (name, region) VALUES ('Acme', 'north'), ('Müller AG', 'south'), ('Twin', 'north'), ('Twin', 'south');`;

/** `resources` has the options by table name. `upload(content)` returns the page with the outcome of the preview. */
export async function createShop(
  database,
  resources = { suppliers: {}, products: {} },
  adminOptions = {},
  appOptions = {},
) {
  const office = await createBackOffice(database, adminOptions, appOptions);
  for (const [name, options] of Object.entries(resources)) office.admin.addResource(name, options);
  const client = await office.createUser('Ada', 'clerk');
  async function upload(content, table = Object.keys(resources).at(-1), filename = 'data.csv') {
    const page = await client.open(`/${table}/import`);
    return waitForOutcome(await page.fill({ files: new File([content], filename) }).press('upload'));
  }
  return { ...office, client, upload };
}

/** Reloads a progress page, as a browser does. */
export async function waitForOutcome(firstPage) {
  let page = firstPage;
  const isFinished = async () => {
    if (page.headers.has('refresh')) page = await page.reload();
    return !page.headers.has('refresh');
  };
  await vi.waitUntil(isFinished, { timeout: 120_000, interval: 20 });
  return page;
}

export const updatePreview = async (page, fields) => waitForOutcome(await page.fill(fields).press('preview'));

export const pressImport = async (page) => waitForOutcome(await page.press('Import'));

/** The counts of new, changed and unchanged rows. */
export const getCounts = (page) => getTexts(page, '.import-summary dd').map((text) => Number(text.replaceAll(',', '')));

export const getAlerts = (page) => getTexts(page, '.alx-import .alert');

/** Each as `line | column | value | message`. */
export function getIssues(page) {
  const cells = getTexts(page, '.import-issues tbody :is(th, td)');
  return Array.from({ length: cells.length / 4 }, (_, index) => cells.slice(index * 4, index * 4 + 4).join(' | '));
}

/** Imports a file that has no issues, and returns its counts. */
export async function importFile(shop, ...uploadArguments) {
  const preview = await shop.upload(...uploadArguments);
  expect([...getIssues(preview), ...getTexts(preview, '.alert.error')]).toEqual([]);
  const page = await pressImport(preview);
  expect([...getIssues(page), ...getTexts(page, '.alert.error')]).toEqual([]);
  expect(page.text).toContain('The file was imported');
  return getCounts(preview);
}

/** The products as lines of text, which are the same in both databases. */
export async function readProducts({ query }) {
  const rows = await query(`SELECT id, sku, name, CAST(round(price * 100) AS integer) AS cents, stock,
    CAST(is_active AS integer) AS is_active, CAST(launch_date AS text) AS launch_date, supplier_id FROM products ORDER BY id`);
  return rows.map((row) => Object.values(row).map(String).join('|'));
}
