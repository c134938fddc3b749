import type { Session } from '../../session/session.js';
import { LockRequired } from './session-errors.js';
import { hasTakenFlashes, mergeStates } from './state-format.js';

/**
 * Locks a session that was read without the lock, and returns `state` merged with what other requests have stored
 * since. Throws LockRequired if the changes conflict.
 */
export async function lockAndMerge(session: Session, state: string): Promise<string> {
  const { state: baseState = '', version: baseVersion } = session;
  if (!(await session.lock())) throw new LockRequired();
  // Another request may have shown the same flashes, and a third may have added an equal one since.
  if (session.version !== baseVersion && hasTakenFlashes(baseState, state)) throw new LockRequired();
  const merged = mergeStates(baseState, state, session.state ?? '');
  if (merged === undefined) throw new LockRequired();
  return merged;
}
