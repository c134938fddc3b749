import { strftimeLocal } from '../../../../python/modules/index.js';
import { dictEntries, nativeMethods, str, toArray } from '../../../../python/values/index.js';
import { type Markup, markup } from '../../../../text/markup.js';
import { PLUMBING } from '../scope.js';
import type { InstanceOptions } from '../template.js';
import { Servlet } from './servlet.js';
import { layoutMethods } from './skeleton-layout.js';
import { type Pairs, startTag } from './tags.js';
import type { TransactionShape } from './transaction.js';

const lines = (tags: readonly string[]): Markup => markup(tags.map((tag) => `${tag}\n`).join(''));

const valuesOf = (mapping: unknown): unknown[] => dictEntries(mapping).map(([, value]) => value);

/** An entry for a script is its text or address, or a pair of a language version and that. */
const scriptOf = (entry: unknown): string => str(Array.isArray(entry) ? entry.at(-1) : entry);

/** Code stays inside its element, whatever it holds. */
const enclosed = (code: string): string => code.replace(/<(?=\/(?:script|style)|!--)/gi, '<\\');

const defaultSettings = (): Record<string, unknown> => ({
  _metaTags: { 'HTTP-EQUIV': { 'Content-Type': 'text/html; charset=utf-8' }, NAME: {} },
  _stylesheetLibs: {},
  _stylesheets: {},
  _stylesheetsOrder: [],
  _javascriptLibs: {},
  _javascriptTags: {},
  _bodyTagAttribs: {},
});

/** A whole HTML page. A template that extends it supplies `writeBody`, and may replace `writeHeadTag`. */
export class SkeletonPage<Trans extends TransactionShape = TransactionShape> extends Servlet<Trans> {
  declare title: unknown;
  declare docType: string;
  declare htmlTag: string;
  declare siteDomainName: string;
  declare siteCopyrightName: string;
  declare siteCredits: string;

  constructor(options?: InstanceOptions) {
    super(options);
    for (const [name, value] of Object.entries(defaultSettings())) if (!(name in this)) this[name] = value;
  }

  /** From `_metaTags`. */
  metaTags(): Markup {
    return this.formatMetaTags(this._metaTags as object);
  }

  /** @example page.formatMetaTags({ 'HTTP-EQUIV': { refresh: '5' }, NAME: { robots: 'none' } }) */
  formatMetaTags(metaTags: object): Markup {
    const groups = new Map(dictEntries(metaTags));
    const tagsOf = (kind: string): string[] =>
      dictEntries(groups.get(kind) ?? {}).map(([name, content]) =>
        startTag('meta', Object.entries({ [kind.toLowerCase()]: name, content }), ' />'),
      );
    return lines(['HTTP-EQUIV', 'NAME'].flatMap(tagsOf));
  }

  /** Links to `_stylesheetLibs`, then the rules of `_stylesheets` that `_stylesheetsOrder` names. */
  stylesheetTags(): Markup {
    const links = valuesOf(this._stylesheetLibs).map((href) =>
      startTag('link', Object.entries({ rel: 'stylesheet', type: 'text/css', href }), ' />'),
    );
    const sheets = new Map(dictEntries(this._stylesheets));
    const rules = toArray(this._stylesheetsOrder)
      .filter((selector) => sheets.has(selector))
      .map((selector) => {
        const declarations = dictEntries(sheets.get(selector)).map(([name, value]) => `${str(name)}: ${str(value)}`);
        return enclosed(`${str(selector)} {${declarations.join('; ')}}`);
      });
    return lines(rules.length > 0 ? [...links, '<style type="text/css">', ...rules, '</style>'] : links);
  }

  /** The code in `_javascriptTags`, then the files in `_javascriptLibs`. */
  javascriptTags(): Markup {
    return lines([
      ...valuesOf(this._javascriptTags).map((entry) => `<script>\n${enclosed(scriptOf(entry))}\n</script>`),
      ...valuesOf(this._javascriptLibs).map((entry) => `${startTag('script', [['src', scriptOf(entry)]])}</script>`),
    ]);
  }

  /** With `_bodyTagAttribs`. */
  bodyTag(): Markup {
    return this.formHTMLTag('body', this._bodyTagAttribs as object);
  }

  formHTMLTag(tagName: string, attributes: object = {}): Markup {
    const pairs: Pairs = dictEntries(attributes).map(([name, value]) => [str(name).toLowerCase(), value]);
    return markup(startTag(str(tagName).toLowerCase(), pairs));
  }

  imgTag(src: string, alt = '', width?: number, height?: number, border = 0): Markup {
    return markup(startTag('img', Object.entries({ src, width, height, alt, border }), ' />'));
  }

  spacer(width = 1, height = 1): Markup {
    return markup(startTag('img', Object.entries({ src: 'spacer.gif', width, height, alt: '' }), ' />'));
  }

  currentYr(): string {
    return this.currentDate('%Y');
  }

  currentDate(formatString = '%b %d, %Y'): string {
    return strftimeLocal(formatString, Date.now() / 1000);
  }
}

// On the prototype, so that a template's `#attr` and `#def` can replace them.
Object.assign(SkeletonPage.prototype, layoutMethods(), {
  title: '',
  docType: '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN" "http://www.w3.org/TR/html4/loose.dtd">',
  htmlTag: '<html>',
  siteDomainName: 'www.example.com',
  siteCopyrightName: '',
  siteCredits: '',
});
Object.defineProperty(SkeletonPage.prototype, PLUMBING, { value: true });
nativeMethods(
  SkeletonPage.prototype,
  'imgTag(src, alt=, width=, height=, border=)',
  'spacer(width=, height=)',
  'formHTMLTag(tagName, attributes=)',
  'currentDate(formatString=)',
);
