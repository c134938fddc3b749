import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compile, Resources } from 'albatross-ts';
import { expect, test } from 'vitest';
import { runCommand } from '../../support/programs.js';
import { createProject } from '../../support/project.js';
import { captureError, collect } from '../../support/templates.js';

const yaptu = (source, options = {}, rest = {}) => compile(source, { syntax: 'yaptu', yaptu: options, ...rest });
const DATA = Object.freeze({ x: 23, xs: [1, 2] });

test.each([
  ['@x@ and @ x / 23 @@None@.', '23 and 1.0.'],
  ['one @ sign\nand @ another', 'one @ sign\nand @ another'],
  ['+ for i in xs:\n@i@\n-\nend', '1\n2\nend'],
  ['+ if x > 30:\r\nbig\r\n= elif x > 20:\r\nfair\r\n= else:\r\nsmall\r\n-\r\n', 'fair\r\n'],
  ['+ x += 1\n@x@', '24'],
  ['+ x += 1 # the original wants an end line\n-\n@x@', '24'],
  ['+ for i in xs:\n+ if i == 2:\n+ break #\n-\n-\n@i@\n-\n', '1\n'],
  ['+ for i in xs: # a comment\n+ y = i\n-\n@y@', '2'],
  ['+ try:\n@1 / 0@\n= except ZeroDivisionError:\nnone\n-', 'none\n'],
  ['+ def row(n):\n<@n@>\n-\n+ row(1); row(2)\n+ import math\n@math.floor(1.5)@', '<1>\n<2>\n1'],
])('%j', async (source, expected) => {
  expect(yaptu(source).render(DATA)).toBe(expected);
  expect(await yaptu(source).renderAsync(DATA)).toBe(expected);
});

test('the caller chooses the markup, and the longest marker wins', () => {
  const markup = {
    expression: /\[\[(.*?)\]\]|«(.*?)»/,
    start: '\\s*%',
    continuation: /\s*%(?= *else)./,
    end: /\s*%END/i,
  };
  expect(yaptu('% if not x:\na\n  % else:\n[[x]] «xs» @x@\n+\n%end\n', markup).render(DATA)).toBe('23 [1, 2] @x@\n+\n');
  expect(yaptu('- $x$', { expression: /\$(\w+)\$/g }).render(DATA)).toBe('- 23');
});

test('preprocess sees each piece of code once', () => {
  const seen = [];
  const preprocess = (code, kind) => seen.push(`${kind} ${code}`) && code.replace('&gt;', '>');
  expect(yaptu('+ y = 1\n-\n+ if x &gt; 1:\n@ x &gt; 30 @\n-', { preprocess }).render(DATA)).toBe('False\n');
  expect(seen).toEqual(['statement y = 1', 'statement if x &gt; 1:', 'expression x &gt; 30']);
});

test('onError stands in for expressions that fail, and not for statements', async () => {
  const onError = (code, error) => `<${code}: ${error.name}>`;
  expect(yaptu('@no@ @x@ @1 +@', { onError }).render(DATA)).toBe('<no: NameError> 23 <1 +: SyntaxError>');
  expect(yaptu('@no@', { onError }, { escape: 'html' }).render()).toBe('&lt;no: NameError&gt;');
  expect(await yaptu('@f()@', { onError }).renderAsync({ f: () => Promise.reject(new Error()) })).toBe('<f(): Error>');
  expect(captureError(() => yaptu('+ y = no', { onError }).render()).code).toBe('undefined-name');
});

test.each([
  ['a\nb @x +@', 'syntax', 2, 7],
  ['a\nb @y@', 'undefined-name', 2, 4],
  ['a\n+ if x:\n', 'unbalanced-block', 2, 3],
  ['a\n-\n', 'unbalanced-block', 2, 1],
  ['+ while x:\n= except:\n-', 'unbalanced-block', 2, 3],
  ['+ return', 'syntax', 1, 3],
  ['+ if x:\n'.repeat(200), 'limit-exceeded', 151, 3],
])('fault %# has its place', (source, code, line, column) => {
  expect(captureError(() => yaptu(source).render(DATA))).toMatchObject({ code, line, column });
});

test.each([
  [{ expression: /@.*@/ }, 'needs a group'],
  [{ start: '(' }, 'not a regular expression'],
  [{ begin: /x/ }, 'does not exist'],
  [{ onError: 1 }, 'must be a function'],
])('the options %o are refused', (options, reason) => {
  expect(() => yaptu('', options)).toThrow(reason);
});

test('values are escaped by their place, and a long loop streams', async () => {
  const link = yaptu('<a href="?q=@q@">@q@</a>', {}, { escape: 'context' });
  expect(link.render({ q: '<&' })).toBe('<a href="?q=%3C%26">&lt;&amp;</a>');
  const pieces = await collect(yaptu('+ for i in range(3):\n@"x" * 70000@\n-').stream());
  expect(pieces.map(({ length }) => length)).toEqual([70_001, 70_001, 70_001]);
});

test('Resources and the commands take the markup from the options', async () => {
  const config = 'export default { yaptu: { expression: /<<(.+?)>>/, onError: () => "?" } };';
  const cwd = createProject({ 't/a.tex': '<<1 + 1>><<no>>', 't/b.yaptu': '<<3>>', 'c.mjs': config });
  const run = (...args) => runCommand('albatross', [...args, '--syntax', 'yaptu', '--config', 'c.mjs'], { cwd });
  expect(run('render', 't/a.tex').stdout).toBe('2?');
  expect(run('check', 't', '--ext', '.tex').status).toBe(0);
  expect(run('compile', 't', '--ext', '.yaptu', '--escape', 'none').status).toBe(0);
  const { default: compiled } = await import(pathToFileURL(join(cwd, 'compiled/index.js')).href);
  expect(new Resources({ compiled }).loadTemplate('b.yaptu').render()).toBe('3');
  const path = join(cwd, 't');
  expect(new Resources({ path, yaptu: { expression: /<(\d)>/ } }).loadTemplate('b.yaptu').render()).toBe('<3>');
});
