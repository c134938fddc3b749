// The built-in types as values: what calling them does, `type()` and `isinstance()`.
import { Markup } from '../../text/markup.js';
import { decode, encode } from './codecs.js';
import { asFloat, asIndex, asInt, asText, isIndex, wrongType } from './convert.js';
import { Dict, FrozenSet, PySet } from './dict.js';
import { BaseException, Exception, OverflowError, PyTypeError, ValueError } from './exceptions.js';
import { iterableOf, toArray, toList, truthy } from './iteration.js';
import { checkCharacters } from './limits.js';
import { BYTES_STATICS } from './methods/bytes.js';
import { DICT_METHODS, fillMapping } from './methods/dict.js';
import { FLOAT_METHODS, INT_METHODS } from './methods/number.js';
import { maketrans } from './methods/str.js';
import { type Body, defineType, native, nativeMethods, type TypeOptions } from './native.js';
import { parseFloating, parseInteger } from './number-parsing.js';
import { truncate } from './numbers.js';
import {
  callSpecial,
  declaredType,
  hasSpecial,
  isClass,
  isIterator,
  isType,
  type PyType,
  rejectPromise,
  TYPE_INFO,
  typeName,
  viewOf,
} from './protocol.js';
import { Range } from './range.js';
import { str } from './repr.js';
import {
  Bytes,
  type Int,
  isDict,
  isFloat,
  isInt,
  isList,
  isNone,
  isNumber,
  isText,
  latin1Of,
  MISSING,
  makeFloat,
  makeTuple,
  Slice,
  Tuple,
} from './values.js';

function builtinType(declaration: string, construct: Body, options: TypeOptions): PyType {
  const name = declaration.slice(0, declaration.indexOf('('));
  return defineType(name, { ...options, construct: native(declaration, construct) });
}

const digitsIn = (value: unknown): string | undefined =>
  isText(value) ? value.toString() : value instanceof Uint8Array ? latin1Of(value) : undefined;

function toInt(value: unknown = 0, base?: unknown): Int {
  const text = digitsIn(value);
  const radix = base === undefined ? 10 : asIndex(base);
  if (radix !== 0 && (radix < 2 || radix > 36)) throw new ValueError('int() base must be >= 2 and <= 36, or 0');
  if (text !== undefined) return parseInteger(text, radix, value);
  if (base !== undefined) throw new PyTypeError("int() can't convert non-string with explicit base");
  if (isFloat(value)) return truncate(asFloat(value));
  const declared = callSpecial(value, '__int__');
  if (declared !== MISSING || isIndex(value)) return asInt(declared === MISSING ? value : declared);
  throw new PyTypeError(
    `int() argument must be a string, a bytes-like object or a real number, not '${wrongType(value)}'`,
  );
}

function toFloat(value: unknown = 0): unknown {
  const text = digitsIn(value);
  if (text !== undefined) return makeFloat(parseFloating(text, value));
  if (isNumber(value) || hasSpecial(value, '__float__') || isIndex(value)) return makeFloat(asFloat(value));
  throw new PyTypeError(`float() argument must be a string or a real number, not '${wrongType(value)}'`);
}

function toBytes(source: unknown = 0, encoding?: unknown, errors: unknown = 'strict'): Bytes {
  if (isText(source)) {
    if (encoding === undefined) throw new PyTypeError('string argument without an encoding');
    return encode(source.toString(), asText(encoding), asText(errors));
  }
  if (encoding !== undefined) throw new PyTypeError('encoding without a string argument');
  if (isIndex(source)) {
    if (asIndex(source) < 0) throw new ValueError('negative count');
    checkCharacters(asIndex(source));
    return new Bytes(asIndex(source));
  }
  if (!iterableOf(source)) throw new PyTypeError(`cannot convert '${typeName(source)}' object to bytes`);
  return Bytes.from(toArray(source), (item) => {
    const byte = asIndex(item);
    if (byte < 0 || byte > 255) throw new ValueError('bytes must be in range(0, 256)');
    return byte;
  });
}

export function makeRange(first: unknown, second?: unknown, third: unknown = 1): Range {
  const bounds = (second === undefined ? [0, first, 1] : [first, second, third]).map(asInt);
  if (bounds[2] === 0) throw new ValueError('range() arg 3 must not be zero');
  if (bounds.some((bound) => typeof bound === 'bigint')) throw new OverflowError('range() takes ints up to 2 ** 53');
  return new Range(...(bounds as [number, number, number]));
}

function toStr(value: unknown = '', encoding?: unknown, errors?: unknown): unknown {
  if (encoding === undefined && errors === undefined) return value instanceof Markup ? value : str(value);
  if (value instanceof Uint8Array) return decode(value, asText(encoding ?? 'utf-8'), asText(errors ?? 'strict'));
  if (isText(value)) throw new PyTypeError('decoding str is not supported');
  throw new PyTypeError(`decoding to str: need a bytes-like object, ${wrongType(value)} found`);
}

class PyObject {}

const int = builtinType('int(x=, base=)', toInt, {
  matches: isInt,
  attributes: { from_bytes: INT_METHODS.from_bytes },
});

