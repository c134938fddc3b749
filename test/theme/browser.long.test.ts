import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { chromiumPath, getAxeViolations, useTabs, waitForDocument, waitForLoad } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';
import { createOffice, TEMPLATES, USER } from './support.js';

const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 360, height: 700 };

describe.skipIf(!chromiumPath)('the theme in Chromium', { timeout: 300_000 }, () => {
  const newTab = useTabs();

  /** Opens the sign-in page. The test fails if the Content-Security-Policy blocks anything. */
  async function openOffice(browserOptions, appOptions) {
    const office = await createOffice(createTempDirectory(TEMPLATES), appOptions);
    const server = await serve(office.app, { port: 0 });
    onTestFinished(() => server.close());
    const page = await newTab({ baseURL: server.url, ...browserOptions });
    const violations = [];
    page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && violations.push(message.text()));
    onTestFinished(() => expect(violations).toEqual([]));
    await page.goto('/');
    return { ...office, page };
  }

  async function signIn(page, password = USER.password) {
    await page.fill('[name=email]', USER.email);
    await page.fill('[name=password]', password);
    await waitForLoad(page, () => page.click('[name=signIn]'));
  }

  /** Returns whether the element is inside the window, with nothing over either end of it. */
  const isInView = (locator) =>
    locator.evaluate((element) => {
      const { left, right, top, height } = element.getBoundingClientRect();
      return [left + 2, right - 2].every((x) => element.contains(document.elementFromPoint(x, top + height / 2)));
    });

  test.each([
    ['light', DESKTOP, 'en'],
    ['dark', DESKTOP, 'ar'],
    ['light', PHONE, 'ar'],
    ['dark', PHONE, 'de'],
  ])('every page passes axe-core and fits: %s, %j, %s', async (colorScheme, viewport, language) => {
    const { page, auth, user, emails } = await openOffice({ colorScheme, viewport }, { language, development: true });
    async function auditPage(selector, path) {
      if (path) await page.goto(path);
      await page.locator(selector).first().waitFor();
      expect.soft(await getAxeViolations(page), `${path} ${selector}`).toEqual([]);
      expect.soft(await page.evaluate('document.documentElement.scrollWidth'), selector).toBe(viewport.width);
    }
    await auditPage('[name=sendLink]', '/reset-password');
    await auth.sendInvitation(user.id);
    await auditPage('[name=newPassword]', /\/set-password\S+/.exec(emails[0].text)[0]);
    await auditPage('.card a', '/set-password?token=invalid');
    await auditPage('[name=signIn]', '/');
    await signIn(page, 'not the password');
    await auditPage('.alert.error');
    await signIn(page);
    await auditPage('.alx-chart');
    await auditPage('.alx-list .badge', '/orders');
    await page.locator('tbody input').first().check();
    await page.click('[popovertarget=alx-user-menu]');
    await auditPage('.alx-user-menu');
    await auditPage('.alx-list .empty', '/orders?q=nothing');
    await page.goto('/orders/1');
    await page.getByLabel('Number').fill('');
    await page.locator('[name=save]').last().click();
    await auditPage('.error-summary');
    await page.click('[name=remove]');
    await auditPage('dialog[open]');
    await auditPage('[name=currentPassword]', '/change-password');
    await auditPage('[name=signOut]', '/sign-out');
    for (const path of ['/users', '/nowhere']) await auditPage('.alx-panel .button', path);
    await auditPage('pre', '/failure');
  });

  test('a flash is in view at the end of a long page, closes, and the next one appears', async () => {
    const { page } = await openOffice({ viewport: PHONE });
    await signIn(page);
    await page.goto('/orders/1');
    const flash = page.locator('.alx-flashes p');
    for (let count = 0; count < 2; count++) {
      await page.click('[name=remind]');
      await flash.waitFor();
      await waitForDocument(page);
      await page.locator('[name=remind]').scrollIntoViewIfNeeded();
      expect([await page.evaluate('scrollY > 200'), await isInView(flash)]).toEqual([true, true]);
      await page.getByLabel('Close').click();
      expect(await flash.isVisible()).toBe(false);
    }
  });

  test('without scripts, a phone opens both menus, sees the totals and gets a confirmation page', async () => {
    const { page } = await openOffice({ viewport: PHONE, javaScriptEnabled: false });
    await signIn(page);
    const link = page.getByRole('link', { name: 'Orders' });
    expect(await link.isVisible()).toBe(false);
    await page.getByRole('button', { name: 'Menu' }).click();
    await link.click();
    await page.waitForURL('/orders');
    expect(await isInView(page.getByText('€180.50'))).toBe(true);
    await page.getByRole('button', { name: 'Ida Berg' }).click();
    expect(await isInView(page.getByRole('link', { name: 'Sign out' }))).toBe(true);
    await page.goto('/orders/1');
    await page.click('[name=remove]');
    await page.locator('.alx-panel', { hasText: 'Delete this order?' }).waitFor();
  });

  test('the navigation is on the right in Arabic, and print is light and has only the content', async () => {
    const { page } = await openOffice({ viewport: DESKTOP, colorScheme: 'dark' }, { language: 'ar' });
    await signIn(page);
    await page.goto('/orders');
    const { x, width } = await page.locator('.alx-navigation').boundingBox();
    expect(x + width).toBe(DESKTOP.width);
    await page.emulateMedia({ media: 'print' });
    const selectors = ['.alx-navigation', '.alx-top-bar', '.actions', 'h1', 'table'];
    expect(await Promise.all(selectors.map((selector) => page.isVisible(selector)))).toEqual([
      false,
      false,
      false,
      true,
      true,
    ]);
    expect(await page.evaluate('getComputedStyle(document.body).color')).toBe('rgb(22, 27, 38)');
  });
});
