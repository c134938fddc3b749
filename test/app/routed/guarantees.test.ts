import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MemorySessionStore } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient } from '../support.js';
import { ask, createRoutedApp, getFlashTexts, getReturnedInput, office, shown } from './support.js';

const STORES = { memory: () => ({}), files: () => ({ sessionDir: createTempDirectory() }) };

function passTime(ms) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms });
  onTestFinished(() => vi.useRealTimers());
}

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

describe.each(Object.keys(STORES))('in %s', (store) => {
  describe('once', () => {
    test('repeats run the action once, and all get its answer and its message', async () => {
      const { signIn, saved } = office(STORES[store]());
      const page = (await (await signIn()).open('/notes/1')).fill({ Text: 'a' });
      const answers = await Promise.all([page.press('Save'), page.press('Save'), page.doublePress('Save')]);
      const later = await page.press('Save');
      expect(new Set([...answers, later].map(({ url }) => String(url))).size).toBe(1);
      expect([saved(), getFlashTexts(later)]).toEqual([['a'], ['Saved.']]);
    });

    test('other contents, another button and another drawing are new submissions', async () => {
      const { signIn, saved, ran } = office(STORES[store]());
      const page = await (await signIn()).open('/notes/1');
      await page.fill({ Text: 'a' }).press('Save');
      const next = await page.fill({ Text: 'b' }).press('Save');
      await page.press('Done');
      await next.press('Save');
      expect(saved()).toEqual(['a', 'b', 'b', 'b']);
      expect(new Set(ran.map(({ submission }) => submission)).size).toBe(ran.length);
    });

    test('a double press signs in once, and signs out once', async () => {
      const { app, ran } = office(STORES[store]());
      const client = new TestClient(app);
      const notes = await (await client.open('/sign-in')).fill({ Name: 'Ida' }).doublePress('Sign in');
      expect(shown(notes)).toBe('Ida');
      const after = await notes.doublePress('Sign out');
      expect([after.status, shown(after)]).toEqual([200, 'nobody']);
      expect(ran.map(({ action }) => action)).toEqual(['signIn', 'signOut']);
    });

    test('a failed action may run again, with the same submissionId, and stores nothing', async () => {
      const app = createRoutedApp(
        { 'a.html': '<p id="shown"><al-value expr="session.n"></p><al-form><button name="go">Go</button></al-form>' },
        STORES[store](),
      );
      const ids = [];
      const go = (ctx) => {
        ctx.session.n = (ctx.session.n ?? 0) + 1;
        if (ids.push(ctx.submissionId) === 1) throw new Error('the database is down');
      };
      app.page('/', { template: 'a.html', actions: { go } });
      const page = await new TestClient(app).open('/');
      expect((await page.press('Go')).status).toBe(500);
      expect(shown(await page.press('Go'))).toBe('1');
      expect(ids).toEqual([expect.stringMatching(/^\w{32}$/), ids[0]]);
    });

    test('a form from before the oldest remembered submission is refused, not run again', async () => {
      const { signIn, saved } = office({ ...STORES[store](), sessionLimits: { maxSubmissions: 3 } });
      const first = (await (await signIn()).open('/notes/1')).fill({ Text: 'a' });
      let page = await first.press('Save');
      for (let count = 0; count < 4; count++) {
        passTime(5);
        page = await (await page.reload()).press('Count');
      }
      const again = await first.press('Save');
      expect([shown(page), again.status, getReturnedInput(again), saved()]).toEqual(['Ida 1 4', 410, ['a'], ['a']]);
    });
  });

  describe('Reload and Back', () => {
    test('each answer has an address of its own state', async () => {
      const { signIn } = office(STORES[store]());
      const client = await signIn();
      const one = await (await client.open('/notes/1?from=mail')).fill({ Text: 'a' }).press('Count');
      const two = await one.press('Count');
      expect(String(two.url)).toMatch(/\/notes\/1\?from=mail&_v=\w+$/);
      expect([await two.reload(), await one.reload()].map(shown)).toEqual(['Ida 1 2', 'Ida 1 1']);
      expect((await one.reload()).values('Text')).toEqual(['a']);
      expect(shown(await (await one.reload()).press('Count'))).toBe('Ida 1 2');
    });

    test("a version that is unknown, another visitor's or another address's begins a fresh visit", async () => {
      const { signIn } = office(STORES[store]());
      const [ida, bo] = [await signIn(), await signIn('Bo')];
      const { search } = new URL((await (await ida.open('/notes/1')).press('Count')).url);
      expect(shown(await bo.open(`/notes/1${search}`))).toBe('Bo 1 0');
      expect(shown(await ida.open(`/notes/2${search}`))).toBe('Ida 2 0');
      expect(shown(await ida.open(`/notes/1${search}&id=2`))).toBe('Ida 1 0');
      for (const id of ['', '../x', 'f'.repeat(32)]) expect(shown(await ida.open(`/notes/1?_v=${id}`))).toBe('Ida 1 0');
    });
  });

  describe('tabs', () => {
    test('do not cross, and outlast any amount of looking and pressing elsewhere', async () => {
      const { signIn, ran } = office({ ...STORES[store](), sessionLimits: { maxBranches: 4 } });
      const client = await signIn();
      const untouched = await client.open('/notes/1');
      const draft = await (await client.open('/notes/2')).fill({ Text: 'two' }).press('Count');
      for (let id = 3; id < 63; id++) await client.open(`/notes/${id}`);
      let busy = await client.open('/notes/3');
      for (let count = 0; count < 8; count++) busy = await busy.press('Count');
      expect((await draft.reload()).values('Text')).toEqual(['two']);
      await untouched.fill({ Text: 'one' }).press('Save');
      await draft.press('Save');
      expect(ran.slice(1).map(({ at, id, text }) => [at, id, text])).toEqual([
        ['1', '1', 'one'],
        ['2', '2', 'two'],
      ]);
    });

    test('a state too long for its form is stored, and after its eviction is created again', async () => {
      const app = createRoutedApp(
        {
          'a.html': `<p id="shown"><al-value expr="n"></p>
            <al-form><al-input name="title"><button name="add">Add</button></al-form>`,
        },
        { ...STORES[store](), sessionLimits: { maxBranches: 4 } },
      );
      let filler = 'x'.repeat(100_000);
      app.page('/:id', {
        template: 'a.html',
        state: (ctx) => ({ n: 0, title: '', long: filler + ctx.params.id }),
        actions: { add: (ctx) => ctx.state.n++ },
      });
      const client = new TestClient(app);
      const [same, changed] = [await client.open('/a'), await client.open('/b')];
      expect(same.html.length).toBeLessThan(1000);
      for (let id = 0; id < 4; id++) await client.open(`/${id}`);
      const recent = await client.open('/c');
      expect(shown(await (await same.press('Add')).press('Add'))).toBe('2');
      filler += 'y';
      expect(shown(await recent.press('Add'))).toBe('1');
      const review = await changed.fill({ title: 'typed' }).press('Add');
      expect([review.status, shown(review), review.values('title')]).toEqual([409, '0', ['typed']]);
      expect(shown(await review.press('Add'))).toBe('1');
    });
  });

  describe('typed text', () => {
    test('is given back when the session has expired', async () => {
      const { app, signIn, saved } = office({ ...STORES[store](), sessionAge: 60 });
      const page = await (await signIn()).open('/notes/1');
      const anonymous = await new TestClient(app).open('/sign-in');
      passTime(61_000);
      const expired = await page.fill({ Text: '</textarea><b>long work' }).press('Save');
      expect([expired.status, getReturnedInput(expired), saved()]).toEqual([410, ['</textarea><b>long work'], []]);
      // A sign-in form runs in the current session.
      const signedIn = await anonymous.fill({ Name: 'Ida', Password: 'hunter2' }).press('Sign in');
      expect([signedIn.status, getReturnedInput(signedIn)]).toEqual([200, []]);
      expect(signedIn.html).not.toContain('hunter2');
    });
  });
});

