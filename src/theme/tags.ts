// The tags from which the layout is built.
import { CYCLE } from '../app/core/request-cycle.js';
import { createTranslator } from '../app/core/translator.js';
import { RoutedContext } from '../app/routed/context.js';
import { fragment, markup, tags } from '../html/index.js';
import { createMessage } from '../i18n/create-message.js';
import { type Attributes, EmptyTag, EnclosingTag, type TemplateContext } from '../template/index.js';
import { ERROR_PARTS } from './error-parts.js';
import { PARTS, type PartContext } from './parts.js';
import { getThemeSettings } from './settings.js';

const ALL_PARTS = new Map(Object.entries({ ...PARTS, ...ERROR_PARTS }));

function createPartContext(tag: EmptyTag | EnclosingTag, ctx: TemplateContext): PartContext {
  if (!(ctx instanceof RoutedContext)) return tag.raiseError('the theme works only in a page of createApp');
  const { translate } = createTranslator(ctx[CYCLE].settings.languages, ctx);
  return { ctx, settings: getThemeSettings(ctx.app), translate };
}

/** Writes one part of the layout, such as `<alx-theme part="flashes">`. */
class ThemeTag extends EmptyTag {
  static override readonly name = 'alx-theme';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super(ctx, filename, lineNum, attribs);
    if (!ALL_PARTS.has(this.getAttrib('part', ''))) {
      this.raiseError(`"part" must be one of ${[...ALL_PARTS.keys()].join(', ')}`);
    }
  }

  override toHtml(ctx: TemplateContext): void {
    const content = ALL_PARTS.get(this.getAttrib('part', ''))?.(createPartContext(this, ctx));
    ctx.writeContent(String(fragment(content)));
  }
}

/** Wraps its links in a labelled `nav`, or writes nothing if there are none. */
class BreadcrumbsTag extends EnclosingTag {
  static override readonly name = 'alx-breadcrumbs';

  override toHtml(ctx: TemplateContext): void {
    ctx.pushContentTrap();
    this.content.toHtml(ctx);
    this.#writeLinks(ctx, ctx.popContentTrap());
  }

  override async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    ctx.pushContentTrap();
    await this.content.toHtmlAsync(ctx);
    this.#writeLinks(ctx, ctx.popContentTrap());
  }

  #writeLinks(ctx: TemplateContext, html: string): void {
    if (html.trim() === '') return;
    const label = createPartContext(this, ctx).translate(createMessage('theme.breadcrumbs'));
    ctx.writeContent(String(tags.nav({ class: 'alx-breadcrumbs', 'aria-label': label }, markup(html))));
  }
}

export const LAYOUT_TAGS = [ThemeTag, BreadcrumbsTag];
