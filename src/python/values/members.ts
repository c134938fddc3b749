// The one place where a JavaScript property is read by a name that a template chose.
import { BoundedCache } from '../../text/bounded-cache.js';
import { BaseException, isExceptionClass } from './exceptions.js';
import { bindNative } from './native.js';
import { BOUND, isClass, isNative, isType } from './protocol.js';
import { isPlainObject, MISSING, type PlainObject } from './values.js';

/** Names that lead to a constructor, a prototype or the call stack. As own keys of a dict they are only data. */
const OUT_OF_REACH: ReadonlySet<string> = new Set(['constructor', '__proto__', 'prototype']);
const CALL_STACK: ReadonlySet<string> = new Set(['caller', 'callee', 'arguments']);

/** Names that generated code must not read inline. */
export const GUARDED_NAMES: ReadonlySet<string> = new Set([
  ...OUT_OF_REACH,
  ...CALL_STACK,
  ...Object.getOwnPropertyNames(Object.prototype),
  ...['apply', 'bind', 'call'],
  // A Map's size would hide its key of that name.
  'size',
  'stack',
]);

/** Object.prototype or Function.prototype, of this realm or another. */
function isRootPrototype(owner: object): boolean {
  if (typeof owner === 'function') return typeof Object.getPrototypeOf(owner) !== 'function';
  return Object.getPrototypeOf(owner) === null && Object.hasOwn(owner, 'isPrototypeOf');
}

/** The object in the prototype chain that holds the property. */
export function ownerOf(object: object, name: string): object | null {
  let owner: object | null = object;
  while (owner !== null && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  return owner;
}

export const isOutOfReach = (object: unknown, name: string): boolean =>
  OUT_OF_REACH.has(name) ||
  (CALL_STACK.has(name) && typeof object === 'function') ||
  (name === 'stack' && object instanceof BaseException);

/** A property of any value but None, or MISSING. Methods come back unbound. */
export function readMember(value: unknown, name: string): unknown {
  if (GUARDED_NAMES.has(name) || name in Object.prototype) {
    const object: object = Object(value);
    const owner = ownerOf(object, name);
    if (owner !== null && owner !== object && isRootPrototype(owner)) return MISSING;
    if (isOutOfReach(object, name) && !(owner === object && isPlainObject(object))) return MISSING;
  }
  // Exception classes inherit V8's hooks into stack traces from Error.
  if (typeof value === 'function' && name in Error && isExceptionClass(value)) return MISSING;
  const member = (value as PlainObject)[name];
  if (member !== undefined) return member;
  return name in Object(value) ? null : MISSING;
}

/** Bounded, because `getattr` can be given names from data. */
const camelNames = new BoundedCache<string, string>(2000);

/** The member that `has_nextpage` means when there is none of that name: `hasNextpage`. */
export function readCamelCase(value: unknown, name: string, read: typeof readMember): unknown {
  if (name.indexOf('_', 1) < 0) return MISSING;
  let camel = camelNames.get(name);
  if (camel === undefined) {
    camel = name.replace(/(?<=[^_])_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
    camelNames.set(name, camel);
  }
  return camel === name ? MISSING : read(value, camel);
}

/** A member as a value that can be called later: a method remembers its object. */
export function bound(member: unknown, self: unknown): unknown {
  if (typeof member !== 'function' || BOUND in member || isType(member) || isClass(member)) return member;
  const method = isNative(member) ? bindNative(member, self) : member.bind(self);
  method[BOUND] = [member, self];
  return method;
}

/** The names of the members that `readMember` gives. */
export function memberNames(value: unknown): string[] {
  const names = new Set<string>();
  const isSequence = typeof value === 'string' || Array.isArray(value) || ArrayBuffer.isView(value);
  let owner: object | null = isSequence ? Object.getPrototypeOf(value) : Object(value);
  for (; owner !== null && (owner === value || !isRootPrototype(owner)); owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) if (!isOutOfReach(value, name)) names.add(name);
  }
  return Array.from(names);
}
