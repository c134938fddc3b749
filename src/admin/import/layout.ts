// Finds the sheet and the header of an uploaded file, and reads the rows below that header.
import type { SourceRow, TableSource } from '../../tables/index.js';
import { type ImportSettings, MAX_COLUMN_COUNT, toExcerpt } from './settings.js';

export interface Layout {
  readonly sheetNames: readonly string[];
  readonly sheetIndex: number;
  readonly headerLine: number;
  /** Empty text for a column without a heading. */
  readonly headings: readonly string[];
  /** The first value of each column. */
  readonly examples: readonly string[];
}

type CountMatches = (headings: readonly string[]) => number;

const SAMPLE_ROW_COUNT = 60;

const getWidth = ({ cells }: SourceRow): number => cells.findLastIndex(Boolean) + 1;

async function readFirstRows(source: TableSource, sheetIndex: number, firstLine: number): Promise<SourceRow[]> {
  const rows: SourceRow[] = [];
  for await (const batch of source.readRows(sheetIndex)) {
    for (const row of batch) if (row.line >= firstLine) rows.push(row);
    if (rows.length >= SAMPLE_ROW_COUNT) break;
  }
  return rows.slice(0, SAMPLE_ROW_COUNT);
}

/** A row that names more columns takes precedence over the reader's choice. One name below that may be data. */
function findHeader(source: TableSource, rows: SourceRow[], countMatches: CountMatches): SourceRow | undefined {
  let header = source.findHeader(rows);
  if (!header) return undefined;
  let bestCount = countMatches(header.cells);
  for (const row of rows) {
    const matchCount = countMatches(row.cells);
    const isOnlyCell = row.cells.filter(Boolean).length === 1;
    if (matchCount > bestCount && (matchCount > 1 || (row.line < header.line && isOnlyCell) || rows.every(isNarrow)))
      [header, bestCount] = [row, matchCount];
  }
  return header;
}

const isNarrow = (row: SourceRow): boolean => getWidth(row) <= 1;

async function readSheetLayout(
  source: TableSource,
  sheetIndex: number,
  requestedLine: number | null,
  countMatches: CountMatches,
): Promise<Layout | undefined> {
  const rows = await readFirstRows(source, sheetIndex, requestedLine ?? 0);
  const header =
    requestedLine === null ? findHeader(source, rows, countMatches) : requestedLine > 0 ? rows[0] : undefined;
  const body = rows.filter(({ line }) => line > (header?.line ?? 0));
  if (body.length === 0) return undefined;
  // In delimited text, a row that is longer than its header is an error and not a further column.
  const isRagged = !header || source.sheetNames.length > 0;
  const width = Math.max(header?.cells.length ?? 0, ...(isRagged ? body.map(getWidth) : []));
  const columnIndexes = Array.from({ length: width }, (_, index) => index);
  const examples = columnIndexes.map((index) => body.find(({ cells }) => cells[index])?.cells[index] ?? '');
  const usedWidth = Math.max(header ? getWidth(header) : 0, examples.findLastIndex(Boolean) + 1);
  return {
    sheetNames: source.sheetNames,
    sheetIndex,
    headerLine: header?.line ?? 0,
    headings: columnIndexes.slice(0, usedWidth).map((index) => toExcerpt(header?.cells[index] ?? '')),
    examples: examples.slice(0, usedWidth).map(toExcerpt),
  };
}

/** Returns undefined if there are no rows. Unless `settings` has a sheet, the one that names most columns is read. */
export async function readLayout(
  source: TableSource,
  { sheetIndex, headerLine }: ImportSettings,
  matchHeadings: (headings: readonly string[]) => string[],
): Promise<Layout | undefined> {
  const countMatches: CountMatches = (cells) => matchHeadings(cells.slice(0, MAX_COLUMN_COUNT)).filter(Boolean).length;
  if (sheetIndex !== null || source.sheetNames.length === 0)
    return readSheetLayout(source, sheetIndex ?? 0, headerLine, countMatches);
  let best: Layout | undefined;
  for (const index of source.sheetNames.keys()) {
    const layout = await readSheetLayout(source, index, null, countMatches);
    if (layout && (!best || countMatches(layout.headings) > countMatches(best.headings))) best = layout;
  }
  return best;
}

/** Yields the rows below the header in batches of `batchSize`, without any repetition of the header. */
export async function* readDataRows(
  source: TableSource,
  { sheetIndex, headerLine, headings }: Layout,
  batchSize: number,
): AsyncGenerator<SourceRow[]> {
  const canRepeat = headings.filter(Boolean).length > 1;
  const isHeader = ({ cells }: SourceRow): boolean => headings.every((text, index) => text === (cells[index] ?? ''));
  let batch: SourceRow[] = [];
  for await (const rows of source.readRows(sheetIndex)) {
    for (const row of rows) {
      if (row.line <= headerLine || (canRepeat && isHeader(row))) continue;
      if (batch.push(row) < batchSize) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}
