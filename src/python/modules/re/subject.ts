import { asIndex, isText, latin1Of, makeBytes, PyTypeError, typeName } from '../../values/index.js';
import { isInsidePair } from './backtrack.js';

/** The characters of a str, or of bytes when the pattern is bytes. */
export function charactersOf(value: unknown, isBytes: boolean): string {
  if (isText(value)) {
    if (isBytes) throw new PyTypeError('cannot use a bytes pattern on a string-like object');
    return value.toString();
  }
  if (!(value instanceof Uint8Array)) {
    throw new PyTypeError(`expected string or bytes-like object, got '${typeName(value)}'`);
  }
  if (!isBytes) throw new PyTypeError('cannot use a string pattern on a bytes-like object');
  return latin1Of(value);
}

function offsetOf(text: string, index: number): number {
  let offset = 0;
  for (let left = index; left > 0 && offset < text.length; left--) offset += isInsidePair(text, offset + 1) ? 2 : 1;
  return offset;
}

/** The text being searched. Matching goes by UTF-16 offsets; Python counts code points. */
export class Subject {
  readonly value: unknown;
  /** Cut at `endpos`. */
  readonly text: string;
  readonly start: number;
  readonly #isBytes: boolean;
  #hasPairs: boolean | undefined;
  /** Matches are asked about in order, so counting goes on from the last answer. */
  #countedOffset = 0;
  #countedIndex = 0;

  constructor(value: unknown, isBytes: boolean, pos?: unknown, endpos?: unknown) {
    const whole = charactersOf(value, isBytes);
    this.value = value;
    this.#isBytes = isBytes;
    this.text = endpos === undefined ? whole : whole.slice(0, offsetOf(whole, asIndex(endpos)));
    this.start = pos === undefined ? 0 : offsetOf(whole, asIndex(pos));
  }

  /** A part of the text, as str or bytes. */
  piece(text: string): string | Uint8Array {
    return this.#isBytes ? makeBytes(text) : text;
  }

  indexAt(offset: number): number {
    this.#hasPairs ??= /[\ud800-\udbff]/.test(this.text);
    if (!this.#hasPairs || offset < 0) return offset;
    const startsCharacter = (at: number): number => Number(!isInsidePair(this.text, at));
    while (this.#countedOffset < offset) this.#countedIndex += startsCharacter(this.#countedOffset++);
    while (this.#countedOffset > offset) this.#countedIndex -= startsCharacter(--this.#countedOffset);
    return this.#countedIndex;
  }
}
