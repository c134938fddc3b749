// Markup behaves as a str. These rules decide whether what is made from it can still be trusted.

import { escapeHtml } from '../../text/escape-html.js';
import { Fragment } from '../../text/fragment.js';
import { Markup } from '../../text/markup.js';

export type Text = string | Markup;

const isElementText = (text: unknown): text is Markup => text instanceof Markup && Fragment.placeOf(text) === '';

/** `text`, trusted for the same place as `original`. */
export function trustLike(original: Markup, text: string): Markup {
  const place = Fragment.placeOf(original);
  return place === '' ? new Markup(text) : new Fragment(text, place);
}

/**
 * A part of `original`. It loses trust when it stops inside a tag, or when it was made for a script, style or URL,
 * where a cut may fall inside an escape.
 */
export function partOf(original: Text, part: string): Text {
  if (!(original instanceof Markup)) return part;
  if (part === original.toString()) return original;
  return isElementText(original) && part.lastIndexOf('<') <= part.lastIndexOf('>') ? new Markup(part) : part;
}

/** The HTML for a piece that is going into trusted element text. */
export const htmlOf = (piece: Text): string => (isElementText(piece) ? piece.toString() : escapeHtml(piece.toString()));

/** Joins pieces of text. If any is trusted HTML then so is the result, and the other pieces are escaped. */
export function concatenate(pieces: readonly Text[]): Text {
  const first = pieces.find((piece) => piece instanceof Markup);
  if (first === undefined) return pieces.join('');
  if (pieces.some(isElementText)) return new Markup(pieces.map(htmlOf).join(''));
  const place = Fragment.placeOf(first);
  const alike = pieces.every((piece) => (piece instanceof Markup ? Fragment.placeOf(piece) === place : piece === ''));
  return alike ? trustLike(first, pieces.join('')) : pieces.join('');
}
