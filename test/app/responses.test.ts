import { createReadStream, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { SimpleApp, SimpleSessionApp, UserError } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import {
  COUNTER,
  CookieClient,
  counting,
  createAppWithPages,
  createSinglePageApp,
  gate,
  sendRawRequest,
  served,
  tick,
} from './support.js';

const displaying = (pageDisplay, options) => createSinglePageApp('', { pageDisplay }, options);
const fail = () => {
  throw new Error('the <private> cause');
};

describe('headers', () => {
  test('have defaults, and can be set, added and deleted in any case', async () => {
    const app = displaying((ctx) => {
      ctx.addHeader('X-List', 'a');
      ctx.addHeader('x-list', 2);
      ctx.setHeader('cache-CONTROL', 'max-age=5');
      ctx.delHeader('PRAGMA');
      ctx.request.setStatus(201);
      ctx.writeContent(`é ${ctx.getHeader('X-LIST')} ${ctx.getHeader('absent')}`);
    });
    const { status, headers, text } = await new CookieClient((await served(app)).url).get();
    expect([status, text, headers.has('pragma')]).toEqual([201, 'é a,2 undefined', false]);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'text/html; charset=utf-8',
      'content-length': '16',
      'cache-control': 'max-age=5',
      'x-list': 'a, 2',
    });
  });

  test('cannot change once content has been sent', async () => {
    const app = displaying((ctx) => {
      ctx.sendContent('a');
      for (const call of ['setHeader', 'addHeader', 'delHeader', 'writeHeaders', 'renewSessionId']) {
        expect(() => ctx[call]('X', '1')).toThrow(/already been sent/);
      }
      ctx.writeContent('b');
    });
    expect((await new CookieClient(app).get()).text).toBe('ab');
  });

  test('a raw response has only the headers written', async () => {
    const app = displaying((ctx) => {
      ctx.setSaveSession(false);
      ctx.request.writeHeader('Content-Type', 'text/csv');
      ctx.request.endHeaders();
      ctx.request.writeContent('a,b');
    });
    const { headers, text } = await new CookieClient(app).get();
    expect([[...headers], text]).toEqual([[['content-type', 'text/csv']], 'a,b']);
  });

  test('HEAD and 204 have no body', async () => {
    const app = displaying((ctx) => {
      if (ctx.reqEquals('empty')) ctx.request.setStatus(204);
      return ctx.reqEquals('stream') ? ctx.sendContent('body') : ctx.writeContent('body');
    });
    for (const visitor of [new CookieClient(app), new CookieClient((await served(app)).url)]) {
      const head = await visitor.get('', { method: 'HEAD' });
      expect([head.text, head.headers.get('content-length')]).toEqual(['', '4']);
      expect(await visitor.get('?stream=1', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
      expect(await visitor.get('?empty=1')).toMatchObject({ status: 204, text: '' });
    }
    expect(app.logged).toEqual([]);
  });

  test('any text stays text in headers, cookies, download names, redirects and the log', async () => {
    let text = '';
    const app = displaying((ctx) => {
      ctx.setHeader('X-Text', text);
      ctx.setCookie('note', text);
      if (ctx.reqEquals('fail')) throw new Error(text);
      if (ctx.reqEquals('download')) return ctx.sendDownload('x', { filename: `a${text}` });
      if (ctx.reqEquals('read')) return ctx.writeContent(JSON.stringify(ctx.request.getCookie('note')));
      ctx.redirect(`list?q=${text}`);
    });
    const visitor = new CookieClient((await served(app)).url);
    const piece = fc.constantFrom(
      '\r\n',
      '\n',
      '\0',
      '\x1b',
      '"',
      ';',
      '\\',
      '/',
      '%',
      ' ',
      'X-Evil: 1',
      'é',
      '😀',
      '\u202e',
    );
    const property = fc.property(fc.string({ unit: piece }), async (sample) => {
      text = sample;
      const [redirect, download] = [await visitor.get(), await visitor.get('?download=1')];
      expect([redirect.status, download.status, redirect.headers.has('x-evil')]).toEqual([303, 200, false]);
      expect(decodeURIComponent(redirect.headers.get('location'))).toBe(`/list?q=${text}`);
      expect(download.headers.get('content-disposition')).toMatch(
        /^attachment; filename=(?:"[^"\\/;]*"|[\w!#$&'*+.^`|~-]+)(; filename\*=UTF-8''[\w.%-]+)?$/,
      );
      expect(JSON.parse((await visitor.get('?read=1')).text)).toBe(text);
      await visitor.get('?fail=1');
      expect(app.logged.pop().message).not.toMatch(/[\p{Cc}\u202e]/u);
    });
    await fc.assert(property, { seed: 6, numRuns: 40 });
  });

  test('S9: a cookie that a browser would drop fails, with its size', async () => {
    const app = displaying((ctx) => ctx.setCookie('big', 'x'.repeat(5000)));
    expect((await new CookieClient(app).get()).status).toBe(500);
    expect(app.logged[0].message).toMatch(/50\d\d bytes and the limit is 4096/);
  });
});

describe('redirects', () => {
  const redirecting = (options, to) =>
    displaying((ctx) => {
      ctx.writeContent('dropped');
      ctx.redirect(to ?? ctx.request.fieldValue('to'));
    }, options);

  test.each([
    ['/', 'list', '/list'],
    ['/app/', 'user/list?a=1', '/app/user/list?a=1'],
    ['app', '', '/app/'],
    ['/app', '/other', '/other'],
    ['/app', 'https://example.com/a b', 'https://example.com/a%20b'],
    ['https://desk.example/app', 'list', 'https://desk.example/app/list'],
    ['/', '\\example.com', '/%5Cexample.com'],
    ['/', '\t/example.com', '/%09/example.com'],
  ])('under %s, %j goes to %s, whatever the Host header', async (baseUrl, to, location) => {
    const { port } = await served(redirecting({ baseUrl }, to));
    const headers = { host: 'evil.example', 'x-forwarded-host': 'evil.example', 'x-forwarded-prefix': '/evil' };
    const response = await sendRawRequest(port, { path: '/app', headers });
    expect([response.status, response.headers.location, response.text]).toEqual([303, location, '']);
    expect(response.headers['set-cookie']).toHaveLength(1);
  });

  test.each(['//evil.example/app', '/\\evil.example/app', 'http://evil.example//evil.example/app'])(
    'the path %s cannot steer one either',
    async (path) => {
      const { port } = await served(redirecting({ baseUrl: 'app' }));
      const { headers } = await sendRawRequest(port, { path: `${path}?to=list` });
      expect(new URL(headers.location, 'http://desk.example').host).toBe('desk.example');
    },
  );

  test('pass through a template', async () => {
    const page = await new CookieClient(createSinglePageApp(`half<al-exec expr="__ctx__.redirect('list')">`)).get();
    expect([page.status, page.text]).toEqual([303, '']);
  });
});

describe('behind a proxy', () => {
  const headers = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9', 'x-forwarded-proto': 'https' };
  const describeClient = ({ request }) => `${request.getClientAddress()} ${request.getScheme()}`;

  test.each([
    [undefined, '127.0.0.1 http'],
    ['10.0.0.0/8', '127.0.0.1 http'],
    ['loopback', '203.0.113.9 https'],
    [true, '203.0.113.9 https'],
    [2, '198.51.100.1 https'],
    [['loopback', '203.0.113.0/24'], '198.51.100.1 https'],
  ])('S11: trustProxy %j sees %s', async (trustProxy, expected) => {
    const app = displaying((ctx) => ctx.writeContent(describeClient(ctx)), { trustProxy });
    const page = await new CookieClient((await served(app)).url).get('', { headers });
    expect([page.text, page.headers.get('set-cookie').includes('; Secure')]).toEqual([expected, true]);
    expect(app.logged).toEqual([]);
  });

  test('S11: a secure cookie over plain http is explained, to the log once and to the visitor', async () => {
    const app = createSinglePageApp(COUNTER, counting, { cookie: { secure: true } });
    const page = await new CookieClient(app).get();
    await new CookieClient(app).get();
    expect(app.logged.map(({ message }) => message)).toEqual([expect.stringContaining('browsers drop it')]);
    expect((await new CookieClient(app).submit(page)).text).toContain('did not keep its cookie');
  });

  test('a prefix that the proxy removed is put back', async () => {
    const visitor = new CookieClient(createSinglePageApp(COUNTER, counting, { trustProxy: true }));
    const page = await visitor.get('/x', { headers: { 'x-forwarded-prefix': '/desk/' } });
    expect([page.action, /Path=([^;]*)/.exec(page.headers.get('set-cookie'))[1]]).toEqual(['/desk/x', '/desk']);
  });
});

describe('errors', () => {
  const BROKEN = 'first half\n<al-value expr="missing.name">';

  test('visitors get no half page and no details, and the log gets them under the same reference', async () => {
    const app = createSinglePageApp(BROKEN, { pageProcess: (ctx) => ctx.setHeader('X-Half', 1) });
    const page = await new CookieClient(app).get('/?password=hunter2');
    expect([page.status, page.headers.has('x-half')]).toEqual([500, false]);
    expect(page.text).not.toMatch(/first half|missing|start\.html|\bat /);
    expect(app.logged).toMatchObject([{ level: 'error', path: '/', status: 500, error: { line: 2 } }]);
    expect(page.text).toContain(app.logged[0].reference);
    expect(app.logged[0].message).not.toContain('hunter2');
  });

  test('development shows the place and the excerpt, escaped', async () => {
    const { text } = await new CookieClient(createSinglePageApp(BROKEN, {}, { development: true })).get();
    expect(text).toMatch(/start\.html:2:\d+/);
    expect(text).toContain('&lt;al-value expr=&quot;missing.name&quot;&gt;');
  });

  test.each([
    [false, /^Sorry $/],
    [true, /^Sorry Error: the &lt;private&gt; cause/],
  ])('the application may have its own page (development: %s)', async (development, expected) => {
    const templates = { 'uncaught_exception.html': 'Sorry <al-value expr="python_exc"><al-value expr="html_exc">' };
    const page = await new CookieClient(
      createAppWithPages(templates, { start: { pageDisplay: fail } }, { development }),
    ).get();
    expect([page.status, page.text]).toEqual([500, expect.stringMatching(expected)]);
  });

  test.each(['createContext', 'handleException', 'saveSession'])(
    'a failing %s still gives a 500 page',
    async (step) => {
      class App extends SimpleApp {}
      App.prototype[step] = fail;
      const app = createAppWithPages({ 'uncaught_exception.html': BROKEN }, { start: { pageDisplay: fail } }, {}, App);
      const page = await new CookieClient(app).get();
      expect([page.status, page.shown]).toEqual([500, 'The fault has been logged.']);
      expect(app.logged[0].message).toContain('<private>');
    },
  );

  test.each([undefined, null, 'text', Object.create(null)])('throwing %o gives a 500 page', async (thrown) => {
    expect((await new CookieClient(displaying(() => Promise.reject(thrown))).get()).status).toBe(500);
  });

  test('a UserError is shown with its status', async () => {
    const app = displaying(() => Promise.reject(new UserError('forbidden', 'Not <yours>.', { status: 403 })));
    expect(await new CookieClient(app).get()).toMatchObject({ status: 403, shown: 'Not &lt;yours&gt;.' });
  });

  test('a handler can recover to another page', async () => {
    class App extends SimpleSessionApp {
      async handleException(ctx) {
        ctx.setSaveSession(true);
        await ctx.setPage('home');
        ctx.redirect('');
      }
    }
    const home = { pageDisplay: (ctx) => ctx.writeContent('home') };
    const visitor = new CookieClient(createAppWithPages({}, { start: { pageDisplay: fail }, home }, {}, App));
    expect([(await visitor.get()).status, (await visitor.get()).text]).toEqual([303, 'home']);
  });

  test('the default logger keeps a line break in a message from starting an entry', async () => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    await new CookieClient(
      displaying(() => Promise.reject(new Error('a\nforged\x1b[2J')), { logger: undefined }),
    ).get();
    const [[entry]] = write.mock.calls;
    write.mockRestore();
    expect(entry).toMatch(/^\S+ error \[\w+\] GET \/ 500 Error: a\n {2}\| Error: a\n {2}\| forged\\u001b/);
  });

  test('templates find no secret and nothing of Node through the context', async () => {
    const found = new Set();
    const walk = (value) => {
      if (typeof value === 'string') found.add(value);
      if (typeof value !== 'object' || value === null || found.has(value)) return;
      found.add(value);
      for (let level = value; level && level !== Object.prototype; level = Object.getPrototypeOf(level)) {
        for (const name of Object.getOwnPropertyNames(level)) walk(value[name]);
      }
    };
    await fetch((await served(displaying(walk))).url);
    const kinds = [...found].map((value) => (typeof value === 'string' ? value : value.constructor?.name));
    expect(kinds).toContain('SimpleSessionApp');
    expect(kinds.join(' ')).not.toMatch(/test secret|Socket|IncomingMessage|ServerResponse|Store|Sealer|process/);
  });
});

