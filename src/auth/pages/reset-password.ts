// /reset-password, where a user asks for a link.
import { setTimeout as sleep } from 'node:timers/promises';
import { SETTINGS } from '../../app/core/application.js';
import type { Translator } from '../../app/core/translator.js';
import { messageOf } from '../../errors/classes.js';
import { createMessage } from '../../i18n/create-message.js';
import { normalizeEmail } from '../email-address.js';
import type { PasswordLinks } from '../password-links.js';
import { AUTH_PATHS } from '../paths.js';
import type { FormState } from './page-data.js';
import { createPageData, getClientAddress, getTranslator, translate } from './page-data.js';
import type { AuthServices } from './services.js';

/** The response takes this long whether or not a message is sent, and does not wait for the mail server. */
const RESPONSE_DELAY_MS = 250;

export function addResetPasswordPage(services: AuthServices, links: PasswordLinks): void {
  const { app, accounts, throttle, backgroundTasks } = services;

  /** An account without a password gets no link, which would bypass its identity provider. */
  async function sendResetLink(email: string, translator: Translator): Promise<void> {
    try {
      const record = await accounts.findByEmail(email);
      if (!record?.passwordHash || record.isDisabled || !(await throttle.countResetEmail(email))) return;
      await links.send(record, 'reset', translator);
    } catch (error) {
      app[SETTINGS].log.write('error', `A password reset link was not sent: ${messageOf(error)}`);
    }
  }

  app.page(AUTH_PATHS.resetPassword, {
    public: true,
    template: 'auth/reset-password.html',
    state: (): FormState & { email: string } => ({ email: '', failure: null }),
    data: (ctx) => createPageData(ctx, createMessage('auth.resetPassword'), ctx.state.failure, 'email'),
    actions: {
      async sendLink(ctx) {
        const field = 'email';
        const email = normalizeEmail(ctx.state.email);
        const retryTime = email && (await throttle.countResetRequest(getClientAddress(ctx)));
        if (email === undefined || retryTime) {
          ctx.state.failure = retryTime ? { field, retryTime } : { field, message: createMessage('form.notEmail') };
          return;
        }
        const delay = sleep(RESPONSE_DELAY_MS);
        const task = sendResetLink(email, getTranslator(ctx)).finally(() => backgroundTasks.delete(task));
        backgroundTasks.add(task);
        await delay;
        ctx.flash(translate(ctx, createMessage('auth.linkSent')));
        ctx.redirect(ctx.url(AUTH_PATHS.signIn));
      },
    },
  });
}
