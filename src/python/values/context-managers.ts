// The `with` statement.
import { wrongType } from './convert.js';
import { PyTypeError } from './exceptions.js';
import { truthy } from './iteration.js';
import { callSpecial, hasSpecial } from './protocol.js';
import { caughtException, isCatchable } from './raising.js';
import { typeOf } from './types.js';

/** JavaScript's counterpart of `__exit__`, if the object has it. */
function disposerOf(manager: unknown): (() => void) | undefined {
  const dispose = (manager as Partial<Disposable> | null | undefined)?.[Symbol.dispose];
  return typeof dispose === 'function' ? dispose : undefined;
}

/** The value for `as`. */
export function enterContext(manager: unknown): unknown {
  if (hasSpecial(manager, '__enter__') && hasSpecial(manager, '__exit__')) return callSpecial(manager, '__enter__');
  if (disposerOf(manager)) return manager;
  throw new PyTypeError(`'${wrongType(manager)}' object does not support the context manager protocol`);
}

/** Whether the manager swallows what was thrown. */
export function exitContext(manager: unknown, thrown?: unknown): boolean {
  if (!hasSpecial(manager, '__exit__')) {
    disposerOf(manager)?.call(manager);
    return false;
  }
  if (thrown === undefined || !isCatchable(thrown)) {
    callSpecial(manager, '__exit__', null, null, null);
    return false;
  }
  const exception = caughtException(thrown);
  return truthy(callSpecial(manager, '__exit__', typeOf(exception), exception, null));
}
