import { readFileSync } from 'node:fs';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { decodeState } from 'albatross-ts';
import {
  DecimalField,
  defineForm,
  Form,
  formFor,
  IteratorTable,
  LookupField,
  TableForm,
  TextArea,
  TextField,
} from 'albatross-ts/forms';
import { type } from 'arktype';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { focused, messages, pageWith } from './pages.js';
import { arkClaim, valibotClaim, zodClaim } from './schemas.js';
import { draw, Page } from './support.js';

const FILLED = { 'Vessel name': ' Tern ', Contact: 'a@example.com ', Kind: 'travel', Day: '2026-04-03', Town: 'Ayr' };
const claim = () => ({
  vesselName: 'Tern',
  email: 'a@example.com',
  kind: 'travel',
  day: new Date(2026, 3, 3),
  urgent: false,
  approved: null,
  crew: 2,
  owner: { town: 'Ayr' },
  lines: [{ text: 'Fuel', price: 1.5 }],
});

describe.each([
  ['Zod', zodClaim],
  ['Valibot', valibotClaim],
  ['ArkType', arkClaim],
])('a form from a schema of %s', (_, schema) => {
  test('is filled in, with rows added and removed, and gives the typed value', async () => {
    const { open, saved } = pageWith(() => formFor(schema));
    let page = await (await open()).fill({ ...FILLED, 'Text, row 1': 'Gone' }).press('Add a row');
    expect(focused(page)).toEqual([expect.stringMatching(/^form-lines_2_/)]);
    page = await page.fill({ 'Text, row 2': ' Fuel ', 'Price, row 2': '1.5' }).doublePress('Add a row');
    expect(page.find('[name$=__add]')).toEqual([]);
    page = await (await page.press('Remove')).fill({ 'form.inputs.lines_3_text': 'Gone too' }).press('Remove row 2');
    expect([focused(page), messages(page), saved]).toEqual([['form-lines-add'], [], []]);
    expect(messages(await page.press('Save'))).toEqual([]);
    expect(saved).toStrictEqual([claim()]);
  });

  test('says what is wrong in the language of the visitor, and keeps the text', async () => {
    const { open, saved } = pageWith(() => formFor(schema), { language: (ctx) => ctx.query.lang, locale: 'de' });
    let page = await open('/?lang=de-AT');
    const typed = { 'Vessel name': 'T', Contact: 'nobody', Crew: '0', 'Agent name': 'Bo', 'Price, Zeile 1': '-1,5' };
    page = await page.fill(typed).press('Speichern');
    expect(messages(page).sort()).toEqual([
      'Contact: Geben Sie eine E-Mail-Adresse ein, etwa name@example.com.',
      'Crew: Geben Sie mindestens 1 ein.',
      'Day: Diese Angabe ist erforderlich.',
      'Fee: Diese Angabe ist erforderlich.',
      'Kind: Diese Angabe ist erforderlich.',
      'Price, Zeile 1: Geben Sie mehr als 0 ein.',
      'Text, Zeile 1: Diese Angabe ist erforderlich.',
      'Town: Diese Angabe ist erforderlich.',
      'Vessel name: Verwenden Sie mindestens 2 Zeichen.',
    ]);
    expect([focused(page), saved]).toEqual([['error-summary'], []]);
    for (const [label, text] of Object.entries(typed)) expect(page.values(label)).toEqual([text]);
    expect(messages(await (await page.press('Entfernen')).press('Speichern'))).toContain(
      'Lines: Fügen Sie mindestens eine Zeile hinzu.',
    );
  });

  test('gives back what it loaded, whatever that is', async () => {
    const text = fc
      .string({ minLength: 2, unit: fc.constantFrom('a', '\n', '<', '😀', ' ') })
      .map((inner) => `x${inner}x`);
    const line = fc.record(
      { text, price: fc.double({ min: 1e-9, max: 1e12, noNaN: true }) },
      { noNullPrototype: true },
    );
    const parts = {
      note: text,
      approved: fc.option(fc.boolean()),
      day: fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }),
      lines: fc.array(line, { minLength: 1, maxLength: 3 }),
      agent: fc.constant({ agentName: 'Bo', fee: 0 }),
    };
    let model = {};
    const { open, saved } = pageWith(() => formFor(schema).load(model), { locale: 'de' });
    const property = fc.property(fc.record(parts, { requiredKeys: [] }), async (given) => {
      model = { ...claim(), ...given };
      await (await open()).press('Save');
      expect(saved.pop()).toStrictEqual(model);
    });
    await fc.assert(property, { seed: 18, numRuns: 12 });
  });
});

