import { required } from '../../errors/required.js';
import { isUnder } from '../../http/base-url.js';
import { decodePath } from '../../http/encoding.js';
import { isPrefetch } from '../../http/purpose.js';
import { andThen } from '../../render/awaiting.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { SessionBackend } from '../core/application.js';
import { BaseApplication, SESSIONS, SETTINGS } from '../core/application.js';
import type { Plugin } from '../core/context.js';
import { notFound, prefetchDeclined } from '../core/error-pages.js';
import type { TemplatePathOption } from '../core/options.js';
import type { Step } from '../core/request-cycle.js';
import { CYCLE } from '../core/request-cycle.js';
import { runAction } from '../core/run-action.js';
import type { CommonOptions, Page } from './context.js';
import { AppContext } from './context.js';
import { warnOfMisspeltHooks, warnOfUnsentResult } from './hook-warnings.js';
import type { PageName } from './pages/hooks.js';
import type { PageModel } from './pages/page-objects.js';
import type { ApplicationParts } from './run.js';
import { PARTS, RUN } from './run.js';
import type { SessionModel } from './sessions/session-model.js';

export interface TemplatePathOptions extends CommonOptions, TemplatePathOption {}

export interface ApplicationOptions extends TemplatePathOptions {
  readonly pageModel: PageModel;
  readonly sessionModel: SessionModel;
}

/** The steps of the run sequence call the application's methods, which a subclass may override. */
const STEPS: readonly Step<AppContext>[] = [
  [
    'loadSession',
    (ctx) => andThen(ctx.app.loadSession(ctx), () => ctx[CYCLE].hasResponse || ctx[CYCLE].rejectCrossSite()),
  ],
  ['loadPage', (ctx) => ctx.app.loadPage(ctx)],
  [
    'validateRequest',
    (ctx) => andThen(ctx.app.validateRequest(ctx), (isValid) => (ctx[RUN].isValid = Boolean(isValid))),
  ],
  ['mergeRequest', (ctx) => ctx[RUN].isValid && !ctx[CYCLE].isProbe && ctx.app.mergeRequest(ctx)],
  ['processRequest', (ctx) => ctx[RUN].isValid && runAction(ctx[CYCLE], () => ctx.app.processRequest(ctx))],
  ['displayResponse', (ctx) => ctx.app.displayResponse(ctx)],
];

/**
 * A web application, made of a page model and a session model. Each step of the run sequence is a method that a
 * subclass can override, and may be async.
 */
export class AlbatrossApplication<Locals extends object = Record<string, unknown>> extends BaseApplication<
  AppContext<Locals>
> {
  /** @internal */
  readonly [PARTS]: ApplicationParts;
  /** @internal */
  readonly [SESSIONS]: SessionBackend;
  readonly #pages: PageModel;

  /** @internal */
  constructor(options: ApplicationOptions, plugins: readonly Plugin[]) {
    super(options);
    this.#pages = required('pageModel', options.pageModel);
    const sessions = required('sessionModel', options.sessionModel).attach(this[SETTINGS]);
    this[SESSIONS] = sessions;
    this[PARTS] = { settings: this[SETTINGS], pageModel: this.#pages, sessions, plugins };
  }

  startPage(): PageName {
    return this.#pages.startPage;
  }

  /** The directory of page modules, if the application has one. */
  modulePath(): string | undefined {
    return this.#pages.modulePath;
  }

  /** One object serves all users, so a page keeps its state in `ctx.locals`. */
  registerPage<P extends Page<Locals>>(name: PageName, page: P & Page<Locals>): void {
    this.#pages.register(name, page);
    warnOfMisspeltHooks(this[SETTINGS].log, name, page);
  }

  isPageModule(name: string): boolean {
    return this.#pages.fileOf(name) !== undefined;
  }

  /** Loads a page's module, without moving to it. */
  async loadPageModule(ctx: AppContext<Locals>, name: string): Promise<Page<Locals>> {
    const page = await this.#pages.find(name, this[SETTINGS].development);
    if (!page) throw this.#pages.missing(name);
    ctx[RUN].state.noteModule(name);
    return page;
  }

  /** Override it to use a subclass or to preset locals. `ctx.request` is not set yet. */
  createContext(): AppContext<Locals> {
    return new AppContext(this);
  }

  /** @internal */
  createFallbackContext(): AppContext<Locals> {
    return new AppContext(this);
  }

  /** @internal */
  handleRequest(ctx: AppContext<Locals>): MaybePromise {
    const cycle = ctx[CYCLE];
    // Browsers request this unprompted, and no page is meant by it.
    if (cycle.request.path === '/favicon.ico') throw notFound();
    // Its buttons must not be processed now, and would not be when the user follows the link.
    if (cycle.request.query !== '' && isPrefetch(cycle.request)) throw prefetchDeclined();
    return andThen(cycle.receive(true), () => cycle.runSteps(STEPS, ctx as unknown as AppContext)) as MaybePromise;
  }

  loadSession(ctx: AppContext<Locals>): MaybePromise {
    return ctx.loadSession();
  }

  /** Finds the current page. A new session enters the start page. */
  loadPage(ctx: AppContext<Locals>): MaybePromise {
    return this.#pages.load(ctx[RUN]);
  }

  /** With false, the request is neither merged nor processed, and the current page is displayed. */
  validateRequest(_ctx: AppContext<Locals>): MaybePromise<boolean> {
    return true;
  }

  mergeRequest(ctx: AppContext<Locals>): MaybePromise {
    return ctx.mergeRequest();
  }

  processRequest(ctx: AppContext<Locals>): MaybePromise {
    return ctx.page?.pageProcess?.(ctx) as MaybePromise;
  }

  displayResponse(ctx: AppContext<Locals>): MaybePromise {
    const { page, state, template } = ctx[RUN];
    const { development, log } = this[SETTINGS];
    if (development && page) warnOfMisspeltHooks(log, state.currentPage, page);
    if (page?.pageDisplay) {
      const result = page.pageDisplay(ctx);
      if (!development) return result as MaybePromise;
      return andThen(result, (value) => warnOfUnsentResult(log, state.currentPage, value)) as MaybePromise;
    }
    if (!template) throw this.#pages.undrawable(state.currentPage);
    ctx.runTemplate(template);
  }

  removeSession(ctx: AppContext<Locals>): MaybePromise {
    return ctx.removeSession();
  }

  pageEnter(ctx: AppContext<Locals>, ...args: unknown[]): MaybePromise {
    return ctx.page?.pageEnter?.(ctx, ...args) as MaybePromise;
  }

  pageLeave(ctx: AppContext<Locals>): MaybePromise {
    return ctx.page?.pageLeave?.(ctx) as MaybePromise;
  }

  /** Returns the random-access page that a URI names: `''` for the start page, undefined for none. */
  getPageFromUri(ctx: AppContext<Locals>, uri: string): string | null | undefined {
    const { basePath } = ctx[CYCLE];
    const path = uri.split('?', 1)[0] as string;
    return isUnder(path, basePath) ? decodePath(path.slice(basePath.length + 1).replace(/\/$/, '')) : undefined;
  }
}
