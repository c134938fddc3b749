// What an import writes, and for whom.
import { DatabaseSync } from 'node:sqlite';
import { UserError } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { signIn } from '../../auth/support.js';
import { createTempDirectory } from '../../support/files.js';
import { createSqliteDatabase, describeDatabases } from '../support.js';
import {
  createShop,
  getAlerts,
  getCounts,
  getIssues,
  importFile,
  pressImport,
  readProducts,
  SHOP_SQL,
  updatePreview,
  waitForOutcome,
} from './support.js';

const STOCKED_SQL = `${SHOP_SQL}
INSERT INTO products (sku, name, price, stock, supplier_id) VALUES ('a', 'Bolt', 1.5, 10, 1), ('b', 'Nut', 2, 20, 2);`;
const STOCK = ['1|a|Bolt|150|10|null|null|1', '2|b|Nut|200|20|null|null|2'];
const NOT_ALLOWED = 'You do not have permission to make this change.';

/** Returns an `afterSave` that blocks its transaction, from `hasStarted` until `resume()`. */
function createBarrier() {
  const [started, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
  function afterSave() {
    started.resolve();
    return resumed.promise;
  }
  return { afterSave, hasStarted: started.promise, resume: resumed.resolve };
}

describeDatabases((createDatabase, dialect) => {
  async function createFixture(products = {}, suppliers = {}, sql = STOCKED_SQL) {
    const database = await createDatabase(sql);
    return { database, ...(await createShop(database, { suppliers, products })) };
  }

  test('updates only the changed columns, and records the history', async () => {
    const trigger = {
      sqlite: "CREATE TRIGGER fixed BEFORE UPDATE OF name ON products BEGIN SELECT RAISE(ABORT, 'fixed'); END",
      postgres: `CREATE FUNCTION fail() RETURNS trigger AS 'BEGIN RAISE ''fixed''; END' LANGUAGE plpgsql;
        CREATE TRIGGER fixed BEFORE UPDATE OF name ON products FOR EACH ROW EXECUTE FUNCTION fail()`,
    }[dialect];
    const shop = await createFixture({}, {}, STOCKED_SQL + trigger);
    expect(await importFile(shop, 'sku,name,price\na,Bolt,1.50\nb,Nut,\nc,Screw,3\n')).toEqual([1, 1, 1]);
    expect(await readProducts(shop.database)).toEqual([
      STOCK[0],
      '2|b|Nut|null|20|null|null|2',
      '3|c|Screw|300|0|null|null|null',
    ]);
    const history = await shop.database.query('SELECT * FROM albatross_history ORDER BY record_key');
    expect(
      history.map((entry) => [entry.action, entry.record_key, entry.user_name, JSON.parse(entry.changes).price]),
    ).toEqual([
      ['update', '2', 'Ada', ['2.00', null]],
      ['create', '3', 'Ada', [null, '3.00']],
    ]);
  });

  test('reports a trigger that rolls back or is deferred, and a CHECK of two columns, by line and column', async () => {
    const trigger = {
      sqlite: `CREATE TRIGGER cap BEFORE INSERT ON products WHEN new.stock > 99 BEGIN SELECT RAISE(ROLLBACK, 'Too many'); END`,
      postgres: `CREATE FUNCTION cap() RETURNS trigger AS $$BEGIN IF NEW.stock > 99 THEN RAISE 'Too many'; END IF; RETURN NEW; END$$
        LANGUAGE plpgsql; CREATE CONSTRAINT TRIGGER cap AFTER INSERT ON products INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION cap()`,
    }[dialect];
    const sql = STOCKED_SQL.replace('REFERENCES suppliers (id)', '$&, CHECK (sku <> name)');
    const shop = await createFixture({}, {}, sql + trigger);
    const getImportIssues = async (rows) => getIssues(await pressImport(await shop.upload(`sku,name,stock\n${rows}`)));
    expect(await getImportIssues('c,C,1\nd,D,100\n')).toEqual([expect.stringMatching(/^3 . stock . 100 . .*Too many/)]);
    expect(await getImportIssues('c,c,1\n')).toEqual(
      ['sku', 'name'].map((name) => expect.stringMatching(`^2 . ${name} . c`)),
    );
    expect(await readProducts(shop.database)).toEqual(STOCK);
  });

  test('writes nothing if the database rejects a row of a later batch', async () => {
    const shop = await createFixture();
    const rows = Array.from({ length: 260 }, (_, index) => `n${index},Part,${index === 230 || index === 240 ? -1 : 1}`);
    const page = await pressImport(await shop.upload(`sku,name,price\na,Renamed,1\n${rows.join('\n')}`));
    expect(getIssues(page)).toEqual(
      [233, 243].map((line) => expect.stringMatching(`^${line} . price . -1 . The database`)),
    );
    expect(await readProducts(shop.database)).toEqual(STOCK);
    expect(await shop.database.query('SELECT * FROM albatross_history')).toEqual([]);
  });

  test('imports an upload once, after a double click or Back', async () => {
    const database = await createDatabase(SHOP_SQL);
    const shop = await createShop(database, { suppliers: {} });
    const preview = await shop.upload('name\nNew\n');
    await waitForOutcome(await preview.doublePress('Import'));
    expect((await pressImport(await updatePreview(preview, {}))).text).toContain('This upload has been imported.');
    expect(await database.query("SELECT id FROM suppliers WHERE name = 'New'")).toHaveLength(1);
  });

  test('imports an upload once, although another process receives the repeat', async () => {
    const database = await createDatabase(SHOP_SQL);
    const appOptions = { sessionDir: createTempDirectory({}) };
    const [first, second] = await Array.fromAsync([1, 2], () =>
      createShop(database, { suppliers: {} }, {}, appOptions),
    );
    let { app } = first;
    const client = new TestClient({ fetch: (...fetchArguments) => app.fetch(...fetchArguments) });
    await signIn(client, 'ada@example.com');
    const upload = (await client.open('/suppliers/import')).fill({ files: new File(['name\nNew\n'], 'new.csv') });
    const preview = await waitForOutcome(await upload.press('Upload'));
    await pressImport(preview);
    ({ app } = second);
    expect((await pressImport(await updatePreview(preview, {}))).text).toContain('This upload has been imported.');
    expect(await database.query("SELECT id FROM suppliers WHERE name = 'New'")).toHaveLength(1);
  });

  test('previews again if the settings or the set of records have changed', async () => {
    const shop = await createFixture();
    const preview = await shop.upload('sku,name,stock\nc,Screw,5\n');
    expect(getAlerts(await pressImport(preview.fill({ stock: 'Do not import' })))[0]).toMatch(
      /will not be imported: stock/,
    );
    const second = await shop.upload('sku,name\nc,Screw\n');
    await shop.database.query("INSERT INTO products (sku, name) VALUES ('c', 'Theirs')");
    expect(getAlerts(await pressImport(second))[0]).toMatch(/after the preview, so nothing was imported/);
    expect((await readProducts(shop.database))[2]).toContain('Theirs');
  });

  test('gives rows without a key numbers that the file does not use, also afterwards', async () => {
    const shop = await createFixture();
    expect(await importFile(shop, 'id,sku,name\n,c,Blank\n3,d,Three\n7,e,Seven\n')).toEqual([3, 0, 0]);
    await importFile(shop, 'sku,name\nf,Later\n');
    expect((await readProducts(shop.database)).map((row) => row.slice(0, 3))).toEqual([
      '1|a',
      '2|b',
      '3|d',
      '7|e',
      '8|c',
      '9|f',
    ]);
  });

  test('matches by a unique key, and checks the other keys', async () => {
    const shop = await createFixture();
    const page = await shop.upload('id,sku,name\n9,a,Bolt\n');
    expect(getIssues(page)).toEqual(['2 | sku | a | Another record already has this value.']);
    expect(getIssues(await updatePreview(page, { 'Find existing records by': 'Sku' }))[0]).toMatch(
      /^2 . id . 9 . The existing/,
    );
    expect(await importFile(shop, 'id,sku,name\n1,old,Bolt\n,a,New bolt\n')).toEqual([1, 1, 0]);
  });

  test('resolves references to rows of the same file, in any order', async () => {
    const database = await createDatabase(
      'CREATE TABLE staff (id int PRIMARY KEY, name text NOT NULL, boss int REFERENCES staff (id))',
    );
    const shop = await createShop(database, { staff: {} });
    expect(getIssues(await shop.upload('name,boss\nAda,Nobody\n'))[0]).toMatch(
      /^2 . boss . Nobody . This record does not/,
    );
    await importFile(shop, 'id,name,boss\n1,Ada,3\n2,Bob,2\n3,Cy,bob\n,Di,Ada\n');
    const rows = await database.query('SELECT id, boss FROM staff ORDER BY id');
    expect(rows.map(({ id, boss }) => `${id}>${boss}`)).toEqual(['1>3', '2>2', '3>2', '4>1']);
  });

  test('finds a title that was typed in full-width letters', async () => {
    const shop = await createFixture();
    expect(await importFile(shop, 'sku,supplier\nb,Ａｃｍｅ\n')).toEqual([0, 1, 0]);
    expect(await shop.database.query("SELECT supplier_id FROM products WHERE sku = 'b'")).toEqual([{ supplier_id: 1 }]);
  });

  test('matches a composite key whose parts are titles', async () => {
    const database = await createDatabase(`${STOCKED_SQL} CREATE TABLE offers (product_id int REFERENCES products (id),
      supplier_id int REFERENCES suppliers (id), days int, PRIMARY KEY (product_id, supplier_id)); INSERT INTO offers VALUES (1, 1, 5), (1, 2, 5)`);
    const shop = await createShop(database, { suppliers: {}, products: {}, offers: {} });
    expect(await importFile(shop, 'Product,Supplier,Days\nBolt,Acme,6\n1,2,7\nNut,1,8\n')).toEqual([1, 2, 0]);
    expect(
      (await database.query('SELECT days FROM offers ORDER BY product_id, supplier_id')).map(({ days }) => days),
    ).toEqual([6, 7, 8]);
  });

  test('applies schema, the options of fields, defaults and afterSave', async () => {
    const saved = [];
    const shop = await createFixture({
      schema: z
        .object({ name: z.string(), stock: z.int() })
        .refine(({ name, stock }) => stock < 15 || name !== 'Bolt', { path: ['stock'], error: 'Too many bolts.' }),
      fields: { price: { max: 100 }, name: { schema: (name) => (name === 'x' ? 'Not x.' : undefined) } },
      defaults: () => ({ supplier_id: 2 }),
      afterSave(row) {
        if (row.name === 'Forbidden') throw new UserError('bad-request', 'Not that one.');
        saved.push(row.sku);
      },
    });
    expect(getIssues(await shop.upload('sku,stock,price\na,16,1.5\nb,20,101\n'))).toEqual([
      '2 | stock | 16 | Too many bolts.',
      '3 | price | 101 | Enter 100 or less.',
    ]);
    expect(getIssues(await shop.upload('sku,name\nc,x\n'))).toEqual(['2 | name | x | Not x.']);
    expect(getIssues(await pressImport(await shop.upload('sku,name\nc,Forbidden\n')))).toEqual([
      '2 |  |  | Not that one.',
    ]);
    const preview = await shop.upload('sku,name,supplier\na,Bolt,1\nb,Big nut,2\nc,Screw,\n');
    expect(saved).toEqual([]);
    await pressImport(preview);
    expect(saved).toEqual(['b', 'c']);
    expect((await readProducts(shop.database))[2]).toMatch(/Screw.*\|2$/);
  });

  test('applies the permissions of operations, fields and rows', async () => {
    const fields = { price: { update: ['manager'] }, stock: { read: ['manager'] } };
    const shop = await createFixture(
      { permissions: { read: true, update: true, fields }, readOnly: (row) => row.sku === 'b' },
      { permissions: { read: true } },
    );
    expect((await shop.client.open('/suppliers/import')).status).toBe(403);
    expect(getIssues(await shop.upload('sku,name,price\na,Bolt,9\nb,Big nut,2\nc,Screw,\n'))).toEqual([
      `2 | price | 9 | ${NOT_ALLOWED}`,
      '3 |  |  | This record can no longer be changed.',
      `4 |  |  | ${NOT_ALLOWED}`,
    ]);
    const preview = await shop.upload('sku,name,price,stock\na,Big bolt,1.5,99\nb,Nut,2,99\n');
    expect(preview.html).not.toContain('value="stock"');
    await pressImport(preview);
    expect(await readProducts(shop.database)).toEqual([STOCK[0].replace('Bolt', 'Big bolt'), STOCK[1]]);
  });

  test('neither reads nor writes outside the scope', async () => {
    const shop = await createFixture(
      { scope: (query) => query.where('stock', '<', 15) },
      { scope: (query) => query.where('region', '=', 'north') },
    );
    expect(getIssues(await shop.upload('sku,name,supplier\nc,C,2\nd,D,Müller AG\ne,E,Twin\n'))).toEqual([
      '2 | supplier | 2 | This record does not exist, or no longer does.',
      '3 | supplier | Müller AG | This record does not exist, or no longer does.',
    ]);
    const preview = await shop.upload('sku,name,stock\nb,Mine,1\na,Bolt,99\nc,Screw,99\n');
    expect(getCounts(preview)).toEqual([2, 1, 0]);
    const page = await pressImport(preview);
    expect(getIssues(page).map((issue) => issue.slice(0, 28))).toEqual([
      '2 | sku | b | Another record',
      '3 |  |  | With these values,',
      '4 |  |  | With these values,',
    ]);
    expect(preview.text + page.text).not.toContain('Nut');
    expect(getIssues(await pressImport(await shop.upload('sku,name,stock\nc,Screw,99\n')))[0]).toMatch(
      /outside the records/,
    );
    expect(await readProducts(shop.database)).toEqual(STOCK);
  });

  test('does not show whether a secret was guessed', async () => {
    const database = await createDatabase(
      "CREATE TABLE logins (id $id, password text); INSERT INTO logins VALUES (1, 'old secret'), (2, 'x')",
    );
    const page = await (await createShop(database, { logins: {} })).upload('id,password\n2,\n1,old secret\n');
    expect(getCounts(page)).toEqual([0, 1, 1]);
    expect(page.find('.import-summary')[0].text).not.toContain('secret');
  });

  test('shows progress and the last committed rows during an import, which can be cancelled', async () => {
    const { afterSave, hasStarted, resume } = createBarrier();
    const shop = await createFixture({ afterSave });
    const rows = Array.from({ length: 201 }, (_, index) => `n${index},Part\n`).join('');
    const submission = (await shop.upload(`sku,name\na,Uncommitted\n${rows}`)).press('Import');
    await hasStarted;
    const progress = await (await submission).reload();
    expect(progress.find('[role=status]').at(-1).text).toBe('Importing… 0 of 202 rows');
    expect((await shop.client.open('/products/1/edit')).values('Name')).toEqual(['Bolt']);
    const cancelling = await progress.press('Cancel');
    resume();
    expect(getAlerts(await waitForOutcome(cancelling))).toEqual(['This was cancelled. Nothing was imported.']);
    expect(await readProducts(shop.database)).toEqual(STOCK);
  }, 30_000);
});

test('imports on a SQLite connection of the application, with a schema that queries it', async () => {
  const source = new DatabaseSync((await createSqliteDatabase(STOCKED_SQL)).source);
  const schema = z.object({}).refine(async () => Boolean(await shop.auth.findUserByEmail('ada@example.com')));
  const shop = await createShop({ source }, { products: { schema } });
  expect(await importFile(shop, 'sku,name\nc,Screw\n')).toEqual([1, 0, 0]);
});

test('writes no further row after a trigger has rolled back the transaction', async () => {
  const database = await createSqliteDatabase(`${STOCKED_SQL}
    CREATE TRIGGER fatal BEFORE INSERT ON products WHEN new.sku = 'd' BEGIN SELECT RAISE(ROLLBACK, 'No d'); END`);
  for (const options of [{}, { afterSave() {} }]) {
    const shop = await createShop(database, { products: options });
    expect((await pressImport(await shop.upload('sku,name\nc,C\nd,D\ne,E\n'))).text).toContain('No d');
    expect(await readProducts(database)).toEqual(STOCK);
  }
});
