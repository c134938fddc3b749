import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { compile, TemplateError } from 'albatross-ts';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';

function captureError(source, data = {}, options = {}) {
  try {
    compile(source, { syntax: 'cheetah', ...options }).render(data);
  } catch (error) {
    expect(error).toBeInstanceOf(TemplateError);
    return error;
  }
  throw new Error('the template did not fail');
}

test.each([
  ['a\n  #if $x\nb', 'unbalanced-block', '2:3', '#if is never closed; expected #end if'],
  ['#for i in l\n#end if', 'unbalanced-block', '2:1', 'expected #end for for line 1, found #end if'],
  ['#end def', 'unbalanced-block', '1:1', 'no block is open'],
  ['#else\n', 'unbalanced-block', '1:1', 'no block is open'],
  ['#if 1\n#else\n#elif 2\n#end if', 'unbalanced-block', '3:1', 'does not directly follow'],
  ['#if 1\n#cache\n#else\n', 'unbalanced-block', '3:1', '#cache has to be closed first'],
  ['#arg a\n', 'unbalanced-block', '1:1', 'directly inside #call'],
  ['#def f\n#for i in l\n${a +}\n', 'syntax', '3:6', '(inside the #for of line 2)'],
  ['x ${a', 'syntax', '1:4', '"{" is never closed; expected "}"'],
  ['$a(1]', 'syntax', '1:5', 'expected ")", found "]"'],
  ['echo ${HOME:-x}', 'syntax', '1:12', 'write \\$'],
  ['#if ${a}\n#end if', 'syntax', '1:5', 'write a plain $name'],
  ['#set a\n', 'syntax', '1:7', 'expected "=" and a value'],
  ['#set a = "b\n', 'syntax', '1:10', 'never closed'],
  ['#set f() = 1\n', 'syntax', '1:6', 'cannot assign to a call'],
  ['#def f(a, a)\n', 'syntax', '1:11', 'two parameters named "a"'],
  ['#break\n', 'syntax', '1:2', 'not inside a loop'],
  ['#for i in l\n#block b\n#continue\n#end block\n#end for', 'syntax', '3:2', 'not inside a loop'],
  ['#try\na\n#end try', 'syntax', '1:1', 'expected "except" or "finally"'],
  ['#attr a = $b', 'syntax', '1:11', 'cannot use placeholders'],
  ['#extends A\n#extends B', 'syntax', '2:1', 'only one #extends'],
  ['#compiler directiveStartToken = ""', 'syntax', '1:1', 'must be some text'],
  ['<% a = 1: %>', 'syntax', '1:9', 'expected an operator'],
  ['a <% b', 'syntax', '1:3', 'expected "%>"'],
  ['#errorCatcher Echo\n$(a b)', 'syntax', '2:3', 'expected an operator'],
  ['a\r\nb\rc\n #filter Websafe: $a', 'bad-argument', '4:10', 'did you mean "WebSafe"'],
  ['\ufeff#extends Nowhere', 'expression-failed', '1:10', 'Nowhere.tmpl'],
  ['#yield self', 'limit-exceeded', '1:1', 'limits.depth'],
  ['#def f: $f\n$f', 'limit-exceeded', '1:1', 'limits.depth'],
  ['#defmacro m: #m: x\n#m: x', 'limit-exceeded', '2:1', 'nested more than'],
  [
    '#defmacro m: @{src * 9}\n#defmacro k: #m: @{src * 9}\n#k: #k: #k: #k: #k: xxxxx',
    'limit-exceeded',
    '3:1',
    'macros',
  ],
])('%j', (source, code, place, reason) => {
  const fault = captureError(source);
  expect({ code: fault.code, place: `${fault.line}:${fault.column}`, reason: fault.reason }).toEqual({
    code,
    place,
    reason: expect.stringContaining(reason),
  });
});

test('a missing name gives the whole dotted name, its place and a near match', () => {
  const first = captureError('a\n  $custmer.address.city', { customer: {} });
  expect(first).toMatchObject({ code: 'undefined-name', line: 2, column: 3 });
  expect(first.reason).toMatch(/custmer\.address\.city.*did you mean "customer"/);
  const later = captureError('${customer.adress.city}', { customer: { address: {} } });
  expect(later).toMatchObject({ code: 'undefined-name', line: 1, column: 12 });
  expect(later.reason).toMatch(/customer\.adress\.city.*did you mean "address"/);
});

test('a misspelt local is matched too', () => {
  expect(captureError('#for $customer in [1]\n$custmer\n#end for').reason).toContain('did you mean "customer"');
});

test('a fault names the chain of methods, parents and includes', () => {
  const path = createTempDirectory({
    'Base.tmpl': 'top\n#block body\n#end block',
    'row.inc': '#def cell\n  ${1 / 0}\n#end def\n$cell',
  });
  const fault = captureError(
    '#extends Base\n#def body\n#include "row.inc"\n#end def',
    {},
    { path, filename: 'page.tmpl' },
  );
  expect(fault).toMatchObject({ filename: join(path, 'row.inc'), line: 2, column: 7 });
  expect(fault.chain.map(({ entered, filename, line }) => [entered, filename, line])).toEqual([
    ['#def cell', join(path, 'row.inc'), 4],
    [`"${join(path, 'row.inc')}"`, 'page.tmpl', 3],
    ['#def body', join(path, 'Base.tmpl'), 2],
  ]);
});

test('an import that cannot be met fails when the template runs', () => {
  const template = compile('a\n#import galaxy.util', { syntax: 'cheetah' });
  for (const _ of [1, 2]) expect(() => template.render()).toThrow(/2:2: ModuleNotFoundError.*galaxy/);
});

test('includes, parents and getFileContents stay inside the path', () => {
  const root = createTempDirectory({ 'views-old/secret.tmpl': 'secret' });
  const path = join(root, 'views');
  mkdirSync(path);
  symlinkSync(join(root, 'views-old/secret.tmpl'), join(path, 'Link.tmpl'));
  const sources = [
    '#include "../views-old/secret.tmpl"',
    `#include raw "${join(root, 'views-old/secret.tmpl')}"`,
    '$getFileContents("Link.tmpl")',
    '#extends Link',
  ];
  for (const source of sources) expect(captureError(source, {}, { path }).code, source).toBe('outside-root');
  expect(captureError('\n#include "none.inc"', {}, { path })).toMatchObject({ code: 'template-not-found', line: 2 });
});

test('a template that extends itself is refused', () => {
  const path = createTempDirectory({ 'A.tmpl': '#extends B', 'B.tmpl': '#extends A' });
  expect(captureError('#extends A', {}, { path }).reason).toMatch(/A\.tmpl extends or imports itself/);
});

test('the host can forbid directives', () => {
  const options = { compilerSettings: { disabledDirectives: ['include'] } };
  expect(captureError('#compiler reset\n#include "a"', {}, options).reason).toContain('do not allow #include');
});

test.each([
  ['blocks', '#if 1\n'.repeat(200)],
  ['one-line blocks', `${'#if 1: '.repeat(200)}a`],
  ['brackets', `$a${'[$a'.repeat(5000)}`],
  ['dots', `$a${'.a'.repeat(5000)}`],
  ['operators', `\${1${'+1'.repeat(5000)}}`],
  ['#i18n', '#i18n\n'.repeat(500)],
  ['#defmacro', `#defmacro a\n${Array.from({ length: 50 }, (_, index) => `%defmacro m${index}\n`).join('')}`],
])('too many nested %s are refused', (_, source) => expect(captureError(source).code).toBe('limit-exceeded'));
