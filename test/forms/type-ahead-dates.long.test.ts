import { formFor } from 'albatross-ts/forms';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { poll, serveWithNetwork } from '../app/live/support.js';
import { gate } from '../app/support.js';
import { chromiumPath, useTabs } from '../support/browser.js';
import { pageWith } from './pages.js';

/** By kind of control: its schema, and keys that fill and leave it in either order of day and month. */
const CASES = [
  ['a date', z.iso.date(), '0 4 0 3 2 0 2 6 Tab Tab'],
  ['a date in single digits', z.iso.date(), '4 7 2 0 2 6 Tab Tab'],
  ['a date with a default', z.iso.date().default('2026-01-02'), 'Tab 1 1 Tab Tab'],
  ['a corrected date', z.iso.date(), '0 4 0 3 2 0 2 6 Shift+Tab ArrowUp ArrowRight Tab Tab'],
  ['a time', z.iso.time({ precision: -1 }), '0 9 3 0 p Tab Tab'],
  ['a date with a time', z.iso.datetime({ local: true, precision: -1 }), '0 4 0 3 2 0 2 6 Tab 1 2 0 5 a Tab Tab'],
];

describe.skipIf(!chromiumPath)('keys that are typed before a new row arrives, in Chromium', () => {
  const openTab = useTabs();

  test.each(CASES)('have the same effect in %s as keys that are typed afterwards', async (_, schema, dateKeys) => {
    const line = z.object({ text: z.string(), due: schema, note: z.string() });
    const { app } = pageWith(() => formFor(z.object({ lines: z.array(line) })), {
      template: '<!doctype html><al-form live><alx-form name="form"></al-form>',
    });
    const { url, setNextFate } = await serveWithNetwork(app);
    const page = await openTab();
    await page.goto(url);
    const keys = `x Tab ${dateKeys} y z`.split(' ');

    /** Adds a row whose response arrives after `earlyCount` keys, and returns its values. */
    async function enterRow(rowIndex, earlyCount) {
      const response = gate();
      setNextFate({ wait: response.passed });
      await page.locator('[name$=__add]').press('Enter');
      for (const key of keys.slice(0, earlyCount)) await page.keyboard.press(key);
      response.open();
      const inputs = page.locator('tbody tr').nth(rowIndex).locator('input:not([type=hidden],[type=submit])');
      await poll(() => inputs.count()).toBe(3);
      // The script polls for the end of the request, and a page runs its timers in order.
      await page.waitForSelector('form:not([aria-busy])');
      await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 10)));
      for (const key of keys.slice(earlyCount)) await page.keyboard.press(key);
      return inputs.evaluateAll((controls) => controls.map(({ value }) => value));
    }

    const expected = await enterRow(0, 0);
    expect(expected).toEqual(['x', expect.stringMatching(/\d/), 'yz']);
    expect([await enterRow(1, keys.length), await enterRow(2, 5)]).toEqual([expected, expected]);
  });
});
