import { setTimeout as delay } from 'node:timers/promises';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { chromiumPath, getAxeViolations, useTabs, waitForDocument } from '../../support/browser.js';
import { createSelectionApp, guests } from './support.js';

const template = `<!doctype html><html lang="en"><title>Hotel</title><meta name="viewport" content="width=device-width">
<main><h1>Hotel</h1><alx-list expr="list"/></main>`;

describe.skipIf(!chromiumPath)('bulk actions in Chromium', { timeout: 120_000 }, () => {
  const openTab = useTabs();

  async function openList({ options, latencyMs = 0, ...settings } = {}) {
    // The guard reads the query, which stops a live GET from carrying the state.
    const page = { guard: (ctx) => delay(latencyMs, { search: ctx.query.q }) };
    const headers = { 'Content-Security-Policy': "default-src 'self'" };
    const { app, calls } = createSelectionApp({ ...guests(200).options, ...options }, { template, page, headers });
    const server = await serve(app, { port: 0 });
    onTestFinished(() => server.close());
    const tab = await openTab(settings);
    await tab.goto(String(server.url));
    return { tab, calls };
  }

  const getRow = (tab, id) => tab.getByLabel(`Select Guest ${String(id).padStart(4, '0')}`);
  const getButton = (tab, name) => tab.getByRole('button', { name, exact: true });
  async function waitForText(tab, text) {
    await tab.getByText(text, { exact: true }).waitFor();
    await waitForDocument(tab);
  }
  async function pressKeys(tab, keys) {
    for (const key of keys.split(' ')) await tab.keyboard.press(key);
  }

  test.each([true, false])('a selection lasts across a search and pages, with scripts: %s', async (hasScripts) => {
    const { tab, calls } = await openList({ javaScriptEnabled: hasScripts });
    await getRow(tab, 1).check();
    await tab.getByLabel('Search').fill('001');
    await tab.keyboard.press('Enter');
    await waitForText(tab, '1–10 of 11');
    await getRow(tab, 10).check();
    await getButton(tab, 'Next').click();
    await waitForText(tab, '2 selected (2 not on this page)');
    await tab.reload();
    await getRow(tab, 19).check();
    await getButton(tab, 'Approve').dblclick();
    await waitForText(tab, '0 selected');
    await tab.reload();
    expect([calls, await tab.locator(':checked[type=checkbox]').count()]).toEqual([[[1, 10, 19]], 0]);
  });

  test('Reload, Back and a duplicated tab keep the checkboxes and the count in step', async () => {
    const { tab, calls } = await openList();
    await getRow(tab, 2).check();
    await waitForText(tab, '1 selected');
    await tab.reload();
    const duplicate = await tab.context().newPage();
    await duplicate.goto(tab.url());
    await getRow(duplicate, 3).check();
    await waitForText(duplicate, '2 selected');
    await tab.getByRole('link', { name: 'Guest 0002' }).click();
    await tab.waitForURL('**/guests/2');
    await tab.goBack();
    await waitForText(tab, '1 selected');
    expect(await tab.getByLabel('Select all on this page').evaluate(({ indeterminate }) => indeterminate)).toBe(true);
    await getButton(tab, 'Approve').click();
    await waitForText(tab, '0 selected');
    expect(calls).toEqual([[2]]);
  });

  test.each([0, 300])('the keyboard selects ranges with a latency of %i ms', async (latencyMs) => {
    const { tab, calls } = await openList({ latencyMs });
    await tab.getByLabel('Select all on this page').focus();
    await pressKeys(tab, 'Space ArrowDown Space ArrowDown ArrowDown Shift+Space End Space ArrowUp Space');
    await pressKeys(tab, 'Home ArrowDown Shift+ArrowDown Enter Enter');
    await expect.poll(() => calls).toHaveLength(1);
    expect(calls[0].toSorted()).toEqual([1, 2, 4, 5, 6, 7, 8]);
  });

  test('Shift with a click selects a range, also beside the checkbox', async () => {
    const { tab } = await openList();
    await getRow(tab, 2).click();
    await getRow(tab, 4).click({ modifiers: ['Shift'] });
    await waitForText(tab, '3 selected');
    await tab.locator('label', { has: getRow(tab, 8) }).click({ modifiers: ['Shift'], position: { x: 2, y: 2 } });
    await waitForText(tab, '7 selected');
  });

  test('all matching rows are confirmed by keyboard at phone width, and axe finds nothing', async () => {
    const options = { actions: { approve: { confirm: 'Approve {count} guests?' } } };
    const { tab, calls } = await openList({ options, viewport: { width: 320, height: 700 } });
    await tab.getByLabel('Select all 200 matching rows').check();
    await waitForText(tab, '200 selected (190 not on this page)');
    await getRow(tab, 1).uncheck();
    await pressKeys(tab, 'Enter Enter');
    await waitForText(tab, 'Approve 199 guests?');
    expect([await getAxeViolations(tab), await tab.evaluate('document.documentElement.scrollWidth')]).toEqual([
      [],
      320,
    ]);
    await pressKeys(tab, 'Tab Enter');
    await waitForText(tab, '0 selected');
    expect(calls.map(({ length }) => length)).toEqual([199]);
  });
});
