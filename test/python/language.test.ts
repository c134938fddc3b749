// Python's answers, written out. Where Python is installed, the last test checks the table itself against it.
import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findProgram } from '../support/programs.js';
import { cases, outcome, written } from './evaluate.js';

const VALUES = cases`
  -7 // 2, -7 % 2, 7 % -3, -5.5 % 2, 1 // 0.1, 6.0 % -2 → (-4, 1, -2, 0.5, 9.0, -0.0)
  4 / 2, 0.5 + 0.5, 0 * -1, 0 / -1, 10 ** -5, 1e16, 1e-5 → (2.0, 1.0, 0, -0.0, 1e-05, 1e+16, 1e-05)
  2 ** 53 + 1, 2 ** 64 / 2, 2 ** 53 + 1 == 2.0 ** 53 → (9007199254740993, 9.223372036854776e+18, False)
  10 ** 400 / 10 ** 399, pow(3, -1, 7), 2 ** 35 | 1, True & True → (10.0, 5, 34359738369, True)
  round(2.5), round(2.675, 2), round(0.125, 2), round(1250, -2) → (2, 2.67, 0.12, 1200)
  '%.0f %.20f %5s|%-4d|%#x' % (0.5, 0.1, '😀', 3, 255) → '0 0.10000000000000000555     😀|3   |0xff'
  format(1234.5, '012,.2f'), format(1e23, '.20e'), format(10.0, '.2') → ('0,001,234.50', '9.99999999999999916114e+22', '1e+01')
  '{0[a]}{b.real:>{w}}{{'.format({'a': 1}, b=2, w=3) → '1  2{'
  len('a😀'), 'a😀b'[::-1], 'a😀b'.find('b'), '\uffff' < '😀' → (2, 'b😀a', 2, True)
  ' a b c '.rsplit(None, 1), 'aaa'.rsplit('aa'), 'ab'.replace('a', '$&') → ([' a b', 'c'], ['a', ''], '$&b')
  '-'.join(''), list(''), [b for a, *b in ['x']] → ('', [], [[]])
  'ßǆ x'.title(), 'ΟΣ'.swapcase(), 'ß'.casefold(), int('٤٢') → ('Ssǆ X', 'ος', 'ss', 42)
  'é'.encode('utf-16'), b'\x80'.decode('cp1252'), 'é\n'.encode('unicode_escape') → (b'\xff\xfe\xe9\x00', '€', b'\\xe9\\n')
  'é☃'.encode('ascii', 'xmlcharrefreplace'), b'\xe2\x98a'.decode(errors='replace') → (b'&#233;&#9731;', '�a')
  b'abc'.translate(bytes.maketrans(b'a', b'x'), b'c'), b'\xe9a'.upper() → (b'xb', b'\xe9A')
  {1: 'a', 1.0: 'b', True: 'c', '1': 'd'}, {(1, 2): 3}[1.0, 2] → ({1: 'c', '1': 'd'}, 3)
  {frozenset([1, 2]): 1}[frozenset([2, 1])], {3, 1, 2}, {'a': 1}.keys() & {'a'} → (1, {1, 2, 3}, {'a'})
  [1] == [1], [1] == (1,), (1, 'b') > (1, 'a'), {1} < {1, 2}, 1 < 3 < 2 → (True, False, True, True, False)
  sorted(['bb', 'a', 'cc'], key=len, reverse=True), list(map(str.strip, [' a'])) → (['bb', 'cc', 'a'], ['a'])
  (lambda it: (any(it), list(it)))(v for v in [0, 1, 2]), list(zip(*[iter('abcd')] * 2)) → ((True, [2]), [('a', 'b'), ('c', 'd')])
  (lambda a: (a.append(a), a)[1])([1]) → [1, [...]]
  range(10)[2:8:3], 10 ** 11 in range(10 ** 12), len(range(10 ** 12)) → (range(2, 8, 3), True, 1000000000000)
  type(1.0), type(None), (1).__class__.__name__, issubclass(bool, int), 'ab'.__len__() → (<class 'float'>, <class 'NoneType'>, 'int', True, 2)
  KeyError('x'), str(KeyError('x')), ValueError(1, 2).args, str(OSError(2, 'Gone')) → (KeyError('x'), "'x'", (1, 2), '[Errno 2] Gone')
  hasattr([], 'keys'), hasattr({}, 'keys'), hasattr('', '__iter__'), hasattr(1, '__iter__') → (False, True, True, False)
`;

