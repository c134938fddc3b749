import { openTableSource, parseDateTime, parseDecimal, removeFormulaEscape, Table, toCsv } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { xlsx } from './support.js';

async function readAll(content, options) {
  const source = await openTableSource(new Blob([content]), options);
  return (await Array.fromAsync(source.readRows())).flat();
}

test('reads the cells and line numbers of CSV wherever its chunks end', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'aé日😀 ,;"\n=#'), maxLength: 30 });
  const sample = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(
    sample,
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.constantFrom('utf8', 'utf16le'),
    async (pairs, lineEnd, encoding) => {
      const rows = Array.from({ length: 6000 }, (_, index) => [`row ${index}`, ...pairs[index % pairs.length]]);
      const text = toCsv(Table.fromRows(rows, { header: ['a', 'b', 'c'] }), { bom: true }).replaceAll('\n', lineEnd);
      let nextLine = 2;
      const expected = rows.map((cells) => {
        const line = nextLine;
        nextLine += cells.join().split('\n').length;
        return `${line} ${JSON.stringify(cells)}`;
      });
      const actual = (await readAll(Buffer.from(text, encoding))).slice(1);
      expect(actual.map(({ line, cells }) => `${line} ${JSON.stringify(cells.map(removeFormulaEscape))}`)).toEqual(
        expected,
      );
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 12 });
});

test('counts a separator line and comments, and reports an unclosed quote at its line', async () => {
  expect(await readAll('sep=;\n# Exported today\na;b\n\n1,5;2\n')).toEqual([
    { line: 3, cells: ['a', 'b'] },
    { line: 5, cells: ['1,5', '2'] },
  ]);
  await expect(readAll(`a,b\n${'1,2\n'.repeat(50_000)}3,"4\n5,6\n`, { filename: 'x.csv' })).rejects.toThrow(
    'x.csv:50002: a quote',
  );
});

test('reads stored values and merged cells of a workbook', async () => {
  const rows = await readAll(
    xlsx(
      [
        ['Group', 'Rate'],
        ['A', [0.075, '0%']],
        ['', [0.5, 'h:mm']],
      ],
      { merges: ['A2:A3'] },
    ),
  );
  expect(rows.slice(1)).toEqual([
    { line: 2, cells: ['A', '8%'], storedValues: [undefined, { kind: 'number', text: '0.075' }] },
    { line: 3, cells: ['A', '12:00'], storedValues: [undefined, { kind: 'time', milliseconds: 43_200_000 }] },
  ]);
});

test.each([
  ['Fri, 3 Apr 2026 2:05:06.0070 pm', { date: '2026-04-03', time: '14:05:06.007' }],
  ['03/04/26', { date: '2026-04-03' }],
  ['20260403', { date: '2026-04-03' }],
  ['2026-04-03T10:30:00-05:00', { date: '2026-04-03', time: '10:30:00', offset: -18_000_000 }],
  ['9:30', { time: '09:30:00' }],
  ...['2026-02-29', '3 April', 'April 2026', '2026-04', '24:00', '13:00 pm', '3:45.2', '9:00-10:30', '10:00:60'].map(
    (text) => [text, undefined],
  ),
])('parseDateTime reads %s exactly', (text, expected) => {
  expect(parseDateTime(text, { order: 'dmy' })).toEqual(expected);
});

test('parseDecimal is exact', () => {
  const texts = ['(€1.234,50)', '12345678901234567890,1', '1,5E-3', '5%', '1.23', ','];
  expect(texts.map((text) => parseDecimal(text, ','))).toEqual([
    '-1234.50',
    '12345678901234567890.1',
    '0.0015',
    undefined,
    undefined,
    undefined,
  ]);
});
