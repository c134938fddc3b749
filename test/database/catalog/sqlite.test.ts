import { DatabaseSync } from 'node:sqlite';
import * as fc from 'fast-check';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { encodeValue, isUnavailableError, isValidValue, parseValue } from '../../../src/database/catalog/index.js';
import { expectRoundTrip, openCatalog, readSchema, VALUES } from './support.js';

async function openSchema(statements = readSchema('sqlite'), options = {}) {
  const sqlite = new DatabaseSync(':memory:', options);
  sqlite.exec(statements);
  return { ...(await openCatalog(sqlite)), sqlite };
}

const openColumn = (type, ...literals) =>
  openSchema(`CREATE TABLE t (c ${type}); ${literals.map((literal) => `INSERT INTO t VALUES (${literal});`).join('')}`);

describe('schema', () => {
  test('lists tables and views, without internal, shadow or broken ones', async () => {
    const { tables } = await openSchema(undefined, { readBigInts: true, returnArrays: true });
    expect(Object.keys(tables).join()).toBe(
      '_PostToUser,film,Order Details,Order Totals,Orders,orphan,Post,Products,search,shop_item,strict_table,untyped,users',
    );
    expect([tables['Order Totals'].isView, tables.search.columns.length]).toEqual([true, 1]);
  });

  test('resolves keys without regard to case, and omits foreign keys that identify no row', async () => {
    const { tables } = await openSchema();
    expect(tables['Order Details'].primaryKey).toEqual(['Bar Code', 'OrderID']);
    expect(tables['Order Details'].foreignKeys).toEqual([
      { columns: ['OrderID'], targetTable: 'Orders', targetColumns: ['OrderID'], onDelete: 'cascade' },
      { columns: ['Bar Code'], targetTable: 'Products', targetColumns: ['Bar Code'], onDelete: 'restrict' },
    ]);
    expect(tables.orphan.foreignKeys).toEqual([]);
    expect(tables.users.indexes.map(({ columns, isUnique }) => [columns, isUnique])).toEqual([
      [['id'], true],
      [['handle'], false],
      [['team'], false],
    ]);
  });

  test('only a rowid alias is an identity', async () => {
    const { tables } = await openSchema();
    const isIdentity = (name) => tables[name].columns[0].isIdentity;
    expect(['Orders', 'users', 'film', 'strict_table', 'Products'].filter(isIdentity)).toEqual(['Orders', 'users']);
  });

  test.each([
    ['Orders', 'Ship Name', { type: { kind: 'text', maxLength: 40 }, isNullable: true, hasDefault: false }],
    ['Orders', 'Shipped', { type: { kind: 'dateTime' } }],
    ['Order Details', 'Unit Price', { type: { kind: 'decimal', precision: 10, scale: 2 }, defaultValue: '0.00' }],
    ['Order Details', 'Quantity', { isNullable: false, defaultValue: 1 }],
    ['Order Details', 'Total', { isGenerated: true }],
    ['film', 'description', { type: { kind: 'text' }, hasDefault: false }],
    ['film', 'rating', { type: { kind: 'enum', choices: ['G', 'PG', "it's"] }, defaultValue: 'G' }],
    ['shop_item', 'is_active', { defaultValue: true }],
    ['shop_item', 'extra', { type: { kind: 'json' } }],
    ['users', 'admin', { defaultValue: false, booleanTexts: ['f', 't'] }],
    ['Post', 'createdAt', { type: { kind: 'instant' }, hasDefault: true, temporalFormat: { unit: 'milliseconds' } }],
  ])('describes %s.%s', async (table, name, expected) => {
    expect((await openSchema()).getColumn(table, name)).toMatchObject(expected);
  });

  test('an empty foreign key without a type has that of its target', async () => {
    const { getKinds } = await openSchema('CREATE TABLE t (id INTEGER PRIMARY KEY, parent REFERENCES t)');
    expect(getKinds('t').parent).toBe('integer');
  });

  test('a generated column that cannot be computed does not stop the catalog', async () => {
    const { getKinds } = await openSchema(`CREATE TABLE t (body TEXT); INSERT INTO t VALUES ('{');
      ALTER TABLE t ADD created DATE AS (body ->> 'created')`);
    expect(getKinds('t')).toEqual({ body: 'text', created: 'date' });
  });

  test('a column without a type has the kind of its values', async () => {
    const { getKinds, readValues } = await openSchema();
    expect(Object.values(getKinds('untyped')).join()).toBe('integer,text,float,unknown,text,unknown,text');
    expect(await readValues('untyped', 'mixed')).toEqual(['1', "x'ff'"]);
    for (const value of ['1', "x'ff'"]) expect(await readValues('untyped', 'mixed', value)).toEqual([value]);
    expect(await readValues('Order Totals', 'big')).toEqual(['9007199254740993']);
  });
});

