import { compile, markup } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { captureError, render } from '../../support/templates.js';

const value = (expression, data, options) => render(`<al-value expr="${expression}" noescape>`, data, options);
const run = (statements) => `<al-exec expr="${statements}"><al-value expr="out" noescape>`;

describe('names', () => {
  test('locals come before data, data before globals, globals before builtins', () => {
    const page = compile('<al-exec expr="a = 0"><al-value expr="a, b, c, len, str(1)" noescape>', {
      globals: { a: 3, b: 3, c: 3, len: 3 },
    });
    expect(
      page.render([
        { a: 1, b: 1 },
        new Map([
          ['b', 2],
          ['c', 2],
        ]),
      ]),
    ).toBe("(0, 1, 2, 3, '1')");
    expect(page.render({ len: null })).toBe("(0, 3, 3, None, '1')");
  });

  test('a name that holds undefined is None, and hides a builtin', () => {
    expect(value('id is None, gone is None', { id: undefined, gone: undefined })).toBe('(True, True)');
  });

  test('data gains no keys, and renders share nothing', () => {
    const page = compile('<al-value expr="\'n\' in locals()"><al-exec expr="n = 1"><al-for iter="i" expr="[1]"/>');
    const data = Object.freeze({ a: 1 });
    expect([page.render(data), page.render(data)]).toEqual(['False', 'False']);
  });

  test('a loop variable is the same name inside macros, lambdas and after the loop', () => {
    const source = `<al-macro name="double"><al-exec expr="n = n * 2"></al-macro>
<al-for vars="n" expr="[1, 2]"><al-expand name="double"/><al-value expr="n"></al-for>
<al-for vars="n" expr="[3]"><al-exec expr="n += 1"><al-value expr="[n for _ in 'a']"></al-for>
<al-value expr="n">`;
    expect(render(source)).toBe('24[4]4');
  });

  test('text written through __ctx__ keeps its order', () => {
    expect(render('a<al-exec expr="__ctx__.write_content(\'b\')">c')).toBe('abc');
  });

  test.each([
    'o',
    'p',
    'S',
    'U',
    'L',
    't0',
    'escape',
    'path',
    'filename',
    'runtime',
    'constructor',
    '__proto__',
    'toString',
  ])('T7: the data key %s is only data', (key) => {
    expect(render(`<al-value expr="${key}">|<al-value expr="x">`, JSON.parse(`{"${key}": "none", "x": "<"}`))).toBe(
      'none|&lt;',
    );
  });
});

describe('T6: class instances', () => {
  class Room {
    #seats = 8;
    get seats() {
      return this.#seats;
    }
    fits(people, { standing = false } = {}) {
      return standing || people <= this.#seats;
    }
    seatCount() {
      return this.#seats;
    }
  }

  test('getters and methods work, also at the top of the data', () => {
    expect(value('r.seats, r.fits(9), r.fits(9, standing=True), r.seat_count()', { r: new Room() })).toBe(
      '(8, False, True, 8)',
    );
    expect(value('seats, fits(2)', new Room())).toBe('(8, True)');
  });

  test.each([
    'r.constructor',
    'r.__proto__',
    'r.fits.constructor',
    'r.fits.call',
    'r.hasOwnProperty',
    'r.__defineGetter__',
    "getattr(r, 'constructor')",
    "d['constructor']",
    'd.toString',
    "''.constructor",
    'constructor',
    'process',
    'globalThis',
    'Function',
    '__ctx__.constructor',
  ])('%s is out of reach', (expression) => {
    expect(captureError(() => value(expression, { r: new Room(), d: {} })).name).toBe('TemplateError');
  });
});

test.each([[[]], [{}], [markup('')], [new Map()], [new Set()]])('T8: %o is false everywhere', (empty) => {
  expect(render('<al-if expr="x">T<al-else>F</al-if>', { x: empty })).toBe('F');
  expect(value("not x, x or 'or', (x and 'and') is x", { x: empty })).toBe("(True, 'or', True)");
});

test("JavaScript's methods cannot change a tuple", () => {
  expect(captureError(() => value('(1, 2).shift()')).reason).toContain("no attribute 'shift'");
});

