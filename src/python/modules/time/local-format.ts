import { isTemporal } from '../../../calendar/temporal.js';
import { isNone, isNumber, OverflowError, PyTypeError, typeName, ValueError, viewOf } from '../../values/index.js';
import { fieldsAt } from './fields.js';
import { getLocalTimeZone, localOffsetAt, localZoneNameAt } from './local-zone.js';
import { type ExtraDirectives, formatOffset, strftime } from './strftime.js';

/** The reach of `Date`, less a margin for looking either side of an instant. */
const MOST_SECONDS = 8.6e12;

export const now = (): number => Date.now() / 1000;

export function checkReach(seconds: number): number {
  if (Number.isNaN(seconds)) throw new ValueError('Invalid value NaN (not a number)');
  if (Math.abs(seconds) > MOST_SECONDS) throw new OverflowError('timestamp out of range for platform time_t');
  return seconds;
}

/** Seconds since 1970, from a number, a Date, or a Temporal value that has a date. None means now. */
export function wholeSeconds(value: unknown): number {
  if (isNone(value)) return Math.floor(now());
  if (value instanceof Date) return Math.floor(checkReach(value.getTime() / 1000));
  if (value instanceof Temporal.PlainDate || value instanceof Temporal.PlainDateTime)
    return wholeSeconds(value.toZonedDateTime(getLocalTimeZone()));
  if (value instanceof Temporal.Instant || value instanceof Temporal.ZonedDateTime)
    return wholeSeconds(value.epochMilliseconds / 1000);
  if (!isNumber(value))
    throw new PyTypeError(`a time must be seconds since 1970, a Date or a Temporal date, not ${typeName(value)}`);
  return Math.floor(checkReach(Number(value)));
}

export function zoneDirectives(name: () => string, offset: number | null): ExtraDirectives {
  return (letter) => {
    if (letter === 'z') return offset === null ? '' : formatOffset(offset * 1e6, '').slice(0, 5);
    return letter === 'Z' ? name() : undefined;
  };
}

/** Formats an instant by the local clock, as `time.strftime` does. A date or datetime formats itself. */
export function strftimeLocal(format: string, secondsOrDate: unknown): string {
  const formatter = (isTemporal(secondsOrDate) ? viewOf(secondsOrDate) : secondsOrDate) as
    | { strftime?: (format: string) => string }
    | null
    | undefined;
  if (typeof formatter?.strftime === 'function') return formatter.strftime(format);
  const seconds = wholeSeconds(secondsOrDate);
  const offset = localOffsetAt(seconds);
  const zone = zoneDirectives(() => localZoneNameAt(seconds), offset);
  return strftime(format, fieldsAt(seconds + offset), zone);
}
