// `int(text)` and `float(text)`.
import { isSpace, unicodePattern } from './code-points.js';
import { ValueError } from './exceptions.js';
import { checkIntBits } from './limits.js';
import { MAX_INT_DIGITS, repr } from './repr.js';
import { type Int, makeInt } from './values.js';

const decimalDigit = unicodePattern('\\p{Nd}');

/** Unicode gives each script's digits ten code points in a row, starting at zero. */
function digitValue(digit: string): number {
  const code = digit.codePointAt(0) as number;
  let first = code;
  while (decimalDigit().test(String.fromCodePoint(first - 1))) first--;
  return (code - first) % 10;
}

/** The text in lower case, with ASCII for the digits and spaces of other scripts, and no space at its ends. */
function normalised(text: string): string {
  const plain = text.replace(/[^\t-\r -~]/gu, (character) => {
    if (character > '~' && isSpace(character)) return ' ';
    return decimalDigit().test(character) ? String(digitValue(character)) : '?';
  });
  return plain.trim().toLowerCase();
}

const PREFIXES: Record<string, number> = { '0b': 2, '0o': 8, '0x': 16 };

/** `original` is the str or bytes to quote in a complaint. */
export function parseInteger(text: string, base: number, original: unknown = text): Int {
  if (base === 10 && /^\d{1,15}$/.test(text)) return Number(text);
  const signed = normalised(text);
  let body = signed.replace(/^[-+]/, '');
  const marked = PREFIXES[body.slice(0, 2)];
  const radix = base || marked || 10;
  if (marked === radix) body = body.slice(body[2] === '_' ? 3 : 2);
  const digits = body.replaceAll('_', '');
  const strayDigit = new RegExp(`[^${'0123456789abcdefghijklmnopqrstuvwxyz'.slice(0, radix)}]`);
  const looksOctal = base === 0 && !marked && /^0+[1-9]/.test(digits);
  if (digits === '' || /^_|__|_$/.test(body) || strayDigit.test(digits) || looksOctal) {
    throw new ValueError(`invalid literal for int() with base ${base}: ${repr(original).slice(0, 200)}`);
  }
  const prefix = radix === 10 ? '' : Object.keys(PREFIXES).find((key) => PREFIXES[key] === radix);
  if (prefix) checkIntBits(digits.length * Math.log2(radix));
  else if (digits.length > MAX_INT_DIGITS) {
    throw new ValueError(
      `Exceeds the limit (${MAX_INT_DIGITS} digits) for integer string conversion: value has ${digits.length} digits`,
    );
  }
  const value =
    prefix === undefined
      ? Array.from(digits).reduce((sum, digit) => sum * BigInt(radix) + BigInt(Number.parseInt(digit, radix)), 0n)
      : BigInt(prefix + digits);
  return makeInt(signed.startsWith('-') ? -value : value);
}

export function parseFloating(text: string, original: unknown = text): number {
  const plain = normalised(text).replace(/(?<=\d)_(?=\d)/g, '');
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/.test(plain)) return Number(plain);
  if (/^[-+]?inf(inity)?$/.test(plain)) return (plain.startsWith('-') ? -1 : 1) * Number.POSITIVE_INFINITY;
  if (/^[-+]?nan$/.test(plain)) return Number.NaN;
  throw new ValueError(`could not convert string to float: ${repr(original)}`);
}
