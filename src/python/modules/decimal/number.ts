// Decimal numbers as the General Decimal Arithmetic specification has them: 1.10 and 1.1 are equal, but not the same.
// decimal.js forgets trailing zeros, so the exact operations work on whole numbers here.
import {
  ArithmeticError,
  checkIntBits,
  defineException,
  type ExceptionClass,
  exactRatio,
  ZeroDivisionError,
} from '../../values/index.js';

export interface Finite {
  readonly kind: 'finite';
  readonly negative: boolean;
  readonly coefficient: bigint;
  readonly exponent: number;
}

export type Value = Finite | { readonly kind: 'Infinity' | 'NaN'; readonly negative: boolean };

/** Whether to move away from zero, given the digits kept and how what is cut off compares with a half. */
type Rule = (kept: bigint, half: number, negative: boolean) => boolean;

export const ROUNDINGS = {
  ROUND_UP: () => true,
  ROUND_DOWN: () => false,
  ROUND_CEILING: (_kept, _half, negative) => !negative,
  ROUND_FLOOR: (_kept, _half, negative) => negative,
  ROUND_HALF_UP: (_kept, half) => half >= 0,
  ROUND_HALF_DOWN: (_kept, half) => half > 0,
  ROUND_HALF_EVEN: (kept, half) => half > 0 || (half === 0 && kept % 2n === 1n),
  ROUND_05UP: (kept) => kept % 5n === 0n,
} satisfies Record<string, Rule>;

export type Rounding = keyof typeof ROUNDINGS;

export interface Precision {
  readonly prec: number;
  readonly rounding: Rounding;
}

export const MOST_EXPONENT = 999_999;

export const DecimalException = defineException('DecimalException', ArithmeticError);
export const InvalidOperation = defineException('InvalidOperation', DecimalException);
export const Overflow = defineException('Overflow', DecimalException);
export const DivisionByZero = defineException('DivisionByZero', ZeroDivisionError);

// In Python it has both parents.
Object.defineProperty(DecimalException, Symbol.hasInstance, {
  value(this: ExceptionClass, error: object): boolean {
    const inherits = (Class: ExceptionClass): boolean => Object.prototype.isPrototypeOf.call(Class.prototype, error);
    return inherits(this) || (this === DecimalException && inherits(DivisionByZero));
  },
});

export function signal(Class: ExceptionClass, condition = Class.name): never {
  throw new Class(`[<class 'decimal.${condition}'>]`);
}

export const finite = (negative: boolean, coefficient: bigint, exponent: number): Finite => ({
  kind: 'finite',
  negative,
  coefficient,
  exponent,
});

export const fromInteger = (value: bigint, exponent = 0): Finite =>
  finite(value < 0n, value < 0n ? -value : value, exponent);

export function fromFloat(value: number): Value {
  const negative = value < 0 || Object.is(value, -0);
  if (!Number.isFinite(value)) return { kind: Number.isNaN(value) ? 'NaN' : 'Infinity', negative };
  const [numerator, denominator] = exactRatio(Math.abs(value));
  const places = denominator.toString(2).length - 1;
  return finite(negative, numerator * 5n ** BigInt(places), 0 - places);
}

export function parse(text: string): Value {
  const [, sign, infinity, nan, whole = '', fraction = '', exponent = '0'] =
    /^([-+]?)(?:(inf(?:inity)?)|(nan)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?)$/i.exec(
      text.trim().replaceAll('_', ''),
    ) ?? signal(InvalidOperation, 'ConversionSyntax');
  const negative = sign === '-';
  if (infinity || nan) return { kind: nan ? 'NaN' : 'Infinity', negative };
  if (Math.abs(Number(exponent)) > 1e15) signal(InvalidOperation);
  return finite(negative, BigInt(whole + fraction), Number(exponent) - fraction.length + 0);
}

export const sizeOf = ({ coefficient }: Finite): number => coefficient.toString().length;

/** The exponent of the first digit. */
export const adjusted = (value: Finite): number => value.exponent + sizeOf(value) - 1;

export const isZero = (value: Value): boolean => value.kind === 'finite' && value.coefficient === 0n;

export function powerOfTen(exponent: number): bigint {
  checkIntBits(exponent * Math.log2(10));
  return 10n ** BigInt(exponent);
}

/** The value with this exponent, rounded if that drops digits. */
export function rescale(value: Finite, exponent: number, rounding: Rounding): Finite {
  const { negative, coefficient } = value;
  if (coefficient === 0n) return finite(negative, 0n, exponent);
  if (exponent <= value.exponent)
    return finite(negative, coefficient * powerOfTen(value.exponent - exponent), exponent);
  const unit = powerOfTen(Math.min(exponent - value.exponent, sizeOf(value) + 1));
  const [kept, rest] = [coefficient / unit, coefficient % unit];
  const rule: Rule = ROUNDINGS[rounding];
  const isRaised = rest > 0n && rule(kept, Math.sign(Number(rest * 2n - unit)), negative);
  return finite(negative, kept + BigInt(isRaised), exponent);
}

export function withDigits(value: Finite, count: number, rounding: Rounding): Finite {
  const rounded = rescale(value, adjusted(value) + 1 - count, rounding);
  // 999 has become 1000.
  return sizeOf(rounded) > count ? rescale(rounded, rounded.exponent + 1, rounding) : rounded;
}

/** What every operation does to its result. */
export function fit(value: Value, { prec, rounding }: Precision): Value {
  if (value.kind !== 'finite') return value;
  const least = 1 - MOST_EXPONENT - prec;
  const isTiny = Math.max(value.exponent, adjusted(value) + 1 - prec) < least;
  if (isTiny) return rescale(value, least, rounding);
  const result = sizeOf(value) > prec ? withDigits(value, prec, rounding) : value;
  return adjusted(result) > MOST_EXPONENT && !isZero(result) ? signal(Overflow) : result;
}

/** Drops trailing zeros until the exponent is `limit`. */
export function trimmed(value: Finite, limit = Number.POSITIVE_INFINITY): Finite {
  const zeros = isZero(value) ? 0 : (/(?<=[1-9])0*$/.exec(value.coefficient.toString())?.[0].length ?? 0);
  return rescale(value, value.exponent + Math.max(0, Math.min(zeros, limit - value.exponent)), 'ROUND_DOWN');
}

export const signed = ({ negative, coefficient }: Finite): bigint => (negative ? -coefficient : coefficient);

/** Below, at or above zero; NaN if either value is. */
export function compare(a: Value, b: Value): number {
  if (a.kind === 'NaN' || b.kind === 'NaN') return Number.NaN;
  const signOf = (value: Value): number => (isZero(value) ? 0 : value.negative ? -1 : 1);
  if (signOf(a) !== signOf(b) || signOf(a) === 0) return signOf(a) - signOf(b);
  if (a.kind !== 'finite' || b.kind !== 'finite')
    return signOf(a) * (Number(b.kind === 'finite') - Number(a.kind === 'finite'));
  if (adjusted(a) !== adjusted(b)) return signOf(a) * (adjusted(a) - adjusted(b));
  const exponent = Math.min(a.exponent, b.exponent);
  return Number(signed(rescale(a, exponent, 'ROUND_DOWN')) - signed(rescale(b, exponent, 'ROUND_DOWN')));
}
