import { fileURLToPath } from 'node:url';
import { createApp } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { formFor } from 'albatross-ts/forms';
import { addTheme } from 'albatross-ts/theme';
import { listFor } from 'albatross-ts/widgets';
import { z } from 'zod';
import { openDatabase } from './database.ts';

const visitorSchema = z.object({
  name: z.string().trim().min(1).max(80),
  host: z.string().trim().max(80).meta({ title: 'Here to see' }),
});

const MATCHING = `FROM visitors WHERE fold(name || ' ' || host) LIKE fold(?) ESCAPE '\\'`;

export async function createVisitorBook(env: NodeJS.ProcessEnv) {
  const database = openDatabase(env.DATABASE_URL ?? 'data/app.sqlite');
  const findVisitor = (id: string) => database.prepare('SELECT id, name, host FROM visitors WHERE id = ?').get(id);

  const app = createApp({
    templatePath: fileURLToPath(new URL('../templates', import.meta.url)),
    secret: env.SECRET ?? '',
    sessionDir: env.SESSION_DIR ?? 'data/sessions',
    headers: { 'Content-Security-Policy': "default-src 'self'; frame-ancestors 'none'" },
  });

  // Every page needs a signed-in user, unless it has `public: true`.
  const auth = await createAuth(app, { database });
  addTheme(app, {
    title: 'Visitor book',
    navigation: [
      { label: 'Visitors', path: '/' },
      { label: 'New visitor', path: '/visitors/new' },
    ],
  });

  app.page('/', {
    template: 'list.html',
    // Runs each time that the page is rendered. The search, order and page number are in the URL.
    data: async (ctx) => ({
      visitors: await listFor(ctx, {
        caption: 'Visitors',
        // `sort` and `direction` can only be what the list declares.
        source: ({ like, sort, direction, limit, offset }) =>
          database
            .prepare(`SELECT * ${MATCHING} ORDER BY fold(${sort}) ${direction}, id LIMIT ? OFFSET ?`)
            .all(like, limit, offset),
        columns: [
          { key: 'name', href: ({ id }) => ctx.url('/visitors/:id', { id: Number(id) }) },
          { key: 'host', label: 'Here to see' },
        ],
        sortable: ['name', 'host'],
        search: true,
      }),
    }),
  });

  app.page('/visitors/new', {
    template: 'visitor.html',
    // Reload, Back and a second tab each have their own state.
    state: () => ({ form: formFor(visitorSchema) }),
    data: () => ({ title: 'New visitor' }),
    // One for each button. A double click runs it once.
    actions: {
      async save(ctx) {
        const visitor = await ctx.state.form.validated();
        if (!visitor) return;
        database.prepare('INSERT INTO visitors (name, host) VALUES (:name, :host)').run(visitor);
        ctx.flash(`${visitor.name} has been added.`, 'success');
        ctx.redirect(ctx.url('/'));
      },
    },
  });

  app.page('/visitors/:id', {
    template: 'visitor.html',
    // Runs first on every request for the page. Check roles here too, with `auth.requireRole`.
    guard: (ctx) => ({ visitor: findVisitor(ctx.params.id) ?? ctx.notFound() }),
    state: (ctx) => ({ form: formFor(visitorSchema).load(ctx.access.visitor) }),
    data: (ctx) => ({ title: String(ctx.access.visitor.name) }),
    actions: {
      async save(ctx) {
        const { id } = ctx.params;
        // Keeps what another user has changed meanwhile, and asks if both changed the same field.
        const isSaved = await ctx.state.form.saveChanges(
          () => findVisitor(id),
          ({ value, current }) =>
            database
              .prepare('UPDATE visitors SET name = ?, host = ? WHERE id = ? AND name = ? AND host = ?')
              .run(value.name, value.host, id, current.name, current.host).changes > 0,
        );
        if (!isSaved) return;
        ctx.flash('Saved.', 'success');
        ctx.redirect(ctx.url('/'));
      },
    },
  });

  return { app, auth, database };
}

/** `albatross dev` and `albatross serve` call this. */
export default async function loadApp() {
  const { app, auth } = await createVisitorBook(process.env);
  if ((await auth.listUsers()).length === 0) {
    console.warn('Nobody can sign in yet. Run: npx albatross users create you@example.com');
  }
  return app;
}
