import { modulo, toOrdinal } from '../../../calendar/gregorian.js';
import { dayAbbr, dayName, monthAbbr, monthName } from '../../../calendar/names.js';
import { repr, ValueError } from '../../values/index.js';
import { checkDate, EPOCH_ORDINAL, type Fields, fieldsAt, ordinalOfIsoDay, SECONDS_PER_DAY } from './fields.js';
import { localZoneNameAt, seasonsAround } from './local-zone.js';
import { COMPOSITE_DIRECTIVES } from './strftime.js';

export interface ParsedTime extends Fields {
  readonly microsecond: number;
  /** In microseconds. */
  readonly offset: number | undefined;
  readonly zoneName: string | undefined;
}

/** Pairs of a directive's letter and the text that it matched, in the order written. */
type Pieces = [letter: string, text: string][];

const UP_TO_12 = '1[0-2]|0?[1-9]';
const UP_TO_53 = '5[0-3]|[0-4]?\\d';
const PATTERNS: Readonly<Record<string, string>> = {
  d: '3[01]|[12]\\d|[0 ]?[1-9]',
  f: '\\d{1,6}',
  G: '\\d{4}',
  H: '2[0-3]|[01]?\\d',
  I: UP_TO_12,
  j: '36[0-6]|3[0-5]\\d|[12]\\d\\d|0?[1-9]\\d|0{0,2}[1-9]',
  m: UP_TO_12,
  M: '[0-5]?\\d',
  p: 'am|pm',
  S: '6[01]|[0-5]?\\d',
  u: '[1-7]',
  U: UP_TO_53,
  V: '5[0-3]|0[1-9]|[1-4]?\\d',
  w: '[0-6]',
  W: UP_TO_53,
  y: '\\d\\d',
  Y: '\\d{4}',
  z: '[+-]\\d\\d:?[0-5]\\d(?::?[0-5]\\d(?:\\.\\d{1,6})?)?|Z',
};
const NAMES: Readonly<Record<string, readonly string[]>> = { a: dayAbbr, A: dayName, b: monthAbbr, B: monthName };

const quoted = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function patternFor(letter: string): string | undefined {
  if (letter !== 'Z') return PATTERNS[letter] ?? NAMES[letter]?.filter(Boolean).join('|');
  return ['UTC', 'GMT', ...seasonsAround(Date.now() / 1000).map(localZoneNameAt)].map(quoted).join('|');
}

function piecesOf(text: string, format: string): Pieces {
  const letters: string[] = [];
  const source = format
    .replace(/%./gs, (directive) =>
      /[cxX]/.test(directive) ? (COMPOSITE_DIRECTIVES[directive.slice(1)] as string).replace('%e', '%d') : directive,
    )
    .replace(/%(.?)|(\s+)|[^%\s]+/gs, (literal, letter: string | undefined, space: string | undefined) => {
      if (letter === undefined) return space ? '\\s+' : quoted(literal);
      if (letter === '%') return '%';
      if (letter === '') throw new ValueError(`stray % in format '${format}'`);
      const pattern = patternFor(letter);
      if (!pattern) throw new ValueError(`'${letter}' is a bad directive in format '${format}'`);
      letters.push(letter);
      return `(${pattern})`;
    });
  const found = new RegExp(`^${source}`, 'i').exec(text);
  if (!found) throw new ValueError(`time data ${repr(text)} does not match format ${repr(format)}`);
  if (found[0] !== text) throw new ValueError(`unconverted data remains: ${text.slice(found[0].length)}`);
  return letters.map((letter, index) => [letter, found[index + 1] as string]);
}

/** Digits after a decimal point, as microseconds. */
export const microsecondsOf = (fraction = ''): number => Number(fraction.slice(0, 6).padEnd(6, '0'));

function offsetOf(text: string): number {
  const [, sign, hours = 0, colon, minutes = 0, nextColon = colon, seconds = 0, fraction] =
    /^([+-])(\d\d)(:?)(\d\d)(?:(:?)(\d\d)\.?(\d*))?/.exec(text) ?? [];
  if (colon !== nextColon) throw new ValueError(`Inconsistent use of : in ${text}`);
  const size = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1e6 + microsecondsOf(fraction);
  return sign === '-' ? 0 - size : size;
}

