// Sign-in with a single-use token that only the terminal shows.
import { hash, randomBytes } from 'node:crypto';
import type { AdminContext } from '../../admin/options.js';
import { createTranslate } from '../../admin/text.js';
import type { User } from '../../auth/index.js';
import { isPrefetch } from '../../http/purpose.js';
import type { App, RoutedContext } from '../../presets/index.js';
import { addTheme } from '../../theme/index.js';

const SIGN_IN_PATH = '/sign-in';
const SIGN_OUT_PATH = '/sign-out';
const TOKEN_BYTES = 32;
const USER: User = { id: 'local', email: '', name: 'admin', roles: [], isDisabled: false };

const createPanel = (content: string): string => `<al-include name="theme/layout.html">
<al-expand name="themePanel" titleargexpr="title">${content}</al-expand>`;

const TEMPLATES = {
  'admin/token-sign-in.html':
    createPanel(`<al-if expr="error"><p class="alert error" role="alert"><al-value expr="error"></p></al-if>
<p><al-value expr="instructions"></p>
<al-form>
<p><label for="link"><al-value expr="label"></label>
<al-input type="password" name="link" id="link" autocomplete="off" required></p>
<p><button class="primary" name="signIn"><al-value expr="title"></button></p>
</al-form>`),
  'admin/token-sign-out.html': createPanel(
    '<al-form><p><button class="primary" name="signOut"><al-value expr="title"></button></p></al-form>',
  ),
};

const getTranslate = <Section extends 'auth' | 'adminCommand'>(ctx: object, section: Section) =>
  createTranslate(ctx as AdminContext, section);

/** At most one token is valid at a time, so requests cannot fill the terminal with URLs. */
export class SignInTokens {
  readonly #print: (path: string) => void;
  #digest: string | undefined;

  /** `print` receives the path and query that sign in. */
  constructor(print: (path: string) => void) {
    this.#print = print;
  }

  /** Creates and prints a token, unless the last one is unused. */
  ensureToken(): void {
    if (this.#digest !== undefined) return;
    const token = randomBytes(TOKEN_BYTES).toString('hex');
    this.#digest = hash('sha256', token);
    this.#print(`${SIGN_IN_PATH}?token=${token}`);
  }

  /** Digests are compared, so the duration reveals nothing about the token. */
  consumeToken(token: string): boolean {
    if (hash('sha256', token) !== this.#digest) return false;
    this.#digest = undefined;
    return true;
  }
}

function signIn(ctx: RoutedContext, nextUrl: string | undefined): never {
  // A new id would invalidate the forms in the user's other tabs.
  if (!ctx.user) ctx.renewSessionId();
  ctx.session.userId = USER.id;
  ctx.user = USER;
  return ctx.redirect(nextUrl ?? ctx.url('/'));
}

function addSignInPage(app: App, tokens: SignInTokens): void {
  // The guard of a GET can run twice.
  const acceptedRequests = new WeakSet<object>();
  app.page(SIGN_IN_PATH, {
    public: true,
    template: 'admin/token-sign-in.html',
    guard(ctx) {
      const { request, query } = ctx;
      if (query.token === undefined || request.getMethod() !== 'GET') return;
      // A browser discards a prefetch that fails, and repeats the request if the user navigates.
      if (isPrefetch(request)) ctx.forbidden();
      if (!acceptedRequests.has(request) && !tokens.consumeToken(query.token)) return;
      acceptedRequests.add(request);
      signIn(ctx as RoutedContext, query.next);
    },
    state: (ctx) => ({ link: '', isInvalid: ctx.query.token !== undefined }),
    data(ctx) {
      if (ctx.user) return ctx.redirect(ctx.query.next ?? ctx.url('/'));
      tokens.ensureToken();
      ctx.request.setStatus(403);
      const translate = getTranslate(ctx, 'adminCommand');
      return {
        title: getTranslate(ctx, 'auth')('signIn'),
        label: translate('link'),
        instructions: translate('instructions'),
        error: ctx.state.isInvalid ? translate('invalidLink') : null,
      };
    },
    actions: {
      signIn(ctx) {
        const token = ctx.state.link.trim().split('=').at(-1) as string;
        Object.assign(ctx.state, { link: '', isInvalid: true });
        if (tokens.consumeToken(token)) signIn(ctx as RoutedContext, ctx.query.next);
      },
    },
  });
}

/** Makes every page of `app` private, and adds the pages that sign in and out. */
export function addTokenSignIn(app: App, tokens: SignInTokens): void {
  app.extend({
    templates: TEMPLATES,
    authenticator: {
      getUserId: (session) => session.userId as string | undefined,
      loadUser: (ctx) => (ctx.session.userId === USER.id ? USER : null),
      redirectToSignIn: (ctx) => ctx.redirect(ctx.url(SIGN_IN_PATH, { next: ctx.currentUrl() })),
    },
  });
  addSignInPage(app, tokens);
  app.page(SIGN_OUT_PATH, {
    template: 'admin/token-sign-out.html',
    data: (ctx) => ({ title: getTranslate(ctx, 'auth')('signOut') }),
    actions: {
      async signOut(ctx) {
        await ctx.removeSession();
        ctx.redirect(ctx.url(SIGN_IN_PATH));
      },
    },
  });
  // Without this page, a 404 would tell a client that is not signed in which tables do not exist.
  app.page('/*path', { data: (ctx) => ctx.notFound() });
  addTheme(app, {
    userMenu: (ctx) => (ctx.user ? [{ label: getTranslate(ctx, 'auth')('signOut'), path: SIGN_OUT_PATH }] : []),
  });
}
