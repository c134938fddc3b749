import { type Cells, checkDelimiter } from '../model.js';
import { isNumber } from '../numbers.js';
import type { Table } from '../table.js';
import { joinLines } from './lines.js';

export interface CsvOptions {
  /** One character; a comma by default. */
  readonly delimiter?: string | undefined;
  /** Starts with a byte order mark, without which Excel misreads UTF-8. */
  readonly bom?: boolean | undefined;
  /** Lets a cell such as `=1+1` act as a formula. By default it gets a leading apostrophe. */
  readonly raw?: boolean | undefined;
}

const FORMULA = /^\s*[-+=@＝＋－＠]/;
const ONLY_SIGNS = /^[-+]+$/;

const needsFormulaEscape = (cell: string): boolean => FORMULA.test(cell) && !isNumber(cell) && !ONLY_SIGNS.test(cell);

/** Removes the apostrophe that `toCsv` puts before text that a spreadsheet would evaluate. */
export const removeFormulaEscape = (cell: string): string =>
  cell.startsWith("'") && needsFormulaEscape(cell.slice(1)) ? cell.slice(1) : cell;

export function* csvLines(table: Table, { delimiter = ',', bom, raw }: CsvOptions): Generator<string> {
  checkDelimiter(delimiter);
  if (table.columns.length === 0) return;
  // A spreadsheet may split at semicolons and tabs whatever the delimiter is, which would start a cell mid-text.
  const needsQuotes = /["\r\n;\t]|^\s|\s$/;
  const field = (cell: string, always: boolean): string => {
    const text = !raw && needsFormulaEscape(cell) ? `'${cell}` : cell;
    return always || text.includes(delimiter) || needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const header: Cells = table.header.length > 1 ? [table.names] : table.header;
  let start = bom ? '\ufeff' : '';
  for (const row of header.concat(table.rows)) {
    // A lone quoted field with tabs and line breaks could pass for rows of unquoted TSV.
    const always = delimiter === '\t' && row.some((cell) => cell.includes('\t') && /[\r\n]/.test(cell));
    yield start + (row.map((cell) => field(cell, always)).join(delimiter) || '""');
    start = '';
  }
}

/** Comma-separated values with line feeds. Several header rows are joined, as programs that read CSV expect one. */
export function toCsv(table: Table, options: CsvOptions = {}): string {
  return joinLines(csvLines(table, options));
}

/** Tab-separated values, quoted as spreadsheets quote them. */
export function toTsv(table: Table, options: Omit<CsvOptions, 'delimiter'> = {}): string {
  return toCsv(table, { ...options, delimiter: '\t' });
}
