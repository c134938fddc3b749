// Requests that a visitor did not mean, or that overlap others, on the released classes.
import { MemorySessionStore, RandomModularSessionApp, SimpleSessionApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { COUNTER, CookieClient, counting, createAppWithPages, createSinglePageApp, gate, secret } from './support.js';

const SIGN_IN = `<p><al-value expr="user"></p><al-form method="post"><al-input type="submit" name="in" value="Sign in"></al-form>`;

function signInApp(options, during = () => {}) {
  const pageProcess = async (ctx) => {
    ctx.defaultSessionVar('user', 'nobody');
    if (!ctx.reqEquals('in')) return;
    await during();
    ctx.renewSessionId();
    ctx.locals.user = 'Ida';
    ctx.addSharedVars('user');
  };
  return createSinglePageApp(SIGN_IN, { pageProcess }, options);
}

async function signedIn(app) {
  const visitor = new CookieClient(app);
  await visitor.submit(await visitor.get(), { in: '1' });
  return visitor;
}

describe.each([{}, { branching: true }])('signing in, with %j', (options) => {
  test('a request that overlaps it does not replace the cookie', async () => {
    const [entered, held] = [gate(), gate()];
    const visitor = new CookieClient(signInApp(options, () => Promise.all([entered.open(), held.passed])));
    const signing = visitor.submit(await visitor.get(), { in: '1' });
    await entered.passed;
    const overlapping = visitor.get();
    held.open();
    expect([(await signing).shown, (await overlapping).shown, (await visitor.get()).shown]).toEqual([
      'Ida',
      'nobody',
      'Ida',
    ]);
  });

  test('a double click gets the new id, which neither the old id nor another submission can', async () => {
    const app = signInApp(options);
    const visitor = new CookieClient(app);
    const page = await visitor.get();
    const withOldCookie = () => Object.assign(new CookieClient(app), { cookies: new Map(visitor.cookies) });
    await withOldCookie().submit(page, { in: '1' });
    const thief = withOldCookie();
    expect([
      (await thief.get()).shown,
      (await thief.submit(page, { in: '2' })).status,
      (await thief.get()).shown,
    ]).toEqual(['nobody', 410, 'nobody']);
    expect((await new CookieClient(app).submit(page, { in: '1' })).status).toBe(410);
    expect([(await visitor.submit(page, { in: '1' })).shown, (await visitor.get()).shown]).toEqual(['Ida', 'Ida']);
  });
});

test.each([
  [{ trustedOrigins: ['https://pay.example'] }, 'POST'],
  [{ cookie: { sameSite: 'strict' } }, 'GET'],
])('with %j, a %s from elsewhere that lacks the cookie leaves it alone', async (options, method) => {
  const app = signInApp(options);
  const visitor = await signedIn(app);
  const elsewhere = new CookieClient(app);
  await elsewhere.get('', { method, headers: { 'sec-fetch-site': 'cross-site', origin: 'https://pay.example' } });
  for (const [name, value] of elsewhere.cookies) visitor.cookies.set(name, value);
  expect((await visitor.get()).shown).toBe('Ida');
});

test('a dead cookie in front of the live one does not hide it', async () => {
  const app = signInApp();
  const id = (await signedIn(app)).cookies.get('albatross');
  const cookie = `albatross=${'0'.repeat(32)}; albatross=junk; albatross=${id}`;
  expect((await new CookieClient(app).get('', { headers: { cookie } })).shown).toBe('Ida');
});

const STRAYS = [
  ['missing.png', { headers: { 'sec-fetch-dest': 'image' } }],
  ['apple-touch-icon.png', {}],
  ['', { method: 'HEAD' }],
  ['?add=1', { method: 'HEAD' }],
  ['', { headers: { 'sec-purpose': 'prefetch' } }],
  ['?add=1', { headers: { 'sec-purpose': 'prefetch' } }],
];

test.each(STRAYS)('/%s with %j presses no button, takes no message and expires no branch', async (path, init) => {
  let presses = 0;
  const hooks = {
    ...counting,
    pageProcess(ctx) {
      if (ctx.reqEquals('add')) presses++;
      if (ctx.reqEquals('say')) ctx.flash('Hello');
      return counting.pageProcess(ctx);
    },
    pageDisplay(ctx) {
      if (!ctx.reqEquals('say')) ctx.writeContent(ctx.takeFlashes()[0]?.message ?? '');
      ctx.runTemplate('start.html');
    },
  };
  const visitor = new CookieClient(
    createSinglePageApp(COUNTER, hooks, { branching: true, sessionLimits: { maxBranches: 4 } }),
  );
  const page = await visitor.get('?say=1');
  for (let count = 0; count < 8; count++) await visitor.get(path, init);
  const next = await visitor.submit(page, { add: '1' });
  expect([next.shown, next.text.startsWith('Hello'), presses]).toEqual(['1', true, 1]);
});

test.each(['HEAD', 'GET'])('cookieless %s checks do not evict someone who is signed in', async (method) => {
  const app = signInApp({ sessionServer: new MemorySessionStore({ maxSessions: 50 }) });
  const visitor = await signedIn(app);
  for (let count = 0; count < 60; count++) await new CookieClient(app).get('', { method });
  expect((await visitor.get()).shown).toBe('Ida');
});

test.each(['null', 'http://outside.example'])(
  "over plain http, Origin %s needs this session's record",
  async (origin) => {
    const app = createSinglePageApp(COUNTER, counting);
    const [visitor, other] = [new CookieClient(app), new CookieClient(app)];
    const [own, foreign] = [await visitor.get(), await other.get()];
    expect((await visitor.submit(own, { add: '1' }, { origin })).shown).toBe('1');
    for (const page of [foreign, { ...own, hidden: {} }])
      expect((await visitor.submit(page, { add: '1' }, { origin })).status).toBe(403);
    expect((await visitor.submit(own, { add: '1' }, { origin, 'sec-fetch-site': 'cross-site' })).status).toBe(403);
    expect((await visitor.get()).shown).toBe('1');
  },
);

test('Reload after a paging link stays on that page', async () => {
  const template =
    '<p><al-for iter="i" expr="range(9)" pagesize="3"><al-value expr="i.value()"></al-for></p><al-a nextpage="i">On</al-a>';
  const second = await (await new TestClient(createSinglePageApp(template)).open('/')).follow('On');
  const again = await second.reload();
  expect([second, again, await again.follow('On')].map((page) => page.find('p')[0].text)).toEqual([
    '345',
    '345',
    '678',
  ]);
});

test('the page for a second, different submission does not claim that nothing was saved', async () => {
  const pageDisplay = (ctx) => ctx.runTemplate('start.html');
  const start = {
    pageEnter: counting.pageEnter,
    pageProcess: (ctx) => ctx.reqEquals('add') && ctx.setPage('done'),
    pageDisplay,
  };
  const app = createAppWithPages({ 'start.html': COUNTER }, { start, done: { pageDisplay } }, {}, SimpleSessionApp);
  const client = new CookieClient(app);
  const page = await client.get();
  await client.submit(page, { add: 'Add' });
  const response = await client.submit(page, { add: 'Again' });
  expect([response.status, response.text]).toEqual([410, expect.stringContaining('the first press counted')]);
});

test("with random-access pages, one record's form is not merged into another", async () => {
  const pagePath = createTempDirectory({
    'edit.html':
      '<al-form method="post"><al-input name="record.text"><al-input type="submit" name="save" value="Save"></al-form>',
    'edit.mjs': `
      export function pageEnter(ctx) {
        const id = ctx.request.fieldValue('id');
        if (id) ctx.locals.record = { id, text: '' };
        ctx.addSessionVars('record');
      }
      export const pageProcess = (ctx) => ctx.reqEquals('save') && ctx.sendDownload(JSON.stringify(ctx.locals.record));`,
  });
  const app = new RandomModularSessionApp({ pagePath, startPage: 'edit', secret, logger: false });
  onTestFinished(() => app.close());
  const client = new TestClient(app);
  const [one, two] = [await client.open('/edit?id=1'), await client.open('/edit?id=2')];
  expect((await one.fill({ 'record.text': 'for 1' }).press('Save')).status).toBe(409);
  expect((await two.fill({ 'record.text': 'for 2' }).press('Save')).json()).toEqual({ id: '2', text: 'for 2' });
});
