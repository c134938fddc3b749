import type {
  BinaryOperator,
  Expression,
  Handler,
  If,
  ImportedName,
  Keyword,
  Located,
  Name,
  Parameter,
  SimpleStatement,
  Statement,
} from './ast.js';
import { ExpressionParser } from './expression-parser.js';
import { checkTarget } from './targets.js';

export interface ContextManager {
  readonly manager: Expression;
  readonly target?: Expression | undefined;
}

/** The line that opens a block or one of its later branches. */
export type Clause = Located &
  (
    | { readonly keyword: 'if' | 'elif' | 'while'; readonly test: Expression }
    | { readonly keyword: 'else' | 'try' | 'finally' }
    | { readonly keyword: 'for'; readonly target: Expression; readonly iterable: Expression }
    | { readonly keyword: 'except'; readonly type: Expression | undefined; readonly target: Name | undefined }
    | { readonly keyword: 'with'; readonly managers: ContextManager[] }
    | { readonly keyword: 'def'; readonly name: string; readonly parameters: Parameter[] }
  );

const AUGMENTED = /^(?:[-+*/%@&|^]|\*\*|\/\/|<<|>>)=$/;
const COMPOUND = new Set(['if', 'while', 'for', 'try', 'with', 'def', '@']);

export class StatementParser extends ExpressionParser {
  /** All the code, whose first line sets the margin. */
  program(): Statement[] {
    const body = this.#block(this.token.indent);
    if (!this.isAtEnd) throw this.fault('this line is indented less than the first');
    return body;
  }

  /** A clause, up to but not including its colon. */
  clause(): Clause {
    const { at } = this;
    const keyword = this.token.symbol;
    this.#refuseUnsupported();
    if (!/^(?:if|elif|while|else|try|finally|for|except|with|def)$/.test(keyword)) {
      throw this.expected('a statement that opens a block, such as "if" or "for"');
    }
    this.token.advance();
    switch (keyword) {
      case 'if':
      case 'elif':
      case 'while':
        return { keyword, test: this.unstarred(this.item()), at };
      case 'for': {
        const target = this.target();
        this.expect('in');
        return { keyword, target, iterable: this.expressions(), at };
      }
      case 'except': {
        const type = this.startsExpression ? this.expression() : undefined;
        const isNamed = type && (this.take('as') || (this.python2 && this.take(',')));
        if (this.sees(',')) throw this.expected('"as" before the name of the exception');
        return { keyword, type, target: isNamed ? { kind: 'Name', at: this.at, name: this.name() } : undefined, at };
      }
      case 'with':
        return { keyword, managers: this.#list(() => this.#manager()), at };
      case 'def': {
        const name = this.name();
        this.expect('(');
        const parameters = this.parameters(')');
        this.expect(')', '"," or ")"');
        if (this.take('->')) this.expression();
        return { keyword, name, parameters, at };
      }
      default:
        return { keyword: keyword as 'else' | 'try' | 'finally', at };
    }
  }

  #manager(): ContextManager {
    this.deepen();
    const manager = this.expression();
    return { manager, target: this.take('as') ? this.#assignable(this.expression()) : undefined };
  }

  #list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(',') && !this.sees(')')) items.push(item());
    return items;
  }

