import { symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Application,
  HiddenFieldSessions,
  MemorySessionStore,
  ModularApp,
  PageObjects,
  RandomModularSessionApp,
  SimpleApp,
  SimpleAppContext,
  SimpleSessionApp,
} from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import {
  CookieClient,
  createAppWithPages,
  createSinglePageApp,
  secret,
  sendRawRequest,
  served,
  tick,
} from './support.js';

describe('the run sequence', () => {
  const STEPS = 'loadSession loadPage validateRequest mergeRequest processRequest displayResponse saveSession'.split(
    ' ',
  );

  function traced(isValid) {
    const calls = [];
    class Traced extends SimpleApp {}
    for (const step of STEPS) {
      Traced.prototype[step] = async function (ctx) {
        calls.push(step);
        const result = await SimpleApp.prototype[step].call(this, ctx);
        return step === 'validateRequest' ? isValid : result;
      };
    }
    return { calls, app: createSinglePageApp('hello', {}, {}, Traced) };
  }

  test('calls each step in order, and a subclass can override any', async () => {
    const { app, calls } = traced(true);
    expect((await new CookieClient(app).get()).text).toBe('hello');
    expect(calls).toEqual(STEPS);
  });

  test('skips only merging and processing for a request that is not valid', async () => {
    const { app, calls } = traced(false);
    await new CookieClient(app).get();
    expect(calls).toEqual(STEPS.filter((step) => !/merge|process/.test(step)));
  });

  test('createContext can preset locals and headers', async () => {
    class Context extends SimpleAppContext {
      shout(text) {
        return text.toUpperCase();
      }
    }
    class App extends SimpleApp {
      createContext() {
        const ctx = new Context(this);
        ctx.locals.site = 'desk';
        ctx.setHeader('X-Site', 'desk');
        return ctx;
      }
    }
    const page = await new CookieClient(
      createSinglePageApp('<al-value expr="__ctx__.shout(site)">', {}, {}, App),
    ).get();
    expect([page.text, page.headers.get('x-site')]).toEqual(['DESK', 'desk']);
  });

  test('an application can be composed from its models', async () => {
    const models = { pageModel: new PageObjects('start'), sessionModel: new HiddenFieldSessions() };
    expect((await new CookieClient(createSinglePageApp('composed', {}, models, Application)).get()).text).toBe(
      'composed',
    );
  });

  test('options are checked when the application is made', () => {
    const make = (options) => () => new SimpleApp({ templatePath: '.', startPage: 'a', secret, ...options });
    expect(make({ secret: 'short' })).toThrow(/at least 32 bytes/);
    expect(make({ startPage: undefined })).toThrow(/startPage/);
    expect(make({ templatePath: undefined })).toThrow(/templatePath/);
    expect(make({ limits: { bodybytes: 1 } })).toThrow(/"bodyBytes"/);
    expect(make({ limits: { fields: '5' } })).toThrow(/limits.fields/);
    expect(make({ trustProxy: 'nonsense' })).toThrow(/trustProxy/);
    expect(() => make({})().registerPage('a', { page_display() {} })).toThrow(/none of the hooks/);
  });
});

