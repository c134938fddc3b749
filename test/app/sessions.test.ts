import { readFileSync } from 'node:fs';
import {
  BranchingSessionContext,
  getAppClasses,
  MemorySessionStore,
  registerClass,
  SimpleApp,
  SimpleSessionApp,
} from 'albatross-ts';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { HOST, redisProgram, startRedis, waitForAssertion } from '../session/support/servers.js';
import { createTempDirectory } from '../support/files.js';
import { COUNTER, CookieClient, counting, createAppWithPages, createSinglePageApp, gate, secret } from './support.js';

const MODELS = ['hidden-field', 'session-server', 'session-file', 'branching-server'];
const STORED = MODELS.slice(1);
const classOf = (model) => getAppClasses('simple', model)[0];
const renderButtons = (...names) => names.map((name) => `<input type="submit" name="${name}">`).join('');
const COUNTER_WITH_BUTTONS = COUNTER.replace('</al-form>', `${renderButtons('spoil', 'fail', 'in')}</al-form>`);
const counter = (model, hooks, options) =>
  createSinglePageApp(
    COUNTER_WITH_BUTTONS,
    { ...counting, ...hooks },
    { sessionDir: createTempDirectory(), ...options },
    classOf(model),
  );
const add = { add: 'Add' };

afterEach(() => vi.useRealTimers());

describe('one scenario', () => {
  const FORM = (inputs) => `<al-form method="post">${inputs}<al-input type="submit" name="go" value="Go"></al-form>`;
  const files = (isRandom) => {
    const move = (name) => (isRandom ? `ctx.redirect('${name}')` : `await ctx.setPage('${name}')`);
    const display = (name) => `export const pageDisplay = (ctx) => ctx.runTemplate('${name}.html');`;
    return {
      'package.json': '{"type":"module"}',
      'start.html': `<p>Sign in</p>${FORM('<al-input name="name">')}`,
      'start.js': `${display('start')}
        export async function pageProcess(ctx) {
          if (!ctx.reqEquals('go')) return;
          ctx.renewSessionId();
          ctx.addSessionVars('name');
          ctx.flash('Welcome');
          ${move('basket')};
        }`,
      'basket.html': `<p><al-for vars="f" expr="__ctx__.take_flashes()"><al-value expr="f.message"> </al-for>
        <al-value expr="name">: <al-value expr="list(basket)"></p>${FORM(`<al-input name="item">${renderButtons('leave')}`)}`,
      'basket.js': `${display('basket')}
        export const pageEnter = (ctx) => ctx.defaultSessionVar('basket', new Set());
        export async function pageProcess(ctx) {
          if (ctx.reqEquals('go')) ctx.locals.basket.add(ctx.locals.item);
          if (!ctx.reqEquals('leave')) return;
          ctx.removeSession();
          ${move('start')};
        }`,
    };
  };
  const pairs = ['simple', 'modular', 'random'].flatMap((pages) => MODELS.map((model) => [pages, model]));
  const isSupported = ([pages, model]) => pages !== 'random' || model.startsWith('session');

  test.each(pairs.filter(isSupported))('%s pages, %s', async (pages, model) => {
    const path = createTempDirectory(files(pages === 'random'));
    const [App, Context] = getAppClasses(pages, model);
    const options = {
      baseUrl: '/shop',
      templatePath: path,
      modulePath: path,
      pagePath: path,
      sessionDir: createTempDirectory(),
    };
    const app = createAppWithPages({}, {}, options, App);
    if (pages === 'simple')
      for (const name of ['start', 'basket']) app.registerPage(name, await import(`${path}/${name}.js`));
    expect(app.createContext()).toBeInstanceOf(Context);

    const ann = new CookieClient(app);
    const follow = (page) => (page.status === 303 ? ann.get(page.headers.get('location')) : page);
    let page = await follow(await ann.get('/shop'));
    page = await follow(await ann.submit(page, { name: 'Ann', go: 'Go' }));
    expect(page.shown).toBe('Welcome Ann: []');
    page = await ann.submit(page, { item: 'tea', go: 'Go', name: 'not drawn' });
    const basket = await ann.submit(page, { item: 'jam', go: 'Go' });
    expect(basket.shown).toBe('Ann: [&#39;tea&#39;, &#39;jam&#39;]');
    expect((await new CookieClient(app).get('/shop/start')).shown).toBe('Sign in');

    page = await follow(await ann.submit(basket, { leave: '1' }));
    expect(page.shown).toBe('Sign in');
    expect((await ann.submit(basket, { go: 'Go' })).status).toBe(410);
    expect((await follow(await ann.submit(page, { name: 'Bo', go: 'Go' }))).shown).toBe('Welcome Bo: []');
    expect(app.logged.filter(({ level }) => level !== 'info')).toEqual([]);
  });

  test.each(pairs.filter((pair) => !isSupported(pair)))('%s pages refuse %s', (pages, model) => {
    expect(() => getAppClasses(pages, model)).toThrow(/links, which carry no hidden field/);
  });

  test('an unknown model is refused with the choices', () => {
    expect(() => getAppClasses('constructor', 'session-file')).toThrow(/simple, modular, random/);
  });
});

