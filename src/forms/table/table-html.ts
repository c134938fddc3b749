import { getPagerItems } from '../../html/pager.js';
import type { DataHTMLTag } from '../fields/field.js';
import type { AnyTag } from '../model/element.js';
import type { IteratorTable } from '../model/element-types.js';
import { FieldValidationError } from '../model/errors.js';
import { element, type HtmlAttrs, input, lines, toEscapedHtml } from '../model/html.js';
import { ADD, MOVE_DOWN, MOVE_UP, PAGE, REMOVE, SELECTED } from '../model/input-names.js';
import type { MessageName } from '../model/messages.js';
import type { Position } from '../model/positions.js';
import { cloneTag, collectTags, getFields, isField, isTable, isVisible } from '../model/tree.js';
import { Col, HeaderCol, isNumeric, Label, Row, renderGroup } from '../rendering/layout.js';
import { MARKER_POSITION, MarkupTemplate, VALUE_MARKER } from '../rendering/markup-template.js';
import type { RenderContext } from '../rendering/render-context.js';
import type { IteratorTableRow } from './row.js';

const getColumnSpan = (cell: AnyTag): number => (cell instanceof Col && Number(cell.htmlAttrs?.colspan)) || 1;

const countVisible = (count: number, cell: AnyTag): number => (cell.isHidden ? count : count + 1);

const isPlainHeading = (cell: AnyTag): boolean =>
  collectTags(cell).every((tag) => tag instanceof Col || (tag instanceof Label && typeof tag.text === 'string'));

const getText = (cell: AnyTag): string =>
  collectTags(cell)
    .flatMap((tag) => (tag instanceof Label ? String(tag.text) : []))
    .join(' ');

/** The markup of one table, in one rendering. */
class TableWriter {
  readonly #table: IteratorTable;
  readonly #rendering: RenderContext;
  readonly #hasBoxes: boolean;
  readonly #hasButtonColumn: boolean;
  /** Empty unless the rows have Move buttons. */
  readonly #movableRows: readonly IteratorTableRow[];
  /** Each cell of an editable table carries its heading, to be shown when a narrow screen stacks them. */
  readonly #headings: readonly string[];
  /** The cells of a typical row. */
  readonly #columns: readonly AnyTag[];
  #buttonCellTemplate: MarkupTemplate | undefined;

