import { isNegative } from '../../values/float-text.js';
import {
  asFloat,
  asInt,
  type Body,
  bitLength,
  floatPower,
  isInt,
  makeFloat,
  makeTuple,
  multiply,
  natives,
  OverflowError,
  toList,
  truncate,
  ValueError,
  ZeroDivisionError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { exactSum, frexp, hypot, ldexp, nextAfter, remainder } from './floats.js';
import { integerFunctions } from './integers.js';
import { erf, erfc, gamma, isPoleOfGamma, logGamma } from './special.js';

const PLAIN_FUNCTIONS = [
  'acos',
  'acosh',
  'asin',
  'asinh',
  'atan',
  'atanh',
  'cbrt',
  'cos',
  'log1p',
  'sin',
  'sqrt',
  'tan',
  'tanh',
] as const;
const GROWING_FUNCTIONS = ['cosh', 'exp', 'expm1', 'sinh'] as const;

/** Where JavaScript answers NaN or Infinity, Python raises. */
function checked(result: number, inputs: readonly number[], canOverflow = false): unknown {
  const isOutOfDomain = Number.isNaN(result) && !inputs.some(Number.isNaN);
  const isInfinite = Math.abs(result) === Number.POSITIVE_INFINITY && inputs.every(Number.isFinite);
  if (isInfinite && canOverflow) throw new OverflowError('math range error');
  if (isInfinite || isOutOfDomain) throw new ValueError('math domain error');
  return makeFloat(result);
}

function real(compute: (x: number, y: number) => number, canOverflow = false): Body {
  return (...given: unknown[]) => {
    const inputs = given.map((value) => asFloat(value));
    return checked(compute(...(inputs as [number, number])), inputs, canOverflow);
  };
}

const rounding =
  (round: (value: number) => number): Body =>
  (value: unknown) =>
    isInt(value) ? asInt(value) : truncate(round(asFloat(value)));

/** Takes ints that are too large for a float, too. */
function logarithm(log: (value: number) => number, value: unknown): number {
  if (typeof value === 'bigint' && Number(value) === Number.POSITIVE_INFINITY) {
    const bits = bitLength(value);
    return log(Number(value >> BigInt(bits - 64)) / 2 ** 64) + bits * log(2);
  }
  if (asFloat(value) <= 0) throw new ValueError('math domain error');
  return log(asFloat(value));
}

function log(value: unknown, base: unknown): unknown {
  const natural = logarithm(Math.log, value);
  const divisor = base === undefined ? 1 : logarithm(Math.log, base);
  if (divisor === 0) throw new ZeroDivisionError('float division by zero');
  return makeFloat(natural / divisor);
}

function pow(base: unknown, exponent: unknown): unknown {
  const [x, y] = [asFloat(base), asFloat(exponent)];
  if (Number.isFinite(y)) checked(x ** y, [x, y], x !== 0);
  return makeFloat(floatPower(x, y));
}

const floatsIn = (values: unknown): number[] => toList(values).map((value) => asFloat(value));

function fsum(iterable: unknown): unknown {
  const values = floatsIn(iterable);
  const unbounded = values.filter((value) => !Number.isFinite(value));
  return checked(unbounded.length > 0 ? unbounded.reduce((a, b) => a + b) : exactSum(values), values, true);
}

function isclose(first: unknown, second: unknown, relative: unknown = 1e-9, absolute: unknown = 0): boolean {
  const [a, b] = [asFloat(first), asFloat(second)];
  if (asFloat(relative) < 0 || asFloat(absolute) < 0) throw new ValueError('tolerances must be non-negative');
  if (a === b || !Number.isFinite(a) || !Number.isFinite(b)) return a === b;
  return Math.abs(a - b) <= Math.max(asFloat(relative) * Math.max(Math.abs(a), Math.abs(b)), asFloat(absolute));
}

function dist(p: unknown, q: unknown): unknown {
  const [from, to] = [floatsIn(p), floatsIn(q)];
  if (from.length !== to.length) throw new ValueError('both points must have the same number of dimensions');
  return makeFloat(hypot(from.map((value, axis) => value - (to[axis] as number))));
}

function ulp(value: number): number {
  return Number.isFinite(value) ? Math.max(Number.MIN_VALUE, value && ldexp(1, frexp(value)[1] - 53)) : Math.abs(value);
}

export function mathModule(): PyModule {
  return new PyModule(
    'math',
    { e: Math.E, pi: Math.PI, tau: 2 * Math.PI, inf: Number.POSITIVE_INFINITY, nan: Number.NaN },
    natives({
      ...Object.fromEntries(PLAIN_FUNCTIONS.map((name) => [`${name}(x)`, real(Math[name])])),
      ...Object.fromEntries(GROWING_FUNCTIONS.map((name) => [`${name}(x)`, real(Math[name], true)])),
      ...integerFunctions(),
      'ceil(x)': rounding(Math.ceil),
      'floor(x)': rounding(Math.floor),
      'trunc(x)': rounding(Math.trunc),
      'gamma(x)': real((x) => (isPoleOfGamma(x) ? Number.NaN : gamma(x)), true),
      'lgamma(x)': real((x) => (isPoleOfGamma(x) && Number.isFinite(x) ? Number.NaN : logGamma(x)), true),
      'erf(x)': real(erf),
      'erfc(x)': real(erfc),
      'fabs(x)': real(Math.abs),
      'exp2(x)': real((x) => 2 ** x, true),
      'atan2(y, x)': real(Math.atan2),
      'fmod(x, y)': real((x, y) => x % y),
      'remainder(x, y)': real(remainder),
      'copysign(x, y)': real((x, y) => (isNegative(y) ? -Math.abs(x) : Math.abs(x))),
      'ulp(x)': real(ulp),
      'nextafter(x, y)': (x, y) => makeFloat(nextAfter(asFloat(x), asFloat(y))),
      'degrees(x)': (x) => makeFloat(asFloat(x) * (180 / Math.PI)),
      'radians(x)': (x) => makeFloat(asFloat(x) * (Math.PI / 180)),
      'log(x, base=)': log,
      'log2(x)': (x) => makeFloat(logarithm(Math.log2, x)),
      'log10(x)': (x) => makeFloat(logarithm(Math.log10, x)),
      'pow(x, y)': pow,
      'hypot(*coordinates)': (coordinates) => makeFloat(hypot(floatsIn(coordinates))),
      'dist(p, q)': dist,
      'fsum(seq)': fsum,
      'prod(iterable, *, start=)': (items, start: unknown = 1) => toList(items).reduce((a, b) => multiply(a, b), start),
      'ldexp(x, i)': (x, i) => checked(ldexp(asFloat(x), Number(asInt(i))), [asFloat(x)], true),
      'frexp(x)': (x) => {
        const [mantissa, exponent] = frexp(asFloat(x));
        return makeTuple([makeFloat(mantissa), exponent]);
      },
      'modf(x)': (x) => {
        const value = asFloat(x);
        return makeTuple([Number.isFinite(value) ? value % 1 : 1 / value, Math.trunc(value)].map(makeFloat));
      },
      'isclose(a, b, *, rel_tol=, abs_tol=)': isclose,
      'isfinite(x)': (x) => Number.isFinite(asFloat(x)),
      'isinf(x)': (x) => Math.abs(asFloat(x)) === Number.POSITIVE_INFINITY,
      'isnan(x)': (x) => Number.isNaN(asFloat(x)),
    }),
  );
}
