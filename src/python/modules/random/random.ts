// Each method uses the generator's numbers in the way that Python's does, so that a seed gives the same results.
import { modulo } from '../../../calendar/gregorian.js';
import { onDemand } from '../../../text/on-demand.js';
import {
  asFloat,
  asIndex,
  Bytes,
  bitLength,
  checkIntBits,
  checkItems,
  divide,
  getItem,
  IndexError,
  type Int,
  isDict,
  isFloat,
  isInt,
  isNone,
  isText,
  len,
  makeFloat,
  makeInt,
  PyTypeError,
  setItem,
  toList,
  ValueError,
} from '../../values/index.js';
import { frexp } from '../math/floats.js';
import { bigIntOf } from '../math/integers.js';
import { MersenneTwister } from './mersenne-twister.js';

const nodeCrypto = onDemand<typeof import('node:crypto')>('node:crypto');

export const RANDOM_METHODS = [
  'seed(a=)',
  'random()',
  'getrandbits(k)',
  'randbytes(n)',
  'randrange(start, stop=, step=)',
  'randint(a, b)',
  'choice(seq)',
  'choices(population, weights=, *, cum_weights=, k=)',
  'shuffle(x)',
  'sample(population, k, *, counts=)',
  'uniform(a, b)',
  'triangular(low=, high=, mode=)',
  'gauss(mu=, sigma=)',
  'normalvariate(mu=, sigma=)',
  'lognormvariate(mu, sigma)',
  'expovariate(lambd)',
];

const numberFrom = (bytes: Buffer): bigint => BigInt(`0x${bytes.toString('hex')}`);

/** Python's `hash` of a float, as an unsigned number: its value modulo the prime 2^61 - 1. */
function hashOfFloat(value: number): bigint {
  const [mantissa, exponent] = frexp(value);
  const hash = (BigInt(mantissa * 2 ** 53) << BigInt(modulo(exponent - 53, 61))) % (2n ** 61n - 1n);
  return BigInt.asUintN(64, hash === -1n ? -2n : hash);
}

function seedNumber(seed: unknown): bigint {
  if (isNone(seed)) return numberFrom(nodeCrypto().randomBytes(32));
  if (isInt(seed)) return bigIntOf(seed) < 0n ? -bigIntOf(seed) : bigIntOf(seed);
  if (isFloat(seed) && Number.isFinite(asFloat(seed))) return hashOfFloat(asFloat(seed));
  if (!isText(seed) && !(seed instanceof Uint8Array)) {
    throw new PyTypeError('The only supported seed types are: None, int, a finite float, str and bytes.');
  }
  const bytes = isText(seed) ? Buffer.from(seed.toString()) : seed;
  return numberFrom(Buffer.concat([bytes, nodeCrypto().createHash('sha512').update(bytes).digest()]));
}

function generatorFor(seed: unknown): MersenneTwister {
  const words: number[] = [];
  for (let rest = seedNumber(seed); rest > 0n || words.length === 0; rest >>= 32n)
    words.push(Number(rest & 0xffffffffn));
  return new MersenneTwister(words);
}

function runningTotals(amounts: unknown): number[] {
  let total = 0;
  return toList(amounts).map((amount) => {
    total += asFloat(amount);
    return total;
  });
}

