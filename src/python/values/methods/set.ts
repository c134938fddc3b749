// The methods of set and frozenset.
import { asSetItem, isSubset } from '../compare.js';
import { PySet } from '../dict.js';
import { toArray } from '../iteration.js';
import { setHas, setItems, storedKey } from '../mapping.js';
import { type NativeTable, native, natives } from '../native.js';
import { keyError } from '../raising.js';
import { difference, intersection, setLike, symmetricDifference, union, updateSet } from '../sets.js';

type AnySet = Set<unknown>;

const asSet = (value: unknown): AnySet => (value instanceof Set ? value : new PySet(toArray(value)));

export const FROZENSET_METHODS: NativeTable = natives({
  'copy()'(this: AnySet) {
    return setLike(this, this);
  },
  'issubset(other)'(this: AnySet, other: unknown) {
    return isSubset(this, asSet(other));
  },
  'issuperset(other)'(this: AnySet, other: unknown) {
    return isSubset(asSet(other), this);
  },
  'isdisjoint(other)'(this: AnySet, other: unknown) {
    return !toArray(other).some((item) => setHas(this, item));
  },
  'symmetric_difference(other)'(this: AnySet, other: unknown) {
    return setLike(this, symmetricDifference(this, asSet(other)));
  },
});

export const SET_METHODS: NativeTable = natives({
  'add(element)'(this: AnySet, item: unknown) {
    this.add(storedKey(this, item));
    return null;
  },
  'discard(element)'(this: AnySet, item: unknown) {
    this.delete(storedKey(this, asSetItem(item)));
    return null;
  },
  'remove(element)'(this: AnySet, item: unknown) {
    if (!this.delete(storedKey(this, asSetItem(item)))) throw keyError(item);
    return null;
  },
  'pop()'(this: AnySet) {
    if (this.size === 0) throw keyError('pop from an empty set');
    const [item] = setItems(this);
    this.delete(item);
    return item;
  },
  'clear()'(this: AnySet) {
    this.clear();
    return null;
  },
  'symmetric_difference_update(other)'(this: AnySet, other: unknown) {
    updateSet(this, symmetricDifference, asSet(other));
    return null;
  },
});

for (const [name, updating, operation] of [
  ['union', 'update', union],
  ['intersection', 'intersection_update', intersection],
  ['difference', 'difference_update', difference],
] as const) {
  FROZENSET_METHODS[name] = native(`${name}(*others)`, function (this: AnySet, others: unknown[]) {
    const result = setLike(this, this);
    for (const other of others) updateSet(result, operation, asSet(other));
    return result;
  });
  SET_METHODS[updating] = native(`${updating}(*others)`, function (this: AnySet, others: unknown[]) {
    for (const other of others) updateSet(this, operation, asSet(other));
    return null;
  });
}
Object.assign(SET_METHODS, FROZENSET_METHODS);
