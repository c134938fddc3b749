import { createApp, MemorySessionStore, SimpleApp, SimpleSessionApp, SimpleSessionFileApp } from 'albatross-ts';
import { Form, FormTag, PasswordField, TextField } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient, createSinglePageApp, secret } from '../support.js';
import { ACCOUNT_TEMPLATE, createAccountHooks, SESSION_MODELS } from './support.js';

const OTHER_SECRET = 'another secret, long enough to be accepted';

async function signIn(app) {
  const client = new CookieClient(app);
  return { client, page: await client.submit(await client.get(), { signIn: '1' }) };
}

describe.each(SESSION_MODELS)('with $name', ({ createClassApp }) => {
  test.each(['', 'expr="password"', 'list'])('a password input with %j is rendered empty', async (attribute) => {
    const template = `<al-form method="post"><al-input type="PASSWORD" name="password" ${attribute}><button>Save</button></al-form>`;
    const passwords = [];
    const pageEnter = (ctx) => ctx.defaultSessionVar('password', 'stored-value');
    const pageProcess = (ctx) => void passwords.push(String(ctx.locals.password));
    const first = await new TestClient(createClassApp(template, { pageEnter, pageProcess })).open();
    const second = await first.fill({ password: 'typed-value' }).press('Save');
    await second.press('Save');
    expect(first.html + second.html).not.toMatch(/(?:stored|typed)-value/);
    expect(passwords).toEqual(['stored-value', 'typed-value', 'typed-value']);
  });

  test('a PasswordField is rendered empty, and keeps its input while another field is corrected', async () => {
    const account = { name: '', password: 'stored-value' };
    const fields = () => [new TextField('Name', 'name', { required: true }), new PasswordField('Password', 'password')];
    const hooks = {
      pageEnter: (ctx) => ctx.defaultSessionVar('form', new Form('', fields()).load(account)),
      pageProcess: (ctx) => ctx.reqEquals('save') && ctx.locals.form.submit(account),
    };
    const template =
      '<al-form method="post"><alx-form name="form" errors><input type=submit name=save value=Save></al-form>';
    const first = await new TestClient(createClassApp(template, hooks, { tags: [FormTag] })).open();
    const second = await first.fill({ Password: 'typed-value' }).press('Save');
    const third = await second.fill({ Name: 'Ida' }).press('Save');
    expect(first.html + second.html + third.html).not.toMatch(/(?:stored|typed)-value/);
    expect(account).toEqual({ name: 'Ida', password: 'typed-value' });
  });

  test('pages, replays, error pages and downloads are not stored by the browser', async () => {
    const pageProcess = (ctx) => ctx.reqEquals('download') && ctx.sendDownload('private');
    const client = new CookieClient(createClassApp('<al-form method="post"></al-form>', { pageProcess }));
    const page = await client.get();
    const responses = [page, await client.submit(page), await client.submit(page), await client.get('?download=1')];
    responses.push(await client.submit(page, { __albform__: 'damaged' }));
    expect(responses.map(({ headers }) => headers.get('cache-control'))).toEqual(Array(5).fill('no-store'));
  });

  test.each([true, false])('sign-out revokes earlier pages; renewSessionId: %s', async (renewsId) => {
    const pay = vi.fn();
    const { client, page } = await signIn(createClassApp(ACCOUNT_TEMPLATE, createAccountHooks(pay, { renewsId })));
    await client.submit(await client.submit(page, { pay: '1' }), { signOut: '1' });
    // The first is a repeat, whose recorded response is a private page.
    for (const fields of [{ pay: '1' }, { pay: '1', other: '1' }])
      expect((await client.submit(page, fields)).status).toBe(410);
    expect(pay).toHaveBeenCalledOnce();
  });

  test('a page from after sign-in works neither without its cookie, nor with a copy of it after sign-out', async () => {
    const pay = vi.fn();
    const app = createClassApp(ACCOUNT_TEMPLATE, createAccountHooks(pay));
    const [{ client, page }, other] = [await signIn(app), new CookieClient(app)];
    expect((await other.submit(page, { pay: '1' })).status).toBeGreaterThanOrEqual(400);
    other.cookies = new Map(client.cookies);
    await client.submit(page, { signOut: '1' });
    expect([(await other.submit(page, { pay: '1' })).status, pay.mock.calls]).toEqual([410, []]);
  });

  test('a user stays signed in while the secret is rotated', async () => {
    const options = { sessionServer: new MemorySessionStore(), sessionDir: createTempDirectory(), logger: false };
    const deploy = (secrets) =>
      createClassApp(ACCOUNT_TEMPLATE, createAccountHooks(vi.fn()), { ...options, secret: secrets });
    let { client, page } = await signIn(deploy(secret));
    for (const secrets of [[secret, OTHER_SECRET], [OTHER_SECRET, secret], OTHER_SECRET]) {
      client.send = deploy(secrets).fetch;
      page = await client.submit(page, { pay: '1' });
      expect([page.status, page.shown]).toEqual([200, 'Ida']);
    }
  });
});

