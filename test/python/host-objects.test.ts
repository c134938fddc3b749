import { AttributeError, compile, getattr, IndexError, KeyError, StopIteration } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { captureError, render } from '../support/templates.js';

const cheetah = (source, data, options = {}) => render(source, data, { syntax: 'cheetah', ...options });
const shown = (expression, data, options) => cheetah(`#import re, json\n#echo repr(${expression})`, data, options);

describe.each([false, true])('with exact %s', (exact) => {
  class Dynamic {
    __getattr__(name) {
      if (name !== 'known') throw new AttributeError(name);
      return 1;
    }
  }
  class Keyed {
    __getitem__(key) {
      if (key !== 'known') throw new KeyError(key);
      return 1;
    }
  }

  test.each([Dynamic, Keyed])('%o can say that it has nothing', (Class) => {
    const source = `#errorCatcher Echo\n$known $o.known $o.other [$!o.other] $varExists('o.other') $len('ab') $later $absent`;
    expect(cheetah(source, [new Class(), { o: new Class(), later: 2 }], { exact })).toBe(
      '1 1 $o.other [$!o.other] False 2 2 $absent',
    );
    expect(render('<al-value expr="len(str(known))">', new Class(), { exact })).toBe('1');
  });

  test('hasattr, getattr and a getter', () => {
    const o = Object.defineProperty(new Dynamic(), 'lazy', {
      get() {
        throw new AttributeError('lazy');
      },
    });
    const expression = "[hasattr($o, 'known'), hasattr($o, 'x'), getattr($o, 'lazy', 2), $getVar('o.lazy', 3)]";
    expect(shown(expression, { o }, { exact })).toBe('[True, False, 2, 3]');
  });

  class Word extends String {
    ext = 'txt';
  }
  class Count extends Number {}
  test.each([
    '$w.upper()',
    '$w.split("b", maxsplit=1)',
    '$w.replace("a", "-")',
    '$w + "<"',
    '"<" + $w',
    '$w * 2',
    '$w[1:]',
    'len($w)',
    '[$w == "abca", "abca" != $w, $w < "b", "bc" in $w, $w in "xabca", $w in ["abca"], $w in {"abca": 1}]',
    '"-".join([$w, $w])',
    '"%s %r" % ($w, $w)',
    '"{:>6}".format($w)',
    're.sub("a", $w, $w)',
    'json.dumps([$w, $n])',
    '[isinstance($w, str), isinstance($n, int), bool($w), bool($n)]',
    'list($w)',
    '[$n + 1, -$n, $n / 2, "abcd"[$n], "%03d" % $n, list(range($n)), $n == 3, {3: "x"}[$n], $n.bit_length()]',
  ])('a subclass of String or Number gives what the primitive does: %s', (expression) => {
    expect(shown(expression, { w: new Word('abca'), n: new Count(3) }, { exact })).toBe(
      shown(expression, { w: 'abca', n: 3 }),
    );
  });

  test('a wrapper passes names on', () => {
    const w = new (class {
      __getattr__ = (name) => getattr('a b', name);
    })();
    expect(cheetah('$w.upper $w.split(sep=" ") $varExists("w.nope")', { w }, { exact })).toBe("A B ['a', 'b'] False");
  });
});

test('text made from a subclass of String is not trusted', () => {
  const source = '${w + "<"} ${w[:]} ${"%s" % $w} ${w * 1} <script>$w</script>';
  expect(cheetah(source, { w: new (class extends String {})('<') }, { escape: 'context' })).toBe(
    '&lt;&lt; &lt; &lt; &lt; <script>"\\u003c"</script>',
  );
});

test.each([String, Array])('the hooks of a subclass of %o come first', (Base) => {
  class Hooked extends Base {
    __bool__ = () => false;
    __len__ = () => 7;
    __eq__ = (other) => other === 'any';
    __contains__ = () => true;
    __getitem__ = () => 'item';
    __iter__ = () => ['own'];
  }
  const expression = "[bool($h), len($h), $h == 'any', 'z' in $h, $h[0], list($h), [i for i in $h]]";
  expect(shown(expression, { h: new Hooked('x') })).toBe("[False, 7, True, True, 'item', ['own'], ['own']]");
});

describe('an object that is read by index', () => {
  const literal = (wrap = (value) => value) => ({ __len__: () => wrap(3), __getitem__: (index) => wrap(index * 2) });
  const instance = (wrap) => Object.assign(new (class {})(), literal(wrap));
  const promised = (value) => Promise.resolve(value);
  const item = '<al-value expr="i.value()">';
  const CASES = [
    ['<al-for vars="i" expr="rows"><al-value expr="i"></al-for>', '024'],
    [`<al-for iter="i" expr="rows" pagesize="2">${item}</al-for><al-value expr="i.has_nextpage()">`, '02True'],
    [`<al-for iter="i" expr="rows" cols="2">${item}</al-for>`, '[0, 4][2]'],
    [`<al-for iter="i" expr="rows" prepare/>${item}`, '0'],
    ['<al-value expr="len(rows), sum(rows), list(reversed(rows)), [i for i in rows]">', '(3, 6, [4, 2, 0], [0, 2, 4])'],
    ['<al-value expr="4 in rows, 5 in rows, not rows, rows and 1">', '(True, False, False, 1)'],
  ];

  describe.each([literal, instance])('%o', (make) => {
    test.each(CASES)('%s', async (source, expected) => {
      const page = compile(source);
      expect(page.render({ rows: make() })).toBe(expected);
      expect(await page.renderAsync({ rows: make() })).toBe(expected);
      expect(await page.renderAsync({ rows: make(promised) })).toBe(expected);
      expect(captureError(() => page.render({ rows: make(promised) })).code).toBe('unexpected-promise');
    });
  });

  test('a page asks only for its own items', async () => {
    const asked = [];
    const rows = { __len__: async () => 1e9, __getitem__: async (index) => asked.push(index) };
    await compile('<al-for iter="i" expr="rows" pagesize="3"></al-for>').renderAsync({ rows });
    expect(asked).toEqual([0, 1, 2]);
  });

  test('without a length it ends at IndexError, StopIteration or undefined', async () => {
    const upTo2 = (End) => (index) => {
      if (index > 1) throw new End();
      return index;
    };
    const page = compile('<al-for vars="i" expr="rows"><al-value expr="i"></al-for>');
    for (const make of [
      () => ({ __getitem__: upTo2(IndexError) }),
      () => ({ __getitem__: (index) => [0, 1][index] }),
      (at = 0) => ({ __next__: () => upTo2(StopIteration)(at++) }),
    ]) {
      expect(page.render({ rows: make() })).toBe('01');
      expect(await page.renderAsync({ rows: make() })).toBe('01');
    }
  });
});
