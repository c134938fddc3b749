/// <reference lib="esnext.temporal" preserve="true" />
import { AlbatrossError } from '../errors/classes.js';
import { escapeHtml } from '../text/escape-html.js';
import { Markup } from '../text/markup.js';
import { Code } from './code.js';

/** Any Temporal value. It prints as ISO 8601 text. */
export interface TemporalContent {
  readonly [Symbol.toStringTag]: `Temporal.${string}`;
}

/** What an element can hold. Booleans, `null` and `undefined` print nothing, so `ok && child` works. */
export type Content =
  string | number | bigint | boolean | null | undefined | Date | TemporalContent | Markup | Iterable<Content>;

/** Content once it is flattened: text, or something that prints itself. */
export type Child = string | Markup | Code;

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export function isCollection(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

/** Made by `markup()`. An element is `Markup` too, but only as HTML: the text inside it is vouched for by nobody. */
export function isVouchedFor(value: unknown): value is Markup {
  return value instanceof Markup && Object.getPrototypeOf(value) === Markup.prototype;
}

/** A value as text. One that would print as `[object Object]` or as source code is refused. */
export function textOf(value: unknown, place: string): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? String(value) : value.toISOString();
  if (value instanceof Promise)
    throw new AlbatrossError('unexpected-promise', `${place} was given a promise; await it first`);
  if (typeof value === 'function')
    throw new AlbatrossError('bad-argument', `${place} was given a function; call it first`);
  const { toString: print } = Object(value) as object;
  if (typeof print !== 'function' || print === Object.prototype.toString) {
    throw new AlbatrossError('bad-argument', `${place} was given an object that has no text of its own`);
  }
  return String(value);
}

/** Flattens `content`. Iterators are read now, so that an element prints the same every time. */
export function childrenOf(content: unknown, place: string, found: Child[] = []): Child[] {
  if (typeof content === 'string' || content instanceof Markup || content instanceof Code) found.push(content);
  else if (isCollection(content)) for (const item of content) childrenOf(item, place, found);
  else if (content !== null && content !== undefined && typeof content !== 'boolean')
    found.push(textOf(content, place));
  return found;
}

const formatChild = (child: Child): string => (child instanceof Markup ? child.toString() : escapeHtml(String(child)));

/** Returns the HTML of `content` without building an element. `owner` names its parent in errors. */
export function formatContent(content: unknown, owner = 'a fragment'): string {
  if (typeof content === 'string') return escapeHtml(content);
  return content instanceof Markup ? content.toString() : childrenOf(content, owner).map(formatChild).join('');
}

/** Content with no tag round it. Text is escaped when it prints. */
export class Fragment<Item = Content> extends Markup {
  #children: Child[] = [];
  #printing = false;

  /** Adds at the end, and returns this object. */
  append(...items: Item[]): this {
    for (const child of this.adopt(items)) this.#children.push(child);
    return this;
  }

  /** Adds at the start, and returns this object. */
  prepend(...items: Item[]): this {
    this.#children = this.adopt(items).concat(this.#children);
    return this;
  }

  /** The HTML, as things stand now. */
  override toString(): string {
    if (this.#printing) throw new AlbatrossError('misuse', `${this.description} contains itself`);
    this.#printing = true;
    try {
      return this.print(this.#children);
    } finally {
      this.#printing = false;
    }
  }

  /** Makes `console.log` show the HTML. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** Names this object in errors. */
  protected get description(): string {
    return 'a fragment';
  }

  /** Turns what was appended into children, or refuses it. */
  protected adopt(items: readonly unknown[]): Child[] {
    return childrenOf(items, this.description);
  }

  protected print(children: readonly Child[]): string {
    let html = '';
    for (const child of children) html += formatChild(child);
    return html;
  }
}

/** Groups content without a tag. */
export function fragment(...content: Content[]): Fragment {
  return new Fragment().append(content);
}
