import { DateTimeField, DecimalField, Form, TimeField } from 'albatross-ts/forms';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, edit, Page } from './support.js';

function read(field, text, locale = 'en-GB') {
  new Form('', [field], { locale });
  try {
    return field.getMergeValue(text);
  } catch (error) {
    return error.message;
  }
}

test.each([
  ['1.234,5', { decimals: 2 }, '1234.50'],
  ['12345678901234567890,123456789', {}, '12345678901234567890.123456789'],
  ['-0,00', { decimals: 2 }, '0.00'],
  ['1,005', { decimals: 2 }, 'Use at most 2 decimal places.'],
  ['1.5', {}, expect.stringMatching(/not clear/)],
  [' ', {}, null],
])('the German decimal %j', (text, options, value) => {
  expect(read(new DecimalField('A', 'a', options), text, 'de')).toEqual(value);
});

test.each([
  ...['14:30', '14.30', '1430', '14h30', '2:30 pm', '2.30 P.M.', '１４：３０', '14時30分', '14:30 Uhr', '14:30:00'].map(
    (text) => [text, '14:30'],
  ),
  ['930', '09:30'],
  ['9', '09:00'],
  ['12 am', '00:00'],
  ['14:30:15', 'Enter hours and minutes only.'],
  ...['24:00', '13 pm', '9:5', '14:60', 'noon'].map((text) => [text, 'Enter a time, such as 14:30.']),
])('the time %j', (text, value) => {
  expect(read(new TimeField('A', 'a'), text)).toBe(value);
});

test.each([
  ['Europe/Berlin', '2026-03-29T01:59', new Date('2026-03-29T00:59Z')],
  [
    'Europe/Berlin',
    '2026-03-29T02:30',
    expect.stringMatching(/^There is no 02:30 on that day in Europe\/Berlin, because the clocks go forward/),
  ],
  ['Europe/Berlin', '2026-03-29T03:00', new Date('2026-03-29T01:00Z')],
  ['Europe/Berlin', '2026-10-25T02:00', expect.stringMatching(/^02:00 comes twice .* go back/)],
  ['Europe/Berlin', '2026-10-25T03:00', new Date('2026-10-25T02:00Z')],
  ['Australia/Lord_Howe', '2026-04-05T01:45', expect.stringMatching(/twice/)],
  ['Pacific/Apia', '2011-12-30T12:00', expect.stringMatching(/^There is no/)],
  ['America/St_Johns', '3 Jan 2026, 2:30 pm', new Date('2026-01-03T18:00Z')],
  ['UTC', '03/04/2026 9.05', new Date('2026-04-03T09:05Z')],
  ['UTC', '2026-02-30T10:00', expect.stringMatching(/no such date/)],
  ['UTC', '2026-04-03', 'Enter a date and a time, such as 31/12/2026 14:30.'],
])('in %s, %s', (timeZone, text, value) => {
  expect(read(new DateTimeField('A', 'a', { timeZone }), text)).toEqual(value);
});

test('any moment is drawn as the clocks of its zone show it, and read back or refused as doubled', async () => {
  const zones = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
  const property = fc.property(zones, fc.integer({ min: 2e6, max: 35e6 }), (timeZone, minutes) => {
    const moment = new Date(minutes * 60_000);
    const field = new DateTimeField('A', 'a', { timeZone, value: moment });
    const text = field.getDisplayValue();
    expect(text).toBe(moment.toLocaleString('sv', { timeZone }).slice(0, 16).replace(' ', 'T'));
    expect([moment, expect.stringMatching(/twice/)]).toContainEqual(read(field, text));
  });
  await fc.assert(property, { seed: 18, numRuns: 150 });
});

test('a loaded moment in a doubled hour is kept, and limits, reports and the zone are shown', async () => {
  const model = { a: new Date('2026-10-25T01:30:15.250Z'), b: '08:00:00' };
  const make = () =>
    new Form(
      '',
      [
        new DateTimeField('A', 'a', { timeZone: 'Europe/Berlin', max: '2026-12-01T00:00' }),
        new TimeField('B', 'b', { min: '07:00' }),
      ],
      { locale: 'en-GB' },
    );
  const page = await (await edit(make, model)).press('save');
  expect([page.errors, page.texts('.hint'), model]).toEqual([
    [],
    ['Time zone: Europe/Berlin'],
    { a: new Date('2026-10-25T01:30:15.250Z'), b: '08:00:00' },
  ]);
  expect((await page.press('save', { a: '2026-12-01T00:01', b: '06:59' })).errors).toEqual([
    'A: Enter 1 Dec 2026 00:00 or earlier.',
    'B: Enter 07:00 or later.',
  ]);
  expect(new Page(draw(make().load(model), 'static')).texts('td')).toEqual(['25 Oct 2026 02:30:15', '08:00']);
});

test('a zone must exist', () => {
  for (const options of [{ timeZone: '' }, { timeZone: 'Europe/Atlantis' }])
    expect(() => new DateTimeField('A', 'a', options)).toThrow(/"A": timeZone must be/);
});
