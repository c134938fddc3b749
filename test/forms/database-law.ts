// For generated schemas and rows as a real driver returns them: an unedited save changes nothing, an edit changes one
// column, and a cleared field is cleared or gets a message.
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { formFor } from 'albatross-ts/forms';
import { type } from 'arktype';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { expect } from 'vitest';
import { z } from 'zod';
import { messages, pageWith } from './pages.js';

const day = fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }).map((date) => date.toISOString());
const cents = fc.integer({ min: -1e9, max: 1e9 }).map((count) => (count / 100).toFixed(2));
const text = fc.string({ unit: fc.constantFrom('a', ' ', '\n', '\r\n', '<', '😀', '0'), maxLength: 6 });
const pipeString = (action) => v.pipe(v.string(), action);

/** `schemas` are Zod's, Valibot's and ArkType's; `columns` are PostgreSQL's type and SQLite's; `edit` is the input and its SQL value. */
const KINDS = {
  text: {
    schemas: [z.string(), v.string(), 'string'],
    columns: ['text', 'text'],
    values: text,
    edit: ['new', 'new'],
    preset: 'preset',
  },
  email: {
    schemas: [z.email(), pipeString(v.email()), 'string.email'],
    columns: ['text', 'text'],
    values: fc.constant('a@example.com'),
    edit: ['b@example.com', 'b@example.com'],
    preset: 'preset@example.com',
  },
  number: {
    schemas: [z.number(), v.number(), 'number'],
    columns: ['numeric(12,2)', 'numeric'],
    values: cents,
    edit: ['0.25', '0.25'],
    preset: 77,
  },
  double: {
    schemas: [z.number(), v.number(), 'number'],
    columns: ['float8', 'real'],
    values: fc.double({ min: 1e-9, max: 1e15, noNaN: true }),
    edit: ['-0.25', -0.25],
    preset: 77,
  },
  decimal: {
    schemas: [z.string().meta({ format: 'decimal' }), pipeString(v.decimal()), 'string.numeric'],
    columns: ['numeric(12,2)', 'numeric'],
    values: cents,
    edit: ['0.25', '0.25'],
    preset: '77',
  },
  integer: {
    schemas: [z.int(), v.pipe(v.number(), v.integer()), 'number.integer'],
    columns: ['bigint', 'integer'],
    values: fc.maxSafeInteger().map(String),
    edit: ['4711', '4711'],
    preset: 77,
  },
  bigint: {
    schemas: [z.bigint(), v.bigint(), 'bigint'],
    columns: ['bigint', 'integer'],
    values: fc.maxSafeInteger().map(String),
    edit: ['4711', '4711'],
    preset: 77n,
  },
  level: {
    schemas: [z.literal([1n, 2n, 3n]), v.picklist([1n, 2n, 3n]), '1n | 2n | 3n'],
    columns: ['bigint', 'integer'],
    values: fc.constantFrom('1', '2'),
    edit: ['3', '3'],
    preset: 1n,
  },
  rank: {
    schemas: [z.literal([1, 2, 3]), v.picklist([1, 2, 3]), '1 | 2 | 3'],
    columns: ['bigint', 'integer'],
    values: fc.constantFrom('1', '2'),
    edit: ['3', '3'],
    preset: 1,
  },
  boolean: {
    schemas: [z.boolean(), v.boolean(), 'boolean'],
    columns: ['boolean', 'integer'],
    values: fc.boolean(),
    preset: true,
  },
  isoDay: {
    schemas: [z.iso.date(), pipeString(v.isoDate()), 'string.date.iso'],
    columns: ['date', 'text'],
    values: day.map((iso) => iso.slice(0, 10)),
    edit: ['1960-04-03', '1960-04-03'],
    preset: '1950-01-01',
  },
  date: {
    schemas: [z.date(), v.date(), 'Date'],
    columns: ['date', 'text'],
    values: day.map((iso) => iso.slice(0, 10)),
    edit: ['1960-04-03', '1960-04-03'],
    preset: new Date(1950, 0, 1),
  },
  instant: {
    schemas: [z.iso.datetime(), pipeString(v.isoTimestamp()), 'string.date.iso'],
    columns: ['timestamptz', 'text'],
    values: fc
      .oneof(
        day,
        day.map((iso) => iso.slice(0, 19).replace('T', ' ')),
      )
      .filter((iso) => !iso.includes(':00:00')),
    edit: ['1960-04-03T10:30', '1960-04-03T01:30:00Z'],
    preset: '1950-01-01T10:00:00Z',
    sqlite: (column) => `strftime('%Y-%m-%d %H:%M:%f', ${column})`,
  },
  time: {
    schemas: [z.iso.time(), pipeString(v.isoTime()), /^(?:[01]\d|2[0-3]):[0-5]\d$/],
    columns: ['time', 'text'],
    values: fc.constantFrom('00:00:00', '09:30:00', '23:59'),
    edit: ['04:05', '04:05'],
    preset: '07:07',
    sqlite: (column) => `time(${column})`,
  },
  list: {
    schemas: [z.array(z.string()), v.array(v.string()), 'string[]'],
    columns: ['text[]', 'text'],
    values: fc.array(text, { maxLength: 3 }),
    edit: ['x\ny', ['x', 'y']],
    preset: ['preset'],
  },
};