describe.each([
  ['synchronous', (note) => note()],
  ['asynchronous', (note) => tick().then(note)],
])('page moves with %s hooks', (_, run) => {
  /** The hooks that run when the start page's pageProcess does `moves`, and the page and stack after it. */
  async function trace(moves, enterB = () => {}) {
    const calls = [];
    const page = (name) => ({
      pageEnter: (ctx, ...args) =>
        run(() => calls.push(`${name}.enter${args.join('')}`) && name === 'b' && enterB(ctx)),
      pageLeave: () => run(() => calls.push(`${name}.leave`)),
      pageProcess: (ctx) => name === 'start' && moves(ctx),
      pageDisplay: (ctx) => ctx.writeContent([...ctx.locals.__pages__, ctx.locals.__page__].join('/')),
    });
    const app = createAppWithPages({}, Object.fromEntries(['start', 'a', 'b', 'c'].map((name) => [name, page(name)])));
    const { text, status } = await new CookieClient(app).get();
    return status === 200 ? `${calls.slice(1).join(' ')} => ${text}` : app.logged[0].error.message;
  }

  test('set, push and pop run the hooks of the specification', async () => {
    expect(await trace((ctx) => ctx.setPage('a', 1, 2))).toBe('start.leave a.enter12 => a');
    expect(await trace((ctx) => ctx.setPage('start'))).toBe('start.enter => start');
    expect(await trace((ctx) => ctx.pushPage('a', 1))).toBe('a.enter1 => start/a');
    const popTo = (target) => async (ctx) => {
      for (const name of 'abc') await ctx.pushPage(name);
      await ctx.popPage(target);
    };
    expect(await trace(popTo())).toBe('a.enter b.enter c.enter c.leave => start/a/b');
    expect(await trace(popTo('a'))).toBe('a.enter b.enter c.enter c.leave b.leave => start/a');
    expect(await trace(popTo('c'))).toBe('a.enter b.enter c.enter => start/a/b/c');
  });

  test('moves that are not awaited finish, in order', async () => {
    const moves = (ctx) => {
      ctx.pushPage('a');
      ctx.pushPage('b');
      ctx.popPage();
      ctx.clearPageStack();
      ctx.pushPage('c');
    };
    expect(await trace(moves)).toBe('a.enter b.enter b.leave c.enter => a/c');
  });

  test('a hook can move on from within a move', async () => {
    const onward = (ctx) => ctx.setPage('c');
    expect(await trace((ctx) => ctx.setPage('b'), onward)).toBe('start.leave b.enter b.leave c.enter => c');
    const twice = (ctx) => void [ctx.setPage('b'), ctx.pushPage('a')];
    expect(await trace(twice, onward)).toBe('start.leave b.enter b.leave c.enter a.enter => c/a');
  });

  test('a failed move is reported even if it was not awaited, unless the hook caught it', async () => {
    const fail = () => {
      throw new Error('no entry');
    };
    expect(await trace((ctx) => void ctx.setPage('b'), fail)).toBe('no entry');
    const recover = async (ctx) => {
      try {
        await ctx.setPage('b');
      } catch {
        await ctx.setPage('a');
      }
    };
    expect(await trace(recover, fail)).toBe('start.leave b.enter b.leave a.enter => a');
  });

  test('impossible moves name their cause', async () => {
    expect(await trace((ctx) => ctx.popPage())).toMatch(/stack is empty/);
    expect(await trace((ctx) => ctx.popPage('a'))).toMatch(/"a" is not on the page stack/);
    expect(await trace((ctx) => ctx.setPage('strat'))).toMatch(/"strat"; did you mean "start"/);
  });
});

test('a session whose page no longer exists starts over', async () => {
  const show = { pageDisplay: (ctx) => ctx.writeContent(ctx.locals.__page__) };
  const options = { sessionServer: new MemorySessionStore() };
  const start = { ...show, pageProcess: (ctx) => ctx.reqEquals('go') && ctx.setPage('old') };
  const visitor = new CookieClient(createAppWithPages({}, { start, old: show }, options, SimpleSessionApp));
  expect((await visitor.get('?go=1')).text).toBe('old');
  visitor.send = createAppWithPages({}, { start }, options, SimpleSessionApp).fetch;
  expect((await visitor.get()).text).toBe('start');
});

describe('page modules', () => {
  const saying = (text) => `export const pageDisplay = (ctx) => ctx.writeContent(${text});`;
  const modular = (files, options) => {
    const modulePath = createTempDirectory({ 'package.json': '{"type":"module"}', ...files });
    return createAppWithPages({}, {}, { modulePath, ...options }, ModularApp);
  };

  test('load on demand from JavaScript, TypeScript, CommonJS and default exports', async () => {
    const app = modular({
      'start.js': `export const pageProcess = (ctx) => void ctx.setPage(ctx.request.fieldValue('to'));`,
      'user/list.ts': `const Kind = { List: 7 } as const;\n${saying('String(Kind.List as number)')}`,
      'old.cjs': `module.exports = { pageDisplay(ctx) { ctx.writeContent('common'); } };`,
      'object.js': `export default { text: 'object', pageDisplay(ctx) { ctx.writeContent(this.text); } };`,
      'broken.js': 'this is never loaded',
    });
    const texts = [];
    for (const name of ['user/list', 'old', 'object'])
      texts.push((await new CookieClient(app).get(`?to=${name}`)).text);
    expect(texts).toEqual(['7', 'common', 'object']);
    expect([app.isPageModule('user/list'), app.isPageModule('user')]).toEqual([true, false]);
    expect((await new CookieClient(app).get('?to=../start')).status).toBe(500);
    expect(app.logged[0].error.code).toBe('unknown-page');
  });

  test.each([
    [true, 'second'],
    [false, 'first'],
  ])('with development %s, an edited module gives "%s"', async (development, expected) => {
    const app = modular({ 'start.js': saying('"first"') }, { development });
    await new CookieClient(app).get();
    const file = join(app.modulePath(), 'start.js');
    writeFileSync(file, saying('"second"'));
    utimesSync(file, 1e9, 1e9);
    expect((await new CookieClient(app).get()).text).toBe(expected);
  });
});

