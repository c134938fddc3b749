// Most methods of bytes are those of str, run on text that has one character for each byte.
import { decode } from '../codecs.js';
import { asByte } from '../compare.js';
import { asBytes, asIndex, asText, wrongType } from '../convert.js';
import { PyTypeError, ValueError } from '../exceptions.js';
import { toArray } from '../iteration.js';
import { markNative, type NativeTable, natives } from '../native.js';
import type { NativeFunction } from '../protocol.js';
import { Bytes, isInt, isNone, isText, Kwargs, latin1Of, makeBytes, makeTuple, Tuple } from '../values.js';
import { STR_METHODS, splitLines } from './str.js';

/** Bytes that str would take for letters or spaces move to a private-use block, where they are neither. */
const PRIVATE_USE = 0xe000;

const toText = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) =>
    String.fromCharCode(byte > 0x7f || (byte >= 0x1c && byte <= 0x1f) ? PRIVATE_USE + byte : byte),
  ).join('');

function toArgument(value: unknown): unknown {
  if (value instanceof Kwargs) {
    return new Kwargs(new Map(Array.from(value.entries, ([name, item]) => [name, toArgument(item)])));
  }
  if (value instanceof Tuple) return makeTuple(value.map(toArgument));
  return isText(value) || value instanceof Uint8Array ? toText(asBytes(value)) : value;
}

function fromResult(value: unknown): unknown {
  // Writing Latin-1 keeps each character's low byte, which undoes the move.
  if (typeof value === 'string') return makeBytes(value);
  if (!Array.isArray(value)) return value;
  return value instanceof Tuple ? makeTuple(value.map(fromResult)) : value.map(fromResult);
}

const SEARCHES = ['count', 'find', 'index', 'rfind', 'rindex'];
const SHARED =
  `capitalize center endswith expandtabs isalnum isalpha isdigit islower isspace istitle isupper ljust lower
  lstrip partition removeprefix removesuffix replace rjust rpartition rsplit rstrip split startswith strip swapcase title
  upper zfill`.split(/\s+/);

export const BYTES_STATICS: NativeTable = natives({
  'fromhex(string)'(text: unknown) {
    const hex = asText(text, 'fromhex() argument');
    const valid = /^(?:[\t-\r ]|[\da-f]{2})*/i.exec(hex)?.[0].length ?? 0;
    if (valid === hex.length) return new Bytes(Buffer.from(hex.replace(/\s/g, ''), 'hex'));
    const position = valid + Number(/[\da-f]/i.test(hex.charAt(valid)));
    throw new ValueError(`non-hexadecimal number found in fromhex() arg at position ${position}`);
  },
  'maketrans(frm, to)'(from: unknown, to: unknown) {
    const [keys, values] = [asBytes(from), asBytes(to)];
    if (keys.length !== values.length) throw new ValueError('maketrans arguments must have same length');
    return Bytes.from({ length: 256 }, (_, byte) => values[keys.lastIndexOf(byte)] ?? byte);
  },
});

export const BYTES_METHODS: NativeTable = natives({
  'decode(encoding=, errors=)'(this: Uint8Array, encoding: unknown = 'utf-8', errors: unknown = 'strict') {
    return decode(this, asText(encoding, "decode() argument 'encoding'"), asText(errors, "decode() argument 'errors'"));
  },
  'hex(sep=, bytes_per_sep=)'(this: Uint8Array, sep: unknown, perGroup: unknown = 1) {
    const hex = Buffer.from(this).toString('hex');
    const size = asIndex(perGroup) * 2;
    if (sep === undefined || size === 0) return hex;
    const separator = sep instanceof Uint8Array ? latin1Of(sep) : asText(sep, 'sep');
    if (separator.length !== 1) throw new ValueError('sep must be length 1.');
    // A positive size counts its groups from the right.
    const startsGroup = (at: number): boolean => at > 0 && (size > 0 ? hex.length - at : at) % size === 0;
    return hex.replace(/../g, (pair, at: number) => (startsGroup(at) ? separator + pair : pair));
  },
  'isascii()'(this: Uint8Array) {
    return this.every((byte) => byte < 0x80);
  },
  'join(iterable)'(this: Uint8Array, iterable: unknown) {
    const parts = toArray(iterable).map((item, index) => {
      if (item instanceof Uint8Array) return latin1Of(item);
      throw new PyTypeError(`sequence item ${index}: expected a bytes-like object, ${wrongType(item)} found`);
    });
    return makeBytes(parts.join(latin1Of(this)));
  },
  'splitlines(keepends=)'(this: Uint8Array, keepends: unknown = false) {
    return splitLines(latin1Of(this), asIndex(keepends) !== 0, '\r\n|[\r\n]').map(makeBytes);
  },
  'translate(table, delete=)'(this: Uint8Array, table: unknown, unwanted: unknown = new Bytes()) {
    const map = isNone(table) ? undefined : asBytes(table);
    if (map && map.length !== 256) throw new ValueError('translation table must be 256 characters long');
    const kept = Array.from(this).filter((byte) => !asBytes(unwanted).includes(byte));
    return Bytes.from(kept, (byte) => map?.[byte] ?? byte);
  },
});

for (const name of [...SHARED, ...SEARCHES]) {
  BYTES_METHODS[name] = markNative(name, function (this: Uint8Array, ...args: unknown[]) {
    if (SEARCHES.includes(name) && isInt(args[0])) args[0] = Bytes.of(asByte(args[0]));
    return fromResult((STR_METHODS[name] as NativeFunction).apply(toText(this), args.map(toArgument)));
  });
}
Object.assign(BYTES_METHODS, BYTES_STATICS);
