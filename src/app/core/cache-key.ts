// The key under which `#cache` and `$*name` store the text of a request that has read its session.
import type { AppRequest } from '../../http/request.js';
import { nodeCrypto } from '../../session/random.js';

/** Returns what may identify a user without a session, or `''`: HTTP credentials, and what else the program has read. */
export function getCredentials(request: AppRequest, variablePattern?: RegExp): string {
  let credentials = (request.getHeader('authorization') ?? '') + (request.getParam('REMOTE_USER') ?? '');
  if (!request.readCookieNames && !request.readVariables) return credentials;
  credentials += Array.from(request.readCookieNames ?? [])
    .filter((name) => !name.includes('albatross-'))
    .map((name) => JSON.stringify([name, request.getCookie(name)]))
    .join();
  for (const entry of request.readVariables ?? [])
    if (variablePattern?.test(entry[0]) ?? true) credentials += `\n${JSON.stringify(entry)}`;
  return credentials;
}

/**
 * `sessionIdentity` is `''` for an empty session. Anonymous clients share one key, except in a request that
 * `hasPrivateInput`, which gets null and is not cached.
 */
export function createCacheKey(request: AppRequest, sessionIdentity: string, hasPrivateInput: boolean): string | null {
  const credentials = getCredentials(request);
  if (sessionIdentity || credentials) return nodeCrypto().hash('sha256', `${credentials}\n${sessionIdentity}`);
  return hasPrivateInput || request.getMethod() === 'POST' ? null : '';
}
