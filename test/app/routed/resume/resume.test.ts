import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../../support/files.js';
import { CookieClient } from '../../support.js';
import { advanceSeconds, file } from '../../uploads/support.js';
import { LOCAL_STORES } from '../stores.js';
import { createRoutedApp } from '../support.js';
import {
  createDesk,
  createSignedInDesk,
  FILES,
  fillClaim,
  getNotice,
  getUnsavedInput,
  NOTICE,
  submitSignIn,
} from './support.js';

describe.each([
  ['a carried state', () => ({})],
  ['a state too large to carry', () => ({ padding: 'x'.repeat(60_000) })],
  ['the file store', () => ({ sessionDir: createTempDirectory(), padding: 'x'.repeat(60_000) })],
])('with %s', (_, createOptions) => {
  test('a form is resumed after another tab has signed out and in', async () => {
    const desk = await createSignedInDesk(createOptions());
    const claim = await fillClaim(desk);
    await submitSignIn(await desk.signOut());

    const resumed = await (await claim.press('Save')).reload();
    expect([getNotice(resumed), resumed.values('Remarks'), desk.actions]).toEqual([NOTICE, ['About Fair in Ulm'], []]);
    await resumed.doublePress('Save');
    expect(desk.actions).toMatchObject([{ title: 'Fair in Ulm', notes: 'About Fair in Ulm', files: FILES }]);
  });

  test.each([true, false])('a form is resumed after expiry and sign-in (follows next: %s)', async (followsNext) => {
    const desk = await createSignedInDesk({ ...createOptions(), followsNext });
    const claim = await fillClaim(desk);
    advanceSeconds(1900);
    const signIn = await claim.press('Save');
    expect(signIn.title).toBe('Sign in');
    advanceSeconds(1900);

    const resumed = await (await submitSignIn(signIn)).reload();
    expect([resumed.status, getNotice(resumed), desk.actions]).toEqual([200, NOTICE, []]);
    const home = await resumed.press('Save');
    expect(desk.actions).toMatchObject([{ title: 'Fair in Ulm', notes: 'About Fair in Ulm', pin: '', files: FILES }]);
    expect(home.find('#home')).toHaveLength(1);
    expect((await desk.client.open('/claim')).values('title')).toEqual(['']);
  });
});

test('a store with only the required methods parks a form, and rebuilds a large state from its current step', async () => {
  const sessionServer = LOCAL_STORES['a minimal SessionStore']();
  const desk = await createSignedInDesk({ sessionServer, padding: 'x'.repeat(60_000) });
  const claim = await fillClaim(desk);
  await desk.signOut();
  const resumed = await submitSignIn(await claim.press('Save'));
  expect([resumed.status, desk.actions]).toEqual([409, []]);
  expect(getUnsavedInput(resumed)).toContainEqual(['Remarks', 'About Fair in Ulm']);
});

test('a form object is resumed with its rows and its file', async () => {
  const desk = await createSignedInDesk();
  const first = (await desk.client.open('/order')).fill({ Scan: file('scan.txt') });
  const order = (await first.press('Add a row')).fill({ 'Product, row 3': 'Washer', 'How many, row 3': 9 });
  await desk.signOut();
  const resumed = await submitSignIn(await order.press('Save'));
  expect([getNotice(resumed), desk.actions]).toEqual([NOTICE, []]);
  await resumed.press('Save');
  expect(desk.actions).toMatchObject([
    { scan: 'content of scan.txt', lines: [{}, {}, { product: 'Washer', quantity: 9 }] },
  ]);
});

test("a stale form object's own button does not act", async () => {
  const desk = await createSignedInDesk();
  const order = await desk.client.open('/order');
  await desk.signIn();
  expect((await order.press('Remove row 1')).values('Product, row 1')).toEqual(['Bolt']);
});

test('another user gets no state, file or text, and the first user still does', async () => {
  const desk = await createSignedInDesk();
  const claim = await fillClaim(desk);
  await desk.signOut();
  const forOther = await submitSignIn(await claim.press('Save'), 'Bo');
  const rejected = await claim.press('Save');
  expect([forOther.values('title'), rejected.status, desk.actions]).toEqual([[''], 410, []]);
  expect(forOther.html + rejected.html).not.toMatch(/Fair in Ulm|taxi|me\.txt/);

  expect(getNotice(await submitSignIn(await desk.signOut()))).toBe(NOTICE);
});

test('a change of user counts even if the application keeps the session', async () => {
  const desk = await createSignedInDesk();
  desk.app.page('/become/:name', {
    data(ctx) {
      ctx.session.user = ctx.params.name === 'nobody' ? undefined : ctx.params.name;
      ctx.redirect('/');
    },
  });
  const claim = await fillClaim(desk);
  await desk.client.open('/become/Bo');
  expect((await claim.press('Save')).status).toBe(410);
  await desk.client.open('/become/nobody');
  await claim.press('Save');
  expect([getNotice(await desk.client.open('/become/Ida')), desk.actions]).toEqual([NOTICE, []]);
});

