import { UserError } from '../../errors/classes.js';
import type { Chunk } from '../../http/exchange.js';
import type { AppRequest } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { andThen } from '../../render/awaiting.js';
import type { Namespace } from '../../render/scope.js';
import { createNamespace } from '../../render/scope.js';
import { SCOPE } from '../../template/private-keys.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { FieldText } from '../binding/entered-texts.js';
import type { LabelCache } from '../binding/labels.js';
import type { FormManifest } from '../binding/manifest.js';
import { TYPED_BINDING } from '../binding/typed/typed-binding.js';
import type { BaseApplication } from '../core/application.js';
import { createCacheKey, getCredentials } from '../core/cache-key.js';
import type { Plugin } from '../core/context.js';
import { RequestContext } from '../core/context.js';
import { notFound } from '../core/error-pages.js';
import type { Names } from '../core/names.js';
import { flatten } from '../core/names.js';
import type { PagePlugin } from '../core/plugin.js';
import { CYCLE } from '../core/request-cycle.js';
import type { Settings } from '../core/settings.js';
import type { Flash } from '../sessions/flashes.js';
import type { DefaultHeaders } from './default-headers.js';
import { getEditedInput } from './edited-input.js';
import { createLazyName } from './lazy-name.js';
import { encodeResponse } from './live/delta/encode.js';
import { setSaveResult } from './live/receipts.js';
import { awaitsScript, renderScriptTag } from './live/script-tag.js';
import { adaptResponse, announceFlashes, isLive } from './live/server.js';
import { PageForms } from './page-forms.js';
import type { PageUser } from './page-user.js';
import type { UrlArguments } from './router/fill-pattern.js';
import { fillPattern, getUrlFunction } from './router/fill-pattern.js';
import type { PageUrl } from './router/page-url.js';
import { parsePageUrl } from './router/page-url.js';
import { BadQuery } from './router/query.js';
import { MethodNotAllowed } from './router/router.js';
import type { SessionEnvironment } from './session.js';
import { RoutedSession } from './session.js';
import { readEarlierInput } from './view-state/earlier-input.js';
import type { ViewState } from './view-state/format.js';
import { decodeViewState } from './view-state/format.js';
import type { StateLink } from './view-state/view-store.js';

/** A value of an option, or the function that returns it for a request. */
type PerRequest<Session extends object> = string | ((ctx: RoutedContext<Session>) => string | undefined) | undefined;

export interface LanguageOptions<Session extends object> {
  /** The language of the toolkit's own messages, such as `'de'`. Default English. */
  readonly language?: PerRequest<Session>;
  /** How forms write and read numbers and dates, such as `'de-CH'`. */
  readonly locale?: PerRequest<Session>;
  /** The zone in which controls, forms, lists and exports show and read times. Default: the server's. */
  readonly timeZone?: PerRequest<Session>;
}

/** Returns who is signed in to a session; null or undefined for nobody. */
export type GetUserId<Session> = (session: Partial<Session>) => string | number | bigint | null | undefined;

/** Makes every page of an application private, unless it has `public: true`. */
export interface Authenticator {
  /** Replaces the application's option `getUserId`. */
  readonly getUserId: GetUserId<Record<string, unknown>>;
  /** Runs on every page request, once the session is loaded. The result is `ctx.user`. */
  loadUser(ctx: RoutedContext): MaybePromise<PageUser>;
  /** Runs in place of the guard of a private page when `ctx.user` is null. */
  redirectToSignIn(ctx: RoutedContext): never;
}

/** What all the contexts of one application share. */
export interface ContextEnvironment extends SessionEnvironment {
  readonly settings: Settings;
  readonly headers: DefaultHeaders;
  readonly locale: PerRequest<never>;
  readonly plugins: readonly Plugin[];
  getUserId: GetUserId<never> | undefined;
  authenticator: Authenticator | undefined;
}

/** The key of what a context shares with the pipeline, out of the reach of pages and templates. */
export const PAGE = Symbol('page');

export interface PageParts {
  readonly environment: SessionEnvironment;
  readonly session: RoutedSession;
  url: PageUrl;
  /** The locals that tags want kept with the state. */
  tagLocalNames: Set<string> | undefined;
  forms: PageForms | undefined;
  shownFlashes: readonly Flash[] | undefined;
  /** Both are set when the request has been matched. */
  plugins: readonly PagePlugin[] | undefined;
  labelCache: LabelCache | undefined;
  /** Set by `data` when the URL asks for a download. If a tag supplies `send`, it replaces the rendered page. */
  download: { send?: () => Promise<void> } | undefined;
}

const NO_FLASHES: readonly never[] = Object.freeze([]);
const NO_URL: PageUrl = { url: '', query: '', versionId: undefined };
const ABSENT_IS_NONE = { value: (): null => null, configurable: true };

/** Lets a template test a key that may be absent, as a page's code can. */
function allowMissingKeys<Value>(value: Value): Value {
  const isOpen = typeof value === 'object' && value !== null && Object.isExtensible(value) && !('__getattr__' in value);
  return isOpen ? Object.defineProperty(value, '__getattr__', ABSENT_IS_NONE) : value;
}

