import type { BinaryOperator, ComparisonOperator, UnaryOperator } from '../../python/syntax/ast.js';
import * as python from '../../python/values/index.js';
import { resultOf } from './natives.js';
import { allRefused, refusedNone, tryOut } from './samples.js';
import { anyOf, BOOL, collectionOf, itemOf, type Kind, literalOf, STR, type Type, UNKNOWN } from './type.js';

type Operation = (a: unknown, b: unknown) => unknown;

const BINARY: Partial<Record<BinaryOperator | ComparisonOperator, Operation>> = {
  '+': python.add,
  '-': python.subtract,
  '*': python.multiply,
  '/': python.divide,
  '//': python.floorDivide,
  '%': python.modulo,
  '**': python.power,
  '@': python.matrixMultiply,
  '<<': python.shiftLeft,
  '>>': python.shiftRight,
  '&': python.bitAnd,
  '|': python.bitOr,
  '^': python.bitXor,
  '<': python.lessThan,
  '<=': python.lessOrEqual,
  '>': python.greaterThan,
  '>=': python.greaterOrEqual,
  in: (item, container) => python.contains(container, item),
  'not in': (item, container) => python.contains(container, item),
};
const UNARY: Partial<Record<UnaryOperator, Operation>> = {
  '-': python.negate,
  '+': python.positive,
  '~': python.invert,
};

export interface Outcome {
  readonly result: Type;
  /** Why no values of these types would do. */
  readonly refusal?: string | undefined;
  /** The index of an operand that may be None, and must not be. */
  readonly none?: number | undefined;
}

const isAll = ({ arms }: Type, ...kinds: Kind[]): boolean =>
  arms.length > 0 && arms.every(({ kind }) => kinds.includes(kind));

/** The results that samples cannot show. */
function knownResult(operator: string, left: Type, right: Type): Type | undefined {
  if (/^(?:[<>]=?|[=!]=|i[ns]|not in|is not)$/.test(operator)) return BOOL;
  if (operator === '%' && isAll(left, 'str')) return STR;
  if (operator === '*' && isAll(left, 'list') && isAll(right, 'number')) return collectionOf('list', itemOf(left));
  const kind = operator === '+' ? 'list' : 'set';
  return isAll(left, kind) && isAll(right, kind) ? collectionOf(kind, anyOf(itemOf(left), itemOf(right))) : undefined;
}

export function operate(operator: BinaryOperator | ComparisonOperator | UnaryOperator, ...operands: Type[]): Outcome {
  const [left = UNKNOWN, right] = operands;
  const operation = right ? BINARY[operator as BinaryOperator] : UNARY[operator as UnaryOperator];
  const known = right && knownResult(operator, left, right);
  // What `%` takes depends on the text of the format.
  const isUnreadFormat =
    operator === '%' &&
    left.arms.some(({ kind }) => kind === 'bytes' || (kind === 'str' && literalOf(left) === undefined));
  if (!operation || isUnreadFormat) return { result: known ?? UNKNOWN };
  const trials = tryOut(operands, operation);
  if (allRefused(trials)) return { result: UNKNOWN, refusal: trials[0]?.refusal };
  const none = refusedNone(operands, trials);
  return { result: known ?? resultOf(trials), none: none < 0 ? undefined : none };
}
