// The algebra of sets, for both the operators and the methods.
import { FrozenSet, PySet } from './dict.js';
import { setHas, storedKey } from './mapping.js';

type AnySet = Set<unknown>;

/** Gives the items of the result. */
export type SetOperation = (a: AnySet, b: AnySet) => unknown[];

export const union: SetOperation = (a, b) => [...a, ...b];

/** Where equal items differ in type, as 1 and 1.0 do, Python keeps those of the smaller set. */
export const intersection: SetOperation = (a, b) =>
  b.size > a.size ? [...a].filter((item) => setHas(b, item)) : [...b].filter((item) => setHas(a, item));

export const difference: SetOperation = (a, b) => [...a].filter((item) => !setHas(b, item));

export const symmetricDifference: SetOperation = (a, b) => [...difference(a, b), ...difference(b, a)];

/** A new set, frozen if `model` is. */
export const setLike = (model: unknown, items: Iterable<unknown>): PySet =>
  model instanceof FrozenSet ? new FrozenSet(items) : new PySet(items);

export function updateSet(set: AnySet, operation: SetOperation, other: AnySet): void {
  const items = operation === union ? other : operation(set, other);
  if (operation !== union) set.clear();
  for (const item of items) set.add(storedKey(set, item));
}

/** The lists that `keys()` and `items()` gave. In Python those are views, which take part in set operations. */
const views = new WeakSet<unknown[]>();

export function asView(items: unknown[]): unknown[] {
  views.add(items);
  return items;
}

export const isView = (value: unknown): value is unknown[] => Array.isArray(value) && views.has(value);