describe('typed text', () => {
  function guarded(options, templates) {
    const form =
      '<al-form><al-input name="title"><al-input type="password" name="key"><button name="go">Go</button></al-form>';
    const app = createRoutedApp({ 'a.html': form, 'b.html': 'elsewhere', ...templates }, options);
    const control = { guard() {}, go() {} };
    app.page('/', {
      template: 'a.html',
      guard: (ctx) => control.guard(ctx),
      state: () => ({ title: 'old', key: '' }),
      actions: { go: (ctx) => control.go(ctx) },
    });
    app.page('/b', { template: 'b.html' });
    return { app, control };
  }

  test.each([
    ['guard', (ctx) => ctx.redirect('/b'), 403],
    ['guard', () => Response.redirect('http://localhost/b'), 403],
    ['guard', (ctx) => ctx.notFound(), 404],
    ['go', () => Promise.reject(new Error('no')), 500],
  ])("is given back when the %s refuses, also on the application's own error page", async (hook, refusal, status) => {
    const own = '<body><main><h1>Ours</h1></main></body>';
    const { app, control } = guarded(
      {},
      { 'not_found.html': own, 'request_error.html': own, 'uncaught_exception.html': own },
    );
    const page = await new TestClient(app).open('/');
    control[hook] = refusal;
    const answer = await page.fill({ title: 'new', key: 'hunter2' }).press('Go');
    expect([answer.status, answer.find('main h1')[0].text, getReturnedInput(answer)]).toEqual([
      status,
      'Ours',
      ['new'],
    ]);
    expect(answer.html).not.toContain('hunter2');
  });

  test.each([403, 410])("includes a wizard's earlier steps, each as it was last left, on a %i", async (status) => {
    const step = (inputs) =>
      `<al-form>${inputs}<button name="move:-1">Back</button><button name="move:1">Next</button></al-form>`;
    const templates = {
      '0.html': step('<al-input name="title"><al-input type="password" name="key">'),
      '1.html': step('<al-textarea name="notes"/>'),
      '2.html': step(''),
    };
    const app = createRoutedApp(templates, { sessionAge: 60 });
    let isAllowed = true;
    app.page('/', {
      guard: (ctx) => (isAllowed ? {} : ctx.redirect('/elsewhere')),
      state: () => ({ step: 0, title: '', key: '', notes: '' }),
      template: ({ state }) => `${state.step}.html`,
      actions: { move: ({ state }, by) => (state.step += Number(by)) },
    });
    let page = await (await new TestClient(app).open('/')).fill({ title: 'first', key: 'hunter2' }).press('Next');
    page = await (await page.fill({ notes: 'long' }).press('Back')).fill({ title: 'second' }).press('Next');
    page = await page.press('Next');
    if (status === 410) passTime(61_000);
    isAllowed = false;
    const refused = await page.press('Next');
    expect([refused.status, getReturnedInput(refused)]).toEqual([status, ['second', 'long']]);
  });

  test('in a plain input gets a warning in development', async () => {
    const app = createRoutedApp(
      { 'a.html': '<al-form><input name="title"><button name="go">Go</button></al-form>' },
      { development: true },
    );
    app.page('/', { template: 'a.html', state: () => ({ title: '', go: 1 }) });
    await (await new TestClient(app).open('/')).fill({ title: 'a' }).press('Go');
    expect(app.logged.map(({ message }) => message)).toEqual([expect.stringContaining('"title" of / is plain HTML')]);
  });

  test("a guard's redirect is followed when nothing was typed", async () => {
    const { app, control } = guarded();
    const page = await new TestClient(app).open('/');
    control.guard = (ctx) => ctx.redirect('/b');
    expect((await page.press('Go')).text).toBe('elsewhere');
  });

  test('is given back, but for passwords, when the record cannot be read', async () => {
    const page = await new CookieClient(guarded().app).get('/');
    const passwords = page.hidden.__albpasswords__.replaceAll('&quot;', '"');
    const visitor = new CookieClient(guarded({ secret: 'another secret, which is also long enough' }).app);
    const { status, text } = await visitor.submit(page, { __albpasswords__: passwords, title: 'new', key: 'hunter2' });
    expect([status, text.includes('new</textarea>'), text.includes('hunter2')]).toEqual([400, true, false]);
  });

  test("is not taken from another visitor's form", async () => {
    const { app, control } = guarded();
    control.go = vi.fn();
    const [page, other] = [await new CookieClient(app).get('/'), new CookieClient(app)];
    await other.get('/');
    expect((await other.submit(page, { go: '' })).status).toBe(410);
    expect(control.go).not.toHaveBeenCalled();
  });
});

