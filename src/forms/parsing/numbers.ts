import { getNumberFormatter, type NumberFormatter } from '../../i18n/number-formatter.js';
import { memoizeText } from '../../text/memoize-text.js';
import { cached, type ParseFailure, toPlainText } from './locale.js';

export interface NumberStyle {
  /** Exactly this many decimal places. Without it, as many as the number has. */
  readonly decimals?: number | undefined;
  readonly grouping?: boolean | undefined;
}

/** The largest and the smallest double take some 330 digits, and separators. */
const MAX_NUMBER_LENGTH = 1000;
const NUMBER = /^([+-]?) ?([\d .,'٫٬،⹁]+?)(?:e([+-]?\d{1,3}))?$/i;

const PLAIN = /^(-?)(?=\.?\d)(\d*)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i;

/** What `toDecimal` returns, but for a negative number above -1. */
const CANONICAL = /^(?:-?[1-9]\d*|0)(?:\.\d+)?$/;
/** A double represents every decimal of this length. */
const MAX_EXACT_LENGTH = 15;

/** Whether the text is a number as programs write it, and as `<input type="number">` does in every language. */
export const isPlainNumber = (text: string): boolean => text.length <= MAX_NUMBER_LENGTH && PLAIN.test(text);

/** A number, a bigint, or text or an object that is written as a number, in full: `'-1234.50'`. */
export function toDecimal(value: unknown): string | undefined {
  const text = Array.isArray(value) || (typeof value === 'object' && !value?.toString) ? '' : String(value).trim();
  if (text.length <= MAX_NUMBER_LENGTH && CANONICAL.test(text)) return text;
  if (!isPlainNumber(text)) return undefined;
  const [, sign, whole = '', fraction = '', exponent = 0] = PLAIN.exec(text) ?? [];
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const [before, after] = [digits.slice(0, Math.max(0, point)), digits.slice(Math.max(0, point))];
  return `${/[1-9]/.test(digits) ? sign : ''}${before.replace(/^0+/, '') || '0'}${after && `.${after}`}`;
}

/** How many decimal places matter. */
export const countDecimalPlaces = (decimal: string): number => (decimal.split('.')[1] ?? '').replace(/0+$/, '').length;

function countFractionDigits(decimal: string): number {
  const pointIndex = decimal.indexOf('.');
  return pointIndex < 0 ? 0 : decimal.length - pointIndex - 1;
}

/** The decimal as a count of units of the given place, rounded half away from zero. */
function toUnits(decimal: string, decimalPlaces: number): bigint {
  const [whole = '', fraction = ''] = decimal.replace('-', '').split('.');
  const units =
    BigInt(whole + fraction.slice(0, decimalPlaces).padEnd(decimalPlaces, '0')) +
    BigInt(fraction.charAt(decimalPlaces) >= '5');
  return decimal.startsWith('-') ? -units : units;
}

const fromUnits = (units: bigint, decimalPlaces: number): string => toDecimal(`${units}e-${decimalPlaces}`) ?? 'NaN';

export function withPlaces(decimal: string, decimalPlaces: number | undefined): string {
  if (decimalPlaces === undefined) return decimal;
  const missingCount = decimalPlaces - countFractionDigits(decimal);
  if (missingCount < 0 || !CANONICAL.test(decimal)) return fromUnits(toUnits(decimal, decimalPlaces), decimalPlaces);
  return missingCount === 0
    ? decimal
    : decimal + (missingCount === decimalPlaces ? '.' : '') + '0'.repeat(missingCount);
}

export function isLess(a: string, b: string): boolean {
  if (Number(a) !== Number(b)) return Number(a) < Number(b);
  const decimalPlaces = Math.max(countFractionDigits(a), countFractionDigits(b));
  return toUnits(a, decimalPlaces) < toUnits(b, decimalPlaces);
}

/** Adds decimals as they are written, so that 0.1 and 0.2 make 0.3. */
export function exactSum(decimals: readonly string[]): string {
  const decimalPlaces = decimals.reduce((most, decimal) => Math.max(most, countFractionDigits(decimal)), 0);
  return fromUnits(
    decimals.reduce((sum, decimal) => sum + toUnits(decimal, decimalPlaces), 0n),
    decimalPlaces,
  );
}

function getFormatOptions(decimals: number | undefined, grouping: boolean | undefined): Intl.NumberFormatOptions {
  const digits =
    decimals === undefined
      ? { maximumSignificantDigits: 21 }
      : { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return { ...digits, useGrouping: Boolean(grouping), signDisplay: 'negative' };
}

/** For each locale, by the index that `formatNumber` computes from a style. */
const getFormatters = memoizeText((): NumberFormatter[] => []);

export function formatNumber(value: number | bigint, locale: string, { decimals, grouping }: NumberStyle = {}): string {
  const formatters = getFormatters(locale);
  const index = 2 * ((decimals ?? -1) + 1) + (grouping ? 1 : 0);
  formatters[index] ??= getNumberFormatter(locale, getFormatOptions(decimals, grouping));
  return formatters[index](value);
}

const getOneDigitFormat = cached((key: string) => {
  const [locale, grouping] = key.split(' ');
  return new Intl.NumberFormat(locale, getFormatOptions(1, Boolean(grouping)));
});

/** Writes every digit of a decimal, however many it has. */
export function formatDecimal(decimal: string, locale: string, { decimals, grouping }: NumberStyle = {}): string {
  const rounded = withPlaces(decimal, decimals);
  if (rounded.length <= MAX_EXACT_LENGTH)
    return formatNumber(Number(rounded), locale, { decimals: countFractionDigits(rounded), grouping });
  const [whole = '', fraction = ''] = rounded.split('.');
  if (fraction === '') return formatNumber(BigInt(whole), locale, { decimals: 0, grouping });
  const digits = Array.from(fraction, (digit) => formatNumber(Number(digit), locale)).join('');
  return getOneDigitFormat(`${locale} ${grouping || ''}`)
    .formatToParts(`${whole}.5` as `${number}`)
    .map(({ type, value }) => (type === 'fraction' ? digits : value))
    .join('');
}

const getSeparators = cached((locale: string) => {
  const parts = new Intl.NumberFormat(locale, { useGrouping: true }).formatToParts(1234567890.5);
  const mark = (type: string): string => toPlainText(parts.find((part) => part.type === type)?.value ?? ' ', locale);
  const groups = parts.filter(({ type }) => type === 'integer').map(({ value }) => [...value].length);
  return { decimal: mark('decimal'), group: mark('group'), sizes: { last: groups.at(-1), inner: groups.at(-2) } };
});

/** Whether digits are split as thousands are, or as the locale splits them (12,34,567). */
function isGrouped([first = '', ...rest]: readonly string[], locale: string): boolean {
  return [{ last: 3, inner: 3 }, getSeparators(locale).sizes].some(
    ({ last = 3, inner = 3 }) =>
      /^[1-9]\d*$/.test(first) &&
      first.length <= (rest.length === 1 ? last : inner) &&
      rest.every((group, index) => /^\d+$/.test(group) && group.length === (index === rest.length - 1 ? last : inner)),
  );
}

/** A point or comma that has no use in the locale is taken for a decimal mark, where it cannot be grouping. */
function findDecimalMark(body: string, locale: string): string {
  const { decimal, group } = getSeparators(locale);
  const [, whole = '', mark, fraction = ''] = /^([\d ']*)([.,])(\d+)$/.exec(body) ?? [];
  if (mark === undefined || mark === group) return decimal;
  return isGrouped([whole.replace(/\D/g, ''), fraction], locale) ? decimal : mark;
}

/** Reads a number as people in the locale write it. What could be taken two ways is rejected. */
export function parseDecimal(text: string, locale: string, isWhole: boolean): string | ParseFailure {
  const example = formatNumber(isWhole ? 12345 : 12345.6, locale, { grouping: true });
  if (text.length > MAX_NUMBER_LENGTH) return { reason: 'tooManyDigits' };
  const [, sign, body = '', exponent] = NUMBER.exec(toPlainText(text, locale).trim()) ?? [];
  if (!/\d/.test(body)) return { reason: isWhole ? 'notInteger' : 'notNumber', values: { example } };

  const unclear = (mark: string): ParseFailure => ({ reason: 'unclearNumber', values: { mark, example } });
  const decimal = findDecimalMark(body, locale);
  const [whole = '', fraction = '', ...more] = body.split(decimal);
  if (more.length > 0) return unclear(decimal);
  const unexpected = /\D/.exec(fraction);
  if (unexpected) return unclear(unexpected[0]);
  const [separator] = /\D/.exec(whole) ?? [];
  if (separator !== undefined) {
    const isKnown = separator === getSeparators(locale).group || separator === ' ' || separator === "'";
    if (!isKnown || !isGrouped(whole.split(separator), locale)) return unclear(separator);
  }
  // Not even "1.000" is whole: whoever wrote it may have meant a thousand.
  if (isWhole && (fraction !== '' || exponent !== undefined)) return { reason: 'notInteger' };

  const plain = `${sign === '-' ? '-' : ''}0${whole.replace(/\D/g, '')}.${fraction}`.replace(/\.$/, '');
  return toDecimal(`${plain}e${exponent ?? 0}`) ?? { reason: 'tooManyDigits' };
}

/** The double that is written as this decimal, if there is one. */
export function exactNumber(decimal: string): number | undefined {
  const value = Number(decimal);
  return toDecimal(value) === withPlaces(decimal, countDecimalPlaces(decimal)) ? value : undefined;
}
