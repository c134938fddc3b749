import type { AppRequest } from '../../http/request.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { FormRecord } from '../binding/form-record.js';
import type { Plugin } from '../core/context.js';
import type { RequestCycle } from '../core/request-cycle.js';
import { CYCLE } from '../core/request-cycle.js';
import type { Settings } from '../core/settings.js';
import type { Hooks, PageName } from './pages/hooks.js';
import { Navigator } from './pages/navigator.js';
import type { PageHost } from './pages/page-host.js';
import type { PageModel } from './pages/page-objects.js';
import type { AttachedSessions, LocalsHost, LocalsSession } from './sessions/session-model.js';
import { SessionState } from './sessions/session-state.js';

/** The key of the parts that an application shares with its contexts. */
export const PARTS = Symbol('parts');
/** The key of a context's `Run`. */
export const RUN = Symbol('run');
/** Marks a context class whose sessions branch, whatever the application's option. */
export const BRANCHES = Symbol('branches');

/** What an application is made of. */
export interface ApplicationParts {
  readonly settings: Settings;
  readonly pageModel: PageModel;
  readonly sessions: AttachedSessions;
  readonly plugins: readonly Plugin[];
}

/** The public methods that the models' calls must pass through, because a program may override them. */
interface Context {
  readonly [CYCLE]: RequestCycle;
  readonly locals: object;
  setPage(name: PageName): MaybePromise;
  redirect(loc: string): never;
  encodeSession(): string;
  decodeSession(text: string): MaybePromise;
}

interface OverridableSteps {
  startPage(): PageName;
  getPageFromUri(ctx: Context, uri: string): string | null | undefined;
  pageEnter(ctx: Context, ...args: unknown[]): MaybePromise;
  pageLeave(ctx: Context): MaybePromise;
}

/** Connects one request's context to the page model and the session model, which each know only their side of it. */
export class Run implements PageHost, LocalsHost {
  readonly cycle: RequestCycle;
  readonly state: SessionState;
  readonly session: LocalsSession;
  page: Hooks | undefined;
  template: string | undefined;
  /** The result of `validateRequest`. */
  isValid = true;
  readonly #parts: ApplicationParts;
  readonly #app: OverridableSteps;
  readonly #ctx: Context;
  #navigator: Navigator | undefined;

  constructor(parts: ApplicationParts, app: OverridableSteps, ctx: Context) {
    const { settings, pageModel, sessions } = parts;
    this.cycle = ctx[CYCLE];
    this.#parts = parts;
    this.#app = app;
    this.#ctx = ctx;
    const hasModules = pageModel.modulePath !== undefined;
    this.state = new SessionState(
      ctx,
      this.cycle,
      hasModules
        ? {
            load: (name) => pageModel.find(name, settings.development),
            claimClasses: (text) => pageModel.claimClasses(text),
          }
        : undefined,
    );
    this.session = sessions.createHandler(this);
  }

  get settings(): Settings {
    return this.#parts.settings;
  }

  get request(): AppRequest {
    return this.cycle.request;
  }

  get form(): FormRecord | undefined {
    return this.cycle.record;
  }

  get navigator(): Navigator {
    this.#navigator ??= new Navigator(this, this.#parts.pageModel);
    return this.#navigator;
  }

  get needsBranches(): boolean {
    return BRANCHES in this.#ctx;
  }

  get formAge(): number {
    return this.#parts.sessions.formAge;
  }

  encodeSession(): string {
    return this.#ctx.encodeSession();
  }

  decodeSession(text: string): MaybePromise {
    return this.#ctx.decodeSession(text);
  }

  startPage(): PageName {
    return this.#app.startPage();
  }

  pageFromUri(): string | null | undefined {
    return this.#app.getPageFromUri(this.#ctx, this.request.getUri());
  }

  setPage(name: PageName): MaybePromise {
    return this.#ctx.setPage(name);
  }

  enterPage(args: readonly unknown[]): MaybePromise {
    return this.#app.pageEnter(this.#ctx, ...args);
  }

  leavePage(): MaybePromise {
    return this.#app.pageLeave(this.#ctx);
  }

  redirect(loc: string): never {
    return this.#ctx.redirect(loc);
  }
}