test('several tabs each park a form, and one sign-in leads to one of them', async () => {
  const desk = await createSignedInDesk();
  const claims = [await fillClaim(desk, '/claim?n=1', 'One'), await fillClaim(desk, '/claim?n=2', 'Two')];
  await desk.signOut();
  const signIns = [await claims[0].press('Save'), await claims[1].press('Save')];
  const home = await (await submitSignIn(signIns[0])).press('Save');
  expect(home.find('#home')).toHaveLength(1);
  await (await submitSignIn(signIns[1])).press('Save');
  expect(desk.actions.map(({ title }) => title)).toEqual(['One', 'Two']);
});

test('only the ten newest forms stay parked', async () => {
  const desk = await createSignedInDesk();
  const claims = [];
  for (let index = 0; index < 11; index++) claims.push(await desk.client.open(`/claim?n=${index}`));
  await desk.signOut();
  for (const claim of claims) await claim.fill({ title: 'Parked' }).press('Next');
  await desk.signIn();
  const readTitle = async (index) => (await desk.client.open(`/claim?n=${index}`)).values('title');
  expect([await readTitle(0), await readTitle(1)]).toEqual([[''], ['Parked']]);
});

test('a submission that the ended session had processed keeps its submissionId', async () => {
  const desk = await createSignedInDesk();
  const claim = (await (await desk.client.open('/claim')).press('Next')).fill({ Remarks: 'Once' });
  await claim.press('Save');
  await submitSignIn(await desk.signOut());
  await (await claim.press('Save')).press('Save');
  expect(desk.actions).toHaveLength(2);
  expect(desk.actions[1].id).toBe(desk.actions[0].id);
});

test('a parked file that has been lost is reported at its field', async () => {
  const files = new Map();
  const store = {
    write: async (key, content) => void files.set(key, await Array.fromAsync(content)),
    read: async (key) => files.get(key),
    has: async (key) => files.has(key),
    delete: async (key) => void files.delete(key),
  };
  const desk = await createSignedInDesk({ uploads: { store } });
  const claim = await fillClaim(desk);
  await desk.signOut();
  const signIn = await claim.press('Save');
  files.clear();
  const resumed = await submitSignIn(signIn);
  expect(resumed.find('.albatross-field-notice')[0].text).toBe('"me.txt" is no longer kept. Choose it again.');
  expect(resumed.find('.albatross-upload-notice')[0].text).toContain('taxi.txt');
  expect(resumed.values('Remarks')).toEqual(['About Fair in Ulm']);
});

test('an anonymous form is resumed after its session has expired', async () => {
  const app = createRoutedApp(
    {
      'ask.html': '<al-form><label>Question <al-input name="text"></label><button name="send">Send</button></al-form>',
    },
    { getUserId: (session) => session.user },
  );
  const sent = [];
  app.page('/', {
    template: 'ask.html',
    state: () => ({ text: '' }),
    actions: { send: ({ state }) => void sent.push(state.text) },
  });
  const form = await new TestClient(app).open('/');
  advanceSeconds(1900);
  const resumed = await form.fill({ Question: 'Why?' }).press('Send');
  expect([getNotice(resumed), sent]).toEqual([NOTICE, []]);
  expect(getNotice(await resumed.press('Send'))).toBeUndefined();
  expect(sent).toEqual(['Why?']);
});

test.each([
  ['another user', { Name: 'Bo', Password: 'open' }, { user: 'Bo' }],
  ['the same user', { Name: 'Ida', Password: 'open' }, { user: 'Ida', cart: 'Bolt' }],
  ['a wrong password', { Name: 'Bo', Password: 'wrong' }, { user: 'Ida', cart: 'Bolt' }],
])('a stale sign-in by %s leaves only the values of whoever is signed in', async (_, fields, expected) => {
  const { app, client, signIn } = createDesk();
  app.page('/add', { data: ({ session }) => Response.json(Object.assign(session, { cart: 'Bolt' })) });
  app.page('/session', { data: ({ session }) => Response.json(session) });
  const stale = await client.open('/sign-in');
  await signIn();
  await client.open('/add');
  await stale.fill(fields).press('Sign in');
  expect((await client.open('/session')).json()).toEqual(expected);
});

