import { printable } from '../../python/values/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import { Fragment } from '../../text/fragment.js';
import { Markup } from '../../text/markup.js';
import { decodeReferences } from './references.js';

const isElementMarkup = (value: unknown): value is Markup => value instanceof Markup && Fragment.placeOf(value) === '';

/** Markup whose `&` already stands for a reference: that made for element text, a title or a plain attribute. */
const isEncoded = (value: unknown): value is Markup =>
  value instanceof Markup && /^(?:|value,\w*,.?|raw,\w+,)$/.test(Fragment.placeOf(value));

/** The value as it prints. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return value instanceof Markup ? value.toString() : printable(value);
}

/** The characters that the value stands for, so that markup is not escaped a second time in another language. */
export const charactersOf = (value: unknown): string =>
  isEncoded(value) ? decodeReferences(value.toString()) : textOf(value);

const reference = (character: string): string => `&#${character.codePointAt(0)};`;

/** Writes a value in element text, where trusted markup passes. */
export function escapeText(value: unknown): string {
  return typeof value === 'string' ? escapeHtml(value) : escapeNonString(value);
}

export const escapeNonString = (value: unknown): string =>
  typeof value === 'number' && (value | 0) === value ? `${value | 0}` : escapeOtherText(value);

export const isSmallInteger = (value: unknown): value is number => typeof value === 'number' && (value | 0) === value;

let markupWriteCount = 0;

/** Returns how often any render has written trusted markup as element text. */
export const getMarkupWriteCount = (): number => markupWriteCount;

/** Apart from `escapeText`, which must stay small enough for V8 to inline. */
function escapeOtherText(value: unknown): string {
  if (!(value instanceof Markup)) return escapeHtml(printable(value));
  markupWriteCount++;
  return isElementMarkup(value) ? value.toString() : escapeQuoted(value);
}

/** For a quoted attribute, a title or a textarea. Markup keeps its references, but its tags become text. */
export function escapeQuoted(value: unknown): string {
  return isEncoded(value) ? value.toString().replace(/["'<>]/g, escapeHtml) : escapeHtml(textOf(value));
}

export const escapeUnquoted = (value: unknown): string => escapeQuoted(value).replace(/[\t\n\f\r =`]/g, reference);

/** Breaks up `--`, and a last character that the author's `>` could turn into the end of the comment. */
export const escapeComment = (value: unknown): string => escapeQuoted(value).replace(/-(?=-|!?$)|^!$/g, reference);

/** Keeps escaped text from completing a reference or delimiter that the author's text has begun. */
export const guardStart = (value: unknown): string => textOf(value).replace(/^[\w#;/!-]/, reference);

/** Markup in a script that holds HTML keeps its tags, apart from those that would move the script's end. */
export const keepInTemplate = (value: unknown): string => textOf(value).replace(/<(?=\/?script|!--)/gi, '&lt;');
