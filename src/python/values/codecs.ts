// `str.encode` and `bytes.decode`.
import { type Codec, findCodec, type InvalidSequence } from '../../text/codec.js';
import { stripByteOrderMark } from '../../text/decode.js';
import { backslashEscape, lengthOf } from './code-points.js';
import { LookupError, UnicodeDecodeError, UnicodeEncodeError } from './exceptions.js';
import { Bytes, latin1Of, makeBytes } from './values.js';

const UNICODE_ESCAPE = /^unicode[-_ ]?escape$/i;
/** Python reports errors in these under the codec's name, and in other legacy encodings under `charmap`. */
const MULTIBYTE_CODEC = /jis|kanji|^gb|big5|euc|iso2022|^ksc|korean|chinese|9(?:32|36|49|50)$/;

function getCodec(encoding: string): Codec {
  const codec = findCodec(encoding);
  if (!codec) throw new LookupError(`unknown encoding: ${encoding}`);
  return codec;
}

/** Returns the codec name and the reason that Python reports for an error in a legacy encoding. */
function describeLegacyError(codec: Codec, encoding: string, isTruncated = false): [name: string, reason: string] {
  if (!MULTIBYTE_CODEC.test(codec.name)) return ['charmap', 'character maps to <undefined>'];
  const name = encoding.toLowerCase().replaceAll('-', '_');
  return [name, `${isTruncated ? 'incomplete' : 'illegal'} multibyte sequence`];
}

const unknownHandler = (errors: string): Error => new LookupError(`unknown error handler name '${errors}'`);

const positions = (start: number, count: number): string =>
  count === 1 ? `position ${start}` : `position ${start}-${start + count - 1}`;

/** Runs of characters that a codec cannot write, and Python's words for why. */
const UNENCODABLE: Record<string, [RegExp, string]> = {
  ascii: [/[\x80-\u{10ffff}]+/gu, 'ordinal not in range(128)'],
  'latin-1': [/[\u0100-\u{10ffff}]+/gu, 'ordinal not in range(256)'],
  utf: [/[\ud800-\udfff]+/gu, 'surrogates not allowed'],
};

function substitute(character: string, errors: string): string {
  if (errors === 'ignore') return '';
  if (errors === 'replace') return '?';
  if (errors === 'backslashreplace') return backslashEscape(character);
  if (errors === 'xmlcharrefreplace') return `&#${character.codePointAt(0)};`;
  throw unknownHandler(errors);
}

const CONTROL_ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

const escapeUnicode = (text: string): string =>
  text.replace(/[^ -[\]-~]/gu, (character) =>
    '\\\t\n\r'.includes(character) ? JSON.stringify(character).slice(1, -1) : backslashEscape(character),
  );

