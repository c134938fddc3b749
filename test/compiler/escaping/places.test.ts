import { compile, markup, trustedScript, trustedStyle, trustedUrl } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { build, SYNTAXES } from './templates.js';

const BLOCKED = 'about:invalid#unsafe-url';

/** Each case is a template, the value of `v` (or all the data, under `data`), and the output. */
const CASES = {
  'T4: quotes in an attribute': [
    ['<p title="«v»">', `"'<&>`, '<p title="&quot;&#39;&lt;&amp;&gt;">'],
    ["<p title='«v»'>", `"'<&>`, "<p title='&quot;&#39;&lt;&amp;&gt;'>"],
    ['<p title = "a>b" id="«v»">«v»', '"', '<p title = "a>b" id="&quot;">&quot;'],
    ['<p title="«v»">', null, '<p title="">'],
  ],
  'T5: unquoted attributes': [
    ['<p id=«v»>', 'a b=c>', '<p id=a&#32;b&#61;c&gt;>'],
    ['<p id=«v» class="k">', '', '<p id="" class="k">'],
    ['<td width=«v»% id=k>', '', '<td width=% id=k>'],
    ['<p id=«v»«v» class="k">', '', '<p id=&#32; class="k">'],
  ],
  'T5: URLs': [
    ['<a href="«v»">', 'https://example.org/a,b?c=d&e', '<a href="https://example.org/a,b?c=d&amp;e">'],
    ['<a href="«v»">', 'log?at=12:30', '<a href="log?at=12:30">'],
    ['<a href="«v»">', 'mailto:ida@example.org', '<a href="mailto:ida@example.org">'],
    ['<img src="«v»">', 'data:image/png;base64,AA==', '<img src="data:image/png;base64,AA==">'],
    ['<a href="«v»">', 'javascript:go()', `<a href="${BLOCKED}">`],
    ['<A HREF=" «v»">', '\x01 Java\tScript:go()', `<A HREF=" ${BLOCKED}">`],
    ['<iframe src="«v»">', 'data:text/html,x', `<iframe src="${BLOCKED}">`],
    ['<object data="«v»">', 'vbscript:x', `<object data="${BLOCKED}">`],
    ['<use xlink:href="«v»"/>', 'javascript:x', `<use xlink:href="${BLOCKED}"/>`],
    ['<a href="«v[0]»«v[1]»">', ['java', 'script:go()'], `<a href="java${BLOCKED}">`],
    ['<a href="«v[0]»«v[1]»">', ['javascript', ':go()'], `<a href="javascript${BLOCKED}">`],
    ['<a href="«for v»«item»«endfor»">', ['javascript', '\n', ':go()'], `<a href="javascript\n${BLOCKED}">`],
    ['<a href="«v»://example.org">', 'https', '<a href="https://example.org">'],
    ['<a href="«v»://example.org">', 'javascript', `<a href="${BLOCKED}://example.org">`],
    ['<a href="http«v»://example.org">', 's', '<a href="https://example.org">'],
    ['<a href="j«v»">', 'avascript:go()', '<a href="javascript%3Ago%28%29">'],
    ['<a href="/«v»">', '/example.org', '<a href="/%2Fexample.org">'],
    ['<a href="/files/«v»">', 'a b/c?d#e', '<a href="/files/a%20b/c%3Fd%23e">'],
    ['<a href="/files/«v»">', '../admin', '<a href="/files/..%2Fadmin">'],
    ['<a href="//«v»/">', 'example.org:8080', '<a href="//example.org:8080/">'],
    ['<a href="?q=«v»#«v»">', "a&b='/\ud800", '<a href="?q=a%26b%3D%27%2F%EF%BF%BD#a%26b%3D%27%2F%EF%BF%BD">'],
    ['<a href="«v»&amp;q=«v»">', 'a?b=c', '<a href="a?b=c&amp;q=a%3Fb%3Dc">'],
    [`<a href="javascript:go('«v»')">`, "%27'", `<a href="javascript:go('%2527\\u0027')">`],
  ],
  'T5: scripts': [
    ['<script>a = «v»</script>', '</script>', '<script>a = "\\u003c/script\\u003e"</script>'],
    ['<script>a = «v»</script>', null, '<script>a = null</script>'],
    [
      '<script>a = «v»</script>',
      { a: [1, true, 2n ** 64n] },
      '<script>a = {"a":[1,true,18446744073709551616]}</script>',
    ],
    ['<script>a = «v»</script>', new Map([[1, new Set(['b'])]]), '<script>a = {"1":["b"]}</script>'],
    ['<script>a = «v»</script>', new Date(0), '<script>a = "1970-01-01T00:00:00.000Z"</script>'],
    ['<script>a = 1-«v»</script>', -2, '<script>a = 1- -2</script>'],
    ['<script>a = "«v»"</script>', '"\\\n', '<script>a = "\\u0022\\\\\\n"</script>'],
    ['<script>a = "</«v»>"</script>', 'script', '<script>a = "</\\u0073cript>"</script>'],
    ['<script>a = `«v»${ {b: «v»}.b }«v»`</script>', '`', '<script>a = `\\u0060${ {b: "`"}.b }\\u0060`</script>'],
    ['<script>a = /«v»/</script>', 'a.', '<script>a = /a\\u002e/</script>'],
    ['<script>a = /«v»/</script>', '', '<script>a = /(?:)/</script>'],
    ['<script>a = /["/]\'/; b = «v»</script>', 'x', '<script>a = /["/]\'/; b = "x"</script>'],
    ['<script>if (f(a)) /"/.test(«v»)</script>', 'x', '<script>if (f(a)) /"/.test("x")</script>'],
    ['<script>a = f(b) / «v» / c++ / «v»</script>', 'x', '<script>a = f(b) / "x" / c++ / "x"</script>'],
    ['<script>// it\'s\n/* " */ a = «v»</script>', 'x', '<script>// it\'s\n/* " */ a = "x"</script>'],
    ['<script>/* «v» */</script>', '*/', '<script>/* \\u002a/ */</script>'],
    ["<script><!-- don't\na = «v» //--></script>«v»", 'x', '<script><!-- don\'t\na = "x" //--></script>x'],
    [
      '<script><!--\nw("<script></script>", «v»)\n--></script>«v»',
      'x',
      '<script><!--\nw("<script></script>", "x")\n--></script>x',
    ],
    [
      '<script type="application/ld+json">«v»</script>',
      ['<'],
      '<script type="application/ld+json">["\\u003c"]</script>',
    ],
    ['<script type=module>«v»</script>', 'x', '<script type=module>"x"</script>'],
    ['<script type="«v»">«v»</script>', 'x', '<script type="x">"x"</script>'],
    [
      '<script type="text/template"><a href="«v»">«v»</a></script>',
      'javascript:<',
      `<script type="text/template"><a href="${BLOCKED}">javascript:&lt;</a></script>`,
    ],
  ],
  'T5: event handlers': [
    ['<p onclick="go(«v»)">', 'a"', '<p onclick="go(&quot;a\\&quot;&quot;)">'],
    [`<p onclick="go('«v»')">`, "'", `<p onclick="go('\\u0027')">`],
    ['<p onclick="go(&quot;«v»&quot;)">', '"', '<p onclick="go(&quot;\\u0022&quot;)">'],
    [`<p onclick="go('?a&«v»')">`, '#39;', `<p onclick="go('?a&&#35;39;')">`],
  ],
  'T5: styles': [
    ['<p style="«v»">', 'width: 40%; color: rgb(1, 2, 3)', '<p style="width: 40%; color: rgb(1, 2, 3)">'],
    ['<p style="«v»">', 'background: url(/a.png)', '<p style="background: url(/a.png)">'],
    ['<p style="font: «v»">', "9pt 'Gill Sans'", '<p style="font: 9pt &#39;Gill Sans&#39;">'],
    ['<p style="color: «v»">', 'red; position: fixed', '<p style="color: unsafe-style">'],
    ['<p style="«v»">', 'width: expression(go())', '<p style="unsafe-style">'],
    ['<p style="«v»">', 'background: url(//example.org)', '<p style="unsafe-style">'],
    ['<style>p { color: «v» }</style>', '}</style>', '<style>p { color: unsafe-style }</style>'],
    ['<style>p::after { content: "«v»" }</style>', '"<', '<style>p::after { content: "\\22 \\3c " }</style>'],
    ['<p style="background: url(«v»)">', 'a (1).png', '<p style="background: url(a\\20 \\28 1\\29 .png)">'],
    [`<p style="background: url('«v»')">`, 'javascript:x', `<p style="background: url('${BLOCKED}')">`],
  ],
  'titles, textareas, comments and nested documents': [
    ['<title>«v»</title>', '</title>', '<title>&lt;/title&gt;</title>'],
    ['<textarea><a href="«v»"></textarea>', 'x:y', '<textarea><a href="x:y"></textarea>'],
    ['<textarea><«v»></textarea>', '/textarea', '<textarea><&#47;textarea></textarea>'],
    ['<!-- «v»> -->', 'a-b --', '<!-- a-b &#45;&#45;> -->'],
    ['<!-- -«v»-> -->', '', '<!-- -&#32;-> -->'],
    ['<!--«v»--><a href="«v»">', 'x:y', `<!--x:y--><a href="${BLOCKED}">`],
    ['<!--[if IE]><p id="«v»"><![endif]-->«v»', '<', '<!--[if IE]><p id="&lt;"><![endif]-->&lt;'],
    ['<!--[if !IE]><!--><a href="«v»">', 'x:y', `<!--[if !IE]><!--><a href="${BLOCKED}">`],
    ['<iframe srcdoc="<p>«v»</p>">', '<', '<iframe srcdoc="<p>&amp;lt;</p>">'],
  ],
  names: [
    ['<option «v»>', 'selected', '<option selected>'],
    ['<option«v»>', ' selected="selected" colspan=2', '<option selected="selected" colspan=2>'],
    ['<option «v»>', '', '<option >'],
    ['<p «v»>', 'id="a" onclick="go()"', '<p unsafe-name>'],
    ['<p «v»>', '><b', '<p unsafe-name>'],
    ['<p «v»="«v»">', 'title', '<p title="title">'],
    ['<a «v»="x">', 'HREF', '<a unsafe-name="x">'],
    ['<p «v»="x">', '', '<p unsafe-name="x">'],
    ['<p data-«v»="«v»">', 'href', '<p data-href="href">'],
    ['<p «v»click="x">', 'on', '<p unsafe-nameclick="x">'],
    ['<p on«v»="go(«v»)">', 'click', '<p onclick="go(&quot;click&quot;)">'],
    ['<h«v» id="«v»">a</h«v»>', 2, '<h2 id="2">a</h2>'],
    ['<«v[0]»«v[1]»>a</«v[0]»>', ['a', ' id="k"'], '<a id="k">a</a>'],
    ['<«v»>', 'Script', '<unsafe-name>'],
    ['<«v[0]»«v[1]»>', ['scr', 'ipt'], '<scrunsafe-name>'],
  ],
  'plain text and XML': [
    ['From: Ida <«v»>\n«v»', 'ida@example.org', 'From: Ida <ida@example.org>\nida@example.org'],
    ['1 < «v» and 0 <«v», so «v»', 5, '1 < 5 and 0 <5, so 5'],
    ['<?xml version="«v»"?><a><![CDATA[«v»]]></a>', '1.0', '<?xml version="1.0"?><a><![CDATA[1.0]]></a>'],
  ],
  'branches and loops': [
    ['<td «if v»class="x"«endif» id="«v»">', '"', '<td class="x" id="&quot;">'],
    ['<option«if v» selected«endif»>«v»', '<', '<option selected>&lt;'],
    ['<p class="a«if v» b" id="«endif»«v»">', '"', '<p class="a b" id="&quot;">'],
    ['«if v»<a href="/a"«else»<span«endif» id="«v»">', 'k', '<a href="/a" id="k">'],
    ['<a href="«if v»/a/«endif»«v»">', 'javascript:x', `<a href="/a/${BLOCKED}">`],
    ['<a href="/a«for v»/«item»?«endfor»">', ['b/c', 'd'], '<a href="/a/b%2Fc?/d?">'],
    ['<script>a = [«for v»«item», «endfor»]</script>', ['b', 1], '<script>a = ["b", 1, ]</script>'],
    ['<p id=«v»«if v» hidden«endif»>', '', '<p id="">'],
    ['«if v»<!--«endif»«v»«if v»-->«endif»<a href="«v»">', 'x:<', `<!--x:&lt;--><a href="${BLOCKED}">`],
  ],
  'trusted values': [
    ['«v»', markup('<b>&amp;</b>'), '<b>&amp;</b>'],
    ['<p title="«v»">', markup('<b id="k">&amp;'), '<p title="&lt;b id=&quot;k&quot;&gt;&amp;">'],
    ['<textarea>«v»</textarea>', markup('</textarea>&amp;'), '<textarea>&lt;/textarea&gt;&amp;</textarea>'],
    ['<a href="«v»">', markup('?a&amp;b'), '<a href="?a&amp;b">'],
    ['<a href="«v»">', markup('&#106;avascript&colon;x'), `<a href="${BLOCKED}">`],
    ['<a href="?q=«v»">', markup('a&amp;b'), '<a href="?q=a%26b">'],
    ['<script>«v»</script>', markup('</script>'), '<script>"\\u003c/script\\u003e"</script>'],
    ['<script type=x>«v»</script>', markup('<b></script>'), '<script type=x><b>&lt;/script></script>'],
    ['<style>«v»</style>', markup('</style>'), '<style>unsafe-style</style>'],
    ['<a href="«v»">«v»', trustedUrl('skype:"<'), '<a href="skype:&quot;&lt;">skype:&quot;&lt;'],
    ['<script>«v»; "«v»"</script>', trustedScript('a("b")'), '<script>a("b"); "a(\\u0022b\\u0022)"</script>'],
    ['<a href="«v»">', trustedScript('javascript:x'), `<a href="${BLOCKED}">`],
    ['<style>«v»</style>', trustedStyle('a > b {}'), '<style>a > b {}</style>'],
  ],
};

