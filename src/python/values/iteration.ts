// Truth, length and iteration.
import { isTemporal } from '../../calendar/temporal.js';
import { Markup } from '../../text/markup.js';
import { codePoints, lengthOf } from './code-points.js';
import { asIndex, wrongType } from './convert.js';
import { IndexError, PyTypeError, RuntimeError, StopIteration, ValueError } from './exceptions.js';
import { checkItems } from './limits.js';
import { entriesOf, isMappingLike, mappingKeys, mappingSize, setItems } from './mapping.js';
import { callSpecial, declaredType, type Hooks, hasSpecial, isIterator, rejectPromise, typeName } from './protocol.js';
import { Range } from './range.js';
import { Float, isDict, isPlainObject, isText, MISSING, type PlainObject } from './values.js';

export function truthy(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') return value !== '';
  if (typeof value === 'number') return value !== 0;
  if (value === null || value === undefined) return false;
  return Array.isArray(value) && !(value as Hooks).__bool__ && !(value as Hooks).__len__
    ? value.length > 0
    : truthyObject(value);
}

function truthyObject(value: unknown): boolean {
  if (typeof value !== 'object') return value !== 0n;
  const object = rejectPromise(value) as PlainObject;
  if (typeof object.__bool__ === 'function') return truthy(object.__bool__());
  if (typeof object.__len__ === 'function') return truthy(object.__len__());
  if (isPlainObject(value)) {
    for (const key in value) if (Object.hasOwn(value, key)) return true;
    return false;
  }
  if (value instanceof Float || value instanceof Number) return value.valueOf() !== 0;
  if (isText(value)) return value.toString() !== '';
  if (value instanceof Map || value instanceof Set) return value.size > 0;
  if (isTemporal(value) && 'blank' in value) return !value.blank;
  return !ArrayBuffer.isView(value) || value.byteLength > 0;
}

/** The length of a value, or undefined if it has none. */
export function sizeOf(value: unknown): number | undefined {
  if (typeof value === 'string') return lengthOf(value);
  if (Array.isArray(value) && !(value as Hooks).__len__) return value.length;
  if (typeof value !== 'object' || value === null) return undefined;
  const declared = callSpecial(rejectPromise(value), '__len__');
  if (declared !== MISSING) return asIndex(declared);
  if (isText(value)) return lengthOf(value.toString());
  if (isDict(value)) return mappingSize(value);
  if (!(Symbol.iterator in value)) return undefined;
  const { size, length } = value as { size?: unknown; length?: unknown };
  return typeof size === 'number' ? size : typeof length === 'number' ? length : undefined;
}

export function len(value: unknown): number {
  const size = sizeOf(value);
  if (size === undefined) throw new PyTypeError(`object of type '${typeName(value)}' has no len()`);
  return size;
}

/** An iterator that can be taken up again after a loop has left it. JavaScript would close a generator. */
export class PyIterator<Item = unknown> implements IterableIterator<Item> {
  readonly #source: Iterator<Item>;

  constructor(source: Iterable<Item>) {
    this.#source = source[Symbol.iterator]();
  }

  next(): IteratorResult<Item> {
    return this.#source.next();
  }

  [Symbol.iterator](): this {
    return this;
  }
}

function* whileSizeHolds(items: unknown[], collection: { size: number }, what: string): Generator<unknown> {
  for (const item of items) {
    yield item;
    if (collection.size !== items.length) throw new RuntimeError(`${what} changed size during iteration`);
  }
}

/** Counting an object's keys takes as long as listing them, so the count is checked only at the end. */
function* keysOfObject(object: PlainObject): Generator<string> {
  const keys = Object.keys(object);
  for (const key of keys) if (Object.hasOwn(object, key)) yield key;
  if (mappingSize(object) !== keys.length) throw new RuntimeError('dictionary changed size during iteration');
}

function* byNext(iterator: unknown): Generator<unknown> {
  for (;;) {
    let item: unknown;
    try {
      item = callSpecial(iterator, '__next__');
    } catch (error) {
      if (error instanceof StopIteration) return;
      throw error;
    }
    yield item;
  }
}

/** Whether the items are whatever `__iter__` or `__getitem__` gives. */
export const hasItemHooks = (value: unknown): boolean =>
  hasSpecial(value, '__iter__') || hasSpecial(value, '__getitem__');

/** Whether a loop reads the value by `__getitem__(0)`, `__getitem__(1)` and so on. */
export const isIndexed = (value: unknown): boolean =>
  hasSpecial(value, '__getitem__') &&
  !hasSpecial(value, '__iter__') &&
  !hasSpecial(value, '__next__') &&
  !(Symbol.iterator in (value as object));

/** Ends at the length or an IndexError. Without a length, it also ends where JavaScript has nothing to give. */
function* byIndex(value: unknown): Generator<unknown> {
  const size = hasSpecial(value, '__len__') ? sizeOf(value) : undefined;
  for (let index = 0; size === undefined || index < size; index++) {
    let item: unknown;
    try {
      item = rejectPromise(callSpecial(value, '__getitem__', index));
    } catch (error) {
      if (error instanceof IndexError) return;
      throw error;
    }
    if (item === undefined && size === undefined) return;
    yield item;
  }
}

