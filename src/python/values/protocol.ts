// How the runtime asks a value what it is and what it can do.
import { isTemporal, type TemporalValue } from '../../calendar/temporal.js';
import { ApplicationError } from '../../errors/classes.js';
import { Markup } from '../../text/markup.js';
import { Float, isPlainObject, MISSING, NOT_IMPLEMENTED, Slice, Tuple } from './values.js';

export const NATIVE: unique symbol = Symbol('native');
/** On a type, its description. */
export const TYPE_INFO: unique symbol = Symbol('type info');
/** On a prototype, the type of its instances. */
export const TYPE: unique symbol = Symbol('type');

export interface NativeFunction {
  (this: unknown, ...args: unknown[]): unknown;
  readonly [NATIVE]: { readonly name: string; readonly arity: number };
}

export interface TypeInfo {
  readonly name: string;
  readonly matches: (value: unknown) => boolean;
  readonly base: PyType | undefined;
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly prototype: object | undefined;
}

export interface PyType extends NativeFunction {
  readonly [TYPE_INFO]: TypeInfo;
}

export const isNative = (value: unknown): value is NativeFunction =>
  typeof value === 'function' && (value as Partial<NativeFunction>)[NATIVE] !== undefined;

export const isType = (value: unknown): value is PyType => typeof value === 'function' && TYPE_INFO in value;

export type HostClass = new (...args: unknown[]) => object;

const CALLED_WITHOUT_NEW: readonly unknown[] = [String, Number, Boolean, BigInt, Symbol];

/** Only classes and built-in constructors have a `prototype` that cannot be replaced. */
export const isClass = (value: unknown): value is HostClass =>
  typeof value === 'function' &&
  value.prototype !== undefined &&
  Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false &&
  !CALLED_WITHOUT_NEW.includes(value);

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function';

/** Gives back any value but a promise or an async iterable, which only asynchronous rendering can use. */
export function rejectPromise<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  const promised = isThenable(value);
  if (!promised && (!(Symbol.asyncIterator in value) || Symbol.iterator in value)) return value;
  // Nobody will await it now, and a rejection without a handler would end the process.
  if (value instanceof Promise) value.catch(() => {});
  throw new ApplicationError(
    'unexpected-promise',
    `this value is ${promised ? 'a promise' : 'an async iterable'}; render with renderAsync(), stream() or ctx.streamTemplate(), which await it`,
  );
}

let dateView: ((value: Date | TemporalValue) => object) | undefined;

/** Called once by the datetime module, which is built on this folder and so cannot be imported from it. */
export function viewDatesAs(view: (value: Date | TemporalValue) => object): void {
  dateView = view;
}

export const isHostTime = (value: unknown): value is Date | TemporalValue => value instanceof Date || isTemporal(value);

/** A valid Date or a Temporal value as an object of the `datetime` module; any other value as it is. */
export function viewOf(value: unknown): unknown {
  const hasView = value instanceof Date ? !Number.isNaN(value.getTime()) : isTemporal(value);
  return hasView && dateView ? dateView(value as Date | TemporalValue) : value;
}

type Methods = Record<string, unknown>;

export const hasSpecial = (value: unknown, name: string): boolean =>
  typeof value === 'object' && value !== null && typeof (viewOf(value) as Methods)[name] === 'function';

/** Calls a method such as `__add__`, with its arguments as they are. MISSING if there is none or it declines. */
export function callSpecial(value: unknown, name: string, ...args: unknown[]): unknown {
  if (typeof value !== 'object' || value === null) return MISSING;
  const self = viewOf(value);
  const method = (self as Methods)[name];
  if (typeof method !== 'function') return MISSING;
  const result: unknown = method.apply(self, self === value && !(TYPE in value) ? args : args.map(viewOf));
  return result === NOT_IMPLEMENTED ? MISSING : result;
}

export const isIterator = (value: unknown): value is Iterator<unknown> =>
  typeof value === 'object' &&
  value !== null &&
  Symbol.iterator in value &&
  typeof (value as Methods).next === 'function';

/** The type that `defineType` gave to the value's class, if it did. */
export const declaredType = (value: object): PyType | undefined => (value as { [TYPE]?: PyType })[TYPE];

function objectTypeName(value: object): string {
  const declared = declaredType(viewOf(value) as object);
  if (declared) return declared[TYPE_INFO].name;
  if (Array.isArray(value)) return value instanceof Tuple ? 'tuple' : 'list';
  if (value instanceof Float) return 'float';
  if (value instanceof Markup) return 'str';
  if (value instanceof Map || isPlainObject(value)) return 'dict';
  if (value instanceof Set) return 'set';
  if (value instanceof Uint8Array) return 'bytes';
  if (value instanceof Slice) return 'slice';
  if (isIterator(value)) return 'generator';
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype ? prototype.constructor?.name || 'object' : 'module';
}

/** The name of a value's type, for messages. */
export function typeName(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return 'str';
    case 'number':
      return Number.isInteger(value) ? 'int' : 'float';
    case 'bigint':
      return 'int';
    case 'boolean':
      return 'bool';
    case 'function':
      return isType(value) || isClass(value) ? 'type' : 'function';
    case 'symbol':
      return value === NOT_IMPLEMENTED ? 'NotImplementedType' : 'symbol';
    default:
      return value === null || value === undefined ? 'NoneType' : objectTypeName(value as object);
  }
}

/** On a bound method, the function and the object that it was read from. */
export const BOUND: unique symbol = Symbol('bound');

/** Hooks that quick paths test for by name, which costs little on a value that has none. */
export type Hooks = Partial<Record<`__${'bool' | 'len' | 'iter' | 'contains' | 'getitem'}__`, unknown>>;