const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));

const LIBRARIES = [
  {
    required: (schema) => schema,
    optional: (schema) => schema.optional(),
    nullable: (schema) => schema.nullable(),
    nullish: (schema) => schema.nullish(),
    defaulted: (schema, preset) => schema.default(preset),
    object: z.object,
    array: z.array,
    union: (shape) =>
      z.discriminatedUnion('kind', [z.object({ kind: z.literal('a') }), z.object({ kind: z.literal('b'), ...shape })]),
    finish: (schema) => schema,
  },
  {
    required: (schema) => schema,
    optional: (schema) => v.optional(schema),
    nullable: (schema) => v.nullable(schema),
    nullish: (schema) => v.nullish(schema),
    defaulted: v.nullish,
    object: v.object,
    array: v.array,
    union: (shape) =>
      v.variant('kind', [v.object({ kind: v.literal('a') }), v.object({ kind: v.literal('b'), ...shape })]),
    finish: toStandardJsonSchema,
  },
  {
    required: (schema) => schema,
    optional: (schema) => type(schema).optional(),
    nullable: (schema) => type(schema).or('null'),
    nullish: (schema) => type(schema).or('null').optional(),
    defaulted: (schema, preset) => type(schema).default(() => preset),
    object: type,
    array: (schema) => schema.array(),
    union: (shape) => type({ kind: "'a'" }).or({ kind: "'b'", ...shape }),
    finish: (schema) => schema,
  },
];

/** Where the columns are in the schema. Each entry has the schema, the model for a row, the row of a model, and a label's suffix. */
const LAYOUTS = {
  top: [({ object }, shape) => object(shape), (row) => row, (model) => model, ''],
  object: [({ object }, shape) => object({ inner: object(shape) }), (inner) => ({ inner }), ({ inner }) => inner, ''],
  variant: [({ union }, shape) => union(shape), (row) => Object.assign(row, { kind: 'b' }), (model) => model, ''],
  nestedRow: [
    ({ object, array, union }, shape) => object({ outer: array(object({ inner: array(union(shape)) })) }),
    (row) => ({ outer: [{ inner: [Object.assign(row, { kind: 'b' })] }] }),
    ({ outer }) => outer[0].inner[0],
    ', row 1.1',
  ],
};

const column = fc
  .record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    presence: fc.constantFrom('required', 'optional', 'nullable', 'nullish', 'defaulted'),
  })
  .chain(({ kind, presence }) => {
    const { values } = KINDS[kind];
    const value = presence === 'required' ? values : fc.option(values, { freq: 3 });
    return fc.record({ kind: fc.constant(kind), presence: fc.constant(presence), value });
  });

