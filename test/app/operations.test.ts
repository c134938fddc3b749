import { AsyncLocalStorage } from 'node:async_hooks';
import { spawnSync } from 'node:child_process';
import { tracingChannel } from 'node:diagnostics_channel';
import { MemorySessionStore } from 'albatross-ts';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findFreePort } from '../session/support/processes.mjs';
import { altered } from '../session/support/sessions.js';
import { CookieClient, createSinglePageApp, secret, served } from './support.js';

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
const fail = () => Promise.reject(new Error('no rooms'));

/** Sends one request to an application with the default logger, in a process of its own. */
function printedBy(options) {
  const program = `import { SimpleSessionApp } from 'albatross-ts';
    const app = new SimpleSessionApp({ templatePath: '.', startPage: 'a', secret: '${secret}', ...${options} });
    app.registerPage('a', { pageDisplay: (ctx) => ctx.writeContent('hello') });
    console.log((await app.fetch(new Request('http://localhost/?q=private'))).status);`;
  return spawnSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' });
}

describe('the access log', () => {
  test('is off by default', async () => {
    const app = createSinglePageApp('hello');
    const { headers } = await new CookieClient(app).get();
    expect([app.logged, headers.get('x-request-id')]).toEqual([[], null]);
  });

  test('goes to standard error, without the query', () => {
    const { stdout, stderr } = printedBy('{ accessLog: true }');
    expect(stdout).toBe('200\n');
    expect(stderr).toMatch(/^\S+Z info [\da-f-]{36} 200 5 B \d+\.\d ms - GET \/\n$/);
  });

  test("goes to the application's logger, and shares its id with a failure", async () => {
    const app = createSinglePageApp('', { pageDisplay: fail }, { accessLog: true });
    await new CookieClient(app).get();
    await expect.poll(() => app.logged).toHaveLength(2);
    const [failure, access] = app.logged;
    expect(access).toMatchObject({ level: 'info', status: 500, requestId: expect.stringMatching(UUID) });
    expect(failure).toMatchObject({ requestId: access.requestId, message: expect.stringContaining(access.requestId) });
  });

  test('counts the bytes of whole, streamed and broken answers', async () => {
    const entries = [];
    async function pageDisplay(ctx) {
      if (!ctx.request.query) return ctx.writeContent('é');
      await ctx.request.writeContent('€');
      await (ctx.request.query === 'broken' ? fail() : ctx.request.writeContent(new Uint8Array(4)));
    }
    const { url } = await served(
      createSinglePageApp('', { pageDisplay }, { accessLog: (entry) => entries.push(entry) }),
    );
    for (const [query, method] of [[''], ['', 'HEAD'], ['?streamed'], ['?broken']]) {
      await new CookieClient(url).get(query, { method }).catch(() => {});
    }
    expect(entries.map(({ method, bytes, brokenOff }) => [method, bytes, brokenOff])).toEqual([
      ['GET', 2, false],
      ['HEAD', 0, false],
      ['GET', 7, false],
      ['GET', 3, true],
    ]);
    for (const entry of entries) expect(entry).toMatchObject({ address: '127.0.0.1', path: '/', status: 200 });
  });

  test('that fails costs the visitor nothing', async () => {
    const app = createSinglePageApp('hello', {}, { accessLog: fail });
    expect((await new CookieClient(app).get()).text).toBe('hello');
    await expect.poll(() => app.logged).toMatchObject([{ level: 'error', error: { message: 'no rooms' } }]);
  });
});

describe('a request id', () => {
  const showId = { pageDisplay: (ctx) => ctx.writeContent(ctx.request.id) };

  test.each([
    ['a trusted proxy', 'loopback', 'Root=1-67891233-abcdef', /^Root=1-67891233-abcdef$/],
    ['anyone else', undefined, 'chosen', UUID],
    ['a proxy, with a space in it', 'loopback', 'a 200 b', UUID],
    ['a proxy, too long', 'loopback', 'a'.repeat(201), UUID],
  ])('from %s', async (_, trustProxy, sent, expected) => {
    const { url } = await served(createSinglePageApp('', showId, { trustProxy }));
    expect((await new CookieClient(url).get('', { headers: { 'x-request-id': sent } })).text).toMatch(expected);
  });

  test('is read from and sent in requestIdHeader, on error pages too', async () => {
    const options = { requestIdHeader: 'X-Trace', trustProxy: 'loopback' };
    const { url } = await served(createSinglePageApp('', showId, options));
    const page = await new CookieClient(url).get('', { headers: { 'x-trace': 'abc' } });
    expect([page.text, page.headers.get('x-trace')]).toEqual(['abc', 'abc']);
    const app = createSinglePageApp('', { pageDisplay: fail }, options);
    expect((await new CookieClient(app).get()).headers.get('x-trace')).toBe(app.logged[0].requestId);
    expect(() => createSinglePageApp('', {}, { requestIdHeader: true })).toThrow('requestIdHeader');
  });
});

