// JavaScript data and functions, as expressions see them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'node:querystring';
import { runInNewContext } from 'node:vm';
import { compile, markup } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { cases, outcome, written } from './evaluate.js';

class Account {
  #balance = 5;
  owner = 'Ada';
  hasNextpage = true;

  get balance() {
    return this.#balance;
  }

  plus(amount) {
    return this.#balance + amount;
  }

  toString() {
    return `account of ${this.owner}`;
  }
}

class Money {
  constructor(cents) {
    this.cents = cents;
  }

  __add__(other) {
    return new Money(this.cents + other.cents);
  }

  __radd__(other) {
    return new Money(this.cents + other);
  }

  __eq__(other) {
    return other instanceof Money && other.cents === this.cents;
  }

  __lt__(other) {
    return this.cents < other.cents;
  }

  // A poor hash on purpose: unequal values share it.
  __hash__() {
    return 1;
  }

  __bool__() {
    return this.cents !== 0;
  }

  __format__(spec) {
    return `${spec}${this.cents}`;
  }

  __repr__() {
    return `Money(${this.cents})`;
  }
}

const data = () => ({
  Account,
  Money,
  account: new Account(),
  order: { items: ['pen'], size: 2, 7: 'seven', note: undefined },
  map: new Map([
    ['size', 'big'],
    [1, 'one'],
    [2n, 'two'],
  ]),
  set: new Set(['b', 'a']),
  rows: [1, undefined, 2.5, 3n],
  buffer: Buffer.from('hé'),
  samples: new Float64Array([0.5, 1.5]),
  query: parse('a=1'),
  foreign: runInNewContext('({ list: [2, 1], dict: {} })'),
  dynamic: { __getattr__: (name) => name.toUpperCase() },
  stored: JSON.parse('{ "constructor": 1, "__proto__": 2 }'),
  *letters() {
    yield* 'ab';
  },
  fn() {},
});

test.each(cases`
  account.balance, account.plus(1), list(map(account.plus, [2])), account['owner'] → (5, 6, [7], 'Ada')
  str(account), account, account.has_nextpage, account.plus == account.plus → ('account of Ada', <Account object>, True, True)
  type(account) is Account, type(account).__name__, isinstance(account, Account), Account().owner → (True, 'Account', True, 'Ada')
  order.items, order.items()[1], order.size, order[7], order.note, 'note' in order → (['pen'], ('items', ['pen']), 2, 'seven', None, True)
  map['size'], map[True], map[2], len(map), map.get('x', 0), dict(map)[1.0] → ('big', 'one', 'two', 3, 0, 'one')
  set, 'a' in set, set | {'c'}, set == {'a', 'b'} → ({'b', 'a'}, True, {'b', 'a', 'c'}, True)
  rows, rows[1], rows[3] + 1, rows.length, rows.includes(1), rows.index(None) → ([1, None, 2.5, 3], None, 4, 4, True, 1)
  buffer, buffer.decode(), sum(samples), samples[-1], list(letters()) → (b'h\xc3\xa9', 'hé', 2.0, 1.5, ['a', 'b'])
  query, query.get('a'), sorted(foreign.list), foreign.list.count(1), bool(foreign.dict) → ({'a': '1'}, '1', [1, 2], 1, False)
  'ab'.toUpperCase(), (4 / 2).toFixed(1), [1, 2].map(lambda v: v * 2), ['ab'].map(len) → ('AB', '2.0', [2, 4], [2])
  sum([Money(1), Money(2)]), Money(2) > Money(1), bool(Money(0)), f'{Money(3):$}' → (Money(3), True, False, '$3')
  {Money(1): 'a', Money(2): 'b', Money(1): 'c'}, dynamic.anything → ({Money(1): 'c', Money(2): 'b'}, 'ANYTHING')
  stored.constructor, stored['__proto__'], true, false, null → (1, 2, True, False, None)
`)('%s', (expression, expected) => {
  // The data's `map` hides the builtin, so it is left out where the builtin is meant.
  const { map, ...rest } = data();
  expect(outcome(expression, expression.startsWith('map') ? { map } : rest)).toBe(expected);
});

test('empty things are false', () => {
  for (const value of [[], {}, new Map(), new Set(), markup(''), Buffer.alloc(0), 0n, undefined]) {
    expect(outcome("bool(v), not v, v and 'x' or 'y'", { v: value })).toBe("(False, True, 'y')");
  }
});

test('a missing attribute is named in full, with a near match', () => {
  expect(outcome('account.balanse', data())).toBe(
    `raises AttributeError: 'Account' object has no attribute 'balanse' (in account.balanse); did you mean "balance"?`,
  );
});

test("probing a value does not find JavaScript's look-alike methods", () => {
  const source = "$varExists('rows.keys') $varExists('text.link') $hasattr($text, 'link') $text.trim $rows.join('-')";
  expect(compile(source, { syntax: 'cheetah' }).render({ rows: [1, 2], text: ' a' })).toBe('False False False a 1-2');
});

