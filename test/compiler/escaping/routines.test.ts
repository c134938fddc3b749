import { compile } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';

const BLOCKED = 'about:invalid#unsafe-url';
const refusal = (reason) =>
  expect.objectContaining({ code: 'ambiguous-escaping', reason: expect.stringMatching(reason) });

describe('Albatross macros and includes', () => {
  const V = '<al-value expr="v">';
  const expand = (body, argument, v) =>
    compile(`<al-macro name="m">${body}</al-macro><al-expand name="m">${argument}</al-expand>`).render({ v });

  test('one argument is escaped for each place where it is used', () => {
    expect(expand('<a href="<al-usearg>" onclick="go(<al-usearg>)"><al-usearg></a>', V, 'x:"')).toBe(
      `<a href="${BLOCKED}" onclick="go(&quot;x:\\&quot;&quot;)">x:&quot;</a>`,
    );
  });

  test.each([
    ['<td <al-usearg>>', `class="${V}" nowrap`, '<td class="&#39;" nowrap>'],
    [`<td<al-usearg> id="${V}">`, ' nowrap', '<td nowrap id="&#39;">'],
    [`<td <al-usearg>="${V}">`, 'title', '<td title="&#39;">'],
    [`<td width=<al-usearg> id="${V}">`, V, '<td width=&#39; id="&#39;">'],
    [`<!-- <al-usearg> --><a href="?${V}">`, '<!-- k -->', '<!-- <!-- k --> --><a href="?%27">'],
    ['<td width=<al-usearg>>', `"${V}"`, '<td width="&#39;">'],
    [`<a href="<al-usearg>?q=${V}">`, '/find', '<a href="/find?q=%27">'],
    ['<a href="<al-usearg>">', `javascript:go('${V}')`, `<a href="javascript:go('\\u0027')">`],
    [`<script><al-usearg>; b = ${V}</script>`, `a = "${V}"`, '<script>a = "\\u0027"; b = "\\u0027"</script>'],
  ])('%s with %s', (body, argument, expected) => {
    expect(expand(body, argument, "'")).toBe(expected);
  });

  test.each([
    [`<al-usearg>${V}`, '<script>', /begins in element text but can end in a script/],
    [`<al-usearg>${V}`, '<', /write a plain "<" as "&lt;"/],
    [`<a <al-usearg>="${V}">`, 'onclick', /begins in a tag/],
    [`<a href="<al-usearg>${V}">`, 'javascript:', /begins in a URL/],
    ['<a href="<al-usearg>:go()">', V, /colon/],
    [`<script>"<al-usearg>${V}"</script>`, '"', /begins in a script/],
  ])('refuses %s with %s', (body, argument, reason) => {
    expect(() => expand(body, argument, 'x')).toThrow(refusal(reason));
  });

  test('an include is escaped for the place that includes it', () => {
    const path = createTempDirectory({ 'v.html': V });
    const page = compile('<script>a = <al-include name="v.html"/></script><al-include name="v.html"/>', { path });
    expect(page.render({ v: '<' })).toBe('<script>a = "\\u003c"</script>&lt;');
  });

  test('a file may end anywhere as a page, but not as an include', () => {
    const path = createTempDirectory({ 'open.html': '<script>' });
    expect(compile('<script>').render({})).toBe('<script>');
    expect(() => compile(`<al-include name="open.html"/>${V}`, { path }).render({ v: 1 })).toThrow(
      refusal(/this file/),
    );
  });
});

describe('Cheetah', () => {
  const render = (source, v) => compile(source, { syntax: 'cheetah', escape: 'context' }).render({ v });

  test('a #def is escaped for the place of its call', () => {
    expect(render('#def show: $v\n<a href="$show" onclick="go($show)">$show</a>', 'x:"')).toBe(
      `<a href="${BLOCKED}" onclick="go(&quot;x:\\&quot;&quot;)">x:&quot;</a>`,
    );
  });

  test('a result kept in a variable is not escaped twice, and cannot break out', () => {
    const source = '#def show: <b id="k">$v</b>\n#set kept = $show()\n$kept<p title="$kept"><script>$kept</script>';
    expect(render(source, '&')).toBe(
      '<b id="k">&amp;</b><p title="&lt;b id=&quot;k&quot;&gt;&amp;&lt;/b&gt;">' +
        '<script>"\\u003cb id=\\"k\\"\\u003e\\u0026amp;\\u003c/b\\u003e"</script>',
    );
  });

  test.each(['$show + $v', '$show.replace("k", $v)', '$show.join([$v, $v])'])('%s is data again', (expression) => {
    const html = render(`#def show: k\n<script>a = #echo ${expression}#</script>`, ';go()');
    expect(JSON.parse(html.slice('<script>a = '.length, -'</script>'.length))).toContain(';go()');
  });

  test('a #def cannot supply the scheme before a colon', () => {
    expect(render('#def show: $v\n<a href="$show():go()">', 'javascript')).toBe(`<a href="${BLOCKED}:go()">`);
  });

  test('a nested #def is escaped for the place of its call', () => {
    const source = '#def outer\n#def inner(w): $w\n<script>a = $inner($v)</script>\n#end def\n$outer';
    expect(render(source, 'x')).toBe('<script>a = "x"</script>\n');
  });

  test.each([
    ['#break', '#for i in [1]\n<script>\n#if $v\n#break\n#end if\n</script>\n#end for\n$v'],
    ['#continue', '#for i in [1]\n$v<script>\n#if $v\n#continue\n#end if\n</script>\n#end for\n'],
    ['#stop', '#def f\n<script>\n#if $v\n#stop\n#end if\n</script>\n#end def\n$f'],
  ])('refuses a place that %s leaves open', (_, source) => {
    expect(() => render(source, 1)).toThrow(refusal(/script/));
  });

  test('a handler that could start inside a script starts where the #try did', () => {
    expect(render('#try\n<script>$v.missing</script>\n#except\n$v\n#end try\n', '<')).toBe('&lt;\n');
  });

  test('a handler goes on from the place where the body failed', () => {
    expect(render('<a href="?q=#try#$v.missing#except#$v#end try#">', '&')).toBe('<a href="?q=%26">');
  });
});
