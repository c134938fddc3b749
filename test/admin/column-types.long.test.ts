import { expect, test } from 'vitest';
import { createShop } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

/** By SQL type: a literal. */
const KEY_VALUES = {
  bigint: '9007199254740993',
  'numeric(6, 2)': '1.50',
  'double precision': '0.1',
  text: "'a,b/~ ?é%'",
  uuid: "'0190b3c4-0000-7000-8000-00000000000a'",
  date: "'2026-03-01'",
  timestamp: "'2026-03-01 10:00:00.123456'",
  timestamptz: "'2026-03-01T10:00:00Z'",
  time: "'10:00:01'",
  boolean: 'true',
};
const DIALECT_KEY_VALUES = {
  sqlite: { blob: "x'00ff'" },
  postgres: {
    bytea: "'\\x00ff'",
    inet: "'10.0.0.1'",
    interval: "'1 day'",
    money: '1.5',
    mood: "'calm'",
    'char(5)': "'ab'",
  },
};
const OTHER_VALUES = {
  sqlite: { json: `'{"a":1}'`, geometry: "x'01'" },
  postgres: {
    json: `'{"a":1}'`,
    jsonb: "'[1]'",
    point: "'(1,2)'",
    'date[]': "'{2026-03-01,NULL}'",
    'mood[]': "'{calm}'",
    feeling: "'calm'",
  },
};
const POSTGRES_TYPES = "CREATE TYPE mood AS ENUM ('calm', 'busy'); CREATE DOMAIN feeling AS mood;";

async function openPage(client, url) {
  const page = await client.open(url);
  expect(page.status, url).toBe(200);
  return page;
}

describeDatabases((createDatabase, dialect) => {
  const prefix = dialect === 'postgres' ? POSTGRES_TYPES : '';
  const keyValues = Object.entries({ ...KEY_VALUES, ...DIALECT_KEY_VALUES[dialect] });

  test.each(keyValues)('a key of type %s is linked, filtered by, exported and deleted', async (type, literal) => {
    const sql = `${prefix} CREATE TABLE owners (code ${type} PRIMARY KEY, name text);
      CREATE TABLE items (code ${type} REFERENCES owners ON DELETE CASCADE, line integer, PRIMARY KEY (code, line));
      INSERT INTO owners VALUES (${literal}, 'Ann'); INSERT INTO items VALUES (${literal}, 7)`;
    const { ida, query } = await createShop(createDatabase, { owners: {}, items: {} }, sql);
    const owner = await (await openPage(ida, '/items?sort=-code&code.search=ann')).follow('Ann');
    const items = await owner.follow('Open as a list');
    expect([getTexts(items, 'tbody tr'), getTexts(items, 'option[selected]')]).toEqual([['Ann 7 Edit'], ['Ann']]);
    expect((await items.follow('Export as CSV')).html).toMatch(/,7\n$/);
    expect(getTexts(await openPage(ida, '/items?code=nonsense'), '.footer [role=status]')).toEqual(['No rows']);
    const confirmation = await (await ida.open('/owners')).fill({ 'Select Ann': true }).press('Delete');
    expect(getTexts(confirmation, '.items strong')).toEqual(['Owners: 1', 'Items: 1']);
    await confirmation.press('Delete');
    expect(await query('SELECT line FROM items')).toEqual([]);
  });

  test.each(['id $id', 'id integer'])(
    'every type can be a column, a filter and a search, with "%s"',
    async (idColumn) => {
      const values = [...keyValues, ...Object.entries(OTHER_VALUES[dialect])];
      const names = values.map((_, index) => `c${index}`);
      const sql = `${prefix} CREATE TABLE items (${idColumn}, ${values.map(([type], index) => `${names[index]} ${type}`)});
      INSERT INTO items VALUES (1, ${values.map(([, literal]) => literal)}); INSERT INTO items (id) VALUES (2)`;
      const { ida } = await createShop(
        createDatabase,
        { items: { columns: names, filters: names, search: names } },
        sql,
      );
      expect((await openPage(ida, '/items?q=calm+1')).find('.notice')).toEqual([]);
      for (const name of names) {
        expect((await openPage(ida, `/items?sort=-${name}`)).find('tbody tr')).toHaveLength(2);
        for (const query of [
          `${name}=1`,
          `${name}=calm`,
          `${name}=~null`,
          `${name}.search=1`,
          `${name}.from=2026-01-01`,
        ])
          await openPage(ida, `/items?${query}`);
      }
      expect((await openPage(ida, '/items?export=csv')).html.trim().split('\n')).toHaveLength(3);
      expect((await ida.open('/items/1')).status).toBe(idColumn === 'id $id' ? 200 : 404);
    },
  );
});