const ERRORS = cases`
  1 / 0 → ZeroDivisionError: division by zero
  'a' + 1 → TypeError: can only concatenate str (not "int") to str
  None > 0 → TypeError: '>' not supported between instances of 'NoneType' and 'int'
  [1][1] → IndexError: list index out of range
  [1][1.0] → TypeError: list indices must be integers or slices, not float
  {}['x'] → KeyError: 'x'
  {[1]: 2} → TypeError: unhashable type: 'list'
  {}.pop([]) → KeyError: []
  (1, 2).pop() → AttributeError: 'tuple' object has no attribute 'pop'
  frozenset().add(1) → AttributeError: 'frozenset' object has no attribute 'add'
  int('12px') → ValueError: invalid literal for int() with base 10: '12px'
  ','.join([1]) → TypeError: sequence item 0: expected str instance, int found
  '%s %s' % ['a', 'b'] → TypeError: not enough arguments for format string
  '{:d}'.format(2.0) → ValueError: Unknown format code 'd' for object of type 'float'
  'é'.encode('ascii') → UnicodeEncodeError: 'ascii' codec can't encode character '\xe9' in position 0: ordinal not in range(128)
  b'\xff'.decode() → UnicodeDecodeError: 'utf-8' codec can't decode byte 0xff in position 0: invalid start byte
  (lambda a, b: 0)() → TypeError: <lambda>() missing 2 required positional arguments: 'a' and 'b'
  (lambda a: 0)(1, a=1) → TypeError: <lambda>() got multiple values for argument 'a'
  (lambda a=1: 0)(1, 2) → TypeError: <lambda>() takes from 0 to 1 positional arguments but 2 were given
  [a for a, b in ['']] → ValueError: not enough values to unpack (expected 2, got 0)
  (lambda d: [d.update({k * 2: 1}) for k in d])({'a': 1}) → RuntimeError: dictionary changed size during iteration
`.map(([expression, error]) => [expression, `raises ${error}`]);

test.each([...VALUES, ...ERRORS])('%s', (expression, expected) => {
  expect(outcome(expression)).toBe(expected);
});

const python = findProgram('/usr/bin/python3', 'python3');

test.skipIf(!python)('the values above are those of real Python', () => {
  const input = JSON.stringify({ data: {}, expressions: VALUES.map(([expression]) => expression) });
  expect(JSON.parse(execFileSync(python, ['test/python/oracle.py'], { input }))).toEqual(
    VALUES.map(([, value]) => value),
  );
});

