// Days are kept as "2030-01-31", months as "2030-01" and times as "09:30", so they sort as text.
import { z } from 'zod';

export const today = (): string => String(Temporal.Now.plainDateISO());

export const thisMonth = (): string => String(Temporal.PlainYearMonth.from(today()));

/** For `?month=` in an address. */
export const monthSchema = z
  .string()
  .regex(/^2\d{3}-(0[1-9]|1[0-2])$/)
  .default(thisMonth);

export const firstOf = (month: string): Temporal.PlainDate =>
  Temporal.PlainYearMonth.from(month).toPlainDate({ day: 1 });

export const shiftMonth = (month: string, count: number): string =>
  String(Temporal.PlainYearMonth.from(month).add({ months: count }));

export const dayName = (day: string, locale: string | undefined): string =>
  Temporal.PlainDate.from(day).toLocaleString(locale, {
    weekday: 'short',
    day: 'numeric',
    month: 'short',
    year: 'numeric',
  });

export const monthName = (month: string, locale: string | undefined): string =>
  firstOf(month).toLocaleString(locale, { month: 'long', year: 'numeric' });