const unescapeUnicode = (text: string): string =>
  text.replace(
    /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-7]{1,3}|[abfnrtv\\'"\n])/g,
    (_, code: string) => {
      if (/^\d/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
      if (code.length > 1) return String.fromCodePoint(Number.parseInt(code.slice(1), 16));
      return code === '\n' ? '' : (CONTROL_ESCAPES[code] ?? code);
    },
  );

export function encode(text: string, encoding = 'utf-8', errors = 'strict'): Bytes {
  if (UNICODE_ESCAPE.test(encoding)) return makeBytes(escapeUnicode(text));
  const codec = getCodec(encoding);
  const known = UNENCODABLE[codec.name.startsWith('utf') ? 'utf' : codec.name];
  const clean = text.replace(known?.[0] ?? /[\x80-\u{10ffff}]/gu, (run, offset: number) => {
    if (!known && codec.canEncode(run)) return run;
    const characters = Array.from(run);
    if (errors !== 'strict') return characters.map((character) => substitute(character, errors)).join('');
    const what = characters.length === 1 ? `character '${backslashEscape(run)}'` : 'characters';
    const where = positions(lengthOf(text.slice(0, offset)), characters.length);
    const [name, reason] = known ? [codec.name, known[1]] : describeLegacyError(codec, encoding);
    throw new UnicodeEncodeError(`'${name}' codec can't encode ${what} in ${where}: ${reason}`);
  });
  if (codec.name === 'ascii' || codec.name === 'latin-1') return makeBytes(clean);
  return new Bytes(codec.encode(codec.byteOrderMark + clean));
}

/** A whole UTF-8 sequence past ASCII, or else (captured) the longest start of one, or a stray byte. */
const UTF8_SEQUENCE = (() => {
  const tail = '[\\x80-\\xbf]';
  const three = `(?:\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef]${tail})`;
  const four = `(?:\\xf0[\\x90-\\xbf]|\\xf4[\\x80-\\x8f]|[\\xf1-\\xf3]${tail})`;
  const whole = `[\\xc2-\\xdf]${tail}|${three}${tail}|${four}${tail}{2}`;
  return new RegExp(`${whole}|(${three}|${four}${tail}?|[\\x80-\\xff])`, 'g');
})();

function undecodable(codec: string, errors: string, bad: string, offset: number, reason: string): string {
  if (errors === 'ignore') return '';
  if (errors === 'replace') return '\ufffd';
  if (errors === 'backslashreplace') return Array.from(bad, backslashEscape).join('');
  if (errors !== 'strict') throw unknownHandler(errors);
  const what = bad.length === 1 ? `byte 0x${bad.charCodeAt(0).toString(16).padStart(2, '0')}` : 'bytes';
  throw new UnicodeDecodeError(`'${codec}' codec can't decode ${what} in ${positions(offset, bad.length)}: ${reason}`);
}

function decodeUtf8(raw: string, errors: string): string {
  const text = Buffer.from(raw, 'latin1').toString();
  if (!text.includes('\ufffd')) return text;
  return raw.replace(UTF8_SEQUENCE, (sequence, bad: string | undefined, offset: number) => {
    if (bad === undefined) return Buffer.from(sequence, 'latin1').toString();
    const cutShort = offset + bad.length === raw.length ? 'unexpected end of data' : 'invalid continuation byte';
    return undecodable('utf-8', errors, bad, offset, /^[\xc2-\xf4]/.test(bad) ? cutShort : 'invalid start byte');
  });
}

/** Returns Python's reason for an invalid sequence in UTF-16 or UTF-32. */
function describeWideError({ name, codeUnitLength }: Codec, raw: string, sequence: InvalidSequence): string {
  const { offset, length, isTruncated } = sequence;
  if (isTruncated) return length < codeUnitLength ? 'truncated data' : 'unexpected end of data';
  const unit = Buffer.from(raw.slice(offset, offset + length), 'latin1');
  const value = name.endsWith('be') ? unit.readUIntBE(0, length) : unit.readUIntLE(0, length);
  if (codeUnitLength === 2) return value < 0xdc00 ? 'illegal UTF-16 surrogate' : 'illegal encoding';
  return `code point ${value > 0x10ffff ? 'not in range(0x110000)' : 'in surrogate code point range(0xd800, 0xe000)'}`;
}

/** `utf-16` and `utf-32` take their byte order from a mark, which they strip, and are little-endian without one. */
function decodeWide(namedCodec: Codec, bytes: Uint8Array, raw: string, errors: string): string {
  const isBigEndian = raw.startsWith('\xfe\xff'.padStart(namedCodec.codeUnitLength, '\0'));
  const codec = namedCodec.byteOrderMark ? getCodec(`${namedCodec.name}-${isBigEndian ? 'be' : 'le'}`) : namedCodec;
  const text = codec.decode(bytes, (sequence) => {
    const { offset, length } = sequence;
    const reason = describeWideError(codec, raw, sequence);
    return undecodable(codec.name, errors, raw.slice(offset, offset + length), offset, reason);
  });
  return namedCodec.byteOrderMark ? stripByteOrderMark(text) : text;
}

export function decode(bytes: Uint8Array, encoding = 'utf-8', errors = 'strict'): string {
  const raw = latin1Of(bytes);
  if (UNICODE_ESCAPE.test(encoding)) return unescapeUnicode(raw);
  const codec = getCodec(encoding);
  switch (codec.name) {
    case 'utf-8':
      return decodeUtf8(raw, errors);
    case 'utf-8-sig':
      return decodeUtf8(raw.replace(/^\xef\xbb\xbf/, ''), errors);
    case 'latin-1':
      return raw;
    case 'ascii':
      return raw.replace(/[\x80-\xff]/g, (bad, offset: number) =>
        undecodable(codec.name, errors, bad, offset, 'ordinal not in range(128)'),
      );
  }
  if (codec.codeUnitLength > 1) return decodeWide(codec, bytes, raw, errors);
  return codec.decode(bytes, ({ offset, length, isTruncated }) => {
    const [name, reason] = describeLegacyError(codec, encoding, isTruncated);
    return undecodable(name, errors, raw.slice(offset, offset + length), offset, reason);
  });
}
