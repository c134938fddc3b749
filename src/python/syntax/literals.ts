import { CONTROL_ESCAPES } from '../../text/control-escapes.js';
import type { Expression, FormattedValue, FString } from './ast.js';
import { type Code, syntaxError } from './code.js';
import { endOfString } from './lexer.js';

/** Python's own bound on the digits of an int. */
const LONGEST_INT = 4300;

/** The value of the number token `text`, which starts at `start`. */
export function numberLiteral(code: Code, start: number, text: string, python2: boolean): Expression {
  const at = code.offsetOf(start);
  const isDecimal = !/^0[xob]/i.test(text);
  if (isDecimal && /_(?!\d)/.test(text)) throw syntaxError(code, start, 'expected a digit after "_" in this number');
  let digits = text.replaceAll('_', '');
  if (isDecimal && /[.e]/i.test(digits)) return { kind: 'Float', value: Number(digits), at };
  if (digits.length > LONGEST_INT) throw syntaxError(code, start, `an int may have at most ${LONGEST_INT} digits`);
  if (/^0+[1-9]/.test(digits)) {
    if (!python2 || /[89]/.test(digits)) {
      throw syntaxError(code, start, 'an int may not start with 0; an octal one is written like 0o17');
    }
    digits = `0o${digits}`;
  }
  const value = Number(digits);
  return { kind: 'Constant', value: Number.isSafeInteger(value) ? value : BigInt(digits), at };
}

const ESCAPE = /\r\n?|\\(?:\r\n|[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[\w -]{1,90}\}|[\s\S])/g;
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  '\n': '',
  '\r': '',
  '\\': '\\',
  "'": "'",
  '"': '"',
  ...CONTROL_ESCAPES,
};

/** One string token, taken apart. */
export class StringLiteral {
  readonly isBytes: boolean;
  readonly isFormatted: boolean;
  readonly #isRaw: boolean;
  readonly #code: Code;
  readonly #end: number;
  #index: number;

  constructor(code: Code, start: number, token: string) {
    const quote = token.search(/['"]/);
    const prefix = token.slice(0, quote).toLowerCase();
    const width = token.length - quote >= 6 && token.startsWith(token.charAt(quote).repeat(3), quote) ? 3 : 1;
    this.isBytes = prefix.includes('b');
    this.isFormatted = prefix.includes('f');
    this.#isRaw = prefix.includes('r');
    this.#code = code;
    this.#index = start + quote + width;
    this.#end = start + token.length - width;
  }

  /** The value of a literal that is not an f-string. */
  get text(): string {
    return this.#decode(this.#index, this.#end);
  }

  /** The literal's text and, for an f-string, its fields, whose expressions go to `parse`. */
  parts(parse: (code: Code) => Expression): FString['parts'] {
    return this.isFormatted ? this.#formatted(parse, 0) : [this.text];
  }

  #decode(start: number, end: number): string {
    const body = this.#code.text.slice(start, end);
    const wide = this.isBytes ? body.search(/[\x80-\uffff]/) : -1;
    if (wide >= 0) throw syntaxError(this.#code, start + wide, 'bytes may hold only ASCII characters');
    if (this.#isRaw) return body.replace(/\r\n?/g, '\n');
    return body.replace(ESCAPE, (sequence, index: number) => this.#unescape(sequence, start + index));
  }

  #unescape(sequence: string, index: number): string {
    if (sequence.startsWith('\r')) return '\n';
    const letter = sequence.charAt(1);
    const simple = SIMPLE_ESCAPES[letter];
    if (simple !== undefined) return simple;
    if (letter >= '0' && letter <= '7') {
      return String.fromCharCode(Number.parseInt(sequence.slice(1), 8) & (this.isBytes ? 0xff : 0x1ff));
    }
    if (!(this.isBytes ? 'x' : 'xuUN').includes(letter)) return sequence;
    if (letter === 'N') throw syntaxError(this.#code, index, '\\N{...} is not supported; write the character or \\u');
    const point = Number.parseInt(sequence.slice(2), 16);
    if (point <= 0x10ffff) return String.fromCodePoint(point);
    const count = { x: 2, u: 4, U: 8 }[letter];
    throw syntaxError(
      this.#code,
      index,
      `expected a character's code in ${count} hexadecimal digits after \\${letter}`,
    );
  }

  /** At a `level` above zero this reads a format specification, up to its closing brace. */
  #formatted(parse: (code: Code) => Expression, level: number): FString['parts'] {
    const { text } = this.#code;
    const parts: FString['parts'] = [];
    let start = this.#index;
    while (this.#index < this.#end) {
      const character = text[this.#index];
      if (character !== '{' && character !== '}') {
        if (!this.#isRaw && text.startsWith('\\N', this.#index)) this.#unescape('\\N', this.#index);
        this.#index += text.startsWith('\\\\', this.#index) ? 2 : 1;
        continue;
      }
      if (character === '}' && level > 0) break;
      parts.push(this.#decode(start, this.#index));
      if (level === 0 && text[this.#index + 1] === character) {
        parts.push(character);
        this.#index += 2;
      } else if (character === '}') throw this.#fault('a single "}" in an f-string must be doubled');
      else parts.push(...this.#field(parse, level));
      start = this.#index;
    }
    parts.push(this.#decode(start, this.#index));
    return parts.filter((part) => part !== '');
  }

  #field(parse: (code: Code) => Expression, level: number): FString['parts'] {
    if (level > 1) throw this.#fault('the fields of this f-string are nested too deeply');
    const code = this.#code;
    const { text } = code;
    const start = ++this.#index;
    this.#skipExpression();
    const value = parse({
      source: code.source,
      text: text.slice(start, this.#index),
      offsetOf: (index) => code.offsetOf(start + index),
    });
    const parts: FString['parts'] = [];
    if (this.#take('=')) {
      while (this.#take(' '));
      parts.push(text.slice(start, this.#index));
    }
    let conversion: FormattedValue['conversion'];
    if (this.#take('!')) {
      conversion = (['r', 's', 'a'] as const).find((letter) => this.#take(letter));
      if (!conversion) throw this.#fault('expected r, s or a after "!"');
    }
    const at = code.offsetOf(this.#index);
    const spec: FString | undefined = this.#take(':')
      ? { kind: 'FString', parts: this.#formatted(parse, level + 1), at }
      : undefined;
    if (!this.#take('}')) throw this.#fault('expected "}" to close the field of this f-string');
    if (parts.length > 0 && !spec) conversion ??= 'r';
    return [...parts, { value, conversion, spec }];
  }

  #skipExpression(): void {
    const { text } = this.#code;
    for (let depth = 0; this.#index < this.#end; this.#index++) {
      const character = text.charAt(this.#index);
      if (character === '"' || character === "'") {
        const end = endOfString(text, this.#index);
        if (end < 0 || end > this.#end) throw this.#fault('this string is never closed');
        this.#index = end - 1;
      } else if ('([{'.includes(character)) depth++;
      else if (depth > 0) depth -= Number(')]}'.includes(character));
      else if ('=!<>'.includes(character) && text[this.#index + 1] === '=') this.#index++;
      else if ('=!:}'.includes(character)) return;
    }
  }

  #take(character: string): boolean {
    const found = this.#index < this.#end && this.#code.text[this.#index] === character;
    if (found) this.#index++;
    return found;
  }

  #fault(reason: string): Error {
    return syntaxError(this.#code, this.#index, reason);
  }
}