describe('hidden state', () => {
  const createAccountApp = (hooks) =>
    createSinglePageApp(ACCOUNT_TEMPLATE, { ...createAccountHooks(vi.fn()), ...hooks }, {}, SimpleApp);

  test('is revoked in a process that did not handle the sign-out', async () => {
    const { client, page } = await signIn(createAccountApp());
    await client.submit(page, { signOut: '1' });
    client.send = createAccountApp().fetch;
    expect((await client.submit(page, { pay: '1' })).status).toBe(410);
  });

  test('is not revoked by a request for a missing image, although the start page signs out', async () => {
    const pageEnter = async (ctx) => {
      if (ctx.request.getMethod() === 'GET') await ctx.removeSession();
      ctx.addSessionVars('user');
    };
    const { client, page } = await signIn(createAccountApp({ pageEnter }));
    await client.get('/logo.png', { headers: { 'sec-fetch-dest': 'image' } });
    expect((await client.submit(page, { pay: '1' })).shown).toBe('Ida');
    await client.get();
    expect((await client.submit(page, { pay: '1' })).status).toBe(410);
  });

  test('has a length that does not reveal whether typed text equals a hidden value', async () => {
    const hiddenValue = 'correct-horse-battery-staple';
    const pageEnter = (ctx) => {
      Object.assign(ctx.locals, { hiddenValue, guess: '', padding: 'row '.repeat(2000) });
      ctx.addSessionVars('hiddenValue', 'guess', 'padding');
    };
    const template = '<al-form method="post"><al-input name="guess"></al-form>';
    const client = new CookieClient(createSinglePageApp(template, { pageEnter }, {}, SimpleApp));
    const page = await client.get();
    const getLengths = async (guess) =>
      Object.values((await client.submit(page, { guess })).hidden).map(({ length }) => length);
    expect(await getLengths(hiddenValue)).toEqual(await getLengths('zqxjkvw-bgfmy-udnplih-024689'));
  });
});

describe.each([
  ['memory', () => ({ sessionServer: new MemorySessionStore() })],
  ['files', () => ({ sessionDir: createTempDirectory() })],
])('applications with one store in %s', (_, createStoreOptions) => {
  function createRoutedApp(options) {
    const templatePath = createTempDirectory({
      'user.html': `<p><al-value expr="session.get('user') or 'nobody'"></p>`,
    });
    const app = createApp({ templatePath, secret, logger: false, ...options });
    app.page('/', { template: 'user.html' });
    onTestFinished(() => app.close());
    return app;
  }

  test.each([
    [{ secret }, undefined, 'Ida'],
    [{ secret: OTHER_SECRET }, undefined, 'nobody'],
    [{ secret: OTHER_SECRET }, 'albatross', 'Ida'],
    [{ secret: OTHER_SECRET }, 'shared', 'Ida'],
  ])('given %j and the appid %s, the second sees %s', async (secondOptions, sessionAppid, expectedUser) => {
    const options = { ...createStoreOptions(), sessionAppid };
    const App = options.sessionDir ? SimpleSessionFileApp : SimpleSessionApp;
    const createClassApp = (more) =>
      createSinglePageApp(ACCOUNT_TEMPLATE, createAccountHooks(vi.fn()), { ...options, ...more }, App);
    const { client } = await signIn(createClassApp());
    for (const second of [createClassApp(secondOptions), createRoutedApp({ ...options, ...secondOptions })]) {
      const copy = Object.assign(new CookieClient(second), { cookies: new Map(client.cookies) });
      expect((await copy.get()).shown).toBe(expectedUser);
    }
    expect((await client.get()).shown).toBe('Ida');
  });
});
