import { ApplicationError, messageOf } from '../errors/classes.js';
import { onDemand } from '../text/on-demand.js';

const cookie = onDemand<typeof import('cookie')>(() => require('cookie'));

/** Browsers drop a longer cookie without a word. */
const MAX_COOKIE_BYTES = 4096;

export interface CookieOptions {
  /** Default: the path of the application. */
  readonly path?: string;
  readonly domain?: string;
  /** Seconds. Default: until the browser closes. */
  readonly maxAge?: number;
  /** Default true. */
  readonly httpOnly?: boolean;
  /** Default: true when the request came by https. */
  readonly secure?: boolean;
  /** Default `'lax'`. */
  readonly sameSite?: 'lax' | 'strict' | 'none';
}

export function parseCookies(header: string): Record<string, string | undefined> {
  return cookie().parseCookie(header);
}

/** Every value sent under a name, undecoded. A browser sends several when their paths or domains differ. */
export function cookieValues(header: string, name: string): string[] {
  const values: string[] = [];
  for (let start = 0, end = 0; start < header.length; start = end + 1) {
    end = header.indexOf(';', start);
    if (end < 0) end = header.length;
    const pair = header.slice(start, end);
    const equals = pair.indexOf('=');
    if (equals < 0 || pair.slice(0, equals).trim() !== name) continue;
    const value = pair.slice(equals + 1).trim();
    values.push(value[0] === '"' ? value.replace(/^"(.*)"$/, '$1') : value);
  }
  return values;
}

/** Returns a Set-Cookie value. An option that is `undefined` has its default. */
export function formatCookie(
  name: string,
  value: string,
  defaults: CookieOptions,
  options: CookieOptions = {},
): string {
  const { path = defaults.path, secure = defaults.secure, httpOnly = true, sameSite = 'lax' } = options;
  let line: string;
  try {
    line = cookie().stringifySetCookie({
      ...options,
      name,
      value: value.toWellFormed(),
      path,
      secure,
      httpOnly,
      sameSite,
    });
  } catch (cause) {
    throw new ApplicationError('bad-argument', `The cookie ${JSON.stringify(name)} cannot be set: ${messageOf(cause)}`);
  }
  if (line.length > MAX_COOKIE_BYTES) {
    const size = `takes ${line.length} bytes and the limit is ${MAX_COOKIE_BYTES}`;
    throw new ApplicationError('limit-exceeded', `The cookie "${name}" ${size}; keep the value in the session`);
  }
  return line;
}
