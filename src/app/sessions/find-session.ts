import { withholdsCookie } from '../../http/purpose.js';
import { VOUCH } from '../../http/request.js';
import { andThen } from '../../render/awaiting.js';
import type { SessionManager } from '../../session/manager.js';
import type { Session } from '../../session/session.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { KEY_LENGTH } from './completed-submissions.js';
import type { Handover } from './handover.js';
import { isRecentTombstone, readHandover } from './handover.js';
import type { SessionConfig } from './session-config.js';
import type { CandidateId } from './session-cookie.js';
import { LockRequired } from './session-errors.js';
import type { SessionHost } from './session-host.js';

/** Half an id tells sessions apart, and a record then never holds enough to take one over. */
const OWNER_LENGTH = 16;

/** Returns what a form carries to identify its session, and its branch if it has one. */
export const getOwner = (id: string, branchId = ''): string =>
  id.slice(0, OWNER_LENGTH) + branchId.slice(0, OWNER_LENGTH);

export interface SessionQuery {
  /** The owner in the record of the submitted form; undefined without a form. */
  readonly owner?: string | undefined;
  readonly branchId: string | undefined;
  /** Is recorded as started when the lock is taken. */
  readonly submissionId?: string | undefined;
  readonly takesLock: boolean;
}

/** Where a request's cookies lead. */
export interface SessionLookup {
  /** Its state is `''` if it has only just been created. */
  readonly session?: Session | undefined;
  /** The cookie that led to the session, or that holds an id reserved for this client. */
  readonly candidate?: CandidateId | undefined;
  /** The request repeats the submission that moved or ended its session. */
  readonly handover?: Handover | undefined;
  /** Why the browser may have a better cookie than it sent. */
  readonly cookieStatus?: 'superseded' | 'withheld' | undefined;
}

const isOwnedBy = ({ owner }: SessionQuery, { id }: CandidateId): boolean => owner?.startsWith(getOwner(id)) === true;

function openCandidate(
  config: SessionConfig,
  query: SessionQuery,
  candidate: CandidateId,
): MaybePromise<Session | undefined> {
  if (!query.takesLock) return config.manager.read(candidate.id, query.branchId);
  const startedKey =
    query.owner === '' || isOwnedBy(query, candidate) ? query.submissionId?.slice(0, KEY_LENGTH) : undefined;
  return config.manager.open(candidate.id, query.branchId, startedKey);
}

/** Returns at once if the first cookie names a live session and the store need not be waited for. */
export function findSession(
  host: SessionHost,
  config: SessionConfig,
  query: SessionQuery,
): MaybePromise<SessionLookup> {
  const candidates = config.cookie.getCandidates(host);
  const ownIndex = candidates.findIndex((candidate) => isOwnedBy(query, candidate));
  if (ownIndex > 0) candidates.unshift(...candidates.splice(ownIndex, 1));
  // Another site can neither read this session's form nor forge one.
  if (ownIndex >= 0) host.request[VOUCH]();
  const [candidate] = candidates;
  if (!candidate) {
    return withholdsCookie(host.request, host.settings.cookie.sameSite ?? 'lax') ? { cookieStatus: 'withheld' } : {};
  }
  return andThen(
    openCandidate(config, query, candidate),
    (session): MaybePromise<SessionLookup> =>
      session?.state ? { session, candidate } : searchCandidates(host, config, query, candidates, session),
  );
}

/** Tries each id in turn, since a dead cookie can precede a live one. The first has been opened as `firstSession`. */
async function searchCandidates(
  { settings }: SessionHost,
  config: SessionConfig,
  query: SessionQuery,
  candidates: readonly CandidateId[],
  firstSession: Session | undefined,
): Promise<SessionLookup> {
  const { manager } = config;
  let reserved: CandidateId | undefined;
  let cookieStatus: SessionLookup['cookieStatus'];
  for (const [index, candidate] of candidates.entries()) {
    const isOwn = isOwnedBy(query, candidate);
    let session = index === 0 ? firstSession : await openCandidate(config, query, candidate);
    if (!session && candidate.isReserved && isOwn) {
      await manager.reserve(candidate.id);
      session = await openCandidate(config, query, candidate);
    }
    if (session?.state) return { session, candidate };
    const tombstone = await manager.readTombstone(candidate.id).catch(async (error) => {
      await session?.release();
      throw error;
    });
    if (tombstone === undefined) {
      if (session) return { session, candidate };
      if (candidate.isReserved) reserved ??= candidate;
      continue;
    }
    // A reserved id must not start a second session after its first has ended.
    await session?.destroy();
    const handover =
      isOwn && query.submissionId ? readHandover(settings.sealer, query.submissionId, tombstone) : undefined;
    if (handover) return { handover, session: await manager.open(handover.id) };
    if (isRecentTombstone(tombstone)) cookieStatus = 'superseded';
  }
  return { candidate: reserved, cookieStatus };
}

/** Creates and locks the session with a reserved `id`. Returns undefined if the store has evicted that id. */
export async function openReservedSession(manager: SessionManager, id: string): Promise<Session | undefined> {
  await manager.reserve(id);
  const session = await manager.open(id);
  if (!session) return undefined;
  try {
    if (session.state === '') {
      if ((await manager.readTombstone(id)) === undefined) return session;
      await session.destroy();
    }
    // Another request created or ended the session while this one ran without a lock.
    throw new LockRequired();
  } catch (error) {
    await session.release();
    throw error;
  }
}
