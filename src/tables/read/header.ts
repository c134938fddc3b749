// Finds where a table starts under its title, and how many of its rows are headings.
import { momentOf } from '../dates.js';
import type { Grid } from '../grid.js';
import { type Cells, range } from '../model.js';
import { isNumber, isPlaceholder, withoutMarks } from '../numbers.js';
import type { ReadOptions } from './options.js';
import type { Sheet } from './sheet.js';

type Line = readonly string[];

/** A title is looked for this far down, and as many rows are evidence of what a column holds. */
export const REACH = 30;
const YEAR = /^(?:1[89]|2[01])\d\d$/;

export const isBlank = (row: Line = []): boolean => row.every((cell) => cell === '');
export const filled = (row: Line = []): number => row.filter((cell) => cell !== '').length;
export const extent = (row: Line = []): number => row.findLastIndex((cell) => cell !== '') + 1;
export const start = (row: Line = []): number => row.findIndex((cell) => cell !== '');
export const isQuantity = (cell = ''): boolean => isNumber(cell) && !YEAR.test(cell);
const couldBeHeader = (row: Line = []): boolean => filled(row) > 1 && !row.some(isQuantity);
const isWordy = (row: Line = []): boolean => /\s/.test(row[start(row)] ?? '');

/** A number, date or time. */
export const isValue = (cell = ''): boolean =>
  isNumber(withoutMarks(cell)) || momentOf(cell, 'dmy') !== undefined || momentOf(cell, 'mdy') !== undefined;

/** The columns in which these rows have values and no words. */
export function valueColumns(rows: Cells, width: number): number[] {
  return range(width).filter((column) => {
    const cells = rows.map((row) => row[column] ?? '').filter((cell) => !isPlaceholder(cell));
    return cells.length > 0 && cells.filter(isValue).length >= cells.length * 0.8;
  });
}

/** Whether a row has words over columns of values, as headings do and rows of data do not. */
export function headsValues(row: Line, below: Cells): boolean {
  const over = valueColumns(below, row.length).map((column) => row[column] as string);
  const words = over.filter((cell) => !isPlaceholder(cell) && !isValue(cell));
  return words.length > 0 && !over.some(isQuantity);
}

