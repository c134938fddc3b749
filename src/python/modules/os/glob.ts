import { lstatSync } from 'node:fs';
import { asText, natives, toList, truthy } from '../../values/index.js';
import { PyModule, systemNatives } from '../module.js';
import { namesIn, quietly, statsOf } from './file-system.js';
import { asPath, join, split } from './path-text.js';

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

function setSource(negation: string, members: string): string {
  const ranges = members.replace(/(.)(?:-(.))?/gsu, (_, first: string, last: string = first) =>
    (first.codePointAt(0) as number) > (last.codePointAt(0) as number) ? '' : `${literal(first)}-${literal(last)}`,
  );
  return `[${negation && '^'}${ranges}]`;
}

/** The test for a shell pattern: `*`, `?`, `[abc]` and `[!abc]`. */
export function wildcardTest(pattern: string): (name: string) => boolean {
  const runs = [''];
  for (const [token, negation = '', members] of pattern.matchAll(/\[(!|(?!!))(.[^\]]*)\]|./gsu)) {
    if (token === '*') runs.push('');
    else runs[runs.length - 1] += members ? setSource(negation, members) : token === '?' ? '.' : literal(token);
  }
  // A run between stars is taken where it first fits. Trying later places too would take exponential time.
  const middle = runs.slice(1, -1).map((run, index) => `(?=(.*?${run}))\\${index + 1}`);
  const expression = new RegExp(`^${runs[0]}${middle.join('')}${runs.length > 1 ? `.*${runs.at(-1)}` : ''}$`, 'su');
  return (name) => expression.test(name);
}

const visibleIn = (folder: string): string[] => namesIn(folder || '.')?.filter((name) => !name.startsWith('.')) ?? [];

function* descendants(folder: string): Generator<string> {
  for (const path of visibleIn(folder).map((name) => join(folder, name))) {
    yield path;
    yield* descendants(path);
  }
}

function expand(pattern: string, recursive: boolean): string[] {
  if (!/[*?[]/.test(pattern)) return quietly(() => lstatSync(pattern)) ? [pattern] : [];
  const [head, tail] = split(pattern);
  const folders = head === '' ? [''] : expand(head, recursive).filter((path) => statsOf(path || '.')?.isDirectory());
  const matches = wildcardTest(tail);
  return folders.flatMap((folder) => {
    if (recursive && tail === '**') return [join(folder, ''), ...descendants(folder)];
    if (!/[*?[]/.test(tail)) return quietly(() => lstatSync(join(folder, tail))) ? [join(folder, tail)] : [];
    const names = tail.startsWith('.') ? (namesIn(folder || '.') ?? []) : visibleIn(folder);
    return names.filter(matches).map((name) => join(folder, name));
  });
}

const glob = (pattern: unknown, recursive: unknown = false): string[] =>
  expand(asPath(pattern), truthy(recursive)).filter((path) => path !== '');

export function globModule(system: boolean): PyModule {
  return new PyModule(
    'glob',
    natives({ 'escape(pathname)': (path) => asPath(path).replace(/[*?[]/g, '[$&]') }),
    systemNatives('glob', system, {
      'glob(pathname, *, recursive=)': glob,
      'iglob(pathname, *, recursive=)': (pattern, recursive) => glob(pattern, recursive).values(),
    }),
  );
}

export function fnmatchModule(): PyModule {
  const testFor = (pattern: unknown): ((name: string) => boolean) => wildcardTest(asText(pattern, 'the pattern'));
  const matches = (name: unknown, pattern: unknown): boolean => testFor(pattern)(asPath(name));
  return new PyModule(
    'fnmatch',
    natives({
      'fnmatch(name, pat)': matches,
      'fnmatchcase(name, pat)': matches,
      'filter(names, pat)': (names, pattern) => toList(names).map(asPath).filter(testFor(pattern)),
    }),
  );
}
