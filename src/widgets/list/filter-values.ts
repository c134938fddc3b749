// Converts the texts of a filter in the URL to its value.
import { parseTemporal } from '../../calendar/date-values.js';
import type { Filter } from './plan.js';
import type { ChoiceValue, DateRange, Words } from './types.js';

export const MAX_TEXT_LENGTH = 200;
const LAST_DAY = '9999-12-31';

/** Has `messageKey` if the filter is invalid, and neither property if it is not in use. */
interface ParsedFilter {
  readonly value?: ChoiceValue | DateRange | undefined;
  readonly messageKey?: keyof Words;
}

export const isDay = (text: string): boolean =>
  /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) && parseTemporal('PlainDate', text) !== undefined;

/** Returns the keys of the filter's controls in the URL, without the list's name. */
export const getInputKeys = ({ key, type }: Filter): string[] =>
  type === 'dateRange' ? [`${key}.from`, `${key}.to`] : [key];

export const findChoice = ({ choices }: Filter, text: string): Filter['choices'][number] | undefined =>
  choices.find(([value]) => String(value) === text);

/** Returns the text for a filter's control. It is not trimmed, since the user may be about to type the next word. */
export function sanitizeText(filter: Filter, text: string): string {
  if (text === '' || findChoice(filter, text)) return text;
  // PostgreSQL rejects a NUL, and truncation may split a surrogate pair.
  return text.slice(0, MAX_TEXT_LENGTH).replace(/[\p{Cc}\p{Surrogate}]/gu, ' ');
}

function parseDateRange(from: string | undefined, to: string | undefined, timeZone: string): ParsedFilter {
  if (from && to && from > to) return { messageKey: 'invertedRange' };
  const getStartOfDay = (day: string, days: number): Date =>
    new Date(Temporal.PlainDate.from(day).add({ days }).toZonedDateTime(timeZone).epochMilliseconds);
  const start = from ? getStartOfDay(from, 0) : undefined;
  // The ISO text of the year 10000 starts with "+", and would sort before every other.
  const end = to && to !== LAST_DAY ? getStartOfDay(to, 1) : undefined;
  return { value: { from, to, start, end } };
}

/** `texts` has one entry for each of `getInputKeys(filter)`. */
export function parseFilter(filter: Filter, texts: readonly string[], timeZone: string): ParsedFilter {
  if (texts.every((text) => text === '')) return {};
  if (filter.type === 'choice') {
    const choice = findChoice(filter, texts[0] as string);
    return choice ? { value: choice[0] } : { messageKey: 'unknownChoice' };
  }
  if (filter.type === 'text') return { value: texts[0]?.trim() || undefined };
  if (!texts.every((text) => text === '' || isDay(text))) return { messageKey: 'invalidDate' };
  if (filter.type === 'date') return { value: texts[0] };
  return parseDateRange(texts[0] || undefined, texts[1] || undefined, timeZone);
}
