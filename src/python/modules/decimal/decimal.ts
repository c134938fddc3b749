import {
  asIndex,
  asInt,
  asText,
  type Int,
  isFloat,
  isInt,
  isNone,
  makeFloat,
  makeInt,
  makeTuple,
  NOT_IMPLEMENTED,
  nativeMethods,
  OverflowError,
  PyTypeError,
  typeName,
  ValueError,
} from '../../values/index.js';
import { recordMaker } from '../record.js';
import * as arithmetic from './arithmetic.js';
import { asContext, asRounding, type Context, getContext } from './context.js';
import {
  adjusted,
  compare,
  type Finite,
  finite,
  fit,
  fromFloat,
  fromInteger,
  InvalidOperation,
  isZero,
  powerOfTen,
  type Rounding,
  rescale,
  signal,
  signed,
  trimmed,
  type Value,
} from './number.js';
import { engineering, formatted, scientific } from './text.js';

const decimalTuple = recordMaker('DecimalTuple', ['sign', 'digits', 'exponent']);

const greatestDivisor = (a: bigint, b: bigint): bigint => {
  while (b > 0n) [a, b] = [b, a % b];
  return a;
};

export class Decimal {
  readonly #value: Value;

  constructor(value: Value) {
    this.#value = value;
  }

  /** The value of a Decimal or an int, which are all that arithmetic takes. */
  static valueIn(operand: unknown): Value | undefined {
    if (operand instanceof Decimal) return operand.#value;
    return isInt(operand) ? fromInteger(BigInt(asInt(operand))) : undefined;
  }

  get real(): Decimal {
    return this;
  }

