import type { ErrorCode } from '../../../errors/codes.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';

const IDENTIFIER = /[A-Za-z_]\w*/y;
const LINE_BREAK = /[\r\n]/g;
/** What Python's `isspace` accepts, less the two line ends. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: Python counts these separators as space
const SPACE = /[\t\v\f\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;

export const isBreak = (character: string): boolean => character === '\n' || character === '\r';

export const isBlank = (character: string): boolean => character === ' ' || character === '\t' || character === '\f';

export const startsName = (character: string): boolean =>
  (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') || character === '_';

/** A position in a template, or in text that a macro or string literal in it stands for. */
export class Cursor {
  readonly source: Source;
  readonly text: string;
  readonly offsetOf: (index: number) => number;
  index = 0;
  /** Reading stops here. A one-line directive moves it to the end of its line. */
  end: number;
  #knownLine = { from: 0, to: -1 };

  constructor(source: Source, text: string, offsetOf: (index: number) => number) {
    this.source = source;
    this.text = text;
    this.offsetOf = offsetOf;
    this.end = text.length;
  }

  /** The template's offset of the position. */
  get at(): number {
    return this.offsetOf(this.index);
  }

  get isAtEnd(): boolean {
    return this.index >= this.end;
  }

  /** The character `ahead` of the position, or `''` at the end. */
  peek(ahead = 0): string {
    return this.index + ahead < this.end ? this.text.charAt(this.index + ahead) : '';
  }

  sees(token: string): boolean {
    return this.index + token.length <= this.end && this.text.startsWith(token, this.index);
  }

  /** Whether `token` is here with no backslash before it. */
  seesUnescaped(token: string): boolean {
    return this.sees(token) && this.text[this.index - 1] !== '\\';
  }

  take(token: string): boolean {
    const found = this.sees(token);
    if (found) this.index += token.length;
    return found;
  }

  /** Matches a sticky pattern `ahead` of the position, without moving. */
  match(pattern: RegExp, ahead = 0): RegExpExecArray | null {
    pattern.lastIndex = this.index + ahead;
    return pattern.lastIndex < this.end ? pattern.exec(this.text) : null;
  }

  /** Moves past a sticky pattern and returns its text, or `''`. */
  read(pattern: RegExp): string {
    const found = this.match(pattern)?.[0] ?? '';
    this.index += found.length;
    return found;
  }

  name(what = 'a name'): string {
    const name = this.read(IDENTIFIER);
    if (name === '') throw this.expected(what);
    return name;
  }

  skipBlanks(): void {
    while (isBlank(this.peek())) this.index++;
  }

  takeBreak(): boolean {
    return this.take('\r\n') || this.take('\n') || this.take('\r');
  }

  /** Where the current line's text ends. */
  lineEnd(): number {
    // Remembered, so that many directives on one long line do not each search it.
    if (this.index < this.#knownLine.from || this.index > this.#knownLine.to) {
      LINE_BREAK.lastIndex = this.index;
      this.#knownLine = { from: this.index, to: LINE_BREAK.exec(this.text)?.index ?? this.text.length };
    }
    return this.#knownLine.to;
  }

  /** Moves to the end of the line and returns the text passed. */
  restOfLine(): string {
    const start = this.index;
    this.index = Math.min(this.lineEnd(), this.end);
    return this.text.slice(start, this.index);
  }

  /** Where the line starts, if only white space lies between there and the position. */
  clearLineStart(): number | undefined {
    let start = this.index;
    while (SPACE.test(this.text.charAt(start - 1))) start--;
    return start === 0 || isBreak(this.text.charAt(start - 1)) ? start : undefined;
  }

  /** A cursor over part of the same text, which it treats as starting a line. */
  slice(start: number, end: number): Cursor {
    return new Cursor(this.source, this.text.slice(start, end), (index) => this.offsetOf(start + index));
  }

  fault(reason: string, index = this.index, code: ErrorCode = 'syntax'): TemplateError {
    return new TemplateError(code, reason, this.source.position(this.offsetOf(index)));
  }

  expected(what: string): TemplateError {
    const next = this.match(/\w{1,30}|./uy)?.[0];
    return this.fault(`expected ${what}, found ${next === undefined ? 'the end of the line' : `"${next}"`}`);
  }
}
