// The tombstone that a session leaves at its old id: "1", when it moved, and a sealed text that only a repeat of the
// submission that moved it can open. So a double click gets the new id, and the old id alone gets nothing.
import type { Sealer, SealScope } from '../../session/sealer.js';
import type { StoredResponse } from './stored-response.js';

/** Seconds for which requests that were in flight are expected. */
const GRACE_SECONDS = 60;

export interface Handover {
  /** The session's new id, if it has one. */
  readonly id?: string | undefined;
  /** Without a new session, the response is stored here. */
  readonly response?: StoredResponse | undefined;
}

const getScope = (submissionId: string): SealScope => ({ purpose: 'handover', binding: submissionId });

export function formatTombstone(sealer: Sealer, submissionId: string | undefined, { id, response }: Handover): string {
  const text = JSON.stringify({ id, answer: response });
  return `1 ${Date.now()} ${submissionId ? sealer.seal(text, getScope(submissionId), GRACE_SECONDS) : ''}`;
}

export const isRecentTombstone = (tombstone: string): boolean =>
  Date.now() < Number(tombstone.split(' ')[1]) + GRACE_SECONDS * 1000;

export function readHandover(sealer: Sealer, submissionId: string, tombstone: string): Handover | undefined {
  const text = sealer.tryOpen(tombstone.split(' ')[2] ?? '', getScope(submissionId));
  if (text === undefined) return undefined;
  const { id, answer: response } = JSON.parse(text);
  return { id, response };
}
