// A session that has moved or ended can leave a short text, under a key of its own, for requests that were in flight.
import type { Leases } from './leases.js';
import type { SessionChange, SessionStore } from './store.js';

/** No session id contains a dot, so no cookie leads here. */
const SUFFIX = '.ended';

export const createFirstChange = (data: string): SessionChange => ({
  version: 0,
  data,
  branch: undefined,
  drop: [],
  hold: false,
});

/** Call it while the session is locked, and before it is removed, so that every request finds one of the two. */
export async function writeTombstone(store: SessionStore, leases: Leases, key: string, text: string): Promise<void> {
  // An earlier attempt may have failed after this step.
  await store.remove(key + SUFFIX);
  await store.create(leases.claim(key + SUFFIX), createFirstChange(text));
}

export async function readTombstone(leases: Leases, key: string): Promise<string | undefined> {
  return (await leases.read(leases.claim(key + SUFFIX), undefined))?.data;
}
