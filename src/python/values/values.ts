// The few Python values that JavaScript has no counterpart for, and the tests that sort values into Python's types.
import { Markup } from '../../text/markup.js';

/** What a lookup gives when nothing is there. `undefined` cannot say so, because it is a value: None. */
export const MISSING: unique symbol = Symbol('missing');

/** Python's `NotImplemented`: an operator method returns it to let the other operand try. */
export const NOT_IMPLEMENTED: unique symbol = Symbol('NotImplemented');

/** An int is a bigint only past 2^53. */
export type Int = number | bigint;

export type PlainObject = Record<string, unknown>;

/** A float whose value is integral. As a bare number it would be an int. */
export class Float {
  readonly #value: number;

  constructor(value: number) {
    this.#value = value;
  }

  valueOf(): number {
    return this.#value;
  }

  toString(): string {
    return String(this.#value);
  }

  toJSON(): number {
    return this.#value;
  }
}

/** Python's tuple. Make one with `makeTuple`. */
export class Tuple<Item = unknown> extends Array<Item> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }
}

/** Python's bytes. Any other Uint8Array counts as bytes too. */
export class Bytes extends Uint8Array {}

export class Slice {
  readonly start: unknown;
  readonly stop: unknown;
  readonly step: unknown;

  constructor(start: unknown, stop: unknown, step: unknown) {
    this.start = start ?? null;
    this.stop = stop ?? null;
    this.step = step ?? null;
  }
}

/** The keyword arguments of a call. They travel as its last argument. */
export class Kwargs {
  readonly entries: Map<string, unknown>;

  constructor(entries: Map<string, unknown>) {
    this.entries = entries;
  }
}

export function makeTuple<Item>(items: readonly Item[]): Tuple<Item> {
  // Giving the length first is ten times as fast as letting a subclass of Array grow.
  const tuple = new Tuple<Item>(items.length);
  for (let index = 0; index < items.length; index++) tuple[index] = items[index] as Item;
  return tuple;
}

export const makeFloat = (value: number): number | Float => (Number.isInteger(value) ? new Float(value) : value);

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The usual form of an int: a number wherever that is exact. */
export const makeInt = (value: bigint): Int => (value <= SAFE && value >= -SAFE ? Number(value) : value);

export const makeSlice = (start: unknown, stop: unknown, step: unknown): Slice => new Slice(start, stop, step);

/** Bytes from a string that has one character for each. */
export const makeBytes = (latin1: string): Bytes => new Bytes(Buffer.from(latin1, 'latin1'));

/** The reverse of `makeBytes`. */
export const latin1Of = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('latin1');

export const isNone = (value: unknown): value is null | undefined => value === null || value === undefined;

/** As in Python, a bool is an int. */
export const isInt = (value: unknown): boolean =>
  typeof value === 'number'
    ? Number.isInteger(value)
    : typeof value === 'bigint' ||
      typeof value === 'boolean' ||
      (value instanceof Number && Number.isInteger(value.valueOf()));

export const isFloat = (value: unknown): boolean =>
  typeof value === 'number'
    ? !Number.isInteger(value)
    : value instanceof Float || (value instanceof Number && !isInt(value));

export const isNumber = (value: unknown): boolean =>
  typeof value === 'number' ||
  typeof value === 'bigint' ||
  typeof value === 'boolean' ||
  value instanceof Float ||
  value instanceof Number;

/** An instance of a host's subclass of String is a str too. Like Markup, it is read with `toString()`. */
export const isText = (value: unknown): value is string | Markup =>
  typeof value === 'string' || value instanceof Markup || value instanceof String;

/** The primitive inside an instance of String or Number; any other value as it is. */
export const unboxed = (value: unknown): unknown =>
  value instanceof String || value instanceof Number ? value.valueOf() : value;

export const isList = (value: unknown): value is unknown[] => Array.isArray(value) && !(value instanceof Tuple);

/** An object literal or a prototype-less object, from this realm or another. A module namespace is not one. */
export function isPlainObject(value: unknown): value is PlainObject {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return true;
  if (prototype === null) return !(Symbol.toStringTag in value);
  // Parsers of query strings put an empty, prototype-less object behind their results.
  if (Object.getPrototypeOf(prototype) !== null) return false;
  return Object.hasOwn(prototype, 'isPrototypeOf') || Reflect.ownKeys(prototype).length === 0;
}

export type Mapping = Map<unknown, unknown> | PlainObject;

export const isDict = (value: unknown): value is Mapping => value instanceof Map || isPlainObject(value);

/** The value of an int, float or bool as JavaScript's comparisons take it. */
export const numericValue = (value: unknown): Int => (typeof value === 'bigint' ? value : Number(value));

/** Adds or replaces an own property. Plain assignment to `__proto__` would change the prototype instead. */
export function setOwn(object: PlainObject, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
