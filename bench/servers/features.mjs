// The application of bench/interfaces/, behind the interface that INTERFACE names.
import { once } from 'node:events';
import { serve, serveCgi } from '../../dist/adapters/node/index.js';
import { createApplication } from '../interfaces/application.mjs';

const { app } = await createApplication(JSON.parse(process.env.APP_OPTIONS));

async function getPort(server) {
  await once(server, 'listening');
  return server.address().port;
}

const SERVERS = {
  serve: async () => (await serve(app, { port: 0 })).port,
  async Express() {
    const { default: express } = await import('express');
    const { createMiddleware } = await import('../../dist/adapters/express.js');
    return getPort(express().use(createMiddleware(app)).listen(0, '127.0.0.1'));
  },
  async Fastify() {
    const { fastify } = await import('fastify');
    const { createPlugin } = await import('../../dist/adapters/fastify.js');
    return new URL(await fastify().register(createPlugin(app)).listen({ port: 0, host: '127.0.0.1' })).port;
  },
  async Hono() {
    const { Hono } = await import('hono');
    const { serve: serveHono } = await import('@hono/node-server');
    const { fetch } = new Hono().all('/*', (c) =>
      app.fetch(c.req.raw, { remoteAddress: c.env.incoming.socket.remoteAddress }),
    );
    return getPort(serveHono({ fetch, port: 0, hostname: '127.0.0.1' }));
  },
};

if (process.env.INTERFACE === 'CGI') await serveCgi(app);
else process.send(await SERVERS[process.env.INTERFACE]());