describe.each(MODELS)('%s', (model) => {
  test('S6: a rotated secret still opens forms, which are sealed anew', async () => {
    const newer = 'another secret, long enough to be accepted';
    const shared = { sessionServer: new MemorySessionStore(), sessionDir: createTempDirectory() };
    const visitor = new CookieClient(counter(model, {}, shared));
    const old = await visitor.get();
    visitor.send = counter(model, {}, { ...shared, secret: [newer, secret] }).fetch;
    const resealed = await visitor.submit(old, add);
    visitor.send = counter(model, {}, { ...shared, secret: newer }).fetch;
    expect((await visitor.submit(resealed, add)).shown).toBe('2');
    expect((await visitor.submit(old, add)).status).toBe(400);
  });

  test('S10: values keep their type and identity, and what cannot be stored is named', async () => {
    class Room {
      size = 4n;
    }
    registerClass(Room, { replace: true });
    const room = new Room();
    room.self = room;
    const value = { when: new Date(0), rooms: new Map([[room, new Set([room])]]) };
    let restored = null;
    const pageProcess = (ctx) => {
      restored = ctx.locals.value;
      ctx.defaultSessionVar('value', value);
      if (ctx.reqEquals('spoil')) ctx.locals.value = { list: [() => {}] };
    };
    const app = counter(model, { pageProcess });
    const visitor = new CookieClient(app);
    const page = await visitor.submit(await visitor.get());
    expect(restored).not.toBe(value);
    expect(restored).toStrictEqual(value);
    const [[key, members]] = restored.rooms;
    expect(members.has(key) && key.self === key).toBe(true);
    expect((await visitor.submit(page, { spoil: '1' })).status).toBe(500);
    expect(app.logged[0].error.message).toContain('locals.value.list[0]');
  });

  test('S12: altered, shortened, repeated or swapped hidden fields get a client error and change nothing', async () => {
    const visitor = new CookieClient(counter(model));
    const page = await visitor.get();
    const other = await new CookieClient(counter(model)).get();
    for (const [name, value] of Object.entries(page.hidden)) {
      const altered = `${value.slice(0, 20)}${value[20] === 'a' ? 'b' : 'a'}${value.slice(21)}`;
      for (const bad of [altered, value.slice(0, -4), '', other.hidden[name]]) {
        expect([400, 410]).toContain((await visitor.submit(page, { ...add, [name]: bad })).status);
      }
      expect((await visitor.submit(page, [[name, value]])).status).toBe(400);
    }
    expect((await visitor.submit(page, add)).shown).toBe('1');
  });

  test('S9: state past the limit fails on saving, with its size and the limit', async () => {
    const pageProcess = (ctx) => ctx.defaultSessionVar('big', 'x'.repeat(2000));
    const app = counter(model, { pageProcess }, { sessionLimits: { maxBytes: 1000 }, sealing: { maxBytes: 1000 } });
    expect((await new CookieClient(app).get()).status).toBe(500);
    expect(app.logged[0].error.message).toMatch(/takes 2\d{3} bytes and the limit is 1000/);
  });

  test('an old form gets the page for expiry, which the application can supply', async () => {
    const templates = { 'start.html': COUNTER, 'session_expired.html': 'Gone (<al-value expr="status">)' };
    const start = { ...counting, pageDisplay: (ctx) => ctx.runTemplate('start.html') };
    const visitor = new CookieClient(
      createAppWithPages(templates, { start }, { sessionAge: 60, sessionDir: createTempDirectory() }, classOf(model)),
    );
    const page = await visitor.submit(await visitor.get(), add);
    vi.useFakeTimers({ toFake: ['Date', 'performance'], now: Date.now() });
    vi.advanceTimersByTime(1e9);
    expect(await visitor.submit(page, add)).toMatchObject({ status: 410, text: 'Gone (410)' });
    expect((await visitor.get()).shown).toBe('0');
  });

  test('an error leaves the session as it was', async () => {
    const pageProcess = async (ctx) => {
      await counting.pageProcess(ctx);
      if (ctx.reqEquals('fail')) throw new Error('late');
    };
    const visitor = new CookieClient(counter(model, { pageProcess }));
    const page = await visitor.submit(await visitor.get(), add);
    expect((await visitor.submit(page, { ...add, fail: '1' })).status).toBe(500);
    expect((await visitor.submit(page, add)).shown).toBe('2');
  });

  test('a form drawn with saving off starts a new session and is processed', async () => {
    const pageEnter = (ctx) => {
      counting.pageEnter(ctx);
      ctx.setSaveSession(ctx.reqEquals('add'));
    };
    const visitor = new CookieClient(counter(model, { pageEnter }));
    const page = await visitor.get();
    expect([Object.keys(page.hidden), visitor.cookies.size]).toEqual([['__albform__'], 0]);
    expect((await visitor.submit(await visitor.submit(page, add), add)).shown).toBe('2');
  });

  test('a message survives a redirect and is shown once', async () => {
    const pageProcess = (ctx) => {
      if (!ctx.reqEquals('save')) return;
      ctx.flash('Saved; é', 'success');
      ctx.redirect('');
    };
    const pageDisplay = (ctx) => ctx.writeContent(JSON.stringify(ctx.takeFlashes()));
    const visitor = new CookieClient(counter(model, { pageProcess, pageDisplay }));
    expect((await visitor.get('?save=1')).status).toBe(303);
    expect(JSON.parse((await visitor.get()).text)).toEqual([{ message: 'Saved; é', kind: 'success' }]);
    expect((await visitor.get()).text).toBe('[]');
  });

  test('requests from other sites change nothing', async () => {
    const visitor = new CookieClient(counter(model, {}, { trustedOrigins: ['https://friend.example'] }));
    const page = await visitor.get();
    const statusWith = async (headers) => (await visitor.submit(page, headers, headers)).status;
    for (const headers of [
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site', origin: 'http://localhost' },
    ]) {
      expect([headers, await statusWith(headers)]).toEqual([headers, 403]);
    }
    // Origin alone can mislead, so the session's own record outweighs it. Hidden state is anybody's.
    const theirs = await new CookieClient(counter(model)).get();
    for (const origin of ['http://other.example', 'http://localhost:81', 'null']) {
      const forms = [page, theirs, { hidden: {} }, { hidden: { __albform__: 'made up' } }];
      const statuses = [];
      for (const form of forms) statuses.push((await visitor.submit(form, { origin }, { origin })).status);
      expect([origin, ...statuses]).toEqual([origin, model === 'hidden-field' ? 403 : 200, 403, 403, 403]);
    }
    for (const headers of [
      { 'sec-fetch-site': 'same-origin', origin: 'null' },
      { 'sec-fetch-site': 'cross-site', origin: 'https://friend.example' },
      { origin: 'http://localhost' },
    ]) {
      expect([headers, await statusWith(headers)]).toEqual([headers, 200]);
    }
    expect((await visitor.get('?add=1', { headers: { 'sec-fetch-site': 'cross-site' } })).shown).toBe('0');
    expect((await visitor.get('?add=1', { headers: { 'sec-fetch-site': 'none' } })).shown).toBe('1');
  });

  test('S7, S8: a form acts on the state that it showed, or has expired', async () => {
    const confirmed = [];
    const templates = {
      'start.html': '<al-form method="post"><al-input name="room"></al-form>',
      'confirm.html': `<al-form method="post">${renderButtons('back')}</al-form>`,
    };
    const pageDisplay = (ctx) => ctx.runTemplate(`${ctx.locals.__page__}.html`);
    const choose = (ctx) => {
      if (!ctx.reqEquals('room')) return;
      ctx.addSessionVars('room');
      return ctx.setPage('confirm');
    };
    const confirm = (ctx) => (ctx.reqEquals('back') ? ctx.setPage('start') : confirmed.push(ctx.locals.room));
    const pages = { start: { pageDisplay, pageProcess: choose }, confirm: { pageDisplay, pageProcess: confirm } };
    const visitor = new CookieClient(
      createAppWithPages(templates, pages, { sessionDir: createTempDirectory() }, classOf(model)),
    );
    const first = await visitor.get();
    const red = await visitor.submit(first, { room: 'red' });
    const afterBack = await visitor.submit(first, { room: 'green' });
    const blue = await visitor.submit(await visitor.submit(red, { back: '1' }), { room: 'blue' });
    const statuses = [afterBack.status, (await visitor.submit(red)).status, (await visitor.submit(blue)).status];
    if (model.startsWith('session')) expect([statuses, confirmed]).toEqual([[410, 410, 200], ['blue']]);
    else
      expect([statuses, confirmed]).toEqual([
        [200, 200, 200],
        ['red', 'blue'],
      ]);
  });
});

