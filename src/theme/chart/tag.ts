import { decodeHtml } from '../../app/binding/html/attributes.js';
import { CYCLE } from '../../app/core/request-cycle.js';
import { createTranslator, ENGLISH_TRANSLATOR } from '../../app/core/translator.js';
import { RoutedContext } from '../../app/routed/context.js';
import { getProcessTimeZone } from '../../calendar/temporal.js';
import { fragment } from '../../html/index.js';
import { createMessage } from '../../i18n/create-message.js';
import { parseLanguageTag } from '../../i18n/language-tag.js';
import { isNone, isText, printable, rejectPromise, toArray, toHost } from '../../python/values/index.js';
import { type Attributes, EmptyTag, type TemplateContext } from '../../template/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import { labelFor } from '../../text/label.js';
import { type ChartColumn, readChartData } from './data.js';
import { type FigureOptions, renderFigureContent } from './figure.js';
import { CHART_STYLESHEET } from './stylesheet.js';

const OWN_ATTRIBUTES = [
  'expr',
  'formatexpr',
  ...['type', 'x', 'y', 'labels', 'caption', 'class'].flatMap((name) => [name, `${name}expr`]),
];

function getRequestOptions(ctx: TemplateContext): Pick<FigureOptions, 'locale' | 'timeZone' | 'emptyText'> {
  const page = ctx instanceof RoutedContext ? ctx : undefined;
  const { translate } = page ? createTranslator(page[CYCLE].settings.languages, page) : ENGLISH_TRANSLATOR;
  // The locale may have come from the client.
  const [locale = 'en-US'] = Intl.NumberFormat.supportedLocalesOf(parseLanguageTag(page?.locale ?? '')?.locale ?? []);
  return {
    locale,
    timeZone: page?.timeZone ?? getProcessTimeZone(),
    emptyText: translate(createMessage('theme.noData')),
  };
}

/**
 * Renders rows as a bar or line chart. Attributes that it does not know go on the `figure` element.
 *
 * @example <alx-chart type="line" expr="months" x="month" y="income, costs" caption="Income and costs">
 */
export class ChartTag extends EmptyTag {
  static override readonly name = 'alx-chart';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super(ctx, filename, lineNum, attribs);
    this.assertHasAttrib('expr');
    for (const name of ['x', 'y', 'caption']) this.assertAnyAttrib(name, `${name}expr`);
    this.#parseType(this.getAttrib('type'));
  }

  override toHtml(ctx: TemplateContext): void {
    this.#write(ctx, rejectPromise(ctx.evalExpr(this.getAttrib('expr', ''))));
  }

  override async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    this.#write(ctx, await ctx.evalExpr(this.getAttrib('expr', '')));
  }

  #write(ctx: TemplateContext, rows: unknown): void {
    const data = readChartData(toArray(rows), this.#getColumns(ctx), (message) => this.raiseError(message));
    const content = renderFigureContent(data, {
      ...getRequestOptions(ctx),
      type: this.#parseType(this.#getSetting(ctx, 'type')),
      title: printable(this.#getSetting(ctx, 'caption')),
      numberOptions: (toHost(this.#getSetting(ctx, 'format')) ?? undefined) as Intl.NumberFormatOptions | undefined,
    });
    if (ctx instanceof RoutedContext) CHART_STYLESHEET.linkIn(ctx);
    const className = `alx-chart ${printable(this.#getSetting(ctx, 'class') ?? '')}`.trim();
    ctx.writeContent(`<figure class="${escapeHtml(className)}"`);
    this.writeAttribsExcept(ctx, ...OWN_ATTRIBUTES);
    ctx.writeContent(`>${fragment(content)}</figure>`);
  }

  #parseType(type: unknown): FigureOptions['type'] {
    if (isNone(type)) return 'bar';
    return type === 'bar' || type === 'line'
      ? type
      : this.raiseError(`expected "type" to be bar or line, received "${printable(type)}"`);
  }

  #getColumns(ctx: TemplateContext): [ChartColumn, ...ChartColumn[]] {
    const keys = [printable(this.#getSetting(ctx, 'x')), ...this.#getList(ctx, 'y')];
    const labels = this.#getList(ctx, 'labels');
    if (labels.length > 0 && labels.length !== keys.length) {
      this.raiseError(`expected ${keys.length} labels, for "x" and each key of "y", received ${labels.length}`);
    }
    return keys.map((key, index) => ({ key, label: labels[index] ?? labelFor(key) })) as [ChartColumn];
  }

  /** Returns the value of `NAMEexpr`, or else the text of `NAME`. */
  #getSetting(ctx: TemplateContext, name: string): unknown {
    const expression = this.getAttrib(`${name}expr`);
    if (expression !== undefined) return rejectPromise(ctx.evalExpr(expression));
    const html = this.getAttrib(name);
    return html && decodeHtml(html, 'decodeHTMLAttribute');
  }

  #getList(ctx: TemplateContext, name: string): string[] {
    const value = this.#getSetting(ctx, name) ?? [];
    return isText(value)
      ? String(value)
          .split(',')
          .map((item) => item.trim())
      : toArray(value).map((item) => printable(item));
  }
}
