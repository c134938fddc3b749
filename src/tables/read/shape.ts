// Finds the table in a grid as people lay one out: under a title, away from the corner, with empty rows in it.

import { type Grid, isMerged, pick } from '../grid.js';
import { type Alignment, type Cells, type ColumnFormat, checkArea, counted, quoted, range, widest } from '../model.js';
import { Table } from '../table.js';
import { doubtAbout, extent, findTop, headerDepth, isBlank, start } from './header.js';
import { badData, nameOf, note, type ReadOptions } from './options.js';
import type { Sheet } from './sheet.js';

/** What most of a column's cells say, or failing that the alignment of its heading. */
function columnFormat(sheet: Sheet, body: readonly number[], column: number, heading?: Alignment): ColumnFormat {
  const formats = body.filter((row) => sheet.cells[row]?.[column]).map((row) => sheet.formatAt?.(row, column));
  const usual = <Key extends keyof ColumnFormat>(key: Key): ColumnFormat[Key] => {
    const votes = new Map<ColumnFormat[Key], number>();
    for (const format of formats) votes.set(format?.[key], (votes.get(format?.[key]) ?? 0) + 1);
    return [...votes].sort(([, a], [, b]) => b - a)[0]?.[0];
  };
  const format = { align: usual('align') ?? heading, decimal: usual('decimal'), dateOrder: usual('dateOrder') };
  const values = sheet.valueAt && body.map((row) => sheet.valueAt?.(row, column));
  return values?.some(Boolean) ? { ...format, values } : format;
}

function usedColumns(cells: Cells, rows: Uint32Array, spans: Grid['spans'], top: number): number[] {
  let [left, right] = [Number.POSITIVE_INFINITY, 0];
  for (const row of rows) {
    left = Math.min(left, start(cells[row]));
    right = Math.max(right, extent(cells[row]));
  }
  for (const span of spans) {
    if (span.row >= top && cells[span.row]?.[span.column]) right = Math.max(right, span.column + span.columns);
  }
  return range(right - left, left);
}

/** A typed array, since a table may have millions of rows. */
function filledRows(cells: Cells, top: number): Uint32Array {
  const rows = new Uint32Array(cells.length);
  let count = 0;
  for (let row = top; row < cells.length; row++) if (!isBlank(cells[row])) rows[count++] = row;
  return rows.subarray(0, count);
}

export function shapeTable(sheet: Sheet, options: ReadOptions, top = findTop(sheet, options)): Table {
  const { cells } = sheet;
  const rows = filledRows(cells, top);
  if (rows.length === 0) {
    throw badData(options, options.skip ? `nothing is left after --skip ${options.skip}` : 'the table is empty');
  }
  const title = options.skip === undefined ? cells.slice(0, top).filter((row) => !isBlank(row)) : [];
  if (title[0]) {
    const example = quoted(title[0][start(title[0])] as string);
    note(options, `left out ${counted(title.length, 'row')} above the header (${example}); --skip 0 keeps every row`);
  }
  const columns = usedColumns(cells, rows, sheet.spans, top);
  checkArea(rows.length * columns.length, nameOf(options));
  const untouched = sheet.spans.length === 0 && columns.length === widest(cells);
  const grid = untouched
    ? { cells: Array.from({ length: rows.length }, (_, place) => cells[rows[place] as number] as string[]), spans: [] }
    : pick(sheet, Array.from(rows), columns);

  const marked = sheet.headerRows ?? 0;
  const stated = marked > (options.skip ?? 0) ? rows.filter((row) => row < marked).length : undefined;
  const doubts: string[] = [];
  const depth = options.headerRows ?? stated ?? headerDepth(grid, (doubt) => doubts.push(doubt));
  const guessed = depth === 1 && (options.headerRows ?? stated ?? options.skip) === undefined;
  const doubt = doubts[0] ?? (guessed && options.onNote ? doubtAbout(grid.cells, columns.length) : undefined);
  if (doubt) note(options, doubt);
  if (depth > rows.length) {
    throw badData(options, `--header-rows is ${depth}, but the table has only ${counted(rows.length, 'row')}`);
  }
  const lowest = rows[depth - 1] ?? -1;
  const headingAlign = (column: number): Alignment | undefined =>
    sheet.spans.some((span) => span.row === lowest && span.column === column && span.columns > 1)
      ? undefined
      : sheet.formatAt?.(lowest, column)?.align;
  const body = sheet.formatAt ? Array.from(rows.subarray(depth)) : [];
  return new Table({
    header: grid.cells.slice(0, depth),
    rows: grid.cells.slice(depth),
    columns: sheet.formatAt ? columns.map((column) => columnFormat(sheet, body, column, headingAlign(column))) : [],
    spans: grid.spans
      .map((span) => (span.row < depth ? { ...span, rows: Math.min(span.rows, depth - span.row) } : span))
      .filter(isMerged),
    caption: sheet.caption,
  });
}
