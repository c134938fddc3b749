import { inspect } from 'node:util';
import { CalendarDate } from 'albatross-ts/calendar';
import { css, DefinitionList, element, fragment, js, List, Markup, markup, Table, tags } from 'albatross-ts/html';
import * as fc from 'fast-check';
import { parseFragment } from 'parse5';
import { describe, expect, test } from 'vitest';

const { a, b, br, button, div, iframe, img, input, li, p, script, style, td } = tags;

test.each([
  [p('1 < 2 & "so"', b('on'), markup('&nbsp;')), '<p>1 &lt; 2 &amp; &quot;so&quot;<b>on</b>&nbsp;</p>'],
  [p(0, 5n, null, undefined, false, true, [['x'], new Set('yz')]), '<p>05xyz</p>'],
  [p(new CalendarDate(2026, 4, 3), ' ', new Date(0)), '<p>2026-04-03 1970-01-01T00:00:00.000Z</p>'],
  [input({ value: 0, required: true, disabled: false, name: null, title: '' }), '<input value="0" required title="">'],
  [div({ 'aria-expanded': false, draggable: true }), '<div aria-expanded="false" draggable="true"></div>'],
  [div({ class: ['a', false, 'b'] }), '<div class="a b"></div>'],
  [div({ class: { a: true, b: false }, style: {} }), '<div class="a"></div>'],
  [
    div({ style: { fontSize: '2em', '--myGap': 0, color: 'rgb(1 2 3 / 5%)' } }),
    '<div style="font-size: 2em; --myGap: 0; color: rgb(1 2 3 / 5%)"></div>',
  ],
  [div({ title: markup('a &amp; "b"') }), '<div title="a &amp; &quot;b&quot;"></div>'],
  [div({ id: 'a', title: 't' }).set({ ID: 'b', title: undefined }), '<div ID="b"></div>'],
  [element('svg', { viewBox: '0 0 1 1' }, element('my-icon')), '<svg viewBox="0 0 1 1"><my-icon></my-icon></svg>'],
  [fragment('<', br()).prepend(1, 2), '12&lt;<br>'],
])('prints %s', (made, html) => {
  expect(String(made)).toBe(html);
});

test('an element is trusted markup that follows later changes', () => {
  const inner = b(new Set(['x']).values());
  const outer = p(inner, inner);
  inner.append('y');
  expect(outer).toBeInstanceOf(Markup);
  expect([`${outer}`, inspect(outer), outer.toJSON()]).toEqual(Array(3).fill('<p><b>xy</b><b>xy</b></p>'));
});

test('a parser reads back any text and attribute', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'<>&"\'=/ \n!-aé😀', '</pre>', '</textarea>', '&amp;') });
  const survives = (tag, title, content) => {
    const [node, ...others] = parseFragment(String(element(tag, { title }, content))).childNodes;
    expect([others, node.attrs, node.childNodes.map(({ value }) => value)]).toEqual([
      [],
      [{ name: 'title', value: title }],
      content ? [content] : [],
    ]);
  };
  await fc.assert(fc.property(fc.constantFrom('p', 'pre', 'textarea', 'title'), text, text, survives), {
    seed: 9,
    numRuns: 500,
  });
});

describe('URLs', () => {
  test.each(['javascript:x()', ' \x01JaVa\tScript:x()', 'vbscript:x', 'data:text/html,x', new URL('javascript:x()')])(
    '%j is blocked',
    (url) => {
      expect(String(a({ HREF: url }))).toBe('<a HREF="about:invalid#unsafe-url"></a>');
      for (const made of [
        button({ formaction: url }),
        element('object', { data: url }),
        element('a', { 'xlink:href': url }),
        element('animate', { values: `a;${url}` }),
      ]) {
        expect(String(made)).toContain('about:invalid#unsafe-url');
      }
    },
  );

  test.each(['/a?b=c:d', '../x', '#top', '//example.com', 'HTTPS://example.com', 'mailto:a@example.com'])(
    '%s is kept',
    (href) => {
      expect(String(a({ href }))).toBe(`<a href="${href}"></a>`);
    },
  );

  test('inline pictures are for img, and only markup() vouches for another scheme', () => {
    expect(String(img({ src: 'data:image/png;base64,AA' }))).toContain('data:image/png');
    expect(String(iframe({ src: 'data:image/png;base64,AA' }))).toContain('#unsafe-url');
    expect(String(a({ href: markup('webcal://example.com') }))).toContain('webcal:');
    expect(String(a({ href: fragment('javascript:x()') }))).toContain('#unsafe-url');
  });
});

