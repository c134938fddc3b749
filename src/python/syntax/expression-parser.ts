import type {
  BinaryOperator,
  Call,
  Comparison,
  ComparisonOperator,
  Comprehension,
  ComprehensionClause,
  DictDisplay,
  Expression,
  FString,
  Keyword,
  Parameter,
} from './ast.js';
import type { Code } from './code.js';
import { numberLiteral, StringLiteral } from './literals.js';
import { checkTarget } from './targets.js';
import { TokenReader } from './token-reader.js';

const OR = 1;
const NOT = 3;
const COMPARISON = 4;
const BIT_OR = 5;
const SIGN = 11;

/** Binary operators, from the loosest binding to the tightest. The gaps are the prefix operators. */
const PRECEDENCE = new Map(
  ['or', 'and', '', '== != <> < <= > >= in not is', '|', '^', '&', '<< >>', '+ -', '* / // % @', '', '**'].flatMap(
    (row, index) => (row === '' ? [] : row.split(' ').map((symbol) => [symbol, index + OR] as const)),
  ),
);
const EXPRESSION_STARTS = new Set('( [ { ` - + ~ * ... not lambda await None True False'.split(' '));

export type Arguments = Pick<Call, 'positional' | 'keywords'>;

export class ExpressionParser extends TokenReader {
  /** An expression or bare tuple. */
  expressions(): Expression {
    return this.unstarred(this.sequence(() => this.item()));
  }

