import { formFor } from 'albatross-ts/forms';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { chromiumPath, getAxeViolations, useTabs } from '../support/browser.js';
import { createEditorApp, orderSchema } from './concurrent-support.js';

const TEMPLATE = `<!doctype html><html lang="en"><title>Order</title><meta name="viewport" content="width=device-width">
<main><h1>Order</h1><al-form live><alx-form name="form" live></al-form></main></html>`;

describe.skipIf(!chromiumPath)('two users in Chromium', () => {
  const openTab = useTabs();

  test.each([
    [1200, true],
    [375, true],
    [375, false],
  ])('choose versions by keyboard at %i px, scripts %s', async (width, javaScriptEnabled) => {
    const lines = ['Bolt', 'Nut'].map((item, id) => ({ id, item, quantity: 1, note: '' }));
    const store = { record: { id: 1, title: 'Order', lines }, lastId: 100 };
    const server = await serve(
      createEditorApp(() => formFor(orderSchema), store, 'changes', TEMPLATE),
      { port: 0 },
    );
    onTestFinished(() => server.close());
    const [first, second] = [await openTab(), await openTab({ javaScriptEnabled, viewport: { width, height: 800 } })];
    for (const page of [first, second]) await page.goto(String(server.url));
    const getBox = (page, name) => page.getByRole('textbox', { name, exact: true });
    const save = (page) => page.getByRole('button', { name: 'Save' }).press('Enter');

    await getBox(first, 'Title').fill('Spring order');
    await getBox(first, 'Quantity, row 1').fill('3');
    await getBox(first, 'Note, row 2').fill('brass');
    await save(first);
    await expect.poll(() => store.record.title).toBe('Spring order');

    await second.getByRole('button', { name: 'Remove row 2' }).press('Enter');
    await getBox(second, 'Note, row 2').waitFor({ state: 'detached' });
    await getBox(second, 'Title').fill('Autumn order');
    await getBox(second, 'Quantity, row 1').fill('4');
    await save(second);
    await second.locator('.error-summary:focus').waitFor();
    expect(await second.getByRole('radiogroup').count()).toBe(3);
    if (javaScriptEnabled) expect(await getAxeViolations(second)).toEqual([]);
    expect(await second.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);

    // The summary's first link leads to the title, and the choice is the next tab stop.
    for (const key of ['Tab', 'Enter', 'Tab', 'ArrowDown']) await second.keyboard.press(key);
    expect(await second.getByRole('radio', { name: 'Use theirs: Spring order' }).isChecked()).toBe(true);
    await second.getByRole('radio', { name: 'Keep mine: (row removed)' }).press('ArrowDown');
    await save(second);
    await second.locator('.error-summary').waitFor({ state: 'detached' });
    await expect
      .poll(() => store.record)
      .toMatchObject({ title: 'Spring order', lines: [{ quantity: 4 }, { note: 'brass' }] });
  });
});
