import { badArgument, checkInteger, shown } from './checks.js';
import { checkDateYear, checkDay, fromOrdinal, toOrdinal, weekdayOfOrdinal } from './gregorian.js';
import { isTemporal } from './temporal.js';

/**
 * A day: `'2026-04-03'`, an object with `year`, `month` and `day`, a Temporal date in any calendar, or a `Date` or
 * `Temporal.Instant` as the local clock reads it.
 */
export type DateLike =
  | string
  | Date
  | { readonly year: number; readonly month: number; readonly day: number }
  | { readonly epochNanoseconds: bigint; readonly epochMilliseconds: number };

const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)$/;

function digits(value: number, length: number): string {
  return String(value).padStart(length, '0');
}

/** A day in the years 1 to 9999, with no time and no zone. It never changes, and prints as `2026-04-03`. */
export class CalendarDate {
  constructor(
    readonly year: number,
    readonly month: number,
    readonly day: number,
  ) {
    checkDateYear(year);
    checkDay(year, month, day);
    Object.freeze(this);
  }

  /** Reads any of the accepted ways to give a day. */
  static from(date: DateLike): CalendarDate {
    if (date instanceof CalendarDate) return date;
    if (date instanceof Date) {
      if (!Number.isNaN(date.getTime()))
        return new CalendarDate(date.getFullYear(), date.getMonth() + 1, date.getDate());
    } else if (typeof date === 'string') {
      const [, year, month, day] = ISO_DATE.exec(date.trim()) ?? [];
      if (year) return new CalendarDate(Number(year), Number(month), Number(day));
    } else if (date instanceof Temporal.Instant) {
      return CalendarDate.from(new Date(date.epochMilliseconds));
    } else if (typeof date === 'object' && date !== null && 'year' in date && 'day' in date) {
      const { year, month, day } = isTemporal(date) && 'withCalendar' in date ? date.withCalendar('iso8601') : date;
      return new CalendarDate(year, month, day);
    }
    throw badArgument(
      `bad date ${shown(date)}; must be text such as "2026-04-03", a Date, a Temporal date, or { year, month, day }`,
    );
  }

  /** The date whose `ordinal` is given. */
  static fromOrdinal(ordinal: number): CalendarDate {
    return new CalendarDate(...fromOrdinal(checkInteger('ordinal', ordinal)));
  }

  /** Today by the local clock. */
  static today(): CalendarDate {
    return CalendarDate.from(new Date());
  }

  /** The day's number, counting 1 January of year 1 as 1. Subtract two to get the days between them. */
  get ordinal(): number {
    return toOrdinal(this.year, this.month, this.day);
  }

  /** From 0 (Monday) to 6 (Sunday). */
  get weekday(): number {
    return weekdayOfOrdinal(this.ordinal);
  }

  addDays(count: number): CalendarDate {
    return CalendarDate.fromOrdinal(this.ordinal + checkInteger('number of days', count));
  }

  equals(other: DateLike): boolean {
    return this.ordinal === CalendarDate.from(other).ordinal;
  }

  /** The start of this day by the local clock. */
  toDate(): Date {
    const date = new Date(2000, 0, 1, 12);
    date.setFullYear(this.year, this.month - 1, this.day);
    date.setHours(0);
    return date;
  }

  toString(): string {
    return `${digits(this.year, 4)}-${digits(this.month, 2)}-${digits(this.day, 2)}`;
  }

  toJSON(): string {
    return this.toString();
  }
}
