import { formFor } from 'albatross-ts/forms';
import { z } from 'zod';
import { createUploadApp, file, readFileContents } from '../../uploads/support.js';

const renderLayout = (content) => `<!doctype html><html lang="en"><title>Desk</title>
<header><al-form action="/sign-in"><span id="user"><al-value expr="session.user or 'nobody'"></span>
<button name="signOut">Sign out</button></al-form></header><main><h1>Desk</h1>${content}</main>`;

const createTemplates = (live) => ({
  'sign-in.html': `<!doctype html><html lang="en"><title>Sign in</title><main><h1>Sign in</h1><al-form>
    <al-if expr="isRejected"><p role="alert">Wrong password</p></al-if>
    <label for="title">Name</label> <al-input id="title" name="name">
    <label>Password <al-input type="password" name="password"></label>
    <button name="signIn">Sign in</button></al-form><a href="sso">Single sign-on</a></main>`,
  'home.html': renderLayout('<p id="home">Home</p>'),
  'claim.html': renderLayout(`<al-form ${live}><al-if expr="step == 1">
      <label for="title">Purpose:</label> <al-input id="title" name="title">
      <label>Cost centre <al-input name="centre" ${live && 'live="change"'}></label>
      <label>Receipts <al-input type="file" name="receipts" multiple></label>
      <button name="next">Next</button>
    <al-else>
      <label>Remarks <al-textarea name="notes"/></label>
      <label>Approver <al-input name="approver"></label>
      <label>PIN <al-input type="password" name="pin"></label>
      <label>Signature <al-input type="file" name="signature"></label>
      <button name="save">Save</button>
      <button name="withdraw" value="7" confirm="Withdraw &lt;this&gt; claim?">Withdraw</button>
      <al-input type="submit" name="archive" value="Archive" confirm="Archive it?">
    </al-if></al-form>`),
  'order.html': renderLayout(`<al-form ${live}><alx-form name="form" ${live}/></al-form>`),
});

const ORDER = z.object({
  customer: z.string().meta({ title: 'Customer name' }),
  city: z.string(),
  carrier: z.enum(['post', 'courier']),
  lines: z.array(z.object({ product: z.string(), quantity: z.number().meta({ title: 'How many' }) })),
  scan: z
    .file()
    .max(5 * 2 ** 20)
    .optional(),
});

const createOrder = () => ({
  customer: 'Acme',
  city: 'Ulm',
  carrier: 'post',
  lines: [
    { product: 'Bolt', quantity: 1 },
    { product: 'Nut', quantity: 2 },
  ],
});

/** An application with sign-in, a wizard of plain inputs at /claim, and a form object at /order. */
export function createDesk({ isLive = false, padding = '', followsNext = true, templates, ...options } = {}) {
  const desk = createUploadApp(
    { ...createTemplates(isLive ? 'live' : ''), ...templates },
    { getUserId: (session) => session.user, ...options },
  );
  const { app } = desk;
  const actions = [];
  const guard = (ctx) => ({ user: ctx.session.user ?? ctx.redirect(ctx.url('/sign-in', { next: ctx.currentUrl() })) });
  const recordClaim = (action) => async (ctx, argument) => {
    const { title, centre, notes, pin, receipts, signature } = ctx.state;
    const files = await readFileContents([...receipts, ...signature]);
    actions.push({ action, argument, user: ctx.access.user, title, centre, notes, pin, files, id: ctx.submissionId });
    ctx.redirect('/');
  };
  app.page('/', { template: 'home.html', guard });
  app.page('/sso', {
    data(ctx) {
      ctx.renewSessionId();
      ctx.session.user = 'Ida';
      return new Response('Signed in');
    },
  });
  app.page('/sign-in', {
    template: 'sign-in.html',
    state: () => ({ name: '', password: '', isRejected: false }),
    actions: {
      signIn(ctx) {
        ctx.state.isRejected = ctx.state.password !== 'open';
        if (ctx.state.isRejected) return;
        ctx.renewSessionId();
        ctx.session.user = ctx.state.name;
        ctx.redirect((followsNext && ctx.query.next) || '/');
      },
      async signOut(ctx) {
        await ctx.removeSession();
        ctx.redirect('/sign-in');
      },
    },
  });
  app.page('/claim', {
    template: 'claim.html',
    guard,
    state: () => ({
      step: 1,
      title: '',
      centre: 'Sales',
      receipts: [],
      notes: '',
      approver: 'Bo',
      pin: '',
      signature: [],
      padding,
    }),
    actions: {
      next: ({ state }) => void state.step++,
      save: recordClaim('save'),
      withdraw: recordClaim('withdraw'),
      archive: recordClaim('archive'),
    },
  });
  app.page('/order', {
    template: 'order.html',
    guard,
    state: () => ({
      form: formFor(ORDER).load(createOrder()),
    }),
    actions: {
      async save(ctx) {
        const order = createOrder();
        if (!(await ctx.state.form.submit(order))) return;
        actions.push({ action: 'order', ...order, scan: await order.scan?.text() });
        ctx.redirect('/');
      },
    },
  });
  const signIn = async (name = 'Ida', client = desk.client) => submitSignIn(await client.open('/sign-in'), name);
  const signOut = async (client = desk.client) => (await client.open('/')).press('Sign out');
  return { ...desk, actions, signIn, signOut };
}

export const NOTICE = 'Your session had ended, so this form was not submitted. Check your input and submit it again.';
export const FILES = ['taxi.txt: content of taxi.txt', 'me.txt: content of me.txt'];

/** Returns the filled-in second step of a claim whose first step has a file. */
export async function fillClaim({ client }, path = '/claim', title = 'Fair in Ulm') {
  const first = (await client.open(path)).fill({ title, Receipts: [file('taxi.txt')] });
  return (await first.press('Next')).fill({ Remarks: `About ${title}`, PIN: 'tiger-4711', Signature: file('me.txt') });
}

export async function createSignedInDesk(options) {
  const desk = createDesk(options);
  await desk.signIn();
  return desk;
}

export const submitSignIn = (page, name = 'Ida') => page.fill({ Name: name, Password: 'open' }).press('Sign in');

export const getNotice = (page) => page.find('.albatross-review-notice')[0]?.text;

/** Returns the label and the text of each box under "What you typed". */
export const getUnsavedInput = ({ html }) =>
  Array.from(html.matchAll(/<label>([^<]*)<br><textarea readonly[^>]*>\n([^<]*)/g), ([, label, text]) => [label, text]);
