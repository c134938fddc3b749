import { WHITESPACE } from '../../values/index.js';
import {
  type Anchor,
  ASCII,
  type Category,
  type CharacterSet,
  childrenOf,
  IGNORECASE,
  MULTILINE,
  type Node,
  type Range,
  widthOf,
} from './tree.js';

/** The source and flags of a RegExp. */
export interface Translation {
  readonly source: string;
  readonly flags: string;
}

/** What stands between the brackets for each category. */
const ASCII_CATEGORIES: Readonly<Record<string, string>> = { d: '0-9', s: '\\t-\\r ', w: 'A-Za-z0-9_' };
const UNICODE_CATEGORIES: Readonly<Record<string, string>> = {
  d: '\\p{Nd}',
  s: WHITESPACE,
  w: '\\p{L}\\p{N}_',
};

/** I, i, İ and ı, which Python takes for one letter when it ignores case. */
const FORMS_OF_I = [0x49, 0x69, 0x130, 0x131];

const membersOf = (category: Category, flags: number): string =>
  (flags & ASCII ? ASCII_CATEGORIES : UNICODE_CATEGORIES)[category.toLowerCase()] as string;

const literal = (code: number): string => `\\u{${code.toString(16)}}`;

/** Whether JavaScript's `i` flag is wanted. ASCII matching lists both cases instead, or `k` would match a kelvin sign. */
const foldsCase = (flags: number): boolean => (flags & (IGNORECASE | ASCII)) === IGNORECASE;

function withOtherCases({ ranges, flags }: CharacterSet): readonly Range[] {
  if (!(flags & IGNORECASE)) return ranges;
  if (foldsCase(flags)) {
    const holdsI = ranges.some(([first, last]) => FORMS_OF_I.some((code) => first <= code && code <= last));
    return holdsI ? [...ranges, ...FORMS_OF_I.map((code): Range => [code, code])] : ranges;
  }
  const shifted = ranges.flatMap(([first, last]): Range[] => [
    [Math.max(first, 65) + 32, Math.min(last, 90) + 32],
    [Math.max(first, 97) - 32, Math.min(last, 122) - 32],
  ]);
  return [...ranges, ...shifted.filter(([first, last]) => first <= last)];
}

function setSource(set: CharacterSet): string {
  const listed = withOtherCases(set).map(([first, last]) =>
    first === last ? literal(first) : `${literal(first)}-${literal(last)}`,
  );
  const complements: string[] = [];
  for (const category of set.categories) {
    (category < 'a' ? complements : listed).push(membersOf(category, set.flags));
  }
  if (complements.length === 0) return `[${set.negated ? '^' : ''}${listed.join('')}]`;
  if (complements.length === 1 && listed.length === 0) return `[${set.negated ? '' : '^'}${complements[0]}]`;
  // Overlapping alternatives would multiply the backtracking; inside a lookahead they are tried once.
  const alternatives = [`[${listed.join('')}]`, ...complements.map((members) => `[^${members}]`)];
  return `(?:(?${set.negated ? '!' : '='}${alternatives.join('|')})[^])`;
}

function anchorSource({ symbol, flags }: Anchor): string {
  const word = `[${membersOf('w', flags)}]`;
  switch (symbol) {
    case 'A':
      return '^';
    case 'Z':
      return '$';
    case '^':
      return flags & MULTILINE ? '(?<=^|\\n)' : '^';
    case '$':
      return flags & MULTILINE ? '(?=\\n|$)' : '(?=\\n?$)';
    case 'b':
      return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
    case 'B':
      return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}|^$))`;
  }
}

function sourceOf(node: Node): string {
  switch (node.kind) {
    case 'set':
      return setSource(node);
    case 'anchor':
      return anchorSource(node);
    case 'choice':
      return `(?:${node.items.map(sourceOf).join('|')})`;
    case 'group':
      return `(${sourceOf(node.body)})`;
    case 'look':
      return `(?${node.behind ? '<' : ''}${node.negated ? '!' : '='}${sourceOf(node.body)})`;
    case 'reference':
      return `(?:\\${node.index})`;
    case 'repeat':
      return `(?:${sourceOf(node.body)}){${node.min},${Number.isFinite(node.max) ? node.max : ''}}${node.lazy ? '?' : ''}`;
    default:
      return childrenOf(node).map(sourceOf).join('');
  }
}

const descendantsOf = (node: Node): Node[] => [node, ...childrenOf(node).flatMap(descendantsOf)];

const groupsIn = (node: Node): number[] =>
  descendantsOf(node).flatMap((inner) => (inner.kind === 'group' ? [inner.index] : []));

/** The groups that every match of a node sets. */
function certainGroups(node: Node): number[] {
  const mayBeSkipped =
    node.kind === 'choice' || (node.kind === 'repeat' && node.min === 0) || (node.kind === 'look' && node.negated);
  if (mayBeSkipped) return [];
  const inner = childrenOf(node).flatMap(certainGroups);
  return node.kind === 'group' ? [node.index, ...inner] : inner;
}

function meansTheSame(node: Node, root: Node): boolean {
  switch (node.kind) {
    case 'atomic':
    case 'conditional':
      return false;
    case 'reference':
      // In JavaScript, a reference to a group that took no part matches the empty string.
      return !(node.flags & IGNORECASE) && certainGroups(root).includes(node.index);
    case 'look':
      // JavaScript matches a lookbehind from right to left.
      return !node.behind || groupsIn(node).length === 0;
    case 'repeat':
      // JavaScript refuses a turn that matches nothing, and forgets the groups of earlier turns.
      if (widthOf(node.body)[0] === 0) return false;
      return node.max <= 1 || groupsIn(node.body).length === certainGroups(node.body).length;
    default:
      return true;
  }
}

/** A single character or anchor always has a translation. */
export function translateLeaf(leaf: CharacterSet | Anchor): Translation {
  return { source: sourceOf(leaf), flags: foldsCase(leaf.flags) ? 'iu' : 'u' };
}

/** A RegExp that matches as the pattern does in Python, or undefined when JavaScript has none. */
export function translate(root: Node): Translation | undefined {
  const nodes = descendantsOf(root);
  const folding = new Set(nodes.flatMap((node) => ('flags' in node ? [foldsCase(node.flags)] : [])));
  if (folding.size > 1 || !nodes.every((node) => meansTheSame(node, root))) return undefined;
  return { source: sourceOf(root), flags: folding.has(true) ? 'iu' : 'u' };
}
