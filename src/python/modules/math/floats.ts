// Floating-point functions that `Math` lacks, or rounds less well than the C library.
import { isNegative } from '../../values/float-text.js';
import { exactRatio, ratioToFloat } from '../../values/index.js';
import { isqrt } from './integers.js';

/** A mantissa from 0.5 up to 1, and a power of two. */
export function frexp(value: number): [mantissa: number, exponent: number] {
  if (value === 0 || !Number.isFinite(value)) return [value, 0];
  const estimate = Math.floor(Math.log2(Math.abs(value)));
  const exponent = Math.abs(ldexp(value, -estimate)) >= 1 ? estimate + 1 : estimate;
  return [ldexp(value, -exponent), exponent];
}

/** In three steps, because the power of two may be out of range when the product is not. */
export function ldexp(value: number, exponent: number): number {
  const bounded = Math.max(-3000, Math.min(3000, exponent));
  const third = Math.trunc(bounded / 3);
  return value * 2 ** third * 2 ** third * 2 ** (bounded - 2 * third);
}

/** Every finite float is a whole multiple of one over this. */
const SCALE = 1n << 1074n;

function scaled(value: number): bigint {
  const [numerator, denominator] = exactRatio(value);
  return numerator * (SCALE / denominator);
}

/** The sum of finite floats, rounded once. */
export const exactSum = (values: readonly number[]): number =>
  ratioToFloat(
    values.reduce((sum, value) => sum + scaled(value), 0n),
    SCALE,
  );

/** Rounded once, which `Math.hypot` is not. */
export function hypot(values: readonly number[]): number {
  if (!values.every(Number.isFinite)) return Math.hypot(...values);
  return ratioToFloat(isqrt(values.reduce((sum, value) => sum + scaled(value) ** 2n, 0n) << 128n), SCALE << 64n);
}

/** The remainder nearest to zero; on a tie, the one that leaves an even quotient. */
export function remainder(x: number, y: number): number {
  const size = Math.abs(y);
  const twice = Math.abs(x) % (2 * size);
  const rest = twice > size / 2 ? (twice - size >= size / 2 ? twice - size - size : twice - size) : twice;
  return isNegative(x) ? -rest : rest;
}

export function nextAfter(from: number, towards: number): number {
  if (Number.isNaN(from) || Number.isNaN(towards)) return Number.NaN;
  if (from === towards) return towards;
  if (from === 0) return Math.sign(towards) * Number.MIN_VALUE;
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, from);
  view.setBigUint64(0, view.getBigUint64(0) + (from < towards === from > 0 ? 1n : -1n));
  return view.getFloat64(0);
}