const defineLazySession = createLazyName('session');
const defineLazyFlashes = createLazyName('flashes');

/** Everything about one request to an application that `createApp` made. */
export class RoutedContext<Session extends object = Record<string, unknown>> extends RequestContext {
  readonly app: BaseApplication<RequestContext>;
  /** The parameters in the page's pattern, decoded. */
  params: Readonly<Record<string, string>> = {};
  /** The query of the URL, as the page's schema returned it. */
  query: unknown = {};
  /** The signed-in user of an application with `createAuth`, or null. */
  user: PageUser = null;
  /** What the page's guard returned. */
  access: unknown = {};
  /** What this visit to the page keeps, and its inputs write. */
  state: unknown = {};
  /** While a live form is rendered again: the name of the control that changed last. */
  changedPath: string | undefined;
  /** @internal */
  readonly [PAGE]: PageParts;
  readonly #environment: ContextEnvironment;

  /** @internal */
  constructor(app: BaseApplication<RequestContext>, environment: ContextEnvironment) {
    super(environment.settings, TYPED_BINDING, environment.plugins);
    this.app = app;
    this.#environment = environment;
    const session = new RoutedSession(this[CYCLE], environment);
    this[CYCLE].session = session;
    this[PAGE] = {
      environment,
      plugins: undefined,
      labelCache: undefined,
      session,
      url: NO_URL,
      tagLocalNames: undefined,
      forms: undefined,
      shownFlashes: undefined,
      download: undefined,
    };
  }

  /** What all of the user's tabs share. */
  get session(): Partial<Session> {
    this[CYCLE].hasReadSession = true;
    return this[PAGE].session.namespace as Partial<Session>;
  }

  /** For the `nonce` attribute of this page's scripts and styles. The option `headers` is given the same. */
  get nonce(): string {
    return this[CYCLE].nonce;
  }

  get language(): string | undefined {
    return this[CYCLE].settings.languages.languageOf(this);
  }

  get locale(): string | undefined {
    const { locale } = this.#environment;
    return typeof locale === 'function' ? locale(this as never) : locale;
  }

  override setRequest(request: AppRequest): void {
    super.setRequest(request);
    const { reply } = this[CYCLE];
    this[PAGE].url = parsePageUrl(request);
    reply.defaultHeaders = this.#environment.headers.get('page', this);
    reply.headers.reset(reply.defaultHeaders);
    reply.beforeResponding = this.#adaptResponse.bind(this);
  }

