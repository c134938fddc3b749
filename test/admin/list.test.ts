import { UserError } from 'albatross-ts';
import { parse } from 'csv-parse/sync';
import { describe, expect, test, vi } from 'vitest';
import { createShop, SHOP_SQL } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const getColumn = (page, label) => getTexts(page, `tbody td:nth-child(${getHeadings(page).indexOf(label) + 1})`);
const getHeadings = (page) => getTexts(page, 'thead tr > *').map((text) => text.replace(/\s*[▲▼]/, ''));
const getStatus = (page) => getTexts(page, '.footer [role=status]')[0];
const getFlashes = (page) => getTexts(page, '.alx-flashes p');
const readCsv = (page) => parse(Buffer.from(page.bytes), { bom: true, columns: true });
const createSeries = (count) =>
  `WITH RECURSIVE series (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < ${count})`;

const ORDERS_SQL = `${SHOP_SQL};
  INSERT INTO suppliers (name) VALUES ('Aardvark');
  INSERT INTO orders (number, supplier_id, status, budget) VALUES ('PO-2', 2, 'approved', 12000), ('<b>=3</b>', 3, 'draft', NULL)`;

describeDatabases((createDatabase, dialect) => {
  describe('a list', () => {
    test('has default columns, labels, links, search and filters', async () => {
      const { ida } = await createShop(createDatabase, { orders: {}, suppliers: {} }, ORDERS_SQL);
      let page = await ida.open('/orders');
      expect(getHeadings(page)).toEqual(['', 'ID', 'Number', 'Supplier', 'Status', 'Budget', 'Actions']);
      expect(getColumn(page, 'Number')).toEqual(['PO-1', 'PO-2', '<b>=3</b>']);
      expect(getColumn(page, 'Budget')).toEqual(['', '12,000', '']);
      expect(getTexts(await page.follow('Borealis'), 'h1')).toEqual(['Borealis']);
      expect(getColumn(await page.press('Supplier'), 'Supplier')).toEqual(['Aardvark', 'Acme', 'Borealis']);
      expect(getColumn(await page.fill({ Status: 'approved' }).press('Filter'), 'Number')).toEqual(['PO-2']);
      expect(getColumn(await page.fill({ Search: '%', Status: 'All' }).press('Filter'), 'Number')).toEqual([]);
      page = await page.fill({ Search: 'po-', Supplier: 'Acme' }).press('Filter');
      expect(getColumn(page, 'Number')).toEqual(['PO-1']);
      expect((await page.follow('New')).values('Supplier')).toContain('Acme');
    });

    test('is as it was after viewing or editing a record', async () => {
      const { ida } = await createShop(createDatabase, { orders: {} }, ORDERS_SQL);
      const list = await ida.open('/orders?q=PO-2&sort=-number');
      const edited = await (await list.follow('Edit')).fill({ Budget: 5 }).press('Save');
      expect(String(edited.url)).toBe(String(list.url));
      const detail = await (await (await list.follow('PO-2')).follow('Edit')).fill({ Budget: 6 }).press('Save');
      expect(detail.find('.alx-breadcrumbs a')[0].attributes.href).toBe('/orders?q=PO-2&sort=-number');
    });

    test('filters by a foreign key to a large table, by its title or by its key', async () => {
      const sql = `${ORDERS_SQL}; ${createSeries(60)} INSERT INTO suppliers (name) SELECT 'Other ' || n FROM series`;
      const { ida } = await createShop(createDatabase, { orders: {}, suppliers: {} }, sql);
      const page = await (await ida.open('/orders')).fill({ Supplier: 'bore' }).press('Filter');
      expect(getColumn(page, 'Number')).toEqual(['PO-2']);
      const exact = await ida.open('/orders?supplier_id=1');
      expect([getColumn(exact, 'Number'), getTexts(exact, 'option[selected]')]).toEqual([['PO-1'], ['Acme']]);
      for (const text of ['x', '99999999999999999999', '1,2', '%00', '70'])
        expect(getStatus(await ida.open(`/orders?supplier_id=${text}`))).toBe('No rows');
    });

    test('filters by booleans, nulls, text and ranges of days', async () => {
      const sql = `CREATE TABLE events (id $id, name text, is_open boolean, day date, page timestamp, sent timestamptz);
        INSERT INTO events (name, is_open, day, page, sent) VALUES
          ('a', true, '2026-03-01', '2026-03-01 00:00:00', '2026-02-28T15:00:00Z'),
          ('b', false, '2026-03-02', '2026-03-02 23:59:59', '2026-03-02T14:59:59Z'),
          ('c', NULL, '2026-03-03', '2026-03-03 00:00:00', '2026-03-02T15:00:00Z')`;
      const resources = { events: { filters: ['name', 'is_open', 'day', 'page', 'sent'] } };
      const { ida } = await createShop(createDatabase, resources, sql, {}, { timeZone: 'Asia/Tokyo' });
      const findNames = async (query) => getColumn(await ida.open(`/events?${query}`), 'Name').join('');
      for (const key of ['day', 'page~', 'sent']) {
        expect(await findNames(`${key}.from=2026-03-01&${key}.to=2026-03-02`)).toBe('ab');
        expect(await findNames(`${key}.from=0001-01-01&${key}.to=9999-12-31`)).toBe('abc');
      }
      expect(await Promise.all(['is_open=true', 'is_open=~null', 'name=b'].map(findNames))).toEqual(['a', 'c', 'b']);
      expect(
        getTexts(await ida.open('/events?name=b'), 'tbody td')
          .slice(3, 7)
          .join(' | ')
          .replace(/\s/g, ' '),
      ).toBe('No | Mar 2, 2026 | Mar 2, 2026, 11:59 PM | Mar 2, 2026, 11:59 PM');
    });

    test('applies the options columns, sort and pageSize', async () => {
      const columns = [
        'number',
        { key: 'twice', value: ({ budget }) => budget * 2 },
        { key: 'budget', number: { style: 'currency', currency: 'EUR' } },
      ];
      const { ida } = await createShop(createDatabase, { orders: { columns, sort: '-id', pageSize: 2 } }, ORDERS_SQL);
      const page = await ida.open('/orders');
      expect(getTexts(page, 'tbody tr')).toEqual(['<b>=3</b> 0 Edit', 'PO-2 24,000 €12,000.00 Edit']);
      expect(getStatus(page)).toBe('1–2 of 3');
    });

    test('is read-only for a view and for a table without a key', async () => {
      const sql = `CREATE TABLE "Log lines" ("select" text, level integer); INSERT INTO "Log lines" VALUES ('b', 1), ('a', 1), ('a', 1);
        CREATE VIEW levels AS SELECT level, count(*) AS line_count FROM "Log lines" GROUP BY level`;
      const { ida } = await createShop(createDatabase, { 'Log lines': {}, levels: {} }, sql);
      const page = await (await ida.open('/Log lines')).follow('Level');
      expect(getTexts(page, 'tbody tr')).toEqual(['a 1', 'a 1', 'b 1']);
      expect(page.find('tbody a, .actions a, main [type=checkbox]')).toEqual([]);
      expect(readCsv(await page.follow('Export as CSV'))).toHaveLength(3);
      expect(getTexts(await ida.open('/levels'), 'tbody tr')).toEqual(['1 3']);
      expect((await ida.open('/levels/1')).status).toBe(404);
    });

    test('bounds its count, and pages and exports every row of a large table once', async () => {
      const sql = `CREATE TABLE cells (x text, y integer, shade integer, PRIMARY KEY (x, y));
        ${createSeries(10_050)} INSERT INTO cells SELECT 'x' || n % 7, n, n % 2 FROM series`;
      const { ida } = await createShop(createDatabase, { cells: {} }, sql);
      expect(getStatus(await ida.open('/cells'))).toBe('1–25 of more than 10,000');
      expect(getStatus(await ida.open('/cells?q=0'))).toBe('1–25 of more than 1,000');
      expect(getStatus(await ida.open('/cells?page=402&sort=shade'))).toBe('10,026–10,050 of 10,050');
      for (const sort of ['shade', '-~']) {
        const rows = readCsv(await ida.open(`/cells?export=csv&sort=${sort}`));
        expect([rows.length, new Set(rows.map(({ y }) => y)).size]).toEqual([10_050, 10_050]);
      }
    });

    test('exports the stored values of the matching rows, in order', async () => {
      const sql = `${ORDERS_SQL}; UPDATE orders SET notes = '=1+1,"x"' WHERE id = 1`;
      const { ida } = await createShop(createDatabase, { orders: { columns: ['number'] }, suppliers: {} }, sql);
      expect(readCsv(await (await ida.open('/orders?q=PO&sort=-number')).follow('Export as CSV'))).toEqual([
        { id: '2', number: 'PO-2', supplier_id: '2', status: 'approved', notes: '', budget: '12000' },
        { id: '1', number: 'PO-1', supplier_id: '1', status: 'draft', notes: `'=1+1,"x"`, budget: '' },
      ]);
    });

    test('makes as many queries for many rows as for few', async () => {
      const sql = `${SHOP_SQL}; ${createSeries(80)} INSERT INTO suppliers (name) SELECT 'Other ' || n FROM series;
        INSERT INTO orders (number, supplier_id) SELECT name, id FROM suppliers`;
      const counts = [];
      for (const pageSize of [2, 80]) {
        const scope = vi.fn((query) => query);
        const { ida } = await createShop(createDatabase, { orders: { pageSize, scope }, suppliers: { scope } }, sql);
        scope.mockClear();
        const page = await ida.open('/orders?sort=-id');
        expect(getColumn(page, 'Supplier').filter((title) => title.startsWith('Other'))).toHaveLength(pageSize);
        counts.push(scope.mock.calls.length);
      }
      // The choices of the filter, the page, its labels, and the count.
      expect(counts).toEqual([4, 4]);
    });

    test.runIf(dialect === 'sqlite')('lists and exports keys that are null or of another type', async () => {
      const sql = `CREATE TABLE parts (code PRIMARY KEY, name text); INSERT INTO parts VALUES (NULL, 'a'), (NULL, 'b'), ('7', 'c'), (x'00', 'd');
        ${createSeries(2100)} INSERT INTO parts SELECT iif(n < 1500, 9007199254740000 + n, 't' || n), n FROM series`;
      const { ida } = await createShop(createDatabase, { parts: {} }, sql);
      expect(getColumn(await ida.open('/parts'), 'Name').slice(0, 2)).toEqual(['a', 'b']);
      const names = readCsv(await ida.open('/parts?export=csv')).map(({ name }) => name);
      expect([names.length, new Set(names).size]).toEqual([2104, 2104]);
    });
  });

  describe('an action', () => {
    async function createOrders(options = {}, run = undefined) {
      const calls = [];
      async function raiseBudget(rows, transaction) {
        const ids = rows.map(({ id }) => id);
        calls.push(ids);
        await transaction.updateTable('orders').set({ budget: calls.length }).where('id', 'in', ids).execute();
        return run?.(rows, transaction);
      }
      const actions = { raise: { roles: ['buyer'], run: raiseBudget } };
      return { calls, ...(await createShop(createDatabase, { orders: { actions, ...options } }, ORDERS_SQL)) };
    }
    const selectTwo = async (client) =>
      (await client.open('/orders')).fill({ 'Select PO-1': true, 'Select PO-2': true });

    test('runs once, and records what it changed', async () => {
      const { ida, calls, readHistory, createUser } = await createOrders();
      const page = await (await selectTwo(ida)).doublePress('Raise');
      expect([calls, getFlashes(page)]).toEqual([[[1, 2]], ['“Raise” was applied to 2 records.']]);
      expect(await readHistory()).toEqual([
        ['action:raise', 'orders', '1', { budget: [null, '1'] }],
        ['action:raise', 'orders', '2', { budget: ['12000', '1'] }],
      ]);
      expect((await (await createUser('Bo')).open('/orders')).html).not.toContain('Raise');
    });

    test('does not run again from the page that Back shows', async () => {
      const { ida, calls } = await createOrders();
      const selected = await (await selectTwo(ida)).press('Update selection');
      const finished = await selected.press('Raise');
      const earlier = await selected.reload();
      expect(getTexts(earlier, '.selection .count')).toEqual(['0 selected']);
      const repeated = await earlier.fill({ 'Select PO-1': true }).press('Raise');
      expect(getFlashes(repeated)[0]).toMatch(/^Nothing was changed, because “Raise” has been applied to “PO-1”/);
      expect(calls).toEqual([[1, 2]]);
      await finished.fill({ 'Select PO-2': true }).press('Raise');
      expect(calls).toEqual([[1, 2], [2]]);
    });

    test('runs on no row if one has left the scope', async () => {
      const { ida, calls, query } = await createOrders({ scope: (orders) => orders.where('number', 'like', 'PO%') });
      const page = await selectTwo(ida);
      await query("UPDATE orders SET number = 'X' WHERE id = 2");
      expect(getFlashes(await page.press('Raise'))[0]).toMatch(/no longer exists/);
      expect(calls).toEqual([]);
    });

    test.each([
      [() => Promise.reject(new UserError('bad-request', 'Over budget.')), 'Over budget.'],
      [
        (_, transaction) => transaction.updateTable('orders').set({ number: 'X' }).execute(),
        'Another record already has this value.',
      ],
    ])('rolls back and keeps the selection after an error (%#)', async (run, message) => {
      const { ida, query, readHistory } = await createOrders({}, run);
      const page = await (await selectTwo(ida)).press('Raise');
      expect([getFlashes(page), getTexts(page, '.count')]).toEqual([[message], ['2 selected']]);
      expect([await query('SELECT budget FROM orders WHERE id = 1'), await readHistory()]).toEqual([
        [{ budget: null }],
        [],
      ]);
    });

    test('runs from the detail page, which it leaves if the record is deleted', async () => {
      const remove = async ([{ id }], transaction) => {
        await transaction.deleteFrom('orders').where('id', '=', id).execute();
        return 'Archived.';
      };
      const { ida, readHistory } = await createOrders({}, remove);
      const page = await (await ida.open('/orders/2')).press('Raise');
      expect([page.url.pathname, getFlashes(page)]).toEqual(['/orders', ['Archived.']]);
      expect((await readHistory()).map(([action]) => action)).toEqual(['action:raise', 'delete']);
    });
  });

  test('the home page has the row counts in scope and the recent changes of the user', async () => {
    const resources = {
      orders: { scope: (orders) => orders.where('id', '<', 3), group: 'Buying' },
      tags: {},
      products: { permissions: { read: false } },
    };
    const { ida, createUser } = await createShop(createDatabase, resources, ORDERS_SQL, { path: '/admin' });
    await (await ida.open('/admin/orders/2/edit')).fill({ Budget: 1 }).press('Save');
    const page = await (await ida.open('/admin/tags')).follow('Overview');
    expect(getTexts(page, 'main h2, .tiles li, .items a')).toEqual([
      'Tags 3',
      'Buying',
      'Orders 2',
      'Your recent changes',
      'PO-2',
    ]);
    expect((await (await createUser('Bo')).open('/admin')).find('.items')).toEqual([]);
  });
});
