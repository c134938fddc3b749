import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { formFor, TableForm, TextField } from 'albatross-ts/forms';
import { type } from 'arktype';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { focused, messages, pageWith } from './pages.js';
import { draw } from './support.js';

const valibot = (entries) => toStandardJsonSchema(v.object(entries));

async function saveRecord(schema, record, input = {}, options = {}) {
  const { open, saved } = pageWith(() => formFor(schema, options).load(record), { timeZone: 'Asia/Tokyo' });
  const page = await (await open()).fill(input).press('Save');
  return saved[0] ?? messages(page);
}

const openRecord = (schema, record, options) =>
  pageWith(() => formFor(schema, options).load(record), {
    page: { actions: { save: (ctx) => ctx.state.form.submit(record) } },
  }).open();

describe('a loaded value', () => {
  test.each([
    [z.number(), '12.50', 12.5],
    [z.int(), 7n, 7],
    [z.boolean().nullable(), 1, true],
    [z.string(), 12.5, '12.5'],
    [z.string().min(1), ' ', ' '],
    [z.iso.date(), new Date(2026, 3, 3), '2026-04-03'],
    [z.iso.datetime(), '2026-04-03 10:30:00.123456+02', '2026-04-03T08:30:00.123456Z'],
    [z.iso.datetime({ offset: true }), '2026-04-03T10:30:00+02:00', '2026-04-03T10:30:00+02:00'],
    [z.iso.datetime({ local: true }), new Date(2026, 3, 3, 10, 30), '2026-04-03T10:30'],
    [z.date(), '2026-04-03 10:30:00', new Date('2026-04-03T10:30Z')],
    [z.array(z.literal([1, 2])), ['2'], [2]],
    [z.array(z.enum(['a', 'b, "c"'])), '{a,"b, \\"c\\""}', ['a', 'b, "c"']],
    [z.iso.date(), '2026-04-03 00:00:00', '2026-04-03'],
    [z.array(z.object({ n: z.int() })), '[{"n":1}]', [{ n: 1 }]],
    [z.array(z.object({ n: z.int() })).nullable(), null, null],
  ])('is converted to the type of the schema, also where it is not editable: %#', async (inner, value, expected) => {
    for (const change of [undefined, ...(typeof value === 'string' && value.startsWith('[') ? [] : [false])]) {
      for (const each of [inner, inner.meta({ readOnly: true })])
        expect(await saveRecord(z.object({ value: each }), { value }, {}, { fields: { value: change } })).toEqual({
          value: expected,
        });
    }
  });

  test('is found among choices whose ids a database returned as text', async () => {
    const schema = z.object({ owner: z.int(), tags: z.array(z.int()) });
    const choices = [
      ['1', 'One'],
      ['2', 'Two'],
    ];
    const [record, options] = [{ owner: '1', tags: ['1'] }, { fields: { owner: { choices }, tags: { choices } } }];
    expect(await saveRecord(schema, record, {}, options)).toEqual({ owner: 1, tags: [1] });
    expect(await saveRecord(schema, record, { Owner: 'Two', One: false, Two: true }, options)).toEqual({
      owner: 2,
      tags: [2],
    });
  });

  test('is rejected if the conversion would lose digits', async () => {
    expect(await saveRecord(z.object({ id: z.number() }), { id: '9007199254740993' })).toEqual([
      'ID: This number has too many digits to be kept exactly.',
    ]);
  });

  test.each(['2026-04-03', '2026-W14-5', '2026', '2026-04-03T10:30', '2026-04-03T10:30:00.5+02:00'])(
    "is accepted as %s by ArkType's string.date.iso",
    async (value) => {
      const schema = type({ value: 'string.date.iso' });
      expect(await saveRecord(schema, { value })).toEqual({ value });
      expect(await saveRecord(schema, { value }, { Value: '2027-01-02' })).toEqual({ value: '2027-01-02' });
    },
  );

  test('keeps the white space and line ends of the items that an edit leaves intact', async () => {
    const schema = z.object({ notes: z.array(z.string()) });
    expect(await saveRecord(schema, { notes: ['a\nb', ' c'] }, { Notes: ' x \na\nb\n c' })).toEqual({
      notes: ['x', 'a\nb', ' c'],
    });
  });
});

