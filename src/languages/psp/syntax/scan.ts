import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import { type Code, codeBetween } from '../../../python/syntax/code.js';

export type Attributes = ReadonlyMap<string, Code>;

export type Token = { readonly at: number } & (
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'expression'; readonly code: Code }
  | { readonly kind: 'script'; readonly code: Code; readonly staysOpen: boolean }
  | { readonly kind: 'end' }
  /** `<%@ page …%>` has the name `page`, and `<psp:method …>` the name `psp:method`. */
  | { readonly kind: 'directive'; readonly name: string; readonly attributes: Attributes; readonly content: Code }
);

const OPENER = /<%--|<%[=@]?|<psp:\w*/g;
const OPENER_OR_END = /<%--|<%[=@]?|<psp:\w*|<end>/g;
const ATTRIBUTE = /\s*(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'%>]+))/dy;
const ENCLOSING = new Set(['psp:method', 'psp:file', 'psp:class']);

class Scanner {
  readonly #source: Source;
  #index = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  tokens(opening: RegExp): Token[] {
    const { text } = this.#source;
    const tokens: Token[] = [];
    while (this.#index < text.length) {
      const from = this.#index;
      const opener = this.#take(opening);
      const at = opener?.index ?? text.length;
      if (at > from) tokens.push({ kind: 'text', text: text.slice(from, at).replaceAll('<\\%', '<%'), at: from });
      if (!opener) break;
      if (opener[0] === '<%--') this.#upTo('--%>', opener);
      else tokens.push(this.#markup(opener));
    }
    return tokens;
  }

  #markup(opener: RegExpExecArray): Token {
    const { 0: written, index: at } = opener;
    if (written === '<end>') return { kind: 'end', at };
    if (written === '<%=') return { kind: 'expression', code: this.#upTo('%>', opener), at };
    if (written !== '<%') return this.#directive(opener);
    const code = this.#upTo('%>', opener);
    const text = code.text.trimEnd();
    if (/^\s*end$/i.test(text)) return { kind: 'end', at };
    const staysOpen = text.endsWith('$');
    return { kind: 'script', code: staysOpen ? { ...code, text: text.slice(0, -1) } : code, staysOpen, at };
  }

  #directive(opener: RegExpExecArray): Token {
    const isTag = opener[0] !== '<%@';
    // `<%@ extends="Site" %>` is short for `<%@ page extends="Site" %>`.
    const name = isTag ? opener[0].slice(1) : (this.#take(/\s*(\w+)\b(?!\s*=)/y)?.[1] ?? 'page');
    const attributes = new Map<string, Code>();
    for (let found = this.#take(ATTRIBUTE); found; found = this.#take(ATTRIBUTE)) {
      const [start, end] = found.indices?.slice(2).find((group) => group !== undefined) ?? [0, 0];
      if (attributes.has(found[1] as string)) throw this.#fault(`"${found[1]}" is given twice`, start);
      attributes.set(found[1] as string, codeBetween(this.#source, start, end));
    }
    this.#take(/\s*/y);
    if (!this.#take(isTag ? /\/?>/y : /%>/y)) {
      throw this.#fault(`expected name="value" or "${isTag ? '>' : '%>'}"`, this.#index);
    }
    const content = ENCLOSING.has(name) ? this.#upTo(`</${name}>`, opener) : codeBetween(this.#source, 0, 0);
    return { kind: 'directive', name, attributes, content, at: opener.index };
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#index;
    const found = pattern.exec(this.#source.text);
    if (found) this.#index = pattern.lastIndex;
    return found;
  }

  #upTo(closer: string, opener: RegExpExecArray): Code {
    const start = this.#index;
    const end = this.#source.text.indexOf(closer, start);
    if (end < 0) throw this.#fault(`"${opener[0]}" is never closed; expected "${closer}"`, opener.index);
    this.#index = end + closer.length;
    return codeBetween(this.#source, start, end);
  }

  #fault(reason: string, at: number): TemplateError {
    return new TemplateError('syntax', reason, this.#source.position(at));
  }
}

/** With `endIsTag`, `<end>` stands for `<%end%>`. */
export const scan = (source: Source, endIsTag = false): Token[] =>
  new Scanner(source).tokens(endIsTag ? OPENER_OR_END : OPENER);
