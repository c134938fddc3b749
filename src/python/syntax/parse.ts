import type { Expression, Parameter, Statement } from './ast.js';
import type { Code, ParseOptions } from './code.js';
import { type Arguments, ExpressionParser } from './expression-parser.js';
import { type Clause, StatementParser } from './statement-parser.js';

export { type Code, codeBetween, type ParseOptions } from './code.js';
export type { Arguments, Clause };

/** An expression or bare tuple. Line ends count as white space. */
export function parseExpression(code: Code, options: ParseOptions): Expression {
  const parser = new ExpressionParser(code, options);
  return parser.finish(parser.expressions());
}

/** What a `for` may assign to, such as `a, b`. */
export function parseTarget(code: Code, options: ParseOptions): Expression {
  const parser = new ExpressionParser(code, options);
  return parser.finish(parser.target());
}

/** What stands between the parentheses of a call. */
export function parseArguments(code: Code, options: ParseOptions): Arguments {
  const parser = new ExpressionParser(code, options);
  return parser.finish(parser.arguments());
}

/** What stands between the parentheses of a `def`. */
export function parseParameters(code: Code, options: ParseOptions): Parameter[] {
  const parser = new ExpressionParser(code, options);
  return parser.finish(parser.parameters(')'));
}

/** Lines of statements, which may share an indent. The caller checks that `break` and `continue` are in a loop. */
export function parseStatements(code: Code, options: ParseOptions): Statement[] {
  return new StatementParser(code, options, true).program();
}

/** A line such as `for a in b:` or `else`, whose block is template text. The colon is optional. */
export function parseClause(code: Code, options: ParseOptions): Clause {
  const parser = new StatementParser(code, options);
  const clause = parser.clause();
  parser.take(':');
  return parser.finish(clause);
}
