import { compile, markup } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { render } from '../../support/templates.js';

const data = () => ({
  n: 2,
  s: 'a<b',
  none: null,
  picks: ['x', 2],
  rooms: new Map([[7, { floor: 0 }]]),
  bold: markup('<b>'),
});
const cases = (rows) => test.each(rows)('%s', (source, expected) => expect(render(source, data())).toBe(expected));

describe('values and elements', () => {
  cases([
    ['[<al-value expr="none">|<al-value expr="bold">|<al-value expr="1e21">]', '[|<b>|1e+21]'],
    ['<al-value expr="86400" date="%d %b <%Y>">', '02 Jan &lt;1970&gt;'],
    ['<al-td idexp="n" titleexpr="none" expr="n">x</al-td>', '<td idexp="n" expr="n">x</td>'],
    ['<al-link hrefexpr="\'/a.css\'"><al-br><al-span/>', '<link href="/a.css" /><br /><span></span>'],
    ['<al-img src="a.png" alt="">|<al-img srcexpr="\'b.png\'">', '<img alt="" src="a.png" />|<img src="b.png" />'],
    ['<al-a href="page=2">a</al-a><al-a nextpage="i">b</al-a>', '<a href="?page=2">a</a><a href="?nextpage,i=1">b</a>'],
    [
      '<al-a href="mailto:a@example.org"/><al-a name="top"/><al-a expr="none"/>',
      '<a href="mailto:a@example.org"></a><a name="top"></a><a></a>',
    ],
    ['<al-form action="/x" method="post">a</al-form>', '<form method="post" action="/x">a</form>'],
    ['<al-form idexpr="n"><al-exec expr="n = 5"></al-form>', '<form id="2" action=""></form>'],
  ]);

  test('escape: none leaves values alone', () => {
    expect(render('<al-value expr="s"><al-input name="a" value="<">', data(), { escape: 'none' })).toBe(
      'a<b<input name="a" value="<" />',
    );
  });

  test('a feature can be provided', () =>
    expect(render('<al-require feature="a, b">.', {}, { features: ['a', 'b'] })).toBe('.'));
});

describe('controls', () => {
  cases([
    ['<al-input type="email" name="s">', '<input type="email" name="s" value="a&lt;b" />'],
    [
      '<al-input name="rooms[7].floor"><al-input name="rooms[8].floor">',
      '<input name="rooms[7].floor" value="0" /><input name="rooms[8].floor" />',
    ],
    [
      '<al-input name="len"><al-input name="s.upper"><al-input name="rooms.constructor">',
      '<input name="len" /><input name="s.upper" /><input name="rooms.constructor" />',
    ],
    ['<al-input name="" valueexpr="n">', '<input value="2" />'],
    [
      '<al-input type="checkbox" name="picks" list value="2" checked>',
      '<input type="checkbox" name="picks" value="2" checked />',
    ],
    [
      '<al-input type="checkbox" name="x" checked checkedbool="n">',
      '<input type="checkbox" checked name="x" value="on" />',
    ],
    ['<al-input type="radio" name="none" valueexpr="None">', '<input type="radio" name="none" value="None" checked />'],
    [
      '<al-for vars="t" expr="\'radio\', \'file\'"><al-input typeexpr="t" name="n" value="2"></al-for>',
      '<input type="radio" name="n" value="2" checked /><input type="file" name="n" />',
    ],
    [
      '<al-select name="n" optionexpr="[[2, s]]"/>',
      '<select name="n"><option selected value="2">a&lt;b</option>\n</select>',
    ],
    [
      '<al-select name="s"><al-option><al-value expr="s"></al-option></al-select>',
      '<select name="s"><option selected>a&lt;b</option></select>',
    ],
    [
      '<al-select name="s"><al-option label="L"><al-value expr="s"></al-option></al-select>',
      '<select name="s"><option value="a&lt;b" selected>L</option></select>',
    ],
    [
      '<al-macro name="o"><al-option id="i" valueexpr="n">two</al-option></al-macro><al-select name="n"><al-optgroup label="g"><al-expand name="o"/></al-optgroup></al-select>',
      '<select name="n"><optgroup label="g"><option id="i" value="2" selected>two</option></optgroup></select>',
    ],
    [
      '<al-select name="n"><al-option value="2" selectedbool="0">a</al-option><al-option value="3" selected>b</al-option></al-select>',
      '<select name="n"><option value="2">a</option><option value="3" selected>b</option></select>',
    ],
    ['<al-textarea name="none">a<al-value expr="s"></al-textarea>', '<textarea name="none">aa&lt;b</textarea>'],
  ]);
});

describe('macros and lookups', () => {
  cases([
    ['<al-macro name="m">1</al-macro><al-expand name="m"/><al-macro name="m">2</al-macro><al-expand name="m"/>', '12'],
    [
      '<al-if expr="n"><al-macro name="m">1</al-macro><al-else><al-macro name="m">2</al-macro></al-if><al-expand name="m"/>',
      '1',
    ],
    [
      '<al-macro name="__proto__"><al-usearg name="constructor"></al-macro><al-expand name="__proto__" constructorargexpr="s"/>',
      'a&lt;b',
    ],
    [
      '<al-macro name="in"><al-setdefault name="x">in</al-setdefault><al-usearg name="x"></al-macro><al-macro name="out"><al-expand name="in"/><al-setdefault name="x">out</al-setdefault></al-macro><al-expand name="out"/>',
      'out',
    ],
    [
      '<al-macro name="m"><al-lookup expr="n"><al-item expr="2"><al-usearg></al-item></al-lookup></al-macro><al-expand name="m">x</al-expand>',
      'x',
    ],
    ['<al-lookup expr="1"><al-item expr="1">a</al-item><al-item expr="True">b</al-item></al-lookup>', 'b'],
    ['<al-lookup expr="none"> a<al-item expr="1">x</al-item> b</al-lookup>', ' a b'],
    ['<al-comment><al-value expr="1 +"><al-macro name="m">x</al-macro></al-comment>.', '.'],
  ]);

  test('an include inside a macro sees its arguments', () => {
    const path = createTempDirectory({ 'part.html': '<al-usearg name="t">' });
    expect(
      render('<al-macro name="m"><al-include name="part.html"></al-macro><al-expand name="m" targ="T"/>', {}, { path }),
    ).toBe('T');
  });

  test("a lookup's keys are evaluated once", () => {
    let calls = 0;
    const page = compile('<al-lookup expr="1"><al-item expr="key()">a</al-item></al-lookup>', {
      globals: { key: () => ++calls },
    });
    expect(page.render() + page.render()).toBe('aa');
  });
});
