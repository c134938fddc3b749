import { BoundedCache } from '../text/bounded-cache.js';
import { type DateKind, getDateKind, getEpochMilliseconds, getOwnTimeZone, toWallClock } from './date-values.js';
import { DAY_MS } from './zone-offsets.js';

const DAY: Intl.DateTimeFormatOptions = { year: 'numeric', month: 'short', day: 'numeric' };
const TIME: Intl.DateTimeFormatOptions = { hour: 'numeric', minute: '2-digit' };
const INSTANT: Intl.DateTimeFormatOptions = { ...DAY, ...TIME, timeZoneName: 'short' };

const DEFAULT_OPTIONS: Readonly<Record<Exclude<DateKind, 'Duration'>, Intl.DateTimeFormatOptions>> = {
  Date: INSTANT,
  Instant: INSTANT,
  ZonedDateTime: INSTANT,
  CalendarDate: DAY,
  PlainDate: DAY,
  PlainDateTime: { ...DAY, ...TIME },
  PlainTime: TIME,
  PlainYearMonth: { year: 'numeric', month: 'short' },
  PlainMonthDay: { month: 'short', day: 'numeric' },
};

/** About ten years. */
const MAX_CACHED_DAY_COUNT = 4000;

type EpochFormatter = (milliseconds: number) => string;

// Constructing a format takes far longer than using one.
const epochFormatters = new BoundedCache<string, EpochFormatter>(200);

/** Calendar days recur from row to row and from page to page, so their texts are cached. */
function createEpochFormatter({ format }: Intl.DateTimeFormat): EpochFormatter {
  const dayTexts = new Map<number, string>();
  return (milliseconds) => {
    if (milliseconds % DAY_MS !== 0) return format(milliseconds);
    if (dayTexts.size > MAX_CACHED_DAY_COUNT) dayTexts.clear();
    return dayTexts.getOrInsertComputed(milliseconds / DAY_MS, () => format(milliseconds));
  };
}

function getEpochFormatter(locale: string, options: Intl.DateTimeFormatOptions): EpochFormatter {
  const key = locale + JSON.stringify(options);
  const formatter = epochFormatters.get(key) ?? createEpochFormatter(new Intl.DateTimeFormat(locale, options));
  epochFormatters.set(key, formatter);
  return formatter;
}

/** Formats many values with one set of options. */
export class DateFormatter {
  readonly #locale: string;
  readonly #timeZone: string;
  readonly #options: Intl.DateTimeFormatOptions | undefined;
  #latest: { fields: Intl.DateTimeFormatOptions; timeZone: string; format: EpochFormatter } | undefined;

  constructor(locale: string, timeZone: string, options?: Intl.DateTimeFormatOptions) {
    this.#locale = locale;
    this.#timeZone = timeZone;
    this.#options = options;
  }

  /**
   * Formats a `Date`, `CalendarDate` or Temporal value; returns `''` for an invalid `Date` or any other value.
   * An instant is shown in `options.timeZone`, else its own zone, else `timeZone`. A value without a zone is never shifted.
   */
  format(value: unknown): string {
    const kind = getDateKind(value);
    if (kind === undefined) return '';
    if (kind === 'Duration') return (value as Temporal.Duration).toLocaleString(this.#locale);
    if (DEFAULT_OPTIONS[kind] === INSTANT) {
      const milliseconds = getEpochMilliseconds(value);
      const zone = this.#options?.timeZone ?? getOwnTimeZone(value) ?? this.#timeZone;
      return Number.isNaN(milliseconds) ? '' : this.#formatEpoch(kind, milliseconds, zone);
    }
    if (value instanceof Temporal.PlainDate || value instanceof Temporal.PlainDateTime)
      return this.formatWallClock(kind, value.toZonedDateTime('UTC').epochMilliseconds);
    const clock = toWallClock(value, 'UTC') ?? new Temporal.PlainDateTime(1970, 1, 1).withPlainTime(String(value));
    return this.formatWallClock(kind, clock.toZonedDateTime('UTC').epochMilliseconds);
  }

  /** Formats the value of `kind` that has the wall clock of the epoch `milliseconds` in UTC. */
  formatWallClock(kind: keyof typeof DEFAULT_OPTIONS, milliseconds: number): string {
    return this.#formatEpoch(kind, milliseconds, 'UTC');
  }

  #formatEpoch(kind: keyof typeof DEFAULT_OPTIONS, milliseconds: number, timeZone: string): string {
    const fields = this.#options ?? DEFAULT_OPTIONS[kind];
    if (this.#latest?.fields !== fields || this.#latest.timeZone !== timeZone)
      this.#latest = { fields, timeZone, format: getEpochFormatter(this.#locale, { ...fields, timeZone }) };
    return this.#latest.format(milliseconds);
  }
}

/** Formats one value as `DateFormatter` does. */
export const formatDateValue = (
  value: unknown,
  locale: string,
  timeZone: string,
  options?: Intl.DateTimeFormatOptions,
): string => new DateFormatter(locale, timeZone, options).format(value);
