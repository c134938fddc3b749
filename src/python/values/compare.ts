// Equality, order and membership.
import { call } from './call.js';
import { compareText } from './code-points.js';
import { asBytes, asIndex, wrongType } from './convert.js';
import { FrozenSet } from './dict.js';
import { PyTypeError, ValueError } from './exceptions.js';
import { hasItemHooks, iterableOf, iterateOpen, truthy } from './iteration.js';
import { mappingEntries, mappingGet, mappingHas, mappingSize, setHas } from './mapping.js';
import { BOUND, callSpecial, type Hooks, isIterator, isType, rejectPromise, TYPE_INFO, typeName } from './protocol.js';
import {
  isDict,
  isInt,
  isNone,
  isNumber,
  isText,
  latin1Of,
  type Mapping,
  MISSING,
  numericValue,
  Slice,
  Tuple,
} from './values.js';

/** `type(x)` of a host object only stands for its class, which is kept out of reach. */
function standsFor(type: unknown, Class: unknown): boolean {
  if (!isType(type) || typeof Class !== 'function') return false;
  return Class.prototype !== undefined && type[TYPE_INFO].prototype === Class.prototype;
}

/** Python's `is`. */
export function identical(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isNone(a)) return isNone(b);
  if (typeof a === 'function') return standsFor(a, b) || standsFor(b, a);
  rejectPromise(b);
  return Object.is(rejectPromise(a), b);
}

export function equals(a: unknown, b: unknown): boolean {
  if (typeof a === 'string' ? typeof b === 'string' : typeof a === 'number' && typeof b === 'number') return a === b;
  return equalValues(a, b);
}

/** Containers take an item to be equal to itself, even a NaN. */
export const sameItem = (a: unknown, b: unknown): boolean => Object.is(a, b) || equals(a, b);

function equalItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!sameItem(a[index], b[index])) return false;
  return true;
}

function equalMappings(a: Mapping, b: Mapping): boolean {
  if (mappingSize(a) !== mappingSize(b)) return false;
  // Look keys up in the Map, if there is one: a plain object would take 1 for '1'.
  const [listed, searched] = a instanceof Map ? [b, a] : [a, b];
  return mappingEntries(listed).every(([key, value]) => {
    const other = mappingGet(searched, key);
    return other !== MISSING && sameItem(value, other);
  });
}

export function isSubset(a: Set<unknown>, b: Set<unknown>): boolean {
  for (const item of a) if (!setHas(b, item)) return false;
  return true;
}

function equalFunctions(a: object, b: object): boolean {
  if (!(BOUND in a && BOUND in b)) return identical(a, b);
  return (a[BOUND] as unknown[]).every((part, index) => part === (b[BOUND] as unknown[])[index]);
}

function equalValues(a: unknown, b: unknown): boolean {
  if (isNumber(a) && isNumber(b)) return numericValue(a) <= numericValue(b) && numericValue(a) >= numericValue(b);
  // As naive datetimes, two Dates in the hour that the clocks repeat would be compared by their local times.
  if (a instanceof Date && b instanceof Date) return a === b || a.getTime() === b.getTime();
  rejectPromise(b);
  let declared = callSpecial(rejectPromise(a), '__eq__', b);
  if (declared === MISSING) declared = callSpecial(b, '__eq__', a);
  if (declared !== MISSING) return truthy(declared);
  if (isText(a) && isText(b)) return a.toString() === b.toString();
  if (typeof a === 'function' && typeof b === 'function') return equalFunctions(a, b);
  if (a === b || isNone(a)) return a === b || isNone(b);
  if (Array.isArray(a)) return Array.isArray(b) && a instanceof Tuple === b instanceof Tuple && equalItems(a, b);
  if (isDict(a)) return isDict(b) && equalMappings(a, b);
  if (a instanceof Set) return b instanceof Set && a.size === b.size && isSubset(a, b);
  if (a instanceof Uint8Array) return b instanceof Uint8Array && Buffer.compare(a, b) === 0;
  return a instanceof Slice && b instanceof Slice && equalItems(Object.values(a), Object.values(b));
}

interface Ordering {
  readonly symbol: string;
  readonly method: string;
  readonly reflected: string;
  readonly holds: (a: number | bigint, b: number | bigint) => boolean;
  /** Compares values that have no order in Python 3, giving a number below, at or above zero. */
  readonly unrelated?: (a: unknown, b: unknown) => number;
}

const LESS: Ordering = { symbol: '<', method: '__lt__', reflected: '__gt__', holds: (a, b) => a < b };
const AT_MOST: Ordering = { symbol: '<=', method: '__le__', reflected: '__ge__', holds: (a, b) => a <= b };
const GREATER: Ordering = { symbol: '>', method: '__gt__', reflected: '__lt__', holds: (a, b) => a > b };
const AT_LEAST: Ordering = { symbol: '>=', method: '__ge__', reflected: '__le__', holds: (a, b) => a >= b };

