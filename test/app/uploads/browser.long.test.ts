import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Button, formFor } from 'albatross-ts/forms';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import {
  chromiumPath,
  clickAtPointer,
  getAxeViolations,
  useTabs,
  waitForDocument,
  waitForLoad,
  withResponsesPaused,
} from '../../support/browser.js';
import { claims, createUploadApp } from './support.js';

const css = readFileSync(createRequire(import.meta.url).resolve('albatross-ts/forms.css'), 'utf8');
const chosen = (name, content = name) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
const LONG_NAME = 'Hotel_Zum_Goldenen_Anker_Hamburg_Rechnung_2026-03-14_Zimmer_214.txt';

function wizard(live, { language = 'en', ...options } = {}) {
  const template = `<!doctype html><html lang="${language}"><title>Claim</title>
<meta name="viewport" content="width=device-width"><style>:root { font-family: sans-serif } ${css}</style>
<main><h1><al-value expr="step"></h1><al-form ${live}><alx-form nameexpr="step" ${live}></al-form></main></html>`;
  const kept = createUploadApp({ 'wizard.html': template, 'done.html': '<h1>done</h1>' }, { language, ...options });
  const papers = z.object({ purpose: z.string().min(1), receipts: z.array(z.file()).min(1) });
  const saved = [];
  kept.app.page('/done', { template: 'done.html' });
  kept.app.page('/claim', {
    template: 'wizard.html',
    state: () => ({
      step: 'papers',
      papers: formFor(papers, { buttons: [new Button('Next', 'next')] }),
      payment: formFor(z.object({ account: z.string() }), { buttons: [new Button('Finish', 'finish')] }),
    }),
    actions: {
      async next({ state }) {
        if (await state.papers.validated()) state.step = 'payment';
      },
      async finish(ctx) {
        const { purpose, receipts } = await ctx.state.papers.validated();
        saved.push([purpose, ...(await Promise.all(receipts.map((each) => each.text())))]);
        ctx.redirect('/done');
      },
    },
  });
  return { ...kept, saved };
}

describe.skipIf(!chromiumPath)('uploads in Chromium', { timeout: 120_000 }, () => {
  const openTab = useTabs();

  async function open(app, width = 1200) {
    const server = await serve(app, { port: 0, host: '127.0.0.1' });
    onTestFinished(() => server.close());
    const page = await openTab({ viewport: { width, height: 600 } });
    await page.goto(`${server.url}claim`);
    const button = (name) => page.getByRole('button', { name, exact: true });
    return {
      page,
      button,
      purpose: page.getByRole('textbox', { name: 'Purpose' }),
      choose: (...files) => page.setInputFiles('[type=file]', files),
      texts: (selector) =>
        expect.poll(() => waitForDocument(page).then(() => page.locator(selector).allTextContents())),
      waitUntilIdle: () => expect.poll(() => page.locator('[aria-busy], [data-pressed]').count()).toBe(0),
      /** Two presses, of which the second is made before the first has been answered. */
      async pressTwice(name) {
        await button(name).hover();
        await withResponsesPaused(page, async (firstResponse) => {
          await clickAtPointer(page);
          await firstResponse;
          await clickAtPointer(page);
        });
      },
    };
  }

  test.each([
    ['', 'de', 360, 'b.txt entfernen'],
    ['live', 'en', 1200, 'Remove b.txt'],
  ])('a wizard keeps files for a hurried visitor: %s %s %i', async (live, language, width, remove) => {
    const { app, saved, stored } = wizard(live, { language, locale: language });
    const { page, button, purpose, choose, texts, pressTwice, waitUntilIdle } = await open(app, width);
    await choose(chosen(LONG_NAME, 'hotel'), chosen('b.txt'));
    if (live) await texts('bdi').toHaveLength(2);
    await pressTwice('Next');
    await texts('.error-summary li').toHaveLength(1);
    await texts('bdi').toEqual([LONG_NAME, 'b.txt']);
    await waitUntilIdle();
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/uploads-${language}-${width}.png` });
    expect(await getAxeViolations(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);

    await button(remove).click();
    await texts('bdi').toEqual([LONG_NAME]);
    await expect.poll(() => page.evaluate('document.activeElement.type')).toBe('file');
    await page.reload();
    await choose(chosen('c.txt'));
    if (live) await texts('bdi').toHaveLength(2);
    // Enter means Next, although a Remove button comes first.
    await purpose.fill('Fair');
    await purpose.press('Enter');
    await texts('h1').toEqual(['payment']);
    if (!live) {
      await page.goBack();
      await texts('h1').toEqual(['papers']);
      await purpose.fill('Fair');
      await choose(chosen('c.txt'));
      await waitForLoad(page, () => button('Next').click());
    }
    await pressTwice('Finish');
    await texts('h1').toEqual(['done']);
    expect([saved, stored().length]).toEqual([[['Fair', 'hotel', 'c.txt']], 3]);
  });

  test('a press that waits behind a refused file does not go on without it', async () => {
    const { app } = wizard('live', { uploads: { maxBytes: 10 } });
    const { page, button, purpose, choose, texts, waitUntilIdle } = await open(app);
    await choose(chosen('a.txt'));
    await texts('bdi').toEqual(['a.txt']);
    await purpose.fill('Fair');
    await withResponsesPaused(page, async () => {
      await choose(chosen('big.txt'));
      await button('Next').dispatchEvent('click');
    });
    await texts('.error-summary li').toEqual([expect.stringContaining('"big.txt" was not kept')]);
    await waitUntilIdle();
    expect(await purpose.inputValue()).toBe('Fair');
    await texts('h1').toEqual(['papers']);
  });

  test('a plain input keeps its file through a live redraw, and a refusal stops the next press', async () => {
    const { app, saved } = claims({ uploads: { maxBytes: 10 } });
    const { page, button, purpose, choose, texts } = await open(app);
    const change = async (text) => {
      await purpose.fill(text);
      await purpose.blur();
    };
    await choose(chosen('a.txt'));
    await change('Fair');
    await texts('.kept').toEqual(['a.txt']);
    expect(await page.inputValue('[type=file]')).toBe('');
    await choose(chosen('far too big.txt'));
    await change('Trade fair');
    await texts('.albatross-upload-notice').toEqual([expect.stringContaining('"far too big.txt" was not kept')]);
    await button('save').click();
    await expect.poll(() => page.evaluate('document.activeElement.className')).toBe('albatross-upload-notice');
    expect(saved).toEqual([]);
    await button('save').click();
    await texts('h1').toEqual(['Done']);
    expect(saved).toEqual([['Trade fair', 'a.txt: a.txt']]);
    await page.goBack();
    await texts('.kept').toEqual(['a.txt']);
  });
});
