import { MemorySessionStore, SimpleSessionApp } from 'albatross-ts';
import { CalendarDate } from 'albatross-ts/calendar';
import {
  Button,
  Checkbox,
  DateField,
  FloatField,
  Form,
  IntegerField,
  MultipleChoiceField,
  RadioField,
  SelectField,
  TableForm,
  TextField,
} from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cases, trialApp, unchanged } from './generated.js';
import { createFormObjectApp, draw, Page, stored } from './support.js';

test('any fields over any values, drawn and saved untouched, change nothing', async () => {
  const trial = {};
  const app = trialApp(trial);
  const property = fc.property(cases(8), async (given) => {
    Object.assign(trial, { given, outcome: undefined });
    await (await new TestClient(app).open('/')).press('save');
    expect(trial.outcome).toStrictEqual(unchanged(given));
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 120) });
});

const buttons = [new Button('Save', 'save'), new Button('Other', 'other')];
const onServer = () => ({ App: SimpleSessionApp, sessionAppid: 'forms', sessionServer: new MemorySessionStore() });

function open(fields, model, options = {}, other = () => {}) {
  const make = () => new Form('', fields, { buttons, ...options }).load(model);
  return new TestClient(createFormObjectApp(make, { save: (form) => form.submit(model), other }, onServer())).open('/');
}
const messages = (page) => page.find('.error-summary li').map(({ text }) => text);
const typed = (type, more = {}) => ({ htmlAttrs: { type, ...more } });

describe('a control is drawn and read in one notation', () => {
  test.each([
    [FloatField, typed('number'), 312.78, '312.78', '1.125', 1.125],
    [FloatField, { ...typed('number'), grouping: true, decimals: 2 }, 1234.5, '1234.50', '1e3', 1000],
    [FloatField, typed('range', { min: 0, max: 2, step: 0.125 }), 0.5, '0.5', '1.125', 1.125],
    [FloatField, typed('number'), 'unknown', 'unknown', '1.250', 1250],
    [FloatField, {}, '1.250', '1,250', '1,251', 1.251],
    [IntegerField, {}, 9007199254740993n, '9007199254740993', '9.007.199.254.740.995', 9007199254740995n],
    [IntegerField, { as: 'bigint' }, null, '', '5', 5n],
    [
      DateField,
      typed('datetime-local'),
      new Date(2026, 3, 3, 10, 30),
      '2026-04-03T10:30',
      '2026-04-04T11:00',
      new Date(2026, 3, 4, 11),
    ],
    [DateField, typed('datetime-local'), '2026-04-03', '2026-04-03T00:00', '2026-04-04T00:00', '2026-04-04'],
    [DateField, typed('month'), '2026-04-03', '2026-04', '2026-05', '2026-05-01'],
    [DateField, typed('week'), new CalendarDate(2027, 1, 1), '2026-W53', '2026-W01', new CalendarDate(2025, 12, 29)],
    [DateField, { ...typed('date'), picker: false }, '2026-04-03', '2026-04-03', '2026-04-05', '2026-04-05'],
    [TextField, typed('time'), new Date(2026, 3, 3, 10, 30), '10:30', '11:00', '11:00'],
    [TextField, typed('color'), 'red', 'red', '', ''],
  ])('%#', async (Field, options, value, shown, text, merged) => {
    const model = { value };
    const page = await open([new Field('Value', 'value', options)], model, { locale: 'de' });
    expect(page.values('Value')).toEqual([shown]);
    expect(messages(await page.fill({ Value: text }).press('Save'))).toEqual([]);
    expect(model.value).toStrictEqual(merged);
  });

  test('a report and a total follow the locale, and keep every digit', () => {
    const columns = [new FloatField('Rate', 'rate', typed('number')), new IntegerField('Count', 'count')];
    const form = new TableForm('', columns, { locale: 'de', totals: ['rate', 'count'] });
    form.load([
      { rate: 1.5, count: 9007199254740993n },
      { rate: '1.25', count: 2 },
    ]);
    expect(new Page(draw(form, 'static')).texts('td')).toEqual([
      '1,5',
      '9007199254740993',
      '1,25',
      '2',
      'Total 2,75',
      '9007199254740995',
    ]);
  });

  test('limits apply to the value that was loaded, not to its rounded text', async () => {
    const fields = [
      new FloatField('A', 'a', { decimals: 2, min: 0.001 }),
      new IntegerField('B', 'b', { max: 2 ** 53 }),
    ];
    const page = await (await open(fields, { a: 0.004, b: 9007199254740993n })).press('Save');
    expect(messages(page)).toEqual(['B: Enter 9007199254740992 or less.']);
  });
});

