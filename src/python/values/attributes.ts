// The dot: Python's methods first, then JavaScript's members.
import { didYouMean } from '../../errors/suggest.js';
import { Markup } from '../../text/markup.js';
import { autocall, invoke, isCallable } from './call.js';
import { contains } from './compare.js';
import { asIndex, wrongType } from './convert.js';
import { Dict, FrozenSet, PySet } from './dict.js';
import { AttributeError, LookupError, PyTypeError, ValueError } from './exceptions.js';
import { toHost } from './host.js';
import { getItem } from './items.js';
import { isRecord } from './iteration.js';
import { mappingGet } from './mapping.js';
import { bound, GUARDED_NAMES, isOutOfReach, memberNames, ownerOf, readCamelCase, readMember } from './members.js';
import { BYTES_METHODS } from './methods/bytes.js';
import { DICT_METHODS } from './methods/dict.js';
import { LIST_METHODS, TUPLE_METHODS } from './methods/list.js';
import { MARKUP_METHODS } from './methods/markup.js';
import { FLOAT_METHODS, INT_METHODS, numberProperty } from './methods/number.js';
import { FROZENSET_METHODS, SET_METHODS } from './methods/set.js';
import { SPECIAL_METHOD_NAMES, specialMethod } from './methods/special.js';
import { STR_METHODS } from './methods/str.js';
import { markNative, type NativeTable, natives } from './native.js';
import {
  BOUND,
  callSpecial,
  hasSpecial,
  isClass,
  isNative,
  isType,
  type PyType,
  rejectPromise,
  TYPE_INFO,
  typeName,
  viewOf,
} from './protocol.js';
import { notFound, withAdvice } from './raising.js';
import { argsOf, functionName } from './repr.js';
import { spanOf } from './slices.js';
import { Formatter } from './str-format.js';
import type { Text } from './trusted.js';
import { typeOf } from './types.js';
import {
  Float,
  isDict,
  isInt,
  isNone,
  isNumber,
  isPlainObject,
  MISSING,
  makeTuple,
  type PlainObject,
  Slice,
  setOwn,
  Tuple,
  unboxed,
} from './values.js';

const FORMAT_METHODS = natives({
  'format(*args, **kwargs)'(this: Text, args: unknown[], kwargs: Dict) {
    return new Formatter(args, kwargs, getAttribute).format(this);
  },
  'format_map(mapping)'(this: Text, mapping: unknown) {
    return new Formatter([], mapping, getAttribute).format(this);
  },
});

const SLICE_METHODS = natives({
  'indices(length)'(this: Slice, length: unknown) {
    if (asIndex(length) < 0) throw new ValueError('length should not be negative');
    const { start, stop, step } = spanOf(this, asIndex(length));
    return makeTuple([start, stop, step]);
  },
});

const TEXT_METHODS: NativeTable = Object.assign(Object.create(null), STR_METHODS, FORMAT_METHODS);
const TRUSTED_METHODS: NativeTable = Object.assign(Object.create(null), MARKUP_METHODS, FORMAT_METHODS);

const METHODS_BY_TYPE = new Map<string, NativeTable>([
  ['str', TEXT_METHODS],
  ['bytes', BYTES_METHODS],
  ['list', LIST_METHODS],
  ['tuple', TUPLE_METHODS],
  ['dict', DICT_METHODS],
  ['set', SET_METHODS],
  ['frozenset', FROZENSET_METHODS],
  ['int', INT_METHODS],
  ['bool', INT_METHODS],
  ['float', FLOAT_METHODS],
  ['slice', SLICE_METHODS],
]);

/** Every name that is a method of one of Python's built-in types. */
export const BUILTIN_METHOD_NAMES: ReadonlySet<string> = new Set([
  ...Array.from(METHODS_BY_TYPE.values(), Object.keys).flat(),
  ...SPECIAL_METHOD_NAMES,
]);

export function methodsOf(value: unknown): NativeTable | undefined {
  if (typeof value === 'string') return TEXT_METHODS;
  if (Array.isArray(value)) return value instanceof Tuple ? TUPLE_METHODS : LIST_METHODS;
  if (isDict(value)) return DICT_METHODS;
  if (isNumber(value)) return isInt(value) ? INT_METHODS : FLOAT_METHODS;
  if (value instanceof Markup) return TRUSTED_METHODS;
  if (value instanceof String) return TEXT_METHODS;
  if (value instanceof Set) return value instanceof FrozenSet ? FROZENSET_METHODS : SET_METHODS;
  if (value instanceof Uint8Array) return BYTES_METHODS;
  return value instanceof Slice ? SLICE_METHODS : undefined;
}

