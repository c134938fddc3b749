// What adapters do about the connection and about other middleware.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createMiddleware } from 'albatross-ts/express';
import { createPlugin } from 'albatross-ts/fastify';
import { createListener } from 'albatross-ts/node';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createSinglePageApp, gate, secret, served } from '../app/support.js';
import { createProject } from '../support/project.js';
import { getOrigin } from './support.js';

const echo = (options) =>
  createSinglePageApp('', { pageDisplay: (ctx) => ctx.writeContent(`[${ctx.request.fieldValue('a')}]`) }, options);
const form = { method: 'POST', body: new URLSearchParams({ a: 'é' }) };

/** Each serves an application after something that has set a header. */
const HOSTS = {
  async 'node:http'(app, name, value) {
    const listener = createListener(app);
    return getOrigin(
      createServer((request, response) => listener(request, response.setHeader(name, value))).listen(0, '127.0.0.1'),
    );
  },
  async serve(app, name, value) {
    const { server, url } = await served(app);
    server.prependListener('request', (_, response) => response.setHeader(name, value));
    return url;
  },
  async Express(app, name, value) {
    const server = express().use(
      (_, response, next) => next(void response.setHeader(name, value)),
      createMiddleware(app),
    );
    return getOrigin(server.listen(0, '127.0.0.1'));
  },
  async Fastify(app, name, value) {
    const server = Fastify({ forceCloseConnections: true });
    server.addHook('onRequest', async (_, reply) => void reply.header(name, value)).register(createPlugin(app));
    onTestFinished(() => server.close());
    return server.listen({ port: 0, host: '127.0.0.1' });
  },
};

describe.each(Object.keys(HOSTS))('headers set earlier in %s', (host) => {
  test('leave room for every cookie', async () => {
    const pageProcess = (ctx) => ['b=2', 'c=3'].map((cookie) => ctx.addHeader('Set-Cookie', cookie));
    const { headers } = await fetch(await HOSTS[host](createSinglePageApp('', { pageProcess }), 'Set-Cookie', 'a=1'));
    expect(headers.getSetCookie().map((cookie) => cookie.split('=')[0])).toEqual(['a', 'b', 'c', 'albatross']);
  });

  test.each([
    ['no-store', undefined, 'no-store'],
    ['private, max-age=60', undefined, 'private, no-store'],
    ['public, max-age=60', undefined, 'no-store'],
    ['private, max-age=60', 'no-cache', 'private, no-cache'],
    ['no-store', 'max-age=5', 'max-age=5'],
  ])("Cache-Control: %s, and the page's %s, give %s", async (earlier, own, expected) => {
    const app = createSinglePageApp('', { pageProcess: (ctx) => own && ctx.setHeader('Cache-Control', own) });
    expect((await fetch(await HOSTS[host](app, 'Cache-Control', earlier))).headers.get('cache-control')).toBe(expected);
  });
});

describe('request bodies', () => {
  test('a part without a file name is a field, whatever its type', async () => {
    const part = (more) =>
      `--b\r\nContent-Disposition: form-data; ${more}\r\nContent-Type: application/octet-stream\r\n\r\n`;
    const body = `${part('name="a"')}é\r\n${part('name="a"; filename=""')}\r\n--b--\r\n`;
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    expect(await (await echo().fetch(new Request('http://localhost/', { method: 'POST', body, headers }))).text()).toBe(
      '[é]',
    );
  });

  test.each([
    ['a=%C3%A9+%2B&&b', '[é +]'],
    ['a=100%&b=%zz', '[100%]'],
    ['a=é%FF', '[é\ufffd]'],
    ['a=é 100% %41', '[é 100% A]'],
    ['?a=1', '[undefined]'],
    ['a=1&a==2', '[1,=2]'],
  ])('the URL-encoded body %s is decoded as the URL standard specifies', async (body, expected) => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const response = await echo().fetch(new Request('http://localhost/', { method: 'POST', body, headers }));
    expect(await response.text()).toBe(expected);
  });

  test('one that Hono has read is explained', async () => {
    const app = echo();
    const hono = new Hono().all('*', (c) => c.req.parseBody().then(() => app.fetch(c.req.raw)));
    expect((await hono.request('/', form)).status).toBe(500);
    expect(app.logged[0].message).toContain('before body parsers');
  });

  test.each([
    ['as rawBody is taken over', (bytes) => ({ body: {}, rawBody: bytes }), 200],
    ['nowhere is no empty form', () => ({ body: {} }), 500],
  ])('one that the host has read and kept %s', async (_, kept, status) => {
    const listener = createListener(echo());
    const server = createServer(async (request, response) => {
      listener(Object.assign(request, kept(Buffer.concat(await request.toArray()))), response);
    });
    const response = await fetch(await getOrigin(server.listen(0, '127.0.0.1')), form);
    expect([response.status, (await response.text()) === '[é]']).toEqual([status, status === 200]);
  });

  test('CGI reads one of unknown length to its end', () => {
    const cwd = createProject({
      'main.js': `import { SimpleApp } from 'albatross-ts';
        import { serveCgi } from 'albatross-ts/node';
        const app = new SimpleApp({ templatePath: '.', startPage: 'a', secret: '${secret}' });
        app.registerPage('a', { pageDisplay: (ctx) => ctx.writeContent(ctx.request.fieldValue('a')) });
        await serveCgi(app);`,
    });
    const env = {
      REQUEST_METHOD: 'POST',
      CONTENT_TYPE: 'application/x-www-form-urlencoded',
      HTTP_TRANSFER_ENCODING: 'chunked',
    };
    expect(String(spawnSync(process.execPath, ['main.js'], { cwd, env, input: 'a=sent' }).stdout)).toMatch(
      /\r\n\r\nsent$/,
    );
  });
});

