import { constant, intrinsic, machinery, text } from '../../../compiler/build.js';
import type { Invoke, Node, RoutineDefinition } from '../../../compiler/tree.js';
import type { TemplateLimits } from '../../../errors/limits.js';
import type { Source } from '../../../errors/source.js';
import type { TemplateError } from '../../../errors/template-error.js';
import type { Expression, Intrinsic, Register } from '../../../python/syntax/ast.js';
import { parseExpression } from '../../../python/syntax/parse.js';
import type { EscapeMode } from '../../../render/unit.js';
import type { Manifest } from '../runtime/manifest.js';
import { type Child, Element } from './element.js';

/** What the parser must know about a custom tag's class. */
export interface CustomTagShape {
  readonly hasContent: boolean;
  /** Whether the class sorts its children itself, and so must be given nested custom tags one by one. */
  readonly takesChildren: boolean;
}

export interface ParserOptions {
  readonly escape: EscapeMode;
  readonly python2: boolean;
  readonly limits: TemplateLimits;
  /** What `<al-require feature>` may ask for. */
  readonly features: ReadonlySet<string>;
  getCustomTags(): ReadonlyMap<string, CustomTagShape>;
  /** When given, a faulty tag is reported to it and parsing goes on. The tree is then fit only for analysis. */
  readonly onFault?: ((fault: TemplateError) => void) | undefined;
}

export type Lower = (tag: Element, lowering: Lowering) => Node[];

/** The state of turning one template's elements into the shared tree. */
export class Lowering {
  readonly source: Source;
  readonly options: ParserOptions;
  /** The first place is kept for the set-up. */
  readonly routines: RoutineDefinition[] = [];
  readonly manifest: Manifest = { body: 0, macros: [], lookups: [], tags: [], expressions: [] };
  /** Every routine's parameter: the macro arguments that are in reach where it was written. */
  readonly macroArguments: Register = { kind: 'Register', id: 0, at: 0 };
  /** The content and the tags of each `<al-form>`, which the runtime adds to the outline itself. */
  readonly formParts = new Set<Node>();
  readonly #lowerTag: Lower;
  #registerCount = 1;

  constructor(source: Source, options: ParserOptions, lowerTag: Lower) {
    this.source = source;
    this.options = options;
    this.#lowerTag = lowerTag;
    this.routine('', [], 0);
  }

  get pythonOptions(): { python2: boolean; nesting: number } {
    return { python2: this.options.python2, nesting: this.options.limits.nesting };
  }

  body(children: readonly Child[]): Node[] {
    return children.flatMap((child) =>
      child instanceof Element ? this.#lowerTag(child, this) : text(child.text, child.at),
    );
  }

  expression(tag: Element, attribute: string): Expression {
    return parseExpression(tag.code(attribute), this.pythonOptions);
  }

  /** The value of the first attribute that the tag has: evaluated if its name ends in `expr`, else literal. */
  valueFrom(tag: Element, ...attributes: string[]): Expression | undefined {
    const name = tag.firstOf(...attributes);
    if (name === undefined) return undefined;
    if (name.endsWith('expr')) return this.expression(tag, name);
    return constant(tag.attributes.get(name)?.raw === undefined ? '' : tag.text(name), tag.at);
  }

  register(at: number): Register {
    return { kind: 'Register', id: this.#registerCount++, at };
  }

  /** Adds a routine and returns its index. */
  routine(label: string, body: Node[], at: number, isFileBody = false): number {
    return this.routines.push({ label, parameters: [this.macroArguments], body, isFileBody, at }) - 1;
  }

  /** A call of a runtime export that takes the scope first. */
  inScope(name: string, args: Expression[], at: number): Intrinsic {
    return intrinsic(name, [machinery('scope', at), ...args], at);
  }

  /** Hands the output to a runtime export that takes the macro arguments first. */
  invoke(name: string, args: Expression[], at: number): Invoke {
    return { kind: 'Invoke', name, arguments: [this.macroArguments, ...args], at };
  }
}
