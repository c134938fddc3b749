import { ApplicationError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { isUnder } from '../../http/base-url.js';
import { wantsAsset } from '../../http/purpose.js';
import { Redirect } from '../../http/redirect.js';
import { EXCHANGE } from '../../http/request.js';
import { andThen } from '../../render/awaiting.js';
import { GROUP_ID_LENGTH } from '../../session/branch-list.js';
import { randomId } from '../../session/random.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { LabelCache } from '../binding/labels.js';
import type { SessionBackend } from '../core/application.js';
import { BaseApplication, SESSIONS, SETTINGS } from '../core/application.js';
import type { Plugin, RequestContext } from '../core/context.js';
import { notFound } from '../core/error-pages.js';
import type { BaseOptions, TemplatePathOption } from '../core/options.js';
import type { PagePlugin } from '../core/plugin.js';
import { CYCLE } from '../core/request-cycle.js';
import { SessionConfig } from '../sessions/session-config.js';
import type { AnyStoreOptions } from '../sessions/store-options.js';
import { inAnyStore } from '../sessions/store-options.js';
import type { ContextEnvironment, GetUserId, LanguageOptions } from './context.js';
import { PAGE, RoutedContext } from './context.js';
import type { HeadersOption } from './default-headers.js';
import { DefaultHeaders } from './default-headers.js';
import type { AppExtension } from './extension.js';
import type { RouteHandler } from './fetch-route.js';
import { handleRoute } from './fetch-route.js';
import { handlePageRequest, loadSession } from './handle-page-request.js';
import { createScriptResponse, SCRIPT_PATH } from './live/script-tag.js';
import type { PageEnvironment } from './page-request.js';
import { ParkedStore } from './resume/parked-store.js';
import type { UrlArguments } from './router/fill-pattern.js';
import { fillPattern } from './router/fill-pattern.js';
import type { Params } from './router/pattern.js';
import { MethodNotAllowed, malformed, Router } from './router/router.js';
import type {
  CommonNames,
  Given,
  HasAnswer,
  PageDefinition,
  PageOptions,
  PlainQuery,
  RoutedPage,
  UserName,
} from './types.js';
import type { UploadOptions } from './uploads/storage.js';
import { UploadStorage } from './uploads/storage.js';

export interface AppOptions<Session extends object = Record<string, unknown>>
  extends Omit<BaseOptions<never>, 'language' | 'timeZone'>,
    TemplatePathOption,
    Omit<AnyStoreOptions, 'branching'>,
    LanguageOptions<Session> {
  /** Headers for every response, error pages included. A function is given the request's nonce. */
  readonly headers?: HeadersOption | undefined;
  /** Where, how much and how long uploads are kept while a page's state holds them. */
  readonly uploads?: UploadOptions | undefined;
  /** With it, a user whose session has ended gets their form back after signing in again. */
  readonly getUserId?: GetUserId<Session> | undefined;
}

/** The plugins of an application. Those of its pages are loaded at the first request, to keep start-up short. */
export interface AppPlugins {
  readonly plugins: readonly Plugin[];
  loadPagePlugins(): Promise<readonly PagePlugin[]>;
}

export interface RouteOptions {
  /** A route has no session, so with `createAuth` it must state that it needs no sign-in. */
  readonly public?: boolean | undefined;
}

export interface PageRegistration {
  /** For a page that a package adds: the application's own page with the same pattern replaces it. */
  readonly isDefault?: boolean | undefined;
}

type Handler = (ctx: RoutedContext) => MaybePromise;

const MAX_SHAPE_COUNT = 100;
const PARTS_OF_PAGE = ['template', 'public', 'query', 'guard', 'state', 'data', 'changed', 'actions'];

function validatePage(pattern: string, page: PageDefinition): void {
  const reject = (reason: string): never => {
    throw new ApplicationError('bad-argument', `The page ${pattern} ${reason}`);
  };
  const unknown = Object.keys(page ?? {}).find((part) => !PARTS_OF_PAGE.includes(part));
  if (unknown !== undefined)
    reject(`has "${unknown}", which is no part of a page${didYouMean(unknown, PARTS_OF_PAGE)}`);
  if (!page?.template && !page?.data) reject('needs a "template"');
  if (typeof (page.public ?? false) !== 'boolean') reject('needs true or false for "public"');
  const { guard, state, data, changed, query, actions } = page;
  for (const [name, hook] of [...Object.entries({ guard, state, data, changed }), ...Object.entries(actions ?? {})]) {
    if (hook !== undefined && typeof hook !== 'function') reject(`needs a function for "${name}"`);
  }
  if (query !== undefined && !query['~standard']) reject('needs a Standard Schema, such as z.object({…}), for "query"');
}

function rejectPrivateRoutes(routes: readonly string[]): void {
  if (routes.length === 0) return;
  throw new ApplicationError(
    'bad-argument',
    `A route has no session, so sign-in cannot protect ${routes.join(', ')}. ` +
      'Pass { public: true } as the last argument of app.route, or use app.page with a "data" that returns the Response',
  );
}

/** An application whose pages have URLs. */
export class App<Session extends object = Record<string, unknown>> extends BaseApplication<RoutedContext<Session>> {
  /** @internal */
  readonly [SESSIONS]: SessionBackend;
  readonly #router = new Router<Handler>();
  readonly #environment: ContextEnvironment;
  readonly #loadPagePlugins: AppPlugins['loadPagePlugins'];
  readonly #extensions: AppExtension[] = [];
  /** The method and pattern of each route without `public: true`. */
  readonly #privateRoutes: string[] = [];
  #pageEnvironment: MaybePromise<PageEnvironment> | undefined;

  /** @internal */
  constructor(options: AppOptions<Session>, { plugins, loadPagePlugins }: AppPlugins) {
    super(options as BaseOptions<never> & TemplatePathOption);
    const settings = this[SETTINGS];
    const [sessions, uploads] = [new SessionConfig(inAnyStore(options), settings), new UploadStorage(options)];
    const headers = new DefaultHeaders(options.headers);
    this.#environment = {
      settings,
      sessions,
      uploads,
      parkedStore: new ParkedStore(sessions, settings.sealer),
      headers,
      locale: options.locale,
      plugins,
      getUserId: options.getUserId,
      authenticator: undefined,
    };
    this.#loadPagePlugins = loadPagePlugins;
    this[SESSIONS] = {
      isPerProcess: sessions.isPerProcess,
      endSession: (id) => sessions.endSession(id),
      close: async () => {
        for (const extension of this.#extensions.splice(0).reverse()) await extension.close?.();
        await uploads.close();
        await sessions.close();
      },
    };
    this.route('GET', SCRIPT_PATH, createScriptResponse, { public: true });
    this.route('GET', '/_albatross/css/:file', (_, { file }) => this.#createAssetResponse('stylesheets', file), {
      public: true,
    });
    this.route('GET', '/_albatross/js/:file', (_, { file }) => this.#createAssetResponse('scripts', file), {
      public: true,
    });
  }

  /** Adds templates or an authenticator. An authenticator also applies to the pages and routes added earlier. */
  extend(extension: AppExtension): void {
    const { templates = {}, authenticator } = extension;
    if (authenticator) {
      if (this.#environment.authenticator) {
        throw new ApplicationError('misuse', 'The application already has an authenticator; call createAuth only once');
      }
      this.#environment.authenticator = authenticator;
      this.#environment.getUserId = authenticator.getUserId;
      rejectPrivateRoutes(this.#privateRoutes);
    }
    this.resources.addDefaultTemplates(templates);
    this.#extensions.push(extension);
  }

  /** Writes to the option `logger`, for a failure that a page handles itself. */
  logError(message: string): void {
    this[SETTINGS].log.write('error', message);
  }

  /** Adds a page, which handles GET and the POSTs of its forms. A pattern has `:name` segments, and may end in `*name`. */
  page<
    const Pattern extends string,
    Query = PlainQuery,
    Guarded = undefined,
    Begun = undefined,
    Data = undefined,
    Action extends string = never,
    IsPublic extends boolean = false,
  >(
    pattern: Pattern,
    page: PageOptions<Session, Pattern, Query, Guarded, Begun, Data, Action, IsPublic> & HasAnswer<Data>,
    { isDefault }: PageRegistration = {},
  ): RoutedPage<
    Pattern,
    CommonNames<Session, Params<Pattern>, Query> & UserName<IsPublic>,
    Given<Guarded>,
    Given<Data>,
    Given<Begun>,
    Action
  > {
    const definition = page as unknown as PageDefinition;
    validatePage(pattern, definition);
    const registered = {
      pattern,
      definition,
      knownShapes: new BoundedCache<string, true>(MAX_SHAPE_COUNT),
      labelCache: new LabelCache(),
    };
    this.#router.add(
      ['GET', 'POST'],
      pattern,
      (ctx) =>
        andThen(this.#getPageEnvironment(), (environment) =>
          handlePageRequest(ctx, registered, environment),
        ) as MaybePromise,
      isDefault,
    );
    return { pattern };
  }

  /** Adds a handler of Fetch requests. It has no session and no template, and other sites may post to it. */
  route<const Pattern extends string>(
    method: string,
    pattern: Pattern,
    handler: RouteHandler<Params<Pattern>>,
    options: RouteOptions = {},
  ): void {
    if (typeof method !== 'string' || !/^[a-z-]+$/i.test(method) || typeof handler !== 'function') {
      throw new ApplicationError('bad-argument', `A route takes a method such as 'GET', a pattern and a function`);
    }
    if (options.public !== true) {
      const route = `${method.toUpperCase()} ${pattern}`;
      if (this.#environment.authenticator) rejectPrivateRoutes([route]);
      this.#privateRoutes.push(route);
    }
    this.#router.add([method.toUpperCase()], pattern, (ctx) =>
      handleRoute(ctx, handler as RouteHandler, this.#environment.headers),
    );
  }

  /** Like `ctx.url`, for use outside a request, as in a mail. It starts with `baseUrl`, which may name the host. */
  url<Pattern extends string>(pattern: Pattern, ...[values]: UrlArguments<Pattern>): string {
    const { base } = this[SETTINGS];
    return base.origin + base.pathFor({ path: '', prefix: '' }) + fillPattern(pattern, values);
  }

  createContext(): RoutedContext<Session> {
    return this.createFallbackContext();
  }

  /** @internal */
  createFallbackContext(): RoutedContext<Session> {
    return new RoutedContext(this as unknown as BaseApplication<RequestContext>, this.#environment);
  }

  /** @internal Matches the URL, and passes the request to its page or route. */
  handleRequest(context: RoutedContext<Session>): MaybePromise {
    const ctx = context as unknown as RoutedContext;
    const { request, basePath } = ctx[CYCLE];
    const method = request.getMethod();
    if (!isUnder(request.path, basePath)) throw notFound();
    // In `request.path` a lone percent sign has been escaped.
    if (request.path.includes('%') && /^[^?]*%(?![\da-f]{2})/i.test(request[EXCHANGE].target)) throw malformed();
    const path = request.path.slice(basePath.length) || '/';
    const match = this.#router.find(method, path);
    if (!Array.isArray(match)) {
      ctx.params = match.params;
      return match.target(ctx);
    }
    if (match.length > 0) throw new MethodNotAllowed(method, match);
    const otherPath = path.endsWith('/') ? path.slice(0, -1) : `${path}/`;
    if (otherPath !== '' && !otherPath.startsWith('//') && !Array.isArray(this.#router.find(method, otherPath))) {
      throw new Redirect(basePath + otherPath + (request.query && `?${request.query}`), 308);
    }
    if (wantsAsset(request)) throw notFound();
    return this.#handleUnknownPage(ctx);
  }

  /** The 404 page may show who is signed in, or a form's input, so the request and its session are read first. */
  async #handleUnknownPage(ctx: RoutedContext): Promise<void> {
    ctx[PAGE].plugins = (await this.#getPageEnvironment()).plugins;
    await ctx[CYCLE].receive(false);
    await loadSession(ctx);
    if (!ctx[CYCLE].hasResponse) throw notFound();
  }

  #getPageEnvironment(): MaybePromise<PageEnvironment> {
    this.#pageEnvironment ??= this.#loadPagePlugins().then((plugins) => {
      const { resources } = this;
      resources.registerTagclasses(
        ...plugins.flatMap(({ tags = [] }) => tags).filter(({ name }) => !resources.getTagclass(name)),
      );
      this.#pageEnvironment = { plugins, instanceId: randomId().slice(0, GROUP_ID_LENGTH / 2) };
      return this.#pageEnvironment;
    });
    return this.#pageEnvironment;
  }

  async #createAssetResponse(kind: 'stylesheets' | 'scripts', fileName: string): Promise<Response> {
    const { plugins } = await this.#getPageEnvironment();
    const asset = plugins.flatMap((plugin) => plugin[kind] ?? []).find(({ name }) => fileName.startsWith(`${name}.`));
    return asset?.createResponse(fileName) ?? new Response(null, { status: 404 });
  }
}
