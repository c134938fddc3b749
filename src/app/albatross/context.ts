import type { Namespace } from '../../render/scope.js';
import { SCOPE } from '../../template/private-keys.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { FormManifest } from '../binding/manifest.js';
import { createUnrenderedButtonError } from '../binding/merge.js';
import { addFingerprints } from '../binding/text/fingerprints.js';
import { TEXT_BINDING } from '../binding/text/text-binding.js';
import type { BaseApplication } from '../core/application.js';
import { createCacheKey } from '../core/cache-key.js';
import { RequestContext } from '../core/context.js';
import type { Names } from '../core/names.js';
import { flatten } from '../core/names.js';
import type { BaseOptions } from '../core/options.js';
import { CYCLE } from '../core/request-cycle.js';
import type { Hooks, PageName } from './pages/hooks.js';
import { PendingForms } from './pending-forms.js';
import { wasRendered } from './rendered-buttons.js';
import type { ApplicationParts } from './run.js';
import { PARTS, RUN, Run } from './run.js';

/** The hooks of a page: methods of a page object, or exports of a page module. Any of them may be async. */
export interface Page<Locals extends object = Record<string, unknown>> extends Hooks<AppContext<Locals>> {}

/** The options that every application class takes. */
export interface CommonOptions extends BaseOptions<AppContext> {}

/** An application class, as its contexts know it. `Application` documents each method. */
export interface ContextApplication<Locals extends object> extends BaseApplication<AppContext<Locals>> {
  /** @internal */
  readonly [PARTS]: ApplicationParts;
  startPage(): PageName;
  modulePath(): string | undefined;
  registerPage(name: PageName, page: Page<Locals>): void;
  isPageModule(name: string): boolean;
  loadPageModule(ctx: AppContext<Locals>, name: string): Promise<Page<Locals>>;
  loadSession(ctx: AppContext<Locals>): MaybePromise;
  loadPage(ctx: AppContext<Locals>): MaybePromise;
  validateRequest(ctx: AppContext<Locals>): MaybePromise<boolean>;
  mergeRequest(ctx: AppContext<Locals>): MaybePromise;
  processRequest(ctx: AppContext<Locals>): MaybePromise;
  displayResponse(ctx: AppContext<Locals>): MaybePromise;
  removeSession(ctx: AppContext<Locals>): MaybePromise;
  pageEnter(ctx: AppContext<Locals>, ...args: unknown[]): MaybePromise;
  pageLeave(ctx: AppContext<Locals>): MaybePromise;
  getPageFromUri(ctx: AppContext<Locals>, uri: string): string | null | undefined;
}

/** Everything about one request to an application class: its locals, its page, its session and its response. */
export class AppContext<Locals extends object = Record<string, unknown>> extends RequestContext<Locals> {
  readonly app: ContextApplication<Locals>;
  /** @internal */
  readonly [RUN]: Run;
  #pendingForms: PendingForms | undefined;

  constructor(app: ContextApplication<Locals>) {
    const parts = app[PARTS];
    super(parts.settings, TEXT_BINDING, parts.plugins);
    this.app = app;
    this[RUN] = new Run(parts, app, this);
    this[CYCLE].session = this[RUN].session;
    const locals = this.locals as Namespace;
    locals.__page__ = null;
    locals.__pages__ = [];
  }

  /** The current page's object or module. */
  get page(): Page<Locals> | undefined {
    return this[RUN].page;
  }

  /** Leaves the current page and enters another, passing `args` to its `pageEnter`. */
  setPage(name: PageName, ...args: unknown[]): Promise<void> {
    return this[CYCLE].tasks.track(this[RUN].navigator.set(name, args));
  }

  /** Enters another page, and keeps the current one on the stack. */
  pushPage(name: PageName, ...args: unknown[]): Promise<void> {
    return this[CYCLE].tasks.track(this[RUN].navigator.push(name, args));
  }

  /** Leaves the current page for the one that pushed it, or leaves pages until `target` is current. */
  popPage(target?: PageName): Promise<void> {
    return this[CYCLE].tasks.track(this[RUN].navigator.pop(target));
  }