/** The types that are builtins, by name. */
export const TYPES = {
  int,
  bool: builtinType('bool(x=)', truthy, { matches: (value) => typeof value === 'boolean', base: int }),
  float: builtinType('float(x=)', toFloat, { matches: isFloat, attributes: { fromhex: FLOAT_METHODS.fromhex } }),
  str: builtinType('str(object=, encoding=, errors=)', toStr, { matches: isText, attributes: { maketrans } }),
  bytes: builtinType('bytes(source=, encoding=, errors=)', toBytes, {
    matches: (value) => value instanceof Uint8Array,
    attributes: BYTES_STATICS,
  }),
  list: builtinType('list(iterable=)', (items: unknown = []) => toList(items), { matches: isList }),
  tuple: builtinType('tuple(iterable=)', (items: unknown = []) => makeTuple(toArray(items)), {
    matches: (value) => value instanceof Tuple,
  }),
  dict: builtinType(
    'dict(*sources, **keywords)',
    (sources: unknown[], keywords: Dict) => {
      const dict = new Dict();
      fillMapping('dict', dict, sources, keywords);
      return dict;
    },
    { matches: isDict, attributes: { fromkeys: DICT_METHODS.fromkeys } },
  ),
  set: builtinType('set(iterable=)', (items: unknown = []) => new PySet(toArray(items)), {
    matches: (value) => value instanceof Set && !(value instanceof FrozenSet),
  }),
  frozenset: builtinType('frozenset(iterable=)', (items: unknown = []) => new FrozenSet(toArray(items)), {
    instances: FrozenSet,
  }),
  range: builtinType('range(start, stop=, step=)', makeRange, { instances: Range }),
  slice: builtinType(
    'slice(start, stop=, step=)',
    (start: unknown, stop: unknown, step: unknown) =>
      stop === undefined ? new Slice(null, start, null) : new Slice(start, stop, step),
    { instances: Slice },
  ),
  object: builtinType('object()', () => new PyObject(), { instances: PyObject, matches: () => true }),
  type: builtinType('type(object)', (value: unknown) => typeOf(value), {
    matches: (value) => isType(value) || isClass(value),
  }),
};

nativeMethods(Range.prototype, 'count(value)', 'index(value)');

const BY_NAME = new Map<string, PyType>([
  ...Object.entries(TYPES),
  ['NoneType', defineType('NoneType', { matches: isNone, construct: native('NoneType()', () => null) })],
  ['function', defineType('function', { matches: (value) => typeName(value) === 'function' })],
  ['generator', defineType('generator', { matches: isIterator })],
]);

/** Types that stand for hosts' classes, by prototype. The class itself is a constructor, and so out of reach. */
const hostTypes = new WeakMap<object, PyType>();

function hostType(value: object): PyType {
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === null) return TYPES.object;
  let type = hostTypes.get(prototype);
  if (!type) {
    type = defineType(typeName(value), { matches: (other) => inherits(other, prototype) });
    Object.assign(type[TYPE_INFO], { prototype });
    hostTypes.set(prototype, type);
  }
  return type;
}

const inherits = (value: unknown, prototype: object): boolean =>
  Object.prototype.isPrototypeOf.call(prototype, value as object);

export function typeOf(original: unknown): unknown {
  const value = viewOf(rejectPromise(original));
  if (value instanceof BaseException) return value.constructor;
  const declared = typeof value === 'object' && value !== null ? declaredType(value) : undefined;
  return declared ?? BY_NAME.get(typeName(value)) ?? hostType(Object(value));
}

export function isInstance(value: unknown, type: unknown): boolean {
  if (isType(type)) return type[TYPE_INFO].matches(viewOf(rejectPromise(value)));
  if (Array.isArray(type)) return type.some((one) => isInstance(value, one));
  if (typeof type !== 'function' || type.prototype === undefined) {
    throw new PyTypeError('isinstance() arg 2 must be a type, a tuple of types, or a union');
  }
  const isHostError = value instanceof Error && !(value instanceof BaseException);
  return rejectPromise(value) instanceof type || (isHostError && (type === Exception || type === BaseException));
}

const prototypeOf = (type: unknown): object | undefined =>
  isType(type) ? type[TYPE_INFO].prototype : (type as { prototype?: object }).prototype;

export function isSubclass(type: unknown, base: unknown): boolean {
  if (!isType(type) && !isClass(type)) throw new PyTypeError('issubclass() arg 1 must be a class');
  if (Array.isArray(base)) return base.some((one) => isSubclass(type, one));
  if (!isType(base) && !isClass(base)) {
    throw new PyTypeError('issubclass() arg 2 must be a class, a tuple of classes, or a union');
  }
  if (type === base || base === TYPES.object) return true;
  const parent = isType(type) ? type[TYPE_INFO].base : undefined;
  if (parent && isSubclass(parent, base)) return true;
  const [own, wanted] = [prototypeOf(type), prototypeOf(base)];
  return wanted !== undefined && (own === wanted || inherits(own, wanted));
}
