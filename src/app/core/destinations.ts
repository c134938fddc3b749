// Keeps a client from choosing where, outside the application, a redirect leads.

import { isUnder } from '../../http/base-url.js';
import { decodePath } from '../../http/encoding.js';
import type { AppRequest } from '../../http/request.js';

const PLAIN_PATH = /^\/\w[\w/-]*(?:\?|$)/;
const PROTOCOL_RELATIVE_HOST = /^[/\\]{2,}([^/\\?#]+)/;
/** An untouched URL input often has this value, which selects no host. */
const BARE_SCHEME = /^https?:[/\\]*$/i;

/** Returns whether a browser on this request's page would stay under `basePath` if it were sent to `location`. */
export function isInternalUrl(location: string, request: AppRequest, basePath: string): boolean {
  if (basePath === '' && PLAIN_PATH.test(location)) return true;
  const from =
    URL.parse(`${request.getScheme()}://${request.getHost()}${request.path}`) ??
    new URL(`http://host.invalid${request.path}`);
  const to = URL.parse(location, from);
  return (
    to?.protocol === from.protocol &&
    to.host === from.host &&
    !to.pathname.startsWith('//') &&
    isUnder(to.pathname, basePath)
  );
}

/** Returns whether the start of `location`, which decides the site, came with the request or is among `otherInputs`. */
export function isClientSupplied(location: string, request: AppRequest, otherInputs: readonly string[]): boolean {
  const inputs = [
    ...new URLSearchParams(request.query).values(),
    ...request.fieldNames().flatMap((name) => request.fieldValue(name) ?? []),
    ...otherInputs,
  ];
  const start = location.trim();
  // A program that prepends "/" to an input, or redirects to a part of the path, can produce "//host".
  const host = PROTOCOL_RELATIVE_HOST.exec(start)?.[1];
  if (host && [...inputs, decodePath(request.path) ?? request.path].some((input) => input.includes(host))) return true;
  return inputs.some((input) => {
    const text = input.trim();
    if (BARE_SCHEME.test(text)) return text === start;
    return text === start || (/^[/\\]|:/.test(text) && text.length > 1 && start.startsWith(text));
  });
}
