import { ApplicationError, messageOf } from '../../errors/classes.js';
import type { Markers } from './syntax/parse.js';

/** Yaptu's markup and hooks. With none of the four patterns given they are `@…@`, `+`, `=` and `-`. */
export interface YaptuOptions {
  /** Finds expressions within a line. Its first group is the Python code. */
  readonly expression?: RegExp | string | undefined;
  /** Matches at the start of a line whose rest is a statement, such as `for row in rows:`. */
  readonly start?: RegExp | string | undefined;
  /** Likewise for `elif`, `else`, `except` and `finally`. */
  readonly continuation?: RegExp | string | undefined;
  /** Matches at the start of a line that ends a block. */
  readonly end?: RegExp | string | undefined;
  /** Rewrites each piece of code, once, before it is parsed. */
  readonly preprocess?: ((code: string, kind: 'expression' | 'statement') => string) | undefined;
  /** Gives what to write in place of an expression that fails. */
  readonly onError?: ((code: string, error: Error) => unknown) | undefined;
}

/** What a Yaptu template takes besides the options of every language. */
export interface WithYaptuOptions {
  /** The markup and hooks of Yaptu templates. */
  readonly yaptu?: YaptuOptions | undefined;
}

const DEFAULTS = { expression: /@([^@]+)@/, start: /\+/, continuation: /=/, end: /-/ };
const HOOKS = ['preprocess', 'onError'];

const refusal = (name: string, reason: string): Error =>
  new ApplicationError('bad-argument', `the option "yaptu.${name}" ${reason}`);

function patternOf(name: string, given: unknown, flags: string): RegExp | undefined {
  if (given === undefined) return undefined;
  if (given instanceof RegExp) return new RegExp(given.source, given.flags.replace(/[dgy]/g, '') + flags);
  if (typeof given !== 'string') throw refusal(name, 'must be a regular expression');
  try {
    return new RegExp(given, flags);
  } catch (error) {
    throw refusal(name, `is not a regular expression: ${messageOf(error)}`);
  }
}

export function markersOf(options: YaptuOptions): Markers {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (HOOKS.includes(name) && typeof value !== 'function') throw refusal(name, 'must be a function');
    const known = [...Object.keys(DEFAULTS), ...HOOKS];
    if (!known.includes(name)) throw refusal(name, `does not exist; there are ${known.join(', ')}`);
  }
  const patterns = given.some(([name]) => name in DEFAULTS) ? options : DEFAULTS;
  const expression = patternOf('expression', patterns.expression, 'dg');
  // With an empty alternative it always matches, and so shows how many groups it has.
  if (expression && new RegExp(`${expression.source}|`, expression.flags).exec('')?.length === 1) {
    throw refusal('expression', 'needs a group around the code, as in /@([^@]+)@/');
  }
  return {
    expression,
    start: patternOf('start', patterns.start, 'y'),
    continuation: patternOf('continuation', patterns.continuation, 'y'),
    end: patternOf('end', patterns.end, 'y'),
  };
}
