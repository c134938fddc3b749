import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { compile, SimpleApp, SimpleSessionApp } from 'albatross-ts';
import {
  DateField,
  DateTimeField,
  Form,
  formFor,
  SelectField,
  StaticField,
  TableForm,
  TextField,
  TimeField,
} from 'albatross-ts/forms';
import { TableTag } from 'albatross-ts/widgets';
import { type } from 'arktype';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { saved, TypedApp } from '../app/controls/support.js';
import { messages, pageWith } from './pages.js';
import { draw, edit, Page } from './support.js';

const { Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth, ZonedDateTime } =
  Temporal;
const describeValue = (value) => `${value?.constructor.name} ${value instanceof Date ? value.toJSON() : value}`;
const BERLIN = '2026-10-25T02:30:00.000000001+01:00[Europe/Berlin]';

// The class, the loaded value, the field and input type, the text shown, the text entered, and the expected value.
const CASES = [
  [PlainDate, '2026-04-03', DateField, 'date', '2026-04-03', '2027-02-01', '2027-02-01'],
  [PlainDate, '2026-04-03[u-ca=buddhist]', DateField, 'date', '2026-04-03', '2027-02-01', '2027-02-01[u-ca=buddhist]'],
  [PlainYearMonth, '2026-04', DateField, 'month', '2026-04', '2027-02', '2027-02'],
  [PlainMonthDay, '04-03', DateField, 'date', '1972-04-03', '2028-02-29', '02-29'],
  [PlainTime, '10:30:00.000001', TimeField, 'time', '10:30', '23:05', '23:05:00'],
  [PlainDateTime, '2026-04-03T10:30:00', DateField, 'date', '2026-04-03', '2027-02-01', '2027-02-01T10:30:00'],
  [
    PlainDateTime,
    '2026-04-03T10:30:00',
    DateTimeField,
    'datetime-local',
    '2026-04-03T10:30',
    '2026-03-29T02:30',
    '2026-03-29T02:30:00',
  ],
  [
    Instant,
    '2026-04-03T10:30:00.000000001Z',
    DateTimeField,
    'datetime-local',
    '2026-04-03T10:30',
    '2027-02-01T09:00',
    '2027-02-01T09:00:00Z',
  ],
  [
    ZonedDateTime,
    BERLIN,
    DateTimeField,
    'datetime-local',
    '2026-10-25T02:30',
    '2026-07-01T09:00',
    '2026-07-01T09:00:00+02:00[Europe/Berlin]',
  ],
  [
    ZonedDateTime,
    BERLIN,
    DateField,
    'date',
    '2026-10-25',
    '2026-07-01',
    '2026-07-01T02:30:00.000000001+02:00[Europe/Berlin]',
  ],
  [Duration, 'PT1H30M', TextField, 'text', 'PT1H30M', 'P2D', 'P2D'],
].map(([Type, loaded, Field, inputType, shown, entered, expected]) => ({
  Type,
  loaded,
  Field,
  inputType,
  shown,
  entered,
  expected: `${Type.name} ${expected}`,
  unchanged: `${Type.name} ${loaded}`,
}));

test.each(CASES)('a $inputType control keeps the type of $unchanged', async ({ Type, loaded, inputType, ...row }) => {
  const control = `<al-input type="${inputType}" name="v">`;
  for (const App of [TypedApp, SimpleSessionApp]) {
    const { page, v: value } = await saved(control, Type.from(loaded), App);
    expect([page.values('v'), describeValue(value)]).toEqual([[row.shown], row.unchanged]);
  }
  expect(describeValue((await saved(control, Type.from(loaded), TypedApp, { v: row.entered })).v)).toBe(row.expected);
});

test.each(CASES)('a $inputType field keeps the type of $unchanged', async ({ Type, loaded, Field, ...row }) => {
  const model = { value: Type.from(loaded) };
  const page = await (await edit(() => new Form('', [new Field('Value', 'value')]), model)).press('save');
  expect([page.values.value, describeValue(model.value)]).toEqual([row.shown, row.unchanged]);
  expect(page.all(`[type=${row.inputType}]`)).toHaveLength(1);
  await page.press('save', { value: row.entered });
  expect(describeValue(model.value)).toBe(row.expected);
});

test('invalid ISO text is rejected in a text control and a text field', async () => {
  const model = { value: Duration.from('PT1H') };
  const page = await edit(() => new Form('', [new TextField('Value', 'value')]), model);
  expect((await page.press('save', { value: 'soon' })).errors).toEqual(['Value: This is not in the expected format.']);
  await expect(saved('<al-input name="v">', model.value, TypedApp, { v: 'soon' })).rejects.toThrow('written like PT1H');
});

test.each([
  [PlainDate, '2026-04-03', '2026-04-03'],
  [PlainYearMonth, '2026-04', '2026-04'],
  [PlainMonthDay, '04-03', '04-03'],
  [PlainTime, '10:30', '10:30:00'],
  [PlainDateTime, '2026-04-03T10:30', '2026-04-03T10:30:00'],
  [Instant, '2026-04-03T10:30', '2026-04-03T01:30:00Z'],
  [ZonedDateTime, '2026-04-03T10:30', '2026-04-03T10:30:00+09:00[Asia/Tokyo]'],
  [Duration, 'PT2H', 'PT2H'],
])('formFor has a field for %o in each library', async (Type, entered, expected) => {
  for (const schema of [
    z.object({ value: z.instanceof(Type) }),
    toStandardJsonSchema(v.object({ value: v.instance(Type) })),
    type({ value: type.instanceOf(Type) }),
  ]) {
    const { open, saved } = pageWith(() => formFor(schema), { timeZone: 'Asia/Tokyo' });
    const page = await (await open()).fill({ Value: entered }).press('Save');
    expect([messages(page), describeValue(saved[0]?.value)]).toEqual([[], `${Type.name} ${expected}`]);
  }
});

