import { formatIsoDay, formatUtcInstant } from '../text/iso-dates.js';

const isPlainData = (value: object): boolean =>
  Array.isArray(value) || value.toString === undefined || value.toString === Object.prototype.toString;

/** A program's value as the text of a cell. What is missing is blank, and a date is ISO 8601, in UTC for a `Date`. */
export function cellText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : formatUtcInstant(value).replace('T00:00:00.000Z', '');
  if (typeof value === 'object' && isPlainData(value)) {
    return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item));
  }
  // A Temporal value is written in the ISO calendar, followed by the name of its own.
  if (typeof value === 'object' && 'calendarId' in value) return String(value).replace(/\[u-ca=[-\w]+\]$/, '');
  return String(value);
}

const isLocalMidnight = (date: Date): boolean => new Date(date).setHours(0, 0, 0, 0) === date.getTime();

/**
 * Applies `cellText` to rows of values. In a column whose every `Date` is a midnight in the process's time zone, as
 * database drivers return calendar dates, it writes those days.
 */
export function convertRowsToText(rows: readonly (readonly unknown[])[]): string[][] {
  const isDate = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime());
  const instantColumns = new Set<number>();
  for (const row of rows) {
    row.forEach((value, column) => {
      if (isDate(value) && !instantColumns.has(column) && !isLocalMidnight(value)) instantColumns.add(column);
    });
  }
  const convertValue = (value: unknown, column: number): string =>
    isDate(value) && !instantColumns.has(column)
      ? formatIsoDay(value.getFullYear(), value.getMonth() + 1, value.getDate())
      : cellText(value);
  return rows.map((row) => row.map(convertValue));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f-\x84\x86-\x9f]/g;
const LINE_END = /\r\n?|[\v\f\x85\u2028\u2029]/g;

/** Text fit for a document: one kind of line end, spaces for tabs, and no control characters or colour codes. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, '').replace(LINE_END, '\n').replaceAll('\t', ' ').trim();
}
