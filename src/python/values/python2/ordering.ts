// Python 2's order, in which almost any two values can be compared.
import { call } from '../call.js';
import { compareText } from '../code-points.js';
import { equals, orderings, sameItem } from '../compare.js';
import { asIndex } from '../convert.js';
import { PyTypeError } from '../exceptions.js';
import { truthy } from '../iteration.js';
import { identityOf } from '../keys.js';
import { mappingEntries, mappingGet, mappingSize } from '../mapping.js';
import { callSpecial, hasSpecial, typeName } from '../protocol.js';
import { isDict, isNone, isNumber, isText, type Mapping, MISSING, Tuple } from '../values.js';

/** Unrelated values are in the order of these names. Numbers have the empty one, and so come first. */
function rankOf(value: unknown): string {
  if (isNumber(value) || hasSpecial(value, '__float__')) return '';
  if (value instanceof Uint8Array) return 'str';
  return value instanceof Tuple ? 'tuple' : typeName(value);
}

/** The entry with the least key that `other` lacks or has another value for. */
function firstDifference(mapping: Mapping, other: Mapping): [unknown, unknown] | undefined {
  return mappingEntries(mapping)
    .filter(([key, value]) => !sameItem(mappingGet(other, key), value))
    .sort(([a], [b]) => cmp(a, b))[0];
}

function compareDicts(a: Mapping, b: Mapping): number {
  return mappingSize(a) - mappingSize(b) || cmp(firstDifference(a, b), firstDifference(b, a));
}

const refusesOthers = (value: unknown): boolean => /^datetime\.(?:date|time)/.test(typeName(value));

function compareUnrelated(a: unknown, b: unknown): number {
  const declared = callSpecial(a, '__cmp__', b);
  if (declared !== MISSING) return asIndex(declared);
  const reflected = callSpecial(b, '__cmp__', a);
  if (reflected !== MISSING) return -asIndex(reflected);
  if (refusesOthers(a) || refusesOthers(b)) throw new PyTypeError(`can't compare ${typeName(a)} to ${typeName(b)}`);
  if (isNone(a) || isNone(b)) return Number(isNone(b)) - Number(isNone(a));
  if (isDict(a) && isDict(b)) return compareDicts(a, b);
  const byType = compareText(rankOf(a), rankOf(b));
  if (byType !== 0) return byType;
  if (isText(a) || isText(b)) return Buffer.compare(octets(a), octets(b));
  // Python goes by address, which is as arbitrary.
  return identityOf(Object(a)) - identityOf(Object(b));
}

const octets = (value: unknown): Uint8Array => (value instanceof Uint8Array ? value : Buffer.from(String(value)));

export const {
  lessThan: lessThan2,
  lessOrEqual: lessOrEqual2,
  greaterThan: greaterThan2,
  greaterOrEqual: greaterOrEqual2,
} = orderings(compareUnrelated);

export function cmp(a: unknown, b: unknown): number {
  if (equals(a, b)) return 0;
  return lessThan2(a, b) ? -1 : Number(lessThan2(b, a));
}

/** The items in a new array. The other arguments are those of `sorted`. */
export function sortItems2(items: readonly unknown[], compare: unknown, key: unknown, reverse: unknown): unknown[] {
  const order = (a: unknown, b: unknown): number => (isNone(compare) ? cmp(a, b) : asIndex(call(compare, a, b)));
  const sign = truthy(reverse) ? -1 : 1;
  const keyed = Array.from(items, (item) => [isNone(key) ? item : call(key, item), item]);
  return keyed.sort(([a], [b]) => sign * order(a, b)).map(([, item]) => item);
}
