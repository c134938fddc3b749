import { ApplicationError, UserError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { toMegabytes } from '../text/byte-limit.js';

/** Bounds on one request. */
export interface RequestLimits {
  /** Bytes in the body, not counting uploaded files. Default 2 MiB. */
  readonly bodyBytes: number;
  /** Fields in the query and the body together. Default 10,000. */
  readonly fields: number;
  /** The highest `[index]` in the name of a field that is merged. Default 100,000. */
  readonly fieldIndex: number;
  /** Bytes in all uploaded files together. Default 100 MiB. */
  readonly uploadBytes: number;
  /** Uploaded files. Default 100. */
  readonly uploads: number;
  /** Milliseconds that the whole body may take to arrive. Default 600,000. */
  readonly bodyMs: number;
  /** Milliseconds for which a client may send none of its body, or take none of a response. Default 60,000. */
  readonly idleMs: number;
}

export const DEFAULT_LIMITS: RequestLimits = {
  bodyBytes: 2 * 2 ** 20,
  fields: 10_000,
  fieldIndex: 100_000,
  uploadBytes: 100 * 2 ** 20,
  uploads: 100,
  bodyMs: 600_000,
  idleMs: 60_000,
};

/** Node runs a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function requestLimits(given: Partial<RequestLimits> = {}): RequestLimits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof RequestLimits)[]) {
    const value = given[name] ?? limits[name];
    if (typeof value !== 'number' || !(value >= 0)) {
      throw new ApplicationError('bad-argument', `limits.${name} must be a number, 0 or more, not "${value}"`);
    }
    limits[name] = name.endsWith('Ms') ? Math.min(value, LONGEST_TIMER_MS) : value;
  }
  return limits;
}

export function tooMuch(limits: RequestLimits, name: 'bodyBytes' | 'fields' | 'uploadBytes' | 'uploads'): UserError {
  const limit = name.endsWith('Bytes') ? toMegabytes(limits[name]) : limits[name];
  const message = createMessage(`error.${name}Limit`, { limit });
  return new UserError('limit-exceeded', message, { status: 413 });
}

/** A form that exceeds a limit by up to this factor is read before it is rejected, so that its input can be returned. */
export const RECOVERY_FACTOR = 4;
/** The most bytes of a browser's files that are read and discarded, to reach the fields that follow them. */
export const MAX_DISCARDED_BYTES = 2 ** 30;
