import {
  asIndex,
  callMethod,
  concatenate,
  isNone,
  iterate,
  printable,
  sliceText,
} from '../../../python/values/index.js';
import { escapeHtml } from '../../../text/escape-html.js';
import { Fragment } from '../../../text/fragment.js';
import { Markup } from '../../../text/markup.js';

/** The keyword arguments of `${value, name=…}`, and the placeholder's source as `rawExpr`. */
export interface FilterOptions {
  readonly rawExpr?: string;
  readonly [name: string]: unknown;
}

/** Turns the value of a placeholder into text. Subclasses call `super.filter(value)` to get Python's `str` of it. */
export class Filter {
  readonly template: object | undefined;
  /** True for a filter that escapes HTML. The result of a `#def` that ran under it then passes unfiltered. */
  readonly escapes: boolean = false;

  constructor(template?: object) {
    this.template = template;
  }

  filter(value: unknown, _options: FilterOptions = {}): string | Markup {
    return printable(value);
  }
}

export class ReplaceNone extends Filter {}
export class EncodeUnicode extends Filter {}
export class RawOrEncodedUnicode extends Filter {}

/** For a change that leaves trusted text as safe as it was. */
const likeOriginal = (original: unknown, text: string): string | Markup =>
  original instanceof Markup ? new Fragment(text, Fragment.placeOf(original)) : text;

const NAMED_ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  ' ': '&nbsp;',
  '"': '&quot;',
};

const entityOf = (character: string): string => NAMED_ENTITIES[character] ?? `&#${character.codePointAt(0)};`;

/** Escapes `&`, `<` and `>`, and the characters in `also`. */
export class WebSafe extends Filter {
  override readonly escapes = true;

  override filter(value: unknown, { also }: FilterOptions = {}): string | Markup {
    const text = value instanceof Markup ? value.toString() : printable(value).replace(/[&<>]/g, entityOf);
    if (isNone(also)) return likeOriginal(value, text);
    const extra = new Set(iterate(also));
    const escaped = text.replace(/&#?\w+;|./gsu, (piece) => (extra.has(piece) ? entityOf(piece) : piece));
    return likeOriginal(value, escaped);
  }
}

/** Under `exact`: each character of `also` is replaced in turn, even in the entities made so far. */
export class ExactWebSafe extends WebSafe {
  override filter(value: unknown, { also }: FilterOptions = {}): string | Markup {
    let text = super.filter(value).toString();
    for (const item of isNone(also) ? [] : iterate(also)) {
      const character = printable(item);
      text = text.replaceAll(
        character,
        character === ' ' || character === '"' ? entityOf(character) : `&#${character.codePointAt(0)};`,
      );
    }
    return likeOriginal(value, text);
  }
}

/** Cuts the text to `maxlen` characters. */
export class MaxLen extends Filter {
  override filter(value: unknown, { maxlen }: FilterOptions = {}): string | Markup {
    const text = printable(value);
    const cut = isNone(maxlen) ? text : sliceText(text, 0, asIndex(maxlen));
    return cut === text ? likeOriginal(value, text) : cut;
  }
}

/** Strips the white space from both ends of each line. */
export class Strip extends Filter {
  override filter(value: unknown): string | Markup {
    const lines = printable(value).split('\n');
    return likeOriginal(value, lines.map((line) => callMethod(line, 'strip')).join('\n'));
  }
}

/** Turns every run of white space into one space, and strips both ends. */
export class StripSqueeze extends Filter {
  override filter(value: unknown): string | Markup {
    return likeOriginal(value, (callMethod(printable(value), 'split') as string[]).join(' '));
  }
}

const LINES_ON_A_PAGE = 20;

/** Writes page number `page` of a long text as HTML, with links that are `href` followed by a page number. */
export class Pager extends Filter {
  override filter(value: unknown, { page = 1, pageSize, href = '?page=' }: FilterOptions = {}): string | Markup {
    const lines = printable(value).split(/(?<=\n)/);
    const size = Math.max(1, asIndex(pageSize ?? LINES_ON_A_PAGE));
    const last = Math.ceil(lines.length / size);
    // The number often comes straight from a query string.
    const current = Math.min(Math.max(1, Math.trunc(Number(page)) || 1), last);
    const link = (number: number, relation: string, label: string): string[] =>
      number >= 1 && number <= last
        ? [`<a href="${escapeHtml(printable(href) + number)}" rel="${relation}">${label}</a>`]
        : [];
    const links = [...link(current - 1, 'prev', 'Previous page'), ...link(current + 1, 'next', 'Next page')];
    const text = likeOriginal(value, lines.slice((current - 1) * size, current * size).join(''));
    return concatenate([text, new Markup(links.length > 0 ? `<p class="pager">${links.join(' ')}</p>` : '')]);
  }
}

export type FilterClass = new (template?: never) => Filter;

/** The filters that `#filter` knows by name. */
export const Filters = Object.freeze({
  Filter,
  ReplaceNone,
  EncodeUnicode,
  RawOrEncodedUnicode,
  WebSafe,
  MaxLen,
  Strip,
  StripSqueeze,
  Pager,
});
