// Validation of cell values, and their text form in URLs. Nothing here depends on a connection.
import { isIP } from 'node:net';
import { isValidTemporal } from './temporal.js';
import type { CellValue, ColumnType } from './types.js';

export const MIN_INT64 = -(2n ** 63n);
export const MAX_INT64 = 2n ** 63n - 1n;
export const INTEGER_PATTERN = /^(?:0|-?[1-9]\d{0,18})$/;
export const NUMBER_PATTERN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DECIMAL_PATTERN = /^-?(\d+)(?:\.(\d+))?$/;
const UUID_PATTERN = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const HEX_PATTERN = /^[\da-f]*$/;
/** The limits of PostgreSQL's unconstrained `numeric`. */
const MAX_INTEGER_DIGITS = 131_072;
const MAX_FRACTION_DIGITS = 16_383;

const isStorableText = (text: string): boolean => !text.includes('\0') && text.isWellFormed();

export function isInt64Text(text: string): boolean {
  return INTEGER_PATTERN.test(text) && (text.length < 19 || (BigInt(text) >= MIN_INT64 && BigInt(text) <= MAX_INT64));
}

/** `text` must match `INTEGER_PATTERN`. */
export function parseInteger(text: string): number | bigint {
  const number = Number(text);
  return Number.isSafeInteger(number) ? number : BigInt(text);
}

/** Returns the shortest decimal text that identifies the finite `number`, without an exponent. */
export function formatPlainNumber(number: number): string {
  const text = String(number);
  if (!text.includes('e')) return text;
  const [mantissa = '', exponentText] = text.split('e');
  const [sign, digits, exponent] = [number < 0 ? '-' : '', mantissa.replace(/\D/g, ''), Number(exponentText)];
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, '0'));
}

/** Removes the zeros that do not change the value of the decimal `text`. */
export function trimDecimal(text: string): string {
  let end = text.length;
  if (text.includes('.')) while (text[end - 1] === '0') end--;
  const trimmed = text.slice(0, text[end - 1] === '.' ? end - 1 : end).replace(/^(-?)0+(?=\d)/, '$1');
  return trimmed === '-0' ? '0' : trimmed;
}

function isValidDecimal({ precision, scale = 0, hasNumericAffinity }: ColumnType, text: string): boolean {
  if (!DECIMAL_PATTERN.test(text) || text.length > MAX_INTEGER_DIGITS) return false;
  if ((text.split('.')[1]?.length ?? 0) > MAX_FRACTION_DIGITS) return false;
  const trimmed = trimDecimal(text);
  if (hasNumericAffinity && !isInt64Text(trimmed) && formatPlainNumber(Number(trimmed)) !== trimmed) return false;
  if (precision === undefined || trimmed === '0') return true;
  // PostgreSQL allows a negative scale, and one above the precision.
  const [whole = '', fraction = ''] = trimmed.replace('-', '').split('.');
  const hasExcessDigits = scale < 0 ? fraction !== '' || !whole.endsWith('0'.repeat(-scale)) : fraction.length > scale;
  const magnitude = whole === '0' ? -fraction.search(/[1-9]/) : whole.length;
  return !hasExcessDigits && magnitude <= precision - scale;
}

function isValidFloat({ maxFloatBits }: ColumnType, value: number): boolean {
  const stored = maxFloatBits === 32 ? Math.fround(value) : value;
  return Number.isFinite(stored) && (stored !== 0 || value === 0);
}

function isValidJson({ sqlName }: ColumnType, text: string): boolean {
  try {
    JSON.parse(text);
  } catch {
    return false;
  }
  if (sqlName !== 'jsonb') return true;
  // `jsonb` stores strings as `text` and numbers as `numeric`, so they have the limits of those types.
  return (text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|(?<=\de)[+-]?\d+/gi) ?? []).every((token) =>
    token.startsWith('"') ? isStorableText(JSON.parse(token)) : Math.abs(Number(token)) < MAX_FRACTION_DIGITS,
  );
}

/** Returns whether SQLite would store `text` as a number that reads back differently, such as `007` as `7`. */
function isChangedByAffinity(text: string): boolean {
  return NUMBER_PATTERN.test(text.trim()) && !isInt64Text(text) && String(Number(text)) !== text;
}

