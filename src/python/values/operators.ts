// Python's operators. Each exported function holds only its commonest case, so that V8 inlines it.
import { Markup } from '../../text/markup.js';
import { asBytes, asIndex, asInt, isIndex, wrongType } from './convert.js';
import { Dict, FrozenSet, PySet } from './dict.js';
import { PyTypeError } from './exceptions.js';
import { listChanged } from './host.js';
import { extendList } from './items.js';
import { iterate, pairsOf, toArray } from './iteration.js';
import { checkCharacters, checkItems } from './limits.js';
import { mappingEntries, mappingSet } from './mapping.js';
import {
  addNumbers,
  divideNumbers,
  divideWithRemainder,
  multiplyNumbers,
  powerOfNumbers,
  shiftInt,
  subtractNumbers,
} from './numbers.js';
import { percentFormat } from './percent.js';
import { callSpecial, rejectPromise, typeName } from './protocol.js';
import { str, str2 } from './repr.js';
import {
  difference,
  intersection,
  isView,
  type SetOperation,
  setLike,
  symmetricDifference,
  union,
  updateSet,
} from './sets.js';
import { concatenate, trustLike } from './trusted.js';
import {
  Float,
  type Int,
  isDict,
  isInt,
  isList,
  isNumber,
  isText,
  latin1Of,
  MISSING,
  makeBytes,
  makeFloat,
  makeInt,
  makeTuple,
  Tuple,
} from './values.js';

export type Operator = (a: unknown, b: unknown) => unknown;

/**
 * The whole of an operator: numbers, then the operands' own methods, then Python's other types.
 * `onNumbers` and `onOthers` give MISSING for operands that are not theirs.
 */
function operator(symbol: string, name: string, onNumbers: Operator, onOthers?: Operator): Operator {
  const [method, reflected] = [`__${name}__`, `__r${name}__`];
  return (a, b) => {
    let result = isNumber(a) && isNumber(b) ? onNumbers(a, b) : MISSING;
    if (result === MISSING) result = callSpecial(rejectPromise(a), method, rejectPromise(b));
    if (result === MISSING) result = callSpecial(b, reflected, a);
    if (result === MISSING && onOthers) result = onOthers(a, b);
    if (result !== MISSING) return result;
    throw new PyTypeError(`unsupported operand type(s) for ${symbol}: '${typeName(a)}' and '${typeName(b)}'`);
  };
}

function join(a: unknown, b: unknown): unknown {
  if (isText(a) && isText(b)) return concatenate([a, b]);
  if (Array.isArray(a) && Array.isArray(b) && a instanceof Tuple === b instanceof Tuple) {
    checkItems(a.length + b.length);
    return a instanceof Tuple ? makeTuple([...a, ...b]) : [...a, ...b];
  }
  if (a instanceof Uint8Array) {
    if (b instanceof Uint8Array) return makeBytes(latin1Of(a) + latin1Of(b));
    throw new PyTypeError(`can't concat ${typeName(b)} to bytes`);
  }
  if (!isText(a) && !Array.isArray(a)) return MISSING;
  throw new PyTypeError(`can only concatenate ${typeName(a)} (not "${typeName(b)}") to ${typeName(a)}`);
}

const isSequence = (value: unknown): boolean => isText(value) || Array.isArray(value) || value instanceof Uint8Array;

function repeat(a: unknown, b: unknown): unknown {
  const [sequence, times] = isSequence(a) ? [a, b] : [b, a];
  if (!isSequence(sequence)) return MISSING;
  if (!isIndex(times)) throw new PyTypeError(`can't multiply sequence by non-int of type '${typeName(times)}'`);
  const count = Math.min(Math.max(asIndex(times), 0), Number.MAX_SAFE_INTEGER);
  if (Array.isArray(sequence)) {
    checkItems(sequence.length * count);
    const items = Array.from({ length: sequence.length * count }, (_, index) => sequence[index % sequence.length]);
    return sequence instanceof Tuple ? makeTuple(items) : items;
  }
  const unit = sequence instanceof Uint8Array ? latin1Of(sequence) : String(sequence);
  checkCharacters(unit.length * count);
  const text = unit.repeat(count);
  if (sequence instanceof Markup) return trustLike(sequence, text);
  return sequence instanceof Uint8Array ? makeBytes(text) : text;
}

