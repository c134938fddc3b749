import { ApplicationError } from '../../errors/classes.js';
import { ClientGone } from '../../http/exchange.js';
import { EXCHANGE } from '../../http/request.js';
import { andThen } from '../../render/awaiting.js';
import { checkSize } from '../../session/limits.js';
import { randomId } from '../../session/random.js';
import type { Session } from '../../session/session.js';
import type { Ledger } from '../../session/session-data.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { isPromise } from '../../text/maybe-promise.js';
import { CompletedSubmissions } from './completed-submissions.js';
import type { SessionLookup } from './find-session.js';
import { findSession, getOwner, openReservedSession } from './find-session.js';
import type { Handover } from './handover.js';
import { formatTombstone } from './handover.js';
import { lockAndMerge } from './lock-and-merge.js';
import { getReplayResponse, retryFailedCommit } from './repeated-submission.js';
import type { SessionConfig, SessionContents } from './session-config.js';
import { sendSessionCookie } from './session-cookie.js';
import { createCookieMissingError, createSessionEndedError } from './session-errors.js';
import type { FormIdentity, SessionHost } from './session-host.js';
import { overlayState, UnreadableState } from './state-format.js';
import type { StoredResponse } from './stored-response.js';
import { FAILED_RESPONSE, isNewDownload } from './stored-response.js';
import { Submission } from './submission.js';
import { computeSubmissionId } from './submission-id.js';

const MIN_ABANDON_WAIT_MS = 100;
const MAX_TOMBSTONE_RESPONSE_LENGTH = 64 * 1024;

/** Returns what to store, or undefined to store nothing. It is called when earlier calls have ended. */
export type ContentsProvider = () => SessionContents | undefined;

/**
 * One request's use of a session that is kept in a store and found through a cookie. It knows ids, locks, cookies and
 * repeated submissions, and leaves the meaning of the state to its caller.
 */
export class SessionTransaction {
  /** Set by `lock` if a form was submitted. */
  submission: Submission | undefined;
  readonly #host: SessionHost;
  readonly #config: SessionConfig;
  #lookup: SessionLookup = {};
  #session: Session | undefined;
  /** The id under which the store has the session. */
  #storedId: string | undefined;
  /** An id that forms carry while there is nothing to store. */
  #reservedId: string | undefined;
  /** A removed session that stays locked until the response for its repeats is known. */
  #removedSession: Session | undefined;
  /** The state as this request found it, once an early commit has replaced it. */
  #originalState: string | undefined;
  /** The state as this request last saved it, without the changes of other requests. */
  #savedState: string | undefined;
  #isRenewed = false;
  #isReleased = false;
  /** A session takes one call at a time, and a page may save or remove it without waiting. */
  #latestCall: Promise<void> | undefined;

  constructor(host: SessionHost, config: SessionConfig) {
    this.#host = host;
    this.#config = config;
    config.warnOfDefaultStore(host.settings.log);
  }

  /** The session that the store has. */
  get stored(): Session | undefined {
    return this.#storedId === undefined ? undefined : this.#session;
  }

  get storedId(): string | undefined {
    return this.#storedId;
  }

  /** The session, which is created if there is none. */
  get current(): Session {
    this.#session ??= this.#config.manager.create();
    return this.#session;
  }

  get id(): string {
    return this.#session?.id ?? this.#reservedId ?? this.current.id;
  }

  /** Whether there is a session to save, even if it is empty. */
  get exists(): boolean {
    return this.#session !== undefined;
  }

  /** Whether the request came with an id that has only just been replaced, and has not signed in itself. */
  get isSuperseded(): boolean {
    return this.#lookup.cookieStatus === 'superseded' && !this.#isRenewed;
  }

