import { normalizeText } from './browser-values.js';

/** Returns the character code of one base-32 digit. `toString(32)` would take longer than the hashing. */
const getDigit = (bits: number, shift: number): number =>
  '0123456789abcdefghijklmnopqrstuv'.charCodeAt((bits >>> shift) & 31);

const foldTo25Bits = (hash: number): number => (hash ^ (hash >>> 15)) >>> 7;

/** Hashes `text` as if it were padded with NUL to `length`, which saves a concatenation. */
function digestPadded(text: string, length: number): string {
  let first = 0x811c9dc5 | 0;
  let second = length;
  for (let index = 0; index < length; index++) {
    const code = index < text.length ? text.charCodeAt(index) : 0;
    first = Math.imul(first ^ code, 0x9e3779b1);
    first ^= first >>> 13;
    second = Math.imul(second + code + 1, 0x85ebca6b);
    second ^= second >>> 16;
  }
  const high = foldTo25Bits(Math.imul(first, 0x85ebca6b));
  const low = foldTo25Bits(Math.imul(second, 0x9e3779b1));
  // biome-ignore format: one row for each half
  return String.fromCharCode(
    getDigit(high, 20), getDigit(high, 15), getDigit(high, 10), getDigit(high, 5), getDigit(high, 0),
    getDigit(low, 20), getDigit(low, 15), getDigit(low, 10), getDigit(low, 5), getDigit(low, 0),
  );
}

/** Returns a ten-character hash, which is a stored format. Records are sealed, so it need not resist forgery. */
export const digest = (text: string): string => digestPadded(text, text.length);

/** Returns the digest of all that is submitted under one name: each text, normalized and terminated by NUL. */
export function digestTexts(texts: readonly string[]): string {
  const joined = texts.length === 1 ? normalizeText(texts[0] as string) : texts.map(normalizeText).join('\0');
  return digestPadded(joined, texts.length === 0 ? 0 : joined.length + 1);
}
