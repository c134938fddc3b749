/// <reference lib="esnext.temporal" preserve="true" />
// Decides whether a `Date` in a column represents a calendar day or an instant, alike for the page and the export.
import { findMidnightZone, getDateKind, isStartOfDay, toWallClock } from '../../calendar/date-values.js';
import { formatZonedDay, formatZonedInstant } from '../../calendar/zoned-text.js';
import { formatUtcInstant } from '../../text/iso-dates.js';
import type { Column } from './plan.js';

export const isValidDate = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime());

/** Returns whether every `Date` in `values` is a midnight. In a column of timestamps, one may be so by chance. */
export const containsOnlyDays = (values: readonly unknown[], timeZone: string): boolean =>
  values.every((value) => !isValidDate(value) || findMidnightZone(value, timeZone) !== undefined);

/** Returns the zone in which `value` is the start of the day that it represents, or undefined if it is an instant. */
export function findDayZone(
  value: Date,
  { date = {} }: Column,
  isDayColumn: boolean,
  timeZone: string,
): string | undefined {
  if (date.timeStyle || date.hour || date.minute) return undefined;
  const zone = (isDayColumn && !date.timeZone && findMidnightZone(value, timeZone)) || (date.timeZone ?? timeZone);
  return isStartOfDay(value, zone) ? zone : undefined;
}

/** Returns the day that `value` represents, or undefined if it is an instant or not a `Date`. */
export function getRepresentedDay(
  value: unknown,
  column: Column,
  isDayColumn: boolean,
  timeZone: string,
): Temporal.PlainDate | undefined {
  const zone = isValidDate(value) && findDayZone(value, column, isDayColumn, timeZone);
  return zone ? toWallClock(value, zone)?.toPlainDate() : undefined;
}

/** Returns a `Date` or Temporal value as ISO 8601 text, in the zone in which the page shows it; otherwise undefined. */
export function formatIsoDate(
  value: unknown,
  column: Column,
  isDayColumn: boolean,
  timeZone: string,
): string | undefined {
  if (!getDateKind(value)) return undefined;
  const zone = column.date?.timeZone ?? timeZone;
  if (isValidDate(value)) {
    const dayZone = findDayZone(value, column, isDayColumn, timeZone);
    if (dayZone) return formatZonedDay(value, dayZone);
    return zone === 'UTC' ? formatUtcInstant(value) : formatZonedInstant(value, zone);
  }
  if (value instanceof Temporal.Instant) return value.toString(zone === 'UTC' ? {} : { timeZone: zone });
  return value instanceof Date ? '' : (value as Temporal.PlainDate).toString({ calendarName: 'never' });
}
