import { isUnder } from '../../http/base-url.js';
import { type CookieOptions, cookieValues, formatCookie } from '../../http/cookies.js';
import { encodeMatches } from '../../http/encoding.js';
import { reportsHttps } from '../../http/proxy.js';
import type { AppRequest } from '../../http/request.js';
import { isId } from '../../session/random.js';
import type { SealScope } from '../../session/sealer.js';
import type { SessionHost, SessionSettings } from './session-host.js';

/** The attributes that a cookie has unless it is given others. */
export function cookieDefaults({ base }: SessionSettings, request: AppRequest): { path: string; secure: boolean } {
  const path = base.pathFor(request);
  return {
    // A cookie whose path does not cover the page would never come back.
    path: encodeMatches((isUnder(request.path, path) ? path : request.prefix) || '/', /;/g),
    secure: request.getScheme() === 'https' || reportsHttps(request) || base.origin.startsWith('https:'),
  };
}

/** Sets the toolkit's own cookie. An empty value removes it. */
export function sendSessionCookie({ settings, request, reply }: SessionHost, name: string, value: string): void {
  const defaults = cookieDefaults(settings, request);
  if (settings.cookie.secure && !defaults.secure) {
    settings.log.warnOnce(
      'The session cookie is marked Secure, but a request arrived by plain http, over which browsers drop it. ' +
        'Behind a proxy that ends TLS, have it send X-Forwarded-Proto.',
    );
  }
  const options: CookieOptions = { ...settings.cookie, ...(value === '' && { maxAge: 0 }) };
  reply.sessionCookie = formatCookie(name, value, defaults, options);
}

/** A session id that came in a cookie. */
export interface CandidateId {
  readonly id: string;
  readonly cookieName: string;
  /** Whether it was given out before there was anything to store. */
  readonly isReserved: boolean;
}

/** Each costs a call of the store. */
const MAX_CANDIDATE_COUNT = 6;
const RESERVED_ID_AGE = 30 * 86_400;

/** The cookies that hold session ids. */
export class SessionCookie {
  readonly name: string;
  /** Holds a new session when the browser may have a better one under `name`, which it did not send. */
  readonly spareName: string;
  readonly #storeId: string;

  /** A `storeId` keeps a reserved id from starting a session in each of several memory stores. */
  constructor(appid: string, storeId: string) {
    this.name = encodeMatches(appid, /[^\w!#$&'*+.^`|~-]+/g);
    this.spareName = `${this.name}-spare`;
    this.#storeId = storeId;
  }

  /** Returns the ids in a request's cookies, best first. */
  getCandidates({ request, settings }: SessionHost): CandidateId[] {
    const header = request.getHeader('cookie');
    if (header === undefined) return [];
    const candidates: CandidateId[] = [];
    for (const cookieName of header.includes(this.spareName) ? [this.name, this.spareName] : [this.name]) {
      for (const value of cookieValues(header, cookieName).slice(0, MAX_CANDIDATE_COUNT)) {
        const id = value.slice(0, 32);
        const isReserved = id !== value;
        if (isId(id) && (!isReserved || settings.sealer.tryOpen(value.slice(33), this.#getScope(id)) === '')) {
          candidates.push({ id, cookieName, isReserved });
        }
      }
    }
    return candidates;
  }

  /** Returns the value for an id that is not in the store yet. Its seal shows that the client did not choose it. */
  formatReservedId({ sealer }: SessionSettings, id: string): string {
    return `${id}.${sealer.seal('', this.#getScope(id), RESERVED_ID_AGE)}`;
  }

  #getScope(id: string): SealScope {
    return { purpose: 'session', binding: id + this.#storeId };
  }
}