test.each(
  [
    z.looseObject({
      a: z.string(),
      inner: z.object({ b: z.int() }).catchall(z.int()),
      rows: z.array(z.looseObject({ c: z.int() })),
    }),
    toStandardJsonSchema(
      v.looseObject({
        a: v.string(),
        inner: v.objectWithRest({ b: v.number() }, v.number()),
        rows: v.array(v.looseObject({ c: v.number() })),
      }),
    ),
    type({ a: 'string', inner: { b: 'number' }, rows: type({ c: 'number' }).array() }),
  ].map((schema) => [schema]),
)('a loose object keeps its undeclared keys: %#', async (schema) => {
  const record = { a: 'x', extra: { deep: [1n] }, inner: { b: 1, more: 2 }, rows: [{ c: 1, id: 5 }] };
  expect(await saveRecord(schema, { ...record, method() {} }, { A: 'y' })).toEqual({ ...record, a: 'y' });
});

test('an unedited save adds no key that the record lacks', async () => {
  const inner = z.object({ a: z.int().optional() });
  const schema = z.object({
    b: inner.default({ a: 1 }),
    c: inner.nullish(),
    d: z.boolean().optional(),
    e: z.string().nullish(),
    f: z.array(inner).optional(),
  });
  expect(await saveRecord(schema, { b: {} })).toStrictEqual({ b: {} });
  expect(await saveRecord(schema, {})).toStrictEqual({ b: { a: 1 }, c: null, d: false, e: null, f: [] });
});

test.each([
  ['parts.csv', 'application/vnd.ms-excel', 'text/csv', true],
  ['parts.CSV', 'text/plain', 'text/csv', true],
  ['parts.csv', 'application/vnd.ms-excel', 'application/vnd.ms-excel', true],
  ['scans.zip', 'application/x-zip-compressed', 'application/zip', true],
  ['notes.md', 'application/octet-stream', 'text/markdown', true],
  ['parts.xls', 'application/vnd.ms-excel', 'text/csv', false],
  ['page.png', 'text/html', 'image/png', false],
])('the file %s, sent as %s, matches %s: %s', async (name, sentType, acceptedType, isAccepted) => {
  const { open, saved } = pageWith(() => formFor(z.object({ file: z.file().mime(acceptedType) })));
  const page = await (await open()).fill({ File: new File(['a,b'], name, { type: sentType }) }).press('Save');
  expect([saved[0]?.file.type, messages(page).length]).toEqual(isAccepted ? [acceptedType, 0] : [undefined, 1]);
});

test('a cleared key is undefined in the output, so that spreading clears it', async () => {
  const note = z.string().optional();
  const schema = z
    .object({ a: note, b: note, inner: z.object({ c: note }).optional(), rows: z.array(z.object({ d: note })) })
    .readonly();
  const output = await saveRecord(
    schema,
    { a: 'x', b: null, inner: { c: 'x' }, rows: [{ d: 'x' }] },
    { A: '', C: '', 'D, row 1': '' },
  );
  expect(output).toStrictEqual({ a: undefined, inner: undefined, rows: [{ d: undefined }] });
});

test.each([
  [z.object({ a: z.int().transform(String).default('5') }), 1],
  [z.object({ a: z.int().default(5).transform(String) }), 1],
  [z.object({ a: z.int().prefault(5) }), 1],
  [z.object({ a: z.array(z.string()).min(1).default(['x']) }), ['y']],
  [valibot({ a: v.nullable(v.number(), 5) }), 1],
])('a cleared field does not take its default: %#', async (schema, a) => {
  expect(await saveRecord(schema, { a }, { A: '' })).toEqual(['A: This is required.']);
});

describe('readOnly and writeOnly', () => {
  const schema = z.object({
    id: z.string().default('new-id').readonly(),
    audit: z.array(z.object({ by: z.string() })).meta({ readOnly: true }),
    frozen: z.object({ name: z.string() }).readonly().optional(),
    token: z.string().meta({ writeOnly: true }),
    pin: z.int().meta({ writeOnly: true }),
  });
  const createRecord = () => ({
    id: 'r-1',
    audit: [{ by: 'Ann' }],
    frozen: { name: 'x' },
    token: 'hunter2',
    pin: 987654,
  });

  test('are shown as text and never rendered, and keep their values', async () => {
    const record = createRecord();
    const page = await openRecord(schema, record);
    const names = page
      .find('input:not([type=hidden]), button')
      .map(({ attributes }) => attributes.name.split('.').at(-1));
    expect(names).toEqual(['frozen_name', 'token', 'pin', 'save']);
    expect(page.text).toMatch(/r-1.*Ann/s);
    expect(page.html + draw(formFor(schema).load(record), 'static')).not.toMatch(/hunter2|987,?654/);
    await page.press('Save');
    expect([record, await saveRecord(schema, record)]).toEqual([createRecord(), createRecord()]);
    await (await openRecord(schema, record)).fill({ Token: 'other', Pin: '1' }).press('Save');
    expect(record).toEqual({ ...createRecord(), token: 'other', pin: 1 });
  });

  test('the default of a readOnly key is saved in a new record', async () => {
    const record = {};
    await (await openRecord(schema, record)).fill({ Pin: '1' }).press('Save');
    expect(record.id).toBe('new-id');
  });
});

