// What generated code calls to write a value at the place that the escaping pass found for it.
import { escapeHtml } from '../../text/escape-html.js';
import { Fragment } from '../../text/fragment.js';
import type { Place } from '../mode.js';
import { frameworkContent } from './frameworks.js';
import { escapeQuoted, escapeText, isSmallInteger } from './html.js';
import { attributeContent } from './names.js';
import { escapeScriptValue } from './script.js';
import { ATTRIBUTE_PLACE, type Escaper, escaperOfStep, type Step } from './steps.js';
import { filterStyle } from './style.js';
import { filterUrl } from './url.js';

export { escapeNonString, escapeText } from './html.js';
export { type Trusted, trustedScript, trustedStyle, trustedUrl } from './trusted.js';

/** Most links have none of these, and are written as they are. */
const SCHEME_OR_SPECIAL = /["&':<>]/;

const isMadeFor = (place: Place, value: unknown): value is Fragment =>
  value instanceof Fragment && Fragment.placeOf(value) === place;

/** Writes a value inside the quotes of an ordinary attribute. */
export function escapeAttribute(value: unknown): string {
  if (typeof value === 'string') return escapeHtml(value);
  if (isSmallInteger(value)) return `${value}`;
  return isMadeFor(ATTRIBUTE_PLACE, value) ? value.toString() : escapeQuoted(value);
}

/** The escaper for any other place. `names` lists its steps, with spaces between them. */
export function escaperFor(names: string, place: Place): Escaper {
  const inFull = escaperOfSteps(names, place);
  if (names !== 'url html') return inFull;
  return (value) => (typeof value === 'string' && !SCHEME_OR_SPECIAL.test(value) ? value : inFull(value));
}

function escaperOfSteps(names: string, place: Place): Escaper {
  const steps = names.split(' ') as Step[];
  const escapeValue = steps.map(escaperOfStep).reduce((first, second) => (value) => second(first(value)));
  // A fragment was rendered without knowing that a colon follows it.
  if (names.includes('url-scheme:')) return escapeValue;
  // One that was made for a comment may hold the end of that comment.
  const end = place.startsWith('bogus') ? />/ : names.startsWith('comment') ? /--!?>|^-?>/ : undefined;
  const empty = names.includes(' or-') ? escapeValue('') : '';
  return (value) => {
    if (!isMadeFor(place, value) || end?.test(value.toString())) return escapeValue(value);
    return value.toString() || empty;
  };
}

/**
 * Writes the whole value, between double quotes, of an attribute whose name is known only while rendering.
 * As with `on…expr`, an event handler is taken for the author's code and is only HTML-escaped.
 */
export function escapeComputedAttribute(name: string, value: unknown): string {
  const lowerName = name.toLowerCase();
  const content = frameworkContent(lowerName);
  if (content !== '') return escapeHtml(content === 'script' ? escapeScriptValue(value) : filterUrl(value));
  // The element is not known here, and on an `<object>` this one is a URL.
  switch (lowerName === 'data' ? 'url' : attributeContent(lowerName)) {
    case 'url':
      return escapeHtml(filterUrl(value));
    case 'style':
      return escapeHtml(filterStyle(value, true));
    case 'html':
      return escapeHtml(escapeText(value));
    default:
      return escapeQuoted(value);
  }
}
