import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { asIndex, asText, isNone, makeTuple, natives, OSError, type Tuple, truthy } from '../../values/index.js';
import { PyModule, refuseWithoutSystem, systemNatives } from '../module.js';
import { isAccessible, namesIn, onPath, quietly, statResult, statsOf } from './file-system.js';
import { PATH_CONSTANTS, workingFolder } from './path.js';
import { asPath, join } from './path-text.js';

/** A dict that reads and writes the environment, so that templates never hold `process.env` itself. */
function environment(system: boolean): Record<string, string> {
  const variables = (): NodeJS.ProcessEnv => (system ? process.env : refuseWithoutSystem('os.environ'));
  const has = (key: string | symbol): key is string => typeof key === 'string' && Object.hasOwn(variables(), key);
  return new Proxy<Record<string, string>>(
    {},
    {
      has: (_, key) => has(key),
      // The runtime looks for `then` and the like on any value, so this alone does not refuse.
      get: (_, key) => (system && has(key) ? variables()[key] : undefined),
      set: (_, key, value) => Reflect.set(variables(), key, asText(value, 'an environment variable')),
      deleteProperty: (_, key) => Reflect.deleteProperty(variables(), key),
      ownKeys: () => Object.keys(variables()),
      getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(variables(), key),
    },
  );
}

function* walk(top: string, topDown: boolean, followsLinks: boolean): Generator<Tuple> {
  const names = namesIn(top);
  if (!names) return;
  const folders = names.filter((name) => statsOf(join(top, name))?.isDirectory());
  const isFolder = new Set(folders);
  const entry = makeTuple([top, folders, names.filter((name) => !isFolder.has(name))]);
  if (topDown) yield entry;
  // The caller may have pruned `folders` by now.
  for (const path of folders.map((name) => join(top, name))) {
    if (followsLinks || !quietly(() => lstatSync(path).isSymbolicLink())) yield* walk(path, topDown, followsLinks);
  }
  if (!topDown) yield entry;
}

function makedirs(name: unknown, mode: unknown = 0o777, mayExist: unknown = false): void {
  const options = { mode: asIndex(mode), recursive: truthy(mayExist) || !existsSync(asPath(name)) };
  onPath(name, (path) => mkdirSync(path, options));
}

export function osModule(system: boolean, path: unknown): PyModule {
  const environ = environment(system);
  const remove = (given: unknown): void => onPath(given, unlinkSync);
  return new PyModule(
    'os',
    PATH_CONSTANTS,
    {
      name: 'posix',
      linesep: '\n',
      error: OSError,
      path,
      environ,
    },
    { F_OK: 0, X_OK: 1, W_OK: 2, R_OK: 4 },
    natives({ 'fspath(path)': asPath }),
    systemNatives('os', system, {
      'getenv(key, default=)': (key, fallback = null) => environ[asText(key, 'getenv() argument')] ?? fallback,
      'getcwd()': workingFolder,
      'getpid()': () => process.pid,
      'access(path, mode)': (given, mode) => isAccessible(asPath(given), asIndex(mode)),
      'stat(path)': (given) => statResult(onPath(given, (name) => statSync(name))),
      'lstat(path)': (given) => statResult(onPath(given, (name) => lstatSync(name))),
      'listdir(path=)': (given) => onPath(isNone(given) ? '.' : given, (name) => readdirSync(name)),
      'walk(top, topdown=, *, followlinks=)': (top, topDown = true, followsLinks = false) =>
        walk(asPath(top), truthy(topDown), truthy(followsLinks)),
      'readlink(path)': (given) => onPath(given, (name) => readlinkSync(name)),
      'mkdir(path, mode=)': (given, mode = 0o777) => onPath(given, (name) => mkdirSync(name, asIndex(mode))),
      'makedirs(name, mode=, exist_ok=)': makedirs,
      'symlink(src, dst)': (target, link) => onPath(link, (name) => symlinkSync(asPath(target), name)),
      'rename(src, dst)': (from, to) => onPath(from, (name) => renameSync(name, asPath(to))),
      'remove(path)': remove,
      'unlink(path)': remove,
      'rmdir(path)': (given) => onPath(given, rmdirSync),
    }),
  );
}
