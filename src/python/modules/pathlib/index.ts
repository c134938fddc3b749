import { lstatSync } from 'node:fs';
import {
  asBytes,
  asIndex,
  asText,
  builtinsFor,
  call,
  callMethod,
  defineType,
  FileNotFoundError,
  makeKwargs,
  NotImplementedError,
  native,
  PyIterator,
  type PyType,
  truthy,
  ValueError,
} from '../../values/index.js';
import { PyModule, systemNatives } from '../module.js';
import { namesIn, quietly, statsOf } from '../os/file-system.js';
import { wildcardTest } from '../os/glob.js';
import { asPath, join } from '../os/path-text.js';
import { type Flavour, PurePath } from './pure-path.js';

/** `**` is a folder and all those below it, but not those behind links. */
function* foldersFrom(folder: string): Generator<string> {
  yield folder;
  for (const path of (namesIn(folder) ?? []).map((name) => join(folder, name))) {
    if (quietly(() => lstatSync(path).isDirectory())) yield* foldersFrom(path);
  }
}

/** Unlike the `glob` module, this finds names that start with a dot. */
function matching(start: string, pattern: string): string[] {
  if (pattern === '') throw new ValueError("Unacceptable pattern: ''");
  if (pattern.startsWith('/')) throw new NotImplementedError('Non-relative patterns are unsupported');
  let found = [start];
  for (const part of pattern.split('/')) {
    const matches = wildcardTest(part);
    found = found
      .filter((path) => statsOf(path)?.isDirectory())
      .flatMap((folder) => {
        if (part === '**') return [...foldersFrom(folder)];
        const names = /^\.{0,2}$/.test(part) ? [part] : (namesIn(folder) ?? []).filter(matches);
        return names.map((name) => join(folder, name));
      });
  }
  return [...new Set(found)];
}

/** The methods of a `Path`, which are those of `os` and `os.path` by other names. */
function fileMethods(system: boolean, os: unknown, osPath: unknown, { make }: Flavour): object {
  const opened = (path: PurePath, mode: unknown, encoding?: unknown, errors?: unknown, newline?: unknown): unknown => {
    const options = makeKwargs([null, { encoding, errors, newline }]);
    return call(builtinsFor({ system }).open, String(path), mode, options);
  };
  const asking = (module: unknown, name: string) =>
    function (this: PurePath): unknown {
      return callMethod(module, name, this);
    };
  const paths = (texts: string[]): unknown => new PyIterator(texts.map((text) => make(text)));
  return systemNatives('Path', system, {
    'exists()': asking(osPath, 'exists'),
    'is_file()': asking(osPath, 'isfile'),
    'is_dir()': asking(osPath, 'isdir'),
    'is_symlink()': asking(osPath, 'islink'),
    'stat()': asking(os, 'stat'),
    'lstat()': asking(os, 'lstat'),
    'rmdir()': asking(os, 'rmdir'),
    'samefile(other_path)'(this: PurePath, other: unknown) {
      return callMethod(osPath, 'samefile', this, other);
    },
    'absolute()'(this: PurePath) {
      return make(callMethod(os, 'getcwd'), this);
    },
    'resolve(strict=)'(this: PurePath, strict: unknown) {
      if (truthy(strict)) callMethod(os, 'stat', this);
      return make(callMethod(osPath, 'realpath', this));
    },
    'expanduser()'(this: PurePath) {
      return make(callMethod(osPath, 'expanduser', this));
    },
    'readlink()'(this: PurePath) {
      return make(callMethod(os, 'readlink', this));
    },
    'iterdir()'(this: PurePath) {
      return paths((callMethod(os, 'listdir', this) as string[]).map((name) => join(String(this), name)));
    },
    'glob(pattern)'(this: PurePath, pattern: unknown) {
      return paths(matching(String(this), asPath(pattern)));
    },
    'rglob(pattern)'(this: PurePath, pattern: unknown) {
      return paths(matching(String(this), join('**', asPath(pattern))));
    },
    'open(mode=, buffering=, encoding=, errors=, newline=)'(this: PurePath, ...[mode = 'r', , ...text]: unknown[]) {
      return opened(this, mode, ...text);
    },
    'read_text(encoding=, errors=)'(this: PurePath, encoding: unknown, errors: unknown) {
      return callMethod(opened(this, 'r', encoding, errors), 'read');
    },
    'read_bytes()'(this: PurePath) {
      return callMethod(opened(this, 'rb'), 'read');
    },
    'write_text(data, encoding=, errors=, newline=)'(this: PurePath, data: unknown, ...text: unknown[]) {
      const checked = asText(data, 'data');
      return callMethod(opened(this, 'w', ...text), 'write', checked);
    },
    'write_bytes(data)'(this: PurePath, data: unknown) {
      const checked = asBytes(data);
      return callMethod(opened(this, 'wb'), 'write', checked);
    },
    'mkdir(mode=, parents=, exist_ok=)'(this: PurePath, mode: unknown = 0o777, parents: unknown, mayExist: unknown) {
      if (truthy(mayExist) && statsOf(String(this))?.isDirectory()) return;
      callMethod(os, truthy(parents) ? 'makedirs' : 'mkdir', this, asIndex(mode));
    },
    'rename(target)'(this: PurePath, target: unknown) {
      callMethod(os, 'rename', this, target);
      return make(target);
    },
    'symlink_to(target, target_is_directory=)'(this: PurePath, target: unknown) {
      callMethod(os, 'symlink', target, this);
    },
    'unlink(missing_ok=)'(this: PurePath, mayBeMissing: unknown) {
      try {
        callMethod(os, 'unlink', this);
      } catch (error) {
        if (!(error instanceof FileNotFoundError && truthy(mayBeMissing))) throw error;
      }
    },
  });
}

/** Marks the paths that have the methods above, whichever way `system` was set. */
class ConcretePath extends PurePath {}

export function pathlibModule(system: boolean, os: unknown, osPath: unknown): PyModule {
  class Path extends ConcretePath {}

  const typeFor = (name: string, Class: typeof PurePath, make: Flavour['make'], base?: PyType, attributes = {}) =>
    defineType(`pathlib.${name}`, {
      matches: (value) => value instanceof Class,
      construct: native(`${name}(*pathsegments)`, (segments: unknown[]) => make(...segments)),
      base,
      attributes,
    });
  const makePure = (...segments: unknown[]): PurePath => new PurePath(pure, segments);
  const makePath = (...segments: unknown[]): PurePath => new Path(concrete, segments);
  const places = systemNatives('Path', system, {
    'cwd()': () => makePath(callMethod(os, 'getcwd')),
    'home()': () => makePath(callMethod(osPath, 'expanduser', '~')),
  });
  const pureType = typeFor('PurePath', PurePath, makePure);
  const pathType = typeFor('Path', ConcretePath, makePath, pureType, places);
  const pure: Flavour = { make: makePure, type: typeFor('PurePosixPath', PurePath, makePure, pureType) };
  const concrete: Flavour = { make: makePath, type: typeFor('PosixPath', ConcretePath, makePath, pathType) };
  Object.assign(Path.prototype, fileMethods(system, os, osPath, concrete), places);
  return new PyModule('pathlib', {
    Path: pathType,
    PosixPath: concrete.type,
    PurePath: pureType,
    PurePosixPath: pure.type,
  });
}