describe('rows', () => {
  const createId = () => crypto.randomUUID();

  test.each([
    [
      z.object({
        rows: z
          .array(
            z.object({
              id: z.string().default(createId),
              parts: z.array(z.object({ code: z.string().default(createId).readonly() })).min(2),
            }),
          )
          .min(2),
      }),
    ],
    [
      valibot({
        rows: v.pipe(
          v.array(
            v.object({
              id: v.optional(v.string(), createId),
              parts: v.pipe(v.array(v.object({ code: v.optional(v.string(), createId) })), v.minLength(2)),
            }),
          ),
          v.minLength(2),
        ),
      }),
    ],
    [
      type({
        rows: type({
          id: ['string', '=', createId],
          parts: type({ code: ['string', '=', createId] })
            .array()
            .atLeastLength(2),
        })
          .array()
          .atLeastLength(2),
      }),
    ],
  ])('each get defaults of their own: %#', async (schema) => {
    const record = {};
    let page = await (await openRecord(schema, record)).press('form.inputs.rows__add');
    page = await page.press('Add a row: Parts, row 3');
    const [displayedId] = page.values('ID, row 3');
    await page.press('Save');
    const ids = record.rows.flatMap(({ id, parts }) => [id, ...parts.map(({ code }) => code)]);
    expect([new Set(ids).size, ids.includes(undefined), record.rows[2].id]).toEqual([10, false, displayedId]);
  });

  test('keep the focus on a Move button', async () => {
    const { open } = pageWith(() => formFor(z.object({ rows: z.array(z.object({ n: z.int() })).min(3) })));
    const page = await (await open()).press('Move row 3 up');
    expect([focused(page), focused(await page.press('Move row 2 up'))]).toEqual([
      ['form-rows_3-up'],
      ['form-rows_3-down'],
    ]);
  });

  test('are saved in the order that any sequence of moves, additions and removals leaves', async () => {
    const schema = z.object({ rows: z.array(z.object({ n: z.int() })) });
    let record = {};
    const { open } = pageWith(() => formFor(schema).load(record), {
      page: { actions: { save: (ctx) => ctx.state.form.submit(record) } },
    });
    const steps = fc.array(fc.tuple(fc.constantFrom('up', 'up', 'down', 'down', 'add', 'remove', 'save'), fc.nat(9)), {
      maxLength: 8,
    });
    const property = fc.property(steps, fc.boolean(), async (sequence, hasIds) => {
      const expected = [0, 1, 2].map((n) => ({ n, ...(hasIds && { id: n }) }));
      record = { rows: structuredClone(expected) };
      let page = await open();
      for (const [stepIndex, [step, number]] of sequence.entries()) {
        const index = number % expected.length;
        const newIndex = index + (step === 'up' ? -1 : 1);
        if (step === 'save') page = await page.press('Save');
        else if (step === 'add') {
          expected.push({ n: 10 + stepIndex });
          page = (await page.press('Add a row')).fill({ [`N, row ${expected.length}`]: String(10 + stepIndex) });
        } else if (step === 'remove' && expected.length > 1) {
          expected.splice(index, 1);
          page = await page.press(`Remove row ${index + 1}`);
        } else if (step !== 'remove' && expected[newIndex]) {
          expected.splice(newIndex, 0, ...expected.splice(index, 1));
          page = await page.press(`Move row ${index + 1} ${step}`);
        }
      }
      await page.press('Save');
      expect(record.rows).toEqual(expected);
    });
    await fc.assert(property, { seed: 29, numRuns: 25 });
  });

  test('are moved in the list of a table that stores it', () => {
    const list = [{ name: 'a' }, { name: 'b' }, { name: 'c' }];
    const { table } = new TableForm('', [new TextField('Name', 'name')]).load(list);
    table.move(table.rows[0], 2);
    expect([list.map(({ name }) => name), table.rows.map((row) => row.getValue('name'))]).toEqual([
      ['b', 'c', 'a'],
      ['b', 'c', 'a'],
    ]);
    expect(() => table.move(table.rows[0], 3)).toThrow(/"index" to be from 0 to 2, received 3/);
  });
});
