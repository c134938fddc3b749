// Fits a table to the pages of a document: by wrapping cells, turning the page, smaller type, and last in several parts.
import { printable } from '../cell-text.js';
import { rearrange, spanFinder } from '../grid.js';
import { range, type TableData } from '../model.js';
import { textWidth, wordsOf, wrapped } from './latex-width.js';

export interface Page {
  readonly landscape: boolean;
  readonly small: boolean;
  /** Between the margins, in points of text at the normal size. */
  readonly width: number;
  /** How many lines of text a row may have and still fit under a header. */
  readonly lines: number;
}

export interface Part {
  readonly table: TableData;
  /** A row that is not printed, as wide as any other. Without it, longtable lines its columns up only on a second run. */
  readonly gauge: string;
}

interface Need {
  /** With no line broken. */
  readonly full: number;
  /** The least that still reads well. */
  readonly least: number;
}

const UPRIGHT: Page = { landscape: false, small: false, width: 500, lines: 30 };
const TURNED: Page = { landscape: true, small: false, width: 680, lines: 20 };
const SMALL: Page = { landscape: true, small: true, width: 790, lines: 25 };
/** The space on both sides of a column. */
const PADDING = 14;
const NARROWEST_PROSE = 80;
const NARROWEST_HEADING = 40;
/** A longer word may be broken. */
const LONGEST_WORD = 150;
/** A heading is wrapped into about this many lines at most. */
const HEADING_LINES = 5;

const sum = (widths: readonly number[]): number => widths.reduce((total, width) => total + width + PADDING, 0);

function needsOf(table: TableData, raw: boolean): Need[] {
  const spanAt = spanFinder(table);
  const needs = table.columns.map(() => ({ full: 0, least: 0 }));
  for (const [row, cells] of [...table.header, ...table.rows].entries()) {
    for (const [column, cell] of cells.entries()) {
      // A merged cell asks an equal share of each column under it.
      const shared = needs.slice(column, column + (spanAt(row, column)?.columns ?? 1));
      for (const line of cell === '' ? [] : printable(cell).split('\n')) {
        const full = textWidth(line, raw);
        if (shared.every((need) => need.least >= full)) continue;
        const word = wordsOf(line, raw).reduce((most, each) => Math.max(most, textWidth(each.trimEnd(), raw)), 0);
        const narrowest =
          row < table.header.length ? Math.max(NARROWEST_HEADING, full / HEADING_LINES) : NARROWEST_PROSE;
        const least = Math.min(
          full,
          Math.max(Math.min(narrowest, SMALL.width / 2), raw ? word : Math.min(word, LONGEST_WORD)),
        );
        for (const need of shared) {
          need.full = Math.max(need.full, (full + PADDING) / shared.length - PADDING);
          need.least = Math.max(need.least, (least + PADDING) / shared.length - PADDING);
        }
      }
    }
  }
  return needs;
}

/** Whether the table fits across an upright page as it is, with `extra` points of space in it. */
export function fitsPage(table: TableData, raw: boolean, extra: number): boolean {
  return sum(needsOf(table, raw).map(({ full }) => full)) + extra <= UPRIGHT.width;
}

/** Whether a row has more lines than fit on a page, which LaTeX would let run off its foot. */
export const hasTallRow = ({ rows }: TableData): boolean =>
  rows.some((row) => row.some((cell) => cell.includes('\n') && cell.split('\n').length > UPRIGHT.lines));

/** Every column gets its least, and the room that is left goes to the narrowest of those that can use it. */
function widthsFor(needs: readonly Need[], room: number): number[] {
  const upTo = (level: number): number[] => needs.map(({ full, least }) => Math.max(least, Math.min(full, level)));
  let level = room;
  while (level > 0 && sum(upTo(level)) > room) level--;
  return upTo(level);
}

/** The columns of each part. The first column names the rows, so it is repeated where that leaves room. */
function partsOf(needs: readonly Need[], room: number, repeats: boolean): number[][] {
  const widthOf = (columns: readonly number[]): number => sum(columns.map((column) => (needs[column] as Need).least));
  const start = repeats && widthOf([0]) < room / 3 ? [0] : [];
  const parts = [[0]];
  for (const column of range(needs.length - 1, 1)) {
    const part = parts.at(-1) as number[];
    if (widthOf([...part, column]) <= room) part.push(column);
    else parts.push([...start, column]);
  }
  return parts;
}

function wrappedTable(table: TableData, widths: readonly number[], raw: boolean): TableData {
  const spanAt = spanFinder(table);
  const cells = [...table.header, ...table.rows].map((line, row) =>
    line.map((cell, column) => {
      const width = sum(widths.slice(column, column + (spanAt(row, column)?.columns ?? 1))) - PADDING;
      return wrapped(printable(cell), width, raw);
    }),
  );
  return { ...table, header: cells.slice(0, table.header.length), rows: cells.slice(table.header.length) };
}

/** A page can break only between rows, so a tall row goes on in further ones. */
function withShortRows(table: TableData, most: number): TableData {
  const pieces = table.rows.flatMap((cells, row) => {
    const lines = cells.map((cell) => cell.split('\n'));
    const count = Math.max(...lines.map(({ length }) => Math.ceil(length / most)));
    return range(count).map((piece) => ({
      row,
      cells: lines.map((cell) => cell.slice(piece * most, (piece + 1) * most).join('\n')),
    }));
  });
  return {
    ...rearrange(
      table,
      pieces.map(({ row }) => row),
    ),
    rows: pieces.map(({ cells }) => cells),
  };
}

/** The page to use, and the tables to set on it one after another. */
export function fitToPages(table: TableData, raw: boolean, repeatsFirst: boolean): { page: Page; parts: Part[] } {
  const needs = needsOf(table, raw);
  const least = sum(needs.map((need) => need.least));
  const page = [UPRIGHT, TURNED].find(({ width }) => least <= width) ?? SMALL;
  const parts = partsOf(needs, page.width, repeatsFirst).map((columns) => {
    const part = rearrange(table, range(table.rows.length), columns);
    const widths = widthsFor(needsOf(part, raw), page.width);
    const gauge = `${widths.map((width) => `\\hspace{${(width / 10).toFixed(2)}em}`).join(' & ')} \\kill`;
    return { table: withShortRows(wrappedTable(part, widths, raw), page.lines), gauge };
  });
  return { page, parts };
}
