import { isAscii, isUtf8 } from 'node:buffer';
import { AlbatrossError } from '../errors/classes.js';
import { type Codec, findCodec, findHtmlCodec, UTF8 } from './codec.js';
import { findDeclaration, MAX_DECLARATION_OFFSET } from './declared-encoding.js';

const BYTE_ORDER_MARKS: [encoding: string, hex: string][] = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];
const ESCAPE = 0x1b;
const LINE_FEED = 0x0a;

export interface DecodeOptions {
  /** Names the input in errors. */
  readonly filename?: string | undefined;
  /** One of Python's codec names. A byte order mark overrides it. */
  readonly encoding?: string | undefined;
  /** How the user sets `encoding`, such as `--encoding`, for errors. Omitted if there is no way to. */
  readonly optionName?: string | undefined;
  /** Whether `<meta charset>` counts even if the input does not start with a tag. */
  readonly isTemplate?: boolean | undefined;
}

export function stripByteOrderMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

/** Returns the line, from 1, that contains the character at `offset`. */
export function getLineNumber(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** Returns the encoding that the byte order mark of `bytes` indicates, if there is one. */
export function getMarkedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  return BYTE_ORDER_MARKS.find(([, mark]) => start.startsWith(mark))?.[0];
}

/**
 * A declaration does not apply to valid UTF-8: editors keep it when they convert a file, and in a template it
 * describes the output. ISO-2022-JP consists of ASCII bytes, with escape sequences.
 */
function findDeclaredCodec(bytes: Buffer, isTemplate = false): Codec | undefined {
  if (isUtf8(bytes) && !(bytes.includes(ESCAPE) && isAscii(bytes))) return undefined;
  const start = bytes.toString('latin1', 0, MAX_DECLARATION_OFFSET);
  const declaration = isTemplate || /^\s*</.test(start) ? findDeclaration(start) : undefined;
  if (!declaration) return undefined;
  const { label, isHtml } = declaration;
  // A browser applies the HTML standard to the XML declaration of an XHTML page too.
  const codec = (isHtml || /<html[\s>]/i.test(start) ? findHtmlCodec(label) : undefined) ?? findCodec(label);
  // A declaration that is readable as ASCII is not in UTF-16 or UTF-32.
  return codec?.codeUnitLength === 1 ? codec : undefined;
}

function createDecodeError(line: number, reason: string, example: string, options: DecodeOptions): AlbatrossError {
  const { filename = 'the input', optionName } = options;
  const alternative = optionName ? `, or specify its encoding, such as ${example}, with ${optionName}` : '';
  return new AlbatrossError('bad-encoding', `${filename}:${line}: ${reason}; save the file as UTF-8${alternative}`);
}

/** Returns the codec of the byte order mark, else of `options.encoding`, else of the declaration, else UTF-8. */
export function selectCodec(bytes: Buffer, options: DecodeOptions = {}): Codec {
  const { filename = 'the input', optionName } = options;
  const encoding = getMarkedEncoding(bytes) ?? options.encoding;
  if (encoding !== undefined) {
    const codec = findCodec(encoding);
    if (codec) return codec;
    const hint = optionName ? `; ${optionName} takes a name such as windows-1250 or shift_jis` : '';
    throw new AlbatrossError('bad-encoding', `${filename}: unknown encoding "${encoding}"${hint}`);
  }
  // UTF-16 without a byte order mark can be valid UTF-8, but has a NUL in every line break and ASCII character.
  const lineEnd = bytes.indexOf(LINE_FEED);
  if (bytes.subarray(0, lineEnd < 0 ? undefined : lineEnd + 2).includes(0)) {
    throw createDecodeError(1, 'found a NUL byte, as in UTF-16 without a byte order mark', 'utf-16le', options);
  }
  return findDeclaredCodec(bytes, options.isTemplate) ?? UTF8;
}

/**
 * Decodes a file with the codec that `selectCodec` returns, and strips its byte order mark. An invalid byte sequence
 * is an error that names the file and the line. Line ends are preserved.
 */
export function decodeText(data: Uint8Array, options: DecodeOptions = {}): string {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const codec = selectCodec(bytes, options);
  if (codec === UTF8 && isUtf8(bytes)) return stripByteOrderMark(bytes.toString());
  const text = codec.decode(bytes, ({ offset, precedingText }) => {
    const reason = `byte 0x${bytes.toString('hex', offset, offset + 1)} is not valid ${codec.name.toUpperCase()}`;
    const line = getLineNumber(precedingText, precedingText.length);
    throw createDecodeError(line, reason, 'windows-1252 or shift_jis', options);
  });
  return stripByteOrderMark(text);
}
