import { formFor } from 'albatross-ts/forms';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { chromiumPath, getAxeViolations, useTabs, waitForDocument } from '../support/browser.js';
import { pageWith } from './pages.js';

const supplier = z.discriminatedUnion('kind', [
  z
    .object({ kind: z.literal('company'), name: z.string().min(1), vatNumber: z.string().min(1) })
    .meta({ title: 'Company' }),
  z
    .object({ kind: z.literal('person'), name: z.string().min(1), nickname: z.string().min(1) })
    .meta({ title: 'Person' }),
]);
const deliveries = z.array(z.object({ site: z.string().min(1), quantity: z.int().default(1) }));
const line = z.discriminatedUnion('type', [
  z.object({ text: z.string().min(1), type: z.literal('goods').default('goods'), deliveries }),
  z.object({ text: z.string().min(1), type: z.literal('service'), hours: z.number() }),
]);
const order = z.object({ number: z.string().default('PO-1').readonly(), supplier, lines: z.array(line) });

const createTemplate = (isLive) => `<!doctype html><html lang="en"><title>Order</title>
<meta name="viewport" content="width=device-width"><style>:root { font-family: sans-serif }</style>
<main><h1>Order</h1><al-form ${isLive ? 'live' : ''}><alx-form name="form"></al-form></main></html>`;

describe.skipIf(!chromiumPath)('unions and nested rows in Chromium', { timeout: 120_000 }, () => {
  const openTab = useTabs();

  test.each([
    { isLive: true, hasScripts: true, width: 1200 },
    { isLive: false, hasScripts: true, width: 375 },
    { isLive: true, hasScripts: false, width: 1200 },
  ])('are entered by keyboard: %j', async ({ isLive, hasScripts, width }) => {
    const { app, saved } = pageWith(() => formFor(order), { template: createTemplate(isLive) });
    const server = await serve(app, { port: 0, host: '127.0.0.1' });
    onTestFinished(() => server.close());
    const page = await openTab({ viewport: { width, height: 800 }, javaScriptEnabled: hasScripts });
    await page.goto(server.url);
    const { keyboard } = page;
    const isUpdatedLive = isLive && hasScripts;
    const findControl = (name) =>
      page.getByLabel(name, { exact: true }).or(page.getByRole('button', { name, exact: true }));
    const hasFocus = async (name) => (await findControl(name).and(page.locator(':focus')).count()) > 0;
    const waitForFocus = (name) => findControl(name).and(page.locator(':focus')).waitFor();
    async function tabTo(name, key = 'Tab') {
      await findControl(name).waitFor();
      for (let count = 0; count < 20 && !(await hasFocus(name)); count++) await keyboard.press(key);
      await waitForFocus(name);
    }
    async function typeIn(name, text) {
      await tabTo(name);
      await keyboard.type(text);
    }
    async function activate(name, focusedName, key) {
      await tabTo(name, key);
      await keyboard.press('Enter');
      await waitForFocus(focusedName);
      await waitForDocument(page);
    }
    async function selectVariant(name, key, newName) {
      await waitForFocus(name);
      await keyboard.press(key);
      if (!isUpdatedLive) await activate(`Update the fields: ${name}`, name);
      await findControl(newName).waitFor();
      await waitForFocus(name);
    }

    await tabTo('Kind');
    await selectVariant('Kind', 'ArrowDown', 'Vat number');
    await typeIn('Name', 'Acme');
    await typeIn('Vat number', 'GB1');
    await tabTo('Kind', 'Shift+Tab');
    await selectVariant('Kind', 'ArrowDown', 'Nickname');
    await selectVariant('Kind', 'ArrowUp', 'Vat number');
    await activate('Add a row', 'Text, row 1');
    await keyboard.type('Bolts');
    for (const [index, site] of ['Ayr', 'Ely'].entries()) {
      await activate('Add a row: Deliveries, row 1', `Site, row 1.${index + 1}`);
      await keyboard.type(site);
    }
    await activate('Move row 1.2 up', 'Move row 1.1 down');
    for (const [index, text] of ['Fitting', 'Nuts'].entries()) {
      await activate('Add a row', `Text, row ${index + 2}`);
      await keyboard.type(text);
    }
    await tabTo('Type, row 2', 'Shift+Tab');
    await selectVariant('Type, row 2', 'ArrowDown', 'Hours, row 2');
    await typeIn('Hours, row 2', '2.5');
    await activate('Move row 3 up', 'Move row 2 up');
    await activate('Move row 2 up', 'Move row 1 down');

    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/order-${width}-${hasScripts}.png`, fullPage: true });
    if (hasScripts) {
      expect(await getAxeViolations(page)).toEqual([]);
      const overflowing = await page.$$eval(
        'html, .scroller',
        (all) => all.filter((each) => each.scrollWidth > each.clientWidth).length,
      );
      expect(overflowing).toBe(0);
    }
    await findControl('Save').press('Enter');
    await expect
      .poll(() => saved)
      .toEqual([
        {
          number: 'PO-1',
          supplier: { kind: 'company', name: 'Acme', vatNumber: 'GB1' },
          lines: [
            { text: 'Nuts', type: 'goods', deliveries: [] },
            { text: 'Bolts', type: 'goods', deliveries: ['Ely', 'Ayr'].map((site) => ({ site, quantity: 1 })) },
            { text: 'Fitting', type: 'service', hours: 2.5 },
          ],
        },
      ]);
  });
});
