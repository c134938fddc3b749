import { Dict } from '../dict.js';
import { PyTypeError } from '../exceptions.js';
import { pairsOf, toArray, truthy } from '../iteration.js';
import { mappingDelete, mappingEntries, mappingGet, mappingKeys, mappingSet } from '../mapping.js';
import { type NativeTable, natives } from '../native.js';
import { keyError } from '../raising.js';
import { asView } from '../sets.js';
import { type Mapping, MISSING, makeTuple } from '../values.js';

/** What `dict(...)` and `update(...)` do with their arguments. Any keyword is a key, so the source has no name. */
export function fillMapping(name: string, mapping: Mapping, sources: readonly unknown[], keywords: Dict): void {
  if (sources.length > 1) throw new PyTypeError(`${name} expected at most 1 argument, got ${sources.length}`);
  for (const source of [...sources, keywords]) {
    for (const [key, value] of pairsOf(source)) mappingSet(mapping, key, value);
  }
}

export const DICT_METHODS: NativeTable = natives({
  'keys()'(this: Mapping) {
    return asView(mappingKeys(this));
  },
  'values()'(this: Mapping) {
    return this instanceof Map ? Array.from(this.values()) : Object.values(this);
  },
  'items()'(this: Mapping) {
    return asView(mappingEntries(this).map(makeTuple));
  },
  'get(key, default=)'(this: Mapping, key: unknown, fallback: unknown = null) {
    const value = mappingGet(this, key);
    return value === MISSING ? fallback : value;
  },
  'setdefault(key, default=)'(this: Mapping, key: unknown, fallback: unknown = null) {
    const value = mappingGet(this, key);
    if (value !== MISSING) return value;
    mappingSet(this, key, fallback);
    return fallback;
  },
  'pop(key, default=)'(this: Mapping, key: unknown, fallback: unknown) {
    const value = truthy(this) ? mappingGet(this, key) : MISSING;
    if (value !== MISSING && mappingDelete(this, key)) return value;
    if (fallback === undefined) throw keyError(key);
    return fallback;
  },
  'popitem()'(this: Mapping) {
    const last = mappingEntries(this).at(-1);
    if (!last) throw keyError('popitem(): dictionary is empty');
    mappingDelete(this, last[0]);
    return makeTuple(last);
  },
  'update(*sources, **keywords)'(this: Mapping, sources: unknown[], keywords: Dict) {
    fillMapping('update', this, sources, keywords);
    return null;
  },
  'clear()'(this: Mapping) {
    for (const key of mappingKeys(this)) mappingDelete(this, key);
    return null;
  },
  'copy()'(this: Mapping) {
    if (this instanceof Map) return new Dict(this);
    // The copy of a plain object is one too, so that it still answers to `o.key`.
    return { ...this };
  },
  'fromkeys(iterable, value=)'(keys: unknown, value: unknown = null) {
    return new Dict(toArray(keys).map((key) => [key, value]));
  },
});