const isOrdinaryArray = (value: unknown): value is unknown[] => Array.isArray(value) && !(value as Hooks).__iter__;

/** The items of a value, or undefined if it is not iterable. */
export function iterableOf(value: unknown): Iterable<unknown> | undefined {
  if (isOrdinaryArray(value) || value instanceof Range) return value;
  // Callers test the result for truth, which an empty string would fail.
  if (isText(value) && !hasSpecial(value, '__iter__')) return value.toString() || [];
  if (typeof value !== 'object' || value === null) return undefined;
  const declared = callSpecial(rejectPromise(value), '__iter__');
  if (declared !== MISSING && declared !== value) return iterableOf(declared);
  if (hasSpecial(value, '__next__')) return byNext(value);
  if (value instanceof Map) return whileSizeHolds(mappingKeys(value), value, 'dictionary');
  if (value instanceof Set) return whileSizeHolds(setItems(value), value, 'Set');
  if (Symbol.iterator in value) return value as Iterable<unknown>;
  if (hasSpecial(value, '__getitem__')) return byIndex(value);
  return isPlainObject(value) ? keysOfObject(value) : undefined;
}

export function iterate(value: unknown): Iterable<unknown> {
  return isOrdinaryArray(value) ? value : (iterableOf(value) ?? notIterable(value));
}

function notIterable(value: unknown): never {
  throw new PyTypeError(`'${typeName(value)}' object is not iterable`);
}

/** As `iterate`, for a loop that may stop early: it leaves a generator open, as Python does. */
export function iterateOpen(value: unknown): Iterable<unknown> {
  const items = iterate(value);
  return isIterator(items) ? new PyIterator(items) : items;
}

/** The items as an array, which is the value itself if it is one. */
export function toArray(value: unknown): unknown[] {
  return isOrdinaryArray(value) ? value : collect(value);
}

function collect(value: unknown): unknown[] {
  if (value instanceof Range) return value.__host__();
  if (typeof value === 'string') {
    checkItems(value.length);
    const characters = codePoints(value);
    return typeof characters === 'string' ? characters.split('') : characters;
  }
  const items: unknown[] = [];
  for (const item of iterate(value)) checkItems(items.push(item));
  return items;
}

/** The items in a new array. */
export const toList = (value: unknown): unknown[] => (isOrdinaryArray(value) ? Array.from(value) : collect(value));

/** The values for `count` targets, of which the one at `starIndex` takes a list of what is left over. */
export function unpack(value: unknown, count: number, starIndex = -1): unknown[] {
  return starIndex < 0 && isOrdinaryArray(value) && value.length === count ? value : unpackAny(value, count, starIndex);
}

function unpackAny(value: unknown, count: number, starIndex: number): unknown[] {
  const source = iterableOf(value);
  if (!source) throw new PyTypeError(`cannot unpack non-iterable ${typeName(value)} object`);
  if (starIndex >= 0) {
    const items = toList(value instanceof Range ? value : source);
    if (items.length < count - 1) {
      throw new ValueError(`not enough values to unpack (expected at least ${count - 1}, got ${items.length})`);
    }
    items.splice(starIndex, 0, items.splice(starIndex, items.length - count + 1));
    return items;
  }
  const items: unknown[] = [];
  for (const item of source) {
    if (items.push(item) > count) throw new ValueError(`too many values to unpack (expected ${count})`);
  }
  if (items.length < count)
    throw new ValueError(`not enough values to unpack (expected ${count}, got ${items.length})`);
  return items;
}

/** An instance of a host's class that is no kind of collection. Its properties can be read as keys. */
export const isRecord = (value: unknown): value is object =>
  typeof value === 'object' &&
  value !== null &&
  !(Symbol.iterator in rejectPromise(value)) &&
  !(value instanceof Float || value instanceof Markup || value instanceof Date || declaredType(value));

/** The keys and values of what follows `**`. */
export function dictEntries(mapping: unknown): [unknown, unknown][] {
  if (isMappingLike(rejectPromise(mapping))) return entriesOf(mapping as PlainObject);
  if (isRecord(mapping)) return Object.entries(mapping);
  throw new PyTypeError(`'${wrongType(mapping)}' object is not a mapping`);
}

/** The keys and values that `dict()` and `update()` take from a mapping or from a sequence of pairs. */
export function pairsOf(source: unknown): (readonly [unknown, unknown])[] {
  if (isMappingLike(source) || (isRecord(source) && !iterableOf(source))) return dictEntries(source);
  return toArray(source).map((item, index) => {
    const element = `dictionary update sequence element #${index}`;
    if (!iterableOf(item)) throw new PyTypeError(`cannot convert ${element} to a sequence`);
    const pair = toArray(item);
    if (pair.length !== 2) throw new ValueError(`${element} has length ${pair.length}; 2 is required`);
    return pair as [unknown, unknown];
  });
}
