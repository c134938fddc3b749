// The only user of iconv-lite. Its names follow the WHATWG Encoding Standard, in which `ascii` and `latin1` mean
// Windows-1252; `findCodec` gives them the meaning that they have in Python.
import { onDemand } from './on-demand.js';

const iconv = onDemand<typeof import('iconv-lite')>(() => require('iconv-lite'));

/** Python's names, in lower case and without punctuation, for which iconv-lite has another meaning or none. */
const PYTHON_NAMES: readonly [pattern: RegExp, name: string, libraryName: string][] = [
  [/^(?:utf8?|u8|cp65001)$/, 'utf-8', 'utf8'],
  [/^utf8sig$/, 'utf-8-sig', 'utf8'],
  [/^(?:utf|u)16$/, 'utf-16', 'utf16le'],
  [/^(?:utf|u)32$/, 'utf-32', 'utf32le'],
  [/^utf16le$/, 'utf-16-le', 'utf16le'],
  [/^utf16be$/, 'utf-16-be', 'utf16be'],
  [/^utf32le$/, 'utf-32-le', 'utf32le'],
  [/^utf32be$/, 'utf-32-be', 'utf32be'],
  [/^(?:(?:us|cs)?ascii(?:8bit)?|us|646|ansix34\d*|iso646(?:us|irv\d*)|isoir6|(?:cp|ibm)367)$/, 'ascii', 'cp20127'],
  [/^(?:latin1?|l1|8859|iso88591?|isoir100|csisolatin1|(?:cp|ibm)819)$/, 'latin-1', 'cp28591'],
  [/^(?:latin5|l5|iso88599|isoir148|csisolatin5|turkish8?)$/, 'iso8859-9', 'cp28599'],
  [/^(?:iso885911|thai8?)$/, 'iso8859-11', 'cp28601'],
  [/^(?:tis620\d*|isoir166)$/, 'tis-620', 'cp28601'],
  [/^koi8u$/, 'koi8-u', 'cp21866'],
  [/^macroman$/, 'mac-roman', 'macintosh'],
  [/^maccyrillic$/, 'mac-cyrillic', 'xmaccyrillic'],
  [/^mac(?:latin2|centraleurope)$/, 'mac-latin2', 'maccenteuro'],
];
/** The characters that iconv-lite produces for bytes that Python's codec leaves undefined. */
const UNDEFINED_CHARACTERS: readonly [name: RegExp, characters: RegExp][] = [
  [/^(?:cp|win|windows)?(?:125\d|874)$/, /[\x80-\x9f\u05ba]/],
  [/^tis-620$/, /\xa0/],
];
/** iconv-lite also has these, which are not text encodings. */
const BINARY_TRANSFORMS = /^(?:hex|base64|binary)$/;
/** Input with an error is decoded in chunks of this many bytes, then byte by byte around the error. */
const CHUNK_LENGTH = 512;

/** A byte sequence that the encoding does not define. */
export interface InvalidSequence {
  readonly offset: number;
  readonly length: number;
  /** Whether the input ends within the sequence. */
  readonly isTruncated: boolean;
  /** The text that was decoded before it. */
  readonly precedingText: string;
}

/** Both methods throw a TypeError on invalid input. */
export interface StreamDecoder {
  write(bytes: Uint8Array): string;
  end(): string;
}

/** A text encoding. It neither adds nor strips a byte order mark. */
export class Codec {
  readonly name: string;
  /** What a file in this encoding starts with: U+FEFF if the name does not fix the byte order, or ends in `-sig`. */
  readonly byteOrderMark: string;
  /** In bytes. */
  readonly codeUnitLength: number;
  readonly #libraryName: string;
  readonly #undefinedCharacters: RegExp | undefined;
  readonly #encodable = new Map<string, boolean>();

  constructor(name: string, libraryName = name, undefinedCharacters?: RegExp) {
    this.name = name;
    this.byteOrderMark = /^utf-(?:16|32|8-sig)$/.test(name) ? '\ufeff' : '';
    this.codeUnitLength = Number(/^utf(16|32)/.exec(libraryName)?.[1] ?? 8) / 8;
    this.#libraryName = libraryName;
    this.#undefinedCharacters = undefinedCharacters;
  }

