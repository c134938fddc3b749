import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { request as httpsRequest } from 'node:https';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { CookieClient, createSinglePageApp, gate, served } from '../app/support.js';
import { findFreePort } from '../session/support/servers.js';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';
import { createProject } from '../support/project.js';
import { createSelfSignedPem, SITE, started, visitSite } from './support.js';

const lighttpd = findProgram('lighttpd');
const nginx = findProgram('nginx', 'nginx-light');

test.skipIf(!lighttpd)('as CGI under lighttpd', async () => {
  const port = await findFreePort();
  const root = createProject(SITE);
  chmodSync(join(root, 'cgi/desk.cgi'), 0o755);
  const { child } = started(lighttpd, ['-D', '-f', '-'], { stdio: ['pipe', 'ignore', 'ignore'] });
  child.stdin.end(`server.modules = ("mod_rewrite", "mod_cgi")
      server.document-root = "${root}/cgi"
      server.upload-dirs = ("${root}")
      server.bind = "127.0.0.1"
      server.port = ${port}
      url.rewrite-once = ("^/pretty(.*)" => "/desk.cgi$1")
      cgi.assign = (".cgi" => "")\n`);
  const origin = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => fetch(origin), { timeout: 20_000 });
  await visitSite(origin, '/desk.cgi');
  expect((await new CookieClient(origin).get('/pretty/start')).text).toContain('href="/pretty/report"');
});

/** Runs nginx with these lines in its `http` block, where `listen` is given as PORT, and gives that port. */
async function startNginx(lines) {
  const [root, port] = [createTempDirectory(), await findFreePort()];
  // Started by root, nginx has its workers run as nobody.
  chmodSync(root, 0o755);
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${root}/${use};`);
  const http = `access_log off; ${scratch.join(' ')}\n${lines.replace('PORT', `127.0.0.1:${port}`)}`;
  writeFileSync(join(root, 'nginx.conf'), `daemon off; pid ${root}/pid; events {} http { ${http} }`);
  started(nginx, ['-p', root, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'ignore' });
  await vi.waitFor(() => readFileSync(join(root, 'pid')), { timeout: 20_000 });
  return port;
}

describe.skipIf(!nginx)('behind nginx with its default settings', () => {
  const proxyTo = async (url) =>
    `http://127.0.0.1:${await startNginx(`server { listen PORT; location / { proxy_pass ${url}; } }`)}/`;

  const halfWay = (then) =>
    createSinglePageApp('', {
      async pageDisplay(ctx) {
        await ctx.request.writeContent('row\n'.repeat(50_000));
        await then();
      },
    });

  test.each(['http', 'https'])('a download over %s that fails half-way does not look complete', async (scheme) => {
    const pem = createSelfSignedPem();
    const [begun, options] = [gate(), scheme === 'https' ? { tls: { key: pem, cert: pem } } : {}];
    const app = halfWay(() => begun.passed.then(() => Promise.reject(new Error('no more rows'))));
    const response = await fetch(await proxyTo((await served(app, options)).url));
    begun.open();
    await expect(response.text()).rejects.toThrow('terminated');
  });

  test('nor does one that closing cuts off', async () => {
    const resume = gate();
    const { url, close } = await served(
      halfWay(() => resume.passed),
      { shutdownMs: 50 },
    );
    const response = await fetch(await proxyTo(url));
    await close();
    resume.open();
    await expect(response.text()).rejects.toThrow('terminated');
  });

  test('a whole one does', async () => {
    const response = await fetch(await proxyTo((await served(halfWay(() => {}))).url));
    expect(await response.text()).toHaveLength(200_000);
  });
});

describe.skipIf(!nginx)('behind the nginx configuration in docs/deployment.md', () => {
  async function documented(app) {
    const certificate = createSelfSignedPem();
    const pem = join(createTempDirectory({ 'site.pem': certificate }), 'site.pem');
    const [, lines] = /^```nginx\n(.*?)^```/ms.exec(readFileSync('docs/deployment.md', 'utf8'));
    const port = await startNginx(
      lines
        .replace('listen 443', 'listen PORT')
        .replace(/\/etc\/ssl\/[^;]+/g, pem)
        .replace('127.0.0.1:8080', `127.0.0.1:${(await served(app)).port}`),
    );
    const origin = `https://127.0.0.1:${port}`;
    const send = async (options = {}, body = undefined) => {
      const request = httpsRequest(origin, { ca: certificate, agent: false, ...options }).end(body);
      return (await once(request, 'response'))[0];
    };
    return { origin, send };
  }

  test("pages learn the visitor's address, scheme and host, which the visitor cannot forge", async () => {
    const pageDisplay = ({ request }) =>
      request.writeContent(
        `${request.getScheme()}://${request.getHost()}${request.path} ${request.getClientAddress()}`,
      );
    const { origin, send } = await documented(createSinglePageApp('', { pageDisplay }, { trustProxy: 'loopback' }));
    const forged = { for: '127.9.9.9', proto: 'http', host: 'other.invalid', prefix: '/other' };
    const headers = Object.fromEntries(Object.entries(forged).map(([name, value]) => [`x-forwarded-${name}`, value]));
    const response = await send({ method: 'POST', headers: { ...headers, origin } }, 'x'.repeat(1_500_000));
    expect((await response.toArray()).join('')).toBe(`${origin}/ 127.0.0.1`);
    expect(response.headers['set-cookie'][0]).toContain('; Secure');
  });

  test("a request has nginx's id, which the visitor cannot choose", async () => {
    const pageDisplay = (ctx) => ctx.writeContent(ctx.request.id);
    const { send } = await documented(createSinglePageApp('', { pageDisplay }, { trustProxy: 'loopback' }));
    const response = await send({ headers: { 'x-request-id': 'chosen' } });
    expect((await response.toArray()).join('')).toMatch(/^[\da-f]{32}$/);
  });

  test('a streamed page arrives in parts', async () => {
    const seen = gate();
    const app = createSinglePageApp('head<al-flush><al-value expr="rest">', {
      pageDisplay(ctx) {
        ctx.locals.rest = seen.passed.then(() => 'tail');
        return ctx.streamTemplate('start.html');
      },
    });
    const parts = [];
    for await (const part of await (await documented(app)).send()) seen.open(parts.push(String(part)));
    expect(parts).toEqual(['head', 'tail']);
  });
});
