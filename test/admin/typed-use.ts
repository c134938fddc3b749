// Compiled, never run. Each line after an expected error is a wrong program that must be rejected.
import { createApp } from 'albatross-ts';
import { createAdmin } from 'albatross-ts/admin';
import { createAuth } from 'albatross-ts/auth';
import type { Generated, Kysely } from 'kysely';

interface Tables {
  orders: { id: Generated<number>; number: string; department_id: number; status: 'draft' | 'approved' };
  order_lines: { id: Generated<number>; order_id: number; quantity: number };
}
declare const database: Kysely<Tables>;

const app = createApp<{ cart: string[] }>({ templatePath: 'templates', secret: '' });
const auth = await createAuth(app, { database, roles: ['buyer', 'approver'] });
const admin = await createAdmin(app, { database, auth });

admin.addResource('orders', {
  columns: ['number', { key: 'code', value: ({ number }) => number.toUpperCase() }],
  filters: ['status'],
  sort: '-id',
  children: [{ table: 'order_lines', computed: { twice: ({ quantity }) => quantity * 2 } }],
  permissions: { read: ['buyer', 'approver'], fields: { status: { update: ['approver'] } } },
  scope: (query, ctx) => query.where('department_id', '=', ctx.user.id.length),
  readOnly: ({ status }) => status === 'approved',
  actions: {
    approve: { run: ([row], transaction) => transaction.updateTable('orders').where('id', '=', row?.id ?? 0) },
  },
});
// @ts-expect-error
admin.addResource('order');
// @ts-expect-error
admin.addResource('orders', { columns: ['numbr'] });
// @ts-expect-error
admin.addResource('orders', { children: ['lines'] });
// @ts-expect-error
admin.addResource('orders', { permissions: { read: ['byer'] } });
// @ts-expect-error
admin.addResource('orders', { scope: (query) => query.where('department', '=', 1) });

const untyped = await createAdmin(app, {
  database: 'app.sqlite',
  auth: await createAuth(app, { database: 'app.sqlite' }),
});
untyped.addResource('any table', {
  columns: ['any column'],
  children: ['any child'],
  permissions: { read: ['any role'] },
  scope: (query, ctx) => query.where('owner', '=', ctx.user.email),
  defaults: (ctx) => ({ owner: ctx.user.email }),
});
