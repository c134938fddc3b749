/// <reference lib="esnext.temporal" preserve="true" />
// ISO 8601 text for a `Date` in a time zone. It equals Temporal's, which takes several times as long.
import { formatFraction, formatUtcDay, formatUtcSeconds, TWO_DIGITS } from '../text/iso-dates.js';
import { toInstant } from './date-values.js';
import { getStableOffset } from './zone-offsets.js';

const MINUTE_MS = 60_000;

/** Returns the day of the valid `date` in `timeZone`. */
export function formatZonedDay(date: Date, timeZone: string): string {
  const offset = getStableOffset(date.getTime(), timeZone);
  if (!Number.isNaN(offset)) return formatUtcDay(new Date(date.getTime() + offset));
  return toInstant(date).toZonedDateTimeISO(timeZone).toPlainDate().toString();
}

/** Returns the valid `date` with the offset of `timeZone`, as `Temporal.Instant` writes it. */
export function formatZonedInstant(date: Date, timeZone: string): string {
  const offset = getStableOffset(date.getTime(), timeZone);
  if (offset % MINUTE_MS !== 0) return toInstant(date).toString({ timeZone });
  const clock = new Date(date.getTime() + offset);
  const minutes = Math.abs(offset) / MINUTE_MS;
  const offsetText = `${offset < 0 ? '-' : '+'}${TWO_DIGITS[Math.floor(minutes / 60)]}:${TWO_DIGITS[minutes % 60]}`;
  const fraction = clock.getUTCMilliseconds() === 0 ? '' : formatFraction(clock).replace(/0+$/, '');
  return formatUtcSeconds(clock) + fraction + offsetText;
}
