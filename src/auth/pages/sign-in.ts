// /sign-in and /sign-out.
import { SETTINGS } from '../../app/core/application.js';
import { createMessage } from '../../i18n/create-message.js';
import { normalizeEmail } from '../email-address.js';
import { AUTH_PATHS } from '../paths.js';
import { getSecurityStamp } from '../user.js';
import type { FormState } from './page-data.js';
import { createPageData, getClientAddress, takePassword, translate } from './page-data.js';
import type { AuthServices } from './services.js';

export function addSignInPage({ app, database, accounts, sessions, throttle, links, providers }: AuthServices): void {
  app.page(AUTH_PATHS.signIn, {
    public: true,
    template: 'auth/sign-in.html',
    state: (): FormState & { email: string; password: string } => ({ email: '', password: '', failure: null }),
    async data(ctx) {
      const { next } = ctx.query;
      if (ctx.user) return ctx.redirect(next ?? ctx.url('/'));
      const { development, log } = app[SETTINGS];
      if (development && (await accounts.isEmpty())) {
        const fix = 'Create one with "albatross users create EMAIL --role admin --database DATABASE"';
        log.warnOnce(`There are no users in ${database.description}. ${fix}`);
      }
      return {
        ...createPageData(ctx, createMessage('auth.signIn'), ctx.state.failure, 'email'),
        canResetPassword: links !== undefined,
        providers: providers.map(({ id, label }) => ({
          url: ctx.url(AUTH_PATHS.provider, { provider: id, next }),
          text: translate(ctx, createMessage('auth.signInWith', { provider: label })),
        })),
      };
    },
    actions: {
      async signIn(ctx) {
        const password = takePassword(ctx.state, 'password');
        const email = normalizeEmail(ctx.state.email) ?? '';
        const record = await accounts.findByEmail(email);
        const verify = (): Promise<boolean> => accounts.verifyPassword(record, password);
        const deviceStamp = sessions.getDeviceStamp(ctx);
        const { isValid, retryTime } =
          record && deviceStamp === getSecurityStamp(record)
            ? await throttle.attemptAsKnownDevice(deviceStamp, verify)
            : await throttle.attemptAsClient(email, getClientAddress(ctx), verify);
        if (record && isValid) {
          await sessions.signIn(ctx, record);
          return ctx.redirect(ctx.query.next ?? ctx.url('/'));
        }
        const field = 'password';
        ctx.state.failure = retryTime
          ? { field, retryTime }
          : { field, message: createMessage('auth.wrongCredentials') };
      },
    },
  });
}

/** A GET only asks, so that a link or an image on another site cannot sign a user out. */
export function addSignOutPage({ app }: AuthServices): void {
  app.page(AUTH_PATHS.signOut, {
    public: true,
    template: 'auth/sign-out.html',
    data(ctx) {
      const { email } = ctx.user ?? ctx.redirect(ctx.url(AUTH_PATHS.signIn));
      return {
        ...createPageData(ctx, createMessage('auth.signOut')),
        description: translate(ctx, createMessage('auth.signedInAs', { email })),
      };
    },
    actions: {
      async signOut(ctx) {
        await ctx.removeSession();
        ctx.flash(translate(ctx, createMessage('auth.signedOut')));
        ctx.redirect(ctx.url(AUTH_PATHS.signIn));
      },
    },
  });
}
