// How a browser sanitizes an input's `value`: https://html.spec.whatwg.org/#value-sanitization-algorithm
import { daysInMonth, isLeap, weekday } from '../../calendar/gregorian.js';
import { hexColour } from '../../languages/albatross/runtime/colours.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

const NUMBER = /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?$/i;
const DAY = /^(\d{4,6})-(\d\d)-(\d\d)$/;
const WEEK = /^(\d{4,6})-W(\d\d)$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,3})?)?$/;
/** The last full year in the range of `Date`. */
const MAX_YEAR = 275_759;

/** Returns `text` as it is after a round trip through a page and a submission, but with `\n` for line breaks. */
export const normalizeText = (text: string): string =>
  /[\0\r\ud800-\udfff]/.test(text) ? text.replace(/\r\n?/g, '\n').replace(/\0|\p{Cs}/gu, '\ufffd') : text;

const stripNewlines = (text: string): string => text.replace(/[\r\n]/g, '');

function trimSpace(text: string): string {
  const isSpace = (index: number): boolean => ' \t\n\f\r'.includes(text.charAt(index));
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (end > start && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

export const parseNumber = (text = ''): number | undefined =>
  NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;

function isDay(text: string): boolean {
  const [year = 0, month = 0, day = 0] = DAY.exec(text)?.slice(1).map(Number) ?? [];
  return year > 0 && year <= MAX_YEAR && month > 0 && month <= 12 && day > 0 && day <= daysInMonth(year, month);
}

function isWeek(text: string): boolean {
  const [year = 0, week = 0] = WEEK.exec(text)?.slice(1).map(Number) ?? [];
  if (year < 1 || year > MAX_YEAR) return false;
  const firstWeekday = weekday(2000 + (year % 400), 1, 1);
  return week > 0 && week <= (firstWeekday === 3 || (firstWeekday === 2 && isLeap(year)) ? 53 : 52);
}

function sanitizeLocalDateTime(text: string): string {
  const [day = '', time = '', ...rest] = text.split(/[T ]/);
  if (rest.length > 0 || !isDay(day) || !TIME.test(time)) return '';
  const shortest = time.replace(/(\.\d*?)0+$/, '$1').replace(/\.$/, '');
  return `${day.replace(/^0+(?=\d{4})/, '')}T${shortest.length === 8 ? shortest.replace(/:00$/, '') : shortest}`;
}

function sanitizeRange(text: string, attributes: Attributes): string {
  const min = parseNumber(attributes.min) ?? 0;
  const max = Math.max(min, parseNumber(attributes.max) ?? 100);
  const clamped = Math.min(max, Math.max(min, parseNumber(text) ?? (min + max) / 2));
  // Browsers compute in decimal, so the errors of binary fractions are rounded away.
  const roundDecimal = (value: number): number => Number(value.toPrecision(15));
  const isAnyStep = attributes.step?.toLowerCase() === 'any';
  // Chromium keeps the exponent of a number on which it does no arithmetic.
  const [, fraction = '', exponent = 0] = /(?:\.(\d+))?e\+?(\d+)$/i.exec(text) ?? [];
  const isVerbatim =
    clamped === parseNumber(text) && (isAnyStep || (attributes.min === undefined && text === attributes.value));
  if (isVerbatim && clamped !== 0 && Number(exponent) > fraction.length) return clamped.toExponential();
  if (isAnyStep) return String(roundDecimal(clamped));
  const step = Math.max(0, parseNumber(attributes.step) ?? 0) || 1;
  const base = parseNumber(attributes.min) ?? parseNumber(attributes.value) ?? 0;
  const steps = roundDecimal((clamped - base) / step);
  const nearest = Math.sign(steps) * Math.round(Math.abs(steps));
  const scale = 10 ** (14 - Math.floor(Math.log10(Math.max(Math.abs(base), Math.abs(clamped), step))));
  const getStepValue = (count: number): number => roundDecimal(Math.round((base + count * step) * scale) / scale);
  const stepped = getStepValue(nearest + (getStepValue(nearest) > max ? -1 : getStepValue(nearest) < min ? 1 : 0));
  return String(stepped >= min && stepped <= max ? stepped : clamped);
}

/** Returns the value of an input of `type` whose `value` attribute is `text`. */
export function sanitizeValue(type: string, text: string, attributes: Attributes = {}): string {
  switch (type) {
    case 'hidden':
    case 'textarea':
      return text;
    case 'url':
      return trimSpace(stripNewlines(text));
    case 'email':
      return (attributes.multiple === undefined ? [stripNewlines(text)] : stripNewlines(text).split(','))
        .map(trimSpace)
        .join(',');
    case 'number':
      return parseNumber(text) === undefined ? '' : text;
    case 'range':
      return sanitizeRange(text, attributes);
    case 'color':
      return hexColour(text);
    case 'date':
      return isDay(text) ? text : '';
    case 'month':
      return isDay(`${text}-01`) ? text : '';
    case 'week':
      return isWeek(text) ? text : '';
    case 'time':
      return TIME.test(text) ? text : '';
    case 'datetime-local':
      return sanitizeLocalDateTime(text);
    default:
      return stripNewlines(text);
  }
}