const testCase = fc.record({
  libraryIndex: fc.nat(2),
  layout: fc.constantFrom(...Object.keys(LAYOUTS)),
  columns: fc.array(column, { minLength: 1, maxLength: 5 }),
  method: fc.constantFrom('validated', 'submit'),
});

const copyRow = (row) => Object.assign(Object.create(Object.getPrototypeOf(row)), structuredClone(row));

/**
 * `database` has `dialectIndex`, `query(sql, values)` with `$1` for parameters, and `encode(value)`. The first column
 * is the one that is edited and cleared.
 */
export async function checkDatabaseLaw(database, parameters) {
  let current = {};
  const save = async ({ state: { form } }) => {
    const { model, method } = current;
    current.result = method === 'submit' ? (await form.submit(model)) && model : await form.validated();
  };
  const { open } = pageWith(() => formFor(current.schema).load(current.model), {
    page: { actions: { save } },
    timeZone: 'Asia/Tokyo',
    locale: 'en-US',
  });

  const property = fc.property(testCase, async ({ libraryIndex, layout, columns, method }) => {
    const [library, [createSchema, toModel, toRow, labelSuffix]] = [LIBRARIES[libraryIndex], LAYOUTS[layout]];
    const byName = Object.fromEntries(columns.map((each, index) => ['abcde'[index], { ...KINDS[each.kind], ...each }]));
    const names = Object.keys(byName);
    const shape = mapValues(byName, ({ presence, schemas, preset }) =>
      library[presence](schemas[libraryIndex], preset),
    );
    const schema = library.finish(createSchema(library, shape));
    await database.query('drop table if exists records');
    await database.query(
      `create table records (${names.map((name) => `${name} ${byName[name].columns[database.dialectIndex]}`)})`,
    );
    const original = mapValues(byName, ({ value }) => value);

    /** Returns the row as the database normalizes it. */
    async function storeRow(row) {
      await database.query('delete from records');
      await database.query(
        `insert into records values (${names.map((_, index) => `$${index + 1}`)})`,
        names.map((name) => database.encode(row[name] ?? null)),
      );
      const selected = names.map(
        (name) => `${(database.dialectIndex === 1 && byName[name].sqlite?.(name)) || name} as ${name}`,
      );
      return (await database.query(`select ${selected} from records`))[0];
    }

    async function saveForm(input) {
      await storeRow(original);
      const [row] = await database.query('select * from records');
      current = { schema, method, model: toModel(copyRow(row)) };
      const page = await (await open()).fill(input).press('Save');
      if (!current.result) return { issues: messages(page) };
      const saved = toRow(current.result);
      if (method === 'submit')
        for (const name of names.slice(Object.keys(input).length)) expect(saved[name]).toStrictEqual(row[name]);
      return { stored: await storeRow({ ...row, ...saved }) };
    }

    expect(await saveForm({})).toEqual({ stored: await storeRow(original) });
    const {
      kind,
      value,
      presence,
      edit = [presence.startsWith('null') ? (value ? 'No' : 'Yes') : !value, !value],
    } = byName.a;
    const label = `A${labelSuffix}`;
    expect(await saveForm({ [label]: edit[0] })).toEqual({ stored: await storeRow({ ...original, a: edit[1] }) });
    const hasNoBlankOption = ['level', 'rank'].includes(kind) && ['required', 'defaulted'].includes(presence);
    if (kind === 'boolean' || hasNoBlankOption) return;
    const { issues, stored } = await saveForm({ [label]: '' });
    if (issues) {
      expect([issues, presence]).toEqual([
        [`${label}: This is required.`],
        expect.stringMatching(/required|defaulted/),
      ]);
      return;
    }
    const blanks = kind === 'list' ? [null, [], ['']] : kind === 'text' ? [null, ''] : [null];
    const expected = [];
    for (const blank of blanks) expected.push(await storeRow({ ...original, a: blank }));
    expect(expected).toContainEqual(stored);
  });
  await fc.assert(property, parameters);
}
