import { ApplicationError } from '../../../errors/classes.js';
import { required } from '../../../errors/required.js';
import { andThen } from '../../../render/awaiting.js';
import type { Resources } from '../../../template/resources.js';
import { BoundedCache } from '../../../text/bounded-cache.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import { isErrorTemplate, notFound } from '../../core/error-pages.js';
import { type Hooks, hasHooks } from './hooks.js';
import type { PageHost } from './page-host.js';
import { isSafeName, PageModules } from './page-modules.js';

const REMEMBERED_PAGES = 10_000;
const TEMPLATE_ENDINGS = ['.html', '.tmpl', '.psp'];
/** Files that live among pages without being pages. */
const PRIVATE_NAME = /(?:^|\/)(?:_|node_modules\/)|\.(?:d|test|spec)$/i;

function templateFor(resources: Resources, name: string): string | undefined {
  try {
    return TEMPLATE_ENDINGS.map((ending) => name + ending).find((file) => resources.hasTemplate(file));
  } catch (error) {
    if (error instanceof ApplicationError && error.code === 'outside-root') return undefined;
    throw error;
  }
}

/** What a URL leads to. One of the two may be missing. */
interface RandomPage {
  readonly module: Hooks | undefined;
  readonly template: string | undefined;
}

/** The page model in which the URL names the page: a module, a template, or both. */
export class RandomPages extends PageModules {
  readonly #resolved = new BoundedCache<string, RandomPage>(REMEMBERED_PAGES);

  constructor(pagePath: string, startPage: string) {
    super(required('pagePath', pagePath), startPage);
  }

  /** @internal */
  override load(host: PageHost): MaybePromise {
    const { request, state, settings } = host;
    const name = host.pageFromUri();
    if (name === undefined || name === null) throw notFound();
    if (name === '') host.redirect(`${host.startPage()}${request.query && '?'}${request.query}`);
    const known = settings.development ? undefined : this.#resolved.get(name);
    return andThen(known ?? this.#search(name, settings.resources, settings.development), ({ module, template }) => {
      host.page = module ?? {};
      host.template = template;
      state.showPage(name);
      if (module) state.noteModule(name);
      return host.enterPage([]);
    }) as MaybePromise;
  }

  /** @internal */
  override checkMove(): void {
    throw new ApplicationError('misuse', 'The URL chooses a random-access page: move with ctx.redirect(name)');
  }

  /** @internal */
  override undrawable(): Error {
    return notFound();
  }

  async #search(name: string, resources: Resources, reload: boolean): Promise<RandomPage> {
    if (!isSafeName(name) || PRIVATE_NAME.test(name)) throw notFound();
    const module = await this.find(name, reload);
    const template = isErrorTemplate(name) ? undefined : templateFor(resources, name);
    if (!hasHooks(module) && !template) throw notFound();
    this.#resolved.set(name, { module, template });
    return { module, template };
  }
}