/** Members from these give way to Python's methods. Those of a subclass do not. */
const BUILT_IN_PROTOTYPES: ReadonlySet<unknown> = new Set([
  ...[String, Number, Array, Tuple, Map, Dict, Set, PySet, Buffer].map((Class) => Class.prototype),
  Object.getPrototypeOf(Uint8Array.prototype),
]);

function isOverridden(value: unknown, name: string): boolean {
  if (typeof value !== 'object' || !(name in (value as object))) return false;
  const owner = ownerOf(value as object, name);
  // An array from another realm has a prototype that is an array too.
  return !BUILT_IN_PROTOTYPES.has(owner) && (owner === value || !Array.isArray(owner));
}

const ARRAY_CHANGES = /^(copyWithin|fill|pop|push|reverse|shift|sort|splice|unshift)$/;

/** JavaScript's member, unless it would change a tuple or show what a template's own dict or set is made of. */
export function hostMember(value: unknown, name: string): unknown {
  if (value instanceof Float) return bound(readMember(value.valueOf(), name), value.valueOf());
  if (value instanceof Markup && !(name in value)) return bound(readMember(value.toString(), name), value.toString());
  const isHidden =
    value instanceof Dict || value instanceof PySet || (value instanceof Tuple && ARRAY_CHANGES.test(name));
  return isHidden && !isOverridden(value, name) ? MISSING : readMember(value, name);
}

/** `str.strip`, which takes the string as its first argument. */
function unboundMethod(type: PyType, name: string): unknown {
  const info = type[TYPE_INFO];
  const owner = info.prototype && !GUARDED_NAMES.has(name) ? ownerOf(info.prototype, name) : null;
  const inherited: unknown = owner && Object.getOwnPropertyDescriptor(owner, name)?.value;
  if (!METHODS_BY_TYPE.get(info.name)?.[name] && typeof inherited !== 'function') return MISSING;
  return markNative(name, (self: unknown, ...args: unknown[]) => {
    if (info.matches(viewOf(self))) return callMethod(self, name, ...args);
    throw new PyTypeError(
      `descriptor '${name}' for '${info.name}' objects doesn't apply to a '${wrongType(self)}' object`,
    );
  });
}

function functionAttribute(value: { readonly name: string }, name: string): unknown {
  if (name === '__name__' || name === '__qualname__') return functionName(value);
  if (name === '__call__') return value;
  if (BOUND in value) return findAttribute((value[BOUND] as unknown[])[0], name);
  if (!isType(value)) return MISSING;
  for (let type: PyType | undefined = value; type; type = type[TYPE_INFO].base) {
    const { attributes } = type[TYPE_INFO];
    if (Object.hasOwn(attributes, name)) return attributes[name];
  }
  return unboundMethod(value, name);
}

/** What `read` gives, or MISSING where a getter or a hook raises AttributeError. */
export function unlessAbsent(read: (value: unknown, name: string) => unknown, value: unknown, name: string): unknown {
  try {
    return read(value, name);
  } catch (error) {
    if (error instanceof AttributeError) return MISSING;
    throw error;
  }
}

const askGetattr = (value: unknown, name: string): unknown => callSpecial(value, '__getattr__', name);

export const dynamicAttribute = (value: unknown, name: string): unknown =>
  hasSpecial(value, '__getattr__') && !isOutOfReach(value, name) ? unlessAbsent(askGetattr, value, name) : MISSING;

/** Which of JavaScript's members count as attributes. */
export interface Reach {
  member(value: unknown, name: string): unknown;
  takesCamelCase(value: unknown): boolean;
}

const EVERY_MEMBER: Reach = { member: hostMember, takesCamelCase: () => true };

