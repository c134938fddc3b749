import { describe, expect, test } from 'vitest';
import { read } from './support.js';

describe('quotes', () => {
  test.each([
    [String.raw`"say \"hi\", then go"`, 'say "hi", then go'],
    [String.raw`"6\" nail"`, '6" nail'],
    [String.raw`"\"a\" in C:\\tmp"`, String.raw`"a" in C:\tmp`],
  ])('%s is escaped with backslashes', (field, cell) => {
    const { rows, notes } = read(`text,n\n${field},1\nplain,2\n`);
    expect(rows).toEqual([
      [cell, '1'],
      ['plain', '2'],
    ]);
    expect(notes).toContain('--quotes double');
  });

  test('a path that ends in a backslash escapes nothing', () => {
    expect(read('dir,n\n"C:\\a\\",1\n"D:\\",2\n')).toMatchObject({
      rows: [
        ['C:\\a\\', '1'],
        ['D:\\', '2'],
      ],
      notes: '',
    });
  });

  test('unpaired quotes in TSV leave the rows apart', () => {
    const text = 'Song\tSide\n"Heroes\tA\nKooks\tB\nMix\t12"\n';
    expect(read(text).rows).toEqual([
      ['"Heroes', 'A'],
      ['Kooks', 'B'],
      ['Mix', '12"'],
    ]);
    expect(read(text).notes).toContain('--quotes double');
    expect(read(text, { quotes: 'double' }).rows).toHaveLength(1);
    expect(read('a\tb\n"two\nlines"\t1\n')).toMatchObject({ rows: [['two\nlines', '1']], notes: '' });
  });
});

describe('separators', () => {
  test('a tie is reported', () => {
    const { rows, notes } = read('Tern,sail;oar,4\nGull,oar;motor,5\n', { headerRows: 0 });
    expect(rows[0]).toEqual(['Tern', 'sail;oar', '4']);
    expect(notes).toContain("--delimiter ';'");
  });

  test('decimal commas and commas in sentences are no rivals', () => {
    expect(read('1,5;2,5\n3,5;4,5\n', { headerRows: 0 })).toMatchObject({
      rows: [
        ['1,5', '2,5'],
        ['3,5', '4,5'],
      ],
      notes: '',
    });
    expect(read('Byrne, Ada;4\nChen, Bo;5\n', { headerRows: 0 }).rows[0]).toEqual(['Byrne, Ada', '4']);
  });

  test.each([
    ['Owner', 'Byrne, Ada', 'Chen, Bo', 'Dahl, Cy'],
    ['Remark', 'leaks, slowly', 'fine', 'mast, boom, sail'],
    ['Fee', '1,200', '950', '12,400'],
    ['Fee', '1,5', '2,25', '3,75'],
  ])('one column under %s', (...lines) => {
    const { names, rows, notes } = read(lines.join('\n'));
    expect([...names, ...rows.flat()]).toEqual(lines);
    expect(notes).toContain('one column');
  });
});

describe('printed tables', () => {
  const CSV = 'boat,owner,fee\nSea Tern,Ada,12.50\nGull,,8\n';

  test.each(
    Object.entries({
      spaces: ['boat      owner    fee', 'Sea Tern  Ada    12.50', 'Gull                 8'],
      psql: [
        '   boat   | owner |  fee',
        '----------+-------+-------',
        ' Sea Tern | Ada   | 12.50',
        ' Gull     |       |     8',
        '(2 rows)',
      ],
      'psql with its query': [
        'db=# select boat, owner, fee from dues;',
        '   boat   | owner |  fee',
        '----------+-------+-------',
        ' Sea Tern | Ada   | 12.50',
        ' Gull     |       |     8',
        '(2 rows)',
        '',
        'db=#',
      ],
      'psql expanded': [
        '-[ RECORD 1 ]---',
        'boat  | Sea Tern',
        'owner | Ada',
        'fee   | 12.50',
        '-[ RECORD 2 ]---',
        'boat  | Gull',
        'owner |',
        'fee   | 8',
      ],
      'psql unaligned': ['boat|owner|fee', 'Sea Tern|Ada|12.50', 'Gull||8', '(2 rows)'],
      mysql: [
        '+----------+-------+-------+',
        '| boat     | owner | fee   |',
        '+----------+-------+-------+',
        '| Sea Tern | Ada   | 12.50 |',
        '| Gull     |       |     8 |',
        '+----------+-------+-------+',
        '2 rows in set (0.00 sec)',
      ],
      'sqlite box': [
        '┌──────────┬───────┬───────┐',
        '│   boat   │ owner │  fee  │',
        '├──────────┼───────┼───────┤',
        '│ Sea Tern │ Ada   │ 12.50 │',
        '│ Gull     │       │ 8     │',
        '└──────────┴───────┴───────┘',
      ],
      sqlcmd: [
        'boat     owner fee',
        '-------- ----- -----',
        'Sea Tern Ada   12.50',
        'Gull               8',
        '',
        '(2 rows affected)',
      ],
    }),
  )('%s', (_, lines) => {
    for (const end of ['\n', '\r\n']) expect(read(lines.join(end) + end).csv).toBe(CSV);
  });

  test('a bar or a line break within a cell of psql', () => {
    const lines = ['  a  |  b', '-----+-----', ' x|y | one+', '     | two', '(1 row)'];
    expect(read(lines.join('\n')).rows).toEqual([['x|y', 'one\ntwo']]);
  });

  test('lining up is reported, and a list of names is one column', () => {
    expect(read('a    b\n1    2\n3    4\n').notes).toContain('--delimiter none');
    expect(read('Full name\nAda Byrne\nBob Chen\n').names).toEqual(['Full name']);
  });
});

