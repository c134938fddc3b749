// Cells avoid Intl, Temporal and the HTML parser where they can. These tests compare them with those.
import { markup } from 'albatross-ts/html';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { listApp } from './support.js';

async function fetchText(options, path = '/', locale = 'en-US') {
  const app = listApp({ caption: 'Values', pageSize: 1000, ...options }, { locale });
  return (await app.fetch(new Request(`http://localhost${path}`))).text();
}

async function renderCells(values, columns, locale) {
  const source = values.map((value) => ({ value }));
  const keyed = columns.map((column, index) => ({ key: `c${index}`, value: (row) => row.value, ...column }));
  const html = await fetchText({ source, columns: keyed }, '/', locale);
  return Array.from(html.matchAll(/<td[^>]*>([^<]*)/g), ([, text]) => text.replaceAll('&#39;', "'"));
}

const NUMBER_OPTIONS = [
  {},
  { maximumSignificantDigits: 15 },
  { maximumSignificantDigits: 3 },
  { minimumSignificantDigits: 4 },
  { minimumFractionDigits: 2 },
  { maximumFractionDigits: 0, roundingMode: 'floor' },
  { maximumFractionDigits: 20, useGrouping: false },
  { minimumFractionDigits: 2, trailingZeroDisplay: 'stripIfInteger' },
  { minimumFractionDigits: 2, maximumFractionDigits: 2, roundingIncrement: 5 },
  { minimumIntegerDigits: 3 },
  { signDisplay: 'exceptZero', useGrouping: 'min2' },
  { notation: 'compact' },
  { style: 'percent' },
  { style: 'unit', unit: 'day', unitDisplay: 'long' },
  { style: 'currency', currency: 'EUR' },
  { style: 'currency', currency: 'CVE', currencyDisplay: 'code' },
  { style: 'currency', currency: 'JPY', currencySign: 'accounting' },
  { style: 'currency', currency: 'USD', currencyDisplay: 'name' },
];

test.each(['en-US', 'de-CH', 'de-AT', 'fr', 'es', 'en-IN', 'pt-CV', 'he', 'ar-EG', 'ja'])(
  'formats numbers as Intl does in %s',
  async (locale) => {
    const decimal = fc
      .tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(9))
      .map(([digits, length, scale]) => (digits % 10 ** length) / 10 ** scale);
    const samples = await fc.sample(fc.oneof(decimal, decimal.map(Math.abs), fc.double({ noNaN: true })), {
      seed: 7,
      numRuns: 150,
    });
    const values = [0, -0, 1, 1000, 1.005, 999.9995, 1e-6, 1e-7, 1e15 - 1, 1e15, 1e21, 10n ** 20n, ...samples];
    const formats = NUMBER_OPTIONS.map((options) => new Intl.NumberFormat(locale, options));
    const columns = NUMBER_OPTIONS.map((number) => ({ number }));
    expect(await renderCells(values, columns, locale)).toEqual(
      values.flatMap((value) => formats.map(({ format }) => format(value))),
    );
  },
);

test('formats date text as Temporal parses it, and leaves invalid text unchanged', async () => {
  const pad = (length, max) => fc.nat(max).map((value) => String(value).padStart(length, '0'));
  const time = fc.constantFrom(
    '',
    'T00:00',
    ' 23:59:59.999',
    'T24:00',
    ' 12:60',
    ' 23:59:60',
    'T01:02:03.4',
    ' 01:02:03.999999',
  );
  const text = fc.tuple(pad(4, 9999), pad(2, 13), pad(2, 32), time).map(([y, m, d, rest]) => `${y}-${m}-${d}${rest}`);
  const values = ['2026-02-29', '2024-02-29', '0000-01-01', ...(await fc.sample(text, { seed: 7, numRuns: 500 }))];
  const date = { dateStyle: 'medium', timeStyle: 'medium' };
  const { format } = new Intl.DateTimeFormat('de', { ...date, timeZone: 'UTC' });
  const expected = values.map((value) => {
    try {
      return format(Temporal.PlainDateTime.from(value).toZonedDateTime('UTC').epochMilliseconds);
    } catch {
      return value;
    }
  });
  expect(await renderCells(values, [{ date }], 'de')).toEqual(expected);
});

test('exports the same text of inline markup with and without the HTML parser', async () => {
  const chunks = [
    'a',
    ' ',
    '\n',
    '\r\t',
    '\u00a0',
    '>',
    '&amp;',
    'lt;',
    '&lt;',
    '&#39;',
    '<b>',
    '</b>',
    '<a href="/x">',
    '</a>',
  ];
  const html = fc.array(fc.constantFrom(...chunks), { maxLength: 10 }).map((parts) => parts.join(''));
  const source = (await fc.sample(html, { seed: 7, numRuns: 400 })).map((value) => ({ value }));
  const exportWith = (suffix) =>
    fetchText(
      { source, columns: [{ key: 'value', show: ({ value }) => markup(value + suffix) }], csv: 'values.csv' },
      '/?export=csv',
    );
  const exported = await exportWith('');
  expect(exported.split('\n').length).toBeGreaterThan(200);
  expect(exported).toBe(await exportWith('<!-- needs the parser -->'));
});