  canEncode(character: string): boolean {
    if (this.#libraryName.startsWith('utf')) return character.isWellFormed();
    return this.#encodable.getOrInsertComputed(
      character,
      () => this.decode(this.encode(character), () => '') === character,
    );
  }

  /** Every character of `text` must pass `canEncode`. */
  encode(text: string): Buffer {
    if (this.#libraryName === 'utf8') return Buffer.from(text);
    return iconv().encode(text, this.#libraryName, { addBOM: false, encodeLegacyChars: true });
  }

  /** `handleError` throws, or returns the replacement for an invalid sequence. */
  decode(bytes: Uint8Array, handleError: (sequence: InvalidSequence) => string): string {
    let text = '';
    for (let start = 0; ;) {
      const remainder = bytes.subarray(start);
      const attempt = this.#decodePrefix(remainder, Number.POSITIVE_INFINITY);
      if (attempt.isComplete) return text + attempt.text;
      const prefix = this.#decodePrefix(remainder, attempt.length - 2 * CHUNK_LENGTH);
      const { isTruncated } = prefix;
      const offset = start + prefix.length;
      const length = isTruncated ? bytes.length - offset : this.codeUnitLength;
      text += prefix.text;
      text += handleError({ offset, length, isTruncated, precedingText: text });
      start = offset + length;
    }
  }

  createDecoder(): StreamDecoder {
    const decoder = iconv().getDecoder(this.#libraryName, { fatal: true, stripBOM: false });
    const checkDefined = (text: string): string => {
      if (this.#undefinedCharacters?.test(text)) throw new TypeError(`a byte is undefined in ${this.name}`);
      return text;
    };
    return { write: (bytes) => checkDefined(decoder.write(bytes)), end: () => checkDefined(decoder.end() ?? '') };
  }

  /** Decodes up to the first error. `length` counts the bytes of `text`, exactly if it is past `bytewiseOffset`. */
  #decodePrefix(
    bytes: Uint8Array,
    bytewiseOffset: number,
  ): { text: string; length: number; isComplete: boolean; isTruncated: boolean } {
    const decoder = this.createDecoder();
    let [text, length, offset] = ['', 0, 0];
    try {
      while (offset < bytes.length) {
        const end = offset + (offset < bytewiseOffset ? CHUNK_LENGTH : 1);
        const decoded = decoder.write(bytes.subarray(offset, end));
        offset = Math.min(end, bytes.length);
        text += decoded;
        if (decoded !== '') length = offset;
      }
      return { text: text + decoder.end(), length: offset, isComplete: true, isTruncated: false };
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      return { text, length, isComplete: false, isTruncated: offset === bytes.length };
    }
  }
}

export const UTF8: Codec = new Codec('utf-8', 'utf8');

function createCodec(key: string): Codec | undefined {
  const [, name = key, libraryName] = PYTHON_NAMES.find(([pattern]) => pattern.test(key)) ?? [];
  if (!libraryName && (BINARY_TRANSFORMS.test(key) || !iconv().encodingExists(key))) return undefined;
  return new Codec(name, libraryName, UNDEFINED_CHARACTERS.find(([pattern]) => pattern.test(name))?.[1]);
}

const codecsByKey = new Map([['utf8', UTF8]]);

/** Returns the codec that `encoding` names in Python, or `undefined` if it is not supported. */
export function findCodec(encoding: string): Codec | undefined {
  const key = encoding
    .toLowerCase()
    .replace(/[-_ .:]/g, '')
    .replace(/^(iso8859\d\d?)(?:19|20)\d\d$/, '$1');
  const codec = codecsByKey.get(key) ?? (/^[a-z\d]{1,24}$/.test(key) ? createCodec(key) : undefined);
  if (codec) codecsByKey.set(key, codec);
  return codec;
}

/** Returns the codec that `<meta charset>` selects with `label` under the HTML standard, if it defines that label. */
export function findHtmlCodec(label: string): Codec | undefined {
  let name: string;
  try {
    name = new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
  if (name.startsWith('utf')) return UTF8;
  return new Codec(name === 'x-user-defined' ? 'windows-1252' : name);
}