  /** Forgets the suspended pages, without running their hooks. */
  clearPageStack(): void {
    this[CYCLE].tasks.track(this[RUN].navigator.clearStack());
  }

  /** Empties the locals, except for the current page and the stack. */
  override clearLocals(): void {
    const { __page__, __pages__ } = this.locals as Namespace;
    super.clearLocals();
    Object.assign(this.locals, { __page__, __pages__ });
  }

  /** Whether the button of this name was pressed. Throws a UserError if the submitted form did not render it. */
  override reqEquals(name: string): boolean {
    const isSubmitted = super.reqEquals(name);
    if (isSubmitted) this.#checkRendered(name);
    return isSubmitted;
  }

  /** `'42'` if the button `delete:42` was pressed and `name` is `'delete'`. A link can carry any argument. */
  override reqArgument(name: string): string | undefined {
    const argument = super.reqArgument(name);
    if (argument !== undefined) this.#checkRendered(`${name}:${argument}`);
    return argument;
  }

  loadSession(): MaybePromise {
    return this[RUN].session.load(this[CYCLE].readRecord());
  }

  /** Signs the user out: forgets the locals and the page stack, and deletes the stored session. */
  override removeSession(): Promise<void> {
    this.clearLocals();
    this[RUN].state.remove();
    return super.removeSession();
  }

  /** Keeps these locals for later requests. */
  override addSessionVars(...names: Names): void {
    for (const name of flatten(names)) this[RUN].state.mark(name, false);
  }

  /** Like `addSessionVars`, but under branching sessions all the user's tabs have one value. */
  addSharedVars(...names: Names): void {
    for (const name of flatten(names)) this[RUN].state.mark(name, true);
  }

  /** Keeps a local for later requests, and assigns `value` to it if it has none yet. */
  defaultSessionVar<Name extends keyof Locals & string>(name: Name, value: Locals[Name]): void {
    if (!(name in this.locals)) (this.locals as Namespace)[name] = value;
    this.addSessionVars(name);
  }

  /** Stops keeping these locals. They last until this request ends. */
  delSessionVars(...names: Names): void {
    for (const name of flatten(names)) this[RUN].state.unmark(name);
  }

  /** Another name for `delSessionVars`. */
  removeSessionVars(...names: Names): void {
    this.delSessionVars(...names);
  }

  /** Returns the names of the locals that are kept for later requests. */
  sessionVars(): string[] {
    return [...this[RUN].state.names];
  }

  encodeSession(): string {
    return this[RUN].session.encode();
  }

  /** Copies what `encodeSession` returned into the locals. It is asynchronous only if a page module must be loaded. */
  decodeSession(text: string): MaybePromise {
    return this[RUN].state.decode(text);
  }

  /** Text that a program takes out of the output may be sent in any encoding, so its forms must be valid already. */
  override popContentTrap(): string {
    const html = super.popContentTrap();
    return this[SCOPE].tagSite ? html : (this.#pendingForms?.finishProvisionally(html) ?? html);
  }

  /** @internal Session variables are locals, so a session counts as read as soon as it has one. */
  protected getCacheKey(): string | null | undefined {
    const { state, session } = this[RUN];
    const { hasReadSession } = this[CYCLE];
    if (state.names.size === 0 && !state.hasRestoredVariable && !hasReadSession)
      return createCacheKey(this.request, '', false);
    // Hidden state has no id. Its content identifies it, but does not include flashes or removed variables.
    const isIdentifiedByContent = state.names.size > 0 && !hasReadSession;
    return createCacheKey(this.request, session.id ?? (isIdentifiedByContent ? session.encode() : ''), true);
  }

  /** @internal */
  finishForms(html: string): string {
    return this.#pendingForms?.finish(html) ?? html;
  }

  /** @internal */
  protected renderHiddenInputs(manifest: FormManifest): string {
    this.#pendingForms ??= new PendingForms(this[CYCLE], this[RUN]);
    return this.#pendingForms.add(addFingerprints(this, manifest));
  }

  #checkRendered(name: string): void {
    const { record } = this[CYCLE];
    if (record?.buttons && !wasRendered(record.buttons, name, this.request)) throw createUnrenderedButtonError();
  }
}
