import type { Step } from '../../render/escaping/steps.js';

/** Says why no value can be written safely, and the cure. The planner adds the position. */
export class Refusal extends Error {}

/**
 * A language that HTML embeds in an attribute or element. Its state is a short string without `|` or `~`.
 * `next` is the template text known to follow, or `''` when that is not known.
 */
export interface Language {
  /** Names the place in an error, such as `a script`. */
  readonly description: string;
  readonly start: string;
  /** The state after some of the author's text. */
  scan(state: string, text: string): string;
  /** How a value is written here, before the HTML around it is considered. */
  steps(state: string, next: string): Step[];
  /** The states that a value or a routine may leave. */
  after(state: string, next: string): string[];
  /** Whether `after(start)` is a safe assumption about a routine that really ends in `end`. */
  fits(start: string, end: string): boolean;
}
