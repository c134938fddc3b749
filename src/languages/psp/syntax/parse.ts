import { text, write } from '../../../compiler/build.js';
import type { Node } from '../../../compiler/tree.js';
import type { ErrorCode } from '../../../errors/codes.js';
import type { Source } from '../../../errors/source.js';
import { didYouMean } from '../../../errors/suggest.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Expression, FunctionDefinition, Import, ImportFrom, Parameter } from '../../../python/syntax/ast.js';
import { type Code, type ParseOptions, parseExpression, parseParameters } from '../../../python/syntax/parse.js';
import { Suites, whicheverBalances } from '../../../python/syntax/suites.js';
import { scan, type Token } from './scan.js';

/** A name that a directive gives. */
export interface Named {
  readonly name: string;
  readonly at: number;
}

/** The class that a PSP file defines. */
export interface PspPage {
  body: Node[];
  /** The method that the body becomes. */
  method?: Named;
  parent?: Named;
  readonly imports: (Import | ImportFrom)[];
  /** From each `<psp:file>`. */
  readonly moduleStatements: Node[][];
  /** Their parameters do not include `self`. */
  readonly methods: FunctionDefinition<Node>[];
  readonly attributes: { readonly name: string; readonly value: Expression }[];
}

export interface PspParseOptions extends ParseOptions {
  /** The node that runs another file, or with `isRaw` copies it. */
  readonly include: (file: Named, isRaw: boolean) => Node;
}

type Directive = Token & { kind: 'directive' };

const DOTTED_NAME = /^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*$/;
const PLAIN_NAME = /^[A-Za-z_]\w*$/;
const CONTINUES = /^\s*(?:elif|else|except|finally)\b/;

/** Each directive's attributes. Those of `page` from `isThreadSafe` on tuned Webware, and have no effect here. */
const ATTRIBUTES: Readonly<Record<string, readonly string[]>> = {
  page: 'imports import extends method isThreadSafe isInstanceSafe indentType indentSpaces gobbleWhitespace'.split(' '),
  include: ['file'],
  'psp:include': ['path'],
  'psp:insert': ['file', 'static'],
  'psp:method': ['name', 'params'],
  'psp:file': [],
  'psp:class': [],
};

const continues = (token: Token | undefined): boolean => token?.kind === 'script' && CONTINUES.test(token.code.text);

class PageParser {
  readonly #source: Source;
  readonly #options: PspParseOptions;
  readonly #suites: Suites<Node>;
  readonly #page: PspPage = { body: [], imports: [], moduleStatements: [], methods: [], attributes: [] };

  constructor(source: Source, options: PspParseOptions) {
    this.#source = source;
    this.#options = options;
    this.#suites = this.#newSuites();
  }

  /** With `endsBranches`, an `else` that follows `<%end%>` continues the block just ended, as in Webware. */
  parse(tokens: readonly Token[], endsBranches: boolean): PspPage {
    const suites = this.#suites;
    let hasEnded = false;
    for (const [index, token] of tokens.entries()) {
      if (token.kind === 'text' && hasEnded && token.text.trim() === '' && continues(tokens[index + 1])) continue;
      if (token.kind === 'text') suites.add(text(token.text, token.at));
      else if (token.kind === 'expression') suites.add(write(parseExpression(token.code, suites.parseOptions)));
      else if (token.kind === 'end') suites.end(token.at);
      else if (token.kind === 'directive') this.#directive(token);
      else {
        if (continues(token) && !hasEnded && suites.depth > 0) suites.end(token.at);
        suites.read(token.code, token.staysOpen);
      }
      hasEnded = endsBranches && token.kind === 'end';
    }
    this.#page.body = suites.finish('<%end%>');
    return this.#page;
  }

  #newSuites(): Suites<Node> {
    const endOfPass = (at: number): Node => ({ kind: 'Flush', whenLarge: true, at });
    return new Suites<Node>(this.#source, { ...this.#options, endOfPass });
  }

