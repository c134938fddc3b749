import { CalendarDate, type DateLike } from './calendar-date.js';
import { badArgument, checkInteger, checkWeekday, isBetween, shown } from './checks.js';
import { MONDAY } from './constants.js';
import { CYCLE, modulo } from './gregorian.js';

/** A week as ISO 8601 numbers it. Around New Year its `year` can differ from a date's. */
export interface IsoWeek {
  readonly year: number;
  readonly week: number;
}

/** The ISO week that holds a date. */
export function isoWeek(date: DateLike): IsoWeek {
  const { year, month, day } = CalendarDate.from(date);
  const { yearOfWeek, weekOfYear } = new Temporal.PlainDate(year, month, day);
  return { year: yearOfWeek as number, week: weekOfYear as number };
}

/** The number of ISO weeks in a year: 52 or 53. */
export function isoWeeksInYear(year: number): number {
  // 28 December is always in the last week.
  return new Temporal.PlainDate(modulo(checkInteger('year', year), CYCLE), 12, 28).weekOfYear as number;
}

/** The date of a weekday, from 0 (Monday) to 6, in an ISO week. */
export function fromIsoWeek(year: number, week: number, weekday: number = MONDAY): CalendarDate {
  const weeks = isoWeeksInYear(year);
  if (!isBetween(week, 1, weeks)) throw badArgument(`bad week ${shown(week)} for ${year}; must be 1-${weeks}`);
  const alwaysInWeekOne = new CalendarDate(year, 1, 4);
  return alwaysInWeekOne.addDays((week - 1) * 7 + checkWeekday(weekday) - alwaysInWeekOne.weekday);
}
