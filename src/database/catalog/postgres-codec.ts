// Every value is read and written as text, in a form that no type parser, DateStyle or TimeZone changes.
import { loadKysely } from '../kysely.js';
import { decodeTemporalText, isTemporalKind } from './temporal.js';
import type { CellValue, Codec, ColumnType } from './types.js';
import { formatValue, parseInteger } from './values.js';

/** The text form of an array that is multi-dimensional or does not start at index 1. */
const IRREGULAR_ARRAY = /^(?:\{|\[-?\d)/;

export function decodePostgresText(type: ColumnType, text: string): CellValue {
  switch (type.kind) {
    case 'integer':
      return parseInteger(text);
    case 'float':
      return Number.isFinite(Number(text)) ? Number(text) : text;
    case 'boolean':
      return text === 'true';
    case 'instant':
      // `select` converts to UTC, which leaves no offset.
      return text.includes('infinity') ? text : text.replace(/(?= BC$)|$/, 'Z');
    case 'binary':
      return { byteLength: Number.parseInt(text, 10), fingerprint: text.slice(text.indexOf(':') + 1) };
    case 'array':
      return IRREGULAR_ARRAY.test(text) ? text : decodeArray(type.item as ColumnType, text);
    default:
      return text;
  }
}

function decodeArray(itemType: ColumnType, json: string): CellValue {
  return (JSON.parse(json) as (string | null)[]).map((item) => {
    if (item === null) return null;
    return itemType.kind === 'instant' ? decodeTemporalText('instant', item) : decodePostgresText(itemType, item);
  });
}

const formatArrayItem = (item: CellValue): string =>
  item === null ? 'NULL' : `"${formatValue(item).replace(/["\\]/g, '\\$&')}"`;

export const postgresCodec: Codec = {
  select({ type }, reference) {
    const { sql } = loadKysely();
    switch (type.kind) {
      case 'date':
      case 'dateTime':
        return sql`(to_json(${reference})#>>'{}')`;
      case 'instant':
        return sql`(to_json(${reference} AT TIME ZONE 'UTC')#>>'{}')`;
      case 'hex':
        return sql`encode(${reference}, 'hex')`;
      case 'binary':
        // A prefix is read without fetching the whole value.
        return sql`(octet_length(${reference}) || ':' || encode(sha224(substr(${reference}, 1, 65536)), 'hex'))`;
      case 'array': {
        const items = isTemporalKind((type.item as ColumnType).kind) ? reference : sql`${reference}::text[]`;
        const isIrregular = sql`array_ndims(${reference}) > 1 OR array_lower(${reference}, 1) <> 1`;
        return sql`CASE WHEN ${isIrregular} THEN ${reference}::text ELSE to_json(${items})::text END`;
      }
      default:
        return type.sqlName === 'money' ? sql`${reference}::numeric::text` : sql`${reference}::text`;
    }
  },

  decode: ({ type }, raw) => decodePostgresText(type, raw as string),

  /** The parameter has no type, so PostgreSQL gives it the column's. A cast could truncate it, or bypass the index. */
  encode({ type }, value) {
    if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
    if (Array.isArray(value)) return `{${value.map(formatArrayItem).join(',')}}`;
    return type.kind === 'hex' ? `\\x${value}` : formatValue(value);
  },
};
