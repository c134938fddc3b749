import { expect, test } from 'vitest';
import { createShop, SHOP_SQL } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const SQL = `${SHOP_SQL}; INSERT INTO orders (number, supplier_id) VALUES ('PO-2', 2), ('PO-3', 1)`;

describeDatabases((createDatabase) => {
  async function searchOrders(resources, texts) {
    const { ida } = await createShop(createDatabase, resources, SQL);
    const results = [];
    for (const text of texts)
      results.push(getTexts(await ida.open(`/orders?${new URLSearchParams({ q: text })}`), 'tbody .record').sort());
    return results;
  }

  test("a search matches a foreign key by its record's title, word by word", async () => {
    expect(await searchOrders({ orders: {} }, ['acme', 'acme PO-3', 'bore', 'acme bore'])).toEqual([
      ['PO-1', 'PO-3'],
      ['PO-3'],
      ['PO-2'],
      [],
    ]);
  });

  test('the option "search" names the foreign keys that are searched', async () => {
    expect(await searchOrders({ orders: { search: ['number'] } }, ['acme'])).toEqual([[]]);
    expect(await searchOrders({ orders: { search: ['supplier_id'] } }, ['bore', 'PO'])).toEqual([['PO-2'], []]);
  });

  test.each([
    ['outside its scope', { scope: (query) => query.where('region', '=', 'north') }],
    ['without the permission to read it', { permissions: { read: ['approver'] } }],
    ['without the permission to read its column', { permissions: { fields: { name: { read: ['approver'] } } } }],
  ])('a search does not match a title %s', async (_, suppliers) => {
    expect(await searchOrders({ orders: {}, suppliers }, ['bore', 'PO-2'])).toEqual([[], ['PO-2']]);
  });
});
