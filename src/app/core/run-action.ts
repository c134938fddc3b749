import { Redirect } from '../../http/redirect.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { settle } from '../../text/maybe-promise.js';
import type { RequestCycle } from './request-cycle.js';

/** Runs the action of a submitted form, and records that it returned. A redirect counts as returning. */
export function runAction<Result>(cycle: RequestCycle, action: () => Result): MaybePromise<Awaited<Result>> {
  const onReturn = (result: unknown): Awaited<Result> => {
    cycle.hasActionReturned = cycle.record !== undefined;
    return result as Awaited<Result>;
  };
  return settle(action, onReturn, (error) => {
    if (error instanceof Redirect) onReturn(undefined);
    throw error;
  });
}