function isValidText(type: ColumnType, text: string): boolean {
  switch (type.kind) {
    case 'decimal':
      return isValidDecimal(type, text);
    case 'date':
    case 'time':
    case 'dateTime':
    case 'instant':
      return isValidTemporal(type, text);
    case 'uuid':
      return UUID_PATTERN.test(text);
    case 'hex':
      return text.length % 2 === 0 && HEX_PATTERN.test(text);
    case 'enum':
      return type.choices?.includes(text) ?? false;
    case 'json':
    case 'text':
    case 'unknown': {
      if (!isStorableText(text) || (type.hasNumericAffinity && isChangedByAffinity(text))) return false;
      if (type.kind === 'json') return isValidJson(type, text);
      const { maxLength = Infinity, pattern } = type;
      if (pattern) return pattern.test(text);
      return text.length <= maxLength || [...text].length <= maxLength;
    }
    default:
      return false;
  }
}

/** Returns whether the non-null `value` fits the kind and the limits of `type`. An array may contain nulls. */
export function isValidValue(type: ColumnType, value: CellValue): boolean {
  if (typeof value === 'string') return isValidText(type, value);
  switch (type.kind) {
    case 'integer': {
      if (typeof value !== 'bigint' && !(typeof value === 'number' && Number.isSafeInteger(value))) return false;
      return value >= (type.minimum ?? MIN_INT64) && value <= (type.maximum ?? MAX_INT64);
    }
    case 'float':
      return typeof value === 'number' && isValidFloat(type, value);
    case 'boolean':
      return typeof value === 'boolean';
    case 'binary':
      return typeof value === 'object' && value !== null && 'byteLength' in value;
    case 'array':
      return (
        Array.isArray(value) && value.every((item) => item === null || isValidValue(type.item as ColumnType, item))
      );
    default:
      return false;
  }
}

/** Returns the text that `parseValue` converts back to `value`. Null is the empty text. */
export function formatValue(value: CellValue): string {
  if (typeof value !== 'object') return Object.is(value, -0) ? '-0' : String(value);
  if (value === null) return '';
  if (value instanceof Uint8Array) return value.toHex();
  if ('fingerprint' in value) return `${value.byteLength}:${value.fingerprint}`;
  return JSON.stringify(value.map((item) => (item === null ? null : formatValue(item))));
}

function parseArray(itemType: ColumnType, text: string): CellValue | undefined {
  try {
    // A number or a boolean is read as its source text, which has all of its digits.
    const items: unknown = JSON.parse(text, (_, item, context?: { source?: string }) =>
      typeof item === 'number' || typeof item === 'boolean' ? context?.source : item,
    );
    if (!Array.isArray(items) || items.some((item) => item !== null && typeof item !== 'string')) return undefined;
    const values = items.map((item) => (item === null ? null : parseValue(itemType, item)));
    return values.includes(undefined) ? undefined : (values as CellValue[]);
  } catch {
    return undefined;
  }
}

function isValidNetworkAddress(text: string): boolean {
  const [, address = '', prefixLength = '0'] = /^([\da-f:.]+)(?:\/(0|[1-9]\d*))?$/.exec(text) ?? [];
  const version = isIP(address);
  return version !== 0 && Number(prefixLength) <= (version === 4 ? 32 : 128);
}

/** Returns whether `text` is outside the limits of `type`, and still a stored value that a query can compare with. */
function isComparableText({ kind, sqlName, hasNumericAffinity, pattern }: ColumnType, text: string): boolean {
  if (kind === 'text' || pattern) return isStorableText(text);
  if (kind === 'date' || kind === 'dateTime' || kind === 'instant') return /^-?infinity$/.test(text);
  if (kind === 'time') return text === '24:00:00';
  if (kind === 'decimal' && hasNumericAffinity) return isValidDecimal({ kind, sqlName, hasNumericAffinity }, text);
  return (kind === 'float' || sqlName === 'numeric') && /^(?:NaN|-?Infinity)$/.test(text);
}

function convertText(type: ColumnType, text: string): CellValue | undefined {
  switch (type.kind) {
    case 'integer':
      return INTEGER_PATTERN.test(text) ? parseInteger(text) : undefined;
    case 'float':
      return NUMBER_PATTERN.test(text) ? Number(text) : undefined;
    case 'boolean':
      return text === 'true' || text === 'false' ? text === 'true' : undefined;
    case 'unknown':
      return type.sqlName !== 'inet' || isValidNetworkAddress(text) ? text : undefined;
    default:
      return text;
  }
}

/**
 * Converts the text of a key or a filter. Returns `undefined` for text that the database would reject in a comparison.
 * A value such as `'infinity'`, or text above `maxLength`, is returned although `isValidValue` is false for it.
 */
export function parseValue(type: ColumnType, text: string): CellValue | undefined {
  if (type.kind === 'array') return parseArray(type.item as ColumnType, text);
  const value = convertText(type, text);
  if (value !== undefined && isValidValue(type, value)) return value;
  return isComparableText(type, text) ? text : undefined;
}
