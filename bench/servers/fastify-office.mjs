import cookie from '@fastify/cookie';
import csrf from '@fastify/csrf-protection';
import formbody from '@fastify/formbody';
import session from '@fastify/session';
import { Eta } from 'eta';
import fastify from 'fastify';
import { FIELDS, findOrder, MENU, reportCpuTime, saveOrder } from './orders.mjs';
import { fastifySessions, rows } from './page.mjs';

const eta = new Eta({ cache: true });
const inputs = FIELDS.map(
  (name) => `<label>${name} <input name="order.${name}" value="<%= it.order.${name} %>" /></label>`,
).join('');
eta.loadTemplate(
  '@layout',
  `<!doctype html><title><%= it.title %></title><nav><% for (const item of it.menu) { %><a href="/<%= item %>"><%= item %></a><% } %><b><%= it.user.name %></b></nav><% for (const flash of it.flashes) { %><p><%= flash %></p><% } %><main><%~ it.body %></main>`,
);
eta.loadTemplate(
  '@list',
  `<% layout('@layout', { title: 'Customers' }) %><table><% for (const row of it.rows) { %><tr><td><a href="/orders/<%= row.id %>"><%= row.name %></a></td><td><%= row.email %></td><td><%= row.city %></td></tr><% } %></table>`,
);
eta.loadTemplate(
  '@order',
  `<% layout('@layout', { title: 'Order' }) %><form method="post" action="<%= it.url %>">${inputs}<button name="save">Save</button><input type="hidden" name="_csrf" value="<%= it.token %>" /></form>`,
);

const app = fastify();
await app.register(cookie);
await app.register(formbody);
await app.register(session, await fastifySessions());
await app.register(csrf, { sessionPlugin: '@fastify/session' });

const guard = (request, reply, done) => (request.session.user ? done() : reply.redirect('/', 303));

function draw({ session }, reply, name, names) {
  const { user, flashes = [] } = session;
  if (flashes.length > 0) session.flashes = [];
  reply.header('Cache-Control', 'no-store').type('text/html; charset=utf-8');
  reply.send(eta.render(name, { user, flashes, menu: MENU, ...names }));
}

app.get('/', (request, reply) => {
  request.session.user = { id: 1, name: 'Ida' };
  reply.redirect('/customers', 303);
});
app.get('/customers', { preHandler: guard }, (request, reply) => draw(request, reply, '@list', { rows }));
app.get('/orders/:id', { preHandler: guard }, (request, reply) =>
  draw(request, reply, '@order', {
    order: findOrder(request.params.id),
    url: request.url,
    token: reply.generateCsrf(),
  }),
);
app.post('/orders/:id', { preHandler: [guard, app.csrfProtection] }, (request, reply) => {
  saveOrder(request.params.id, Object.fromEntries(FIELDS.map((name) => [name, request.body[`order.${name}`]])));
  request.session.flashes = ['Saved.'];
  reply.redirect(request.url, 303);
});
await app.listen({ port: 0, host: '127.0.0.1' });
reportCpuTime();
process.send(app.server.address().port);
