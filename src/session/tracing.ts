import { type TracingChannel, tracingChannel } from 'node:diagnostics_channel';
import type { LedgerStore, SessionStore } from './store.js';
import { isLedgerStore } from './store.js';

/** One kind of work that is published on `diagnostics_channel`, as `tracing:albatross-ts:NAME:start` and so on. */
export class Tracer<Message extends object> {
  readonly #channel: TracingChannel<object, Message>;

  constructor(name: string) {
    this.#channel = tracingChannel(`albatross-ts:${name}`);
  }

  /** Ask first, so that work which nobody watches costs no message and no promise. */
  get isWatched(): boolean {
    const { start, end, asyncStart, asyncEnd, error } = this.#channel;
    return (
      start.hasSubscribers ||
      end.hasSubscribers ||
      asyncStart.hasSubscribers ||
      asyncEnd.hasSubscribers ||
      error.hasSubscribers
    );
  }

  /** Work that is synchronous is published like any other, so that subscribers can always wait for `asyncEnd`. */
  trace<Result>(message: Message, work: () => Result): Promise<Awaited<Result>> {
    return this.#channel.tracePromise(async () => work(), message) as Promise<Awaited<Result>>;
  }
}

const calls = new Tracer<{ operation: keyof LedgerStore; store: SessionStore }>('store');

/** Publishes each call of a store. Keys are left out, because a key holds the user's cookie. */
export function traced(store: SessionStore): SessionStore {
  const call = <Result>(operation: keyof LedgerStore, work: () => Result): Result | Promise<Awaited<Result>> =>
    calls.isWatched ? calls.trace({ operation, store }, work) : work();
  const tracedStore: SessionStore = {
    create: (claim, change) => call('create', () => store.create(claim, change)),
    reserve: (claim, change) => call('reserve', async () => store.reserve?.(claim, change)),
    acquire: (claim, branchId) => call('acquire', () => store.acquire(claim, branchId)),
    save: (claim, change) => call('save', () => store.save(claim, change)),
    extend: (claim) => call('extend', () => store.extend(claim)),
    release: (claim) => call('release', () => store.release(claim)),
    remove: (key) => call('remove', () => store.remove(key)),
  };
  if (!isLedgerStore(store)) return tracedStore;
  const ledgerStore: LedgerStore = {
    ...tracedStore,
    readUnlocked: (claim, branchId) => call('readUnlocked', () => store.readUnlocked(claim, branchId)),
    compareAndSet: (claim, version, data) => call('compareAndSet', () => store.compareAndSet(claim, version, data)),
  };
  return ledgerStore;
}
