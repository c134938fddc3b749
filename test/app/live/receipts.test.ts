import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { createRoutedApp } from '../routed/support.js';
import { CookieClient } from '../support.js';

const TEMPLATE = `<al-for vars="flash" expr="flashes"><p><al-value expr="flash.message"></p></al-for>
  <al-form><al-input name="text"><button name="save">Save</button></al-form>`;

function createNoteClient(options = {}) {
  const app = createRoutedApp({ 'note.html': TEMPLATE }, options);
  const rows = [];
  app.page('/', {
    template: 'note.html',
    state: () => ({ text: '' }),
    actions: {
      save(ctx) {
        rows.push(ctx.state.text);
        ctx.flash('Saved.');
      },
    },
  });
  const client = new CookieClient(app);
  const queryReceipt = async (receiptId, headers = {}) =>
    (await client.get(`/?_v=~${receiptId}`, { headers })).headers.get('location');
  const save = (page, receiptId) => client.submit(page, { text: 'first', save: '', __albreceipt__: receiptId });
  return { app, rows, client, queryReceipt, save };
}

test('a query for a receipt repeats the redirect and its flashes, for that session only', async () => {
  const { app, client, queryReceipt, save } = createNoteClient();
  const location = (await save(await client.get('/'), 'lost')).headers.get('location');
  expect((await client.get(location)).shown).toBe('Saved.');
  expect([await queryReceipt('lost'), (await client.get(location)).shown]).toEqual([location, 'Saved.']);
  expect(await queryReceipt('lost', { 'sec-fetch-site': 'none' })).toBe(location);
  expect((await new CookieClient(app).get('/?_v=~lost')).headers.get('location')).toBe('/');
});

test('a submission that arrives after the query for its receipt does not run', async () => {
  const { rows, client, queryReceipt, save } = createNoteClient();
  const page = await client.get('/');
  expect(await queryReceipt('late')).toBe('/');
  await save(page, 'late');
  expect(rows).toEqual([]);
  await save(await client.get('/'), 'again');
  expect(rows).toEqual(['first']);
});

test('a stored receipt and a revoked id of format 1 are read', async () => {
  const { recordedAt, secret, cookies, location } = JSON.parse(
    readFileSync('test/fixtures/session/receipts-1.json', 'utf8'),
  );
  vi.useFakeTimers({ toFake: ['Date'], now: recordedAt });
  onTestFinished(() => vi.useRealTimers());
  const sessionDir = createTempDirectory({
    'albatross-sessions.sqlite': readFileSync('test/fixtures/session/receipts-1.sqlite'),
  });
  const { rows, client, queryReceipt, save } = createNoteClient({ secret, sessionDir });
  client.cookies = new Map(cookies);
  expect([await queryReceipt('lost'), (await client.get(location)).shown]).toEqual([location, 'Saved.']);
  await save(await client.get('/'), 'late');
  expect(rows).toEqual([]);
});
