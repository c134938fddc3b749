import { ApplicationError, SessionExpired } from '../../../errors/classes.js';
import { isPrefetch } from '../../../http/purpose.js';
import { createMessage } from '../../../i18n/create-message.js';
import type { Session } from '../../../session/session.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import type { FormOrigin, FormRecord } from '../../binding/form-record.js';
import { createDamagedFormError, getHiddenValue } from '../../binding/form-record.js';
import { prefetchDeclined } from '../../core/error-pages.js';
import type { SessionValues } from '../../core/request-cycle.js';
import type { Settings } from '../../core/settings.js';
import { getOwner } from '../../sessions/find-session.js';
import type { SessionContents, StoredSessionOptions } from '../../sessions/session-config.js';
import { SessionConfig } from '../../sessions/session-config.js';
import { createSessionEndedError, createUnknownOutcomeError } from '../../sessions/session-errors.js';
import { SessionTransaction } from '../../sessions/session-transaction.js';
import type { AttachedSessions, LocalsHost, LocalsSession, SessionLink } from './session-model.js';
import { NO_SESSION_LINK, SessionModel } from './session-model.js';
import type { SessionState } from './session-state.js';
import { Subject } from './subjects.js';

const BRANCH_FIELD = '__albsessid__';

const createOutdatedFormError = (): SessionExpired => new SessionExpired(createMessage('error.pageChanged'));

/** Keeps the locals in a stored session: one state for all tabs, or a branch for each page rendered. */
class StoredLocals implements LocalsSession {
  readonly #host: LocalsHost;
  readonly #state: SessionState;
  readonly #transaction: SessionTransaction;
  readonly #isBranching: boolean;
  #subject: Subject | undefined;
  #isLoaded = false;
  #hasBranch = false;

  constructor(host: LocalsHost, config: SessionConfig, isBranching: boolean) {
    this.#host = host;
    this.#state = host.state;
    this.#transaction = new SessionTransaction(host.cycle, config);
    this.#isBranching = isBranching;
  }

  get id(): string {
    return this.#transaction.id;
  }

  get submissionId(): string | undefined {
    return this.#transaction.submission?.id;
  }

  get values(): SessionValues {
    return this.#state;
  }

  async load(record: FormRecord | undefined): Promise<void> {
    const { cycle } = this.#host;
    const transaction = this.#transaction;
    const form = record?.origin;
    const branchId = this.#isBranching ? getHiddenValue(cycle.request, BRANCH_FIELD) : undefined;
    const needsSession = Boolean(form?.owner) || branchId !== undefined;
    const firstResponse = await transaction.lock(form, branchId);
    if (firstResponse) return cycle.replay(firstResponse);
    if (transaction.submission?.isOutcomeUnknown) throw createUnknownOutcomeError();
    const session = transaction.stored;
    if (session) {
      if (form && needsSession && form.owner !== getOwner(session.id, branchId)) throw createDamagedFormError();
      if (branchId !== undefined && session.branch === undefined) throw new SessionExpired();
      try {
        const decoding = this.#decode(session);
        if (decoding) await decoding;
      } catch (error) {
        await transaction.deleteUnreadable(error);
      }
      if (form && !this.#isBranching) this.#checkCurrentPage(form);
    }
    if (needsSession && !transaction.stored) throw createSessionEndedError();
    if (!this.#isBranching) this.#subject = new Subject(this.#state, cycle.request.query, form);
    this.#isLoaded = true;
  }

  encode(): string {
    return this.#state.encode(!this.#isBranching, !this.#isBranching);
  }

  linkForm(): SessionLink {
    const transaction = this.#transaction;
    const createLink = (owner: string, field?: SessionLink['field']): SessionLink => ({
      getOrigin: () => ({ owner, renderedAt: Date.now(), subject: this.#subject?.tie }),
      field,
    });
    if (!this.#isLoaded || !this.#willStore) {
      return transaction.storedId && !this.#isBranching ? createLink(getOwner(transaction.storedId)) : NO_SESSION_LINK;
    }
    const session = transaction.current;
    if (!this.#isBranching) return createLink(getOwner(session.id));
    this.#hasBranch = true;
    return createLink(getOwner(session.id, session.nextBranchId), {
      name: BRANCH_FIELD,
      getValue: () => session.nextBranchId,
    });
  }

  commit(isFinal: boolean): MaybePromise {
    if (this.#isLoaded) return this.#transaction.commit(isFinal, () => this.#getContents());
  }

  renewId(): void {
    this.#transaction.renewId();
  }

  remove(): MaybePromise {
    this.#hasBranch = false;
    return this.#transaction.remove();
  }

  rollBack(): MaybePromise {
    return this.#transaction.rollBack();
  }

  release(): MaybePromise {
    return this.#transaction.release();
  }

  #decode({ state = '', branch }: Session): MaybePromise {
    // An application that shares the store may have created the session and put nothing in it.
    if (state === '') return;
    if (!this.#isBranching) return this.#host.decodeSession(state);
    const decoding = branch === undefined ? undefined : this.#host.decodeSession(branch);
    return decoding ? decoding.then(() => this.#state.decode(state, true)) : this.#state.decode(state, true);
  }

  /** A link that overlapped sign-in needs no session of its own: the browser is about to have a better one. */
  get #willStore(): boolean {
    return this.#state.willBeStored && (this.#host.cycle.record !== undefined || !this.#transaction.isSuperseded);
  }

  #getContents(): SessionContents | undefined {
    const { cycle } = this.#host;
    const storedState = this.#transaction.stored?.state;
    let state = this.#willStore ? this.#encodeMain() : undefined;
    if (cycle.isSpeculative()) {
      const wouldRemove = this.#state.isRemoved && storedState !== undefined;
      const wouldChange = state === undefined ? wouldRemove : state !== storedState || this.#hasBranch;
      if (wouldChange && isPrefetch(cycle.request)) throw prefetchDeclined();
      return undefined;
    }
    if (state === undefined) return undefined;
    if (!this.#transaction.storedId && cycle.reply.hasBegun) {
      const fix = 'store a value in it before the first chunk is sent';
      throw new ApplicationError(
        'misuse',
        `A session cannot start once the response has begun, as it needs a cookie; ${fix}`,
      );
    }
    if (state !== storedState && this.#subject?.noteChange()) state = this.#encodeMain();
    // A page without a form has no way to request its branch.
    return { state, branch: this.#hasBranch ? this.#host.encodeSession() : undefined };
  }

  #encodeMain(): string {
    return this.#isBranching ? this.#state.encodeShared() : this.#host.encodeSession();
  }

  /** With one state for all tabs, a form that another page rendered would be applied to values that it never showed. */
  #checkCurrentPage(form: FormOrigin): void {
    const state = this.#state;
    if (!state.keepsPages) return;
    if (form.page !== state.currentPage || (form.owner !== '' && form.arrival !== state.arrival))
      throw createOutdatedFormError();
  }
}

/** The session model in which state stays in a store, and a cookie holds its id. */
export class StoredSessions extends SessionModel {
  readonly #options: StoredSessionOptions;

  constructor(options: StoredSessionOptions = {}) {
    super();
    this.#options = options;
  }

  /** @internal */
  attach(settings: Settings): AttachedSessions {
    const config = new SessionConfig(this.#options, settings);
    return {
      formAge: config.formAge,
      isPerProcess: config.isPerProcess,
      createHandler: (host) => new StoredLocals(host, config, this.#options.branching || host.needsBranches),
      endSession: (id) => config.endSession(id),
      close: () => config.close(),
    };
  }
}