describe('random-access pages', () => {
  function site(options = {}, App = RandomModularSessionApp) {
    const root = createTempDirectory({
      'package.json': '{"type":"module"}',
      'secret.html': 'SECRET',
      'secret.js': 'export const pageDisplay = (ctx) => ctx.writeContent("SECRET");',
      'pages/start.html': '<al-a href="user/list">users</al-a>',
      'pages/user/list.js': 'export const pageEnter = (ctx) => { ctx.locals.n = 3; };',
      'pages/user/list.html': '<al-value expr="__page__">: <al-value expr="n">',
      'pages/café.html': 'coffee',
      'pages/letter.tmpl': '#set $n = 2\n$n $__page__',
      'pages/_layout.html': 'SECRET',
      'pages/.hidden.html': 'SECRET',
      'pages/helper.js': 'export const help = "SECRET";',
      'pages/move.js': 'export const pageProcess = (ctx) => ctx.setPage("start");',
      ...options.files,
    });
    symlinkSync(join(root, 'secret.js'), join(root, 'pages/linked.js'));
    symlinkSync(join(root, 'secret.html'), join(root, 'pages/linked2.html'));
    return createAppWithPages({}, {}, { pagePath: join(root, 'pages'), baseUrl: '/app', ...options }, App);
  }

  test('the URL picks a module, a template or both', async () => {
    const visitor = new CookieClient(site());
    expect((await visitor.get('/app/start')).text).toBe('<a href="/app/user/list">users</a>');
    expect((await visitor.get('/app/user/list?x=1')).text).toBe('user/list: 3');
    expect((await visitor.get('/app/café')).text).toBe('coffee');
    expect((await visitor.get('/app/letter')).text).toBe('2 letter');
    for (const path of ['/app', '/app/']) expect((await visitor.get(path)).headers.get('location')).toBe('/app/start');
  });

  test('a base that is only a script name is found in the path', async () => {
    const page = await new CookieClient(site({ baseUrl: 'app.cgi' })).get('/cgi-bin/app.cgi/start');
    expect(page.text).toContain('href="/cgi-bin/app.cgi/user/list"');
  });

  test('nothing but pages can be reached', async () => {
    const { port } = await served(site());
    const names = [
      'nope',
      '../secret',
      '%2e%2e/secret',
      '..%2fsecret',
      '..%5csecret',
      '/etc/passwd',
      'start%00',
      '%ff',
    ];
    names.push(
      '_layout',
      '.hidden',
      'helper',
      'linked',
      'linked2',
      'user',
      'start.html',
      'user/list.js',
      'x'.repeat(3000),
    );
    for (const path of [...names.map((name) => `/app/${name}`), '/application/start', '/start']) {
      const { status, text } = await sendRawRequest(port, { path });
      expect([path, status, text.includes('SECRET')]).toEqual([path, 404, false]);
    }
  });

  test('the page for a bad URL, and the mapping of URLs, can be replaced', async () => {
    const own = await new CookieClient(site({ files: { 'pages/not_found.html': 'lost' } })).get('/app/not_found');
    expect([own.status, own.text]).toEqual([404, 'lost']);
    class Everything extends RandomModularSessionApp {
      getPageFromUri() {
        return 'café';
      }
    }
    expect((await new CookieClient(site({}, Everything)).get('/app/any/thing')).text).toBe('coffee');
  });

  test('setPage is refused with the cure', async () => {
    const app = site();
    await new CookieClient(app).get('/app/move');
    expect(app.logged[0].error.message).toMatch(/ctx\.redirect/);
  });
});
