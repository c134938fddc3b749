import { asInt, type Body, bitLength, checkIntBits, isNone, makeInt, ValueError } from '../../values/index.js';
import { magnitudeOf } from '../../values/numbers.js';

export const bigIntOf = (value: unknown): bigint => BigInt(asInt(value));

function natural(value: unknown, complaint: string): bigint {
  const number = bigIntOf(value);
  if (number < 0n) throw new ValueError(complaint);
  return number;
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [magnitudeOf(first), magnitudeOf(second)];
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

const lcm = (a: bigint, b: bigint): bigint => (a === 0n || b === 0n ? 0n : magnitudeOf(a * b) / gcd(a, b));

/** Halving keeps the factors of each multiplication near one size, which is far faster than a running product. */
function productOfRange(first: bigint, count: bigint): bigint {
  if (count < 2n) return count === 0n ? 1n : first;
  return productOfRange(first, count / 2n) * productOfRange(first + count / 2n, count - count / 2n);
}

/** n × (n - 1) × …, with k factors. */
function falling(n: bigint, k: bigint): bigint {
  if (k > n) return 0n;
  checkIntBits(Number(k) * (bitLength(n) - 1));
  return productOfRange(n - k + 1n, k);
}

export function isqrt(value: bigint): bigint {
  if (value < 2n) return value;
  let root = 1n << BigInt((bitLength(value) + 1) >> 1);
  while (root * root > value) root = (root + value / root) / 2n;
  return root;
}

const choices = (n: unknown, k: unknown): [bigint, bigint] => [
  natural(n, 'n must be a non-negative integer'),
  natural(k, 'k must be a non-negative integer'),
];

export function integerFunctions(): Record<string, Body> {
  return {
    'gcd(*integers)': (integers: unknown[]) => makeInt(integers.map(bigIntOf).reduce(gcd, 0n)),
    'lcm(*integers)': (integers: unknown[]) => makeInt(integers.map(bigIntOf).reduce(lcm, 1n)),
    'isqrt(n)': (n) => makeInt(isqrt(natural(n, 'isqrt() argument must be nonnegative'))),
    'factorial(n)': (n) => makeInt(falling(natural(n, 'factorial() not defined for negative values'), bigIntOf(n))),
    'perm(n, k=)': (n, k) => makeInt(falling(...choices(n, isNone(k) ? n : k))),
    'comb(n, k)': (all, some) => {
      const [n, k] = choices(all, some);
      const fewer = 2n * k < n ? k : n - k;
      return k > n ? 0 : makeInt(falling(n, fewer) / falling(fewer, fewer));
    },
  };
}
