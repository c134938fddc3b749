export const IGNORECASE = 2;
export const LOCALE = 4;
export const MULTILINE = 8;
export const DOTALL = 16;
export const UNICODE = 32;
export const VERBOSE = 64;
export const ASCII = 256;

export type Range = readonly [first: number, last: number];

/** The letter of an escape such as `\d`. */
export type Category = 'd' | 'D' | 's' | 'S' | 'w' | 'W';

/** Matches one character. A literal and the dot are sets too. */
export interface CharacterSet {
  readonly kind: 'set';
  readonly negated: boolean;
  readonly ranges: readonly Range[];
  readonly categories: readonly Category[];
  readonly flags: number;
}

export interface Anchor {
  readonly kind: 'anchor';
  readonly symbol: '^' | '$' | 'A' | 'Z' | 'b' | 'B';
  readonly flags: number;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Node;
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
}

export type Node =
  | CharacterSet
  | Anchor
  | Repeat
  | { readonly kind: 'sequence' | 'choice'; readonly items: readonly Node[] }
  | { readonly kind: 'group'; readonly index: number; readonly body: Node }
  | { readonly kind: 'atomic'; readonly body: Node }
  | { readonly kind: 'look'; readonly behind: boolean; readonly negated: boolean; readonly body: Node }
  | { readonly kind: 'reference'; readonly index: number; readonly width: Range; readonly flags: number }
  | { readonly kind: 'conditional'; readonly index: number; readonly items: readonly [yes: Node, no: Node] };

export interface ParsedPattern {
  readonly root: Node;
  /** The flags given, with those that the pattern sets for itself. */
  readonly flags: number;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
}

export function childrenOf(node: Node): readonly Node[] {
  if ('items' in node) return node.items;
  return 'body' in node ? [node.body] : [];
}

/** The fewest and the most characters that a node can match. */
export function widthOf(node: Node): Range {
  switch (node.kind) {
    case 'set':
      return [1, 1];
    case 'anchor':
    case 'look':
      return [0, 0];
    case 'reference':
      return node.width;
    case 'group':
    case 'atomic':
      return widthOf(node.body);
    case 'repeat': {
      const [least, most] = widthOf(node.body);
      return [least * node.min, most === 0 || node.max === 0 ? 0 : most * node.max];
    }
    case 'sequence':
      return node.items.map(widthOf).reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
    default:
      return node.items.map(widthOf).reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
  }
}
