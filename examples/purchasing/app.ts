// A purchasing back office: buyers enter orders, and approvers approve them.
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { createApp, UserError } from 'albatross-ts';
import { createAdmin } from 'albatross-ts/admin';
import { createAuth } from 'albatross-ts/auth';
import { addTheme } from 'albatross-ts/theme';
import { sql } from 'kysely';
import { z } from 'zod';

const dataDirectory = process.env.DATA_DIRECTORY ?? join(import.meta.dirname, 'data');
mkdirSync(dataDirectory, { recursive: true });
const database = new DatabaseSync(join(dataDirectory, 'purchasing.sqlite'));
if (!database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'orders'").get())
  database.exec(readFileSync(join(import.meta.dirname, 'schema.sql'), 'utf8'));

export const app = createApp({
  templatePath: join(import.meta.dirname, 'templates'),
  secret: process.env.SECRET ?? randomBytes(32),
  locale: 'en-GB',
});
export const auth = await createAuth(app, { database, roles: ['buyer', 'approver', 'admin'] });
addTheme(app, { navigation: [{ label: 'Dashboard', path: '/' }] });

const admin = await createAdmin(app, {
  database,
  auth,
  title: 'Purchasing',
  permissions: { read: true, create: ['buyer'], update: ['buyer'], delete: ['buyer'] },
});

admin.addResource('orders', {
  columns: ['id', 'supplier_id', 'delivery_date', 'status', 'total'],
  filters: ['status', 'supplier_id', 'delivery_date'],
  sort: '-id',
  fields: { total: false },
  permissions: { fields: { status: { update: false }, total: { update: false } } },
  children: [
    {
      table: 'order_lines',
      minRows: 1,
      fields: { product_id: { onSelect: ({ price }) => ({ price }) }, amount: { decimals: 2 } },
      computed: { amount: ({ quantity, price }) => Number(quantity) * Number(price) },
      totals: ['amount'],
    },
  ],
  attachments: true,
  readOnly: ({ status }) => status === 'approved',
  afterSave: ({ id }, transaction) =>
    sql`UPDATE orders SET total = (SELECT round(total(quantity * price), 2) FROM order_lines WHERE order_id = ${id})
      WHERE id = ${id}`.execute(transaction),
  actions: {
    approve: {
      roles: ['approver'],
      confirm: 'Approve {count} orders?',
      async run(orders, transaction) {
        const approved = orders.find(({ status }) => status !== 'draft');
        if (approved) throw new UserError('bad-request', `Order ${approved.id} is already approved.`);
        const ids = orders.map(({ id }) => id);
        await transaction.updateTable('orders').set({ status: 'approved' }).where('id', 'in', ids).execute();
      },
    },
  },
});

admin.addResource('suppliers', {
  columns: ['name', 'kind', 'email'],
  fields: {
    tax_number: { required: true, visible: ({ kind }) => kind === 'company' },
    date_of_birth: { required: true, visible: ({ kind }) => kind === 'person' },
  },
  schema: z.object({ email: z.email().nullish() }),
});

admin.addResource('products', { columns: ['sku', 'name', 'price'], fields: { sku: { label: 'SKU' } }, sort: 'name' });

const selectDrafts = database.prepare(
  "SELECT count(*) AS count, total(total) AS total FROM orders WHERE status = 'draft'",
);
const selectMonths = database.prepare(`SELECT substr(delivery_date, 1, 7) AS month,
  total(total) FILTER (WHERE status = 'approved') AS approved, total(total) FILTER (WHERE status = 'draft') AS draft
  FROM orders GROUP BY month ORDER BY month DESC LIMIT 12`);

app.page('/', {
  template: 'dashboard.html',
  data: () => ({
    drafts: selectDrafts.get() as { count: number; total: number },
    months: selectMonths.all().reverse(),
  }),
});
