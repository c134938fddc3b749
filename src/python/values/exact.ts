// Names and attributes under the `exact` option, which leaves out all that only JavaScript or this package would find.
import { isTemporal } from '../../calendar/temporal.js';
import { Markup } from '../../text/markup.js';
import {
  declaredItem,
  dynamicAttribute,
  hostMember,
  lookUp,
  methodsOf,
  namesOf,
  noAttribute,
  type Reach,
  unlessAbsent,
} from './attributes.js';
import type { Builtins } from './builtins/index.js';
import { asText } from './convert.js';
import { Dict, PySet } from './dict.js';
import { viewMethod } from './dict-views.js';
import { BaseException } from './exceptions.js';
import { PyIterator } from './iteration.js';
import { mappingGet } from './mapping.js';
import { bound, ownerOf, readMember } from './members.js';
import { DICT_METHODS } from './methods/dict.js';
import { native } from './native.js';
import { callSpecial, hasSpecial } from './protocol.js';
import { isCatchable, notFound } from './raising.js';
import { Float, isDict, isPlainObject, MISSING, Tuple } from './values.js';

const PYTHON_NAMES = Symbol('Python names');

/** For our own classes that stand for the original's, where `has_nextpage` must find `hasNextpage` even under `exact`. */
export function answerToPythonNames(...classes: { readonly prototype: object }[]): void {
  for (const { prototype } of classes) Object.defineProperty(prototype, PYTHON_NAMES, { value: true });
}

let builtInPrototypes: ReadonlySet<unknown> | undefined;

function isJavaScripts(value: unknown, name: string): boolean {
  builtInPrototypes ??= new Set([
    ...[String, Number, Boolean, BigInt, Array, Map, Set, Date, Buffer, Uint8Array].map(({ prototype }) => prototype),
    ...[Tuple, Dict, PySet, Float, Markup, PyIterator].map(({ prototype }) => prototype),
    Object.getPrototypeOf(Uint8Array.prototype),
  ]);
  const owner = ownerOf(Object(value), name);
  if (owner === null) return value instanceof Float || value instanceof Markup;
  if (builtInPrototypes.has(owner) || isTemporal(owner)) return true;
  if (name === 'length') return typeof value !== 'object' || Array.isArray(value) || value instanceof String;
  if (name === 'name' && typeof value === 'function') return true;
  return (name === 'name' || name === 'message') && value instanceof BaseException;
}

const PYTHONS_OWN: Reach = {
  member: (value, name) => (isJavaScripts(value, name) ? MISSING : hostMember(value, name)),
  takesCamelCase: (value) => PYTHON_NAMES in Object(value),
};

const findAttributeExactly = (object: unknown, name: string): unknown =>
  bound(lookUp(object, name, PYTHONS_OWN), object);

/** The item that an object's own `__getitem__` has for this name. Cheetah takes any exception to mean that it has none. */
function hookedItem(object: unknown, name: string): unknown {
  if (!hasSpecial(object, '__getitem__')) return MISSING;
  try {
    const item = callSpecial(object, '__getitem__', name);
    return item === undefined ? MISSING : item;
  } catch (error) {
    if (isCatchable(error)) return MISSING;
    throw error;
  }
}

/** Cheetah's dot, or MISSING. A key beats an attribute, also where `__getitem__` gives it. */
export function findMappedExactly(object: unknown, name: string): unknown {
  let value = hookedItem(object, name);
  if (value === MISSING && object instanceof Map) value = mappingGet(object, name);
  if (value === MISSING) value = unlessAbsent(findAttributeExactly, object, name);
  return value === MISSING && hasSpecial(object, '__missing__') ? declaredItem(object, name) : value;
}

