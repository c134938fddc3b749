// Converts between the classes that represent dates and times: `Date`, `CalendarDate` and those of Temporal.
// A wall clock is a `PlainDateTime` in the ISO calendar.
/// <reference lib="esnext.temporal" preserve="true" />
import { CalendarDate } from './calendar-date.js';
import { fromIsoWeek, isoWeeksInYear } from './iso-weeks.js';
import { getProcessTimeZone, isTemporal, type TemporalValue, toNativeTemporal } from './temporal.js';
import { DAY_MS, getStableOffset } from './zone-offsets.js';

/** The Temporal classes, by name. */
export interface TemporalTypes {
  PlainDate: Temporal.PlainDate;
  PlainDateTime: Temporal.PlainDateTime;
  PlainYearMonth: Temporal.PlainYearMonth;
  PlainMonthDay: Temporal.PlainMonthDay;
  PlainTime: Temporal.PlainTime;
  ZonedDateTime: Temporal.ZonedDateTime;
  Instant: Temporal.Instant;
  Duration: Temporal.Duration;
}

export type TemporalKind = keyof TemporalTypes;

/** The classes whose values have a calendar day, by name. */
export interface DayTypes extends Omit<TemporalTypes, 'PlainTime' | 'Duration'> {
  Date: Date;
  CalendarDate: CalendarDate;
}

export type DayKind = keyof DayTypes;
export type DateKind = DayKind | TemporalKind;

export const TEMPORAL_KINDS: readonly TemporalKind[] = [
  'PlainDate',
  'PlainDateTime',
  'PlainYearMonth',
  'PlainMonthDay',
  'PlainTime',
  'ZonedDateTime',
  'Instant',
  'Duration',
];

export const getTemporalKind = (value: unknown): TemporalKind | undefined =>
  isTemporal(value) ? (value[Symbol.toStringTag].slice('Temporal.'.length) as TemporalKind) : undefined;

/** Returns the name of the class of `value`, or undefined if `value` is not a date, time or duration. */
export function getDateKind(value: unknown): DateKind | undefined {
  if (value instanceof Date) return 'Date';
  return value instanceof CalendarDate ? 'CalendarDate' : getTemporalKind(value);
}

/** Returns whether values of `kind` have both a day and a time of day. */
export const isDateTimeKind = (kind: string | undefined): boolean =>
  kind === 'Date' || kind === 'Instant' || kind === 'ZonedDateTime' || kind === 'PlainDateTime';