describe('values', () => {
  test.each([
    ['BIGINT', 'NULL', VALUES.integer],
    ['', '1', VALUES.integer],
    ['DOUBLE', 'NULL', VALUES.float],
    ['NUMERIC(15,2)', 'NULL', VALUES.decimal],
    ['BOOLEAN', 'NULL', VALUES.boolean],
    ['BOOLEAN', "'False'", VALUES.boolean],
    ['TEXT', 'NULL', VALUES.text],
    ["TEXT CHECK (c IN ('', '01'))", 'NULL', fc.constantFrom('', '01')],
    ['UUID', 'NULL', VALUES.uuid],
    ['JSON', 'NULL', VALUES.json],
    ['BLOB PRIMARY KEY', "x'00'", VALUES.hex],
    ['DATE', 'NULL', VALUES.date],
    ['DATE', '1775174400000', VALUES.date],
    ['TIME', 'NULL', VALUES.time],
    ['DATETIME', 'NULL', VALUES.dateTime],
    ['DATETIME', "'2026-04-03T10:30:00.000Z'", VALUES.instant],
    ['DATETIME', '1775212200', VALUES.recentInstant],
    ['DATETIME', '1775212200123', VALUES.instant],
    ['DATETIME', '2461133.9375', VALUES.recentInstant],
  ])('%s with %s survives a round trip', async (type, literal, arbitrary) => {
    await expectRoundTrip(await openColumn(type, literal), 't', 'c', arbitrary);
  });

  test.each([
    ['DATETIME', "'2009-01-01 00:00:00'", '2009-01-01T00:00:00'],
    ['DATETIME', "'2009-01-01T10:30'", '2009-01-01T10:30:00'],
    ['DATETIME', "'2009-01-01'", '2009-01-01T00:00:00'],
    ['DATETIME', "'2009-01-01 10:30:00.120000'", '2009-01-01T10:30:00.12'],
    ['DATETIME', "'2009-01-01T10:30:00.000Z'", '2009-01-01T10:30:00Z'],
    ['DATETIME', "'2009-01-01 10:30:00.000 +00:00'", '2009-01-01T10:30:00Z'],
    ['TIMESTAMP', '1230805800', '2009-01-01T10:30:00Z'],
    ['TIMESTAMP', '1230805800.123456', '2009-01-01T10:30:00.123456Z'],
    ['DATETIME', '1230805800123', '2009-01-01T10:30:00.123Z'],
    ['DATE', "'2009-01-01 00:00:00.000'", '2009-01-01'],
    ['DATE', '20090101', 20090101],
    ['DATE', "'1/2/2009'", '1/2/2009'],
    ['TIME', "'10:30'", '10:30:00'],
  ])('%s stored as %s is read as %s, and written in the same format', async (type, literal, value) => {
    const { readValues, updateValue, sqlite } = await openColumn(type, literal);
    expect(await readValues('t', 'c')).toEqual([value]);
    await updateValue('t', 'c', value);
    expect(sqlite.prepare(`SELECT c = ${literal} AS isEqual FROM t`).get().isEqual).toBe(1);
  });

  test.each([
    ['CURRENT_TIMESTAMP', '2009-01-01 10:30:00'],
    ['(unixepoch())', 1230805800],
    ["(strftime('%s', 'now') * 1000)", 1230805800000],
    ["(strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))", '2009-01-01T10:30:00.000Z'],
    ['NULL', '2009-01-01T10:30'],
  ])('an empty column with the default %s stores %s', async (expression, expected) => {
    const { updateValue, sqlite } = await openSchema(`CREATE TABLE t (c DATETIME DEFAULT ${expression});
      INSERT INTO t VALUES (NULL); CREATE TABLE other (c DATETIME); INSERT INTO other VALUES ('2020-02-02T02:02')`);
    await updateValue('t', 'c', '2009-01-01T10:30:00');
    expect(sqlite.prepare('SELECT c FROM t').get().c).toBe(expected);
  });

  test('an offset is converted to UTC', async () => {
    const { readValues } = await openColumn('DATETIME', "'2009-01-01 01:00:00+05:30'");
    expect(await readValues('t', 'c')).toEqual(['2008-12-31T19:30:00Z']);
  });

  test.each([
    ['INTEGER', '1', "'n/a'", 'n/a'],
    ['INTEGER', '1', '1.5', '1.5'],
    ['REAL', '1', '9e999', 'Infinity'],
    ['NUMERIC(10,2)', '1', '0.1 + 0.2', '0.30000000000000004'],
    ['BOOLEAN', '1', '2', '2'],
    ['DATE', "'2026-01-01'", "'2026-02-30'", '2026-02-30'],
    ['DATETIME', "'2026-01-01 10:00:00'", "'0000-00-00 00:00:00'", '0000-00-00 00:00:00'],
    ['JSON', "'{}'", "'{a'", '{a'],
    ['TEXT', "'a'", "'a' || char(0) || 'b'", 'a\0b'],
  ])('in %s beside %s, %s is irregular text that is written back unchanged', async (type, regular, literal, text) => {
    const { readValues, getColumn } = await openColumn(type, regular, literal);
    expect(await readValues('t', 'c', text)).toEqual([text]);
    expect(isValidValue(getColumn('t', 'c').type, text)).toBe(false);
  });

  test.each([
    ['DATETIME', "'2026-01-01 10:00:00'", "'2026-01-01T11:00'"],
    ['INT', '1', "'n/a'"],
    ['UUID', "'0190b2f4-0000-7000-8000-000000000000'", "'legacy'"],
    ['', '1', "'a'"],
  ])('a %s key with values in several formats finds each row', async (type, ...literals) => {
    const { readValues, getColumn } = await openColumn(`${type} PRIMARY KEY`, ...literals);
    const keys = await readValues('t', 'c');
    expect(keys).toHaveLength(2);
    for (const key of keys)
      expect(await readValues('t', 'c', parseValue(getColumn('t', 'c').type, key))).toEqual([key]);
  });

  test.each([
    ['NUMERIC(30,2)', '12345678901234567.89'],
    ['STRING', '007'],
  ])('%s rejects %s, which SQLite would change', async (type, value) => {
    const { getColumn, updateValue, readValues } = await openColumn(type, 'NULL');
    expect(isValidValue(getColumn('t', 'c').type, value)).toBe(false);
    await updateValue('t', 'c', value);
    expect(await readValues('t', 'c')).not.toEqual([value]);
  });

  test('a blob is read as its length and a fingerprint', async () => {
    const { readValues, updateValue } = await openColumn('BLOB', "x'0001'", "x''");
    const [before, empty] = await readValues('t', 'c');
    await updateValue('t', 'c', Uint8Array.of(0, 2));
    const [after] = await readValues('t', 'c');
    expect([before.byteLength, empty.byteLength, after.byteLength]).toEqual([2, 0, 2]);
    expect(after.fingerprint).not.toBe(before.fingerprint);
    await updateValue('t', 'c', new Uint8Array());
    expect(await readValues('t', 'c')).toEqual([empty, empty]);
  });

  test('a comparison uses the index', async () => {
    const { kysely, getColumn } = await openColumn('DATETIME UNIQUE');
    const value = encodeValue(getColumn('t', 'c'), '2026-04-03T10:30:00');
    const { rows } = await sql`EXPLAIN QUERY PLAN SELECT * FROM t WHERE c = ${value}`.execute(kysely);
    expect(rows[0].detail).toMatch(/^SEARCH t USING .*INDEX/);
  });
});

