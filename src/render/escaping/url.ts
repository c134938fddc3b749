import { charactersOf } from './html.js';
import { Trusted } from './trusted.js';

/** Stands in for a URL whose scheme could run code. It leads nowhere. */
const REPLACEMENT = 'about:invalid#unsafe-url';

/** Browsers drop leading controls and spaces, and tabs and line ends anywhere. An empty match may end an earlier value. */
const SCHEME = /^[^!-\uffff]*(?:[a-z\d+.-][a-z\d+.\-\t\n\r]*)?:/i;
const SAFE_START = /^\s*(?:(?:https?|ftps?|mailto|tel|sms):|data:image\/(?:png|gif|jpeg|webp|avif)[;,])/i;
const UNRESERVED = /^[\w.~-]*$/;
const DOT_SEGMENT = /(?:^|\/)\.\.(?:\/|$)/;
const LONE_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/g;

const isSafe = (url: string): boolean => !url.includes(':') || !SCHEME.test(url) || SAFE_START.test(url);

/** A whole URL, or its start. `following` is the author's text up to a colon that could end the scheme. */
export function filterUrl(value: unknown, following = ''): string {
  const url = charactersOf(value);
  return isSafe(url + following) || Trusted.isFor('url', value) ? url : REPLACEMENT;
}

export function encodeQueryPart(value: unknown): string {
  const text = charactersOf(value);
  if (UNRESERVED.test(text) || Trusted.isFor('url', value)) return text;
  return encodeURIComponent(text.replace(LONE_SURROGATE, '\ufffd')).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** Where a field of the query may start, a URLSearchParams stands for its fields. */
export const encodeFields = (value: unknown): string =>
  value instanceof URLSearchParams ? value.toString() : encodeQueryPart(value);

/** Whether the value could have come from `quote`, `urlencode` or their kin. */
export const isEncodedUrlPart = (value: unknown): value is string =>
  typeof value === 'string' && !/[^\w.~%&=+/,:@!*'()-]|%(?![\da-f]{2})/i.test(value);

/** In a `srcset`, white space and a last comma would end the URL. */
export const encodeInList = (value: unknown): string => charactersOf(value).replace(/\s|,$/g, encodeURIComponent);

/** Slashes stay, so that a value can be several segments, unless it tries to climb out with `..`. */
export function encodePathPart(value: unknown): string {
  const encoded = encodeQueryPart(value);
  if (!encoded.includes('%') || Trusted.isFor('url', value)) return encoded;
  const path = encoded.replace(/%(?:2B|2C|2F|3A|3D|40)/g, decodeURIComponent);
  return DOT_SEGMENT.test(path) ? encoded : path;
}

/** At the start of a relative URL, a colon could still make a scheme and a slash a host. */
export function encodeFirstSegment(value: unknown, isEncoded: boolean): string {
  if (Trusted.isFor('url', value)) return value.toString();
  const path = isEncoded ? charactersOf(value) : encodePathPart(value);
  return path.replace(/^\/|[:\\\t\n\r]/g, encodeURIComponent);
}
