import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { get } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { serve as serveHono } from '@hono/node-server';
import { createMiddleware, viewEngine } from 'albatross-ts/express';
import { createPlugin, viewPlugin } from 'albatross-ts/fastify';
import { serve } from 'albatross-ts/node';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  COUNTER,
  CookieClient,
  counting,
  createSinglePageApp,
  gate,
  secret,
  sendRawRequest,
  served,
} from '../app/support.js';
import { createTempDirectory } from '../support/files.js';
import { createProject } from '../support/project.js';
import { createSelfSignedPem, getOrigin, openssl, site, started, visitSite } from './support.js';

describe('one application, unchanged', () => {
  test('under serve', async () => visitSite((await served(site())).url.slice(0, -1), ''));

  test.each(['/', '/desk'])('in Express, with the base URL %s', async (baseUrl) => {
    const server = express().use('/desk', createMiddleware(site({ baseUrl })));
    await visitSite(await getOrigin(server.listen(0, '127.0.0.1')), '/desk');
  });

  test('in Express, behind middleware that reads the body and sets a cookie', async () => {
    const server = express().use(express.urlencoded(), (_, response, next) =>
      next(void response.cookie('theirs', '1')),
    );
    const origin = await getOrigin(server.use('/desk', createMiddleware(site())).listen(0, '127.0.0.1'));
    await visitSite(origin, '/desk');
    expect((await fetch(`${origin}/desk/start`)).headers.getSetCookie()).toHaveLength(2);
  });

  test('in Express, a body that middleware has mangled is explained', async () => {
    const app = createSinglePageApp(COUNTER, counting);
    const server = express().use(express.urlencoded({ extended: true }), createMiddleware(app));
    const visitor = new CookieClient(await getOrigin(server.listen(0, '127.0.0.1')));
    expect((await visitor.submit(await visitor.get(), { 'rows[0]': 'a' })).status).toBe(500);
    expect(app.logged[0].message).toContain('before body parsers');
  });

  test.each([
    ['/desk', '/desk'],
    ['/:tenant/desk', '/acme/desk'],
    [undefined, ''],
  ])('in Fastify under %s, whose other routes keep their parsers', async (prefix, path) => {
    const server = Fastify({ forceCloseConnections: true }).register(createPlugin(site()), { prefix });
    server.post('/echo', async ({ body }) => body.a);
    onTestFinished(() => server.close());
    await visitSite(await server.listen({ port: 0, host: '127.0.0.1' }), path);
    expect((await server.inject({ method: 'POST', url: '/echo', body: { a: 'json' } })).body).toBe('json');
  });

  test("in Fastify's inject", async () => {
    const server = Fastify().register(createPlugin(createSinglePageApp(COUNTER, counting)));
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    expect((await server.inject({ method: 'POST', url: '/', body: 'add=1', headers })).body).toContain('<p>1</p>');
  });

  test('in Hono', async () => {
    const app = site();
    const hono = new Hono().all('/desk/*', (c) =>
      app.fetch(c.req.raw, { prefix: '/desk', remoteAddress: c.env.incoming.socket.remoteAddress }),
    );
    const server = serveHono({ fetch: hono.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false });
    await visitSite(await getOrigin(server), '/desk');
  });
});

test.each(['module', 'commonjs'])('a TypeScript page in a %s package shares the toolkit with its program', (type) => {
  const cwd = createProject({
    'package.json': JSON.stringify({ type }),
    'start.ts': `import { AppContext } from 'albatross-ts';
      export const pageDisplay = (ctx: AppContext) => ctx.writeContent(String(ctx instanceof AppContext));`,
    'main.mjs': `import { ModularApp } from 'albatross-ts';
      const app = new ModularApp({ modulePath: '.', templatePath: '.', startPage: 'start', secret: '${secret}' });
      process.stdout.write(await (await app.fetch(new Request('http://localhost/'))).text());`,
  });
  expect(execFileSync(process.execPath, ['main.mjs'], { cwd, encoding: 'utf8' })).toBe('true');
});

