// Ties a session, and a browser, to a user.
import type { Authenticator, RoutedContext } from '../app/routed/context.js';
import type { Sealer } from '../session/sealer.js';
import type { Accounts } from './accounts.js';
import { AUTH_PATHS } from './paths.js';
import type { User, UserRecord } from './user.js';
import { getSecurityStamp, omitCredentials } from './user.js';

/** The session stores `1:STAMP:USER_ID` under this key, where 1 is the version of the format. */
const SESSION_KEY = '__auth__';
const SESSION_VALUE = /^1:(\w+):(.*)$/s;
const DEVICE_COOKIE = 'albatross-device';
const DEVICE_SCOPE = { purpose: 'auth device 1' };
const DEVICE_AGE_SECONDS = 180 * 24 * 3600;

function parseSession(session: Record<string, unknown>): { stamp: string; id: string } | undefined {
  const [, stamp, id] = SESSION_VALUE.exec(String(session[SESSION_KEY])) ?? [];
  return stamp === undefined || id === undefined ? undefined : { stamp, id };
}

export const redirectToSignIn = (ctx: RoutedContext): never =>
  ctx.redirect(ctx.url(AUTH_PATHS.signIn, { next: ctx.currentUrl() }));

export class UserSessions implements Authenticator {
  readonly getUserId = (session: Record<string, unknown>): string | undefined => parseSession(session)?.id;
  readonly redirectToSignIn = redirectToSignIn;
  readonly #accounts: Accounts;
  readonly #sealer: Sealer;

  constructor(accounts: Accounts, sealer: Sealer) {
    this.#accounts = accounts;
    this.#sealer = sealer;
  }

  /** Reads the user on every request, without a cache, so that a revocation applies at once in every process. */
  async loadUser(ctx: RoutedContext): Promise<User | null> {
    const signedIn = parseSession(ctx.session);
    if (!signedIn) return null;
    const record = await this.#accounts.findById(signedIn.id);
    if (record && !record.isDisabled && getSecurityStamp(record) === signedIn.stamp) return omitCredentials(record);
    await ctx.removeSession();
    return null;
  }

  /** Values that the session had before sign-in are preserved, unless they are another user's. */
  async signIn(ctx: RoutedContext, record: UserRecord): Promise<void> {
    const [id, stamp] = [String(record.id), getSecurityStamp(record)];
    if ((this.getUserId(ctx.session) ?? id) !== id) await ctx.removeSession();
    ctx.renewSessionId();
    ctx.session[SESSION_KEY] = `1:${stamp}:${id}`;
    ctx.user = omitCredentials(record);
    const sealedStamp = this.#sealer.seal(stamp, DEVICE_SCOPE, DEVICE_AGE_SECONDS);
    ctx.setCookie(DEVICE_COOKIE, sealedStamp, { maxAge: DEVICE_AGE_SECONDS });
  }

  /** Returns the security stamp of the user who last signed in with this browser. It grants no access. */
  getDeviceStamp(ctx: RoutedContext): string | undefined {
    const cookie = ctx.request.getCookie(DEVICE_COOKIE);
    return cookie && this.#sealer.tryOpen(cookie, DEVICE_SCOPE);
  }
}
