import { lstatSync, realpathSync, statSync } from 'node:fs';
import { isNone, makeTuple, natives, toList, ValueError } from '../../values/index.js';
import { PyModule, refuseWithoutSystem, systemNatives } from '../module.js';
import { onPath, quietly, secondsOf, statsOf } from './file-system.js';
import {
  asPath,
  commonPath,
  commonStart,
  isAbsolute,
  join,
  normalize,
  relative,
  split,
  splitExtension,
} from './path-text.js';

export const PATH_CONSTANTS = {
  sep: '/',
  altsep: null,
  extsep: '.',
  pathsep: ':',
  curdir: '.',
  pardir: '..',
  devnull: '/dev/null',
};

export const workingFolder = (): string => process.cwd().replaceAll(process.platform === 'win32' ? '\\' : '/', '/');

/** Follows links as far as the path exists. */
function realPath(path: string): string {
  const [head, tail] = split(path);
  return quietly(() => realpathSync.native(path)) ?? (head === path ? path : normalize(join(realPath(head), tail)));
}

const variable = (name: string): string | undefined =>
  Object.hasOwn(process.env, name) ? process.env[name] : undefined;

export function pathModule(system: boolean): PyModule {
  function absolute(path: string, caller: string): string {
    if (isAbsolute(path)) return normalize(path);
    return system
      ? normalize(join(workingFolder(), path))
      : refuseWithoutSystem(`os.path.${caller}() of a relative path`);
  }

  function relpath(given: unknown, from: unknown): string {
    if (given === '') throw new ValueError('no path specified');
    const [path, start] = [normalize(asPath(given)), normalize(isNone(from) ? '.' : asPath(from))];
    const staysInside = (text: string): boolean => !/^(\/|\.\.(\/|$))/.test(text);
    if (staysInside(path) && staysInside(start)) return relative(path, start);
    return relative(absolute(path, 'relpath'), absolute(start, 'relpath'));
  }

  return new PyModule(
    'posixpath',
    PATH_CONSTANTS,
    natives({
      'join(a, *p)': (first, rest: unknown[]) => rest.map(asPath).reduce(join, asPath(first)),
      'split(p)': (path) => makeTuple(split(asPath(path))),
      'splitext(p)': (path) => makeTuple(splitExtension(asPath(path))),
      'splitdrive(p)': (path) => makeTuple(['', asPath(path)]),
      'dirname(p)': (path) => split(asPath(path))[0],
      'basename(p)': (path) => split(asPath(path))[1],
      'isabs(s)': (path) => isAbsolute(asPath(path)),
      'normcase(s)': asPath,
      'normpath(path)': (path) => normalize(asPath(path)),
      'abspath(path)': (path) => absolute(asPath(path), 'abspath'),
      'relpath(path, start=)': relpath,
      'commonpath(paths)': (paths) => commonPath(toList(paths).map(asPath)),
      'commonprefix(m)': (paths) => commonStart(toList(paths).map((path) => Array.from(asPath(path)))).join(''),
    }),
    systemNatives('os.path', system, {
      'exists(path)': (path) => statsOf(asPath(path)) !== undefined,
      'isfile(path)': (path) => statsOf(asPath(path))?.isFile() ?? false,
      'isdir(s)': (path) => statsOf(asPath(path))?.isDirectory() ?? false,
      'lexists(path)': (given) => onPath(given, (path) => quietly(() => lstatSync(path)) !== undefined),
      'islink(path)': (given) => onPath(given, (path) => quietly(() => lstatSync(path).isSymbolicLink()) ?? false),
      'getsize(filename)': (given) => onPath(given, (path) => statSync(path).size),
      'getatime(filename)': (given) => onPath(given, (path) => secondsOf(statSync(path).atimeMs)),
      'getmtime(filename)': (given) => onPath(given, (path) => secondsOf(statSync(path).mtimeMs)),
      'getctime(filename)': (given) => onPath(given, (path) => secondsOf(statSync(path).ctimeMs)),
      'samefile(f1, f2)': (...paths: unknown[]) => {
        const [a, b] = paths.map((given) => onPath(given, (path) => statSync(path, { bigint: true })));
        return a?.ino === b?.ino && a?.dev === b?.dev;
      },
      'realpath(path)': (path) => realPath(join(workingFolder(), asPath(path))),
      'expanduser(path)': (path) =>
        asPath(path).replace(/^~(?=\/|$)/, () => process.getBuiltinModule('node:os').homedir().replace(/\/$/, '')) ||
        (path && '/'),
      'expandvars(path)': (path) =>
        asPath(path).replace(
          /\$(?:(\w+)|\{([^}]*)\})/g,
          (written, bare, braced) => variable(bare ?? braced) ?? written,
        ),
    }),
  );
}
