import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { read, xlsx } from './support.js';

const page = (...rows) => `<table>${rows.map((row) => `<tr>${row}</tr>`).join('')}</table>`;

describe('data is not joined into the header', () => {
  test('under a merged heading, with a note that names the other reading', () => {
    const rows = [
      ['Boat', 'Owner', ''],
      ['Tern', 'Ada', 'Byrne'],
      ['Gull', 'Bo', 'Chen'],
      ['Skua', 'Cy', 'Dahl'],
    ];
    const found = read(xlsx(rows, { merges: ['B1:C1'] }));
    expect(found.rows).toEqual(rows.slice(1));
    expect(found.notes).toContain('--header-rows 2');
  });

  test.each([
    ['a section across the table', '<th colspan=3>Yachts</th>', ['Yachts', '', '']],
    ['a section in the first cell', '<th>Yachts</th><td></td><td></td>', ['Yachts', '', '']],
    ['a row that is all th', '<th>All</th><th>9</th><th>40.5</th>', ['All', '9', '40.5']],
  ])('%s', (_, row, cells) => {
    const found = read(page('<th>Boat<th>Crew<th>Fee', row, '<th>Tern<td>4<td>12.5', '<th>Gull<td>5<td>28'));
    expect(found.names).toEqual(['Boat', 'Crew', 'Fee']);
    expect(found.rows[0]).toEqual(cells);
  });

  test('a merged section row in a workbook', () => {
    const rows = [['Boat', 'Crew', 'Fee'], ['Yachts'], ['Tern', 'Ada', 4], ['Gull', 'Bo', 5]];
    expect(read(xlsx(rows, { merges: ['A2:C2'] })).rows).toHaveLength(3);
  });

  test('real headings under a merged one are still joined', () => {
    const rows = [
      ['Boat', 'Fee', ''],
      ['', 'Net', 'Tax'],
      ['Tern', 10, 2],
      ['Gull', 20, 4],
    ];
    expect(read(xlsx(rows, { merges: ['B1:C1'] }))).toMatchObject({ names: ['Boat', 'Fee Net', 'Fee Tax'], notes: '' });
  });
});

describe('titles', () => {
  const BODY = 'Boat,Berth,Owner,Fee\nTern,A1,Ada,12\nGull,B2,Bo,14\n';

  test.each([
    ',,Harbour dues,\n',
    ',Dues,,\n,Spring 2025,,\n',
    'Harbour dues,,,Page 1\n',
    ',,,Printed 3 May\n,Harbour dues,,\n,,,\n',
  ])('%j is left out, with a note', (title) => {
    expect(read(title + BODY)).toMatchObject({ csv: BODY, notes: expect.stringContaining('--skip 0') });
  });

  test('over rows that are mostly empty', () => {
    const body = 'Boat,Owner,Remark\nTern,,\nGull,,\nSkua,Cy,late\nAuk,,\n';
    expect(read(`Boats to inspect,,\n${body}`).csv).toBe(body);
  });

  test('a first row of numbers is reported', () => {
    expect(read('Tern,4.5\nGull,5.5\nSkua,6\n').notes).toContain('--header-rows 0');
  });
});

describe('comment lines', () => {
  test.each([
    '# tides, in metres\nPort,High\nLeith,5.2\nOban,3.9\n',
    '#source: survey\n#units: m, rounded, "roughly\nPort,High\nLeith,5.2\nOban,3.9\n',
    '// tides\nPort,High\nLeith,5.2\n# west coast\nOban,3.9\n',
  ])('%j', (text) => {
    expect(read(text)).toMatchObject({
      csv: 'Port,High\nLeith,5.2\nOban,3.9\n',
      notes: expect.stringContaining('comment line'),
    });
  });

  test.each([
    '#,Port\n1,Leith\n2,Oban\n',
    'Colour,Name\n#ff0000,red\n#00ff00,green\n',
    '# of boats,Port\n3,Leith\n4,Oban\n',
    'Tag\n#sail\n#row\n',
  ])('%j has none', (text) => expect(read(text)).toMatchObject({ csv: text, notes: '' }));
});

test('whatever is left out of a CSV file, a note says so', async () => {
  const cell = fc.constantFrom('', '', 'Fee', 'Harbour dues', '12', '4.5', '2024', '# x', 'Total:', '2024-05-01');
  const grid = fc
    .integer({ min: 2, max: 4 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 7 }));
  await fc.assert(
    fc.property(grid, (rows) => {
      const cells = rows.flat().filter(Boolean);
      fc.pre(cells.length > 0);
      const { table, notes } = read(rows.join('\n'), { from: 'csv', delimiter: ',' });
      if (!notes.includes('left out')) expect([...table.header, ...table.rows].flat().filter(Boolean)).toEqual(cells);
    }),
    { seed: 21, numRuns: 500 },
  );
});

test('a header that may be a comment is reported', () => {
  expect(read('# kept by Ada,Bo\nBoat,Port\nTern,Leith\n').notes).toContain('--skip');
});
