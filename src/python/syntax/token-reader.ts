import { TemplateError } from '../../errors/template-error.js';
import type { Code, ParseOptions } from './code.js';
import { habitAt } from './habits.js';
import { Lexer } from './lexer.js';

const LONGEST_TOKEN_SHOWN = 30;

/** What the parsers share: taking tokens, reporting faults and bounding the depth of the tree. */
export class TokenReader {
  protected readonly code: Code;
  protected readonly python2: boolean;
  protected readonly nesting: number;
  protected readonly token: Lexer;
  /** The level of the tree that is being parsed. */
  protected depth = 0;
  /** The deepest level within the innermost chain. */
  protected peak = 0;

  constructor(code: Code, options: ParseOptions, hasLines = false) {
    this.code = code;
    this.python2 = options.python2 ?? false;
    this.nesting = options.nesting;
    this.token = new Lexer(code, this.python2, hasLines);
  }

  /** The template's offset of the current token. */
  get at(): number {
    return this.code.offsetOf(this.token.start);
  }

  get isAtEnd(): boolean {
    return this.token.kind === 'end';
  }

  sees(symbol: string): boolean {
    return this.token.symbol === symbol;
  }

  take(symbol: string): boolean {
    if (this.token.symbol !== symbol) return false;
    this.token.advance();
    return true;
  }

  expect(symbol: string, description = `"${symbol}"`): void {
    if (!this.take(symbol)) throw this.expected(description);
  }

  name(): string {
    const { kind, text } = this.token;
    if (kind !== 'name') throw this.expected('a name');
    this.token.advance();
    return text;
  }

  /** Returns `result`, having checked that no code is left. */
  finish<Result>(result: Result): Result {
    if (!this.isAtEnd) throw this.expected('an operator or the end of the expression');
    return result;
  }

  protected expected(what: string): TemplateError {
    const { kind, text } = this.token;
    const shown = text.length > LONGEST_TOKEN_SHOWN ? `${text.slice(0, LONGEST_TOKEN_SHOWN)}…` : text;
    const found = text === '' ? 'nothing more' : kind === 'newline' ? 'the end of the line' : `"${shown}"`;
    return this.fault(`expected ${what}, found ${found}${habitAt(this.code.text, this.token.start)}`);
  }

  protected fault(reason: string, at = this.at): TemplateError {
    return new TemplateError('syntax', reason, this.code.source.position(at));
  }

  protected descend(): void {
    if (++this.depth > this.peak) this.deepen(this.depth - this.peak);
  }

  /** Starts a chain such as `a + b + c`, each link of which pushes all that came before it one level down. */
  protected openChain(): number {
    const outer = this.peak;
    this.peak = this.depth;
    return outer;
  }

  protected deepen(levels = 1): void {
    this.peak += levels;
    if (this.peak <= this.nesting) return;
    const reason = 'this code is nested or chained more deeply than the nesting limit allows';
    throw new TemplateError('limit-exceeded', reason, this.code.source.position(this.at));
  }

  protected closeChain(outer: number): void {
    if (outer > this.peak) this.peak = outer;
  }
}
