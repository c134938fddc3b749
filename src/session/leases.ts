import { AlbatrossError, messageOf, ServerError, UserError } from '../errors/classes.js';
import type { KeyedMessage } from '../errors/keyed-message.js';
import { createMessage } from '../i18n/create-message.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import { settle } from '../text/maybe-promise.js';
import { randomId } from './random.js';
import type { SessionClaim, SessionStore, StoredSession } from './store.js';
import { isLedgerStore } from './store.js';
import { MAX_POLL_MS, Turns } from './turns.js';

export interface LeaseTimes {
  readonly ageMs: number;
  readonly leaseMs: number;
  readonly lockWaitMs: number;
  readonly maxHoldMs: number;
}

export function storeFailure(cause: unknown): AlbatrossError {
  if (cause instanceof AlbatrossError) return cause;
  // A store of the application's own may quote its URL.
  const reason = messageOf(cause).replace(/(:\/\/[^\s/:@]*:)\S*@/g, '$1***@');
  return new ServerError('store-unavailable', `The session store is unavailable: ${reason}`, { cause });
}

function throwStoreFailure(cause: unknown): never {
  throw storeFailure(cause);
}

export function conflict(message: KeyedMessage): UserError {
  return new UserError('session-conflict', message, { status: 409 });
}

const MAX_STRANDED = 10_000;

const stillBusy = (): UserError => conflict(createMessage('error.sessionLocked'));

/** Obtains leases from a store and keeps them running for as long as their requests do. */
export class Leases {
  readonly #store: SessionStore;
  readonly #times: LeaseTimes;
  readonly #turns = new Turns();
  /** Each claim that has a turn, and when it began. */
  readonly #held = new Map<SessionClaim, number>();
  /** Claims that the store failed to hear the end of. The next request for the session need not wait them out. */
  readonly #stranded = new Map<string, SessionClaim>();
  readonly #holderPrefix = randomId().slice(0, 20);
  #claimsMade = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(store: SessionStore, times: LeaseTimes) {
    this.#store = store;
    this.#times = times;
  }

  claim(key: string, ledgerEntry?: string): SessionClaim {
    const { leaseMs, ageMs } = this.#times;
    return { key, holder: this.#holderPrefix + (this.#claimsMade++).toString(36), leaseMs, ageMs, ledgerEntry };
  }

  /** Reads a session and keeps no lease. A store that cannot read without one is locked for a moment. */
  read(claim: SessionClaim, branchId: string | undefined): MaybePromise<StoredSession | undefined> {
    const store = this.#store;
    if (isLedgerStore(store)) {
      return settle(
        () => store.readUnlocked(claim, branchId),
        (found) => (found === 'missing' ? undefined : found),
        throwStoreFailure,
      );
    }
    return this.acquire(claim, branchId).then((found) => found && this.release(claim).then(() => found));
  }

  /** Returns false, too, if the store cannot write without a lease. */
  compareAndSet(claim: SessionClaim, version: number, data: string): MaybePromise<boolean> {
    const store = this.#store;
    return isLedgerStore(store) && settle(() => store.compareAndSet(claim, version, data), Boolean, throwStoreFailure);
  }

  /** Waits for the lease and reads the session. Unless there is none, `end` or `release` must follow. */
  async acquire(claim: SessionClaim, branchId: string | undefined): Promise<StoredSession | undefined> {
    const { lockWaitMs } = this.#times;
    const arrived = performance.now();
    if (!this.#turns.take(claim.key) && !(await this.#turns.wait(claim.key, lockWaitMs))) throw stillBusy();
    try {
      for (let pause = 1; ; pause = Math.min(pause * 2, MAX_POLL_MS)) {
        const found = await this.#store.acquire(claim, branchId);
        if (found === 'missing') break;
        if (found !== 'busy') {
          this.#keep(claim);
          return found;
        }
        if (await this.#releaseStranded(claim.key)) continue;
        if (performance.now() - arrived >= lockWaitMs) throw stillBusy();
        await new Promise((resolve) => setTimeout(resolve, pause));
      }
    } catch (cause) {
      const error = storeFailure(cause);
      if (error instanceof ServerError) {
        this.#strand(claim);
        // Otherwise each request in the line would sit out the store's time limit in turn.
        this.#turns.dismiss(claim.key, error);
      }
      this.#turns.pass(claim.key);
      throw error;
    }
    this.#turns.pass(claim.key);
    return undefined;
  }

  /** Looks after the lease of a session that was created still held. */
  adopt(claim: SessionClaim): void {
    if (this.#turns.take(claim.key)) this.#keep(claim);
  }

  /** For when the store has already let go of the lease. */
  end(claim: SessionClaim): void {
    if (this.#held.delete(claim)) this.#turns.pass(claim.key);
  }

  async release(claim: SessionClaim): Promise<void> {
    try {
      await this.#store.release(claim);
    } catch {
      // The lease runs out by itself, and the request has lost nothing.
      this.#strand(claim);
    }
    this.end(claim);
  }

  /** The earliest claim is kept: those after it found the store down or the session locked. */
  #strand(claim: SessionClaim): void {
    if (this.#stranded.has(claim.key) || this.#stranded.size >= MAX_STRANDED) return;
    this.#stranded.set(claim.key, claim);
    setTimeout(() => this.#stranded.delete(claim.key), claim.leaseMs).unref();
  }

  async #releaseStranded(key: string): Promise<boolean> {
    const claim = this.#stranded.get(key);
    if (claim) await this.#store.release(claim);
    return this.#stranded.delete(key);
  }

  #keep(claim: SessionClaim): void {
    this.#held.set(claim, performance.now());
    this.#timer ??= setInterval(() => this.#renew(), this.#period()).unref();
  }

  #period(): number {
    const { leaseMs, ageMs, maxHoldMs } = this.#times;
    return Math.min(leaseMs, ageMs, maxHoldMs) / 4;
  }

  /** One timer serves all requests, and most of them end without it having touched them. */
  #renew(): void {
    if (this.#held.size === 0) {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }
    const now = performance.now();
    for (const [claim, since] of this.#held) {
      if (now - since >= this.#times.maxHoldMs) void this.release(claim);
      else if (now - since >= this.#period()) void this.#extend(claim);
    }
  }

  async #extend(claim: SessionClaim): Promise<void> {
    try {
      await this.#store.extend(claim);
    } catch {
      // The next round tries again. If the lease is lost meanwhile, saving says so.
    }
  }
}
