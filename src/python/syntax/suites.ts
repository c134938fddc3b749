// For syntaxes whose markup is plain Python, with suites that stay open across a template's text.
import type { ErrorCode } from '../../errors/codes.js';
import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import type { Expression, Statement } from './ast.js';
import { compound, continuation, isContinuation, type Mixed, misplaced } from './clauses.js';
import { type Code, codeWithin, type ParseOptions } from './code.js';
import { Lexer } from './lexer.js';
import { type Clause, parseClause, parseExpression, parseStatements } from './parse.js';

const CLAUSE = /^(?:if|elif|else|for|while|try|except|finally|with|def)$/;

/** A logical line. A line that starts with a clause has `colon`, the index after that clause. */
interface Line {
  readonly start: number;
  readonly end: number;
  readonly colon: number | undefined;
  indent: number;
}

interface Suite<Other> {
  readonly clause: Clause;
  readonly body: Mixed<Other>[];
}

function readLine(lexer: Lexer): Line {
  const { start, indent } = lexer;
  const isClause = CLAUSE.test(lexer.symbol);
  let [end, brackets, lambdas] = [start, 0, 0];
  let colon: number | undefined;
  for (; lexer.kind !== 'newline'; lexer.advance()) {
    const { symbol } = lexer;
    end = lexer.end;
    if (/^[([{]$/.test(symbol)) brackets++;
    else if (/^[)\]}]$/.test(symbol)) brackets--;
    else if (brackets === 0 && symbol === 'lambda') lambdas++;
    else if (brackets === 0 && symbol === ':' && lambdas-- === 0) colon ??= end;
  }
  lexer.advance();
  return { start, end, indent, colon: isClause ? (colon ?? end) : undefined };
}

function linesOf(code: Code, python2: boolean): Line[] {
  const lines: Line[] = [];
  for (const lexer = new Lexer(code, python2, true); lexer.kind !== 'end';) lines.push(readLine(lexer));
  const [first, second] = lines;
  // The column of code that shares its line with the opening markup means nothing: the later lines set the margin.
  if (first && second && !/[\r\n]/.test(code.text.slice(0, first.start))) {
    const margin = lines.slice(1).reduce((least, { indent }) => Math.min(least, indent), second.indent);
    first.indent = first.colon === first.end && margin === second.indent ? -1 : margin;
  }
  return lines;
}

export interface SuiteOptions<Other> extends ParseOptions {
  /** What ends each pass of a loop that was open across text. */
  readonly endOfPass: (at: number) => Other;
}

/** Builds one body from pieces of code and whatever the template puts between them. */
export class Suites<Other> {
  readonly #source: Source;
  readonly #options: SuiteOptions<Other>;
  readonly #body: Mixed<Other>[] = [];
  readonly #open: Suite<Other>[] = [];
  readonly #decorators: Expression[] = [];

  constructor(source: Source, options: SuiteOptions<Other>) {
    this.#source = source;
    this.#options = options;
  }

  /** How many suites are open. */
  get depth(): number {
    return this.#open.length;
  }

  /** The innermost open list. */
  get current(): Mixed<Other>[] {
    return this.#open.at(-1)?.body ?? this.#body;
  }

