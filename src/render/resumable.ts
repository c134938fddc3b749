// Runs an awaiting routine synchronously until it meets a promise. The routine is a generator that yields what it awaits.
import { isPromise } from '../text/maybe-promise.js';

type Coroutine = Generator<unknown, unknown, unknown>;

function resume(coroutine: Coroutine, step: IteratorResult<unknown>): unknown {
  while (!step.done && !isPromise(step.value)) step = coroutine.next(step.value);
  return step.done ? step.value : resumeAsync(coroutine, step);
}

async function resumeAsync(coroutine: Coroutine, step: IteratorResult<unknown>): Promise<unknown> {
  while (!step.done) {
    let value: unknown;
    try {
      value = await step.value;
    } catch (error) {
      step = coroutine.throw(error);
      continue;
    }
    step = coroutine.next(value);
  }
  return step.value;
}

/** Returns a function that returns the generator's result, or a promise of it if the generator yields a promise. */
export const createResumable =
  (generate: (...parameters: unknown[]) => Coroutine) =>
  (...parameters: unknown[]): unknown => {
    const coroutine = generate(...parameters);
    return resume(coroutine, coroutine.next());
  };
