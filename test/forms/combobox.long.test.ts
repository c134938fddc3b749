import { setTimeout as sleep } from 'node:timers/promises';
import { formFor } from 'albatross-ts/forms';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { chromiumPath, getAxeViolations, useTabs } from '../support/browser.js';
import { pageWith } from './pages.js';

const PRODUCTS = [
  ...Array.from({ length: 20 }, (_, index) => ({ name: `Part ${100 + index} steel`, price: 10.25 + index })),
  { name: 'Bolt', price: 14.72 },
  { name: 'Bolt cutter', price: 74.1 },
  { name: 'Washer', price: 1 },
  { name: 'Washer', price: 2 },
  { name: '<b>Nut</b>', price: 3 },
].map((product, index) => ({ id: index + 1, ...product }));
const [BOLT, CUTTER] = [21, 22];

const order = z.object({
  isShipped: z.boolean(),
  carrier: z.string().optional(),
  note: z.string(),
  samples: z.array(z.int()),
  lines: z.array(z.object({ product: z.int(), quantity: z.int(), price: z.number() })).min(1),
});

const FORMS = {
  live: '<al-form live><alx-form name="form" live></al-form>',
  'live buttons': '<al-form live><alx-form name="form"></al-form>',
  'second step':
    '<al-form live><button name="next">Next</button><al-if expr="step"><alx-form name="form"></al-if></al-form>',
  plain: '<al-form><alx-form name="form"></al-form>',
};

