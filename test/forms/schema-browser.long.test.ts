import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { DecimalField, formFor, LookupField } from 'albatross-ts/forms';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { chromiumPath, getAxeViolations, useTabs, waitForLoad } from '../support/browser.js';
import { pageWith } from './pages.js';

const css = readFileSync(createRequire(import.meta.url).resolve('albatross-ts/forms.css'), 'utf8');
const pageAround = (body, language) => `<!doctype html><html lang="${language}"><title>Claim</title>
<meta name="viewport" content="width=device-width"><style>:root { font-family: sans-serif } ${css}</style>
<main><h1>Claim</h1>${body}</main></html>`;

const CUSTOMERS = Array.from({ length: 100_000 }, (_, id) => [id, `Customer ${id}`]);
const customer = new LookupField('Customer', null, {
  search: async (text) => CUSTOMERS.filter(([, name]) => name.includes(text)),
  textOf: (id) => CUSTOMERS[id][1],
});
const line = z.object({
  text: z.string().trim().min(1),
  day: z.iso.date().optional(),
  kind: z.enum(['travel', 'meal']).default('travel'),
  amount: z.string().min(1),
});
const claim = z.object({
  email: z.email().describe('For the receipt'),
  customer: z.int(),
  left: z.iso.datetime(),
  paid: z.boolean(),
  owner: z.object({ town: z.string().min(2), callAt: z.iso.time().optional() }),
  lines: z.array(line).min(1),
});
const fields = {
  customer,
  lines: { totals: ['amount'] },
  'lines.amount': new DecimalField('Amount', null, { decimals: 2 }),
};

const WORDS = {
  en: {
    row: 'row',
    add: 'Add a row',
    save: 'Save',
    search: 'Search: Customer',
    remove: 'Remove row 1',
    amount: '1,234.5',
    skipped: /clocks go forward/,
  },
  de: {
    row: 'Zeile',
    add: 'Zeile hinzufügen',
    save: 'Speichern',
    search: 'Suchen: Customer',
    remove: 'Zeile 1 entfernen',
    amount: '1.234,5',
    skipped: /vorgestellt/,
  },
};

