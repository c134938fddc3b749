import { parseLanguageTag } from '../i18n/language-tag.js';
import { badArgument, shown } from './checks.js';

/** One language's names. Days start with Monday at 0; months with January at 1, after an empty string. */
export interface CalendarNames {
  /** The BCP 47 tag of the locale whose names these are. */
  readonly locale: string;
  readonly dayName: readonly string[];
  readonly dayAbbr: readonly string[];
  /** The shortest form, often one character. */
  readonly dayNarrow: readonly string[];
  /** The form used within a date: Polish "stycznia". */
  readonly monthName: readonly string[];
  readonly monthAbbr: readonly string[];
  /** The form used in a heading: Polish "styczeń". */
  readonly standaloneMonthName: readonly string[];
  readonly standaloneMonthAbbr: readonly string[];
}

function shortened(names: readonly string[], length: number): readonly string[] {
  return Object.freeze(names.map((name) => name.slice(0, length)));
}

/** English weekday names, from Monday at 0. */
export const dayName: readonly string[] = Object.freeze(
  'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' '),
);
/** `dayName` in three letters. */
export const dayAbbr = shortened(dayName, 3);
/** English month names, from January at 1. */
export const monthName: readonly string[] = Object.freeze([
  '',
  ...'January February March April May June July August September October November December'.split(' '),
]);
/** `monthName` in three letters. */
export const monthAbbr = shortened(monthName, 3);

export const ENGLISH: CalendarNames = Object.freeze({
  locale: 'en',
  dayName,
  dayAbbr,
  dayNarrow: shortened(dayName, 1),
  monthName,
  monthAbbr,
  standaloneMonthName: monthName,
  standaloneMonthAbbr: monthAbbr,
});

/** Keyed by the locale that `Intl` resolved, so it cannot outgrow the locale data. */
const namesByLocale = new Map<string, CalendarNames>();

/** `Intl` would answer an unknown language in the host's, and ignore an unknown region. */
function isKnown({ baseName, region }: Intl.Locale): boolean {
  if (Intl.DateTimeFormat.supportedLocalesOf(baseName).length === 0) return false;
  return !region || new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(region) !== undefined;
}

function languageTag(locale: string): string {
  const parsed = parseLanguageTag(String(locale))?.locale;
  if (parsed && isKnown(parsed)) return parsed.baseName;
  throw badArgument(
    `unknown locale ${shown(locale)}; must be a language tag that Intl has names for, such as "de" or "pt-BR", a POSIX name such as "de_DE.UTF-8", or "C"`,
  );
}

function readNames(locale: string): CalendarNames {
  const formatter = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(locale, { ...options, calendar: 'gregory', timeZone: 'UTC' });

  function days(weekday: 'long' | 'short' | 'narrow'): readonly string[] {
    const { format } = formatter({ weekday });
    // 2024 began on a Monday.
    return Object.freeze(dayName.map((_, index) => format(Date.UTC(2024, 0, index + 1))));
  }

  function months(month: 'long' | 'short'): [inDate: readonly string[], standalone: readonly string[]] {
    const dates = monthName.slice(1).map((_, index) => Date.UTC(2024, index, 15));
    // Greek gives the genitive even for a bare month, and the nominative only beside a year. The year is cut from the
    // text because `formatToParts` with a year aborts the process in some locales, such as `gd`.
    const alone = formatter(/^el\b/.test(locale) ? { month, year: 'numeric' } : { month });
    const standalone = dates.map((date) => alone.format(date).replace(/\s2024$/, ''));
    const withDay = formatter({ month, day: 'numeric' });
    const inDate = dates.map((date, index) => {
      const part = withDay.formatToParts(date).find(({ type }) => type === 'month')?.value;
      // Some locales write the month of a date as a number, which is not a name.
      return part === undefined || /^\p{Nd}+$/u.test(part) ? (standalone[index] as string) : part;
    });
    return [Object.freeze(['', ...inDate]), Object.freeze(['', ...standalone])];
  }

  const [[longInDate, standaloneMonthName], [shortInDate, standaloneMonthAbbr]] = [months('long'), months('short')];
  return Object.freeze({
    locale,
    dayName: days('long'),
    dayAbbr: days('short'),
    dayNarrow: days('narrow'),
    monthName: longInDate,
    monthAbbr: shortInDate,
    standaloneMonthName,
    standaloneMonthAbbr,
  });
}

/**
 * Gregorian day and month names for a language tag or a POSIX locale name; without one, for the host's locale.
 *
 * @example localeNames('pl').standaloneMonthName[1] // 'styczeń'
 */
export function localeNames(locale?: string): CalendarNames {
  if (/^(C|POSIX)(\.[\w-]+)?$/.test(locale ?? '')) return ENGLISH;
  const asked = locale === undefined || locale === '' ? undefined : languageTag(locale);
  const resolved = new Intl.DateTimeFormat(asked).resolvedOptions().locale;
  const names = namesByLocale.get(resolved) ?? readNames(resolved);
  namesByLocale.set(resolved, names);
  return names;
}
