// Formats numbers exactly as `Intl.NumberFormat` does, without calling it for the values that need no rounding.
import { BoundedCache } from '../text/bounded-cache.js';

export type NumberFormatter = (value: number | bigint | `${number}`) => string;

/** How a locale writes the positive numbers that have one count of integer digits. */
interface Layout {
  readonly prefix: string;
  /** The count of digits before each group separator. */
  readonly groupEnds: readonly number[];
  readonly groupSeparator: string;
  readonly suffix: string;
}

/** From `MIN_VALUE` up, the text of a number has no exponent. Up to `MAX_DIGIT_COUNT` digits, it is exact. */
const MIN_VALUE = 1e-6;
const MAX_DIGIT_COUNT = 15;
const MAX_VALUE = 10 ** MAX_DIGIT_COUNT;
const NUMERIC_PART = /^(?:integer|group|decimal|fraction)$/;

// Constructing a format takes far longer than using one.
const formatters = new BoundedCache<string, NumberFormatter>(200);

/** Returns whether the format writes ASCII digits in full, between texts that do not depend on the value. */
function isPositional(options: Intl.ResolvedNumberFormatOptions): boolean {
  return (
    options.numberingSystem === 'latn' &&
    options.notation === 'standard' &&
    (options.style === 'decimal' || (options.style === 'currency' && options.currencyDisplay !== 'name')) &&
    options.minimumIntegerDigits === 1 &&
    (options.minimumSignificantDigits ?? 1) === 1 &&
    (options.maximumSignificantDigits ?? MAX_DIGIT_COUNT) >= MAX_DIGIT_COUNT &&
    options.roundingIncrement === 1 &&
    options.roundingPriority === 'auto' &&
    options.trailingZeroDisplay === 'auto'
  );
}

function createLayout(format: Intl.NumberFormat, digitCount: number): Layout {
  let [prefix, groupSeparator, suffix, digitsSoFar] = ['', '', '', 0];
  const groupEnds: number[] = [];
  for (const { type, value } of format.formatToParts(10 ** (digitCount - 1))) {
    if (type === 'integer') digitsSoFar += value.length;
    else if (type === 'group') {
      groupEnds.push(digitsSoFar);
      groupSeparator = value;
    } else if (digitsSoFar === 0) prefix += value;
    else if (!NUMERIC_PART.test(type)) suffix += value;
  }
  return { prefix, groupEnds, groupSeparator, suffix };
}

function createNumberFormatter(format: Intl.NumberFormat): NumberFormatter {
  const options = format.resolvedOptions();
  if (!isPositional(options)) return format.format;
  const { minimumFractionDigits = 0, maximumFractionDigits = MAX_DIGIT_COUNT } = options;
  const decimalSeparator = format.formatToParts(1.5).find(({ type }) => type === 'decimal')?.value;
  const zero = format.format(0);
  const layouts: Layout[] = [];
  return (value) => {
    if (Object.is(value, 0)) return zero;
    if (typeof value !== 'number' || !(value >= MIN_VALUE && value < MAX_VALUE)) return format.format(value);
    const text = String(value);
    const pointIndex = Number.isInteger(value) ? text.length : text.indexOf('.');
    const fraction = text.slice(pointIndex + 1);
    if (text.length > MAX_DIGIT_COUNT || fraction.length > maximumFractionDigits) return format.format(value);
    layouts[pointIndex] ??= createLayout(format, pointIndex);
    const { prefix, groupEnds, groupSeparator, suffix } = layouts[pointIndex];
    const isUnchanged =
      prefix === '' && suffix === '' && groupEnds.length === 0 && fraction.length >= minimumFractionDigits;
    if (isUnchanged && (fraction === '' || decimalSeparator === '.')) return text;
    let result = prefix;
    let start = 0;
    for (const end of groupEnds) {
      result += text.slice(start, end) + groupSeparator;
      start = end;
    }
    result += text.slice(start, pointIndex);
    if (fraction !== '' || minimumFractionDigits > 0)
      result += decimalSeparator + fraction.padEnd(minimumFractionDigits, '0');
    return result + suffix;
  };
}

/** Returns a cached equivalent of `new Intl.NumberFormat(locale, options).format`. */
export function getNumberFormatter(locale: string, options?: Intl.NumberFormatOptions): NumberFormatter {
  const key = options ? locale + JSON.stringify(options) : locale;
  let formatter = formatters.get(key);
  if (!formatter) {
    formatter = createNumberFormatter(new Intl.NumberFormat(locale, options));
    formatters.set(key, formatter);
  }
  return formatter;
}
