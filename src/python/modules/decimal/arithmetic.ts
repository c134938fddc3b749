import type { Decimal as Library } from 'decimal.js';
import { onDemand } from '../../../text/on-demand.js';
import {
  adjusted,
  compare,
  DivisionByZero,
  type Finite,
  finite,
  fit,
  fromInteger,
  InvalidOperation,
  isZero,
  MOST_EXPONENT,
  Overflow,
  type Precision,
  parse,
  powerOfTen,
  type Rounding,
  rescale,
  signal,
  signed,
  sizeOf,
  trimmed,
  type Value,
  withDigits,
} from './number.js';
import { scientific } from './text.js';

const library = onDemand<typeof import('decimal.js')>(() => require('decimal.js'));

export type Operation = (a: Value, b: Value, context: Precision) => Value;

const ONE = fromInteger(1n);
const infinity = (negative: boolean): Value => ({ kind: 'Infinity', negative });

export const negated = (value: Value): Value => ({ ...value, negative: !value.negative });

/** A NaN passes through, and any other result is rounded to the context. */
const operation =
  (exact: Operation): Operation =>
  (a, b, context) =>
    a.kind === 'NaN' ? a : b.kind === 'NaN' ? b : fit(exact(a, b, context), context);

/** A term far below the other's last digit matters only for being there, so it need not be lined up in full. */
function near(term: Finite, other: Finite, prec: number): Finite {
  const floor = Math.min(other.exponent - 1, adjusted(other) - prec - 1);
  if (isZero(other) || adjusted(term) >= floor) return term;
  return finite(term.negative, isZero(term) ? 0n : 1n, floor - 1);
}

export const add = operation((a, b, { prec, rounding }) => {
  if (a.kind !== 'finite') return b.kind !== 'finite' && a.negative !== b.negative ? signal(InvalidOperation) : a;
  if (b.kind !== 'finite') return b;
  const [left, right] = [near(a, b, prec), near(b, a, prec)];
  const exponent = Math.min(left.exponent, right.exponent);
  const sum = signed(rescale(left, exponent, rounding)) + signed(rescale(right, exponent, rounding));
  if (sum !== 0n) return fromInteger(sum, exponent);
  return finite(a.negative === b.negative ? a.negative : rounding === 'ROUND_FLOOR', 0n, exponent);
});

export const subtract: Operation = (a, b, context) => add(a, b.kind === 'NaN' ? b : negated(b), context);

export const multiply = operation((a, b) => {
  const negative = a.negative !== b.negative;
  if (a.kind === 'finite' && b.kind === 'finite') {
    return finite(negative, a.coefficient * b.coefficient, a.exponent + b.exponent);
  }
  return isZero(a) || isZero(b) ? signal(InvalidOperation) : infinity(negative);
});

const byZero = (a: Value): never =>
  isZero(a) ? signal(InvalidOperation, 'DivisionUndefined') : signal(DivisionByZero);

export const divide = operation((a, b, { prec }) => {
  const negative = a.negative !== b.negative;
  if (a.kind !== 'finite') return b.kind !== 'finite' ? signal(InvalidOperation) : infinity(negative);
  if (b.kind !== 'finite') return finite(negative, 0n, 1 - MOST_EXPONENT - prec);
  if (isZero(b)) byZero(a);
  const ideal = a.exponent - b.exponent;
  if (isZero(a)) return finite(negative, 0n, ideal);
  const shift = prec + sizeOf(b) + 1;
  const scaled = a.coefficient * powerOfTen(shift);
  // One more digit shows the rounding that something is left over.
  const quotient = (scaled / b.coefficient) * 10n + BigInt(scaled % b.coefficient > 0n);
  return trimmed(finite(negative, quotient, ideal - shift - 1), ideal);
});

/** The quotient is rounded toward zero, unlike an int's. */
function wholeDivision(a: Finite, b: Value, prec: number): [quotient: Finite, remainder: Finite] {
  const negative = a.negative !== b.negative;
  if (b.kind !== 'finite') return [finite(negative, 0n, 0), a];
  if (!isZero(a) && adjusted(a) - adjusted(b) > prec) signal(InvalidOperation, 'DivisionImpossible');
  const exponent = Math.min(a.exponent, b.exponent);
  const [top, bottom] = [a, b].map((value) => rescale(value, exponent, 'ROUND_DOWN').coefficient) as [bigint, bigint];
  const quotient = finite(negative, top / bottom, 0);
  if (sizeOf(quotient) > prec) signal(InvalidOperation, 'DivisionImpossible');
  return [quotient, finite(a.negative, top % bottom, exponent)];
}

