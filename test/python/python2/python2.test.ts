// recorded.txt holds pairs of lines: an expression, and under it, indented, what Python 2.7 gave.
import { readFileSync } from 'node:fs';
import { compile, decodeState, encodeState } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { IMPORTS, python2, queryPython2 } from './support.js';

const pairs = readFileSync(new URL('recorded.txt', import.meta.url), 'utf8').matchAll(/^(\S.*)\n {2}(.*)$/gm);
const cases = Array.from(pairs, ([, source, expected]) => [source, expected]);

const albatross = (source, data = {}) => compile(source, { python2: true }).render(data);
const cheetah = (source, data = {}, options = {}) =>
  compile(source, { syntax: 'cheetah', python2: true, ...options }).render(data);

function outcome(run) {
  try {
    return run();
  } catch (error) {
    if (!error.cause) throw error;
    return `!${error.cause.name}`;
  }
}

describe('as Python 2.7', () => {
  const evaluator = compile(`<al-exec expr="${IMPORTS}"><al-value expr="repr(eval(source))" noescape>`, {
    python2: true,
  });

  test.each(cases)('%s', (source, expected) => {
    expect(outcome(() => evaluator.render({ source }))).toBe(expected);
    expect(outcome(() => cheetah(`#${IMPORTS}\n#set result = (${source})\n#echo repr(result)`))).toBe(expected);
  });

  test.skipIf(!python2)('Python 2 agrees with the file', () => {
    expect(queryPython2(cases.map(([source]) => source))).toEqual(cases.map(([, expected]) => expected));
  });
});

describe("on the host's data", () => {
  test('objects and Maps have the old methods, also when autocalled or awaited', async () => {
    const source = '#for $k, $v in $d.iteritems\n$k=$v $d.has_key($k) $d.has_key("toString")\n#end for\n';
    for (const d of [{ a: 1 }, new Map([['a', 1]])]) {
      expect(cheetah(source, { d })).toBe('a=1 True False\n');
      const template = compile(source, { syntax: 'cheetah', python2: true });
      expect(await template.renderAsync({ d: Promise.resolve(d) })).toBe('a=1 True False\n');
    }
  });

  test('its own members keep their meaning', () => {
    const row = { sort: 'name', next: 2, format: 'pdf', iteritems: 'mine', has_key: (key) => `asked ${key}` };
    expect(cheetah('$row.sort $row.next $row.format $row.iteritems $row.has_key(1)', { row })).toBe(
      'name 2 pdf mine asked 1',
    );
  });

  test('__cmp__ orders its objects', () => {
    const rank = (n) => ({ n, __cmp__: (other) => n - other.n });
    expect(cheetah('${[r.n for r in sorted($ranks)]}', { ranks: [3, 1, 2].map(rank) })).toBe('[1, 2, 3]');
  });

  test('encoded text is written as the text, and mixes with other text', () => {
    const source = `$s.encode('utf-8') $s.encode('latin-1') \${'<' + $s.encode('utf-8') + '>'} \${'-'.join([$s.encode('utf-8'), 'x'])}`;
    expect(cheetah(source, { s: 'Zoë' })).toBe('Zoë Zoë <Zoë> Zoë-x');
    expect(albatross(`<al-value expr="s.encode('utf-8').replace('Z', '&')">`, { s: 'Zoë' })).toBe('&amp;oë');
  });

  test('encoded text can be stored', () => {
    const kept = {};
    albatross(`<al-exec expr="kept['s'] = s.encode('latin-1')">`, { s: 'Zoë', kept });
    expect(albatross('<al-value expr="s"> <al-value expr="len(s)">', decodeState(encodeState(kept)))).toBe('Zoë 3');
  });
});

test("a comprehension's variable takes the place of a loop's", () => {
  const body = '<al-exec expr="[n for n in (8, 9)]"><al-value expr="n">';
  expect(albatross(`<al-for vars="n" expr="[1, 2]">${body}</al-for>`)).toBe('99');
  expect(cheetah('#for n in [1, 2]\n#silent [n for n in (8, 9)]\n$n#slurp\n#end for')).toBe('99');
});

test('Cheetah writes a float with twelve digits, through a filter and into a script too', () => {
  expect(cheetah('$x ${1e12}\n#filter WebSafe\n$x\n#end filter\n', { x: 0.1 + 0.2 })).toBe('0.3 1e+12\n0.3\n');
  expect(cheetah('<script>f($x)</script>', { x: 1.5 }, { escape: 'context' })).toMatch(/f\( ?1\.5 ?\)/);
});

test('a Cheetah file can ask for true division', () => {
  expect(cheetah('#from __future__ import division\n#def half(n): ${n / 2}\n$half(7)')).toBe('3.5');
});

test('without the option none of this is there', () => {
  const modern = (expression) => outcome(() => compile(`<al-exec expr="${expression}">`).render({}));
  expect(
    ['None < 1', '{}.iteritems()', '[x for x in [1]]; x', 'import cgi', 'import string; string.join'].map(modern),
  ).toEqual(['!TypeError', '!AttributeError', '!NameError', '!ModuleNotFoundError', '!AttributeError']);
});
