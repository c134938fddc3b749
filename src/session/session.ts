import { ApplicationError, SessionExpired } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import type { BranchUpdate } from './branch-list.js';
import { BranchList } from './branch-list.js';
import type { Leases } from './leases.js';
import { conflict, storeFailure } from './leases.js';
import { checkSize } from './limits.js';
import { randomId } from './random.js';
import type { Ledger, SessionData } from './session-data.js';
import { EMPTY_LEDGER, formatLedger, formatSessionData, parseLedger, parseSessionData } from './session-data.js';
import type { SessionBranch, SessionChange, SessionClaim, SessionStore, StoredSession } from './store.js';
import { isLedgerStore } from './store.js';
import { writeTombstone } from './tombstones.js';

/** What the sessions of one manager share. */
export interface SessionEnvironment {
  readonly store: SessionStore;
  readonly leases: Leases;
  readonly keyPrefix: string;
  readonly maxBytes: number;
  readonly maxBranches: number;
  /** Returns the secret id to store in place of `storedId`, or undefined if another application owns the session. */
  resolveSecretId(storedId: string): string | undefined;
}

/** A session as it was read from the store. */
export interface LoadedSession {
  readonly claim: SessionClaim;
  readonly version: number;
  readonly data: SessionData;
  readonly branch: SessionBranch | undefined;
  /** Undefined if the session was read without the lock. */
  readonly ledger: Ledger | undefined;
}

export interface SaveOptions {
  /** State to keep as a new branch, under `nextBranchId`. */
  readonly branch?: string | undefined;
  /** Keeps the session locked, to be saved again or released later. */
  readonly hold?: boolean | undefined;
  /** @internal Further changes to the branches. */
  readonly branchUpdates?: readonly BranchUpdate[] | undefined;
  /** @internal Replaces these parts of the ledger. */
  readonly ledger?: Omit<Ledger, 'branchList'> | undefined;
  /** @internal What to leave at the old id, if this save moves the session. */
  readonly tombstone?: string | undefined;
  /** @internal Saves under the stored id even if `renewId` was called. */
  readonly keepsId?: boolean | undefined;
  /** @internal Whether the state has no values, so that a full store may evict it first. */
  readonly isAnonymous?: boolean | undefined;
}

const NO_UPDATES: readonly BranchUpdate[] = [];

/** Parses what a store returned. Returns undefined if it is unreadable or belongs to another application. */
export function parseStoredSession(
  environment: SessionEnvironment,
  claim: SessionClaim,
  stored: StoredSession,
  { branchId, isLocked }: { readonly branchId: string | undefined; readonly isLocked: boolean },
): LoadedSession | undefined {
  const data = parseSessionData(stored.data);
  if (!data || environment.resolveSecretId(data.secretId) === undefined) return undefined;
  const ledger = isLocked ? parseLedger(data.inlineLedger, stored.ledger) : undefined;
  if (isLocked && !ledger) return undefined;
  const hasBranch =
    branchId !== undefined && stored.branch !== undefined && ledger?.branchList.includes(branchId) !== false;
  const branch = hasBranch ? { id: branchId, data: stored.branch } : undefined;
  return { claim, version: stored.version, data, branch, ledger };
}

/** One request's lock on a session. End it with `save`, `destroy` or `release`, and await each call before the next. */
export class Session {
  /** The state of the branch that `open` was asked for; undefined if it no longer exists. */
  readonly branch: string | undefined;
  readonly #environment: SessionEnvironment;
  readonly #parentBranchId: string | undefined;
  #id: string;
  #nextBranchId: string | undefined;
  #data: SessionData | undefined;
  /** Undefined while the session has been read but not locked. */
  #ledger: Ledger | undefined;
  #version: number;
  /** Undefined until the session is first saved. */
  #claim: SessionClaim | undefined;
  #isRenewed = false;
  #isEnded = false;

  /** @internal */
  constructor(environment: SessionEnvironment, id: string, loaded?: LoadedSession) {
    this.#environment = environment;
    this.#id = id;
    this.#claim = loaded?.claim;
    this.#version = loaded?.version ?? 0;
    this.#data = loaded?.data;
    this.#ledger = loaded ? loaded.ledger : EMPTY_LEDGER;
    this.#parentBranchId = loaded?.branch?.id;
    this.branch = loaded?.branch?.data;
  }

  /** 128 random bits as hexadecimal digits. */
  get id(): string {
    return this.#id;
  }

