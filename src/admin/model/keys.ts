// Writes keys and table names as one URL segment. The history and attachments store keys in this form too.
import { formatValue, parseValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';

/** A segment that a page of the admin uses, or that a browser would resolve. */
const RESERVED_SEGMENT = /^(?:new|import|_users|\.\.?|)$/;
/** Separators, and what proxies or the router treat specially even when it is percent-encoded. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is escaped
const SPECIAL_CHARACTER = /[\x00-\x1f~,/\\%?#:*]/g;

const escapeCharacter = (character: string): string => `~${character.charCodeAt(0).toString(16).padStart(2, '0')}`;

/** Special characters become `~XX`. A reserved segment gains a final `~`. */
export function escapeSegment(text: string): string {
  return RESERVED_SEGMENT.test(text) ? `${text}~` : text.replace(SPECIAL_CHARACTER, escapeCharacter);
}

const unescapeSegment = (segment: string): string =>
  segment.replace(/~([\da-f]{2}|$)/g, (_, code: string) => code && String.fromCharCode(Number.parseInt(code, 16)));

/** The parts of a composite key are separated by commas. */
export function formatKey(values: readonly CellValue[]): string {
  let key = '';
  for (const value of values) {
    const text = formatValue(value);
    key += (key && ',') + (typeof value === 'number' ? text : escapeSegment(text));
  }
  return key;
}

/** Returns undefined unless `key` is what `formatKey` returns for values of `columns`. */
export function parseKey(columns: readonly ColumnInfo[], key: string): CellValue[] | undefined {
  const parts = key.split(',');
  if (parts.length !== columns.length) return undefined;
  const values = columns.map(({ type }, index) => parseValue(type, unescapeSegment(parts[index] as string)));
  if (!values.every((value) => value !== undefined)) return undefined;
  return formatKey(values) === key ? values : undefined;
}
