// Converts edited text to a value of the type that was rendered.
import {
  type DayKind,
  findMidnightZone,
  fromWallClock,
  getDateKind,
  getTemporalKind,
  parseIsoWeek,
  parseTemporal,
  toCalendarDay,
  toWallClock,
} from '../../../calendar/date-values.js';
import { UserError } from '../../../errors/classes.js';
import type { KeyedMessage } from '../../../errors/keyed-message.js';
import { createMessage } from '../../../i18n/create-message.js';
import { getControlTimeZone, getDateParts, hasTimeOfDay } from '../../../languages/albatross/runtime/date-controls.js';
import type { Datetime, Time } from '../../../python/modules/datetime/index.js';
import { decodeState } from '../../../session/codec/decode.js';
import { normalizeText, parseNumber, sanitizeValue } from '../browser-values.js';
import { type Choice, type ManifestField, TYPE_CODES } from '../manifest.js';

const DATE_TYPES_BY_CODE: Readonly<Record<string, string>> = Object.fromEntries(
  (['date', 'month', 'week', 'time', 'datetime-local'] as const).map((type) => [TYPE_CODES[type], type]),
);

const createFieldError = (message: KeyedMessage): UserError => new UserError('bad-field', message);

function parseNumberField(name: string, text: string, currentValue: unknown): unknown {
  if (text === '') return null;
  if (typeof currentValue === 'bigint' && /^-?\d{1,1000}$/.test(text)) return BigInt(text);
  const number = parseNumber(text);
  if (number === undefined) throw createFieldError(createMessage('error.notNumber', { name }));
  return number;
}

/** Returns `previous` with the parts that a control of `type` sets replaced by those in the valid `text`. */
function applyEdit(type: string, text: string, previous: Temporal.PlainDateTime): Temporal.PlainDateTime {
  if (type === 'time') return previous.withPlainTime(text);
  if (type === 'week') {
    const monday = parseIsoWeek(text);
    if (!monday) throw new RangeError(`week out of range: ${text}`);
    return monday.add({ days: previous.dayOfWeek - 1 }).toPlainDateTime(previous);
  }
  const [dayText = '', timeText] = text.split(/[T ]/);
  const [year, month, day = previous.day] = dayText.split('-').map(Number);
  return previous.with({ year, month, day }).withPlainTime(timeText ?? previous);
}

/** Edits a `Date`, a `CalendarDate` or a Temporal value that has a day. */
function editDate(currentValue: unknown, kind: DayKind, type: string, text: string, timeZone: string): unknown {
  const zone = getControlTimeZone(type, currentValue, timeZone);
  const clock = applyEdit(type, text, toWallClock(currentValue, zone) as Temporal.PlainDateTime);
  if (hasTimeOfDay(type)) return fromWallClock(kind, clock, zone, currentValue);
  if (findMidnightZone(currentValue, timeZone)) return fromWallClock(kind, clock.withPlainTime(), zone);
  const edited = fromWallClock(kind, clock, zone, currentValue);
  // After a change of offset the time may be midnight in UTC or on the server, and would be read as that zone's day.
  const isMisread =
    edited instanceof Date && findMidnightZone(edited, zone) && !toCalendarDay(edited, zone)?.equals(clock);
  return isMisread ? new Date(edited.getTime() + 1) : edited;
}

/** Returns a value of the class of `currentValue`, or `text` if a control of `type` cannot display it. */
function convertDate(currentValue: unknown, type: string, text: string, timeZone: string): unknown {
  const currentParts = getDateParts(currentValue, timeZone);
  if ((type === 'time' ? currentParts.hour : currentParts.day) === undefined) return text;
  const kind = getDateKind(currentValue);
  if (kind === 'PlainTime') return Temporal.PlainTime.from(text);
  if (kind) return editDate(currentValue, kind as DayKind, type, text, timeZone);
  if (!('isoformat' in (currentValue as object))) return text;
  const { year = 2000, month = 1, day = 1, hour = 0, minute = 0, second = 0, microsecond = 0 } = currentParts;
  const previous = new Temporal.PlainDateTime(year, month, day, hour, minute, second).add({
    microseconds: microsecond,
  });
  const clock = applyEdit(type, text, previous);
  // Python's dates and times are made by their own classes, so that a program that has none does not load them.
  const constructLike = (model: unknown, ...args: unknown[]): unknown =>
    Reflect.construct((model as object).constructor, args);
  const ymd = [clock.year, clock.month, clock.day];
  if (currentParts.hour === undefined) return constructLike(currentValue, ...ymd);
  const currentTime = currentParts.day === undefined ? (currentValue as Time) : (currentValue as Datetime).timetz();
  const microseconds = clock.millisecond * 1000 + clock.microsecond;
  const time = constructLike(currentTime, clock.hour, clock.minute, clock.second, microseconds, currentTime.tzinfo);
  return currentParts.day === undefined ? time : constructLike(currentValue, ...ymd, time);
}

function parseDateField(name: string, type: string, text: string, currentValue: unknown, timeZone: string): unknown {
  if (text === '') return typeof currentValue === 'string' ? '' : null;
  if (sanitizeValue(type, text) === '')
    throw createFieldError(createMessage(type === 'time' ? 'error.notTime' : 'error.notDate', { name }));
  try {
    return convertDate(currentValue, type, text, timeZone);
  } catch {
    throw createFieldError(createMessage('error.dateOutOfRange', { name }));
  }
}

/** A text control displays a Temporal value as ISO 8601, and returns a value of the same class. */
function parseTextField(name: string, text: string, currentValue: unknown): unknown {
  const kind = getTemporalKind(currentValue);
  if (!kind) return text;
  const value = text.trim() === '' ? null : parseTemporal(kind, text.trim());
  if (value === undefined)
    throw createFieldError(createMessage('error.notFormat', { name, example: String(currentValue) }));
  return value;
}

/** Returns the parser of one field's submitted texts. `currentValue` is the value that a text replaces. */
export function createTextParser(
  { name, typeCode }: ManifestField,
  choices: readonly Choice[] | undefined,
  ctx: { readonly timeZone: string },
): (text: string, currentValue: unknown) => unknown {
  const choicesByText =
    choices && new Map(choices.map((choice) => [typeof choice === 'object' ? choice[0] : String(choice), choice]));
  return (submittedText, currentValue) => {
    const text = normalizeText(submittedText);
    const choice = choicesByText?.get(text);
    if (choice !== undefined) return typeof choice === 'object' ? decodeState(choice[1]) : choice;
    if (choices && typeCode !== TYPE_CODES.hidden) throw createFieldError(createMessage('error.notChoice', { name }));
    if (typeCode === TYPE_CODES.number) return parseNumberField(name, text, currentValue);
    const type = DATE_TYPES_BY_CODE[typeCode];
    return type
      ? parseDateField(name, type, text, currentValue, ctx.timeZone)
      : parseTextField(name, text, currentValue);
  };
}
