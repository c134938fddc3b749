import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../auth/support.js';
import { chromiumPath, getAxeViolations, useTabs } from '../support/browser.js';
import { createBackOffice, createSqliteDatabase } from './support.js';

describe.skipIf(!chromiumPath)('user management in a browser', () => {
  const openTab = useTabs();

  test('a user is created and disabled at phone width, on accessible pages', async () => {
    const { app, auth } = await createBackOffice(await createSqliteDatabase(''), { title: 'Office' });
    await auth.createUser({ email: 'ida@example.com', password: PASSWORD, roles: ['admin'] });
    const server = await serve(app, { port: 0, signals: false });
    onTestFinished(() => server.close());
    const page = await openTab({ viewport: { width: 375, height: 700 } });
    const click = (role, name) => page.getByRole(role, { name, exact: true }).click();
    async function expectPage(name) {
      await page.getByRole('heading', { name, level: 1 }).waitFor();
      await page.waitForLoadState();
      expect(await getAxeViolations(page)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    }
    await page.goto(`${server.url}_users`);
    await page.getByLabel('Email').fill('ida@example.com');
    await page.getByLabel('Password').fill(PASSWORD);
    await click('button', 'Sign in');
    await expectPage('Users');
    await click('link', 'New user');
    await expectPage('New user');
    const email = 'bartholomew.featherstonehaugh@purchasing.example.com';
    await page.getByLabel('Email').fill(email);
    for (const input of await page.locator('[type=password]').all()) await input.fill(PASSWORD);
    await click('button', 'Save');
    await expectPage(email);
    await click('button', 'Disable');
    await click('button', 'Yes, continue');
    await page.getByRole('button', { name: 'Enable' }).waitFor();
    expect((await auth.findUserByEmail(email)).isDisabled).toBe(true);
  });
});