  /** What follows `for`. */
  target(): Expression {
    const target = this.sequence(() => (this.sees('*') ? this.item() : this.#operation(BIT_OR)));
    return checkTarget(target, this.code.source, 'assign to');
  }

  /** An expression that is not a bare tuple. */
  expression(): Expression {
    this.descend();
    const outer = this.openChain();
    let result = this.sees('lambda') ? this.#lambda() : this.#operation(OR);
    if (this.take('if')) {
      this.deepen();
      const test = this.#operation(OR);
      this.expect('else');
      result = { kind: 'Conditional', test, ifTrue: result, ifFalse: this.expression(), at: result.at };
    }
    this.closeChain(outer);
    this.depth--;
    return result;
  }

  /** The arguments of a call, up to but not including `)` or the end. */
  arguments(): Arguments {
    const positional: Expression[] = [];
    const keywords: Keyword[] = [];
    const named = new Set<string>();
    while (!this.sees(')') && !this.isAtEnd) {
      const isMapping = this.take('**');
      const value = isMapping ? this.expression() : this.#argument(positional.length + keywords.length === 0);
      if (isMapping) keywords.push({ value });
      else if (this.take('=')) {
        if (value.kind !== 'Name') throw this.fault('expected a name before "="; did you mean "=="?', value.at);
        if (named.has(value.name)) throw this.fault(`the argument "${value.name}" is given twice`, value.at);
        named.add(value.name);
        keywords.push({ name: value.name, value: this.expression(), at: value.at });
      } else if (keywords.length > (value.kind === 'Starred' ? named.size : 0)) {
        throw this.fault('a positional argument cannot follow a keyword argument', value.at);
      } else positional.push(value);
      if (!this.take(',')) break;
    }
    return { positional, keywords };
  }

  /** The parameters of a function, up to but not including `closer` or the end. Tuples among them go in `unpacked`. */
  parameters(closer: ')' | ':', unpacked?: ComprehensionClause[]): Parameter[] {
    const parameters: Parameter[] = [];
    const names = new Set<string>();
    let usual: Parameter['role'] = 'plain';
    for (let more = true; more && !this.sees(closer) && !this.isAtEnd; more = this.take(',')) {
      const { at } = this;
      const previous = parameters.at(-1);
      if (previous?.role === 'keywords') throw this.fault(`no parameter can follow **${previous.name}`);
      if (previous && usual === 'plain' && this.take('/')) continue;
      const role: Parameter['role'] = this.take('**')
        ? 'keywords'
        : usual === 'plain' && this.take('*')
          ? 'rest'
          : usual;
      if (role === 'rest') usual = 'keyword-only';
      if (role === 'rest' && this.sees(',')) continue;
      const name = unpacked && this.sees('(') ? this.#tupleParameter(unpacked) : this.name();
      if (names.has(name)) throw this.fault(`there are two parameters named "${name}"`, at);
      names.add(name);
      if (closer === ')' && this.take(':')) this.expression();
      const value = role !== 'rest' && role !== 'keywords' && this.take('=') ? this.expression() : undefined;
      if (role === 'plain' && previous?.default && !value) {
        throw this.fault(`"${name}" needs a default, because the parameter before it has one`, at);
      }
      parameters.push({ name, role, default: value });
    }
    return parameters;
  }

  protected get startsExpression(): boolean {
    const { kind, symbol } = this.token;
    return kind === 'symbol' ? EXPRESSION_STARTS.has(symbol) : kind !== 'newline' && kind !== 'end';
  }

  /** One item, or a Tuple when there is a comma. */
  protected sequence(item: () => Expression, first = item()): Expression {
    if (!this.sees(',')) return first;
    const items = [first];
    while (this.take(',') && this.startsExpression) items.push(item());
    return { kind: 'Tuple', items, at: first.at };
  }

  /** An expression, `*expression` or `name := expression`. */
  protected item(): Expression {
    const { at } = this;
    if (this.take('*')) return { kind: 'Starred', value: this.#nested(BIT_OR), at };
    const target = this.expression();
    if (target.kind !== 'Name' || !this.take(':=')) return target;
    return { kind: 'NamedExpression', target, value: this.expression(), at };
  }

  protected unstarred(value: Expression): Expression {
    if (value.kind === 'Starred') throw this.fault('a starred item belongs in a call, list, tuple or set', value.at);
    return value;
  }

  protected yieldExpression(): Expression {
    const { at } = this;
    this.expect('yield');
    if (this.sees('from')) throw this.fault('"yield from" is not supported; yield each item in a loop', at);
    return { kind: 'Yield', value: this.startsExpression ? this.expressions() : undefined, at };
  }

  #lambda(): Expression {
    const { at } = this;
    this.token.advance();
    const clauses: ComprehensionClause[] = [];
    const parameters = this.parameters(':', this.python2 ? clauses : undefined);
    this.expect(':');
    const element = this.expression();
    if (clauses.length === 0) return { kind: 'Lambda', parameters, body: element, at };
    const object: Expression = { kind: 'Comprehension', result: 'list', element, clauses, at };
    const body: Expression = { kind: 'Subscript', object, index: { kind: 'Constant', value: 0, at }, at };
    return { kind: 'Lambda', parameters, body, at };
  }

  /** Python 2's `lambda (k, v): v` is read as `lambda t: [v for k, v in [t]][0]`. Returns the name for `t`. */
  #tupleParameter(clauses: ComprehensionClause[]): string {
    const { at } = this;
    const name = `.${clauses.length}`;
    const target = checkTarget(this.#nested(BIT_OR), this.code.source, 'assign to');
    clauses.push({ target, iterable: { kind: 'List', items: [{ kind: 'Name', name, at }], at }, conditions: [] });
    return name;
  }

  #nested(loosest: number): Expression {
    this.descend();
    const result = this.#operation(loosest);
    this.depth--;
    return result;
  }

  #operation(loosest: number): Expression {
    const outer = this.openChain();
    let left = this.#operand(loosest);
    for (;;) {
      const { symbol } = this.token;
      const precedence = PRECEDENCE.get(symbol) ?? 0;
      if (precedence < loosest) break;
      this.deepen();
      if (precedence === COMPARISON) {
        left = this.#comparison(left);
        continue;
      }
      const { at } = this;
      this.token.advance();
      const right = this.#nested(symbol === '**' ? SIGN : precedence + 1);
      left =
        symbol === 'and' || symbol === 'or'
          ? { kind: 'Logical', operator: symbol, left, right, at: left.at }
          : { kind: 'Binary', operator: symbol as BinaryOperator, left, right, at };
    }
    this.closeChain(outer);
    return left;
  }

