import { Table } from 'albatross-ts/tables';
import { describe, expect, test } from 'vitest';
import { read, xlsx } from './support.js';

describe('sorting', () => {
  test.each([
    ['12:05 AM', '9:30 am', 'noon', '12:30 PM', '1 PM', '23:10'],
    ['9:05', '10:00', '13:45:10', '14:00'],
    ['9:58', '59:30', '1:02:03'],
    ['2024-03-01T09:00+09:00', '2024-03-01T01:00Z', '2024-02-29T21:00:00-05:00'],
    ['Fri, 01 Mar 2024 10:00:00 +0100', 'Fri, 01 Mar 2024 09:30:00 GMT', 'Fri, 01 Mar 2024 05:00:00 EST'],
    ['10:00 CET', '9:30 UTC', '5:00 AM EST'],
    ['12/31/2023 11:00 PM', '1/1/2024 9:00 AM', '1/1/2024 1:00 PM'],
    ['30 Dec 2023', '2 January 2024[3]', 'Feb 1, 2024'],
    ['950[a]', '1,200*', '3,000', '11,000[2][3]', '20,000†'],
    ['10⁻³', '2', '1.5×10²', '10³'],
    ['25/12/2023', '3/1/2024', 'TBC', ''],
  ])('%s, %s, %s', (...cells) => {
    const table = Table.fromColumns({ x: cells.toReversed() });
    expect(table.sort('x').rows.flat()).toEqual(cells);
  });

  test('a stray word is last in either direction', () => {
    const table = Table.fromColumns({ x: ['open', '9:00', '14:00'] });
    expect(table.sort({ column: 'x', descending: true }).rows.flat()).toEqual(['14:00', '9:00', 'open']);
  });

  test.each([
    ['0', [2.4, 1.6, 2.1]],
    ['dddd', [45357, 45355, 45356]],
    ['mmm', [45700, 45400, 45650]],
    ['h AM/PM', [0.6, 0.3, 0.55]],
    ['0.0,"k"', [12049, 980, 12010]],
  ])("a workbook's own values under the format %s", (code, values) => {
    const { table } = read(xlsx([['Name', 'x'], ...values.map((value, row) => ['cab'[row], [value, code]])]));
    expect(table.sort('x').rows.map(([name]) => name)).toEqual(['a', 'b', 'c']);
  });
});