test.each([
  [z.iso.date(), PlainDate.from('2026-04-03'), 'String 2026-04-03'],
  [z.iso.date().transform((text) => PlainDate.from(text)), PlainDate.from('2026-04-03'), 'PlainDate 2026-04-03'],
  [z.iso.time(), PlainTime.from('10:30'), 'String 10:30'],
  [z.iso.datetime(), ZonedDateTime.from(BERLIN), 'String 2026-10-25T01:30:00.000000001Z'],
  [z.iso.datetime({ local: true }), PlainDateTime.from('2026-04-03T10:30'), 'String 2026-04-03T10:30'],
  [z.iso.duration(), Duration.from('PT2H'), 'String PT2H'],
  [z.date(), PlainDate.from('2026-04-03'), 'Date 2026-04-03T00:00:00.000Z'],
  [z.instanceof(PlainDate), '2026-04-03', 'PlainDate 2026-04-03'],
  [z.instanceof(Instant), new Date('2026-10-25T01:30Z'), 'Instant 2026-10-25T01:30:00Z'],
  [z.instanceof(PlainDate).default(PlainDate.from('2026-04-03')), undefined, 'PlainDate 2026-04-03'],
])("a loaded value is converted to the schema's type: case %#", async (schema, value, expected) => {
  const createForm = () => formFor(z.object({ value: schema })).load({ value });
  const { open, saved } = pageWith(createForm, { timeZone: 'Europe/Berlin' });
  const page = await (await open()).press('Save');
  expect([messages(page), describeValue(saved[0]?.value)]).toEqual([[], expected]);
});

test('submit writes an unedited value back as it was loaded', async () => {
  const day = PlainDate.from('2026-04-03');
  const record = { day };
  expect(
    await formFor(z.object({ day: z.iso.date() }))
      .load(record)
      .submit(record),
  ).toBe(true);
  expect(record.day).toBe(day);
});

test('choices, new rows, schema output and keepNewer distinguish Temporal values', async () => {
  const days = ['2026-04-03', '2026-04-04', '2026-04-05'].map((text) => PlainDate.from(text));
  const select = new SelectField(
    'Day',
    'day',
    days.map((day) => [day, `Day ${day.day}`]),
  );
  const chosen = new Form('', [select]).load({ day: PlainDate.from('2026-04-04') });
  expect(new Page(draw(chosen)).texts('[selected]')).toEqual(['Day 4']);

  const rows = [];
  const createTable = () => new TableForm('', [new DateField('Day', 'day')], { newItem: { day: days[0] } });
  const page = await (await edit(createTable, rows)).press('', { rows__add: '1' });
  expect(page.values.rows_1_day).toBe('2026-04-03');

  const record = { day: days[0] };
  const schema = z.instanceof(PlainDate).transform((day) => day.add({ days: 1 }));
  await new Form('', [new DateField('Day', 'day', { schema })]).load(record).submit(record);
  expect(String(record.day)).toBe('2026-04-04');

  const form = new Form('', [new DateField('Day', 'day')], { keepNewer: true }).load(record);
  record.day = days[2];
  await form.submit(record);
  expect(String(record.day)).toBe('2026-04-05');
});

test('limits, reports and the table tag take Temporal values', async () => {
  const fields = [
    new DateField('Day', 'day', { min: PlainDate.from('2026-04-04[u-ca=buddhist]') }),
    new TimeField('Time', 'time', { max: PlainTime.from('10:00') }),
    new StaticField('Month', 'month'),
    new StaticField('Length', 'length'),
  ];
  const model = {
    day: PlainDate.from('2026-04-03'),
    time: PlainTime.from('10:30'),
    month: PlainYearMonth.from('2026-04'),
    length: Duration.from('PT1H30M'),
  };
  const form = new Form('', fields, { locale: 'en-GB' }).load(model);
  expect(new Page(draw(form, 'static')).texts('td')).toEqual(['3 Apr 2026', '10:30', 'Apr 2026', '1 hr, 30 mins']);
  await expect(form.validate()).rejects.toThrow(/4 Apr 2026 or a later date.*10:00 or earlier/s);
  const table = compile('<alx-table expr="rows">', { tags: [TableTag] }).render({ rows: [model] });
  expect(new Page(table).texts('td')).toEqual(['2026-04-03', '10:30:00', '2026-04', 'PT1H30M']);
});

test.each([SimpleApp, SimpleSessionApp])('a form in %o uses the option timeZone', async (App) => {
  const model = { start: new Date('2026-04-03T22:30Z') };
  const createForm = () => new Form('', [new DateTimeField('Start', 'start')]);
  const page = await edit(createForm, model, {}, { App, timeZone: 'Asia/Tokyo' });
  expect(page.values.start).toBe('2026-04-04T07:30');
  await page.press('save', { start: '2026-04-04T09:15' });
  expect(model.start).toEqual(new Date('2026-04-04T00:15Z'));
});

test("a page that was rendered in the user's previous zone is not read in the new one", async () => {
  const model = { start: new Date('2026-04-03T22:30Z') };
  let timeZone = 'Asia/Tokyo';
  const createForm = () => new Form('', [new DateTimeField('Start', 'start')]);
  const tokyoPage = await edit(createForm, model, {}, { App: SimpleSessionApp, timeZone: () => timeZone });
  timeZone = 'Europe/Berlin';
  expect((await tokyoPage.press('')).values.start).toBe('2026-04-04T00:30');
  expect((await tokyoPage.press('save')).errors[0]).toMatch(/out of date/);
  expect(model.start).toEqual(new Date('2026-04-03T22:30Z'));
});
