import { readFileSync } from 'node:fs';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { decodeState } from 'albatross-ts';
import { formFor } from 'albatross-ts/forms';
import { type } from 'arktype';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { focused, messages, pageWith } from './pages.js';
import { createStoredForm } from './stored-variants.js';

const getLabels = (page) => page.find('label').map(({ text }) => text);
const filled = v.pipe(v.string(), v.minLength(1));
const company = z.object({ kind: z.literal('company'), name: z.string().min(1), vat: z.string().min(2) });
const person = z.object({ kind: z.literal('person'), name: z.string().min(1), age: z.int() });
const supplier = z.discriminatedUnion('kind', [company, person]);

const editRecord = (schema, record, options) =>
  pageWith(() => formFor(schema, options).load(record), {
    page: { actions: { save: (ctx) => ctx.state.form.submit(record) } },
  });

describe.each([
  ['Zod', supplier],
  [
    'Valibot',
    toStandardJsonSchema(
      v.variant('kind', [
        v.object({ kind: v.literal('company'), name: filled, vat: v.pipe(v.string(), v.minLength(2)) }),
        v.object({ kind: v.literal('person'), name: filled, age: v.number() }),
      ]),
    ),
  ],
  [
    'ArkType',
    type({ kind: "'company'", name: 'string > 0', vat: 'string >= 2' }).or({
      kind: "'person'",
      name: 'string > 0',
      age: 'number',
    }),
  ],
])('a discriminated union of %s', (_, schema) => {
  test('shows and validates the selected variant only, and keeps the input of the other', async () => {
    const { open, saved } = pageWith(() => formFor(schema));
    let page = await (await open()).press('Save');
    expect([getLabels(page).sort(), messages(page).sort()]).toEqual([
      ['Kind', 'Name'],
      ['Kind: This is required.', 'Name: This is required.'],
    ]);
    page = await page.fill({ Kind: 'company', Name: 'Ann' }).press('Update the fields: Kind');
    expect(focused(page)).toEqual(['form-kind']);
    page = await page.fill({ Vat: 'x' }).press('Save');
    expect(messages(page)).toEqual(['Vat: Use at least 2 characters.']);
    page = await page.fill({ Kind: 'person' }).press('Save');
    expect([getLabels(page).sort(), messages(page)]).toEqual([['Age', 'Kind', 'Name'], ['Age: This is required.']]);
    page = await page.fill({ Age: '40' }).press('Save');
    expect(saved).toEqual([{ kind: 'person', name: 'Ann', age: 40 }]);
    page = await page.fill({ Kind: 'company' }).press('Update the fields: Kind');
    expect(page.values('Vat')).toEqual(['x']);
  });

  test('clears the keys of the loaded variant after a switch', async () => {
    const record = { kind: 'company', name: 'Ann', vat: 'GB1', age: null };
    const switchVariant = async ({ open }) =>
      (await (await open()).fill({ Kind: 'person' }).press('Update the fields: Kind'))
        .fill({ Age: '40' })
        .press('Save');
    const validating = pageWith(() => formFor(schema).load(record));
    await switchVariant(validating);
    const expected = { kind: 'person', name: 'Ann', vat: undefined, age: 40 };
    expect({ ...record, ...validating.saved[0] }).toEqual(expected);
    const page = await switchVariant(editRecord(schema, record));
    expect(record).toEqual(expected);
    await (await page.fill({ Kind: 'company' }).press('Update the fields: Kind')).fill({ Vat: 'GB1' }).press('Save');
    expect(record).toEqual({ kind: 'company', name: 'Ann', vat: 'GB1' });
  });
});

test('a key may have another type in each variant', async () => {
  const rule = z.discriminatedUnion('type', [
    z.object({ type: z.literal('count'), value: z.int().min(1) }).meta({ title: 'A count' }),
    z.object({ type: z.literal('secret'), value: z.string().meta({ writeOnly: true }) }),
    z.object({ type: z.literal('text'), value: z.string().transform((text) => `${text}!`) }),
    z.object({ type: z.literal('rows'), value: z.array(z.object({ n: z.int() })) }),
  ]);
  const record = {
    rules: [
      { type: 'secret', value: 'hunter2' },
      { type: 'rows', value: [{ n: 1 }] },
    ],
  };
  let page = await editRecord(z.object({ rules: z.array(rule) }), record).open();
  page = await page.fill({ 'Type, row 1': 'text', 'Type, row 2': 'A count' }).press('Update the fields: Type, row 1');
  expect(page.html).not.toContain('hunter2');
  page = await page.fill({ 'Value, row 1': 'a', 'Value, row 2': '0' }).press('Save');
  expect(messages(page)).toEqual(['Value, row 2: Enter 1 or more.']);
  page = await page.fill({ 'Value, row 2': '3' }).press('Save');
  expect(record.rules).toEqual([
    { type: 'text', value: 'a!' },
    { type: 'count', value: 3 },
  ]);
});

