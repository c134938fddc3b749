import type { TemplateTree } from '../../../compiler/tree.js';
import { walk } from '../../../compiler/walk.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { CompilerSettings } from '../runtime/settings.js';
import type { ClassBuilder } from './class-builder.js';
import { seesPlaceholder } from './code-scanner.js';
import { blockComment, lineComment } from './comments.js';
import { Cursor, isBlank, isBreak } from './cursor.js';
import { DIRECTIVES } from './directives/index.js';
import { pythonSettings } from './directives/settings.js';
import { startLine, usesIndentDirective, withLineFeeds } from './indentation.js';
import { placeholder } from './output.js';
import { psp } from './psp.js';
import { type Documentation, type ParserOptions, ParserState, type Tag } from './state.js';
import { withoutUnicodeDirective } from './unicode-directive.js';

export type { Documentation, ParserOptions };

const DIRECTIVE_NAME = /@(?=[A-Za-z_])|[A-Za-z_][\w@-]*/y;
const BLANK_TO_LINE_END = /[ \t\f]*[\r\n]/y;

const quoted = (token: string): string => token.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Finds the places where something other than text may start. */
function candidatePattern(settings: Readonly<CompilerSettings>, stopsAtLines: boolean): RegExp {
  const tokens = [
    settings.cheetahVarStartToken,
    settings.directiveStartToken,
    settings.commentStartToken,
    settings.multiLineCommentStartToken,
    settings.PSPStartToken,
    settings.EOLSlurpToken ?? settings.directiveStartToken,
  ];
  return new RegExp(tokens.map(quoted).join('|') + (stopsAtLines ? '|(?<=\\n|\\r(?!\\n))' : ''), 'g');
}

function slurpLineEnd(state: ParserState): void {
  const { cursor } = state;
  if (cursor.clearLineStart() !== undefined) state.method.dropIndentation();
  state.add();
  cursor.restOfLine();
  cursor.takeBreak();
}

class Parser extends ParserState {
  readonly #computesIndentation = usesIndentDirective(this.cursor.text, this.settings.directiveStartToken, this.exact);
  /** Characters that macros may still expand to. */
  readonly #budget: { left: number };
  #candidates: { settings: object; pattern: RegExp } | undefined;
  #expansions = 0;

  constructor(cursor: Cursor, options: ParserOptions, budget = { left: options.limits.templateSize }) {
    super(cursor, options);
    this.#budget = budget;
  }

  parseAll(): ClassBuilder {
    const { text } = this.cursor;
    const finalBreak = this.#computesIndentation ? (/\r\n$|[\r\n]$/.exec(text)?.[0].length ?? 0) : 0;
    try {
      this.parseUntil(text.length - finalBreak);
    } catch (error) {
      throw this.#namingOpenBlock(error);
    }
    this.closeFilterSwitches();
    const open = this.openTags.at(-1);
    if (open) {
      const reason = `${this.spell(open.name)} is never closed; expected ${this.spell(`end ${open.name}`)}`;
      throw this.fault(reason, open.at, 'unbalanced-block');
    }
    // Cheetah lets a block of code run to the end of the template.
    while (this.method.blocks.length > 0) this.close();
    return this.template;
  }

  override parseUntil(end: number): void {
    const { cursor } = this;
    const outerEnd = cursor.end;
    cursor.end = Math.min(end, outerEnd);
    let startedLine = -1;
    while (!cursor.isAtEnd) {
      if (startedLine !== cursor.index && this.#isAtComputedLine) {
        startedLine = cursor.index;
        if (startLine(this) || cursor.isAtEnd) continue;
      }
      const read = this.#construct();
      if (read) read(this);
      else this.#text();
    }
    cursor.end = outerEnd;
  }

  override parseExpansion(cursor: Cursor, tag: Tag): void {
    this.#spend(cursor, tag.at);
    const outer = this.cursor;
    this.descend(tag.at);
    this.#expansions++;
    this.cursor = cursor;
    this.parseUntil(cursor.end);
    this.cursor = outer;
    this.#expansions--;
    this.ascend();
  }

