import { roundRatio } from '../../values/float-text.js';
import {
  asFloat,
  asInt,
  defineType,
  divide,
  exactRatio,
  isInt,
  isNumber,
  makeInt,
  makeTuple,
  NOT_IMPLEMENTED,
  native,
  OverflowError,
  PyTypeError,
  truncate,
  typeName,
  ZeroDivisionError,
} from '../../values/index.js';
import { magnitudeOf } from '../../values/numbers.js';
import { padded } from '../time/fields.js';
import { Ordered } from './ordered.js';

export const SECOND = 1_000_000n;
export const DAY = 86_400n * SECOND;
const MOST_DAYS = 999_999_999n;

/** In the order of the constructor's parameters. */
const UNITS = Object.entries({
  days: DAY,
  seconds: SECOND,
  microseconds: 1n,
  milliseconds: 1000n,
  minutes: 60n * SECOND,
  hours: 3600n * SECOND,
  weeks: 7n * DAY,
});

export function floorDivision(dividend: bigint, divisor: bigint): [quotient: bigint, remainder: bigint] {
  if (divisor === 0n) throw new ZeroDivisionError('integer division or modulo by zero');
  const remainder = ((dividend % divisor) + divisor) % divisor;
  return [(dividend - remainder) / divisor, remainder];
}

/** A half goes to the even neighbour. */
function roundedDivision(dividend: bigint, divisor: bigint): bigint {
  if (divisor === 0n) throw new ZeroDivisionError('integer division or modulo by zero');
  const size = roundRatio(magnitudeOf(dividend), magnitudeOf(divisor));
  return dividend < 0n === divisor < 0n ? size : -size;
}

function ratioOf(value: unknown): [numerator: bigint, denominator: bigint] {
  if (isInt(value)) return [BigInt(asInt(value)), 1n];
  // Called for its complaint about NaN and infinity.
  truncate(asFloat(value));
  return exactRatio(asFloat(value));
}

/** Adds amounts of units. As in Python, a fraction is scaled in floating point and the sum is rounded once. */
export function sumOfMicroseconds(terms: readonly (readonly [amount: unknown, unit: bigint])[]): bigint {
  let [whole, leftover] = [0n, 0];
  for (const [amount, unit] of terms) {
    const [numerator, denominator] = ratioOf(amount);
    const fraction = denominator === 1n ? 0 : (asFloat(amount) % 1) * Number(unit);
    whole += (numerator / denominator) * unit + BigInt(Math.trunc(fraction));
    leftover += fraction % 1;
  }
  const [numerator, denominator] = ratioOf(leftover);
  return roundedDivision(whole * denominator + numerator, denominator);
}

/** `datetime.timedelta`. */
export class Timedelta extends Ordered {
  readonly #total: bigint;

  constructor(microseconds: bigint) {
    super();
    this.#total = microseconds;
    if (microseconds < -MOST_DAYS * DAY || microseconds >= (MOST_DAYS + 1n) * DAY) {
      throw new OverflowError(`days=${this.days}; must have magnitude <= ${MOST_DAYS}`);
    }
  }

  static microsecondsIn(delta: Timedelta): bigint {
    return delta.#total;
  }

  get days(): number {
    return Number(floorDivision(this.#total, DAY)[0]);
  }

  get seconds(): number {
    return Number(floorDivision(this.#total, DAY)[1] / SECOND);
  }

  get microseconds(): number {
    return Number(floorDivision(this.#total, SECOND)[1]);
  }

  total_seconds(): unknown {
    return divide(makeInt(this.#total), 1e6);
  }

  protected _key(): [string, bigint] {
    return ['timedelta', this.#total];
  }

  __bool__(): boolean {
    return this.#total !== 0n;
  }

  __neg__(): Timedelta {
    return new Timedelta(-this.#total);
  }

  __pos__(): Timedelta {
    return this;
  }

  __abs__(): Timedelta {
    return this.#total < 0n ? this.__neg__() : this;
  }

  __add__(other: unknown): unknown {
    return other instanceof Timedelta ? new Timedelta(this.#total + other.#total) : NOT_IMPLEMENTED;
  }

  __sub__(other: unknown): unknown {
    return other instanceof Timedelta ? new Timedelta(this.#total - other.#total) : NOT_IMPLEMENTED;
  }

  __mul__(other: unknown): unknown {
    if (!isNumber(other)) return NOT_IMPLEMENTED;
    const [numerator, denominator] = ratioOf(other);
    return new Timedelta(roundedDivision(this.#total * numerator, denominator));
  }

  __rmul__(other: unknown): unknown {
    return this.__mul__(other);
  }

  __truediv__(other: unknown): unknown {
    if (other instanceof Timedelta) return divide(makeInt(this.#total), makeInt(other.#total));
    if (!isNumber(other)) return NOT_IMPLEMENTED;
    const [numerator, denominator] = ratioOf(other);
    return new Timedelta(roundedDivision(this.#total * denominator, numerator));
  }

  __floordiv__(other: unknown): unknown {
    if (other instanceof Timedelta) return makeInt(floorDivision(this.#total, other.#total)[0]);
    return isInt(other) ? new Timedelta(floorDivision(this.#total, BigInt(asInt(other)))[0]) : NOT_IMPLEMENTED;
  }

  __mod__(other: unknown): unknown {
    return other instanceof Timedelta ? new Timedelta(floorDivision(this.#total, other.#total)[1]) : NOT_IMPLEMENTED;
  }

  __divmod__(other: unknown): unknown {
    return other instanceof Timedelta ? makeTuple([this.__floordiv__(other), this.__mod__(other)]) : NOT_IMPLEMENTED;
  }

  __repr__(): string {
    const { days, seconds, microseconds } = this;
    const parts = Object.entries({ days, seconds, microseconds }).filter(([, amount]) => amount !== 0);
    return `datetime.timedelta(${parts.map((part) => part.join('=')).join(', ') || 0})`;
  }

  override toString(): string {
    const { days, seconds, microseconds } = this;
    const lead = days === 0 ? '' : `${days} day${Math.abs(days) === 1 ? '' : 's'}, `;
    const clock = `${Math.floor(seconds / 3600)}:${padded(Math.floor(seconds / 60) % 60)}:${padded(seconds % 60)}`;
    return lead + clock + (microseconds === 0 ? '' : `.${padded(microseconds, 6)}`);
  }
}

export const timedeltaType = defineType('datetime.timedelta', {
  instances: Timedelta,
  construct: native(`timedelta(${UNITS.map(([name]) => `${name}=`).join()})`, (...amounts: unknown[]) => {
    const terms = UNITS.map(([name, unit], index): [unknown, bigint] => {
      const amount = amounts[index] === undefined ? 0 : amounts[index];
      if (!isNumber(amount))
        throw new PyTypeError(`unsupported type for timedelta ${name} component: ${typeName(amount)}`);
      return [amount, unit];
    });
    return new Timedelta(sumOfMicroseconds(terms));
  }),
  attributes: {
    min: new Timedelta(-MOST_DAYS * DAY),
    max: new Timedelta((MOST_DAYS + 1n) * DAY - 1n),
    resolution: new Timedelta(1n),
  },
});