  #comparison(left: Expression): Expression {
    const { at } = this;
    const links: Comparison['links'] = [];
    while (PRECEDENCE.get(this.token.symbol) === COMPARISON) {
      let operator = this.sees('<>') ? '!=' : this.token.symbol;
      this.token.advance();
      if (operator === 'not') {
        this.expect('in');
        operator = 'not in';
      } else if (operator === 'is' && this.take('not')) operator = 'is not';
      if (links.length > 0) this.deepen();
      links.push({ operator: operator as ComparisonOperator, right: this.#nested(BIT_OR) });
    }
    return { kind: 'Comparison', left, links, at };
  }

  #operand(loosest: number): Expression {
    const operator = this.token.symbol;
    if (operator === '-' || operator === '+' || operator === '~' || (operator === 'not' && loosest <= NOT)) {
      const { at } = this;
      this.token.advance();
      return { kind: 'Unary', operator, operand: this.#nested(operator === 'not' ? NOT : SIGN), at };
    }
    let value = this.#atom();
    for (let longer = this.#trailer(value); longer; longer = this.#trailer(value)) {
      this.deepen();
      value = longer;
    }
    return value;
  }

  #trailer(object: Expression): Expression | undefined {
    const { splice } = this.token;
    if (splice && 'extend' in splice) {
      this.deepen(splice.levels);
      this.token.advance();
      return splice.extend(object);
    }
    if (this.take('.')) return { kind: 'Attribute', object, at: this.at, name: this.name() };
    if (this.take('(')) {
      const call: Call = { kind: 'Call', callee: object, ...this.arguments(), at: object.at };
      this.expect(')', '"," or ")"');
      return call;
    }
    if (!this.sees('[')) return undefined;
    const { at } = this;
    this.token.advance();
    const items = [this.#index()];
    const isTuple = this.sees(',') || items[0]?.kind === 'Starred';
    while (this.take(',') && !this.sees(']')) items.push(this.#index());
    this.expect(']');
    return { kind: 'Subscript', object, index: isTuple ? { kind: 'Tuple', items, at } : (items[0] as Expression), at };
  }

  #index(): Expression {
    const { at } = this;
    const start = this.sees(':') ? undefined : this.item();
    if (start && !this.sees(':')) return start;
    this.token.advance();
    const stop = this.startsExpression ? this.expression() : undefined;
    const step = this.take(':') && this.startsExpression ? this.expression() : undefined;
    return { kind: 'Slice', start: start && this.unstarred(start), stop, step, at };
  }

  #argument(isFirst: boolean): Expression {
    const { at } = this;
    if (this.take('*')) return { kind: 'Starred', value: this.expression(), at };
    const value = this.item();
    if (!this.sees('for')) return value;
    const generator = this.#comprehension('generator', value, at);
    if (isFirst && !this.sees(',')) return generator;
    throw this.fault('a generator expression needs its own parentheses when it is not the only argument', at);
  }

