// Permissions, scope and failures, as they apply to the create and edit pages.
import { createApp } from 'albatross-ts';
import { createAdmin } from 'albatross-ts/admin';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { SECRET } from '../auth/support.js';
import { createShop, getErrors, SHOP_SQL } from './shop.js';
import { createBackOffice, createSqliteDatabase, describeDatabases, getTexts } from './support.js';

const IN_NORTH = { scope: (query) => query.where('region', '=', 'north') };

describeDatabases((createDatabase) => {
  test('only added resources have pages, and an operation that is not listed is denied', async () => {
    const permissions = { read: ['buyer', 'editor'], create: ['buyer'], update: ['editor', 'outsider'] };
    const { ida, createUser } = await createShop(createDatabase, { orders: { permissions }, tags: { readOnly: true } });
    const getStatuses = async (client) => {
      const paths = ['/orders/new', '/orders/1/edit', '/tags/new', '/suppliers/new', '/albatross_users/new'];
      return (await Promise.all(paths.map((path) => client.open(path)))).map(({ status }) => status);
    };
    expect(await getStatuses(ida)).toEqual([200, 403, 403, 404, 404]);
    expect(await getStatuses(await createUser('Bo', 'editor'))).toEqual([403, 200, 403, 404, 404]);
    expect(await getStatuses(await createUser('Cy', 'outsider'))).toEqual([403, 403, 403, 404, 404]);
  });

  test('a field that may not be read is absent, and one that may not be updated is text', async () => {
    const fields = { notes: { read: ['manager'] }, status: { update: ['manager'] }, budget: { update: ['buyer'] } };
    const { ida, auth, query } = await createShop(createDatabase, { orders: { permissions: { fields } } });
    await query("UPDATE orders SET notes = 'confidential'");
    const page = await ida.open('/orders/1/edit');
    expect(page.html).not.toMatch(/confidential|Notes/);
    expect(() => page.fill({ Status: 'approved' })).toThrow();
    await auth.updateUser((await auth.findUserByEmail('ida@example.com')).id, { roles: [] });
    const result = await page.fill({ Budget: 9, Number: 'PO-2' }).press('Save');
    expect(getErrors(result)).toEqual(['Budget: You do not have permission to make this change.']);
    expect(await query('SELECT number, budget, notes FROM orders')).toEqual([
      { number: 'PO-1', budget: null, notes: 'confidential' },
    ]);
  });

  test('a record cannot be opened, created or moved outside the scope', async () => {
    const scope = (query) => query.where(sql`region = 'north' OR region = 'east'`);
    const { ida, query } = await createShop(createDatabase, { suppliers: { scope } });
    expect((await ida.open('/suppliers/2/edit')).status).toBe(404);
    for (const path of ['/suppliers/new', '/suppliers/1/edit']) {
      const page = await (await ida.open(path)).fill({ Name: 'Cirrus', Region: 'south' }).press('Save');
      expect(getErrors(page)).toEqual([expect.stringContaining('outside the records that you may use')]);
    }
    expect(await query('SELECT name FROM suppliers ORDER BY id')).toEqual([{ name: 'Acme' }, { name: 'Borealis' }]);
  });

  test('defaults fill in a column that is not in the form', async () => {
    const suppliers = { fields: { region: false }, defaults: (ctx) => ({ region: ctx.user.name }) };
    const { ida, query } = await createShop(createDatabase, { suppliers });
    await (await ida.open('/suppliers/new')).fill({ Name: 'Cirrus' }).press('Save');
    expect(await query('SELECT region FROM suppliers WHERE id = 3')).toEqual([{ region: 'Ida' }]);
  });

  test('a lookup neither names nor accepts a record outside the scope of its table', async () => {
    const resources = { suppliers: IN_NORTH, products: IN_NORTH, orders: { children: ['order_lines'] } };
    const { ida, query } = await createShop(createDatabase, resources);
    let page = await ida.open('/orders/1/edit');
    expect([page.values('Product, row 1'), page.values('Product, row 2')]).toEqual([['Bolt'], ['3']]);
    expect(getErrors(await page.fill({ Supplier: 'Borealis' }).press('Save'))).toEqual([
      expect.stringMatching(/^Supplier: No/),
    ]);
    page = await ida.open('/orders/new?supplier_id=2');
    expect(page.html).not.toContain('Borealis');
    expect(getErrors(await page.fill({ Number: 'PO-2' }).press('Save'))).toEqual([
      expect.stringMatching(/^Supplier: This record does not exist/),
    ]);
    expect(await query('SELECT supplier_id FROM orders')).toEqual([{ supplier_id: 1 }]);
  });

  test("the lookups of an open form follow a change of the user's roles", async () => {
    const scope = (query, ctx) => (ctx.user.roles.includes('buyer') ? query : IN_NORTH.scope(query));
    const { ida, auth } = await createShop(createDatabase, { suppliers: { scope }, orders: {} });
    const page = await ida.open('/orders/1/edit');
    expect((await page.fill({ Supplier: 'Bor' }).press('Search')).text).toContain('Borealis');
    await auth.updateUser((await auth.findUserByEmail('ida@example.com')).id, { roles: [] });
    expect((await page.fill({ Supplier: 'Bore' }).press('Search')).text).not.toContain('Borealis');
  });

  test('line items follow the scope and the permissions of their own resource', async () => {
    const order_lines = {
      scope: (query) => query.where('quantity', '<', 15),
      permissions: { read: true, update: true },
    };
    const { ida, query } = await createShop(createDatabase, { orders: { children: ['order_lines'] }, order_lines });
    const page = await ida.open('/orders/1/edit');
    expect(page.html).not.toMatch(/Nut|Add a row|Remove row/);
    await page.fill({ 'Quantity, row 1': 11 }).press('Save');
    expect(await query('SELECT quantity FROM order_lines ORDER BY id')).toEqual([{ quantity: 11 }, { quantity: 20 }]);
  });

  test('a record that became read-only keeps the input of an open form', async () => {
    const { ida, query } = await createShop(createDatabase, {
      orders: { readOnly: ({ status }) => status === 'approved' },
    });
    const page = await ida.open('/orders/1/edit');
    await query("UPDATE orders SET status = 'approved'");
    const result = await page.fill({ Notes: 'Late' }).press('Save');
    expect([getErrors(result), result.values('Notes')]).toEqual([['This record can no longer be changed.'], ['Late']]);
    expect((await ida.open('/orders/1/edit')).status).toBe(403);
  });
});