/** The number that the last of some directives gave. Weekdays count from Monday, and hours to 23. */
function numberFrom(pieces: Pieces, letters: string): number | undefined {
  const [letter, text] = pieces.findLast(([candidate]) => letters.includes(candidate)) ?? [];
  if (letter === undefined || text === undefined) return undefined;
  const value = NAMES[letter]?.findIndex((name) => name.toLowerCase() === text.toLowerCase()) ?? Number(text);
  if (letter === 'y') return value + (value < 69 ? 2000 : 1900);
  if (letter === 'u' || letter === 'w') return (value + 6) % 7;
  if (letter !== 'I') return value;
  return (value % 12) + (pieces.some(([other, half]) => other === 'p' && /pm/i.test(half)) ? 12 : 0);
}

function isoOrdinal(pieces: Pieces): number | undefined {
  const [year, isoYear, isoWeek, weekday] = ['yY', 'G', 'V', 'aAuw'].map((letters) => numberFrom(pieces, letters));
  if (isoWeek !== undefined && year !== undefined) {
    throw new ValueError("ISO week directive '%V' is incompatible with the year directive '%Y'; use '%G'");
  }
  if (year !== undefined || (isoYear === undefined && isoWeek === undefined)) return undefined;
  if (isoYear === undefined || isoWeek === undefined || weekday === undefined) {
    throw new ValueError("ISO directives '%G' and '%V' must be used together and with a weekday directive");
  }
  return ordinalOfIsoDay(isoYear, isoWeek, weekday + 1);
}

function ordinalFrom(pieces: Pieces): number {
  const byIsoWeek = isoOrdinal(pieces);
  if (byIsoWeek !== undefined) return byIsoWeek;
  const [year = 1900, month = 1, day = 1, yearDay, week, weekday] = ['yY', 'mbB', 'd', 'j', 'UW', 'aAuw'].map(
    (letters) => numberFrom(pieces, letters),
  );
  const newYear = toOrdinal(year, 1, 1);
  if (yearDay !== undefined) return newYear + yearDay - 1;
  if (week === undefined || weekday === undefined) {
    checkDate(year, month, day);
    return toOrdinal(year, month, day);
  }
  const firstWeekday = pieces.findLast(([letter]) => 'UW'.includes(letter))?.[0] === 'U' ? 6 : 0;
  const intoWeek = modulo(newYear - 1 - firstWeekday, 7);
  const weekStart = week === 0 ? newYear - intoWeek : newYear + ((7 - intoWeek) % 7) + (week - 1) * 7;
  return weekStart + modulo(weekday - firstWeekday, 7);
}

export function strptime(text: string, format: string): ParsedTime {
  const pieces = piecesOf(text, format);
  const [year, month, day] = ['yYG', 'mbB', 'd'].map((letters) => numberFrom(pieces, letters));
  // Without a year the date is in 1900, yet 29 February is let through.
  const isBareLeapDay = year === undefined && month === 2 && day === 29;
  const ordinal = ordinalFrom(isBareLeapDay ? [...pieces, ['Y', '1904']] : pieces);
  const date = fieldsAt((ordinal - EPOCH_ORDINAL) * SECONDS_PER_DAY);
  checkDate(date.year, date.month, date.day);
  const { f: fraction, z: offset, Z: zoneName } = Object.fromEntries(pieces);
  return {
    ...date,
    year: isBareLeapDay ? 1900 : date.year,
    weekday: numberFrom(pieces, 'aAuw') ?? date.weekday,
    hour: numberFrom(pieces, 'HI') ?? 0,
    minute: numberFrom(pieces, 'M') ?? 0,
    second: numberFrom(pieces, 'S') ?? 0,
    microsecond: microsecondsOf(fraction),
    offset: offset === undefined ? undefined : offsetOf(offset),
    zoneName,
  };
}
