// Reads the text of one date or time: leniently, to order and compare it, or exactly, to store it.
import type { DateOrder } from './model.js';

export interface Moment {
  readonly kind: 'date' | 'time';
  /** Milliseconds on the wall clock: since 1970 for a date, and since midnight for a time or a duration. */
  readonly wall: number;
  /** Milliseconds ahead of UTC, if a zone is named. */
  readonly offset?: number | undefined;
}

export const DAY = 86_400_000;
const HOUR = 3_600_000;
const MINUTE = 60_000;
const LONGEST_DATE = 100;
/** Spreadsheets read the years 00 to 29 as this century's. */
const CENTURY_PIVOT = 30;
/** For dates with no year. A leap year has all of them. */
const ANY_YEAR = '2000';

const MONTH_LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];
/** Hours ahead of UTC. A name that several countries use for different zones, such as IST, is left out. */
const ZONES: Readonly<Record<string, number>> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, msk: 3 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, akst: -9, akdt: -8, hst: -10 },
  ...{ sgt: 8, hkt: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
};
const ZONE = new RegExp(
  `(?<=[\\dm.]) ?(?:(${Object.keys(ZONES).join('|')})|(?:utc|gmt)?([-+−])(\\d\\d?)(?::?(\\d\\d))?)(?: \\(.+\\)|\\[.+\\]| [a-z]{3,4})?$`,
);
const CLOCK = /^(-)?(\d{1,4})(?:[:h](\d\d)(?::(\d\d))?([.,]\d+)?)(?: uhr)?$/;
const HALF_DAY_CLOCK = /^(\d\d?)(?:[:.](\d\d)(?::(\d\d(?:\.\d+)?))?)? ?([ap])\.?m\.?$/;
/** ISO 8601, as `Temporal.Duration` writes it. */
const DURATION =
  /^-?P(?=.)(?:\d{1,4}Y)?(?:\d{1,4}M)?(?:\d{1,4}W)?(?:\d{1,5}D)?(?:T(?=.)(?:\d{1,9}H)?(?:\d{1,9}M)?(?:\d{1,12}(?:\.\d{1,9})?S)?)?$/;
const CALENDAR_ANNOTATION = /\[u-ca=[-\w]+\]$/;
const BEFORE_CLOCK = /(?:,? at |,? |(?<=\d)t|(?<=\/\d{4}):)(?=\d\d?(?:[:h]\d\d|(?:\.\d\d)? ?[ap]\.?m))/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
/** As `date` prints it, with the year after the time. */
const YEAR_LAST = /^([a-z]{3} \d\d?) (\d\d:\d\d:\d\d(?: [a-z]+)?) (\d{4})$/;
const NAME = '(?<month>[a-zà-ü]{3,10})\\.?';
const NTH = '(?<day>\\d\\d?)(?:st|nd|rd|th|er|\\.)?';
const FORMS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/,
  /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})$/,
  /^(?<day>\d\d)\.(?<month>\d\d)\.(?<year>\d\d)$/,
  /^(?<year>\d{4})[-/](?<month>\d\d)$/,
  /^(?<month>\d\d?)\/(?<year>\d{4})$/,
  /^(?<year>\d{4}) ?[年년] ?(?<month>\d\d?) ?[月월](?: ?(?<day>\d\d?) ?[日일])?$/,
  /^q(?<quarter>[1-4])[- /](?<year>\d{4})$/,
  new RegExp(`^${NTH}(?: of | de |[- /])?${NAME}(?:(?: de |[- ,/]*)(?<year>\\d{4}|\\d\\d))?$`),
  new RegExp(`^${NAME}(?: ${NTH},?)?[- ](?<year>\\d{4})$`),
  new RegExp(`^${NAME}(?:-| ['’])(?<year>\\d\\d)$`),
  new RegExp(`^${NAME} ${NTH}$`),
  new RegExp(`^(?<year>\\d{4})[- ]${NAME}(?:[- ](?<day>\\d\\d?))?$`),
];
const COMPACT_DATE = /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)$/;
const SECONDS_FRACTION = /(?<=:\d\d:\d\d)[.,](\d+)/;
/** Minutes and seconds such as 3:45.2, a leap second, or a time on a twelve-hour clock that is out of range. */
const INEXACT_TIME = /^\d+:\d\d[.,]|^\d+[:.](?:\d\d:)?[6-9]\d|^(?:1[3-9]|[2-9]\d)\D.*[ap]\.?m/;
const EITHER_WAY: Record<DateOrder, RegExp> = {
  dmy: /^(?<day>\d\d?)[-/](?<month>\d\d?)[-/](?<year>\d{4}|\d\d)$/,
  mdy: /^(?<month>\d\d?)[-/](?<day>\d\d?)[-/](?<year>\d{4}|\d\d)$/,
};

