import { readFileSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { hashBlock } from '../../../src/app/routed/live/delta/format.js';
import { createTempDirectory } from '../../support/files.js';
import { ask, createRoutedApp } from '../routed/support.js';
import { CookieClient, secret } from '../support.js';
import { createOrderApp } from './order.js';

const BLOCK_LENGTH = 256;
const NEW_SECRET = 'another secret that is long enough to be used';

describe('a delta', () => {
  const toHeader = (numbers) => Buffer.from(new Int32Array(numbers).buffer).toString('base64');

  function createPageApp() {
    const app = Object.assign(createRoutedApp({ 'page.html': '<al-value expr="text" noescape>' }), { text: '' });
    app.page('/', { template: 'page.html', data: () => ({ text: app.text }) });
    return app;
  }

  test('joins to the page, and has literal text only around an edit', async () => {
    const app = createPageApp();
    const words = fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('<td>', 'a'.repeat(300))), {
      maxLength: 300,
      size: 'max',
    });
    const property = fc.asyncProperty(words, fc.nat(), fc.nat(40), fc.string(), fc.integer(), async (...input) => {
      const [items, position, removedLength, inserted, seed] = input;
      const base = `<p>${items.join('')}`;
      const blocks = base.match(new RegExp(`.{${BLOCK_LENGTH}}`, 'gs')) ?? [];
      const start = 1 + (position % base.length);
      app.text = base.slice(0, start) + inserted + base.slice(start + removedLength);
      const signature = [seed, BLOCK_LENGTH, ...blocks.flatMap((block) => hashBlock(block, 0, BLOCK_LENGTH, seed))];
      const response = await ask(app, '/', { headers: { 'albatross-signature': toHeader(signature) } });
      const delta = JSON.parse(inflateSync(await response.bytes()).toString());
      const decoded = delta.map((item) => (typeof item === 'string' ? item : blocks[item])).join('');
      expect(decoded).toBe(await (await ask(app, '/')).text());
      expect(delta.filter((item) => typeof item === 'string').join('').length).toBeLessThan(5 * BLOCK_LENGTH);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test.each(['', '?', toHeader([1]), toHeader([1, 0, 0, 0]), toHeader([1, -5]), toHeader([1, 256, 7])])(
    'is not used for the malformed signature %j',
    async (header) => {
      const app = Object.assign(createPageApp(), { text: '<p>Whole' });
      expect(await (await ask(app, '/', { headers: { 'albatross-signature': header } })).text()).toBe('<p>Whole');
    },
  );
});

describe('a record in segments', () => {
  const getParts = (page) => page.hidden.__albform__.match(/1\.[\w-]+/g);
  const getNewLength = (page, previous) =>
    [...new Set(getParts(page)).difference(new Set(getParts(previous)))].join('').length;
  const change = (client, page, name, value) =>
    client.submit(page, { [`form.inputs.${name}`]: value, __albchanged__: `form.inputs.${name}` });

  /** Opens the form in one application and changes it in another, which shares its sessions. */
  async function changeElsewhere(options, extraFields = {}) {
    const sessionDir = createTempDirectory();
    const client = new CookieClient(createOrderApp({ sessionDir }, extraFields));
    const page = await client.get('/');
    client.send = createOrderApp({ sessionDir, ...options }, extraFields).fetch;
    return { client, sessionDir, page, changed: await change(client, page, 'customer', 'Tern') };
  }

  test('keeps nearly all of its text over many changes, and saves them all', async () => {
    const app = createOrderApp();
    const client = new CookieClient(app);
    let page = await client.get('/');
    const edits = [
      ['customer', ''],
      ['lines_1_quantity', 'x'],
      ['customer', 'Tern'],
      ['lines_1_quantity', '5'],
      ...[200, 2, 77, 78, 140].map((row) => [`lines_${row}_description`, `["$",${row}]\t0`]),
    ];
    for (const [name, value] of edits) {
      const changed = await change(client, page, name, value);
      expect(getNewLength(changed, page), name).toBeLessThan(4500);
      page = changed;
    }
    await client.submit(page, { save: 'Save' });
    const [{ customer, lines }] = app.saved;
    expect([customer, lines[0].quantity, lines[76].description]).toEqual(['Tern', 5, '["$",77]\t0']);
  });

  test('is reused by another process', async () => {
    const { page, changed } = await changeElsewhere({});
    expect(getNewLength(changed, page)).toBeLessThan(4500);
  });

  test('is sealed again under a new secret, and outlives the old one', async () => {
    const { client, sessionDir, changed } = await changeElsewhere({ secret: [NEW_SECRET, secret] });
    const app = createOrderApp({ sessionDir, secret: NEW_SECRET });
    client.send = app.fetch;
    await client.submit(changed, { save: 'Save' });
    expect(app.saved[0].customer).toBe('Tern');
  });

  test('is sealed again if the form has a password', async () => {
    const { page, changed } = await changeElsewhere({}, { password: z.string() });
    expect(
      getParts(changed)
        .slice(1)
        .filter((part) => getParts(page).includes(part)),
    ).toEqual([]);
  });

  test('is rejected with a segment that is missing, moved, repeated, altered or from another rendering', async () => {
    const { client, page, changed } = await changeElsewhere({});
    const parts = getParts(changed);
    const altered = parts[3].slice(0, 40) + (parts[3][40] === 'A' ? 'B' : 'A') + parts[3].slice(41);
    const variants = [
      parts,
      parts.toSpliced(3, 1),
      parts.toSpliced(3, 2, parts[4], parts[3]),
      parts.toSpliced(3, 0, parts[3]),
      parts.with(3, altered),
      parts.with(1, getParts(page)[1]),
      [parts[0], parts.at(-1)],
      parts.slice(0, -1),
    ];
    const statuses = [];
    for (const record of [...variants.map((variant) => `4.${variant.join('.')}`), `3.${parts.join('.')}`, '4.']) {
      statuses.push((await client.submit(changed, { __albform__: record, __albchanged__: 'x' })).status);
    }
    expect(statuses).toEqual([200, ...Array(9).fill(400)]);
  });

  test('opens in format 4', async () => {
    const fixture = new URL('../../fixtures/live/record-4.json', import.meta.url);
    const app = createRoutedApp(
      { 'page.html': '<al-form live><al-input name="title"><button name="save">Save</button></al-form>' },
      { sessionDir: createTempDirectory() },
    );
    const saved = [];
    const unit = { name: 'box' };
    const createRows = () => Array.from({ length: 150 }, (_, index) => ({ index, unit }));
    app.page('/', {
      template: 'page.html',
      state: () => ({ title: '', rows: [] }),
      actions: { save: ({ state }) => void saved.push(state) },
    });
    const { sealedAt, cookies, hidden } = JSON.parse(readFileSync(fixture, 'utf8'));
    const clock = vi.spyOn(Date, 'now').mockReturnValue(sealedAt);
    onTestFinished(() => clock.mockRestore());
    const client = Object.assign(new CookieClient(app), { cookies: new Map(cookies) });
    await client.submit({ hidden, action: '/' }, { title: 'New', save: '' });
    expect(saved).toEqual([{ title: 'New', rows: createRows() }]);
    expect(saved[0].rows[149].unit).toBe(saved[0].rows[0].unit);
  });
});