  #statements(code: Code): Node[] {
    const suites = this.#newSuites();
    suites.read(code);
    return suites.finish('an indented block');
  }

  #directive(directive: Directive): void {
    const { name, attributes, content, at } = directive;
    const known = Object.hasOwn(ATTRIBUTES, name) ? ATTRIBUTES[name] : undefined;
    if (!known)
      throw this.#fault('syntax', `there is no directive "${name}"${didYouMean(name, Object.keys(ATTRIBUTES))}`, at);
    for (const key of attributes.keys()) {
      if (known.includes(key)) continue;
      throw this.#fault('bad-attribute', `"${name}" has no attribute "${key}"${didYouMean(key, known)}`, at);
    }
    if (name === 'page') this.#pageDirective(directive);
    else if (name === 'psp:method') this.#method(directive);
    else if (name === 'psp:class') this.#members(this.#statements(content));
    else if (name === 'psp:file') this.#page.moduleStatements.push(this.#statements(content));
    else {
      const file = this.#named(directive, known[0] as string, /./, 'the name of a file');
      this.#suites.add(this.#options.include(file, name === 'psp:insert'));
    }
  }

  #named({ name: directive, attributes, at }: Directive, key: string, form: RegExp, wanted: string): Named {
    const code = attributes.get(key);
    if (!code) throw this.#fault('bad-attribute', `"${directive}" needs the attribute "${key}"`, at);
    const name = code.text.trim();
    if (!form.test(name)) throw this.#fault('bad-attribute', `"${key}" must be ${wanted}`, code.offsetOf(0));
    return { name, at: code.offsetOf(0) };
  }

  #pageDirective(directive: Directive): void {
    const page = this.#page;
    for (const [key, code] of directive.attributes) {
      if (key === 'imports' || key === 'import') this.#imports(code);
      if ((key === 'extends' && page.parent) || (key === 'method' && page.method)) {
        throw this.#fault('bad-attribute', `the page has been given "${key}" already`, code.offsetOf(0));
      }
      if (key === 'extends') page.parent = this.#named(directive, key, DOTTED_NAME, 'the dotted name of one class');
      if (key === 'method') page.method = this.#named(directive, key, PLAIN_NAME, 'the name of a method');
    }
  }

  /** `os, os.path:join` means `import os` and `from os.path import join`. */
  #imports(code: Code): void {
    for (const { 0: item, index } of code.text.matchAll(/[^,\s][^,]*/g)) {
      const at = code.offsetOf(index);
      const [module = '', name, ...extra] = item.split(':').map((part) => part.trim());
      if (
        !DOTTED_NAME.test(module) ||
        extra.length > 0 ||
        (name !== undefined && name !== '*' && !PLAIN_NAME.test(name))
      ) {
        throw this.#fault('bad-attribute', 'an import is written "module" or "module:name"', at);
      }
      this.#page.imports.push(
        name === undefined
          ? { kind: 'Import', modules: [{ name: module }], at }
          : { kind: 'ImportFrom', module, names: [{ name }], at },
      );
    }
  }

  #method(directive: Directive): void {
    const { name } = this.#named(directive, 'name', PLAIN_NAME, 'the name of a method');
    const params = directive.attributes.get('params');
    const parameters = params ? parseParameters(params, this.#options) : [];
    const body = this.#statements(directive.content);
    this.#members([{ kind: 'FunctionDefinition', name, parameters, decorators: [], body, at: directive.at }]);
  }

  #members(statements: readonly Node[]): void {
    const isOwn = ({ name }: Parameter, index: number): boolean => index > 0 || (name !== 'self' && name !== 'cls');
    for (const statement of statements) {
      const [target, second] = statement.kind === 'Assign' ? statement.targets : [];
      if (statement.kind === 'FunctionDefinition') {
        this.#page.methods.push({ ...statement, parameters: statement.parameters.filter(isOwn) });
      } else if (statement.kind === 'Assign' && target?.kind === 'Name' && !second) {
        this.#page.attributes.push({ name: target.name, value: statement.value });
      } else if (statement.kind !== 'Pass' && !(statement.kind === 'Evaluate' && statement.value.kind === 'Constant')) {
        throw this.#fault('syntax', '<psp:class> can hold only "def" and "name = value"', statement.at);
      }
    }
  }

  #fault(code: ErrorCode, reason: string, at: number): TemplateError {
    return new TemplateError(code, reason, this.#source.position(at));
  }
}

export function parsePsp(source: Source, options: PspParseOptions): PspPage {
  const parse = (tokens: Token[]): PspPage =>
    whicheverBalances(
      () => new PageParser(source, options).parse(tokens, true),
      () => new PageParser(source, options).parse(tokens, false),
    );
  if (!source.text.includes('<end>')) return parse(scan(source));
  // It may be an element of the page's XML, so it closes blocks only where nothing else does.
  return whicheverBalances(
    () => parse(scan(source)),
    () => parse(scan(source, true)),
  );
}