const onSets =
  (operation: SetOperation): Operator =>
  (a, b) => {
    if (a instanceof Set && b instanceof Set) return setLike(a, operation(a, b));
    return isView(a) || isView(b) ? new PySet(operation(new PySet(iterate(a)), new PySet(iterate(b)))) : MISSING;
  };

const onBits =
  (operation: (a: bigint, b: bigint) => bigint): Operator =>
  (a, b) => {
    if (!isInt(a) || !isInt(b)) return MISSING;
    const bits = operation(BigInt(a as Int), BigInt(b as Int));
    return typeof a === 'boolean' && typeof b === 'boolean' ? bits === 1n : makeInt(bits);
  };

const onShift =
  (direction: 'left' | 'right'): Operator =>
  (a, b) =>
    isInt(a) && isInt(b) ? shiftInt(a, b, direction) : MISSING;

const uniteSets = onSets(union);

const merge: Operator = (a, b) =>
  isDict(a) && isDict(b) ? new Dict([...mappingEntries(a), ...mappingEntries(b)]) : uniteSets(a, b);

function formatBytes(template: unknown, values: unknown): unknown {
  if (!(template instanceof Uint8Array)) return MISSING;
  const text = latin1Of(template).replace(/%%|(%[-+ #0\d.*]*)([br])/g, (whole, head?: string, type?: string) =>
    head ? head + (type === 'b' ? 's' : 'a') : whole,
  );
  return makeBytes(percentFormat(text, values, (value) => latin1Of(asBytes(value))).toString());
}

const addAny = operator('+', 'add', addNumbers, join);
const subtractAny = operator('-', 'sub', subtractNumbers, onSets(difference));
const multiplyAny = operator('*', 'mul', multiplyNumbers, repeat);
const divideAny = operator('/', 'truediv', divideNumbers);
const floorDivideAny = operator('//', 'floordiv', (a, b) => divideWithRemainder(a, b, '//')[0]);
const moduloAny = operator('%', 'mod', (a, b) => divideWithRemainder(a, b, '%')[1], formatBytes);
const bitAndAny = operator(
  '&',
  'and',
  onBits((a, b) => a & b),
  onSets(intersection),
);
const bitOrAny = operator(
  '|',
  'or',
  onBits((a, b) => a | b),
  merge,
);
const bitXorAny = operator(
  '^',
  'xor',
  onBits((a, b) => a ^ b),
  onSets(symmetricDifference),
);

export const power = operator('** or pow()', 'pow', powerOfNumbers);
export const matrixMultiply = operator('@', 'matmul', () => MISSING);
export const shiftLeft = operator('<<', 'lshift', onShift('left'));
export const shiftRight = operator('>>', 'rshift', onShift('right'));
export const divmod = operator('divmod()', 'divmod', (a, b) => makeTuple(divideWithRemainder(a, b, 'divmod')));

/** Whether a bare number is the right answer: an exact int made from ints, or a float that shows it is one. */
const isPlainResult = (result: number, a: number, b: number): boolean =>
  Number.isInteger(result)
    ? Number.isSafeInteger(result) && Number.isInteger(a) && Number.isInteger(b)
    : Number.isFinite(result);

export function add(a: unknown, b: unknown): unknown {
  if (typeof a === 'number' && typeof b === 'number' && isPlainResult(a + b, a, b)) return a + b;
  return typeof a === 'string' && typeof b === 'string' ? a + b : addAny(a, b);
}

export function subtract(a: unknown, b: unknown): unknown {
  return typeof a === 'number' && typeof b === 'number' && isPlainResult(a - b, a, b) ? a - b : subtractAny(a, b);
}

export function multiply(a: unknown, b: unknown): unknown {
  // Adding zero turns -0 into 0.
  return typeof a === 'number' && typeof b === 'number' && isPlainResult(a * b, a, b) ? a * b + 0 : multiplyAny(a, b);
}

export function divide(a: unknown, b: unknown): unknown {
  return typeof a === 'number' && typeof b === 'number' && b !== 0 ? makeFloat((a + 0) / b) : divideAny(a, b);
}

const isSmall = (value: unknown): value is number => typeof value === 'number' && (value | 0) === value;

export function floorDivide(a: unknown, b: unknown): unknown {
  return isSmall(a) && isSmall(b) && b > 0 ? Math.floor(a / b) : floorDivideAny(a, b);
}

export function modulo(a: unknown, b: unknown): unknown {
  if (isSmall(a) && isSmall(b) && a >= 0 && b > 0) return a % b;
  return isText(a) ? percentFormat(a, b, str) : moduloAny(a, b);
}

/** Python 2's `/`, which rounds down between ints. */
export const divide2: Operator = (a, b) => (isInt(a) && isInt(b) ? floorDivide(a, b) : divide(a, b));

/** Python 2's `%`, whose `%s` gives a float twelve digits. */
export const modulo2: Operator = (a, b) => (isText(a) ? percentFormat(a, b, str2) : modulo(a, b));

export const bitAnd: Operator = (a, b) => (isSmall(a) && isSmall(b) ? a & b : bitAndAny(a, b));
export const bitOr: Operator = (a, b) => (isSmall(a) && isSmall(b) ? a | b : bitOrAny(a, b));
export const bitXor: Operator = (a, b) => (isSmall(a) && isSmall(b) ? a ^ b : bitXorAny(a, b));

function unary(label: string, method: string, value: unknown): unknown {
  const result = callSpecial(value, method);
  if (result === MISSING) throw new PyTypeError(`bad operand type for ${label}: '${wrongType(value)}'`);
  return result;
}

export function negate(value: unknown): unknown {
  if (typeof value === 'number') return 0 - value;
  if (value instanceof Float) return new Float(-value.valueOf());
  return isInt(value) ? subtractNumbers(0, value) : unary('unary -', '__neg__', value);
}

export function positive(value: unknown): unknown {
  if (isInt(value)) return asInt(value);
  return isNumber(value) ? value : unary('unary +', '__pos__', value);
}

export const invert = (value: unknown): unknown =>
  isInt(value) ? subtract(-1, value) : unary('unary ~', '__invert__', value);

export function absolute(value: unknown): unknown {
  if (typeof value === 'number') return Math.abs(value);
  if (value instanceof Float) return new Float(Math.abs(value.valueOf()));
  if (!isInt(value)) return unary('abs()', '__abs__', value);
  return Number(value) < 0 ? negate(value) : asInt(value);
}

/** `change` alters `a` and says so, or else the operator makes a new value. */
function inPlace(method: string, plain: Operator, change: (a: object, b: unknown) => boolean): Operator {
  return (a, b) => {
    if (typeof a !== 'object' || a === null) return plain(a, b);
    const declared = callSpecial(a, method, b);
    if (declared !== MISSING) return declared;
    return change(a, b) ? a : plain(a, b);
  };
}

const changeSet =
  (operation: SetOperation) =>
  (a: object, b: unknown): boolean => {
    if (!(a instanceof Set) || a instanceof FrozenSet || !(b instanceof Set)) return false;
    updateSet(a, operation, b);
    return true;
  };

const addToObject = inPlace('__iadd__', add, (a, b) => {
  if (isList(a)) extendList(a, toArray(b));
  return isList(a);
});

export const addInPlace: Operator = (a, b) => (typeof a === 'object' ? addToObject(a, b) : add(a, b));

export const multiplyInPlace = inPlace('__imul__', multiply, (a, b) => {
  if (!isList(a)) return false;
  const items = repeat(a, rejectPromise(b)) as unknown[];
  a.length = 0;
  extendList(a, items);
  listChanged(a);
  return true;
});

export const subtractInPlace = inPlace('__isub__', subtract, changeSet(difference));
export const bitAndInPlace = inPlace('__iand__', bitAnd, changeSet(intersection));
export const bitXorInPlace = inPlace('__ixor__', bitXor, changeSet(symmetricDifference));
export const bitOrInPlace = inPlace('__ior__', bitOr, (a, b) => {
  if (!isDict(a)) return changeSet(union)(a, b);
  for (const [key, value] of pairsOf(b)) mappingSet(a, key, value);
  return true;
});
