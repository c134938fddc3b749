import { readFileSync } from 'node:fs';
import { compile, markup } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { DATA } from './support/generate.js';
import { hasCheetah, theirOutcomes } from './support/oracle.js';

const fill = (source, data = structuredClone(DATA), options = {}) =>
  compile(source, { syntax: 'cheetah', ...options }).render(data);

// Model-written templates, with the text that Cheetah 3.3.1 gives for DATA.
const recorded = readFileSync(new URL('../../fixtures/cheetah/recorded.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

describe('recorded cases', () => {
  test.each(recorded)('$source', async ({ source, text }) => {
    const compiled = () => compile(source.replace('#implements other', '#implements respond'), { syntax: 'cheetah' });
    expect(compiled().render(structuredClone(DATA))).toBe(text);
    expect(await compiled().renderAsync(structuredClone(DATA))).toBe(text);
  });

  test.skipIf(!hasCheetah)('are what real Cheetah gives', () => {
    expect(theirOutcomes(recorded.map(({ source }) => ({ source, data: DATA })))).toEqual(
      recorded.map(({ text }) => ({ text })),
    );
  });
});

describe('what Cheetah refuses for no good reason', () => {
  test.each([
    ['#set v = 1\n#del $v\n$varExists("v")', 'False'],
    ['#set v = [1, 2]\n#del $v[$z]\n$v', '[2]'],
    ['#if $n\n## nothing\n#else\n#end if\n#for i in $l\n#end for\n.', '.'],
    ['#set v = 7\n#set v //= 2\n$v', '3'],
    ['#set v = [\n1, ## one\n2]\n$v', '[1, 2]'],
    ['${not $z} ${f"{1 + 1}"} ${$s, maxlen=1}', 'True 2 a b,C'],
    ['$sum($i for $i in $l) ${(lambda $a: $a + $n)(1)}', '6 4'],
    ['#try\n$q\n#except $NotFound as $error\n$error\n#end try', "cannot find 'q'\n"],
    ['#set global_name = 1\n#set modules = 2\n$global_name$modules', '12'],
    ['#set global a, b = 1, 2\n#def f: $a$b\n$f', '12'],
    ['#def f(*, a=1): $a\n$f(a=2)', '2'],
    ['#indent chars="\\t"\n#indent ++\n  a', '\ta'],
    ['#compiler-settings\ndirectiveStartToken = %\n#end compiler-settings\n%if $n\na\n%end if', 'a\n'],
    ['#try\n$q\n#except NameMapper.NotFound\nno\n#end try', 'no\n'],
  ])('%j', (source, text) => expect(fill(source)).toBe(text));
});

describe('names', () => {
  test.each(['locals', 'globals', 'vars', 'eval'])('a function called %s hides the builtin', (name) => {
    const call = `$${name}(${name === 'eval' ? '1' : ''})`;
    expect(fill(call, { [name]: () => 'data' })).toBe('data');
    expect(fill(`#def ${name}(a=0): method\n${call}`)).toBe('method');
    expect(fill(`#set ${name} = lambda a=0: 'local'\n${call} #echo ${call.slice(1)}`)).toBe('local local');
  });

  test('the accidents of Cheetah do not hide data', () => {
    const names = [
      'request',
      'session',
      'application',
      'items',
      'keys',
      'values',
      'get',
      'copy',
      'write',
      'trans',
      'SL',
    ];
    expect(fill(names.map((name) => `$${name}`).join(' '), Object.fromEntries(names.map((name) => [name, name])))).toBe(
      names.join(' '),
    );
  });

  test('data named like options or machinery is only data', () => {
    const names = [
      'escape',
      'filter',
      'compilerSettings',
      'searchList',
      'stream',
      'errorCatcher',
      'S',
      'o',
      'U',
      'toString',
      'constructor',
    ];
    const data = Object.fromEntries(names.map((name) => [name, '<']));
    expect(fill(names.map((name) => `$${name}`).join(''), data, { escape: 'html' })).toBe('&lt;'.repeat(names.length));
  });

  test('several namespaces are searched in order, and none gains a key', () => {
    const data = [
      Object.freeze({ a: 1 }),
      new Map([
        ['a', 2],
        ['b', 3],
      ]),
      new (class {
        c() {
          return this.d;
        }
        d = 4;
      })(),
    ];
    expect(fill('#set global e = 5\n#set f = 6\n$a$b$c$e$f', data)).toBe('13456');
  });

  test.each([
    '$constructor',
    '$self.constructor',
    '$self.__proto__',
    '$getVar("constructor")',
    '$s.constructor',
    '$process',
  ])('%s is out of reach', (source) => expect(() => fill(source)).toThrow(/cannot find/));

  test('the globals option comes after the data and before the preset modules', () => {
    expect(fill('$n $time ${1 + extra}', { n: 1 }, { globals: { n: 2, time: 'noon', extra: 3 } })).toBe('1 noon 4');
  });
});

describe('calling a method of the template', () => {
  const method = '#def f(a=0): <$a>\n';

  test.each([
    ['$f $f(1) $f(a=2) $f(*[3])', '<0> <1> <2> <3>'],
    ['#for f in [str]: $f(1)', '1'],
    ['$f(1)#set global f = str#$f(1)', '<1>1'],
    ['#silent $searchList().insert(0, {"f": 5})\n$f', '5'],
    ['#silent setattr(self, "f", 6)\n$f', '6'],
    ['#filter MaxLen: ${f, maxlen=2}', '<0'],
    ['$f($write("a") or 1)', 'a<1>'],
  ])('%j', (source, text) => expect(fill(method + source)).toBe(text));

  test('that writes nothing leaves an unquoted attribute whole', () => {
    expect(fill('#def f\n#end def\n<a title=$f id=a>', {}, { escape: 'context' })).toBe('<a title="" id=a>');
  });
});

describe('escaping', () => {
  const data = { v: '<a&"b>' };

  test('WebSafe does not escape the result of a #def twice', () => {
    expect(fill('#def f: <i>$v</i>\n#filter WebSafe\n$f#end filter', data)).toBe('<i>&lt;a&amp;"b&gt;</i>');
    expect(fill("#def f: $v\n${f, also='\"'}", data, { filter: 'WebSafe' })).toBe('&lt;a&amp;&quot;b&gt;');
  });

  test('WebSafe escapes a returned value, and text that no filter has seen', () => {
    expect(fill('#def f\n#return $v\n#end def\n$f', data, { filter: 'WebSafe' })).toBe('&lt;a&amp;"b&gt;');
    expect(fill('#def f: $v\n#set early = $f\n#filter WebSafe: $early', data)).toBe('&lt;a&amp;"b&gt;');
  });

  test.each(['html', 'context'])('with escape: %s every route escapes once', (mode) => {
    const routes = [
      '$v',
      '#echo $v',
      '<%= self.getVar("v") %>',
      '#def f: $v\n$f',
      '#block b: $v',
      '#capture c: $v\n#slurp\n$c',
      '#def f(a): $a\n#call $f: $v',
      '#include source="$v"',
      '#filter WebSafe: $v',
      '#filter Strip: $v',
      '#def f: $v\n#filter Strip: $f',
      '$*v',
      '#return $v',
      '#yield $v',
      '$v#yield',
      '#errorCatcher Echo\n$v',
    ];
    for (const source of routes)
      expect(fill(source, data, { escape: mode }).trim(), source).toMatch(/^&lt;a&amp;(&quot;|&#34;)b&gt;$/);
    expect(fill('$v', { v: markup('<b>') }, { escape: mode })).toBe('<b>');
  });

  test('a method and its cache render for the place where they are used', () => {
    const source = '#def f: $*v\n<p>$f</p><script>let a = $f;</script><a href="$f">';
    const direct = '<p>$v</p><script>let a = $v;</script><a href="$v">';
    const hostile = { v: 'javascript:</script>' };
    expect(fill(source, hostile, { escape: 'context' })).toBe(fill(direct, hostile, { escape: 'context' }));
  });
});

describe('promises', () => {
  const later = (value) => new Promise((resolve) => setImmediate(resolve, value));
  const source = [
    '#def f(a): $a$p',
    '#if $p',
    '#for i in $rows',
    '$f($i) #block b: $o.inner.upper',
    '#end for',
    '#end if',
    '#include source="$p $slow"',
    '#call $f: $p',
  ].join('\n');
  const data = () => ({
    p: later('P'),
    o: later({ inner: later('x') }),
    slow: () => later('S'),
    rows: (async function* () {
      yield* [1, 2];
    })(),
  });

  test('are awaited everywhere', async () => {
    expect(await compile(source, { syntax: 'cheetah' }).renderAsync(data())).toBe('1P X\n2P X\nP SPP');
  });

  test.each(['$p', '#if $p: a', '#def f: $p\n$f', '#include source="$p"', '$!p', '#errorCatcher Echo\n$p.name'])(
    'fail synchronous rendering of %j',
    (each) => expect(() => fill(each, data())).toThrow(expect.objectContaining({ code: 'unexpected-promise' })),
  );

  test('getVar and varExists await along a dotted name', async () => {
    const template = compile('$getVar("o.inner") $varExists("o.inner") $varExists("o.q") $getVar("f")\n#def f: $p', {
      syntax: 'cheetah',
    });
    expect(await template.renderAsync(data())).toBe('x True False P\n');
  });

  test('a long loop streams from inside a block and an include', async () => {
    const template = compile('#block b\n#include source=$inner\n#end block\nend', { syntax: 'cheetah' });
    const pieces = [];
    for await (const piece of template.stream({ inner: '#for i in range(40000)\nrow $i\n#end for' }))
      pieces.push(piece);
    expect(pieces.length).toBeGreaterThan(3);
    expect(pieces.join('')).toBe(`${Array.from({ length: 40000 }, (_, index) => `row ${index}\n`).join('')}end`);
  });
});
