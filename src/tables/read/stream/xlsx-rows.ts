// Reads a worksheet row by row. Only the compressed file and its shared strings stay in memory.
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Span } from '../../model.js';
import { badData } from '../options.js';
import { isXlsx } from '../workbooks/index.js';
import { checkAddress, normalizeCellText, type Shown, Worksheet } from '../workbooks/worksheet.js';
import { type CellHandler, createSheetVisitor, spanOf } from '../workbooks/xlsx.js';
import { Workbook } from '../workbooks/xlsx-parts.js';
import { createXmlWriter } from '../workbooks/xml.js';
import { Zip } from '../workbooks/zip.js';
import type { SourceOptions, SourceRow, StoredValue, TableSource } from './types.js';

interface PartialRow {
  readonly line: number;
  readonly cells: string[];
  readonly storedValues: (StoredValue | undefined)[];
}

const MERGED_RANGE = /<(?:\w+:)?mergeCell\s[^>]*?\bref=["']([^"']+)["']/g;

function getStoredValue(shown: Shown | undefined, type: string, stored: string): StoredValue | undefined {
  if (!shown || type === 'e') return { kind: 'error' };
  const { own } = shown;
  if (own && own.kind !== 'number') return { kind: own.kind, milliseconds: own.value };
  return type === 'n' && Number.isFinite(Number(stored)) ? { kind: 'number', text: stored } : undefined;
}

/** Returns the ranges of several rows by the line on which they start. The file lists them after all cells. */
async function readVerticalMerges(workbook: Workbook, path: string): Promise<Map<number, Span[]>> {
  const spans: Span[] = [];
  let lastTag = '';
  for await (const chunk of workbook.streamText(path)) {
    const text = lastTag + chunk;
    const end = Math.max(0, text.lastIndexOf('<'));
    if (text.includes('mergeCell'))
      for (const [, reference] of text.slice(0, end).matchAll(MERGED_RANGE)) spans.push(spanOf(reference as string));
    lastTag = end > 0 ? text.slice(end) : chunk;
    await yieldToEventLoop();
  }
  const verticalSpans = spans.filter(({ rows }) => rows > 1);
  return Map.groupBy(verticalSpans, ({ row }) => row + 1);
}

async function* streamSheet(
  workbook: Workbook,
  path: string,
  merges: ReadonlyMap<number, Span[]>,
  options: SourceOptions,
): AsyncGenerator<SourceRow[]> {
  const pendingRows: PartialRow[] = [];
  const mergesByColumn = new Map<number, { firstRow: PartialRow; lastLine: number }>();
  const onCell: CellHandler = (rowIndex, column, shown, type, stored) => {
    checkAddress(rowIndex, column, options);
    if (pendingRows.at(-1)?.line !== rowIndex + 1)
      pendingRows.push({ line: rowIndex + 1, cells: [], storedValues: [] });
    const row = pendingRows.at(-1) as PartialRow;
    row.cells[column] = normalizeCellText(shown?.text ?? '');
    row.storedValues[column] = getStoredValue(shown, type, stored);
  };
  const completeRow = (row: PartialRow): SourceRow[] => {
    if (!row.cells.some(Boolean) && !row.storedValues.some(Boolean)) return [];
    for (const [column, { firstRow, lastLine }] of mergesByColumn) {
      if (row.line > lastLine) mergesByColumn.delete(column);
      else
        [row.cells[column], row.storedValues[column]] = [firstRow.cells[column] ?? '', firstRow.storedValues[column]];
    }
    for (const span of merges.get(row.line) ?? [])
      if (span.column < row.cells.length)
        mergesByColumn.set(span.column, { firstRow: row, lastLine: span.row + span.rows });
    return [{ ...row, cells: Array.from(row.cells, (cell) => cell ?? '') }];
  };
  const write = createXmlWriter(path, options, createSheetVisitor(workbook, new Worksheet(options), options, onCell));
  for await (const text of workbook.streamText(path)) {
    write(text);
    const rows = pendingRows.splice(0, pendingRows.length - 1).flatMap(completeRow);
    if (rows.length > 0) yield rows;
    await yieldToEventLoop();
  }
  write(null);
  const rows = pendingRows.flatMap(completeRow);
  if (rows.length > 0) yield rows;
}

export async function openXlsx(bytes: Buffer, options: SourceOptions): Promise<Omit<TableSource, 'findHeader'>> {
  const zip = new Zip(bytes, options);
  if (!isXlsx(zip, options)) throw badData(options, 'this is not an xlsx workbook; save the table as .xlsx or CSV');
  const workbook = new Workbook(zip, options);
  if (workbook.stringsPath) {
    const write = createXmlWriter(workbook.stringsPath, options, workbook.createStringsVisitor());
    for await (const text of workbook.streamText(workbook.stringsPath)) {
      write(text);
      await yieldToEventLoop();
    }
    write(null);
  }
  const sheets = workbook.sheets.filter(({ visible }) => visible);
  const mergesByPath = new Map<string, Promise<Map<number, Span[]>>>();
  return {
    sheetNames: sheets.map(({ name }) => name),
    uses1904Dates: workbook.from1904,
    async *readRows(sheetIndex = 0) {
      const path = sheets[sheetIndex]?.path;
      if (path === undefined) throw badData(options, `there is no visible sheet with the index ${sheetIndex}`);
      const merges = await mergesByPath.getOrInsertComputed(path, () => readVerticalMerges(workbook, path));
      yield* streamSheet(workbook, path, merges, options);
    },
  };
}
