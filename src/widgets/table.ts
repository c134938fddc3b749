import { htmlText, isTable, tableOfRows } from '../python/modules/tables.js';
import { isNone, rejectPromise } from '../python/values/index.js';
import { Table } from '../tables/table.js';
import { toHtml } from '../tables/write/html.js';
import { type Attributes, EmptyTag, type TemplateContext } from '../template/index.js';
import { markup } from '../text/markup.js';
import { isRoutedContext, Stylesheet } from './application.js';

export const TABLE_STYLES = new Stylesheet(
  'table',
  ['left', 'center', 'right'].map((side) => `:is(th,td).text-${side}{text-align:${side}}`).join('\n'),
);

const LISTS = ['columns', 'header', 'align'];
const OWN = [
  'expr',
  'index',
  'thousands',
  'group',
  'unstyled',
  ...[...LISTS, 'caption'].flatMap((name) => [name, `${name}expr`]),
];

/** A ready-made Table with its text escaped, so that it can be written together with a trusted caption. */
function escaped(table: Table): Table {
  const [header, rows] = [table.header, table.rows].map((cells) => cells.map((row) => row.map(htmlText)));
  const columns = table.align.map((align, column) => ({ ...table.columns[column], align }));
  return new Table({ ...table, header, rows, columns, caption: table.caption && htmlText(table.caption) });
}

/**
 * Draws rows of data, or a Table, as an HTML table. Attributes that it does not know go on the `table` element.
 *
 * @example <alx-table expr="orders" columns="customer, total" header="Customer, Total" thousands class="report">
 */
export class TableTag extends EmptyTag {
  static override readonly name = 'alx-table';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super(ctx, filename, lineNum, attribs);
    this.assertHasAttrib('expr');
    if (!/^\d+$/.test(this.getAttrib('group', '0'))) this.raiseError('"group" must be a whole number');
  }

  override toHtml(ctx: TemplateContext): void {
    this.#write(ctx, rejectPromise(ctx.evalExpr(this.getAttrib('expr', ''))));
  }

  override async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    const data = await ctx.evalExpr(this.getAttrib('expr', ''));
    if (typeof data !== 'object' || data === null || !(Symbol.asyncIterator in data)) return this.#write(ctx, data);
    const rows: unknown[] = [];
    for await (const row of data as AsyncIterable<unknown>) rows.push(row);
    this.#write(ctx, rows);
  }

  #write(ctx: TemplateContext, data: unknown): void {
    const [columns, header, align] = LISTS.map((name) => this.#setting(ctx, name));
    let table: Table;
    if (!isTable(data)) {
      table = tableOfRows(data, { columns, header, align }, htmlText);
    } else {
      if (!isNone(header ?? align)) this.raiseError('a Table brings its own header and alignment');
      table = escaped(isNone(columns) ? data : data.select(...(columns as string[])));
    }
    if (this.hasAttrib('thousands')) table = table.thousands();
    if (this.hasAttrib('index')) table = table.index();
    const caption = this.#setting(ctx, 'caption');
    const group = Number(this.getAttrib('group', '0'));
    const options = { raw: true, group, caption: isNone(caption) ? undefined : htmlText(caption) };
    // Only `createApp` serves the stylesheet.
    const isRouted = isRoutedContext(ctx);
    const html = toHtml(table, { ...options, alignBy: isRouted ? 'class' : 'attribute' });
    if (isRouted && !this.hasAttrib('unstyled')) TABLE_STYLES.linkIn(ctx);
    ctx.writeContent('<table');
    this.writeAttribsExcept(ctx, ...OWN);
    ctx.writeContent(html.slice('<table'.length).trimEnd());
  }

  /** The value of `NAMEexpr`, or else the text of `NAME`, which for a list is split at commas. */
  #setting(ctx: TemplateContext, name: string): unknown {
    const expression = this.getAttrib(`${name}expr`);
    if (expression !== undefined) return ctx.evalExpr(expression);
    const text = this.getAttrib(name);
    if (text === undefined) return undefined;
    const items = LISTS.includes(name) ? text.split(',').map((item) => item.trim()) : [text];
    if (name === 'columns' || name === 'align') return items.map((item) => item || undefined);
    // Headings and captions typed in the template are the author's own HTML.
    return name === 'header' ? items.map(markup) : markup(text);
  }
}
