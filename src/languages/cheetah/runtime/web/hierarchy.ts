import { isText, nativeMethods, PyTypeError, repr } from '../../../../python/values/index.js';
import { escapeText } from '../../../../render/escaping/index.js';
import { type Markup, markup } from '../../../../text/markup.js';
import { startTag } from './tags.js';

export type SitePage = readonly [url: string, text: string | Markup];
/** A page, followed by the pages and sections under it. */
export type SiteSection = readonly [SitePage, ...(SitePage | SiteSection)[]];

interface Entry {
  readonly url: string;
  readonly text: SitePage[1];
  readonly children: readonly Entry[];
}

function entryOf(item: unknown): Entry {
  const [first, ...rest] = Array.isArray(item) ? item : [];
  if (isText(first) && rest.length === 1) return { url: String(first), text: rest[0], children: [] };
  if (Array.isArray(first)) return { ...entryOf(first), children: rest.map(entryOf) };
  throw new PyTypeError(`expected a (url, text) pair or a list that starts with one, not ${repr(item)}`);
}

/** The entries that lead from `entry` to `url`, or none. */
function trailTo(url: string, entry: Entry): Entry[] {
  if (entry.url === url) return [entry];
  const below = entry.children.map((child) => trailTo(url, child)).find((trail) => trail.length > 0);
  return below ? [entry, ...below] : [];
}

/**
 * A site's menu and crumbs, as seen from one page. Text is escaped unless it is markup.
 *
 * @example new Hierarchy([['/', 'Home'], ['/tides', 'Tides']], '/tides').crumbs()
 */
export class Hierarchy {
  readonly #home: Entry;
  readonly #currentUrl: string;
  readonly #prefix: string;
  readonly #trail: readonly Entry[];
  #menuClass: string | null | undefined;
  #crumbClass: string | null | undefined;

  constructor(hierarchy: SiteSection, currentURL: string, prefix = '', menuCSSClass?: string, crumbCSSClass?: string) {
    this.#home = entryOf(hierarchy);
    this.#currentUrl = String(currentURL);
    this.#prefix = prefix;
    this.#trail = trailTo(this.#currentUrl, this.#home);
    this.#menuClass = menuCSSClass;
    this.#crumbClass = crumbCSSClass;
  }

  /** The pages under the home page, with the sections on the way to the current one open. */
  menuList(menuCSSClass?: string): Markup {
    this.#menuClass = menuCSSClass ?? this.#menuClass;
    const linksUnder = ({ children }: Entry, indent: number): unknown[] =>
      children.flatMap((child) => [
        this.menuLink(child.url, child.text, indent),
        ...(this.#trail.includes(child) ? linksUnder(child, indent + 1) : []),
      ]);
    return markup(linksUnder(this.#home, 0).join(''));
  }

  /** The way from the home page to the current one. */
  crumbs(crumbCSSClass?: string): Markup {
    this.#crumbClass = crumbCSSClass ?? this.#crumbClass;
    if (this.#trail.length < 2) return markup(this.emptyCrumb());
    const links = this.#trail.map(({ url, text }) => this.crumbLink(url, text));
    return markup(links.join(this.crumbSeperator()) + this.crumbTerminator());
  }

  // A subclass may override what follows. Each gives HTML.

  menuLink(url: string, text: SitePage[1], indent: number): string {
    return `${'&nbsp;&nbsp;'.repeat(indent)}${this.#link(url, text, this.#menuClass)} <BR>\n`;
  }

  crumbLink(url: string, text: SitePage[1]): string {
    return this.#link(url, text, this.#crumbClass);
  }

  /** Spelt as in Cheetah. */
  crumbSeperator(): string {
    return '&nbsp;&gt;&nbsp;';
  }

  crumbTerminator(): string {
    return '';
  }

  /** For the home page, and a page that is not in the hierarchy. */
  emptyCrumb(): string {
    return '';
  }

  #link(url: string, text: SitePage[1], cssClass: string | null | undefined): string {
    const href = this.#prefix + url;
    const style = ['class', cssClass || undefined] as const;
    if (url === this.#currentUrl || href === this.#currentUrl)
      return `${startTag('B', [style])}${escapeText(text)}</B>`;
    return `${startTag('A', [['HREF', href], style])}${escapeText(text)}</A>`;
  }
}

nativeMethods(Hierarchy.prototype, 'menuList(menuCSSClass=)', 'crumbs(crumbCSSClass=)');