describe('diagnostics_channel', () => {
  /** Nests spans as a tracer does, and gives those that have ended. */
  function spans() {
    const [ended, current] = [[], new AsyncLocalStorage()];
    for (const name of ['request', 'step', 'store']) {
      const channel = tracingChannel(`albatross-ts:${name}`);
      const handlers = { asyncEnd: ({ span, error }) => ended.push(error ? `${span}: ${error.message}` : span) };
      channel.start.bindStore(current, (message) => {
        message.span = `${current.getStore() ?? ''}/${message.step ?? message.operation ?? name}`;
        return message.span;
      });
      channel.subscribe(handlers);
      onTestFinished(() => {
        channel.unsubscribe(handlers);
        channel.start.unbindStore(current);
      });
    }
    return ended;
  }

  test('publishes a request, its steps and its calls of the store, each inside its cause', async () => {
    const visitor = new CookieClient(
      createSinglePageApp('', {
        pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
        pageProcess: (ctx) => ctx.locals.count++,
      }),
    );
    await visitor.get();
    const ended = spans();
    await visitor.get();
    await expect.poll(() => ended).toContain('/request');
    expect(ended).toEqual([
      '/request/loadSession/acquire',
      ...['loadSession', 'loadPage', 'validateRequest', 'mergeRequest', 'processRequest', 'displayResponse'].map(
        (step) => `/request/${step}`,
      ),
      '/request/save',
      '/request',
    ]);
  });

  test('publishes a failure as an error, and a redirect as none', async () => {
    const ended = spans();
    expect((await new CookieClient(createSinglePageApp('', { pageProcess: fail })).get()).status).toBe(500);
    expect(
      (await new CookieClient(createSinglePageApp('', { pageProcess: (ctx) => ctx.redirect('/b') })).get()).status,
    ).toBe(303);
    expect(ended.filter((span) => span.includes('process'))).toEqual([
      '/request/processRequest: no rooms',
      '/request/processRequest',
    ]);
  });
});

describe('a store that fails', () => {
  const expectOneLine = ({ stdout, stderr }, words) => {
    expect(stdout).toBe('503\n');
    expect(stderr).toMatch(/^\S+ error \[\w+\] GET \/ 503 .*The session store is unavailable: .*\n$/);
    expect(stderr).toMatch(words);
    expect(stderr).not.toContain('hunter2');
  };

  test.each([
    ['postgres', /PostgreSQL at 127.0.0.1:\d+\/0: connect ECONNREFUSED/],
    ['redis', /Redis at 127.0.0.1:\d+: connect ECONNREFUSED/],
  ])('gives a 503 and one line without its password: %s', async (scheme, words) => {
    expectOneLine(
      printedBy(`{ sessionServer: '${scheme}://desk:hunter2@127.0.0.1:${await findFreePort()}/0' }`),
      words,
    );
  });

  test("and so does one of the application's own that quotes its URL", () => {
    const store = `{ acquire() {}, create() { throw new Error('no mysql://desk:hunter2@db/desk\\n at all'); } }`;
    expectOneLine(printedBy(`{ sessionServer: ${store} }`), /mysql:\/\/desk:\*\*\*@db/);
  });

  test.each(['acquire', 'save'])('in %s is logged once, and the next request tries again', async (method) => {
    const [store, broken] = [new MemorySessionStore(), {}];
    const hooks = { pageEnter: (ctx) => ctx.defaultSessionVar('count', 0), pageProcess: (ctx) => ctx.locals.count++ };
    const app = createSinglePageApp('<al-value expr="count">', hooks, { sessionServer: altered(store, broken) });
    const visitor = new CookieClient(app);
    await visitor.get();
    Object.assign(broken, { [method]: fail });
    const { status, headers } = await visitor.get();
    expect([status, headers.get('retry-after'), app.logged.length]).toEqual([503, '5', 1]);
    delete broken[method];
    expect((await visitor.get()).text).toBe('2');
  });
});
