import type { MaybePromise } from '../text/maybe-promise.js';

/** One request's claim on one session. The same object is passed to every call that the request makes. */
export interface SessionClaim {
  /** Names the session. Made of ASCII letters, digits and `_-.%`. */
  readonly key: string;
  /** Names the request; no other claim has the same. Made of ASCII letters and digits. */
  readonly holder: string;
  /** How long others are kept out, from now. */
  readonly leaseMs: number;
  /** How long the session lives unused, from now. */
  readonly ageMs: number;
  /** For a `LedgerStore`: hexadecimal digits that `acquire` appends to the ledger. */
  readonly ledgerEntry?: string | undefined;
}

/** A session as `acquire` finds it. */
export interface StoredSession {
  /** 1 when created, and one more after each save. */
  readonly version: number;
  readonly data: string;
  /** The branch that was asked for, if it is there. */
  readonly branch: string | undefined;
  /** From `acquire` of a `LedgerStore`: the ledger as it was before `claim.ledgerEntry` was appended. */
  readonly ledger?: string | undefined;
}

/** A further text kept with a session, and gone when the session is. */
export interface SessionBranch {
  /** 32 hexadecimal digits. */
  readonly id: string;
  readonly data: string;
}

/** What one request writes. */
export interface SessionChange {
  /** The version that the writer read; 0 for `create`. */
  readonly version: number;
  readonly data: string;
  /** A branch to add or replace. */
  readonly branch: SessionBranch | undefined;
  /** The ids of branches to delete. */
  readonly drop: readonly string[];
  /** True renews the lease; false gives it up in the same step. */
  readonly hold: boolean;
  /** For a `LedgerStore`: replaces the ledger. Undefined leaves it unchanged. */
  readonly ledger?: string | undefined;
  /**
   * A full store evicts lower priorities first: 0 for a session with only page states, 1 for one with values, 2 for
   * one whose id was renewed, as at sign-in. A session keeps the highest priority that it was given.
   */
  readonly priority?: 0 | 1 | 2 | undefined;
}

/**
 * Where sessions are kept. Each method is one atomic step and never waits for a lease: queueing, retrying and
 * renewing are done by `SessionManager`. A store that cannot be reached throws, whatever the error, in bounded time.
 */
export interface SessionStore {
  /** Stores a new session. Its key is random and has not been used. */
  create(claim: SessionClaim, change: SessionChange): Promise<void>;
  /**
   * Stores a new session, unlocked, unless the key is in use. With it, `createApp` stores nothing for a visitor who
   * only looks at a form.
   */
  reserve?(claim: SessionClaim, change: SessionChange): Promise<void>;
  /** Takes the lease unless another's is still running, restarts the session's idle time, and reads it. */
  acquire(claim: SessionClaim, branchId?: string): Promise<StoredSession | 'busy' | 'missing'>;
  /** Writes only if the session exists, nobody has acquired it since this claim did, and its version is as read. */
  save(claim: SessionClaim, change: SessionChange): Promise<'saved' | 'conflict' | 'missing'>;
  /** Restarts the lease and the idle time, if this claim is still the holder. */
  extend(claim: SessionClaim): Promise<void>;
  /** Gives up the lease, if this claim is still the holder. */
  release(claim: SessionClaim): Promise<void>;
  /** Deletes a session and its branches, whoever holds it. Tells whether there was one. */
  remove(key: string): Promise<boolean>;
  /** Lets go of connections. */
  close?(): Promise<void>;
}

/**
 * A store that can be read without a lease, and that keeps a second text with each session: the ledger of its
 * submissions and branches, which only requests that hold the lease read and write.
 *
 * When `acquire` takes the lease, it appends `claim.ledgerEntry` to the ledger in the same durable step, unless the
 * ledger already contains that text. Appending does not change the version.
 */
export interface LedgerStore extends SessionStore {
  /** Returns the last saved data and the branch, whoever holds the lease, and restarts the session's idle time. */
  readUnlocked(claim: SessionClaim, branchId?: string): MaybePromise<StoredSession | 'missing'>;
  /**
   * Replaces the data and increments the version, only if the session has `version` and no lease is running. Returns
   * whether it did. A holder whose lease had expired then gets a conflict from `save`.
   */
  compareAndSet(claim: SessionClaim, version: number, data: string): MaybePromise<boolean>;
}

export const isLedgerStore = (store: SessionStore): store is LedgerStore =>
  'readUnlocked' in store && 'compareAndSet' in store;

/** How many milliseconds an expiry may lag before `readUnlocked` rewrites it, so that a burst of reads writes once. */
export const getExpiryTolerance = ({ ageMs }: SessionClaim): number => Math.min(Math.floor(ageMs / 100), 1000);
