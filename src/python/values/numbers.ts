// Arithmetic on ints of any size and on floats. Operands are already known to be numbers.
import { asFloat, asInt } from './convert.js';
import { OverflowError, ValueError, ZeroDivisionError } from './exceptions.js';
import { exactRatio, isNegative, roundRatio, scaledDigits } from './float-text.js';
import { checkIntBits } from './limits.js';
import { type Float, type Int, isInt, makeFloat, makeInt } from './values.js';

export type PyNumber = Int | Float;

const big = (value: unknown): bigint => BigInt(value as Int);

export const magnitudeOf = (value: bigint): bigint => (value < 0n ? -value : value);

export function bitLength(value: bigint): number {
  const hex = magnitudeOf(value).toString(16);
  return (hex.length - 1) * 4 + 32 - Math.clz32(Number.parseInt(hex.charAt(0), 16));
}

/** The float nearest to a fraction. */
export function ratioToFloat(numerator: bigint, denominator: bigint): number {
  const [top, bottom] = [magnitudeOf(numerator), magnitudeOf(denominator)];
  const scaled = (shift: number): [bigint, bigint] =>
    shift < 0 ? [top << BigInt(-shift), bottom] : [top, bottom << BigInt(shift)];
  let exponent = bitLength(top) - bitLength(bottom);
  const [high, low] = scaled(exponent);
  if (high >= low) exponent++;
  // The last place of the result: 53 bits down, or that of the smallest float.
  const unit = Math.max(exponent - 53, -1074);
  const half = Math.trunc(unit / 2);
  const magnitude = Number(roundRatio(...scaled(unit))) * powerOfTwo(half) * powerOfTwo(unit - half);
  return numerator < 0n !== denominator < 0n ? -magnitude : magnitude;
}

const powerOfTwo = (exponent: number): number =>
  exponent < 0 ? 1 / Number(1n << BigInt(-exponent)) : Number(1n << BigInt(exponent));

const bothInts = (a: unknown, b: unknown): boolean => isInt(a) && isInt(b);

export const addNumbers = (a: unknown, b: unknown): PyNumber =>
  bothInts(a, b) ? makeInt(big(a) + big(b)) : makeFloat(asFloat(a) + asFloat(b));

export const subtractNumbers = (a: unknown, b: unknown): PyNumber =>
  bothInts(a, b) ? makeInt(big(a) - big(b)) : makeFloat(asFloat(a) - asFloat(b));

export function multiplyNumbers(a: unknown, b: unknown): PyNumber {
  if (!bothInts(a, b)) return makeFloat(asFloat(a) * asFloat(b));
  checkIntBits(bitLength(big(a)) + bitLength(big(b)));
  return makeInt(big(a) * big(b));
}

export function divideNumbers(a: unknown, b: unknown): PyNumber {
  if (!bothInts(a, b)) {
    const [dividend, divisor] = [asFloat(a), asFloat(b)];
    if (divisor === 0) throw new ZeroDivisionError('float division by zero');
    return makeFloat(dividend / divisor);
  }
  const [dividend, divisor] = [asInt(a), asInt(b)];
  if (divisor === 0) throw new ZeroDivisionError('division by zero');
  if (typeof dividend === 'number' && typeof divisor === 'number') return makeFloat(dividend / divisor);
  const quotient = ratioToFloat(big(a), big(b));
  if (!Number.isFinite(quotient)) throw new OverflowError('integer division result too large for a float');
  return makeFloat(quotient);
}

const BY_ZERO = {
  '//': ['integer division or modulo by zero', 'float floor division by zero'],
  '%': ['integer modulo by zero', 'float modulo'],
  divmod: ['integer division or modulo by zero', 'float divmod()'],
} as const;

/** The quotient rounded down, and a remainder with the sign of the divisor. */
export function divideWithRemainder(a: unknown, b: unknown, operator: keyof typeof BY_ZERO): [PyNumber, PyNumber] {
  if (bothInts(a, b)) {
    const [dividend, divisor] = [big(a), big(b)];
    if (divisor === 0n) throw new ZeroDivisionError(BY_ZERO[operator][0]);
    const remainder = ((dividend % divisor) + divisor) % divisor;
    return [makeInt((dividend - remainder) / divisor), makeInt(remainder)];
  }
  const [dividend, divisor] = [asFloat(a), asFloat(b)];
  if (divisor === 0) throw new ZeroDivisionError(BY_ZERO[operator][1]);
  const truncated = dividend % divisor;
  const overshot = truncated !== 0 && truncated < 0 !== divisor < 0;
  const remainder = overshot ? truncated + divisor : truncated === 0 ? Math.sign(divisor) * 0 : truncated;
  // The division is exact but for rounding, so the nearest whole number is the quotient.
  const nearly = (dividend - truncated) / divisor - Number(overshot);
  const quotient = nearly === 0 ? (isNegative(dividend / divisor) ? -0 : 0) : -Math.round(-nearly);
  return [makeFloat(quotient), makeFloat(remainder)];
}

