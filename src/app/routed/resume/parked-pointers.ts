// The browser has one cookie for each parked form, so the list outlasts whatever sign-in does to the session, and tabs
// do not overwrite each other. The value is a stored format: the sealed JSON [1, id, user, URL digest, time, session].
import { parseCookies } from '../../../http/cookies.js';
import { digest } from '../../binding/digest.js';
import { CYCLE } from '../../core/request-cycle.js';
import type { RoutedContext } from '../context.js';
import { PAGE } from '../context.js';
import { PARKED_AGE } from './parked-store.js';

const VERSION = 1;
const SCOPE = { purpose: 'parked-pointer' };
/** What follows the name of the session cookie. */
export const POINTER_INFIX = '-parked-';
/** Each adds about 250 bytes to every request. */
export const MAX_POINTER_COUNT = 10;

export interface ParkedPointer {
  readonly cookieName: string;
  /** Of the entry in the `ParkedStore`. */
  readonly id: string;
  readonly userId: string;
  readonly urlDigest: string;
  readonly parkedAt: number;
  /** The owner id of the latest session that has been taken to a parked form; `''` if none has. */
  readonly seenBy: string;
}

const getCookiePrefix = (ctx: RoutedContext): string => ctx[PAGE].environment.sessions.cookie.name + POINTER_INFIX;

/** Forms with one `nonce` are renderings of one page, so the later replaces the earlier. */
export const getPointerName = (ctx: RoutedContext, nonce: string): string => getCookiePrefix(ctx) + digest(nonce);

/** Returns the request's pointers, newest first. */
export function readPointers(ctx: RoutedContext): ParkedPointer[] {
  const { request, settings } = ctx[CYCLE];
  const prefix = getCookiePrefix(ctx);
  const pointers = Object.entries(parseCookies(request.getHeader('cookie') ?? '')).flatMap(([cookieName, value]) => {
    const json = cookieName.startsWith(prefix) ? settings.sealer.tryOpen(value ?? '', SCOPE) : undefined;
    const [version, id, userId, urlDigest, parkedAt, seenBy] = JSON.parse(json ?? '[]');
    return version === VERSION ? [{ cookieName, id, userId, urlDigest, parkedAt, seenBy }] : [];
  });
  return pointers.reverse().sort((left, right) => right.parkedAt - left.parkedAt);
}

export function writePointer(ctx: RoutedContext, pointer: ParkedPointer): void {
  const { sealer, cookie } = ctx[CYCLE].settings;
  const { cookieName, id, userId, urlDigest, parkedAt, seenBy } = pointer;
  const value = sealer.seal(JSON.stringify([VERSION, id, userId, urlDigest, parkedAt, seenBy]), SCOPE, PARKED_AGE);
  ctx.setCookie(cookieName, value, { ...cookie, maxAge: PARKED_AGE });
}

export function deletePointer(ctx: RoutedContext, { cookieName }: ParkedPointer): void {
  ctx.setCookie(cookieName, '', { ...ctx[CYCLE].settings.cookie, maxAge: 0 });
}