  /** Reads the session without the lock. A commit then throws LockRequired if another request changed the same state. */
  read(branchId: string | undefined, owner?: string): MaybePromise {
    const query = { owner, branchId, takesLock: false };
    return andThen(findSession(this.#host, this.#config, query), (lookup) => this.#adopt(lookup));
  }

  /**
   * Locks the session, and records the form as started unless it is sent only to be rendered again. Returns the first
   * response if the request repeats a submission, which must then not run.
   */
  async lock(
    form: FormIdentity | undefined,
    branchId: string | undefined,
    isSubmission = true,
  ): Promise<StoredResponse | undefined> {
    const { request } = this.#host;
    if (form) this.#config.checkStoreOutlives(request);
    const hashing = form && isSubmission && !this.#host.isProbe ? computeSubmissionId(request, form.nonce) : undefined;
    const submissionId = isPromise(hashing) ? await hashing : hashing;
    const submission = submissionId ? new Submission(submissionId, form?.renderedAt ?? 0, this.#config) : undefined;
    this.submission = submission;
    const [startTime, arrivedAt] = [performance.now(), Date.now()];
    this.#adopt(
      await findSession(this.#host, this.#config, { owner: form?.owner, branchId, submissionId, takesLock: true }),
    );
    // Page loads that were aborted while they waited must not keep later requests waiting too.
    const mayBeAbandoned =
      !form && request.getMethod() === 'GET' && performance.now() - startTime > MIN_ABANDON_WAIT_MS;
    if (mayBeAbandoned && request[EXCHANGE].isDisconnected) throw new ClientGone();
    const { session, candidate, handover } = this.#lookup;

    const completed = new CompletedSubmissions((submission && session?.ledger?.submissions) || '');
    const entry = submission && completed.find(submission.id);
    if (handover) sendSessionCookie(this.#host, this.#config.cookie.name, session?.id ?? '');
    if (submission && (entry || handover)) {
      const response = entry?.isInBranch
        ? await this.#readResponse(submission.id)
        : (entry?.response ?? handover?.response);
      if (handover || !isNewDownload(response, arrivedAt)) {
        submission.isResponseEvicted = (!response || response.omitted === true) && !handover;
        return getReplayResponse(request, response);
      }
    }
    if (form?.owner && !(session && form.owner.startsWith(getOwner(session.id)))) {
      // The store did not take the reserved id, so the client needs another.
      if (!session && candidate && form.owner.startsWith(getOwner(candidate.id))) {
        this.#reservedId = undefined;
        sendSessionCookie(this.#host, candidate.cookieName, '');
      }
      throw candidate || request.getHeader('cookie') ? createSessionEndedError() : createCookieMissingError();
    }
    if (!submission) return undefined;
    if (!session) submission.isPending = true;
    // Reading a long response has opened the session again.
    const starting = session && submission.start(this.#session ?? session, completed);
    if (starting) await starting;
    const failed = submission.isOutcomeUnknown && this.#config.failedCommits.get(submission.id);
    if (!failed) return undefined;
    const response = await retryFailedCommit(this.current, submission, failed);
    this.#config.failedCommits.delete(submission.id);
    return getReplayResponse(request, response);
  }

  /** Returns the id to tie a form to. Where the store allows, a new client gets a cookie and nothing is stored. */
  reserveId(): string {
    if (this.#session || !this.#config.manager.store.reserve) return this.current.id;
    this.#reservedId ??= randomId();
    return this.#reservedId;
  }

  /** Sends the cookie of a reserved id, for a request that stores nothing. */
  sendReservedId(): void {
    const id = this.#reservedId;
    if (id === undefined || id === this.#lookup.candidate?.id) return;
    sendSessionCookie(this.#host, this.#cookieName, this.#config.cookie.formatReservedId(this.#host.settings, id));
  }

  /** Unless `isFinal`, the session stays locked and is committed again. */
  commit(isFinal: boolean, getContents: ContentsProvider): MaybePromise {
    return this.#enqueue(() => {
      const contents = getContents();
      if (contents && this.#host.isSessionUnlocked) return this.#saveAfterUnlock(contents.state);
      if (!contents || this.#removedSession) return this.#commitWithoutSession(isFinal, contents);
      const session = this.#session;
      if (!session || session.ledger || !isFinal || contents.branchUpdates?.length)
        return this.#save(isFinal, contents);
      return andThen(session.isUnchanged(contents.state) || session.compareAndSet(contents.state), (isSaved) =>
        isSaved ? this.#finishSave(session, true) : this.#save(true, contents),
      );
    });
  }

  renewId(): void {
    this.#host.reply.headers.checkOpen();
    this.#isRenewed = true;
    this.#reservedId = undefined;
    this.current.renewId();
  }

  remove(): MaybePromise {
    if (this.#host.isProbe) return;
    const { cookie, manager } = this.#config;
    const session = this.#session;
    // Any other live cookie would replace this one.
    const others = cookie.getCandidates(this.#host).filter(({ id }) => id !== this.#storedId);
    this.#session = this.#storedId = this.#reservedId = this.#originalState = undefined;
    this.#lookup = {};
    this.#isReleased = false;
    sendSessionCookie(this.#host, cookie.name, '');
    this.#removedSession ??= session;
    return this.#enqueue(async () => {
      if (session !== this.#removedSession) await session?.destroy();
      else if (session && !session.ledger && !(await session.lock())) this.#removedSession = undefined;
      for (const { id } of others) if (await manager.read(id)) await manager.remove(id);
    });
  }

  /** Undoes an early commit after the request has failed, and records whether its submission may run again. */
  rollBack(): MaybePromise {
    return this.#enqueue(() => {
      const state = this.#originalState;
      this.#originalState = undefined;
      return this.#removedSession ? this.#writeTombstone(undefined) : this.#saveOutcome(state, FAILED_RESPONSE);
    });
  }

  /** Lets the next request have the session. It never fails. */
  release(): MaybePromise {
    if (this.#removedSession) return this.#releaseRemoved();
    if (this.#isReleased || !this.#session) return;
    this.#isReleased = true;
    if (this.#session.ledger) return this.#session.release();
  }

  /** Deletes a session whose state cannot be read, if that is what `error` says, and otherwise throws it. */
  async deleteUnreadable(error: unknown): Promise<void> {
    if (!(error instanceof UnreadableState)) throw error;
    this.#host.settings.log.write('warn', `A session was dropped: ${error.message}`, { error });
    const session = this.#session;
    this.#session = this.#storedId = undefined;
    await session?.destroy();
  }

  #adopt(lookup: SessionLookup): void {
    this.#lookup = lookup;
    this.#session = lookup.session;
    this.#storedId = lookup.session?.id;
    if (!lookup.session) this.#reservedId = lookup.candidate?.id;
  }

  async #readResponse(submissionId: string): Promise<StoredResponse | undefined> {
    const { id } = this.current;
    await this.current.release();
    this.#session = await this.#config.manager.open(id, submissionId);
    // A later download of the same submission may have been recorded while the session was unlocked.
    const entry = new CompletedSubmissions(this.#session?.ledger?.submissions ?? '').find(submissionId);
    return entry?.response ?? (this.#session?.branch === undefined ? undefined : JSON.parse(this.#session.branch));
  }

  /** For a request that stores nothing, or that has removed its session and may have started another. */
  #commitWithoutSession(isFinal: boolean, contents: SessionContents | undefined): MaybePromise {
    if (!this.#removedSession && !this.submission?.isPending) return this.release();
    return (async () => {
      if (contents) await this.#save(isFinal, contents);
      const id = contents && this.#session?.id;
      const response = isFinal ? this.#host.getPendingResponse() : undefined;
      if (this.#removedSession) {
        const isShort = JSON.stringify(response ?? null).length <= MAX_TOMBSTONE_RESPONSE_LENGTH;
        await this.#writeTombstone(id ? { id } : { response: isShort ? response : undefined });
      } else await this.#saveOutcome(undefined, response);
      // Otherwise a download would keep the user's other requests waiting.
      if (!contents) await this.release();
    })();
  }

  /** Stores only `state`, if given, and the outcome of the submission. */
  async #saveOutcome(state: string | undefined, response: StoredResponse | undefined): Promise<void> {
    const session = this.stored;
    if (!session?.ledger || this.#isReleased) return;
    const mayRunAgain = response === FAILED_RESPONSE && !this.#host.hasActionReturned;
    const outcome = this.submission?.finish(session.ledger, mayRunAgain ? 'cancelled' : response);
    if (!outcome && state === undefined) return;
    const branchUpdates = outcome?.branchUpdate && [outcome.branchUpdate];
    await session.save(state ?? session.state ?? '', {
      ledger: outcome?.ledger,
      branchUpdates,
      hold: true,
      keepsId: true,
    });
  }

  async #save(isFinal: boolean, contents: SessionContents): Promise<void> {
    if (this.#isReleased) {
      throw new ApplicationError('misuse', 'The session has been unlocked, and cannot be saved again in this request');
    }
    // Checked first, because a save that fails releases the lock before the outcome can be recorded.
    for (const text of [contents.state, contents.branch, ...(contents.branchUpdates ?? []).map(({ data }) => data)]) {
      checkSize('The session', text ?? '', this.#config.maxBytes, 'maxBytes');
    }
    const session = this.#session ?? (await this.#createReserved());
    const state = session.ledger ? contents.state : await lockAndMerge(session, contents.state);
    const baseState = session.state;
    const isMoving = this.#storedId !== undefined && this.#storedId !== session.id;
    const tombstone = isMoving
      ? formatTombstone(this.#host.settings.sealer, this.submission?.id, { id: session.id })
      : undefined;
    const response = this.submission?.isPending ? this.#host.getPendingResponse() : undefined;
    const outcome =
      isFinal || response?.omitted ? this.submission?.finish(session.ledger as Ledger, response) : undefined;
    const branchUpdates = outcome?.branchUpdate
      ? [...(contents.branchUpdates ?? []), outcome.branchUpdate]
      : contents.branchUpdates;
    const { branch, isAnonymous } = contents;
    try {
      await session.save(state, {
        branch,
        branchUpdates,
        isAnonymous,
        ledger: outcome?.ledger,
        tombstone,
        hold: !isFinal,
      });
    } catch (error) {
      // A save that fails releases the lock.
      if (session === this.#session) this.#isReleased = true;
      const isRetryable = outcome && !isMoving && branch === undefined;
      if (isRetryable && this.submission && baseState !== undefined) {
        this.#config.failedCommits.set(this.submission.id, { baseState, contents: { ...contents, state }, response });
      }
      throw error;
    }
    if (!isFinal && session === this.#session) this.#originalState ??= baseState;
    this.#savedState = contents.state;
    this.#finishSave(session, isFinal);
  }

  /** Stores what the request has changed while its download was sent, over what other requests have stored since. */
  async #saveAfterUnlock(state: string): Promise<void> {
    const [id, baseState] = [this.#storedId, this.#savedState ?? this.#session?.state ?? ''];
    if (state === baseState) return;
    if (id === undefined) {
      const fix = 'store a value in it before the first chunk is sent';
      this.#host.settings.log.write('error', `A session cannot start during a download, as it needs a cookie; ${fix}`);
      return;
    }
    const session = await this.#config.manager.open(id);
    try {
      await session?.save(overlayState(baseState, state, session.state ?? ''));
      this.#savedState = state;
    } finally {
      await session?.release();
    }
  }

  #finishSave(session: Session, isFinal: boolean): void {
    if (session !== this.#session) return;
    this.#isReleased = isFinal;
    if (this.#needsCookie(session.id)) sendSessionCookie(this.#host, this.#cookieName, session.id);
    this.#storedId = session.id;
  }

  /** Creates the session under the reserved id, so that the forms rendered with it stay valid. */
  async #createReserved(): Promise<Session> {
    if (this.#reservedId) this.#session = await openReservedSession(this.#config.manager, this.#reservedId);
    return this.current;
  }

  async #writeTombstone(handover: Handover | undefined): Promise<void> {
    const session = this.#removedSession;
    this.#removedSession = undefined;
    await session?.destroyWithTombstone(
      formatTombstone(this.#host.settings.sealer, handover && this.submission?.id, handover ?? {}),
    );
  }

  async #releaseRemoved(): Promise<void> {
    await this.#writeTombstone(undefined).catch((error) => {
      this.#host.settings.log.write('error', 'A session could not be removed', { error });
    });
    await this.release();
  }

  /** An id that the browser has is not sent again: a slow response could put it back over a newer one. */
  #needsCookie(id: string): boolean {
    if (id !== this.#storedId || this.#lookup.candidate?.isReserved) return true;
    if (this.#host.settings.cookie.maxAge === undefined) return false;
    // A cookie with its own lifetime needs that extended, but not on a response that a shared cache may keep.
    return /^no-(?:cache|store)$/.test(this.#host.reply.headers.get('Cache-Control')?.[0] ?? '');
  }

  get #cookieName(): string {
    const { name, spareName } = this.#config.cookie;
    const { candidate, cookieStatus } = this.#lookup;
    return this.#isRenewed ? name : (candidate?.cookieName ?? (cookieStatus ? spareName : name));
  }

  #enqueue(call: () => MaybePromise): MaybePromise {
    const result = this.#latestCall ? this.#latestCall.then(call, call) : call();
    this.#latestCall = result ?? undefined;
    return result;
  }
}