describe.skipIf(!chromiumPath)('a form from a schema, in Chromium', { timeout: 120_000 }, () => {
  const openTab = useTabs();

  async function open(body, language, width, hasScripts = true) {
    const options = { template: pageAround(body, language), language, locale: language };
    const { app, saved } = pageWith(() => formFor(claim, { fields, timeZone: 'Europe/Berlin' }), options);
    const server = await serve(app, { port: 0, host: '127.0.0.1' });
    onTestFinished(() => server.close());
    const page = await openTab({ viewport: { width, height: 800 } });
    if (!hasScripts) await page.route('**/*.js', (route) => route.abort());
    await page.goto(server.url);
    async function check(name) {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${language}-${width}.png`, fullPage: true });
      expect(await getAxeViolations(page)).toEqual([]);
      const cutOff = await page.$$eval(
        'html, .scroller',
        (all) => all.filter((each) => each.scrollWidth > each.clientWidth).length,
      );
      expect(cutOff).toBe(0);
    }
    const control = (label) =>
      page.locator('input:not([type=radio]), select').and(page.getByLabel(label, { exact: true }));
    const button = (name) => page.getByRole('button', { name, exact: true });
    const focus = () => page.evaluate('document.activeElement.id || document.activeElement.className');
    return { page, saved, check, control, button, focus };
  }

  test.each([
    ['en', 1200],
    ['en', 360],
    ['de', 1200],
    ['de', 360],
  ])('works without scripts in %s at %i pixels, and axe finds nothing', async (language, width) => {
    const words = WORDS[language];
    const { page, saved, check, control, button, focus } = await open(
      '<al-form><alx-form name="form"></al-form>',
      language,
      width,
      false,
    );
    const press = (name) => waitForLoad(page, () => button(name).click());
    await control('Customer').fill('r 4242');
    await press(words.search);
    await press(words.add);
    await expect.poll(focus).toBe('form-lines_2_text');
    await page.keyboard.type(' Train ');
    await control(`Amount, ${words.row} 2`).fill(words.amount);
    await control('Left').fill('2026-03-29T02:30');
    await waitForLoad(page, () => page.keyboard.press('Enter'));
    await expect.poll(focus).toBe('error-summary');
    expect(await page.locator('#form-left-error').textContent()).toMatch(words.skipped);
    await check('refused');

    await press(words.remove);
    await page.getByLabel('Customer 42421').check();
    await control('Email').fill('a@example.com');
    await control('Left').fill('2026-03-29T03:30');
    await control('Town').fill('Ayr');
    await press(words.save);
    const lines = [{ text: 'Train', kind: 'travel', amount: '1234.50' }];
    expect(saved).toEqual([
      {
        email: 'a@example.com',
        customer: 42421,
        left: '2026-03-29T01:30:00Z',
        paid: false,
        owner: { town: 'Ayr' },
        lines,
      },
    ]);
  });

  test.each([
    ['whole', '<alx-form name="form" live>'],
    [
      'own',
      `<alx-errors form="form"><al-for vars="name" expr="['email', 'customer', 'left', 'owner', 'lines']">
      <alx-field form="form" nameexpr="name" live></al-for><button name="save">Save</button>`,
    ],
  ])('is live in a layout that is %s, and scolds only the fields that were left', async (layout, body) => {
    const { page, saved, check, control, button, focus } = await open(`<al-form live>${body}</al-form>`, 'en', 1200);
    await page.evaluate('window.isFirstPage = true');
    const scolded = () => page.$$eval('.field-error', (all) => all.map(({ id }) => id.slice(5, -6)));
    await control('Email').fill('nobody');
    await page.keyboard.press('Tab');
    await expect.poll(scolded).toEqual(['email']);
    expect([await focus(), await page.locator('.error-summary').count()]).toEqual(['form-customer', 0]);

    await page.keyboard.type('r 7777');
    const option = page.getByRole('option', { name: 'Customer 77771' });
    await option.waitFor();
    expect([await focus(), await scolded()]).toEqual(['form-customer', ['email']]);
    await check(`live-${layout}`);
    await option.click();
    await expect.poll(() => control('Customer').inputValue()).toBe('Customer 77771');

    await button('Save').click({ delay: 80 });
    await expect.poll(focus).toBe('error-summary');
    expect(await scolded()).toEqual(['email', 'left', 'owner_town', 'lines_1_text', 'lines_1_amount']);
    await control('Email').fill('a@example.com');
    await control('Town').fill('Ayr');
    await control('Left').fill('2026-04-03T10:30');
    await button('Add a row').click({ delay: 80 });
    await expect.poll(focus).toBe('form-lines_2_text');
    expect(await scolded()).toEqual(['lines_1_text', 'lines_1_amount']);
    await page.keyboard.type('Train');
    await control('Amount, row 2').fill('5');
    await button('Remove row 1').click({ delay: 80 });
    await expect.poll(focus).toBe('form-lines-add');
    await button('Save').click({ delay: 80 });
    await expect.poll(() => saved).toMatchObject([{ customer: 77771, lines: [{ text: 'Train', amount: '5.00' }] }]);
    expect(await page.evaluate('window.isFirstPage')).toBe(true);
  });

  test.each(['', 'live'])('Enter in a lookup chooses the only match, and then saves (%s)', async (live) => {
    const { page, control, focus } = await open(
      `<al-form ${live}><alx-form name="form" ${live}></al-form>`,
      'en',
      1200,
    );
    await control('Customer').fill('54321');
    await page.keyboard.press('Enter');
    await expect.poll(() => control('Customer').inputValue()).toBe('Customer 54321');
    await expect.poll(focus).toBe('form-customer');
    expect(await page.locator('.field-error, .error-summary').count()).toBe(0);
    await page.keyboard.press('Enter');
    await page.locator('.error-summary').waitFor();
    expect(await page.locator('#form-customer-error').count()).toBe(0);
  });
});
