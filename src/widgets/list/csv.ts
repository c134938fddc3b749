import { setImmediate as nextTurn } from 'node:timers/promises';
import { Table } from '../../tables/table.js';
import { toCsv } from '../../tables/write/csv.js';
import { containsOnlyDays, formatIsoDate } from './dates.js';
import { extractText } from './extract-text.js';
import { isDecimalText } from './formats.js';
import type { View } from './list.js';
import type { Column } from './plan.js';
import { batchesOf } from './source.js';
import type { RenderedColumn } from './table-html.js';
import type { CsvSettings } from './types.js';

/** `show` and `<alx-cell>` may mask a value, so their columns export the text that the page shows. */
async function renderCells({ column, render }: RenderedColumn, rows: readonly object[]): Promise<string[]> {
  const cells: string[] = [];
  for (const row of rows) {
    const content = render ? await render(row) : column.show?.(row);
    cells.push(extractText(content));
  }
  return cells;
}

/** The export, in chunks. The first waits for rows, so that a source that fails at once still gets an error page. */
export async function* generateCsv(
  view: View,
  settings: CsvSettings,
  allColumns: readonly RenderedColumn[],
): AsyncGenerator<string> {
  const { timeZone } = view.formats;
  const columns = allColumns.filter(({ column }) => column.only !== 'page');
  const instantColumns = new Set<Column>();
  const convertCells = (column: Column, rows: readonly object[]): unknown[] => {
    const values = rows.map((row) => column.value(row));
    if (!containsOnlyDays(values, timeZone)) instantColumns.add(column);
    return values.map((value) => {
      const isNumber = Number.isFinite(value) || (column.number && isDecimalText(value));
      if (isNumber && settings.decimal === ',') return String(value).replace('.', ',');
      return formatIsoDate(value, column, !instantColumns.has(column), timeZone) ?? value;
    });
  };
  let header: string[] | undefined = columns.map(({ column }) => column.label);
  for await (const rows of batchesOf(view.plan, view.address.selection)) {
    const cellsByColumn: unknown[][] = [];
    for (const rendered of columns)
      cellsByColumn.push(
        rendered.render || rendered.column.show
          ? await renderCells(rendered, rows)
          : convertCells(rendered.column, rows),
      );
    const cells = rows.map((_, index) => cellsByColumn.map((columnCells) => columnCells[index]));
    const text = toCsv(Table.fromRows(cells, { header }), { delimiter: settings.delimiter, bom: header !== undefined });
    header = undefined;
    if (text !== '') yield text;
    // A synchronous driver and a fast connection would block every other request.
    await nextTurn();
  }
}
