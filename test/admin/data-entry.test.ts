// What a user meets while typing: the focus, and the messages for values that are missing or rejected.
import { expect, test } from 'vitest';
import { createShop, getErrors } from './shop.js';
import { createBackOffice, createSqliteDatabase, describeDatabases, describePostgres, getTexts } from './support.js';

const getFocusedIds = (page) => page.html.match(/<[^<]* autofocus[^>]*>/g).map((tag) => / id="([^"]+)"/.exec(tag)[1]);

test('the first field has the focus, until a line item is added or removed', async () => {
  const { ida } = await createShop(createSqliteDatabase, { orders: { children: ['order_lines'] } });
  const page = await ida.open('/orders/1/edit');
  expect(getFocusedIds(page)).toEqual(['form-number']);
  const added = await page.press('Add a row');
  expect(getFocusedIds(added)).toEqual(['form-order_lines_3_product_id']);
  expect(getFocusedIds(await added.press('Remove row 3'))).toEqual(['form-order_lines-add']);
});

test('a required field of any type is marked, and says so when it is empty', async () => {
  const sql = `CREATE TABLE owners (code uuid PRIMARY KEY, name text);
    CREATE TABLE items (id $id, owner uuid NOT NULL REFERENCES owners, price decimal(6, 2) NOT NULL, day date NOT NULL,
      clock time NOT NULL, stamp datetime NOT NULL, doc json NOT NULL, serial uuid NOT NULL)`;
  const { ida } = await createShop(createSqliteDatabase, { owners: {}, items: {} }, sql);
  const page = await ida.open('/items/new');
  const labels = ['Owner', 'Price', 'Day', 'Clock', 'Stamp', 'Doc', 'Serial'];
  expect(getTexts(page, '.required')).toEqual(labels);
  expect(getErrors(await page.press('Save'))).toEqual(labels.map((label) => `${label}: This is required.`));
});

describeDatabases((createDatabase) => {
  const ORDERS_SQL = `CREATE TABLE orders (id $id, name text);
    CREATE TABLE lines (order_id integer REFERENCES orders, line_no integer, quantity integer,
      twice integer GENERATED ALWAYS AS (quantity * 2) STORED, PRIMARY KEY (order_id, line_no));
    INSERT INTO orders (name) VALUES ('a'), ('b');
    INSERT INTO lines (order_id, line_no, quantity) VALUES (1, 1, 10), (2, 50, 99)`;

  test('a line item without a number takes the next one of its record, also after a concurrent save', async () => {
    const { ida, createUser, query } = await createShop(
      createDatabase,
      { orders: { children: ['lines'] } },
      ORDERS_SQL,
    );
    const addRow = async (client) => (await client.open('/orders/1/edit')).press('Add a row');
    const [first, second] = [await (await addRow(ida)).press('Add a row'), await addRow(await createUser('Bo'))];
    await first.fill({ 'Quantity, row 2': 20, 'Line no, row 3': 2, 'Quantity, row 3': 30 }).press('Save');
    await second.fill({ 'Quantity, row 2': 40 }).press('Save');
    const rows = await query('SELECT line_no, quantity FROM lines WHERE order_id = 1 ORDER BY line_no');
    expect(rows.map((row) => `${row.line_no}: ${row.quantity}`)).toEqual(['1: 10', '2: 30', '3: 20', '4: 40']);
  });

  test('a generated column has a total on the detail page, and no outdated one in the form', async () => {
    const children = [{ table: 'lines', totals: ['quantity', 'twice'] }];
    const { ida } = await createShop(createDatabase, { orders: { children } }, ORDERS_SQL);
    expect(getTexts(await ida.open('/orders/1'), 'tfoot tr')).toEqual(['Total 10 20']);
    expect(getTexts(await ida.open('/orders/1/edit'), 'tfoot tr')).toEqual(['Total 10']);
  });
});

