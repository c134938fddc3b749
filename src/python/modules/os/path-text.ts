// Paths as text, by POSIX rules on every platform. Nothing here looks at the file system.
import { callSpecial, hasSpecial, isText, PyTypeError, typeName, ValueError } from '../../values/index.js';

export function asPath(given: unknown): string {
  const value = hasSpecial(given, '__fspath__') ? callSpecial(given, '__fspath__') : given;
  if (!isText(value)) throw new PyTypeError(`expected a path as str, not ${typeName(value)}`);
  return value.toString();
}

export const isAbsolute = (path: string): boolean => path.startsWith('/');

const partsOf = (path: string): string[] => path.split('/').filter((part) => part !== '' && part !== '.');

export function join(left: string, right: string): string {
  if (isAbsolute(right)) return right;
  return left === '' || left.endsWith('/') ? left + right : `${left}/${right}`;
}

export function split(path: string): [head: string, tail: string] {
  const cut = path.lastIndexOf('/') + 1;
  let end = cut;
  while (path[end - 1] === '/') end--;
  return [path.slice(0, end || cut), path.slice(cut)];
}

/** The dots that start a name are not an extension. */
export function splitExtension(path: string): [root: string, extension: string] {
  const dot = path.lastIndexOf('.');
  const hasStem = dot > 0 && /[^.]/.test(path.slice(path.lastIndexOf('/') + 1, dot));
  return hasStem ? [path.slice(0, dot), path.slice(dot)] : [path, ''];
}

export function normalize(path: string): string {
  // POSIX lets exactly two leading slashes mean something else than one.
  const root = /^\/\/(?!\/)|^\/?/.exec(path)?.[0] ?? '';
  const kept: string[] = [];
  for (const part of partsOf(path)) {
    if (part !== '..' || (root === '' && (kept.at(-1) ?? '..') === '..')) kept.push(part);
    else kept.pop();
  }
  return root + kept.join('/') || '.';
}

export function commonStart(lists: readonly (readonly string[])[]): string[] {
  const [first = []] = lists;
  const end = first.findIndex((item, index) => lists.some((other) => other[index] !== item));
  return first.slice(0, end < 0 ? undefined : end);
}

export function commonPath(paths: readonly string[]): string {
  if (paths.length === 0) throw new ValueError('commonpath() arg is an empty sequence');
  if (new Set(paths.map(isAbsolute)).size > 1) throw new ValueError("Can't mix absolute and relative paths");
  return (paths.some(isAbsolute) ? '/' : '') + commonStart(paths.map(partsOf)).join('/');
}

/** Both paths are normalised, and start from the same place. */
export function relative(path: string, start: string): string {
  const [to, from] = [partsOf(path), partsOf(start)];
  const shared = commonStart([to, from]).length;
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/') || '.';
}
