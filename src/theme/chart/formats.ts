// Formats the numbers and dates of a chart for one locale.
import {
  findMidnightZone,
  getDateKind,
  getEpochMilliseconds,
  toCalendarDay,
  toWallClock,
} from '../../calendar/date-values.js';
import { formatDateValue } from '../../calendar/format-date-value.js';
import { isNone, printable } from '../../python/values/index.js';

export interface ChartFormats {
  readonly locale: string;
  readonly timeZone: string;
  /** The attribute `formatexpr`. */
  readonly numberOptions: Intl.NumberFormatOptions | undefined;
}

/** The x value of one row. */
export interface XValue {
  readonly text: string;
  /** Its position on a continuous axis, if it is a number or has a date. */
  readonly coordinate: number | undefined;
}

export const MISSING_TEXT = '–';

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const ISO_MONTH = /^\d{4}-\d\d$/;

/** SQLite has no date type, so a column in which every text is an ISO day, or every text an ISO month, is one of dates. */
function parseIsoDates(values: readonly unknown[]): readonly unknown[] {
  const isColumnOf = (pattern: RegExp): boolean =>
    values.every((value) => typeof value === 'string' && pattern.test(value));
  const type = isColumnOf(ISO_DATE) ? Temporal.PlainDate : isColumnOf(ISO_MONTH) && Temporal.PlainYearMonth;
  try {
    return type ? values.map((value) => type.from(value as string)) : values;
  } catch (error) {
    // Such as the fiscal year "2026-27".
    if (error instanceof RangeError) return values;
    throw error;
  }
}

function getCoordinate(value: unknown): number | undefined {
  if (typeof value === 'number' || typeof value === 'bigint')
    return Number.isFinite(Number(value)) ? Number(value) : undefined;
  const epoch = getEpochMilliseconds(value);
  return Number.isNaN(epoch) ? toWallClock(value, 'UTC')?.toZonedDateTime('UTC').epochMilliseconds : epoch;
}

export function formatXValues(values: readonly unknown[], { locale, timeZone }: ChartFormats): XValue[] {
  // In a column of timestamps, one may be a midnight by chance.
  const isDayColumn = values.every((value) => isNone(value) || findMidnightZone(value, timeZone));
  // Without grouping, since a number on this axis is usually a year or an id.
  const numberFormat = new Intl.NumberFormat(locale, { useGrouping: false, maximumSignificantDigits: 15 });
  const formatText = (value: unknown): string => {
    if (getDateKind(value)) return formatDateValue(value, locale, timeZone);
    return typeof value === 'number' ? numberFormat.format(value) : printable(value);
  };
  return (isDayColumn ? values.map((value) => toCalendarDay(value, timeZone)) : parseIsoDates(values)).map((value) => ({
    text: formatText(value) || MISSING_TEXT,
    coordinate: getCoordinate(value),
  }));
}

export function createValueFormat({ locale, numberOptions }: ChartFormats): (value: `${number}` | undefined) => string {
  const format = new Intl.NumberFormat(
    locale,
    numberOptions ?? { maximumFractionDigits: 2, maximumSignificantDigits: 3, roundingPriority: 'morePrecision' },
  );
  return (value) => (value === undefined ? MISSING_TEXT : format.format(value));
}

/** A tick is a round number, so it is written with all of its digits, and abbreviated if they are many. */
export function formatTicks(ticks: readonly number[], { locale, numberOptions }: ChartFormats): string[] {
  const isLarge = ticks.some((tick) => Math.abs(tick) >= 1e6);
  const format = new Intl.NumberFormat(locale, {
    ...numberOptions,
    notation: isLarge ? 'compact' : 'standard',
    maximumSignificantDigits: 12,
  });
  return ticks.map((tick) => format.format(tick));
}