test("autocalling leaves alone JavaScript's methods that need an argument or change the value", () => {
  const data = { rows: [1, 2], text: 'a', count: 3 };
  const fill = (source) => compile(source, { syntax: 'cheetah' }).render(data);
  const paths = ['rows.filter', 'rows.map', 'rows.shift', 'rows.entries', 'text.match', 'text.search', 'text.anchor'];
  for (const path of [...paths, 'text.link', 'text.bold', 'count.toFixed']) {
    const [holder, name] = path.split('.');
    expect(fill(`$varExists('${path}') $getVar('${path}', 0) $hasattr($${holder}, '${name}')`)).toBe('False 0 False');
    expect(() => fill(`$${path}`)).toThrow(`cannot find '${name}'`);
  }
  expect(fill('$rows $count.toFixed(1) $text.toUpperCase $rows.map(lambda x, *_: x * 2)')).toBe('[1, 2] 3.0 A [2, 4]');
});

test('Dates compare, subtract and serve as keys', () => {
  const dates = { a: new Date(2024, 0, 2), same: new Date(2024, 0, 2), b: new Date(2024, 0, 5) };
  expect(outcome('a == same, a < b, (b - a).days, {a: 1}[same], isinstance(a, type(b))', dates)).toBe(
    '(True, True, 3, 1, True)',
  );
});

test('a Date is a datetime', () => {
  const when = new Date(2024, 1, 29, 13, 5);
  expect(outcome("str(when), when.strftime('%d %b'), when.year, when.getDate(), f'{when:%H}'", { when })).toBe(
    "('2024-02-29 13:05:00', '29 Feb', 2024, 29, '13')",
  );
});

describe('host functions', () => {
  function received(call, extra = {}) {
    const calls = [];
    written(call, { ...extra, f: (...args) => calls.push(args) });
    return calls.at(-1);
  }

  test('get ordinary values, and keywords as a last object', () => {
    expect(received("f(4 / 2, (1, [2.0]), {'a': {1: 2}}, {3}, range(2), None, wide=1.0)")).toStrictEqual([
      2,
      [1, [2]],
      { a: new Map([[1, 2]]) },
      new Set([3]),
      [0, 1],
      null,
      { wide: 1 },
    ]);
    expect(received('f(**{})')).toEqual([]);
    expect(received('f([0] * 500 + [1.0])')[0][500]).toBe(1);
  });

  test("get the host's own data, not a copy", () => {
    const rows = [{ a: 1 }];
    rows.push(rows);
    const [direct, nested] = received('f(rows, (rows,))', { rows });
    expect(direct).toBe(rows);
    expect(nested[0]).toBe(rows);
  });

  test('do not pay for a long array at every call', () => {
    let reads = 0;
    const rows = Array.from({ length: 1000 }, (_, index) => index);
    Object.defineProperty(rows, 500, { get: () => ++reads });
    received('[f(rows) for i in range(100)]', { rows });
    expect(reads).toBe(1);
  });

  test('see a value that a template put into a long array', () => {
    const rows = Array(100).fill(0);
    expect(received('f(rows), rows.insert(0, 1.0), f(rows)', { rows })[0][0]).toBe(1);
  });
});

describe('constructors and prototypes are out of reach', () => {
  const subjects = [
    'account',
    'Account',
    'order',
    'rows',
    'set',
    'fn',
    'letters',
    "''",
    '(1)',
    '{}',
    'len',
    'int',
    'ValueError',
    'ValueError()',
    'dynamic',
  ];
  const names = [
    'constructor',
    '__proto__',
    'prototype',
    '__lookupGetter__',
    '__defineGetter__',
    'hasOwnProperty',
    'has_own_property',
    'call',
    'bind',
    'caller',
    'captureStackTrace',
  ];

  test.each(subjects)('from %s', (subject) => {
    for (const name of subject === 'dynamic' ? names.slice(0, 3) : names) {
      const reads = [`x.${name}`, `x.${name}()`, `x['${name}']`, `getattr(x, '${name}')`, `'{0.${name}}'.format(x)`];
      for (const read of [...reads, `'{0[${name}]}'.format(x)`, `'%(${name})s' % x`]) {
        expect(outcome(read, data(), { before: `x = ${subject}` }), read).toMatch(/^raises (Attribute|Key|Type)Error/);
      }
    }
  });

  test('writing `__proto__` makes an own key', () => {
    const value = { polluted: true };
    for (const before of [
      "o['__proto__'] = v",
      'o.__proto__ = v',
      "o.update({'__proto__': v})",
      "o.setdefault('__proto__', v)",
    ]) {
      const o = {};
      written('0', { o, v: value }, { before });
      expect(Object.entries(o)).toEqual([['__proto__', value]]);
      expect(o.polluted).toBeUndefined();
    }
    expect(written("f({'__proto__': v})", { v: value, f: (o) => o.polluted })).toBe('');
  });

  test('an instance keeps its class, and shared functions stay as they are', () => {
    expect(outcome("setattr(account, '__proto__', {})", data())).toMatch(/^raises AttributeError/);
    expect(outcome("setattr(len, 'x', 1)")).toMatch(/^raises AttributeError/);
    expect(outcome("setattr(account, 'balance', 1)", data())).toMatch(/read-only/);
    expect(outcome('type(account)()', data())).toMatch(/^raises TypeError: cannot create/);
  });
});

