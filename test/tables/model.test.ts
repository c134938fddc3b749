import { readTable, Table, toCsv, toJson } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const column = (...cells) => Table.fromColumns({ n: cells });
const cellsOf = (table, index = 0) => table.rows.map((row) => row.at(index));
const valuesOf = (table, name = 'n') => {
  const values = [];
  table.where((row) => values.push(row[name]));
  return values;
};

describe('building', () => {
  test('columns of unequal length end in blanks', () => {
    const table = Table.fromColumns([[1, 2], ['a']], { header: ['x', 'y'] });
    expect([table.header, table.rows]).toEqual([
      [['x', 'y']],
      [
        ['1', 'a'],
        ['2', ''],
      ],
    ]);
  });

  test('objects give every key that any of them has', () => {
    const table = Table.fromObjects([{ a: 1 }, new Map([['constructor', 2n]])]);
    expect(toCsv(table)).toBe('a,constructor\n1,\n,2\n');
  });

  test('named columns reach getters', () => {
    class Line {
      get total() {
        return 12;
      }
    }
    expect(toCsv(Table.fromObjects([new Line()], { columns: ['total'], header: ['Total'] }))).toBe('Total\n12\n');
  });

  test('B9: what is missing is blank', () => {
    const row = [null, undefined, Number.NaN, new Date(Number.NaN), new Date('2024-03-01'), { a: [1] }, false];
    expect(Table.fromRows([row]).rows).toEqual([['', '', '', '', '2024-03-01', '{"a":[1]}', 'false']]);
  });

  test.each([
    [() => Table.fromRows(['abc']), 'row 1 is not a list'],
    [() => Table.fromObjects([{}, 3]), 'row 2 is not an object'],
    [() => Table.fromRows([[1]], { align: ['middle'] }), 'align must be one of'],
    [() => Table.fromRows([[1, 2]], { spans: [{ row: 0, column: 0, rows: 1, columns: 2 }] }), 'not blank'],
    [() => Table.fromRows([[1]], { spans: [{ row: 0, column: 0, rows: 2, columns: 1 }] }), 'outside the table'],
  ])('refuses nonsense (%#)', (build, message) => {
    expect(build).toThrow(message);
  });
});

describe('numbers', () => {
  test.each([
    ['15,133', 15133],
    ['-$1,234.50', -1234.5],
    ['(7.25)', -7.25],
    ['$ (7.25)', -7.25],
    ['7.25-', -7.25],
    ['−3', -3],
    ['64.5%', 64.5],
    ['1.2E+04', 12000],
    ['12,5 €', 12.5],
    ['1.234,5', 1234.5],
    ['1\u00a0234,5', 1234.5],
    ["1'234.5", 1234.5],
    ['12,34,567', 1234567],
    ['０．５', 0.5],
    ['0,125', 0.125],
    ['9007199254740993', 9007199254740993n],
    ['007', '007'],
    ['12335e61', '12335e61'],
    ['1.2.3', '1.2.3'],
    ['2024-03-01', '2024-03-01'],
    ['-(3)', '-(3)'],
  ])('%s counts as %s', (text, value) => {
    expect(valuesOf(column(text))).toEqual([value]);
  });

  test('gaps are null among numbers, and a number among text is text', () => {
    expect(valuesOf(column('1', '', 'n/a', '#DIV/0!'))).toEqual([1, null, null, null]);
    expect(valuesOf(column('Emma', '1984', 'Kim'))).toEqual(['Emma', '1984', 'Kim']);
  });

  test('only a column of nothing but numbers aligns right', () => {
    const table = Table.fromRows(
      [
        ['1', '1', '', '1'],
        ['n/a', 'x', '', '2'],
      ],
      { align: [undefined, undefined, undefined, 'center'] },
    );
    expect(table.align).toEqual(['right', 'left', 'left', 'center']);
  });

  test('the rest of a column or table settles 1,250', () => {
    expect(valuesOf(column('1,250', '2,5'))).toEqual([1.25, 2.5]);
    expect(valuesOf(readTable('n;m\n1,250;2,5'))).toEqual([1.25]);
    expect(valuesOf(readTable('n;m\n1,250;2.5'))).toEqual([1250]);
  });

  test('where nothing settles it, calculating asks for --decimal and converting does not', () => {
    const text = 'n;m\n1,250;2';
    expect(() => valuesOf(readTable(text))).toThrow(/column "n": "1,250" could be.*--decimal/);
    expect(() => valuesOf(column('1,5', '2.5'))).toThrow(/different decimal marks/);
    expect(valuesOf(readTable(text), 'm')).toEqual([2]);
    expect(valuesOf(readTable(text, { decimal: ',' }))).toEqual([1.25]);
  });

  test('new numbers take the decimal mark of the table', () => {
    const table = readTable('a;b\n1234,5;2000')
      .add('c', (row) => row.a / 1000)
      .cumsum('d', 'c')
      .thousands();
    expect(table.rows).toEqual([['1.234,5', '2.000', '1,2345', '1,2345']]);
    expect(valuesOf(table, 'b')).toEqual([2000]);
  });

  test('B7: thousands change no digits, and leave years and codes alone', () => {
    const table = Table.fromColumns({ n: ['-$1234.5000', '999', '1.5e+10'], Year: [2024], Part: ['01234', '56789'] });
    expect(toCsv(table.thousands())).toBe('n,Year,Part\n"-$1,234.5000",2024,01234\n999,,56789\n1.5e+10,,\n');
    expect(table.thousands('Year').rows[0]).toEqual(['-$1234.5000', '2,024', '01234']);
  });

  test('thousands agree with Intl and read back', async () => {
    await fc.assert(
      fc.property(fc.bigInt(-(10n ** 30n), 10n ** 30n), (number) => {
        const table = column(number).thousands();
        expect(cellsOf(table)).toEqual([number.toLocaleString('en-US')]);
        expect(BigInt(valuesOf(table)[0])).toBe(number);
      }),
      { seed: 1 },
    );
  });

  test('running totals are exact', () => {
    expect(cellsOf(column('0.1', '0.2', '', '-0.35', '1e2').cumsum('t', 'n'), 1)).toEqual([
      '0.10',
      '0.30',
      '',
      '-0.05',
      '99.95',
    ]);
    expect(() => column('1', 'about 2').cumsum('t', 'n')).toThrow('row 2, column "n": "about 2" is not a number');
  });
});