describe('statements', () => {
  const after = (before, expression, data) => outcome(expression, data, { before });

  test('augmented assignment changes a list, set or dict in place, but not a tuple', () => {
    expect(after("a = b = [1]; a += 'x'; a *= 2", 'b')).toBe("[1, 'x', 1, 'x']");
    expect(after('a = b = {1, 2}; a |= {3}; a -= {1}; a ^= {4}; a &= {3, 4}', 'b')).toBe('{3, 4}');
    expect(after('a = b = {}; a |= [(1, 2)]', 'b')).toBe('{1: 2}');
    expect(after('a = b = (1,); a += (2,)', 'a, b')).toBe('((1, 2), (1,))');
  });

  test('slices are assigned and deleted', () => {
    expect(after("a = list(range(6)); a[1:3] = 'x'; del a[::2]", 'a')).toBe("['x', 4]");
  });

  const caught = (statement, classes, data) =>
    after(`\ntry:\n  ${statement}\nexcept ${classes} as e:\n  text = str(e)\n`, 'text', data);

  test("except follows Python's hierarchy", () => {
    expect(caught("{}['k']", '(ValueError, LookupError)')).toBe(`"'k'"`);
    expect(caught("{}['k']", 'ValueError')).toBe("raises KeyError: 'k'");
    expect(caught('[].apend', 'AttributeError')).toBe(`"'list' object has no attribute 'apend'"`);
  });

  test("a host's error is an Exception, and its stack overflow a RecursionError", () => {
    const fail = () => JSON.parse('');
    const recurse = () => recurse() + 1;
    expect(caught('fail()', 'Exception', { fail })).toMatch(/JSON/);
    expect(caught('fail()', 'ValueError', { fail })).toMatch(/^raises SyntaxError/);
    expect(caught('recurse()', 'RecursionError', { recurse })).toMatch(/^'Maximum call stack/);
  });
});

test.each(cases`
  'x' * 10 ** 10 → MemoryError
  [0] * 10 ** 10 → MemoryError
  list(range(10 ** 12)) → MemoryError
  'x'.ljust(10 ** 10) → MemoryError
  '%9999999999d' % 1 → MemoryError
  format(1.5, '.9999999999f') → MemoryError
  bytes(10 ** 10) → MemoryError
  10 ** 10 ** 10 → OverflowError
  1 << 10 ** 10 → OverflowError
  int('9' * 100000) → ValueError
`)('%s is refused', (expression, name) => {
  expect(outcome(expression)).toMatch(new RegExp(`^raises ${name}`));
});

test.each(cases`
  7 / 2, -7 / 2, 7 / 2.0 → (3, -4, 3.5)
  str(0.1 + 0.2), '%s' % (1 / 3.0), str(1e12), str(2.0) → ('0.3', '0.333333333333', '1e+12', '2.0')
  round(2.5), round(-0.5), round(0.125, 2) → (3.0, -1.0, 0.13)
  range(2), zip('a', 'b'), map(None, 'a', ''), filter(None, 'a') → ([0, 1], [('a', 'b')], [('a', None)], 'a')
  cmp(None, 0), sorted([1, 2], lambda a, b: cmp(b, a)), xrange(3)[1], long('7') → (-1, [2, 1], 1, 7)
  isinstance('a', basestring), type('a') is str, type('a') == unicode, type(1) in (int, float) → (True, True, True, True)
  str('é'.encode('utf-8')), unicode('é', 'utf-8'), {'a': 1}.has_key('a') → ('é', 'é', True)
`)('python2: %s', (expression, expected) => {
  expect(outcome(expression, {}, { python2: true })).toBe(expected);
});

describe('properties', () => {
  const options = { seed: 1, numRuns: 150 };

  test('division and remainder rebuild an int of any size', async () => {
    const check = (a, b) => written('a // b * b + a % b', { a, b }) === String(a);
    await fc.assert(fc.property(fc.bigInt(), fc.bigInt({ min: 1n, max: 2n ** 70n }), check), options);
  });

  test('a float survives repr and hex', async () => {
    const check = (x) => written('float(repr(float(x))) == x == float.fromhex(float(x).hex())', { x }) === 'True';
    await fc.assert(fc.property(fc.double({ noNaN: true }), check), options);
  });

  test('text survives encoding, and is measured in code points', async () => {
    const check = (s) => written('str(len(s)) + s.encode().decode()[::-1][::-1]', { s }) === [...s].length + s;
    await fc.assert(fc.property(fc.string({ unit: 'binary' }), check), options);
  });
});

test.each([
  ['a && b', '"and"'],
  ['a || b', '"or"'],
  ['a === 1', '"=="'],
  ['a !== 1', '"!="'],
  ['!a', '"not"'],
  ['a ? 1 : 2', '"a if test else b"'],
  ['a?.b', '"a and a.b"'],
  ['a ?? b', 'is not None'],
  ['map(x => x, a)', 'lambda'],
  ['map((x) => x, a)', 'lambda'],
  ['`a`', "f'{x}'"],
])("JavaScript's %s gets Python's form as advice", (expression, advice) => {
  expect(() => written(expression)).toThrow(advice);
});