describe('inputs', () => {
  test('keep the types of what they were drawn over, and reach only the state', async () => {
    const app = createRoutedApp({
      'a.html': `<al-form><al-input type="number" name="row.n"><al-input type="checkbox" name="row.on">
        <al-input type="date" name="row.day"><al-select name="row.id" optionexpr="[(1, 'One'), (2, 'Two')]"/>
        <al-input name="user.name"><al-input name="session.role"><button name="go">Go</button></al-form>`,
    });
    const [user, row] = [{ name: 'Ida' }, { n: 1.5, on: true, day: new Date('2027-01-02T03:04:05Z'), id: 1 }];
    const seen = [];
    app.page('/', {
      template: 'a.html',
      guard: () => ({ user }),
      state: () => ({ row: { ...row } }),
      actions: { go: (ctx) => seen.push(structuredClone([ctx.state, { ...ctx.session }])) },
    });
    const page = await new TestClient(app).open('/');
    await page.press('Go');
    await page.fill({ 'row.n': '', 'row.on': false, 'row.id': 'Two' }).press('Go');
    const astray = await page.fill({ 'user.name': 'Eve', 'session.role': 'admin' }).press('Go');
    expect([astray.status, app.logged[0].message]).toEqual([500, expect.stringContaining("in the page's state")]);
    expect(seen).toEqual([
      [{ row }, {}],
      [{ row: { ...row, n: null, on: false, id: 2 } }, {}],
    ]);
    expect(user.name).toBe('Ida');
  });

  test('a password that stays in the state is not stored in the clear', async () => {
    const sessionDir = createTempDirectory();
    const { app } = office({ sessionDir });
    const again = await (await new TestClient(app).open('/sign-in'))
      .fill({ Name: 'Ida', Password: 'wrong' })
      .press('Sign in');
    expect([again.values('Name'), again.values('Password')]).toEqual([['Ida'], ['']]);
    expect(
      filesIn(sessionDir)
        .map((path) => readFileSync(path, 'utf8'))
        .join(),
    ).not.toContain('wrong');
  });
});

