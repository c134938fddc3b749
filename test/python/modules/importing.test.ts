import { compile, markup } from 'albatross-ts';
import { describe, expect, test, vi } from 'vitest';
import { evaluator } from './support.js';

const template = (statements, expression, options) =>
  compile(`<al-exec expr="${statements}"><al-value expr="${expression}" noescape>`, options);
const run = (...parts) => template(...parts).render({});
const evaluate = evaluator();

describe('import', () => {
  test.each([
    ['import os.path', "os.path.basename('a/b')", 'b'],
    ['from os import path as p', "p.basename('a/b')", 'b'],
    ['from urllib.parse import quote', "quote(' ')", '%20'],
    ['from pipes import quote', "quote('a b')", "'a b'"],
    ['import calendar', 'calendar.monthrange(2024, 2)', '(3, 29)'],
    ['import tables', 'tables.__name__', 'tables'],
    ['from os import *', 'sep', '/'],
    ['from __future__ import division', '1 / 2', '0.5'],
    ['from json.decoder import JSONDecodeError as E', 'issubclass(E, ValueError)', 'True'],
    ['from math import *', 'floor(pi)', '3'],
    ['import re', '[re, re.__name__]', "[<module 're'>, 're']"],
  ])('%s', (statement, expression, expected) => {
    expect(run(statement, expression)).toBe(expected);
  });

  test('a missing module fails when the template runs, with a near match and the cure', () => {
    const page = template('import itertool', '1');
    expect(() => page.render({})).toThrow(
      /No module named 'itertool'; did you mean "itertools"\? The "modules" option/,
    );
  });

  test.each(['fs', 'process', 'child_process', 'constructor', '__proto__', 'shop.__proto__', 'shop.toString'])(
    '%s is not a module',
    (name) => {
      expect(() => run(`import ${name}`, '1', { system: true, modules: { shop: {} } })).toThrow(/No module named/);
    },
  );

  test('a template cannot change a module for the others', () => {
    expect(() => run('import math; math.pi = 3', '1')).toThrow(/read-only/);
    expect(run('import math', 'math.pi')).toBe('3.141592653589793');
  });

  test('a seed lasts for one render', () => {
    const source = '<al-exec expr="import random; seed and random.seed(seed)"><al-value expr="random.random()">';
    const template = compile(source);
    expect(template.render({ seed: 1 })).toBe('0.13436424411240122');
    expect(template.render({ seed: 0 })).not.toBe('0.8474337369372327');
  });
});

describe('the modules option', () => {
  test("wins over Python's module of the same name", () => {
    expect(run('import json', 'json.dumps(1)', { modules: { json: { dumps: () => 'ours' } } })).toBe('ours');
  });

  test('makes the packages above a dotted name', () => {
    const modules = { 'shop.util.tax': { rate: 20 }, 'shop.name': { text: 'Corner' } };
    expect(run('import shop.util.tax', '[shop.util.tax.rate, shop.name.text]', { modules })).toBe("[20, 'Corner']");
    expect(run('from shop.util import tax', 'tax.rate', { modules })).toBe('20');
  });

  test("adds to a package without changing the host's object or Python's module", () => {
    const modules = { shop: { open: true }, 'shop.tax': { rate: 20 }, 'os.extra': { n: 1 } };
    expect(run('import shop.tax, os.extra', '[shop.open, shop.tax.rate, os.extra.n, os.sep]', { modules })).toBe(
      "[True, 20, 1, '/']",
    );
    expect(modules.shop).toEqual({ open: true });
    expect(run('import os', "hasattr(os, 'extra')")).toBe('False');
  });

  test('finds a submodule inside a module', () => {
    expect(run('from shop.tax import rate', 'rate', { modules: { shop: { tax: { rate: 20 } } } })).toBe('20');
  });
});

