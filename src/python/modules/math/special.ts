// The gamma and error functions, from their textbook series.

/** B(2n) / (2n × (2n - 1)), the coefficients of Stirling's series. From STIRLING_START up, these few are enough. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const STIRLING_START = 12;

const stirlingCorrection = (x: number): number => STIRLING.reduceRight((sum, term) => term + sum / (x * x), 0) / x;

/** sin(πx), which stays exact near large whole numbers. */
const sinOfHalfTurns = (x: number): number =>
  Math.sin(Math.PI * (x - Math.round(x))) * (Math.round(x) % 2 === 0 ? 1 : -1);

export const isPoleOfGamma = (x: number): boolean => x <= 0 && Math.floor(x) === x;

export function gamma(x: number): number {
  if (x > 200) return Number.POSITIVE_INFINITY;
  if (x < -STIRLING_START) return Math.PI / (sinOfHalfTurns(x) * -x) / gamma(-x);
  if (Number.isInteger(x)) return x === 1 ? 1 : (x - 1) * gamma(x - 1);
  if (x < STIRLING_START) return gamma(x + 1) / x;
  // The power is taken in halves, or it would overflow before the result does.
  const half = x ** (x / 2 - 0.25);
  return Math.sqrt(2 * Math.PI) * (half / Math.exp(x)) * half * Math.exp(stirlingCorrection(x));
}

export function logGamma(x: number): number {
  if (!Number.isFinite(x)) return Math.abs(x);
  if (Math.abs(x) < 1e-20) return -Math.log(Math.abs(x));
  if (Math.abs(x) <= STIRLING_START) return Math.log(Math.abs(gamma(x)));
  if (x < 0) return Math.log(Math.PI / Math.abs(sinOfHalfTurns(x) * x)) - logGamma(-x);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + stirlingCorrection(x);
}

/** Below this the power series serves, and above it the continued fraction. */
const SERIES_END = 1;

export function erf(x: number): number {
  if (Math.abs(x) >= SERIES_END) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 1;
  for (let n = 25; n > 0; n--) sum = 1 + (sum * 2 * x * x) / (2 * n + 1);
  return (2 * x * Math.exp(-x * x) * sum) / Math.sqrt(Math.PI);
}

export function erfc(x: number): number {
  if (!(x >= SERIES_END)) return 1 - erf(x);
  let fraction = x;
  for (let n = 300; n > 0; n--) fraction = x + n / 2 / fraction;
  return Math.exp(-x * x) / (fraction * Math.sqrt(Math.PI));
}
