import {
  callMethod,
  type Dict,
  defineType,
  isText,
  makeKwargs,
  native,
  nativeMethods,
  natives,
  type PyType,
  PyTypeError,
  repr,
  str,
  TYPES,
  toList,
  truthy,
  ValueError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { isIdentifier } from '../re/reader.js';
import { defineRecord } from '../record.js';
import { CHAIN_MAP_METHODS, ChainMap } from './chain-map.js';
import { DEQUE_METHODS, Deque } from './deque.js';
import { Counter, DefaultDict, filled, OrderedDict } from './dicts.js';

const KEYWORDS = `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`;

function objectionTo(field: string, earlier: readonly string[]): string | undefined {
  if (!isIdentifier(field)) return 'Type names and field names must be valid identifiers';
  if (KEYWORDS.split(/\s+/).includes(field)) return 'Type names and field names cannot be a keyword';
  if (field.startsWith('_')) return 'Field names cannot start with an underscore';
  if (field === 'length' || field === 'constructor') return 'JavaScript reserves this field name';
  return earlier.includes(field) ? 'Encountered duplicate field name' : undefined;
}

function namedtuple(name: unknown, given: unknown, renames: unknown = false, fallbacks: unknown = null): PyType {
  const names = isText(given) ? (given.toString().match(/[^\s,]+/g) ?? []) : toList(given).map(str);
  const fields = names.map((field, index) => {
    const objection = objectionTo(field, names.slice(0, index));
    if (objection && !truthy(renames)) throw new ValueError(`${objection}: ${repr(field)}`);
    return objection ? `_${index}` : field;
  });
  const defaults = toList(fallbacks ?? []).map((value) => value ?? null);
  if (defaults.length > fields.length) throw new PyTypeError('Got more default values than field names');
  return defineRecord(str(name), fields, { defaults }).type;
}

export { Counter, Deque, OrderedDict };

export function collectionsModule(): PyModule {
  nativeMethods(OrderedDict.prototype, 'move_to_end(key, last=)', 'popitem(last=)');
  nativeMethods(
    Counter.prototype,
    'update(__iterable=, **counts)',
    'subtract(__iterable=, **counts)',
    'most_common(n=)',
  );
  nativeMethods(ChainMap.prototype, ...CHAIN_MAP_METHODS);
  nativeMethods(Deque.prototype, ...DEQUE_METHODS);
  return new PyModule(
    'collections',
    natives({ 'namedtuple(typename, field_names, *, rename=, defaults=)': namedtuple }),
    {
      OrderedDict: defineType('collections.OrderedDict', {
        instances: OrderedDict,
        base: TYPES.dict,
        construct: native('OrderedDict(*sources, **items)', (sources, items) =>
          filled(new OrderedDict(), sources, items),
        ),
        attributes: natives({
          'fromkeys(iterable, value=)': (keys, value = null) =>
            new OrderedDict(toList(keys).map((key) => [key, value])),
        }),
      }),
      defaultdict: defineType('collections.defaultdict', {
        instances: DefaultDict,
        base: TYPES.dict,
        construct: native('defaultdict(__factory=, *sources, **items)', (factory, sources, items) =>
          filled(new DefaultDict(factory), sources, items),
        ),
      }),
      Counter: defineType('collections.Counter', {
        instances: Counter,
        base: TYPES.dict,
        construct: native('Counter(__iterable=, **counts)', (source: unknown, counts: Dict) => {
          const counter = new Counter();
          callMethod(counter, 'update', source ?? null, makeKwargs([null, counts]));
          return counter;
        }),
      }),
      ChainMap: defineType('collections.ChainMap', {
        instances: ChainMap,
        construct: native('ChainMap(*maps)', (maps) => new ChainMap(maps)),
      }),
      deque: defineType('collections.deque', {
        instances: Deque,
        construct: native('deque(iterable=, maxlen=)', (items, limit) => new Deque(items, limit)),
      }),
    },
  );
}
