import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CookieClient } from '../support.js';
import { addRecordedPage, createUploadOptions, RECORDED_TEMPLATES } from './recorded-pages.mjs';
import { LOCAL_STORES } from './stores.js';
import { createRoutedApp } from './support.js';

const FIXTURES = {
  'pages-1.json': 'store data 2, submission list 1, form record 2, page version 1',
  'pages-2.json': 'store data 3, ledger 1, submission list 2, form record 3, page version 2',
};

async function restoreSessions(store, sessions) {
  for (const [key, { data, ledger, branches }] of Object.entries(sessions)) {
    const claim = { key, holder: 'restore', leaseMs: 60_000, ageMs: 60_000 };
    await store.create(claim, { version: 0, data, ledger, branch: undefined, drop: [], hold: true });
    for (const [index, [id, text]] of Object.entries(branches).entries()) {
      await store.save(claim, { version: index + 1, data, branch: { id, data: text }, drop: [], hold: true });
    }
    await store.release(claim);
  }
}

describe.each(Object.entries(FIXTURES))('%s (%s)', (filename) => {
  const text = readFileSync(`test/fixtures/session/${filename}`, 'utf8');
  const fixture = JSON.parse(text.replaceAll('<padding>', 'x'.repeat(50_000)));

  async function restoreSite(storeName) {
    vi.useFakeTimers({ toFake: ['Date'], now: fixture.recordedAt });
    onTestFinished(() => vi.useRealTimers());
    const sessionServer = LOCAL_STORES[storeName]();
    await restoreSessions(sessionServer, fixture.sessions);
    const uploads = createUploadOptions({ ...fixture.uploads });
    const app = createRoutedApp(RECORDED_TEMPLATES, { secret: fixture.secret, sessionServer, uploads });
    const visitor = Object.assign(new CookieClient(app), { cookies: new Map([fixture.cookie.split('=')]) });
    return { visitor, saved: addRecordedPage(app) };
  }

  describe.each([
    ['small', 'memory'],
    ['large', 'memory'],
    ['large', 'files'],
  ])('with a %s state, in %s', (size, storeName) => {
    const pages = fixture.pages[size];

    test.each([
      ['pristine', { count: 0, notes: '', files: [] }],
      ['draft', { count: 0, notes: '', files: [] }],
      ['version', { count: 1, notes: 'earlier', files: ['content é'] }],
    ])('the open %s page is submitted once', async (kind, expected) => {
      const { visitor, saved } = await restoreSite(storeName);
      const submit = () =>
        visitor.submit(pages[kind], { title: 'new', ...(kind !== 'version' && { notes: '' }), save: '' });
      const locations = [await submit(), await submit()].map(({ headers }) => headers.get('location'));
      expect([saved, locations[1]]).toEqual([[{ ...expected, title: 'new' }], locations[0]]);
      expect((await visitor.get(locations[0])).shown).toBe(String(expected.count + 1));
    });

    test.each(['version', 'draft'])('Reload shows the %s, and the open page still works', async (kind) => {
      const { visitor, saved } = await restoreSite(storeName);
      const reloaded = await visitor.get(pages[kind].url);
      expect(reloaded.text).toContain(`value="${kind} é"`);
      await visitor.submit({ ...reloaded, action: pages[kind].action }, { title: 'reloaded', save: '' });
      await visitor.submit(pages[kind], { title: 'open', save: '' });
      expect(saved.map(({ title }) => title)).toEqual(['reloaded', 'open']);
    });

    test('a live change continues the draft', async () => {
      const { visitor } = await restoreSite(storeName);
      const { headers } = await visitor.submit(pages.draft, { title: 'changed', __albchanged__: 'title' });
      expect((await visitor.get(headers.get('albatross-location'))).text).toContain('value="changed"');
    });

    test('a submission that was handled is a repeat', async () => {
      const { visitor, saved } = await restoreSite(storeName);
      const { headers } = await visitor.submit(pages.handled, { title: 'handled', notes: '', save: '' });
      expect([headers.get('location'), saved]).toEqual([pages.handled.resultUrl, []]);
    });

    test('the input of an earlier step is returned by an error page', async () => {
      const { visitor } = await restoreSite(storeName);
      const { status, text } = await visitor.submit(pages.version, { title: 'typed', 'save:unrendered': '' });
      expect([status, text.includes('\nearlier</textarea>')]).toEqual([400, true]);
    });
  });
});
