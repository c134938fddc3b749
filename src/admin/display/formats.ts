// Formats cell values as text, for one locale and time zone.
import { formatValue, isValidValue } from '../../database/catalog/index.js';
import type { BinarySummary, CellValue, ColumnType } from '../../database/catalog/types.js';
import { parseLanguageTag } from '../../i18n/language-tag.js';
import { getNumberFormatter, type NumberFormatter } from '../../i18n/number-formatter.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import type { AdminContext } from '../options.js';

const DECIMAL_PATTERN = /^-?\d{1,300}(?:\.(\d{1,100}))?$/;
/** Of a double. */
const MAX_EXACT_DIGIT_COUNT = 15;
const DAY: Intl.DateTimeFormatOptions = { year: 'numeric', month: 'short', day: 'numeric' };
const MINUTE: Intl.DateTimeFormatOptions = { hour: 'numeric', minute: '2-digit' };
const SECOND: Intl.DateTimeFormatOptions = { ...MINUTE, second: '2-digit' };
/** A value without a time zone is parsed and formatted as UTC, so it is never shifted. */
const DATE_OPTIONS = {
  date: { ...DAY, timeZone: 'UTC' },
  time: { ...MINUTE, timeZone: 'UTC' },
  timeWithSeconds: { ...SECOND, timeZone: 'UTC' },
  dateTime: { ...DAY, ...MINUTE, timeZone: 'UTC' },
  dateTimeWithSeconds: { ...DAY, ...SECOND, timeZone: 'UTC' },
  instant: { ...DAY, ...MINUTE },
  instantWithSeconds: { ...DAY, ...SECOND, timeZoneName: 'short' },
} as const satisfies Record<string, Intl.DateTimeFormatOptions>;

export class Formats {
  readonly collator: Intl.Collator;
  readonly #locale: string;
  readonly #timeZone: string;
  readonly #formatFloat: NumberFormatter;
  /** By the number of fraction digits. */
  readonly #decimalFormatters = new Map<number, NumberFormatter>();
  readonly #dateFormats = new Map<keyof typeof DATE_OPTIONS, Intl.DateTimeFormat>();

  constructor(locale: string, timeZone: string) {
    this.#locale = Intl.NumberFormat.supportedLocalesOf(parseLanguageTag(locale)?.locale ?? [])[0] ?? 'en-US';
    this.#timeZone = timeZone;
    this.#formatFloat = getNumberFormatter(this.#locale, { maximumSignificantDigits: MAX_EXACT_DIGIT_COUNT });
    this.collator = new Intl.Collator(this.#locale, { numeric: true });
  }

  /** Keeps every digit of decimal text. Other text is returned unchanged. */
  formatNumber(value: number | bigint | string): string {
    if (typeof value === 'number' && !Number.isInteger(value)) return this.#formatFloat(value);
    const match = typeof value === 'string' ? DECIMAL_PATTERN.exec(value) : [];
    if (!match) return value as string;
    const format = this.#decimalFormatters.getOrInsertComputed(match[1]?.length ?? 0, (count) =>
      getNumberFormatter(this.#locale, { minimumFractionDigits: count, maximumFractionDigits: count }),
    );
    // A number is formatted faster than text.
    return format(
      typeof value === 'string' && value.length <= MAX_EXACT_DIGIT_COUNT ? Number(value) : (value as number),
    );
  }

  formatByteCount(byteCount: number): string {
    return Math.ceil(byteCount / 1000).toLocaleString(this.#locale, { style: 'unit', unit: 'kilobyte' });
  }

  formatDate(style: keyof typeof DATE_OPTIONS, epochMs: number): string {
    const create = (): Intl.DateTimeFormat =>
      new Intl.DateTimeFormat(this.#locale, { timeZone: this.#timeZone, ...DATE_OPTIONS[style] });
    return this.#dateFormats.getOrInsertComputed(style, create).format(epochMs);
  }

  /** A stored value that does not fit `type` is returned as it is stored. */
  formatCell(type: ColumnType, value: CellValue, includesSeconds: boolean): string {
    if (value === null) return '';
    switch (type.kind) {
      case 'integer':
      case 'float':
      case 'decimal':
        return this.formatNumber(value as number);
      case 'date':
      case 'time':
      case 'dateTime':
      case 'instant':
        return isValidValue(type, value) ? this.#formatTemporal(type.kind, `${value}`, includesSeconds) : `${value}`;
      case 'binary':
        return this.formatByteCount((value as BinarySummary).byteLength ?? Number(value));
      default:
        if (!Array.isArray(value)) return formatValue(value);
        return value.map((item) => this.formatCell(type.item as ColumnType, item, includesSeconds)).join(', ');
    }
  }

  #formatTemporal(kind: 'date' | 'time' | 'dateTime' | 'instant', text: string, includesSeconds: boolean): string {
    // Many schemas store days in a column with a time.
    if (kind === 'date' || (kind === 'dateTime' && text.endsWith('T00:00:00')))
      return this.formatDate('date', Date.parse(text.slice(0, 10)));
    const epochMs = Date.parse(kind === 'instant' ? text : `${kind === 'time' ? '1970-01-01T' : ''}${text}Z`);
    const hasSeconds = includesSeconds && (kind === 'instant' || epochMs % 60_000 !== 0);
    return this.formatDate(hasSeconds ? `${kind}WithSeconds` : kind, epochMs);
  }
}

// Constructing a format takes far longer than using one.
const formatsByKey = new BoundedCache<string, Formats>(50);

export function getFormats({ locale = '', timeZone }: AdminContext): Formats {
  const key = `${locale} ${timeZone}`;
  const formats = formatsByKey.get(key) ?? new Formats(locale, timeZone);
  formatsByKey.set(key, formats);
  return formats;
}
