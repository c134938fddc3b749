// Python 2's `str` and `unicode` are both text here. Only what `encode` makes of text beyond ASCII has to be bytes.
import { decode, encode } from '../codecs.js';
import { PyTypeError } from '../exceptions.js';
import { floatStr2 } from '../float-text.js';
import { getItem } from '../items.js';
import { STR_METHODS } from '../methods/str.js';
import { markNative } from '../native.js';
import { modulo2 } from '../operators.js';
import { isType } from '../protocol.js';
import { repr, str2 } from '../repr.js';
import { concatenate, type Text } from '../trusted.js';
import { Bytes, Float, isFloat, isText, latin1Of, MISSING, makeBytes, NOT_IMPLEMENTED } from '../values.js';

/** Bytes when they are counted, indexed or handed on, and the text that they encode when they meet other text. */
export class ByteString extends Bytes {
  #text: string | undefined;

  static holding(bytes: Uint8Array, text?: string): ByteString {
    if (!Object.hasOwn(ByteString.prototype, 'strip')) lendTextMethods();
    const made = new ByteString(bytes);
    made.#text = text;
    return made;
  }

  __str__(): string {
    return this.#text ?? Buffer.from(this).toString();
  }

  __repr__(): string {
    return repr(new Bytes(this)).slice(1);
  }

  __eq__(other: unknown): unknown {
    return isText(other) ? this.__str__() === other.toString() : NOT_IMPLEMENTED;
  }

  __add__(other: unknown): unknown {
    if (other instanceof Uint8Array) return oldString(Buffer.concat([this, other]), this.__str__() + str2(other));
    return isText(other) ? concatenate([this.__str__(), other]) : NOT_IMPLEMENTED;
  }

  __radd__(other: unknown): unknown {
    return isText(other) ? concatenate([other, this.__str__()]) : NOT_IMPLEMENTED;
  }

  __mod__(values: unknown): unknown {
    return modulo2(this.__str__(), values);
  }

  __contains__(part: unknown): unknown {
    return isText(part) ? this.__str__().includes(part.toString()) : NOT_IMPLEMENTED;
  }

  __getitem__(key: unknown): unknown {
    return oldString(makeBytes(getItem(latin1Of(this), key) as string));
  }

  __iter__(): Iterator<unknown> {
    return Array.from(this, (byte) => oldString(Bytes.of(byte))).values();
  }
}

function lendTextMethods(): void {
  for (const [name, method] of Object.entries(STR_METHODS)) {
    const lent = markNative(name, function (this: ByteString, ...args: unknown[]) {
      return method.apply(this.__str__(), args.map(textIfBytes));
    });
    // JavaScript's own `find` and `join` must stay, for the host.
    if (!(name in Uint8Array.prototype)) Object.defineProperty(ByteString.prototype, name, { value: lent });
  }
}

/** Python 2's `str` with these bytes. */
export const oldString = (bytes: Uint8Array, text?: string): string | ByteString =>
  bytes.every((byte) => byte < 0x80) ? latin1Of(bytes) : ByteString.holding(bytes, text);

export const textIfBytes = (value: unknown): unknown => (value instanceof Uint8Array ? str2(value) : value);

/** Text stands for its UTF-8. */
export const bytesIfText = (value: unknown): unknown => (isText(value) ? encode(value.toString()) : value);

type Transform = (data: Buffer) => Uint8Array;

function fromHex(data: Buffer): Uint8Array {
  if (data.length % 2 !== 0) throw new PyTypeError('Odd-length string');
  if (/[^\da-f]/i.test(latin1Of(data))) throw new PyTypeError('Non-hexadecimal digit found');
  return Buffer.from(latin1Of(data), 'hex');
}

const rotate: Transform = (data) =>
  data.map((byte) => {
    const letter = (byte | 0x20) - 0x61;
    return letter < 0 || letter > 25 ? byte : byte + (letter < 13 ? 13 : -13);
  });

/** The codecs that turn bytes into bytes: how each encodes, and how it decodes. */
const TRANSFORMS: Readonly<Record<string, readonly [Transform, Transform]>> = {
  hex: [(data) => makeBytes(data.toString('hex')), fromHex],
  base64: [
    (data) => makeBytes(data.toString('base64').replace(/.{1,76}/g, '$&\n')),
    (data) => Buffer.from(latin1Of(data), 'base64'),
  ],
  rot13: [rotate, rotate],
  stringescape: [
    (data) => makeBytes(latin1Of(encode(latin1Of(data), 'unicode-escape')).replaceAll("'", "\\'")),
    (data) => makeBytes(decode(data, 'unicode-escape')),
  ],
};

function transformed(value: Text | Uint8Array, encoding: string, direction: 0 | 1): unknown {
  const name = encoding.toLowerCase().replace(/[-_ ]|codec$/g, '');
  const transform = Object.hasOwn(TRANSFORMS, name) ? TRANSFORMS[name]?.[direction] : undefined;
  return transform ? oldString(transform(Buffer.from(bytesIfText(value) as Uint8Array))) : MISSING;
}

export function encode2(value: Text | Uint8Array, encoding: string, errors: string): unknown {
  const result = transformed(value, encoding, 0);
  if (result !== MISSING) return result;
  const bytes = encode(str2(value), encoding, errors);
  return oldString(bytes, decode(bytes, encoding));
}

/** Text needs no decoding, unless it spells out the bytes of UTF-8, as the literal '\xc3\xa9' does. */
function decodeText(text: Text, encoding: string, errors: string): Text {
  const characters = text.toString();
  if (/^(?:us.?)?ascii$|escape$/i.test(encoding)) return decode(encode(characters), encoding, errors);
  const isUtf8 = latin1Of(encode('\xe9', encoding, 'ignore')) === '\xc3\xa9';
  if (!isUtf8 || !/[\x80-\xff]/.test(characters) || /[\u0100-\uffff]/.test(characters)) return text;
  const decoded = decode(makeBytes(characters), encoding, 'replace');
  return decoded.includes('\ufffd') ? text : decoded;
}

export function decode2(value: Text | Uint8Array, encoding: string, errors: string): unknown {
  const result = transformed(value, encoding, 1);
  if (result !== MISSING) return result;
  return isText(value) ? decodeText(value, encoding, errors) : decode(value, encoding, errors);
}

/** A float whose text has twelve digits. */
class OldFloat extends Float {
  __str__(): string {
    return floatStr2(this.valueOf());
  }
}

/** A value that Python 3's `str` writes as Python 2's would. */
export function shown2(value: unknown): unknown {
  if (typeof value === 'string') return value;
  if (isType(value)) return str2(value);
  return isFloat(value) ? new OldFloat(Number(value)) : textIfBytes(value);
}
