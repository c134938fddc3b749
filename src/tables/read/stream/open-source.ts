import { findTop } from '../header.js';
import { isZipArchive, rejectBinaryFormats } from '../index.js';
import { streamCsv } from './csv-rows.js';
import type { SourceOptions, SourceRow, TableSource } from './types.js';
import { openXlsx } from './xlsx-rows.js';

const MAGIC_LENGTH = 4;

function findHeader(rows: readonly SourceRow[], isDelimited: boolean): SourceRow | undefined {
  // An empty row sets a title apart, so each gap is restored.
  const spacedRows = rows.flatMap((row, index) => {
    const previous = rows[index - 1];
    const lineCount = isDelimited ? (previous?.cells.join().split('\n').length ?? 1) : 1;
    return previous && row.line > previous.line + lineCount ? [undefined, row] : [row];
  });
  return spacedRows[
    findTop({ cells: spacedRows.map((row) => row?.cells ?? []), spans: [], delimited: isDelimited }, {})
  ];
}

/**
 * Opens a CSV, TSV or xlsx file whose rows are then read in batches, without blocking the event loop.
 *
 * @example
 * const source = await openTableSource(await openAsBlob('orders.csv'));
 * for await (const rows of source.readRows()) for (const { line, cells } of rows) console.log(line, cells);
 */
export async function openTableSource(file: Blob, options: SourceOptions = {}): Promise<TableSource> {
  const magic = Buffer.from(await file.slice(0, MAGIC_LENGTH).arrayBuffer());
  if (isZipArchive(magic)) {
    const workbook = await openXlsx(Buffer.from(await file.arrayBuffer()), options);
    return { ...workbook, findHeader: (rows) => findHeader(rows, false) };
  }
  rejectBinaryFormats(magic, options);
  return {
    sheetNames: [],
    uses1904Dates: false,
    readRows: () => streamCsv(file, options),
    findHeader: (rows) => findHeader(rows, true),
  };
}
