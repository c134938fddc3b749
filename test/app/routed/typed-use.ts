// Compiled, never run. Each line after an expected error is a wrong program that must be refused.
import { type App, createApp, type PageContext } from 'albatross-ts';
import { z } from 'zod';

interface Session {
  user?: { name: string };
}

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is =
  <Expected>() =>
  <Actual>(value: Actual, ..._: Same<Actual, Expected> extends true ? [] : [never]) =>
    value;

declare function findClaim(id: string): Promise<{ id: number; lines: string[] } | undefined>;

const app = createApp<Session>({
  templatePath: 'templates',
  secret: '',
  headers: (nonce) => ({ 'Content-Security-Policy': `script-src 'nonce-${nonce}'` }),
  language: (ctx) => ctx.session.user?.name,
});

const signedIn = (ctx: PageContext<Session>) => ({
  user: ctx.session.user ?? ctx.redirect(ctx.url('/sign-in', { next: ctx.currentUrl() })),
});

app.page('/claims/:id/files/*path', {
  template: 'claim.html',
  query: z.object({ page: z.coerce.number().default(1) }),
  guard: (ctx) => ({ user: ctx.session.user ?? ctx.redirect('/'), page: is<number>()(ctx.query.page) }),
  state: async (ctx) => ({ claim: (await findClaim(ctx.params.id)) ?? ctx.notFound(), by: ctx.access.user.name }),
  data: async (ctx) => ({ lines: is<string[]>()(ctx.state.claim.lines) }),
  changed: (ctx, path) => [is<string>()(path), is<string>()(ctx.state.by)],
  actions: {
    save(ctx) {
      is<string>()(ctx.params.path);
      is<number>()(ctx.state.claim.id);
      is<number>()(ctx.access.page);
      is<{ name: string } | undefined>()(ctx.session.user);
      // @ts-expect-error
      ctx.params.other;
      // @ts-expect-error
      ctx.state.clam;
      // @ts-expect-error
      ctx.state.claim.id = '1';
      // @ts-expect-error
      ctx.state.lines;
      // @ts-expect-error
      ctx.access.admin;
      // @ts-expect-error
      ctx.query.size;
      // @ts-expect-error
      ctx.session.usr;
      // @ts-expect-error
      ctx.session.user = 'Ida';
    },
    remove: (ctx, line) => ctx.state.claim.lines.splice(Number(is<string>()(line)), 1),
  },
});

/** As in a file of its own. */
export function addWizard(into: App<Session>) {
  into.page('/wizard', {
    guard: signedIn,
    state: () => ({ step: 1 }),
    template: (ctx) => `step${is<number>()(ctx.state.step)}-${is<string>()(ctx.access.user.name)}.html`,
  });
  into.page('/report', {
    template: 'report.html',
    guard: (ctx) => (ctx.session.user ? { level: 1 } : Response.json({}, { status: 401 })),
    data(ctx) {
      is<number>()(ctx.access.level);
      is<string | undefined>()(ctx.query.anything);
      // @ts-expect-error
      ctx.state.anything;
      ctx.url('/claims');
      ctx.url('/claims/:id#top', { id: 4, tab: ['a', 'b'], from: undefined });
      // @ts-expect-error
      ctx.url('/claims/:id');
      // @ts-expect-error
      ctx.url('/claims/:id', { tab: 'a' });
      // @ts-expect-error
      ctx.url('/claims/:id', { id: undefined });
      // @ts-expect-error
      ctx.url('/claims', { user: { name: 'Ida' } });
    },
  });
}

// @ts-expect-error
app.page('/no-template', {});
// @ts-expect-error
app.page('/no-template', { data: (ctx) => ({ id: ctx.nonce }) });
app.page('/json', { guard: signedIn, data: async (ctx) => Response.json(ctx.access.user.name) });
app.page('/file', { data: (ctx) => ctx.sendDownload('text') });
// @ts-expect-error
app.page('/misspelt', { template: 'a.html', action: {} });

app.route('GET', '/api/:id', (request, { id }) => Response.json([is<string>()(request.url), is<string>()(id)]));
// @ts-expect-error
app.route('GET', '/api', (_, { id }) => Response.json(id));
// @ts-expect-error
app.route('GET', '/text', () => 'text');
// @ts-expect-error
createApp({ templatePath: 'templates', secret: '', startPage: 'start' });
