// A database driver returns a column in a type of its own: pg returns `numeric` and `bigint` as text, and SQLite has
// only numbers and text for booleans, dates and lists. These are the lossless conversions to the type that a schema takes.
import {
  findMidnightZone,
  fromWallClock,
  getDateKind,
  parseTemporal,
  TEMPORAL_KINDS,
  toCalendarDay,
  toWallClock,
} from '../../calendar/date-values.js';
import { getProcessTimeZone } from '../../calendar/temporal.js';
import { isRealDay } from './dates.js';
import { cached } from './locale.js';
import { countDecimalPlaces, exactNumber, toDecimal, withPlaces } from './numbers.js';
import { fullTime, type Precision, parseDateTime, shortestTime } from './times.js';

/** How a value is converted. It is stored with each field. */
export interface ValueType {
  /** A `typeof`, `Date`, a Temporal class, `list`, or for text: `day`, `time`, `instant` or `wallClock`. */
  readonly name: string;
  /** How much of a time is written. */
  readonly precision?: Precision;
  /** Text that matches is accepted as it is. */
  readonly pattern?: string;
  /** For `instant`: whether a day alone is accepted too. */
  readonly takesDay?: true;
  /** For `wallClock`: the zone of a loaded instant. Default: the server's, in which pg reads a `timestamp`. */
  readonly timeZone?: string;
  readonly item?: ValueType;
}

type Converter = (value: unknown, type: ValueType) => unknown;

const isPrimitiveNumber = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint';

const getDecimal = (value: unknown): string | undefined =>
  typeof value === 'string' || isPrimitiveNumber(value) ? toDecimal(value) : undefined;

/** Text without an offset is in UTC, as SQLite's `CURRENT_TIMESTAMP` is. */
function toInstant(value: unknown): Temporal.Instant | undefined {
  const parsed = typeof value === 'string' ? parseDateTime(value) : value;
  if (parsed instanceof Temporal.PlainDateTime && parsed !== value) return parsed.toZonedDateTime('UTC').toInstant();
  if (!/^(?:Date|Instant|ZonedDateTime)$/.test(getDateKind(parsed) ?? '')) return undefined;
  if (parsed instanceof Temporal.ZonedDateTime) return parsed.toInstant();
  return toWallClock(parsed, 'UTC')?.toZonedDateTime('UTC').toInstant();
}

function formatClock(clock: Temporal.PlainDateTime | undefined, precision: Precision = 'seconds'): string | undefined {
  return clock && `${clock.toPlainDate()}T${fullTime(shortestTime(String(clock.toPlainTime())), precision)}`;
}

function formatInstant(value: unknown, precision?: Precision): string | undefined {
  const clock = formatClock(toWallClock(toInstant(value), 'UTC'), precision);
  return clock && `${clock}Z`;
}

/** Returns the ISO text of a `Date` that represents a day, as pg returns a `date`. */
const formatMidnight = (value: unknown): string | undefined =>
  findMidnightZone(value, 'UTC') && toCalendarDay(value, 'UTC')?.toString();

function toWallClockOf(
  value: unknown,
  { timeZone = getProcessTimeZone() }: ValueType,
): Temporal.PlainDateTime | undefined {
  return toWallClock(typeof value === 'string' ? parseDateTime(value) : value instanceof Date && value, timeZone);
}

/** pg returns an array of a type that it does not know, such as an enum, as text like `{a,"b c"}`. */
const ARRAY_LITERAL_ITEM = /"((?:[^"\\]|\\.)*)"|[^,]+/gs;

function parseList(text: string): unknown {
  if (/^\{.*\}$/s.test(text) && !/^\{\s*"[^"]*"\s*:/.test(text))
    return Array.from(
      text.slice(1, -1).matchAll(ARRAY_LITERAL_ITEM),
      ([item, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? item,
    );
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Each returns undefined for a value that it cannot convert. */
const CONVERTERS: Readonly<Record<string, Converter>> = {
  number(value) {
    const decimal = typeof value === 'number' ? undefined : getDecimal(value);
    return decimal && exactNumber(decimal);
  },
  bigint(value) {
    const decimal = getDecimal(value);
    return decimal && countDecimalPlaces(decimal) === 0 ? BigInt(withPlaces(decimal, 0)) : undefined;
  },
  boolean: (value) => (isPrimitiveNumber(value) && /^[01]$/.test(String(value)) ? Boolean(value) : undefined),
  string(value) {
    if (value instanceof Date) return formatMidnight(value) ?? formatInstant(value);
    return isPrimitiveNumber(value) ? toDecimal(value) : undefined;
  },
  list(value, { item }) {
    const list = typeof value === 'string' ? parseList(value) : value;
    if (!Array.isArray(list)) return undefined;
    const items = list.map((each) => convertSourceValue(each, item));
    return items.every((each, index) => Object.is(each, list[index])) ? list : items;
  },
  day: (value) =>
    typeof value === 'string' ? /^(.{10})[T ]00:00(?::00(?:\.0+)?)?Z?$/.exec(value)?.[1] : formatMidnight(value),
  time(value, { precision = 'minutes' }) {
    const isTime = typeof value === 'string' && /^\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/.test(value);
    return isTime ? fullTime(shortestTime(value), precision) : undefined;
  },
  instant: (value, { precision, takesDay }) => (takesDay && formatMidnight(value)) || formatInstant(value, precision),
  wallClock: (value, type) => formatClock(toWallClockOf(value, type), type.precision),
  Date(value) {
    if (typeof value !== 'string') return undefined;
    if (isRealDay(value)) return fromWallClock('Date', Temporal.PlainDateTime.from(value), getProcessTimeZone());
    const instant = toInstant(value);
    return instant && new Date(instant.epochMilliseconds);
  },
  Instant: (value) => (value instanceof Date || typeof value === 'string' ? toInstant(value) : undefined),
  PlainDate(value) {
    const day = typeof value === 'string' ? value : formatMidnight(value);
    return day && isRealDay(day) ? Temporal.PlainDate.from(day) : undefined;
  },
  PlainDateTime: toWallClockOf,
};

const compilePattern = cached((pattern: string) => new RegExp(pattern));

/** Returns `value` in `type`, or `value` itself if it is of that type or cannot be converted without loss. */
export function convertSourceValue(value: unknown, type: ValueType | undefined): unknown {
  if (value == null || !type) return value;
  if (typeof value === 'string' && type.pattern && compilePattern(type.pattern).test(value)) return value;
  const converter = CONVERTERS[type.name];
  if (converter) return converter(value, type) ?? value;
  const kind = TEMPORAL_KINDS.find((each) => each === type.name);
  return (kind && typeof value === 'string' && parseTemporal(kind, value)) || value;
}
