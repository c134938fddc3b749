// ISO 8601 text for a `Date`, in a fraction of the time that `toISOString` takes.

export const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));

/** `month` starts at 1. A year outside 0-9999 has a sign and six digits. */
export function formatIsoDay(year: number, month: number, day: number): string {
  const isExtended = year < 0 || year > 9999;
  const digits = String(Math.abs(year)).padStart(isExtended ? 6 : 4, '0');
  return `${isExtended ? (year < 0 ? '-' : '+') : ''}${digits}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}`;
}

export const formatUtcDay = (date: Date): string =>
  formatIsoDay(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());

export const formatUtcSeconds = (date: Date): string =>
  `${formatUtcDay(date)}T${TWO_DIGITS[date.getUTCHours()]}:${TWO_DIGITS[date.getUTCMinutes()]}:${TWO_DIGITS[date.getUTCSeconds()]}`;

export const formatFraction = (date: Date): string => `.${String(date.getUTCMilliseconds()).padStart(3, '0')}`;

/** Returns `date.toISOString()` for a valid `date`. */
export const formatUtcInstant = (date: Date): string => `${formatUtcSeconds(date)}${formatFraction(date)}Z`;