/** What is left to try when a value has neither a Python method nor a member of this name. */
function fallback(value: unknown, name: string, reach: Reach): unknown {
  rejectPromise(value);
  if (name === '__class__') return typeOf(value);
  if (name === '__dict__' && isRecord(value)) return isPlainObject(value) ? value : { ...value };
  if (name === 'args' && value instanceof Error) return argsOf(value);
  let found: unknown = MISSING;
  if (isNumber(value)) found = numberProperty(unboxed(value), name);
  else if (typeof value === 'function') found = functionAttribute(value, name);
  else if (viewOf(value) !== value) found = findAttribute(viewOf(value), name);
  if (found === MISSING && !isNone(value) && reach.takesCamelCase(value))
    found = readCamelCase(value, name, reach.member);
  if (found === MISSING) found = specialMethod(value, name) ?? dynamicAttribute(value, name);
  return found;
}

/** An attribute, with a method not yet bound. */
export function lookUp(value: unknown, name: string, reach = EVERY_MEMBER): unknown {
  if (value === null || value === undefined) return fallback(value, name, reach);
  const method = methodsOf(value)?.[name];
  if (method !== undefined && !isOverridden(value, name)) {
    const primitive = unboxed(value);
    return primitive === value ? method : bound(method, primitive);
  }
  const member = reach.member(value, name);
  return member === MISSING ? fallback(value, name, reach) : member;
}

/** `object.name`, or MISSING. */
export const findAttribute = (object: unknown, name: string): unknown => bound(lookUp(object, name), object);

/** A string's obsolete HTML methods, and others whose names are likelier to be a key of the data. */
const LOOKS_LIKE_DATA = /^(big|blink|bold|entries|fixed|flat|italics|small|strike|sub|sup)$/;

/**
 * A JavaScript method of a built-in value that would mislead code which probes the value, or that autocalling must
 * leave alone: an array's `keys` or `shift`, or a string's `match`.
 */
function isMisleading(object: unknown, name: string): boolean {
  const methods = methodsOf(object);
  if (!methods || methods[name] || name.startsWith('__') || isOverridden(object, name)) return false;
  if (BUILTIN_METHOD_NAMES.has(name) || LOOKS_LIKE_DATA.test(name) || ARRAY_CHANGES.test(name)) return true;
  const member = hostMember(object, name);
  return typeof member === 'function' && member.length > 0;
}

/** An attribute as `hasattr` sees it, or MISSING. */
export const findPythonAttribute = (object: unknown, name: string): unknown =>
  isMisleading(object, name) ? MISSING : findAttribute(object, name);

/** The names that a value answers to, for suggestions and `dir()`. */
export function namesOf(value: unknown): string[] {
  if (isNone(value)) return [];
  if (isType(value)) {
    const { name, attributes } = value[TYPE_INFO];
    return Object.keys({ ...METHODS_BY_TYPE.get(name), ...attributes });
  }
  const keys = value instanceof Map ? Array.from(value.keys()).filter((key) => typeof key === 'string') : [];
  const members = value instanceof Dict ? [] : memberNames(viewOf(value));
  return Array.from(new Set([...keys, ...members, ...Object.keys(methodsOf(value) ?? {})]));
}

export function noAttribute(object: unknown, name: string, path?: string, known = namesOf): Error {
  const owner =
    isType(object) || isClass(object) ? `type object '${functionName(object)}'` : `'${typeName(object)}' object`;
  const isKey = isDict(object) && mappingGet(object, name) !== MISSING;
  const advice = isKey ? `; it has that key, so write ['${name}']` : didYouMean(name, known(object));
  return withAdvice(AttributeError, `${owner} has no attribute '${name}'`, (path ? ` (in ${path})` : '') + advice);
}

/** `object.name`. `path` is the whole dotted name, for the error. */
export function getAttribute(object: unknown, name: string, path?: string): unknown {
  const value = lookUp(object, name);
  if (value === MISSING) throw noAttribute(object, name, path);
  return bound(value, object);
}

/** Where a key such as `items` holds data, calling that name means the dict's method. */
const callableOn = (object: unknown, name: string, found: unknown): unknown =>
  isCallable(found) || !isDict(object) ? found : (DICT_METHODS[name] ?? found);

export function callMethod(object: unknown, name: string, ...args: unknown[]): unknown {
  const method = typeof object === 'string' ? TEXT_METHODS[name] : undefined;
  if (method !== undefined) return method.apply(object, args);
  const found = lookUp(object, name);
  if (found === MISSING) throw noAttribute(object, name);
  return invoke(callableOn(object, name, found), object, args);
}

