import { type Body, Bytes, isNone, makeBytes, natives, truthy, ValueError } from '../values/index.js';
import { BinasciiError, bufferOf, decodeBase64, encodedText, unhexlify } from './binascii.js';
import { PyModule } from './module.js';

const STANDARD = '+/';
const URL_SAFE = '-_';
const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';
const BASE32_HEX = '0123456789ABCDEFGHIJKLMNOPQRSTUV';

function lastTwoDigits(given: unknown): string {
  const digits = isNone(given) ? STANDARD : encodedText(given);
  if (digits.length !== 2) throw new ValueError('altchars must have a length of 2');
  return digits;
}

const swapped = (text: string, from: string, to: string): string =>
  from === to ? text : text.replace(/[^A-Za-z\d]/g, (character) => to[from.indexOf(character)] ?? character);

const encode64 = (data: unknown, digits?: unknown): Bytes =>
  makeBytes(swapped(bufferOf(data).toString('base64'), STANDARD, lastTwoDigits(digits)));

const decode64 = (data: unknown, digits?: unknown, strict: unknown = false): Bytes =>
  decodeBase64(swapped(encodedText(data), lastTwoDigits(digits), STANDARD), truthy(strict));

/** Cuts a stream of `from`-bit numbers into `to`-bit ones. Bits left over are filled out with zeros, or dropped. */
function regroup(numbers: Iterable<number>, from: number, to: number): number[] {
  const result: number[] = [];
  let [held, count] = [0, 0];
  for (const number of numbers) {
    held = (held << from) | number;
    for (count += from; count >= to; count -= to) result.push((held >> (count - to)) & (2 ** to - 1));
  }
  return count > 0 && to < from ? [...result, (held << (to - count)) & (2 ** to - 1)] : result;
}

const foldedText = (data: unknown, foldsCase: unknown = false): string =>
  truthy(foldsCase) ? encodedText(data).toUpperCase() : encodedText(data);

function base32Functions(prefix: string, alphabet: string): Record<string, Body> {
  return {
    [`${prefix}encode(s)`]: (data: unknown) => {
      const digits = regroup(bufferOf(data), 8, 5).map((digit) => alphabet[digit]);
      return makeBytes(digits.join('').padEnd(Math.ceil(digits.length / 8) * 8, '='));
    },
    [`${prefix}decode(s, casefold=)`]: (data: unknown, foldsCase: unknown) => {
      const text = foldedText(data, foldsCase);
      const digits = Array.from(text.replace(/={1,8}$/, ''), (character) => alphabet.indexOf(character));
      if (text.length % 8 === 0 && digits.includes(-1)) throw new BinasciiError('Non-base32 digit found');
      if (text.length % 8 !== 0 || ![0, 1, 3, 4, 6].includes(text.length - digits.length))
        throw new BinasciiError('Incorrect padding');
      return new Bytes(regroup(digits, 5, 8));
    },
  };
}

export function base64Module(): PyModule {
  return new PyModule(
    'base64',
    natives({
      'b64encode(s, altchars=)': encode64,
      'b64decode(s, altchars=, validate=)': decode64,
      'standard_b64encode(s)': encode64,
      'standard_b64decode(s)': decode64,
      'urlsafe_b64encode(s)': (data) => encode64(data, URL_SAFE),
      'urlsafe_b64decode(s)': (data) => decode64(data, URL_SAFE),
      'encodebytes(s)': (data) =>
        makeBytes(
          bufferOf(data)
            .toString('base64')
            .replace(/.{1,76}/g, '$&\n'),
        ),
      'decodebytes(s)': (data) => decode64(bufferOf(data)),
      ...base32Functions('b32', BASE32),
      ...base32Functions('b32hex', BASE32_HEX),
      'b16encode(s)': (data) => makeBytes(bufferOf(data).toString('hex').toUpperCase()),
      'b16decode(s, casefold=)': (data, foldsCase) => {
        const text = foldedText(data, foldsCase);
        if (/[^\dA-F]/.test(text)) throw new BinasciiError('Non-base16 digit found');
        return unhexlify(text);
      },
    }),
  );
}
