import { constants, copyFileSync, cpSync, renameSync, rmSync, statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { PyModule, systemNatives } from '../module.js';
import { isAccessible, onPath, quietly, statsOf } from './file-system.js';
import { asPath, join, split } from './path-text.js';

/** A destination that is a folder receives the file under its own name. */
function destinationFor(source: unknown, destination: unknown): string {
  const path = asPath(destination);
  return statsOf(path)?.isDirectory() ? join(path, split(asPath(source))[1]) : path;
}

function copyfile(source: unknown, destination: unknown): string {
  const from = onPath(source, (path) => statSync(path) && path);
  onPath(destination, (path) => copyFileSync(from, path));
  return asPath(destination);
}

function move(source: unknown, destination: unknown): string {
  const target = destinationFor(source, destination);
  return onPath(source, (path) => {
    if (quietly(() => renameSync(path, target) ?? true)) return target;
    // Renaming cannot cross from one file system to another.
    cpSync(path, target, {
      recursive: true,
      preserveTimestamps: true,
      verbatimSymlinks: true,
      errorOnExist: true,
      force: false,
    });
    rmSync(path, { recursive: true });
    return target;
  });
}

function which(command: unknown): string | null {
  const name = asPath(command);
  const folders = name.includes('/') ? [''] : (process.env.PATH ?? '').split(delimiter);
  const paths = folders.map((folder) => join(folder, name));
  return paths.find((path) => statsOf(path)?.isFile() && isAccessible(path, constants.X_OK)) ?? null;
}

export function shutilModule(system: boolean): PyModule {
  return new PyModule(
    'shutil',
    systemNatives('shutil', system, {
      'copyfile(src, dst)': copyfile,
      'copy(src, dst)': (source, destination) => copyfile(source, destinationFor(source, destination)),
      'move(src, dst)': move,
      'which(cmd)': which,
    }),
  );
}
