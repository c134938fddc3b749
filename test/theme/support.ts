// A small back office that uses every part of the theme.
import { createApp } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { formFor } from 'albatross-ts/forms';
import { addTheme } from 'albatross-ts/theme';
import { listFor } from 'albatross-ts/widgets';
import { z } from 'zod';

export const USER = { email: 'ida@example.com', password: 'a long passphrase', name: 'Ida Berg', roles: ['buyer'] };

export const createPageSource = (content, title = 'Page') =>
  `<al-include name="theme/layout.html"><al-expand name="themePage" titlearg="${title}">${content}</al-expand>`;

const SUPPLIERS = ['Acme Tools', 'Nordlicht GmbH', 'Okada Shoji', 'Brightwater Paper', 'Lumen & Sons'];
const STATUSES = { Approved: 'success', Pending: 'warning', Rejected: 'error', Draft: '' };
const ORDERS = Array.from({ length: 46 }, (_, index) => ({
  id: index + 1,
  number: `PO-${2041 + index}`,
  supplier: SUPPLIERS[index % 5],
  status: Object.keys(STATUSES)[(index * 7) % 4],
  delivery: Temporal.PlainDate.from('2026-03-02').add({ days: index * 3 }),
  total: 180.5 + ((index * 7919) % 9000),
}));
const MONTHS = [42, 51, 47, null, 66, 58, 71, 64, 80, 77, 92, 88].map((spent, index) => ({
  month: new Temporal.PlainYearMonth(2026, index + 1),
  spent: spent && spent * 1000,
  budget: 55_000 + index * 2000,
  variance: spent && 55_000 + index * 2000 - spent * 1000,
}));

const orderSchema = z.object({
  number: z.string().min(1),
  supplier: z.enum(SUPPLIERS),
  delivery: z.iso.date(),
  isUrgent: z.boolean().meta({ title: 'Urgent' }),
  notes: z.string().max(2000).describe('The supplier sees these.').optional(),
  lines: z.array(z.object({ product: z.string().min(1), quantity: z.int().min(1), price: z.number() })),
});

export const TEMPLATES = {
  'home.html': createPageSource(
    `<div class="columns">
      <div class="card"><span class="muted">Open orders</span><p class="statistic">46</p></div>
      <div class="card"><span class="muted">Spent this year</span><p class="statistic">736,000</p></div>
      <div class="card"><span class="muted">Late deliveries</span><p class="statistic">3</p></div>
    </div>
    <alx-chart type="line" expr="months" x="month" y="spent, budget" caption="Spending and budget">
    <alx-chart expr="months" x="month" y="variance" caption="Variance">
    <alx-chart expr="orders" x="supplier" y="total, id" caption="By supplier">
    <alx-chart expr="[]" x="month" y="spent" caption="Returns">
    <div class="card">
      <dl class="details"><dt>Supplier</dt><dd>Acme Tools</dd><dt>Status</dt><dd><span class="badge info">New</span></dd></dl>
      <al-for vars="kind" expr="['info', 'success', 'warning', 'error']"><al-p classexpr="'alert ' + kind">A message</al-p></al-for>
      <div class="actions"><button class="primary">Approve</button><button class="primary danger">Reject</button><button disabled>Send</button></div>
    </div>`,
    'Dashboard',
  ),
  'orders.html': createPageSource(
    `<al-setarg name="actions"><a class="button primary" href="/orders/1">New order</a></al-setarg>
    <alx-list expr="orders" vars="order">
      <alx-cell column="status"><al-span classexpr="'badge ' + statuses[order.status]"><al-value expr="order.status"></al-span></alx-cell>
    </alx-list>`,
    'Orders',
  ),
  'order.html': createPageSource(
    `<al-form live><alx-form name="form">
      <div class="actions"><button name="remind">Send a reminder</button><button class="danger end" name="remove" confirm="Delete this order?">Delete</button></div>
    </al-form>`,
    'PO-2041',
  ),
};

export async function createOffice(templatePath, options = {}) {
  const app = createApp({
    templatePath,
    secret: 'only for tests, at least 32 bytes',
    locale: 'en-GB',
    logger: false,
    headers: { 'Content-Security-Policy': "default-src 'self'" },
    baseUrl: 'http://127.0.0.1/',
    ...options,
  });
  const emails = [];
  const auth = await createAuth(app, { database: ':memory:', sendEmail: (email) => void emails.push(email) });
  const user = await auth.createUser(USER);
  addTheme(app, {
    title: 'Purchasing',
    navigation: [
      { label: 'Dashboard', path: '/' },
      { label: 'Orders', path: '/orders', group: 'Buying' },
      { label: 'Suppliers', path: '/suppliers', group: 'Buying' },
      { label: 'Users', path: '/users', roles: ['admin'] },
    ],
  });
  app.page('/', { template: 'home.html', data: () => ({ months: MONTHS, orders: ORDERS.slice(0, 5) }) });
  app.page('/users', { template: 'home.html', guard: auth.requireRole('admin') });
  app.page('/failure', { template: 'home.html' });
  app.page('/orders', {
    template: 'orders.html',
    actions: { approve: (ctx) => ctx.flash('Approved.', 'success') },
    data: async (ctx) => {
      const findOrders = ({ search }) => ORDERS.filter(({ supplier }) => supplier.includes(search));
      const orders = await listFor(ctx, {
        caption: 'Orders',
        source: (query) => findOrders(query).slice(query.offset, query.offset + query.limit),
        count: (selection) => findOrders(selection).length,
        columns: [
          { key: 'number', href: ({ id }) => ctx.url('/orders/:id', { id }) },
          ...['supplier', 'status', 'delivery'],
          { key: 'total', number: { style: 'currency', currency: 'EUR' } },
        ],
        sortable: ['number', 'total'],
        search: true,
        filters: { status: { choices: Object.keys(STATUSES) } },
        actions: { approve: true },
        key: ({ id }) => id,
        pageSize: 10,
        csv: 'orders.csv',
      });
      return { orders, statuses: STATUSES };
    },
  });
  app.page('/orders/:id', {
    template: 'order.html',
    state: () => {
      const lines = ['Copy paper', 'Toner', 'Desk lamp'].map((product, index) => ({
        product,
        quantity: 12 - index,
        price: 4.5,
      }));
      const form = formFor(orderSchema, { fields: { lines: { totals: ['quantity'] } } });
      return { form: form.load({ ...ORDERS[0], delivery: '2026-03-02', isUrgent: false, lines }) };
    },
    actions: {
      save: (ctx) => ctx.state.form.validated(),
      remind: (ctx) => ctx.flash('The reminder has been sent.', 'success'),
      remove: (ctx) => ctx.redirect(ctx.url('/orders')),
    },
  });
  return { app, auth, user, emails };
}
