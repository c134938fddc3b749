import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BROWSERS, usePuppeteerTabs } from '../../support/browser.js';
import { createRoutedApp } from '../routed/support.js';
import { createDriver, poll, renderDocument, STRICT_HEADERS, serveWithNetwork } from './support.js';

const MENU = '<a id="menu" href="/list">All orders</a>';

const createTemplates = (live) => ({
  'order.html':
    renderDocument(`${MENU}<al-form ${live} action="/sign-in"><button name="signOut">Sign out</button></al-form>
    <al-form ${live} method="get"><label>Find <al-input name="q" value=""></label></al-form>
    <al-form ${live}>
      <label>Title <al-input name="title"></label> <label>Notes <al-textarea name="notes"/></label>
      <label>Kind <al-select name="kind" optionexpr="['a', 'b', 'c']" ${live && 'live="change"'}/></label>
      <label>Urgent <al-input type="checkbox" name="urgent"></label>
      <fieldset><legend>Size</legend><al-for vars="each" expr="['S', 'M', 'L']">
        <label><al-input type="radio" name="size" valueexpr="each"><al-value expr="each"></label></al-for></fieldset>
      <al-for iter="i" expr="lines"><div><al-input nameexpr="'lines[%d].text' % i.index()"><al-input nameexpr="'lines[%d].count' % i.index()"></div></al-for>
      <al-input type="password" name="key"><al-input name="payment" autocomplete="cc-number">
      <al-input name="code" autocomplete="one-time-code"><div draft="off"><al-input name="diagnosis"></div>
      <button name="save">Save</button><button name="silent">Store</button><button name="add">Add</button><button name="done">Done</button>
      <button name="log-out">Log out</button>
    </al-form>
    <al-form draft="off"><al-input name="remark"><button name="silent">Send</button></al-form>`),
  'wizard.html':
    renderDocument(`${MENU}<al-form><al-if expr="step < 4"><al-input nameexpr="'step%d' % step" ${live && 'live="change"'}></al-if>
    <button name="next">Continue</button></al-form>`),
  'sign-in.html': renderDocument('<al-form><al-input name="user"><button name="signIn">Sign in</button></al-form>'),
  'list.html': renderDocument('<p id="list">The list</p>'),
});

function createOrderApp(live) {
  const app = createRoutedApp(createTemplates(live), { headers: STRICT_HEADERS });
  const lines = ['bolt', 'nut'].map((text) => ({ text, count: '1' }));
  const order = { title: 'Old', notes: '', kind: 'a', urgent: false, size: 'S', lines };
  const store = ({ state }) => {
    for (const key of Object.keys(order)) order[key] = state[key];
  };
  app.page('/order', {
    template: 'order.html',
    guard: (ctx) => ({ account: ctx.request.getCookie('account') }),
    state: () => ({ ...structuredClone(order), key: '', payment: '', code: '', diagnosis: '', remark: '' }),
    actions: {
      save(ctx) {
        if (ctx.state.title === 'invalid') return ctx.flash('Choose another title.', 'error');
        ctx.state.title = ctx.state.title.toUpperCase();
        store(ctx);
        ctx.flash('Saved.');
      },
      silent: store,
      add: ({ state }) => state.lines.push({ text: '', count: '1' }),
      done: (ctx) => ctx.redirect('/list'),
      async 'log-out'(ctx) {
        await ctx.removeSession();
        ctx.redirect('/list');
      },
    },
  });
  const createSteps = () => ({ step: 1, step1: '', step2: '', step3: '' });
  app.page('/wizard', {
    template: 'wizard.html',
    state: createSteps,
    actions: { next: ({ state }) => Object.assign(state, state.step < 3 ? { step: state.step + 1 } : createSteps()) },
  });
  app.page('/sign-in', {
    template: 'sign-in.html',
    state: () => ({ user: '' }),
    actions: {
      signIn(ctx) {
        ctx.renewSessionId();
        ctx.session.user = ctx.state.user;
        ctx.redirect('/list');
      },
      async signOut(ctx) {
        await ctx.removeSession();
        ctx.redirect('/list');
      },
    },
  });
  app.page('/list', { template: 'list.html' });
  return { app, order };
}

