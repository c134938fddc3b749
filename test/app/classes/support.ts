import { SimpleApp, SimpleSessionApp, SimpleSessionFileApp } from 'albatross-ts';
import { createTempDirectory } from '../../support/files.js';
import { createAppWithPages } from '../support.js';

/** `createClassApp(templates, hooks, options)` returns an application of one page, which renders the first template. */
export const SESSION_MODELS = [
  { name: 'hidden fields', App: SimpleApp, getOptions: () => ({}) },
  { name: 'a session in memory', App: SimpleSessionApp, getOptions: () => ({}) },
  { name: 'a session in files', App: SimpleSessionFileApp, getOptions: () => ({ sessionDir: createTempDirectory() }) },
  { name: 'a branching session', App: SimpleSessionApp, getOptions: () => ({ branching: true }) },
].map(({ name, App, getOptions }) => ({
  name,
  isHidden: App === SimpleApp,
  createClassApp(templates, hooks = {}, options = {}) {
    const files = typeof templates === 'string' ? { 'start.html': templates } : templates;
    const start = {
      pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
      pageDisplay: (ctx) => ctx.runTemplate(Object.keys(files)[0]),
      ...hooks,
    };
    return createAppWithPages(files, { start }, { ...getOptions(), ...options }, App);
  },
}));

export const ACCOUNT_TEMPLATE = `<!doctype html><p><al-value expr="user or 'nobody'"></p><al-form method="post">
<al-if expr="user"><button name="pay" value="1">Pay</button><button name="signOut" value="1">Sign out</button>
<al-else><button name="signIn" value="1">Sign in</button></al-if></al-form>`;

/** Hooks for ACCOUNT_TEMPLATE. `onPayment` is called with the signed-in user. */
export const createAccountHooks = (onPayment, { renewsId = true } = {}) => ({
  pageEnter: (ctx) => void ctx.addSharedVars('user'),
  async pageProcess(ctx) {
    if (ctx.reqEquals('pay')) await onPayment(ctx.locals.user);
    if (ctx.reqEquals('signOut')) await ctx.removeSession();
    if (!ctx.reqEquals('signIn')) return;
    if (renewsId) ctx.renewSessionId();
    ctx.locals.user = 'Ida';
  },
  pageDisplay: (ctx) => ctx.runTemplate('start.html', { user: ctx.locals.user ?? '' }),
});