  /** What is left of the nesting limit for an expression here. */
  get parseOptions(): ParseOptions {
    return { python2: this.#options.python2, nesting: Math.max(1, this.#options.nesting - this.depth) };
  }

  add(node: Mixed<Other>): void {
    this.#refuseDecorators();
    const last = this.current.at(-1) as Statement | undefined;
    if (last) this.#checkComplete(last);
    this.current.push(node);
  }

  /**
   * Adds lines of code. If the last is a clause, or with `staysOpen`, the suites around it are left open.
   * Code that starts with `else` or its kin continues the statement before it.
   */
  read(code: Code, staysOpen = false): void {
    const lines = linesOf(code, this.#options.python2 ?? false);
    const margins = [lines[0]?.indent ?? 0];
    let wantsSuite = false;
    for (const line of lines) {
      const at = code.offsetOf(line.start);
      if (wantsSuite && line.indent <= (margins.at(-1) as number)) throw this.#fault('expected an indented block', at);
      if (wantsSuite) margins.push(line.indent);
      for (; margins.length > 1 && line.indent < (margins.at(-1) as number); margins.pop()) this.#close();
      if (line.indent !== margins.at(-1))
        throw this.#fault('this line is not indented like any block that is open', at);
      wantsSuite = line.colon === line.end;
      this.#readLine(code, line);
    }
    if (!wantsSuite && !staysOpen) for (; margins.length > 1; margins.pop()) this.#close();
  }

  /** Closes the innermost suite, at the markup that ends it. */
  end(at: number): void {
    const suite = this.#open.at(-1);
    if (!suite) throw this.#fault('there is no open block to end here', at, 'unbalanced-block');
    const { keyword } = suite.clause;
    if (keyword === 'for' || keyword === 'while') this.add(this.#options.endOfPass(at));
    this.#close();
  }

  /** The whole body. `closer` names the markup that an open suite lacks. */
  finish(closer: string): Mixed<Other>[] {
    const clause = this.#open.at(-1)?.clause;
    if (clause) {
      throw this.#fault(`this "${clause.keyword}" is never closed; expected ${closer}`, clause.at, 'unbalanced-block');
    }
    this.add({ kind: 'Pass', at: 0 });
    return this.#body.slice(0, -1);
  }

  #close(): void {
    this.add({ kind: 'Pass', at: 0 });
    // Only an empty branch needs it.
    if (this.current.length > 1) this.current.pop();
    this.#open.pop();
  }

  #readLine(code: Code, { start, end, colon }: Line): void {
    if (code.text[start] === '@') {
      this.#decorators.push(parseExpression(codeWithin(code, start + 1, end), this.parseOptions));
      return;
    }
    if (colon !== undefined) this.#openSuite(parseClause(codeWithin(code, start, colon), this.parseOptions));
    if (colon === end) return;
    const rest = codeWithin(code, colon ?? start, end);
    if (colon !== undefined && CLAUSE.test(/\w+/.exec(rest.text)?.[0] ?? '') && /^\s*\w/.test(rest.text)) {
      throw this.#fault('a clause must start a line of its own', code.offsetOf(colon));
    }
    for (const statement of parseStatements(rest, this.parseOptions)) {
      this.#checkJump(statement);
      this.add(statement);
    }
    if (colon !== undefined) this.#close();
  }

  #openSuite(clause: Clause): void {
    const { nesting } = this.#options;
    if (this.depth >= nesting) {
      throw this.#fault(`blocks are nested more than ${nesting} deep (limits.nesting)`, clause.at, 'limit-exceeded');
    }
    const body = isContinuation(clause) ? continuation(this.current.at(-1), clause) : [];
    if (!body) throw this.#fault(misplaced(clause), clause.at, 'unbalanced-block');
    if (!isContinuation(clause)) {
      const decorators = clause.keyword === 'def' ? { decorators: this.#decorators.splice(0) } : {};
      this.add(Object.assign(compound<Other>(clause, body) as object, decorators) as Mixed<Other>);
    }
    this.#open.push({ clause, body });
  }

  #checkJump({ kind, at }: Statement): void {
    if (kind !== 'Break' && kind !== 'Continue') return;
    const around = this.#open.findLast(({ clause }) => /^(?:for|while|def)$/.test(clause.keyword));
    if (!around || around.clause.keyword === 'def')
      throw this.#fault(`"${kind.toLowerCase()}" is not inside a loop`, at);
  }

  #checkComplete(node: Statement): void {
    if (node.kind === 'Try' && node.handlers.length + node.finalizer.length === 0) {
      throw this.#fault('this "try" has neither "except" nor "finally"', node.at, 'unbalanced-block');
    }
  }

  #refuseDecorators(): void {
    const [first] = this.#decorators;
    if (first) throw this.#fault('expected "def" after a decorator', first.at);
  }

  #fault(reason: string, at: number, code: ErrorCode = 'syntax'): TemplateError {
    return new TemplateError(code, reason, this.#source.position(at));
  }
}

/**
 * The result of the first way of reading a template in which its blocks balance.
 * If neither does, the fault is that of the way which got further.
 */
export function whicheverBalances<Result>(first: () => Result, second: () => Result): Result {
  try {
    return first();
  } catch (fault) {
    if (!(fault instanceof TemplateError) || fault.code !== 'unbalanced-block') throw fault;
    try {
      return second();
    } catch (other) {
      const isFurther = !(other instanceof TemplateError) || other.code !== fault.code || other.line > fault.line;
      throw isFurther ? other : fault;
    }
  }
}