const valibot = (inner) => toStandardJsonSchema(v.object({ value: inner }));
const zod = (inner) => z.object({ value: inner });

test.each([
  [zod(z.iso.date()), '2026-04-03', '2026-04-03'],
  [zod(z.iso.time()), '09:30', '09:30'],
  [zod(z.iso.time({ precision: 0 })), '09:30', '09:30:00'],
  [zod(z.iso.datetime()), '2026-04-03T10:30', '2026-04-03T08:30:00Z'],
  [zod(z.iso.datetime({ precision: 3 })), '2026-04-03T10:30', '2026-04-03T08:30:00.000Z'],
  [zod(z.iso.datetime({ local: true })), '2026-04-03T10:30', '2026-04-03T10:30'],
  [zod(z.string().regex(/^[\d:]+$/)), '1:2', '1:2'],
  [zod(z.bigint()), '9007199254740993', 9007199254740993n],
  [zod(z.coerce.date()), '2026-04-03', new Date(2026, 3, 3)],
  [zod(z.literal([1, 2])), '2', 2],
  [zod(z.union([z.literal(1).meta({ title: 'One' }), z.literal(2).meta({ title: 'Two' })])), 'Two', 2],
  [zod(z.enum(['a', 'b']).nullable()), '', null],
  [zod(z.email().or(z.literal(''))), '', ''],
  [zod(z.string().default('x')), '', ''],
  [zod(z.string().transform(Number)), '7', 7],
  [zod(z.array(z.enum(['a', 'b']))), undefined, []],
  [zod(z.array(z.string())), 'a\n\n b', ['a', 'b']],
  [zod(z.array(z.string()).min(1).optional()), '', undefined],
  [zod(z.string().meta({ format: 'decimal' })), '1,234.50', '1234.50'],
  [zod(z.literal('claim')), undefined, 'claim'],
  [zod(z.object({ a: z.int().default(1) }).and(z.object({ b: z.boolean() }))), undefined, { a: 1, b: false }],
  [zod(z.object({ a: z.int() }).meta({ id: 'Shared' }).nullable()), undefined, null],
  [valibot(v.pipe(v.string(), v.isoTime())), '09:30', '09:30'],
  [valibot(v.pipe(v.string(), v.isoTimeSecond())), '09:30', '09:30:00'],
  [valibot(v.pipe(v.string(), v.isoDateTime())), '2026-04-03T10:30', '2026-04-03T10:30'],
  [valibot(v.pipe(v.string(), v.isoTimestamp())), '2026-04-03T10:30', '2026-04-03T08:30:00Z'],
  [valibot(v.pipe(v.string(), v.decimal())), '1,234.50', '1234.50'],
  [valibot(v.nullish(v.bigint())), '5', 5n],
  [type({ value: 'bigint' }), '5', 5n],
  [type({ value: 'Date | null' }), '2026-04-03', new Date(2026, 3, 3)],
  [type({ value: 'string.date.iso' }), '2026-04-03T10:30', '2026-04-03T08:30:00Z'],
])('value %#', async (schema, text, value) => {
  const { open, saved } = pageWith(() => formFor(schema, { timeZone: 'Europe/Berlin' }));
  const page = await (await open()).fill(text === undefined ? {} : { Value: text }).press('Save');
  expect([messages(page), saved[0]?.value]).toStrictEqual([[], value]);
});

