import { serve } from '../../dist/adapters/node/index.js';
import { createApp } from '../../dist/index.js';
import { createTempDirectory } from '../support/folder.mjs';
import { FIELDS, findOrder, MENU, reportCpuTime, saveOrder } from './orders.mjs';
import { REDIS_PORT, rows, SECRET } from './page.mjs';

const inLayout = (title, body) =>
  `<al-include name="layout.html"/><al-expand name="layout" titlearg="${title}">${body}</al-expand>`;
const inputs = FIELDS.map((name) => `<label>${name} <al-input name="order.${name}"></label>`).join('');
const templatePath = createTempDirectory({
  'layout.html': `<al-macro name="layout"><!doctype html><title><al-usearg name="title"></title><nav><al-for vars="item" expr="menu"><al-a expr="'/' + item"><al-value expr="item"></al-a></al-for><b><al-value expr="user.name"></b></nav><al-for vars="flash" expr="flashes"><p><al-value expr="flash.message"></p></al-for><main><al-usearg></main></al-macro>`,
  'list.html': inLayout(
    'Customers',
    `<table><al-for vars="row" expr="rows"><tr><td><al-a expr="url('/orders/:id', id=row.id)"><al-value expr="row.name"></al-a></td><td><al-value expr="row.email"></td><td><al-value expr="row.city"></td></tr></al-for></table>`,
  ),
  'order.html': inLayout('Order', `<al-form>${inputs}<button name="save">Save</button></al-form>`),
});

const sessionServer = REDIS_PORT ? `redis://127.0.0.1:${REDIS_PORT}` : 'memory';
const app = createApp({
  templatePath,
  secret: SECRET,
  sessionServer,
  sessionDir: process.env.SESSION_DIR,
  globals: { menu: MENU },
});
const guard = (ctx) => ({ user: ctx.session.user ?? ctx.redirect('/') });
app.page('/', {
  template: 'list.html',
  guard(ctx) {
    ctx.session.user = { id: 1, name: 'Ida' };
    ctx.redirect('/customers');
  },
});
app.page('/customers', { template: 'list.html', guard, data: () => ({ rows }) });
app.page('/orders/:id', {
  template: 'order.html',
  guard,
  state: (ctx) => ({ order: findOrder(ctx.params.id) }),
  actions: {
    save(ctx) {
      saveOrder(ctx.params.id, ctx.state.order);
      ctx.flash('Saved.');
    },
  },
});
reportCpuTime();
process.send((await serve(app, { port: 0 })).port);