  /** The state as last saved; undefined in a new session. */
  get state(): string | undefined {
    return this.#data?.state;
  }

  /** @internal As it was found or last saved. Undefined unless the session is locked or new. */
  get ledger(): Ledger | undefined {
    return this.#ledger;
  }

  /** @internal Changes with each write to the store. */
  get version(): number {
    return this.#version;
  }

  /** The id that this request's branch will have, known early so that forms can carry it. */
  get nextBranchId(): string {
    this.#nextBranchId ??= randomId();
    return this.#nextBranchId;
  }

  /** Changes `id` at once. The next `save` moves the session there, and ends the old id and its branches. */
  renewId(): void {
    this.#id = randomId();
    this.#isRenewed = true;
  }

  /** @internal Returns whether the store has `state` already, under this id and the current secret. */
  isUnchanged(state: string): boolean {
    return !this.#isRenewed && state === this.#data?.state && this.#data.secretId === this.#secretId;
  }

  /** @internal Stores `state` without the lock, unless another request has the session or has changed it. */
  compareAndSet(state: string): MaybePromise<boolean> {
    const { leases, maxBytes } = this.#environment;
    if (this.#isRenewed || !this.#claim || !this.#data) return false;
    checkSize('The session', state, maxBytes, 'maxBytes');
    const data = formatSessionData({ secretId: this.#secretId, inlineLedger: this.#data.inlineLedger, state });
    return leases.compareAndSet(this.#claim, this.#version, data);
  }

  /** @internal Locks a session that was read without the lock, and reads it again. Returns whether it still exists. */
  async lock(): Promise<boolean> {
    const { leases } = this.#environment;
    const claim = leases.claim((this.#claim as SessionClaim).key);
    const stored = await leases.acquire(claim, undefined);
    const loaded =
      stored && parseStoredSession(this.#environment, claim, stored, { branchId: undefined, isLocked: true });
    if (!loaded) {
      if (stored) await leases.release(claim);
      return false;
    }
    [this.#claim, this.#version, this.#data, this.#ledger] = [claim, loaded.version, loaded.data, loaded.ledger];
    return true;
  }

  /** @internal Records the claim's submission as started, in one more step where the store's `acquire` has not. */
  recordStarted(key: string): MaybePromise {
    const ledger = this.#ledger as Ledger;
    const started = { ...ledger, startedKeys: ledger.startedKeys + key };
    if (!isLedgerStore(this.#environment.store))
      return this.save(this.state as string, { hold: true, ledger: started });
    this.#ledger = started;
  }

  /**
   * Stores the state and unlocks the session. State that has not changed is not written again. Throws SessionExpired
   * if the session has been removed, and a `session-conflict` error if another request has taken it over.
   */
  async save(state: string, options: SaveOptions = {}): Promise<void> {
    if (this.#isEnded) throw new ApplicationError('misuse', 'The session has been unlocked and cannot be saved again');
    const { hold = false, branchUpdates = NO_UPDATES } = options;
    const isStateOnly = options.branch === undefined && options.ledger === undefined && branchUpdates.length === 0;
    if (isStateOnly && this.isUnchanged(state)) return hold ? undefined : this.release();
    try {
      const isNew = !this.#claim || (this.#isRenewed && !options.keepsId);
      const { changes, data, ledger } = this.#createChanges(state, options, isNew);
      for (const change of changes) {
        if (change.version === 0) await this.#create(change, options.tombstone);
        else checkOutcome(await this.#environment.store.save(this.#claim as SessionClaim, change));
        this.#version = change.version + 1;
      }
      [this.#data, this.#ledger] = [data, ledger];
    } catch (cause) {
      // The caller need not wait for a store that has just failed to fail again.
      void this.release();
      throw storeFailure(cause);
    }
    if (hold) return;
    this.#isEnded = true;
    this.#environment.leases.end(this.#claim as SessionClaim);
  }

  /** Unlocks the session without saving. It never fails, and does nothing if the lock has ended. */
  async release(): Promise<void> {
    if (this.#isEnded) return;
    this.#isEnded = true;
    if (this.#claim && this.#ledger) await this.#environment.leases.release(this.#claim);
  }

  /** Deletes the session and all its branches. */
  destroy(): Promise<void> {
    return this.destroyWithTombstone(undefined);
  }

  /** @internal Like `destroy`, and leaves `tombstone` for requests that still have the id. */
  async destroyWithTombstone(tombstone: string | undefined): Promise<void> {
    const { store, leases } = this.#environment;
    const claim = this.#claim;
    try {
      if (claim && tombstone !== undefined) await writeTombstone(store, leases, claim.key, tombstone);
      if (claim) await store.remove(claim.key);
    } catch (cause) {
      void this.release();
      throw storeFailure(cause);
    }
    this.#isEnded = true;
    if (claim) leases.end(claim);
  }

  get #secretId(): string {
    return this.#environment.resolveSecretId(this.#data?.secretId ?? '') as string;
  }

  /** A store writes one branch in a step, so there is a change for each. The first has the state and the ledger. */
  #createChanges(
    state: string,
    options: SaveOptions,
    isNew: boolean,
  ): { changes: SessionChange[]; data: SessionData; ledger: Ledger } {
    const { store, maxBytes } = this.#environment;
    const previous = this.#ledger as Ledger;
    const { branchList, branches, deletedIds } = this.#updateBranches(isNew ? '' : previous.branchList, options);
    checkSize('The session', state, maxBytes, 'maxBytes');
    for (const branch of branches) checkSize('The session', branch.data, maxBytes, 'maxBytes');

    const { submissions, startedKeys } = options.ledger ?? previous;
    const ledger = { branchList, submissions, startedKeys };
    const isSeparate = isLedgerStore(store);
    const data = { secretId: this.#secretId, inlineLedger: isSeparate ? '' : formatLedger(ledger), state };
    const isLedgerChanged = isNew || options.ledger || branchList !== previous.branchList || this.#data?.inlineLedger;
    const text = formatSessionData(data);
    const changes = Array.from(
      { length: Math.max(branches.length, 1) },
      (_, index): SessionChange => ({
        version: (isNew ? 0 : this.#version) + index,
        data: text,
        branch: branches[index],
        drop: index === 0 ? deletedIds : [],
        hold: Boolean(options.hold) || index < branches.length - 1,
        ledger: index === 0 && isSeparate && isLedgerChanged ? formatLedger(ledger) : undefined,
        priority: isNew && this.#isRenewed ? 2 : options.isAnonymous ? 0 : 1,
      }),
    );
    return { changes, data, ledger };
  }

  #updateBranches(
    branchList: string,
    { branch, branchUpdates = NO_UPDATES }: SaveOptions,
  ): { branchList: string; branches: SessionBranch[]; deletedIds: string[] } {
    const branches: SessionBranch[] = [];
    if (branch === undefined && branchUpdates.length === 0) return { branchList, branches, deletedIds: [] };
    const list = new BranchList(branchList);
    if (branch !== undefined) {
      list.addVersion(this.nextBranchId, this.#parentBranchId, this.#environment.maxBranches);
      branches.push({ id: this.nextBranchId, data: branch });
    }
    for (const update of branchUpdates) {
      list.apply(update);
      if (update.data !== undefined) branches.push({ id: update.id, data: update.data });
    }
    return { branchList: list.toString(), branches, deletedIds: list.deletedIds };
  }

  async #create(change: SessionChange, tombstone: string | undefined): Promise<void> {
    const { store, leases, keyPrefix } = this.#environment;
    const claim = leases.claim(keyPrefix + this.#id);
    await store.create(claim, change);
    try {
      if (this.#claim && this.#data) await this.#removeOldId(this.#claim, this.#data, tombstone);
    } catch (error) {
      // No client has the new id, so a copy that cannot be removed merely expires.
      await store.remove(claim.key).catch(() => false);
      throw error;
    }
    this.#claim = claim;
    this.#isRenewed = false;
    if (change.hold) leases.adopt(claim);
  }

  /** Saving the old id first proves that this request still has its lock, so a move revives no stale state. */
  async #removeOldId(claim: SessionClaim, data: SessionData, tombstone: string | undefined): Promise<void> {
    const { store, leases } = this.#environment;
    const change = { version: this.#version, data: formatSessionData(data), branch: undefined, drop: [], hold: true };
    checkOutcome(await store.save(claim, change));
    if (tombstone !== undefined) await writeTombstone(store, leases, claim.key, tombstone);
    if (!(await store.remove(claim.key))) throw new SessionExpired();
    leases.end(claim);
  }
}

function checkOutcome(outcome: 'saved' | 'conflict' | 'missing'): void {
  if (outcome === 'missing') throw new SessionExpired();
  if (outcome === 'conflict') {
    throw conflict(createMessage('error.lockExpired'));
  }
}
