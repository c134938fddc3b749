import type { ReadOptions } from '../options.js';

export type SourceOptions = Pick<ReadOptions, 'filename' | 'encoding' | 'delimiter' | 'maxUnpacked'>;

/**
 * What a workbook stores for a cell that is not text. A `date` is milliseconds since 1970 on the wall clock, and a
 * `time` milliseconds since midnight. An `error` is a value such as `#REF!`, or a formula without a saved result.
 */
export type StoredValue =
  | { readonly kind: 'number'; readonly text: string }
  | { readonly kind: 'date' | 'time'; readonly milliseconds: number }
  | { readonly kind: 'error' };

export interface SourceRow {
  /** The line on which the row starts, or its number in the sheet, from 1. */
  readonly line: number;
  /** The text of each cell, as the sheet shows it. Rows may differ in length. */
  readonly cells: readonly string[];
  /** By column. Only a workbook has them. */
  readonly storedValues?: readonly (StoredValue | undefined)[];
}

export interface TableSource {
  /** The visible sheets of a workbook. Empty for delimited text. */
  readonly sheetNames: readonly string[];
  /** Whether the workbook's serial numbers count days from 1904. */
  readonly uses1904Dates: boolean;
  /** Reads the rows that are not empty, in batches, from the start of the file at each call. */
  readRows(sheetIndex?: number): AsyncGenerator<SourceRow[]>;
  /** Returns the header among the first `rows` of a sheet, which may start with a title. */
  findHeader(rows: readonly SourceRow[]): SourceRow | undefined;
}
