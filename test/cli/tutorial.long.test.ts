// Follows docs/tutorial.md in a project from `albatross new`.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';
import { startServer } from '../support/project.js';

const steps = readFileSync('docs/tutorial.md', 'utf8').split(/^## /m).slice(1);

/** Writes the blocks marked `file=NAME`, and appends those marked `append=NAME`. */
function applyStep(step, cwd) {
  for (const [, mode, name, text] of step.matchAll(/^```\w+ (file|append)=(\S+)\n(.*?)^```$/gms)) {
    writeFileSync(join(cwd, name), text, { flag: mode === 'append' ? 'a' : 'w' });
  }
}

test("the tutorial serves the admin after step 2, and passes its own test and the project's checks", async () => {
  const cwd = createTempDirectory();
  runCommand('albatross', ['new', '.', '--no-install'], { cwd });
  rmSync(join(cwd, 'templates'), { recursive: true });
  for (const name of ['templates', 'node_modules']) mkdirSync(join(cwd, name));
  for (const path of ['@types', 'zod', 'typescript'].map((name) => `node_modules/${name}`)) {
    symlinkSync(resolve(path), join(cwd, path));
  }
  symlinkSync(resolve('.'), join(cwd, 'node_modules/albatross-ts'));

  for (const step of steps.slice(0, 2)) applyStep(step, cwd);
  const [Email, Password] = ['you@example.com', 'a long passphrase'];
  runCommand('albatross', ['users', 'create', Email, '--role', 'admin'], { cwd, input: Password });
  const { origin } = new URL((await startServer(['serve'], cwd)).url);
  const client = new TestClient({ fetch: (request) => fetch(request, { redirect: 'manual' }) }, { origin });
  const overview = await (await client.open('/admin')).fill({ Email, Password }).press('Sign in');
  expect(overview.text).toMatch(/Users.*Laptops 0 Loans 0/);

  for (const step of steps.slice(2)) applyStep(step, cwd);
  const runNode = (...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(runNode('--test')).toMatchObject({ status: 0, stdout: expect.stringContaining('pass 1') });
  expect(runNode('node_modules/typescript/bin/tsc')).toMatchObject({ status: 0, stdout: '' });
  expect(runCommand('albatross', ['check', 'templates', '--project', 'tsconfig.json'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('no problems in 2 templates'),
  });
});
