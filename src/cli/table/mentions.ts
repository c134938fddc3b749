// Finds the columns that an expression mentions, and what it does with each.
import { walk } from '../../compiler/walk.js';
import type { Expression } from '../../python/syntax/ast.js';

/**
 * - `compared`: beside `==`, `<` and the like, or before `in [...]`
 * - `ranked`: in `min` or `max`
 * - `calculated`: in arithmetic that text has none of, or asked for a part of a date
 * - `text`: sliced, searched with `in`, or asked for one of a string's methods
 */
export type Role = 'compared' | 'ranked' | 'calculated' | 'text';

/** `Yes`, or with a `key`, `row['Yes']` or `text[2]`. */
export interface Mention {
  readonly name: string;
  /** Where the name starts in the source. */
  readonly at: number;
  readonly key?: string | number;
  readonly role?: Role | undefined;
  readonly multiplied?: boolean;
  /** Whether only `and` and `or` stand between its comparison and the result. */
  readonly decisive?: boolean;
  /** The constants in the set that it is looked for in. */
  readonly choices?: readonly unknown[] | undefined;
}

const OF_A_DATE = /^(?:year|month|day|hour|minute|second|date|time|(?:iso)?weekday|iso(?:format|calendar)|strftime)$/;
const OF_A_NUMBER = /^(?:real|imag|numerator|denominator|conjugate|hex|is_integer|as_integer_ratio|bit_\w+|to_bytes)$/;

function mentionOf(part: Expression): Mention | undefined {
  if (part.kind === 'Name') return { name: part.name, at: part.at };
  if (part.kind !== 'Subscript' || part.object.kind !== 'Name' || part.index.kind !== 'Constant') return undefined;
  const [{ name, at }, { value: key }] = [part.object, part.index];
  const isKey = typeof key === 'string' || typeof key === 'number';
  return isKey && (name === 'row' || name === 'text') ? { name, at, key } : undefined;
}

const calls = (part: Expression, names: RegExp): boolean =>
  part.kind === 'Call' && 'name' in part.callee && names.test(part.callee.name);

/** The names that the expression binds itself, in comprehensions, lambdas and `:=`. */
function variablesOf(tree: Expression): Set<string> {
  const targets: Expression[] = [];
  const names = new Set<string>();
  walk([tree], (part) => {
    if (part.kind === 'Comprehension') targets.push(...part.clauses.map(({ target }) => target));
    if (part.kind === 'NamedExpression') targets.push(part.target);
    if (part.kind === 'Lambda') for (const { name } of part.parameters) names.add(name);
    return true;
  });
  walk(targets, (part) => part.kind !== 'Name' || Boolean(names.add(part.name)));
  return names;
}

export function mentionsIn(tree: Expression): Mention[] {
  const mentions: Mention[] = [];
  const variables = variablesOf(tree);
  const [called, decisive] = [new Set<unknown>(), new Set<unknown>([tree])];
  const uses = new Map<unknown, Partial<Mention>>();
  const mark = (parts: readonly Expression[], use: Partial<Mention>): void => {
    for (const part of parts) uses.set(part, { ...uses.get(part), ...use });
  };
  walk([tree], (part) => {
    if (part.kind === 'Logical' && decisive.has(part)) decisive.add(part.left).add(part.right);
    if (part.kind === 'Call') {
      called.add(part.callee);
      if (calls(part, /^(?:min|max)$/) && part.positional.length > 1) mark(part.positional, { role: 'ranked' });
    } else if (part.kind === 'Binary') {
      const sides = [part.left, part.right];
      if (part.operator === '*') mark(sides, { multiplied: true });
      const numeric = !/[+%]/.test(part.operator) || sides.some((side) => calls(side, /^timedelta$/));
      if (numeric) mark(sides, { role: 'calculated' });
    } else if (part.kind === 'Attribute' && !OF_A_NUMBER.test(part.name)) {
      mark([part.object], { role: OF_A_DATE.test(part.name) ? 'calculated' : 'text' });
    } else if (part.kind === 'Subscript') {
      mark([part.object], { role: 'text' });
    } else if (part.kind === 'Comparison') {
      for (const [index, { operator, right }] of part.links.entries()) {
        const left = part.links[index - 1]?.right ?? part.left;
        const compared = { role: 'compared', decisive: decisive.has(part) } as const;
        if (operator.startsWith('is')) continue;
        if (!operator.endsWith('in')) mark([left, right], compared);
        else if (right.kind === 'List' || right.kind === 'Tuple') mark([left, ...right.items], compared);
        else if (right.kind !== 'Set') mark([right], { role: 'text' });
        else if (right.items.every((item) => item.kind === 'Constant' || item.kind === 'Float')) {
          mark([left], { ...compared, choices: right.items.map((item) => item.value) });
        }
        if (calls(right, /^range$/)) mark([left], { role: 'calculated' });
      }
    }
    const mention = called.has(part) ? undefined : mentionOf(part as Expression);
    if (mention)
      mentions.push({ ...mention, ...uses.get(part), ...(variables.has(mention.name) && { role: undefined }) });
    return mention === undefined;
  });
  return mentions;
}
