import { formatAttribute } from '../../html/attributes.js';
import { formatElement } from '../../html/element.js';
import { escapeComputedAttribute } from '../../render/escaping/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import { Markup, markup } from '../../text/markup.js';
import { badArgument } from './errors.js';

/** Attributes of an HTML element. `true` writes a bare attribute; `false`, null and undefined write none. */
export type HtmlAttrs = Readonly<Record<string, string | number | boolean | null | undefined>>;

const ATTRIBUTE_NAME = /^[a-z_][\w:.-]*$/i;
/** These are lists, so the application's value is added to ours. */
const LISTS = new Set(['class', 'aria-describedby']);
/** Merging, labels and the error summary depend on these. */
const FIXED = new Set(['name', 'id', 'value', 'checked']);

/** Text is escaped; markup is trusted. */
export const toEscapedHtml = (content: unknown): string =>
  content instanceof Markup ? String(content) : escapeHtml(String(content ?? ''));

export function joinWithSpaces(first: unknown, second: unknown): string | undefined {
  if (first) return second ? `${first} ${second}` : String(first);
  return second ? String(second) : undefined;
}

/** An attribute as the browser will find it: `disabled: ''` and `DISABLED: 0` are both there. */
export function getAttribute(attrs: HtmlAttrs | undefined, name: string): string | undefined {
  let value: HtmlAttrs[string];
  for (const spelling in attrs)
    if (spelling.length === name.length && spelling.toLowerCase() === name) value = attrs[spelling];
  return value === false || value == null ? undefined : value === true ? '' : String(value);
}

/** Merges the application's `htmlAttrs` into the library's `own`. Their text is escaped as a template would escape it. */
function mergeAttributes(own: HtmlAttrs, htmlAttrs: HtmlAttrs): Record<string, unknown> {
  const merged: Record<string, unknown> = { ...own };
  for (const [spelling, value] of Object.entries(htmlAttrs)) {
    if (!ATTRIBUTE_NAME.test(spelling))
      throw badArgument(`htmlAttrs: ${JSON.stringify(spelling)} is no attribute name`);
    const name = spelling.toLowerCase();
    if (LISTS.has(name)) merged[name] = joinWithSpaces(own[name], value);
    else if (name === 'autofocus') merged[name] = own[name] ?? value;
    else if (!(FIXED.has(name) && name in own))
      merged[name] =
        value == null || typeof value === 'boolean' ? value : markup(escapeComputedAttribute(name, String(value)));
  }
  return merged;
}

export function formatAttributes(tag: string, own: HtmlAttrs, htmlAttrs?: HtmlAttrs): string {
  const merged = htmlAttrs ? mergeAttributes(own, htmlAttrs) : own;
  let html = '';
  for (const name in merged) {
    const value = merged[name];
    if (value != null) html += formatAttribute(tag, name, value);
  }
  return html;
}

export const element = (tag: string, contentHtml: string, own: HtmlAttrs = {}, htmlAttrs?: HtmlAttrs): string =>
  formatElement(tag, formatAttributes(tag, own, htmlAttrs), contentHtml);

/** It ends in ` />`, as the inputs of templates do. */
export const input = (own: HtmlAttrs, htmlAttrs?: HtmlAttrs): string =>
  formatElement('input', `${formatAttributes('input', own, htmlAttrs)} /`, '');

/** Each chunk on a line of its own. */
export function lines(chunks: readonly string[]): string {
  // `join` would copy the whole of a long table at each level of nesting.
  let html = '\n';
  for (const chunk of chunks) if (chunk) html += `${chunk}\n`;
  return html;
}

/** An input that works as one type only. The application can hide it, but not make it something else. */
export const renderFixedInput = (own: HtmlAttrs, supplied?: HtmlAttrs): string =>
  input(own, { ...supplied, type: own.type, ...(getAttribute(supplied, 'type') === 'hidden' && { hidden: true }) });
