import { once } from 'node:events';
import { get } from 'node:http';
import { createGunzip } from 'node:zlib';
import { createMiddleware } from 'albatross-ts/express';
import { createPlugin } from 'albatross-ts/fastify';
import { createListener } from 'albatross-ts/node';
import express from 'express';
import Fastify from 'fastify';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createSinglePageApp, gate } from '../app/support.js';
import { requireHost } from '../hosts/install.js';
import { getOrigin, site, visitSite } from './support.js';

describe('on AWS Lambda', () => {
  const [serverlessHttp, serverlessExpress] = ['serverless-http', '@codegenie/serverless-express'].map(requireHost);
  const WRAPPERS = {
    'Express in serverless-http': (app) => serverlessHttp(express().use(createMiddleware(app))),
    'Express with a body parser in serverless-http': (app) =>
      serverlessHttp(express().use(express.urlencoded(), createMiddleware(app))),
    'Fastify in serverless-http': (app) => serverlessHttp(Fastify().register(createPlugin(app))),
    'a listener in serverless-http': (app) => serverlessHttp(createListener(app)),
    'Express in serverless-express': (app) => serverlessExpress({ app: express().use(createMiddleware(app)) }),
    'Express with slow middleware in serverless-express': (app) =>
      serverlessExpress({ app: express().use((_, __, next) => setTimeout(next, 5), createMiddleware(app)) }),
    'a listener in serverless-express': (app) => serverlessExpress({ app: createListener(app) }),
  };

  /** Stands in for API Gateway, in version 2.0 of its payload format. */
  const gatewayTo = (handler) => async (request) => {
    const { pathname, search, host } = new URL(request.url);
    const { cookie, ...headers } = Object.fromEntries(request.headers);
    const event = {
      version: '2.0',
      rawPath: pathname,
      rawQueryString: search.slice(1),
      headers: { ...headers, host, origin: `https://${host}` },
      cookies: cookie?.split('; '),
      requestContext: { http: { method: request.method, path: pathname, sourceIp: '127.0.0.1' } },
      body: Buffer.from(await request.arrayBuffer()).toString('base64'),
      isBase64Encoded: true,
    };
    const answer = await handler(event, {});
    const sent = [...Object.entries(answer.headers), ...(answer.cookies ?? []).map((line) => ['set-cookie', line])];
    const body = Buffer.from(answer.body, answer.isBase64Encoded ? 'base64' : 'utf8');
    return new Response(body, { status: answer.statusCode, headers: sent });
  };

  test.each(Object.keys(WRAPPERS))('%s', async (name) => {
    vi.stubGlobal('fetch', gatewayTo(WRAPPERS[name](site())));
    onTestFinished(() => void vi.unstubAllGlobals());
    await visitSite('https://localhost', '');
  });
});

test("Express's compression passes a streamed page on in parts, and gathers no listeners", async () => {
  const [seen, warned] = [gate(), vi.fn()];
  process.on('warning', warned);
  onTestFinished(() => void process.off('warning', warned));
  const pageDisplay = async ({ request }) => {
    await request.writeContent('head');
    await seen.passed;
    for (let count = 0; count < 30; count++) await request.writeContent('x'.repeat(100_000));
  };
  const server = express().use(
    requireHost('compression')(),
    createMiddleware(createSinglePageApp('', { pageDisplay })),
  );
  const origin = await getOrigin(server.listen(0, '127.0.0.1'));
  const [response] = await once(get(origin, { headers: { 'accept-encoding': 'gzip' } }), 'response');
  const parts = [];
  for await (const part of response.pipe(createGunzip())) seen.open(parts.push(String(part)));
  expect([parts[0], parts.join('').length]).toEqual(['head', 3_000_004]);
  expect(warned).not.toHaveBeenCalled();
});

test("Express's compression takes a long buffered page", async () => {
  const app = createSinglePageApp('', { pageDisplay: (ctx) => ctx.writeContent('é'.repeat(2_000_000)) });
  const server = express().use(requireHost('compression')(), createMiddleware(app));
  const response = await fetch(await getOrigin(server.listen(0, '127.0.0.1')));
  expect([response.headers.get('content-encoding'), (await response.text()).length]).toEqual(['gzip', 2_000_000]);
});
