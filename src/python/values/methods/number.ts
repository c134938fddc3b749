// The methods of int and float.
import { asByte } from '../compare.js';
import { asFloat, asIndex, asInt, asText } from '../convert.js';
import { OverflowError, ValueError } from '../exceptions.js';
import { exactRatio, floatRepr, isNegative } from '../float-text.js';
import { toArray, truthy } from '../iteration.js';
import { checkIntBits } from '../limits.js';
import { type NativeTable, natives } from '../native.js';
import { parseFloating } from '../number-parsing.js';
import { bitLength, magnitudeOf, ratioToFloat } from '../numbers.js';
import { Bytes, Float, isInt, MISSING, makeFloat, makeInt, makeTuple } from '../values.js';

const big = (value: unknown): bigint => BigInt(asInt(value));

function isLittleEndian(order: unknown): boolean {
  const name = asText(order, "argument 'byteorder'");
  if (name !== 'little' && name !== 'big') throw new ValueError("byteorder must be either 'little' or 'big'");
  return name === 'little';
}

function toHex(value: number): string {
  if (!Number.isFinite(value)) return floatRepr(value);
  const sign = isNegative(value) ? '-' : '';
  if (value === 0) return `${sign}0x0.0p+0`;
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(Math.abs(value));
  const hex = bytes.toString('hex');
  const biased = Number.parseInt(hex.slice(0, 3), 16);
  const exponent = Math.max(biased, 1) - 1023;
  return `${sign}0x${Math.sign(biased)}.${hex.slice(3)}p${exponent < 0 ? '' : '+'}${exponent}`;
}

function fromHex(text: string): number {
  if (/^\s*[-+]?(inf|infinity|nan)\s*$/i.test(text)) return parseFloating(text);
  const match = /^([-+]?)(?:0x)?(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([-+]?\d+))?$/i.exec(text.trim());
  if (!match) throw new ValueError('invalid hexadecimal floating-point string');
  const [, sign, whole, fraction = '', power = '0'] = match;
  const exponent = Number(power) - 4 * fraction.length;
  checkIntBits(Math.abs(exponent));
  const [digits, scale] = [BigInt(`0x${whole}${fraction}`), 1n << BigInt(Math.abs(exponent))];
  const value = exponent < 0 ? ratioToFloat(digits, scale) : ratioToFloat(digits * scale, 1n);
  if (!Number.isFinite(value)) throw new OverflowError('hexadecimal value too large to represent as a float');
  return sign === '-' ? -value : value;
}

export const FLOAT_METHODS: NativeTable = natives({
  'is_integer()'(this: unknown) {
    return Number.isInteger(asFloat(this));
  },
  'as_integer_ratio()'(this: unknown) {
    const value = asFloat(this);
    if (Number.isNaN(value)) throw new ValueError('cannot convert NaN to integer ratio');
    if (!Number.isFinite(value)) throw new OverflowError('cannot convert Infinity to integer ratio');
    return makeTuple(exactRatio(value).map(makeInt));
  },
  'conjugate()'(this: unknown) {
    return this;
  },
  'hex()'(this: unknown) {
    return toHex(asFloat(this));
  },
  'fromhex(string)': (text: unknown) => makeFloat(fromHex(asText(text))),
});

export const INT_METHODS: NativeTable = natives({
  'bit_length()'(this: unknown) {
    return bitLength(big(this));
  },
  'bit_count()'(this: unknown) {
    return magnitudeOf(big(this)).toString(2).replaceAll('0', '').length;
  },
  'as_integer_ratio()'(this: unknown) {
    return makeTuple([asInt(this), 1]);
  },
  'conjugate()'(this: unknown) {
    return asInt(this);
  },
  // From Python 3.12. It is needed here because a host's 2.0 arrives as an int.
  'is_integer()': () => true,
  'to_bytes(length=, byteorder=, *, signed=)'(
    this: unknown,
    length: unknown = 1,
    order: unknown = 'big',
    signed: unknown,
  ) {
    const [value, bits, little] = [big(this), asIndex(length) * 8, isLittleEndian(order)];
    if (bits < 0) throw new ValueError('length argument must be non-negative');
    if (value < 0n && !truthy(signed)) throw new OverflowError("can't convert negative int to unsigned");
    checkIntBits(bits);
    const unsigned = BigInt.asUintN(bits, value);
    if ((truthy(signed) ? BigInt.asIntN(bits, value) : unsigned) !== value) {
      throw new OverflowError('int too big to convert');
    }
    const bytes = new Bytes(Buffer.from(unsigned.toString(16).padStart(bits / 4, '0'), 'hex'));
    return little ? bytes.reverse() : bytes;
  },
  'from_bytes(bytes, byteorder=, *, signed=)'(source: unknown, order: unknown = 'big', signed: unknown) {
    const bytes = Buffer.from(toArray(source).map(asByte));
    const value = BigInt(`0x0${(isLittleEndian(order) ? bytes.reverse() : bytes).toString('hex')}`);
    return makeInt(truthy(signed) ? BigInt.asIntN(bytes.length * 8, value) : value);
  },
});

/** `real`, `imag`, `numerator` and `denominator`, or MISSING. */
export function numberProperty(value: unknown, name: string): unknown {
  if (!isInt(value)) return name === 'real' ? value : name === 'imag' ? new Float(0) : MISSING;
  if (name === 'real' || name === 'numerator') return asInt(value);
  return name === 'imag' ? 0 : name === 'denominator' ? 1 : MISSING;
}
