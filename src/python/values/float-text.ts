// Floats to decimal digits. Rounding is done on the exact binary value, with ties to even, as C's printf does.
import { checkCharacters } from './limits.js';

/** No float has a digit other than zero this far from its first digit or from the point. */
const EXACT_DIGITS = 1100;

/** A finite float as an exact fraction, whose denominator is a power of two. */
export function exactRatio(value: number): [numerator: bigint, denominator: bigint] {
  let scaled = value;
  let doublings = 0n;
  for (; !Number.isInteger(scaled); doublings++) scaled *= 2;
  return [BigInt(scaled), 1n << doublings];
}

/** The nearest integer to a fraction that is not negative. */
export function roundRatio(numerator: bigint, denominator: bigint, ties: 'even' | 'up' = 'even'): bigint {
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return excess > 0n || (excess === 0n && (ties === 'up' || quotient % 2n === 1n)) ? quotient + 1n : quotient;
}

/** `magnitude * 10 ** places`, rounded to an integer. */
export function scaledDigits(magnitude: number, places: number, ties?: 'even' | 'up'): string {
  const [numerator, denominator] = exactRatio(magnitude);
  const scale = 10n ** BigInt(Math.abs(places));
  return String(
    places < 0 ? roundRatio(numerator, denominator * scale, ties) : roundRatio(numerator * scale, denominator, ties),
  );
}

/** `%f` of a finite number that is not negative. */
export function fixedText(magnitude: number, places: number): string {
  // toFixed is exact too, but rounds a tie upwards.
  if (magnitude < 1e21 && places <= 100 && (magnitude * 2 ** (places + 1)) % 2 !== 1) return magnitude.toFixed(places);
  checkCharacters(places);
  const exact = Math.min(places, EXACT_DIGITS);
  const digits = scaledDigits(magnitude, exact).padStart(exact + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -exact)}.${digits.slice(-exact).padEnd(places, '0')}`;
}

/** Significant digits, and the power of ten of the first. */
export type Decimal = readonly [digits: string, exponent: number];

function shortestDecimal(magnitude: number): Decimal {
  const [mantissa, exponent] = magnitude.toExponential().split('e') as [string, string];
  return [mantissa.replace('.', ''), Number(exponent)];
}

export function roundedDecimal(magnitude: number, count: number): Decimal {
  checkCharacters(count);
  if (magnitude === 0) return ['0'.repeat(count), 0];
  // Thirty digits, so that a value just under a power of ten is not taken for that power.
  const exponent = Number(magnitude.toExponential(30).split('e')[1]);
  const exact = Math.min(count, EXACT_DIGITS);
  const digits = scaledDigits(magnitude, exact - 1 - exponent);
  return [digits.slice(0, exact).padEnd(count, '0'), exponent + digits.length - exact];
}

export function exponentText([digits, exponent]: Decimal, keepPoint = false): string {
  const point = digits.length > 1 || keepPoint ? '.' : '';
  const power = String(Math.abs(exponent)).padStart(2, '0');
  return `${digits[0]}${point}${digits.slice(1)}e${exponent < 0 ? '-' : '+'}${power}`;
}

/** `wholeEnding` follows a number that has no fraction. */
function positionalText([digits, exponent]: Decimal, wholeEnding: string): string {
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  if (digits.length <= exponent + 1) return digits.padEnd(exponent + 1, '0') + wholeEnding;
  return `${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1)}`;
}

/** `%g` of a finite number that is not negative. With `pointZero`, the variant in which 1.0 keeps its `.0`. */
export function generalText(magnitude: number, precision: number, alternate: boolean, pointZero: boolean): string {
  const count = Math.max(precision, 1);
  const [digits, exponent] = roundedDecimal(magnitude, alternate ? count : Math.min(count, EXACT_DIGITS));
  const decimal: Decimal = [alternate ? digits : digits.replace(/(?<=.)0+$/, ''), exponent];
  if (exponent < -4 || exponent >= (pointZero ? count - 1 : count)) return exponentText(decimal, alternate);
  return positionalText(decimal, pointZero ? '.0' : alternate ? '.' : '');
}

export const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);

/** Python's `repr` of a float. */
export function floatRepr(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-4 && magnitude < 1e16) return Number.isInteger(value) ? `${value}.0` : String(value);
  if (Number.isNaN(value)) return 'nan';
  const sign = isNegative(value) ? '-' : '';
  if (magnitude === 0) return `${sign}0.0`;
  return sign + (Number.isFinite(value) ? exponentText(shortestDecimal(magnitude)) : 'inf');
}

/** Python 2's `str` of a float: twelve significant digits. */
export function floatStr2(value: number): string {
  if (!Number.isFinite(value)) return floatRepr(value);
  return (isNegative(value) ? '-' : '') + generalText(Math.abs(value), 12, false, true);
}
