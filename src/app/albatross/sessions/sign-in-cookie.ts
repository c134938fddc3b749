// Hidden state has no store in which to revoke it. So signing in or out sets a cookie to a new random value, and state
// is accepted only with the value that it was rendered under.

import { formatCookie } from '../../../http/cookies.js';
import { isId, nodeCrypto, randomId } from '../../../session/random.js';
import { BoundedCache } from '../../../text/bounded-cache.js';
import type { RequestCycle } from '../../core/request-cycle.js';
import { cookieDefaults } from '../../sessions/session-cookie.js';

const MAX_REVOKED_COUNT = 100_000;

const getDigest = (value: string): string => nodeCrypto().hash('sha256', value).slice(0, 16);

export class SignInCookie {
  /** One for each secret, newest first, so that other applications on the host have their own. */
  readonly #names: readonly string[];
  readonly #age: number;
  /** Values that were replaced in this process, in case a client has kept a copy. */
  readonly #revoked = new BoundedCache<string, true>(MAX_REVOKED_COUNT);

  constructor(secretIds: readonly string[], age: number) {
    this.#names = secretIds.map((id) => `albatross-${id}`);
    this.#age = age;
  }

  /** Returns the digest of the request's cookie; `''` if it has no valid one. */
  read(cycle: RequestCycle): string {
    const { request } = cycle;
    if (!request.getHeader('cookie')?.includes('albatross-')) return '';
    const values = this.#names.map((name) => request.getCookie(name));
    const value = values.find(Boolean) ?? '';
    const digest = getDigest(value);
    if (!isId(value) || this.#revoked.get(digest)) return '';
    // The name that belongs to an older secret is not read once that secret has been retired.
    if (!values[0]) this.#send(cycle, value, false);
    return digest;
  }

  /** Returns whether the value in a Set-Cookie header has not been replaced since. */
  isFresh(header: string): boolean {
    return !this.#revoked.get(getDigest(/=(\w+)/.exec(header)?.[1] ?? ''));
  }

  /** Sets a new value in place of the one whose digest is `previous`, and returns the new digest. */
  replace(cycle: RequestCycle, previous: string, isSignOut: boolean): string {
    if (previous !== '') this.#revoked.set(previous, true);
    const value = randomId();
    this.#send(cycle, value, isSignOut);
    return getDigest(value);
  }

  #send(cycle: RequestCycle, value: string, isSignOut: boolean): void {
    // A sign-in ends with the browser, but a sign-out must outlast the pages that it revokes.
    const options = {
      ...cookieDefaults(cycle.settings, cycle.request),
      ...cycle.settings.cookie,
      ...(isSignOut && { maxAge: Math.ceil(this.#age) }),
    };
    cycle.reply.signInCookie = formatCookie(this.#names[0] as string, value, options);
  }
}
