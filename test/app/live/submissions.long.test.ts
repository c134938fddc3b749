import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { chromiumPath, clickAtPointer, useTabs, waitForDocument } from '../../support/browser.js';
import { createTempDirectory } from '../../support/files.js';
import { createRoutedApp } from '../routed/support.js';
import { gate } from '../support.js';
import { poll, renderDocument, serveWithNetwork } from './support.js';

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const newTab = useTabs();

  async function open(body, definition) {
    const app = createRoutedApp({
      'page.html': renderDocument(body),
      'other.html': renderDocument('<p id="other">Other'),
    });
    app.page('/', { template: 'page.html', ...definition });
    app.page('/other', { template: 'other.html' });
    const server = await serveWithNetwork(app);
    const page = await newTab();
    await page.goto(server.url);
    const waitUntilIdle = () => page.waitForSelector('[data-pressed]', { state: 'detached' });
    const submit = (name) => page.click(`[name=${name}]`).then(waitUntilIdle);
    return { ...server, page, submit, waitUntilIdle };
  }

  describe('after a submission without a response', () => {
    async function openEditor(afterSave = () => {}) {
      const rows = [];
      const tab = await open(
        '<al-form live><al-input name="text"><button name="save">Save</button><button name="cancel">Cancel</button></al-form>',
        {
          state: () => ({ index: null, text: '' }),
          actions: {
            save(ctx) {
              ctx.state.index ??= rows.length;
              rows[ctx.state.index] = ctx.state.text;
              ctx.flash('Saved.');
              afterSave(ctx);
            },
            cancel: (ctx) => ctx.flash('Cancelled.'),
          },
        },
      );
      await tab.page.fill('[name=text]', 'first');
      return { ...tab, rows };
    }
    const UNDELIVERED = { response: [502, [], ''] };

    test.each([
      ['its response', { isDropped: true }, 'POST'],
      ['the request', UNDELIVERED, 'POST'],
      ['the page after its redirect', UNDELIVERED, 'GET'],
    ])('stores one row with the later edit, if %s was lost', async (_, fate, method) => {
      const { page, submit, setNextFate, rows } = await openEditor();
      setNextFate(fate, method);
      await submit('save');
      await page.fill('[name=text]', 'second');
      await submit('save');
      expect([rows, await page.inputValue('[name=text]'), await page.textContent('.flash')]).toEqual([
        ['second'],
        'second',
        'Saved.',
      ]);
    });

    test('does not run the undelivered action when the user chooses another', async () => {
      const { page, submit, setNextFate, rows } = await openEditor();
      setNextFate(UNDELIVERED);
      await submit('save');
      await submit('cancel');
      expect([rows, await page.textContent('.flash')]).toEqual([[], 'Cancelled.']);
    });

    test('keeps a later edit on the page if the action has redirected', async () => {
      const { page, submit, setNextFate, rows } = await openEditor((ctx) => ctx.redirect('/other'));
      setNextFate({ isDropped: true });
      await submit('save');
      await page.fill('[name=text]', 'second');
      for (let count = 0; count < 2; count++) await submit('save');
      expect([rows, await page.inputValue('[name=text]')]).toEqual([['first'], 'second']);
      expect(await page.textContent('.albatross-notice')).toContain('not what you changed afterwards');
      await page.click('.albatross-notice a');
      await page.waitForSelector('#other');
    });

    test.each([
      ['redirects to its sign-in page', (exchange) => exchange.method === 'POST' && [302, ['Location', '/sso'], '']],
      ['responds with its sign-in page', (exchange) => exchange.method === 'POST' && [401, [], '']],
    ])('keeps the form if a proxy %s', async (_, intercept) => {
      const { page, submit, network, rows } = await openEditor();
      const signInPage = [200, ['Content-Type', 'text/html'], '<form><input name="user"></form>'];
      network.getFate = (exchange) => ({ response: intercept(exchange) || signInPage });
      await submit('save');
      expect(await page.textContent('.albatross-notice')).toContain('signed out');
      network.getFate = () => undefined;
      await submit('save');
      expect([rows, await page.textContent('.albatross-notice')]).toEqual([['first'], '']);
    });

    test('sends a file again that has changed on disk and was selected again', async () => {
      const received = [];
      const { page, submit } = await open(
        '<al-form live><al-input type="file" name="scan"><button name="save">Save</button></al-form>',
        {
          state: () => ({ scan: [] }),
          actions: { save: async ({ state }) => received.push(await state.scan[0].text()) },
        },
      );
      const path = join(createTempDirectory({ 'scan.txt': 'old' }), 'scan.txt');
      await page.setInputFiles('[name=scan]', path);
      await page.$eval('[name=scan]', ({ files }) => files[0].size);
      writeFileSync(path, 'newer');
      utimesSync(path, 1e9, 1e9);
      await submit('save');
      expect(await page.textContent('.albatross-notice')).toContain('select it again');
      await page.setInputFiles('[name=scan]', []);
      await page.setInputFiles('[name=scan]', path);
      await submit('save');
      expect(received).toEqual(['newer']);
    });
  });

  describe.each([
    ['a plain form', ''],
    ['a live form', 'live'],
  ])('%s', (_, live) => {
    const COUNTER = `<al-form ${live}><al-input type="submit" nameexpr="'next:%d' % count" value="Next"></al-form>`;
    async function openCounter(body) {
      const counts = [];
      const tab = await open(body, {
        state: () => ({ count: 0 }),
        actions: { next: ({ state }) => counts.push(++state.count) },
      });
      await tab.page.hover('form [name^=next]');
      return { ...tab, counts };
    }

    test("ignores the second click of a double click, on the next step's button", async () => {
      const { page, counts } = await openCounter(COUNTER);
      for (const clickCount of [1, 2]) {
        await clickAtPointer(page, clickCount);
        await page.waitForSelector('[name^=next]:not([name="next:0"])');
        await page.waitForLoadState();
      }
      await sleep(300);
      expect(counts).toEqual([1]);
    });

    const PLUS_BUTTON = `<al-form ${live}><button name="next">+</button></al-form><output><al-value expr="count"></output>`;

    test('runs all but the second of five rapid clicks', async () => {
      const { page, counts } = await openCounter(PLUS_BUTTON);
      for (const [index, expectedCount] of [1, 1, 2, 3, 4].entries()) {
        await clickAtPointer(page, index + 1);
        await page.waitForSelector(`output:text-is("${expectedCount}")`);
        await waitForDocument(page);
      }
      expect(counts).toEqual([1, 2, 3, 4]);
    });

    if (live) {
      test('queues rapid clicks that precede the first response', async () => {
        const { page, counts, setNextFate, waitUntilIdle } = await openCounter(PLUS_BUTTON);
        const response = gate();
        setNextFate({ wait: response.passed });
        for (let clickCount = 1; clickCount <= 5; clickCount++) await clickAtPointer(page, clickCount);
        response.open();
        await page.waitForSelector('output:text-is("4")');
        await waitUntilIdle();
        expect(counts).toEqual([1, 2, 3, 4]);
      });
    }

    test('leaves a hard-wrapped textarea and controls that a script has disabled unchanged', async () => {
      const createState = () => ({ text: 'word '.repeat(20), isActive: true, tags: ['a', 'b'], size: 'M' });
      const saved = [];
      const { page, submit } = await open(
        `<al-form ${live}><al-textarea name="text" wrap="hard" cols="10"/><al-input type="checkbox" name="isActive">
        <al-input type="radio" name="size" value="M"><al-input type="checkbox" name="tags" value="a" list><al-input type="checkbox" name="tags" value="b" list>
        <button name="save">Save</button></al-form><script>document.forms[0].isActive.disabled = true</script>`,
        { state: createState, actions: { save: ({ state }) => saved.push(structuredClone(state)) } },
      );
      await page.$$eval('[name=size],[value=a]', (controls) => controls.map((control) => (control.disabled = true)));
      await submit('save');
      await poll(() => saved).toEqual([createState()]);
    });
  });

  test('starts a new state when an action redirects to its own page', async () => {
    const { page, submit } = await open(
      '<al-form live><al-input name="text"><button name="keep">Keep</button><button name="restart">Restart</button></al-form>',
      { state: () => ({ text: '' }), actions: { keep() {}, restart: (ctx) => ctx.redirect('/') } },
    );
    await page.fill('[name=text]', 'typed');
    for (const name of ['keep', 'restart']) await submit(name);
    expect(await page.inputValue('[name=text]')).toBe('');
  });

  test('keeps the draft if an update arrives after Reload has begun', async () => {
    const { page, network } = await open(
      '<al-form live><al-input name="text" live="input" live-delay="0"><button name="save">Save</button></al-form>',
      { state: () => ({ text: '' }) },
    );
    const [update, reload] = [gate(), gate()];
    network.getFate = ({ method }) => {
      if (method === 'GET') update.open();
      return { wait: (method === 'POST' ? update : reload).passed };
    };
    await page.fill('[name=text]', 'typed');
    await poll(() => network.postCount).toBe(1);
    await Promise.all([
      page.waitForEvent('load'),
      page.evaluate('void setTimeout(() => location.reload())'),
      sleep(1000).then(reload.open),
    ]);
    expect(await page.inputValue('[name=text]')).toBe('typed');
  });

  test('applies a queued button to its row after an earlier one has renumbered the rows', async () => {
    const { page, setNextFate, waitUntilIdle } = await open(
      `<al-form live><al-for iter="i" expr="rows"><p><al-input nameexpr="'rows[%d]' % i.index()">
      <al-input type="submit" nameexpr="'remove:%d' % i.index()" value="Remove"></p></al-for></al-form>`,
      {
        state: () => ({ rows: ['a', 'b', 'c', 'd'] }),
        actions: { remove: ({ state }, index) => state.rows.splice(index, 1) },
      },
    );
    const response = gate();
    setNextFate({ wait: response.passed });
    for (const index of [0, 2]) await page.click(`[name="remove:${index}"]`);
    response.open();
    await waitUntilIdle();
    await poll(() => page.$$eval('[name^=rows]', (controls) => controls.map(({ value }) => value))).toEqual(['b', 'd']);
  });
});
