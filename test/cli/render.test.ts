import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

const files = {
  'page.html': '<al-include name="parts/head.html"><al-value expr="price"> <al-value expr="big + 1">',
  'parts/head.html': '<h1><al-value expr="title"></h1>',
  'note.tmpl': '$title: $price',
  'data.json': '{"title": "R&D", "price": 2.0, "big": 9007199254740993}',
};
const run = (args, options = {}) =>
  runCommand('albatross', ['render', ...args], { cwd: createTempDirectory(files), ...options });

test('the ending picks the syntax, and JSON keeps its numbers', () => {
  expect(run(['page.html', '--data', 'data.json']).stdout).toBe('<h1>R&amp;D</h1>2.0 9007199254740994');
  expect(run(['note.tmpl', '--data', 'data.json']).stdout).toBe('R&D: 2.0');
  expect(run(['note.tmpl', '--data', 'data.json', '--escape', 'html']).stdout).toBe('R&amp;D: 2.0');
});

test('nested objects answer to both dots and keys', () => {
  const cwd = createTempDirectory({ 'a.html': '<al-value expr="rooms[0].size, rooms[0][\'size\']">' });
  expect(run(['a.html', '-d', '-'], { cwd, input: '{"rooms": [{"size": 1.0}]}' }).stdout).toBe('(1.0, 1.0)');
});

test('--python2 takes the older expressions', () => {
  const options = { input: '<al-value expr="1 <> 2">' };
  expect(run(['-', '--syntax', 'albatross'], options).status).toBe(1);
  expect(run(['-', '--syntax', 'albatross', '--python2'], options).stdout).toBe('True');
});

test('standard input and the environment', () => {
  expect(run(['-', '--syntax', 'cheetah', '--env'], { input: '$ROOM', env: { ROOM: 'Oak' } }).stdout).toBe('Oak');
  expect(run(['note.tmpl', '-d', '-', '-d', 'data.json'], { input: '\ufeff{"title": "Mine"}' }).stdout).toBe(
    'Mine: 2.0',
  );
});

test('a configuration module supplies options', () => {
  const cwd = createTempDirectory({
    'a.html': '<al-value expr="twice(2)">',
    'o.ts': 'export default { globals: { twice: (n: number) => n * 2 } };',
    'package.json': '{"type":"module"}',
  });
  expect(run(['a.html', '--config', 'o.ts'], { cwd }).stdout).toBe('4');
});

test('a failure names its place and leaves the output file as it was', () => {
  const cwd = createTempDirectory({ ...files, 'out.txt': 'old' });
  const { status, stdout, stderr } = run(['page.html', '-o', 'out.txt'], { cwd });
  expect([status, stdout, readFileSync(join(cwd, 'out.txt'), 'utf8')]).toEqual([1, '', 'old']);
  expect(stderr).toMatch(/^albatross: parts\/head.html:1:21: NameError/);
});

test.each([
  [['gone.html'], 1, 'albatross: gone.html: there is no such file or folder'],
  [['-', '-o', 'gone/out.txt'], 1, 'albatross: gone/out.txt: there is no such'],
  [['page.html', '--data', 'note.tmpl'], 1, 'note.tmpl is not JSON'],
  [['page.html', '--syntax', 'jinja'], 2, 'albatross, cheetah'],
  [[], 2, 'missing required argument'],
])('%j exits with %i', (args, status, message) => {
  expect(run(args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
