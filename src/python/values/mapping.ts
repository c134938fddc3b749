// One way to read and write the three kinds of dict: Dict, a host's Map and a plain object. Likewise for sets.
import { Dict, PySet } from './dict.js';
import { PyTypeError } from './exceptions.js';
import { fingerprint, simplify } from './keys.js';
import { isHostTime, typeName } from './protocol.js';
import { isDict, type Mapping, MISSING, setOwn, Tuple } from './values.js';

const comparesByValue = (key: unknown): boolean =>
  key instanceof Tuple ||
  isHostTime(key) ||
  key instanceof Uint8Array ||
  typeof (key as { __hash__?: unknown } | null)?.__hash__ === 'function';

/** The form in which a Map or Set holds `key`, or would hold it. A host's own compare keys by identity. */
export function storedKey(collection: Map<unknown, unknown> | Set<unknown>, key: unknown): unknown {
  if (typeof key === 'string' || collection instanceof Dict || collection instanceof PySet) return key;
  if (collection.has(key)) return key;
  const simple = simplify(key);
  if (collection.has(simple)) return simple;
  if (simple === null) return collection.has(undefined) ? undefined : null;
  if (Number.isInteger(simple)) {
    if (collection.has(BigInt(simple as number))) return BigInt(simple as number);
    if ((simple === 0 || simple === 1) && collection.has(simple === 1)) return simple === 1;
  }
  if (comparesByValue(simple)) {
    const wanted = fingerprint(simple);
    for (const stored of collection.keys())
      if (comparesByValue(stored) && fingerprint(stored) === wanted) return stored;
  }
  return typeof key === 'boolean' ? key : simple;
}

/** A plain object has only string keys, so an int finds its own digits, as it does in JavaScript. */
function propertyKey(key: unknown): string | undefined {
  if (typeof key === 'string') return key;
  const simple = simplify(key);
  if (typeof simple === 'string' || typeof simple === 'number' || typeof simple === 'bigint') return String(simple);
  // Called for its complaint about unhashable keys.
  fingerprint(key);
  return undefined;
}

/** The value at `key`, or MISSING. */
export function mappingGet(mapping: Mapping, key: unknown): unknown {
  if (mapping instanceof Map) {
    const stored = storedKey(mapping, key);
    return mapping.get(stored) ?? (mapping.has(stored) ? null : MISSING);
  }
  const name = propertyKey(key);
  return name !== undefined && Object.hasOwn(mapping, name) ? (mapping[name] ?? null) : MISSING;
}

export function mappingHas(mapping: Mapping, key: unknown): boolean {
  if (mapping instanceof Map) return mapping.has(storedKey(mapping, key));
  const name = propertyKey(key);
  return name !== undefined && Object.hasOwn(mapping, name);
}

export function mappingSet(mapping: Mapping, key: unknown, value: unknown): void {
  if (mapping instanceof Map) {
    mapping.set(storedKey(mapping, key), value);
    return;
  }
  const name = propertyKey(key);
  if (name === undefined) {
    throw new PyTypeError(
      `a JavaScript object cannot have a key of type '${typeName(key)}'; copy it with dict() first`,
    );
  }
  setOwn(mapping, name, value);
}

/** Whether the key was there. */
export function mappingDelete(mapping: Mapping, key: unknown): boolean {
  if (mapping instanceof Map) return mapping.delete(storedKey(mapping, key));
  return mappingHas(mapping, key) && delete mapping[propertyKey(key) as string];
}

export const mappingKeys = (mapping: Mapping): unknown[] =>
  mapping instanceof Map ? Array.from(mapping.keys()) : Object.keys(mapping);

export const mappingSize = (mapping: Mapping): number =>
  mapping instanceof Map ? mapping.size : Object.keys(mapping).length;

export const mappingEntries = (mapping: Mapping): [unknown, unknown][] =>
  mapping instanceof Map ? Array.from(mapping) : Object.entries(mapping);

interface MappingLike {
  keys(): Iterable<unknown>;
  __getitem__(key: unknown): unknown;
}

/** A dict, or an object with `keys` and `__getitem__`. */
export function isMappingLike(value: unknown): value is Mapping | MappingLike {
  const methods = value as Partial<MappingLike> | null | undefined;
  return isDict(value) || (typeof methods?.keys === 'function' && typeof methods.__getitem__ === 'function');
}

export const entriesOf = (mapping: Mapping | MappingLike): [unknown, unknown][] =>
  isDict(mapping) ? mappingEntries(mapping) : Array.from(mapping.keys(), (key) => [key, mapping.__getitem__(key)]);

export const setHas = (set: Set<unknown>, item: unknown): boolean => set.has(storedKey(set, item));

/** A set's items. Python lists small ints in ascending order, and templates have come to count on that. */
export function setItems(set: Set<unknown>): unknown[] {
  const items = Array.from(set);
  return set instanceof PySet && items.every(Number.isInteger) ? (items as number[]).sort((a, b) => a - b) : items;
}
