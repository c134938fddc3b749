import { AlbatrossError } from '../../errors/classes.js';
import { escapeHtml } from '../../text/escape-html.js';
import { printable } from '../cell-text.js';
import { groupStarts, spanFinder } from '../grid.js';
import { type Alignment, checkCount } from '../model.js';
import type { Table } from '../table.js';
import { joinLines } from './lines.js';

export interface HtmlOptions {
  /** Replaces the table's own caption. */
  readonly caption?: string | undefined;
  /** Attributes of the `table` element, such as `class`. */
  readonly attributes?: Readonly<Record<string, string>> | undefined;
  /** Starts a new `tbody` after this many rows. */
  readonly group?: number | undefined;
  /** Takes cells and caption for HTML and writes them unescaped. */
  readonly raw?: boolean | undefined;
  /** @internal A Content-Security-Policy blocks `style`. A class needs a stylesheet, and the `align` attribute does not. */
  readonly alignBy?: 'style' | 'class' | 'attribute';
}

function attribute([name, value]: [string, string]): string {
  if (!/^[A-Za-z][\w:.-]*$/.test(name)) throw new AlbatrossError('bad-argument', `"${name}" is not an attribute name`);
  return ` ${name}="${escapeHtml(value)}"`;
}

/** Cell text as HTML. */
export function htmlText(text: string): string {
  return escapeHtml(printable(text)).replaceAll('\n', '<br>');
}

const ALIGNMENT_FORMATS = {
  style: (side: Alignment): string => ` style="text-align: ${side}"`,
  class: (side: Alignment): string => ` class="text-${side}"`,
  attribute: (side: Alignment): string => ` class="text-${side}" align="${side}"`,
};

export function* htmlLines(table: Table, options: HtmlOptions): Generator<string> {
  const formatAlignment = ALIGNMENT_FORMATS[options.alignBy ?? 'style'];
  const { caption = table.caption, attributes = {}, group, raw } = options;
  checkCount('group', group);
  const content = raw ? (html: string): string => html : htmlText;
  const { align, header } = table;
  const spanAt = spanFinder(table);

  const cell = (text: string, row: number, column: number): string => {
    const span = spanAt(row, column);
    if (span && (span.row !== row || span.column !== column)) return '';
    const { rows = 1, columns = 1 } = span ?? {};
    // A heading with no text tells a screen reader nothing, so it is an ordinary cell.
    const tag = row < header.length && text !== '' ? 'th' : 'td';
    const side = columns > 1 && tag === 'th' ? 'center' : align[column];
    const scope = tag === 'th' ? ' scope="col"' : '';
    const size = (columns > 1 ? ` colspan="${columns}"` : '') + (rows > 1 ? ` rowspan="${rows}"` : '');
    const style = side === (tag === 'th' ? 'center' : 'left') ? '' : formatAlignment(side ?? 'left');
    return `<${tag}${scope}${size}${style}>${content(text)}</${tag}>`;
  };
  const line = (cells: readonly string[], row: number): string =>
    `    <tr>${cells.map((text, column) => cell(text, row, column)).join('')}</tr>`;

  yield `<table${Object.entries(attributes).map(attribute).join('')}>`;
  if (caption) yield `  <caption>${content(caption)}</caption>`;
  if (header.length > 0) yield* ['  <thead>', ...header.map(line), '  </thead>'];
  yield '  <tbody>';
  const starts = groupStarts(table, group);
  for (const [index, cells] of table.rows.entries()) {
    if (starts.has(index)) yield* ['  </tbody>', '  <tbody>'];
    yield line(cells, header.length + index);
  }
  yield* ['  </tbody>', '</table>'];
}

/** A `table` element. */
export function toHtml(table: Table, options: HtmlOptions = {}): string {
  return joinLines(htmlLines(table, options));
}