test('after any sequence of switches and saves, the record has exactly the selected variant', async () => {
  const variants = {
    none: [undefined, undefined],
    count: [z.int().default(3), 3],
    text: [z.string(), ''],
    lines: [z.array(z.string()), ['x']],
    pair: [z.object({ a: z.int().default(1) }), { a: 1 }],
    other: [z.object({ b: z.int().default(2) }), { b: 2 }],
    rows: [z.array(z.object({ n: z.int().default(4) })).min(1), [{ n: 4 }]],
    otherRows: [z.array(z.object({ m: z.int().default(5) })).min(1), [{ m: 5 }]],
  };
  const schema = z.discriminatedUnion(
    'type',
    Object.entries(variants).map(([type, [value]]) => z.object({ type: z.literal(type), ...(value && { value }) })),
  );
  let record = {};
  const { open, faults } = pageWith(() => formFor(schema).load(record), {
    page: { actions: { save: (ctx) => ctx.state.form.submit(record) } },
  });
  const createRecord = (type) => ({ type, value: structuredClone(variants[type][1]) });
  const types = fc.array(fc.constantFrom(...Object.keys(variants)), { minLength: 2, maxLength: 4 });
  const property = fc.property(types, async ([first, ...others]) => {
    record = createRecord(first);
    let page = await open();
    for (const type of others) {
      page = await page.fill({ Type: type }).press('Update the fields: Type');
      page = await page.fill(type === 'lines' ? { Value: 'x' } : {}).press('Save');
      expect([faults.splice(0), messages(page), record]).toEqual([[], [], createRecord(type)]);
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 29),
    numRuns: Number(process.env.FUZZ_RUNS ?? 25),
  });
});

test('a stored form with variants, converted values and moved rows opens whole', async () => {
  const form = decodeState(readFileSync('test/fixtures/forms/variants-1.txt', 'utf8').trim());
  const output = await form.validated();
  expect(output).toStrictEqual(await createStoredForm().validated());
  expect(output).toMatchObject({
    price: 12.5,
    note: 'a\nb',
    extra: 1,
    supplier: { kind: 'person' },
    rows: [{ n: 2 }, { n: 1 }, { n: 7 }],
  });
});

test('a union may be optional, have a boolean discriminator, and contain a union', async () => {
  const payment = z.discriminatedUnion('isPaid', [
    z.object({ isPaid: z.literal(false) }),
    z.discriminatedUnion('method', [
      z.object({ isPaid: z.literal(true), method: z.literal('cash') }),
      z.object({
        isPaid: z.literal(true),
        method: z.literal('card'),
        card: z.object({ digits: z.string().min(4), isDebit: z.boolean() }),
      }),
    ]),
  ]);
  const record = { payment: { isPaid: 0 }, agent: { kind: 'person', name: 'Bo', age: 3 } };
  let page = await editRecord(z.object({ payment, agent: supplier.nullable() }), record).open();
  expect(getLabels(page)).toEqual(['Is paid', 'Kind', 'Name', 'Age']);
  page = await page.fill({ 'Is paid': true, Kind: '', Name: '' }).press('Update the fields: Is paid');
  page = await page.fill({ Method: 'card' }).press('Update the fields: Method');
  await page.fill({ Digits: '1234' }).press('Save');
  expect(record).toEqual({
    payment: { isPaid: true, method: 'card', card: { digits: '1234', isDebit: false } },
    agent: null,
  });
});

test('a transform of a union may return the key of another variant', async () => {
  const flat = supplier.transform((value) => ({ vat: null, ...value })).readonly();
  expect(await formFor(flat).load({ kind: 'person', name: 'Bo', age: 3 }).validated()).toEqual({
    kind: 'person',
    name: 'Bo',
    age: 3,
    vat: null,
  });
});

test('a key of one type keeps its loaded value in a variant that constrains it differently', async () => {
  const schema = z.discriminatedUnion('state', [
    z.object({ state: z.literal('draft'), id: z.int().optional(), title: z.string() }),
    z.object({ state: z.literal('published'), id: z.int(), title: z.string().min(1) }),
  ]);
  const form = formFor(schema, { fields: { id: false } }).load({ state: 'draft', id: 7, title: 'News' });
  form.getField('state').setValue('published');
  expect(await form.validated()).toEqual({ state: 'published', id: 7, title: 'News' });
});

test('null may be a discriminator', async () => {
  const schema = z.discriminatedUnion('kind', [z.object({ kind: z.null(), note: z.string() }), person]);
  expect(await formFor(schema).load({ kind: null, note: 'x' }).validated()).toEqual({ kind: null, note: 'x' });
});

test('a union without a discriminator is an error that names its path', () => {
  const either = z.union([z.object({ a: z.int() }), z.object({ b: z.int() })]);
  expect(() => formFor(z.object({ either }))).toThrow(/"either", which is a union of objects without a key/);
});