/** The first place whose running total is above `point`, or else the last. */
function placeOf(totals: readonly number[], point: number): number {
  let [low, high] = [0, totals.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (point < (totals[middle] as number)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function repeatedly<Item>(count: number, make: (index: number) => Item): Item[] {
  checkItems(count);
  return Array.from({ length: count }, (_, index) => make(index));
}

/** `random.Random`. */
export class Random {
  #generator: MersenneTwister;
  /** `gauss` makes two values at a time. */
  #spare: number | undefined;

  constructor(seed: unknown) {
    this.#generator = generatorFor(seed);
  }

  #fraction(): number {
    return ((this.#generator.next() >>> 5) * 2 ** 26 + (this.#generator.next() >>> 6)) / 2 ** 53;
  }

  #bits(count: number): bigint {
    checkIntBits(count);
    let result = 0n;
    for (let done = 0; done < count; done += 32) {
      result |= BigInt(this.#generator.next() >>> Math.max(0, 32 - (count - done))) << BigInt(done);
    }
    return result;
  }

  #below(limit: bigint): bigint {
    let drawn = limit;
    while (drawn >= limit) drawn = this.#bits(bitLength(limit));
    return drawn;
  }

  #index(length: number): number {
    return Number(this.#below(BigInt(length)));
  }

  #normal(): number {
    for (;;) {
      const [first, second] = [this.#fraction(), 1 - this.#fraction()];
      const z = (1.7155277699214135 * (first - 0.5)) / second;
      if ((z * z) / 4 <= -Math.log(second)) return z;
    }
  }

  /** Distinct indexes. A short population is drawn from a pool; in a long one, a repeat is drawn again. */
  #distinct(length: number, count: number): number[] {
    if (count < 0 || count > length) throw new ValueError('Sample larger than population or is negative');
    checkItems(count);
    if (length > 21 + (count > 5 ? 4 ** Math.ceil(Math.log(count * 3) / Math.log(4)) : 0)) {
      const chosen = new Set<number>();
      while (chosen.size < count) chosen.add(this.#index(length));
      return [...chosen];
    }
    const pool = repeatedly(length, (index) => index);
    return repeatedly(count, () => {
      const place = this.#index(pool.length);
      const chosen = pool[place] as number;
      pool[place] = pool.at(-1) as number;
      pool.pop();
      return chosen;
    });
  }

  seed(seed: unknown): void {
    this.#generator = generatorFor(seed);
    this.#spare = undefined;
  }

  random(): unknown {
    return makeFloat(this.#fraction());
  }

  getrandbits(count: unknown): Int {
    if (asIndex(count) < 0) throw new ValueError('number of bits must be non-negative');
    return makeInt(this.#bits(asIndex(count)));
  }

  randbytes(count: unknown): Bytes {
    const bits = BigInt(this.getrandbits(8 * asIndex(count)));
    return new Bytes(repeatedly(asIndex(count), (index) => Number((bits >> BigInt(8 * index)) & 0xffn)));
  }

  randrange(first: unknown, second: unknown, stride: unknown = 1): Int {
    const whole = (value: unknown): bigint => bigIntOf(isFloat(value) ? asFloat(value) : value);
    const [start, stop] = isNone(second) ? [0n, whole(first)] : [whole(first), whole(second)];
    const step = whole(stride);
    if (step === 0n) throw new ValueError('zero step for randrange()');
    const count = (stop - start + step + (step > 0n ? -1n : 1n)) / step;
    if (count <= 0n) throw new ValueError(`empty range for randrange() (${start}, ${stop}, ${stop - start})`);
    return makeInt(start + step * this.#below(count));
  }

  randint(low: unknown, high: unknown): Int {
    return this.randrange(low, bigIntOf(isFloat(high) ? asFloat(high) : high) + 1n);
  }

  choice(items: unknown): unknown {
    if (len(items) === 0) throw new IndexError('Cannot choose from an empty sequence');
    return getItem(items, this.#index(len(items)));
  }

  choices(items: unknown, weights: unknown, cumulative: unknown, count: unknown = 1): unknown[] {
    const draw = (index: () => number): unknown[] => repeatedly(asIndex(count), () => getItem(items, index()));
    if (isNone(weights) && isNone(cumulative)) return draw(() => Math.floor(this.#fraction() * len(items)));
    if (!isNone(weights) && !isNone(cumulative))
      throw new PyTypeError('Cannot specify both weights and cumulative weights');
    const totals = isNone(weights) ? toList(cumulative).map((total) => asFloat(total)) : runningTotals(weights);
    if (totals.length !== len(items)) throw new ValueError('The number of weights does not match the population');
    const total = totals.at(-1) ?? 0;
    if (total <= 0) throw new ValueError('Total of weights must be greater than zero');
    if (!Number.isFinite(total)) throw new ValueError('Total of weights must be finite');
    return draw(() => placeOf(totals, this.#fraction() * total));
  }

  shuffle(items: unknown): void {
    for (let last = len(items) - 1; last > 0; last--) {
      const other = this.#index(last + 1);
      const moved = getItem(items, last);
      setItem(items, last, getItem(items, other));
      setItem(items, other, moved);
    }
  }

  sample(items: unknown, count: unknown, counts: unknown): unknown[] {
    if (isDict(items) || items instanceof Set)
      throw new PyTypeError('Population must be a sequence.  For dicts or sets, use sorted(d).');
    if (isNone(counts)) return this.#distinct(len(items), asIndex(count)).map((index) => getItem(items, index));
    const totals = runningTotals(counts);
    if (totals.length !== len(items)) throw new ValueError('The number of counts does not match the population');
    return this.#distinct(asIndex(totals.at(-1) ?? 0), asIndex(count)).map((point) =>
      getItem(items, placeOf(totals, point)),
    );
  }

  uniform(low: unknown, high: unknown): unknown {
    return makeFloat(asFloat(low) + (asFloat(high) - asFloat(low)) * this.#fraction());
  }

  triangular(first: unknown = 0, second: unknown = 1, mode: unknown = null): unknown {
    const [low, high, point] = [asFloat(first), asFloat(second), this.#fraction()];
    if (low === high && !isNone(mode)) return first;
    const peak = isNone(mode) ? 0.5 : (asFloat(mode) - low) / (high - low);
    if (point > peak) return makeFloat(high + (low - high) * Math.sqrt((1 - point) * (1 - peak)));
    return makeFloat(low + (high - low) * Math.sqrt(point * peak));
  }

  gauss(mean: unknown = 0, deviation: unknown = 1): unknown {
    let z = this.#spare;
    this.#spare = undefined;
    if (z === undefined) {
      const angle = this.#fraction() * 2 * Math.PI;
      const radius = Math.sqrt(-2 * Math.log(1 - this.#fraction()));
      [z, this.#spare] = [Math.cos(angle) * radius, Math.sin(angle) * radius];
    }
    return makeFloat(asFloat(mean) + z * asFloat(deviation));
  }

  normalvariate(mean: unknown = 0, deviation: unknown = 1): unknown {
    return makeFloat(asFloat(mean) + this.#normal() * asFloat(deviation));
  }

  lognormvariate(mean: unknown, deviation: unknown): unknown {
    return makeFloat(Math.exp(asFloat(this.normalvariate(mean, deviation))));
  }

  expovariate(rate: unknown): unknown {
    return divide(makeFloat(-Math.log(1 - this.#fraction())), rate);
  }
}
