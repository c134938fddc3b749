import { frameworkContent, mayBecomeFrameworkAttribute } from '../../render/escaping/frameworks.js';
import { attributeContent, mayBecomeActiveAttribute, mayBecomeActiveElement } from '../../render/escaping/names.js';
import { decodeReferences } from '../../render/escaping/references.js';
import { type Language, Refusal } from './language.js';
import { script } from './script.js';
import { type Content, decodeState, type Element, encodeState, type State, stateIn, TEXT } from './state.js';
import { style } from './style.js';
import { url } from './url.js';
import { urlList } from './url-list.js';

/** The languages that are followed by a scanner of their own. Nested HTML is followed by this one. */
export const LANGUAGES: Partial<Record<Content, Language>> = { url, urls: urlList, script, style };

/** HTML may stand inside HTML (`srcdoc`, a template script) to this depth. */
const DEEPEST_NESTING = 3;
const LONGEST_TYPE = 40;

/** A whole tag of the commonest form, after which element text goes on. */
const ORDINARY_TAG = /<\/?(?!script|style|svg|textarea|title)[a-z][a-z\d]*(?: [a-z-]+(?:="[^"]*")?){0,20}(?: ?\/)?>/iy;
const UNDECIDED_OPENING = /<(?:\/|!-{0,3})?$/y;
const ELEMENT_NAME_END = /[\t\n\f\r />]/g;
const ATTRIBUTE_NAME_END = /[\t\n\f\r />=]/g;
const UNQUOTED_END = /[\t\n\f\r >]/g;
const NOT_SPACE = /[^\t\n\f\r ]/g;
const NOT_SEPARATOR = /[^\t\n\f\r /]/g;
const COMMENT_END = /--!?>/g;
const RAW_DELIMITER = /<\/?(?:script|style|title|textarea)(?=[\t\n\f\r />])|<!(?=--)|-->/gi;
const SCRIPT_TYPE = /^(?:|module|importmap|speculationrules|.*(?:script|json|babel|jsx)(?:1\.\d)?)$/;
const NOTABLE_ELEMENTS = new Set(['script', 'style', 'title', 'textarea', 'object']);
/** The elements of SVG, in and after which the parser still follows XML's rule for `/>`. */
const SVG_ELEMENT =
  /^(?:a|animate\w*|circle|clippath|defs|ellipse|fe[a-z]+|filter|g|image|line|(?:linear|radial)gradient|marker|mask|metadata|m?path|pattern|poly(?:gon|line)|rect|script|set|stop|style|switch|symbol|text(?:path)?|title|tspan|use|view|\w+:[\w-]+)$/;

export const isScriptElement = (element: Element): boolean =>
  element === 'script' || element === 'code' || element === 'template';

export const elementNamed = (name: string): Element => (NOTABLE_ELEMENTS.has(name) ? (name as Element) : '');

export function contentOf(element: Element, attribute: string): Content {
  if (element === 'script' && attribute === 'type') return 'type';
  return element === 'object' && attribute === 'data' ? 'url' : attributeContent(attribute);
}

/** The state at the start of an attribute's value. */
export function enterValue({ element, content }: State, quote: string): State {
  return { mode: 'value', element, mark: quote, tail: '', content, inner: LANGUAGES[content]?.start ?? '' };
}

function leaveValue({ element, content, inner }: State): State {
  if (content !== 'type') return stateIn('tag', element);
  return stateIn('tag', inner.includes('?') || SCRIPT_TYPE.test(inner.replace(/;.*/, '')) ? 'code' : 'template');
}

function leaveTag(element: Element): State {
  if (element === 'title' || element === 'textarea') return stateIn('raw', element);
  if (element === 'template') return { ...stateIn('raw', element), content: 'html' };
  if (element === 'style') return { ...stateIn('raw', element), content: 'style', inner: style.start };
  return isScriptElement(element) ? { ...stateIn('raw', 'code'), content: 'script', inner: script.start } : TEXT;
}

/** Follows the HTML tokenizer through one piece of the author's text. */
class Scanner {
  readonly #text: string;
  readonly #depth: number;
  /** The text before this offset is the tail of the previous piece, which the content's language has already seen. */
  readonly #fresh: number;
  #index = 0;
  #svg: State['svg'];

  constructor({ tail, svg }: State, text: string, depth: number) {
    this.#svg = svg;
    this.#text = tail + text;
    this.#fresh = tail.length;
    this.#depth = depth;
  }

  run(start: State): State {
    let state = start;
    while (this.#index < this.#text.length) state = this.#advance(state);
    if (state.svg === this.#svg) return state;
    return state.mode === 'text' && !this.#svg ? TEXT : { ...state, svg: this.#svg };
  }

  #advance(state: State): State {
    switch (state.mode) {
      case 'text':
      case 'stray':
        return this.#elementText(state);
      case 'open':
        return this.#elementText(state.element === '?' ? stateIn('stray') : TEXT);
      case 'element':
        return this.#elementName(state);
      case 'tag':
        return this.#betweenAttributes(state);
      case 'name':
        return this.#attributeName(state);
      case 'named':
        return this.#afterName(state);
      case 'equals':
        return this.#beforeValue(state);
      case 'value':
        return this.#value(state);
      case 'raw':
        return this.#rawText(state);
      case 'comment':
        return this.#comment();
      case 'bogus':
        return this.#takeThrough('>') ? TEXT : state;
    }
  }

  /** Moves to the next match of `stop`, or to the end, and gives the text passed. */
  #takeUntil(stop: RegExp): string {
    const from = this.#index;
    stop.lastIndex = from;
    this.#index = stop.exec(this.#text)?.index ?? this.#text.length;
    return this.#text.slice(from, this.#index);
  }

  #takeThrough(character: string): boolean {
    const found = this.#text.indexOf(character, this.#index);
    this.#index = found < 0 ? this.#text.length : found + 1;
    return found >= 0;
  }

  #take(pattern: RegExp): boolean {
    pattern.lastIndex = this.#index;
    if (!pattern.test(this.#text)) return false;
    this.#index = pattern.lastIndex;
    return true;
  }

  #elementText(outside: State): State {
    let state = outside;
    while (this.#takeThrough('<')) {
      const at = --this.#index;
      if (this.#svg && this.#take(/<desc>[^<]*<\/desc>/iy)) continue;
      if (!this.#svg && this.#take(ORDINARY_TAG)) {
        state = TEXT;
        continue;
      }
      if (this.#take(UNDECIDED_OPENING)) return { ...stateIn('open'), tail: this.#text.slice(at) };
      if (this.#take(/<(?=[a-z])/iy)) return stateIn('element');
      if (this.#take(/<\/(?=[a-z])/iy)) return stateIn('element', '/', '?');
      if (this.#take(/<!---?>/y)) return TEXT;
      if (this.#take(/<!--/y)) return stateIn('comment');
      if (this.#take(/<[!?/]/y)) return stateIn('bogus');
      this.#index++;
    }
    return state;
  }

  #elementName({ element, mark }: State): State {
    const written = this.#takeUntil(ELEMENT_NAME_END).toLowerCase();
    const name = mark + written;
    if (this.#index === this.#text.length) this.#svg = undefined;
    else if (name === 'svg') this.#svg = 'opening';
    else if (!SVG_ELEMENT.test(written)) this.#svg = undefined;
    if (this.#index < this.#text.length) return stateIn('tag', elementNamed(name));
    return stateIn('element', element, mayBecomeActiveElement(name) ? name : '?');
  }

  #betweenAttributes(state: State): State {
    const isEmpty = this.#takeUntil(NOT_SEPARATOR).endsWith('/');
    if (this.#index === this.#text.length) return state;
    if (this.#take(/>/y)) {
      if (this.#svg === 'opening') this.#svg = isEmpty ? undefined : 'inside';
      return isEmpty && this.#svg ? TEXT : leaveTag(state.element);
    }
    return stateIn('name', state.element, this.#take(/=/y) ? '?' : '');
  }

  #attributeName({ element, mark }: State): State {
    const name = mark + this.#takeUntil(ATTRIBUTE_NAME_END).toLowerCase();
    const content = contentOf(element, name) || frameworkContent(name);
    if (this.#index < this.#text.length) return { ...stateIn('named', element), content };
    if (content === 'script') return stateIn('name', element, 'onevent');
    const matters =
      mayBecomeActiveAttribute(name) ||
      mayBecomeFrameworkAttribute(name) ||
      (element === 'script' && 'type'.startsWith(name));
    return stateIn('name', element, matters ? name : '?');
  }

  #afterName(state: State): State {
    this.#takeUntil(NOT_SPACE);
    if (this.#index === this.#text.length) return state;
    return this.#take(/=/y) ? { ...state, mode: 'equals' } : leaveValue(state);
  }

  #beforeValue(state: State): State {
    this.#takeUntil(NOT_SPACE);
    const first = this.#text[this.#index];
    if (first === undefined) return state;
    return enterValue(state, this.#take(/["']/y) ? first : '');
  }

  #value(state: State): State {
    const from = Math.max(this.#index, this.#fresh);
    const { mark: quote, content } = state;
    if (quote === '') this.#takeUntil(UNQUOTED_END);
    const closes = quote === '' ? this.#index < this.#text.length : this.#takeThrough(quote);
    if (content === '') return closes ? leaveValue(state) : state;
    // A finished value no longer matters, but for a script's type and a colon that ends a value's scheme.
    if (closes && content !== 'type' && state.inner === LANGUAGES[content]?.start) return leaveValue(state);

    const text = this.#text.slice(from, this.#index - (closes ? quote.length : 0));
    const inner = this.#scanContent(state, decodeReferences(text));
    if (closes) return leaveValue({ ...state, inner });
    const isInert = content === 'type' || (content.startsWith('url') && url.fits(url.start, inner));
    return { ...state, inner, tail: !isInert && /&#?\w*$/.test(this.#text.slice(-40)) ? '&' : '' };
  }

  #rawText(state: State): State {
    const text = this.#text;
    const from = Math.max(this.#index, this.#fresh);
    const name = isScriptElement(state.element) ? 'script' : state.element;
    let { mark } = state;
    RAW_DELIMITER.lastIndex = this.#index;
    for (let found = RAW_DELIMITER.exec(text); found !== null; found = RAW_DELIMITER.exec(text)) {
      const token = found[0].toLowerCase();
      if (token === `</${name}`) {
        if (mark !== '--') {
          this.#index = RAW_DELIMITER.lastIndex;
          return stateIn('tag');
        }
        mark = '-';
      } else if (name === 'script') {
        if (token === '-->') mark = '';
        else if (token === '<!' && mark === '') mark = '-';
        else if (token === '<script' && mark === '-') mark = '--';
      }
    }
    this.#index = text.length;
    const end = /<[/!]?[a-z]*-?$|--?$/.exec(text.slice(-12).toLowerCase())?.[0] ?? '';
    const delimiters = [`</${name}`, ...(name !== 'script' ? [] : mark === '' ? ['<!-'] : ['<script', '--'])];
    const tail = delimiters.some((delimiter) => delimiter.startsWith(end)) ? end : '';
    return { ...state, mark, tail, inner: this.#scanContent(state, text.slice(from)) };
  }

  #comment(): State {
    const passed = this.#takeUntil(COMMENT_END);
    if (this.#take(COMMENT_END)) return TEXT;
    return { ...stateIn('comment'), tail: /(?:--!|--?)$/.exec(passed.slice(-3))?.[0] ?? '' };
  }

  #scanContent({ content, inner }: State, text: string): string {
    if (content === 'type') return (inner + text.toLowerCase().replace(/[^\w/+.;-]/g, '')).slice(0, LONGEST_TYPE);
    if (content !== 'html') return LANGUAGES[content]?.scan(inner, text) ?? '';
    if (this.#depth === DEEPEST_NESTING) throw new Refusal('HTML is nested in HTML too deeply to follow; flatten it');
    return encodeState(scanHtml(decodeState(inner), text, this.#depth + 1));
  }
}

/** The state after a piece of the author's text. */
export function scanHtml(state: State, text: string, depth = 0): State {
  if (text === '' || (state === TEXT && !text.includes('<'))) return state;
  return new Scanner(state, text, depth).run(state);
}
