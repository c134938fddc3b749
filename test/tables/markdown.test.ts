import { normalizeMarkdown, readTable, Table, toMarkdown } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';

const written = (cell, options) =>
  toMarkdown(Table.fromRows([[cell]]), { compact: true, ...options })
    .split('\n')[2]
    .slice(2, -2);

describe('writing', () => {
  test('aligned and compact', () => {
    const table = Table.fromRows([['a', 'b', '8.10']], {
      header: ['Left', 'Centre', 'N'],
      align: [undefined, 'center'],
    });
    expect(toMarkdown(table)).toBe('| Left | Centre |    N |\n|:-----|:------:|-----:|\n| a    |   b    | 8.10 |\n');
    expect(toMarkdown(table, { compact: true })).toBe('| Left | Centre | N |\n|:---|:--:|---:|\n| a | b | 8.10 |\n');
  });

  test('B1: whole graphemes are measured, and ambiguous ones are narrow', () => {
    const table = Table.fromColumns({ x: ['東京', '👨‍👩‍👧', '🇯🇵', 'e\u0301', '±§'] });
    expect(toMarkdown(table)).toBe('| x    |\n|:-----|\n| 東京 |\n| 👨‍👩‍👧   |\n| 🇯🇵   |\n| e\u0301    |\n| ±§   |\n');
  });

  test('B1: every line is as wide as string-width says', async () => {
    const blocks = [
      [0x20, 0x4ff],
      [0x3000, 0x30ff],
      [0x9ff0, 0xa010],
      [0xd790, 0xd7af],
      [0x1f600, 0x1f64f],
    ];
    const letter = fc.oneof(...blocks.map(([min, max]) => fc.integer({ min, max }).map(String.fromCodePoint)));
    await fc.assert(
      fc.property(fc.array(fc.string({ unit: letter, maxLength: 2 }), { minLength: 1 }), (cells) => {
        const lines = toMarkdown(Table.fromColumns({ x: cells.map((cell) => `a${cell}`) }))
          .trimEnd()
          .split('\n');
        expect(new Set(lines.map((line) => stringWidth(line))).size).toBe(1);
      }),
      { seed: 3, numRuns: 300 },
    );
  });

  test.each([
    ['a|b', 'a\\|b'],
    ['`a|b`', '`a\\|b`'],
    ['a\\|b', 'a\\\\\\|b'],
    ['C:\\temp', 'C:\\temp'],
    ['one\r\ntwo\n\nthree', 'one<br>two<br><br>three'],
    ['<script> &amp; a < b & c', '\\<script> \\&amp; a < b & c'],
    ['`<b>` **bold**', '`<b>` **bold**'],
    ['`\n`<b>`', '\\`<br>`<b>`'],
    ['\x1b[31mred\x1b[0m\tx\0', 'red x'],
  ])('B2, B3: %j', (cell, source) => {
    expect(written(cell)).toBe(source);
  });

  test('escaping can be wider or narrower', () => {
    expect(written('2*3 _x_ a_b [y] `z`', { escape: 'all' })).toBe('2\\*3 \\_x\\_ a_b \\[y\\] \\`z\\`');
    expect(written('<kbd>|</kbd>', { escape: 'none' })).toBe('<kbd>\\|</kbd>');
  });

  test('B2: reading our output gives the same cells', async () => {
    const unit = fc.constantFrom('a', ' ', '|', '\\', '`', '``', '\n', '<br>', '<', '&amp;', '*', '_', '-', '東');
    const cell = fc.string({ unit }).map((text) => text.trim());
    await fc.assert(
      fc.property(fc.array(fc.tuple(cell, cell)), fc.constantFrom('html', 'all'), (rows, mode) => {
        const text = toMarkdown(Table.fromRows(rows, { header: ['a', 'b'] }), { escape: mode });
        expect(readTable(text).rows).toEqual(rows);
        expect(normalizeMarkdown(text)).toBe(text);
      }),
      { seed: 4, numRuns: 500 },
    );
  });

  test('B4: GitHub gets one header row, MultiMarkdown all of them', () => {
    const spans = [
      { row: 0, column: 0, rows: 1, columns: 2 },
      { row: 2, column: 0, rows: 1, columns: 2 },
    ];
    const table = Table.fromRows([['x', '', 'z']], {
      header: [
        ['V', '', ''],
        ['a', 'b', 'c'],
      ],
      spans,
      caption: 'T',
    });
    expect(toMarkdown(table, { compact: true })).toBe('| V a | V b | c |\n|:---|:---|:---|\n| x |  | z |\n');
    const multi = toMarkdown(table, { compact: true, multimarkdown: true });
    expect(multi).toBe('| V |  |  |\n| a | b | c |\n|:---|:---|:---|\n| x |  | z |\n[T]\n');
    expect(readTable(multi).header).toEqual(table.header);
  });
});

