import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test, vi } from 'vitest';
import { CookieClient, gate, served } from '../support.js';
import { LOCAL_STORES } from './stores.js';
import { createRoutedApp, getFlashTexts, shown } from './support.js';

const PAGE = `<al-for vars="flash" expr="flashes"><p class="flash"><al-value expr="flash.message"></p></al-for>
  <p id="shown"><al-value expr="session.user"> <al-value expr="session.count"></p>
  <al-form><button name="save">Save</button></al-form>`;

const HOOKS = {
  read() {},
  count: (ctx) => void ctx.session.count++,
  flash: (ctx) => ctx.flash('From GET.'),
  renew: (ctx) => ctx.renewSessionId(),
  remove: (ctx) => ctx.removeSession(),
  download(ctx) {
    ctx.session.count++;
    return ctx.sendDownload('content', { filename: 'file.txt' });
  },
  attachment(ctx) {
    ctx.session.count++;
    return new Response('content', { headers: { 'content-disposition': 'attachment' } });
  },
};

describe.each(Object.keys(LOCAL_STORES))('GETs in %s', (storeName) => {
  /** `/HOOK?paused` reads the session, and runs the hook once `resume` has been called. */
  function createSite() {
    const app = createRoutedApp({ 'page.html': PAGE }, { sessionServer: LOCAL_STORES[storeName]() });
    const { open: resume, passed } = gate();
    let pausedCount = 0;
    app.page('/sign-in', {
      template: 'page.html',
      data: (ctx) => void Object.assign(ctx.session, { user: 'Ida', count: 0 }),
    });
    app.page('/:hook', {
      template: 'page.html',
      async data(ctx) {
        if ('paused' in ctx.query) {
          pausedCount++;
          await passed;
        }
        return HOOKS[ctx.params.hook](ctx);
      },
      actions: {
        save(ctx) {
          ctx.session.count += 100;
          ctx.flash('Saved.');
        },
      },
    });
    const waitUntilPaused = (count) =>
      vi.waitFor(() => expect(pausedCount).toBe(count), { timeout: 20_000, interval: 5 });
    return { app, resume, waitUntilPaused };
  }

  /** Starts a GET for each hook, runs `interleave` while they are paused, and returns their pages. */
  async function overlap(hooks, interleave = async () => {}) {
    const { app, resume, waitUntilPaused } = createSite();
    const client = new TestClient(app);
    await client.open('/sign-in');
    const requests = hooks.map((hook) => client.open(`/${hook}?paused`));
    await waitUntilPaused(hooks.length);
    await interleave(client);
    resume();
    const pages = await Promise.all(requests);
    expect([pages.map(({ status }) => status), app.logged]).toEqual([hooks.map(() => 200), []]);
    return { pages, after: await client.open('/read') };
  }

  const save = async (client) => (await client.open('/read')).press('Save');

  test.each(['count', 'download', 'attachment'])('lose no write to the session: %s', async (hook) => {
    const { pages, after } = await overlap(Array(10).fill(hook), save);
    expect(shown(after)).toBe('Ida 110');
    if (hook !== 'count') expect(pages.map(({ html }) => html)).toEqual(Array(10).fill('content'));
  });

  test('that only read do not undo a POST', async () => {
    expect(shown((await overlap(['read', 'read'], save)).after)).toBe('Ida 100');
  });

  test('show each flash, and then remove it', async () => {
    const { pages, after } = await overlap(['flash', 'count', 'flash'], save);
    expect(pages.map(getFlashTexts)).toEqual([['From GET.'], [], ['From GET.']]);
    expect([getFlashTexts(after), shown(after)]).toEqual([[], 'Ida 101']);
  });

  test('that show a flash do not drop an equal one that is added meanwhile', async () => {
    const { app, resume, waitUntilPaused } = createSite();
    const visitor = new CookieClient(app);
    await visitor.get('/sign-in');
    await visitor.submit({ ...(await visitor.get('/read')), action: '/read' }, { save: '' });
    const paused = visitor.get('/read?paused');
    await waitUntilPaused(1);
    const other = await visitor.get('/read');
    await visitor.submit({ ...other, action: '/read' }, { save: '' });
    resume();
    const pages = [other, await paused, await visitor.get('/read')];
    expect(pages.map(({ text }) => text.match(/Saved\./g)?.length ?? 0)).toEqual([1, 1, 0]);
    expect(pages.slice(1).map(({ text }) => text.includes('Ida 200'))).toEqual([true, true]);
  });

  test('that renew the session keep what a POST wrote meanwhile', async () => {
    expect(shown((await overlap(['renew'], save)).after)).toBe('Ida 100');
  });

  test.each(['flash', 'count', 'read'])('keep the user signed in if another renews the session: %s', async (hook) => {
    const { after } = await overlap([hook], (client) => client.open('/renew'));
    expect(shown(after)).toMatch(/^Ida/);
  });

  test.each(['renew', 'count', 'flash', 'remove'])('do not revive a removed session: %s', async (hook) => {
    const { after } = await overlap([hook], (client) => client.open('/remove'));
    expect(shown(after)).not.toContain('Ida');
  });

  test.each([
    ['a POST', save],
    ['a GET', (client) => client.open('/count')],
  ])('remove a session that %s wrote meanwhile', async (_, interleave) => {
    expect(shown((await overlap(['remove'], interleave)).after)).toBe('');
  });

  test('that were aborted do not delay a POST', async () => {
    const { app, resume, waitUntilPaused } = createSite();
    const visitor = new CookieClient((await served(app)).url);
    await visitor.get('sign-in');
    const form = { ...(await visitor.get('read')), action: 'read' };
    const controller = new AbortController();
    const requests = Array.from({ length: 8 }, () => visitor.get('count?paused', { signal: controller.signal }));
    await waitUntilPaused(8);
    controller.abort();
    await Promise.allSettled(requests);
    expect((await visitor.submit(form, { save: '' })).status).toBe(303);
    resume();
  });
});
