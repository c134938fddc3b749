import { ApplicationError } from '../errors/classes.js';
import { andThen } from '../render/awaiting.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import { Leases, storeFailure } from './leases.js';
import { durationOption, positiveOption } from './limits.js';
import { isId, randomId } from './random.js';
import { parseStoredSession, Session, type SessionEnvironment } from './session.js';
import { formatSessionData } from './session-data.js';
import type { SessionStore } from './store.js';
import { createFirstChange, readTombstone } from './tombstones.js';
import { traced } from './tracing.js';

export interface SessionOptions {
  /** Names the sessions in the store. Applications that set the same appid share them. Default `'albatross'`. */
  readonly appid?: string;
  /** Seconds that an unused session lives. Default 1800. */
  readonly age?: number;
  /** How long a process that has died keeps a session locked. Running requests renew it. Default 10,000. */
  readonly leaseMs?: number;
  /** How long a request waits for earlier ones on its session before it is answered 409. Default 30,000. */
  readonly lockWaitMs?: number;
  /** How long one request may keep a session locked. Default 300,000. */
  readonly maxHoldMs?: number;
  /** The most state in a session, and in each branch. Default 1 MiB. */
  readonly maxBytes?: number;
  /** The most branches kept for one visitor. Default 50. */
  readonly maxBranches?: number;
}

const MAX_APPID_LENGTH = 64;
/** A century: stands for "never", and is a number that every store can hold. */
const LONGEST_AGE = 100 * 365 * 86_400;

function keyPrefixOf(appid: string): string {
  if (typeof appid !== 'string' || appid.length > MAX_APPID_LENGTH || !/^[!-~]+$/.test(appid)) {
    const rule = `1 to ${MAX_APPID_LENGTH} ASCII characters without spaces`;
    throw new ApplicationError('bad-argument', `A session appid must be ${rule}, not ${JSON.stringify(appid)}`);
  }
  return `${appid.replace(/[^\w-]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)}.`;
}

/**
 * Hands out the sessions in a store to one request at a time, across processes.
 *
 * @example
 * const session = (await manager.open(idFromCookie)) ?? manager.create();
 * try { await session.save(encodeState(locals)); } finally { await session.release(); }
 */
export class SessionManager {
  readonly store: SessionStore;
  /** @internal How long an unused session lives. */
  readonly ageMs: number;
  readonly #environment: SessionEnvironment;

  constructor(store: SessionStore, options?: SessionOptions);
  /** @internal `secretIds` identify the application's secrets, newest first. */
  constructor(store: SessionStore, options: SessionOptions, secretIds: readonly string[]);
  constructor(store: SessionStore, options: SessionOptions = {}, secretIds: readonly string[] = []) {
    const [ownId = ''] = secretIds;
    const isShared = options.appid !== undefined || ownId === '';
    this.store = store;
    const tracedStore = traced(store);
    this.ageMs = Math.ceil(Math.min(positiveOption('age', options.age, 1800), LONGEST_AGE) * 1000);
    this.#environment = {
      store: tracedStore,
      keyPrefix: keyPrefixOf(options.appid ?? 'albatross'),
      maxBytes: positiveOption('maxBytes', options.maxBytes, 2 ** 20),
      maxBranches: positiveOption('maxBranches', options.maxBranches, 50),
      resolveSecretId(storedId) {
        if (isShared) return storedId || ownId;
        return storedId === '' || secretIds.includes(storedId) ? ownId : undefined;
      },
      leases: new Leases(tracedStore, {
        ageMs: this.ageMs,
        leaseMs: durationOption('leaseMs', options.leaseMs, 10_000),
        lockWaitMs: durationOption('lockWaitMs', options.lockWaitMs, 30_000),
        maxHoldMs: durationOption('maxHoldMs', options.maxHoldMs, 300_000),
      }),
    };
  }

  /** A session with a fresh id. The store hears of it when it is first saved. */
  create(): Session {
    return new Session(this.#environment, randomId());
  }

  /** Locks and reads a session, after any earlier requests for it. Undefined if `id` names no live session. */
  open(id: string | undefined, branchId?: string): Promise<Session | undefined>;
  /** @internal A `LedgerStore` records `startedKey` in the same step. */
  open(
    id: string | undefined,
    branchId: string | undefined,
    startedKey: string | undefined,
  ): Promise<Session | undefined>;
  async open(id: string | undefined, branchId?: string, startedKey?: string): Promise<Session | undefined> {
    if (!isId(id)) return undefined;
    const { leases, keyPrefix } = this.#environment;
    const claim = leases.claim(keyPrefix + id, startedKey);
    const validBranchId = isId(branchId) ? branchId : undefined;
    const stored = await leases.acquire(claim, validBranchId);
    const loaded =
      stored && parseStoredSession(this.#environment, claim, stored, { branchId: validBranchId, isLocked: true });
    if (stored && !loaded) await leases.release(claim);
    return loaded && new Session(this.#environment, id, loaded);
  }

  /** @internal Reads a session without locking it. */
  read(id: string, branchId?: string): MaybePromise<Session | undefined> {
    const { leases, keyPrefix } = this.#environment;
    const claim = leases.claim(keyPrefix + id);
    const validBranchId = isId(branchId) ? branchId : undefined;
    return andThen(leases.read(claim, validBranchId), (stored) => {
      const loaded =
        stored && parseStoredSession(this.#environment, claim, stored, { branchId: validBranchId, isLocked: false });
      return loaded && new Session(this.#environment, id, loaded);
    });
  }

  /** @internal The most state in a session or a branch, and the most versions. */
  get limits(): { readonly maxBytes: number; readonly maxBranches: number } {
    return this.#environment;
  }

  /** @internal Stores an empty session, whose state is `''`, if there is none under `id`. */
  async reserve(id: string): Promise<void> {
    const { store, leases, keyPrefix, resolveSecretId } = this.#environment;
    const data = formatSessionData({ secretId: resolveSecretId('') as string, inlineLedger: '', state: '' });
    try {
      await store.reserve?.(leases.claim(keyPrefix + id), { ...createFirstChange(data), priority: 0 });
    } catch (cause) {
      throw storeFailure(cause);
    }
  }

  /** @internal Returns what a session left when it moved or ended. */
  readTombstone(id: string): Promise<string | undefined> {
    return readTombstone(this.#environment.leases, this.#environment.keyPrefix + id);
  }

  /** Ends a session from outside, even while a request holds it. Tells whether there was one. */
  async remove(id: string): Promise<boolean> {
    try {
      return isId(id) && (await this.#environment.store.remove(this.#environment.keyPrefix + id));
    } catch (cause) {
      throw storeFailure(cause);
    }
  }
}
