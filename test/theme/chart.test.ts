import { compile, createApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { ChartTag } from 'albatross-ts/theme';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

async function openChart(attributes, rows, options = {}) {
  const templatePath = createTempDirectory({
    'chart.html': `<alx-chart expr="rows" x="x" caption="R&amp;D" ${attributes}>`,
  });
  const app = createApp({ templatePath, secret: crypto.randomUUID(), ...options });
  app.page('/', { template: 'chart.html', data: () => ({ rows }) });
  return new TestClient(app).open('/');
}

const getTexts = (page, selector) => page.find(selector).map(({ text }) => text);
const getNumbers = (page, selector, name) =>
  page.find(selector).map(({ attributes }) => Number.parseFloat(attributes[name]));
const createRows = (xValues) => xValues.map((x, index) => ({ x, a: index + 1 }));
const renderChart = (attributes, rows) =>
  compile(`\n<alx-chart expr="rows" x="x" caption="C" ${attributes}>`, { tags: [ChartTag] }).render({ rows });

test('bars are proportional, start at the zero line and stay inside the plot', async () => {
  const values = fc.array(fc.option(fc.integer({ min: -1e9, max: 1e9 })), { minLength: 1, maxLength: 12 });
  for (const sample of await fc.sample(values, { seed: 3, numRuns: 25 })) {
    const present = sample.filter((value) => value !== null);
    const page = await openChart(
      'y="a"',
      sample.map((a, x) => ({ x, a })),
    );
    const [tops, heights] = ['y', 'height'].map((name) => getNumbers(page, '.plot rect', name));
    const [zero] = getNumbers(page, 'line[opacity="0.6"]', 'y1');
    const pixelsPerUnit = Math.max(...heights) / Math.max(1, ...present.map(Math.abs));
    expect(heights).toHaveLength(present.length);
    for (const [index, value] of present.entries()) {
      expect(Math.abs(heights[index] - Math.abs(value) * pixelsPerUnit)).toBeLessThanOrEqual(1);
      expect(Math.abs((value < 0 ? tops[index] : tops[index] + heights[index]) - zero)).toBeLessThanOrEqual(1.01);
      expect([tops[index] >= 0, tops[index] + heights[index] <= 231]).toEqual([true, true]);
    }
  }
});

test('a line is to scale in time, sorted, and has a gap at a missing value', async () => {
  const rows = [
    ['2026-01-11', 3],
    ['2026-01-01', 1],
    ['2026-01-02', 2],
    ['2026-01-06', Number.NaN],
  ];
  const page = await openChart(
    'type="line" y="a"',
    rows.map(([x, a]) => ({ x: Temporal.PlainDate.from(x), a })),
  );
  expect(getNumbers(page, 'circle', 'cx')).toEqual([2, 11.6, 98]);
  expect(page.find('.plot path')[0].attributes.d).toMatch(/^M2,[\d.]+L11\.6,[\d.]+M98,[\d.]+Z$/);
});

test('the table has every series in the locale, with exact decimals', async () => {
  const rows = [
    { x: 2025, a: '12345678901234567.89', unitPrice: -5n },
    new Map([
      ['x', 2026],
      ['a', 0.5],
    ]),
  ];
  const format = `formatexpr="{'style': 'currency', 'currency': 'EUR'}"`;
  const page = await openChart(`y="a, unitPrice" ${format}`, rows, { locale: 'de' });
  expect(getTexts(page, 'figcaption, .legend, tr').map((text) => text.replace(/\s/g, ' '))).toEqual([
    'R&D',
    expect.stringMatching(/^A ?Unit price$/),
    'X A Unit price',
    '2025 12.345.678.901.234.567,89 € -5,00 €',
    '2026 0,50 € –',
  ]);
});

test.each([
  [
    [new Date('2026-04-03'), new Date('2026-04-04')],
    ['3 Apr 2026', '4 Apr 2026'],
  ],
  [
    [new Date('2026-04-03T00:00Z'), Temporal.Instant.from('2026-04-03T12:30Z')],
    ['2 Apr 2026, 20:00 GMT-4', '3 Apr 2026, 08:30 GMT-4'],
  ],
  [
    [new Temporal.PlainYearMonth(2026, 1), null],
    ['Jan 2026', '–'],
  ],
  [
    ['2026-01-31', '2026-02-01'],
    ['31 Jan 2026', '1 Feb 2026'],
  ],
  [
    ['2011-12', '2012-13'],
    ['2011-12', '2012-13'],
  ],
])('the x values %j are shown as %j', async (xValues, expected) => {
  const page = await openChart('type="line" y="a"', createRows(xValues), {
    locale: 'en-GB',
    timeZone: 'America/New_York',
  });
  expect(getTexts(page, 'tbody th')).toEqual(expected);
});

test.each([2, 5, 40])('each of %i categories has a label, which stays text', async (count) => {
  const names = Array.from({ length: count }, (_, index) => `<b>"&${index}`);
  const page = await openChart(`y="a, a" labelsexpr="['x', '</svg><b>', '<b>']"`, createRows(names));
  expect(page.find('b')).toEqual([]);
  expect(getTexts(page, 'svg text')).toEqual(expect.arrayContaining(names));
  expect(getTexts(page, 'thead th')).toEqual(['x', '</svg><b>', '<b>']);
});

test.each([[[]], [[{ x: 1, a: null }]]])('%j is an empty state in the language of the request', async (rows) => {
  const page = await openChart('y="a"', rows, { language: 'de' });
  expect([page.text, page.find('svg')]).toEqual(['R&D Es liegen keine Daten vor.', []]);
});

test.each(['bar', 'line'])('a %s chart of one row, of zeros or of many rows has finite coordinates', (type) => {
  for (const rows of [[{ x: 1, a: 0 }], [{ x: 1, a: -1e-9 }], createRows([...Array(3000).keys()])]) {
    expect(renderChart(`type="${type}" y="a"`, rows)).not.toMatch(/NaN|Infinity|undefined/);
  }
});

test.each([
  [
    'y="a"',
    [
      { x: 1, a: 1 },
      { x: 2, a: '1,5' },
    ],
    /"a" of row 2 to be a finite number or None, received "1,5"/,
  ],
  ['y="a"', [{ x: 1, a: Number.POSITIVE_INFINITY }], /"a" of row 1 to be a finite number/],
  ['y="b"', [{ x: 1, a: 1 }], /no row has the key "b"/],
  ['y="a"', [5], /row 1 to be a dict or an object/],
  ['y="a" type="pie"', [], /"type" to be bar or line/],
  ['y="a" labels="A"', [], /expected 2 labels/],
])('%s with %j is an error at the tag', (attributes, rows, message) => {
  expect(() => renderChart(attributes, rows)).toThrow(
    expect.objectContaining({ line: 2, message: expect.stringMatching(message) }),
  );
});

test('albatross check knows the layout and the chart', () => {
  const createSource = (macro, expression) =>
    `<al-include name="theme/layout.html"><al-expand name="${macro}" titlearg="T">
    <alx-chart expr="${expression}" x="x" y="a" caption="C"></al-expand>`;
  const check = (source) =>
    runCommand('albatross', ['check', '.', '--names'], { cwd: createTempDirectory({ 'page.html': source }) });
  expect(check(createSource('themePage', 'rows'))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('no problems'),
  });
  expect(check(createSource('themePag', 'rows'))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('themePage'),
  });
});
