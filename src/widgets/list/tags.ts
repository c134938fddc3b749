import { didYouMean } from '../../errors/suggest.js';
import {
  type Attributes,
  EmptyTag,
  EnclosingTag,
  type Renderable,
  type TemplateContext,
} from '../../template/index.js';
import { SCOPE } from '../../template/private-keys.js';
import type { Tag, TagClass } from '../../template/tags.js';
import { escapeHtml } from '../../text/escape-html.js';
import { type Markup, markup } from '../../text/markup.js';
import { type RoutedContext, reserveDownload } from '../application.js';
import { generateCsv } from './csv.js';
import { renderFilter } from './filter-html.js';
import { footerHtml } from './footer-html.js';
import { isSelectable, ListPage, VIEW, type View } from './list.js';
import { renderNotices } from './notices-html.js';
import { renderInForm } from './selection/form-html.js';
import { createCheckboxColumn, offerSelection, renderSelectionBar } from './selection/selection-html.js';
import { LIST_STYLES } from './style.js';
import { type RenderedColumn, renderTableContent } from './table-html.js';
import type { CsvSettings } from './types.js';

function checkAttributes(tag: Tag, known: readonly string[]): void {
  const [unknown] = tag.attribItems().find(([name]) => !known.includes(name)) ?? [];
  if (unknown) tag.raiseError(`there is no attribute "${unknown}"; there are ${known.join(', ')}`);
}

/** Evaluates `expr`, and links the look of lists if the page has not got it yet. */
async function begin(tag: Tag, ctx: TemplateContext): Promise<View> {
  const expression = tag.getAttrib('expr', '');
  const list = await ctx.evalExpr(expression);
  if (!(list instanceof ListPage)) return tag.raiseError(`"${expression}" is not a list that listFor gave`);
  if (!tag.hasAttrib('unstyled')) LIST_STYLES.linkIn(ctx as RoutedContext);
  return list[VIEW];
}

function writeFilter(tag: Tag, ctx: TemplateContext, view: View): void {
  if (view.plan.filters.length === 0) return;
  view.hasRenderedFilter = true;
  if (isSelectable(view)) {
    ctx.writeContent(renderInForm(ctx as RoutedContext, renderFilter(view)));
    return;
  }
  if ((ctx as RoutedContext).isInForm) {
    tag.raiseError(
      'a filter is a form, so it cannot stand in one; put <alx-filter> outside, and "nofilter" on the list',
    );
  }
  ctx.writeContent(renderFilter(view, (ctx as RoutedContext).formFields()));
}

async function rendered(ctx: TemplateContext, { content }: EnclosingTag): Promise<Markup> {
  ctx.pushContentTrap();
  await content.toHtmlAsync(ctx);
  return markup(ctx.popContentTrap());
}

/** Makes the export the response, provided that the rest of the template renders. */
function registerExport(ctx: RoutedContext, view: View, csv: CsvSettings, columns: readonly RenderedColumn[]): void {
  const scope = ctx[SCOPE];
  // Cells are rendered after the template, with the loop variables and macro arguments that are in scope here.
  const { tagSite } = scope;
  const locals = Object.create(Object.getPrototypeOf(scope.locals), Object.getOwnPropertyDescriptors(scope.locals));
  reserveDownload(ctx).send ??= () => {
    Object.assign(scope, { tagSite, locals });
    return ctx.sendDownload(generateCsv(view, csv, columns), {
      filename: csv.filename,
      type: 'text/csv; charset=utf-8',
    });
  };
}

/** A tag that means something only to the list that holds it. */
class ListPartTag extends EnclosingTag {
  override toHtml(): never {
    return this.raiseError('it must stand directly inside <alx-list>');
  }
}

/**
 * The template's own markup for the cells of a column; or with `label` and no `column`, for one more column.
 *
 * @example <alx-cell column="status"><b><al-value expr="row.status"></b></alx-cell>
 */
class CellTag extends ListPartTag {
  static override readonly name = 'alx-cell';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super(ctx, filename, lineNum, attribs);
    checkAttributes(this, this.hasAttrib('column') ? ['column'] : ['column', 'label', 'labelexpr', 'first']);
    this.assertAnyAttrib('column', 'label', 'labelexpr');
  }
}

/** What a list shows when it has no rows and no filter is in use. */
class NoRowsTag extends ListPartTag {
  static override readonly name = 'alx-empty';
}

/**
 * Draws the filter form of a list apart from it.
 *
 * @example <alx-filter expr="guests">
 */
class FilterTag extends EmptyTag {
  static override readonly name = 'alx-filter';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super(ctx, filename, lineNum, attribs);
    checkAttributes(this, ['expr', 'unstyled']);
    this.assertHasAttrib('expr');
  }

  override async toHtml(ctx: TemplateContext): Promise<void> {
    writeFilter(this, ctx, await begin(this, ctx));
  }
}

