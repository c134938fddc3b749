import { Table, toCsv } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runCommand } from '../support/programs.js';
import { read, xlsx } from './support.js';

const createWorkbook = (format, values) =>
  xlsx([
    ['Id', 'Rate'],
    ...values.map((value, row) => [`r${row}`, typeof value === 'number' ? [value, format] : value]),
  ]);
const getLastColumn = (table) => table.rows.map((row) => row.at(-1));
const FORMATS = ['0', '00', '#,##0,', '0.0,"k"', '0;[Red]0', '0;-0;', '0;-0;"-"', ';;;', '# ?/?', '0.0E+00'];

describe("operations use a workbook's stored values", () => {
  test('under any number format', async () => {
    const tenths = fc.array(fc.oneof(fc.integer({ min: -300, max: 30_000 }), fc.constant(0)), { maxLength: 5 });
    await fc.assert(
      fc.property(fc.constantFrom(...FORMATS), tenths, (format, generated) => {
        const counts = [24, ...generated];
        const values = counts.map((count) => count / 10);
        const { table } = read(createWorkbook(format, values), { skip: 0 });
        const copyRates = (source) => getLastColumn(source.add('Copy', (row) => row.Rate)).map(Number);
        expect(copyRates(table)).toEqual(values);
        expect(copyRates(Table.stack([table, table]).thousands())).toEqual([...values, ...values]);
        expect(copyRates(table.sort('Rate'))).toEqual(values.toSorted((a, b) => a - b));
        expect(copyRates(table.where((row) => row.Rate < 2.3))).toEqual(values.filter((value) => value < 2.3));
        const total = counts.reduce((sum, count) => sum + count) / 10;
        expect(Number(getLastColumn(table.cumsum('Total', 'Rate')).at(-1))).toBe(total);
      }),
      { seed: 26 },
    );
  });

  test('in the command', () => {
    const args = ['table', '--add', 'Total=Rate*1000', '--cumsum', 'Sum=Rate', '--to', 'csv'];
    expect(runCommand('albatross', args, { input: createWorkbook('0', [2.4, 2.4]) })).toMatchObject({
      stdout: 'Id,Rate,Total,Sum\nr0,2,2400.0,2.4\nr1,2,2400.0,4.8\n',
      stderr: '',
    });
  });

  test('in a column that is mostly text', () => {
    const { table } = read(createWorkbook('0', [2.4, 'open', 'closed']));
    expect(getLastColumn(table.add('Copy', (row) => row.Rate))).toEqual(['2.4', 'open', 'closed']);
  });

  test('a duration that is displayed in whole hours is not summed as a number', () => {
    expect(() => read(createWorkbook('[h]', [1.1, 0.5])).table.cumsum('Total', 'Rate')).toThrow('"26" is not a number');
  });
});

test('a column of Dates at local midnight is written as those days', () => {
  vi.stubEnv('TZ', 'Europe/Berlin');
  onTestFinished(() => vi.unstubAllEnvs());
  const table = Table.fromColumns({
    Day: [new Date(2026, 3, 3), null],
    Instant: [new Date(2026, 3, 3), new Date(2026, 3, 3, 1)],
  });
  expect(toCsv(table)).toBe('Day,Instant\n2026-04-03,2026-04-02T22:00:00.000Z\n,2026-04-02T23:00:00.000Z\n');
});

describe('Temporal values', () => {
  test.each([
    ['PlainDate', ['0999-12-31', '2024-02-29', '2024-10-01']],
    ['PlainDateTime', ['2024-02-29T09:05:00', '2024-02-29T09:05:00.25', '2024-02-29T09:05:00.5']],
    ['PlainTime', ['09:05:00.25', '09:05:00.5', '23:00:00']],
    ['PlainYearMonth', ['2023-12', '2024-02', '2024-10']],
    ['PlainMonthDay', ['02-29', '03-01', '10-01']],
    ['Instant', ['2024-02-29T09:05:00Z', '2024-02-29T09:05:00.25Z', '2024-02-29T09:05:00.5Z']],
    [
      'ZonedDateTime',
      [
        '2024-10-27T02:30:00+02:00[Europe/Berlin]',
        '2024-10-27T02:10:00+01:00[Europe/Berlin]',
        '2024-10-26T23:00:00.123456789-03:00[America/Argentina/Buenos_Aires]',
      ],
    ],
    ['Duration', ['-PT5M', 'PT90M', 'PT2H', 'P1D', 'P1M']],
  ])('%s is written in ISO 8601 and sorted by value', (type, texts) => {
    const table = Table.fromColumns({ When: texts.toReversed().map((text) => Temporal[type].from(text)) });
    expect(toCsv(table.sort('When'), { raw: true })).toBe(`When\n${texts.join('\n')}\n`);
  });

  test('any calendar is written as ISO, and sorts among Dates and text', () => {
    const buddhist = Temporal.PlainDate.from('2026-04-03').withCalendar('buddhist');
    const table = Table.fromColumns({
      When: [new Date('2026-05-01'), buddhist, '2026-03-01[u-ca=hebrew]', '1 Jan 2026'],
    });
    expect(getLastColumn(table.sort('When'))).toEqual([
      '1 Jan 2026',
      '2026-03-01[u-ca=hebrew]',
      '2026-04-03',
      '2026-05-01',
    ]);
  });
});
