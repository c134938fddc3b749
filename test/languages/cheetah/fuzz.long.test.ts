import { AlbatrossError, compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';

const runs = { seed: Number(process.env.FUZZ_SEED ?? 7), numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };
const joined = (tokens, gap = '') =>
  fc
    .array(
      fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...tokens) }, fc.string({ maxLength: 2, unit: 'binary' })),
      { maxLength: 14 },
    )
    .map((parts) => parts.join(gap));

/** A fault in the generated JavaScript or the runtime would show as one of the language's own errors. */
function expectResultOrOurError(source) {
  try {
    expect(typeof compile(source, { syntax: 'cheetah' }).render({ a: [1, 2], b: 'b' })).toBe('string');
  } catch (error) {
    expect(error, source).toBeInstanceOf(AlbatrossError);
    expect([SyntaxError, TypeError, ReferenceError, RangeError], `${source}\n${error.cause?.stack}`).not.toContain(
      error.cause?.constructor,
    );
  }
}

const PYTHON =
  `a b $a $b.upper 1 0x1f 1.5 1e 'x' "y" f'{a!r:>{b}}' f'{ b'\\x' ''' ( ) [ ] { } , : . ; = := += == + - * / < not in is if else for
  lambda yield del import from as global nonlocal return raise assert try except finally with def None \\ # @ self`.split(
    /\s+/,
  );

test('any Python gives a result or one of our errors', async () => {
  const wrappers = fc.constantFrom(
    ['#echo ', ''],
    ['<% ', ' %>'],
    ['#set ', ''],
    ['#def f(', '): x\n$f'],
    ['#attr v = ', ''],
    ['${', '}'],
  );
  const code = joined([...PYTHON, '\n', '\n '], ' ');
  await fc.assert(
    fc.property(wrappers, code, ([before, after], text) => expectResultOrOurError(before + text + after)),
    runs,
  );
});

const OPENERS = [
  'if $a',
  'for i in $a',
  'def f',
  'block k',
  'closure c',
  'try',
  'call $str',
  'capture v',
  'cache',
  'filter WebSafe',
  'raw',
  'i18n',
  'defmacro m',
  'repeat 2',
  'compiler-settings',
];
const OTHERS =
  `else|elif 1|except|finally|arg x|m|break|continue|stop|return|return 1|yield|yield 1|super|slurp|set v = 1|set global v = 1|set module v = 1|del v|@property|@str|implements z|transform Filters.Strip|indent ++|errorCatcher Echo|breakpoint|import re|from re import *|include source=$b|attr f = 1|compiler reset|end`.split(
    '|',
  );
const CHEETAH = [
  ...[...OPENERS, ...OTHERS].flatMap((directive) => [`#${directive}\n`, `#${directive}: `, `#${directive}#`]),
  ...OPENERS.map((opener) => `#end ${opener.split(' ')[0]}\n`),
  ...[
    '$a',
    '$f',
    '$c',
    '$v',
    '$*b',
    '$!q',
    '${',
    '}',
    '(',
    '\n',
    '\r',
    ' ',
    '#',
    '##',
    '#*',
    '*#',
    '\\',
    '<% if a: %>',
    '<% end %>',
    '<% else: %>',
    '@src',
  ],
];

test('any template gives a result or one of our errors', async () => {
  await fc.assert(fc.property(joined(CHEETAH), expectResultOrOurError), runs);
});

test('any well-nested template gives a result or one of our errors', async () => {
  const { body } = fc.letrec((tie) => ({
    body: fc
      .array(
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(...OTHERS.map((each) => `#${each}\n`), '$a', '$f', '$c', '$k', 'x\n'),
          tie('block'),
        ),
        { maxLength: 3 },
      )
      .map((parts) => parts.join('')),
    block: fc
      .tuple(fc.constantFrom(...OPENERS), tie('body'))
      .map(([opener, inner]) => `#${opener}\n${inner}#end ${opener.split(' ')[0]}\n`),
  }));
  await fc.assert(fc.property(body, expectResultOrOurError), runs);
});

const hostile = joined([
  '"',
  "'",
  '`',
  '\\',
  '${',
  '*/',
  '\u2028',
  '\n',
  '\r',
  '\0',
  '</script>',
  '");throw 1;//',
  '$a',
  '#if',
  '<',
  '\ud800',
]).map((text) => `.${text}.`);

test('text, raw text, comments and strings never break out into the generated code', async () => {
  await fc.assert(
    fc.property(hostile, (text) => {
      fc.pre(!text.includes('<%') && !/#[ \t\f]*[\r\n]/.test(text));
      const fill = (source) => compile(source, { syntax: 'cheetah' }).render();
      expect(fill(text.replace(/[$#]/g, '\\$&'))).toBe(text);
      expect(fill(`#raw\n${text}`)).toBe(text);
      expect(fill(`#filter Strip: \${${JSON.stringify(text.replace(/\s/g, ''))}}`)).toBe(text.replace(/\s/g, ''));
      expect(fill(`##doc: ${text.replace(/[\r\n]/g, '')}\nx`)).toBe('x');
    }),
    { ...runs, numRuns: runs.numRuns / 5 },
  );
});
