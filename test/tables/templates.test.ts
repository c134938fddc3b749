import { compile, createApp, markup } from 'albatross-ts';
import { readTable } from 'albatross-ts/tables';
import { TableTag } from 'albatross-ts/widgets';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';

const orders = [
  { who: '<Ann>', total: 12000, link: markup('<a href="/1">open</a>') },
  { who: 'Bo', total: null },
];

describe('<alx-table>', () => {
  const page = (source) => compile(source, { tags: [TableTag] });

  test('draws objects, escaping all but trusted markup', () => {
    const source = `<alx-table expr="orders" header="Who, Sum &amp; tax, " captionexpr="title" index thousands class="r" idexpr="title">`;
    expect(page(source).render({ orders, title: 'a<b' })).toBe(`<table class="r" id="a&lt;b">
  <caption>a&lt;b</caption>
  <thead>
    <tr><td class="text-right" align="right"></td><th scope="col" class="text-left" align="left">Who</th><th scope="col" class="text-right" align="right">Sum &amp; tax</th><td></td></tr>
  </thead>
  <tbody>
    <tr><td class="text-right" align="right">1</td><td>&lt;Ann&gt;</td><td class="text-right" align="right">12,000</td><td><a href="/1">open</a></td></tr>
    <tr><td class="text-right" align="right">2</td><td>Bo</td><td class="text-right" align="right"></td><td></td></tr>
  </tbody>
</table>`);
  });

  test('aligns cells in createApp by classes, whose stylesheet it links', async () => {
    const templatePath = createTempDirectory({ 'page.html': '<alx-table expr="[(1, 2)]" align="right, center">' });
    const app = createApp({ templatePath, secret: 'a secret of at least 32 bytes, for tests' });
    app.page('/', { template: 'page.html' });
    const fetchText = async (path) => (await app.fetch(new Request(`http://localhost${path}`))).text();
    const html = await fetchText('/');
    expect(html).toContain('<td class="text-right">1</td><td class="text-center">2</td>');
    expect(await fetchText(/href="([^"]+)"/.exec(html)[1])).toContain('.text-right{text-align:right}');
    await app.close();
  });

  test('draws lists made in the template, and a Table', () => {
    expect(page('<alx-table expr="[(4 / 2, True)]" align="left, center">').render({})).toContain(
      '<tr><td>2.0</td><td class="text-center" align="center">True</td></tr>',
    );
    const html = page('<alx-table expr="t" columns="<b>">').render({ t: readTable('a,<b>\n1,<i>') });
    expect(html).toMatch(/&lt;b&gt;.*<tr><td>&lt;i&gt;<\/td><\/tr>/s);
  });

  test('asynchronous rendering awaits the rows, and synchronous rendering says that it cannot', async () => {
    const template = page('<alx-table expr="rows()" columns="who">');
    async function* streamed() {
      yield* orders;
    }
    const expected = template.render({ rows: () => orders });
    expect(await template.renderAsync({ rows: async () => orders })).toBe(expected);
    expect(await template.renderAsync({ rows: streamed })).toBe(expected);
    expect(() => template.render({ rows: async () => orders })).toThrow(/promise/i);
  });

  test.each([
    ['\n<alx-table>', /:2:1.*"expr" is needed/],
    ['<alx-table expr="[1]">', /row 1 must be a list, dict or object/],
    ['<alx-table expr="[[1]]" align="middle">', /align must be one of/],
  ])('%j fails with its place', (source, message) => {
    expect(() => page(source).render({})).toThrow(message);
  });
});

describe('the tables module', () => {
  const run = (code) => compile(`#import tables\n\${${code}}`, { syntax: 'cheetah' }).render({ orders });

  test.each([
    ["tables.to_csv($orders, columns=['who', 'total'], header=['A', 'B'])", 'A,B\n<Ann>,12000\nBo,\n'],
    [
      "tables.to_markdown(tables.from_rows([[2000.0], [1]], header=['n']).sort('n').thousands(), compact=True)",
      '| n |\n|---:|\n| 1 |\n| 2,000.0 |\n',
    ],
    [
      "tables.to_tsv(tables.from_columns({'a': range(2), 'b': ['x']}).add('c', lambda r: r['a'] + 1))",
      'a\tb\tc\n0\tx\t1\n1\t\t2\n',
    ],
    ["tables.to_json(tables.read('1;2', header_rows=0))", '[\n  ["1", "2"]\n]\n'],
    ["tables.theader(['One', 'Two\\nlines'])", ' & Two \\\\\nOne & lines \\\\\n\\midrule'],
    ["tables.tbody([1, 2], ['5%'], group=1)", '1 & 5\\% \\\\\n\\addlinespace\n2 &  \\\\'],
  ])('%s', (code, text) => {
    expect(run(code)).toBe(text);
  });

  test('HTML is escaped exactly once', () => {
    const source = '<al-exec expr="import tables"><al-value expr="tables.to_html(orders, caption=\'a&b\')">';
    expect(compile(source).render({ orders })).toContain('<td class="text-right" align="right">12000</td>');
    expect(compile(source).render({ orders })).toMatch(/^<table>.*a&amp;b.*&lt;Ann&gt;.*<a href="\/1">/s);
  });

  test('a misspelt keyword is refused', () => {
    expect(() => run('tables.to_latex([[1]], lable="x")')).toThrow("unexpected keyword argument 'lable'");
  });
});
