import { readTable } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';

test('a row that starts like a comment, a rule or a footer is kept', async () => {
  const names = fc.constantFrom('Pen', '#2 pencil', '# 2 pencil', '#tag', '% off', '// x', 'Time: 5', '--');
  const rows = fc.array(fc.tuple(names, fc.constantFrom('3', '4.5', '', 'n/a')), { minLength: 1, maxLength: 5 });
  const comments = fc.constantFrom('', '# stock\n', '#source: survey\n', '# stock, as counted, in May\n');
  const headings = fc.constantFrom('Item', '#', '#id');
  await fc.assert(
    fc.property(comments, headings, rows, fc.constantFrom(',', ';', '\t'), (comment, heading, generated, delimiter) => {
      const expected = [[heading, 'Qty'], ['Ink', '7'], ...generated];
      const table = readTable(comment + expected.map((row) => row.join(delimiter)).join('\n'));
      expect([...table.header, ...table.rows]).toEqual(expected);
    }),
    { seed: 27, numRuns: 1000 },
  );
});

test.each([
  ['#2 pencil', ['#2 pencil', '']],
  ['# 2 pencil, 3', ['# 2 pencil', '3']],
])('the row %j is kept after a leading comment', (line, row) => {
  expect(readTable(`# stock\nItem,Qty\nPen,4\n${line}\nInk,5\n`).rows).toEqual([['Pen', '4'], row, ['Ink', '5']]);
});

test('a sentence that cannot be a row is still a comment', () => {
  expect(readTable('# stock\nItem,Qty\nPen,4\n# counted, not weighed\nInk,5\n').rows).toHaveLength(2);
});

test.each([undefined, 'issues.csv'])('a Markdown table in a quoted field does not replace the CSV (%s)', (filename) => {
  const body = 'Results:\n\n| a | b |\n|---|---|\n| 1 | 2 |\n\nDone';
  expect(readTable(`Id,Body\n1,"${body}"\n2,Short\n`, { filename }).rows).toEqual([
    ['1', body],
    ['2', 'Short'],
  ]);
});

test.each([
  'Item      Qty\n--------  ---\nPen       4\n\n\nTime: 5   3\nInk       5\n\nPrinted on Monday at noon',
  ' Item    | Qty\n---------+-----\n Pen     |   4\n\n Time: 5 |   3\n Ink     |   5\n(3 rows)\n\nTime: 0.4 ms',
])('a printed table continues after an empty line (%#)', (text) => {
  expect(readTable(text).rows.join(' ')).toBe('Pen,4 Time: 5,3 Ink,5');
});

test('a repeated JSON key loses neither a row nor a cell', () => {
  expect(readTable('{"a": {"n": 1}, "a": {"n": 2}}').rows.join(' ')).toBe('a,1 a,2');
  expect(readTable('[{"n": 1, "n": 2}]')).toMatchObject({ header: [['n', 'n']], rows: [['1', '2']] });
});