const monthNames = new Map<string, string[]>();

function namesIn(language: string): string[] {
  const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
  return Array.from({ length: 12 }, (_, month) => format.format(Date.UTC(2000, month)).toLowerCase());
}

/** The number of the month whose name starts so, or 0. */
function monthNamed(start: string): number {
  for (const language of MONTH_LANGUAGES) {
    if (!monthNames.has(language)) monthNames.set(language, namesIn(language));
    const index = monthNames.get(language)?.findIndex((name) => name.startsWith(start)) ?? -1;
    if (index >= 0) return index + 1;
  }
  return 0;
}

const matchDate = (text: string, order: DateOrder): Record<string, string> | undefined =>
  (EITHER_WAY[order].exec(text) ?? FORMS.find((form) => form.test(text))?.exec(text))?.groups;

const parseMonth = (text: string): number => (/^\d/.test(text) ? Number(text) : monthNamed(text));

function midnightOf(text: string, order: DateOrder): number | undefined {
  const parts = matchDate(text, order);
  if (!parts) return undefined;
  const { year = ANY_YEAR, month: name = '', day = '1', quarter } = parts;
  const month = quarter ? 3 * Number(quarter) - 2 : parseMonth(name);
  if (month < 1 || month > 12 || Number(day) < 1 || Number(day) > 31) return undefined;
  const century = year.length > 2 ? 0 : Number(year) < CENTURY_PIVOT ? 2000 : 1900;
  return new Date(0).setUTCFullYear(century + Number(year), month - 1, Number(day));
}

function clockOf(text: string): number | undefined {
  if (text === 'noon' || text === 'midnight') return text === 'noon' ? 12 * HOUR : 0;
  const [, sign, first, second, third, fraction = ''] = CLOCK.exec(text) ?? [];
  if (first !== undefined) {
    if (Number(second) > 59 || Number(third) > 60) return undefined;
    // Only seconds have a fraction, so 3:45.2 is minutes and seconds.
    const [hours, minutes, seconds = 0] = fraction && third === undefined ? [0, first, second] : [first, second, third];
    const exact = Number(seconds) + Number(`0${fraction.replace(',', '.')}`);
    return (sign ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE + exact * 1000);
  }
  const [, hour, minute = 0, seconds = 0, half] = HALF_DAY_CLOCK.exec(text) ?? [];
  if (half === undefined) return undefined;
  return ((Number(hour) % 12) + (half === 'p' ? 12 : 0)) * HOUR + Number(minute) * MINUTE + Number(seconds) * 1000;
}

function timeOf(text: string): Moment | undefined {
  const plain = clockOf(text);
  if (plain !== undefined) return { kind: 'time', wall: plain };
  const zone = ZONE.exec(text);
  const wall = zone ? clockOf(text.slice(0, zone.index)) : undefined;
  if (!zone || wall === undefined) return undefined;
  const [, name, sign, hours, minutes = 0] = zone;
  // 9:00-10:30 is a stretch of time, not a time in a zone.
  if (/^\d\d?:\d\d-\d\d?(?::\d\d)?$/.test(text)) return { kind: 'time', wall };
  const offset = name ? (ZONES[name] as number) * HOUR : Number(hours) * HOUR + Number(minutes) * MINUTE;
  return { kind: 'time', wall, offset: name || sign === '+' ? offset : -offset };
}