  constructor(table: IteratorTable, rendering: RenderContext) {
    this.#table = table;
    this.#rendering = rendering;
    this.#hasBoxes = Boolean(table.tagSettings.selectable) && !rendering.isStatic;
    this.#columns =
      (table.rows[0] ?? (table.pattern instanceof Row ? table.pattern : table.headers))?.children.filter(isVisible) ??
      [];
    this.#movableRows = table.tagSettings.reorderable && table.rows.length > 1 ? table.rows : [];
    this.#hasButtonColumn =
      (Boolean(table.tagSettings.removable) || this.#movableRows.length > 0) && !rendering.isStatic;
    const headers = table.headers?.children ?? [];
    const canStack = !rendering.isStatic && headers.length === this.#columns.length;
    this.#headings = canStack && headers.every(isPlainHeading) ? headers.map(getText) : [];
  }

  html(): string {
    const [table, rendering] = [this.#table, this.#rendering];
    const { children, bodyLength } = table;
    const size = (rendering.mode.isPaged && table.tagSettings.pageSize) || 0;
    const start = (table.page - 1) * size;
    const body = children
      .slice(start, size ? Math.min(start + size, bodyLength) : bodyLength)
      .map((row) => this.#row(row));
    if (bodyLength === 0) body.push(this.#wideRow(toEscapedHtml(rendering.formatMessage('noRows'))));
    const footer = [...children.slice(bodyLength).map((row) => this.#row(row)), this.#totals()].filter(Boolean);
    const sections = [
      table.headers ? element('thead', this.#header(table.headers)) : '',
      element('tbody', lines(body)),
      footer.length > 0 ? element('tfoot', lines(footer)) : '',
    ];
    const hasTables = this.#headings.length > 0 && this.#columns.some((cell) => collectTags(cell).some(isTable));
    const own = { class: rendering.classOf('table'), 'data-nested': hasTables };
    const grid = element('table', lines(sections), own, table.htmlAttrs);
    // A report has no control to take the focus, which a keyboard needs in order to scroll it.
    const scroller = element('div', grid, { class: rendering.classOf('scroller'), tabindex: rendering.isStatic && 0 });
    const pager = size && table.pageCount > 1 ? this.#pager() : '';
    const messages = rendering.renderMessages(table, table.failureMessages);
    if (messages) rendering.targets.set(table, `${rendering.getElementId(table)}-error`);
    const html = [messages, scroller, pager, this.#addButton()]
      .filter(Boolean)
      .reduce((start, part) => `${start}\n${part}`);
    return table.label ? renderGroup(rendering, table.label, [html]) : html;
  }

  #addButton(): string {
    const [table, rendering] = [this.#table, this.#rendering];
    if (rendering.isStatic || !table.canAdd) return '';
    const caption = table.tagSettings.addCaption ?? rendering.formatMessage('add');
    const isNested = rendering.positions.get(table)?.row !== undefined;
    const button = rendering.renderButton(table, ADD, caption, {
      'aria-label': isNested ? `${caption}: ${rendering.getLabel(table, table.label || undefined)}` : undefined,
      id: `${rendering.getElementId(table)}-add`,
      value: table.lastRowId + 1,
      autofocus: rendering.takesFocus(table),
    });
    return element('div', button, { class: rendering.classOf('buttons') });
  }

  #renderButtonCell(row: IteratorTableRow): string {
    if (row.isExtra || !this.#hasButtonColumn) return this.#emptyLastCell;
    const position = this.#rendering.positions.get(row) as Position;
    const [isFirst, isLast] = [row === this.#movableRows[0], row === this.#movableRows.at(-1)];
    const hasFocus = this.#rendering.takesFocus(row);
    if (isFirst || isLast || hasFocus)
      return this.#renderRowButtons(position, String(row.rowId), { isFirst, isLast, hasFocus });
    this.#buttonCellTemplate ??= new MarkupTemplate(this.#renderRowButtons(MARKER_POSITION, VALUE_MARKER));
    return this.#buttonCellTemplate.fill(position, String(row.rowId));
  }

  /** The button that moved the row keeps the focus, or the other one takes it when the row can move no further. */
  #renderRowButtons(
    { key, rowPath = '' }: Position,
    rowId: string,
    { isFirst = false, isLast = false, hasFocus = false } = {},
  ): string {
    const [table, rendering] = [this.#table, this.#rendering];
    const renderButton = (suffix: string, caption: string, label: MessageName, attrs?: HtmlAttrs): string =>
      rendering.renderButton(table, suffix, caption, {
        id: `${rendering.idPrefix}-${key}${suffix.replace('__', '-')}`,
        value: rowId,
        'aria-label': rendering.formatMessage(label, { row: rowPath }),
        ...attrs,
      });
    const buttons = table.tagSettings.removable
      ? [renderButton(REMOVE, rendering.formatMessage('remove'), 'removeRow')]
      : [];
    const isUpFocused = isLast || (!isFirst && table.wasMovedUp === true);
    if (this.#movableRows.length > 0) {
      buttons.push(
        renderButton(MOVE_UP, '↑', 'moveRowUp', { disabled: isFirst, autofocus: hasFocus && isUpFocused }),
        renderButton(MOVE_DOWN, '↓', 'moveRowDown', { disabled: isLast, autofocus: hasFocus && !isUpFocused }),
      );
    }
    return element('td', buttons.join(' '), { class: buttons.length > 1 && rendering.classOf('rowButtons') });
  }

  get #emptyLastCell(): string {
    return this.#hasButtonColumn ? element('td', '') : '';
  }

  #header(headers: Row): string {
    const rendering = this.#rendering;
    const first = this.#hasBoxes
      ? element('th', toEscapedHtml(rendering.formatMessage('select')), { scope: 'col' })
      : '';
    const isAligned = headers.children.length === this.#columns.length;
    const cells = headers.children.map((cell, index) => {
      const own = { scope: 'col', class: isAligned && isNumeric(this.#columns[index]) && rendering.classOf('number') };
      return (cell instanceof Col ? (cell as HeaderCol) : new HeaderCol(cell)).toHtml(rendering, own);
    });
    return element('tr', first + cells.join('') + this.#emptyLastCell, {}, headers.htmlAttrs);
  }

  #row(row: IteratorTableRow): string {
    const rendering = this.#rendering;
    const isAligned = row.children.reduce(countVisible, 0) === this.#headings.length;
    const outerParts = rendering.rowParts;
    rendering.rowParts = { row, headings: isAligned ? this.#headings : [], lastCell: this.#renderButtonCell(row) };
    const html = row.toHtml(rendering, this.#hasBoxes ? this.#renderBoxCell(row) : '');
    rendering.rowParts = outerParts;
    const messages = rendering.renderMessages(row, row.failureMessages);
    if (messages === '') return html;
    rendering.targets.set(row, `${rendering.getElementId(row)}-error`);
    return `${html}\n${this.#wideRow(messages)}`;
  }

  #renderBoxCell(row: IteratorTableRow): string {
    if (row.isExtra) return element('td', '');
    const rendering = this.#rendering;
    const label = rendering.formatMessage('selectRow', { row: rendering.positions.get(row)?.rowPath ?? '' });
    const presenceMarker = row.selected ? rendering.renderPresenceMarker(row) : '';
    const name = rendering.record('checkbox', row, SELECTED);
    const box = input({ type: 'checkbox', name, value: 'on', checked: row.selected, 'aria-label': label });
    return element('td', box + presenceMarker, {
      'data-label': this.#headings.length > 0 && rendering.formatMessage('select'),
    });
  }

  #wideRow(content: string): string {
    const colspan = this.#columns.reduce(
      (sum, cell) => sum + getColumnSpan(cell),
      Number(this.#hasBoxes) + Number(this.#hasButtonColumn),
    );
    return element('tr', element('td', content, { colspan: colspan > 1 && colspan }));
  }

  #totals(): string {
    const { totals = [] } = this.#table.tagSettings;
    if (totals.length === 0 || this.#table.bodyLength === 0) return '';
    const rendering = this.#rendering;
    const fields = this.#columns.map((cell) =>
      (isField(cell) ? [cell] : getFields(cell)).find(({ attr }) => attr !== undefined && totals.includes(attr)),
    );
    const caption = toEscapedHtml(rendering.formatMessage('total'));
    const cells = this.#columns.map((cell, index) => {
      const [field, colspan] = [fields[index], getColumnSpan(cell) > 1 && getColumnSpan(cell)];
      const isFirst = index === 0 && !this.#hasBoxes;
      if (!field) return isFirst ? element('th', caption, { scope: 'row', colspan }) : element('td', '', { colspan });
      const sum = this.#sum(field);
      return element('td', isFirst ? `${caption} ${sum}` : sum, {
        class: rendering.classOf('number'),
        colspan,
        'data-label': this.#headings[index] || undefined,
      });
    });
    const first = this.#hasBoxes ? element('th', caption, { scope: 'row' }) : '';
    return element('tr', first + cells.join('') + this.#emptyLastCell, { class: rendering.classOf('totals') });
  }

  /** Written by a copy of the column's field, so that it looks like the numbers above it. */
  #sum(field: DataHTMLTag): string {
    const copy = cloneTag(field);
    try {
      const sum = this.#table.exactTotal(field.attr as string);
      // A double would lose digits that a column of bigints or decimal texts has.
      const isExact = this.#table.rows.some((row) => {
        const value = row.getValue(field.attr as string);
        return typeof value === 'string' || typeof value === 'bigint';
      });
      copy.setValue(isExact && field.takesDecimalText ? sum : Number(sum));
    } catch (error) {
      if (error instanceof FieldValidationError) return '?';
      throw error;
    }
    return toEscapedHtml(copy.getReportText(this.#rendering.ctx, this.#rendering.form));
  }

  #pager(): string {
    const rendering = this.#rendering;
    const { page, pageCount } = this.#table;
    const name = rendering.record('submit', this.#table, PAGE);
    const button = (text: string, value: number, label?: string): string =>
      element('button', toEscapedHtml(text), { type: 'submit', name, value, 'aria-label': label });
    const controls = getPagerItems(page, pageCount).map((number) => {
      if (number === null) return element('span', '…');
      if (number === page) return element('span', String(number), { 'aria-current': 'page' });
      return button(String(number), number, rendering.formatMessage('page', { page: number }));
    });
    if (page > 1) controls.unshift(button(rendering.formatMessage('previous'), page - 1));
    if (page < pageCount) controls.push(button(rendering.formatMessage('next'), page + 1));
    return element('div', lines(controls), {
      class: rendering.classOf('pager'),
      role: 'group',
      'aria-label': rendering.formatMessage('pages'),
    });
  }
}

export const renderTable = (table: IteratorTable, rendering: RenderContext): string =>
  new TableWriter(table, rendering).html();
