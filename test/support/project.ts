import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { createTempDirectory } from './files.js';

/** A temporary package that has albatross-ts installed. */
export function createProject(files) {
  const folder = createTempDirectory({ 'package.json': '{ "type": "module" }', ...files });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/albatross-ts'));
  return folder;
}

/** A temporary package with a copy of the built albatross-ts, which therefore finds no other package. */
export function createProjectWithoutPeers() {
  const root = createTempDirectory();
  for (const part of ['package.json', 'dist'])
    cpSync(part, join(root, 'node_modules/albatross-ts', part), { recursive: true });
  return root;
}

/** Starts `albatross` and waits until it prints an address. It is stopped when the test ends. */
export async function startServer(args, cwd) {
  const { NODE_ENV: _, ...env } = process.env;
  const child = spawn(process.execPath, [resolve('dist/cli/albatross.js'), ...args, '--port', '0'], { cwd, env });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  let printed = '';
  const url = await new Promise((found, fail) => {
    const read = (text) => {
      printed += text;
      const address = /Serving (http\S+)/.exec(printed)?.[1];
      if (address) found(address);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.once('close', () => fail(new Error(printed)));
  });
  return { url, child, exited, printed: () => printed };
}