describe('streaming', () => {
  const streamed = (template, locals, options) => {
    const pageDisplay = (ctx) => {
      if (!ctx.reqEquals('stream')) return ctx.writeContent(String(ctx.locals.count));
      Object.assign(ctx.locals, locals);
      ctx.streamTemplate('start.html');
    };
    return createSinglePageApp(template, { ...counting, pageDisplay }, options);
  };
  const visitorOf = async (app, way) => new CookieClient(way === 'fetch' ? app : (await served(app)).url);
  const ROWS = '<al-for vars="row" expr="rows"><al-value expr="row"><al-flush></al-for>';

  function endless() {
    const progress = { made: 0, stopped: gate() };
    progress.rows = (function* () {
      try {
        for (; ; progress.made++) yield 'x'.repeat(50_000);
      } finally {
        progress.stopped.open();
      }
    })();
    return progress;
  }

  describe.each(['fetch', 'serve'])('through %s', (way) => {
    test('the first part leaves early, with the cookie, and later changes are saved too', async () => {
      const rest = gate();
      const template = 'head<al-flush><al-value expr="rest"><al-exec expr="count = 5">';
      const visitor = await visitorOf(streamed(template, { rest: rest.passed }), way);
      const reader = (await visitor.open('?stream=1')).body.pipeThrough(new TextDecoderStream()).getReader();
      expect([(await reader.read()).value, visitor.cookies.size]).toEqual(['head', 1]);
      rest.open('tail');
      expect((await reader.read()).value).toBe('tail');
      expect((await visitor.get()).text).toBe('5');
    });

    test('a failure after the first part breaks the response off and undoes the early save', async () => {
      const app = streamed('head<al-flush><al-value expr="late()">', { late: () => tick().then(fail) });
      const visitor = await visitorOf(app, way);
      await visitor.get('?add=1');
      await expect(visitor.get('?add=1&stream=1')).rejects.toThrow();
      expect([(await visitor.get()).text, app.logged.length]).toEqual(['1', 1]);
    });

    test('rendering waits for the reader, and stops when the reader leaves', async () => {
      const progress = endless();
      const app = streamed(ROWS, progress);
      const visitor = await visitorOf(app, way);
      const response = await visitor.open('?add=1&stream=1');
      for (let before = -1; before !== progress.made; await new Promise((done) => setTimeout(done, 50))) {
        before = progress.made;
        expect(before).toBeLessThan(1000);
      }
      await response.body.cancel();
      await progress.stopped.passed;
      expect([(await visitor.get()).text, app.logged]).toEqual(['1', []]);
    });
  });

  test('a reader that stalls is cut off', async () => {
    const progress = endless();
    const { url } = await served(streamed(ROWS, progress, { limits: { idleMs: 30 } }));
    const response = await new Promise((resolve) => get(`${url}?stream=1`, resolve));
    await progress.stopped.passed;
    await expect(response.toArray()).rejects.toThrow('aborted');
  });

  test('content that is not awaited arrives in order', async () => {
    const pieces = ['é', Buffer.from('b'), 'c'.repeat(600_000), '', 'd'];
    const app = displaying((ctx) => void pieces.map((piece) => ctx.sendContent(piece)));
    expect((await (await visitorOf(app)).get()).text).toBe(pieces.join(''));
  });
});

