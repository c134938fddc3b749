import * as fc from 'fast-check';
import { sql } from 'kysely';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { encodeValue, isUnavailableError, isValidValue, parseValue } from '../../../src/database/catalog/index.js';
import { openDatabase } from '../../../src/database/database.js';
import { getPostgresProgram, startPostgres } from '../../session/support/postgres.mjs';
import { findProgram } from '../../support/programs.js';
import { createArrays, expectRoundTrip, openCatalog, readSchema, VALUES } from './support.js';

describe.skipIf(!findProgram(getPostgresProgram('postgres'), 'postgresql'))('the catalog of PostgreSQL', () => {
  let server = null;
  beforeAll(async () => {
    server = await startPostgres({ fsync: 'off' });
    await server.query(readSchema('postgres'));
  });
  afterAll(() => server.dispose());

  /** The pool has unusual settings, and type parsers that damage every type but text. */
  function openSchema() {
    const pool = new pg.Pool({
      connectionString: server.url,
      options: '-c DateStyle=SQL,DMY -c TimeZone=Asia/Kathmandu -c bytea_output=escape',
      types: { getTypeParser: (id) => (id === pg.types.builtins.TEXT ? String : () => 'damaged') },
    });
    onTestFinished(() => pool.end());
    return openCatalog(pool);
  }

  async function openColumn(type, literal = 'NULL') {
    await server.query(`CREATE TABLE t (c ${type}); INSERT INTO t VALUES (${literal})`);
    onTestFinished(() => server.query('DROP TABLE t'));
    return openSchema();
  }

  test('lists the tables and views of all schemas, without partitions', async () => {
    const { tables } = await openSchema();
    expect(Object.keys(tables).join()).toBe('film,film_list,payment,refund,sales,Sales Data.Order Details,users');
    expect(Object.keys(tables).filter((name) => tables[name].isView)).toEqual(['film_list', 'sales']);
    expect(tables['Sales Data.Order Details']).toMatchObject({
      identifier: ['Sales Data', 'Order Details'],
      foreignKeys: [{ columns: ['Film Title'], targetTable: 'film', targetColumns: ['title'], onDelete: 'restrict' }],
    });
    expect(tables.payment.primaryKey).toEqual(['paid_on', 'id']);
    expect(tables.refund.foreignKeys).toMatchObject([{ targetColumns: ['id', 'paid_on'], onDelete: 'cascade' }]);
    expect(tables.users.indexes.map(({ columns, isUnique }) => [columns, isUnique])).toEqual([
      [['id'], true],
      [['team'], false],
      [['last_ip'], true],
    ]);
  });

  test('omits what the role may not read', async () => {
    await server.query(`CREATE ROLE clerk LOGIN PASSWORD 'secret';
      GRANT SELECT ON payment, "Sales Data"."Order Details" TO clerk; GRANT SELECT (title) ON film TO clerk`);
    const { tables } = await openCatalog(server.url.replace('postgres@', 'clerk:secret@'));
    expect(Object.keys(tables)).toEqual(['film', 'payment']);
    expect(tables).toMatchObject({
      film: { columns: [{ name: 'title' }], primaryKey: [] },
      payment: { foreignKeys: [] },
    });
  });

  test.each([
    ['film', 'film_id', { isIdentity: true, isGenerated: false, hasDefault: true }],
    ['payment', 'id', { isIdentity: true, isGenerated: true, type: { maximum: 2147483647n } }],
    ['users', 'id', { isIdentity: true, isGenerated: false }],
    ['film', 'title', { type: { kind: 'text' } }],
    ['film', 'release_year', { type: { kind: 'integer' }, isNullable: true }],
    ['film', 'rating', { type: { kind: 'enum', choices: ['G', 'PG-13', 'R'] }, defaultValue: 'G' }],
    ['film', 'rate', { type: { precision: 4, scale: 2 }, defaultValue: '4.99', comment: 'For three days' }],
    ['film', 'doubled', { isGenerated: true }],
    ['film', 'language', { type: { kind: 'text', maxLength: 20 } }],
    ['film', 'shelf', { type: { kind: 'text', maxLength: 5 }, isNullable: false, defaultValue: 'none' }],
    ['film', 'size', { type: { kind: 'enum', choices: ['S', 'L'] } }],
    ['film', 'features', { type: { kind: 'array', item: { kind: 'text' } }, defaultValue: [] }],
    ['film', 'words', { type: { kind: 'unknown', sqlName: 'tsvector' } }],
    ['film', 'sequel_id', { hasDefault: false }],
    ['users', 'status', { type: { kind: 'enum', choices: ['new', "it's done"] }, defaultValue: 'new' }],
    ['users', 'balance', { defaultValue: -1 }],
  ])('describes %s.%s', async (table, name, expected) => {
    expect((await openSchema()).getColumn(table, name)).toMatchObject(expected);
  });

  test.each([
    ['bigint', VALUES.integer],
    ['float8', VALUES.float],
    ['real', fc.integer({ min: -99_999, max: 99_999 }).map((value) => value / 100)],
    ['numeric(40, 2)', VALUES.longDecimal],
    ['money', VALUES.decimal],
    ['boolean', VALUES.boolean],
    ['text', VALUES.text],
    ['char(80)', VALUES.text.map((text) => text.replace(/ +$/, ''))],
    ['citext', VALUES.text],
    ['rating', fc.constantFrom('G', 'PG-13')],
    ['size', fc.constantFrom('S', 'L')],
    ['uuid', VALUES.uuid],
    ['json', VALUES.json],
    ['jsonb', fc.constantFrom('{"a": 12345678901234567890.10}', 'null', '"é"')],
    ['date', VALUES.date],
    ['time', VALUES.time],
    ['timestamp', VALUES.dateTime],
    ['timestamptz', VALUES.instant],
    ['text[]', createArrays(fc.oneof(VALUES.text, fc.constantFrom('NULL', '{"\\,}')))],
    ['bigint[]', createArrays(VALUES.integer)],
    ['boolean[]', createArrays(VALUES.boolean)],
    ['rating[]', createArrays(fc.constantFrom('G', 'PG-13'))],
    ['date[]', createArrays(VALUES.date)],
    ['timestamptz[]', createArrays(VALUES.instant)],
  ])('%s survives a round trip', async (type, arbitrary) => {
    await expectRoundTrip(await openColumn(type), 't', 'c', arbitrary);
  });

  test('a binary key survives a round trip, and other binary values are summarised', async () => {
    await expectRoundTrip(await openColumn('bytea PRIMARY KEY', "''"), 't', 'c', VALUES.hex);
    const { updateValue, readValues } = await openSchema();
    const summaries = [];
    for (const bytes of [Uint8Array.of(0, 1), Uint8Array.of(9, 0, 2).subarray(1)]) {
      await updateValue('film', 'poster', bytes);
      summaries.push(...(await readValues('film', 'poster')));
    }
    expect(summaries.map(({ byteLength }) => byteLength)).toEqual([2, 2]);
    expect(summaries[0].fingerprint).not.toBe(summaries[1].fingerprint);
  });

  test.each([
    ['timestamptz', 'infinity'],
    ['timestamptz', '0044-03-15T12:00:00Z BC'],
    ['date', '10000-01-01'],
    ['time', '24:00:00'],
    ['float8', 'NaN'],
    ['numeric', '-Infinity'],
    ['integer[]', '{{1,2},{3,4}}'],
    ['integer[]', '[0:1]={1,2}'],
  ])('in %s, %s is irregular text that is written back unchanged', async (type, text) => {
    const { readValues, getColumn } = await openColumn(type, `'${text}'`);
    expect(await readValues('t', 'c', text)).toEqual([text]);
    expect(isValidValue(getColumn('t', 'c').type, text)).toBe(false);
  });

  const TEXTS = String.raw`|x|1|-0|01|32768|1e39|1e-50|1e-400|1.234|99999999999999999999|true|G|NaN|infinity|2026-02-30|0000-01-01|2026-04-03|24:00:01|10:30|2026-04-03T10:30Z|2026-04-03T10:30:00|abc|["1"]|["x"]|[1]|"\u0000"|"\ud800"|[1e999999]|10.0.0.1/32|::1/129|${'\0'}`;
  test.each(
    'smallint,real,float8,numeric(4),money,boolean,varchar(2),rating,uuid,date,time,timestamp,timestamptz,json,jsonb,integer[],jsonb[],json[],inet,interval,point'.split(
      ',',
    ),
  )('text that parses as %s causes no database error', async (type) => {
    const { readValues, getColumn } = await openColumn(type);
    const values = [...TEXTS.split('|'), await server.query('SELECT gen_random_uuid() AS id').then(([row]) => row.id)]
      .map((text) => parseValue(getColumn('t', 'c').type, text))
      .filter((value) => value !== undefined);
    expect(values).not.toEqual([]);
    for (const value of values) expect(await readValues('t', 'c', value)).toEqual([]);
  });

  test.each([
    ['char(3)', 'abc'],
    ['citext', 'abc'],
    ['year', 2000],
    ['timestamptz', '2026-04-03T10:30:00Z'],
  ])('a comparison with %s uses the index', async (type, value) => {
    const { kysely, getColumn } = await openColumn(`${type} UNIQUE`);
    const { rows } = await sql`EXPLAIN SELECT * FROM t WHERE c = ${encodeValue(getColumn('t', 'c'), value)}`.execute(
      kysely,
    );
    expect(JSON.stringify(rows)).toContain('Index Cond');
  });

  test.each([
    ['film', "(title) VALUES ('ALPHA')", 'unique', ['title']],
    ['users', "(email, team) VALUES ('IDA@example.com', 'a')", 'unique', ['team', 'email']],
    ['payment', "(paid_on, film_id, receipt) VALUES ('2026-04-03', 1, 'r1')", 'unique', ['receipt', 'paid_on']],
    ['payment', "(paid_on) VALUES ('2026-04-03')", 'notNull', ['film_id']],
    ['payment', "(paid_on, film_id) VALUES ('2026-04-03', 99)", 'foreignKey', ['film_id']],
    ['payment', "(paid_on, film_id) VALUES ('2030-01-01', 1)", 'check', []],
    ['film', '(shelf) VALUES (NULL)', 'notNull', ['shelf']],
    ['film', "(shelf) VALUES ('bad')", 'check', ['shelf']],
    ['film', '(release_year) VALUES (1)', 'check', ['release_year']],
    ['film', '(rate) VALUES (100)', 'value', []],
    ['users', "(status) VALUES ('x')", 'check', ['status']],
    ['users', `(deleted_at, "createdAt") VALUES ('epoch', 'epoch')`, 'check', ['deleted_at', 'createdAt']],
    ['users', "(stay) VALUES ('[2,3)')", 'exclusion', ['stay']],
    ['users', '(balance) VALUES (13)', 'value', ['balance']],
  ])('INSERT INTO %s %s violates %s', async (table, values, kind, columns) => {
    const violation = await (await openSchema()).findViolation(table, `INSERT INTO ${table} ${values}`);
    expect(violation).toMatchObject({ kind, columns });
    expect(JSON.stringify(violation)).not.toContain('example.com');
  });

  test("another table's constraint names no column, and an invalid query is no violation", async () => {
    const { findViolation } = await openSchema();
    expect(await findViolation('film', 'DELETE FROM film')).toMatchObject({ kind: 'foreignKey', columns: [] });
    expect(await findViolation('film', 'UPDATE film SET missing = 1')).toBeUndefined();
  });

  test("a read-only connection rejects writes, and has the URL's own options", async () => {
    const database = openDatabase(`${server.url}?options=-c%20TimeZone%3DAsia/Tokyo`, 'readOnly');
    onTestFinished(() => database.close());
    expect((await sql`SHOW TimeZone`.execute(database.kysely)).rows).toEqual([{ TimeZone: 'Asia/Tokyo' }]);
    await expect(sql`DELETE FROM users`.execute(database.kysely)).rejects.toThrow('read-only transaction');
  });

  test('a timeout, a terminated connection and a stopped server are unavailable, and an invalid query is not', async () => {
    const { kysely } = await openCatalog(server.url);
    const classifyError = (statement) => sql.raw(statement).execute(kysely).catch(isUnavailableError);
    expect(await classifyError('SELECT missing')).toBe(false);
    expect(await classifyError('SET LOCAL statement_timeout = 10; SELECT pg_sleep(30)')).toBe(true);
    expect(await classifyError('SELECT pg_terminate_backend(pg_backend_pid())')).toBe(true);
    await server.kill('SIGQUIT');
    onTestFinished(() => server.start());
    for (let attempt = 0; attempt < 2; attempt++) expect(await classifyError('SELECT 1')).toBe(true);
  });
});