  #adaptResponse(body: Chunk): Chunk {
    adaptResponse(this[CYCLE], this[PAGE].session.hasSignedOut);
    return encodeResponse(this[CYCLE], body);
  }

  /** Returns the URL of a page, under the application's prefix. Values that are no parameters become the query. */
  url<Pattern extends string>(pattern: Pattern, ...[values]: UrlArguments<Pattern>): string {
    return this[CYCLE].basePath + fillPattern(pattern, values);
  }

  /** The path and query of this page. */
  override currentUrl(): string {
    return this[PAGE].url.url;
  }

  /** Tells the browser whether this action has saved the form, and so whether its draft ends. */
  markSaved(isSaved = true): void {
    setSaveResult(this[CYCLE], isSaved ? 'saved' : 'unsaved');
  }

  /** Ends the request with the application's 404 page. */
  notFound(): never {
    throw notFound();
  }

  /** Ends the request with the application's 403 page. */
  forbidden(): never {
    throw new UserError('forbidden', createMessage('error.forbidden'), { status: 403 });
  }

  /** @internal Sets `user`, if the application has an authenticator. */
  loadUser(): MaybePromise {
    const { authenticator } = this.#environment;
    if (!authenticator) return;
    return andThen(authenticator.loadUser(this as unknown as RoutedContext), (user) => {
      this.user = user;
    });
  }

  /** @internal Returns the guard that replaces the page's own, if the page is private and nobody is signed in. */
  getSignInGuard(page: { readonly public?: boolean }): Authenticator['redirectToSignIn'] | undefined {
    return this.user || page.public ? undefined : this.#environment.authenticator?.redirectToSignIn;
  }

  /** Keeps these locals with the page's state, as tags do with their iterators. */
  override addSessionVars(...names: Names): void {
    const page = this[PAGE];
    page.tagLocalNames ??= new Set();
    for (const name of flatten(names)) page.tagLocalNames.add(name);
  }

  /** @internal Returns the names that every template sees. */
  createTemplateNames(showsFlashes = false): Namespace {
    const names = createNamespace();
    // Reading the session makes cached regions private, so the template's first read is waited for.
    if (this[CYCLE].hasReadSession) names.session = allowMissingKeys(this.session);
    else defineLazySession(names, () => allowMissingKeys(this.session));
    names.params = this.params;
    names.query = allowMissingKeys(this.query);
    names.url = getUrlFunction(this[CYCLE].basePath);
    if (showsFlashes && this.#hasFlashesToShow()) defineLazyFlashes(names, () => this.#showFlashes());
    else names.flashes = NO_FLASHES;
    names.nonce = this.nonce;
    names.path = this.request.path;
    names.language = this.language ?? null;
    names.locale = this.locale ?? null;
    if (this.#environment.authenticator) names.user = this.user;
    return names;
  }

  /** Flashes are taken only by a page that reads them, and that a user will see. */
  #hasFlashesToShow(): boolean {
    const cycle = this[CYCLE];
    return cycle.flashes.length > 0 && !cycle.isSpeculative() && this.request.getHeader('x-sec-purpose') !== 'prefetch';
  }

  #showFlashes(): readonly Flash[] {
    const flashes = this.takeFlashes();
    this[PAGE].shownFlashes = flashes;
    if (isLive(this.request)) announceFlashes(this[CYCLE].reply, flashes);
    return flashes;
  }

  /** @internal */
  protected getCacheKey(isPrivate: boolean): string | null | undefined {
    const cycle = this[CYCLE];
    const { request } = cycle;
    const { session } = this[PAGE];
    cycle.hasReadSession ||= isPrivate;
    // A guard may have identified the user by other means than the session.
    const hasAccess = Object.keys(this.access as object).length > 0;
    const hasInput = session.version !== undefined || request.getMethod() === 'POST';
    if (!cycle.hasReadSession && !hasAccess && !hasInput && !getCredentials(request)) return undefined;
    // Reading the id of an empty session would create it. Other cookies may identify the user.
    const isEmpty = session.getNames().length === 0 && !session.exists;
    return createCacheKey(request, isEmpty ? (request.getHeader('cookie') ?? '') : session.id, hasAccess);
  }

  /** @internal A page that is rendered in the usual way has completed its forms itself, with its state. */
  finishForms(html: string, getLink?: (formCount: number) => StateLink): string {
    const page = this[PAGE];
    const { forms } = page;
    if (!forms) return getLink && awaitsScript(this[CYCLE], html) ? html + this.#renderScript('', undefined) : html;
    return forms.finish(html, {
      cycle: this[CYCLE],
      session: page.session,
      url: page.url.url,
      labelCache: page.labelCache,
      // An error page has other fields than the page at its URL, so it gets no drafts.
      renderScript: (owner, livePage) => this.#renderScript(getLink ? owner : '', livePage),
      getLink,
    });
  }

  #renderScript(owner: string, livePage: string | undefined): string {
    const { session, shownFlashes } = this[PAGE];
    const { userId } = session;
    const identity = owner ? `${owner} ${userId ?? ''}` : undefined;
    return renderScriptTag(
      {
        cycle: this[CYCLE],
        language: this.language,
        maxStateBytes: session.maxBytes,
        flashes: shownFlashes,
        identity,
        userId: userId ?? (session.getNames().length === 0 ? '' : undefined),
      },
      livePage,
    );
  }

  /** @internal */
  override prepareErrorPage(error: unknown): void {
    if (error instanceof MethodNotAllowed) this.setHeader('Allow', error.allowed.join(', '));
    // The page links to its own URL, which must not fail again.
    if (error instanceof BadQuery) this[PAGE].url = { url: this.request.path, query: '', versionId: undefined };
    this[SCOPE].locals = this.createTemplateNames();
  }

  /** @internal Returns what was typed into earlier forms of the page. */
  getEarlierInput(): FieldText[] {
    return this.#readFormState((state) => (state ? readEarlierInput(state, this) : [])) ?? [];
  }

  /** @internal Returns only what the user has edited during the visit, and nothing to another user. */
  override getUnsavedInput(): FieldText[] {
    const { record, request } = this[CYCLE];
    const { session, plugins = [] } = this[PAGE];
    if (session.staleForm?.relation === 'otherUser') return [];
    const selectInput = (state: ViewState | undefined): FieldText[] | undefined => {
      if (!record) return undefined;
      let input = getEditedInput(record, request, state?.tagLocals);
      if (state) input = [...readEarlierInput(state, this), ...input];
      for (const plugin of plugins) input = plugin.selectEditedInput?.(input, this) ?? input;
      return input;
    };
    return this.#readFormState(selectInput) ?? super.getUnsavedInput();
  }

  /** Calls `read` with a copy of the submitted form's state in scope. Returns undefined if that fails. */
  #readFormState<Result>(read: (state: ViewState | undefined) => Result): Result | undefined {
    const { record } = this[CYCLE];
    const scope = this[SCOPE];
    const { locals } = scope;
    try {
      const text = record?.state ?? (record && this[PAGE].session.version?.state);
      const state = text === undefined ? undefined : decodeViewState(text);
      scope.locals = state?.values ?? {};
      return read(state);
    } catch {
      // The program no longer knows a class in the state.
      return undefined;
    } finally {
      scope.locals = locals;
    }
  }

  /** @internal */
  protected override getPathParameters(): string[] {
    return Object.values(this.params);
  }

  /** @internal */
  protected renderHiddenInputs(manifest: FormManifest): string {
    const page = this[PAGE];
    page.forms ??= new PageForms();
    return page.forms.add(manifest);
  }
}
