import { readFileSync } from 'node:fs';
import { serve } from 'albatross-ts/node';
import { listFor } from 'albatross-ts/widgets';
import axe from 'axe-core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { chromiumPath, useTabs, waitForLoad } from '../../support/browser.js';
import { guests, listApp } from './support.js';

const template = `<!doctype html><al-html langexpr="query.lang or 'en'"><title>Hotel</title>
<meta name="viewport" content="width=device-width"><main><h1>Hotel</h1><alx-list expr="list"/>
<alx-filter expr="wide"><al-form live><alx-list expr="wide" nofilter>
  <alx-cell label="Pick" first><al-input type="checkbox" name="picked" valueexpr="row.id" list aria-labelexpr="row.name"></alx-cell>
</alx-list><button name="count">Count</button> <output><al-value expr="counted"></output></al-form></main></al-html>`;

describe.skipIf(!chromiumPath)('in Chromium', { timeout: 120_000 }, () => {
  const openTab = useTabs();

  async function open(path, settings, isPlainPolicy = true) {
    const { options } = guests(1200);
    const columns = [...options.columns, { key: 'reference', value: (row) => `DE893704004405320130${row.id}` }];
    const filters = { ...options.filters, since: { type: 'date' } };
    const data = async (ctx) => ({
      list: await listFor(ctx, options),
      wide: await listFor(ctx, { ...options, caption: 'Accounts', name: 'wide', columns, filters, pageSize: 3 }),
    });
    const actions = { count: (ctx) => (ctx.state.counted = ctx.state.picked.join('+')) };
    const page = { data, state: () => ({ picked: [], counted: '' }), actions };
    const headers = (nonce) => ({
      'Content-Security-Policy': `default-src 'self'${isPlainPolicy ? '' : `; style-src 'nonce-${nonce}'`}`,
    });
    const language = (ctx) => ctx.query.lang;
    const server = await serve(listApp({}, { template, page, headers, language, locale: language }), { port: 0 });
    onTestFinished(() => server.close());
    const tab = await openTab(settings);
    await tab.goto(new URL(path, server.url).href);
    return tab;
  }

  const shows = (tab, text) => tab.locator('[role=status]', { hasText: text }).waitFor();

  test('it searches as the visitor types, and Reload, Back and the other list keep up', async () => {
    const tab = await open('/?page=3&wide.page=2', {}, false);
    await tab.evaluate('window.isSamePage = true');
    const box = tab.getByRole('search', { name: 'Guests' }).getByLabel('Search');
    await box.pressSequentially('guest ');
    await shows(tab, '1–10 of 1,200');
    await tab.keyboard.type('001');
    await shows(tab, '1–10 of 10');
    expect(await box.inputValue()).toBe('guest 001');
    await tab.getByRole('search', { name: 'Accounts' }).getByLabel('Town').selectOption('Oslo');
    await shows(tab, '1–3 of 400');
    await tab.getByLabel('Guest 0006').check();
    await tab.getByRole('button', { name: 'Count' }).dblclick();
    await tab.locator('output', { hasText: '6' }).waitFor();
    expect(await tab.evaluate('window.isSamePage')).toBe(true);
    expect(await tab.evaluate('getComputedStyle(document.querySelector(".scroller")).overflowX')).toBe('auto');

    await tab.reload();
    expect(await tab.locator('[role=status]').allTextContents()).toEqual(['1–10 of 10', '1–3 of 400']);
    await waitForLoad(tab, () => tab.getByRole('link', { name: 'Name' }).first().click());
    await tab.locator('[aria-sort=descending]').waitFor();
    const saving = tab.waitForEvent('download');
    await tab.getByRole('link', { name: 'Export as CSV' }).first().click();
    const lines = readFileSync(await (await saving).path(), 'utf8').split('\n');
    expect([lines.length, lines[1]]).toEqual([12, '19,Guest 0019,Zürich,1909.5']);
    await tab.goBack();
    expect([await box.inputValue(), await tab.locator('[aria-sort=descending]').count()]).toEqual(['guest 001', 0]);
  });

  test('it works without scripts', async () => {
    const tab = await open('/?sort=-owed', { javaScriptEnabled: false });
    await tab.getByLabel('Search').first().fill('Guest 11');
    await tab.keyboard.press('Enter');
    await shows(tab, '1–10 of 100');
    expect(await tab.locator('td').first().textContent()).toBe('1199');
  });

  test.each([
    ['en', 1100],
    ['de', 320],
  ])('in %s at %i pixels, axe finds nothing and only a table scrolls', async (language, width) => {
    const tab = await open(`/?lang=${language}&page=60`, { viewport: { width, height: 900 } });
    for (const query of ['', '&q=nobody']) {
      await tab.goto(tab.url() + query);
      await tab.evaluate(axe.source);
      const { violations } = await tab.evaluate('axe.run({ rules: { "target-size": { enabled: true } } })');
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
      expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(width);
    }
  });
});
