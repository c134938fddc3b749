import { DateField, FloatField, Form, IntegerField, StaticField } from 'albatross-ts/forms';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';

const LOCALES =
  `en-US en-GB en-IN en-ZA en-CA de de-CH de-AT fr fr-CH fr-CA es es-MX it pt-BR pt-PT nl sv nb da fi pl cs hu ro bg ru uk
  el tr he ar ar-EG ar-MA ar-SA fa ur ps hi bn mr ne ta my th vi id ja ko zh zh-TW zh-u-nu-hanidec ky kk lt lv sl hr eu sw am ff-Adlm gd ca`.split(
    /\s+/,
  );

function fieldIn(locale, Field, options = {}) {
  const field = new Field('Field', 'field', options);
  new Form('', [field], { locale });
  return field;
}

/** The value, or the message that refuses the text. */
function read(locale, Field, text, options) {
  try {
    return fieldIn(locale, Field, options).getMergeValue(text);
  } catch (error) {
    if (error.name !== 'FieldValidationError') throw error;
    return `refused: ${error.message}`;
  }
}

test.each([
  ['en', ' 1,234.5 ', 1234.5],
  ['en', '1 234 567', 1234567],
  ['en', '.5', 0.5],
  ['en', '−3', -3],
  ['en', '+ 3', 3],
  ['en', '-0', 0],
  ['en', '2.5e3', 2500],
  ['en', '007', 7],
  ['en', '', null],
  ['de', '1.234,5', 1234.5],
  ['de', '1.234', 1234],
  ['de', '1,234', 1.234],
  ['fr', '1\u202f234,5', 1234.5],
  ['fr', '1.5', 1.5],
  ['fr', '0.125', 0.125],
  ['de-CH', "1'234.5", 1234.5],
  ['de-CH', '12,50', 12.5],
  ['en-IN', '12,34,567', 1234567],
  ['en-IN', '1,234,567', 1234567],
  ['ar-EG', '١٬٢٣٤٫٥', 1234.5],
  ['ja', '１２．５', 12.5],
])('in %s, %j is %j', (locale, text, value) => {
  expect(read(locale, FloatField, text)).toBe(value);
});

test.each([
  ['en', '1,5', /what "," means.*12,345\.6/],
  ['en', '0,500', /what ","/],
  ['en', '1.234,5', /what ","/],
  ['en', '12,34,567', /what ","/],
  ['en', '1 2', /what " "/],
  ['en', '1 234,567', /not clear/],
  ['en', '1.2.3', /what "."/],
  ['de', '1.5', /what "." means.*12\.345,6/],
  ['de', '1,234.5', /what "."/],
  ['fr', '1.234', /what "."/],
  ['de-CH', '1,234', /what ","/],
  ['en', '12abc', /Enter a number/],
  ['en', '0x10', /Enter a number/],
  ['en', 'Infinity', /Enter a number/],
  ['en', '5%', /Enter a number/],
  ['en', '2²', /Enter a number/],
  ['en', '-', /Enter a number/],
  ['en', '.', /Enter a number/],
  ['en', '1e999', /too many digits/],
  ['en', '1e-999', /too many digits/],
  ['en', '9007199254740993', /too many digits/],
  ['en', '0.12345678901234567890123', /too many digits/],
])('in %s, %j is refused', (locale, text, reason) => {
  expect(read(locale, FloatField, text)).toMatch(reason);
});

test('whole numbers and decimal places', () => {
  expect(['1,000', '1.000', '1.5', '1e3', '9007199254740992'].map((text) => read('en', IntegerField, text))).toEqual([
    1000,
    ...Array(3).fill('refused: Enter a whole number.'),
    'refused: This number has too many digits to be kept exactly.',
  ]);
  expect(['1.50', '1.505'].map((text) => read('en', FloatField, text, { decimals: 2 }))).toEqual([
    1.5,
    'refused: Use at most 2 decimal places.',
  ]);
  expect(read('en', FloatField, '1 '.repeat(500_000))).toMatch(/too many digits/);
});

