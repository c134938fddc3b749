import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';

function buildExample() {
  const folder = createTempDirectory();
  execFileSync(process.execPath, ['examples/static-site/main.ts', folder]);
  return folder;
}

test('the example writes its site', () => {
  const folder = buildExample();
  expect(readdirSync(join(folder, 'rooms')).sort()).toEqual(['café.html', 'hall.html', 'index.html', 'library.html']);
  expect(readFileSync(join(folder, 'rooms/index.html'), 'utf8')).toContain('<td class="number">152</td>');
});

test.skipIf(!chromiumPath)('a browser can walk the example, and axe finds nothing', async () => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(buildExample(), 'index.html')).href);
  for (const heading of ['Harbour Rooms', 'Rooms', 'Library', 'Café & terrace', 'Hall <ground floor>']) {
    await page.waitForLoadState();
    expect(await page.textContent('h1')).toBe(heading);
    expect(await page.evaluate('getComputedStyle(document.body).maxWidth')).toBe('640px');
    expect(
      await page.evaluate(`${axe.source}; axe.run().then(({ violations }) => violations.map(({ id }) => id))`),
    ).toEqual([]);
    await page.click(heading.startsWith('Hall') ? 'a[rel=up]' : 'a[rel=next]');
  }
  expect(await page.textContent('h1')).toBe('Rooms');
});
