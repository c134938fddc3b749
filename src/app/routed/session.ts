import { SessionExpired } from '../../errors/classes.js';
import { isPrefetch } from '../../http/purpose.js';
import { andThen } from '../../render/awaiting.js';
import type { Namespace } from '../../render/scope.js';
import type { BranchUpdate } from '../../session/branch-list.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { digest } from '../binding/digest.js';
import type { FormOrigin, FormRecord } from '../binding/form-record.js';
import { prefetchDeclined } from '../core/error-pages.js';
import type { RequestCycle, SessionHandler, SessionValues } from '../core/request-cycle.js';
import { getOwner } from '../sessions/find-session.js';
import type { Flash } from '../sessions/flashes.js';
import { addFlash } from '../sessions/flashes.js';
import type { SessionConfig, SessionContents } from '../sessions/session-config.js';
import { createSessionEndedError } from '../sessions/session-errors.js';
import { SessionTransaction } from '../sessions/session-transaction.js';
import { decodeValues, formatState, splitState } from '../sessions/state-format.js';
import type { StoredResponse } from '../sessions/stored-response.js';
import { isLiveChange, LIVE_HEADER, REVIEW_FIELD } from './live/protocol.js';
import { createReceiptBranch, getReceiptBranchId } from './live/receipts.js';
import { isControlQuery } from './query-field.js';
import type { ParkedStore } from './resume/parked-store.js';
import type { StaleForm } from './resume/stale-form.js';
import { compareUsers, createStaleForm, isSessionEndedError } from './resume/stale-form.js';
import type { PageUrl } from './router/page-url.js';
import { SessionUploads } from './uploads/session-uploads.js';
import type { UploadStorage } from './uploads/storage.js';
import type { Version } from './view-state/format.js';
import { getStateDigest, parseVersion } from './view-state/format.js';

export interface StoredVersion extends Version {
  readonly id: string;
}

/** What all the sessions of one application share. */
export interface SessionEnvironment {
  readonly sessions: SessionConfig;
  readonly uploads: UploadStorage;
  readonly parkedStore: ParkedStore;
  getUserId: ((session: never) => unknown) | undefined;
}

/** An application class that shares the session keeps these with its values. */
const CLASS_KEYS = ['__arrivals__', '__subjects__'];
/** A stored value: the digests of the latest revoked ids, each after a space. */
const REVOKED_KEY = '__revoked__';
const MAX_REVOKED_COUNT = 200;

/** Keeps `ctx.session` as a stored session's state, and versions of pages as its branches. */
export class RoutedSession implements SessionHandler, SessionValues {
  /** `ctx.session`. */
  readonly namespace: Namespace = {};
  /** The version that the URL or the submitted form names, if this session has it. */
  version: StoredVersion | undefined;
  /** Set when the user sends again a submission whose outcome is unknown. */
  retriedSubmissionId: string | undefined;
  /** Set by `checkForm`. */
  staleForm: StaleForm | undefined;
  isRemoved = false;
  readonly uploads: SessionUploads;
  readonly #cycle: RequestCycle;
  readonly #config: SessionConfig;
  readonly #environment: SessionEnvironment;
  readonly #transaction: SessionTransaction;
  #classState: { readonly modules: string; readonly values: Namespace } | undefined;
  #branchUpdates: BranchUpdate[] = [];
  #revokedDigests = '';
  #isLoaded = false;
  /** Set if the session that rendered the submitted form has ended. */
  #endedError: SessionExpired | undefined;

  constructor(cycle: RequestCycle, environment: SessionEnvironment) {
    this.uploads = new SessionUploads(environment.uploads, cycle);
    this.#environment = environment;
    this.#cycle = cycle;
    this.#config = environment.sessions;
    this.#transaction = new SessionTransaction(cycle, this.#config);
  }

  get id(): string {
    return this.#transaction.id;
  }

  /** Whether `id` can be read without creating a session. */
  get exists(): boolean {
    return this.#transaction.exists;
  }

  /** Who is signed in: `''` for nobody, and undefined without `getUserId`. */
  get userId(): string | undefined {
    const { getUserId } = this.#environment;
    return getUserId && String(getUserId(this.namespace as never) ?? '');
  }

  /** Whether the request has ended the session or sign-in that its form was rendered for. */
  get hasSignedOut(): boolean {
    const formUserId = this.#cycle.record?.origin.userId;
    if (this.isRemoved) return !(formUserId === '' && this.userId);
    return Boolean(formUserId) && !this.staleForm && this.#isLoaded && formUserId !== this.userId;
  }

  /** The text of the branch that `load` has read. */
  get branch(): string | undefined {
    return this.#transaction.stored?.branch;
  }

  get submissionId(): string | undefined {
    return this.retriedSubmissionId ?? this.#transaction.submission?.id;
  }

  get isOutcomeUnknown(): boolean {
    return this.#transaction.submission?.isOutcomeUnknown === true;
  }

  get isResponseEvicted(): boolean {
    return this.#transaction.submission?.isResponseEvicted === true;
  }

  get formAge(): number {
    return this.#config.formAge;
  }

