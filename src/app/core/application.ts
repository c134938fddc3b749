import type { SessionExpired } from '../../errors/classes.js';
import type { Exchange } from '../../http/exchange.js';
import type { FetchOptions } from '../../http/fetch-exchange.js';
import { FetchExchange } from '../../http/fetch-exchange.js';
import { AppRequest } from '../../http/request.js';
import type { Servable } from '../../http/servable.js';
import type { Lookup, Macro } from '../../languages/albatross/runtime/definitions.js';
import type { Resources } from '../../template/resources.js';
import type { TagClass } from '../../template/tags.js';
import type { Template } from '../../template/template.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { RequestContext } from './context.js';
import { formatException, NOT_FOUND_TEMPLATE } from './error-pages.js';
import type { BaseOptions, TemplatePathOption } from './options.js';
import { createSettings } from './options.js';
import { runRequest } from './run-request.js';
import type { Settings } from './settings.js';
import { loadOptionalTemplate, writeErrorPage } from './write-error-page.js';

/** The keys of an application's members that only this package uses. */
export const SETTINGS = Symbol('settings');
export const SESSIONS = Symbol('sessions');

const CLOSING_POLL_MS = 10;

/** What an application needs of wherever it keeps sessions. */
export interface SessionBackend {
  /** Whether another process would not see these sessions. */
  readonly isPerProcess: boolean;
  endSession(id: string): Promise<boolean>;
  close(): Promise<void>;
}

/** What `createApp` and the application classes have in common: templates, error pages, and the way to be served. */
export abstract class BaseApplication<Context extends RequestContext<object>> implements Servable {
  /** @internal */
  readonly [SETTINGS]: Settings;
  /** @internal */
  abstract readonly [SESSIONS]: SessionBackend;
  #runningCount = 0;

  /** @internal */
  constructor(options: BaseOptions<never> & TemplatePathOption) {
    this[SETTINGS] = createSettings(options);
    // Platforms take the function without its object.
    this.fetch = this.fetch.bind(this);
  }

  /** The templates, macros, lookups and tags that all requests share. */
  get resources(): Resources {
    return this[SETTINGS].resources;
  }

  baseUrl(): string {
    return this[SETTINGS].base.given;
  }

  registerMacro(name: string, macro: Macro): void {
    this.resources.registerMacro(name, macro);
  }

  getMacro(name: string): Macro | undefined {
    return this.resources.getMacro(name);
  }

  registerLookup(name: string, lookup: Lookup): void {
    this.resources.registerLookup(name, lookup);
  }

  getLookup(name: string): Lookup | undefined {
    return this.resources.getLookup(name);
  }

  registerTagclasses(...classes: TagClass[]): void {
    this.resources.registerTagclasses(...classes);
  }

  getTagclass(name: string): TagClass | undefined {
    return this.resources.getTagclass(name);
  }

  loadTemplate(name: string): Template {
    return this.resources.loadTemplate(name);
  }

  /** Returns the template when it is first requested and when its file has been reloaded, and otherwise undefined. */
  loadTemplateOnce(name: string): Template | undefined {
    return this.resources.loadTemplateOnce(name);
  }

  /** Handles a Fetch request. The promise resolves as soon as a streamed page has begun. */
  fetch(request: Request, options?: FetchOptions): Promise<Response> {
    return new Promise((resolve, reject) => {
      const exchange = new FetchExchange(request, options, resolve);
      this.run(exchange).then(() => resolve(exchange.response ?? new Response(null, { status: 400 })), reject);
    });
  }

  /** Handles one request and resolves to the status sent. No error of a page leaves it. */
  async run(exchange: Exchange): Promise<number> {
    this.#runningCount++;
    try {
      const request = new AppRequest(exchange, this[SETTINGS]);
      return await this[SETTINGS].operations.watch(request, () => runRequest(this, request));
    } finally {
      this.#runningCount--;
    }
  }

  /** Waits up to `graceMs` for running requests, then closes the session store. */
  async close(graceMs = 10_000): Promise<void> {
    const deadline = Date.now() + graceMs;
    while (this.#runningCount > 0 && Date.now() < deadline)
      await new Promise((done) => setTimeout(done, CLOSING_POLL_MS));
    await this[SESSIONS].close();
  }

  /** Ends a session from outside it, by the id that `ctx.sesid()` returned. Resolves to whether there was one. */
  endSession(id: string): Promise<boolean> {
    return this[SESSIONS].endSession(id);
  }

  abstract createContext(): Context;

  /** @internal Creates a context that no code of the application has a part in, for when that has failed. */
  abstract createFallbackContext(): Context;

  /** @internal Runs the request up to its response, which the core then commits and sends. */
  abstract handleRequest(ctx: Context): MaybePromise;

  /** Also called before the first chunk of a streamed response is sent. */
  saveSession(ctx: Context): MaybePromise {
    return ctx.saveSession();
  }

  /** The template for a URL that names no page. Default: `not_found.html`; without one, a built-in page is sent. */
  loadBadurlTemplate(ctx: Context): Template | undefined {
    return loadOptionalTemplate(ctx, NOT_FOUND_TEMPLATE);
  }

  /** Logs an error and writes its page. The incomplete response has been dropped, and saving is off. */
  handleException(ctx: Context, _request: AppRequest, error: unknown): MaybePromise {
    writeErrorPage(this, ctx, error);
  }

  /** Likewise, for a form whose session has ended. */
  handleSessionExpired(ctx: Context, _request: AppRequest, error: SessionExpired): MaybePromise {
    writeErrorPage(this, ctx, error);
  }

  /** Returns the JavaScript stack, then the template's position and chain of callers if the error has one. */
  formatException(error: unknown): [stack: string, template: string] {
    return formatException(error);
  }
}
