// A hurried visitor with several tabs and a slow line, on each session model.
import { SimpleApp, SimpleSessionApp, SimpleSessionFileApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { createRoutedApp } from './routed/support.js';
import { createAppWithPages } from './support.js';

const WHO = '<p id="user"><al-value expr="user"></p><p id="saved"><al-value expr="saved"></p>';
const OUT = '<button name="signOut" value="1">Sign out</button>';
const TEMPLATES = {
  'home.html': `${WHO}<al-form method="post"><al-if expr="user"><button name="edit:1" value="1">Edit 1</button>
    <button name="edit:2" value="1">Edit 2</button>${OUT}<al-else><button name="signIn" value="1">Sign in</button></al-if></al-form>`,
  'edit.html': `${WHO}<al-form method="post"><p id="record"><al-value expr="record.id"></p><al-input name="record.text">
    <button name="save" value="1">Save</button><button name="close" value="1">Close</button>${OUT}</al-form>`,
};

function released(App, options) {
  return (log) => {
    const draw = (ctx, name) => ctx.runTemplate(name, { user: ctx.locals.user ?? '', saved: ctx.locals.saved ?? '' });
    async function signOut(ctx) {
      await log('signOut');
      await ctx.removeSession();
      await ctx.setPage('start');
    }
    const start = {
      async pageProcess(ctx) {
        if (ctx.reqEquals('signOut')) await signOut(ctx);
        else if (ctx.reqArgument('edit')) await ctx.setPage('edit', ctx.reqArgument('edit'));
        else if (ctx.reqEquals('signIn')) {
          await log('signIn');
          ctx.renewSessionId();
          ctx.locals.user = 'Ida';
          ctx.addSharedVars('user');
        }
      },
      pageDisplay: (ctx) => draw(ctx, 'home.html'),
    };
    const edit = {
      pageEnter(ctx, id) {
        ctx.locals.record = { id, text: '' };
        ctx.addSessionVars('record');
      },
      async pageProcess(ctx) {
        if (ctx.reqEquals('signOut')) await signOut(ctx);
        else if (ctx.reqEquals('close')) await ctx.setPage('start');
        else if (ctx.reqEquals('save')) ctx.locals.saved = await log('save', { ...ctx.locals.record });
      },
      pageDisplay: (ctx) => draw(ctx, 'edit.html'),
    };
    return createAppWithPages(TEMPLATES, { start, edit }, options(), App);
  };
}

function routed(options) {
  return (log) => {
    const app = createRoutedApp(TEMPLATES, options());
    async function signOut(ctx) {
      await log('signOut', { submission: ctx.submissionId });
      await ctx.removeSession();
      ctx.redirect('/');
    }
    app.page('/', {
      template: 'home.html',
      data: (ctx) => ({ user: ctx.session.user ?? '', saved: '' }),
      actions: {
        signOut,
        edit: (ctx, id) => ctx.redirect(ctx.url('/records/:id', { id })),
        async signIn(ctx) {
          await log('signIn', { submission: ctx.submissionId });
          ctx.renewSessionId();
          ctx.session.user = 'Ida';
        },
      },
    });
    app.page('/records/:id', {
      template: 'edit.html',
      guard: (ctx) => ({ user: ctx.session.user ?? ctx.redirect('/') }),
      state: (ctx) => ({ record: { id: ctx.params.id, text: '' }, saved: '' }),
      actions: {
        signOut,
        close: (ctx) => ctx.redirect('/'),
        async save(ctx) {
          ctx.state.saved = await log('save', { ...ctx.state.record, submission: ctx.submissionId });
        },
      },
    });
    return app;
  };
}

const inFiles = () => ({ sessionDir: createTempDirectory() });
const MODELS = [
  { name: 'hidden fields', make: released(SimpleApp, () => ({})), isHidden: true },
  { name: 'one session in memory', make: released(SimpleSessionApp, () => ({})) },
  { name: 'one session in files', make: released(SimpleSessionFileApp, inFiles), runs: 6 },
  { name: 'branching', make: released(SimpleSessionApp, () => ({ branching: true })) },
  { name: 'createApp', make: routed(() => ({})) },
  { name: 'createApp in files', make: routed(inFiles), runs: 6 },
];

const move = fc.record({
  kind: fc.constantFrom(
    'press',
    'press',
    'press',
    'press',
    'double',
    'double',
    'reload',
    'back',
    'newTab',
    'stray',
    'signOut',
  ),
  tab: fc.nat(2),
  choice: fc.nat(5),
});
/** The moves of one round overlap. */
const rounds = fc.array(fc.array(move, { minLength: 1, maxLength: 3 }), { minLength: 14, maxLength: 20 });
const delays = fc.array(fc.nat(4), { minLength: 7, maxLength: 7 });
const STRAYS = [
  ['/favicon.ico'],
  ['/apple-touch-icon.png'],
  ['/', 'HEAD'],
  ['/missing.png'],
  ['/?signOut=1', 'HEAD'],
  ['/robots.txt'],
];

const textOf = (page, id) => page.find(`#${id}`)[0]?.text;

async function visit({ make, isHidden }, moves, turns, totals) {
  let waits = 0;
  const dawdle = async () => {
    for (let left = turns[waits++ % turns.length]; left > 0; left--) await new Promise(setImmediate);
  };
  const ran = [];
  const app = make(async (action, details) => {
    await dawdle();
    ran.push({ action, ...details });
    return details?.text;
  });
  const slowly = (request) =>
    dawdle()
      .then(() => app.fetch(request))
      .finally(dawdle);
  const client = new TestClient({ fetch: slowly });
  const tabs = [[await client.open('/')]];
  let typed = 0;
  let isSignedIn = false;

  async function press(page, { kind, choice }) {
    const buttons = page.find('button').map(({ text }) => text);
    const wanted =
      kind === 'signOut' ? ['Sign out'] : ['Sign in', `Edit ${1 + (choice % 2)}`, choice > 4 ? 'Close' : 'Save'];
    const button = wanted.find((text) => buttons.includes(text));
    if (!button) return client.open('/');
    const text = button === 'Save' ? `for ${textOf(page, 'record')}, number ${++typed}` : undefined;
    const before = ran.length;
    if (text) page.fill({ 'record.text': text });
    const answer = await (kind === 'double' || choice === 0 ? page.doublePress(button) : page.press(button));
    if (text && answer.status === 200 && textOf(answer, 'user')) {
      // Signing in again ends the stored answers, so a repeat that follows it gets the page as it is then.
      if (!ran.slice(before).some(({ action }) => action === 'signIn')) expect(textOf(answer, 'saved')).toBe(text);
      expect(ran).toContainEqual(expect.objectContaining({ text }));
      totals.saves++;
    }
    if (isHidden && button !== 'Sign out') {
      // A later sign-in or sign-out revokes the hidden state.
      const changeCount = ran.filter(({ action }) => action !== 'save').length;
      if (answer.status === 200) expect(textOf(answer, 'user')).toBe('Ida');
      else expect([answer.status, changeCount > (button === 'Sign in' ? 0 : 1)]).toEqual([410, true]);
    }
    return answer;
  }

  async function act(each) {
    const history = tabs[each.tab % tabs.length];
    const page = history.at(-1);
    const [path, method = 'GET'] = STRAYS[each.choice];
    if (each.kind === 'back') history.length = Math.max(history.length - 1, 1);
    else if (each.kind === 'newTab') tabs.push([await client.open(String(page.url))]);
    else if (each.kind === 'stray')
      await client.json(path, { method, headers: { accept: 'image/*', 'sec-fetch-dest': 'image' } });
    else {
      const answer = await (each.kind === 'reload' ? page.reload() : press(page, each));
      expect(answer.status).toBeLessThan(500);
      history.push(answer);
    }
  }

  for (const round of moves) {
    const before = ran.length;
    await Promise.all(round.map(act));
    const [signedIn, signedOut] = ['signIn', 'signOut'].map((name) =>
      ran.slice(before).some(({ action }) => action === name),
    );
    const isShown = !isHidden && textOf(await client.open('/'), 'user') === 'Ida';
    // Of a sign-in and a sign-out that overlap, either may be the last to take effect.
    if (signedIn || signedOut) isSignedIn = signedIn && signedOut ? isShown : signedIn;
    if (!isHidden) expect(isShown).toBe(isSignedIn);
  }
  const saves = ran.filter(({ action }) => action === 'save');
  for (const { id, text } of saves) expect(text).toContain(`for ${id},`);
  expect(new Set(saves.map(({ text }) => text)).size).toBe(saves.length);
  const submissions = ran.flatMap(({ submission }) => submission ?? []);
  expect(new Set(submissions).size).toBe(submissions.length);
  totals.signOuts += ran.filter(({ action }) => action === 'signOut').length;
}

test.each(MODELS)(
  '$name: nothing acknowledged is lost or misplaced, and only signing out signs out',
  async (model) => {
    const totals = { saves: 0, signOuts: 0 };
    const numRuns = Number(process.env.VISITS ?? model.runs ?? 15);
    await fc.assert(
      fc.property(rounds, delays, (moves, turns) => visit(model, moves, turns, totals)),
      { seed: Number(process.env.SEED ?? 13), numRuns, endOnFailure: true },
    );
    expect(totals.saves).toBeGreaterThan(numRuns);
    expect(totals.signOuts).toBeGreaterThan(0);
  },
  600_000,
);
