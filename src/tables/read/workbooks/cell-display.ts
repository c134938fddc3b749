// What a spreadsheet shows for a stored value.
import { AlbatrossError } from '../../../errors/classes.js';
import { onDemand } from '../../../text/on-demand.js';
import { DAY } from '../../dates.js';
import type { Alignment, ColumnFormat, DecimalMark } from '../../model.js';
import { isNumber, numberOf, parseNumeral } from '../../numbers.js';
import type { ReadOptions } from '../options.js';
import { eraFiller } from './eras.js';
import type { Shown } from './worksheet.js';

const numfmt = onDemand<typeof import('numfmt')>(() => require('numfmt'));

export interface CellStyle {
  /** A format code, or the number of a built-in one. */
  format: string | number;
  align?: Alignment | undefined;
}

export const ALIGNMENTS: Readonly<Record<string, Alignment>> = {
  left: 'left',
  justify: 'left',
  center: 'center',
  centercontinuous: 'center',
  centeracrossselection: 'center',
  right: 'right',
};

/** Shows the values of one style. `type` is the cell's `t` attribute. */
export type Display = (value: string, type: string) => Shown;

const DAYS_FROM_1900_TO_1904 = 1462;
const UNIX_EPOCH_SERIAL = 25_569;
const SIGNIFICANT_DIGITS = 15;
/** Spreadsheets count a 29 February 1900, which there never was. */
const FIRST_TRUE_SERIAL = 61;
/** The built-in formats that show the era in a Japanese spreadsheet. */
const JAPANESE_FORMATS: [ids: number[], pattern: string][] = [
  [[27, 36, 50, 57], 'ge.m.d'],
  [[28, 29, 51, 54, 58], 'ggge"年"m"月"d"日"'],
];
/** Digits set into a frame, as in a telephone number, are not a quantity. */
const MASK = /[0#]\\?[-)][\\ ]*[0#]/;

export function checkLocale(locale: string): void {
  if (!/^[a-z]{2,3}(?:[-_]\w+)*$/i.test(locale) || !numfmt().getLocale(locale)) {
    throw new AlbatrossError('bad-argument', `--locale "${locale}" is not a language that workbooks can be shown in`);
  }
}

function patternOf(format: string | number, locale: string): string {
  const { getFormatFromId, isDateFormat, isValidFormat } = numfmt();
  const era = /^ja/i.test(locale) ? JAPANESE_FORMATS.find(([ids]) => ids.includes(format as number))?.[1] : undefined;
  const pattern = typeof format === 'string' ? format : (era ?? getFormatFromId(format, locale));
  if (!pattern || !isValidFormat(pattern) || /^general$/i.test(pattern)) return 'General';
  // The language in `[$€-407]` picks the names of months, but a spreadsheet takes no separators from it.
  return isDateFormat(pattern) ? pattern : pattern.replace(/\[\$([^\]-]*)-[^\]]*\]/g, '"$1"');
}

/** A number with no format, as a column wide enough for it shows it. */
function general(value: number, decimal: DecimalMark): string {
  const rounded = Number(value.toPrecision(SIGNIFICANT_DIGITS));
  const text = Math.abs(rounded) < 10 ** SIGNIFICANT_DIGITS ? String(rounded) : rounded.toExponential();
  return text
    .replace(/e([-+])(\d+)/, (_, sign, power: string) => `E${sign}${power.padStart(2, '0')}`)
    .replace('.', decimal);
}

/** Milliseconds since 1970 on the wall clock, for a date as XML writes it. */
export const wallOf = (iso: string): number => Date.parse(/T[\d:.]+$/.test(iso) ? `${iso}Z` : iso);

/** A number's own value, unless its text says exactly that. */
export function ownNumber(text: string, value: number, decimal: DecimalMark): Shown['own'] {
  const numeral = parseNumeral(text, decimal);
  return numeral && Number(numberOf(numeral)) === value ? undefined : { kind: 'number', value };
}

export function displayFor(
  { format, align }: CellStyle,
  { locale = 'en-US' }: ReadOptions,
  from1904: boolean,
): Display {
  const pattern = patternOf(format, locale);
  const isDate = numfmt().isDateFormat(pattern);
  const withEra = isDate ? eraFiller(pattern, locale) : undefined;
  const show = (value: string | number, filled = pattern): string =>
    numfmt().format(filled, value, { locale, throws: false });
  const bare = pattern.replace(/\[[^\]]*\]|"[^"]*"/g, '');
  // A time of day or a duration is the same in both date systems.
  const showsDay = isDate && (/[dy]|mmm/i.test(bare) || !/[hs]/i.test(pattern.replace(/\[\$[^\]]*\]|"[^"]*"/g, '')));
  const shift = from1904 && showsDay ? DAYS_FROM_1900_TO_1904 : 0;
  const percent = /(?<!\\)%/.test(bare);
  const decimal = numfmt().getLocale(locale)?.decimal === ',' ? ',' : '.';
  const asText: ColumnFormat = { align: align ?? 'left' };
  const asTypedNumber: ColumnFormat = { align: align ?? (pattern === '@' ? 'left' : 'right') };
  const asNumber: ColumnFormat = {
    ...asTypedNumber,
    decimal: isDate ? undefined : decimal,
    dateOrder: !isDate ? undefined : /^[^m]*d/i.test(bare.replace(/d{3,}/gi, '')) ? 'dmy' : 'mdy',
  };

  const showDate = (serial: number): Shown => {
    const wall = Math.round((serial + Number(serial < FIRST_TRUE_SERIAL) - UNIX_EPOCH_SERIAL) * DAY);
    const text = show(serial, withEra?.(new Date(wall)));
    const elapsed = !showsDay && (serial < FIRST_TRUE_SERIAL || /\[[hms]+\]/i.test(pattern));
    return {
      text,
      format: asNumber,
      own: elapsed ? { kind: 'time', value: Math.round(serial * DAY) } : { kind: 'date', value: wall },
    };
  };

  return (value, type) => {
    if (type === 'b') return { text: value === '0' || value === 'false' ? 'FALSE' : 'TRUE', format: asNumber };
    if (type === 'e') return { text: value, format: asNumber };
    if (type === 'd') {
      const wall = wallOf(value);
      if (Number.isNaN(wall)) return { text: value, format: asNumber };
      const days = wall / DAY + UNIX_EPOCH_SERIAL;
      if (isDate) return showDate(days < FIRST_TRUE_SERIAL && days >= 1 ? days - 1 : days);
      return { text: value.replace(/(?:T00:00:00)?(?:\.0+)?$/, ''), format: asNumber };
    }
    const number = type === 'n' ? Number(value) : Number.NaN;
    if (Number.isNaN(number)) {
      const text = pattern.includes('@') ? show(value) : value;
      return { text, format: isNumber(text) ? asTypedNumber : asText };
    }
    if (pattern === 'General') return { text: general(number, decimal), format: asNumber };
    if (isDate) return showDate(number + shift);
    const text = show(number);
    const exact = Number((number * (percent && text.includes('%') ? 100 : 1)).toPrecision(SIGNIFICANT_DIGITS));
    return { text, format: asNumber, own: MASK.test(bare) ? undefined : ownNumber(text, exact, decimal) };
  };
}
