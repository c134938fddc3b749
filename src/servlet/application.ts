import { relative, sep } from 'node:path';
import { AlbatrossApplication } from '../app/albatross/application.js';
import type { AppContext, CommonOptions } from '../app/albatross/context.js';
import { PageObjects } from '../app/albatross/pages/page-objects.js';
import { RUN } from '../app/albatross/run.js';
import { StoredSessions } from '../app/albatross/sessions/stored-sessions.js';
import { notFound } from '../app/core/error-pages.js';
import { CYCLE } from '../app/core/request-cycle.js';
import { type AnyStoreOptions, inAnyStore } from '../app/sessions/store-options.js';
import { required } from '../errors/required.js';
import { isUnder } from '../http/base-url.js';
import { decodePath } from '../http/encoding.js';
import { Redirect } from '../http/redirect.js';
import { LINKER } from '../template/private-keys.js';
import { DEEPEST_SERVLET, ServletFolder } from './folder.js';
import { servletPlugin } from './plugin.js';
import { runServlet } from './run.js';
import type { ServletLocation } from './transaction/request.js';

export interface ServletOptions extends CommonOptions, Omit<AnyStoreOptions, 'branching'> {
  /** The folder whose `.tmpl` and `.psp` files are served. */
  readonly servletPath: string;
  /** Further folders of parents, includes and error pages, from which nothing is served. */
  readonly libraryPath?: string | readonly string[] | undefined;
  /** Files and folders in `servletPath` that are not served, besides those that start with `_` or `.`. */
  readonly hidden?: readonly string[] | undefined;
  /** Whether `/news/2024/may` runs `news`, with the rest as `$request.extraURLPath`. Default true. */
  readonly extraPathInfo?: boolean | undefined;
}

const INDEX = 'index';

/**
 * Serves a folder of Cheetah and PSP files, as Webware did. Each request gets a new object of its file's class.
 *
 * @example await serve(new ServletApp({ servletPath: 'www', secret }), { port: 8080 });
 */
export class ServletApp<Locals extends object = Record<string, unknown>> extends AlbatrossApplication<Locals> {
  readonly #folder: ServletFolder;
  readonly #takesExtraPath: boolean;

  constructor(options: ServletOptions) {
    const { servletPath, libraryPath = [], hidden = [], compiled = {} } = options;
    const libraries = [libraryPath].flat();
    super(
      {
        ...options,
        templatePath: [required('servletPath', servletPath), ...libraries],
        pageModel: new PageObjects(INDEX),
        sessionModel: new StoredSessions(inAnyStore(options)),
      },
      [servletPlugin],
    );
    this.#takesExtraPath = options.extraPathInfo ?? true;
    this.#folder = new ServletFolder(servletPath, {
      // A library may lie inside the folder that is served.
      hidden: [hidden, libraries.map((folder) => relative(servletPath, folder).replaceAll(sep, '/'))].flat(),
      // A compiled name does not tell which folder it came from.
      compiled: libraries.length === 0 ? compiled : {},
      reload: this.resources[LINKER].loader.options.reload ?? true,
    });
  }

  override loadPage(ctx: AppContext<Locals>): void {
    const run = ctx[RUN];
    const { state } = run;
    // A visitor gets no session, and no cookie, until something is put into it.
    state.isRemoved = state.names.size + ctx[CYCLE].flashes.length === 0;
    const location = this.#locate(ctx);
    run.page = { pageDisplay: (context: AppContext) => runServlet(context, location) };
  }

  #locate(ctx: AppContext<Locals>): ServletLocation {
    const { path, query } = ctx.request;
    const base = ctx[CYCLE].basePath;
    if (!isUnder(path, base)) throw notFound();
    const steps = path.slice(base.length).split('/').slice(1);
    const find = (count: number, ...more: string[]): string | undefined => {
      const name = decodePath([...steps.slice(0, count), ...more].join('/'));
      return name === undefined ? undefined : this.#folder.find(name);
    };
    const located = (file: string, count: number): ServletLocation => {
      const extraPath = count < steps.length ? decodePath(`/${steps.slice(count).join('/')}`) : '';
      if (extraPath === undefined) throw notFound();
      return { file, path: this.#folder.pathOf(file), urlPath: [base, ...steps.slice(0, count)].join('/'), extraPath };
    };

    const isFolder = steps.at(-1) === '';
    const whole = isFolder ? find(steps.length - 1, INDEX) : find(steps.length);
    if (whole !== undefined) return located(whole, steps.length);
    // Relative links in an index need the slash.
    if (!isFolder && find(steps.length, INDEX)) throw new Redirect(`${path}/${query && '?'}${query}`, 307);
    for (let count = Math.min(steps.length - 1, DEEPEST_SERVLET); this.#takesExtraPath && count > 0; count--) {
      const file = find(count);
      if (file !== undefined) return located(file, count);
    }
    throw notFound();
  }
}
