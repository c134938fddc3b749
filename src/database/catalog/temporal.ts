// Dates and times: the ISO 8601 text of cell values, and the formats in which SQLite columns store them.
import type { ColumnKind, ColumnType, TemporalFormat } from './types.js';

const DATE = String.raw`(?!0000)\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
const TIME = String.raw`((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?`;
const OFFSET = String.raw` ?(?:Z|UTC|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d){0,2})`;
const VALUE_PATTERNS: Partial<Record<ColumnKind, RegExp>> = {
  date: new RegExp(`^${DATE}$`),
  time: new RegExp(`^${TIME}$`),
  dateTime: new RegExp(`^${DATE}T${TIME}$`),
  instant: new RegExp(`^${DATE}T${TIME}Z$`),
};
const STORED_PATTERN = new RegExp(`^(?:(${DATE})(?:([T ])(?=\\d)|$))?(?:${TIME}(${OFFSET})?)?$`);
const MIDNIGHT = '00:00:00';
const MS_PER_DAY = 86_400_000;
const JULIAN_DAY_OF_EPOCH = 2_440_587.5;
/** The years 1 to 9999. */
const [MIN_EPOCH_MS, MAX_EPOCH_MS] = [-62_135_596_800_000, 253_402_300_799_999];

export const DEFAULT_TEXT_FORMAT = {
  unit: 'text',
  separator: ' ',
  lastPart: 'second',
  fractionDigits: 0,
  suffix: '',
} as const satisfies TemporalFormat;

export const isTemporalKind = (kind: ColumnKind): boolean => kind in VALUE_PATTERNS;

const trimFraction = (digits = ''): string => digits.replace(/0+$/, '');

/** `text` starts with a match of `DATE`. */
function isExistingDay(text: string): boolean {
  const day = Number(text.slice(8, 10));
  return day <= 28 || new Date(text.slice(0, 10)).getUTCDate() === day;
}

export function isValidTemporal({ kind, maxFractionDigits = 9 }: ColumnType, text: string): boolean {
  const match = VALUE_PATTERNS[kind]?.exec(text);
  return !!match && (kind === 'time' || isExistingDay(text)) && trimFraction(match[3]).length <= maxFractionDigits;
}

/** The parts of a stored date or time. A part that the text lacks is undefined. */
export type TemporalParts = Record<
  'date' | 'separator' | 'minute' | 'second' | 'fraction' | 'offset',
  string | undefined
>;

export function splitTemporal(text: string): TemporalParts | undefined {
  const match = STORED_PATTERN.exec(text);
  if (!match || text === '') return undefined;
  const [, date, separator, minute, second, fraction, offset] = match;
  return date && !isExistingDay(date) ? undefined : { date, separator, minute, second, fraction, offset };
}

export const isUtcOffset = (offset: string): boolean => !/[1-9]/.test(offset);

/** Converts a date or time in any of the usual spellings to a value of `kind`. Other text is returned unchanged. */
export function decodeTemporalText(kind: ColumnKind, text: string): string {
  const parts = splitTemporal(text);
  if (!parts) return text;
  const { date, minute = '00:00', second = '00', offset } = parts;
  const fraction = trimFraction(parts.fraction);
  const time = `${minute}:${second}${fraction && `.${fraction}`}`;
  if (kind === 'time') return date || offset ? text : time;
  if (!date) return text;
  if (kind === 'date') return time === MIDNIGHT && isUtcOffset(offset ?? '') ? date : text;
  if (kind === 'dateTime') return offset ? text : `${date}T${time}`;
  if (!offset || isUtcOffset(offset)) return `${date}T${time}Z`;
  return Temporal.Instant.from(`${date}T${time}${offset.trim().replaceAll(':', '')}`).toString();
}

/** Converts a number in the unit of `format` to a value of `kind`, or to text if it is not one. */
export function decodeTemporalNumber(kind: ColumnKind, { unit }: TemporalFormat, number: number): string {
  if (unit === 'text') return String(number);
  const scaled = unit === 'julianDay' ? (number - JULIAN_DAY_OF_EPOCH) * MS_PER_DAY : number;
  const epochMs = Math.round(unit === 'seconds' ? scaled * 1000 : scaled);
  if (!(epochMs >= MIN_EPOCH_MS && epochMs <= MAX_EPOCH_MS)) return String(number);
  if (unit !== 'seconds') return decodeTemporalText(kind, new Date(epochMs).toISOString());
  // Rounding to the digits of the shortest text omits the error of the binary fraction.
  const digitCount = Math.min(String(number).split('.')[1]?.length ?? 0, 6);
  const microseconds = BigInt(Math.round((number % 1) * 10 ** digitCount) * 10 ** (6 - digitCount));
  const epochMicroseconds = BigInt(Math.trunc(number)) * 1_000_000n + microseconds;
  return decodeTemporalText(kind, new Temporal.Instant(epochMicroseconds * 1000n).toString());
}

/** Converts a cell value to what a SQLite column with `format` stores. Text that is no date or time is unchanged. */
export function encodeTemporal(format: TemporalFormat, value: string): string | number | bigint {
  const parts = splitTemporal(value);
  if (!parts || !isUtcOffset(parts.offset ?? '')) return value;
  const { date, minute = '00:00', second = '00' } = parts;
  const fraction = trimFraction(parts.fraction);
  if (format.unit !== 'text') {
    if (!date) return value;
    const wholeSeconds = Date.parse(`${date}T${minute}:${second}Z`) / 1000;
    const epochMs = wholeSeconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
    if (format.unit === 'julianDay') return (epochMs + JULIAN_DAY_OF_EPOCH * MS_PER_DAY) / MS_PER_DAY;
    const number = format.unit === 'seconds' ? wholeSeconds + Number(`0.${fraction}`) : epochMs;
    return Number.isInteger(number) ? BigInt(number) : number;
  }
  const { separator, lastPart, fractionDigits, suffix } = format;
  let time = `${minute}:${second}`;
  if (fraction || lastPart === 'fraction') time += `.${fraction.padEnd(fractionDigits, '0')}`;
  else if (date && lastPart === 'day' && time === MIDNIGHT) return date;
  else if (lastPart === 'minute' && second === '00') time = minute;
  return date ? `${date}${separator}${time}${suffix}` : time;
}
