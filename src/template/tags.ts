import { ApplicationError } from '../errors/classes.js';
import { isNone, rejectPromise, truthy } from '../python/values/index.js';
import { escapeComputedAttribute } from '../render/escaping/index.js';
import type { TemplateContext } from './context.js';

/** A piece of a template that can write itself. */
export interface Renderable {
  toHtml(ctx: TemplateContext): void | Promise<void>;
  /** Used in place of `toHtml` by asynchronous rendering. */
  toHtmlAsync?(ctx: TemplateContext): Promise<void>;
}

/** Literal template text. */
export class Text implements Renderable {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  toHtml(ctx: TemplateContext): void {
    ctx.writeContent(this.text);
  }
}

/** A sequence of pieces. */
export class Content implements Renderable {
  readonly #items: Renderable[] = [];

  append(item: Renderable): void {
    this.#items.push(item);
  }

  toHtml(ctx: TemplateContext): void {
    for (const item of this.#items) rejectPromise(item.toHtml(ctx));
  }

  /** Renders the pieces, awaiting any promise in them. */
  async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    for (const item of this.#items) await (item.toHtmlAsync ? item.toHtmlAsync(ctx) : item.toHtml(ctx));
  }
}

/** Attribute names are in lower case. A bare attribute has the value null. */
export type Attributes = Readonly<Record<string, string | null>>;

/** A class that extends EmptyTag or EnclosingTag, with `static name = 'alx-…'`. */
export interface TagClass {
  readonly name: string;
  readonly prototype: Tag;
  new (ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes): Tag;
}

/** The base of custom tags. One object serves every render of its template, so it keeps nothing about a request. */
export abstract class Tag implements Renderable {
  readonly filename: string;
  readonly lineNum: number;
  #attribs: Map<string, string | null>;

  constructor(_ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    this.filename = filename;
    this.lineNum = lineNum;
    this.#attribs = new Map(Object.entries(attribs));
  }

  /** Whether the tag has content and a closing tag. */
  abstract hasContent(): boolean;

  abstract toHtml(ctx: TemplateContext): void | Promise<void>;

  /** Asynchronous rendering calls this. Override it when the tag can work both with and without awaiting. */
  async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    await this.toHtml(ctx);
  }

  hasAttrib(name: string): boolean {
    return this.#attribs.has(name);
  }

  /** The attribute's text, which `ctx.evalExpr` can evaluate. A bare attribute gives the fallback too. */
  getAttrib(name: string): string | undefined;
  getAttrib(name: string, fallback: string): string;
  getAttrib(name: string, fallback?: string): string | undefined {
    return this.#attribs.get(name) ?? fallback;
  }

  setAttrib(name: string, value: string | null): void {
    this.#attribs.set(name, value);
  }

  attribItems(): [name: string, value: string | null][] {
    return [...this.#attribs];
  }

  /** Puts these attributes first, in this order. */
  setAttribOrder(order: readonly string[]): void {
    const first = order.filter((name) => this.hasAttrib(name)).map((name) => [name, null] as const);
    this.#attribs = new Map([...first, ...this.#attribs]);
  }

  assertHasAttrib(name: string): void {
    this.assertAnyAttrib(name);
  }

  assertAnyAttrib(...names: string[]): void {
    if (names.some((name) => this.hasAttrib(name))) return;
    this.raiseError(`the attribute ${names.map((name) => `"${name}"`).join(' or ')} is needed`);
  }

  /** Fails with the tag's file, line and column. */
  raiseError(message: string): never {
    throw new ApplicationError('bad-attribute', `<${this.constructor.name}>: ${message}`);
  }

  /** Writes the other attributes, each after a space, evaluating those that end in `expr` or `bool`. */
  writeAttribsExcept(ctx: TemplateContext, ...names: string[]): void {
    for (const [name, text] of this.#attribs) {
      if (names.includes(name)) continue;
      const [, stem, suffix] = /^(.+)(expr|bool)$/.exec(name) ?? [];
      if (text === null || stem === undefined) {
        ctx.writeContent(text === null ? ` ${name}` : ` ${name}="${text.replaceAll('"', '&quot;')}"`);
        continue;
      }
      const value = ctx.evalExpr(text);
      if (suffix === 'bool') ctx.writeContent(truthy(value) ? ` ${stem}` : '');
      else if (!isNone(value)) {
        ctx.writeContent(` ${stem}="${escapeComputedAttribute(stem, value)}"`);
      }
    }
  }
}

/** A custom tag without content or a closing tag. */
export class EmptyTag extends Tag {
  hasContent(): boolean {
    return false;
  }

  toHtml(_ctx: TemplateContext): void | Promise<void> {}
}

/** A custom tag with content. */
export class EnclosingTag extends Tag {
  readonly content = new Content();

  hasContent(): boolean {
    return true;
  }

  /** Takes the next piece of content. A class that overrides this gets each nested custom tag as a piece of its own. */
  append(item: Renderable): void {
    this.content.append(item);
  }

  toHtml(ctx: TemplateContext): void | Promise<void> {
    this.content.toHtml(ctx);
  }

  override toHtmlAsync(ctx: TemplateContext): Promise<void> {
    return this.toHtml === EnclosingTag.prototype.toHtml ? this.content.toHtmlAsync(ctx) : super.toHtmlAsync(ctx);
  }
}