describe('code', () => {
  const awkward = fc.string({
    unit: fc.constantFrom(...'\'"`\\\n\u2028;{}()$ au', '</script>', '</style>', '<!--', '<script', '/*'),
  });
  const inside = (made) => {
    const nodes = parseFragment(`${made}<hr>`).childNodes;
    expect(nodes.map(({ nodeName }) => nodeName)).toEqual([made.tag, 'hr']);
    return nodes[0].childNodes[0].value;
  };

  test('data in a script comes back as it was', async () => {
    const roundTrip = (key, text) => {
      const value = { [key]: [text, 1, null] };
      expect(JSON.parse(inside(script(js`${value}`)))).toEqual(value);
      expect(js`${text}`.toString().slice(1, -1)).not.toMatch(/["'`()=<$/]/);
    };
    await fc.assert(fc.property(awkward, awkward, roundTrip), { seed: 9, numRuns: 300 });
  });

  test('data in a stylesheet stays in its declaration', async () => {
    const stays = (text) => /^p \{ color: [^;{}()"'<\n/]* \}$/.test(inside(style(css`p { color: ${text} }`)));
    await fc.assert(fc.property(awkward, stays), { seed: 9, numRuns: 300 });
    expect(String(div({ style: { color: 'url(x);top:0' } }))).toBe(
      '<div style="color: url\\28 x\\29 \\3b top\\3a 0"></div>',
    );
  });

  test('trusted code cannot end its element, even in pieces', () => {
    expect(JSON.parse(inside(script(markup('"<!--<script></scr'), markup('ipt>"'))))).toBe('<!--<script></script>');
    expect(inside(style(css`/* </STYLE> */ a > b {}`))).toBe('/* <\\/STYLE> */ a > b {}');
  });

  test('handlers and srcdoc', () => {
    expect(String(button({ onclick: js`${js`go`}(${'a'})` }))).toBe('<button onclick="go(&quot;a&quot;)"></button>');
    expect(String(iframe({ srcdoc: '<b>' }))).toBe('<iframe srcdoc="&amp;lt;b&amp;gt;"></iframe>');
    expect(String(iframe({ srcdoc: b('<') }))).toBe('<iframe srcdoc="&lt;b&gt;&amp;lt;&lt;/b&gt;"></iframe>');
  });
});

describe('from data', () => {
  test('lists wrap and nest their items', () => {
    const list = new List(['<a>', ['b', ['c']], null, li({ id: 'd' }, 'd')]).append(['e'], []).prepend('z');
    expect(String(list)).toBe(
      '<ul><li>z</li><li>&lt;a&gt;<ul><li>b<ul><li>c</li></ul></li></ul></li><li id="d">d<ul><li>e</li></ul></li></ul>',
    );
    expect(String(new List([['x']], { ordered: true, attributes: { start: 3 } }))).toBe(
      '<ol start="3"><li><ol><li>x</li></ol></li></ol>',
    );
  });

  test('definition lists', () => {
    expect(String(new DefinitionList({ a: false }).append(['<', b(1)]))).toBe(
      '<dl><dt>a</dt><dd>false</dd><dt>&lt;</dt><dd><b>1</b></dd></dl>',
    );
    expect(String(new DefinitionList(new Map([[1, 2]])))).toBe('<dl><dt>1</dt><dd>2</dd></dl>');
  });

  test('a table of objects shows every key', () => {
    expect(String(new Table([{ a: '<' }]).append({ b: false, constructor: 1 }))).toBe(
      '<table><thead><tr><th scope="col">a</th><th scope="col">b</th><th scope="col">constructor</th></tr></thead>' +
        '<tbody><tr><td>&lt;</td><td></td><td></td></tr><tr><td></td><td>false</td><td>1</td></tr></tbody></table>',
    );
  });

  test('ragged arrays lose no cell', () => {
    expect(String(new Table([[1, td({ id: 'x' }, 2)]], { caption: 'c' }).prepend([0]))).toBe(
      '<table><caption>c</caption><tbody><tr><td>0</td><td></td></tr><tr><td>1</td><td id="x">2</td></tr></tbody></table>',
    );
    expect(String(new Table([], { headings: ['h'] }))).toBe(
      '<table><thead><tr><th scope="col">h</th></tr></thead><tbody></tbody></table>',
    );
  });

  test('a footer counts rows that were appended later', () => {
    const columns = ['name', { heading: 'N', value: ({ n }) => n * 2, class: 'n', footer: (rows) => rows.length }];
    const html = String(new Table([{ name: 'a', n: 1 }], { columns, rowHeadings: true }).append({ name: 'b', n: 2 }));
    expect(html).toContain(
      '<tr><th scope="row">b</th><td class="n">4</td></tr></tbody><tfoot><tr><td></td><td class="n">2</td></tr>',
    );
  });

  test('a long list does not overflow the stack', () => {
    expect(String(new List(Array(200_000).fill('x')))).toHaveLength(200_000 * 10 + 9);
  });
});

test.each([
  [() => element('p onclick=x'), 'bad tag name "p onclick=x"'],
  [() => div({ 'a="b" c': 1 }), '<div> cannot have an attribute named'],
  [() => div({ ONCLICK: 'x()' }), 'ONCLICK of <div> is run as a script'],
  [() => div({ onclick: fragment('x()') }), 'is run as a script'],
  [() => div({ style: { 'a;b': 1 } }), '"a;b" is not a CSS property'],
  [() => div({ title: {} }), 'title of <div> was given an object'],
  [() => element('SCRIPT', 'x()'), '<SCRIPT> holds code, so it takes js`...`'],
  [() => script(fragment('x()')), 'holds code'],
  [() => style(js`x()`), 'takes css`...`'],
  [() => js('x()'), 'js is a template tag'],
  [() => js`${1n}`, 'cannot be written as JSON'],
  [() => br().append('x'), '<br> cannot have content'],
  [() => p('x', {}), '<p> was given an object that has no text'],
  [() => p(br), 'was given a function'],
  [() => p(Promise.resolve()), 'await it first'],
  [() => new List('abc'), 'must be an array or another iterable, not string'],
  [() => new DefinitionList(['ab']), 'must be a pair'],
  [() => new Table([[1], 2]), 'row 2 of a table must be an array'],
  [() => String(new Table([{ a: 1, b: {} }])), 'row 1, column 2 of a table was given an object'],
  [
    () => {
      const loop = div();
      return String(loop.append(p(loop)));
    },
    '<div> contains itself',
  ],
])('mistake %# is explained', (call, message) => {
  expect(call).toThrow(message);
});
