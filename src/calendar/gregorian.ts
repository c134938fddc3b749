// The proleptic Gregorian calendar in integers. `Date` is no help: it reads years 0 to 99 as 1900 to 1999.
import { badArgument, checkInteger, checkMonth, isBetween, shown } from './checks.js';
import { EPOCH, FEBRUARY, mdays } from './constants.js';

/** Dates and weekdays repeat after this many years. */
export const CYCLE = 400;
const DAYS_BEFORE_MONTH = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/** The remainder that is never negative. */
export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** Whether the year has a 29th of February. Year 0 is 1 BC. */
export function isLeap(year: number): boolean {
  return checkInteger('year', year) % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function leapYearsBefore(year: number): number {
  const past = checkInteger('year', year) - 1;
  return Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
}

/** The number of leap years from `first` up to, but not including, `end`. */
export function leapDays(first: number, end: number): number {
  return leapYearsBefore(end) - leapYearsBefore(first);
}

/** The number of days in a month. */
export function daysInMonth(year: number, month: number): number {
  return Number(isLeap(year) && month === FEBRUARY) + (mdays[checkMonth(month)] as number);
}

export function checkDay(year: number, month: number, day: number): void {
  const last = daysInMonth(year, month);
  if (!isBetween(day, 1, last)) {
    throw badArgument(`day ${shown(day)} is out of range for month ${month} of ${year}; must be 1-${last}`);
  }
}

export function checkDateYear(year: number): void {
  if (!isBetween(year, 1, 9999)) throw badArgument(`year ${shown(year)} is out of range for a date; must be 1-9999`);
}

/** Counts days so that 1 January of year 1, a Monday, is day 1. */
export function toOrdinal(year: number, month: number, day: number): number {
  const leapDay = Number(month > FEBRUARY && isLeap(year));
  return (year - 1) * 365 + leapYearsBefore(year) + (DAYS_BEFORE_MONTH[month] as number) + leapDay + day;
}

export function fromOrdinal(ordinal: number): [year: number, month: number, day: number] {
  // Each estimate is right or one too low.
  let year = Math.floor((ordinal - 2) / 365.2425) + 1;
  if (toOrdinal(year + 1, 1, 1) <= ordinal) year++;
  let month = Math.floor((ordinal - toOrdinal(year, 1, 1)) / 31) + 1;
  if (month < 12 && toOrdinal(year, month + 1, 1) <= ordinal) month++;
  return [year, month, ordinal - toOrdinal(year, month, 0)];
}

export function weekdayOfOrdinal(ordinal: number): number {
  return modulo(ordinal - 1, 7);
}

/** The day of the week, from 0 (Monday) to 6 (Sunday), in any year. */
export function weekday(year: number, month: number, day: number): number {
  checkDay(year, month, day);
  return weekdayOfOrdinal(toOrdinal(modulo(year, CYCLE), month, day));
}

/** The weekday on which a month starts, and its length. */
export function monthRange(year: number, month: number): [firstWeekday: number, days: number] {
  return [weekday(year, month, 1), daysInMonth(year, month)];
}

/**
 * The month that lies `count` months later, or earlier if it is negative.
 *
 * @example addMonths(2026, 1, -1) // [2025, 12]
 */
export function addMonths(year: number, month: number, count: number): [year: number, month: number] {
  const index = checkMonth(month) - 1 + checkInteger('number of months', count);
  return [checkInteger('year', year) + Math.floor(index / 12), modulo(index, 12) + 1];
}

/** Seconds since 1970 for `[year, month, day, hour, minute, second]` in UTC. Days and times may overflow. */
export function timegm(time: readonly number[]): number {
  const fields = Array.isArray(time) ? time.slice(0, 6) : [];
  if (fields.length < 6 || !fields.every(Number.isFinite)) {
    throw badArgument(`bad time ${shown(time)}; must be six numbers: year, month, day, hour, minute and second`);
  }
  const [year, month, day, hour, minute, second] = fields as [number, number, number, number, number, number];
  checkDateYear(year);
  const days = toOrdinal(year, checkMonth(month), day) - toOrdinal(EPOCH, 1, 1);
  return ((days * 24 + hour) * 60 + minute) * 60 + second;
}