describe.each(STORED)('%s and its cookie', (model) => {
  test('S5: an id that was never issued is not adopted, and signing in ends the old one', async () => {
    const app = counter(
      model,
      { pageProcess: (ctx) => ctx.reqEquals('in') && ctx.renewSessionId() },
      { sessionAppid: 'desk' },
    );
    const visitor = new CookieClient(app);
    visitor.cookies.set('desk', 'a'.repeat(32));
    const page = await visitor.get();
    const [first] = visitor.cookies.values();
    expect(page.headers.get('set-cookie')).toMatch(/^desk=[0-9a-f]{32}; Path=\/; HttpOnly; SameSite=Lax$/);
    expect(first).not.toBe('a'.repeat(32));
    const signedIn = await visitor.submit(page, { in: '1' });
    expect(visitor.cookies.get('desk')).not.toBe(first);
    expect((await visitor.submit(signedIn)).status).toBe(200);
    visitor.cookies.set('desk', first);
    expect((await visitor.submit(page)).status).toBe(410);
  });

  test("S12: another visitor's form is refused", async () => {
    const app = counter(model);
    const [ann, bo] = [new CookieClient(app), new CookieClient(app)];
    const page = await ann.get();
    await bo.get();
    expect((await bo.submit(page, add)).status).toBe(410);
  });

  test('S3: a slow request does not revive a session that has ended', async () => {
    const [entered, resume] = [gate(), gate()];
    const pageProcess = async (ctx) => {
      if (!ctx.reqEquals('add')) return;
      entered.open(ctx.sesid());
      await resume.passed;
      ctx.locals.count = 99;
    };
    const app = counter(model, { pageProcess });
    const visitor = new CookieClient(app);
    const page = await visitor.get();
    const slow = visitor.submit(page, add);
    expect(await app.endSession(await entered.passed)).toBe(true);
    resume.open();
    expect([(await slow).status, (await visitor.submit(page)).status]).toEqual([410, 410]);
  });
});

