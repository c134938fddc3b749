// The part of a page's HTML that decides which buttons its forms submit. Compiled templates add to it as they run, so a
// page that consists of their own text and escaped values need not be scanned. See syntax/extract-outline.ts.
import { getMarkupWriteCount } from '../../../render/escaping/html.js';
import type { Output } from '../../../render/output.js';
import type { AlbatrossScope } from './scope.js';

/** These stand for the tags of an `<al-form>`. */
export const OUTLINED_FORM_START = '<form al-form>';
export const OUTLINED_FORM_END = '</form al-form>';

export class FormOutline {
  /** Tags in document order, with only the attributes that affect a submission. */
  markup = '';
  /** The length of the rendered content of each `<al-form>`, its hidden fields included. */
  readonly contentLengths: number[] = [];
  readonly #output: Output;
  /** What `#getWriteCount` returns after the page's template if no other code has written HTML. */
  #expectedWriteCount: number;

  /** Create it just before the page's template runs. That template writes its result once. */
  constructor(output: Output) {
    this.#output = output;
    this.#expectedWriteCount = this.#getWriteCount() + 1;
  }

  /** Another render's markup may be counted while this one awaits, which only costs a scan. */
  #getWriteCount(): number {
    return this.#output.writeCount + getMarkupWriteCount();
  }

  /** After the page's template has run: whether it wrote only what the compiler had seen. */
  isComplete(): boolean {
    return this.#getWriteCount() === this.#expectedWriteCount;
  }

  /** The output holds the form's content, and the context has written `writeCount` times to complete it. */
  closeForm(writeCount: number): void {
    this.markup += OUTLINED_FORM_END;
    this.contentLengths.push(this.#output.length);
    this.#expectedWriteCount += writeCount;
  }
}

export function addToOutline(scope: AlbatrossScope, markup: string): void {
  if (scope.outline) scope.outline.markup += markup;
}

/** Precedes HTML that the compiler could not analyse. */
export function discardOutline(scope: AlbatrossScope): void {
  if (scope.outline) scope.outline = undefined;
}