describe.each([
  ['with', {}],
  ['without', { getUserId: undefined }],
])('signing in and out %s getUserId', (_, options) => {
  test('Sign out in a tab older than the latest sign-in signs out', async () => {
    const desk = createDesk(options);
    const older = await desk.signIn();
    await desk.signIn('Bo');
    expect((await older.press('Sign out')).title).toBe('Sign in');
    expect((await desk.client.open('/')).title).toBe('Sign in');
  });

  test('Sign in and Sign out, repeated in a second tab, reach their pages', async () => {
    const { client } = createDesk(options);
    const signIns = [await client.open('/sign-in'), await client.open('/sign-in?next=/claim')];
    const pages = [await submitSignIn(signIns[0]), await submitSignIn(signIns[1]), await client.open('/')];
    expect(pages.map(({ status, url }) => [status, new URL(url, 'http://localhost').pathname])).toEqual([
      [200, '/'],
      [200, '/claim'],
      [200, '/'],
    ]);
    for (const page of pages.toReversed())
      expect(await page.press('Sign out')).toMatchObject({ status: 200, title: 'Sign in' });
  });

  test.each([
    ['/account', 'log_out', true],
    ['/account', 'LogOff', true],
    ['/logout', 'confirm', true],
    ['/account', 'deleteAccount', false],
    ['/account', 'signOut:7', false],
    ['/account', 'signOff', false],
  ])('a stale form of %s with the button %s runs: %s', async (path, button, isExpected) => {
    const templates = { 'account.html': `<al-form><button name="${button}">Go</button></al-form>` };
    const desk = await createSignedInDesk({ ...options, templates });
    const ids = [];
    const action = (ctx) => void ids.push(ctx.submissionId);
    desk.app.page(path, { template: 'account.html', actions: { [button.split(':')[0]]: action } });
    const page = await desk.client.open(path);
    await desk.signIn();
    await page.press('Go');
    expect(ids).toEqual(isExpected ? [expect.stringMatching(/^\w{32}$/)] : []);
  });

  test.each([{}, { 'sec-fetch-site': 'cross-site' }, { origin: 'https://other.example' }])(
    "another browser's sign-in form is rejected with the headers %o",
    async (headers) => {
      const { app } = createDesk(options);
      const [first, second] = [new CookieClient(app), new CookieClient(app)];
      const record = /name="__albform__" value="([^"]*)"/.exec((await first.get('/sign-in')).text)[1];
      await second.get('/sign-in');
      const body = new URLSearchParams({ __albform__: record, name: 'Eve', password: 'open', signIn: '' });
      await second.open('/sign-in', { method: 'POST', body, headers });
      expect((await second.open('/')).status).toBe(303);
    },
  );
});

describe('a form that cannot be resumed shows its edited fields under their labels', () => {
  test.each([
    ['a carried state', {}, [['Purpose', 'Fair in Ulm']]],
    ['a state that ended with its session', { padding: 'x'.repeat(60_000) }, []],
  ])('plain inputs with %s', async (_, options, earlier) => {
    const desk = await createSignedInDesk({ ...options, getUserId: undefined });
    const claim = await fillClaim(desk);
    await desk.signOut();
    // Without the state, an unedited field cannot be told from one that an earlier request edited.
    const untracked = earlier.length > 0 ? [] : [['Approver', 'Bo']];
    expect(getUnsavedInput(await claim.press('Save'))).toEqual([
      ...earlier,
      ['Remarks', 'About Fair in Ulm'],
      ...untracked,
    ]);
  });

  test('a field that a live change has sent', async () => {
    const desk = await createSignedInDesk({ isLive: true, getUserId: undefined });
    const claim = await (await desk.client.open('/claim')).change({ 'Cost centre': 'Legal' });
    await desk.signOut();
    expect(getUnsavedInput(await claim.press('Next'))).toEqual([['Cost centre', 'Legal']]);
  });

  test('a form object', async () => {
    const desk = await createSignedInDesk({ getUserId: undefined });
    const first = (await desk.client.open('/order')).fill({ 'Customer name': 'Zeta' });
    const order = (await first.press('Remove row 1')).fill({ 'How many, row 1': 5, Carrier: 'courier' });
    await desk.signOut();
    expect(getUnsavedInput(await order.press('Save'))).toEqual([
      ['Customer name', 'Zeta'],
      ['Carrier', 'courier'],
      ['How many, row 1', '5'],
    ]);
  });

  test("each kind of label, and never another user's", async () => {
    const template = `<al-form>
      <label>Note for <b><al-value expr="session.user"></b> &amp; co: <al-input name="a"></label>
      <al-input name="b" aria-labelexpr="'Tag of ' + session.user">
      <h2 id="heading">Heading</h2><al-input name="c" aria-labelledby="heading">
      <fieldset><legend>Size</legend><label><al-input type="radio" name="d" value="s"> Small</label>
        <label><al-input type="radio" name="d" value="l"> Large</label></fieldset>
      <table><tr><th>Item</th><th>Amount</th></tr><tr><td>Bolt</td><td><al-input name="rows[0].amount"></td></tr></table>
      <label>Colour <al-select name="e" optionexpr="['red', 'blue']"/></label>
      <al-input name="noLabel"><button name="save">Save</button></al-form>`;
    const desk = createDesk({ templates: { 'labels.html': template } });
    desk.app.page('/labels', {
      template: 'labels.html',
      state: () => ({ a: '', b: '', c: '', d: 's', e: 'red', noLabel: '', rows: [{ amount: '' }] }),
      actions: { save: () => Promise.reject(new Error('The database is down')) },
    });
    for (const user of ['Ida', 'Id', 'Ida']) {
      await desk.signIn(user);
      const values = { a: '1', b: '2', c: '3', d: 'l', 'rows[0].amount': '4', e: 'blue', noLabel: '5' };
      const failed = await (await desk.client.open('/labels')).fill(values).press('Save');
      expect(getUnsavedInput(failed).map(([label]) => label)).toEqual([
        `Note for ${user} &amp; co`,
        `Tag of ${user}`,
        'Heading',
        'Size',
        'Amount, row 1',
        'Colour',
        'No label',
      ]);
    }
  });
});