  #context(given?: unknown): Context {
    return isNone(given) ? getContext() : asContext(given);
  }

  #apply(operation: arithmetic.Operation, a: unknown, b: unknown): unknown {
    const [left, right] = [Decimal.valueIn(a), Decimal.valueIn(b)];
    return left && right ? new Decimal(operation(left, right, this.#context())) : NOT_IMPLEMENTED;
  }

  static {
    const { add, subtract, multiply, divide, floorDivide, remainder, power } = arithmetic;
    const operators = { add, sub: subtract, mul: multiply, truediv: divide, floordiv: floorDivide, mod: remainder };
    const methods = Decimal.prototype as unknown as Record<string, (this: Decimal, other: unknown) => unknown>;
    for (const [name, operation] of Object.entries({ ...operators, pow: power })) {
      methods[`__${name}__`] = function (other) {
        return this.#apply(operation, this, other);
      };
      methods[`__r${name}__`] = function (other) {
        return this.#apply(operation, other, this);
      };
    }
    const orders: Record<string, (order: number) => boolean> = {
      eq: (order) => order === 0,
      lt: (order) => order < 0,
      le: (order) => order <= 0,
      gt: (order) => order > 0,
      ge: (order) => order >= 0,
    };
    for (const [name, holds] of Object.entries(orders)) {
      methods[`__${name}__`] = function (other) {
        const value = isFloat(other) ? fromFloat(Number(other)) : Decimal.valueIn(other);
        if (!value) return NOT_IMPLEMENTED;
        const order = compare(this.#value, value);
        return Number.isNaN(order) && name !== 'eq' ? signal(InvalidOperation) : holds(order);
      };
    }
    for (const name of ['sqrt', 'exp', 'ln', 'log10'] as const) {
      methods[name] = function (context) {
        return new Decimal(arithmetic.evaluate(name, this.#value, this.#context(context)));
      };
      nativeMethods(methods, `${name}(context=)`);
    }
  }

  #divmod(a: unknown, b: unknown): unknown {
    const quotient = this.#apply(arithmetic.floorDivide, a, b);
    return quotient === NOT_IMPLEMENTED ? quotient : makeTuple([quotient, this.#apply(arithmetic.remainder, a, b)]);
  }

  __divmod__(other: unknown): unknown {
    return this.#divmod(this, other);
  }

  __rdivmod__(other: unknown): unknown {
    return this.#divmod(other, this);
  }

  #plus(value: Value): Decimal {
    const zero = finite(false, 0n, value.kind === 'finite' ? value.exponent : 0);
    return new Decimal(arithmetic.add(this.is_nan() ? this.#value : value, zero, this.#context()));
  }

  __pos__(): Decimal {
    return this.#plus(this.#value);
  }

  __neg__(): Decimal {
    return this.#plus(arithmetic.negated(this.#value));
  }

  __abs__(): Decimal {
    return this.#plus({ ...this.#value, negative: false });
  }

  __bool__(): boolean {
    return !this.is_zero();
  }

  #finite(wanted: string): Finite {
    const value = this.#value;
    if (value.kind === 'finite') return value;
    throw new (value.kind === 'NaN' ? ValueError : OverflowError)(`cannot convert ${value.kind} to ${wanted}`);
  }

  #integer(rounding: Rounding): Int {
    return makeInt(signed(rescale(this.#finite('integer'), 0, rounding)));
  }

  __int__(): Int {
    return this.#integer('ROUND_DOWN');
  }

  __trunc__(): Int {
    return this.#integer('ROUND_DOWN');
  }

  __floor__(): Int {
    return this.#integer('ROUND_FLOOR');
  }

  __ceil__(): Int {
    return this.#integer('ROUND_CEILING');
  }

  __round__(places?: unknown): unknown {
    if (places === undefined) return this.#integer('ROUND_HALF_EVEN');
    return this.quantize(new Decimal(finite(false, 1n, 0 - asIndex(places))));
  }

  __float__(): unknown {
    return makeFloat(Number(this.toString()));
  }

  __hash__(): string {
    const value = this.#value;
    return isZero(value) ? '0' : scientific(value.kind === 'finite' ? trimmed(value) : value);
  }

  __repr__(): string {
    return `Decimal('${this}')`;
  }

  __format__(spec: unknown): string {
    return formatted(this.#value, asText(spec), this.#context().rounding);
  }

  __copy__(): Decimal {
    return this;
  }

  __deepcopy__(): Decimal {
    return this;
  }

  __host__(): string {
    return this.toString();
  }

  toString(): string {
    return scientific(this.#value);
  }

  toJSON(): string {
    return this.toString();
  }

  to_eng_string(): string {
    return engineering(this.#value);
  }

  #operand(other: unknown): Value {
    const value = Decimal.valueIn(other);
    if (!value) throw new PyTypeError(`conversion from ${typeName(other)} to Decimal is not supported`);
    return value;
  }

  #rounding(given: unknown, context: unknown): Rounding {
    return isNone(given) ? this.#context(context).rounding : asRounding(given);
  }

  quantize(model: unknown, rounding?: unknown, context?: unknown): Decimal {
    const { prec } = this.#context(context);
    return new Decimal(arithmetic.quantize(this.#value, this.#operand(model), prec, this.#rounding(rounding, context)));
  }

  to_integral_value(rounding?: unknown, context?: unknown): Decimal {
    const value = this.#value;
    if (value.kind !== 'finite' || value.exponent >= 0) return this;
    return new Decimal(rescale(value, 0, this.#rounding(rounding, context)));
  }

  to_integral(rounding?: unknown, context?: unknown): Decimal {
    return this.to_integral_value(rounding, context);
  }

  normalize(context?: unknown): Decimal {
    const value = fit(this.#value, this.#context(context));
    if (value.kind !== 'finite') return this;
    return new Decimal(isZero(value) ? { ...value, exponent: 0 } : trimmed(value));
  }

  scaleb(places: unknown, context?: unknown): Decimal {
    const [value, shift] = [this.#value, this.#operand(places)];
    if (shift.kind !== 'finite' || shift.exponent !== 0) return signal(InvalidOperation);
    if (value.kind !== 'finite') return this;
    return new Decimal(fit({ ...value, exponent: value.exponent + Number(signed(shift)) }, this.#context(context)));
  }

  compare(other: unknown): Decimal {
    return new Decimal(fromFloat(Math.sign(compare(this.#value, this.#operand(other))) + 0));
  }

  copy_abs(): Decimal {
    return new Decimal({ ...this.#value, negative: false });
  }

  copy_negate(): Decimal {
    return new Decimal(arithmetic.negated(this.#value));
  }

  copy_sign(other: unknown): Decimal {
    return new Decimal({ ...this.#value, negative: this.#operand(other).negative });
  }

  adjusted(): number {
    return this.#value.kind === 'finite' ? adjusted(this.#value) : 0;
  }

  as_tuple(): unknown {
    const value = this.#value;
    const [digits, exponent] =
      value.kind === 'finite' ? [String(value.coefficient), value.exponent] : this.is_nan() ? ['', 'n'] : ['0', 'F'];
    return decimalTuple([Number(value.negative), makeTuple(Array.from(digits, Number)), exponent]);
  }

  as_integer_ratio(): unknown {
    const value = this.#finite('integer ratio');
    const whole = rescale(value, Math.min(value.exponent, 0), 'ROUND_DOWN');
    const denominator = powerOfTen(-whole.exponent);
    const divisor = greatestDivisor(whole.coefficient, denominator);
    return makeTuple([makeInt(signed(whole) / divisor), makeInt(denominator / divisor)]);
  }

  is_finite(): boolean {
    return this.#value.kind === 'finite';
  }

  is_infinite(): boolean {
    return this.#value.kind === 'Infinity';
  }

  is_nan(): boolean {
    return this.#value.kind === 'NaN';
  }

  is_signed(): boolean {
    return this.#value.negative;
  }

  is_zero(): boolean {
    return isZero(this.#value);
  }
}

nativeMethods(
  Decimal.prototype,
  'quantize(exp, rounding=, context=)',
  'to_integral_value(rounding=, context=)',
  'to_integral(rounding=, context=)',
  'normalize(context=)',
  'scaleb(other, context=)',
  'compare(other)',
  'copy_sign(other)',
);