  #assignable(target: Expression): Expression {
    return checkTarget(target, this.code.source, 'assign to');
  }

  #refuseUnsupported(): void {
    if (this.sees('class')) throw this.fault('templates cannot define classes; pass one in with the data or a module');
    if (this.sees('async')) throw this.fault('"async" is not needed: asynchronous rendering awaits every promise');
  }

  #block(margin: number): Statement[] {
    const body: Statement[] = [];
    while (!this.isAtEnd && this.token.indent >= margin) {
      if (this.token.indent > margin) throw this.fault('this line is not indented like any block that is open');
      if (COMPOUND.has(this.token.symbol)) body.push(this.#compound(margin));
      else this.#line(body);
    }
    return body;
  }

  #suite(margin: number): Statement[] {
    this.expect(':');
    if (this.token.kind !== 'newline') return this.#line([]);
    this.token.advance();
    if (this.token.indent <= margin) throw this.expected('an indented block');
    this.descend();
    const body = this.#block(this.token.indent);
    this.depth--;
    return body;
  }

  #continuesWith(keyword: string, margin: number): boolean {
    return this.token.indent === margin && this.sees(keyword);
  }

  #branch(keyword: 'else' | 'finally', margin: number): Statement[] {
    return this.#continuesWith(keyword, margin) && this.take(keyword) ? this.#suite(margin) : [];
  }

  #compound(margin: number): Statement {
    const decorators: Expression[] = [];
    while (this.take('@')) {
      decorators.push(this.expression());
      this.#endLine();
      if (!this.sees('@') && !this.sees('def')) throw this.expected('"def" after a decorator');
    }
    const clause = this.clause();
    const { at } = clause;
    const body = this.#suite(margin);
    switch (clause.keyword) {
      case 'if': {
        const branches: If<Statement>['branches'] = [{ test: clause.test, body }];
        while (this.#continuesWith('elif', margin) && this.take('elif')) {
          branches.push({ test: this.unstarred(this.item()), body: this.#suite(margin) });
        }
        return { kind: 'If', branches, otherwise: this.#branch('else', margin), at };
      }
      case 'while':
        return { kind: 'While', test: clause.test, body, otherwise: this.#branch('else', margin), at };
      case 'for': {
        const { target, iterable } = clause;
        return { kind: 'For', target, iterable, body, otherwise: this.#branch('else', margin), at };
      }
      case 'with':
        return clause.managers.reduceRight<Statement[]>(
          (inner, each) => [{ kind: 'With', ...each, body: inner, at }],
          body,
        )[0] as Statement;
      case 'def':
        return { kind: 'FunctionDefinition', name: clause.name, parameters: clause.parameters, decorators, body, at };
      default:
        return this.#try(body, margin, at);
    }
  }

  #try(body: Statement[], margin: number, at: number): Statement {
    const handlers: Handler<Statement>[] = [];
    while (this.#continuesWith('except', margin)) {
      if (handlers.length > 0 && !handlers.at(-1)?.type) throw this.fault('a bare "except" must come last');
      const { type, target, at } = this.clause() as Clause & { keyword: 'except' };
      handlers.push({ type, target, body: this.#suite(margin), at });
    }
    const otherwise = handlers.length > 0 ? this.#branch('else', margin) : [];
    const finalizer = this.#branch('finally', margin);
    if (handlers.length + finalizer.length === 0) throw this.expected('"except" or "finally"');
    return { kind: 'Try', body, handlers, otherwise, finalizer, at };
  }

  get #endsLine(): boolean {
    return this.token.kind === 'newline';
  }

  #endLine(): void {
    if (!this.#endsLine) throw this.expected('an operator or the end of the statement');
    this.token.advance();
  }

  #line(body: Statement[]): Statement[] {
    do body.push(this.#simple());
    while (this.take(';') && !this.#endsLine);
    this.#endLine();
    return body;
  }

  #simple(): SimpleStatement {
    const { at } = this;
    this.#refuseUnsupported();
    if (this.take('pass')) return { kind: 'Pass', at };
    if (this.take('break')) return { kind: 'Break', at };
    if (this.take('continue')) return { kind: 'Continue', at };
    if (this.take('return'))
      return { kind: 'Return', value: this.startsExpression ? this.expressions() : undefined, at };
    if (this.take('raise')) return this.#raise(at);
    if (this.take('global')) return { kind: 'Global', names: this.#list(() => this.name()), at };
    if (this.take('nonlocal')) return { kind: 'Nonlocal', names: this.#list(() => this.name()), at };
    if (this.take('import')) return { kind: 'Import', modules: this.#list(() => this.#aliased(this.#dotted())), at };
    if (this.take('from')) return this.#importFrom(at);
    if (this.take('assert')) {
      return { kind: 'Assert', test: this.expression(), message: this.take(',') ? this.expression() : undefined, at };
    }
    if (this.take('del')) {
      const flatten = (target: Expression): Expression[] =>
        target.kind === 'Tuple' || target.kind === 'List' ? target.items.flatMap(flatten) : [target];
      return { kind: 'Delete', targets: flatten(checkTarget(this.expressions(), this.code.source, 'delete')), at };
    }
    if (this.python2 && this.token.kind === 'name' && this.token.text === 'print') return this.#print(at);
    return this.#assignment(at);
  }

  #value(): Expression {
    return this.sees('yield') ? this.yieldExpression() : this.expressions();
  }

  #assignment(at: number): SimpleStatement {
    let value = this.#value();
    const { symbol } = this.token;
    const isSingle = value.kind !== 'Tuple' && value.kind !== 'List';
    if (isSingle && AUGMENTED.test(symbol)) {
      const target = this.#assignable(value);
      this.token.advance();
      const operator = symbol.slice(0, -1) as BinaryOperator;
      return { kind: 'AugmentedAssign', target, operator, value: this.#value(), at };
    }
    if (isSingle && this.take(':')) {
      this.#assignable(value);
      this.expression();
      if (!this.sees('=')) return { kind: 'Pass', at };
    }
    const targets: Expression[] = [];
    for (; this.take('='); value = this.#value()) targets.push(this.#assignable(value));
    return targets.length > 0 ? { kind: 'Assign', targets, value, at } : { kind: 'Evaluate', value, at };
  }

  #raise(at: number): SimpleStatement {
    if (!this.startsExpression) return { kind: 'Raise', at };
    const exception = this.expression();
    if (!(this.python2 && this.take(','))) {
      return { kind: 'Raise', exception, cause: this.take('from') ? this.expression() : undefined, at };
    }
    const [message] = this.#list(() => this.expression()) as [Expression];
    const positional = message.kind === 'Tuple' ? message.items : [message];
    return { kind: 'Raise', exception: { kind: 'Call', callee: exception, positional, keywords: [], at }, at };
  }

  #print(at: number): SimpleStatement {
    const callee: Name = { kind: 'Name', name: this.name(), at };
    const positional: Expression[] = [];
    const keywords: Keyword[] = [];
    if (this.take('>>')) {
      keywords.push({ name: 'file', value: this.expression() });
      this.take(',');
    }
    let staysOnLine = false;
    while (this.startsExpression && (staysOnLine || positional.length === 0)) {
      positional.push(this.expression());
      staysOnLine = this.take(',');
    }
    if (staysOnLine) keywords.push({ name: 'end', value: { kind: 'Constant', value: ' ', at } });
    return { kind: 'Evaluate', value: { kind: 'Call', callee, positional, keywords, at }, at };
  }

  #dotted(): string {
    let name = this.name();
    while (this.take('.')) name += `.${this.name()}`;
    return name;
  }

  #aliased(name: string): ImportedName {
    return { name, alias: this.take('as') ? this.name() : undefined };
  }

  #importFrom(at: number): SimpleStatement {
    let module = '';
    for (; this.sees('.') || this.sees('...'); this.token.advance()) module += this.token.symbol;
    if (module === '' || !this.sees('import')) module += this.#dotted();
    this.expect('import');
    if (this.take('*')) return { kind: 'ImportFrom', module, names: [{ name: '*' }], at };
    const isEnclosed = this.take('(');
    const names = this.#list(() => this.#aliased(this.name()));
    if (isEnclosed) this.expect(')', '"," or ")"');
    return { kind: 'ImportFrom', module, names, at };
  }
}
