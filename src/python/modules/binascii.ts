import { onDemand } from '../../text/on-demand.js';
import {
  asBytes,
  asIndex,
  asInt,
  Bytes,
  defineException,
  isText,
  latin1Of,
  makeBytes,
  natives,
  PyTypeError,
  truthy,
  typeName,
  ValueError,
} from '../values/index.js';
import { PyModule } from './module.js';

const zlib = onDemand<typeof import('node:zlib')>('node:zlib');

export const BinasciiError = defineException('Error', ValueError);

export function bufferOf(value: unknown): Buffer {
  const { buffer, byteOffset, byteLength } = asBytes(value);
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Encoded data may be given as bytes or as ASCII text. */
export function encodedText(value: unknown): string {
  if (value instanceof Uint8Array) return latin1Of(value);
  if (!isText(value))
    throw new PyTypeError(`argument should be bytes, buffer or ASCII string, not '${typeName(value)}'`);
  if (/[\x80-\uffff]/.test(value.toString()))
    throw new ValueError('string argument should contain only ASCII characters');
  return value.toString();
}

/** A positive group size counts from the right, and a negative one from the left. */
function hexlify(data: unknown, separator: unknown, groupSize: unknown = 1): Bytes {
  const hex = bufferOf(data).toString('hex');
  const step = 2 * asIndex(groupSize);
  if (separator === undefined || step === 0) return makeBytes(hex);
  const mark = encodedText(separator);
  if (mark.length !== 1) throw new ValueError('sep must be length 1.');
  const startsGroup = (at: number): boolean => at > 0 && (step > 0 ? hex.length - at : at) % step === 0;
  return makeBytes(hex.replace(/../g, (pair, at: number) => (startsGroup(at) ? mark + pair : pair)));
}

export function unhexlify(data: unknown): Bytes {
  const hex = encodedText(data);
  if (hex.length % 2 !== 0) throw new BinasciiError('Odd-length string');
  if (/[^\da-f]/i.test(hex)) throw new BinasciiError('Non-hexadecimal digit found');
  return new Bytes(Buffer.from(hex, 'hex'));
}

/** Unless it is strict, other characters are skipped and the first complete padding ends the data. */
export function decodeBase64(text: string, strict: boolean): Bytes {
  if (strict && /[^A-Za-z\d+/=]/.test(text)) throw new BinasciiError('Only base64 data is allowed');
  if (strict && /^=|=[^=]/.test(text)) throw new BinasciiError('Padding is allowed only at the end');
  let digits = '';
  for (const [, run, padding = ''] of text.replace(/[^A-Za-z\d+/=]/g, '').matchAll(/([^=]+)(=*)/g)) {
    digits += run;
    const missing = 4 - (digits.length % 4);
    if (missing > 2 || padding.length < missing) continue;
    if (strict && padding.length > missing) throw new BinasciiError('Excess data after padding');
    return new Bytes(Buffer.from(digits, 'base64'));
  }
  if (digits.length % 4 === 0) return new Bytes(Buffer.from(digits, 'base64'));
  if (digits.length % 4 > 1) throw new BinasciiError('Incorrect padding');
  throw new BinasciiError(
    `Invalid base64-encoded string: number of data characters (${digits.length}) cannot be 1 more than a multiple of 4`,
  );
}

function crc32(data: unknown, running: unknown = 0): number {
  const [buffer, start] = [bufferOf(data), Number(BigInt.asUintN(32, BigInt(asInt(running))))];
  // Given no bytes, zlib forgets the running value.
  return buffer.length === 0 ? start : zlib().crc32(buffer, start);
}

export function binasciiModule(): PyModule {
  return new PyModule(
    'binascii',
    { Error: BinasciiError },
    natives({
      'hexlify(data, sep=, bytes_per_sep=)': hexlify,
      'b2a_hex(data, sep=, bytes_per_sep=)': hexlify,
      'unhexlify(hexstr)': unhexlify,
      'a2b_hex(hexstr)': unhexlify,
      'b2a_base64(data, *, newline=)': (data, newline = true) =>
        makeBytes(bufferOf(data).toString('base64') + (truthy(newline) ? '\n' : '')),
      'a2b_base64(data, *, strict_mode=)': (data, strict = false) => decodeBase64(encodedText(data), truthy(strict)),
      'crc32(data, crc=)': crc32,
    }),
  );
}