  get maxBranches(): number {
    return this.#config.manager.limits.maxBranches;
  }

  get maxBytes(): number {
    return this.#config.maxBytes;
  }

  get values(): SessionValues {
    return this;
  }

  getNames(): string[] {
    return Object.keys(this.namespace);
  }

  get(name: string): unknown {
    return this.namespace[name];
  }

  set(name: string, value: unknown): void {
    this.namespace[name] = value;
  }

  delete(name: string): void {
    delete this.namespace[name];
  }

  /** Marks `id` as used up, for all tabs and for all versions of their pages. */
  revokeId(id: string): void {
    if (this.isRevoked(id)) return;
    const entry = ` ${digest(id)}`;
    this.#revokedDigests = (this.#revokedDigests + entry).slice(-MAX_REVOKED_COUNT * entry.length);
  }

  isRevoked(id: string): boolean {
    return this.#revokedDigests !== '' && this.#revokedDigests.includes(digest(id));
  }

  /** A POST or a query for a receipt locks the session. Any other request only reads it, unless it has conflicted with another. */
  load(record: FormRecord | undefined, { versionId, receiptId }: PageUrl): MaybePromise {
    const { request, needsLock } = this.#cycle;
    if (request.getMethod() === 'POST') return this.#loadForPost(record);
    const branchId = receiptId ? getReceiptBranchId(receiptId) : (versionId ?? request.getHeader(LIVE_HEADER));
    const opening =
      needsLock || receiptId ? this.#transaction.lock(undefined, branchId) : this.#transaction.read(branchId);
    return andThen<unknown, MaybePromise>(opening, () => this.#decode(branchId)) as MaybePromise;
  }

  /** Sets `staleForm`. Call it once the user is known, since an authenticator may have ended the session. */
  checkForm(): MaybePromise {
    const { record, request } = this.#cycle;
    if (!record || request.getMethod() !== 'POST') return;
    const relation = compareUsers(record.origin.userId, this.userId);
    // An application may sign users in and out without replacing the session.
    const hasUserChanged = relation === 'signedOut' || relation === 'otherUser';
    if (!this.#endedError && !hasUserChanged && !request.hasField(REVIEW_FIELD)) return;
    if (isControlQuery(request)) throw createSessionEndedError();
    this.staleForm = createStaleForm(relation, this.#endedError);
    return this.#detachForm(record.origin, relation !== 'otherUser');
  }

  /** Returns the owner for the record of a form; `''` if the request has no session and may not start one. */
  getFormOwner(): string {
    const transaction = this.#transaction;
    if (!this.#isLoaded && !transaction.storedId) return '';
    const owner = getOwner(transaction.reserveId());
    if (!transaction.exists && (!this.#cycle.isSpeculative() || isPrefetch(this.#cycle.request)))
      transaction.sendReservedId();
    return owner;
  }

  /** Changes a branch when the session is committed. */
  updateBranch(update: BranchUpdate): void {
    this.#branchUpdates.push(update);
  }

  commit(isFinal: boolean): MaybePromise {
    if (!this.#isLoaded) return;
    const receipt = isFinal && this.#transaction.submission && !this.isRemoved && createReceiptBranch(this.#cycle);
    if (receipt) this.updateBranch(receipt);
    const commit = (): MaybePromise => this.#transaction.commit(isFinal, () => this.#getContents());
    const committing = this.uploads.isInUse ? this.uploads.prepareCommit(() => this.#encode()).then(commit) : commit();
    const large = this.#branchUpdates.find(({ kind, data }) => kind === 'largeCurrent' && data !== undefined);
    return large && isFinal ? Promise.resolve(committing).then(() => this.#writeBackup(large)) : committing;
  }

  renewId(): void {
    this.#transaction.renewId();
  }

  remove(): MaybePromise {
    for (const name of this.getNames()) this.delete(name);
    this.isRemoved = true;
    this.#classState = undefined;
    this.#revokedDigests = '';
    this.uploads.markRemoved();
    return this.#transaction.remove();
  }

  rollBack(): MaybePromise {
    this.#branchUpdates = [];
    return this.#transaction.rollBack();
  }

  release(): MaybePromise {
    // With `getUserId`, the files stay until they expire, for the forms that are still open.
    if (this.#environment.getUserId) return this.#transaction.release();
    return andThen(this.uploads.deleteRemoved(), () => this.#transaction.release()) as MaybePromise;
  }

  async #loadForPost(record: FormRecord | undefined): Promise<void> {
    const cycle = this.#cycle;
    const form = record?.origin;
    // Such a record is from an application class.
    if (form && (!record.buttons || !String(form.page).startsWith('/'))) throw createSessionEndedError();
    // An error page has no session.
    if (form?.owner === '') this.#endedError = createSessionEndedError();
    const branchId = record?.state === undefined || form?.ownsDraft ? form?.branchId : undefined;
    if (form && isControlQuery(cycle.request)) return this.#loadForQuery(form, branchId);
    let firstResponse: StoredResponse | undefined;
    try {
      const isSubmission = !isLiveChange(cycle.request) && !cycle.request.hasField(REVIEW_FIELD);
      firstResponse = await this.#transaction.lock(this.#endedError ? undefined : form, branchId, isSubmission);
    } catch (error) {
      if (!form || !isSessionEndedError(error)) throw error;
      this.#endedError = error;
    }
    const dropping = this.#decode(branchId);
    if (dropping) await dropping;
    // A redirect to the page would lose the form's input, and lead to the same repeat again.
    if (firstResponse && !this.isResponseEvicted) return this.#replay(firstResponse);
    if (form) this.#endedError ??= this.#checkAge(form);
  }

  /** Takes a stale form's submission out of the ledger, and finds the state that the form is too small to carry. */
  async #detachForm({ userId, branchId, stateDigest }: FormOrigin, needsState: boolean): Promise<void> {
    if (this.#transaction.submission?.isPending) await this.#transaction.rollBack();
    this.#transaction.submission = undefined;
    if (!needsState || !userId || !branchId || !stateDigest || this.version) return;
    const backup = await this.#environment.parkedStore.readBackup(userId, branchId);
    const version = backup === undefined ? undefined : parseVersion(this.#cycle.settings.sealer, backup);
    if (version && getStateDigest(version.state) === stateDigest) this.version = { ...version, id: branchId };
  }

  /** It never fails, since the session has been saved. */
  async #writeBackup({ id, data }: BranchUpdate): Promise<void> {
    const cycle = this.#cycle;
    try {
      const { userId } = this;
      if (userId && cycle.isSaving && !cycle.isSpeculative())
        await this.#environment.parkedStore.writeBackup(userId, id, data as string);
    } catch (error) {
      cycle.settings.log.write('error', `The state of ${cycle.request.path} could not be backed up`, { error });
    }
  }

  async #loadForQuery({ owner }: FormOrigin, branchId: string | undefined): Promise<void> {
    this.#cycle.isSaving = false;
    await this.#transaction.read(branchId, owner);
    if (!owner.startsWith(getOwner(this.#transaction.id))) throw createSessionEndedError();
    await this.#decode(branchId);
  }

  #decode(branchId: string | undefined): MaybePromise {
    const session = this.#transaction.stored;
    this.#isLoaded = true;
    try {
      if (session?.state) this.uploads.decodeSession(this.namespace, () => this.#decodeValues(session.state as string));
    } catch (error) {
      return this.#transaction.deleteUnreadable(error);
    }
    const version =
      session?.branch === undefined ? undefined : parseVersion(this.#cycle.settings.sealer, session.branch);
    this.version = version && { ...version, id: branchId as string };
  }

  #decodeValues(text: string): void {
    const { modules, encodedValues } = splitState(text);
    const values = decodeValues(encodedValues);
    const classValues: Namespace = {};
    for (const name of Object.keys(values)) {
      if (name === '__flashes__') this.#cycle.flashes = values[name] as Flash[];
      else if (name === REVOKED_KEY) this.#revokedDigests = values[name] as string;
      else (CLASS_KEYS.includes(name) ? classValues : this.namespace)[name] = values[name];
    }
    this.#classState = { modules, values: classValues };
  }

  #encode(): string {
    const { flashes } = this.#cycle;
    return this.uploads.encodeSession(this.namespace, () => {
      const values: Namespace = { ...this.namespace, ...this.#classState?.values };
      if (flashes.length > 0) values.__flashes__ = flashes;
      if (this.#revokedDigests) values[REVOKED_KEY] = this.#revokedDigests;
      return formatState(this.#classState?.modules ?? '', values);
    });
  }

  /** A session that was only reserved ends like a stored one, which may have handled this form and expired. */
  #checkAge({ renderedAt = 0 }: FormOrigin): SessionExpired | undefined {
    const state = this.#transaction.stored?.state;
    if (state === undefined) return createSessionEndedError();
    return state === '' && Date.now() - renderedAt > this.#config.manager.ageMs ? new SessionExpired() : undefined;
  }

  /** The page that showed the first response's messages may have been dropped for this one. */
  #replay(response: StoredResponse): void {
    const { flashes } = this.#cycle;
    for (const flash of response.flashes ?? []) {
      if (!flashes.some(({ message }) => message === flash.message)) addFlash(flashes, flash);
    }
    this.#cycle.replay(response);
  }

  #getContents(): SessionContents | undefined {
    const cycle = this.#cycle;
    const transaction = this.#transaction;
    if (!cycle.isSaving || (transaction.isSuperseded && cycle.request.getMethod() !== 'POST')) return undefined;
    const isAnonymous = this.getNames().length === 0;
    const isEmpty = isAnonymous && cycle.flashes.length === 0 && this.#revokedDigests === '';
    const branchUpdates = this.#branchUpdates;
    if (isEmpty && !transaction.exists && !branchUpdates.some(({ data }) => data !== undefined)) return undefined;
    const state = this.#encode();
    if (!cycle.isSpeculative()) return { state, branchUpdates, isAnonymous };
    const storedState = transaction.stored?.state;
    if (isPrefetch(cycle.request) && (storedState ? state !== storedState : !isEmpty)) throw prefetchDeclined();
    return undefined;
  }
}