test.each([
  [zod(z.string().min(1, 'Name, please.')), {}, 'Value: Name, please.'],
  [zod(z.string().refine(async () => false, 'Invalid VAT number')), {}, 'Value: Invalid VAT number'],
  [zod(z.string().refine(() => false)), { value: 'a' }, 'Value: This is not valid.'],
  [zod(z.string().regex(/^\d+$/)), { value: 'a' }, 'Value: This is not in the expected format.'],
  [zod(z.date().min(new Date(2026, 0, 2, 12))), { value: new Date(0) }, 'Value: Enter Jan 3, 2026 or a later date.'],
  [
    valibot(v.pipe(v.date(), v.minValue(new Date(2026, 0, 2)))),
    { value: new Date(0) },
    'Value: Enter Jan 2, 2026 or a later date.',
  ],
  [
    type({ value: type('Date').atOrBefore(new Date(2026, 0, 2)) }),
    { value: new Date(4e12) },
    'Value: Enter Jan 2, 2026 or an earlier date.',
  ],
  [zod(z.literal(true)), {}, 'Value: Tick this box to go on.'],
  [zod(z.number().multipleOf(5)), { value: 7 }, 'Value: Enter a multiple of 5.'],
  [zod(z.array(z.email())), { value: ['a'] }, 'Value: Enter an email address, such as name@example.com.'],
  [zod(z.object({ a: z.string() }).refine(() => false, 'No.')), {}, 'Value: No.'],
  [
    type({ value: type('string').narrow((_, ctx) => ctx.mustBe('a known code')) }),
    { value: 'a' },
    'Value: This must be a known code',
  ],
])('message %#', async (schema, model, message) => {
  const form = formFor(schema).load(model);
  expect([await form.validated(), new Page(draw(form)).errors]).toEqual([undefined, [message]]);
});

test('labels come from keys, and a password is never drawn', () => {
  const keys = ['vesselName', 'post_code', 'customerID', 'VATNumber', 'line2', 'newPassword', 'passwordHint'];
  const form = formFor(z.object(Object.fromEntries(keys.map((key) => [key, z.string()]))), { order: ['line2'] });
  const page = new Page(draw(form.load({ newPassword: 'hunter2', passwordHint: 'a hint' })));
  expect(page.texts('label').join()).toBe(
    'Line 2,Vessel name,Post code,Customer ID,VAT number,New password,Password hint',
  );
  expect(page.values).toMatchObject({ newPassword: '', passwordHint: 'a hint' });
});

test('a null or an empty text from a database is blank, where the schema would refuse it', async () => {
  const form = formFor(
    z.object({ a: z.email().optional(), b: z.string(), c: z.int().optional(), d: z.string().nullable() }),
  );
  expect(await form.load({ a: '', b: null, c: null, d: '' }).validated()).toStrictEqual({ b: '', d: '' });
});

