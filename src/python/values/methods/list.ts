// The methods of list and tuple.
import { sameItem, sortItems } from '../compare.js';
import { asIndex, isIndex } from '../convert.js';
import { IndexError, PyTypeError, ValueError } from '../exceptions.js';
import { listChanged } from '../host.js';
import { extendList } from '../items.js';
import { toArray } from '../iteration.js';
import { type NativeTable, natives } from '../native.js';
import { repr } from '../repr.js';
import { Tuple } from '../values.js';

function boundIn(items: unknown[], bound: unknown): number {
  if (!isIndex(bound)) throw new PyTypeError('slice indices must be integers or have an __index__ method');
  const index = asIndex(bound);
  return index < 0 ? Math.max(index + items.length, 0) : Math.min(index, items.length);
}

export const TUPLE_METHODS: NativeTable = natives({
  'count(value)'(this: unknown[], value: unknown) {
    let count = 0;
    for (const item of this) if (sameItem(item, value)) count++;
    return count;
  },
  'index(value, start=, stop=)'(this: unknown[], value: unknown, start: unknown = 0, stop: unknown = this.length) {
    const [from, to] = [boundIn(this, start), boundIn(this, stop)];
    for (let index = from; index < to; index++) if (sameItem(this[index], value)) return index;
    throw new ValueError(this instanceof Tuple ? 'tuple.index(x): x not in tuple' : `${repr(value)} is not in list`);
  },
});

const CHANGES = natives({
  'append(object)'(this: unknown[], item: unknown) {
    this.push(item);
    return null;
  },
  'extend(iterable)'(this: unknown[], iterable: unknown) {
    extendList(this, toArray(iterable));
    return null;
  },
  'insert(index, object)'(this: unknown[], index: unknown, item: unknown) {
    this.splice(asIndex(index), 0, item);
    listChanged(this);
    return null;
  },
  'pop(index=)'(this: unknown[], position: unknown = -1) {
    const index = asIndex(position);
    if (this.length === 0) throw new IndexError('pop from empty list');
    if (index < -this.length || index >= this.length) throw new IndexError('pop index out of range');
    listChanged(this);
    return index === -1 ? this.pop() : this.splice(index, 1)[0];
  },
  'remove(value)'(this: unknown[], value: unknown) {
    const index = this.findIndex((item) => sameItem(item, value));
    if (index < 0) throw new ValueError('list.remove(x): x not in list');
    this.splice(index, 1);
    listChanged(this);
    return null;
  },
  'clear()'(this: unknown[]) {
    this.length = 0;
    listChanged(this);
    return null;
  },
  'copy()'(this: unknown[]) {
    return Array.from(this);
  },
  'reverse()'(this: unknown[]) {
    listChanged(this.reverse());
    return null;
  },
  'sort(*, key=, reverse=)'(this: unknown[], key: unknown, reverse: unknown = false) {
    const sorted = sortItems(this, key, asIndex(reverse) !== 0);
    for (let index = 0; index < sorted.length; index++) this[index] = sorted[index];
    listChanged(this);
    return null;
  },
});

export const LIST_METHODS: NativeTable = Object.assign(CHANGES, TUPLE_METHODS);