describe('reading', () => {
  test('a table is picked out of a document with its alignment', () => {
    const document = 'Intro\n\na | b\n--|--\n1 | 2\n\n|c|d|\n|:-:|:-|\n|&copy;|4|\n';
    expect(readTable(document).align).toEqual(['right', 'right']);
    expect(readTable(document, { select: 2 })).toMatchObject({ rows: [['©', '4']], align: ['center', 'left'] });
    expect(() => readTable(document, { select: 3 })).toThrow('a number from 1 to 2');
  });

  test('a table with no header comes back with none', () => {
    expect(readTable(toMarkdown(Table.fromRows([[1, 2]])))).toMatchObject({ header: [], rows: [['1', '2']] });
  });
});

describe('normalising', () => {
  const UGLY = '|a|bbb|\n|-|-:|\n|cc|1|\n';
  const NEAT = '| a  | bbb |\n|----|----:|\n| cc |   1 |\n';
  const prefixed = (text, prefix) => text.replace(/^(?=.)/gm, prefix);

  test.each([
    ['between prose', (table) => `# T  \n\ntext | more\n${table}\nafter`],
    ['with CRLF and a byte order mark', (table) => `\ufeff${table}`.replaceAll('\n', '\r\n')],
    ['with no final line end', (table) => table.trimEnd()],
    ['in a quote', (table) => prefixed(table, '> > ')],
    ['in a nested list', (table) => `1. one\n\n   - two\n\n${prefixed(table, '     ')}`],
    ['after a fence', (table) => `\`\`\`\n~~~\n\`\`\`\n${table}`],
    ['after a fence that its list item closed', (table) => `- \`\`\`\n  x\n\n${table}`],
    ['between rules', (table) => `---\n\n${table}\n---\n`],
    ['in details', (table) => `<details>\n\n${table}\n</details>\n`],
    ['before a list', (table) => `${table}- a | b\n`],
  ])('a table %s', (_, place) => {
    expect(normalizeMarkdown(place(UGLY))).toBe(place(NEAT));
  });

  test.each([
    `\`\`\`md\n${UGLY}\`\`\`\n`,
    `\`\`\`\`\n\`\`\`\n${UGLY}\`\`\`\n\`\`\`\`\n`,
    `~~~\n\`\`\`\n\n${UGLY}`,
    `\`\`\`\n    \`\`\`\n${UGLY}\`\`\`\n`,
    `- item\n\n${prefixed(`\`\`\`\n${UGLY}\`\`\`\n`, '    ')}`,
    prefixed(`\`\`\`\n${UGLY}\`\`\`\n`, '> '),
    prefixed(UGLY, '    '),
    prefixed(UGLY, '\t'),
    `<!--\n\n${UGLY}-->\n`,
    `<pre>\n\n${UGLY}</pre>\n`,
    `---\nnote: |\n${prefixed(UGLY, '  ')}---\n`,
    'a | b\n---\n',
    '|a|b|\n|-|\n',
  ])('leaves %j alone', (document) => {
    expect(normalizeMarkdown(document)).toBe(document);
  });

  test('no cell is lost or rewritten', () => {
    expect(normalizeMarkdown('a|b\n-|-\n`x\\|y`|<b>|extra\n|1|\n')).toBe(
      '| a      | b   |\n|--------|-----|\n| `x\\|y` | <b> | extra |\n| 1      |     |\n',
    );
  });

  test("MultiMarkdown's merged cells stay merged", () => {
    expect(normalizeMarkdown('| |Both||\n|a|bb|cc|\n|-|-|-|\n')).toBe(
      '|   | Both   ||\n| a | bb | cc |\n|---|----|----|\n',
    );
  });

  test('a second pass changes nothing, and only spacing, pipes and rules ever change', async () => {
    const line = fc.constantFrom(
      '|a|b|',
      'c | 東',
      '|-|:-:|',
      '--|--',
      '',
      '```',
      '> |a|b|',
      '> |-|-|',
      '- x',
      '  |d|',
      'text',
      '|e||',
    );
    const letters = (text) => text.replace(/[ |-]/g, '');
    await fc.assert(
      fc.property(fc.array(line, { maxLength: 12, size: 'max' }), (lines) => {
        const once = normalizeMarkdown(lines.join('\n'));
        expect(normalizeMarkdown(once)).toBe(once);
        expect(letters(once)).toBe(letters(lines.join('\n')));
      }),
      { seed: 5, numRuns: 2000 },
    );
  });
});
