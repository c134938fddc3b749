// Calls on the file system. They give text, numbers and tuples, and never one of Node's own objects.
import { accessSync, readdirSync, type Stats, statSync } from 'node:fs';
import { makeFloat, type Tuple, withOSErrors } from '../../values/index.js';
import { recordMaker } from '../record.js';
import { asPath } from './path-text.js';

/** Runs a call of `node:fs` on a path, and turns its failure into Python's exception. */
export function onPath<Result>(given: unknown, run: (path: string) => Result): Result {
  const path = asPath(given);
  return withOSErrors(path, () => run(path));
}

/** For questions such as `exists`, where any failure means no. */
export function quietly<Result>(run: () => Result): Result | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

export const statsOf = (path: string): Stats | undefined => quietly(() => statSync(path));

export const namesIn = (folder: string): string[] | undefined => quietly(() => readdirSync(folder));

export const isAccessible = (path: string, mode: number): boolean =>
  quietly(() => accessSync(path, mode) ?? true) === true;

const statRecord = recordMaker(
  'os.stat_result',
  ['mode', 'ino', 'dev', 'nlink', 'uid', 'gid', 'size', 'atime', 'mtime', 'ctime'].map((field) => `st_${field}`),
);

export const secondsOf = (milliseconds: number): unknown => makeFloat(milliseconds / 1000);

/** As items the times are whole seconds, and as attributes they are floats. */
export function statResult({ mode, ino, dev, nlink, uid, gid, size, atimeMs, mtimeMs, ctimeMs }: Stats): Tuple {
  const times = Object.entries({ st_atime: atimeMs, st_mtime: mtimeMs, st_ctime: ctimeMs });
  const result = statRecord([mode, ino, dev, nlink, uid, gid, size, ...times.map(([, ms]) => Math.floor(ms / 1000))]);
  for (const [name, ms] of times) Object.defineProperty(result, name, { value: secondsOf(ms) });
  return result;
}
