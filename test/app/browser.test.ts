import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createSinglePageApp, served } from './support.js';

test.skipIf(!chromiumPath)("Chromium's uploads, image buttons, downloads and cross-origin forms", async () => {
  const seen = [];
  const template = `<al-form method="post"><al-input name='say "é"'><al-input type="file" name="doc">
    <al-input type="file" name="none"><al-input type="image" name="edit:7" alt="Edit"></al-form>
    <al-a href="get=1">Download</al-a>`;
  const filename = 'Büro; 100% 😀.txt';
  const pageProcess = async (ctx) => {
    if (ctx.reqEquals('get')) return ctx.sendDownload('text', { filename });
    if (ctx.request.getMethod() !== 'POST') return;
    const { doc, none } = ctx.locals;
    seen.push([ctx.locals['say "é"'], doc[0].filename, await doc[0].text(), none, ctx.reqArgument('edit')]);
  };
  const { url } = await served(createSinglePageApp(template, { pageProcess }));
  const other = await served(
    createSinglePageApp(
      `<form method="post" action="${url}"><button>Send</button></form>`,
      {},
      { sessionAppid: 'other' },
    ),
  );
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const press = async (selector) => (await Promise.all([page.waitForNavigation(), page.click(selector)]))[0].status();

  await page.goto(url);
  await page.fill('input', 'naïve');
  await page.setInputFiles('[name=doc]', { name: filename, mimeType: 'text/plain', buffer: Buffer.from('content') });
  expect(await press('[type=image]')).toBe(200);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('a')]);
  expect(download.suggestedFilename()).toBe(filename);

  await page.goto(other.url);
  expect(await press('button')).toBe(403);
  expect(seen).toEqual([['naïve', filename, 'content', [], '7']]);
});