test("an application's own page or template replaces the admin's", async () => {
  const database = await createSqliteDatabase(SHOP_SQL);
  const templates = { 'own.html': '<h1>Own</h1>', 'tag.html': '<h1>Tag</h1><al-form><alx-form name="form"></al-form>' };
  const { app, admin, createUser } = await createBackOffice(database, { path: '/admin' }, {}, templates);
  app.page('/admin/orders/new', { template: 'own.html' });
  admin.addResource('orders');
  admin.addResource('tags', { templates: { form: 'tag.html' } });
  app.page('/admin/orders/:id/edit', { template: 'own.html' });
  const ida = await createUser('Ida');
  for (const [path, heading] of [
    ['orders/new', 'Own'],
    ['orders/1/edit', 'Own'],
    ['tags/new', 'Tag'],
  ])
    expect(getTexts(await ida.open(`/admin/${path}`), 'h1')).toEqual([heading]);
});

test('the navigation lists resources in the order in which they were added', async () => {
  const { ida } = await createShop(createSqliteDatabase, {
    tags: {},
    orders: {},
    suppliers: { permissions: { read: [] } },
  });
  expect(getTexts(await ida.open('/tags/new'), 'nav li a')).toEqual(['Tags', 'Orders']);
});

test('a mistake in the options names itself and the fix', async () => {
  const database = await createSqliteDatabase(SHOP_SQL);
  const { admin } = await createBackOffice(database);
  const cases = [
    ['order', {}, /no table "order".*"orders"/],
    ['orders', { colums: [] }, /no option "colums".*"columns"/],
    ['orders', { filters: ['state'] }, /no column "state"/],
    ['orders', { children: ['tags'] }, /no table with a foreign key to orders named "tags"/],
    ['orders', { manyToMany: ['order_lines'] }, /list it in "children"/],
    ['orders', { permissions: { read: 'buyer' } }, /"read" to be an array of roles/],
    ['orders', { permissions: { edit: [] } }, /no permission "edit"/],
    ['orders', { permissions: { fields: { id: { read: [] } } } }, /cannot be hidden/],
  ];
  for (const [name, options, message] of cases) expect(() => admin.addResource(name, options)).toThrow(message);
  const app = createApp({ templatePath: '.', secret: SECRET });
  await expect(createAdmin(app, { database: database.source })).rejects.toThrow('expected "auth" to be');
});
