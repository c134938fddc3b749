// Days are handled as ISO text, in the Gregorian calendar whatever the locale's own.
import { formatIsoWeek } from '../../calendar/date-values.js';
import { daysInMonth } from '../../calendar/gregorian.js';
import { cached, type ParseFailure, toPlainText } from './locale.js';

const MAX_DATE_LENGTH = 100;
const EXAMPLE = '2026-12-31';
const ISO = /^\d{4}-\d\d-\d\d$/;
const SEPARATORS = /[\s.,/،-]+/;

const getMidnight = (iso: string): Date => new Date(`${iso}T00:00:00Z`);
const splitWords = (text: string, locale: string): string[] =>
  toPlainText(text, locale).toLocaleLowerCase(locale).replace(/\d+/g, ' ').split(SEPARATORS).filter(Boolean);

const getDateConventions = cached((locale: string) => {
  const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(locale, { ...options, calendar: 'gregory', timeZone: 'UTC' });
  const full = (month: 'numeric' | 'short' | 'long'): Intl.DateTimeFormat =>
    format({ year: 'numeric', month, day: 'numeric' });
  const [digits, words] = [full('numeric'), full('short')];
  const sample = toPlainText(digits.format(getMidnight(EXAMPLE)), locale);
  const order = digits
    .formatToParts(getMidnight(EXAMPLE))
    .flatMap(({ type }) => (/^(?:day|month|year)$/.test(type) ? type.charAt(0) : []))
    .join('');

  const years = [digits, words, full('long'), format({ month: 'short' }), format({ month: 'long' })].map((each) =>
    Array.from({ length: 12 }, (_, month) => splitWords(each.format(Date.UTC(2026, month, 15)), locale)),
  );
  // Words that come with every month carry no information about the day, such as the "de" of Spanish.
  const fillers = new Set(
    years.flatMap((year) => year.flat().filter((word) => year.every((month) => month.includes(word)))),
  );
  /** A name that two months share maps to 0. */
  const months = new Map<string, number>();
  for (const year of years) {
    for (const [index, written] of year.entries()) {
      const name = written.filter((word) => !fillers.has(word)).join(' ');
      if (name) months.set(name, (months.get(name) ?? index + 1) === index + 1 ? index + 1 : 0);
    }
  }
  return { words, order, separator: /[./-]/.exec(sample)?.[0] ?? '/', fillers, months };
});

/** A day for a report (`words`), or for a text box (`digits`), from which `parseDate` takes it back. */
export function formatDate(iso: string, locale: string, style: 'words' | 'digits'): string {
  const { words, order, separator } = getDateConventions(locale);
  if (style === 'words') return words.format(getMidnight(iso));
  const [year, month, day] = iso.split('-');
  if (order.includes('dm')) return [day, month, year].join(separator);
  return order === 'mdy' ? [month, day, year].join(separator) : iso;
}

export function isRealDay(iso: string): boolean {
  if (!ISO.test(iso)) return false;
  const [year, month, day] = [Number(iso.slice(0, 4)), Number(iso.slice(5, 7)), Number(iso.slice(8))];
  return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** A day and time (`2026-04-03T10:30`) as an input of this type contains it; undefined if the type is not for dates. */
export function formatClockForInput(type: string, clock: string): string | undefined {
  const day = clock.slice(0, 10);
  if (type === 'week') return formatIsoWeek(Temporal.PlainDate.from(day));
  if (type === 'month') return day.slice(0, 7);
  return type === 'date' ? day : type === 'time' ? clock.slice(11) : type === 'datetime-local' ? clock : undefined;
}

type YearMonthDay = [string, string, string];

/** Three numbers, in the order that the locale and the position of the year imply. */
function arrange(text: string, [first, second, third]: YearMonthDay, locale: string): YearMonthDay | undefined {
  const { order, separator } = getDateConventions(locale);
  if (first.length > 2) return order === 'ydm' ? undefined : [first, second, third];
  if (third.length < 4) return [third, second, first];
  // Points are the convention of locales that put the day first.
  const isForeign = order === 'mdy' && separator !== '.' && text.includes('.');
  if (Number(first) !== Number(second) && (isForeign || order === 'ymd')) return undefined;
  return order === 'mdy' ? [third, first, second] : [third, second, first];
}

/** Reads ISO text, or a date as people in the locale write it. What could be taken two ways is rejected. */
export function parseDate(typed: string, locale: string): string | ParseFailure {
  const values = { example: formatDate(EXAMPLE, locale, 'digits') };
  if (typed.length > MAX_DATE_LENGTH) return { reason: 'notDate', values };
  const { fillers, months } = getDateConventions(locale);
  const text = toPlainText(typed, locale)
    .trim()
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/i, '');
  const numbers = text.match(/\d+/g) ?? [];
  const name = splitWords(text, locale)
    .filter((word) => !fillers.has(word))
    .join(' ');
  const named = months.get(name);

  let result: YearMonthDay | undefined;
  if (named && numbers.length === 2) {
    const [first, second] = numbers as [string, string];
    result = first.length > 2 ? [first, String(named), second] : [second, String(named), first];
  } else if (name === '' && numbers.length === 3) result = arrange(text, numbers as YearMonthDay, locale);
  else return { reason: 'notDate', values };

  if (!result) return { reason: 'unclearDate', values };
  const [year, month, day] = result;
  if (year.length !== 4) return { reason: 'shortYear', values };
  const iso = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return isRealDay(iso) ? iso : { reason: 'noSuchDate', values };
}
