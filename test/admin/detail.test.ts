import { expect, test } from 'vitest';
import { createShop, SHOP_SQL } from './shop.js';
import { createBackOffice, describeDatabases, getTexts } from './support.js';

const getFields = (page) => getTexts(page, '.properties > div');
const getChanges = (page) => getTexts(page, '#list-history tbody td:last-child');

describeDatabases((createDatabase, dialect) => {
  test('shows the fields, the line items and their totals', async () => {
    const lines = {
      table: 'order_lines',
      computed: { amount: ({ quantity, price }) => quantity * price },
      totals: ['quantity', 'amount'],
    };
    const computed = { sum: (order) => order.order_lines.reduce((sum, line) => sum + line.amount, 0) };
    const resources = {
      orders: { children: [lines], computed, fields: { sum: { label: 'Grand total', decimals: 1 } } },
      products: {},
    };
    const sql = `${SHOP_SQL}; INSERT INTO order_lines (order_id, product_id, quantity, price) VALUES (1, 2, 3, 74.1)`;
    const { ida } = await createShop(createDatabase, resources, sql);
    const page = await ida.open('/orders/1');
    expect(getFields(page)).toEqual([
      'ID 1',
      'Number PO-1',
      'Supplier Acme',
      'Status draft',
      'Notes —',
      'Budget —',
      'Grand total 241.3',
    ]);
    expect(getTexts(page, 'table tr')).toEqual([
      'Product Quantity Price Amount',
      'Bolt 10 1.50 15.00',
      'Nut 20 0.20 4.00',
      'Bolt cutter 3 74.10 222.30',
      'Total 33 241.30',
    ]);
    expect(getTexts(await page.follow('Nut'), 'h1')).toEqual(['Nut']);
  });

  test('omits a computed value that depends on something the user may not read', async () => {
    const computed = {
      initial: ({ notes }) => notes.slice(0, 1),
      lineCount: (order) => order.order_lines.length,
      twice: ({ id }) => id * 2,
    };
    const orders = { children: ['order_lines'], computed, permissions: { fields: { notes: { read: false } } } };
    const { ida } = await createShop(createDatabase, { orders, order_lines: { permissions: { read: false } } });
    expect(getFields(await ida.open('/orders/1')).slice(4)).toEqual(['Budget —', 'Twice 2']);
  });

  test('uses the templates of the application', async () => {
    const templates = {
      'admin/list.html': '<h1>All <al-value expr="title"></h1><alx-list expr="records"/>',
      'order.html': '<h1>Number <al-value expr="record.number"></h1>',
    };
    const { admin, createUser } = await createBackOffice(await createDatabase(SHOP_SQL), {}, {}, templates);
    admin.addResource('orders', { templates: { detail: 'order.html' } });
    const list = await (await createUser('Ida')).open('/orders');
    expect([getTexts(list, 'h1'), getTexts(await list.follow('PO-1'), 'h1')]).toEqual([
      ['All Orders'],
      ['Number PO-1'],
    ]);
  });

  test('shows many-to-many selections, and related records with a link to their list', async () => {
    const { ida } = await createShop(createDatabase, {
      products: { manyToMany: ['product_tags'] },
      order_lines: {},
      suppliers: {},
    });
    const page = await ida.open('/products/1');
    expect(getTexts(page, '.section-heading > :not(.actions)')).toEqual(['Tags', '2', 'Order lines', '1']);
    expect(getTexts(page, '#list-related1 tbody tr')).toEqual(['steel', 'secret']);
    expect(getTexts(await page.follow('Open as a list'), '.footer [role=status]')).toEqual(['1–1 of 1']);
    expect((await ida.open('/suppliers/1')).text).not.toMatch(/orders/i);
  });

  test('responds with 404 to a key that is malformed, unknown or outside the scope', async () => {
    const { ida } = await createShop(createDatabase, {
      suppliers: { scope: (query) => query.where('region', '=', 'north') },
    });
    for (const key of ['2', '9', 'x', '01', '1,1', '1.0', '99999999999999999999', '~'])
      for (const page of ['', '/delete', '/download?attachment=a'])
        expect((await ida.open(`/suppliers/${key}${page}`)).status).toBe(404);
  });

  test('sends attachments and binary columns as downloads', async () => {
    const { ida } = await createShop(createDatabase, { products: { attachments: true } });
    const html = '<script>alert(1)</script>';
    const file = new File([html], 'a.html', { type: 'text/html' });
    const page = await (await ida.open('/products/1/edit')).fill({ Photo: file, 'Attach files': file }).press('Save');
    for (const [text, filename] of [
      ['a.html', 'a.html'],
      ['Download (1 kB)', 'products-1-photo.bin'],
    ]) {
      const { headers, bytes } = await page.follow(text);
      expect(Buffer.from(bytes).toString()).toBe(html);
      expect(headers.get('Content-Type')).toBe('application/octet-stream');
      expect(headers.get('Content-Disposition')).toMatch(new RegExp(`^attachment; filename="?${filename}`));
    }
    const { href } = page.find('a[href*="attachment="]')[0].attributes;
    for (const url of [
      href.replace('/1/', '/2/'),
      '/products/1/download?column=name',
      '/products/2/download?column=photo',
    ])
      expect((await ida.open(url)).status).toBe(404);
    expect(getChanges(page)).toEqual(['File attached a.html', 'Changed Photo: (empty) → 1 kB']);
  });

  test('shows the history with titles and line items, in pages', async () => {
    const { ida } = await createShop(createDatabase, { orders: { children: ['order_lines'] } });
    const form = await ida.open('/orders/1/edit');
    let page = await form.fill({ Supplier: 'Borealis', 'Quantity, row 2': 1200 }).press('Save');
    expect(getChanges(page).sort()).toEqual([
      'Changed Supplier: Acme → Borealis',
      'Order lines: Changed (2) Quantity: 20 → 1,200',
    ]);
    expect(getTexts(page, '#list-history tbody td:nth-child(2)')).toEqual(['Ida', 'Ida']);
    for (let budget = 1; budget <= 9; budget++)
      page = await (await page.follow('Edit')).fill({ Budget: budget }).press('Save');
    expect(getChanges(page)[0]).toBe('Changed Budget: 8 → 9');
    expect([getChanges(page).length, getChanges(await page.follow('Next')).length]).toEqual([10, 1]);
  });

  test('omits the history of an earlier record with the same key', async () => {
    const { ida, query } = await createShop(createDatabase, { tags: {} });
    const page = await (await ida.open('/tags/2/edit')).fill({ Name: 'old' }).press('Save');
    expect(getChanges(page)).toHaveLength(1);
    await (await page.follow('Delete')).press('Delete');
    await query("INSERT INTO tags VALUES (2, 'new')");
    expect(getChanges(await ida.open('/tags/2'))).toEqual([]);
  });

  test('formats values for the locale without losing digits', async () => {
    const sql = `CREATE TABLE items (id $id, big bigint, year integer, price numeric(12, 2), day date, data json);
      INSERT INTO items VALUES (1234, 9007199254740993, 2026, 1234.5, '2026-03-01', '{"a":"<b>"}')`;
    const { ida } = await createShop(createDatabase, { items: {} }, sql, {}, { locale: 'de' });
    expect(getTexts(await ida.open('/items/1234'), 'dd')).toEqual([
      '1234',
      '9.007.199.254.740.993',
      '2026',
      '1.234,50',
      '1. März 2026',
      '{"a":"<b>"}',
    ]);
  });

  test.runIf(dialect === 'sqlite')('shows a value that does not fit its column as it is stored', async () => {
    const sql = `CREATE TABLE items (id $id, size integer, day date, is_open boolean); INSERT INTO items VALUES (1, 'n/a', '2026-02-30', 'maybe')`;
    const { ida } = await createShop(createDatabase, { items: {} }, sql);
    expect(getTexts(await ida.open('/items/1'), 'dd')).toEqual(['1', 'n/a', '2026-02-30', 'maybe']);
  });
});
