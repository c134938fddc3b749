// An `#attr errors = []` or a default argument `seen=[]` is evaluated once, so each render works on its own copy.
import { RenderVariable } from '../../../python/modules/index.js';
import { callMethod, Dict, FrozenSet, makeTuple, PySet, Tuple, typeName } from '../../../python/values/index.js';

/** By original, the copies that the current render has made. */
const renderCopies = new RenderVariable<Map<unknown, unknown>>(() => new Map());

/** Returns whether `value` is a container that templates can create and change. Other objects are the host's to share. */
export function isMutableContainer(value: unknown): boolean {
  if (value instanceof Tuple) return value.some(isMutableContainer);
  if (value instanceof PySet) return !(value instanceof FrozenSet);
  return Array.isArray(value) || value instanceof Dict || typeName(value) === 'collections.deque';
}

function copyContainer(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || !isMutableContainer(value)) return value;
  if (copies.has(value)) return copies.get(value);
  if (value instanceof Tuple) {
    const items = Array.from(value, (item) => copyContainer(item, copies));
    return '_make' in value ? callMethod(value, '_make', items) : makeTuple(items);
  }
  const copy = Array.isArray(value) ? [...value] : callMethod(value, 'copy');
  copies.set(value, copy);
  if (Array.isArray(copy)) for (const [index, item] of copy.entries()) copy[index] = copyContainer(item, copies);
  else if (copy instanceof Dict) for (const [key, item] of copy) copy.set(key, copyContainer(item, copies));
  return copy;
}

/** Returns the current render's deep copy of `value`, which is the same at each call. */
export const getRenderCopy = (value: unknown): unknown =>
  copyContainer(value, renderCopies.get() ?? renderCopies.set(new Map()));
