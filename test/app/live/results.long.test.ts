// What a form shows after its submission, when the response is lost, the session expires, or the user goes Back.
import { Button, formFor } from 'albatross-ts/forms';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { BROWSERS, usePuppeteerTabs } from '../../support/browser.js';
import { createRoutedApp } from '../routed/support.js';
import { gate } from '../support.js';
import { createDriver, renderDocument, STRICT_HEADERS, serveWithNetwork } from './support.js';

const MENU = '<a id="menu" href="/list">All orders</a>';
const UNDELIVERED = { response: [502, ['Content-Type', 'text/html'], '<p>Bad gateway'] };

const createTemplates = (live) => ({
  'note.html': renderDocument(`${MENU}<al-form action="/sign-in"><button name="signOut">Sign out</button></al-form>
    <al-form ${live}><al-input name="text">
    <al-for iter="i" expr="lines"><al-input nameexpr="'lines[%d]' % i.index()"></al-for>
    <al-for vars="name" expr="['save', 'finish', 'saveAndAdd', 'keep', 'add', 'addWithFlash']">
    <al-button nameexpr="name"><al-value expr="name"></al-button></al-for></al-form>`),
  'lines.html': renderDocument(`${MENU}<al-form ${live}><alx-form name="form"/></al-form>`),
  'wizard.html': renderDocument(`${MENU}<al-form><al-if expr="error"><p role="alert"><al-value expr="error"></p></al-if>
    <al-if expr="step == 1"><al-input name="centre" ${live && 'live="change"'}></al-if>
    <al-if expr="step == 2"><al-input name="remark"></al-if>
    <al-if expr="step < 3"><button name="next">Continue</button><al-else><button name="book">Book</button></al-if></al-form>`),
  'sign-in.html': renderDocument('<al-form><al-input name="user"><button name="signIn">Sign in</button></al-form>'),
  'list.html': renderDocument('<p id="list">The list</p>'),
});

function createNotesApp(live) {
  const app = createRoutedApp(createTemplates(live), { headers: STRICT_HEADERS, getUserId: (session) => session.user });
  const rows = [];
  const hooks = { beforeSave() {} };
  const requireUser = (ctx) => ({
    user: ctx.session.user ?? ctx.redirect(ctx.url('/sign-in', { next: ctx.currentUrl() })),
  });
  const storeRow = async ({ state }) => {
    await hooks.beforeSave();
    state.index ??= rows.length;
    rows[state.index] = state.text;
  };
  const addLine = ({ state }) => state.lines.push('');
  const note = {
    template: 'note.html',
    state: () => ({ index: null, text: '', lines: [] }),
    actions: {
      save: (ctx) => storeRow(ctx).then(() => ctx.flash('Saved.')),
      finish: (ctx) => storeRow(ctx).then(() => ctx.redirect('/list')),
      saveAndAdd: (ctx) => storeRow(ctx).then(() => addLine(ctx)),
      async keep(ctx) {
        await storeRow(ctx);
        addLine(ctx);
        ctx.markSaved();
      },
      add: addLine,
      addWithFlash(ctx) {
        addLine(ctx);
        ctx.flash('Added.');
        ctx.markSaved(false);
      },
    },
  };
  app.page('/note', note);
  app.page('/private-note', { ...note, guard: requireUser });
  let order = { title: '', lines: [] };
  app.page('/lines', {
    template: 'lines.html',
    state: () => {
      const schema = z.object({ title: z.string(), lines: z.array(z.object({ text: z.string() })) });
      return { form: formFor(schema, { buttons: [new Button('Apply', 'apply')] }).load(order) };
    },
    actions: {
      apply: ({ state }) =>
        state.form.saveChanges(
          () => order,
          ({ value }) => (order = { ...value, lines: [{ text: 'Freight' }] }),
        ),
    },
  });
  const wizard = {
    template: 'wizard.html',
    state: () => ({ step: 1, centre: '', remark: '', error: '' }),
    actions: {
      next({ state }) {
        state.error = /^\d+$/.test(state.centre) ? '' : 'Enter a number.';
        if (!state.error) state.step++;
      },
      book(ctx) {
        rows.push(ctx.state.centre);
        ctx.redirect('/list');
      },
    },
  };
  app.page('/wizard', wizard);
  app.page('/private-wizard', { ...wizard, guard: requireUser });
  app.page('/sign-in', {
    template: 'sign-in.html',
    state: () => ({ user: '' }),
    actions: {
      async signIn(ctx) {
        await ctx.removeSession();
        ctx.session.user = ctx.state.user;
        ctx.redirect(ctx.query.next ?? '/list');
      },
      signOut(ctx) {
        delete ctx.session.user;
        ctx.redirect('/sign-in');
      },
    },
  });
  app.page('/list', { template: 'list.html' });
  return { app, rows, hooks };
}