describe('a long buffered answer', () => {
  const SIZE = 24_000_000;
  const long = (options) =>
    createSinglePageApp('', { pageDisplay: (ctx) => ctx.writeContent('x'.repeat(SIZE)) }, options);
  async function getResponse(url) {
    // A reset is emitted by the request as well as by its response, where the tests observe it.
    const request = get(url, { agent: new Agent({ keepAlive: true }) }).on('error', () => {});
    return (await once(request, 'response'))[0];
  }

  test('reaches a slow reader while the server closes', async () => {
    const { url, close } = await served(long(), { shutdownMs: 50_000 });
    const response = await getResponse(url);
    const closed = close();
    await sleep(150);
    expect(Buffer.concat(await response.toArray()).length).toBe(SIZE);
    await closed;
  });

  test('is given up when the reader stops for idleMs', async () => {
    const { url, server } = await served(long({ limits: { idleMs: 100 } }));
    const dropped = once(server, 'connection').then(([socket]) => once(socket, 'close'));
    const response = await getResponse(url);
    const ended = once(response, 'error');
    await dropped;
    response.resume();
    expect((await ended)[0].code).toBe('ECONNRESET');
  });
});

test('a closing server tells its clients so, and does not wait for a connection that never speaks', async () => {
  const [entered, resume] = [gate(), gate()];
  const app = createSinglePageApp('done', { pageProcess: () => entered.open() ?? resume.passed });
  const { url, port, close } = await served(app, { shutdownMs: 500_000 });
  await once(connect(port, '127.0.0.1').resume(), 'connect');
  const answer = fetch(url);
  await entered.passed;
  const closed = close();
  resume.open();
  expect((await answer).headers.get('connection')).toBe('close');
  await closed;
});

describe('over HTTP/2', () => {
  async function clientOf(app) {
    const server = Fastify({ http2: true }).register(createPlugin(app));
    const client = connectHttp2(await server.listen({ port: 0, host: '127.0.0.1' }));
    onTestFinished(() => client.destroy() ?? server.close());
    return client;
  }

  test('a reader who leaves a streamed page frees the session', async () => {
    const left = gate();
    const pageDisplay = async ({ request }) => {
      await request.writeContent('begun');
      if (request.query) await left.passed.then(() => request.writeContent('more'));
    };
    const client = await clientOf(createSinglePageApp('', { pageDisplay }, { sessionLimits: { lockWaitMs: 3000 } }));
    const first = client.request({ ':path': '/?long' });
    const [{ 'set-cookie': cookies }] = await once(first, 'response');
    first.destroy();
    await sleep(100);
    left.open();
    const [headers] = await once(client.request({ cookie: cookies[0].split(';')[0] }), 'response');
    expect(headers[':status']).toBe(200);
  });

  test('a page that fails half-way does not look complete', async () => {
    const pageDisplay = async ({ request }) => {
      await request.writeContent('begun');
      throw new Error('no more');
    };
    const client = await clientOf(createSinglePageApp('', { pageDisplay }));
    await expect(client.request().toArray()).rejects.toThrow('NGHTTP2_INTERNAL_ERROR');
  });

  test('a form that is cut short is not processed', async () => {
    const app = createSinglePageApp('', { pageProcess: vi.fn() });
    const [run, process] = [vi.spyOn(app, 'run'), vi.spyOn(app, 'processRequest')];
    const cancel = new AbortController();
    const headers = { ':method': 'POST', 'content-type': 'application/x-www-form-urlencoded' };
    (await clientOf(app))
      .request(headers, { signal: cancel.signal })
      .on('error', () => {})
      .write('amount=10');
    await vi.waitFor(() => expect(run).toHaveBeenCalled(), 10_000);
    cancel.abort();
    await run.mock.results[0].value;
    expect(process).not.toHaveBeenCalled();
  });
});
