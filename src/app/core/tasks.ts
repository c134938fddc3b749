import type { MaybePromise } from '../../text/maybe-promise.js';
import { isPromise } from '../../text/maybe-promise.js';

/** A promise that knows whether anyone has waited for it. */
class Watched extends Promise<undefined> {
  static override readonly [Symbol.species] = Promise;
  isAwaited = false;

  // biome-ignore lint/suspicious/noThenProperty: `await` calls this method on a subclass of Promise
  override then<A = undefined, B = never>(
    resolved?: ((value: undefined) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isAwaited = true;
    return super.then(resolved, rejected);
  }
}

/** Work that a hook started. The run sequence finishes it, and hears of its failure unless the hook awaited it. */
export class Tasks {
  #pending: { work: Promise<unknown>; given: Watched }[] | undefined;

  /** Returns the promise to give the hook. */
  track(work: MaybePromise<unknown>): Promise<void> {
    if (!isPromise(work)) return Promise.resolve();
    const given = new Watched((resolve, reject) => work.then(() => resolve(undefined), reject));
    this.#pending ??= [];
    this.#pending.push({ work: Promise.resolve(work), given });
    Promise.prototype.then.call(given, undefined, () => {});
    return given;
  }

  get isBusy(): boolean {
    return this.#pending !== undefined;
  }

  /** Waits for all that has been left running. */
  async finish(): Promise<void> {
    for (let task = this.#pending?.shift(); task; task = this.#pending?.shift()) {
      try {
        await task.work;
      } catch (error) {
        if (!task.given.isAwaited) throw error;
      }
    }
    this.#pending = undefined;
  }

  /** Waits for what is still running after a failure, which later ones do not replace. */
  async abandon(): Promise<void> {
    for (let task = this.#pending?.shift(); task; task = this.#pending?.shift()) await task.work.catch(() => {});
  }
}