test.each([
  [
    {
      columns: ['boat', 'fee'],
      index: [0, 1],
      data: [
        ['Tern', 4],
        ['Gull', 5],
      ],
    },
  ],
  [
    {
      fields: [{ name: 'boat', type: 'text' }, { name: 'fee' }],
      rows: [
        ['Tern', 4],
        ['Gull', 5],
      ],
    },
  ],
  [
    {
      result: {
        headers: ['boat', 'fee'],
        values: [
          ['Tern', 4],
          ['Gull', 5],
        ],
      },
    },
  ],
  [
    {
      columns: [{ title: 'boat' }, { title: 'fee' }],
      data: [
        { boat: 'Tern', fee: 4 },
        { boat: 'Gull', fee: 5 },
      ],
    },
  ],
])('JSON with its headings apart: %j', (document) => {
  expect(read(JSON.stringify(document)).csv).toBe('boat,fee\nTern,4\nGull,5\n');
});

describe('HTML', () => {
  test.each([
    ['2<sup>-8</sup>', '2⁻⁸'],
    ['10<sup>1.5</sup>', '10^(1.5)'],
    ['14<sup>a</sup>', '14ᵃ'],
    ['14<sup><a href="#n">[2]</a></sup>', '14[2]'],
    ['14<sup>1,2</sup>', '14^(1,2)'],
    ['1<sup>st</sup>', '1st'],
    ['SO<sub>4</sub><sup>2−</sup>', 'SO₄²⁻'],
    ['5<span style="vertical-align: super">2</span>', '5²'],
    ['<input value="3"> kg<input type="hidden" value="9">', '3 kg'],
    ['<select><option>Low<option selected>Mid<option>High</select>', 'Mid'],
    ['<select><option>Low<option>High</select>', 'Low'],
    ['<select multiple><option selected>A<option>B<option selected>C</select>', 'A, C'],
    ['<textarea>one\ntwo</textarea>', 'one\ntwo'],
    ['<input type="checkbox" checked>', '[x]'],
    ['<input type="password" value="secret">', ''],
  ])('%s', (html, text) => {
    expect(read(`<table><tr><th>a<th>b<tr><td>x<td>${html}</table>`).rows).toEqual([['x', text]]);
  });

  const table = (name) => `<table><tr><th>${name}<th>n<tr><td>x<td>1</table>`;

  test.each(['div hidden', 'section style="display: none"', 'div style="visibility:hidden"', 'dialog'])(
    'a table in <%s> is passed over',
    (tag) => {
      const html = `<${tag}><div>${table('old')}</div></${tag.split(' ')[0]}>${table('new')}`;
      expect(read(html).names[0]).toBe('new');
      expect(read(html, { hidden: true }).names[0]).toBe('old');
    },
  );

  test('hidden rows are reported', () => {
    const { rows, notes } = read('<table><tr><th>a<th>n<tr hidden><td>x<td>1<tr><td>y<td>2</table>');
    expect([rows, notes]).toEqual([[['y', '2']], expect.stringContaining('--hidden')]);
  });
});

test('columns one space apart are split beside numbers', () => {
  const text = '  PID TTY          TIME CMD\n    1 ?        00:00:01 init now\n  220 pts/0    00:00:00 ps\n';
  expect(read(text).csv).toBe('PID,TTY,TIME,CMD\n1,?,00:00:01,init now\n220,pts/0,00:00:00,ps\n');
});

test('spaces in one column do not divide it, but a note says when they could', () => {
  expect(read('Owner\nAda  Byrne\nBo  Chen\n').rows).toEqual([['Ada  Byrne'], ['Bo  Chen']]);
  const text = 'boat crew port\nTern 3 Leith\nGull 4 Oban\n';
  expect(read(text).notes).toContain("--delimiter ' '");
  expect(read(text, { delimiter: ' ' }).names).toEqual(['boat', 'crew', 'port']);
});

test('JSON by columns, and lines of arrays', () => {
  expect(read('{"boat":{"0":"Tern","1":"Gull"},"fee":{"0":4,"1":5}}').csv).toBe('boat,fee\nTern,4\nGull,5\n');
  expect(read('[1,2]\n[3,4]\n').csv).toBe('1,2\n3,4\n');
});
