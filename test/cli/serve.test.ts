import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runCommand } from '../support/programs.js';
import { createProject, startServer } from '../support/project.js';
import { appOf, project, text } from './serve-support.js';

test.each(['module', 'commonjs'])('finds the application, .env and public/ in a package of type %s', async (type) => {
  const { url, child } = await startServer(
    ['serve'],
    project('SimpleApp', { 'package.json': JSON.stringify({ type }) }),
  );
  expect([await text(url), await text(`${url}a.css`)]).toEqual([`production ${child.pid}`, 'a{}']);
});

test('--host and --static replace the defaults', async () => {
  const flags = ['--host', 'localhost', '--static', 'assets'];
  const { url } = await startServer(['serve', ...flags], project('SimpleApp', { 'assets/a.css': 'b{}' }));
  expect([new URL(url).hostname, await text(`${url}a.css`)]).toEqual(['localhost', 'b{}']);
});

test.each([
  [['--workers', '0'], project, 2, 'from 1 to 256'],
  [['other.ts'], project, 1, 'other.ts does not exist'],
  [[], () => createProject({}), 1, "name the application's module"],
  [[], () => createProject({ 'app.js': 'export default 1' }), 1, 'must be an application'],
])('%j fails with a reason', (args, makeProject, status, reason) => {
  const result = runCommand('albatross', ['serve', '--port', '0', ...args], { cwd: makeProject() });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(reason) });
});

test.each([
  ['const = 1;', 'app.ts:1: '],
  ['import "absent";', "Cannot find package 'absent'"],
])("%s is reported without the loader's stack", (source, reason) => {
  const { stderr } = runCommand('albatross', ['serve', '--port', '0'], { cwd: createProject({ 'app.ts': source }) });
  expect(stderr).toContain(reason);
  expect(stderr).not.toMatch(/^ +at /m);
});

test.each(['module', 'commonjs'])(
  'the lines in docs/applications.md serve the stylesheet in a %s package',
  async (type) => {
    const [lines] = /^import \{ createRequire.*?^\};/ms.exec(readFileSync('docs/applications.md', 'utf8'));
    const files = { 'package.json': JSON.stringify({ type }), 'src/app.ts': `${lines}\n${appOf('SimpleApp')}` };
    const { url } = await startServer(['serve'], project('SimpleApp', files));
    expect([await text(`${url}forms.css`), await text(`${url}a.css`)]).toEqual([
      expect.stringContaining('.alx-form'),
      'a{}',
    ]);
  },
);
