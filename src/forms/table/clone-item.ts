import { isTemporal } from '../../calendar/temporal.js';
import { isObject } from '../model/identity.js';

/** Copies the plain data of a new row. `structuredClone` rejects Temporal values, which are immutable and so are shared. */
export function cloneItem<Item>(item: Item): Item {
  if (isTemporal(item)) return item;
  if (Array.isArray(item)) return item.map(cloneItem) as Item;
  if (!isObject(item) || Object.getPrototypeOf(item) !== Object.prototype) return structuredClone(item);
  return Object.fromEntries(Object.entries(item).map(([key, value]) => [key, cloneItem(value)])) as Item;
}
