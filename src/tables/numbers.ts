import type { DecimalMark } from './model.js';

/** A number as it was written, without its grouping and symbols. */
export interface Numeral {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
  readonly exponent: string;
}

const CURRENCY = '[A-Z]{0,2}[$¢£¥\\u20a0-\\u20c0]|USD|EUR|GBP|CHF|JPY|kr|zł|Kč';
const DRESSED = new RegExp(
  `^([-+−–])?(?:(?:${CURRENCY}) *)?(\\()?([-+−])?([\\d.,][\\d.,'’ ]*?)(?:[eE]([-+]?\\d{1,3}))?(?: ?(?:${CURRENCY}|%))?([-)])?$`,
);
const DIGITS: Record<DecimalMark, RegExp> = {
  '.': /^(\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[ '’]\d{3})+)|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?$/,
  ',': /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '’]\d{3})+))(?:,(\d+))?$/,
};
const PLAIN = /^-?\d+(?:\.\d+)?$/;
const WIDE_OR_SPACE = /[\u00a0\u2009\u202f\uff01-\uff5e\uffe5]/g;
const PLACEHOLDER = /^\s*(?:|[-–—?.]|--|n\/?a|n\.a\.|nan|null|none|#[A-Z/0]+[!?]?|[$£€] *-)\s*$/i;
const CODE = /^(?:0\d+|\d{2,}[eE]\d+)$/;
const RAISED = '⁰¹²³⁴-⁹';
const FOOTNOTES = new RegExp(
  `(?<=\\S)(?:\\s?(?:\\[[^[\\]]{1,20}\\]|\\([a-z]\\)|[*†‡§¶]|\\^\\(\\d+(?:, ?\\d+)+\\)|\\^[a-z]|⁽.{1,4}⁾|[${RAISED}ⁱⁿʰ-ʸˡ-ˣᵃ-ᵛᶜᶠᶻ]\\)?))+$`,
);
const POWER_OF_TEN = new RegExp(`^(?:(.+?)\\s?[×x·*]\\s?)?10([⁻⁺]?[${RAISED}]{1,3})$`);
/** Anything longer is text, which also bounds the work of the patterns above. */
const LONGEST_NUMBER = 100;

/** Reads `1,234.5`, `-$5`, `(7.25)`, `64.5%`, `1.2E+04` and the like. */
export function parseNumeral(cell: string, mark: DecimalMark): Numeral | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(cell)) {
    const negative = cell.startsWith('-');
    const point = cell.indexOf('.');
    const whole = cell.slice(Number(negative), point < 0 ? undefined : point);
    const fraction = point < 0 ? '' : cell.slice(point + 1);
    if (point < 0 || mark === '.') return { negative, whole, fraction, exponent: '' };
    if (fraction.length !== 3) return undefined;
  }
  const text = cell.replace(WIDE_OR_SPACE, (character) => character.normalize('NFKC')).trim();
  const bracketed = text.startsWith('(') && text.endsWith(')');
  const parts = DRESSED.exec(bracketed ? text.slice(1, -1) : text);
  if (!parts) return undefined;
  const [, before, open, inside, body = '', exponent = '', after] = parts;
  const signs = [bracketed ? '(' : undefined, before, inside, after].filter((sign) => sign !== undefined);
  const digits = DIGITS[mark].exec(body);
  if (!digits || signs.length > 1 || (open === '(') !== (after === ')')) return undefined;
  const [, whole = '', fraction = ''] = digits;
  return { negative: signs.length > 0 && signs[0] !== '+', whole: whole.replace(/\D/g, ''), fraction, exponent };
}

/** A number or date without the footnote marks after it: `1,200[1]`, `7.5*`, `12ᵃ`. `10³` is a power, and gives `1E3`. */
export function withoutMarks(cell: string): string {
  const last = cell.charAt(cell.length - 1);
  if ((last >= '0' && last <= '9') || cell.length > LONGEST_NUMBER) return cell;
  const [, factor = '1', raised] = POWER_OF_TEN.exec(cell) ?? [];
  if (raised) return `${factor}E${raised.normalize('NFKC').replace('−', '-')}`;
  return cell.replace(FOOTNOTES, '');
}

/** Whether the text is a number under either decimal mark. */
export function isNumber(cell: string): boolean {
  return PLAIN.test(cell) || parseNumeral(cell, '.') !== undefined || parseNumeral(cell, ',') !== undefined;
}

/** Blank, or a stand-in for a missing number such as `n/a`, `-` or `#DIV/0!`. */
export function isPlaceholder(cell: string): boolean {
  return cell.length <= LONGEST_NUMBER && PLACEHOLDER.test(cell);
}

/** Digits that name something rather than count it: `007`, `12335e61`. */
export function isCode(cell: string): boolean {
  return CODE.test(cell);
}

export function numberOf({ negative, whole, fraction, exponent }: Numeral): number | bigint {
  const sign = negative ? '-' : '';
  const value = Number(`${sign}${whole || 0}.${fraction || 0}e${exponent || 0}`);
  return fraction || exponent || Number.isSafeInteger(value) ? value : BigInt(sign + whole);
}

/** The digits after the decimal mark that it takes to write the number without an exponent. */
export function placesOf({ fraction, exponent }: Numeral): number {
  return Math.max(0, fraction.length - Number(exponent));
}

/** The number times ten to the power of `places`, exactly. */
export function toScaled({ negative, whole, fraction, exponent }: Numeral, places: number): bigint {
  const size = BigInt(whole + fraction + '0'.repeat(places - fraction.length + Number(exponent)));
  return negative ? -size : size;
}

/** Returns the number in `cell` as exact decimal text, such as `-1234.50` for `(€1.234,50)`. A percentage is no number. */
export function parseDecimal(cell: string, mark: DecimalMark): string | undefined {
  const numeral = /[%％]/.test(cell) ? undefined : parseNumeral(cell, mark);
  if (!numeral || numeral.whole + numeral.fraction === '') return undefined;
  const places = placesOf(numeral);
  return fromScaled(toScaled(numeral, places), places, '.');
}

export function fromScaled(scaled: bigint, places: number, mark: DecimalMark): string {
  if (places === 0) return String(scaled);
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(places + 1, '0');
  return `${scaled < 0n ? '-' : ''}${digits.slice(0, -places)}${mark}${digits.slice(-places)}`;
}

/** Puts separators into the whole part of a number, leaving every other character as it is. */
export function groupThousands(cell: string, mark: DecimalMark): string {
  const [start, before = '', whole = ''] = /^([^\d.,]*)([1-9]\d{3,})/.exec(cell) ?? [];
  if (start === undefined || parseNumeral(cell, mark)?.exponent !== '') return cell;
  let grouped = cell.slice(start.length);
  let end = whole.length;
  for (; end > 3; end -= 3) grouped = (mark === '.' ? ',' : '.') + whole.slice(end - 3, end) + grouped;
  return before + whole.slice(0, end) + grouped;
}