describe('errors', () => {
  test.each([
    ['Products', "VALUES ('b', '400', '', 0)", 'unique', ['Bar Code']],
    ['Order Details', "VALUES (1, '400', 1, 1), (1, '400', 1, 1)", 'unique', ['Bar Code', 'OrderID']],
    ['users', "(email, team) VALUES ('IDA@example.com', 'a')", 'unique', ['team', 'email']],
    ['users', "(email, handle) VALUES ('bo@example.com', 'ida')", 'unique', ['handle']],
    ['users', '(email) VALUES (NULL)', 'notNull', ['email']],
    ['Order Details', "VALUES (1, '400', 1, 0)", 'check', ['Quantity']],
    ['Order Details', "VALUES (1, '400', 999, 2)", 'check', ['Unit Price', 'Quantity']],
    ['film', '(film_id, length) VALUES (1, 0)', 'check', ['length']],
    ['film', "(film_id, rating) VALUES (1, 'X')", 'check', ['rating']],
    ['shop_item', '(stock) VALUES (-1)', 'check', ['stock']],
    ['shop_item', "(extra) VALUES ('{')", 'check', ['extra']],
    ['film', '(film_id, sequel_id) VALUES (1, 2)', 'foreignKey', ['sequel_id']],
    ['Order Details', "VALUES (2, '400', 1, 1)", 'foreignKey', []],
    ['orphan', '(a) VALUES (1)', 'value', []],
    ['strict_table', "VALUES (1, 'a', 1)", 'value', ['amount']],
  ])('INSERT INTO %s %s violates %s', async (table, values, kind, columns) => {
    const { findViolation } = await openSchema();
    expect(await findViolation(table, `INSERT INTO "${table}" ${values}`)).toMatchObject({ kind, columns });
  });

  test("a trigger's message is the detail, and an invalid query is neither a violation nor an outage", async () => {
    const { findViolation, kysely } = await openSchema();
    const expected = { kind: 'value', columns: [], detail: 'Pick another number' };
    expect(await findViolation('film', 'INSERT INTO film (film_id) VALUES (13)')).toEqual(expected);
    expect(await findViolation('film', 'INSERT INTO film (missing) VALUES (1)')).toBeUndefined();
    await expect(sql`SELECT missing`.execute(kysely)).rejects.not.toSatisfy(isUnavailableError);
  });

  test('a full or closed database is unavailable', async () => {
    const { kysely, sqlite } = await openColumn('BLOB');
    const insert = sql`INSERT INTO t VALUES (zeroblob(100000))`;
    sqlite.exec('PRAGMA max_page_count = 3');
    await expect(insert.execute(kysely)).rejects.toSatisfy(isUnavailableError);
    sqlite.close();
    await expect(insert.execute(kysely)).rejects.toSatisfy(isUnavailableError);
  });
});

test('a cached statement follows a change of the schema, and a reopened connection', async () => {
  const { kysely, sqlite } = await openColumn('INTEGER', '1');
  const readRows = () => kysely.selectFrom('t').selectAll().execute();
  expect(await readRows()).toEqual([{ c: 1 }]);
  sqlite.exec('ALTER TABLE t ADD d DEFAULT 2');
  expect(await readRows()).toEqual([{ c: 1, d: 2 }]);
  sqlite.close();
  sqlite.open();
  sqlite.exec('CREATE TABLE t (e)');
  expect(await readRows()).toEqual([]);
});
