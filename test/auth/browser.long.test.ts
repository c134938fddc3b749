import { readFileSync } from 'node:fs';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findFreePort } from '../session/support/servers.js';
import { chromiumPath, getAxeViolations, useTabs, waitForLoad } from '../support/browser.js';
import { runCommand } from '../support/programs.js';
import { createProject, startServer } from '../support/project.js';
import { createOffice, EMAIL, NEW_PASSWORD, PASSWORD, SECRET } from './support.js';

/** Types `texts` into consecutive controls, starting at the one with the autofocus, and submits with Enter. */
async function submitByKeyboard(page, ...texts) {
  await page.waitForSelector('input:focus');
  for (const [index, text] of texts.entries()) {
    if (index > 0) await page.keyboard.press('Tab');
    await page.keyboard.type(text);
  }
  await waitForLoad(page, () => page.keyboard.press('Enter'));
}

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const openTab = useTabs();

  test("the manual's application has under 15 lines, and works by keyboard", async () => {
    const blocks = readFileSync('docs/auth.md', 'utf8').matchAll(/```\w+ file=(\S+)\n(.*?)```/gs);
    const files = Object.fromEntries(blocks.map(([, name, text]) => [name, text]));
    expect(Object.values(files).join('').trimEnd().split('\n').length).toBeLessThan(15);
    const cwd = createProject({ ...files, '.env': `SECRET=${SECRET}` });
    runCommand('albatross', ['users', 'create', EMAIL, '--database', 'data/app.sqlite'], { cwd, input: PASSWORD });
    const page = await openTab();
    await page.goto((await startServer(['dev'], cwd)).url);
    await submitByKeyboard(page, EMAIL, 'not the password');
    expect(await page.getByRole('alert').innerText()).toContain('incorrect');
    await submitByKeyboard(page, PASSWORD);
    expect(await page.locator('h1').innerText()).toBe(`Hello, ${EMAIL}`);
    await page.keyboard.press('Tab');
    await waitForLoad(page, () => page.keyboard.press('Enter'));
    await page.goBack();
    expect(await page.locator('h1').innerText()).toBe('Sign in');
  });

  test('reset and change work without a token in any Referer, and axe finds nothing on any built-in page', async () => {
    const port = await findFreePort();
    const baseUrl = `http://127.0.0.1:${port}`;
    const providers = { acme: { issuer: baseUrl, clientId: 'office' } };
    const { app, emails } = await createOffice({ providers }, { baseUrl });
    const server = await serve(app, { port, host: '127.0.0.1', signals: false });
    onTestFinished(() => server.close());
    const page = await openTab();
    const referrers = [];
    page.on('request', (request) => referrers.push(request.headers().referer));
    async function expectPage(heading) {
      expect([await page.locator('h1').innerText(), await getAxeViolations(page)]).toEqual([heading, []]);
    }

    await page.goto(`${baseUrl}/reset-password`);
    await expectPage('Reset your password');
    await submitByKeyboard(page, EMAIL);
    await expectPage('Sign in');
    await page.goto(emails[0].url);
    await submitByKeyboard(page, NEW_PASSWORD, 'a different password');
    await expectPage('Set password');
    await submitByKeyboard(page, NEW_PASSWORD, NEW_PASSWORD);
    await page.goto(`${baseUrl}/change-password`);
    await expectPage('Change password');
    await submitByKeyboard(page, NEW_PASSWORD, PASSWORD, PASSWORD);
    expect(await page.getByRole('status').innerText()).toBe('Your password has been saved.');
    for (const [url, heading] of [
      [`${baseUrl}/sign-out`, 'Sign out'],
      [emails[0].url, 'This link does not work'],
      [`${baseUrl}/sign-in/acme/callback`, 'Sign-in failed'],
    ]) {
      await page.goto(url);
      await expectPage(heading);
    }
    expect(referrers).toContain(`${baseUrl}/set-password`);
    expect(referrers.join()).not.toContain('token');
  });
});