/** Parses ISO 8601 `text` as a value of `kind`. Returns undefined if `text` is invalid. */
export function parseTemporal(kind: TemporalKind, text: string): TemporalValue | undefined {
  try {
    return Temporal[kind].from(text);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export const toInstant = (date: Date): Temporal.Instant => Temporal.Instant.fromEpochMilliseconds(date.getTime());

/** Returns whether the valid `date` is the first instant of a day in `timeZone`. */
export function isStartOfDay(date: Date, timeZone: string): boolean {
  const offset = getStableOffset(date.getTime(), timeZone);
  if (!Number.isNaN(offset)) return (date.getTime() + offset) % DAY_MS === 0;
  return toInstant(date).toZonedDateTimeISO(timeZone).startOfDay().epochMilliseconds === date.getTime();
}

/**
 * A `Date` represents a calendar day by that day's first instant: in the server's zone (pg, `new Date(2026, 3, 3)`,
 * `DateField`), in UTC (`new Date('2026-04-03')`) or in `timeZone`. Returns that zone, or undefined for any other value.
 */
export function findMidnightZone(value: unknown, timeZone: string): string | undefined {
  if (!(value instanceof Date) || Number.isNaN(value.getTime())) return undefined;
  return [getProcessTimeZone(), 'UTC', timeZone].find((zone) => isStartOfDay(value, zone));
}

/** Returns undefined if `value` has no day. `timeZone` applies to a `Date` or `Instant`; a `ZonedDateTime` has its own. */
export function toWallClock(value: unknown, timeZone: string): Temporal.PlainDateTime | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : toWallClock(toInstant(value), timeZone);
  if (value instanceof CalendarDate) return new Temporal.PlainDateTime(value.year, value.month, value.day);
  const native = isTemporal(value) && toNativeTemporal(value);
  if (!native || native instanceof Temporal.PlainTime || native instanceof Temporal.Duration) return undefined;
  if (native instanceof Temporal.Instant) return native.toZonedDateTimeISO(timeZone).toPlainDateTime();
  // With its calendar name, the text of a PlainYearMonth or PlainMonthDay includes the reference day or year.
  return Temporal.PlainDateTime.from(native.toString({ calendarName: 'always' })).withCalendar('iso8601');
}

/** Returns the calendar day of `value`. A `Date` that represents a day has that day in every `timeZone`. */
export const toCalendarDay = (value: unknown, timeZone: string): Temporal.PlainDate | undefined =>
  toWallClock(value, findMidnightZone(value, timeZone) ?? timeZone)?.toPlainDate();

/** Converts `clock` in `timeZone` to a value of `kind`, keeping the calendar and time zone of `previous`. */
export function fromWallClock<Kind extends DayKind>(
  kind: Kind,
  clock: Temporal.PlainDateTime,
  timeZone: string,
  previous?: unknown,
): DayTypes[Kind] {
  const calendar = isTemporal(previous) && 'calendarId' in previous ? previous.calendarId : 'iso8601';
  const local = clock.withCalendar(calendar);
  const toZoned = (): Temporal.ZonedDateTime => {
    // In an hour that occurs twice, this keeps the offset of `previous`.
    const epoch = getEpochMilliseconds(previous);
    const offset = Number.isNaN(epoch)
      ? ''
      : Temporal.Instant.fromEpochMilliseconds(epoch).toZonedDateTimeISO(timeZone).offset;
    return Temporal.ZonedDateTime.from(`${clock}${offset}[${timeZone}]`, { offset: 'prefer' }).withCalendar(calendar);
  };
  const converters: { [Name in DayKind]: () => DayTypes[Name] } = {
    Date: () => new Date(toZoned().epochMilliseconds),
    CalendarDate: () => new CalendarDate(clock.year, clock.month, clock.day),
    PlainDate: () => local.toPlainDate(),
    PlainDateTime: () => local,
    PlainYearMonth: () => local.toPlainDate().toPlainYearMonth(),
    PlainMonthDay: () => local.toPlainDate().toPlainMonthDay(),
    ZonedDateTime: () => toZoned().withTimeZone(getOwnTimeZone(previous) ?? timeZone),
    Instant: () => toZoned().toInstant(),
  };
  return converters[kind]();
}

/** Returns NaN unless `value` is a valid `Date`, an `Instant` or a `ZonedDateTime`. */
export function getEpochMilliseconds(value: unknown): number {
  if (value instanceof Date) return value.getTime();
  return isTemporal(value) && 'epochMilliseconds' in value ? value.epochMilliseconds : Number.NaN;
}

/** Returns the zone of a `ZonedDateTime`, and undefined for any other value. */
export const getOwnTimeZone = (value: unknown): string | undefined =>
  isTemporal(value) && 'timeZoneId' in value ? value.timeZoneId : undefined;

/** Returns the ISO 8601 week of `day`, such as `2026-W14`. */
export const formatIsoWeek = ({ yearOfWeek, weekOfYear }: Temporal.PlainDate): string =>
  `${String(yearOfWeek).padStart(4, '0')}-W${String(weekOfYear).padStart(2, '0')}`;

/** Returns the Monday of the ISO 8601 week `text`, or undefined if there is no such week. */
export function parseIsoWeek(text: string): Temporal.PlainDate | undefined {
  const [year = 0, week = 0] = /^(\d{4})-W(\d\d)$/.exec(text)?.slice(1).map(Number) ?? [];
  return year > 0 && week > 0 && week <= isoWeeksInYear(year)
    ? Temporal.PlainDate.from(fromIsoWeek(year, week))
    : undefined;
}
