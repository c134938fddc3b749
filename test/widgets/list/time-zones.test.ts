import { DateTimeField, formFor } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { listFor } from 'albatross-ts/widgets';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import pg from 'pg';
import { afterEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { createRoutedApp } from '../../app/routed/support.js';
import { listApp, texts } from './support.js';

const ZONES = [
  'UTC',
  'Europe/Berlin',
  'America/Los_Angeles',
  'America/Santiago',
  'Australia/Lord_Howe',
  'Asia/Kathmandu',
  'Pacific/Kiritimati',
];
/** Days on which one of `ZONES` changes its offset. Santiago has no midnight on 6 September. */
const TRANSITION_DAYS = [
  '2026-03-08',
  '2026-03-29',
  '2026-04-04',
  '2026-04-05',
  '2026-09-06',
  '2026-10-04',
  '2026-10-25',
  '2026-11-01',
];
const parsePgDate = pg.types.getTypeParser(pg.types.builtins.DATE);

const anyDay = fc.oneof(
  fc.constantFrom(...TRANSITION_DAYS),
  fc.nat(9000).map((days) => String(Temporal.PlainDate.from('2005-01-01').add({ days }))),
);
const readCsv = (file) => parse(Buffer.from(file.bytes), { bom: true }).slice(1);
const formatDay = (day) => Temporal.PlainDate.from(day).toLocaleString('en-US', { dateStyle: 'medium' });

afterEach(() => vi.unstubAllEnvs());

function setServerZone(zone) {
  vi.stubEnv('TZ', zone);
  expect(new Date(1e12).getHours()).toBe(Temporal.Instant.fromEpochMilliseconds(1e12).toZonedDateTimeISO(zone).hour);
}

/** An application that edits `record` by a form and by controls, and lists it. `app.userZone` is the user's zone. */
function createBookingApp(record) {
  const app = createRoutedApp(
    {
      'form.html': '<al-form><alx-form name="form"></al-form>',
      'controls.html': `<al-form><al-input type="date" name="record.day"><al-input type="datetime-local" name="record.start">
        <button name="save">Save</button></al-form>`,
      'list.html': '<alx-list expr="list"/>',
    },
    { timeZone: () => app.userZone },
  );
  const schema = z.object({ day: z.date(), start: z.date() });
  app.page('/form', {
    template: 'form.html',
    state: () => ({ form: formFor(schema, { fields: { start: new DateTimeField('Start') } }).load(record) }),
    actions: { save: async (ctx) => void (await ctx.state.form.submit(record)) },
  });
  app.page('/controls', {
    template: 'controls.html',
    state: () => ({ record: { ...record } }),
    actions: { save: (ctx) => void Object.assign(record, ctx.state.record) },
  });
  const columns = ['day', { key: 'start', date: { dateStyle: 'short', timeStyle: 'short' } }];
  app.page('/list', {
    template: 'list.html',
    data: (ctx) => ({
      list: listFor(ctx, { caption: 'Bookings', source: () => [record], columns, csv: 'bookings.csv' }),
    }),
  });
  return app;
}

test('a day and a time are the same in form, controls, list and CSV, in any server and user zone', async () => {
  const record = {};
  const app = createBookingApp(record);
  const client = new TestClient(app);
  const editors = [
    ['/form', 'Day', 'Start'],
    ['/controls', 'record.day', 'record.start'],
  ];
  const expectEverywhere = async (day, start) => {
    const before = structuredClone(record);
    const zoned = start.toZonedDateTimeISO(app.userZone);
    for (const [path, dayName, startName] of editors) {
      const page = await client.open(path);
      expect([page.values(dayName), page.values(startName)]).toEqual([[day], [String(zoned).slice(0, 16)]]);
      await page.press('Save');
      expect(record).toEqual(before);
    }
    const startText = zoned.toPlainDateTime().toLocaleString('en-US', { dateStyle: 'short', timeStyle: 'short' });
    expect(texts(await client.open('/list'), 'td')).toEqual([formatDay(day), startText.replace(/\s/g, ' ')]);
    const [[dayCell, startCell]] = readCsv(await client.open('/list?export=csv'));
    expect([dayCell, startCell.slice(0, 16), Date.parse(startCell)]).toEqual([
      day,
      String(zoned).slice(0, 16),
      start.epochMilliseconds,
    ]);
  };
  const zone = fc.constantFrom(...ZONES);
  const scenario = fc.record({
    serverZone: zone,
    userZone: zone,
    readerZone: zone,
    loadedDay: anyDay,
    enteredDay: anyDay,
    halfHours: fc.nat(47),
    createDate: fc.constantFrom(parsePgDate, (day) => new Date(day)),
    editor: fc.constantFrom(...editors),
  });
  const property = fc.property(scenario, async ({ loadedDay, enteredDay, editor, ...input }) => {
    setServerZone(input.serverZone);
    app.userZone = input.userZone;
    const loadedStart = Temporal.Instant.from(`${loadedDay}T00:00Z`).add({ minutes: 30 * input.halfHours });
    Object.assign(record, { day: input.createDate(loadedDay), start: new Date(loadedStart.epochMilliseconds) });
    await expectEverywhere(loadedDay, loadedStart);

    const clock = Temporal.PlainDateTime.from(`${enteredDay}T04:00`).add({ minutes: 20 * input.halfHours + 1 });
    const [path, dayName, startName] = editor;
    await (await client.open(path))
      .fill({ [dayName]: enteredDay, [startName]: String(clock).slice(0, 16) })
      .press('Save');
    expect(record.day).toEqual(input.createDate(enteredDay));
    app.userZone = input.readerZone;
    await expectEverywhere(enteredDay, clock.toZonedDateTime(input.userZone).toInstant());
  });
  await fc.assert(property, { seed: 2026, numRuns: 50 });
});

test('a day that is entered in an empty form is midnight on the server, as pg stores and returns it', async () => {
  setServerZone('Europe/Berlin');
  const record = {};
  const app = Object.assign(createBookingApp(record), { userZone: 'America/Los_Angeles' });
  const page = await new TestClient(app).open('/form');
  expect(texts(page, '.hint')).toEqual(['Time zone: America/Los_Angeles']);
  await page.fill({ Day: '2026-04-03', Start: '2026-04-03T17:00' }).press('Save');
  expect(record).toEqual({ day: parsePgDate('2026-04-03'), start: new Date('2026-04-04T00:00Z') });
});

test('a date control shows the entered day when the kept time of day becomes midnight in UTC', async () => {
  const record = { day: new Date('2026-01-10T17:00-08:00'), start: null };
  const client = new TestClient(Object.assign(createBookingApp(record), { userZone: 'America/Los_Angeles' }));
  await (await client.open('/controls')).fill({ 'record.day': '2026-07-10' }).press('Save');
  expect((await client.open('/controls')).values('record.day')).toEqual(['2026-07-10']);
});

test('in a column of timestamps, midnight in UTC is an instant', async () => {
  const rows = ['2026-04-04T00:00Z', '2026-04-04T01:00Z'].map((text) => ({ start: new Date(text) }));
  const options = { caption: 'Starts', source: () => rows, columns: ['start'], csv: 'starts.csv' };
  const app = listApp(options, { timeZone: 'America/Los_Angeles' });
  expect(texts(await app.open(), 'td')).toEqual(['Apr 3, 2026, 5:00 PM PDT', 'Apr 3, 2026, 6:00 PM PDT']);
  expect(readCsv(await app.open('/?export=csv')).flat()).toEqual([
    '2026-04-03T17:00:00-07:00',
    '2026-04-03T18:00:00-07:00',
  ]);
});

test.each([
  ['PlainDate', '2026-04-03[u-ca=buddhist]', 'Apr 3, 2026', '2026-04-03'],
  ['PlainDateTime', '2026-03-08T02:30', 'Mar 8, 2026, 2:30 AM', '2026-03-08T02:30:00'],
  ['PlainTime', '14:30', '2:30 PM', '14:30:00'],
  ['PlainYearMonth', '2026-04', 'Apr 2026', '2026-04'],
  ['PlainMonthDay', '04-03', 'Apr 3', '04-03'],
  ['Instant', '2026-04-04T00:00Z', 'Apr 3, 2026, 5:00 PM PDT', '2026-04-03T17:00:00-07:00'],
  [
    'ZonedDateTime',
    '2026-04-03T09:00[Asia/Tokyo]',
    'Apr 3, 2026, 9:00 AM GMT+9',
    '2026-04-03T09:00:00+09:00[Asia/Tokyo]',
  ],
  ['Duration', 'PT1H30M', '1 hr, 30 min', 'PT1H30M'],
])('a list shows and exports a %s', async (kind, text, expectedCell, expectedCsv) => {
  const rows = [{ value: Temporal[kind].from(text) }];
  const options = { caption: 'Values', source: () => rows, cursor: () => rows, columns: ['value'], csv: 'values.csv' };
  const app = listApp(options, { timeZone: 'America/Los_Angeles' });
  expect([texts(await app.open(), 'td'), readCsv(await app.open('/?export=csv'))]).toEqual([
    [expectedCell],
    [[expectedCsv]],
  ]);
});

test("the calendar takes today from the user's zone, and notes by any kind of day", async () => {
  setServerZone('America/Los_Angeles');
  const notes = new Map([
    [new Date('2026-04-03'), 'a'],
    [parsePgDate('2026-04-04'), 'b'],
    [Temporal.PlainDate.from('2026-04-05[u-ca=buddhist]'), 'c'],
    [Temporal.Instant.from('2026-04-05T20:00Z'), 'd'],
  ]);
  const app = createRoutedApp({ 'month.html': '<alx-calendar notes="notes">' }, { timeZone: 'Asia/Tokyo' });
  app.page('/', { template: 'month.html', data: () => ({ notes }) });
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.parse('2026-03-31T20:00Z'));
  const page = await new TestClient(app).open('/').finally(() => clock.mockRestore());
  expect(texts(page, 'td:has(.notes)').map((text) => text.replace(/\s/g, ''))).toEqual(['3a', '4b', '5c', '6d']);
});