describe('JavaScript data', () => {
  const when = new Date('2024-03-05T14:07:09.250Z');

  test.each([
    [
      "[when.year, when.microsecond, when.strftime('%d %b %H:%M'), f'{when:%j}']",
      "[2024, 250000, '05 Mar 14:07', '065']",
    ],
    ['when + timedelta(days=1)', 'datetime.datetime(2024, 3, 6, 14, 7, 9, 250000)'],
    [
      '[when - dt(2024, 3, 5, 14, 7, 9), dt(2024, 1, 1) < when, isinstance(when, date)]',
      '[datetime.timedelta(microseconds=250000), True, True]',
    ],
    [
      "[time.strftime('%F', when), time.gmtime(when).tm_yday, dt.combine(when, datetime.time(1))]",
      "['2024-03-05', 65, datetime.datetime(2024, 3, 5, 1, 0)]",
    ],
    [
      '[json.dumps(when), json.dumps(when, default=str)]',
      `['"2024-03-05T14:07:09.250Z"', '"2024-03-05 14:07:09.250000"']`,
    ],
    ['iso(when + timedelta(hours=1))', "'2024-03-05T15:07:09.250Z'"],
  ])('a Date in %s', (source, expected) => {
    expect(evaluate(source, { when, iso: (date) => date.toISOString() })).toBe(expected);
  });

  test('a Date is read by the local clock', (context) => {
    vi.stubEnv('TZ', 'Europe/Berlin');
    context.onTestFinished(() => vi.unstubAllEnvs());
    expect(evaluate("[when.hour, time.strftime('%H %z %Z', when), time.tzname]", { when })).toBe(
      "[15, '15 +0100 CET', ('CET', 'CEST')]",
    );
  });

  test('json.dumps takes Maps, bigints, undefined and toJSON', () => {
    const value = { map: new Map([[1, 2n ** 64n]]), none: undefined, link: new URL('http://a/'), html: markup('<b>') };
    expect(evaluate('json.dumps(value)', { value })).toBe(
      `'{"map": {"1": 18446744073709551616}, "none": null, "link": "http://a/", "html": "<b>"}'`,
    );
  });

  test("deepcopy leaves the host's data as it was", () => {
    class Basket {
      items = [{ n: 1 }];
      get count() {
        return this.items.length;
      }
    }
    const basket = new Basket();
    expect(
      evaluate('(lambda b: b.items.append(2) or [b.count, b.items[0].n])(copy.deepcopy(basket))', { basket }),
    ).toBe('[2, 1]');
    expect(basket.count).toBe(1);
  });

  test('text put into trusted markup by re.sub is escaped', () => {
    const page = compile(`<al-exec expr="import re"><al-value expr="re.sub('x', name, html)">`);
    expect(page.render({ html: markup('x'), name: '<i>' })).toBe('&lt;i&gt;');
  });
});

test('a possessive repeat keeps only its finished turns, where Python 3.11.2 does not', () => {
  expect(evaluate("[re.match('(?:ab?c)*+', 'aca')[0], re.match('(?:(a)|b)*+', 'ab')[1]]")).toBe("['ac', 'a']");
});

describe('limits', () => {
  test.each([
    ["re.compile('(' * 5000)", /^!error: groups are nested too deeply/],
    ["re.compile(r'\\N{DASH}')", /^!error: \\N\{name\} is not supported/],
    ["json.loads('[' * 100000)", /^!RecursionError/],
    ["json.loads('9' * 5000)", /^!ValueError: Exceeds the limit/],
    ['math.factorial(10 ** 9)', /^!OverflowError/],
    ["time.strftime('%9999999999d')", /^!MemoryError/],
    ['dt.fromtimestamp(1e18)', /^!OverflowError/],
    ["fnmatch.fnmatch('a' * 200, '*a' * 40 + 'b')", /^False$/],
    ['[bool(re.fullmatch(str(n), str(n))) for n in range(1200)].count(True)', /^1200$/],
  ])('%s', (source, expected) => {
    expect(evaluate(source)).toMatch(expected);
  });
});
