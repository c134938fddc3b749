// Python's idea of "the same key", on top of Map and Set, which compare objects by identity.
import { PyTypeError } from './exceptions.js';
import { callSpecial, hasSpecial, rejectPromise, typeName } from './protocol.js';
import { Float, isDict, isText, latin1Of, MISSING, makeInt, Slice, Tuple } from './values.js';

/** Numbers for the objects that are keys by identity, so that a tuple of them has a fingerprint. */
const identities = new WeakMap<object, number>();
let lastIdentity = 0;

export function identityOf(value: object): number {
  if (!identities.has(value)) identities.set(value, ++lastIdentity);
  return identities.get(value) as number;
}

/** The one primitive that stands for all the keys equal to this one; any other key as it is. */
export function simplify(key: unknown): unknown {
  switch (typeof key) {
    case 'number':
      return Number.isInteger(key) && !Number.isSafeInteger(key) ? BigInt(key) : key;
    case 'boolean':
      return Number(key);
    case 'bigint':
      return makeInt(key);
    case 'object':
      if (key instanceof Float) return simplify(key.valueOf());
      if (key instanceof Number) return simplify(key.valueOf());
      return isText(key) ? key.toString() : key;
    default:
      return key ?? null;
  }
}

/** Text that equal keys share. Throws for a value that cannot be a key. */
export function fingerprint(key: unknown): string {
  const simple = simplify(key);
  if (typeof simple === 'string') return `${simple.length}'${simple}`;
  if (typeof simple === 'function') return `@${identityOf(simple)}`;
  if (typeof simple !== 'object' || simple === null) return String(simple);
  if (simple instanceof Tuple) return `(${simple.map(fingerprint).join()})`;
  if (simple instanceof Uint8Array) return `b${fingerprint(latin1Of(simple))}`;
  const hash = callSpecial(rejectPromise(simple), '__hash__');
  if (hash !== MISSING) return `#${fingerprint(hash)}`;
  if (simple instanceof Date) return `d${simple.getTime()}`;
  if (Array.isArray(simple) || simple instanceof Set || simple instanceof Slice || isDict(simple)) {
    throw new PyTypeError(`unhashable type: '${typeName(simple)}'`);
  }
  return `@${identityOf(simple)}`;
}

/** Keys with one fingerprint differ only where a `__hash__` method gave two unequal objects the same hash. */
function sameKey(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime());
  if (a instanceof Tuple && b instanceof Tuple) return a.every((item, index) => sameKey(item, b[index]));
  return !hasSpecial(a, '__eq__') || callSpecial(a, '__eq__', b) === true;
}

/** For one dict or set, finds the key that is really stored: the first of its equals to arrive. */
export class KeyIndex {
  /** Where `True` or `1.0` is stored in the place of `1`. */
  readonly #standIns = new Map<unknown, unknown>();
  readonly #objects = new Map<string, unknown[]>();

  find(key: unknown): unknown {
    const simple = simplify(key);
    if (typeof simple !== 'object' || simple === null) return this.#standIns.get(simple) ?? simple;
    return this.#objects.get(fingerprint(simple))?.find((stored) => sameKey(stored, simple)) ?? simple;
  }

  /** Records a key that is not yet stored, and gives the form to store it in. */
  add(key: unknown): unknown {
    const simple = simplify(key);
    if (typeof key === 'boolean' || key instanceof Float) {
      this.#standIns.set(simple, key);
      return key;
    }
    if (typeof simple === 'object' && simple !== null) {
      const print = fingerprint(simple);
      this.#objects.set(print, [...(this.#objects.get(print) ?? []), simple]);
    }
    return simple;
  }

  remove(stored: unknown): void {
    const simple = simplify(stored);
    if (typeof simple !== 'object' || simple === null) {
      this.#standIns.delete(simple);
      return;
    }
    const print = fingerprint(simple);
    const others = this.#objects.get(print)?.filter((other) => other !== stored) ?? [];
    if (others.length > 0) this.#objects.set(print, others);
    else this.#objects.delete(print);
  }
}