test.each(['session-server', 'session-file'])('S1: %s keeps 200 of 200 overlapping writes', async (model) => {
  const visitor = new CookieClient(counter(model));
  const page = await visitor.get();
  await Promise.all(Array.from({ length: 200 }, (_, index) => visitor.submit(page, { add: index + 1 })));
  expect((await visitor.get()).shown).toBe('200');
});

test.skipIf(!redisProgram)('while Redis is down the visitor gets a 503, and afterwards carries on', async () => {
  const redis = await startRedis(() => ({ appendfsync: 'always' }));
  onTestFinished(redis.dispose);
  const visitor = new CookieClient(counter('branching-server', {}, { sessionServer: redis.url }));
  const page = await visitor.submit(await visitor.get(), add);
  visitor.send = counter('branching-server', {}, { sessionServer: HOST, serverPort: redis.port }).fetch;
  expect((await visitor.submit(page, add)).shown).toBe('2');
  await redis.kill();
  const { status, headers } = await visitor.submit(page, { add: 'Again' });
  expect([status, headers.get('retry-after'), headers.get('set-cookie')]).toEqual([503, '5', null]);
  await redis.start();
  await waitForAssertion(async () => expect((await visitor.submit(page, { add: 'Again' })).shown).toBe('2'));
});

describe('with a watched store', () => {
  function watched(hooks) {
    const store = new MemorySessionStore();
    const app = counter('session-server', hooks, { sessionServer: store, sessionAge: 60 });
    return { store, app, visitor: new CookieClient(app) };
  }

  test('S2: reading extends the session and writes nothing', async () => {
    const { store, visitor } = watched();
    await visitor.get('?add=1');
    const save = vi.spyOn(store, 'save');
    vi.useFakeTimers({ toFake: ['Date', 'performance'], now: Date.now() });
    for (let visit = 0; visit < 3; visit++) {
      vi.advanceTimersByTime(45_000);
      expect((await visitor.get()).shown).toBe('1');
    }
    expect(save).not.toHaveBeenCalled();
  });

  test.each([
    ['a redirect', (ctx) => ctx.redirect('next')],
    ['a stream', (ctx) => void ctx.sendContent('data')],
    ['a download', (ctx) => ctx.sendDownload('data')],
  ])('S4: a failed save turns %s into a 503, and the visitor stays signed in', async (_, answer) => {
    const pageDisplay = (ctx) => (ctx.reqEquals('answer') ? answer(ctx) : ctx.runTemplate('start.html'));
    const { store, app, visitor } = watched({ pageDisplay });
    await visitor.get('?add=1');
    vi.spyOn(store, 'save').mockRejectedValueOnce(new Error('down'));
    const { status, headers } = await visitor.get('?add=1&answer=1');
    expect([status, ...['location', 'set-cookie', 'content-disposition'].map((name) => headers.get(name))]).toEqual([
      503,
      null,
      null,
      null,
    ]);
    await visitor.get('?add=1&answer=1');
    expect([(await visitor.get()).shown, app.logged.length]).toEqual(['2', 1]);
  });

  test('state that cannot be read is replaced by a new session', async () => {
    const { store, visitor } = watched();
    await visitor.get('?add=1');
    const { acquire } = MemorySessionStore.prototype;
    vi.spyOn(store, 'acquire').mockImplementationOnce(async (claim) => {
      const found = await acquire.call(store, claim);
      return { ...found, data: found.data.slice(0, -3) };
    });
    expect(await visitor.get()).toMatchObject({ status: 200, shown: '0' });
  });
});

