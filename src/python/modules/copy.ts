import { isTemporal } from '../../calendar/temporal.js';
import { Markup } from '../../text/markup.js';
import {
  callMethod,
  callSpecial,
  Dict,
  declaredType,
  Float,
  FrozenSet,
  isDict,
  isList,
  isPlainObject,
  MISSING,
  makeTuple,
  mappingEntries,
  mappingSet,
  natives,
  PySet,
  rejectPromise,
  setOwn,
  Tuple,
} from '../values/index.js';
import { ChainMap } from './collections/chain-map.js';
import { Deque } from './collections/deque.js';
import { PyModule } from './module.js';

/** Makes a copy, registering it in `copies` before its members go through `member`, so that a cycle can find it. */
function duplicate(value: object, member: (item: unknown) => unknown, copies: Map<unknown, unknown>): unknown {
  const keep = <Copy>(copy: Copy): Copy => {
    copies.set(value, copy);
    return copy;
  };
  if (isList(value)) {
    const list = keep<unknown[]>([]);
    for (const item of value) list.push(member(item));
    return list;
  }
  if (value instanceof Tuple) {
    return '_make' in value ? callMethod(value, '_make', value.map(member)) : makeTuple(value.map(member));
  }
  if (isDict(value)) {
    const mapping = keep(isPlainObject(value) ? {} : (callMethod(value, 'copy') as Dict));
    if (mapping instanceof Map) mapping.clear();
    for (const [key, item] of mappingEntries(value)) mappingSet(mapping, key, member(item));
    return mapping;
  }
  if (value instanceof Set) return new (value instanceof FrozenSet ? FrozenSet : PySet)(Array.from(value, member));
  if (value instanceof Deque) return keep(new Deque([], value.maxlen)).__iadd__(Array.from(value, member));
  if (value instanceof ChainMap)
    return new ChainMap(value.maps.map(member).with(0, duplicate(value.maps[0] as object, member, copies)));
  if (value instanceof Date) return new Date(value);
  const isUnchanging = value instanceof Float || value instanceof Markup || value instanceof Uint8Array;
  if (isUnchanging || isTemporal(value) || declaredType(value)) return value;
  const instance = keep(Object.create(Object.getPrototypeOf(value)));
  for (const [key, item] of Object.entries(value)) setOwn(instance, key, member(item));
  return instance;
}

function copyOf(value: unknown, isDeep: boolean, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const own = isDeep ? callSpecial(rejectPromise(value), '__deepcopy__', new Dict()) : callSpecial(value, '__copy__');
  return own === MISSING ? duplicate(value, (item) => (isDeep ? copyOf(item, true, copies) : item), copies) : own;
}

export function copyModule(): PyModule {
  return new PyModule(
    'copy',
    natives({ 'copy(x)': (value) => copyOf(value, false), 'deepcopy(x, memo=)': (value) => copyOf(value, true) }),
  );
}
