import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';
import { startServer } from '../support/project.js';
import { checkProject, createTypedProject, TSCONFIG } from './support.js';

const application = (data, path = "'templates'") => `import { createApp } from 'albatross-ts';
const app = createApp({ templatePath: ${path}, secret: 's'.repeat(32) });
app.page('/', { template: 'page.html', data: () => (${data}) });
export default app;`;
const FILES = {
  'app.ts': application('{ rooms: [] as { name: string }[] }'),
  'templates/page.html': 'Rooms<al-for vars="r" expr="rooms"><al-value expr="r.nmae"></al-for>',
};
const reasonsOf = ({ problems }) => problems.map(({ filename, code }) => `${filename} ${code}`);

test('the findings are printed with their places and the share of typed reads, and only with --project', () => {
  const cwd = createTypedProject(FILES);
  const { status, stdout } = runCommand('albatross', ['check', 'templates', '--project', '.'], { cwd });
  expect(stdout).toMatch(
    /^templates\/page.html:1:54: .* has no attribute "nmae".*\n.*\n.*\^\n1 problem in 1 template; 2 of 3 reads typed\n$/,
  );
  expect(status).toBe(1);
  expect(runCommand('albatross', ['check', 'templates'], { cwd }).stdout).toBe('no problems in 1 template\n');
  expect(runCommand('albatross', ['check'], { cwd }).status).toBe(2);
});

test.each([
  ['a syntax error', '{ "compilerOptions": { "strict": true "module": "nodenext" '],
  ['an unknown option', TSCONFIG.replace('noEmit', 'noEmmit')],
  ['a missing base', TSCONFIG.replace('{', '{ "extends": "./gone.json",')],
])('a tsconfig with %s is reported, and hides no other finding', (_, text) => {
  const found = reasonsOf(checkProject(createTypedProject({ ...FILES, 'tsconfig.json': text })));
  expect([...new Set(found)]).toEqual(['tsconfig.json bad-project', 'templates/page.html unknown-attribute']);
});

test('a tsconfig that is missing or no JSON at all leaves the checks without types', () => {
  const cwd = createTypedProject({ ...FILES, 'tsconfig.json': '\0[1, 2', 'templates/open.html': '<al-if expr="x">' });
  for (const config of ['tsconfig.json', 'gone.json']) {
    expect(reasonsOf(checkProject(cwd, ['templates', '--project', config]))).toEqual(
      expect.arrayContaining([`${config} bad-project`, 'templates/open.html unbalanced-block']),
    );
  }
});

test.each([
  [undefined, 'needs TypeScript, which is not installed; run "npm install --save-dev typescript@latest"'],
  [
    '6.0.3',
    'needs TypeScript 7.1 or later, and this project has 6.0.3; run "npm install --save-dev typescript@latest"',
  ],
  ['7.0.2', 'and this project has 7.0.2'],
  ['7.1.0', 'TypeScript 7.1.0 could not be started'],
])('TypeScript %s is refused with the reason', (version, reason) => {
  const manifest = version && { 'node_modules/typescript/package.json': JSON.stringify({ version }) };
  const cwd = createTempDirectory({ ...FILES, 'tsconfig.json': TSCONFIG, ...manifest });
  // A copy of the package, which cannot find this repository's TypeScript.
  const copy = join(cwd, 'node_modules/albatross-ts');
  for (const part of ['package.json', 'dist']) cpSync(part, join(copy, part), { recursive: true });
  mkdirSync(join(copy, 'node_modules'));
  for (const name of readdirSync('node_modules').filter((each) => each !== 'typescript')) {
    symlinkSync(resolve('node_modules', name), join(copy, 'node_modules', name));
  }
  const args = [join(copy, 'dist/cli/albatross.js'), 'check', 'templates', '--project', 'tsconfig.json'];
  const { status, stdout } = spawnSync(process.execPath, args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE_PATH: '' },
  });
  expect([status, stdout]).toEqual([1, expect.stringContaining(reason)]);
});

test('of several applications in one project, each has its own templates and options', () => {
  const cwd = createTypedProject({
    'a/app.ts': application('{ first: 1 }', "new URL('templates', import.meta.url).pathname"),
    'a/templates/page.html': '<al-value expr="first, second">',
    'b/app.ts': `const folder = import.meta.dirname + '/pages';\n${application('{ second: 1 }', 'folder, python2: true')}`,
    'b/pages/page.html': '<al-value expr="second <> first">',
  });
  const found = (...paths) =>
    checkProject(cwd, [...paths, '--project', '.']).problems.map(({ filename, reason }) => `${filename}: ${reason}`);
  const expected = [
    'a/templates/page.html: there is no name "second" here',
    'b/pages/page.html: there is no name "first" here',
  ];
  expect(found()).toEqual(expected);
  expect(found('b/pages')).toEqual(expected.slice(1));
});

test('a project that runs none of the templates is noted', () => {
  const { problems, notes } = checkProject(createTypedProject({ ...FILES, 'app.ts': '' }));
  expect([problems, notes.map(({ reason }) => reason)]).toEqual([
    [],
    [expect.stringContaining('no call in this project')],
  ]);
});

test('an application, and the commands that serve it, load neither the checker nor the language server', () => {
  const loaded = new Set(
    ['index.js', 'cli/commands/serve.js', 'cli/commands/dev.js'].map((file) => join('dist', file)),
  );
  for (const file of loaded) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from|import\(?)\s*"(\.[^"]+\.js)"/g))
      loaded.add(join(dirname(file), path));
  }
  // A file that only lists names has no map.
  const sources = [...loaded]
    .filter((file) => existsSync(`${file}.map`))
    .flatMap((file) => JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources);
  expect(sources).toContainEqual(expect.stringContaining('src/app/routed/'));
  expect(sources.filter((source) => /src\/(?:check|editor)\//.test(source))).toEqual([]);
});

test('templates saved as UTF-16 or with a byte order mark are placed like clean ones', () => {
  const text = '<al-comment>@data { größe: number }</al-comment>\r\nÄ <al-value expr="größe.nope">';
  const cwd = createTypedProject({
    'app.ts': '',
    'templates/a.html': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'templates/b.html': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'templates/c.html': `\ufeff${text}`,
  });
  expect(checkProject(cwd).problems.map(({ line, column, code }) => [line, column, code])).toEqual(
    Array(3).fill([2, 25, 'unknown-attribute']),
  );
});

test('albatross dev prints the findings while it serves, and says when they are gone', async () => {
  const folder = createTypedProject(FILES);
  const { url, printed } = await startServer(['dev'], folder);
  const hasPrinted = (text) => vi.waitFor(() => expect(printed()).toContain(text), { timeout: 40_000 });
  expect(await (await fetch(url)).text()).toContain('Rooms');
  await hasPrinted('templates/page.html:1:54:');
  writeFileSync(join(folder, 'app.ts'), application('{ rooms: [] as { nmae: string }[] }'));
  await hasPrinted('The templates have no problems now');
}, 120_000);