  override parseSeparately(cursor: Cursor, settings: CompilerSettings): ClassBuilder {
    this.#spend(cursor, cursor.at);
    const limits = { ...this.options.limits, nesting: this.nesting >> 1 };
    if (limits.nesting === 0) throw this.fault('macros are defined too deeply in macros', cursor.at, 'limit-exceeded');
    return new Parser(cursor, { ...this.options, settings, limits }, this.#budget).parseAll();
  }

  override isDirective(name: string): boolean {
    return DIRECTIVES.has(name) || this.macros.has(name);
  }

  override closeTag({ startsLine, lineEnd }: Tag): void {
    const { cursor, settings } = this;
    let isComment = cursor.seesUnescaped(settings.commentStartToken);
    if (isComment) {
      // In `#if a##echo b`, one `#` ends a directive and the other starts the next.
      cursor.index++;
      isComment = this.#directiveName() === undefined;
      cursor.index--;
    }
    if (isComment) lineComment(this);
    if ((isComment || !cursor.take(settings.directiveEndToken)) && startsLine) cursor.takeBreak();
    if (startsLine && (cursor.isAtEnd || cursor.index > lineEnd)) this.method.dropIndentation();
  }

  #spend({ text }: Cursor, at: number): void {
    // Even an empty expansion costs a compilation.
    this.#budget.left -= text.length + 200;
    if (this.#budget.left >= 0) return;
    throw this.fault('macros expand to more than the templateSize limit allows', at, 'limit-exceeded');
  }

  get #isAtComputedLine(): boolean {
    const { text, index } = this.cursor;
    if (!this.#computesIndentation || this.#expansions > 0) return false;
    return index === 0 || (isBreak(text.charAt(index - 1)) && !text.startsWith('\r\n', index - 1));
  }

  /** What reads the construct that starts here, if one does. */
  #construct(): ((parser: Parser) => void) | undefined {
    const { cursor, settings } = this;
    if (cursor.seesUnescaped(settings.commentStartToken)) return lineComment;
    if (cursor.seesUnescaped(settings.multiLineCommentStartToken)) return blockComment;
    if (seesPlaceholder(cursor, settings.cheetahVarStartToken)) return placeholder;
    const name = this.#directiveName();
    if (name !== undefined) return () => this.#directive(name);
    if (cursor.seesUnescaped(settings.PSPStartToken)) return psp;
    const slurp = settings.EOLSlurpToken;
    if (slurp === null || !cursor.sees(slurp)) return undefined;
    BLANK_TO_LINE_END.lastIndex = cursor.index + slurp.length;
    return BLANK_TO_LINE_END.test(cursor.text) ? slurpLineEnd : undefined;
  }

  #directiveName(): string | undefined {
    const { cursor, settings } = this;
    if (!cursor.seesUnescaped(settings.directiveStartToken)) return undefined;
    let ahead = settings.directiveStartToken.length;
    while (settings.allowWhitespaceAfterDirectiveStartToken && isBlank(cursor.peek(ahead))) ahead++;
    const name = cursor.match(DIRECTIVE_NAME, ahead)?.[0] ?? '';
    return this.isDirective(name) ? name : undefined;
  }

  #directive(name: string): void {
    const { cursor, settings } = this;
    const tag = { name, at: cursor.at, startsLine: cursor.clearLineStart() !== undefined, lineEnd: cursor.lineEnd() };
    const { disabledDirectives: disabled, enabledDirectives: enabled } = settings;
    if (disabled.includes(name) || (enabled.length > 0 && name !== 'end' && !enabled.includes(name))) {
      throw cursor.fault(`the compiler settings do not allow ${this.spell(name)}`);
    }
    cursor.index += settings.directiveStartToken.length;
    cursor.skipBlanks();
    cursor.index += name.length;
    cursor.skipBlanks();
    (DIRECTIVES.get(name) ?? this.macros.get(name))?.(this, tag);
  }

  #text(): void {
    const { cursor, settings } = this;
    const { index: start, at } = cursor;
    if (this.#candidates?.settings !== settings) {
      this.#candidates = { settings, pattern: candidatePattern(settings, this.#computesIndentation) };
    }
    const { pattern } = this.#candidates;
    do {
      pattern.lastIndex = cursor.index + 1;
      cursor.index = Math.min(pattern.exec(cursor.text)?.index ?? cursor.end, cursor.end);
    } while (!cursor.isAtEnd && !this.#isAtComputedLine && !this.#construct());
    let text = cursor.text.slice(start, cursor.index);
    if (text.includes('\\')) {
      for (const token of [settings.cheetahVarStartToken, settings.directiveStartToken]) {
        text = text.split(`\\${token}`).join(token);
      }
    }
    this.method.addText(text, at);
  }

  #namingOpenBlock(error: unknown): unknown {
    const open = this.openTags.at(-1);
    if (!open || !(error instanceof TemplateError) || error.code !== 'syntax') return error;
    const place = `inside the ${this.spell(open.name)} of line ${this.cursor.source.lineOf(open.at)}`;
    return new TemplateError('syntax', `${error.reason} (${place})`, error);
  }
}

/** A `#try` can be finished by one-line branches that follow it, so it is checked last. */
function checkTries({ source, routines }: TemplateTree): void {
  for (const { body } of routines) {
    walk(body, (part) => {
      if (part.kind !== 'Try' || part.handlers.length + part.finalizer.length > 0) return true;
      throw new TemplateError('syntax', 'expected "except" or "finally" after this "try"', source.position(part.at));
    });
  }
}

export interface ParsedTemplate {
  readonly tree: TemplateTree;
  readonly documentation: Documentation;
}

export function parseCheetah(source: Source, options: ParserOptions): ParsedTemplate {
  const { templateSize } = options.limits;
  if (source.text.length > templateSize) {
    throw new TemplateError(
      'limit-exceeded',
      `the template is longer than ${templateSize} characters`,
      source.position(0),
    );
  }
  const cursor = withoutUnicodeDirective(source);
  const isRewritten = options.exact && usesIndentDirective(cursor.text, options.settings.directiveStartToken, true);
  const parser = new Parser(isRewritten ? withLineFeeds(cursor) : cursor, options);
  const tree = parser.parseAll().toTree();
  checkTries(tree);
  return { tree, documentation: parser.documentation };
}

/** Runs a file of Python assignments, and returns the names that it sets. */
export function parsePythonSettings(source: Source, options: ParserOptions): Record<string, unknown> {
  const cursor = new Cursor(source, source.text, (index) => index);
  return pythonSettings(new Parser(cursor, options), cursor);
}
