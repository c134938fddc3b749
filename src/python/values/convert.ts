// Arguments as the type that a function needs, or Python's TypeError.
import { OverflowError, PyTypeError } from './exceptions.js';
import { callSpecial, rejectPromise, typeName } from './protocol.js';
import { Float, type Int, isInt, isNone, isText, MISSING, makeInt } from './values.js';

/** The type's name for a complaint about `value`. A promise gets a complaint of its own instead. */
export const wrongType = (value: unknown): string => typeName(rejectPromise(value));

export const isIndex = (value: unknown): boolean => isInt(value) || callSpecial(value, '__index__') !== MISSING;

/** An int, a bool or an object with `__index__`, as a safe integer or else a bigint. */
export function asInt(value: unknown): Int {
  // Adding zero turns -0 into 0.
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (isInt(value)) return makeInt(BigInt(value as Int));
  const index = callSpecial(value, '__index__');
  if (isInt(index)) return asInt(index);
  throw new PyTypeError(`'${wrongType(value)}' object cannot be interpreted as an integer`);
}

/** As `asInt`, but always a number: for counts and positions. */
export const asIndex = (value: unknown): number => Number(asInt(value));

export function asFloat(value: unknown): number {
  if (typeof value === 'number') return value + 0;
  if (value instanceof Float || value instanceof Number || typeof value === 'boolean') return Number(value);
  if (typeof value === 'bigint') {
    if (Number.isFinite(Number(value))) return Number(value);
    throw new OverflowError('int too large to convert to float');
  }
  const converted = callSpecial(value, '__float__');
  if (converted !== MISSING) return asFloat(converted);
  if (isIndex(value)) return asFloat(asInt(value));
  throw new PyTypeError(`must be real number, not ${wrongType(value)}`);
}

/** `what` starts the message: "replace() argument 1 must be str, not int". */
export function asText(value: unknown, what = ''): string {
  if (typeof value === 'string') return value;
  if (isText(value)) return value.toString();
  throw new PyTypeError(`${what}${what && ' '}must be str, not ${what && isNone(value) ? 'None' : wrongType(value)}`);
}

export function asBytes(value: unknown): Uint8Array {
  if (value instanceof Uint8Array) return value;
  throw new PyTypeError(`a bytes-like object is required, not '${wrongType(value)}'`);
}