describe('branching', () => {
  test('each page resumes its own state, and shared values are common to all', async () => {
    class App extends SimpleSessionApp {
      createContext() {
        return new BranchingSessionContext(this);
      }
    }
    const pageProcess = (ctx) => {
      ctx.locals.total = (ctx.locals.total ?? 0) + 1;
      ctx.addSharedVars('total');
      return counting.pageProcess(ctx);
    };
    const template = COUNTER.replace('</p>', '/<al-value expr="total"></p>');
    const visitor = new CookieClient(createSinglePageApp(template, { ...counting, pageProcess }, {}, App));
    const first = await visitor.get();
    const second = await visitor.submit(first, add);
    const later = [
      await visitor.submit(second, add),
      await visitor.submit(first, { add: 'Again' }),
      await visitor.get(),
    ];
    expect(later.map(({ shown }) => shown)).toEqual(['2/3', '1/4', '0/5']);
  });

  test('versions are bounded', async () => {
    const visitor = new CookieClient(
      counter('session-file', {}, { branching: true, sessionLimits: { maxBranches: 3 } }),
    );
    const pages = [await visitor.get()];
    for (let step = 0; step < 4; step++) pages.push(await visitor.submit(pages.at(-1), add));
    expect([(await visitor.submit(pages[0])).status, (await visitor.submit(pages[3])).shown]).toEqual([410, '3']);
  });
});

test('session names can be added, listed and dropped', async () => {
  const seen = [];
  const pageProcess = (ctx) => {
    seen.push(ctx.sessionVars().join());
    if (seen.length > 1) return [ctx.delSessionVars(['a', 'unknown']), ctx.removeSessionVars('b')];
    expect(() => ctx.addSessionVars('__proto__')).toThrow(/reserved/);
    ctx.addSessionVars(['a', 'b'], 'c', 'neverAssigned');
    Object.assign(ctx.locals, { a: 1, b: 2, c: 3 });
  };
  const visitor = new CookieClient(createSinglePageApp('', { pageProcess }));
  for (let visit = 0; visit < 3; visit++) await visitor.get();
  expect(seen).toEqual(['', 'a,b,c', 'c']);
});

test('removeSession in pageEnter still displays the page, and the next request starts over', async () => {
  const pageDisplay = (ctx) => ctx.writeContent(ctx.locals.__page__);
  const start = { pageDisplay, pageProcess: (ctx) => ctx.reqEquals('out') && ctx.setPage('bye') };
  const bye = { pageDisplay, pageEnter: (ctx) => void ctx.removeSession() };
  const visitor = new CookieClient(createAppWithPages({}, { start, bye }, {}, SimpleSessionApp));
  await visitor.get();
  expect([(await visitor.get('?out=1')).text, visitor.cookies.size, (await visitor.get()).text]).toEqual([
    'bye',
    0,
    'start',
  ]);
});

test('a form sealed by version 1 of the formats still opens', async () => {
  const { madeAt, hidden } = JSON.parse(readFileSync('test/fixtures/form-v1.json', 'utf8'));
  vi.useFakeTimers({ toFake: ['Date'], now: madeAt });
  const pageDisplay = (ctx) => ctx.writeContent(JSON.stringify(ctx.locals));
  const app = createAppWithPages({}, { start: { pageDisplay }, edit: { pageDisplay } }, {}, SimpleApp);
  const { text } = await new CookieClient(app).submit({ hidden }, { title: 'Tea', tags: 'hot' });
  expect(JSON.parse(text)).toEqual({
    ...{ __page__: 'edit', __pages__: ['start'], when: '1970-01-01T00:00:00.000Z' },
    ...{ title: 'Tea', tags: ['hot'], photo: [], map: null },
  });
});
