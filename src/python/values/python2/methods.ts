// The methods that only Python 2 has, and those that it gives another meaning.
import { callMethod, findAttribute } from '../attributes.js';
import { PyFile } from '../builtins/open.js';
import { contains } from '../compare.js';
import { asText } from '../convert.js';
import type { Dict } from '../dict.js';
import { StopIteration, ValueError } from '../exceptions.js';
import { listChanged } from '../host.js';
import { iterate, PyIterator, toArray } from '../iteration.js';
import { isMappingLike } from '../mapping.js';
import { type Body, bindNative, native } from '../native.js';
import { hasSpecial, isIterator, type NativeFunction } from '../protocol.js';
import type { Text } from '../trusted.js';
import { isList, isNone, isText, Kwargs, latin1Of, MISSING } from '../values.js';
import { sortItems2 } from './ordering.js';
import { ByteString, bytesIfText, decode2, encode2, shown2, textIfBytes } from './strings.js';

type Test = (value: unknown, name: string) => boolean;

const isString: Test = (value) => isText(value) || value instanceof Uint8Array;
const lacks: Test = (value, name) => findAttribute(value, name) === MISSING;
const isMapping: Test = (value, name) => isMappingLike(value) && lacks(value, name);
const isContainer: Test = (value, name) =>
  (isMappingLike(value) || hasSpecial(value, '__contains__') || value instanceof Set) && lacks(value, name);

function sort(this: unknown[], compare: unknown, key: unknown, reverse: unknown): null {
  for (const [index, item] of sortItems2(this, compare, key, reverse).entries()) this[index] = item;
  listChanged(this);
  return null;
}

function next(this: Iterator<unknown>): unknown {
  const step = this.next();
  if (step.done) throw new StopIteration();
  return step.value;
}

/** A table is a string of 256 characters, or a dict as for `unicode`. */
function translate(this: Text, table: unknown, deleted: unknown = ''): unknown {
  if (!isNone(table) && !isString(table, '')) return callMethod(this, 'translate', table);
  const characters = table instanceof Uint8Array ? latin1Of(table) : String(table ?? '');
  if (!isNone(table) && characters.length !== 256)
    throw new ValueError('translation table must be 256 characters long');
  const unwanted = asText(textIfBytes(deleted), 'translate() argument 2');
  return Array.from(this.toString(), (character) =>
    unwanted.includes(character) ? '' : (characters[character.charCodeAt(0)] ?? character),
  ).join('');
}

function format(this: Text, args: unknown[], keywords: Dict): unknown {
  const shown = new Map(Array.from(keywords, ([name, value]) => [name as string, shown2(value)]));
  return callMethod(this, 'format', ...args.map(shown2), new Kwargs(shown));
}

type Entry = [declaration: string, applies: Test, body: Body];

const coding = (name: string, run: typeof encode2): Entry => [
  `${name}(encoding=, errors=)`,
  isString,
  function (this: Text, encoding: unknown = 'utf-8', errors: unknown = 'strict') {
    return run(this, asText(encoding, `${name}() argument 1`), asText(errors, `${name}() argument 2`));
  },
];

const listings = (name: string): Entry[] => [
  [
    `iter${name}()`,
    isMapping,
    function (this: unknown) {
      return new PyIterator(iterate(callMethod(this, name)));
    },
  ],
  [
    `view${name}()`,
    isMapping,
    function (this: unknown) {
      return callMethod(this, name);
    },
  ],
];

const ENTRIES: readonly Entry[] = [
  ...['keys', 'values', 'items'].flatMap(listings),
  coding('encode', encode2),
  coding('decode', decode2),
  [
    'has_key(key)',
    isContainer,
    function (this: unknown, key: unknown) {
      return contains(this, key);
    },
  ],
  ['sort(cmp=, key=, reverse=)', isList, sort],
  ['next()', isIterator, next],
  ['translate(table, deletechars=)', isText, translate],
  ['format(*args, **kwargs)', isText, format],
  [
    'join(iterable)',
    (value) => isText(value) || value instanceof ByteString,
    function (this: unknown, items: unknown) {
      return callMethod(textIfBytes(this), 'join', toArray(items).map(textIfBytes));
    },
  ],
  [
    'write(data)',
    (value) => value instanceof PyFile,
    function (this: PyFile, data: unknown) {
      this.write(this.mode.includes('b') ? bytesIfText(data) : textIfBytes(data));
      return null;
    },
  ],
];

const METHODS = new Map<string, readonly [Test, NativeFunction]>(
  ENTRIES.map(([declaration, applies, body]) => [
    declaration.replace(/\(.*/, ''),
    [applies, native(declaration, body)],
  ]),
);

export const isPython2Method = (name: string): boolean => METHODS.has(name);

/** Holds one bound method. An instance, so that it has none of a dict's methods. */
class Holder {
  [name: string]: unknown;
}

/** What to read the attribute `name` from: a holder of Python 2's method if `value` has one, or else the value. */
export function receiver2(value: unknown, name: string): unknown {
  const [applies, method] = METHODS.get(name) ?? [];
  if (!method || !applies?.(value, name)) return value;
  const holder = new Holder();
  holder[name] = bindNative(method, value);
  return holder;
}
