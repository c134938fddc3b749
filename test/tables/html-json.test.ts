import { readTable, Table, toCsv, toHtml, toJson } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';

const cell = (html) => readTable(`<table><tr><th>h<tr><td>${html}</table>`).rows[0][0];

describe('HTML', () => {
  const PAGE = `<!doctype html><table id=menu><tr><td>Home</table>
    <div class=box><TABLE class="results wide"><caption>Ballots</caption>
      <tfoot><tr><td colspan=100>Provisional</tfoot>
      <thead><tr><th rowspan=2>Ward<th colspan=2>Votes<tr><th>For<br>it<th>Against</thead>
      <tbody><tr><td rowspan=0>East</span><td align=center>1,200<td>30<tr><td align=center>7<td>8
    </table></div>`;

  test('B4: spans, sections and sloppy markup', () => {
    const table = readTable(PAGE, { select: 'table.results' });
    expect(toCsv(table)).toBe('Ward,Votes For it,Votes Against\nEast,"1,200",30\n,7,8\nProvisional,,\n');
    expect(table).toMatchObject({ caption: 'Ballots', align: ['left', 'center', 'right'] });
    expect(table.spans).toContainEqual({ row: 2, column: 0, rows: 2, columns: 1 });
  });

  test.each([undefined, 2, '.box', 'table:has(caption)'])('select %s finds the data', (select) => {
    expect(readTable(PAGE, { select }).caption).toBe('Ballots');
  });

  test.each([
    [PAGE, '#nope', 'finds no table; the page has 1 (#menu), 2 (.results)'],
    [PAGE, 'a[', 'is not a CSS selector'],
    ['<html><p>Not found', undefined, 'has no <table>'],
  ])('a miss says what there is (%#)', (page, select, message) => {
    expect(() => readTable(page, { select })).toThrow(message);
  });

  test.each([
    ['<p>one</p>\n<p>two</p>three', 'one\ntwo\nthree'],
    ['a <br> b<br><br>c', 'a\nb\n\nc'],
    ['  a\n <b>b</b>c&nbsp;', 'a bc'],
    ['<span style="display: none">0001</span>1<script>x</script>', '1'],
    ['10<sup>2</sup> <img alt="yes">', '10² yes'],
    ['<table><tr><td>a<td>b<tr><td>c</table>', 'a b\nc'],
  ])('B3: the text of %j', (html, text) => {
    expect(cell(html)).toBe(text);
  });

  test('tags nested very deep are still read', () => {
    expect(cell(`${'<span>'.repeat(20_000)}x`)).toBe('x');
  });

  test('the declared encoding is used', () => {
    const page = '<meta charset="windows-1251"><table><tr><td>Город<tr><td>Омск</table>';
    expect(readTable(iconv.encode(page, 'windows-1251')).rows).toEqual([['Омск']]);
    expect(readTable(Buffer.from(page)).rows).toEqual([['Омск']]);
  });

  test('a page served as .xls, and rows with no table, are read', () => {
    expect(readTable(Buffer.from(PAGE), { filename: 'export.xls' }).caption).toBe('Ballots');
    expect(readTable('<tr><td>a<td>b<tr><td>1<td>2').names).toEqual(['a', 'b']);
  });

  test('writing escapes text and attributes', () => {
    const table = Table.fromRows(
      [
        ['<i>\n"', 1],
        ['b', 2],
      ],
      { header: ['', 'N'], caption: 'A&B' },
    );
    expect(toHtml(table, { attributes: { class: 'a"b' }, group: 1 })).toBe(`<table class="a&quot;b">
  <caption>A&amp;B</caption>
  <thead>
    <tr><td></td><th scope="col" style="text-align: right">N</th></tr>
  </thead>
  <tbody>
    <tr><td>&lt;i&gt;<br>&quot;</td><td style="text-align: right">1</td></tr>
  </tbody>
  <tbody>
    <tr><td>b</td><td style="text-align: right">2</td></tr>
  </tbody>
</table>
`);
    expect(() => toHtml(table, { attributes: { 'a b': '' } })).toThrow('not an attribute name');
  });

  test('any arrangement of spans survives writing and reading', async () => {
    const size = fc.integer({ min: 1, max: 3 });
    await fc.assert(
      fc.property(fc.array(fc.array(fc.tuple(size, size), { minLength: 1 }), { minLength: 1 }), size, (rows, group) => {
        const body = rows.map(
          (row, y) => `<tr>${row.map(([r, c], x) => `<td rowspan=${r} colspan=${c}>r${y}c${x}`).join('')}`,
        );
        const table = readTable(`<table>${body.join('')}`, { headerRows: 0 });
        const again = readTable(toHtml(table, { group }), { headerRows: 0 });
        expect(table.rows.flat().filter(Boolean)).toHaveLength(rows.flat().length);
        expect([again.rows, again.spans]).toEqual([table.rows, table.spans]);
      }),
      { seed: 6 },
    );
  });
});

describe('JSON', () => {
  test.each([
    '[{"a": 1, "b": "x"}, {"b": "y", "a": null}]',
    '[["a", "b"], [1, "x"], [null, "y"]]',
    '[{"a": 1, "b": "x"}, {"a": NaN, "b": "y"}]',
    '{"a": [1], "b": ["x", "y"]}',
    '{"count": 2, "data": [{"a": 1, "b": "x"}, {"b": "y"}]}',
    '{"a": 1, "b": "x"}\r\n\r\n{"b": "y"}\r\n',
  ])('reads %s', (text) => {
    expect(toCsv(readTable(text))).toBe('a,b\n1,x\n,y\n');
  });

  test('B7: numbers and the order of keys are kept as written', () => {
    const table = readTable(
      '[{"name": "a\\"]", "2024": 8.10, "__proto__": 12345678901234567890, "n": {"x": [1, " "]}}]',
    );
    expect(toJson(table)).toBe(
      '[\n  {"name": "a\\"]", "2024": "8.10", "__proto__": "12345678901234567890", "n": "{\\"x\\":[1,\\" \\"]}"}\n]\n',
    );
  });

  test('B9: repeated headings give arrays, not invented names', () => {
    expect(JSON.parse(toJson(readTable('a,a\n1,2')))).toEqual([
      ['a', 'a'],
      ['1', '2'],
    ]);
  });

  test('select follows a path', () => {
    const text = '{"r": {"x": [{"a": 1}], "y": [{"b": 2}]}}';
    expect(readTable(text, { select: 'r.y' }).names).toEqual(['b']);
    expect(() => readTable(text, { select: 'r' })).toThrow('"x" and "y" each hold rows');
  });

  test.each([
    ['[\n{"a": 1,}\n]', 'in.json:2: not valid JSON'],
    ['{"a": 1}\n{"a": 2}\n{"a"', 'in.json:3: not valid JSON'],
    ['[\n{"a": 1, "b": 2},\n{"a": 3, "b": 4},\n]\n', 'in.json:4: not valid JSON'],
    ['[{"a": 1}, 2]', 'row 2 is a single value'],
  ])('refuses %j', (text, message) => {
    expect(() => readTable(text, { filename: 'in.json' })).toThrow(message);
  });

  test('agrees with JSON.parse on any value', async () => {
    await fc.assert(
      fc.property(fc.jsonValue(), (value) => {
        const text = typeof value === 'string' ? value : value === null ? '' : JSON.stringify(value);
        expect(readTable(JSON.stringify([{ a: value, b: 1 }], null, 2)).rows).toEqual([[text, '1']]);
      }),
      { seed: 7 },
    );
  });
});
