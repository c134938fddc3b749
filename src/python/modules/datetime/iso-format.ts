// The forms of ISO 8601 that `fromisoformat` reads.
import { fromOrdinal, toOrdinal } from '../../../calendar/gregorian.js';
import { isText, PyTypeError, repr, ValueError } from '../../values/index.js';
import { checkDate, ordinalOfIsoDay } from '../time/fields.js';
import { microsecondsOf } from '../time/strptime.js';
import { type Timezone, zoneWith } from './timezone.js';

export type DateParts = [year: number, month: number, day: number];
export type TimeParts = [hour: number, minute: number, second: number, microsecond: number, zone: Timezone | null];

const DATE = /^(\d{4})(-?)(?:(\d\d)\2(\d\d)|W(\d\d)(?:\2(\d))?)/;
const CLOCK = /^(\d\d)(?:(:?)(\d\d)(?:\2(\d\d))?)?(?:[.,](\d+))?$/;

function refuse(text: string): never {
  throw new ValueError(`Invalid isoformat string: ${repr(text)}`);
}

function textOf(value: unknown): string {
  if (!isText(value)) throw new PyTypeError('fromisoformat: argument must be str');
  return value.toString();
}

export function dateOfIsoDay(year: number, week: number, day: number): DateParts {
  if (year < 1 || year > 9999) throw new ValueError(`Year is out of range: ${year}`);
  if (week < 1 || ordinalOfIsoDay(year, week, 4) > toOrdinal(year, 12, 31))
    throw new ValueError(`Invalid week: ${week}`);
  if (day < 1 || day > 7) throw new ValueError(`Invalid day: ${day} (range is [1, 7])`);
  return fromOrdinal(ordinalOfIsoDay(year, week, day));
}

function leadingDate(text: string): [date: DateParts, rest: string] {
  const [matched = '', year, , month, day, week, weekday = 1] = DATE.exec(text) ?? refuse(text);
  const date: DateParts = week
    ? dateOfIsoDay(Number(year), Number(week), Number(weekday))
    : [Number(year), Number(month), Number(day)];
  checkDate(...date);
  return [date, text.slice(matched.length)];
}

function clockOf(clock: string, whole: string): [number, number, number, number] {
  const [, hour, , minute = 0, second = 0, fraction] = CLOCK.exec(clock) ?? refuse(whole);
  return [Number(hour), Number(minute), Number(second), microsecondsOf(fraction)];
}

function timeOf(text: string, whole: string): TimeParts {
  const [, clock = '', sign, offset = ''] = /^([^Z+-]*)(?:([+-]|Z$)(.*))?$/s.exec(text) ?? refuse(whole);
  const [hours, minutes, seconds, fraction] = sign === '+' || sign === '-' ? clockOf(offset, whole) : [0, 0, 0, 0];
  const size = ((hours * 60 + minutes) * 60 + seconds) * 1e6 + fraction;
  return [...clockOf(clock, whole), sign ? zoneWith(sign === '-' ? -size : size) : null];
}

export function parseIsoDate(value: unknown): DateParts {
  const [date, rest] = leadingDate(textOf(value));
  return rest === '' ? date : refuse(textOf(value));
}

export const parseIsoTime = (value: unknown): TimeParts => timeOf(textOf(value).replace(/^T/, ''), textOf(value));

/** Any one character may stand between the date and the time. */
export function parseIsoDatetime(value: unknown): [DateParts, TimeParts] {
  const [date, rest] = leadingDate(textOf(value));
  return [date, rest === '' ? [0, 0, 0, 0, null] : timeOf(rest.replace(/^./su, ''), textOf(value))];
}
