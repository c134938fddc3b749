import { ApplicationError, SessionExpired } from '../../../errors/classes.js';
import { didYouMean } from '../../../errors/suggest.js';
import { andThen } from '../../../render/awaiting.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import { HOOKS, type Hooks, hasHooks, type PageName } from './hooks.js';
import type { PageHost } from './page-host.js';

/** The page model in which pages are objects, given to `app.registerPage`. The other models extend it. */
export class PageObjects {
  readonly startPage: PageName;
  /** The folder of page modules, in the models that have one. */
  readonly modulePath: string | undefined;
  readonly #registered = new Map<PageName, Hooks>();

  constructor(startPage: PageName) {
    if ((typeof startPage !== 'string' && typeof startPage !== 'number') || startPage === '') {
      throw new ApplicationError('bad-argument', 'An application needs the option "startPage", the name of a page');
    }
    this.startPage = startPage;
  }

  /** @internal */
  register(name: PageName, page: Hooks): void {
    if (!hasHooks(page)) {
      throw new ApplicationError('bad-argument', `The page "${name}" has none of the hooks ${HOOKS.join(', ')}`);
    }
    this.#registered.set(name, page);
  }

  /** @internal */
  find(name: PageName, _reload: boolean): MaybePromise<Hooks | undefined> {
    return this.#registered.get(name);
  }

  /** @internal Makes the request's page the current one. A new session enters the start page. */
  load(host: PageHost): MaybePromise {
    const { state } = host;
    const name = state.currentPage;
    return andThen(name === null ? undefined : this.find(name, host.settings.development), (page) => {
      host.page = page;
      if (page) return;
      if (name !== null) {
        // The session is older than the program, which no longer has its page.
        if (host.form) throw new SessionExpired();
        state.clearStack();
      }
      return host.setPage(host.startPage());
    }) as MaybePromise;
  }

  /** @internal Registers this model's classes under the names in `encodedValues`. Returns the pages to load first. */
  claimClasses(_encodedValues: string): string[] {
    return [];
  }

  /** @internal Throws unless pages may move with `setPage` and its kin. */
  checkMove(): void {}

  /** @internal The real path of a page's module, if it has one. */
  fileOf(_name: PageName): string | undefined {
    return undefined;
  }

  /** @internal The error for a page that has nothing to draw it. */
  undrawable(name: PageName | null): Error {
    return new ApplicationError('misuse', `The page "${name}" has no pageDisplay`);
  }

  /** @internal The error for a page that `find` did not give. */
  missing(name: PageName): ApplicationError {
    const hint = didYouMean(String(name), Array.from(this.#registered.keys(), String));
    return new ApplicationError('unknown-page', `No page is registered as "${name}"${hint}`);
  }
}

/** How an application finds its pages: PageObjects, PageModules or RandomPages. */
export type PageModel = PageObjects;
