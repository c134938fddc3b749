import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

function project(files) {
  const cwd = createTempDirectory({ 'package.json': '{ "type": "module" }', ...files });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/albatross-ts'));
  return {
    cwd,
    cheetah: (line, options) => runCommand('cheetah', line.split(' '), { cwd, ...options }),
    node: (line, options) => spawnSync(process.execPath, line.split(' '), { cwd, encoding: 'utf8', ...options }),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    has: (name) => existsSync(join(cwd, name)),
  };
}

test('help, options, version and test, by their first letters', () => {
  const { cheetah } = project({});
  expect(cheetah('h').stdout).toMatch(/compile[\s\S]*fill[\s\S]*Examples/);
  expect(cheetah('o').stdout).toMatch(/--idir[\s\S]*--json/);
  expect(cheetah('v').stdout).toMatch(/^\d+\.\d+\.\d+/);
  expect(cheetah('t')).toMatchObject({ status: 0, stdout: expect.stringContaining('8 of 8') });
  expect(cheetah('x').status).toBe(2);
});

describe('fill', () => {
  test('translates from a catalogue, to standard output', () => {
    const { cheetah } = project({ 'a.tmpl': "$_('Berth')", 'de.po': 'msgid "Berth"\nmsgstr "Liegeplatz"\n' });
    expect(cheetah('fill --stdout --catalogue de.po a').stdout).toBe('Liegeplatz');
  });

  test('takes JSON and the environment, and keeps a backup', () => {
    const { cheetah, read, has } = project({
      'a.tmpl': '$n $big $WHO',
      'a.txt': 'old',
      'd.json': '\ufeff{"n": 1.0, "big": 12345678901234567890}',
    });
    const env = { ...process.env, WHO: 'kea' };
    expect(cheetah('f --oext txt --json d.json --env a', { env }).stdout).toBe(
      'Filling a.tmpl -> a.txt (backup a.txt.bak)\n',
    );
    expect([read('a.txt'), read('a.txt.bak')]).toEqual(['1.0 12345678901234567890 kea', 'old']);
    for (const _ of [1, 2]) cheetah('f --nobackup --json d.json --env a', { env });
    expect([has('a.html'), has('a.html.bak')]).toEqual([true, false]);
  });

  test('follows --idir, --odir, --iext, -R and --flat', () => {
    const { cheetah, read } = project({ 'in/a.t': 'A', 'in/sub/b.t': '#include "c.inc"', 'in/sub/c.inc': 'C' });
    cheetah('fill -R --idir in --odir out --iext .t');
    cheetah('fill --flat --idir in --odir flat --iext t sub/b');
    expect([read('out/a.html'), read('out/sub/b.html'), read('flat/b.html')]).toEqual(['A', 'C', 'C']);
  });

  test('pipes, with settings and escaping', () => {
    const { cheetah, cwd } = project({});
    const result = cheetah('fill --debug --setting cheetahVarStartToken=@ --escape html -', { input: '$a @{"<"}' });
    expect(result).toMatchObject({ stdout: '$a &lt;', stderr: expect.stringContaining('- -> standard output') });
    expect(readdirSync(cwd).sort()).toEqual(['node_modules', 'package.json']);
  });

  test('a failure leaves the old output, and the other files are still filled', () => {
    const { cheetah, read, has } = project({ 'a.tmpl': 'half $missing', 'a.html': 'old', 'b.tmpl': 'B' });
    expect(cheetah('fill a b')).toMatchObject({ status: 1, stderr: expect.stringContaining('a.tmpl:1:6') });
    expect([read('a.html'), has('a.html.bak'), read('b.html')]).toEqual(['old', false, 'B']);
  });

  test.each([
    ['fill -R --flat', 'one/a.tmpl and two/a.tmpl would both be written to a.html'],
    ['fill --oext tmpl first', 'over the template'],
    ['fill', 'name a template'],
    ['fill one', 'add -R'],
    ['fill first none', 'no file none or none.tmpl'],
    ['fill --pickle d.pkl first', '--pickle is replaced by --json'],
    ['fill --json first.tmpl first', 'first.tmpl is not JSON'],
    ['fill --json list.json first', 'must hold a JSON object'],
  ])('%s writes nothing', (line, reason) => {
    const { cheetah, has, read } = project({
      'first.tmpl': 'x',
      'one/a.tmpl': '',
      'two/a.tmpl': '',
      'list.json': '[]',
    });
    expect(cheetah(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
    expect([has('first.html'), read('first.tmpl')]).toEqual([false, 'x']);
  });
});

describe('compile', () => {
  const site = {
    'src/Base.tmpl': '##doc-class: The frame.\n<title>$title</title>\n#block body\n#end block',
    'src/Page.tmpl':
      '#extends Base\n#attr title = "T"\n#def body\n$who ${1 / 2}\n#end def\n#def twice(default, n=2): ${default * n}',
    'd.json': '{ "who": "<kea>" }',
  };

  test('modules need only the runtime, and can be imported, extended and run', () => {
    const { cheetah, node, read } = project({
      ...site,
      'use.js': `import Page, { Page as Named } from './lib/Page.js';
        class Mine extends Page { title = 'M'; }
        console.log(Page === Named, Page.title, new Page().twice('a'), await new Mine({ searchList: [{ who: Promise.resolve(1) }] }).respondAsync());`,
    });
    expect(cheetah('c -R --idir src --odir lib --escape context').status).toBe(0);
    expect(read('lib/Page.js').match(/(?<=^import .* from ).*/gm)).toEqual(["'albatross-ts/runtime';", '"./Base.js";']);
    expect(node('--disallow-code-generation-from-strings use.js').stdout).toBe('true T aa <title>M</title>\n1 0.5\n\n');
    expect(node('lib/Page.js --json d.json').stdout).toBe('<title>T</title>\n&lt;kea&gt; 0.5\n');
    expect(node('lib/Page.js')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('src/Page.tmpl:4:1'),
    });
    expect(node('lib/Page.js --help').stdout).toContain('--env');
    expect(node('lib/Page.js --other').status).toBe(2);
  });

  test('the source map leads back to the template', () => {
    const { cheetah, read } = project(site);
    cheetah('compile --idir src --odir lib Page');
    const line = read('lib/Page.js')
      .split('\n')
      .findIndex((text) => text.includes('S.search("who"'));
    const entry = new SourceMap(JSON.parse(read('lib/Page.js.map'))).findEntry(line, 0);
    expect(entry).toMatchObject({ originalSource: '../src/Page.tmpl', originalLine: 3 });
  });

  test('a parent or include that was not compiled is read when the module runs, from any folder', () => {
    const { cheetah, node, cwd } = project({
      ...site,
      'src/my-page.tmpl': '#extends Base\n#attr title = 1\n#def body: #include "b.inc"',
      'src/b.inc': '$title',
    });
    cheetah('compile --oext mjs --odir lib --idir src my-page');
    expect(node(join(cwd, 'lib/my-page.mjs'), { cwd: '/' }).stdout).toBe('<title>1</title>\n1');
  });

  test('a parent may be a module beside it, and withOptions supplies the rest', () => {
    const { cheetah, node } = project({
      'Logic.js': 'export class Logic { sum(a, b) { return a + b; } }',
      'A.tmpl': '#import shop\n#extends Logic\n$sum($shop.price, 1)',
      'use.js': `import A, { withOptions } from './A.js';
        console.log(String(new (withOptions({ modules: { shop: { price: 2 } } }))()));
        try { new A(); } catch (error) { console.log(error.line); }`,
    });
    cheetah('compile A');
    expect(node('use.js').stdout).toBe('3\n1\n');
  });

  test.skipIf(!existsSync('dist/runtime.d.ts'))('the declarations type-check', () => {
    const { cheetah, node } = project({
      ...site,
      'use.ts': `import { Page } from './src/Page.js';
        class Mine extends Page { override body() { return this.twice(1); } }
        export const text: string = new Mine({ searchList: [{}] }).respond();
        // @ts-expect-error: an argument is missing
        new Page().twice();`,
    });
    cheetah('compile -R');
    const tsc = resolve('node_modules/typescript/bin/tsc');
    const types = resolve('node_modules/@types');
    expect(node(`${tsc} --noEmit --strict --module nodenext --types node --typeRoots ${types} use.ts`).stdout).toBe('');
  });
});
