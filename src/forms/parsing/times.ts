import { parseTemporal, toWallClock } from '../../calendar/date-values.js';
import type { TemporalValue } from '../../calendar/temporal.js';
import { isRealDay } from './dates.js';
import { toPlainText } from './locale.js';

/** A time of day, as a browser's control writes it. */
export const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,3})?)?$/;

/** Drops the seconds, or the part of their fraction, that are zero. The text may start with a date. */
export const shortestTime = (text: string): string =>
  text
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '')
    .replace(/(\d\d:\d\d):00$/, '$1');

/** Returns the wall clock of a date object in `timeZone`, such as `2026-04-03T10:30`, if its year is 1 to 9999. */
export function formatWallClock(
  value: unknown,
  timeZone: string,
  smallestUnit: 'second' | 'millisecond' = 'second',
): string | undefined {
  const clock = toWallClock(value, timeZone);
  return clock && clock.year >= 1 && clock.year <= 9999 ? shortestTime(clock.toString({ smallestUnit })) : undefined;
}

const WRITTEN = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)\d*(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/;

/** Parses the text of a model: an Instant if it has an offset, else a PlainDateTime. */
export function parseDateTime(text: string): TemporalValue | undefined {
  const [, day = '', time, offset] = WRITTEN.exec(text) ?? [];
  return isRealDay(day)
    ? parseTemporal(offset ? 'Instant' : 'PlainDateTime', `${day}T${time}${offset ?? ''}`)
    : undefined;
}

const MAX_TIME_LENGTH = 40;
const TYPED_TIME = /^(\d{1,2})(?: ?[:.h時] ?(?:(\d\d?)分?(?:[:.]?(\d\d)秒?)?)?|(\d\d))? ?(?:([ap])\.? ?m\.?|uhr|h)?$/i;

/** Reads `14:30`, `14.30`, `1430`, `14h30` or `2:30 pm`, and returns the shortest text that a time control would. */
export function parseTime(typed: string, locale: string): string | undefined {
  const text = typed.length > MAX_TIME_LENGTH ? '' : toPlainText(typed, locale).replaceAll('：', ':').trim();
  if (TIME.test(text)) return shortestTime(text);
  const [, hours, written, seconds = '00', packed = '00', half] = TYPED_TIME.exec(text) ?? [];
  const minutes = text.includes('分') ? written?.padStart(2, '0') : (written ?? packed);
  if (hours === undefined || (half && !(Number(hours) >= 1 && Number(hours) <= 12))) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const time = `${String(hour).padStart(2, '0')}:${minutes}:${seconds}`;
  return TIME.test(time) ? shortestTime(time) : undefined;
}

/** How much of a time is written when it is zero. */
export type Precision = 'minutes' | 'seconds' | 'milliseconds';

const ZEROS = { minutes: '00:00', seconds: '00:00:00', milliseconds: '00:00:00.000' };

/** Fills a time up with zeros. It never cuts one. */
export const fullTime = (time: string, precision: Precision): string => time + ZEROS[precision].slice(time.length);
