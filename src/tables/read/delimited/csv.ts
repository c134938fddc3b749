import { getLineNumber } from '../../../text/decode.js';
import { type Cells, checkDelimiter, counted, quoted } from '../../model.js';
import { Table } from '../../table.js';
import { findTop, headsValues } from '../header.js';
import { badData, note, progress, type Quotes, type ReadOptions } from '../options.js';
import { shapeTable } from '../shape.js';
import { findComments, lineFrom } from './comments.js';
import { type Fit, fitOf, guessDelimiter, sampleOf } from './delimiter.js';
import { splitRecords } from './records.js';

/** For text that is one column: line ends are all that divide it. */
const NO_DELIMITER = '\uffff';
const ONE_COLUMN: Fit = { delimiter: NO_DELIMITER, width: 1, rows: 0, spaced: false };
const ROWS_SEEN = 30;

interface Reading {
  readonly cells: string[][];
  /** Notes, which are given only if this reading is kept. */
  readonly remarks: string[];
  readonly unclosed: number | undefined;
  readonly quotes: Quotes;
}

/** The dialect that fits a text, and the text as that dialect splits it. */
export interface CsvLayout extends Reading {
  /** With line feeds only, and without a `sep=` line. */
  readonly text: string;
  /** The count of lines that precede `text`. */
  readonly lineOffset: number;
  readonly delimiter: string;
  readonly width: number;
  /** The index of the header in `cells`. */
  readonly top: number;
}

export const UNCLOSED_QUOTE = 'a quote opens here and never closes; close it, write a quote within a field as ""';

const spelled = (delimiter: string): string => (delimiter === '\t' ? 'tab' : `'${delimiter}'`);

/** Whether each line that two quotes enclose is a whole row as it stands. */
export function enclosesRows(
  text: string,
  opening: number,
  closing: number,
  delimiter: string,
  width: number,
): boolean {
  const lines = text.slice(text.lastIndexOf('\n', opening) + 1, closing) + lineFrom(text, closing);
  const inside = text.slice(opening + 1, closing);
  // Whoever doubles quotes, or quotes the next field too, knows about quoting.
  const beside = text.endsWith(`"${delimiter}`, opening) || text.startsWith(`${delimiter}"`, closing + 1);
  if (!inside.includes(delimiter) || inside.includes('""') || beside) return false;
  return lines.split('\n').every((line) => line.split(delimiter).length === width);
}

function split(text: string, { delimiter, width }: Fit, options: ReadOptions, offset: number): Reading {
  const comments = options.skip === undefined ? findComments(text, delimiter, width) : new Set<number>();
  const [found, doubtful]: [number[], number[]] = [[], []];
  const isComment = (start: number): boolean => comments.has(start) && found.push(start) > 0;
  // Many programs write TSV with no quoting at all. In CSV the quotes are likelier to be meant.
  const isStray = (opening: number, closing: number): boolean => {
    if (delimiter !== '\t' && !text.slice(opening, closing).includes('\n')) return false;
    return enclosesRows(text, opening, closing, delimiter, width) && doubtful.push(opening) > 0 && delimiter === '\t';
  };
  const dialect = {
    delimiter,
    quotes: options.quotes ?? 'double',
    isComment: comments.size > 0 ? isComment : undefined,
    isStray: options.quotes ? undefined : isStray,
    onRecord: (count: number) => progress(options, count),
  };
  const remarks: string[] = [];
  let { quotes } = dialect;
  let records = splitRecords(text, dialect);
  if (!options.quotes && records.faults > 0 && text.includes('\\"')) {
    const escaped = splitRecords(text, { ...dialect, quotes: 'backslash' });
    if (escaped.faults < records.faults) {
      [records, quotes] = [escaped, 'backslash'];
      remarks.push('read \\" as a quote within a field; --quotes double keeps the backslash');
    }
  }
  if (found[0] !== undefined) {
    const lines = counted(new Set(found).size, 'comment line');
    remarks.push(`left out ${lines} (${quoted(lineFrom(text, found[0]))}); --skip 0 keeps every row`);
  }
  const last = records.cells.findLast((row) => row.some(Boolean));
  // psql's unaligned output ends with a count of its rows.
  if (width > 1 && options.skip === undefined && last?.length === 1 && /^\(\d+ rows?\)$/.test(last[0] as string)) {
    remarks.push(`left out the last line (${quoted(last.pop() as string)}); --skip 0 keeps every row`);
  }
  if (doubtful[0] !== undefined) {
    const choice =
      delimiter === '\t'
        ? 'as text, since the lines are whole rows; --quotes double lets it open a field'
        : 'as opening a field of several lines, though each could be a row; --quotes none keeps them apart';
    remarks.push(`read the quote in line ${offset + getLineNumber(text, doubtful[0])} ${choice}`);
  }
  return { cells: records.cells, remarks, quotes, unclosed: delimiter === '\t' ? undefined : records.unclosed };
}

