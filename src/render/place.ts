import { isThenable } from '../python/values/index.js';
import type { Place } from './mode.js';
import type { LexicalScope } from './scope.js';

/** Carries out a call whose result is about to be written at `place`, so that a method renders for that place. */
export function callInPlace(
  scope: LexicalScope,
  place: Place,
  operation: (...args: unknown[]) => unknown,
  ...args: unknown[]
): unknown {
  const leave = (): void => {
    scope.place = '';
  };
  let result: unknown;
  scope.place = place;
  try {
    result = operation(...args);
  } finally {
    if (!isThenable(result)) leave();
  }
  return isThenable(result) ? Promise.resolve(result).finally(leave) : result;
}
