// The catalog has no entry point of its own, so these tests import its source.
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { sql } from 'kysely';
import { expect, onTestFinished } from 'vitest';
import {
  decodeValue,
  encodeValue,
  formatValue,
  getViolation,
  isValidValue,
  matchValue,
  parseValue,
  readCatalog,
  selectValue,
} from '../../../src/database/catalog/index.js';
import { openDatabase } from '../../../src/database/database.js';

export const readSchema = (name) => readFileSync(new URL(`schemas/${name}.sql`, import.meta.url), 'utf8');

export async function openCatalog(source) {
  const database = openDatabase(source);
  onTestFinished(() => database.close());
  const { kysely } = database;
  const tables = Object.fromEntries((await readCatalog(database)).map((table) => [table.name, table]));
  const getColumn = (table, name) => tables[table].columns.find((column) => column.name === name);
  const getId = (table) => sql.id(...tables[table].identifier);
  return {
    kysely,
    tables,
    getColumn,
    getKinds: (table) => Object.fromEntries(tables[table].columns.map(({ name, type }) => [name, type.kind])),
    /** With `value`, reads only the rows that match it. */
    async readValues(table, name, value) {
      const [column, reference] = [getColumn(table, name), sql.id(name)];
      const filter = value === undefined ? sql`` : sql`WHERE ${matchValue(column, reference, value)}`;
      const query = sql`SELECT ${selectValue(column, reference)} AS value FROM ${getId(table)} ${filter}`;
      return (await query.execute(kysely)).rows.map((row) => decodeValue(column, row.value));
    },
    updateValue: (table, name, value) =>
      sql`UPDATE ${getId(table)} SET ${sql.id(name)} = ${encodeValue(getColumn(table, name), value)}`.execute(kysely),
    findViolation: (table, statement) =>
      sql
        .raw(statement)
        .execute(kysely)
        .then(
          () => 'accepted',
          (error) => getViolation(error, tables[table]),
        ),
  };
}

const text = fc.string({ unit: 'binary' }).map((value) => value.replaceAll('\0', ''));
const createDates = (min, max) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
const formatInstant = (date) => date.toISOString().replace(/\.?0*Z$/, 'Z');
const instant = createDates('0001-01-01T00:00Z', '9999-12-31T00:00Z').map(formatInstant);
const createDecimal = (max) =>
  fc
    .bigInt(-max, max)
    .map((cents) => String(cents).replace(/\d+/, (digits) => digits.padStart(3, '0').replace(/..$/, '.$&')));

export const VALUES = {
  text,
  instant,
  integer: fc
    .bigInt(-(2n ** 63n), 2n ** 63n - 1n)
    .map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value)),
  float: fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => !Object.is(value, -0)),
  decimal: createDecimal(10n ** 15n - 1n),
  longDecimal: createDecimal(10n ** 40n - 1n),
  boolean: fc.boolean(),
  uuid: fc.uuid(),
  date: instant.map((value) => value.slice(0, 10)),
  time: instant.map((value) => value.slice(11, -1)),
  dateTime: instant.map((value) => value.slice(0, -1)),
  recentInstant: createDates('1900-01-01T00:00Z', '2200-01-01T00:00Z').map(formatInstant),
  json: fc.json(),
  hex: fc.uint8Array().map((bytes) => bytes.toHex()),
};

export const createArrays = (item) => fc.array(fc.option(item));

/** Each value is valid, is read as it was written, finds its row, and survives a URL. `table` must have one row. */
export async function expectRoundTrip(catalog, table, name, arbitrary) {
  const { type } = catalog.getColumn(table, name);
  const property = fc.asyncProperty(arbitrary, async (value) => {
    expect(isValidValue(type, value)).toBe(true);
    await catalog.updateValue(table, name, value);
    expect(await catalog.readValues(table, name, value)).toEqual([value]);
    expect(parseValue(type, formatValue(value))).toEqual(value);
  });
  await fc.assert(property, { seed: 31, numRuns: Number(process.env.RUN_COUNT ?? 40) });
}
