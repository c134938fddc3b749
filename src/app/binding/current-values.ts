// Reads the values that a form is rendered from, and identifies them in a later request.
import { isTemporal } from '../../calendar/temporal.js';
import { ApplicationError } from '../../errors/classes.js';
import { Float, isThenable, MISSING, str } from '../../python/values/index.js';
import { encodeState } from '../../session/codec/encode.js';
import { Markup } from '../../text/markup.js';
import { normalizeText } from './browser-values.js';
import { digest } from './digest.js';

export interface FieldReader {
  getValue(name: string): unknown;
  hasValue(name: string): boolean;
}

/** A control, as reported by the tag that rendered it. */
export interface RecordedInput {
  readonly type: string;
  readonly isList: boolean;
  /** Undefined if the code that rendered it parses the submitted text itself, as the forms library does. */
  readonly displayValue: unknown;
  /** The value at its path, or `MISSING`. */
  readonly currentValue: unknown;
}

export const ID_KEYS: readonly string[] = ['id', '_id', 'ID', 'Id', 'uuid', 'guid', 'pk'];

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** Returns `MISSING` if the path `name` has no value, or only a promise. */
export function readCurrentValue(reader: FieldReader, name: string): unknown {
  try {
    const value = reader.getValue(name);
    return isThenable(value) || (value === null && !reader.hasValue(name)) ? MISSING : value;
  } catch {
    // The path includes a promise or a getter that throws. Rendering the control reports the error, if it is one.
    return MISSING;
  }
}

export const isNullOrMissing = (value: unknown): boolean => value === MISSING || value === null || value === undefined;

/** Whether a value is an object whose text does not identify it, or would lose its type. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (!isObject(value) || value instanceof Markup || value instanceof Float) return false;
  if (value instanceof Date || isTemporal(value)) return true;
  return (
    !('toordinal' in value || 'ordinal' in value || 'isoformat' in value) || (value.day ?? value.hour) === undefined
  );
}

/** Ignores zero, None and empty text, which are the ids of records that are not yet stored. */
export function getRecordId(record: Record<string, unknown>, keys: readonly string[] = ID_KEYS): string | undefined {
  const key = keys.find(
    (candidate) => candidate in record && record[candidate] && typeof record[candidate] !== 'function',
  );
  return key === undefined ? undefined : str(record[key]);
}

/** Returns the same digest for a value and for its copy in a later request. */
export function digestValue(value: unknown): string {
  return digest(isRecord(value) ? (tryEncode(value) ?? str(value)) : normalizeText(str(value)));
}

/** Returns undefined if the session codec does not support `value`. */
export function tryEncode(value: unknown): string | undefined {
  try {
    return encodeState(value);
  } catch (error) {
    if (error instanceof ApplicationError) return undefined;
    throw error;
  }
}
