import { UserError } from 'albatross-ts';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createShop, getErrors } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const LINES = {
  table: 'order_lines',
  fields: { product_id: { onSelect: ({ price }) => ({ price }) }, total: { decimals: 2 } },
  computed: { total: ({ quantity, price }) => quantity * price },
  totals: ['total'],
};
const READ_LINES = 'SELECT order_id, product_id, quantity FROM order_lines ORDER BY id';

describeDatabases((createDatabase) => {
  test('creates a record with its line items, once for a double click', async () => {
    const { ida, query, readHistory } = await createShop(createDatabase, { orders: { children: [LINES] } });
    let page = await ida.open('/orders/new');
    expect([getTexts(page, 'h1'), page.values('Status')]).toEqual([['New order'], ['draft']]);
    page = await page.fill({ Number: 'PO-2', Supplier: 'Borealis' }).press('Add a row');
    page = await page.change({ 'Product, row 1': 'Bolt cutter' });
    page = await page.change({ 'Quantity, row 1': 3 });
    expect(getTexts(page, '.totals .number-right')).toEqual(['222.30']);
    page = await page.doublePress('Save');
    expect(page.url.pathname).toBe('/orders/2');
    expect(await query('SELECT number, supplier_id, status, notes FROM orders WHERE id > 1')).toEqual([
      { number: 'PO-2', supplier_id: 2, status: 'draft', notes: null },
    ]);
    expect((await query(READ_LINES)).slice(2)).toEqual([{ order_id: 2, product_id: 2, quantity: 3 }]);
    expect((await readHistory()).map((entry) => entry.slice(0, 3))).toEqual([
      ['create', 'orders', '2'],
      ['create', 'order_lines', '3'],
    ]);
  });

  test('"Save and add another" returns to an empty form with the same preset foreign key', async () => {
    const { ida, query } = await createShop(createDatabase, { orders: {} });
    const page = await (await ida.open('/orders/new?supplier_id=2'))
      .fill({ Number: 'PO-2' })
      .press('Save and add another');
    expect([page.values('Number'), page.values('Supplier')]).toEqual([[''], ['Borealis']]);
    expect(page.text).toContain('“PO-2” was added.');
    expect(await query('SELECT supplier_id FROM orders WHERE id = 2')).toEqual([{ supplier_id: 2 }]);
  });

  test('order puts fields first, and the first one has the focus', async () => {
    const children = [{ ...LINES, order: ['total', 'price'], minRows: 1 }];
    const { ida } = await createShop(createDatabase, { orders: { order: ['notes'], children } });
    const page = await ida.open('/orders/new');
    expect(page.find('textarea[autofocus]')).toHaveLength(1);
    expect(getTexts(page, 'thead th').slice(0, 3)).toEqual(['Total', 'Price', 'Product']);
    expect(page.values('Quantity, row 1')).toEqual(['1']);
  });

  test('a lookup lists the record with that key first, then the shortest titles, and tells namesakes apart', async () => {
    const { ida, query } = await createShop(createDatabase, { order_lines: {} });
    await query("INSERT INTO products (name, price) VALUES ('Émail 2', 1), ('M2', 1), ('M2', 1)");
    const search = async (text) => {
      const page = await (await ida.open('/order_lines/new')).fill({ Product: text }).press('Save');
      return getTexts(page, '[role=radiogroup] label');
    };
    expect(await search('2')).toEqual(['Bolt cutter', 'M2 (5)', 'M2 (6)', 'Émail 2']);
    expect(await search('%')).toEqual([]);
  });

  test('an unedited form writes nothing, and an edit only its columns and rows', async () => {
    const { ida, query, readHistory } = await createShop(createDatabase, { orders: { children: [LINES] } });
    await (await ida.open('/orders/1/edit')).press('Save');
    expect(await readHistory()).toEqual([]);
    const page = await (await ida.open('/orders/1/edit')).press('Remove row 1');
    await page.fill({ Notes: 'Urgent', 'Quantity, row 1': 25 }).press('Save');
    expect(await query(READ_LINES)).toEqual([{ order_id: 1, product_id: 3, quantity: 25 }]);
    expect(await readHistory()).toEqual([
      ['update', 'orders', '1', { notes: [null, 'Urgent'] }],
      ['delete', 'order_lines', '1', expect.objectContaining({ quantity: ['10', null] })],
      ['update', 'order_lines', '2', { quantity: ['20', '25'] }],
    ]);
  });

  test('merges the edits of two users, and asks about a field that both changed', async () => {
    const { ida, createUser, query } = await createShop(createDatabase, { orders: { children: [LINES] } });
    const bo = await createUser('Bo');
    const [first, second] = [await ida.open('/orders/1/edit'), await bo.open('/orders/1/edit')];
    await first.fill({ Notes: 'Mine', Budget: 5, 'Quantity, row 1': 11 }).press('Save');
    const asked = await second.fill({ Notes: 'Theirs', Number: 'PO-9', 'Quantity, row 2': 21 }).press('Save');
    expect(getTexts(asked, '.versions label')).toEqual(['Keep mine: Theirs', 'Use theirs: Mine']);
    expect(await query('SELECT number FROM orders')).toEqual([{ number: 'PO-1' }]);
    await asked.press('Save');
    expect(await query('SELECT number, notes, budget FROM orders')).toEqual([
      { number: 'PO-9', notes: 'Theirs', budget: 5 },
    ]);
    expect((await query(READ_LINES)).map(({ quantity }) => quantity)).toEqual([11, 21]);
  });

  test('of simultaneous edits of one field, one is saved and the others are conflicts', async () => {
    const { createUser, readHistory } = await createShop(createDatabase, { orders: {} });
    const pages = [];
    for (const name of ['Al', 'Bo', 'Cy', 'Di'])
      pages.push((await (await createUser(name)).open('/orders/1/edit')).fill({ Notes: name }));
    const results = await Promise.all(pages.map((page) => page.press('Save')));
    expect(results.map((page) => page.find('.versions').length).sort()).toEqual([0, 1, 1, 1]);
    expect(await readHistory()).toHaveLength(1);
  });

  test('keeps the input if the record has been deleted', async () => {
    const { ida, query } = await createShop(createDatabase, { suppliers: {} });
    const page = await ida.open('/suppliers/2/edit');
    await query('DELETE FROM suppliers WHERE id = 2');
    const result = await page.fill({ Name: 'Aurora' }).press('Save');
    expect([getErrors(result), result.values('Name')]).toEqual([[expect.stringContaining('deleted')], ['Aurora']]);
  });

  test('a violated constraint is a message at its field, and nothing is written', async () => {
    const { ida, query, readHistory } = await createShop(createDatabase, {
      suppliers: {},
      orders: { children: [LINES] },
    });
    let page = await (await ida.open('/suppliers/new')).fill({ Name: 'Acme', Rating: 3 }).press('Save');
    expect([getErrors(page), page.values('Rating')]).toEqual([['Name: Another record already has this value.'], ['3']]);
    page = await page.fill({ Name: 'Cirrus', Rating: 6 }).press('Save');
    expect(getErrors(page)).toEqual([expect.stringMatching(/^Rating: The database does not accept this/)]);

    page = await (await ida.open('/orders/1/edit')).fill({ Notes: 'Rolled back', 'Quantity, row 2': 0 }).press('Save');
    expect(getErrors(page)).toEqual([expect.stringMatching(/^Quantity, row 2: The database/)]);
    page = await page.fill({ 'Quantity, row 2': 1, 'Product, row 2': 'Bolt' }).press('Save');
    expect(getErrors(page)).toEqual(['Product, row 2: Another record already has this combination: Order, Product.']);

    page = await (await ida.open('/orders/1/edit')).change({ Supplier: 'Borealis' });
    await query('DELETE FROM suppliers WHERE id = 2');
    expect(getErrors(await page.press('Save'))).toEqual(['Supplier: This record does not exist, or no longer does.']);
    expect([await query('SELECT notes FROM orders'), await readHistory()]).toEqual([[{ notes: null }], []]);
  });

  test('a schema validates the record and its line items, and afterSave can roll back', async () => {
    const schema = z.object({
      number: z.string().startsWith('PO-', 'Start it with PO-.'),
      order_lines: z.array(z.object({ quantity: z.int().max(100) })),
    });
    const afterSave = async ({ id, notes }, transaction) => {
      await transaction.updateTable('orders').set({ budget: 7 }).where('id', '=', id).execute();
      if (notes === 'No') throw new UserError('bad-request', 'Not today.');
    };
    const { ida, query, readHistory } = await createShop(createDatabase, {
      orders: { children: [LINES], schema, afterSave },
    });
    let page = await (await ida.open('/orders/1/edit')).fill({ Number: 'X', 'Quantity, row 2': 101 }).press('Save');
    expect(getErrors(page)).toEqual(['Number: Start it with PO-.', expect.stringMatching(/^Quantity, row 2: /)]);
    page = await page.fill({ Number: 'PO-3', 'Quantity, row 2': 100, Notes: 'No' }).press('Save');
    expect([getErrors(page), await query('SELECT budget FROM orders')]).toEqual([['Not today.'], [{ budget: null }]]);
    await page.fill({ Notes: 'Yes' }).press('Save');
    expect(await query('SELECT number, budget FROM orders')).toEqual([{ number: 'PO-3', budget: 7 }]);
    expect((await readHistory()).at(-1)).toEqual(['update', 'orders', '1', { budget: [null, '7'] }]);
  });

  test('edits many-to-many links, and keeps those to records outside the scope', async () => {
    const { ida, query } = await createShop(createDatabase, {
      products: { manyToMany: ['product_tags'] },
      tags: { scope: (rows) => rows.where('name', '!=', 'secret') },
    });
    const page = await ida.open('/products/1/edit');
    expect(page.html).not.toContain('secret');
    await page.fill({ steel: false, Tags: 'tool' }).press('Save');
    expect(await query('SELECT tag_id FROM product_tags ORDER BY 1')).toEqual([{ tag_id: 2 }, { tag_id: 3 }]);
  });

  test('stores, replaces and removes a binary column, and asks before replacing a newer file', async () => {
    const { ida, createUser, query } = await createShop(createDatabase, { products: {} });
    const readPhoto = async () => (await query('SELECT photo FROM products WHERE id = 1'))[0].photo;
    const stale = await (await createUser('Bo')).open('/products/1/edit');
    await (await ida.open('/products/1/edit'))
      .fill({ Photo: new File([Uint8Array.of(0, 255)], 'a.png') })
      .press('Save');
    await (await ida.open('/products/1/edit')).fill({ Name: 'Screw' }).press('Save');
    expect([...(await readPhoto())]).toEqual([0, 255]);
    const asked = await stale.fill({ Photo: new File([Uint8Array.of(7)], 'b.png') }).press('Save');
    expect(getErrors(asked)).toEqual([expect.stringMatching(/^Photo: Someone else/)]);
    await asked.press('Save');
    expect([...(await readPhoto())]).toEqual([7]);
    await (await ida.open('/products/1/edit')).fill({ 'Remove Photo': true }).press('Save');
    expect(await readPhoto()).toBe(null);
  });

  test('one changed byte in a large file is a conflict, and is in the history', async () => {
    const { ida, readHistory } = await createShop(createDatabase, { products: {} });
    const upload = (page, byte) => {
      const bytes = new Uint8Array(300_000).fill(byte, 100_000, 100_001);
      return page.fill({ Photo: new File([bytes], 'a.png') }).press('Save');
    };
    await upload(await ida.open('/products/1/edit'), 1);
    const stale = await ida.open('/products/1/edit');
    await upload(await ida.open('/products/1/edit'), 2);
    expect(getErrors(await upload(stale, 3))).toEqual([expect.stringMatching(/^Photo: Someone else/)]);
    expect((await readHistory()).at(-1)).toEqual(['update', 'products', '1', { photo: ['300000', '300000'] }]);
  });

  test('attachments survive a rejected save, and commit with their record', async () => {
    const { ida, query, readHistory } = await createShop(createDatabase, { suppliers: { attachments: true } });
    const readNames = async () =>
      (await query('SELECT filename FROM albatross_attachments ORDER BY 1')).map(({ filename }) => filename);
    const files = [new File(['one'], 'a.txt'), new File(['two'], 'b.txt')];
    const page = await (await ida.open('/suppliers/new')).fill({ Name: 'Acme', 'Attach files': files }).press('Save');
    expect(await readNames()).toEqual([]);
    const { url } = await page.fill({ Name: 'Cirrus' }).press('Save');
    expect(await readNames()).toEqual(['a.txt', 'b.txt']);
    const edit = await (await ida.open(`${url.pathname}/edit`)).press('Remove row 1');
    await edit.fill({ 'Attach files': new File(['three'], 'c.txt') }).press('Save');
    expect(await readNames()).toEqual(['b.txt', 'c.txt']);
    expect((await readHistory()).map(([action]) => action)).toEqual(['create', 'attach', 'attach', 'detach', 'attach']);
  });
});
