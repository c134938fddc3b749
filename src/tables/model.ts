import { AlbatrossError } from '../errors/classes.js';

export type Alignment = 'left' | 'center' | 'right';
export type DecimalMark = '.' | ',';
/** Whether `01/02/2024` has the day or the month first. */
export type DateOrder = 'dmy' | 'mdy';

/** A merged cell. Positions count from 0, header rows first. The top left cell holds the text. */
export interface Span {
  readonly row: number;
  readonly column: number;
  readonly rows: number;
  readonly columns: number;
}

/** What a workbook stores for a cell whose text shows less than that. */
export interface OwnValue {
  /** The text that it belongs to. It does not count for a cell that holds any other. */
  readonly text: string;
  readonly kind: 'number' | 'date' | 'time';
  /** A percentage is 7.5 for 7.5%. A date is milliseconds since 1970, and a time since midnight. */
  readonly value: number;
}

/** What the source says about a column. Whatever it leaves out is worked out from the cells. */
export interface ColumnFormat {
  readonly align?: Alignment | undefined;
  /** `'unknown'` marks a source that may well use decimal commas, so that `1,234` is not assumed to be whole. */
  readonly decimal?: DecimalMark | 'unknown' | undefined;
  readonly dateOrder?: DateOrder | undefined;
  /** By body row. */
  readonly values?: readonly (OwnValue | undefined)[] | undefined;
}

export type Cells = readonly (readonly string[])[];

/** The content of a table. Every row has one cell for each column. */
export interface TableData {
  readonly header: Cells;
  readonly rows: Cells;
  readonly columns: readonly ColumnFormat[];
  readonly spans: readonly Span[];
  readonly caption?: string | undefined;
}

/** A few bytes of spans or cell addresses can describe a vast grid, so its area is bounded. */
export const MOST_CELLS = 50_000_000;

export function checkArea(cells: number, name = 'the table'): void {
  if (cells > MOST_CELLS) {
    throw new AlbatrossError('limit-exceeded', `${name} has more than the limit of ${MOST_CELLS / 1e6} million cells`);
  }
}

export function checkCount(name: string, value: number | undefined, least = 0): void {
  if (value !== undefined && !(Number.isInteger(value) && value >= least)) {
    throw new AlbatrossError('bad-argument', `${name} must be a whole number from ${least}, not ${value}`);
  }
}

export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) {
    throw new AlbatrossError('bad-argument', `${name} must be one of ${choices.join(', ')}, not "${value}"`);
  }
}

export function checkDelimiter(delimiter: string | undefined): void {
  if (delimiter !== undefined && !/^[^"\r\n]$/.test(delimiter)) {
    throw new AlbatrossError('bad-argument', 'the delimiter must be one character, and not a quote or line break');
  }
}

export function range(length: number, start = 0): number[] {
  return Array.from({ length }, (_, index) => start + index);
}

export function widest(rows: readonly { readonly length: number }[]): number {
  return rows.reduce((width, row) => Math.max(width, row.length), 0);
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Cell text in a message, cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