describePostgres((createDatabase) => {
  const REJECTED = 'The database does not accept this:';

  test('a rejection gives its reason, at the field that was edited', async () => {
    const sql = `CREATE DOMAIN percent AS numeric CHECK (VALUE <= 100);
      CREATE TABLE items (id integer, low percent, high percent, price numeric(4) CHECK (price >= 0),
        twice numeric(4) GENERATED ALWAYS AS (price * 2) STORED, part integer,
        PRIMARY KEY (id, part), CONSTRAINT is_ordered CHECK (low < high)) PARTITION BY LIST (part);
      CREATE TABLE items_1 PARTITION OF items FOR VALUES IN (1);
      INSERT INTO items (id, low, high, part) VALUES (1, 1, 2, 1);
      CREATE FUNCTION check_item() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ASSERT NEW.price <> 13, ''Not 13''; RETURN NEW; END';
      CREATE TRIGGER check_item AFTER UPDATE OF price ON items FOR EACH ROW EXECUTE FUNCTION check_item()`;
    const { ida } = await createShop(createDatabase, { items: {} }, sql);
    for (const [input, expected] of [
      [{ Price: -1 }, `Price: ${REJECTED} price >= 0`],
      [{ High: 101 }, `High: ${REJECTED} VALUE <= 100`],
      [{ High: 0 }, `High: ${REJECTED} is_ordered`],
      [{ Price: 9999 }, `${REJECTED} numeric field overflow`],
      [{ Price: 13 }, `${REJECTED} Not 13`],
      [{ Part: 2 }, `${REJECTED} no partition of relation "items" found for row`],
    ])
      expect(getErrors(await (await ida.open('/items/1,1/edit')).fill(input).press('Save'))).toEqual([expected]);
  });

  test("follows the privileges and row security policies of the connection's role", async () => {
    const { source } =
      await createDatabase(`CREATE ROLE clerk LOGIN PASSWORD 'clerk'; GRANT ALL ON SCHEMA public TO clerk;
      CREATE TABLE rates (id integer PRIMARY KEY); INSERT INTO rates VALUES (1); GRANT SELECT ON rates TO clerk;
      CREATE TABLE items (id integer PRIMARY KEY, name text, cost integer); INSERT INTO items VALUES (1, 'a'), (2, 'closed');
      GRANT SELECT, UPDATE (name) ON items TO clerk; ALTER TABLE items ENABLE ROW LEVEL SECURITY;
      CREATE POLICY reads ON items FOR SELECT USING (true);
      CREATE POLICY updates ON items FOR UPDATE USING (name <> 'closed')`);
    const url = Object.assign(new URL(source), { username: 'clerk', password: 'clerk' });
    const { admin, createUser } = await createBackOffice({ source: url.href });
    admin.addAllResources();
    const ida = await createUser('Ida');
    for (const path of ['/rates/new', '/rates/1/edit', '/rates/1/delete', '/rates/import', '/items/new'])
      expect((await ida.open(path)).status, path).toBe(403);
    const page = await ida.open('/items/1/edit');
    expect(getTexts(page, 'form.card label')).toEqual(['Name']);
    const denial = ['You do not have permission to make this change.'];
    expect(getErrors(await page.fill({ Name: 'closed' }).press('Save'))).toEqual(denial);
    expect(getErrors(await (await ida.open('/items/2/edit')).fill({ Name: 'b' }).press('Save'))).toEqual(denial);
  });
});

describePostgres((createDatabase) => {
  test('an exclusion constraint is reported at its field, and the input stays', async () => {
    const sql = `CREATE TABLE stays (id $id, nights int4range, EXCLUDE USING gist (nights WITH &&));
      INSERT INTO stays (nights) VALUES ('[1,5)')`;
    const { ida } = await createShop(createDatabase, { stays: {} }, sql);
    const page = await (await ida.open('/stays/new')).fill({ Nights: '[4,6)' }).press('Save');
    expect([getErrors(page), page.values('Nights')]).toEqual([
      ['Nights: This overlaps with another record: Nights.'],
      ['[4,6)'],
    ]);
  });
});
