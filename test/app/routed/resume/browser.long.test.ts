import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { chromiumPath, getAxeViolations, useTabs, waitForDocument } from '../../../support/browser.js';
import { createTempDirectory } from '../../../support/files.js';
import { served } from '../../support.js';
import { createDesk } from './support.js';

const createPayload = (name) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(`content of ${name}`) });
const FILES = ['taxi.txt: content of taxi.txt', 'me.txt: content of me.txt'];
const headers = (nonce) => ({
  'Content-Security-Policy': `default-src 'none'; script-src 'nonce-${nonce}'; connect-src 'self'; form-action 'self'`,
});

async function click(scope, name) {
  const button = scope.getByRole('button', { name, exact: true });
  await button.click();
  await waitForDocument(button.page());
}

async function signIn(scope, name = 'Ida', password = 'open') {
  await scope.getByLabel('Name', { exact: true }).fill(name);
  await scope.getByLabel('Password').fill(password);
  await click(scope, 'Sign in');
}

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const newTab = useTabs();

  async function openDesk(path, { hasScripts = true, ...options } = {}) {
    const desk = createDesk({ headers, ...options });
    const { url } = await served(desk.app);
    const page = await newTab({ javaScriptEnabled: hasScripts });
    const [posts, browserDialogs] = [[], []];
    page.on('pageerror', (error) => expect.soft(error).toBeUndefined());
    page.on('dialog', (dialog) => dialog.accept(void browserDialogs.push(dialog.type())));
    await page.goto(url + path);
    await signIn(page);
    await page.locator('#user').waitFor();
    page.on('request', (request) => request.method() === 'POST' && posts.push(request));
    return { ...desk, url, page, posts, browserDialogs };
  }

  async function fillClaim(options) {
    const desk = await openDesk('claim', options);
    const { page } = desk;
    await page.getByLabel('Purpose').fill('Fair');
    await page.getByLabel('Receipts').setInputFiles(createPayload('taxi.txt'));
    await click(page, 'Next');
    await page.getByLabel('Remarks').fill('By train');
    await page.getByLabel('Signature').setInputFiles(createPayload('me.txt'));
    return desk;
  }

  async function signOutElsewhere({ page, url }) {
    const other = await page.context().newPage();
    await other.goto(url);
    await click(other, 'Sign out');
    await other.getByLabel('Password').waitFor();
    await page.bringToFront();
    return other;
  }

  async function saveResumed({ page, actions }) {
    await page.locator('.albatross-review-notice', { hasText: 'Your session had ended' }).waitFor();
    expect([await page.getByLabel('Remarks').inputValue(), actions]).toEqual(['By train', []]);
    await click(page, 'Save');
    await page.locator('#home').waitFor();
    expect(actions).toMatchObject([{ user: 'Ida', title: 'Fair', notes: 'By train', files: FILES }]);
  }

  test.each([true, false])('a plain form is resumed after sign-in and Reload (scripts: %s)', async (hasScripts) => {
    const desk = await fillClaim({ hasScripts });
    await signOutElsewhere(desk);
    await click(desk.page, 'Save');
    await signIn(desk.page);
    await desk.page.locator('.albatross-review-notice', { hasText: 'Your session had ended' }).waitFor();
    await desk.page.reload();
    await saveResumed(desk);
  });

  test('a live form signs in within a dialog, after a wrong password too', async () => {
    const desk = await fillClaim({ isLive: true });
    const { page } = desk;
    await page.evaluate('window.isSameDocument = true');
    await signOutElsewhere(desk);
    await click(page, 'Save');
    const dialog = page.getByRole('dialog');
    await signIn(dialog, 'Ida', 'wrong');
    await dialog.getByText('Wrong password').waitFor();
    expect(await getAxeViolations(page)).toEqual([]);
    await signIn(dialog);
    await dialog.waitFor({ state: 'detached' });
    expect(await page.evaluate('window.isSameDocument')).toBe(true);
    await saveResumed(desk);
  });

  test('the dialog can be closed, and its links sign in through a new tab', async () => {
    const desk = await fillClaim({ isLive: true });
    const { page } = desk;
    await signOutElsewhere(desk);
    await click(page, 'Save');
    await click(page, 'Close');
    await click(page, 'Save');
    const [popup] = await Promise.all([page.context().waitForEvent('page'), page.getByText('Single sign-on').click()]);
    await popup.getByText('Signed in').waitFor();
    await popup.close();
    // A headless page never loses the focus.
    await page.evaluate('dispatchEvent(new Event("focus"))');
    await saveResumed(desk);
  });

  test('a live change continues after another tab has signed out and in', async () => {
    const desk = await openDesk('claim', { isLive: true });
    const { page } = desk;
    const other = await signOutElsewhere(desk);
    await signIn(other);
    await other.locator('#home').waitFor();
    await page.getByLabel('Cost centre').fill('Legal');
    await page.keyboard.press('Tab');
    await page.waitForURL(/_v=/);
    await click(page, 'Next');
    await click(page, 'Save');
    await page.locator('#home').waitFor();
    expect(desk.actions).toMatchObject([{ centre: 'Legal' }]);
  });

  test('a submission that is queued behind a change does not run after sign-in', async () => {
    const desk = await openDesk('claim', { isLive: true });
    const { page } = desk;
    await signOutElsewhere(desk);
    await page.getByLabel('Cost centre').fill('Legal');
    await page.keyboard.press('Enter');
    await signIn(page.getByRole('dialog'));
    await page.locator('.albatross-review-notice').waitFor();
    expect(await page.getByLabel('Cost centre').inputValue()).toBe('Legal');
    await click(page, 'Next');
    await page.getByLabel('Remarks').waitFor();
  });

  test('the page is left if another user signs in within the dialog', async () => {
    const desk = await fillClaim({ isLive: true });
    const { page } = desk;
    await signOutElsewhere(desk);
    await click(page, 'Save');
    await signIn(page.getByRole('dialog'), 'Bo');
    await page.locator('#user:text-is("Bo")').waitFor();
    expect([await page.getByLabel('Purpose').inputValue(), desk.actions, desk.browserDialogs]).toEqual(['', [], []]);
    expect(await page.content()).not.toMatch(/By train|Fair/);
  });

  test('Sign out in an older tab signs out, and again in a second one', async () => {
    const desk = await openDesk('');
    const other = await signOutElsewhere(desk);
    await signIn(other);
    await other.locator('#home').waitFor();
    for (const tab of [desk.page, other]) {
      await click(tab, 'Sign out');
      await tab.getByLabel('Password').waitFor();
    }
    expect((await other.goto(desk.url)).url()).toContain('/sign-in');
  });

  test.each([
    ['plain', {}, 'Withdraw'],
    ['live', { isLive: true }, 'Archive'],
  ])('a %s form asks in a dialog first', async (_, options, button) => {
    const { page, actions, posts } = await fillClaim(options);
    const dialog = page.getByRole('alertdialog');
    const postCount = posts.length;
    await page.getByRole('button', { name: button }).dblclick();
    expect(await getAxeViolations(page)).toEqual([]);
    await page.keyboard.press('Escape');
    // The focus is back on the button, and then on the dialog's safe choice.
    await page.keyboard.press('Enter');
    await dialog.waitFor();
    await page.keyboard.press('Enter');
    await dialog.waitFor({ state: 'detached' });
    expect(posts).toHaveLength(postCount);
    await click(page, button);
    await dialog.getByRole('button', { name: 'Yes, continue' }).dblclick();
    await page.locator('#home').waitFor();
    expect(actions).toMatchObject([{ action: button.toLowerCase(), notes: 'By train', files: FILES }]);
  });

  test('without scripts, a confirmation page asks first', async () => {
    const { page, actions } = await fillClaim({ hasScripts: false });
    await click(page, 'Withdraw');
    await click(page, 'No, go back');
    await click(page, 'Withdraw');
    await page.getByText('Withdraw <this> claim?').waitFor();
    expect(actions).toEqual([]);
    await click(page, 'Yes, continue');
    await page.locator('#home').waitFor();
    expect(actions).toMatchObject([{ argument: '7', notes: 'By train', files: FILES }]);
  });

  describe.each([
    ['plain', {}],
    ['live', { isLive: true }],
    ['without scripts', { hasScripts: false }],
  ])('%s', (_, options) => {
    test.each([
      ['order', 'City', 'Scan', 'Save', '5 MB'],
      ['claim', 'Purpose', 'Receipts', 'Next', '100 MB'],
    ])('a 150 MB file on /%s gets a message at its field', async (path, textLabel, fileLabel, button, limit) => {
      const { page, posts, actions } = await openDesk(path, options);
      const film = join(createTempDirectory({ 'film.mp4': '' }), 'film.mp4');
      truncateSync(film, 150e6);
      await page.getByLabel(textLabel).fill('Bonn');
      await page.getByLabel(fileLabel).setInputFiles(film);
      await click(page, button);
      expect(await page.locator('[type=file][aria-invalid=true] + .albatross-field-notice').textContent()).toBe(
        `"film.mp4" is too large. Choose a file of at most ${limit}.`,
      );
      // A live form also sends the text field when it is left.
      const uploads = posts.filter((request) => request.headers()['content-type'].startsWith('multipart/'));
      expect([uploads.length, await page.getByLabel(textLabel).inputValue(), actions]).toEqual([
        options.hasScripts === false ? 1 : 0,
        'Bonn',
        [],
      ]);
      await page.getByLabel(fileLabel).setInputFiles(createPayload('taxi.txt'));
      await click(page, button);
      if (path === 'claim') await click(page, 'Save');
      await page.locator('#home').waitFor();
      expect(JSON.stringify(actions)).toMatch(/Bonn.*content of taxi\.txt/);
    });
  });

  test('the message at a file input outlasts a live update', async () => {
    const { page } = await openDesk('claim', { isLive: true, limits: { uploadBytes: 5 } });
    await page.getByLabel('Receipts').setInputFiles(createPayload('taxi.txt'));
    await page.getByLabel('Cost centre').fill('Legal');
    await page.keyboard.press('Tab');
    await page.waitForURL(/_v=/);
    expect(await page.locator('[aria-invalid=true] + .albatross-field-notice').allTextContents()).toEqual([
      '"taxi.txt" is too large. Choose a file of at most 5 bytes.',
    ]);
  });

  test('a text that is too long is not sent', async () => {
    const { page, posts } = await fillClaim({ language: 'de', limits: { bodyBytes: 20_000 } });
    const postCount = posts.length;
    await page.getByLabel('Remarks').fill('ü'.repeat(11_000));
    await click(page, 'Save');
    expect(await page.getByRole('alert').textContent()).toMatch(/^Dieser Text ist zu lang\. .* 20\skB Text\.$/);
    expect(posts).toHaveLength(postCount);
  });
});
