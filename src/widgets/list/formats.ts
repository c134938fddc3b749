// Writes the values of cells for a reader of one locale.
import { getDateKind, parseTemporal, toWallClock } from '../../calendar/date-values.js';
import { DateFormatter } from '../../calendar/format-date-value.js';
import { getStableOffset } from '../../calendar/zone-offsets.js';
import { parseLanguageTag } from '../../i18n/language-tag.js';
import { getNumberFormatter, type NumberFormatter } from '../../i18n/number-formatter.js';
import { cellText } from '../../tables/cell-text.js';
import { Markup } from '../../text/markup.js';
import { containsOnlyDays, findDayZone, isValidDate } from './dates.js';
import type { Column } from './plan.js';
import type { Words } from './types.js';

const DEFAULT_LOCALE = 'en-US';
/** Numbers that name something are written without separators. */
const NAMING_KEY = /(?:^|_)(?:id|ID|year)$|[a-z](?:Id|ID|Year)$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[-+]\d\d(?::\d\d)?)?)?$/;
/** As many digits as a float holds, so that 0.1 + 0.2 is 0.3. */
const FRACTION: Intl.NumberFormatOptions = { maximumSignificantDigits: 15 };

const supportedLocales = new WeakMap<Intl.Locale, string>();

export const isDecimalText = (value: unknown): value is `${number}` =>
  typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value);

export const isNumeric = (value: unknown): value is number | bigint =>
  typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value));

/** `name` may have come from the client. */
function resolveLocale(name: string | undefined): string {
  const locale = parseLanguageTag(name ?? '')?.locale;
  if (!locale) return DEFAULT_LOCALE;
  return supportedLocales.getOrInsertComputed(
    locale,
    () => Intl.NumberFormat.supportedLocalesOf(locale)[0] ?? DEFAULT_LOCALE,
  );
}

/** Text without an offset is a wall clock, which is never shifted. */
export function parseDateText(text: string): unknown {
  const match = ISO_DATE.exec(text);
  return match && parseTemporal(match[1] ? 'Instant' : 'PlainDateTime', text);
}

/** Like `parseDateText` without Temporal, for a wall clock. Returns it as epoch milliseconds in UTC, or else NaN. */
function parseWallClock(text: string): number {
  const match = ISO_DATE.exec(text);
  if (!match || match[1]) return Number.NaN;
  const date = new Date(text.length === 10 ? text : `${text.replace(' ', 'T')}Z`);
  // `Date` carries 30 February and 24:00 over to the next day.
  return date.getUTCDate() === Number(text.slice(8, 10)) && text.length <= 23 ? date.getTime() : Number.NaN;
}

/** Formats the values of one column. */
export class CellFormatter {
  readonly #formats: Formats;
  readonly #column: Column;
  readonly #values: readonly unknown[];
  readonly #dates: DateFormatter;
  #formatInteger: NumberFormatter | undefined;
  #formatFraction: NumberFormatter | undefined;
  #formatWithOptions: NumberFormatter | undefined;
  #isDayColumn: boolean | undefined;

  /** `values` are all those of the column on the page. */
  constructor(formats: Formats, column: Column, values: readonly unknown[]) {
    this.#formats = formats;
    this.#column = column;
    this.#values = values;
    this.#dates = new DateFormatter(formats.locale, formats.timeZone, column.date);
  }

  format(value: unknown): string | Markup {
    const { number, date } = this.#column;
    if (number && (isNumeric(value) || isDecimalText(value))) {
      this.#formatWithOptions ??= getNumberFormatter(this.#formats.locale, number);
      return this.#formatWithOptions(value);
    }
    if (typeof value === 'string') return date ? this.#formatDateText(value) : value;
    if (typeof value === 'boolean') return value ? this.#formats.words.yes : this.#formats.words.no;
    if (date && typeof value === 'number') return this.#formatDate(new Date(value));
    if (isNumeric(value)) return this.#formatNumber(value);
    if (value instanceof Markup) return value;
    return getDateKind(value) ? this.#formatDate(value) : cellText(value);
  }

  #formatNumber(value: number | bigint): string {
    const isNaming = (): boolean => NAMING_KEY.test(this.#column.key);
    if (typeof value === 'bigint' || Number.isInteger(value)) {
      this.#formatInteger ??= isNaming() ? String : this.#formats.number;
      return this.#formatInteger(value);
    }
    this.#formatFraction ??= isNaming() ? String : getNumberFormatter(this.#formats.locale, FRACTION);
    return this.#formatFraction(value);
  }

  #formatDateText(text: string): string {
    const milliseconds = parseWallClock(text);
    if (!Number.isNaN(milliseconds)) return this.#dates.formatWallClock('PlainDateTime', milliseconds);
    const parsed = parseDateText(text);
    return parsed ? this.#dates.format(parsed) : text;
  }

  #formatDate(value: unknown): string {
    if (!isValidDate(value)) return this.#dates.format(value);
    const { timeZone } = this.#formats;
    this.#isDayColumn ??= containsOnlyDays(this.#values, timeZone);
    const zone = findDayZone(value, this.#column, this.#isDayColumn, timeZone);
    if (zone === undefined) return this.#dates.format(value);
    const offset = getStableOffset(value.getTime(), zone);
    if (Number.isNaN(offset)) return this.#dates.format(toWallClock(value, zone)?.toPlainDate());
    return this.#dates.formatWallClock('PlainDate', value.getTime() + offset);
  }
}

export class Formats {
  readonly timeZone: string;
  readonly locale: string;
  readonly words: Words;
  /** Formats a number with the locale's defaults. */
  readonly number: NumberFormatter;

  constructor(locale: string | undefined, timeZone: string, words: Words) {
    this.timeZone = timeZone;
    this.locale = resolveLocale(locale);
    this.words = words;
    this.number = getNumberFormatter(this.locale);
  }
}
