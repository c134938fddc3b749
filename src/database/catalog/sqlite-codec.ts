// Any SQLite column can contain any storage class, so each conversion has a fallback to text.
import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import { loadKysely } from '../kysely.js';
import { DEFAULT_TEXT_FORMAT, decodeTemporalNumber, decodeTemporalText, encodeTemporal } from './temporal.js';
import type { CellValue, Codec, ColumnInfo } from './types.js';
import { formatPlainNumber, formatValue, isInt64Text, NUMBER_PATTERN, parseInteger, trimDecimal } from './values.js';

/** SQLite loads a whole blob to return a part of it, so the fingerprint of a larger one depends only on its length. */
const MAX_FINGERPRINT_BYTES = 262_144;
const BOOLEAN_BY_TEXT = new Map(
  Object.entries({ 0: false, f: false, false: false, n: false, 1: true, t: true, true: true, y: true }),
);

const QUOTED_TEXT = /^'(?:[^']|'')*'$/;

const unquoteText = (literal: string): string => literal.slice(1, -1).replaceAll("''", "'");

export const parseBoolean = (text: string): boolean | undefined => BOOLEAN_BY_TEXT.get(text.toLowerCase());

function decodeBlob({ type }: ColumnInfo, bytes: Uint8Array): string {
  if (type.kind === 'hex') return bytes.toHex();
  const isText = type.kind !== 'unknown' && isUtf8(bytes) && !bytes.includes(0);
  return isText ? Buffer.from(bytes).toString() : `x'${bytes.toHex()}'`;
}

function padDecimal(text: string, scale = 0): string {
  if (scale <= 0) return text;
  const pointIndex = text.indexOf('.');
  return pointIndex < 0 ? `${text}.${'0'.repeat(scale)}` : text.padEnd(pointIndex + 1 + scale, '0');
}

/** `stored` is a number for a float, and text for an integer or for text. */
function decodeScalar({ type, temporalFormat = DEFAULT_TEXT_FORMAT }: ColumnInfo, stored: string | number): CellValue {
  const text = String(stored);
  switch (type.kind) {
    case 'integer':
      return isInt64Text(text) ? parseInteger(text) : text;
    case 'float':
      if (typeof stored === 'number') return Number.isFinite(stored) ? stored : text;
      return isInt64Text(text) && Number.isSafeInteger(Number(text)) ? Number(text) : text;
    case 'decimal':
      if (typeof stored === 'string') return isInt64Text(text) ? padDecimal(text, type.scale) : text;
      return Number.isFinite(stored) ? padDecimal(formatPlainNumber(stored), type.scale) : text;
    case 'boolean':
      return parseBoolean(text) ?? text;
    case 'date':
    case 'time':
    case 'dateTime':
    case 'instant':
      return temporalFormat.unit !== 'text' && NUMBER_PATTERN.test(text)
        ? decodeTemporalNumber(type.kind, temporalFormat, Number(text))
        : decodeTemporalText(type.kind, text);
    case 'binary':
      return { byteLength: Number.parseInt(text, 10), fingerprint: hash('sha256', text, 'base64url') };
    default:
      return text;
  }
}

/** An integer is bound as a bigint, because drivers bind a number as a float. */
function encodeNumber(text: string): unknown {
  if (!NUMBER_PATTERN.test(text) && !/^-?Infinity$/.test(text)) return text;
  const trimmed = trimDecimal(text);
  return isInt64Text(trimmed) ? BigInt(trimmed) : Number(text);
}

export function encodeParameter(column: ColumnInfo, value: CellValue): unknown {
  if (value instanceof Uint8Array) return value;
  if (typeof value === 'boolean') return column.booleanTexts?.[Number(value)] ?? BigInt(value);
  const text = formatValue(value);
  switch (column.type.kind) {
    case 'integer':
    case 'decimal':
      return encodeNumber(text);
    case 'float':
      return typeof value === 'number' ? value : encodeNumber(text);
    case 'date':
    case 'time':
    case 'dateTime':
    case 'instant':
      return encodeTemporal(column.temporalFormat ?? DEFAULT_TEXT_FORMAT, text);
    case 'hex':
      return Buffer.from(text, 'hex');
    case 'unknown':
      if (column.type.quotesText && QUOTED_TEXT.test(text)) return unquoteText(text);
      if (/^x'(?:[\da-f]{2})*'$/.test(text)) return Buffer.from(text.slice(2, -1), 'hex');
      return isInt64Text(text) || (text !== 'NaN' && String(Number(text)) === text) ? encodeNumber(text) : text;
    default:
      return text;
  }
}

export const sqliteCodec: Codec = {
  select({ type }, reference) {
    const { sql } = loadKysely();
    if (type.quotesText) return sql`iif(typeof(${reference}) IN ('integer','text'),quote(${reference}),${reference})`;
    // An integer is read as text, because drivers round or reject one above 2^53.
    if (type.kind !== 'binary') return sql`iif(typeof(${reference})='integer',${reference}||'',${reference})`;
    const length = sql`octet_length(${reference})`;
    const sample = sql`hex(substr(${reference},1,32))||hex(substr(${reference},${length}/2,32))||hex(substr(${reference},-32))`;
    return sql`(${length}||':'||iif(${length}>${sql.lit(MAX_FINGERPRINT_BYTES)},'',${sample}))`;
  },

  decode(column, raw) {
    if (typeof raw === 'string' && column.type.kind === 'text') return raw;
    if (typeof raw === 'string' && column.type.quotesText && QUOTED_TEXT.test(raw)) {
      const text = unquoteText(raw);
      return encodeParameter(column, text) === text ? text : raw;
    }
    return raw instanceof Uint8Array ? decodeBlob(column, raw) : decodeScalar(column, raw as string | number);
  },

  encode: encodeParameter,
};