/** Whether the rows `above` are a title or export details, given that the header would then be row `candidate`. */
function isPreamble(sheet: Sheet, above: readonly number[], candidate: number, below: readonly number[]): boolean {
  const { cells, spans } = sheet;
  const header = cells[candidate] as string[];
  if (filled(header) < 2) return false;
  const width = Math.max(extent(header), ...below.map((row) => extent(cells[row])));
  const left = Math.min(...[candidate, ...below].map((row) => start(cells[row])));
  const setApart = isBlank(cells[candidate - 1]) && below[0] === candidate + 1;
  const lone = above.every((row) => filled(cells[row]) === 1);
  const wordy = above.some((row) => isWordy(cells[row]));
  const banner = above.every((row) => spans.some((span) => span.row === row && span.columns >= width - left));
  const complete = couldBeHeader(header) && filled(header) === width - left;
  const typed = (): boolean =>
    headsValues(
      header,
      below.map((row) => cells[row] as Line),
    );
  if (below.filter((row) => filled(cells[row]) > 1).length * 2 < below.length) {
    // Over rows that are mostly empty, this could be a list with a remark beside one item.
    const titled = setApart || banner || above.every((row) => isWordy(cells[row]));
    return (
      lone && complete && (typed() ? above.length === 1 || titled : titled && (width - left > 2 || setApart || banner))
    );
  }

  const short = sheet.delimited && above.every((row) => (cells[row] as string[]).length < header.length);
  if (lone && (setApart || banner || (short && below.length > 0))) return !isQuantity(header[left]);

  if (!couldBeHeader(header) || below.length === 0) return false;
  const isDetail = (row: Line = []): boolean =>
    start(row) <= left && (filled(row) === 1 || /^#|:$/.test(row[start(row)] as string));
  if (header[left]?.endsWith(':') && extent(header) < width) return false;
  if (setApart && above.every((row) => extent(cells[row]) < extent(header) || isDetail(cells[row]))) return true;
  if (above.every((row) => isDetail(cells[row]) && extent(cells[row]) < extent(header))) {
    // Over two columns, one word may as well be a header with a blank in it; numbers below the next row settle it.
    return width - left > 2 || wordy || below.some((row) => cells[row]?.some(isQuantity));
  }
  // A title in the middle, or with a date at the far side. Headings over groups of columns look the same, but they
  // are merged, or the headings under them repeat.
  const sparse = above.every((row) => filled(cells[row]) === 1 || filled(cells[row]) * 2 <= width - left);
  const groups = (row: number): boolean =>
    !isBlank(cells[row + 1]) && spans.some((span) => span.row === row && span.column > left && span.columns > 1);
  if (!complete || !sparse || groups(above.at(-1) as number) || new Set(header.filter(Boolean)).size < filled(header))
    return false;
  return lone ? typed() || (wordy && width - left > 2) : typed() && wordy;
}

/** The index of the first row of the table proper. */
export function findTop(sheet: Sheet, options: ReadOptions): number {
  const rows: number[] = [];
  for (let row = options.skip ?? 0; row < sheet.cells.length && rows.length < 2 * REACH; row++) {
    if (!isBlank(sheet.cells[row])) rows.push(row);
  }
  const first = rows[0] ?? sheet.cells.length;
  if (options.skip !== undefined || sheet.headerRows !== undefined || options.headerRows === 0) return first;
  const headerAt = (place: number): boolean =>
    isPreamble(sheet, rows.slice(0, place), rows[place] as number, rows.slice(place + 1));
  const places = range(Math.max(0, Math.min(REACH, rows.length - 1)), 1).filter(headerAt);
  // Details such as "Exported,today" can pass for a header, so an empty row below them counts for more.
  const place = places.find((found) => isBlank(sheet.cells[(rows[found] as number) - 1])) ?? places[0];
  if (place === undefined) return first;
  // With several header rows asked for, a lone heading just above the others is one of them.
  const adjoins = rows[place - 1] === (rows[place] as number) - 1;
  const wanted = (options.headerRows ?? 1) > 1 && adjoins && !couldBeHeader(sheet.cells[rows[place + 1] ?? -1]);
  return rows[wanted ? place - 1 : place] as number;
}

/** Whether row `depth` holds further headings. Where it could be data too, the answer is `'likely'` or `'unlikely'`. */
function continuesHeader({ cells, spans }: Grid, depth: number): boolean | 'likely' | 'unlikely' {
  const row = cells[depth] as Line;
  if (depth >= cells.length - 1 || !couldBeHeader(row)) return false;
  if (spans.some((span) => span.row < depth && span.row + span.rows > depth)) return true;
  const groups = spans.filter((span) => span.row + span.rows === depth && span.columns > 1);
  const parts = groups.map((span) => row.slice(span.column, span.column + span.columns).filter(Boolean));
  if (!parts.some((part) => new Set(part).size > 1 && !part.every(isPlaceholder))) return false;

  const below = cells.slice(depth + 1, depth + 1 + REACH);
  if (headsValues(row, below)) return true;
  const grouped = (column: number): boolean =>
    groups.some((span) => column >= span.column && column < span.column + span.columns);
  const headed = (column: number): boolean => cells.slice(0, depth).some((line) => line[column]);
  const plain = range(row.length).filter((column) => !grouped(column));
  // A column that has a heading of its own needs no second one.
  if (plain.some((column) => headed(column) && row[column] && row[column] !== cells[depth - 1]?.[column]))
    return 'unlikely';
  if (row.some((cell, column) => cell && below.some((line) => line[column] === cell))) return 'unlikely';
  if (plain.some((column) => headed(column) || row[column])) return true;
  return row.some(isValue) && parts.every((part) => part.join() !== parts[0]?.join() || part === parts[0])
    ? 'unlikely'
    : 'likely';
}

/** One row, and more while merged cells reach down from it or stand over further headings. */
export function headerDepth(grid: Grid, onDoubt: (message: string) => void): number {
  let depth = 1;
  for (; ; depth++) {
    const verdict = continuesHeader(grid, depth);
    const row = JSON.stringify(grid.cells[depth]?.filter(Boolean).slice(0, 3).join(', '));
    if (verdict === 'likely') onDoubt(`read ${row} as further headings; --header-rows ${depth} makes it data`);
    if (verdict === 'unlikely') onDoubt(`read ${row} as data; --header-rows ${depth + 1} makes it further headings`);
    if (verdict === false || verdict === 'unlikely') return depth;
  }
}

/** What looks wrong about a header of one row that nothing marks as such, with the flag that would mend it. */
export function doubtAbout(cells: Cells, width: number): string | undefined {
  const [header = [], next = [], ...below] = cells.slice(0, REACH);
  if (filled(header) === 1 && width > 2 && filled(next) > 1)
    return 'the header has one heading; if that is a title, use --skip';
  if (/^#+ (?!of )\S+ \S/.test(header[0] ?? '')) return 'the header starts like a comment; if it is one, use --skip';
  const over = valueColumns([next, ...below], width).map((column) => header[column] as string);
  if (over.length > 0 && over.every(isValue) && over.some(isQuantity)) {
    return 'read the first row as the header, though it looks like data; --header-rows 0 makes it data';
  }
  const words = valueColumns(below, width).filter((column) => !isPlaceholder(next[column] ?? ''));
  if (words.length > 1 && below.length > 1 && !words.some((column) => isValue(next[column]))) {
    return 'the row under the header has words over numbers; if they are headings, use --header-rows 2';
  }
  return undefined;
}