describe.each(BROWSERS)('in $name', (browser) => {
  const newTab = usePuppeteerTabs(browser);

  describe.each([
    ['a plain form', ''],
    ['a live form', 'live'],
  ])('%s', (_, live) => {
    async function open(path = 'order') {
      const { app, order } = createOrderApp(live);
      const server = await serveWithNetwork(app);
      const tab = createDriver(await newTab());
      await tab.page.goto(server.url + path);
      const submit = (name) => tab.submitForm(name, live);
      const chooseKind = async (value) => {
        await tab.page.select('[name=kind]', value);
        await tab.waitUntilIdle();
      };
      return { ...tab, ...server, order, submit, chooseKind };
    }

    test('restores input after Reload, Back and Forward, but no secret and nothing that opted out', async () => {
      const tab = await open('list');
      await tab.open('/order');
      const secrets = ['key', 'payment', 'code', 'diagnosis', 'remark'];
      await tab.chooseKind('c');
      for (const name of secrets) await tab.type(name, 'hush');
      await tab.type('title', 'New');
      await tab.type('notes', 'two\nlines');
      for (const selector of ['[name=urgent]', '[value=L]']) await tab.click(selector);
      const readInput = () => tab.read('title', 'notes', 'kind', 'urgent', 'size');
      const expected = ['New', 'two\nlines', 'c', 'on', 'L'];

      await tab.reload();
      expect([await readInput(), await tab.read(...secrets)]).toEqual([expected, ['', '', '', '', '']]);
      expect(await tab.readStorage()).not.toContain('hush');
      await tab.follow('#menu');
      await tab.goBack();
      expect(await readInput()).toEqual(expected);
      await tab.goBack();
      await tab.goForward();
      expect(await readInput()).toEqual(expected);

      await tab.click('.albatross-draft button');
      await tab.waitUntilIdle();
      const { warningCount } = tab.page;
      await tab.reload();
      expect([await readInput(), tab.page.warningCount]).toEqual([['Old', '', 'a', '', 'S'], warningCount]);
      expect(tab.page.scriptErrors).toEqual([]);
    });

    test('warns before leaving until the input is saved, and never for a search', async () => {
      const tab = await open();
      tab.page.acceptsWarning = false;
      const expectWarning = async (selector) => {
        const { warningCount } = tab.page;
        await tab.click(selector);
        await poll(() => tab.page.warningCount).toBe(warningCount + 1);
      };
      await tab.click('h1');
      await tab.chooseKind('b');
      await expectWarning('#menu');
      const { postCount } = tab.network;
      await expectWarning('[name=signOut]');
      expect(tab.network.postCount).toBe(postCount);
      await tab.submit('add');
      await tab.click('h1');
      await expectWarning('#menu');
      await tab.type('title', 'invalid');
      await tab.submit('save');
      await tab.click('h1');
      await expectWarning('#menu');

      for (const name of ['save', 'silent']) {
        await tab.type('title', name);
        await tab.submit(name);
        await tab.type('q', 'bolts');
        await tab.follow('#menu');
        await tab.goBack();
      }
      expect([tab.page.warningCount, tab.order.title, tab.order.kind]).toEqual([4, 'silent', 'b']);
      expect(await tab.readStorage()).not.toMatch(/invalid|silent/);
    });

    test('warns before a button of the edited form signs out', async () => {
      const tab = await open();
      await tab.click('h1');
      await tab.type('title', 'Unsaved');
      tab.page.acceptsWarning = false;
      await tab.click('[name=log-out]');
      await poll(() => tab.page.warningCount).toBe(1);
      expect([await tab.read('title'), tab.network.postCount]).toEqual([['Unsaved'], 0]);
      tab.page.acceptsWarning = true;
      await tab.follow('[name=log-out]');
      expect([await tab.readText('#list'), await tab.readStorage()]).toEqual([
        'The list',
        expect.not.stringContaining('Unsaved'),
      ]);
    });

    test('ends the draft when an action redirects to a page without forms', async () => {
      const tab = await open();
      await tab.type('title', 'Finished');
      await tab.follow('[name=done]');
      expect(await tab.readStorage()).not.toContain('Finished');
      await tab.goBack();
      expect([await tab.read('title'), tab.page.warningCount]).toEqual([['Old'], 0]);
    });

    test('keeps the draft of a submission that failed', async () => {
      const tab = await open();
      await tab.type('title', 'Lost');
      tab.setNextFate({ response: [502, ['Content-Type', 'text/html'], '<p>Bad gateway'] });
      await tab.submit('save');
      await (live ? tab.reload() : tab.goBack());
      expect(await tab.read('title')).toEqual(['Lost']);
      expect(await tab.readText('.albatross-draft')).toContain('check whether it was saved');
    });

    test.each(['reload', 'goBack'])('lets the user choose if the record has changed before %s', async (step) => {
      const tab = await open();
      for (const name of ['title', 'notes', 'lines[0].count']) await tab.type(name, '7');
      await tab.click('[value=L]');
      if (step === 'goBack') await tab.follow('#menu');
      Object.assign(tab.order, { title: 'Newer', size: 'M', lines: tab.order.lines.toReversed() });
      await tab[step]();
      await tab.reload();
      const readInput = () => tab.read('title', 'notes', 'lines[0].count', 'size');
      expect(await readInput()).toEqual(['Newer', '7', '1', 'M']);
      expect(await tab.readText('.albatross-draft')).toMatch(/Title.*Newer.*7.*Size.*M.*L/);
      await tab.click('.albatross-draft p:nth-child(2) button:last-child');
      await tab.click('.albatross-draft p:nth-child(2) button');
      await tab.reload();
      expect(await readInput()).toEqual(['7', '7', '1', 'M']);
    });

    test('shows no draft to the next user, and stores none after signing out', async () => {
      const tab = await open();
      const signIn = async (user) => {
        await tab.open('/sign-in');
        await tab.type('user', user);
        await tab.follow('[name=signIn]');
      };
      await tab.type('title', 'Private');
      await signIn('Bo');
      for (let count = 0; count < 2; count++) await tab.goBack();
      expect([await tab.read('title'), await tab.readStorage()]).toEqual([
        ['Old'],
        expect.not.stringContaining('Private'),
      ]);

      await tab.type('title', 'Private');
      await tab.follow('[name=signOut]');
      expect(await tab.readStorage()).not.toContain('Private');
      await tab.goBack();
      expect(await tab.read('title')).toEqual(['Old']);
    });

    test("shows no draft to a user whom the application's own cookie identifies as another", async () => {
      const tab = await open();
      await tab.type('title', 'Private');
      await tab.open('/sign-in');
      await tab.goBack();
      expect(await tab.read('title')).toEqual(['Private']);
      await tab.page.evaluate('document.cookie = "account=Bo"');
      await tab.reload();
      expect(await tab.read('title')).toEqual(['Old']);
    });

    test.each(['', ', edited'])('keeps the later steps of a wizard after Back%s', async (suffix) => {
      const tab = await open('wizard');
      const advance = async () => {
        await tab.page.focus('[name=next]');
        await tab.waitUntilIdle();
        await tab.follow('[name=next]');
      };
      for (const step of [1, 2]) {
        await tab.type(`step${step}`, `text ${step}`);
        await advance();
      }
      await tab.type('step3', 'text 3');
      for (let count = 0; count < 2; count++) await tab.goBack();
      expect(await tab.read('step1')).toEqual(['text 1']);
      if (suffix) await tab.type('step1', `text 1${suffix}`);
      for (const step of [2, 3]) {
        await advance();
        expect(await tab.read(`step${step}`)).toEqual([`text ${step}`]);
      }
      await advance();
      expect([await tab.read('step1'), await tab.readStorage()]).toEqual([[''], expect.not.stringContaining('text')]);
    });

    test('opens a draft in format 1', async () => {
      const tab = await open();
      const store = JSON.parse(readFileSync(new URL('../../fixtures/live/drafts-1.json', import.meta.url), 'utf8'));
      store.user = await tab.page.$eval('script', ({ dataset }) => dataset.user);
      store.pages[0].credentials = await tab.page.$eval('script', ({ dataset }) => dataset.credentials);
      store.pages[0].url = `${tab.url}order`;
      await tab.page.evaluate(
        (text) => sessionStorage.setItem('albatross-drafts:/_albatross/', text),
        JSON.stringify(store),
      );
      await tab.reload();
      expect(await tab.read('title')).toEqual(['Stored']);
    });
  });
});
