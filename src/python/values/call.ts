import { wrongType } from './convert.js';
import { isExceptionClass, PyTypeError } from './exceptions.js';
import { nativeBehind, needsConversion, toHost } from './host.js';
import { dictEntries } from './iteration.js';
import { hasSpecial, isClass, isNative, isType } from './protocol.js';
import { createException } from './raising.js';
import { isText, Kwargs } from './values.js';

export const isCallable = (value: unknown): boolean => typeof value === 'function' || hasSpecial(value, '__call__');

/** Calls any callable value with `self` as its `this`. May change `args`. */
export function invoke(callee: unknown, self: unknown, args: unknown[]): unknown {
  // `f(**{})` passes nothing, so a host function gets no empty options object.
  const last = args.at(-1);
  if (last instanceof Kwargs && last.entries.size === 0) args.pop();
  if (isNative(callee)) return callee.apply(self, args);
  if (typeof callee !== 'function') {
    if (hasSpecial(callee, '__call__')) return invoke((callee as { __call__: unknown }).__call__, callee, args);
    throw new PyTypeError(`'${wrongType(callee)}' object is not callable`);
  }
  if (isExceptionClass(callee)) {
    if (args.at(-1) instanceof Kwargs) throw new PyTypeError(`${callee.name}() takes no keyword arguments`);
    return createException(callee, args);
  }
  const original = args.length > 0 && nativeBehind(callee);
  if (original) return original.apply(self, args);
  for (let index = 0; index < args.length; index++) args[index] = toHost(args[index]);
  return isClass(callee) ? new callee(...args) : Reflect.apply(callee, self, args);
}

export function call(callee: unknown, ...args: unknown[]): unknown {
  return isNative(callee) ? callee(...args) : invoke(callee, undefined, args);
}

const isPlainHostFunction = (callee: unknown): callee is (...args: unknown[]) => unknown =>
  typeof callee === 'function' &&
  !isNative(callee) &&
  !nativeBehind(callee) &&
  !isClass(callee) &&
  !isExceptionClass(callee);

/** As `call`, with the keywords in a new object as the last argument. A host function can often take that as it is. */
export function callWithKeywords(callee: unknown, ...args: unknown[]): unknown {
  const last = args.length - 1;
  const keywords = args[last] as Record<string, unknown>;
  if (isPlainHostFunction(callee) && suitsHost(keywords)) {
    for (let index = 0; index < last; index++) args[index] = toHost(args[index]);
    return callee(...args);
  }
  const entries = new Map<string, unknown>();
  for (const name of Object.keys(keywords)) entries.set(name, keywords[name]);
  args[last] = new Kwargs(entries);
  return invoke(callee, undefined, args);
}

function suitsHost(keywords: Record<string, unknown>): boolean {
  for (const name in keywords) if (needsConversion(keywords[name])) return false;
  return true;
}

/** Cheetah calls a function or method that a placeholder names, but not a class or a callable object. */
export function autocall(value: unknown): unknown {
  return typeof value !== 'function' || isType(value) || isClass(value) ? value : value();
}

/** Each part is `[name, value]`, or `[null, mapping]` for `**mapping`. */
export function makeKwargs(...parts: (readonly [string | null, unknown])[]): Kwargs {
  const entries = new Map<string, unknown>();
  for (const part of parts) {
    if (part[0] !== null) addKeyword(entries, part[0], part[1]);
    else for (const [key, value] of dictEntries(part[1])) addKeyword(entries, keywordName(key), value);
  }
  return new Kwargs(entries);
}

function keywordName(key: unknown): string {
  if (isText(key)) return key.toString();
  throw new PyTypeError('keywords must be strings');
}

function addKeyword(entries: Map<string, unknown>, name: string, value: unknown): void {
  if (entries.has(name)) throw new PyTypeError(`got multiple values for keyword argument '${name}'`);
  entries.set(name, value);
}