describe('what cannot be drawn', () => {
  const tree = z.object({
    name: z.string(),
    get parts() {
      return z.array(tree);
    },
  });

  test.each([
    [
      z.object({ lines: z.array(z.object({ extra: z.record(z.string(), z.string()) })) }),
      /"lines\.extra", which is a record.*fields: \{ 'lines\.extra': new TextField/,
    ],
    [zod(z.union([z.string(), z.number()])), /"value", which is a union/],
    [zod(z.tuple([z.string()])), /"value", which is a tuple/],
    [zod(z.any()), /"value", which is a value of any type/],
    [zod(z.array(z.number())), /"value", which is a list of numbers/],
    [tree, /"parts".*contains itself/],
    [valibot(v.set(v.string())), /"value", which is a set/],
    [type({ value: 'symbol' }), /"value", which is a symbol/],
    [z.string(), /schema of an object/],
    [v.object({}), /toStandardJsonSchema/],
    [undefined, /Standard Schema/],
  ])('is refused with its path: %#', (schema, message) => {
    expect(() => formFor(schema)).toThrow(message);
  });

  test('can be given a field, or be left out', async () => {
    const schema = z.object({
      id: z.any(),
      extra: z.any(),
      lines: z.array(z.object({ sum: z.string(), tag: z.int() })),
    });
    const fields = {
      id: false,
      extra: new TextArea('More'),
      lines: { totals: ['sum'] },
      'lines.sum': new DecimalField('Sum', null, { decimals: 2 }),
      'lines.tag': { choices: [[1, 'One']] },
    };
    const { open, saved } = pageWith(() =>
      formFor(schema, { fields }).load({ id: { key: 7 }, lines: [{ sum: '0.10', tag: 1 }] }),
    );
    const added = await (await open()).fill({ More: 'a\nb' }).press('Add a row');
    const page = await added.fill({ 'Sum, row 2': '0.2', 'Tag, row 2': 'One' }).press('Save');
    expect(page.find('.totals td')[0].text).toBe('Total 0.30');
    expect(saved).toEqual([
      {
        id: { key: 7 },
        extra: 'a\nb',
        lines: [
          { sum: '0.10', tag: 1 },
          { sum: '0.20', tag: 1 },
        ],
      },
    ]);
    expect(() => formFor(schema, { fields: { ...fields, 'lines.summ': {} } })).toThrow(/"lines\.summ".*"lines\.sum"/);
  });
});

test('submit merges into the record, and the list that was loaded is not changed before', async () => {
  class Line {
    constructor(id, text) {
      Object.assign(this, { id, text, price: 1 });
    }
  }
  const model = { ...claim(), agent: { agentName: 'Bo', fee: 1 }, lines: [new Line(1, 'A'), new Line(2, 'B')] };
  const actions = { save: (ctx) => ctx.state.form.submit(model) };
  const { open } = pageWith(() => formFor(zodClaim).load(model), { page: { actions } });
  const page = await (await (await open()).press('Remove row 1')).press('Add a row');
  expect(model.lines).toHaveLength(2);
  await page
    .fill({ 'Agent name': '', Fee: '', Town: 'Ely', 'Text, row 1': ' b ', 'Text, row 2': ' c ', 'Price, row 2': '3' })
    .press('Save');
  expect(model).toEqual({ ...claim(), owner: { town: 'Ely' }, lines: [new Line(2, 'b'), { text: 'c', price: 3 }] });
  const fresh = {};
  const form = formFor(z.object({ kind: z.literal('a'), lines: z.array(z.object({ n: z.int().default(4) })).min(1) }));
  expect([await form.submit(fresh), fresh]).toEqual([true, { kind: 'a', lines: [{ n: 4 }] }]);
});

test('the rows of a table can have tables and objects of their own', async () => {
  const stop = z.object({
    port: z.object({ name: z.string() }),
    loads: z.array(z.object({ what: z.string().trim() })),
  });
  const { open, saved } = pageWith(() => formFor(z.object({ stops: z.array(stop) })));
  let page = await (await (await open()).press('form.inputs.stops__add')).press('form.inputs.stops__add');
  page = await page.press('form.inputs.stops_2_loads__add');
  await page
    .fill({ 'form.inputs.stops_1_port_name': 'Ayr', 'form.inputs.stops_2_loads_1_what': ' Coal ' })
    .press('Save');
  expect(saved).toEqual([
    {
      stops: [
        { port: { name: 'Ayr' }, loads: [] },
        { port: { name: '' }, loads: [{ what: 'Coal' }] },
      ],
    },
  ]);
});

describe("a schema's transforms reach the rows that they were made from", () => {
  const rows = (text) => z.array(z.object({ text }));
  const byText = (list) => list.toSorted((a, b) => a.text.localeCompare(b.text));
  const next = (text) => String(Number(text) + 1);

  test.each([
    [rows(z.string().trim()), [' b', 'a '], ['b', 'a']],
    [rows(z.string().transform(next)), ['1', '2', '3'], ['2', '3', '4']],
    [rows(z.string().trim()).transform(byText), ['c ', 'a ', 'b '], ['c', 'a', 'b']],
    [rows(z.string().trim()).transform((list) => list.slice(1)), ['c ', 'a '], ['c ', 'a']],
    [rows(z.string().transform((text) => `${text}!`)).transform(byText), ['c', 'a', 'b'], ['c!', 'a!', 'b!']],
  ])('%#', async (schema, given, merged) => {
    const list = () => given.map((text, id) => ({ id, text }));
    const columns = () => [new TextField('Text', 'text')];
    const [model, alone] = [{ lines: list() }, list()];
    await new Form('', [new IteratorTable('lines', null, columns())], { schema: z.object({ lines: schema }) })
      .load(model)
      .submit(model);
    await new TableForm('', columns(), { schema }).load(alone).submit(alone);
    for (const result of [model.lines, alone]) expect(result).toEqual(merged.map((text, id) => ({ id, text })));
  });

  test('or the merge fails, if no row can be matched to its output', async () => {
    const rank = (list) => byText(list).map(({ text }, index) => ({ text: `${text} ${index + 1}/${list.length}` }));
    const list = [{ text: 'b' }, { text: 'a' }];
    const form = new TableForm('', [new TextField('Text', 'text')], { schema: rows(z.string()).transform(rank) });
    await expect(form.load(list).submit(list)).rejects.toThrow('row 1 matches none of its output');
    expect(list).toEqual([{ text: 'b' }, { text: 'a' }]);
  });
});

describe("the code of a form in a page's state", () => {
  const limited = (ctx) => {
    const most = Number(ctx.query.most);
    return formFor(zod(z.int().refine((value) => value <= most, `Over ${most}.`)));
  };

  test('belongs to its visit, and state is not run again', async () => {
    let runs = 0;
    const { open } = pageWith((ctx) => ++runs && limited(ctx));
    const [first, second] = [await open('/?most=1'), await open('/?most=2')];
    expect(messages(await first.fill({ Value: '5' }).press('Save'))).toEqual(['Value: Over 1.']);
    expect(messages(await second.fill({ Value: '5' }).press('Save'))).toEqual(['Value: Over 2.']);
    expect(runs).toBe(2);
  });

  test('needs a name if the form was made elsewhere', async () => {
    const actions = { save: (ctx) => void Object.assign(ctx.state, { other: formFor(zodClaim) }) };
    const { open, faults } = pageWith(limited, { page: { actions } });
    await (await open('/?most=1')).press('Save');
    expect(faults[0].message).toMatch(/state\.other.*defineForm/);
  });
});

test('a stored form with the fields of formFor opens, with its edits and its code', async () => {
  const schema = zodClaim.extend({
    id: z.int(),
    tags: z.array(z.string()),
    at: z.iso.time(),
    when: z.iso.datetime(),
    sum: z.string(),
    port: z.int(),
  });
  const port = new LookupField('Port', null, {
    search: () => [
      [1, 'Ayr'],
      [2, 'Ely'],
    ],
    textOf: () => 'Ayr',
  });
  defineForm('stored claim', () =>
    formFor(schema, { language: 'fr', timeZone: 'Europe/Paris', fields: { id: false, sum: { decimals: 2 }, port } }),
  );
  const model = { ...claim(), id: 7, tags: ['a'], at: '09:30', when: '2026-04-03T08:30:00Z', sum: '1.50', port: 1 };
  const form = decodeState(readFileSync('test/fixtures/forms/claim-1.txt', 'utf8'));
  const page = new Page(draw(form));
  expect(page.errors).toEqual([
    'Crew: Saisissez un nombre entier.',
    'Port: Lancez une recherche et choisissez l’un des résultats.',
  ]);
  expect([page.values.when, page.texts('.matches label')]).toEqual(['2026-04-03T10:30', ['Ayr', 'Ely']]);
  form.getField('crew').setValue(2);
  form.getField('port').setValue(2);
  expect(await form.validated()).toEqual({ ...model, port: 2, lines: [...model.lines, { text: 'Oil', price: 2 }] });
});