export const floorDivide = operation((a, b, context) =>
  a.kind !== 'finite' || isZero(b) ? divide(a, b, context) : wholeDivision(a, b, context.prec)[0],
);

export const remainder = operation((a, b, { prec }) => {
  if (a.kind === 'finite' && !isZero(b)) return wholeDivision(a, b, prec)[1];
  return isZero(a) ? byZero(a) : signal(InvalidOperation);
});

export function quantize(a: Value, model: Value, prec: number, rounding: Rounding): Value {
  if (a.kind === 'NaN' || model.kind === 'NaN') return a.kind === 'NaN' ? a : model;
  if (a.kind !== 'finite' || model.kind !== 'finite') return a.kind === model.kind ? a : signal(InvalidOperation);
  if (!isZero(a) && adjusted(a) - model.exponent >= prec) signal(InvalidOperation);
  const result = rescale(a, model.exponent, rounding);
  return sizeOf(result) > prec ? signal(InvalidOperation) : result;
}

/** The most digits that decimal.js can give of a logarithm, less those that `computed` adds. */
const MOST_COMPUTED_DIGITS = 900;
const GUARD_DIGITS = 12;

/** A result of decimal.js, with digits to spare and without trailing zeros. */
function computed(prec: number, run: (of: (value: Value) => Library) => Library): Value {
  if (prec > MOST_COMPUTED_DIGITS)
    throw new InvalidOperation(`this needs a precision of at most ${MOST_COMPUTED_DIGITS}`);
  const Precise = library().Decimal.clone({ defaults: true, precision: prec + GUARD_DIGITS });
  const result = run((value) => new Precise(scientific(value)));
  if (result.isNaN()) signal(InvalidOperation);
  return result.e > MOST_EXPONENT ? signal(Overflow) : { ...parse(result.toExponential()), negative: result.isNeg() };
}

/** An inexact result has every digit of the precision, even if the last are zeros. */
const inFull = (value: Value, prec: number, rounding: Rounding = 'ROUND_HALF_EVEN'): Value =>
  value.kind === 'finite' && !isZero(value) ? withDigits(value, prec, rounding) : value;

const isWhole = (value: Finite): boolean => isZero(value) || trimmed(value).exponent >= 0;

export type FunctionName = 'sqrt' | 'exp' | 'ln' | 'log10';

export function evaluate(name: FunctionName, a: Value, context: Precision): Value {
  if (a.kind === 'NaN') return a;
  const { prec } = context;
  const isFarBelowZero = a.kind === 'finite' && a.negative && !isZero(a) && adjusted(a) > 7;
  if (name === 'exp' && isFarBelowZero) return finite(false, 0n, 1 - MOST_EXPONENT - prec);
  const result = computed(prec, (of) => (name === 'log10' ? of(a).log(10) : of(a)[name]()));
  if (a.kind !== 'finite') return result;
  if (result.kind !== 'finite') return name === 'exp' ? signal(Overflow) : result;
  if (name === 'sqrt') {
    const ideal = Math.floor(a.exponent / 2);
    if (isZero(a)) return { ...a, exponent: ideal };
    const square = finite(false, result.coefficient ** 2n, result.exponent * 2);
    if (compare(square, a) !== 0) return inFull(result, prec);
    return fit(rescale(result, Math.min(ideal, result.exponent), 'ROUND_DOWN'), { prec, rounding: 'ROUND_HALF_EVEN' });
  }
  const isExact = name === 'exp' ? isZero(a) : name === 'ln' ? isZero(result) : trimmed(a).coefficient === 1n;
  return fit(isExact ? rescale(result, 0, 'ROUND_DOWN') : inFull(result, prec), context);
}

/** Whole powers up to this many digits are worked out exactly. */
const EXACT_POWER_DIGITS = 20_000;

export const power = operation((a, b, context) => {
  if (isZero(b)) return isZero(a) ? signal(InvalidOperation) : ONE;
  if (a.kind === 'finite' && b.kind === 'finite' && isWhole(b) && adjusted(b) < 9) {
    const times = rescale(b, 0, 'ROUND_DOWN').coefficient;
    const negative = a.negative && times % 2n === 1n;
    if (isZero(a)) return b.negative ? infinity(negative) : finite(negative, 0n, 0);
    if (Number(times) * sizeOf(a) <= EXACT_POWER_DIGITS) {
      const product = finite(negative, a.coefficient ** times, a.exponent * Number(times));
      return b.negative ? divide(ONE, product, context) : product;
    }
  }
  const result = computed(context.prec, (of) => of(a).pow(of(b)));
  if (result.kind !== 'finite' && a.kind === 'finite' && b.kind === 'finite' && !isZero(a)) signal(Overflow);
  return inFull(result, context.prec, context.rounding);
});