describe.each(BROWSERS)('in $name', (browser) => {
  const newTab = usePuppeteerTabs(browser);

  describe.each([
    ['a plain form', ''],
    ['a live form', 'live'],
  ])('%s', (_, live) => {
    async function open(path) {
      const notes = createNotesApp(live);
      const server = await serveWithNetwork(notes.app);
      const tab = createDriver(await newTab());
      await tab.page.goto(server.url + path);
      const submit = (name) => tab.submitForm(name, live);
      const advance = async () => {
        await tab.page.focus('[name=next]');
        await tab.waitUntilIdle();
        await tab.follow('[name=next]');
      };
      const signIn = async (user) => {
        await tab.type('user', user);
        await tab.follow('[name=signIn]');
      };
      /** The server no longer finds a session for the browser, as after `sessionAge`. */
      const expireSession = async () => {
        const context = tab.page.browserContext();
        await context.deleteCookie(...(await context.cookies()));
      };
      const leave = async () => {
        await tab.click('h1');
        await tab.follow('#menu');
        return tab.page.warningCount;
      };
      const returnToForm = () => (live ? tab.reload() : tab.goBack());
      return { ...tab, ...server, ...notes, submit, advance, signIn, expireSession, leave, returnToForm };
    }

    test('shows the correction of a rejected step after Back, also if its live update never arrived', async () => {
      const tab = await open('wizard');
      await tab.type('centre', 'north');
      await tab.advance();
      const update = gate();
      tab.network.getFate = (exchange) => (exchange.header('albatross-live') ? { wait: update.passed } : undefined);
      await tab.type('centre', '4000');
      await tab.follow('[name=next]');
      update.open();
      await tab.advance();
      for (let count = 0; count < 2; count++) await tab.goBack();
      expect(await tab.read('centre')).toEqual(['4000']);

      for (let count = 0; count < 2; count++) await tab.goForward();
      await tab.follow('[name=book]');
      for (let count = 0; count < 3; count++) await tab.goBack();
      expect([await tab.read('centre'), tab.rows]).toEqual([['4000'], ['4000']]);
      expect(await tab.readStorage()).not.toContain('4000');
    });

    test('warns before leaving a last step that has no fields', async () => {
      const tab = await open('wizard');
      await tab.type('centre', '4000');
      for (let count = 0; count < 2; count++) await tab.advance();
      expect(await tab.leave()).toBe(1);
    });

    test('returns to the result of a submission whose response was lost, and stores one row', async () => {
      const tab = await open('note');
      await tab.type('text', 'first');
      tab.setNextFate({ isDropped: true });
      await tab.submit('save');
      await tab.returnToForm();
      const readPage = async () => [...(await tab.read('text')), await tab.readText('.flash,.albatross-draft')];
      expect(await readPage()).toEqual(['first', 'Saved.']);
      await tab.type('text', 'second');
      await tab.submit('save');
      expect([tab.rows, await readPage()]).toEqual([['second'], ['second', 'Saved.']]);
    });

    test('follows the redirect of a submission whose response was lost, also if the form is opened again', async () => {
      const tab = await open('note');
      await tab.type('text', 'first');
      tab.setNextFate({ isDropped: true });
      await tab.submit('finish');
      for (const path of ['/list', '/note']) await tab.open(path);
      expect(await tab.readText('#list')).toBe('The list');
      await tab.open('/note');
      expect([await tab.read('text'), tab.rows]).toEqual([[''], ['first']]);
    });

    test('restores the input of a submission that never arrived, and stores one row', async () => {
      const tab = await open('note');
      await tab.type('text', 'first');
      tab.setNextFate(UNDELIVERED);
      await tab.submit('save');
      await tab.returnToForm();
      expect([await tab.read('text'), await tab.page.evaluate('location.search')]).toEqual([['first'], '']);
      await tab.submit('save');
      expect(tab.rows).toEqual(['first']);
    });

    if (live)
      test('waits for an action that is still running at Reload, and keeps later edits', async () => {
        const tab = await open('note');
        // Reload itself would wait for a submission that creates the session.
        await tab.submit('add');
        const [started, finished] = [gate(), gate()];
        tab.hooks.beforeSave = () => {
          started.open();
          return finished.passed;
        };
        await tab.type('text', 'first');
        await tab.click('[name=save]');
        await started.passed;
        await tab.type('text', 'second');
        tab.network.getFate = ({ target }) => void (target.includes('~') && finished.open());
        await tab.reload();
        expect([await tab.read('text'), tab.rows]).toEqual([['second'], ['first']]);
        await tab.submit('save');
        expect(tab.rows).toEqual(['second']);
      });

    test.each([
      ['saveAndAdd', 0],
      ['keep', 0],
      ['add', 1],
      ['addWithFlash', 1],
    ])('after the action %s has added a field, warns %i times before leaving', async (name, warningCount) => {
      const tab = await open('note');
      await tab.type('text', 'typed');
      await tab.submit(name);
      expect([await tab.read('text', 'lines[0]'), await tab.leave()]).toEqual([['typed', ''], warningCount]);
    });

    test('does not warn after `saveChanges` has added a row', async () => {
      const tab = await open('lines');
      await tab.page.type('input[type=text]', 'typed');
      if (live) await tab.page.keyboard.press('Enter').then(tab.waitUntilIdle);
      else await tab.waitForLoad(() => tab.page.keyboard.press('Enter'));
      expect(await tab.page.$$eval('input[type=text]', (inputs) => inputs.map(({ value }) => value))).toEqual([
        'typed',
        'Freight',
      ]);
      expect(await tab.leave()).toBe(0);
    });

    test('restores every step for the same user after the session has expired', async () => {
      const tab = await open('private-wizard');
      await tab.signIn('Ida');
      await tab.type('centre', '4000');
      await tab.advance();
      await tab.type('remark', 'Private');
      await tab.expireSession();
      await tab.reload();
      await tab.signIn('Ida');
      expect(await tab.read('centre')).toEqual(['4000']);
      await tab.advance();
      expect([await tab.read('remark'), tab.page.scriptErrors]).toEqual([['Private'], []]);
    });

    test.each([
      ['another user after the session has expired', 'Bo', (tab) => tab.expireSession().then(tab.reload)],
      ['the same user after signing out', 'Ida', (tab) => tab.follow('[name=signOut]')],
    ])('restores nothing for %s', async (_, user, endSession) => {
      const tab = await open('private-note');
      await tab.signIn('Ida');
      await tab.type('text', 'Private');
      await endSession(tab);
      await tab.signIn(user);
      await tab.open('/private-note');
      expect([await tab.read('text'), await tab.readStorage()]).toEqual([[''], expect.not.stringContaining('Private')]);
    });

    test("restores an anonymous draft after the session has expired, and not a user's while nobody is signed in", async () => {
      const tab = await open('note');
      await tab.type('text', 'Public');
      await tab.expireSession();
      await tab.reload();
      expect(await tab.read('text')).toEqual(['Public']);

      await tab.open('/sign-in?next=/note');
      await tab.signIn('Ida');
      await tab.type('text', 'Private');
      await tab.expireSession();
      await tab.reload();
      expect([await tab.read('text'), await tab.readText('.albatross-draft')]).toEqual([[''], '']);
    });
  });
});
