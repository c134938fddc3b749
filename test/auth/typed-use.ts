// Compiled, never run. Each line after an expected error is a wrong program that must be rejected.
import { DatabaseSync } from 'node:sqlite';
import { createApp, type PageContext } from 'albatross-ts';
import { createAuth, type User } from 'albatross-ts/auth';
import type { Kysely } from 'kysely';
import pg from 'pg';

declare module 'albatross-ts/auth' {
  interface User {
    readonly departmentId?: number;
  }
}

declare const kysely: Kysely<{ orders: { id: number } }>;

const app = createApp<{ cart: string[] }>({ templatePath: 'templates', secret: '', language: (ctx) => ctx.user?.name });
const auth = await createAuth(app, { database: 'app.sqlite', roles: ['buyer', 'approver'] });
for (const database of [kysely, new pg.Pool(), new DatabaseSync(':memory:')]) await createAuth(app, { database });
(await createAuth(app, { database: kysely })).requireRole('any name');
// @ts-expect-error
await createAuth(app, { database: 5432 });

const getEmail = (ctx: PageContext<{ cart: string[] }>): string | undefined => ctx.user?.email;

app.page('/orders/:id', {
  template: 'order.html',
  guard: auth.requireRole('buyer', 'approver'),
  state: (ctx) => ({ owner: ctx.user satisfies User, departmentId: ctx.user.departmentId ?? ctx.forbidden() }),
  actions: {
    approve(ctx) {
      auth.requireRole('approver')(ctx);
      ctx.state.departmentId satisfies number;
      ctx.params.id satisfies string;
      getEmail(ctx);
      // @ts-expect-error
      ctx.user.passwordHash;
      return auth.sendInvitation(ctx.user.id, ctx);
    },
  },
});

app.page('/about', {
  template: 'about.html',
  // @ts-expect-error
  data: (ctx) => ({ email: ctx.user.email }),
  public: true,
});
app.page('/help', { template: 'help.html', public: true, data: (ctx) => ({ email: getEmail(ctx) }) });
app.route('GET', '/health', () => new Response(), { public: true });

// @ts-expect-error
auth.requireRole('aprover');
// @ts-expect-error
auth.requireRole();
// @ts-expect-error
await auth.createUser({ email: 'ida@example.com', roles: ['admin'] });
