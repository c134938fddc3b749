// A library's default messages are English, and written for programmers. These are their equivalents in the user's language.
// What a schema's author wrote is left as it is.

import { CalendarDate } from '../../calendar/calendar-date.js';
import { formatMessage, isEnglish, type Language, type MessageName, type MessageValues } from '../model/messages.js';
import { formatDate } from '../parsing/dates.js';
import { formatNumber, toDecimal } from '../parsing/numbers.js';
import { matchesPattern } from './shape.js';
import type { Shape } from './shape-types.js';

const ZOD =
  /^(?:Too (?:small|big): expected |Invalid discriminator value|Invalid (?:input|option|string|number)(?:$|: )|Invalid (?:email address|URL|UUID|GUID|ISO \w+|IPv\d \w+|E\.164 number)$)/;
const VALIBOT = /^Invalid [\w -]+: (?:Expected|Received) /;
const ARKTYPE = /^.*?\bmust be\b/;
const DEFAULT_MESSAGE_PATTERNS: Readonly<Record<string, RegExp>> = { zod: ZOD, valibot: VALIBOT, arktype: ARKTYPE };

type Violation = readonly [MessageName, MessageValues?];

function findTextViolation(shape: Shape, text: string, message: string): Violation | undefined {
  const { minLength: min = 0, maxLength: max = Number.POSITIVE_INFINITY, format } = shape;
  // The schema may have trimmed the text first.
  if (text.trim().length < min) return ['tooShort', { min }];
  if (text.length > max) return ['tooLong', { max }];
  if (format === 'email' && /email/i.test(message)) return ['notEmail'];
  if (format === 'uri' && /url/i.test(message)) return ['notUrl'];
  return /pattern|format|matched by|regex/i.test(message) && !matchesPattern(shape, text) ? ['notFormat'] : undefined;
}

function findNumberViolation(shape: Shape, value: number, locale: string): Violation | undefined {
  const { minimum, maximum, exclusiveMinimum: above, exclusiveMaximum: below, multipleOf: step } = shape;
  const written = (limit: number): string => formatNumber(limit, locale);
  if (above !== undefined && value <= above) return ['notAbove', { min: written(above) }];
  if (below !== undefined && value >= below) return ['notBelow', { max: written(below) }];
  if (minimum !== undefined && value < minimum) return ['tooSmall', { min: written(minimum) }];
  if (maximum !== undefined && value > maximum) return ['tooLarge', { max: written(maximum) }];
  return step && !Number.isInteger(Number((value / step).toPrecision(14)))
    ? ['notMultiple', { step: written(step) }]
    : undefined;
}

function findDateViolation({ earliest, latest }: Shape, value: Date, locale: string): Violation | undefined {
  const isEarly = earliest !== undefined && value.getTime() < earliest;
  const limit = isEarly ? earliest : latest !== undefined && value.getTime() > latest ? latest : undefined;
  if (limit === undefined) return undefined;
  // The limit may fall within a day, whose midnight is then too early.
  const day = CalendarDate.from(new Date(limit));
  const nearest = isEarly && day.toDate().getTime() < limit ? day.addDays(1) : day;
  const written = formatDate(String(nearest), locale, 'words');
  return isEarly ? ['tooEarly', { min: written }] : ['tooLate', { max: written }];
}

function findListViolation(
  { minItems: min = 0, maxItems: max, item }: Shape,
  { length }: readonly unknown[],
): Violation | undefined {
  const isTable = item?.kind === 'object';
  if (length < min) return [isTable ? (min === 1 ? 'needsRow' : 'tooFewRows') : 'tooFew', { min }];
  return max !== undefined && length > max ? [isTable ? 'tooManyRows' : 'tooMany', { max }] : undefined;
}

function findViolation(shape: Shape, value: unknown, message: string, locale: string): Violation | undefined {
  if (value == null || value === '') return ['required'];
  if (shape.choices && !shape.choices.some(([choice]) => choice === value))
    return [value === false ? 'notTicked' : 'notChoice'];
  // A loaded decimal is converted to a number unless that would round it.
  if (typeof value !== 'number' && /^(?:number|integer)$/.test(shape.kind) && toDecimal(value))
    return ['tooManyDigits'];
  if (typeof value === 'string') return findTextViolation(shape, value, message);
  if (typeof value === 'number') return findNumberViolation(shape, value, locale);
  if (value instanceof Date) return findDateViolation(shape, value, locale);
  return Array.isArray(value) ? findListViolation(shape, value) : undefined;
}

/** Undefined if the message is no default message. `shape` and `value` are those that it is about. */
export function localizeIssue(
  vendor: string,
  message: string,
  shape: Shape | undefined,
  value: unknown,
  language: Language,
): string | undefined {
  if (!DEFAULT_MESSAGE_PATTERNS[vendor]?.test(message)) return undefined;
  const violation = shape && findViolation(shape, value, message, language.locale);
  if (violation) return formatMessage(language, ...violation);
  // ArkType puts its author's message into its own sentence.
  if (vendor === 'arktype') return message.replace(ARKTYPE, 'This must be').replace(/ \(was .*\)$/s, '');
  return isEnglish(language) && !message.startsWith('Invalid input') ? message : formatMessage(language, 'notValid');
}
