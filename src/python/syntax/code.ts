import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import type { Expression } from './ast.js';

/** A stretch of code that the template syntax has already understood, such as the dotted name of a `$placeholder`. */
export type Splice = { readonly end: number; readonly levels: number } & (
  | { readonly atom: Expression }
  /** Continues the expression before it, as `.name` does. */
  | { readonly extend: (object: Expression) => Expression }
);

/** Python text from a template. It may be an unescaped or rewritten copy of what the template holds. */
export interface Code {
  readonly source: Source;
  readonly text: string;
  /** Maps an index in `text` to an offset in the template. */
  offsetOf(index: number): number;
  /** By the index in `text` where each starts. */
  readonly splices?: ReadonlyMap<number, Splice> | undefined;
}

export interface ParseOptions {
  readonly python2?: boolean | undefined;
  /** The most levels that the resulting tree may have. */
  readonly nesting: number;
}

/** The template's own text between two offsets. */
export function codeBetween(source: Source, start: number, end: number): Code {
  return { source, text: source.text.slice(start, end), offsetOf: (index) => start + index };
}

export function syntaxError(code: Code, index: number, reason: string): TemplateError {
  return new TemplateError('syntax', reason, code.source.position(code.offsetOf(index)));
}

/** Part of a larger piece of code. */
export function codeWithin({ source, text, offsetOf }: Code, start: number, end: number): Code {
  return { source, text: text.slice(start, end), offsetOf: (index) => offsetOf(start + index) };
}