const REFUSED = [
  ['«if v»<a href="«else»<b>«endif»\n«v»', /URL in an attribute or in element text.*line 1; close every/],
  ['«if v»<script>«endif»\n«v»', /script or in element text/],
  ['<script>«for v»«item»"«endfor»</script>', /different parts of a script/],
  ['<script>\n"\\ \\\\ \\\n" + "\\«v»"</script>', /backslash/, ['albatross']],
  ['<a href="«v»«if v»\n:«endif»x">', /colon.*write the whole URL as one value/],
];

describe.each(SYNTAXES)('%s', (syntax) => {
  describe.each(Object.entries(CASES))('%s', (_, cases) => {
    test.each(cases)('%s with %o', (template, v, expected) => {
      expect(build(template, syntax).render({ v })).toBe(expected);
    });
  });

  test.each(REFUSED.filter(([, , only = SYNTAXES]) => only.includes(syntax)))('refuses %s', (template, reason) => {
    expect(() => build(template, syntax, { filename: 'page' }).render({ v: [] })).toThrow(
      expect.objectContaining({ code: 'ambiguous-escaping', filename: 'page', reason: expect.stringMatching(reason) }),
    );
  });

  test('the position of a refusal is that of the value', () => {
    expect(() => build('«if v»<script>«endif»\n\n  «v»', syntax).render({ v: 1 })).toThrow(/:3:\d+: /);
  });

  test('a value that holds itself is refused in a script', () => {
    const v = [];
    v.push(v);
    expect(() => build('<script>«v»</script>', syntax).render({ v })).toThrow(/holds itself/);
  });

  test.each(['<p id="«v»">', '<a href="«v»">', '<script>«[v]»</script>'])('a promise is refused in %s', (template) => {
    const source = syntax === 'cheetah' ? template.replace('[v]', '[$v]') : template;
    expect(() => build(source, syntax).render({ v: Promise.resolve(1) })).toThrow(/promise/);
  });

  test('what the author has encoded is not encoded again', () => {
    const v = syntax === 'cheetah' ? '$v' : 'v';
    const page = build(`<a href="?q=«quote(${v})»"><script>«dumps(${v})»; «stringify(${v})»</script>`, syntax);
    expect(page.render({ v: 'a </b', quote: encodeURIComponent, dumps: JSON.stringify, stringify: String })).toBe(
      '<a href="?q=a%20%3C%2Fb"><script>"a \\u003c/b"; "a \\u003c/b"</script>',
    );
  });

  test('nested loops that move between places are planned', () => {
    const page = build(`<a href="${'«for v»/a?'.repeat(40)}«item»${'«endfor»'.repeat(40)}">`, syntax);
    expect(page.render({ v: ['&'] })).toBe(`<a href="${'/a?'.repeat(40)}%26">`);
  });
});

describe('Albatross tags', () => {
  test.each([
    ['<al-a expr="v">a</al-a>', 'javascript:go()?', `<a href="${BLOCKED}">a</a>`],
    ['<al-img expr="v">', 'javascript:go()', `<img src="${BLOCKED}" />`],
    ['<al-td titleexpr="v"></al-td>', `"'`, '<td title="&quot;&#39;"></td>'],
    [`<al-td styleexpr="'width: %d%%' % v"></al-td>`, 40, '<td style="width: 40%"></td>'],
    ['<al-td onclickexpr="v"></al-td>', 'go("a")', '<td onclick="go(&quot;a&quot;)"></td>'],
    ['<script><al-value expr="v" noescape></script>', 'go("a")', '<script>go("a")</script>'],
  ])('%s', (template, v, expected) => {
    expect(compile(template).render({ v })).toBe(expected);
  });
});
