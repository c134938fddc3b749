import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { serve as serveHono } from '@hono/node-server';
import { createMiddleware } from 'albatross-ts/express';
import { createPlugin } from 'albatross-ts/fastify';
import { TestClient } from 'albatross-ts/testing';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { describe, expect, onTestFinished, test } from 'vitest';
import { kill } from '../../session/support/servers.js';
import { BACK_ENDS, startWorker } from '../../session/support/workers.js';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient } from '../support.js';
import { OFFICE_TEMPLATES } from './office.mjs';
import { getFlashTexts, office, shown } from './support.js';

const WORKER = new URL('worker.mjs', import.meta.url);

function officeFiles() {
  const templatePath = createTempDirectory({ ...OFFICE_TEMPLATES, journal: '' });
  const journal = join(templatePath, 'journal');
  const saves = () =>
    readFileSync(journal, 'utf8')
      .split('\n')
      .filter((line) => line.includes('"save"'))
      .map((line) => JSON.parse(line));
  return { options: { templatePath, journal }, saves };
}

describe.each(['Files', 'Redis', 'PostgreSQL'])('two processes on %s', (name) => {
  const { isInstalled, start } = BACK_ENDS[name];

  async function twoWorkers() {
    const backEnd = await start();
    onTestFinished(backEnd.dispose);
    const { options, saves } = officeFiles();
    const settings = { ...options, ...backEnd.options, sessionLimits: { leaseMs: 2000, lockWaitMs: 50_000 } };
    const workers = await Promise.all([1, 2].map(() => startWorker(settings, WORKER)));
    const visitor = new CookieClient(workers[0].url);
    await visitor.submit(await visitor.get('sign-in'), { name: 'Ida', password: '', signIn: '' });
    const page = await visitor.get('notes/1');
    const press = async ({ url }) => {
      const { status, headers } = await visitor.submit(
        { ...page, action: `${url}notes/1` },
        { 'note.text': 'a', save: '' },
      );
      return `${status} ${headers.get('location')}`;
    };
    const copies = (count, ...among) =>
      Promise.all(Array.from({ length: count }, (_, at) => press(among[at % among.length])));
    return { workers, saves, copies, visitor, page };
  }

  test.skipIf(!isInstalled)('200 copies of one press run once, and get one answer', async () => {
    const { workers, saves, copies } = await twoWorkers();
    expect([...new Set(await copies(200, ...workers))]).toEqual([expect.stringMatching(/^303 \/notes\/1\?_v=\w+$/)]);
    expect(saves().length).toBe(1);
  });

  test.skipIf(!isInstalled)('also when the worker that ran it is killed between them', async () => {
    const { workers, saves, copies } = await twoWorkers();
    const early = await copies(100, workers[0]);
    await kill(workers[0].child);
    expect(new Set([...early, ...(await copies(100, workers[1]))]).size).toBe(1);
    expect(saves().length).toBe(1);
  });

  test.skipIf(!isInstalled)(
    'an action whose worker dies in it runs again only if the user confirms, with the same submissionId',
    async () => {
      const { workers, saves, copies, visitor, page } = await twoWorkers();
      const { child } = workers[0];
      child.send('stall');
      await once(child, 'message');
      const lost = copies(1, workers[0]).catch(() => 'lost');
      await once(child, 'message');
      const waiting = copies(50, workers[1]);
      await kill(child);
      expect([await lost, [...new Set(await waiting)], saves().length]).toEqual(['lost', ['409 null'], 1]);
      const submit = (form) =>
        visitor.submit({ ...form, action: `${workers[1].url}notes/1` }, { 'note.text': 'a', save: '' });
      const review = await submit(page);
      expect([review.text.includes('may have been saved'), (await submit(review)).status]).toEqual([true, 303]);
      expect(saves().map(({ submission }) => submission)).toEqual([saves()[0].submission, saves()[0].submission]);
    },
  );
});

describe('under a prefix', () => {
  async function listening(server) {
    if (!server.listening) await once(server, 'listening');
    onTestFinished(() => {
      server.close();
      server.closeAllConnections();
    });
    return `http://127.0.0.1:${server.address().port}`;
  }

  async function tour(origin, send = (request) => fetch(request, { redirect: 'manual' })) {
    const client = new TestClient({ fetch: send }, { origin });
    const note = await (await client.open('/desk/notes/7')).fill({ Name: 'Ida' }).press('Sign in');
    const counted = await (await note.fill({ Text: 'é' }).press('Count')).reload();
    expect([String(note.url), shown(counted), counted.values('Text')]).toEqual([
      `${origin}/desk/notes/7`,
      'Ida 7 1',
      ['é'],
    ]);
    const list = await counted.doublePress('Done');
    expect([getFlashTexts(list), list.find('a')[0].attributes.href]).toEqual([['Done.'], '/desk/notes/1']);
    expect((await client.json('/desk/echo/a', { body: 1, headers: { 'x-own': 'b' } })).json()).toEqual(['a', 'b', 1]);
    expect(shown(await list.press('Sign out'))).toBe('nobody');
  }

  test('in Express', async () => {
    await tour(await listening(express().use('/desk', createMiddleware(office().app)).listen(0, '127.0.0.1')));
  });

  test('in Fastify', async () => {
    const server = Fastify().register(createPlugin(office().app), { prefix: '/desk' });
    await server.listen({ port: 0, host: '127.0.0.1' });
    await tour(await listening(server.server));
  });

  test('in Hono', async () => {
    const { app } = office();
    const hono = new Hono().all('/desk/*', (c) => app.fetch(c.req.raw, { prefix: '/desk' }));
    await tour(await listening(serveHono({ fetch: hono.fetch, port: 0, hostname: '127.0.0.1' })));
  });

  test('as a CGI script', async () => {
    const settings = JSON.stringify({ ...officeFiles().options, sessionDir: createTempDirectory() });
    await tour('http://localhost', async (request) => {
      const { pathname, search } = new URL(request.url);
      const input = Buffer.from(await request.arrayBuffer());
      const variables = Array.from(request.headers, ([name, value]) => [
        `HTTP_${name.toUpperCase().replaceAll('-', '_')}`,
        value,
      ]);
      const env = {
        ...Object.fromEntries(variables),
        GATEWAY_INTERFACE: 'CGI/1.1',
        REQUEST_METHOD: request.method,
        HTTP_HOST: 'localhost',
        SCRIPT_NAME: '/desk',
        PATH_INFO: pathname.slice('/desk'.length),
        QUERY_STRING: search.slice(1),
        CONTENT_TYPE: request.headers.get('content-type') ?? '',
        CONTENT_LENGTH: input.length,
      };
      const { stdout } = spawnSync(process.execPath, [WORKER.pathname, settings], { env, input, encoding: 'utf8' });
      const [head, body] = stdout.split('\r\n\r\n');
      const headers = new Headers(head.split('\r\n').map((line) => /(.*?): (.*)/.exec(line).slice(1)));
      return new Response(body, { status: Number.parseInt(headers.get('status'), 10), headers });
    });
  });
});