test("T9: Python's answers", () => {
  expect(value('-7 // 2, -7 % 2, [1] == [1], 3 > 2 > 1, len(e), 4 / 2', { e: '😀' })).toBe(
    '(-4, 1, True, True, 1, 2.0)',
  );
});

describe.each([
  ['render', (source, data) => render(source, data)],
  ['renderAsync', (source, data) => compile(source).renderAsync(data)],
])('statements under %s', (_, renderer) => {
  test.each([
    ['a = b = [1]; a += [2]; out = b', '[1, 2]'],
    ['a, (b, *c) = 1, (2, 3, 4); out = a, b, c', '(1, 2, [3, 4])'],
    ["d = {'k': 1}; d['k'] *= 5; d['j'] = 0; del d['j']; out = d", "{'k': 5}"],
    [
      'out = []\nfor n in range(9):\n  if n % 2: continue\n  if n > 4: break\n  out.append(n)\nelse:\n  out = 0',
      '[0, 2, 4]',
    ],
    ['n = 3\nwhile n: n -= 1\nelse: out = n', '0'],
    ['for a in [1, 2]:\n  for b in []: pass\n  else: break\nout = a', '1'],
    ['def f(a, b=2, *c, d, **e):\n  return a, b, c, d, e\nout = f(1, d=4, z=5)', "(1, 2, (), 4, {'z': 5})"],
    ['def count():\n  n = 0\n  def up():\n    nonlocal n\n    n += 1\n  up(); up()\n  return n\nout = count()', '2'],
    ['def f():\n  global out\n  out = 7\nf()', '7'],
    ['def g():\n  yield 1\n  yield 2\nout = [n for n in g()]', '[1, 2]'],
    ['def g():\n  yield 1\n  yield 2\nout = list(g())', '[1, 2]'],
    ['def twice(f): return lambda: f() * 2\n@twice\ndef three(): return 3\nout = three()', '6'],
    ['try: 1 / 0\nexcept KeyError: out = 1\nexcept ArithmeticError as e: out = e\nelse: out = 3', 'division by zero'],
    [
      "def f(): raise KeyError('k')\ntry:\n  try: f()\n  except KeyError: raise\n  finally: a = 1\nexcept LookupError as e: out = a, e.args",
      "(1, ('k',))",
    ],
    ["try: assert [], 'empty'\nexcept AssertionError as e: out = e", 'empty'],
    ['def f():\n  n = n + 1\ntry: f()\nexcept UnboundLocalError: out = 1', '1'],
    ['out = [y for x in [1, 2] if (y := x * 2) > 2], y', '([4], 4)'],
    [
      "import os.path, math as m\nfrom os.path import join as j\nout = os.path.basename(j('a', 'b')), m.floor(1.5)",
      "('b', 1)",
    ],
    ['from math import *\nout = floor(pi)', '3'],
    ["größe = 2; out = f'{größe!r:>{größe + 1}}'", '  2'],
    ["try: eval('1 +')\nexcept SyntaxError: out = eval('n', {'n': 4})", '4'],
  ])('%j', async (statements, expected) => expect(await renderer(run(statements), {})).toBe(expected));

  test('with enters and leaves', async () => {
    const log = [];
    const guard = { __enter__: () => 'in', __exit__: (type) => log.push(type !== null) };
    expect(await renderer(run('with guard as out: pass\nwith guard: 1 / 0'), { guard })).toBe('in');
    expect(log).toEqual([false, true]);
  });
});

describe('python2', () => {
  test.each([
    ['7 / 2, 7 / 2.0', '(3, 3.5)'],
    ['None', 'None'],
    ['0.1 + 0.2', '0.3'],
    ["'%s' % (1 / 3.0)", '0.333333333333'],
    ["1 <> 2, `'a'`, 10L, u'x', {1: 2}.has_key(1)", `(True, "'a'", 10, 'x', True)`],
    ['xrange(5)[2], range(2) + [9]', '(2, [0, 1, 9])'],
  ])('%s', (expression, expected) => expect(value(expression, {}, { python2: true })).toBe(expected));

  test('is off by default', () => {
    expect(value('7 / 2') + value('None')).toBe('3.5');
    expect(captureError(() => value('1 <> 2')).code).toBe('syntax');
  });
});
