import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';
import { startServer } from '../support/project.js';

// scripts/check-package.mjs does the same with a real installation.
test('the new application passes its own test and checks, and lets its first user sign in', async () => {
  const parent = createTempDirectory();
  const { stdout } = runCommand('albatross', ['new', 'Front Desk', '--no-install'], { cwd: parent });
  expect(stdout).toContain(
    "cd 'Front Desk'\n  npm install\n  npx albatross users create you@example.com\n  npm run dev",
  );
  const cwd = join(parent, 'Front Desk');
  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  expect(manifest).toMatchObject({ name: 'front-desk', dependencies: { 'albatross-ts': `file:${resolve('.')}` } });
  expect(statSync(join(cwd, '.env')).mode & 0o777).toBe(0o600);

  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/albatross-ts'));
  for (const name of ['@types', 'typescript', 'zod']) {
    symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name));
  }
  const run = (name, ...args) => spawnSync(resolve('node_modules/.bin', name), args, { cwd, encoding: 'utf8' });
  expect(spawnSync(manifest.scripts.test, { cwd, shell: true, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('pass 3'),
  });
  expect(run('tsc')).toMatchObject({ status: 0, stdout: '' });
  expect(runCommand('albatross', ['check', 'templates', '--project', 'tsconfig.json'], { cwd }).status).toBe(0);

  const { url } = await startServer(['serve'], cwd);
  const remote = { fetch: (request) => fetch(request, { redirect: 'manual' }) };
  const form = await new TestClient(remote, { origin: new URL(url).origin }).open('/');
  expect(form.find('h1')[0].text).toBe('Sign in');
  expect((await fetch(new URL(form.find('link[rel=stylesheet]')[0].attributes.href, url))).status).toBe(200);
  expect(runCommand('albatross', ['users', 'list'], { cwd })).toMatchObject({ status: 0, stdout: '' });
  runCommand('albatross', ['users', 'create', 'ida@example.com'], { cwd, input: 'a long passphrase' });
  const home = await form.fill({ Email: 'ida@example.com', Password: 'a long passphrase' }).press('Sign in');
  expect(home.find('h1')[0].text).toBe('Visitors');
});

test('a folder that holds something is left alone', () => {
  const result = runCommand('albatross', ['new', '.'], { cwd: createTempDirectory({ 'notes.txt': '' }) });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('is not empty') });
});

test('every command has help with examples', () => {
  const commands = Array.from(
    runCommand('albatross', ['--help']).stdout.matchAll(/^ {2}([a-z][\w-]+) /gm),
    ([, name]) => name,
  );
  expect(commands).toEqual([
    'admin',
    'cal',
    'check',
    'compile',
    'dev',
    'extract',
    'lsp',
    'new',
    'render',
    'serve',
    'session-server',
    'table',
    'users',
    'help',
  ]);
  for (const name of commands.slice(0, -1))
    expect(runCommand('albatross', [name, '--help']).stdout).toMatch(/Examples?:\n/);
  expect(runCommand('albatross', ['nwe'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean new?'),
  });
});