  #atom(): Expression {
    const { at, token } = this;
    const { kind, text, start, splice, symbol } = token;
    if (kind === 'name') return { kind: 'Name', name: this.name(), at };
    if (kind === 'string') return this.#strings();
    if (splice && 'atom' in splice) {
      this.deepen(splice.levels);
      token.advance();
      return splice.atom;
    }
    if (symbol === 'await') throw this.fault('"await" is not needed: asynchronous rendering awaits every promise');
    if (kind !== 'number' && !/^(?:[([{`]|\.\.\.|None|True|False)$/.test(symbol)) throw this.expected('an expression');
    token.advance();
    switch (symbol) {
      case '':
        return numberLiteral(this.code, start, text, this.python2);
      case '(':
        return this.#parenthesised(at);
      case '[':
        return this.sees(']') ? this.#empty('List', at) : this.#display('List', this.item(), at);
      case '{':
        return this.#braced(at);
      case '`': {
        const positional = [this.expressions()];
        this.expect('`');
        return { kind: 'Call', callee: { kind: 'Name', name: 'repr', at }, positional, keywords: [], at };
      }
      case '...':
        return { kind: 'Name', name: 'Ellipsis', at };
      default:
        return { kind: 'Constant', value: symbol === 'None' ? null : symbol === 'True', at };
    }
  }

  #empty(kind: 'List' | 'Tuple', at: number): Expression {
    this.token.advance();
    return { kind, items: [], at };
  }

  #parenthesised(at: number): Expression {
    if (this.sees(')')) return this.#empty('Tuple', at);
    const first = this.sees('yield') ? this.yieldExpression() : this.item();
    const result = this.sees('for')
      ? this.#comprehension('generator', first, at)
      : this.unstarred(this.sequence(() => this.item(), first));
    this.expect(')', '"," or ")"');
    return result;
  }

  #display(kind: 'List' | 'Set', first: Expression, at: number): Expression {
    const closer = kind === 'List' ? ']' : '}';
    const items = [first];
    let result: Expression = { kind, items, at };
    if (this.sees('for')) result = this.#comprehension(kind === 'List' ? 'list' : 'set', first, at);
    else while (this.take(',') && !this.sees(closer)) items.push(this.item());
    this.expect(closer, `"," or "${closer}"`);
    return result;
  }

  #braced(at: number): Expression {
    const entries: DictDisplay['entries'] = [];
    let result: Expression = { kind: 'Dict', entries, at };
    for (let more = true; more && !this.sees('}'); more = this.take(',')) {
      if (this.take('**')) {
        entries.push({ value: this.#nested(BIT_OR) });
        continue;
      }
      const key = this.item();
      if (entries.length === 0 && !this.sees(':')) return this.#display('Set', key, at);
      this.expect(':');
      const value = this.expression();
      if (entries.push({ key: this.unstarred(key), value }) === 1 && this.sees('for')) {
        result = this.#comprehension('dict', { kind: 'Tuple', items: [key, value], at }, at);
        break;
      }
    }
    this.expect('}', '"," or "}"');
    return result;
  }

  #comprehension(result: Comprehension['result'], element: Expression, at: number): Expression {
    const clauses: ComprehensionClause[] = [];
    this.descend();
    while (this.take('for')) {
      this.deepen();
      const target = this.target();
      this.expect('in');
      const iterable = this.#operation(OR);
      const conditions: Expression[] = [];
      while (this.take('if')) {
        this.deepen();
        conditions.push(this.#operation(OR));
      }
      clauses.push({ target, iterable, conditions });
    }
    this.depth--;
    const leaks = this.python2 && result === 'list';
    return { kind: 'Comprehension', result, element: this.unstarred(element), clauses, leaks, at };
  }

  /** Adjacent string literals are one. */
  #strings(): Expression {
    const { at, token } = this;
    const parts: FString['parts'] = [];
    let isBytes: boolean | undefined;
    for (; token.kind === 'string'; token.advance()) {
      const literal = new StringLiteral(this.code, token.start, token.text);
      isBytes ??= literal.isBytes;
      if (isBytes !== literal.isBytes && !this.python2) throw this.fault('bytes and a string cannot be joined');
      for (const part of literal.parts((code) => this.#field(code))) parts.push(part);
    }
    if (parts.some((part) => typeof part !== 'string')) return { kind: 'FString', parts, at };
    return { kind: isBytes && !this.python2 ? 'Bytes' : 'Constant', value: parts.join(''), at };
  }

  #field(code: Code): Expression {
    const inner = new ExpressionParser(code, { python2: this.python2, nesting: this.nesting - this.depth });
    const value = inner.finish(inner.expressions());
    this.closeChain(this.depth + inner.peak);
    return value;
  }
}