describe('serve', () => {
  test.skipIf(!openssl)('speaks https, with a Secure cookie', async () => {
    const pem = createSelfSignedPem();
    const { url } = await served(createSinglePageApp(''), { tls: { key: pem, cert: pem } });
    const [response] = await once(get(url, { ca: pem, agent: false }), 'response');
    expect(response.resume().headers['set-cookie'][0]).toContain('; Secure');
  });

  async function withFiles(mount) {
    const root = createTempDirectory({
      'public/site.css': '0123456789',
      'public/.env': 'SECRET',
      'public-old/a.css': 'SECRET',
    });
    symlinkSync(join(root, 'public-old/a.css'), join(root, 'public/link.css'));
    return served(createSinglePageApp('page'), { static: mount(join(root, 'public')) });
  }

  test('sends static files, with validators and ranges', async () => {
    const visitor = new CookieClient((await withFiles((folder) => folder)).url);
    const { text, headers } = await visitor.get('/site.css?v=1');
    expect([text, headers.get('content-type'), visitor.cookies.size]).toEqual([
      '0123456789',
      'text/css; charset=utf-8',
      0,
    ]);
    const [tag, longAgo] = [headers.get('etag'), new Date(0).toUTCString()];
    for (const [sent, status, body] of [
      [{ 'if-none-match': headers.get('etag') }, 304, ''],
      [{ 'if-modified-since': headers.get('last-modified') }, 304, ''],
      [{ range: 'bytes=2-4' }, 206, '234'],
      [{ range: 'bytes=-2' }, 206, '89'],
      [{ range: 'bytes=10-' }, 416, ''],
      [{ range: 'bytes=2-4', 'if-range': '"old"' }, 200, text],
      [{ range: 'bytes=2-4', 'if-range': tag }, 206, '234'],
      [{ range: 'bytes=-0' }, 416, ''],
      [{ 'if-none-match': '*' }, 304, ''],
      [{ 'if-none-match': `"a,b", ${tag}` }, 304, ''],
      [{ 'if-none-match': '"old"', 'if-modified-since': headers.get('last-modified') }, 200, text],
      [{ 'if-modified-since': 'never' }, 200, text],
      [{ 'if-modified-since': 'Sun Nov  6 08:49:37 2994' }, 304, ''],
      [{ 'if-match': '*' }, 200, text],
      [{ 'if-match': `"old", ${tag}` }, 200, text],
      [{ 'if-match': '"old"', 'if-none-match': tag }, 412, ''],
      [{ 'if-unmodified-since': longAgo }, 412, ''],
      [{ 'if-unmodified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }, 412, ''],
      [{ 'if-unmodified-since': headers.get('last-modified') }, 200, text],
      [{ 'if-unmodified-since': 'never' }, 200, text],
    ]) {
      // As a browser revalidates. `fetch` would add "no-cache", which requests the whole file.
      const requestHeaders = { 'cache-control': 'max-age=0', ...sent };
      expect(await visitor.get('/site.css', { headers: requestHeaders }), JSON.stringify(sent)).toMatchObject({
        status,
        text: body,
      });
    }
    const head = await visitor.get('/site.css', { method: 'HEAD' });
    expect([head.status, head.headers.get('content-length')]).toEqual([200, '10']);
    expect([(await visitor.get('/other.css')).text, (await visitor.get('/favicon.ico')).status]).toEqual(['page', 404]);
  });

  test('sends empty files, names with escapes, and files under a dot directory', async () => {
    const root = createTempDirectory({
      '.site/empty.txt': '',
      '.site/100%41 é?.txt': 'text',
      '.site/.well-known/a': 'known',
    });
    const { url } = await served(createSinglePageApp('page'), { static: join(root, '.site') });
    const paths = ['empty.txt', encodeURIComponent('100%41 é?.txt'), '.well-known/a'];
    const texts = await Promise.all(paths.map(async (path) => (await fetch(url + path)).text()));
    expect(texts).toEqual(['', 'text', 'known']);
  });

  test('serves a single file at one path', async () => {
    const { port } = await withFiles((folder) => ({ '/look.css': join(folder, 'site.css') }));
    expect((await sendRawRequest(port, { path: '/look.css' })).headers['content-type']).toMatch(/^text\/css/);
    expect((await sendRawRequest(port, { path: '/look.css/../site.css' })).headers['content-type']).toMatch(
      /^text\/html/,
    );
  });

  test('sends nothing from outside the static folder', async () => {
    const { port } = await withFiles((folder) => ({ '/static': folder }));
    expect((await sendRawRequest(port, { path: '/static/site.css' })).status).toBe(200);
    for (const name of [
      '',
      '.env',
      '%2eenv',
      'link.css',
      '../public-old/a.css',
      '..%2fpublic-old/a.css',
      '%00',
      '%ff',
    ]) {
      expect([name, (await sendRawRequest(port, { path: `/static/${name}` })).status]).toEqual([name, 404]);
    }
  });

  test('lets a running request finish when it closes', async () => {
    const [entered, resume] = [gate(), gate()];
    const app = createSinglePageApp('done', { pageProcess: () => entered.open() ?? resume.passed });
    const { url, close } = await served(app, { shutdownMs: 50_000 });
    const slow = new CookieClient(url).get();
    await entered.passed;
    const closed = close();
    await expect(fetch(url)).rejects.toThrow();
    resume.open();
    expect((await slow).text).toBe('done');
    await closed;
  });

  /** A program whose page sends its own process SIGTERM at each of `times`, and ends 100 ms after the last. */
  async function signalling(times) {
    const main = `import { setTimeout } from 'node:timers/promises';
      import { SimpleApp } from 'albatross-ts';
      import { serve } from 'albatross-ts/node';
      const app = new SimpleApp({ templatePath: '.', startPage: 'a', secret: '${secret}' });
      app.registerPage('a', { async pageDisplay(ctx) {
        await Promise.all([${times}].map((time) => setTimeout(time).then(() => process.kill(process.pid, 'SIGTERM'))));
        await setTimeout(100);
        ctx.writeContent('finished');
      } });
      setInterval(() => {}, 1000);
      console.log((await serve(app, { port: 0 })).url);`;
    const { child, exited } = started(process.execPath, ['main.mjs'], { cwd: createProject({ 'main.mjs': main }) });
    const [url] = await once(child.stdout, 'data');
    return { answer: fetch(String(url)), exited };
  }

  test.each([[[0]], [[0, 20]]])('closes on SIGTERM at %j ms, and then ends the process', async (times) => {
    const { answer, exited } = await signalling(times);
    expect(await (await answer).text()).toBe('finished');
    expect(await exited).toEqual([0, null]);
  });

  test('ends at once on a later signal', async () => {
    const { answer, exited } = await signalling([0, 900]);
    await expect(answer).rejects.toThrow();
    expect(await exited).toEqual([null, 'SIGTERM']);
  });

  test('cuts off a client that is slow with its headers', async () => {
    const socket = connect((await served(createSinglePageApp(''), { headersMs: 40 })).port, '127.0.0.1');
    socket.write('GET / HTTP/1.1\r\n');
    expect(String(await socket.toArray())).toMatch(/^HTTP\/1.1 408/);
  });

  test('says when the port is taken or the static folder is missing', async () => {
    const app = createSinglePageApp('');
    await expect(serve(app, { port: (await served(app)).port })).rejects.toThrow(/another program is using that port/);
    await expect(serve(app, { port: 0, static: 'no/such' })).rejects.toThrow(/"no\/such" does not exist/);
  });
});

describe('view engines', () => {
  const VIEWS = {
    'page.html': '<al-include name="parts/head.html"><al-value expr="name">',
    'parts/head.html': '<al-value expr="site">:',
    'link.tmpl': '<a href="?q=$name">$name</a>',
    'broken.html': '\n<al-value expr="missing">',
  };

  test('Express renders views with its locals, and data cannot move the folder', async () => {
    const server = express()
      .engine('html', viewEngine())
      .set('views', createTempDirectory(VIEWS))
      .set('view engine', 'html');
    server.locals.site = 'desk';
    const render = (name, data) =>
      new Promise((done) => server.render(name, data, (error, html) => done(error ?? html)));
    const elsewhere = { views: createTempDirectory({ 'parts/head.html': 'OTHER' }) };
    expect(await render('page', { name: Promise.resolve('<b>'), settings: elsewhere, escape: 'none' })).toBe(
      'desk:&lt;b&gt;',
    );
    expect((await render('broken', {})).message).toMatch(/broken\.html:2:/);
  });

  test('Fastify gains reply.view', async () => {
    const server = Fastify().register(viewPlugin({ path: createTempDirectory(VIEWS) }));
    server.get('/:view', (request, reply) => {
      reply.locals = { site: 'desk' };
      return reply.view(request.params.view, { name: '<b>' });
    });
    const page = await server.inject('/page.html');
    expect([page.body, page.headers['content-type']]).toEqual(['desk:&lt;b&gt;', 'text/html; charset=utf-8']);
    expect((await server.inject('/link.tmpl')).body).toBe('<a href="?q=%3Cb%3E">&lt;b&gt;</a>');
    expect((await server.inject('/broken.html')).statusCode).toBe(500);
  });
});
