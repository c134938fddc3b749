// A small application that the tests run in their own process and in others.
const FLASHES = '<al-for vars="flash" expr="flashes"><p class="flash"><al-value expr="flash.message"></p></al-for>';

export const OFFICE_TEMPLATES = {
  'sign-in.html': `<al-form><label>Name <al-input name="name"></label>
    <label>Password <al-input type="password" name="password"></label><button name="signIn">Sign in</button></al-form>`,
  'notes.html': `<title>Notes</title>${FLASHES}<p id="shown"><al-value expr="session.user or 'nobody'"></p>
    <al-a expr="url('/notes/:id', id=1)">First</al-a>
    <al-form actionexpr="url('/sign-out')"><button name="signOut">Sign out</button></al-form>`,
  'note.html': `<title>Note</title>${FLASHES}<p id="shown"><al-value expr="user"> <al-value expr="note.id"> <al-value expr="count"></p>
    <al-form><label>Text <al-textarea name="note.text"/></label>
    <button name="save">Save</button><button name="count">Count</button><button name="done">Done</button></al-form>`,
};

/** Sign-in, a list, and notes that can be edited. `record` hears of each action that runs. */
export function addOffice(app, record) {
  const guard = (ctx) => ({ user: ctx.session.user ?? ctx.redirect(ctx.url('/sign-in', { next: ctx.currentUrl() })) });
  app.page('/sign-in', {
    template: 'sign-in.html',
    state: () => ({ name: '', password: '' }),
    actions: {
      async signIn(ctx) {
        await record({ action: 'signIn', submission: ctx.submissionId });
        if (ctx.state.password === 'wrong') return;
        ctx.renewSessionId();
        ctx.session.user = ctx.state.name;
        ctx.redirect(ctx.query.next ?? ctx.url('/notes'));
      },
    },
  });
  app.page('/sign-out', {
    template: 'notes.html',
    actions: {
      async signOut(ctx) {
        await record({ action: 'signOut', submission: ctx.submissionId });
        await ctx.removeSession();
        ctx.redirect(ctx.url('/notes'));
      },
    },
  });
  app.route('POST', '/echo/:word', async (request, { word }) =>
    Response.json([word, request.headers.get('x-own'), await request.json()]),
  );
  app.page('/notes', { template: 'notes.html' });
  const save = (ctx, action) => record({ action, submission: ctx.submissionId, at: ctx.params.id, ...ctx.state.note });
  app.page('/notes/:id', {
    template: 'note.html',
    guard,
    state: (ctx) => ({ note: { id: ctx.params.id, text: '' }, count: 0 }),
    actions: {
      async save(ctx) {
        await save(ctx, 'save');
        ctx.flash('Saved.');
      },
      count: (ctx) => ctx.state.count++,
      async done(ctx) {
        await save(ctx, 'done');
        ctx.flash('Done.');
        ctx.redirect(ctx.url('/notes'));
      },
    },
  });
}