describe('downloads', () => {
  test('send a file under any name, in place of the page', async () => {
    const file = join(createTempDirectory(), 'data');
    const pageProcess = (ctx) => ctx.sendDownload(createReadStream(file), { filename: 'Überblick 2024.csv' });
    const visitor = new CookieClient(createSinglePageApp('page', { pageProcess }));
    expect((await visitor.get()).status).toBe(500);
    writeFileSync(file, 'a,b');
    const { text, headers } = await visitor.get();
    expect([text, headers.get('content-type'), headers.get('content-disposition')]).toEqual([
      'a,b',
      'text/csv; charset=utf-8',
      `attachment; filename="_berblick 2024.csv"; filename*=UTF-8''%C3%9Cberblick%202024.csv`,
    ]);
  });

  test('shown inline, run no script as the site', async () => {
    const { headers } = await new CookieClient(
      displaying((ctx) => ctx.sendDownload('<b>', { filename: 'a.html', inline: true })),
    ).get();
    expect([headers.get('content-security-policy'), headers.get('content-length')]).toEqual(['sandbox', '3']);
  });

  test('save the session, and do not keep it locked', async () => {
    const rest = gate();
    async function* slowly() {
      yield 'start';
      yield await rest.passed;
    }
    const pageDisplay = (ctx) => (ctx.reqEquals('add') ? ctx.sendDownload(slowly()) : ctx.runTemplate('start.html'));
    const visitor = new CookieClient(createSinglePageApp(COUNTER, { ...counting, pageDisplay }));
    const download = await visitor.open('?add=1');
    expect((await visitor.get()).shown).toBe('1');
    rest.open(' end');
    expect(await download.text()).toBe('start end');
  });
});
