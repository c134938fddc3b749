// /change-password and /set-password, the two forms that take a new password.
import type { RoutedContext } from '../../app/routed/context.js';
import { createMessage } from '../../i18n/create-message.js';
import type { Accounts } from '../accounts.js';
import type { PasswordLinks } from '../password-links.js';
import { hashToken } from '../password-links.js';
import { AUTH_PATHS } from '../paths.js';
import { getSecurityStamp } from '../user.js';
import type { FormState } from './page-data.js';
import { createPageData, takePassword, translate } from './page-data.js';
import type { AuthServices } from './services.js';

interface NewPasswordState extends FormState {
  newPassword: string;
  repeatPassword: string;
}

const LINK_COOKIE = 'albatross-link';
const LINK_COOKIE_AGE_SECONDS = 3600;
const MAX_TOKEN_LENGTH = 128;

const createState = (): NewPasswordState => ({ newPassword: '', repeatPassword: '', failure: null });

/** Returns the new password if it is acceptable, and otherwise sets `state.failure`. */
function takeNewPassword(state: NewPasswordState, accounts: Accounts, email: string): string | undefined {
  const [password, repetition] = [takePassword(state, 'newPassword'), takePassword(state, 'repeatPassword')];
  const message =
    accounts.findPasswordError(password, email) ??
    (password === repetition ? undefined : createMessage('auth.passwordMismatch'));
  state.failure = message ? { field: 'newPassword', message } : null;
  return message ? undefined : password;
}

/** The new hash revokes all sessions of the user, so this one is signed in again under a new id. */
async function savePassword(
  ctx: RoutedContext,
  { accounts, sessions }: AuthServices,
  userId: string,
  passwordHash: string,
): Promise<never> {
  await sessions.signIn(ctx, await accounts.save(userId, { passwordHash }));
  ctx.flash(translate(ctx, createMessage('auth.passwordSaved')));
  return ctx.redirect(ctx.url('/'));
}

export function addChangePasswordPage(services: AuthServices): void {
  const { app, accounts, throttle } = services;
  app.page(AUTH_PATHS.changePassword, {
    template: 'auth/change-password.html',
    state: () => ({ ...createState(), currentPassword: '' }),
    async data(ctx) {
      const { email, passwordHash } = await accounts.requireById(String(ctx.user.id));
      const description = passwordHash ? createMessage('auth.signedInAs', { email }) : createMessage('auth.noPassword');
      return {
        ...createPageData(ctx, createMessage('auth.changePassword'), ctx.state.failure, 'currentPassword'),
        description: translate(ctx, description),
        email,
        hasPassword: Boolean(passwordHash),
        minPasswordLength: accounts.minPasswordLength,
      };
    },
    actions: {
      async changePassword(ctx) {
        const field = 'currentPassword';
        const currentPassword = takePassword(ctx.state, field);
        const newPassword = takeNewPassword(ctx.state, accounts, ctx.user.email);
        if (newPassword === undefined) return;
        const record = await accounts.requireById(String(ctx.user.id));
        const { isValid, retryTime } = await throttle.attemptAsKnownDevice(getSecurityStamp(record), () =>
          accounts.verifyPassword(record, currentPassword),
        );
        if (isValid) return savePassword(ctx, services, record.id, await accounts.hasher.hash(newPassword));
        ctx.state.failure = retryTime ? { field, retryTime } : { field, message: createMessage('auth.wrongPassword') };
      },
    },
  });
}

/** Only the POST consumes a link, because mail scanners open every link in a message. */
export function addSetPasswordPage(services: AuthServices, links: PasswordLinks): void {
  const { app, accounts } = services;
  app.page(AUTH_PATHS.setPassword, {
    public: true,
    template: 'auth/set-password.html',
    // No page is rendered at a URL with a token, so none reaches a Referer header or the session store.
    guard(ctx) {
      const { token } = ctx.query;
      if (token === undefined) return;
      ctx.setCookie(LINK_COOKIE, token.slice(0, MAX_TOKEN_LENGTH), { maxAge: LINK_COOKIE_AGE_SECONDS });
      ctx.redirect(ctx.url(AUTH_PATHS.setPassword));
    },
    // A form stays with its own link if another is opened in a second tab.
    state: (ctx) => ({ ...createState(), tokenHash: hashToken(ctx.request.getCookie(LINK_COOKIE) ?? '') }),
    async data(ctx) {
      const email = (await links.findUser(ctx.state.tokenHash))?.email ?? null;
      if (email === null) {
        ctx.request.setStatus(410);
        const description = translate(ctx, createMessage('auth.invalidLink'));
        return { ...createPageData(ctx, createMessage('auth.invalidLinkTitle')), description, email };
      }
      return {
        ...createPageData(ctx, createMessage('auth.setPassword'), ctx.state.failure, 'newPassword'),
        description: translate(ctx, createMessage('auth.setPasswordFor', { email })),
        email,
        minPasswordLength: accounts.minPasswordLength,
      };
    },
    actions: {
      async setPassword(ctx) {
        const record = await links.findUser(ctx.state.tokenHash);
        const password = takeNewPassword(ctx.state, accounts, record?.email ?? '');
        if (!record || password === undefined) return;
        const passwordHash = await accounts.hasher.hash(password);
        if (!(await links.consume(ctx.state.tokenHash))) return;
        ctx.deleteCookie(LINK_COOKIE);
        return savePassword(ctx, services, record.id, passwordHash);
      },
    },
  });
}
