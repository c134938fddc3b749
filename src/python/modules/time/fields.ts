import { daysInMonth, fromOrdinal, modulo, toOrdinal } from '../../../calendar/gregorian.js';
import { ValueError } from '../../values/index.js';

export const SECONDS_PER_DAY = 86_400;
/** The ordinal of 1 January 1970. */
export const EPOCH_ORDINAL = 719_163;

/** What a clock and a calendar on the wall show. */
export interface Fields {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** Monday is 0. */
  readonly weekday: number;
  /** 1 January is 1. */
  readonly yearDay: number;
}

export const padded = (value: number, length = 2): string => String(value).padStart(length, '0');

export function checkDate(year: number, month: number, day: number): void {
  if (year < 1 || year > 9999) throw new ValueError(`year ${year} is out of range`);
  if (month < 1 || month > 12) throw new ValueError('month must be in 1..12');
  if (day < 1 || day > daysInMonth(year, month)) throw new ValueError('day is out of range for month');
}

/** "Wall seconds" count from the start of 1970 on the same wall, whatever its zone. */
export function fieldsAt(wallSeconds: number): Fields {
  const ordinal = Math.floor(wallSeconds / SECONDS_PER_DAY) + EPOCH_ORDINAL;
  const [year, month, day] = fromOrdinal(ordinal);
  const seconds = modulo(wallSeconds, SECONDS_PER_DAY);
  return {
    year,
    month,
    day,
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    weekday: modulo(ordinal - 1, 7),
    yearDay: ordinal - toOrdinal(year, 1, 0),
  };
}

/** The reverse of `fieldsAt`. A field that is too large or too small carries into the next. */
export function wallSecondsOf({ year, month, day, hour, minute, second }: Omit<Fields, 'weekday' | 'yearDay'>): number {
  const ordinal = toOrdinal(year + Math.floor((month - 1) / 12), modulo(month - 1, 12) + 1, day);
  return (ordinal - EPOCH_ORDINAL) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
}

/** As C's `strftime`, which trusts `yearDay` and `weekday` and ignores the month and day. */
export function isoWeekOf({ year, yearDay, weekday }: Fields): [year: number, week: number] {
  const thursday = toOrdinal(year, 1, yearDay) - weekday + 3;
  const [isoYear] = fromOrdinal(thursday);
  return [isoYear, Math.floor((thursday - toOrdinal(isoYear, 1, 1)) / 7) + 1];
}

/** The ordinal of a day, from 1 (Monday) to 7, in an ISO week. */
export function ordinalOfIsoDay(year: number, week: number, day: number): number {
  const alwaysInWeekOne = toOrdinal(year, 1, 4);
  return alwaysInWeekOne - modulo(alwaysInWeekOne - 1, 7) + (week - 1) * 7 + day - 1;
}