describe('what keeps nothing stores nothing', () => {
  test('routes, 404s, HEAD, and pages that are only looked at', async () => {
    const sessionDir = createTempDirectory();
    const { app } = office({ sessionDir }, { 'plain.html': 'plain' });
    app.route('GET', '/health', () => Response.json({ ok: true }));
    app.page('/plain', { template: 'plain.html' });
    app.page('/counts', { template: 'plain.html', data: (ctx) => Object.assign(ctx.session, { n: 1 }) });
    for (const [path, method] of [['/health'], ['/none'], ['/plain'], ['/counts', 'HEAD'], ['/sign-in', 'HEAD']]) {
      expect((await ask(app, path, { method })).headers.has('set-cookie'), path).toBe(false);
    }
    await ask(app, '/sign-in');
    expect(filesIn(sessionDir)).toEqual([]);
  });

  test('visitors who never come back do not crowd out one who does', async () => {
    const { app, signIn } = office(
      { sessionServer: new MemorySessionStore({ maxSessions: 20 }) },
      { 'plain.html': '' },
    );
    app.page('/counts', { template: 'plain.html', data: (ctx) => Object.assign(ctx.session, { n: 1 }) });
    const client = await signIn();
    for (let count = 0; count < 60; count++) await ask(app, '/counts');
    expect(shown(await client.open('/notes'))).toBe('Ida');
  });

  test('a message waits for a page that shows it to somebody', async () => {
    const { app } = office({}, { 'plain.html': '' });
    app.page('/plain', { template: 'plain.html' });
    app.page('/say', { template: 'plain.html', data: (ctx) => ctx.flash('Hello.') });
    const visitor = new CookieClient(app);
    for (const path of ['/say', '/plain', '/none']) await visitor.get(path);
    await visitor.get('/notes', { method: 'HEAD' });
    for (const name of ['sec-purpose', 'x-sec-purpose']) {
      expect((await visitor.get('/notes', { headers: { [name]: 'prefetch' } })).status).toBe(200);
    }
    expect(
      [await visitor.get('/notes'), await visitor.get('/notes')].map(({ text }) => text.includes('Hello.')),
    ).toEqual([true, false]);
  });
});

describe('a destination that the visitor supplies', () => {
  const OUTSIDE = [
    'https://evil.example/',
    '//evil.example',
    '/\\evil.example',
    '\t//evil.example',
    '/\t/evil.example',
    'javascript:alert(1)',
    'http:evil.example',
    '/.//evil.example',
    'http://localhost.evil.example/',
    'http://localhost@evil.example/',
  ];

  test('leads through sign-in to a page within the application', async () => {
    const page = await new TestClient(office().app).open('/notes/7?from=mail');
    expect(String((await page.fill({ Name: 'Ida' }).press('Sign in')).url)).toBe('http://localhost/notes/7?from=mail');
  });

  test.each(OUTSIDE)('is not followed to %j, whatever its key', async (target) => {
    const app = createRoutedApp({ 'a.html': '' });
    app.page('/go', { template: 'a.html', guard: (ctx) => ctx.redirect(ctx.query.next ?? ctx.query.back ?? '/home') });
    for (const key of ['next', 'back']) {
      const location = (await ask(app, `/go?${key}=${encodeURIComponent(target)}`)).headers.get('location');
      expect(new URL(location, 'http://localhost/go').origin).toBe('http://localhost');
    }
  });

  test("stays under the prefix, while the application's own destinations are free", async () => {
    const app = createRoutedApp({ 'a.html': '' }, { baseUrl: '/office' });
    app.page('/go', { template: 'a.html', guard: (ctx) => ctx.redirect(ctx.query.next ?? 'https://id.example/') });
    const go = async (query) => (await ask(app, `/office/go?${query}`)).headers.get('location');
    expect([await go('next=/office/a'), await go('next=/admin'), await go('next=/office/../admin')]).toEqual([
      '/office/a',
      'https://id.example/',
      'https://id.example/',
    ]);
  });
});
