import cookie from '@fastify/cookie';
import session from '@fastify/session';
import { Eta } from 'eta';
import fastify from 'fastify';
import { EMBEDDED, fastifySessions, rows } from './page.mjs';

const eta = new Eta({ cache: true });
const page = eta.compile(EMBEDDED);
const app = fastify();
await app.register(cookie);
await app.register(session, await fastifySessions());
app.get('/', (request, reply) => {
  request.session.count = (request.session.count ?? 0) + 1;
  reply.type('text/html; charset=utf-8').send(eta.render(page, { count: request.session.count, rows }));
});
await app.listen({ port: 0, host: '127.0.0.1' });
process.send(app.server.address().port);