describe.skipIf(!chromiumPath)('a combobox, in Chromium', () => {
  const openTab = useTabs();

  async function openOrder({ mode = 'live', latency = 300, width = 1200, model = {} } = {}) {
    const database = { isDown: false };
    const lookup = {
      search(text) {
        if (database.isDown) throw new Error('The database is down');
        const matches = PRODUCTS.filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()));
        return matches.map(({ id, name }) => [id, name]);
      },
      getLabels: async (ids) => new Map(ids.map((id) => [id, PRODUCTS[id - 1].name])),
    };
    const onSelect = async (id, row) => row.getField('price').setValue(PRODUCTS[id - 1].price);
    const options = {
      fields: {
        carrier: { visible: ({ isShipped }) => isShipped },
        samples: { lookup },
        lines: { totals: ['total'] },
        'lines.product': { lookup: { ...lookup, onSelect } },
        'lines.price': { decimals: 2 },
      },
      computed: { 'lines.total': ({ quantity, price }) => (quantity ?? 0) * (price ?? 0) },
    };
    const { app, saved } = pageWith(() => formFor(order, options).load(model), {
      template: `<!doctype html><html lang="en"><title>Order</title><meta name="viewport" content="width=device-width">
        <main><h1>Order</h1>${FORMS[mode]}</main></html>`,
      ...(mode === 'second step' && {
        page: {
          state: () => ({ step: 0, form: formFor(order, options) }),
          actions: { next: ({ state }) => void state.step++ },
        },
      }),
      headers: { 'Content-Security-Policy': "default-src 'self'" },
    });
    const server = await serve(app, { port: 0, host: '127.0.0.1' });
    onTestFinished(() => server.close());
    const page = await openTab({ viewport: { width, height: 800 } });
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
    onTestFinished(() => expect(problems).toEqual([]));
    let loadCount = 0;
    page.on('load', () => loadCount++);
    await page.goto(server.url);
    await page.route('**', (route) => sleep(latency).then(() => route.continue().catch(() => {})));
    /** Presses each character of `keys`, and each named key in braces, 30 ms apart. */
    async function type(keys) {
      for (const [character, name] of keys.matchAll(/\{(.+?)\}|./g)) {
        await page.keyboard.press(name ?? character);
        await sleep(30);
      }
    }
    const getCell = (name, row = 1) => page.locator(`.rows tbody tr:nth-child(${row}) input[id$=_${name}]`);
    const getFocusId = () => page.evaluate('document.activeElement.id');
    const waitForSave = async () => {
      await expect.poll(() => saved.length).toBe(1);
      if (mode === 'plain') await expect.poll(() => loadCount).toBe(2);
      return saved[0];
    };
    return { page, saved, database, type, getCell, getFocusId, waitForSave };
  }

  test.each(['live', 'live buttons'])(
    'saves 20 lines exactly as typed at 30 ms a key against 300 ms of latency, without a pause (%s)',
    async (mode) => {
      const { page, saved, type, getCell } = await openOrder({ mode });
      const lines = PRODUCTS.slice(0, 20).map(({ id, price }, index) => ({
        product: id,
        quantity: 1200 + index,
        price: index % 4 === 3 ? 5.5 + index : price,
      }));
      await page.keyboard.press('Tab');
      await type('{Tab}{Tab}{Tab}');
      for (const [index, { quantity, price }] of lines.entries()) {
        const accept = ['{Tab}', '{Enter}{Tab}', ' steel{Tab}', '{Tab}', '{ArrowDown}{Enter}{Tab}'][index % 5];
        await type(`part ${100 + index}${accept}${quantity}{Tab}${index % 4 === 3 ? price : ''}`);
        // Remove comes before Add, and from the second row on so does Move up.
        const keysToAdd = '{Tab}'.repeat(index === 0 ? 2 : 3);
        await type(index < 19 ? `${keysToAdd}{Enter}` : '{Enter}');
      }
      await expect.poll(() => saved[0]?.lines, { timeout: 60_000 }).toEqual(lines);
      expect(await getCell('product', 20).inputValue()).toBe('Part 119 steel');
      const cents = lines.reduce((sum, { quantity, price }) => sum + quantity * price * 100, 0);
      await expect.poll(() => page.locator('.totals .number-right').textContent()).toBe((cents / 100).toFixed(2));
    },
    180_000,
  );

  test.each([1200, 360])('axe finds nothing at %i pixels, and the popup moves nothing', async (width) => {
    const model = { samples: [1, 2], lines: [{ product: BOLT, quantity: 2, price: 14.72 }] };
    const { page, type, getCell } = await openOrder({ width, latency: 0, model });
    const getLayout = () => page.$$eval('input, button', (all) => all.map((each) => each.offsetTop + each.offsetLeft));
    expect(await getAxeViolations(page)).toEqual([]);
    await getCell('product').selectText();
    const layout = await getLayout();
    await type('part{ArrowDown}{ArrowDown}');
    await page.getByRole('option', { name: 'Part 101', selected: true }).waitFor();
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/combobox-${width}.png` });
    expect([await getAxeViolations(page), await getLayout()]).toEqual([[], layout]);
    const box = await page.locator('.alx-popup').boundingBox();
    expect([box.x >= 0, box.y >= 0, box.x + box.width <= width, box.y + box.height <= 800]).not.toContain(false);
    expect(await getCell('product').getAttribute('aria-activedescendant')).toMatch(/-1$/);
    await type('{Escape}');
    expect([await page.getByRole('option').count(), await getCell('product').inputValue()]).toEqual([0, 'part']);
    await type('x{Tab}');
    await page.locator('[id$=_product-error]').waitFor();
    expect(await getAxeViolations(page)).toEqual([]);
  });

  describe.each(['live', 'plain'])('in a %s form', (mode) => {
    const model = { lines: [{ product: BOLT, quantity: 1, price: 14.72 }] };

    test.each([
      ['an only match', 'cutt{Tab}7{Enter}', { product: CUTTER, quantity: 7, price: 74.1 }],
      ['Enter twice', 'cutt{Enter}{Enter}', { product: CUTTER, quantity: 1, price: 74.1 }],
      ['a namesake', 'wash{ArrowDown}{ArrowDown}{Tab}{Enter}', { product: 24, quantity: 1, price: 2 }],
      ['a typed price', 'cutt{Tab}{Tab}70{Enter}', { product: CUTTER, quantity: 1, price: 70 }],
      ['the old price typed again', 'cutt{Tab}{Tab}14.72{Enter}', { product: CUTTER, quantity: 1, price: 14.72 }],
    ])('saves before any result has arrived: %s', async (_, keys, line) => {
      const { type, getCell, waitForSave } = await openOrder({ mode, model, latency: 800 });
      await getCell('product').selectText();
      await type(keys);
      expect((await waitForSave()).lines).toEqual([line]);
    });

    test('a price that arrives in the focused box is replaced by typing', async () => {
      const { type, getCell, waitForSave } = await openOrder({ mode, model });
      await getCell('product').selectText();
      await type('cutt{Tab}{Tab}');
      await expect.poll(() => getCell('price').inputValue()).toBe('74.10');
      await type('70{Enter}');
      expect((await waitForSave()).lines[0].price).toBe(70);
    });

    test('text that matches nothing stays with a message, and a failed search can be retried', async () => {
      const { page, saved, database, type, getCell, getFocusId } = await openOrder({ mode, model, latency: 50 });
      await getCell('product').selectText();
      await type('zzz{Tab}');
      await page.locator('[id$=_product-error]', { hasText: 'Nothing matches.' }).waitFor();
      expect([await getCell('product').inputValue(), await getFocusId()]).toEqual([
        'zzz',
        expect.stringMatching(/_quantity$/),
      ]);
      database.isDown = true;
      await type('{Shift+Tab}nut');
      await page.locator('.alx-popup', { hasText: 'The search failed.' }).waitFor();
      database.isDown = false;
      await type('{Enter}');
      await expect.poll(() => getCell('price').inputValue()).toBe('3.00');
      expect([await getCell('product').inputValue(), saved]).toEqual(['<b>Nut</b>', []]);
    });

    test('selects several records in one tab stop, ahead of the server', async () => {
      const { page, type, waitForSave } = await openOrder({ mode, model: { ...model, samples: [1, 2] } });
      await page.locator('#form-samples').focus();
      await type('{Backspace}cutt{Enter}nut{Enter}bolt{Tab}{Tab}9{Enter}');
      expect(await waitForSave()).toMatchObject({ samples: [1, CUTTER, 25, BOLT], lines: [{ quantity: 9 }] });
    });
  });

  test.each(['live', 'live buttons'])('keys reach a field that is about to become visible (%s)', async (mode) => {
    const { type, waitForSave } = await openOrder({ mode, model: { lines: [{ product: 1, quantity: 1, price: 1 }] } });
    await type('{Tab} {Tab}Post{Tab}Urgent{Enter}');
    expect(await waitForSave()).toMatchObject({ isShipped: true, carrier: 'Post', note: 'Urgent' });
  });

  test('works when it first appears in a live update', async () => {
    const { page, type, getCell } = await openOrder({ mode: 'second step', latency: 0 });
    await page.getByRole('button', { name: 'Next' }).click();
    await getCell('product').focus();
    await page.getByRole('button', { name: 'Search: Samples' }).waitFor({ state: 'hidden' });
    await type('bolt');
    await expect.poll(() => page.getByRole('option').allTextContents()).toEqual(['Bolt', 'Bolt cutter']);
  });

  test('a draft restores the text after a reload, and its record is saved', async () => {
    const model = { lines: [{ product: BOLT, quantity: 1, price: 14.72 }] };
    const { page, type, getCell, waitForSave } = await openOrder({ model, latency: 0 });
    page.on('dialog', (dialog) => dialog.accept());
    await getCell('product').selectText();
    await type('Bolt cutter');
    await page.reload();
    await expect.poll(() => getCell('price').inputValue()).toBe('74.10');
    await page.getByRole('button', { name: 'Save' }).click();
    expect((await waitForSave()).lines).toEqual([{ product: CUTTER, quantity: 1, price: 74.1 }]);
  });
});
