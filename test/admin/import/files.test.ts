// How the files that people save are read.
import { Table, toCsv } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { xlsx, zip } from '../../tables/support.js';
import { describeDatabases, getTexts } from '../support.js';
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
} from './support.js';

const CLEAN = `sku,name,price,stock,is_active,launch_date,supplier_id
007,Bolt,1234.50,1200,true,2026-04-03,1
008,Käse,0.99,3,false,2026-12-31,2
`;
const PRODUCTS = ['1|007|Bolt|123450|1200|1|2026-04-03|1', '2|008|Käse|99|3|0|2026-12-31|2'];
const HEADINGS = ['SKU', 'Name', 'Price', 'Stock', 'Is active', 'Launch date', 'Supplier'];

describeDatabases((createDatabase, dialect) => {
  async function createFixture(sql = SHOP_SQL, ...options) {
    const database = await createDatabase(sql);
    return { database, ...(await createShop(database, ...options)) };
  }

  test.each(
    Object.entries({
      'a clean file': CLEAN,
      'a byte order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
      'UTF-16 with tabs': Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
      'German notation under a title': `Preisliste 2026;;\n\n${HEADINGS.join(';').toUpperCase()}
007;Bolt;1.234,50 €;1.200;Ja;03.04.2026;ACME\n;;;;;;\n\n008;Käse;0,99;3;nein;31.12.2026;MÜLLER AG`,
      'American notation': `${HEADINGS}\n="007",Bolt,"$1,234.50","1,200",Yes,4/3/2026,Acme\n008,Käse,.99,3.0,N,12/31/2026,2`,
      'month names and serial numbers': CLEAN.replace('2026-04-03', '3 April 2026').replace('2026-12-31', '46387'),
      'a Markdown code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'a repeated header': CLEAN.replace('008', `${CLEAN.split('\n')[0]}\n008`),
      'a workbook': xlsx([
        ['Price list'],
        [],
        HEADINGS,
        [[7, '000'], 'Bolt', [1234.5, '#,##0'], 1200, { xml: '<c t="b"><v>1</v></c>' }, [46115, 'mmm yy'], 1],
        ['008', 'Käse', { xml: '<c><v>0.98999999999999999</v></c>' }, 3, 'no', 46387, 'müller ag'],
      ]),
    }),
  )('reads %s', async (_, content) => {
    const shop = await createFixture();
    expect(await importFile(shop, content)).toEqual([2, 0, 0]);
    expect(await readProducts(shop.database)).toEqual(PRODUCTS);
    expect(getCounts(await shop.upload(content))).toEqual([0, 0, 2]);
  });

  test('stores no code fence in a table of one column', async () => {
    const { database, ...shop } = await createFixture('CREATE TABLE products (id $id, name text)', { products: {} });
    expect(await importFile(shop, '~~~\nname\nBolt\n~~~')).toEqual([1, 0, 0]);
    expect(await database.query('SELECT name FROM products')).toEqual([{ name: 'Bolt' }]);
  });

  test('reads the sheet whose headings match, until the user chooses another', async () => {
    const toSheet = (rows) =>
      `<w><sheetData>${rows.map((row) => `<row>${row.map((text) => `<c t="str"><v>${text}</v></c>`).join('')}</row>`).join('')}</sheetData></w>`;
    const workbook = zip({
      'xl/workbook.xml': '<workbook><sheet name="Notes"/><sheet name="Stock"/></workbook>',
      'xl/worksheets/sheet1.xml': toSheet([
        ['Name', 'Remark'],
        ['Ada', 'Checked'],
      ]),
      'xl/worksheets/sheet2.xml': toSheet([['Stock list'], ['SKU', 'Name'], ['a', 'Bolt'], ['b', 'Nut']]),
    });
    const page = await (await createFixture()).upload(workbook, 'products', 'stock.xlsx');
    expect(getCounts(page)).toEqual([2, 0, 0]);
    expect(getAlerts(await updatePreview(page, { Sheet: 'Notes' }))).toEqual([
      'Sku is needed, and no column is imported as it.',
    ]);
  });

  test('asks for an encoding that it cannot know, also for a byte far into the file', async () => {
    const shop = await createFixture();
    const filler = Array.from({ length: 40 }, (_, index) => `f${index},${'x'.repeat(4000)}\n`).join('');
    for (const rows of ['', filler]) {
      const page = await shop.upload(
        Buffer.from(`sku,name\n${rows}k${rows.length},Käse €\n`.replace('€', '\x80'), 'latin1'),
      );
      expect(getAlerts(page)[0]).toMatch(/Choose its encoding/);
      await pressImport(await updatePreview(page, { Encoding: 'windows-1252' }));
    }
    expect(await shop.database.query("SELECT sku FROM products WHERE name = 'Käse €'")).toHaveLength(2);
  });

  test('asks about an ambiguous date, year and number, and applies the answers', async () => {
    const shop = await createFixture();
    let page = await shop.upload('sku;name;stock;launch_date\na;Bolt;1.000;01/02/26\n');
    expect(getTexts(page, '.alert.warning')).toEqual([
      '“1.000” in line 2 has more than one meaning.',
      '“01/02/26” in line 2 has more than one meaning.',
    ]);
    expect(page.find('button[name^=import]')).toEqual([]);
    page = await updatePreview(page, { 'Numbers in stock': ',', 'Dates in launch_date': 'mdy' });
    await pressImport(await updatePreview(page, { 'Two-digit years in launch_date': '1900–1999' }));
    expect(await readProducts(shop.database)).toEqual(['1|a|Bolt|null|1000|null|1926-01-02|null']);
  });

  test('reports each problem by the line of the file and its heading', async () => {
    const shop = await createFixture();
    const page = await shop.upload(`Price list\n\n${HEADINGS}
a,"Two\nlines",1.005,1,yes,2026-02-30,Twin\n
b,,12%,1.5,maybe,March 2026,Nobody
too long an SKU,x,1,1.23457E+12,no,2026-01-01 10:00,99
c,Fine,1,1,no,,\nc,Again,1,1,no,,\nd,Bolt, long,1,1,no,,1`);
    expect(getIssues(page)).toEqual([
      '4 | Price | 1.005 | Use at most 2 decimal places.',
      '4 | Launch date | 2026-02-30 | Enter a date, such as 2026-12-31.',
      '4 | Supplier | Twin | Several records have this name. Enter the ID instead.',
      '7 | Name |  | This is required.',
      '7 | Price | 12% | Enter a number, such as 1234.5.',
      '7 | Stock | 1.5 | Enter a whole number.',
      '7 | Is active | maybe | Enter yes or no.',
      '7 | Launch date | March 2026 | Enter a date, such as 2026-12-31.',
      '7 | Supplier | Nobody | This record does not exist, or no longer does.',
      '8 | SKU | too long an SKU | Use at most 8 characters.',
      '8 | Stock | 1.23457E+12 | Enter a whole number.',
      '8 | Launch date | 2026-01-01 10:00 | Only the day can be kept. Set the time to 00:00.',
      '8 | Supplier | 99 | This record does not exist, or no longer does.',
      '10 | SKU | c | Line 9 has the same value.',
      expect.stringMatching(/^11 \| {2}\| {2}\| This line has more values/),
    ]);
    const formulas = xlsx([
      ['sku', 'name'],
      [],
      ['a', { xml: '<c t="e"><v>#REF!</v></c>' }],
      ['b', { xml: '<c><f>A1</f></c>' }],
    ]);
    expect(getIssues(await shop.upload(formulas)).map((issue) => issue.slice(0, 30))).toEqual([
      '3 | name | #REF! | This formul',
      '4 | name |  | This formula has',
    ]);
  });

  test('lets the user map headings that it does not know, and a file without any', async () => {
    const shop = await createFixture();
    let page = await shop.upload('Code,Artikel,Lager\na,Bolt,x\n');
    expect(getAlerts(page)).toEqual(['Choose the columns to import.']);
    page = await updatePreview(page, { Code: 'Sku', Artikel: 'Name' });
    expect(getAlerts(page)).toEqual(['These columns will not be imported: Lager.']);
    await pressImport(page);
    page = await updatePreview(await shop.upload('a,Screw\nb,Nut\n'), { 'settings.headerLine': 0 });
    expect(getCounts(await updatePreview(page, { 'Column 1': 'Sku', 'Column 2': 'Name' }))).toEqual([1, 1, 0]);
  });

  test('asks whether a cell is a key or a title when it is both, unless other cells show that', async () => {
    const shop = await createFixture(`${SHOP_SQL} INSERT INTO suppliers (name) VALUES ('2');`);
    const page = await shop.upload('sku,name,supplier\na,Bolt,2\n');
    await pressImport(await updatePreview(page, { 'Records in supplier': 'By their name' }));
    expect(await shop.database.query('SELECT supplier_id FROM products')).toEqual([{ supplier_id: 5 }]);
    await importFile(shop, 'sku,name,supplier\nb,Nut,2\nc,Screw,1\n');
    expect(await shop.database.query("SELECT supplier_id FROM products WHERE sku = 'b'")).toEqual([{ supplier_id: 2 }]);
  });

  test.runIf(dialect === 'postgres')('reads times in the time zone of the application, and other types', async () => {
    const sql = `CREATE TYPE mood AS ENUM ('Happy', 'Sad');
      CREATE TABLE events (id uuid PRIMARY KEY, starts timestamptz, opens time, mood mood, tags text[], data jsonb)`;
    const shop = await createFixture(sql, { events: {} }, {}, { timeZone: 'Europe/Berlin' });
    const id = 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11';
    const toFile = (starts, mood) =>
      `id,starts,opens,mood,tags,data\n${id},${starts},2:30 PM,${mood},"[""a""]","{""b"": 1}"`;
    expect(getIssues(await shop.upload(toFile('2026-10-25 02:30', 'happy')))[0]).toMatch(/comes twice/);
    await importFile(shop, toFile('2026-07-01 12:00', 'happy'));
    expect(await importFile(shop, toFile('2026-07-01T12:00:00.000001-01:00', 'SAD'))).toEqual([0, 1, 0]);
    const [{ changes }] = await shop.database.query("SELECT changes FROM albatross_history WHERE action = 'update'");
    expect(JSON.parse(changes)).toEqual({
      starts: ['2026-07-01T10:00:00Z', '2026-07-01T13:00:00.000001Z'],
      mood: ['Happy', 'Sad'],
    });
  });

  test.each([
    ['', 'There are no rows to import.'],
    ['sku,name\n', 'There are no rows to import.'],
    ['sku,name\na,b\nc,"open\nd,e\n', 'data.csv:3: a quote opens here'],
    ['%PDF-1.7', 'a PDF cannot be read'],
    ['<html><table><tr><td>a', 'this is HTML'],
    [xlsx([['sku'], ['a']]).subarray(0, 200), 'the workbook is damaged'],
    [`${'a,'.repeat(300)}b\n1,2\n`, 'The limits are 50 MB, 500,000 rows and 300 columns'],
  ])('rejects the file %# with its reason', async (content, reason) => {
    expect(getAlerts(await (await createFixture()).upload(content))).toEqual([expect.stringContaining(reason)]);
  });

  test('reads an export back unchanged, and into an empty table', async () => {
    const shop =
      await createFixture(`${SHOP_SQL} INSERT INTO products (sku, name, price, is_active, launch_date, supplier_id)
      VALUES ('007', '=SUM(A1)', 1234.5, true, '2026-01-02', 3), ('-1', ' two\nlines ', NULL, NULL, NULL, NULL), ('@', 'NULL', 0, false, NULL, 4)`);
    const products = await readProducts(shop.database);
    const { bytes } = await shop.client.open('/products?export=csv');
    expect(getCounts(await shop.upload(bytes))).toEqual([0, 0, 3]);
    await shop.database.query('DELETE FROM products');
    await importFile(shop, bytes);
    expect(await readProducts(shop.database)).toEqual(products);
  });

  test('stores any rows that toCsv writes, and then finds them unchanged', async () => {
    const shop = await createFixture();
    const name = fc.string({ unit: fc.constantFrom(...'aé日 ,;"\n\t=+-@#1|'), minLength: 1, maxLength: 8 });
    const product = fc.record({
      name,
      cents: fc.option(fc.integer({ min: 0, max: 9_999_999 })),
      stock: fc.integer(),
      isActive: fc.option(fc.boolean()),
      date: fc.option(
        fc.integer({ min: -40_000, max: 40_000 }).map((day) => new Date(day * 864e5).toJSON().slice(0, 10)),
      ),
      supplierId: fc.option(fc.integer({ min: 1, max: 4 })),
    });
    const files = fc.tuple(
      fc.array(product, { minLength: 1, maxLength: 12 }),
      fc.constantFrom(',', ';', '\t'),
      fc.boolean(),
    );
    const property = fc.asyncProperty(files, async ([products, delimiter, bom]) => {
      const rows = products.map(({ name, cents, stock, isActive, date, supplierId }, index) => {
        const price = cents === null ? '' : (cents / 100).toFixed(2).replace('.', delimiter === ';' ? ',' : '.');
        return [index + 1, `s${index}`, name, price, stock, isActive, date, supplierId];
      });
      const content = toCsv(Table.fromRows(rows, { header: ['ID', ...HEADINGS] }), { delimiter, bom });
      const preview = await shop.upload(content);
      if (getCounts(preview)[2] !== rows.length) await pressImport(preview);
      const expected = products.map(({ name, cents, stock, isActive, date, supplierId }, index) =>
        [index + 1, `s${index}`, name, cents, stock, isActive === null ? null : +isActive, date, supplierId]
          .map(String)
          .join('|'),
      );
      expect((await readProducts(shop.database)).slice(0, rows.length)).toEqual(expected);
      expect(getCounts(await shop.upload(content))).toEqual([0, 0, rows.length]);
    });
    await fc.assert(property, { seed: 31, numRuns: 25 });
  });
});
