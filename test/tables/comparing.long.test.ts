import { expect, test } from 'vitest';
import { runCommand } from '../support/programs.js';
import { xlsx } from './support.js';

const LOG = `Id,Day,Time,Sent,Size,Code
a,3/15/2024,9:30 AM,2024-03-01T09:00+09:00,"1,200[1]",02134
b,12/1/2023,1:15 PM,2024-03-01T01:00Z,950,90210
c,open,11:00 AM,2024-02-29T21:00-05:00,"3,000*",SW1A
`;
const run = (args, input = LOG) =>
  runCommand('albatross', ['table', ...args, '--columns', '1', '--to', 'csv'], { input });
const ids = ({ stdout }) => stdout.split('\n').slice(1).join('');

test.each([
  ['Day >= "2024-01-01"', 'a'],
  ['Day < datetime.date(2024, 1, 1)', 'b'],
  ['Day == "2023-12-01"', 'b'],
  ['Day == "open"', 'c'],
  ['Day > ""', 'abc'],
  ['Day.startswith("3/")', 'a'],
  ['"10:00" < Time < "2 PM"', 'bc'],
  ['Time > datetime.time(12)', 'b'],
  ['Sent > "2024-03-01T00:30Z"', 'bc'],
  ['Size > 1000', 'ac'],
  ['Code == 90210', 'b'],
  ['Code != 90210', 'ac'],
  ['Code in (2134, "SW1A")', 'ac'],
  ['Code == "2134"', ''],
])('--where %s', (expression, kept) => {
  const result = run(['--where', expression]);
  expect([result.status, ids(result)], result.stderr).toEqual([0, kept]);
});

test('what cannot be compared is reported or refused', () => {
  expect(run(['--where', 'Day > "2024-01-01"']).stderr).toContain('1 cell ("open") could not be compared');
  expect(run(['--where', 'Id == 5']).stderr).toContain('no cell is a number');
  expect(run(['--sort', 'Day']).stderr).toContain('put last 1 cell with no date');
  expect(run(['--where', 'Day > 5'])).toMatchObject({ status: 1, stderr: expect.stringContaining('holds dates') });
  expect(run(['--where', 'Day > "2024-01-15"'], 'Id,Day\na,1/2/2024\n').stderr).toContain('--date-order');
});

test('one date among words leaves a column text', () => {
  expect(ids(run(['--where', 'Note < "N"'], 'Id,Note\na,Later\nb,May 5\n'))).toBe('ab');
});

test("a workbook's own values are compared and calculated with", () => {
  const book = xlsx([
    ['Id', 'Fee', 'Day'],
    ['a', [2.4, '0'], [45355, 'mmm']],
    ['b', [1.6, '0'], [45000, 'mmm']],
  ]);
  expect(ids(run(['--where', 'Fee > 2'], book))).toBe('a');
  expect(run(['--add', 'Id=Fee * 10'], book)).toMatchObject({
    stdout: 'Id\n24.0\n16.0\n',
    stderr: '',
  });
  expect(ids(run(['--where', 'Day < "2024-01-01"'], book))).toBe('b');
});
