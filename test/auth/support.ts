import { join } from 'node:path';
import { createApp } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { TestClient } from 'albatross-ts/testing';
import { onTestFinished, vi } from 'vitest';
import { createTempDirectory } from '../support/files.js';

export const SECRET = 'a secret of more than thirty-two bytes';
export const ORIGIN = 'https://office.example';
export const EMAIL = 'ida@example.com';
export const PASSWORD = 'correct horse battery';
export const NEW_PASSWORD = 'another long password';
export const WRONG_CREDENTIALS = 'The email address or password is incorrect.';

export const TEMPLATES = {
  'home.html': `<h1><al-value expr="user.email if user else 'anonymous'"></h1>
    <al-for vars="flash" expr="flashes"><p role="status"><al-value expr="flash.message"></p></al-for>
    <al-form action="/sign-out"><button name="signOut">Sign out</button></al-form>`,
  'note.html': '<al-form><label>Note <al-input name="note"></label><button name="save">Save</button></al-form>',
};

/** An application with the user Ida, a private `/`, a public `/about`, `/approvals` for approvers and a form at `/note`. */
export async function createOffice(authOptions = {}, appOptions = {}, templates = {}) {
  const directory = createTempDirectory({ ...TEMPLATES, ...templates });
  const [emails, logLines, notes] = [[], [], []];
  const write = (message, details) => logLines.push(`${message} ${JSON.stringify(details)} ${details.error?.stack}`);
  const app = createApp({
    templatePath: directory,
    secret: SECRET,
    baseUrl: ORIGIN,
    accessLog: true,
    logger: { info: write, warn: write, error: write },
    ...appOptions,
  });
  onTestFinished(() => app.close());
  app.page('/', { template: 'home.html' });
  const database = authOptions.database ?? join(directory, 'auth.sqlite');
  const auth = await createAuth(app, { sendEmail: (email) => emails.push(email), ...authOptions, database });
  app.page('/about', { template: 'home.html', public: true });
  app.page('/approvals', { template: 'home.html', guard: auth.requireRole('approver', 'admin') });
  app.page('/note', {
    template: 'note.html',
    state: () => ({ note: '' }),
    actions: { save: (ctx) => notes.push(ctx.state.note) },
  });
  const user = (await auth.findUserByEmail(EMAIL)) ?? (await auth.createUser({ email: EMAIL, password: PASSWORD }));

  /** A new browser at `remoteAddress`. */
  const createClient = (remoteAddress = '192.0.2.1', headers = {}) =>
    new TestClient({ fetch: (request) => app.fetch(request, { remoteAddress }) }, { origin: ORIGIN, headers });
  async function createSignedInClient() {
    const client = createClient();
    await signIn(client);
    return client;
  }
  return { app, auth, user, directory, database, emails, logLines, notes, createClient, createSignedInClient };
}

export async function signIn(client, email = EMAIL, password = PASSWORD, path = '/sign-in') {
  return (await client.open(path)).fill({ Email: email, Password: password }).press('Sign in');
}

export const getHeading = (page) => page.find('h1')[0]?.text;
export const getAlert = (page) => page.find('[role=alert]')[0]?.text;
export const getPath = (page) => page.url.pathname;
export const isSignedIn = async (client) => getPath(await client.open('/')) === '/';

export const fillNewPassword = (page, password = NEW_PASSWORD, repetition = password) =>
  page.fill({ 'New password': password, 'Repeat the new password': repetition });

/** Moves `Date.now()` forward for the rest of the test. */
export function advanceClock(seconds) {
  const time = Date.now() + seconds * 1000;
  vi.setSystemTime(time);
  onTestFinished(() => void vi.useRealTimers());
}

/** For tests that sign in many times. */
export const FAST_HASHER = {
  hash: async (password) => `plain:${password}`,
  verify: async (password, passwordHash) => passwordHash === `plain:${password}`,
};
