import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createApp } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createTempDirectory } from '../support/files.js';
import {
  createOffice,
  EMAIL,
  fillNewPassword,
  getAlert,
  getHeading,
  getPath,
  isSignedIn,
  NEW_PASSWORD,
  ORIGIN,
  PASSWORD,
  SECRET,
  signIn,
  WRONG_CREDENTIALS,
} from './support.js';

const createPlainApp = (templates = {}) =>
  createApp({ templatePath: createTempDirectory(templates), secret: SECRET, logger: false });

describe('private by default', () => {
  test.each(['/', '/note?order=date&q=%C3%9C'])('%s redirects to sign-in and back', async (url) => {
    const client = (await createOffice()).createClient();
    const form = await client.open(url);
    expect([getPath(form), form.url.searchParams.get('next')]).toEqual(['/sign-in', url]);
    const retry = await form.fill({ Email: EMAIL, Password: 'not the password' }).press('Sign in');
    const page = await retry.fill({ Password: PASSWORD }).press('Sign in');
    expect(page.url.href).toBe(ORIGIN + url);
  });

  test('no hook or query schema of a private page runs before sign-in', async () => {
    const { app, createClient } = await createOffice();
    const calls = [];
    const record = (name) => () => void calls.push(name);
    const query = z.object({ id: z.string() }).refine(record('query'));
    app.page('/report', {
      query,
      guard: record('guard'),
      state: record('state'),
      data: record('data'),
      template: 'home.html',
    });
    for (const url of ['/report', '/report?id=1']) expect(getPath(await createClient().open(url))).toBe('/sign-in');
    expect((await app.fetch(new Request(`${ORIGIN}/report?id=1`, { method: 'HEAD' }))).status).toBe(303);
    expect(calls).toEqual([]);
  });

  test('a public page and the 404 page see the user or None', async () => {
    const templates = { 'not_found.html': `<h1><al-value expr="user.email if user else 'anonymous'"></h1>` };
    const { createClient, createSignedInClient } = await createOffice({}, {}, templates);
    for (const path of ['/about', '/missing']) {
      expect(getHeading(await createClient().open(path))).toBe('anonymous');
      expect(getHeading(await (await createSignedInClient()).open(path))).toBe(EMAIL);
    }
  });

  test('ctx.user has no credentials', async () => {
    const { app, user, createSignedInClient } = await createOffice();
    app.page('/me', { data: (ctx) => Response.json(ctx.user) });
    const page = await (await createSignedInClient()).json('/me');
    expect(page.json()).toEqual({ id: user.id, email: EMAIL, name: '', roles: [], isDisabled: false });
  });

  test('a route without public: true is an error, before or after createAuth', async () => {
    const app = createPlainApp();
    app.route('post', '/webhook', () => new Response());
    await expect(createAuth(app, { database: ':memory:' })).rejects.toThrow(/POST \/webhook.*public: true/);
    const office = await createOffice();
    expect(() => office.app.route('GET', '/export', () => new Response())).toThrow(/GET \/export/);
    office.app.route('GET', '/health', () => new Response('up'), { public: true });
    expect((await office.createClient().open('/health')).html).toBe('up');
  });

  test('the live script and stylesheets need no sign-in', async () => {
    const templates = { 'live.html': '<al-form live><alx-form name="form"></al-form>' };
    const { app, createClient } = await createOffice({}, {}, templates);
    const { formFor } = await import('albatross-ts/forms');
    app.page('/live', {
      public: true,
      template: 'live.html',
      state: () => ({ form: formFor(z.object({ a: z.string() })) }),
    });
    const page = await createClient().open('/live');
    const urls = [page.find('script[src]')[0].attributes.src, page.find('link')[0].attributes.href];
    for (const url of urls) expect((await app.fetch(new Request(ORIGIN + url))).status).toBe(200);
  });

  test('pages are private before the promise of createAuth resolves', async () => {
    const app = createPlainApp({ 'page.html': 'secret' });
    app.page('/', { template: 'page.html' });
    const creating = createAuth(app, { database: ':memory:' });
    expect((await app.fetch(new Request(ORIGIN))).status).toBe(303);
    await creating;
    await expect(createAuth(app, { database: ':memory:' })).rejects.toThrow('only once');
  });

  test('a "public" that is not a boolean is an error', () => {
    expect(() => createPlainApp().page('/', { template: 'a.html', public: 'false' })).toThrow('true or false');
  });

  test('ctx.forbidden() is a 403 without createAuth too', async () => {
    const app = createPlainApp();
    app.page('/', { data: (ctx) => ctx.forbidden() });
    expect((await new TestClient(app).open('/')).status).toBe(403);
  });
});

