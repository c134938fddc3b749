// The rows of a list's table.

import { formatAttribute } from '../../html/attributes.js';
import { formatContent } from '../../html/content.js';
import type { Content, Markup } from '../../html/index.js';
import { CellFormatter, isNumeric } from './formats.js';
import { renderLink } from './link-html.js';
import type { View } from './list.js';
import type { Column } from './plan.js';
import type { CheckboxColumn } from './selection/selection-html.js';

/** A column as it is rendered. `render` is the template's own markup for its cells. */
export interface RenderedColumn {
  readonly column: Column;
  readonly render?: ((row: object) => Promise<Markup>) | undefined;
}

/** What all the cells of a column share. */
interface PreparedColumn extends RenderedColumn {
  readonly classHtml: string;
  /** The start tag of a cell, after the end tag of the previous one. */
  readonly startHtml: string;
  /** One for each row, unless the column has `render` or `show`. */
  readonly values: readonly unknown[];
  readonly formatter: CellFormatter;
}

function prepareColumn({ formats, rows }: View, { column, render }: RenderedColumn, index: number): PreparedColumn {
  const values = render || column.show ? [] : rows.map((row) => column.value(row));
  const isNumberColumn = column.number || (!column.date && values.some(isNumeric));
  const classHtml = column.class
    ? formatAttribute('td', 'class', [isNumberColumn && 'number', column.class])
    : isNumberColumn
      ? ' class="number"'
      : '';
  // `join` returns a flat string, which is faster to copy into each row.
  const startHtml = [index > 0 ? '</td><td' : '<td', classHtml, '>'].join('');
  return { column, render, classHtml, startHtml, values, formatter: new CellFormatter(formats, column, values) };
}

function renderHeading(view: View, { column: { key, label }, classHtml }: PreparedColumn): string {
  const { plan, address } = view;
  const start = `<th scope="col"${classHtml}`;
  if (!plan.sortable.includes(key)) return `${start}>${formatContent(label)}</th>`;
  const link = renderLink(view, address.sortedBy(key), label, 'nofollow');
  const { sort, direction } = address.selection;
  if (sort !== key) return `${start}>${link}</th>`;
  const [order, arrow] = direction === 'asc' ? ['ascending', '▲'] : ['descending', '▼'];
  return `${start} aria-sort="${order}">${link}<span aria-hidden="true">\u00a0${arrow}</span></th>`;
}

function renderCellContent(column: Column, row: object, content: Content): string {
  const html = formatContent(content, '<td>');
  const href = column.href?.(row);
  if (!href) return html;
  // A link needs text, and a row whose name is blank must still be editable.
  return `<a${formatAttribute('a', 'href', href)}>${html.trim() === '' ? '—' : html}</a>`;
}

function renderFooterRow(columns: readonly PreparedColumn[], hasCheckboxes: boolean): string {
  if (columns.every(({ column }) => column.footer === undefined)) return '';
  const cells = columns.map(({ column, classHtml }) => `<td${classHtml}>${formatContent(column.footer, '<td>')}</td>`);
  return `<tfoot><tr>${hasCheckboxes ? '<td></td>' : ''}${cells.join('')}</tr></tfoot>`;
}

/** Renders the content of the `table` element. `empty` is shown when there are no rows. */
export async function renderTableContent(
  view: View,
  columns: readonly RenderedColumn[],
  empty: Content,
  checkboxes: CheckboxColumn | undefined,
): Promise<string> {
  const { plan, rows } = view;
  const preparedColumns = columns.map((column, index) => prepareColumn(view, column, index));
  // A row is named by its first link, or else by its first declared column.
  const labelIndex = Math.max(
    columns.findIndex(({ column }) => column.href),
    columns.findIndex(({ column }) => column.key),
  );
  let html = `<caption>${formatContent(plan.caption)}</caption>\n<thead><tr>${checkboxes?.headingHtml ?? ''}`;
  for (const prepared of preparedColumns) html += renderHeading(view, prepared);
  html += '</tr></thead>\n<tbody>\n';
  if (rows.length === 0)
    html += `<tr><td class="empty" colspan="${columns.length + (checkboxes ? 1 : 0)}">${formatContent(empty)}</td></tr>`;
  const rowEnd = columns.length > 0 ? '</td></tr>\n' : '</tr>\n';
  for (let rowIndex = 0; rowIndex < rows.length; rowIndex++) {
    const row = rows[rowIndex] as object;
    let cellsHtml = '';
    let labelHtml = '';
    for (let index = 0; index < preparedColumns.length; index++) {
      const { column, render, startHtml, values, formatter } = preparedColumns[index] as PreparedColumn;
      const content = render ? await render(row) : column.show ? column.show(row) : formatter.format(values[rowIndex]);
      const contentHtml = renderCellContent(column, row, content);
      if (index === labelIndex) labelHtml = contentHtml;
      cellsHtml += startHtml + contentHtml;
    }
    html += `<tr>${checkboxes ? checkboxes.renderCell(row, labelHtml) : ''}${cellsHtml}${rowEnd}`;
  }
  return `${html}</tbody>${rows.length > 0 ? renderFooterRow(preparedColumns, checkboxes !== undefined) : ''}`;
}