/** Returns the normalised `cell` last, after the parts that are its date and time if it starts with a date. */
function splitDateTime(cell: string): [date: string, time: string | undefined, text: string] {
  const text = cell
    .trim()
    .replace(CALENDAR_ANNOTATION, '')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(WEEKDAY, '')
    .replace(YEAR_LAST, '$1 $3 $2');
  const gap = BEFORE_CLOCK.exec(text);
  if (!gap) return [text, undefined, text];
  // After a date, 10:00-05:00 does name a zone.
  return [text.slice(0, gap.index), text.slice(gap.index + gap[0].length).replace(/(?<=\d)-(?=\d)/, ' -'), text];
}

/** A date, a time, or both, with or without a zone. `order` settles `01/02/2024`. */
export function momentOf(cell: string, order: DateOrder): Moment | undefined {
  if (cell.length > LONGEST_DATE || !/\d|^noon|^midnight/i.test(cell)) return undefined;
  if (DURATION.test(cell)) {
    const wall = Temporal.Duration.from(cell).total({ unit: 'milliseconds', relativeTo: `${ANY_YEAR}-01-01` });
    return { kind: 'time', wall };
  }
  const [dateText, timeText, text] = splitDateTime(cell);
  const midnight = midnightOf(dateText, order);
  if (midnight === undefined) return timeOf(text);
  if (timeText === undefined) return { kind: 'date', wall: midnight };
  const time = timeOf(timeText);
  return time && { kind: 'date', wall: midnight + time.wall, offset: time.offset };
}

/** A date, a time of day, or both, as `parseDateTime` returns them. */
export interface DateTimeParts {
  /** Such as `2026-04-03`. */
  readonly date?: string | undefined;
  /** Such as `10:30:00` or `10:30:00.25`. */
  readonly time?: string | undefined;
  /** Milliseconds ahead of UTC, if the text has a zone. */
  readonly offset?: number | undefined;
}

export interface DateTimeFormat {
  readonly order: DateOrder;
  /** The first of the hundred years that two digits can mean. Default 1930, as in spreadsheets. */
  readonly firstYear?: number | undefined;
}

function parseDate(text: string, { order, firstYear = 1900 + CENTURY_PIVOT }: DateTimeFormat): string | undefined {
  const { year: digits, month: monthText, day } = (COMPACT_DATE.exec(text)?.groups ?? matchDate(text, order)) || {};
  if (!digits || !monthText || !day) return undefined;
  const year = digits.length > 2 ? Number(digits) : firstYear + ((Number(digits) + 100 - (firstYear % 100)) % 100);
  const month = parseMonth(monthText);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, Number(day));
  return date.getUTCMonth() === month - 1 ? date.toISOString().slice(0, 10) : undefined;
}

function parseTime(text: string): DateTimeParts | undefined {
  const [, fraction = ''] = SECONDS_FRACTION.exec(text) ?? [];
  const wholeText = text.replace(SECONDS_FRACTION, '');
  const moment = INEXACT_TIME.test(wholeText) ? undefined : timeOf(wholeText);
  if (!moment || !(moment.wall >= 0 && moment.wall < DAY)) return undefined;
  const time = new Date(moment.wall).toISOString().slice(11, 19) + `.${fraction}`.replace(/\.?0*$/, '');
  return { time, offset: moment.offset };
}

/** Returns undefined unless `cell` is a whole date that exists, a time of day, or both. Nothing is rounded. */
export function parseDateTime(cell: string, format: DateTimeFormat): DateTimeParts | undefined {
  if (cell.length > LONGEST_DATE) return undefined;
  const [dateText, timeText, text] = splitDateTime(cell);
  const date = parseDate(dateText, format);
  if (date === undefined) return /^[\d:]+-/.test(text) ? undefined : parseTime(text);
  const time = timeText === undefined ? {} : parseTime(timeText);
  return time && { date, ...time };
}

/** Milliseconds in UTC, which is assumed where no zone is named. */
export const instantOf = ({ wall, offset = 0 }: Moment): number => wall - offset;