/** Up to this exponent a power is worked out exactly. JavaScript's own makes `10 ** -5` 0.000009999999999999999. */
const EXACT_EXPONENT = 400;

export function floatPower(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Number.POSITIVE_INFINITY)) return 1;
  if (!Number.isFinite(base) || !Number.isFinite(exponent)) return base ** exponent;
  if (base === 0 && exponent < 0) throw new ZeroDivisionError('0.0 cannot be raised to a negative power');
  if (base < 0 && !Number.isInteger(exponent)) {
    throw new ValueError('a negative number to a fractional power is complex, and complex numbers are not supported');
  }
  let result = exponent === 2 ? base * base : exponent === 0.5 ? Math.sqrt(base + 0) : base ** exponent;
  if (exponent !== 2 && Number.isInteger(exponent) && Math.abs(exponent) <= EXACT_EXPONENT && result !== 0) {
    const [top, bottom] = exactRatio(base).map((part) => part ** BigInt(Math.abs(exponent))) as [bigint, bigint];
    result = exponent < 0 ? ratioToFloat(bottom, top) : ratioToFloat(top, bottom);
  }
  if (!Number.isFinite(result)) throw new OverflowError("(34, 'Numerical result out of range')");
  return result;
}

export function powerOfNumbers(a: unknown, b: unknown): PyNumber {
  if (!bothInts(a, b) || big(b) < 0n) return makeFloat(floatPower(asFloat(a), asFloat(b)));
  const [base, exponent] = [big(a), big(b)];
  if (magnitudeOf(base) <= 1n) return makeInt(base ** (exponent === 0n ? 0n : 2n - (exponent % 2n)));
  checkIntBits((bitLength(base) - 1) * Number(exponent));
  return makeInt(base ** exponent);
}

function modularInverse(value: bigint, modulus: bigint): bigint {
  let [remainder, nextRemainder, factor, nextFactor] = [value, modulus, 1n, 0n];
  while (nextRemainder !== 0n) {
    const quotient = remainder / nextRemainder;
    [remainder, nextRemainder] = [nextRemainder, remainder - quotient * nextRemainder];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  if (remainder !== 1n) throw new ValueError('base is not invertible for the given modulus');
  return factor;
}

export function modularPower(a: unknown, b: unknown, c: unknown): PyNumber {
  const modulus = magnitudeOf(big(c));
  if (modulus === 0n) throw new ValueError('pow() 3rd argument cannot be 0');
  let base = ((big(a) % modulus) + modulus) % modulus;
  if (big(b) < 0n) base = modularInverse(base, modulus);
  let result = 1n;
  for (let bits = magnitudeOf(big(b)); bits > 0n; bits >>= 1n) {
    if (bits & 1n) result = (result * base) % modulus;
    base = (base * base) % modulus;
  }
  return divideWithRemainder(result, c, '%')[1];
}

export function shiftInt(value: unknown, places: unknown, direction: 'left' | 'right'): Int {
  const [bits, count] = [big(value), big(places)];
  if (count < 0n) throw new ValueError('negative shift count');
  if (bits === 0n) return 0;
  if (direction === 'right') return count > bitLength(bits) ? (bits < 0n ? -1 : 0) : makeInt(bits >> count);
  checkIntBits(bitLength(bits) + Number(count));
  return makeInt(bits << count);
}

/** The int with the value of a float, less its fraction. */
export function truncate(value: number): Int {
  if (Number.isNaN(value)) throw new ValueError('cannot convert float NaN to integer');
  if (!Number.isFinite(value)) throw new OverflowError('cannot convert float infinity to integer');
  return asInt(Math.trunc(value));
}

/** Beyond this many places either way, rounding leaves a float as it is or makes it zero. */
const ROUNDING_REACH = 400;

export function roundFloat(value: number, places: number, ties: 'even' | 'up' = 'even'): number {
  if (!Number.isFinite(value) || places > ROUNDING_REACH) return value;
  if (places < -ROUNDING_REACH) return value * 0;
  const size = Math.abs(value);
  const isTie = (size * 2 ** (places + 1)) % 2 === 1;
  const quick = places >= 0 && places <= 20 && !isTie;
  const rounded = Number(quick ? size.toFixed(places) : `${scaledDigits(size, places, ties)}e${-places}`);
  if (!Number.isFinite(rounded)) throw new OverflowError('rounded value too large to represent');
  return isNegative(value) ? -rounded : rounded;
}

export function roundInt(value: Int, places: number): Int {
  if (places >= 0) return value;
  if (-places > bitLength(big(value))) return 0;
  const unit = 10n ** BigInt(-places);
  const rounded = roundRatio(magnitudeOf(big(value)), unit) * unit;
  return makeInt(value < 0 ? -rounded : rounded);
}
