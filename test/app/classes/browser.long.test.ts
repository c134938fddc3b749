import { describe, expect, test, vi } from 'vitest';
import { chromiumPath, clickAtPointer, useTabs, waitForLoad } from '../../support/browser.js';
import { gate, served } from '../support.js';
import { ACCOUNT_TEMPLATE, createAccountHooks, SESSION_MODELS } from './support.js';

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const openTab = useTabs();

  const clickAndLoad = (tab, label) => waitForLoad(tab, () => tab.getByRole('button', { name: label }).click());

  async function signIn(app) {
    const tab = await openTab();
    await tab.goto((await served(app)).url);
    await clickAndLoad(tab, 'Sign in');
    return tab;
  }

  test.each(SESSION_MODELS)('a double click and Reload pay once, with $name', async ({ createClassApp }) => {
    const payment = gate();
    const pay = vi.fn(() => payment.passed);
    const app = createClassApp(ACCOUNT_TEMPLATE, createAccountHooks(pay));
    const tab = await signIn(app);
    const run = vi.spyOn(app, 'run');
    const getPostCount = () => run.mock.calls.filter(([{ method }]) => method === 'POST').length;
    await tab.hover('[name=pay]');
    await clickAtPointer(tab);
    await expect.poll(() => pay).toHaveBeenCalled();
    await clickAtPointer(tab);
    await expect.poll(getPostCount).toBe(2);
    await waitForLoad(tab, payment.open);
    await tab.reload();
    expect([getPostCount(), pay.mock.calls, await tab.textContent('p')]).toEqual([3, [['Ida']], 'Ida']);
    await clickAndLoad(tab, 'Pay');
    expect(pay).toHaveBeenCalledTimes(2);
  });

  test.each(SESSION_MODELS)('Back after sign-out shows no private page, with $name', async ({ createClassApp }) => {
    const pay = vi.fn();
    const tab = await signIn(createClassApp(ACCOUNT_TEMPLATE, createAccountHooks(pay)));
    await clickAndLoad(tab, 'Pay');
    await clickAndLoad(tab, 'Sign out');
    // The response to the POST was not stored, so the browser offers only to send it again.
    await expect(tab.goBack()).rejects.toThrow('ERR_CACHE_MISS');
    await expect.poll(() => tab.url()).toMatch(/^chrome-error:/);
    const response = await tab.reload();
    expect([response.status(), pay.mock.calls.length]).toEqual([410, 1]);
    expect(await tab.textContent('body')).not.toContain('Ida');
  });
});