/** Whether a first line of one field heads a single column whose text holds the delimiter, and is no title. */
function isOneColumn(cells: Cells, top: number, { spaced }: Fit, options: ReadOptions): boolean {
  if (cells[top]?.length === 1) return true;
  const first = cells.findIndex((row) => row.some(Boolean));
  const above = cells.slice(first, top);
  if (options.skip !== undefined || top <= first || above.some((row) => row.length > 1 || !row[0])) return false;
  const [header = [], ...below] = cells.slice(top, top + ROWS_SEEN).filter((row) => row.some(Boolean));
  if (headsValues(header, below)) return false;
  const even = below.every((row) => row.length === header.length);
  if (spaced) return !(even && header.length > 2 && above.some(([title = '']) => /\s/.test(title)));
  return (
    !even &&
    above.every(([title = '']) => !/\s/.test(title)) &&
    below.filter((row) => row.length !== header.length).length * 2 >= below.length
  );
}

/** A row that is too long has usually been split at a comma in its text, which moves every cell after it. */
function refuseLongRows(cells: Cells, top: number, delimiter: string, options: ReadOptions, offset: number): void {
  const headings = cells.slice(top, top + (options.headerRows ?? 1));
  const width = Math.max(...headings.map((row) => row.length));
  const long = cells.findIndex((row, index) => index > top && row.length > width && row.slice(width).some(Boolean));
  if (long < 0 || headings.length === 0) return;
  const line = cells.slice(0, long).reduce((count, row) => count + row.join('').split('\n').length, offset + 1);
  throw badData(
    options,
    `this row has ${counted(cells[long]?.length ?? 0, 'field')} but the header has ${width}. ` +
      `Quote any text or number that holds ${JSON.stringify(delimiter)}, or use --delimiter for another separator, ` +
      '--delimiter none for one column, --skip N if a title stands above the header, or --ragged to keep the extra fields',
    line,
  );
}

/** Whether single spaces could be what separates the fields: they make even rows, with numbers under a heading. */
function hasSpacedFields(lines: readonly string[]): boolean {
  const [header = [], ...below] = lines.filter(Boolean).map((line) => line.trim().split(' '));
  return (
    header.length > 1 &&
    below.length > 1 &&
    below.every((row) => row.length === header.length) &&
    headsValues(header, below)
  );
}

function startOfLine(text: string, line: number): number {
  let start = 0;
  for (let passed = 0; passed < line && start < text.length; passed++)
    start = text.indexOf('\n', start) + 1 || text.length;
  return start;
}

export function detectLayout(source: string, options: ReadOptions, preferred?: string): CsvLayout {
  if (options.delimiter !== 'none') checkDelimiter(options.delimiter);
  let text = source.includes('\r') ? source.replace(/\r\n?/g, '\n') : source;
  // Excel's way of naming the separator.
  const [declaration = '', declared] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  text = text.slice(declaration.length);
  const offset = declared ? 1 : 0;

  const stated = options.delimiter ?? declared ?? (preferred && text.includes(preferred) ? preferred : undefined);
  const lines = sampleOf(text.slice(startOfLine(text, options.skip ?? 0)));
  const fit = stated === 'none' ? ONE_COLUMN : stated ? fitOf(lines, stated) : guessDelimiter(lines);
  let { delimiter } = fit;
  let reading = split(text, fit, options, offset);
  let top = findTop({ cells: reading.cells, spans: [], delimited: true }, options);

  const free = !stated && !options.ragged && (options.headerRows ?? 1) === 1;
  if (free && fit.width > 1 && isOneColumn(reading.cells, top, fit, options)) {
    const others = `--delimiter ${spelled(delimiter)} or --skip changes that`;
    [delimiter, reading] = [NO_DELIMITER, split(text, ONE_COLUMN, options, offset)];
    reading.remarks.push(`read as one column, since the header is one field; ${others}`);
    top = findTop({ cells: reading.cells, spans: [] }, options);
  } else if (!stated && fit.width === 1 && hasSpacedFields(lines)) {
    reading.remarks.push("read as one column, though every line has as many words; --delimiter ' ' splits them");
  } else if (fit.rival) {
    reading.remarks.push(
      `split at ${spelled(delimiter)}, though every row could be split another way; --delimiter ${spelled(fit.rival)} does that`,
    );
  }
  return { ...reading, text, lineOffset: offset, delimiter, width: delimiter === NO_DELIMITER ? 1 : fit.width, top };
}

export function readCsv(source: string, options: ReadOptions, preferred?: string): Table {
  const { cells, remarks, unclosed, text, lineOffset, delimiter, top } = detectLayout(source, options, preferred);
  if (unclosed !== undefined)
    throw badData(options, `${UNCLOSED_QUOTE}, or use --quotes none`, lineOffset + getLineNumber(text, unclosed));
  if (!options.ragged) refuseLongRows(cells, top, delimiter, options, lineOffset);
  for (const remark of remarks) note(options, remark);
  const table = shapeTable({ cells, spans: [], delimited: true }, options, top);
  // Spreadsheets separate with semicolons in the countries where the comma is the decimal mark.
  return delimiter === ';'
    ? new Table({ ...table, columns: table.columns.map(() => ({ decimal: 'unknown' })) })
    : table;
}
