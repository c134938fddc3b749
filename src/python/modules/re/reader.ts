import { unicodePattern } from '../../values/index.js';
import { patternError } from './error.js';

export const CONTROL_ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, f: 12, n: 10, r: 13, t: 9, v: 11 };

const identifier = unicodePattern('^[\\p{XID_Start}_]\\p{XID_Continue}*$');

export const isIdentifier = (name: string): boolean => identifier().test(name);

/** A cursor over the code points of a pattern or a replacement, with the syntax that the two share. */
export class Reader {
  position = 0;
  readonly #text: string;
  readonly #characters: string[];

  constructor(text: string) {
    this.#text = text;
    this.#characters = Array.from(text);
  }

  peek(ahead = 0): string {
    return this.#characters[this.position + ahead] ?? '';
  }

  /** The next character, or `''` at the end. */
  take(): string {
    const character = this.peek();
    if (character !== '') this.position++;
    return character;
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.position++;
    return true;
  }

  takeWhile(allowed: RegExp, limit = Number.POSITIVE_INFINITY): string {
    let taken = '';
    while (taken.length < limit && allowed.test(this.peek())) taken += this.take();
    return taken;
  }

  since(start: number): string {
    return this.#characters.slice(start, this.position).join('');
  }

  /** The character after a backslash. */
  takeEscaped(): string {
    return this.take() || this.fail('bad escape (end of pattern)', this.position - 1);
  }

  takeName(terminator: string): string {
    const start = this.position;
    while (this.peek() !== terminator && this.peek() !== '') this.position++;
    const name = this.since(start);
    if (name === '') this.fail('missing group name', start);
    if (!this.accept(terminator)) this.fail(`missing ${terminator}, unterminated name`, start);
    return name;
  }

  /** Reads the rest of an octal escape, whose first digit has been taken. */
  takeOctal(first: string): number {
    const start = this.position - 2;
    const code = Number.parseInt(first + this.takeWhile(/[0-7]/, 2), 8);
    if (code > 0o377) this.fail(`octal escape value ${this.since(start)} outside of range 0-0o377`, start);
    return code;
  }

  /** Outside a set, digits after a backslash name a group, unless they start with 0 or are three octal digits. */
  startsOctal(first: string): boolean {
    return first === '0' || /^[0-7]{3}$/.test(first + this.peek() + this.peek(1));
  }

  fail(message: string, position = this.position): never {
    throw patternError(message, this.#text, position);
  }
}
