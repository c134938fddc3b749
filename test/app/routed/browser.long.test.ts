import { describe, expect, test } from 'vitest';
import { chromiumPath, clickAtPointer, useTabs, waitForDocument } from '../../support/browser.js';
import { gate, served } from '../support.js';
import { addOffice, OFFICE_TEMPLATES } from './office.mjs';
import { createRoutedApp } from './support.js';

const SHELLS = {
  plain: '<body>',
  Turbo: '<script src="/turbo.js"></script></head><body>',
  htmx: '<script src="/htmx.js"></script></head><body hx-boost:inherited="true">',
};
const SCRIPTS = {
  '/turbo.js': 'node_modules/@hotwired/turbo/dist/turbo.es2017-umd.js',
  '/htmx.js': 'node_modules/htmx.org/dist/htmx.js',
};

/** htmx queues the second request of a double click, and renders its response over that of the first. */
const COUNT_HTMX_REQUESTS = `window.htmxRequestCount = 0;
  addEventListener('htmx:before:request', () => htmxRequestCount++);
  addEventListener('htmx:finally:request', () => htmxRequestCount--);`;

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const newTab = useTabs();

  test.each(Object.keys(SHELLS))(
    '%s: a double click, Reload and Back repeat no action and post nothing',
    async (shell) => {
      const inShell = ([name, text]) => [name, `<!doctype html><head>${SHELLS[shell]}${text}</body>`];
      const app = createRoutedApp(Object.fromEntries(Object.entries(OFFICE_TEMPLATES).map(inShell)));
      const ran = [];
      let secondClick = null;
      addOffice(app, ({ action }) => {
        ran.push(action);
        return secondClick.passed;
      });
      const { url } = await served(app, { static: SCRIPTS });
      const page = await newTab();
      const posts = [];
      page.on('request', (request) => request.method() === 'POST' && posts.push(request.isNavigationRequest()));
      await page.addInitScript(COUNT_HTMX_REQUESTS);
      async function waitForText(selector, text) {
        await page.waitForSelector(`${selector}:text-is("${text}")`);
        await waitForDocument(page);
        await expect.poll(() => page.evaluate('htmxRequestCount')).toBe(0);
      }
      /** Clicks the button `name`, and again while its action is running. */
      async function doubleClick(name) {
        const postCount = posts.length;
        secondClick = gate();
        await page.hover(`[name=${name}]`);
        await clickAtPointer(page);
        await expect.poll(() => ran).toContain(name);
        await clickAtPointer(page);
        if (shell === 'plain') await expect.poll(() => posts).toHaveLength(postCount + 2);
        secondClick.open();
      }

      await page.goto(`${url}notes/1`);
      await page.fill('[name=name]', 'Ida');
      await doubleClick('signIn');
      await waitForText('#shown', 'Ida 1 0');
      await page.fill('textarea', 'first');
      await doubleClick('save');
      await waitForText('.flash', 'Saved.');
      await page.click('[name=count]');
      await waitForText('#shown', 'Ida 1 1');
      await expect.poll(() => page.url()).toContain('_v=');
      const postsSoFar = posts.length;
      await page.reload();
      await waitForText('#shown', 'Ida 1 1');
      await page.goBack();
      await waitForText('#shown', 'Ida 1 0');
      await page.reload();
      expect([await page.inputValue('textarea'), posts.length]).toEqual(['first', postsSoFar]);

      await doubleClick('done');
      await waitForText('.flash', 'Done.');
      // htmx adds a history entry for each click.
      while (page.url().endsWith('/notes')) await page.goBack();
      await waitForText('#shown', 'Ida 1 0');
      expect(ran).toEqual(['signIn', 'save', 'done']);
      expect(new Set(posts)).toEqual(new Set([shell === 'plain']));
    },
  );
});
