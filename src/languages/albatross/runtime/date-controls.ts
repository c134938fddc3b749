// Dates and times in the formats of the controls that take them.
import {
  findMidnightZone,
  formatIsoWeek,
  getDateKind,
  getOwnTimeZone,
  isDateTimeKind,
  toWallClock,
} from '../../../calendar/date-values.js';
import { padded } from '../../../python/modules/time/fields.js';

export const DATE_TYPES: ReadonlySet<string> = new Set(['date', 'month', 'week', 'time', 'datetime-local']);

export interface DateParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

export const hasTimeOfDay = (type: string): boolean => type === 'time' || type === 'datetime-local';

/** Returns the zone in which a control of `type` reads `value`, for a request in `timeZone`. */
export const getControlTimeZone = (type: string, value: unknown, timeZone: string): string =>
  getOwnTimeZone(value) ?? (hasTimeOfDay(type) ? undefined : findMidnightZone(value, timeZone)) ?? timeZone;

function getTimeParts(time: Temporal.PlainTime | Temporal.PlainDateTime): Partial<DateParts> {
  const { hour, minute, second, millisecond, microsecond } = time;
  return { hour, minute, second, microsecond: millisecond * 1000 + microsecond };
}

/** Returns the parts that `value` has, in the ISO calendar. Python's dates and times have them as attributes. */
export function getDateParts(value: unknown, timeZone: string): Partial<DateParts> {
  const kind = getDateKind(value);
  if (kind === undefined) return typeof value === 'object' && value !== null ? value : {};
  if (value instanceof Temporal.PlainTime) return getTimeParts(value);
  const clock = toWallClock(value, timeZone);
  if (!clock) return {};
  return { year: clock.year, month: clock.month, day: clock.day, ...(isDateTimeKind(kind) && getTimeParts(clock)) };
}

function clockText(parts: Partial<DateParts>, hasSeconds: boolean): string {
  const { hour = 0, minute = 0, second = 0, microsecond = 0 } = parts;
  const fraction = microsecond >= 1000 ? `.${padded(Math.floor(microsecond / 1000), 3)}` : '';
  return `${padded(hour)}:${padded(minute)}${hasSeconds && (second || fraction) ? `:${padded(second)}${fraction}` : ''}`;
}

/** Undefined if the value is no date or time that a control of this type can show. */
export function dateControlText(
  type: string,
  value: unknown,
  hasSeconds: boolean,
  timeZone: string,
): string | undefined {
  const parts = getDateParts(value, getControlTimeZone(type, value, timeZone));
  if (type === 'time') return typeof parts.hour === 'number' ? clockText(parts, hasSeconds) : undefined;
  const { year, month, day } = parts;
  if (typeof year !== 'number' || typeof month !== 'number' || typeof day !== 'number' || year < 1) return undefined;
  if (type === 'week') return formatIsoWeek(Temporal.PlainDate.from({ year, month, day }));
  const yearAndMonth = `${padded(year, 4)}-${padded(month)}`;
  if (type === 'month') return yearAndMonth;
  return `${yearAndMonth}-${padded(day)}${type === 'date' ? '' : `T${clockText(parts, hasSeconds)}`}`;
}
