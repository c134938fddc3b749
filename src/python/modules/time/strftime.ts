// strftime as the GNU C library has it in the C locale, which is what Python calls on Linux.
import { modulo } from '../../../calendar/gregorian.js';
import { dayAbbr, dayName, monthAbbr, monthName } from '../../../calendar/names.js';
import { BoundedCache } from '../../../text/bounded-cache.js';
import { checkCharacters } from '../../values/index.js';
import { type Fields, isoWeekOf, padded, wallSecondsOf } from './fields.js';
import { instantOfLocal } from './local-zone.js';

/** Gives the text of `%z`, `%Z` or `%f`, which depend on the kind of value, or undefined to leave it as written. */
export type ExtraDirectives = (letter: string) => string | undefined;

export const COMPOSITE_DIRECTIVES: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

type Numeric = [value: number, digits: number, filler?: string];

function numberFor(letter: string, time: Fields): Numeric | undefined {
  const sinceSunday = (time.weekday + 1) % 7;
  switch (letter) {
    case 'C':
      return [Math.floor(time.year / 100), 1];
    case 'd':
      return [time.day, 2];
    case 'e':
      return [time.day, 2, ' '];
    case 'g':
      return [modulo(isoWeekOf(time)[0], 100), 2];
    case 'G':
      return [isoWeekOf(time)[0], 1];
    case 'H':
      return [time.hour, 2];
    case 'I':
      return [time.hour % 12 || 12, 2];
    case 'j':
      return [time.yearDay, 3];
    case 'k':
      return [time.hour, 2, ' '];
    case 'l':
      return [time.hour % 12 || 12, 2, ' '];
    case 'm':
      return [time.month, 2];
    case 'M':
      return [time.minute, 2];
    case 's':
      return [instantOfLocal(wallSecondsOf(time)), 1, ' '];
    case 'S':
      return [time.second, 2];
    case 'u':
      return [time.weekday + 1, 1];
    case 'U':
      return [Math.floor((time.yearDay + 6 - sinceSunday) / 7), 2];
    case 'V':
      return [isoWeekOf(time)[1], 2];
    case 'w':
      return [sinceSunday, 1];
    case 'W':
      return [Math.floor((time.yearDay + 6 - time.weekday) / 7), 2];
    case 'y':
      return [modulo(time.year, 100), 2];
    case 'Y':
      return [time.year, 1];
    default:
      return undefined;
  }
}

function textFor(letter: string, time: Fields, extra: ExtraDirectives): string | undefined {
  switch (letter) {
    case 'a':
      return dayAbbr[time.weekday];
    case 'A':
      return dayName[time.weekday];
    case 'b':
    case 'h':
      return monthAbbr[time.month];
    case 'B':
      return monthName[time.month];
    case 'p':
      return time.hour < 12 ? 'AM' : 'PM';
    case 'P':
      return time.hour < 12 ? 'am' : 'pm';
    case 'n':
      return '\n';
    case 't':
      return '\t';
    case '%':
      return '%';
    default: {
      const composite = COMPOSITE_DIRECTIVES[letter];
      return composite ? strftime(composite, time, extra) : extra(letter);
    }
  }
}

function inCase(text: string, letter: string, flags: string): string {
  if (letter === 'P' || (flags.includes('#') && 'pZ'.includes(letter))) return text.toLowerCase();
  return flags.includes('^') || (flags.includes('#') && 'aAbBh'.includes(letter)) ? text.toUpperCase() : text;
}

interface Directive {
  readonly source: string;
  readonly flags: string;
  readonly padding: string | undefined;
  readonly width: number;
  readonly letter: string;
}

const MAX_CACHED_FORMAT_LENGTH = 20_000;
const parsedFormats = new BoundedCache<string, (string | Directive)[]>(
  MAX_CACHED_FORMAT_LENGTH,
  (_, format) => format.length + 1,
);

function parseFormat(format: string): (string | Directive)[] {
  const parts = Array.from(
    format.matchAll(/%([-_0^#]*)(\d*)[EO]?(.?)|[^%]+/gs),
    ([source, flags, digits, letter = '']) =>
      flags === undefined
        ? source
        : { source, flags, padding: flags.replace(/[#^]/g, '').at(-1), width: Number(digits), letter },
  );
  parsedFormats.set(format, parts);
  return parts;
}

function formatDirective(
  { source, flags, padding, width, letter }: Directive,
  time: Fields,
  extra: ExtraDirectives,
): string {
  checkCharacters(width);
  const numeric = numberFor(letter, time);
  if (!numeric) {
    const text = textFor(letter, time, extra) ?? source;
    return inCase(text, letter, flags).padStart(width, padding === '0' ? '0' : ' ');
  }
  const [value, length, filler = '0'] = numeric;
  if (padding === '-') return String(value).padStart(width);
  return String(value).padStart(Math.max(width, length), padding ? padding.replace('_', ' ') : filler);
}

export function strftime(format: string, time: Fields, extra: ExtraDirectives): string {
  let text = '';
  for (const part of parsedFormats.get(format) ?? parseFormat(format)) {
    text += typeof part === 'string' ? part : formatDirective(part, time, extra);
  }
  return text;
}

/** Such as `+0530` or `+05:30`. Seconds and their fraction show only when there are some. */
export function formatOffset(microseconds: number, separator: string): string {
  const size = Math.abs(microseconds);
  const parts = [Math.floor(size / 3.6e9), Math.floor(size / 6e7) % 60];
  if (size % 6e7 !== 0) parts.push(Math.floor(size / 1e6) % 60);
  const fraction = size % 1e6 === 0 ? '' : `.${padded(size % 1e6, 6)}`;
  return (microseconds < 0 ? '-' : '+') + parts.map((part) => padded(part)).join(separator) + fraction;
}
