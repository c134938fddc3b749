import type { TemplateError } from '../../errors/template-error.js';
import type { Try } from '../../python/syntax/ast.js';
import type { Place } from '../../render/mode.js';
import type { Invoke, Node, Write } from '../tree.js';

/** What the escaping pass decided for one routine that starts at one place. */
export interface EscapingPlan {
  /**
   * JavaScript for the function, `(value: unknown) => string`, that writes this value. It starts with the name of a
   * runtime export: `escapeText` (element text), `escapeAttribute`, or `escaperFor("steps","place")`, a call that
   * should be made once.
   */
  escaperOf(node: Write): string;
  /** Where the node stands: the place for which a routine that it calls must render. */
  placeOf(node: Write | Invoke): Place;
  /** Whether the text of this `try` is dropped when its body fails, since it could end inside a tag. */
  takesBack(node: Try<Node>): boolean;
  /** Set when a file's body does not end where it began. It can still be a whole page; including it must throw this. */
  readonly inclusionFault?: TemplateError | undefined;
}