function ordered(ordering: Ordering, a: unknown, b: unknown): boolean {
  const { holds } = ordering;
  if (typeof a === 'string' && typeof b === 'string') return holds(compareText(a, b), 0);
  if (isNumber(a) && isNumber(b)) return holds(numericValue(a), numericValue(b));
  if (a instanceof Date && b instanceof Date) return holds(a.getTime(), b.getTime());
  rejectPromise(b);
  let declared = callSpecial(rejectPromise(a), ordering.method, b);
  if (declared === MISSING) declared = callSpecial(b, ordering.reflected, a);
  if (declared !== MISSING) return truthy(declared);
  if (isText(a) && isText(b)) return holds(compareText(a.toString(), b.toString()), 0);
  if (Array.isArray(a) && Array.isArray(b) && a instanceof Tuple === b instanceof Tuple) {
    for (let index = 0; index < a.length && index < b.length; index++) {
      if (!sameItem(a[index], b[index])) return ordered(ordering, a[index], b[index]);
    }
    return holds(a.length, b.length);
  }
  if (a instanceof Set && b instanceof Set) {
    return holds(a.size, b.size) && (a.size < b.size ? isSubset(a, b) : isSubset(b, a));
  }
  if (a instanceof Uint8Array && b instanceof Uint8Array) return holds(Buffer.compare(a, b), 0);
  if (ordering.unrelated) return holds(ordering.unrelated(a, b), 0);
  throw new PyTypeError(
    `'${ordering.symbol}' not supported between instances of '${typeName(a)}' and '${typeName(b)}'`,
  );
}

export const lessThan = (a: unknown, b: unknown): boolean =>
  typeof a === 'number' && typeof b === 'number' ? a < b : ordered(LESS, a, b);

export const lessOrEqual = (a: unknown, b: unknown): boolean =>
  typeof a === 'number' && typeof b === 'number' ? a <= b : ordered(AT_MOST, a, b);

export const greaterThan = (a: unknown, b: unknown): boolean =>
  typeof a === 'number' && typeof b === 'number' ? a > b : ordered(GREATER, a, b);

export const greaterOrEqual = (a: unknown, b: unknown): boolean =>
  typeof a === 'number' && typeof b === 'number' ? a >= b : ordered(AT_LEAST, a, b);

type Comparison = (a: unknown, b: unknown) => boolean;

/** The four comparisons, with `unrelated` in place of the TypeError. */
export function orderings(
  unrelated: (a: unknown, b: unknown) => number,
): Record<'lessThan' | 'lessOrEqual' | 'greaterThan' | 'greaterOrEqual', Comparison> {
  const comparison = (strict: Ordering): Comparison => {
    const ordering = { ...strict, unrelated };
    return (a, b) => (typeof a === 'number' && typeof b === 'number' ? strict.holds(a, b) : ordered(ordering, a, b));
  };
  return {
    lessThan: comparison(LESS),
    lessOrEqual: comparison(AT_MOST),
    greaterThan: comparison(GREATER),
    greaterOrEqual: comparison(AT_LEAST),
  };
}

export function asByte(value: unknown): number {
  const byte = asIndex(value);
  if (byte < 0 || byte > 255) throw new ValueError('byte must be in range(0, 256)');
  return byte;
}

/** A set cannot be in a set, but Python looks for the frozenset with its items. */
export const asSetItem = (item: unknown): unknown =>
  item instanceof Set && !(item instanceof FrozenSet) ? new FrozenSet(item) : item;

/** Python's `item in container`. */
export function contains(container: unknown, item: unknown): boolean {
  if (typeof container === 'string' && typeof item === 'string') return container.includes(item);
  if (!Array.isArray(container) || (container as Hooks).__contains__) return containsOther(container, item);
  for (let index = 0; index < container.length; index++) if (sameItem(container[index], item)) return true;
  return false;
}

function containsOther(container: unknown, item: unknown): boolean {
  const declared = callSpecial(rejectPromise(container), '__contains__', rejectPromise(item));
  if (declared !== MISSING) return truthy(declared);
  if (isText(container)) {
    if (isText(item)) return container.toString().includes(item.toString());
    throw new PyTypeError(`'in <string>' requires string as left operand, not ${wrongType(item)}`);
  }
  if (container instanceof Map || (isDict(container) && !(Symbol.iterator in container) && !hasItemHooks(container))) {
    return mappingHas(container, item);
  }
  if (container instanceof Set) return setHas(container, asSetItem(item));
  if (container instanceof Uint8Array) {
    return isInt(item) ? container.includes(asByte(item)) : latin1Of(container).includes(latin1Of(asBytes(item)));
  }
  const items = iterableOf(container);
  if (!items) throw new PyTypeError(`argument of type '${typeName(container)}' is not iterable`);
  for (const other of isIterator(items) ? iterateOpen(items) : items) if (sameItem(other, item)) return true;
  return false;
}

/** The items in a new array, sorted as `sorted()` sorts them. */
export function sortItems<Item>(items: readonly Item[], key?: unknown, reverse = false): Item[] {
  const keys = isNone(key) ? items : Array.from(items, (item) => call(key, item));
  // Sorting positions keeps `undefined` in the comparison, where JavaScript would move it to the end unseen.
  const positions = Array.from(items.keys());
  // Reversing before and after keeps equal items in their first order.
  if (reverse) positions.reverse();
  positions.sort((a, b) => (lessThan(keys[a], keys[b]) ? -1 : Number(lessThan(keys[b], keys[a]))));
  if (reverse) positions.reverse();
  return positions.map((position) => items[position] as Item);
}