/** The item that an object with `__getitem__` or `__missing__` has for this name. */
export function declaredItem(object: unknown, name: string): unknown {
  if (!hasSpecial(object, '__getitem__') && !hasSpecial(object, '__missing__')) return MISSING;
  try {
    return hasSpecial(object, '__contains__') && !contains(object, name) ? MISSING : getItem(object, name);
  } catch (error) {
    if (error instanceof LookupError || error instanceof PyTypeError) return MISSING;
    throw error;
  }
}

function lookUpMapped(object: unknown, name: string): unknown {
  let value = object instanceof Map ? mappingGet(object, name) : MISSING;
  if (value === MISSING) value = unlessAbsent(lookUp, object, name);
  return value === MISSING ? declaredItem(object, name) : value;
}

/** Cheetah's dot, which tries a key and then an attribute; or MISSING. */
export function findMapped(object: unknown, name: string): unknown {
  const value = lookUpMapped(object, name);
  if (typeof value !== 'function') return value;
  return !isDict(object) && isMisleading(object, name) ? MISSING : bound(value, object);
}

export function mappedAttribute(object: unknown, name: string, path?: string): unknown {
  const value = findMapped(object, name);
  if (value === MISSING) throw notFound(name, () => namesOf(object), path);
  return value;
}

/** Cheetah's dot with autocalling. `read` is the property as generated code has read it, so a method needs no binding. */
export function autocallMember(object: unknown, read: unknown, name: string, path: string): unknown {
  const isMethod =
    typeof read === 'function' && typeof object === 'object' && read.prototype === undefined && !isNative(read);
  return isMethod ? read.call(object) : autocall(mappedAttribute(object, name, path));
}

export function callMappedMethod(object: unknown, name: string, path: string, ...args: unknown[]): unknown {
  const found = lookUpMapped(object, name);
  if (found === MISSING) throw notFound(name, () => namesOf(object), path);
  return invoke(callableOn(object, name, found), object, args);
}

/** A top-level name in one data object, or MISSING. The methods of dict do not count. */
export function findName(namespace: unknown, name: string): unknown {
  if (namespace instanceof Map) return mappingGet(namespace, name);
  if ((typeof namespace !== 'object' && typeof namespace !== 'function') || namespace === null) return MISSING;
  let value = unlessAbsent(readMember, namespace, name);
  if (value === MISSING) value = readCamelCase(namespace, name, readMember);
  if (value === MISSING) value = declaredItem(rejectPromise(namespace), name);
  if (value === MISSING) value = dynamicAttribute(namespace, name);
  return bound(value, namespace);
}

/** Only an instance's attributes can change. Functions and types are shared by every render. */
function checkChangeable(object: unknown, name: string): asserts object is PlainObject {
  const isInstance = typeof object === 'object' && object !== null && !methodsOf(rejectPromise(object));
  const isSubclass =
    typeof object === 'object' && object !== null && !Array.isArray(object) && Object.hasOwn(object, name);
  if ((!isInstance && !isSubclass) || object instanceof Slice || isOutOfReach(object, name)) {
    throw noAttribute(object, name);
  }
}

export function setAttribute(object: unknown, name: string, value: unknown): void {
  if (callSpecial(object, '__setattr__', name, value) !== MISSING) return;
  if (isPlainObject(object) && !Object.isFrozen(object)) {
    setOwn(object, name, value);
    return;
  }
  checkChangeable(object, name);
  // A setter is a host function, so it gets an ordinary value.
  const hasSetter = Object.getOwnPropertyDescriptor(ownerOf(object, name) ?? object, name)?.set !== undefined;
  if (!Reflect.set(object, name, hasSetter ? toHost(value) : value)) {
    throw new AttributeError(`attribute '${name}' of '${typeName(object)}' object is read-only`);
  }
}

export function deleteAttribute(object: unknown, name: string): void {
  if (callSpecial(object, '__delattr__', name) !== MISSING) return;
  if (!isPlainObject(object)) checkChangeable(object, name);
  if (!Object.hasOwn(object, name)) throw noAttribute(object, name);
  if (!Reflect.deleteProperty(object, name)) {
    throw new AttributeError(`attribute '${name}' of '${typeName(object)}' object is read-only`);
  }
}