describe('sorting', () => {
  test.each([
    [['9', '1,000', '1,000,000', 'many', '']],
    [['apple', 'Émile', 'item 2', 'item 10', 'Zoe']],
    [['31/12/2023', '02/01/2024', '01/02/2024']],
    [['12/31/23 11:00 PM', '1/2/24 12:30 AM', '1/2/24 9:00 AM']],
    [['02.01.2024', '01.02.2024']],
    [['9 Dec 2023', 'January 5, 2024', '2024-02-01']],
  ])('%j', (sorted) => {
    expect(cellsOf(column(...sorted.toReversed()).sort('n'))).toEqual(sorted);
  });

  test('descending keeps blanks last and ties in order', () => {
    const table = Table.fromColumns({ n: ['', 1, 2, 2], id: ['a', 'b', 'c', 'd'] });
    expect(cellsOf(table.sort({ column: 'n', descending: true }), 1)).toEqual(['c', 'd', 'b', 'a']);
  });

  test('dates that read either way need --date-order', () => {
    const text = 'n\n01/02/2024\n02/01/2024';
    expect(() => readTable(text).sort('n')).toThrow('--date-order');
    expect(cellsOf(readTable(text, { dateOrder: 'dmy' }).sort('n'))).toEqual(['02/01/2024', '01/02/2024']);
  });
});

describe('columns and merged cells', () => {
  const merged = Table.fromRows(
    [
      ['North', 3, 30],
      ['', 1, 10],
      ['South', 2, 20],
    ],
    {
      header: [
        ['Region', 'Votes', ''],
        ['', 'Yes', 'No'],
      ],
      spans: [
        { row: 0, column: 1, rows: 1, columns: 2 },
        { row: 2, column: 0, rows: 2, columns: 1 },
      ],
    },
  );

  test('a column answers to its full name, its lowest heading, any case and its position', () => {
    expect(merged.select('Votes No', 'yes', 'REGION', 3, '2').names).toEqual([
      'Votes No',
      'Votes Yes',
      'Region',
      'Votes No',
      'Votes Yes',
    ]);
    expect(() => merged.select('Regoin')).toThrow('did you mean "Region"?');
    expect(() => readTable('a,a\n1,2').sort('a')).toThrow('columns 1 and 2 are each named "a"');
  });

  test('B4: rows that are parted each keep the text of a merged cell', () => {
    expect(cellsOf(merged.sort('Yes'))).toEqual(['North', 'South', 'North']);
    expect(merged.where((row) => row.Region === 'North').spans).toEqual(merged.spans);
    expect(merged.index().spans.map((span) => span.column)).toEqual([2, 1]);
  });

  test('a row can be spread, and adding under an old name replaces the column', () => {
    const table = Table.fromObjects([{ a: 1, b: 'x' }]);
    expect(table.add('a', (row) => ({ ...row })).rows).toEqual([['{"a":1,"b":"x"}', 'x']]);
    expect(table.rows).toEqual([['1', 'x']]);
  });

  test('stacking matches columns by name and loses none', () => {
    const tables = [readTable('a,b\n1,2'), readTable('B,c,a\n3,4,5')];
    const source = { heading: 'From', labels: ['x', 'y'] };
    expect(toCsv(Table.stack(tables, { source }))).toBe('From,a,b,c\nx,1,2,\ny,5,3,4\n');
    expect(Table.stack([merged, merged]).spans.map((span) => span.row)).toEqual([0, 2, 5]);
    expect(toJson(Table.stack([]))).toBe('[]\n');
  });
});
