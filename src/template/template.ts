import { albatrossLanguage } from '../languages/albatross/language.js';
import { Definitions } from '../languages/albatross/runtime/definitions.js';
import type { FormOutline } from '../languages/albatross/runtime/form-outline.js';
import { adoptFile, runInScope } from '../languages/albatross/runtime/includes.js';
import { type Client, runAsyncWithState, runWithState } from '../python/modules/index.js';
import { andThen } from '../render/awaiting.js';
import type { LinkedUnit } from '../render/linked.js';
import { modeOf } from '../render/mode.js';
import { Output } from '../render/output.js';
import { streamOf } from '../render/stream.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import type { TemplateContext } from './context.js';
import { LINKED, LINKER, SCOPE } from './private-keys.js';

/** The names that a template sees: an object or Map, or an array of them that is searched in order. It is not changed. */
export type TemplateData = object | readonly object[];

const AWAITING = modeOf('', true);

/** A compiled template of any syntax. It holds no state, so many renders may use it at once. */
export class Template {
  /** @internal */
  readonly [LINKED]: LinkedUnit;
  /** Making a state current takes a third of the time of a one-line render. */
  readonly #isStateless: boolean;

  /** Parses Albatross source with the context's tag classes. Its macros and lookups are registered at once. */
  constructor(ctx: TemplateContext<object>, filename: string, text: string);
  /** @internal */
  constructor(linked: LinkedUnit);
  constructor(from: TemplateContext<object> | LinkedUnit, filename = '<template>', text = '') {
    this[LINKED] = LINKER in from ? from[LINKER].compile(filename, text, albatrossLanguage) : from;
    const { linked } = this[LINKED].unit;
    this.#isStateless = linked instanceof Definitions && linked.isStateless;
    if (LINKER in from) adoptFile(from[SCOPE], this[LINKED]);
  }

  get filename(): string {
    return this[LINKED].unit.source.filename;
  }

  /** Fails, with a position, on a promise. */
  render(data?: TemplateData): string {
    const output = new Output();
    const rest = this.#isStateless ? this[LINKED].render(data, output, '', 0) : this.#renderWithState(data, output);
    return output.take() + rest;
  }

  /** Awaits promises and async iterables wherever they occur. */
  renderAsync(data?: TemplateData): Promise<string> {
    return this.renderForClient(data, undefined);
  }

  /** @internal */
  async renderForClient(data: TemplateData | undefined, client: Client | undefined): Promise<string> {
    const output = new Output();
    output.client = client;
    const rest = await this.#renderAwaiting(data, output);
    return output.take() + rest;
  }

  /** As `renderAsync`, in pieces that are cut at the flush points. Rendering keeps pace with the reader. */
  stream(data?: TemplateData): AsyncIterable<string> {
    return streamOf((output) => this.#renderAwaiting(data, output));
  }

  /** Renders with the context's names, into its output. */
  toHtml(ctx: TemplateContext<object>): void {
    ctx.writeContent(this.#runIn(ctx, false) as string);
  }

  async toHtmlAsync(ctx: TemplateContext<object>): Promise<void> {
    await this.toHtmlEagerly(ctx);
  }

  /** @internal As `toHtmlAsync`, but returns a promise only if the template has met one. */
  toHtmlEagerly(ctx: TemplateContext<object>, outline?: FormOutline): MaybePromise {
    return andThen(this.#runIn(ctx, true, outline), (text) => ctx.writeContent(text as string));
  }

  #renderWithState(data: TemplateData | undefined, output: Output): unknown {
    return runWithState(output, () => this[LINKED].render(data, output, '', 0));
  }

  #renderAwaiting(data: TemplateData | undefined, output: Output): unknown {
    return runAsyncWithState(output, () => this[LINKED].render(data, output, AWAITING, 0));
  }

  #runIn(ctx: TemplateContext<object>, awaits: boolean, outline?: FormOutline): unknown {
    const scope = ctx[SCOPE];
    // A nested template discards the page's outline, since its caller may drop or move its text.
    scope.outline = outline;
    const mode = modeOf(scope.tagSite?.place ?? '', awaits);
    const run = (): unknown => runInScope(this[LINKED], scope, '', mode, scope.tagSite?.expansion);
    return awaits ? runAsyncWithState(scope.output, run) : runWithState(scope.output, run);
  }
}