test('every locale reads back the numbers that it shows', async () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((cents) => cents / 100),
    fc.maxSafeInteger(),
  );
  const property = fc.property(fc.constantFrom(...LOCALES), number, fc.boolean(), (locale, value, grouping) => {
    const field = fieldIn(locale, FloatField, { value, grouping });
    expect(field.getMergeValue(field.getDisplayValue())).toBe(value === 0 ? 0 : value);
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("an amount with cents in another locale's style is read right or refused", async () => {
  const locale = fc.constantFrom(...LOCALES);
  const property = fc.property(locale, locale, fc.integer(), (writer, reader, cents) => {
    const text = fieldIn(writer, FloatField, { value: cents / 100, grouping: true, decimals: 2 }).getDisplayValue();
    const value = read(reader, FloatField, text);
    if (typeof value === 'number') expect(value).toBe(cents / 100);
  });
  await fc.assert(property, { seed: 2, numRuns: 3000 });
});

test.each([
  ['en-US', '4/3/2026', '2026-04-03'],
  ['en-GB', '3/4/2026', '2026-04-03'],
  ['de', ' 3. 4. 2026 ', '2026-04-03'],
  ['de', '2026-04-03', '2026-04-03'],
  ['en-US', 'April 3rd, 2026', '2026-04-03'],
  ['en-US', '3 apr 2026', '2026-04-03'],
  ['es', '3 de abril de 2026', '2026-04-03'],
  ['ja', '2026年4月3日', '2026-04-03'],
  ['en-GB', '29/2/2024', '2024-02-29'],
  ['en-GB', '29/2/2026', /no such date/],
  ['en-US', '13/4/2026', /no such date.*12\/31\/2026/],
  ['en-US', '4/3/26', /four digits/],
  ['en-US', '03.04.2026', /which is the day/],
  ['sv', '3/4/2026', /which is the day/],
  ['en-US', 'tomorrow', /Enter a date/],
  ['en-US', '4/3', /Enter a date/],
  ['en-US', '2026-04-03 10:00', /Enter a date/],
  ['en-US', '0000-01-01', /no such date/],
  ['en-US', '12026-01-01', /four digits/],
])('in %s, the date %j gives %s', (locale, text, expected) => {
  expect(read(locale, DateField, text)).toMatch(expected);
});

test('every locale reads back the dates that it shows, and those that Intl writes are never misread', async () => {
  const day = fc.date({ min: new Date('1000-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
  const property = fc.property(
    fc.constantFrom(...LOCALES),
    day,
    fc.constantFrom('numeric', 'short', 'long'),
    (locale, date, month) => {
      const iso = date.toISOString().slice(0, 10);
      const field = fieldIn(locale, DateField, { value: iso, picker: false });
      expect(field.getMergeValue(field.getDisplayValue())).toBe(iso);
      const written = date.toLocaleDateString(locale, {
        year: 'numeric',
        month,
        day: 'numeric',
        calendar: 'gregory',
        timeZone: 'UTC',
      });
      const value = read(locale, DateField, written, { picker: false });
      if (!value.startsWith('refused')) expect(value, written).toBe(iso);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 1500 });
});

test('where year-day-month is the custom, only a picker is trusted to mean ISO', () => {
  expect(read('ky', DateField, '2026-03-04')).toBe('2026-03-04');
  expect(read('ky', DateField, '2026-03-04', { picker: false })).toMatch(/which is the day.*31-12-2026/);
});

test('a static field writes in the locale, and an unknown locale is named', () => {
  expect(
    [1234.5, new Date(2026, 3, 3), true].map((value) => fieldIn('de', StaticField, { value }).getDisplayValue()),
  ).toEqual(['1234,5', '3. Apr. 2026', 'Yes']);
  for (const locale of ['xx', 'not a locale', ''])
    expect(() => new Form('', [], { locale })).toThrow(`unknown locale "${locale}"; must be`);
});