/** As `findName`. */
export function findNameExactly(namespace: unknown, name: string): unknown {
  if (namespace instanceof Map) return mappingGet(namespace, name);
  if (Object(namespace) !== namespace) return MISSING;
  let value = hookedItem(namespace, name);
  if (value === MISSING) value = unlessAbsent(readMember, namespace, name);
  if (value === MISSING)
    value = hasSpecial(namespace, '__missing__') ? declaredItem(namespace, name) : dynamicAttribute(namespace, name);
  return bound(value, namespace);
}

/** Holds one attribute. An instance, so that it has none of a dict's methods. */
class Holder {
  [name: string]: unknown;
}

function holding(name: string, value: unknown): Holder {
  const holder = new Holder();
  holder[name] = value ?? null;
  return holder;
}

/** The common cases, in which the usual lookup finds just what Python's would. */
const needsNoHolder = (object: unknown, name: string): boolean =>
  typeof object === 'string'
    ? methodsOf(object)?.[name] !== undefined
    : isPlainObject(object) && Object.hasOwn(object, name) && object.__getitem__ === undefined;

/** What generated code reads `object.name` from. */
export function exactReceiver(object: unknown, name: string, path?: string): unknown {
  if (needsNoHolder(object, name)) return object;
  const value = findAttributeExactly(object, name);
  if (value === MISSING) throw noAttribute(object, name, path, pythonNamesOf);
  return holding(name, value);
}

/** What generated code reads `$object.name` from. */
export function exactMappedReceiver(object: unknown, name: string, path: string): unknown {
  if (needsNoHolder(object, name)) return object;
  const value = findMappedExactly(object, name);
  if (value === MISSING) throw notFound(name, () => pythonNamesOf(object), path);
  return holding(name, value);
}

/** What generated code reads `keys`, `values` or `items` from, before the two above. */
export function viewReceiver(object: unknown, name: string): unknown {
  const isDicts = isDict(object) && mappingGet(object, name) === MISSING && lookUp(object, name) === DICT_METHODS[name];
  return isDicts ? holding(name, bound(viewMethod(name), object)) : object;
}

const pythonNamesOf = (object: unknown): string[] =>
  namesOf(object).filter((name) => methodsOf(object)?.[name] || !isJavaScripts(object, name));

/** The host's objects that have been imported. Their keys are attributes, even if they are plain objects. */
export const hostModules = new WeakSet<object>();

/** A plain object is a dict, so its keys are no attributes. One that holds a function is a method. */
function attributeOnly(object: unknown, name: string): unknown {
  const isDictLike = isPlainObject(object) && !hostModules.has(object);
  const isKey = isDictLike && Object.hasOwn(object, name) && typeof object[name] !== 'function';
  if (isPlainObject(object) && !isDictLike && !Object.hasOwn(object, name)) return dynamicAttribute(object, name);
  if (!isKey) return unlessAbsent(findAttributeExactly, object, name);
  return name in DICT_METHODS ? bound(DICT_METHODS[name], object) : dynamicAttribute(object, name);
}

const exactVersions = new WeakMap<Builtins, Builtins>();

/** The builtins without `true`, `false` and `null`, and with a `hasattr` and `getattr` that see only Python's attributes. */
export function exactBuiltins(usual: Builtins): Builtins {
  const known = exactVersions.get(usual);
  if (known) return known;
  const { true: _true, false: _false, null: _null, ...kept } = usual;
  const nameOf = (name: unknown): string => asText(name, 'attribute name');
  const builtins: Builtins = Object.setPrototypeOf(
    {
      ...kept,
      hasattr: native(
        'hasattr(object, name)',
        (object: unknown, name: unknown) => attributeOnly(object, nameOf(name)) !== MISSING,
      ),
      getattr: native('getattr(object, name, default=)', (object: unknown, name: unknown, fallback: unknown) => {
        const value = attributeOnly(object, nameOf(name));
        if (value === MISSING && fallback === undefined)
          throw noAttribute(object, nameOf(name), undefined, pythonNamesOf);
        return value === MISSING ? fallback : value;
      }),
    },
    null,
  );
  exactVersions.set(usual, builtins);
  return builtins;
}
