// The methods of str, on trusted markup. What they add to it is escaped; see trusted.ts for what stays trusted.

import { Fragment } from '../../../text/fragment.js';
import type { Markup } from '../../../text/markup.js';
import { markNative, type NativeTable } from '../native.js';
import type { NativeFunction } from '../protocol.js';
import { htmlOf, partOf, trustLike } from '../trusted.js';
import { isNone, isText, Kwargs, makeTuple, Tuple } from '../values.js';
import { CASE_CHANGES } from './letter-case.js';
import { joinText, STR_METHODS } from './str.js';

const CUTS = /^([lr]?strip|remove(prefix|suffix)|r?split|splitlines|r?partition)$/;
const INSERTS = /^([lr]just|center|zfill|expandtabs)$/;
const REFERENCE = /&#?\w+;/g;

/** Changes case, but not that of character references: `&nbsp;` has no upper-case form. */
function changeCase(html: string, change: (text: string) => string): string {
  const references = html.match(REFERENCE) ?? [];
  // A placeholder that has no case, and that HTML text does not contain.
  if (html.includes('\0')) return change(html);
  return change(html.replace(REFERENCE, '\0')).replaceAll('\0', () => references.shift() as string);
}

function escapeArgument(value: unknown): unknown {
  if (!(value instanceof Kwargs)) return isText(value) ? htmlOf(value) : value;
  return new Kwargs(new Map(Array.from(value.entries, ([name, item]) => [name, escapeArgument(item)])));
}

/** Whether some occurrence of `old` starts or ends inside a tag. Escaping would not make what replaces it safe there. */
function touchesTag(html: string, old: string): boolean {
  if (old === '') return html.includes('<');
  let isInside = false;
  const passes = (text: string): boolean => {
    if (/[<>]/.test(text)) isInside = text.lastIndexOf('<') > text.lastIndexOf('>');
    return !isInside;
  };
  return !html
    .split(old)
    .slice(0, -1)
    .every((before) => passes(before) && passes(old));
}

function replaceIn(markup: Markup, method: NativeFunction, args: unknown[]): unknown {
  const html = markup.toString();
  const plain = method.apply(html, args);
  const [old, replacement, ...rest] = args;
  if (plain === html || !isText(old) || !isText(replacement)) return plain === html ? markup : plain;
  const isSpacing = /^\s+$/.test(old.toString()) && /^\s*$/.test(replacement.toString());
  if (!isSpacing && touchesTag(html, old.toString())) return plain;
  return trustLike(markup, method.call(html, old, htmlOf(replacement), ...rest) as string);
}

function apply(name: string, method: NativeFunction, markup: Markup, args: unknown[]): unknown {
  const html = markup.toString();
  const isElementText = Fragment.placeOf(markup) === '';
  if (name === 'join' && args.length === 1) return joinText(markup, args[0]);
  if (isElementText && name === 'replace') return replaceIn(markup, method, args);
  if (isElementText && INSERTS.test(name))
    return partOf(markup, method.apply(html, args.map(escapeArgument)) as string);
  const result = method.apply(html, args);
  const change = CASE_CHANGES[name];
  if (change && isElementText) return trustLike(markup, changeCase(html, change));
  if (!CUTS.test(name)) return result === html ? markup : result;
  if (name.endsWith('strip') && isNone(args[0])) return trustLike(markup, result as string);
  if (typeof result === 'string') return partOf(markup, result);
  const parts = (result as string[]).map((part) => partOf(markup, part));
  return result instanceof Tuple ? makeTuple(parts) : parts;
}

export const MARKUP_METHODS: NativeTable = Object.create(null);
for (const [name, method] of Object.entries(STR_METHODS)) {
  MARKUP_METHODS[name] = markNative(name, function (this: Markup, ...args: unknown[]) {
    return apply(name, method, this, args);
  });
}
