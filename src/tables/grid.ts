// Rearranges cells while keeping merged ones whole.
import { type Cells, type ColumnFormat, type OwnValue, range, type Span, type TableData } from './model.js';

/** Cells with no line drawn between header and body. */
export interface Grid {
  readonly cells: Cells;
  readonly spans: readonly Span[];
}

type Run = [start: number, length: number];

export const isMerged = (span: Span): boolean => span.rows > 1 || span.columns > 1;

/** Gives a function that finds where a stretch of old positions has gone, as runs of neighbouring new ones. */
function tracker(picked: readonly number[]): (start: number, length: number) => Run[] {
  const places = new Map<number, number[]>();
  for (const [place, old] of picked.entries()) places.set(old, [...(places.get(old) ?? []), place]);
  return (start, length) => {
    const runs: Run[] = [];
    const moved = range(length, start).flatMap((old) => places.get(old) ?? []);
    for (const place of moved.sort((a, b) => a - b)) {
      const last = runs.at(-1);
      if (last && last[0] + last[1] === place) last[1]++;
      else runs.push([place, 1]);
    }
    return runs;
  };
}

/** The given rows and columns, in that order. Each piece of a merged cell that is torn apart keeps the text. */
export function pick({ cells, spans }: Grid, rows: readonly number[], columns: readonly number[]): Grid {
  // Rows that no span will be written into can be shared.
  const whole = spans.length === 0 && columns.every((column, place) => column === place);
  const picked = rows.map((row) =>
    whole && cells[row]?.length === columns.length
      ? (cells[row] as string[])
      : columns.map((column) => cells[row]?.[column] ?? ''),
  );
  if (spans.length === 0) return { cells: picked, spans };
  const [rowRuns, columnRuns] = [tracker(rows), tracker(columns)];
  const pieces: Span[] = [];
  for (const span of spans) {
    for (const [row, height] of rowRuns(span.row, span.rows)) {
      for (const [column, width] of columnRuns(span.column, span.columns)) {
        for (const line of picked.slice(row, row + height)) line.fill('', column, column + width);
        (picked[row] as string[])[column] = cells[span.row]?.[span.column] ?? '';
        pieces.push({ row, column, rows: height, columns: width });
      }
    }
  }
  return { cells: picked, spans: pieces.filter(isMerged) };
}

/** The given body rows and columns of a table, in that order. */
export function rearrange(table: TableData, rows: readonly number[], columns = range(table.columns.length)): TableData {
  const depth = table.header.length;
  const { cells, spans } = pick(
    { cells: [...table.header, ...table.rows], spans: table.spans },
    [...range(depth), ...rows.map((row) => row + depth)],
    columns,
  );
  return {
    header: cells.slice(0, depth),
    rows: cells.slice(depth),
    columns: columns.map((column) => {
      const format = table.columns[column] ?? {};
      return format.values ? { ...format, values: rows.map((row) => format.values?.[row]) } : format;
    }),
    spans,
    caption: table.caption,
  };
}

/** A body column's text, where a cell merged down several rows counts for each of them. */
export function columnText({ header, rows, spans }: TableData, column: number): string[] {
  const cells = rows.map((row) => row[column] as string);
  for (const span of spans) {
    const top = span.row - header.length;
    if (span.column === column && top >= 0) cells.fill(cells[top] as string, top, top + span.rows);
  }
  return cells;
}

/** What a workbook stores for the cells of a body column. Empty for any other source. */
export function ownValues(table: TableData, column: number): (OwnValue | undefined)[] {
  const values = table.columns[column]?.values;
  if (!values) return [];
  return columnText(table, column).map((cell, row) => (values[row]?.text === cell ? values[row] : undefined));
}

/** Adds a column at the left or right edge. Its heading goes in the lowest header row. */
export function withColumn(
  table: TableData,
  edge: 'left' | 'right',
  heading: string,
  cells: readonly string[],
  format: ColumnFormat = {},
): TableData {
  const join = <Item>(row: readonly Item[], item: Item): Item[] => (edge === 'left' ? [item, ...row] : [...row, item]);
  return {
    header: table.header.map((row, index) => join(row, index === table.header.length - 1 ? heading : '')),
    rows: table.rows.map((row, index) => join(row, cells[index] as string)),
    columns: join(table.columns, format),
    spans: edge === 'left' ? table.spans.map((span) => ({ ...span, column: span.column + 1 })) : table.spans,
    caption: table.caption,
  };
}

/** Gives a function that finds the span over a cell. Rows count from the top of the header. */
export function spanFinder({ spans, columns }: TableData): (row: number, column: number) => Span | undefined {
  const covering = new Map<number, Span[]>();
  for (const span of spans) {
    for (const row of range(span.rows, span.row)) {
      const line = covering.get(row) ?? new Array<Span>(columns.length);
      covering.set(row, line.fill(span, span.column, span.column + span.columns));
    }
  }
  return (row, column) => covering.get(row)?.[column];
}

/** The body rows that start a new group of `size`. A break that would cut a merged cell waits until below it. */
export function groupStarts({ header, rows, spans }: TableData, size = 0): Set<number> {
  const inside = new Set(spans.flatMap((span) => range(span.rows - 1, span.row + 1 - header.length)));
  const starts = new Set<number>();
  for (let row = size; size > 0 && row < rows.length; row += size) {
    while (inside.has(row)) row++;
    if (row < rows.length) starts.add(row);
  }
  return starts;
}
