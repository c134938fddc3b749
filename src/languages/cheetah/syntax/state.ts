import type { Node, TemplateTree } from '../../../compiler/tree.js';
import type { ErrorCode } from '../../../errors/codes.js';
import type { TemplateLimits } from '../../../errors/limits.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Expression } from '../../../python/syntax/ast.js';
import type { Code } from '../../../python/syntax/code.js';
import type { CompilerSettings } from '../runtime/settings.js';
import { ClassBuilder, type ClassOptions } from './class-builder.js';
import { CodeScanner, type Dialect, parseValue, type ScanOptions } from './code-scanner.js';
import type { Cursor } from './cursor.js';
import type { Block, MethodBuilder } from './method-builder.js';

export type MainMethod = (...args: unknown[]) => unknown;

export interface ParserOptions extends ClassOptions {
  readonly settings: Readonly<CompilerSettings>;
  readonly limits: TemplateLimits;
  readonly python2: boolean;
  /** Compiles a tree and returns its main method. Macros and the values of settings run while parsing. */
  load(tree: TemplateTree): MainMethod;
}

/** What the doc comments and `#shBang` say, for the generated module. */
export interface Documentation {
  shBang: string | undefined;
  readonly header: string[];
  readonly module: string[];
  readonly class: string[];
  readonly methods: Map<string, string[]>;
}

/** The start of a directive. */
export interface Tag {
  readonly name: string;
  readonly at: number;
  /** Nothing but white space stands before it on its line. */
  readonly startsLine: boolean;
  readonly lineEnd: number;
}

export type Directive = (state: ParserState, tag: Tag) => void;

/** What the parser and the directives share. */
export abstract class ParserState implements Dialect {
  readonly options: ParserOptions;
  readonly nesting: number;
  readonly python2: boolean;
  readonly exact: boolean;
  readonly template: ClassBuilder;
  readonly documentation: Documentation = { shBang: undefined, header: [], module: [], class: [], methods: new Map() };
  /** The directives that wait for an `#end`. */
  readonly openTags: Tag[] = [];
  readonly macros = new Map<string, Directive>();
  cursor: Cursor;
  settings: Readonly<CompilerSettings>;
  /** The decorators that wait for their `#def`. */
  decorators: Expression[] = [];
  readonly #methods: MethodBuilder[];
  #depth = 0;

  constructor(cursor: Cursor, options: ParserOptions) {
    this.cursor = cursor;
    this.options = options;
    this.settings = options.settings;
    this.nesting = options.limits.nesting;
    this.python2 = options.python2;
    this.exact = options.exact;
    this.template = new ClassBuilder(cursor.source, options.settings.mainMethodName, cursor.at, options);
    this.#methods = [this.template.main];
  }

  /** Reads template text from the cursor up to `end`. */
  abstract parseUntil(end: number): void;

  /** Reads what a macro has expanded to. */
  abstract parseExpansion(cursor: Cursor, tag: Tag): void;

  /** Reads a macro's body as a template of its own. */
  abstract parseSeparately(cursor: Cursor, settings: CompilerSettings): ClassBuilder;

  abstract isDirective(name: string): boolean;

  /** Reads the end of a directive, with the white space that goes with it. */
  abstract closeTag(tag: Tag): void;

  get method(): MethodBuilder {
    return this.#methods.at(-1) as MethodBuilder;
  }

  get isInMainMethod(): boolean {
    return this.#methods.length === 1;
  }

  add(...nodes: Node[]): void {
    this.method.add(...nodes);
  }

  fault(reason: string, at: number, code: ErrorCode = 'syntax'): TemplateError {
    return new TemplateError(code, reason, this.cursor.source.position(at));
  }

  /** The directive as the template spells it. */
  spell(name: string): string {
    return this.settings.directiveStartToken + name;
  }

  /** The code from here to the end of the directive. */
  code(options?: ScanOptions): Code {
    return new CodeScanner(this.cursor, this).directive(options).code;
  }

  expression(options?: ScanOptions): Expression {
    return parseValue(this.code(options), this);
  }

  descend(at: number): void {
    if (++this.#depth <= this.nesting) return;
    throw this.fault(`blocks and macros are nested more than ${this.nesting} deep`, at, 'limit-exceeded');
  }

  ascend(): void {
    this.#depth--;
  }

  openBlock(block: Block, at: number): void {
    this.descend(at);
    this.method.open(block);
  }

  openMethod(method: MethodBuilder): void {
    this.descend(method.at);
    this.#methods.push(method);
  }

  /** Closes the innermost block or method. */
  close(): void {
    const { method } = this;
    this.ascend();
    if (method.blocks.length > 0) method.close();
    else this.#methods.pop();
  }

  /** A `#filter` that has no `#end` switches the filter for what follows, as in the users' guide. */
  closeFilterSwitches(): void {
    for (let block = this.method.blocks.at(-1); block?.closeAsSwitch; block = this.method.blocks.at(-1)) {
      if (this.openTags.at(-1)?.name !== 'filter') return;
      this.openTags.pop();
      this.ascend();
      this.method.close(block.closeAsSwitch);
    }
  }

  /** Whether a colon here is followed by the directive's body on the same line. */
  get seesOneLineBody(): boolean {
    const { cursor } = this;
    const gap = cursor.match(/:[^\S\r\n]*/y)?.[0].length;
    if (gap === undefined || cursor.index + gap >= cursor.lineEnd()) return false;
    return !cursor.text.startsWith(this.settings.commentStartToken, cursor.index + gap);
  }

  /** Moves past the colon of a one-line directive and one blank. */
  skipColon(): void {
    this.cursor.read(/:[ \t\f]?/y);
  }

  /**
   * Reads the rest of a directive that has a body, calling `open` where the body starts. A body on the same line is
   * read and closed too, with or without the end of the line. Any other is closed by `#end`.
   */
  body(tag: Tag, lineBreak: 'inside' | 'outside', open: () => void): void {
    const { cursor } = this;
    if (this.seesOneLineBody) {
      open();
      this.skipColon();
      const end = cursor.lineEnd();
      this.parseUntil(lineBreak === 'outside' ? end : end + (cursor.text.startsWith('\r\n', end) ? 2 : 1));
      this.close();
    } else {
      this.closeHeader(tag);
      this.openTags.push(tag);
      open();
    }
  }

  /** Reads the end of a directive that may have a colon. */
  closeHeader(tag: Tag): void {
    this.cursor.take(':');
    this.cursor.skipBlanks();
    this.closeTag(tag);
  }

  /** Runs statements now, as the body of a function with these parameters. */
  run(body: Node[], parameters: Record<string, unknown> = {}): unknown {
    const template = new ClassBuilder(this.cursor.source, 'respond', this.cursor.at);
    template.main.parameters = Object.keys(parameters).map((name) => ({ name, role: 'plain' }));
    for (const node of body) template.main.add(node);
    return this.options.load(template.toTree())(...Object.values(parameters));
  }
}

/** Ends the code of a directive that may have a one-line body. */
export const UNTIL_COLON: ScanOptions = { until: /:/y };