test('ticked boxes can still be unticked, and a required slider gives what it shows', async () => {
  const model = { a: 1, b: true, c: new Set(['x']), d: null };
  const fields = [
    new Checkbox('A', 'a'),
    new Checkbox('B', 'b'),
    new MultipleChoiceField('C', 'c', ['x']),
    new IntegerField('D', 'd', { ...typed('range'), required: true }),
  ];
  await (await open(fields, model)).fill({ A: false, B: false, x: false, D: '50' }).press('Save');
  expect(model).toEqual({ a: false, b: false, c: [], d: 50 });
});

describe.each([SelectField, RadioField, MultipleChoiceField])(
  'a choice of %o, when the list changes meanwhile,',
  (Field) => {
    const [a, b, c] = ['a', 'b', 'c'].map((code) => ({ code }));
    const labelled = (values) => values.map((value) => [value, 'Ann']);

    test.each([
      ['is itself after another has left', [a, b, c], [b, c], b],
      ['is itself after another has come', [c, b], [a, c, b], b],
      ['is refused when it has left', [a, b, c], [a, c], undefined],
      ['is refused when a namesake has its place', ['x', b], ['x', c], undefined],
      ['is the newer record of its id', [{ id: 1 }, { id: 2 }], [{ id: 2, age: 3 }], { id: 2, age: 3 }],
      ['keeps its type', [7, '7', 7n], ['7', 7n], '7'],
    ])('%s', async (_, before, after, merged) => {
      const model = {};
      const change = (form) => form.setChoices('pick', labelled(after));
      const page = await open([new Field('Pick', 'pick', labelled(before))], model, {}, change);
      const token = page.find('option:not([value=""]), .choices input')[1].attributes.value;
      await page.press('Other');
      const answer = await page.fill({ 'form.inputs.pick': token }).press('Save');
      expect([[model.pick].flat()[0], messages(answer)]).toEqual([
        merged,
        merged ? [] : ['Pick: Choose one of the options.'],
      ]);
    });
  },
);

test.each([
  ['with an id', (name, id) => ({ id, name })],
  ['without one', (name) => ({ name })],
])('a row %s is not merged into the record that has taken its place', async (_, record) => {
  const form = stored(new TableForm('', [new TextField('Name', 'name')]).load([record('Ann', 1), record('Bo', 2)]));
  const list = [record('Ann', 1), record('Cy', 3)];
  form.table.rows[1].getField('name').setValue('Bob');
  expect([await form.submit(list), list[1].name]).toEqual([false, 'Cy']);
});

describe('an old page', () => {
  const fields = () => [new TextField('Name', 'name'), new TextField('Town', 'town'), new Checkbox('Open', 'open')];

  test('does not undo a later save, and keeps what was typed on it', async () => {
    const model = { name: 'Ann', town: 'Ayr', open: false };
    const first = await open(fields(), model);
    const second = await first.press('Other');
    await second.fill({ Name: 'Bo', Open: true }).press('Save');
    const answer = await first.fill({ Town: 'Ely' }).press('Save');
    expect(messages(answer)).toEqual([expect.stringMatching(/^Name: .*newer/), expect.stringMatching(/^Open: /)]);
    await answer.press('Save');
    expect(model).toEqual({ name: 'Bo', town: 'Ely', open: true });
  });

  test('can be sent twice, or corrected, and the present page can change a value back', async () => {
    const model = { name: 'Ann', town: '', open: false };
    const page = (await open(fields(), model)).fill({ Name: 'Bo' });
    await page.press('Save');
    expect(messages(await page.press('Save'))).toEqual([]);
    const latest = await page.fill({ Name: 'Bob' }).press('Save');
    expect(model.name).toBe('Bob');
    await latest.fill({ Name: 'Ann' }).press('Save');
    expect(model.name).toBe('Ann');
  });

  test('is not merged into a record that differs only in objects', async () => {
    const other = { day: new Date(2026, 0, 2) };
    const page = await open([new DateField('Day', 'day')], { day: new Date(2026, 0, 1) }, {}, (form) =>
      form.load(other),
    );
    await page.press('Other');
    expect(messages(await page.press('Save'))[0]).toMatch(/out of date/);
  });

  test('with keepNewer leaves the changes of others, and asks before it replaces one', async () => {
    const model = { name: 'Ann', town: 'Ayr', open: false };
    const page = await open(fields(), model, { keepNewer: true });
    Object.assign(model, { name: 'Anne', town: 'Bath' });
    const answer = await page.fill({ Town: 'Ely', Open: true }).press('Save');
    expect([messages(answer), model.open]).toEqual([[expect.stringMatching(/^Town: .*elsewhere/)], false]);
    expect((await answer.press('Save')).values('Name')).toEqual(['Anne']);
    expect(model).toEqual({ name: 'Anne', town: 'Ely', open: true });
  });
});
