import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { PyModule, systemNatives } from '../module.js';
import { onPath } from './file-system.js';
import { asPath } from './path-text.js';

function mkdtemp(suffix: unknown, prefix: unknown, folder: unknown): string {
  // Node's own `mkdtemp` cannot put anything after the random part.
  const unique = Buffer.from(crypto.getRandomValues(new Uint8Array(6))).toString('hex');
  const path = resolve(
    asPath(folder ?? process.getBuiltinModule('node:os').tmpdir()),
    asPath(prefix ?? 'tmp') + unique + asPath(suffix ?? ''),
  );
  onPath(path, () => mkdirSync(path, 0o700));
  return path;
}

export function tempfileModule(system: boolean): PyModule {
  return new PyModule(
    'tempfile',
    systemNatives('tempfile', system, {
      'mkdtemp(suffix=, prefix=, dir=)': mkdtemp,
      'gettempdir()': () => process.getBuiltinModule('node:os').tmpdir(),
    }),
  );
}