describe('sign-in', () => {
  test.each(['  IDA@Example.COM ', EMAIL])('accepts the address %j', async (email) => {
    expect(getHeading(await signIn((await createOffice()).createClient(), email))).toBe(EMAIL);
  });

  test('ignores Unicode composition and Punycode', async () => {
    const { auth, createClient } = await createOffice();
    await auth.createUser({ email: 'Jörg@Bücher.example', password: 'überall zu Hause' });
    const page = await signIn(createClient(), 'jo\u0308rg@xn--bcher-kva.example', 'u\u0308berall zu Hause');
    expect(getHeading(page)).toBe('jörg@bücher.example');
  });

  test('responds alike, after one hash, for every kind of failure', async () => {
    let hashCount = 0;
    const passwordHasher = {
      hash: async (password) => `${++hashCount}:${password}`,
      verify: async (password, hash) => ++hashCount > 0 && hash.endsWith(`:${password}`),
    };
    const { auth, createClient } = await createOffice({ passwordHasher });
    await auth.createUser({ email: 'disabled@example.com', password: PASSWORD, isDisabled: true });
    await auth.createUser({ email: 'invited@example.com' });
    for (const [email, password] of [
      [EMAIL, 'wrong'],
      [EMAIL, ''],
      ['unknown@example.com', PASSWORD],
      ['disabled@example.com', PASSWORD],
      ['invited@example.com', ''],
      ["' OR 1=1 --\0", PASSWORD],
    ]) {
      hashCount = 0;
      const client = createClient();
      const page = await signIn(client, email, password);
      expect([page.status, getAlert(page), hashCount, await isSignedIn(client)]).toEqual([
        200,
        WRONG_CREDENTIALS,
        1,
        false,
      ]);
    }
  });

  test('does not hash a password above the length limit', async () => {
    const lengths = [];
    const passwordHasher = { hash: async () => 'hash', verify: async ({ length }) => lengths.push(length) < 0 };
    const { createClient } = await createOffice({ passwordHasher });
    for (const length of [1024, 1025]) await signIn(createClient(), EMAIL, 'x'.repeat(length));
    expect(lengths).toEqual([1024]);
  });

  test('escapes the address, whatever the option "escape" says, and never renders the password', async () => {
    const email = '"><script>alert(1)</script>';
    const { auth, createClient } = await createOffice({}, { escape: 'none' });
    const page = await signIn(createClient(), email);
    expect([page.values('Email'), page.values('Password'), page.find('script:not([data-albatross])')]).toEqual([
      [email],
      [''],
      [],
    ]);
    await auth.createUser({ email: 'a&amp@example.com', password: PASSWORD });
    const client = createClient();
    await signIn(client, 'a&amp@example.com');
    expect((await client.open('/sign-out')).text).toContain('a&amp@example.com');
  });

  test.each(['https://other.example/', '//other.example', '/\\other.example', 'javascript:alert(1)'])(
    'ignores next=%s',
    async (next) => {
      const page = await signIn(
        (await createOffice()).createClient(),
        EMAIL,
        PASSWORD,
        `/sign-in?next=${encodeURIComponent(next)}`,
      );
      expect(page.url.href).toBe(`${ORIGIN}/`);
    },
  );

  test('renews the session id, and preserves the values of an anonymous session only', async () => {
    const { app, auth, createClient } = await createOffice();
    const other = await auth.createUser({ email: 'bo@example.com' });
    app.page('/cart', {
      public: true,
      data(ctx) {
        ctx.session.cart ??= ctx.query.item;
        return Response.json({ id: ctx.sesid(), cart: ctx.session.cart ?? null, email: ctx.user?.email });
      },
    });
    app.page('/switch', { data: (ctx) => auth.signIn(ctx, other.id).then(() => ctx.redirect('/cart')) });
    const client = createClient();
    const before = (await client.open('/cart?item=tea')).json();
    await signIn(client);
    const after = (await client.open('/cart')).json();
    expect(after).toMatchObject({ cart: 'tea', email: EMAIL });
    expect(after.id).not.toBe(before.id);
    expect(await isSignedIn(createClient(undefined, { cookie: `albatross=${before.id}` }))).toBe(false);
    expect((await client.open('/switch')).json()).toMatchObject({ cart: null, email: 'bo@example.com' });
  });

  test('signs in once on a double click', async () => {
    const form = await (await createOffice()).createClient().open('/sign-in');
    expect(getHeading(await form.fill({ Email: EMAIL, Password: PASSWORD }).doublePress('Sign in'))).toBe(EMAIL);
  });

  test('works under a path prefix', async () => {
    const client = (await createOffice({}, { baseUrl: `${ORIGIN}/office` })).createClient();
    expect(getPath(await signIn(client, EMAIL, PASSWORD, '/office/note'))).toBe('/office/note');
    expect(getPath(await (await client.open('/office/sign-out')).press('Sign out'))).toBe('/office/sign-in');
    expect(getPath(await signIn(client, EMAIL, PASSWORD, '/office/sign-in'))).toBe('/office/');
  });

  test.each([
    ['de', 'Anmelden'],
    ['es', 'Iniciar sesión'],
    ['fr', 'Se connecter'],
    ['ja', 'サインイン'],
    ['pt', 'Entrar'],
  ])('is translated into %s', async (language, title) => {
    const page = await (await createOffice({}, { language })).createClient().open('/');
    expect([page.title, page.find('html')[0].attributes.lang]).toEqual([title, language]);
  });

  test("an application's file replaces a built-in template, also when it is added later", async () => {
    const { directory, createClient } = await createOffice();
    expect(getHeading(await createClient().open('/'))).toBe('Sign in');
    mkdirSync(join(directory, 'auth'));
    writeFileSync(join(directory, 'auth/layout.html'), '<al-macro name="authPage"><h1>Acme</h1><al-usearg></al-macro>');
    const client = createClient();
    expect(getHeading(await client.open('/'))).toBe('Acme');
    expect(getHeading(await signIn(client))).toBe(EMAIL);
  });

  test('leaves no password in the log, the session store or the database', async () => {
    const sessionDir = createTempDirectory();
    const { createClient, logLines, database, app } = await createOffice({}, { sessionDir });
    await signIn(createClient(), EMAIL, NEW_PASSWORD);
    await signIn(createClient());
    await app.close();
    const stored = [database, join(sessionDir, 'albatross-sessions.sqlite')].map((path) =>
      readFileSync(path, 'latin1'),
    );
    expect(stored[0]).toMatch(/\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
    expect(logLines.join()).toContain('POST /sign-in');
    for (const password of [PASSWORD, NEW_PASSWORD]) expect([...logLines, ...stored].join()).not.toContain(password);
  });
});

describe('sign-out', () => {
  test('needs a POST, and ends only that session', async () => {
    const { createSignedInClient } = await createOffice();
    const [client, otherClient] = [await createSignedInClient(), await createSignedInClient()];
    expect((await client.open('/sign-out')).text).toContain(`signed in as ${EMAIL}`);
    expect(await isSignedIn(client)).toBe(true);
    const page = await (await client.open('/')).press('Sign out');
    expect([getPath(page), page.find('[role=status]')[0].text]).toEqual(['/sign-in', 'You have signed out.']);
    expect([await isSignedIn(client), await isSignedIn(otherClient)]).toEqual([false, true]);
  });
});

describe('roles and revocation', () => {
  test('a change of roles applies at the next request', async () => {
    const { auth, user, createSignedInClient } = await createOffice();
    const client = await createSignedInClient();
    for (const [roles, status] of [
      [[], 403],
      [['buyer', 'approver'], 200],
      [['approvers'], 403],
      [['admin'], 200],
    ]) {
      await auth.updateUser(user.id, { roles });
      expect((await client.open('/approvals')).status).toBe(status);
    }
  });

  test('requireRole on a public page redirects an anonymous user', async () => {
    const { app, auth, createClient } = await createOffice();
    app.page('/mixed', { public: true, template: 'home.html', guard: auth.requireRole('admin') });
    expect((await createClient().open('/mixed')).url.href).toContain('/sign-in?next=%2Fmixed');
  });

  test.each([
    [[{ isDisabled: true }], false],
    [[{ isDisabled: true }, { isDisabled: false }], false],
    [[{ password: NEW_PASSWORD }], false],
    [[{ password: null }], false],
    [[{ email: 'ida@example.org' }], false],
    [[{ name: 'Ida', email: 'IDA@example.com', isDisabled: false }], true],
  ])('after %j, the session is valid: %s', async (changes, isValid) => {
    const { auth, user, createSignedInClient } = await createOffice();
    const client = await createSignedInClient();
    for (const change of changes) await auth.updateUser(user.id, change);
    expect(await isSignedIn(client)).toBe(isValid);
  });

  test("a disabled user's open form runs no action, and is resumed once they are enabled", async () => {
    const { auth, user, notes, createSignedInClient } = await createOffice();
    const form = await (await createSignedInClient()).open('/note');
    await auth.updateUser(user.id, { isDisabled: true });
    const page = await form.fill({ Note: 'An unsaved note' }).press('Save');
    await auth.updateUser(user.id, { isDisabled: false });
    const resumed = await page.fill({ Email: user.email, Password: PASSWORD }).press('Sign in');
    expect([notes, resumed.values('Note')]).toEqual([[], ['An unsaved note']]);
  });

  test('a password change needs the current password, and ends the other sessions', async () => {
    const { createClient, createSignedInClient } = await createOffice();
    const [client, otherClient] = [await createSignedInClient(), await createSignedInClient()];
    const submit = async (current, ...passwords) =>
      fillNewPassword(await client.open('/change-password'), ...passwords)
        .fill({ 'Current password': current })
        .press('Change password');
    expect(getAlert(await submit('wrong'))).toBe('The current password is incorrect.');
    expect(getAlert(await submit(PASSWORD, 'short'))).toBe('Use at least 8 characters.');
    expect(getAlert(await submit(PASSWORD, EMAIL))).toContain('Do not use your email address');
    expect(getAlert(await submit(PASSWORD, NEW_PASSWORD, 'something else'))).toBe(
      'The two passwords are not the same.',
    );
    expect(await isSignedIn(otherClient)).toBe(true);
    expect((await submit(PASSWORD)).text).toContain('Your password has been saved.');
    expect([await isSignedIn(client), await isSignedIn(otherClient)]).toEqual([true, false]);
    expect(getAlert(await signIn(createClient()))).toBe(WRONG_CREDENTIALS);
    expect(getHeading(await signIn(createClient(), EMAIL, NEW_PASSWORD))).toBe(EMAIL);
  });
});