/**
 * Draws what `listFor` gave. Attributes that it does not know go on the `table` element.
 *
 * @example <alx-list expr="guests" class="wide"/>
 */
class ListTag extends EnclosingTag {
  static override readonly name = 'alx-list';
  readonly #cells: CellTag[] = [];
  #empty: NoRowsTag | undefined;
  #hasOtherContent = false;

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super(ctx, filename, lineNum, attribs);
    this.assertHasAttrib('expr');
    if (!/^[a-z_]\w*$/i.test(this.getAttrib('vars', 'row'))) this.raiseError('"vars" must be one name, for the row');
  }

  override append(item: Renderable): void {
    if (item instanceof CellTag) this.#cells.push(item);
    else if (item instanceof NoRowsTag) this.#empty = item;
    else {
      this.#hasOtherContent = true;
      super.append(item);
    }
  }

  override async toHtml(ctx: TemplateContext): Promise<void> {
    const loaded = await begin(this, ctx);
    const view = isSelectable(loaded) ? offerSelection(ctx as RoutedContext, loaded) : loaded;
    const { plan, address, words, rows } = view;
    if (this.#hasOtherContent && String(await rendered(ctx, this)).trim() !== '')
      this.raiseError('it may hold only <alx-cell> and <alx-empty>');
    ctx.writeContent(`<div class="alx-list"${address.anchor ? ` id="${address.anchor}"` : ''}>`);
    const hasFilter = !this.hasAttrib('nofilter') && plan.filters.length > 0;
    if (isSelectable(view)) {
      view.hasRenderedFilter ||= hasFilter;
      const controlsHtml = (hasFilter ? renderFilter(view) : '') + renderSelectionBar(view);
      ctx.writeContent(renderInForm(ctx as RoutedContext, controlsHtml, view.formId));
    } else if (hasFilter) writeFilter(this, ctx, view);
    ctx.writeContent(renderNotices(view));
    // A table that is wider than a phone scrolls by itself, also by the keyboard.
    ctx.writeContent(
      `\n<div class="scroller" role="group" aria-label="${escapeHtml(plan.caption)}" tabindex="0"><table`,
    );
    this.writeAttribsExcept(ctx, 'expr', 'vars', 'nofilter', 'unstyled');
    const ownEmpty = rows.length === 0 && !address.isFiltered && this.#empty && (await rendered(ctx, this.#empty));
    const empty = ownEmpty || (address.isFiltered ? words.noMatch : words.empty);
    const columns = this.#columns(ctx, view);
    if (view.csv) registerExport(ctx as RoutedContext, view, view.csv, columns);
    const content = await renderTableContent(
      view,
      columns.filter(({ column }) => column.only !== 'csv'),
      empty,
      isSelectable(view) ? createCheckboxColumn(view) : undefined,
    );
    ctx.writeContent(`>${content}</table></div>\n${footerHtml(view)}</div>`);
  }

  #columns(ctx: TemplateContext, { plan }: View): RenderedColumn[] {
    const createRenderer = (cell: CellTag | undefined): RenderedColumn['render'] =>
      cell && ((row) => this.#renderCell(ctx, cell, row));
    const keys = plan.columns.map(({ key }) => key);
    const [before, after]: [RenderedColumn[], RenderedColumn[]] = [[], []];
    for (const cell of this.#cells) {
      const key = cell.getAttrib('column');
      if (key === undefined) {
        const label = cell.getAttrib('label') ?? String(ctx.evalExpr(cell.getAttrib('labelexpr', "''")));
        const column = { key: '', label, value: (): undefined => undefined, only: 'page' } as const;
        (cell.hasAttrib('first') ? before : after).push({ column, render: createRenderer(cell) });
      } else if (!keys.includes(key)) {
        cell.raiseError(`the list has no column "${key}"${didYouMean(key, keys) || `; it has ${keys.join(', ')}`}`);
      }
    }
    const declared = plan.columns.map((column) => ({
      column,
      render: createRenderer(this.#cells.find((cell) => cell.getAttrib('column') === column.key)),
    }));
    return [...before, ...declared, ...after];
  }

  async #renderCell(ctx: TemplateContext, cell: CellTag, row: object): Promise<Markup> {
    const name = this.getAttrib('vars', 'row');
    const { locals } = ctx;
    const [wasSet, earlier] = [name in locals, locals[name]];
    locals[name] = row;
    const html = await rendered(ctx, cell);
    if (wasSet) locals[name] = earlier;
    else delete locals[name];
    return html;
  }
}

export const LIST_TAGS: readonly TagClass[] = [ListTag, CellTag, NoRowsTag, FilterTag];