describe('promises', () => {
  const uses = [
    'p',
    'not p',
    'p + 1',
    "'a' + p",
    'p == 1',
    'p < 1',
    'p is 1',
    'p.name',
    'p[0]',
    'len(p)',
    'list(p)',
    '[p]',
    "'%d' % p",
    'int(p)',
    '1 in p',
    'p()',
    '{p: 1}',
  ];

  test.each(uses)('%s fails in a synchronous render', (expression) => {
    for (const p of [Promise.resolve(1), (async function* () {})()]) {
      expect(() => written(expression, { p })).toThrow(expect.objectContaining({ code: 'unexpected-promise' }));
    }
  });

  test('no except clause hides one', () => {
    const before = '\ntry:\n  str(p)\nexcept BaseException:\n  pass\n';
    expect(() => written('0', { p: Promise.reject(new Error('late')) }, { before })).toThrow(/renderAsync/);
  });

  test('an asynchronous render awaits them', async () => {
    expect(await compile('<al-value expr="p.upper()">').renderAsync({ p: Promise.resolve('a') })).toBe('A');
  });
});

test.each(cases`
  m + evil → <b>x&nbsp;y</b>&lt;i&gt;
  evil + m * 2 → &lt;i&gt;<b>x&nbsp;y</b><b>x&nbsp;y</b>
  m.upper() → <B>X&nbsp;Y</B>
  str(m).strip() → <b>x&nbsp;y</b>
  m.replace('x', evil) → <b>&lt;i&gt;&nbsp;y</b>
  m.replace('<b>', '').replace('</b>', '') → x&nbsp;y
  m.replace('b>x', 'b onclick=go()>') → &lt;b onclick=go()&gt;&amp;nbsp;y&lt;/b&gt;
  evil.join([m, evil]) → <b>x&nbsp;y</b>&lt;i&gt;&lt;i&gt;
  '%s%s' % (m, evil) → <b>x&nbsp;y</b>&lt;i&gt;
  f'{evil}{m}' → &lt;i&gt;<b>x&nbsp;y</b>
  form % evil → <p>&lt;i&gt;{}</p>
  form.format(evil) → <p>%s&lt;i&gt;</p>
  m[:2] → &lt;b
  m.translate({120: evil}) → &lt;b&gt;&lt;i&gt;&amp;nbsp;y&lt;/b&gt;
  m == '<b>x&nbsp;y</b>', len(m), 'x' in m, isinstance(m, str), {m: 1}[str(m)] → (True, 15, True, True, 1)
`)('trusted markup: %s', (expression, expected) => {
  const values = { m: markup('<b>x&nbsp;y</b>'), form: markup('<p>%s{}</p>'), evil: '<i>' };
  expect(written(expression, values, { escaped: true })).toBe(expected);
});

describe('open', () => {
  test('needs the system option', () => {
    expect(outcome("open('notes.txt')")).toMatch(/`system` option/);
  });

  test.each([
    ['UTF-8', Buffer.from('é\nb\n')],
    ['a byte order mark and CRLF', Buffer.from('\ufeffé\r\nb\r\n')],
    ['UTF-16', Buffer.from('\ufeffé\nb\n', 'utf16le')],
  ])('reads %s', (_, bytes) => {
    const path = join(createTempDirectory({ 'in.txt': bytes }), 'in.txt');
    expect(outcome('list(open(path)), open(path).read(1)', { path }, { system: true })).toBe("(['é\\n', 'b\\n'], 'é')");
  });

  test('writes, appends and closes', () => {
    const path = join(createTempDirectory({}), 'out.txt');
    const before = "\nwith open(path, 'w') as f:\n  f.write('é')\nprint(1, 2, file=open(path, 'a'))\n";
    expect(outcome('f.closed', { path }, { system: true, before })).toBe('True');
    expect(readFileSync(path, 'utf8')).toBe('é1 2\n');
  });

  test('names a file that is missing', () => {
    const path = join(createTempDirectory({}), 'gone.txt');
    expect(outcome('open(path)', { path }, { system: true })).toBe(
      `raises FileNotFoundError: [Errno 2] No such file or directory: '${path}'`,
    );
  });
});
