// Ways to put any text into a header without changing the header's structure.
import { onDemand } from '../text/on-demand.js';

const disposition = onDemand<typeof import('content-disposition')>(() => require('content-disposition'));

const percentEncode = (text: string): string => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');

/** Percent-encodes, as UTF-8, whatever the global pattern `unsafe` matches. */
export const encodeMatches = (text: string, unsafe: RegExp): string => text.replace(unsafe, percentEncode);

export const encodeHeaderValue = (value: string): string => encodeMatches(value, /[^\t -~]+/g);

/** Leaves escapes that are already there. Browsers read a backslash as a slash, so that is encoded too. */
export const encodeUrl = (url: string): string => encodeMatches(url, /[^!#-;=?-[\]_a-z~]+|%(?![\da-fA-F]{2})/g);

/** Undefined if the escapes are not UTF-8. */
export function decodePath(path: string): string | undefined {
  try {
    return path.includes('%') ? decodeURIComponent(path) : path;
  } catch {
    return undefined;
  }
}

/** Controls, path separators, and the marks that reverse text to disguise a file's ending. */
const UNFIT_FOR_FILENAME = /[^ -~\xa0-\uffff]|[/\\\u202a-\u202e\u2066-\u2069]/g;

/** A Content-Disposition value (RFC 6266): an ASCII name for every client, and the exact one where that differs. */
export function contentDisposition(type: 'attachment' | 'inline', filename: string | undefined): string {
  if (!filename) return type;
  const safeName = filename.toWellFormed().replace(UNFIT_FOR_FILENAME, '_');
  // The library's own fallback has "?", which Windows forbids in a file name.
  return disposition().create(safeName, { type, fallback: safeName.replace(/[^ -~]|["%;]/gu, '_') });
}
