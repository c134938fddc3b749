import { type Code, type Splice, syntaxError } from './code.js';
import { habitAt } from './habits.js';

/** `symbol` covers operators, punctuation and keywords. */
export type TokenKind = 'name' | 'symbol' | 'number' | 'string' | 'splice' | 'newline' | 'end';

export const KEYWORDS: ReadonlySet<string> = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
   import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

const SYMBOL = /\.\.\.|->|:=|<>|!=|(?:\*\*|\/\/|<<|>>|[-+*/%@&|^<>=])=?|[~.,:;()[\]{}`]/y;
const NUMBER =
  /0[xX](?:_?[\da-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+|(?:\d[\d_]*(?:\.(?:\d[\d_]*)?)?|\.\d[\d_]*)(?:[eE][-+]?\d[\d_]*)?/y;
const STRING_PREFIX = /^(?:[rubf]|r[bf]|[bf]r)$/i;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

const isDigit = (unit: number): boolean => unit >= 48 && unit <= 57;
const isLetter = (unit: number): boolean => (unit >= 97 && unit <= 122) || (unit >= 65 && unit <= 90) || unit === 95;
const isQuote = (unit: number): boolean => unit === 34 || unit === 39;
const isBreak = (unit: number): boolean => unit === 10 || unit === 13;

let unicodeName: RegExp | undefined;

/** The index after the string whose opening quote is at `start`, or -1 when it is never closed. */
export function endOfString(text: string, start: number): number {
  const quote = text.charCodeAt(start);
  const closesTriple = (index: number): boolean =>
    text.charCodeAt(index + 1) === quote && text.charCodeAt(index + 2) === quote;
  const isTriple = closesTriple(start);
  for (let index = start + (isTriple ? 3 : 1); index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit === 92) index += text.startsWith('\r\n', index + 1) ? 2 : 1;
    else if (!isTriple && unit === quote) return index + 1;
    else if (!isTriple && isBreak(unit)) return -1;
    else if (unit === quote && closesTriple(index)) return index + 3;
  }
  return -1;
}

/** Reads one token at a time. The current token is held in the lexer's own fields. */
export class Lexer {
  kind: TokenKind = 'newline';
  text = '';
  /** The text of a symbol, and `''` for any other token. */
  symbol = '';
  start = 0;
  end = 0;
  splice: Splice | undefined;
  /** The column where the current logical line starts. */
  indent = 0;

  readonly #code: Code;
  readonly #python2: boolean;
  readonly #hasLines: boolean;
  /** Where the brackets that are still open stand. */
  readonly #brackets: number[] = [];

  /** Without `hasLines`, line ends are white space. */
  constructor(code: Code, python2: boolean, hasLines: boolean) {
    this.#code = code;
    this.#python2 = python2;
    this.#hasLines = hasLines;
    this.advance();
  }

  advance(): void {
    const { text, splices } = this.#code;
    const start = this.#skipSpace();
    const unit = text.charCodeAt(start);
    this.start = start;
    this.splice = splices?.get(start);
    if (this.splice) this.#set('splice', this.splice.end);
    else if (start >= text.length) this.#finish();
    else if (isBreak(unit)) this.#set('newline', start + 1);
    else if (isLetter(unit) || unit > 127) this.#word();
    else if (isDigit(unit) || (unit === 46 && isDigit(text.charCodeAt(start + 1)))) this.#number();
    else if (isQuote(unit)) this.#string(start);
    else this.#punctuation();
  }

  #set(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.end = end;
    this.text = this.#code.text.slice(this.start, end);
    this.symbol = kind === 'symbol' ? this.text : '';
  }

  #skipSpace(): number {
    const { text } = this.#code;
    const startsLine = this.kind === 'newline';
    let column = 0;
    let index = this.end;
    for (; ; index++) {
      const unit = text.charCodeAt(index);
      if (unit === 32) column++;
      else if (unit === 9) column += 8 - (column % 8);
      else if (unit === 12) column = 0;
      else if (unit === 35) while (index + 1 < text.length && !isBreak(text.charCodeAt(index + 1))) index++;
      else if (unit === 92 && isBreak(text.charCodeAt(index + 1))) index += text.startsWith('\r\n', index + 1) ? 2 : 1;
      else if (isBreak(unit) && (startsLine || !this.#hasLines || this.#brackets.length > 0)) column = 0;
      else break;
    }
    if (startsLine) this.indent = index < text.length ? column : -1;
    return index;
  }

  #finish(): void {
    const open = this.#brackets.at(-1);
    if (open !== undefined) {
      const bracket = this.#code.text.charAt(open);
      throw syntaxError(this.#code, open, `"${bracket}" is never closed; expected "${CLOSERS[bracket]}"`);
    }
    const endsLine = this.#hasLines && this.kind !== 'newline' && this.kind !== 'end';
    this.#set(endsLine ? 'newline' : 'end', this.start);
  }

  #word(): void {
    const { text } = this.#code;
    let end = this.start;
    while (isLetter(text.charCodeAt(end)) || isDigit(text.charCodeAt(end))) end++;
    if (text.charCodeAt(end) > 127) {
      // biome-ignore lint/complexity/useRegexLiterals: a literal would load Unicode tables at start-up
      unicodeName ??= new RegExp('[_\\p{XID_Start}]\\p{XID_Continue}*', 'uy');
      unicodeName.lastIndex = this.start;
      if (!unicodeName.test(text)) throw this.#strayCharacter();
      this.#set('name', unicodeName.lastIndex);
      this.text = this.text.normalize('NFKC');
      return;
    }
    const word = text.slice(this.start, end);
    if (isQuote(text.charCodeAt(end)) && (STRING_PREFIX.test(word) || (this.#python2 && /^ur$/i.test(word)))) {
      this.#string(end);
    } else {
      const isKeyword = KEYWORDS.has(word) && !(this.#python2 && /^(?:async|await|nonlocal)$/.test(word));
      this.#set(isKeyword ? 'symbol' : 'name', end);
    }
  }

  #number(): void {
    const { text } = this.#code;
    NUMBER.lastIndex = this.start;
    NUMBER.test(text);
    const end = NUMBER.lastIndex;
    const suffix = text.charAt(end).toLowerCase();
    if (suffix === 'j') throw syntaxError(this.#code, this.start, 'complex numbers are not supported');
    this.#set('number', end);
    if (suffix === 'l' && this.#python2) this.end++;
  }

  #string(quote: number): void {
    const end = endOfString(this.#code.text, quote);
    if (end < 0) {
      throw syntaxError(this.#code, this.start, `this string is never closed; expected ${this.#code.text[quote]}`);
    }
    this.#set('string', end);
  }

  #punctuation(): void {
    SYMBOL.lastIndex = this.start;
    if (!SYMBOL.test(this.#code.text)) throw this.#strayCharacter();
    this.#set('symbol', SYMBOL.lastIndex);
    const { symbol } = this;
    if (symbol === '(' || symbol === '[' || symbol === '{') this.#brackets.push(this.start);
    else if (symbol === ')' || symbol === ']' || symbol === '}') this.#brackets.pop();
    else if ((symbol === '<>' || symbol === '`') && !this.#python2) {
      const modern = symbol === '<>' ? '!=' : "repr(), or f'{x}' for text that holds values";
      throw syntaxError(this.#code, this.start, `"${symbol}" is Python 2; write ${modern}`);
    }
  }

  #strayCharacter(): Error {
    const point = this.#code.text.codePointAt(this.start) as number;
    const number = point > 32 && point < 127 ? '' : ` (U+${point.toString(16).toUpperCase().padStart(4, '0')})`;
    const shown = JSON.stringify(String.fromCodePoint(point));
    const reason = `the character ${shown}${number} cannot be used here in Python code`;
    return syntaxError(this.#code, this.start, reason + habitAt(this.#code.text, this.start));
  }
}
