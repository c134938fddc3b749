import { spawnSync } from 'node:child_process';
import { copyFileSync, symlinkSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { createTempDirectory } from './files.js';

function tsc(...args) {
  const { status, stdout } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', ...args], {
    encoding: 'utf8',
  });
  return status === 0 ? stdout : `${stdout}tsc ended with ${status}`;
}

/** What tsc says of files that use the package. The declarations are written afresh: they lack what is internal. */
export function getTypeErrors(files) {
  const folder = createTempDirectory();
  const copies = files.map((file, at) => join(folder, `${at}-${basename(file)}`));
  for (const [at, file] of files.entries()) copyFileSync(file, copies[at]);
  copyFileSync('package.json', join(folder, 'package.json'));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target esnext --types node';
  return (
    tsc('--emitDeclarationOnly', '--noCheck', '--outDir', join(folder, 'dist')) + tsc(...flags.split(' '), ...copies)
  );
}
