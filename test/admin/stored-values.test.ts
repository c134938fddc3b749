// Values and schemas that a form can misrepresent: each is shown as it is, and changes only when it is edited.
import { expect, test } from 'vitest';
import { createShop as createImportShop, importFile } from './import/support.js';
import { createShop, getErrors } from './shop.js';
import { createSqliteDatabase, describePostgres, getTexts } from './support.js';

test('SQLite: an untyped column of numbers and text is edited, and a view shows its values', async () => {
  const sql = `CREATE TABLE items (id $id, value, photo $blob); INSERT INTO items VALUES (1, 'a', x'00'), (2, 7, NULL);
    CREATE VIEW summary AS SELECT value, photo FROM items`;
  const { ida, query } = await createShop(createSqliteDatabase, { items: {}, summary: {} }, sql);
  expect(getTexts(await ida.open('/summary'), 'tbody td, tbody th')).toEqual(['a', '1 kB', '7', '']);
  await (await ida.open('/items/1/edit')).fill({ Value: '007' }).press('Save');
  await (await ida.open('/items/2/edit')).fill({ Value: '8' }).press('Save');
  expect(await query('SELECT value FROM items')).toEqual([{ value: '007' }, { value: 8 }]);
});

test('SQLite: keys that differ only in their storage class are different records', async () => {
  const sql = `CREATE TABLE items (code PRIMARY KEY, name text);
    INSERT INTO items VALUES (1, 'a'), ('1', 'b'), ('''1''', 'c'), (x'01', 'd'), ('x''01''', 'e'), ('it''s', 'f'), ('NaN', 'g')`;
  const { ida, query } = await createShop(createSqliteDatabase, { items: {} }, sql);
  const list = await ida.open('/items');
  for (const name of 'abcdefg')
    await (await (await list.follow(name)).follow('Edit')).fill({ Name: name.repeat(2) }).press('Save');
  expect(await query('SELECT group_concat(name ORDER BY rowid) AS names FROM items')).toEqual([
    { names: 'aa,bb,cc,dd,ee,ff,gg' },
  ]);
});

describePostgres((createDatabase) => {
  test.each([
    ['mood[]', '{glad,sad,sad}', '["sad","glad","sad"]', '{sad,glad,sad}'],
    ['mood[]', '{glad,sad}', '["glad"]', '{glad}'],
    ['text[]', '{" a ",b}', '[" a ","c"]', '{" a ",c}'],
    ['text[]', '{"a\nb"}', '["a\\nb","c"]', '{"a\nb",c}'],
    ['integer[]', '{1,NULL}', '[2, null]', '{2,NULL}'],
  ])('the %s %j is preserved by another edit, and is edited as JSON', async (type, stored, input, expected) => {
    const sql = `CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE TABLE items (id $id, name text, list ${type});
      INSERT INTO items (list) VALUES ('${stored}')`;
    const { ida, query } = await createShop(createDatabase, { items: {} }, sql);
    await (await ida.open('/items/1/edit')).fill({ Name: 'a' }).press('Save');
    expect(await query('SELECT name, list::text FROM items')).toEqual([{ name: 'a', list: stored }]);
    await (await ida.open('/items/1/edit')).fill({ List: input }).press('Save');
    expect(await query('SELECT list::text FROM items')).toEqual([{ list: expected }]);
  });

  test('intervals, ranges and network addresses are edited as text, unless their meaning would be guessed', async () => {
    const sql = 'CREATE TABLE items (id $id, term interval NOT NULL, during tstzrange, days daterange, network cidr)';
    const { ida, query } = await createShop(createDatabase, { items: {} }, sql);
    let page = await ida.open('/items/new');
    expect(page.text).toContain('For example: 1 day 02:30:00');
    page = await page.fill({ Term: '2', During: '[2026-01-02 10:00,)', Days: '[01/02/2026,)' }).press('Save');
    expect(getErrors(page).map((text) => text.split(':')[0])).toEqual(['Term', 'During', 'Days']);
    page = page.fill({ Term: '2 weeks', During: '[2026-01-02 10:00+01,)', Days: '[2026-01-02,2026-01-03]' });
    page = await page.fill({ Network: '192.0.2.1/24' }).press('Save');
    expect(getErrors(page)).toEqual([expect.stringMatching(/^Network: .*invalid cidr value/)]);
    await page.fill({ Network: '192.0.2.0/24' }).press('Save');
    expect(
      await query("SELECT term::text, lower(during) = '2026-01-02 09:00Z' AS ok, days::text, network::text FROM items"),
    ).toEqual([{ term: '14 days', ok: true, days: '[2026-01-02,2026-01-04)', network: '192.0.2.0/24' }]);
  });

  test('an import reads arrays in both notations, and leaves a tsvector to its trigger', async () => {
    const sql = `CREATE TABLE items (id $id, name text, sizes bigint[], tags text[], flags boolean[], words tsvector NOT NULL);
      CREATE TRIGGER words BEFORE INSERT ON items FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.simple', name)`;
    const database = await createDatabase(sql);
    const shop = await createImportShop(database, { items: {} });
    await importFile(
      shop,
      `name,sizes,tags,flags,words\nA,"{1, NULL}","{a b,""c,\\""d"",""NULL""}","{t,f}",x\nB,[9007199254740993],{},[true],\n`,
    );
    expect(await database.query('SELECT sizes::text, tags, flags, words::text FROM items ORDER BY id')).toEqual([
      { sizes: '{1,NULL}', tags: ['a b', 'c,"d', 'NULL'], flags: [true, false], words: "'a':1" },
      { sizes: '{9007199254740993}', tags: [], flags: [true], words: "'b':1" },
    ]);
  });

  test('a table whose key an inheriting table can repeat is read-only', async () => {
    const sql = `CREATE TABLE items (id $id, name text); CREATE TABLE old_items (PRIMARY KEY (id)) INHERITS (items);
      INSERT INTO items VALUES (1, 'a'); INSERT INTO old_items VALUES (1, 'b')`;
    const { ida, query } = await createShop(createDatabase, { items: {}, old_items: {} }, sql);
    expect((await ida.open('/items')).find('tbody tr')).toHaveLength(2);
    for (const url of ['/items/1/edit', '/items/1/delete']) expect((await ida.open(url)).status).toBe(404);
    await (await ida.open('/old_items/1/edit')).fill({ Name: 'c' }).press('Save');
    expect(await query('SELECT name FROM items ORDER BY name')).toEqual([{ name: 'a' }, { name: 'c' }]);
  });
});
