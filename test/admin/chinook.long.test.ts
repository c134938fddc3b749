// Lists, creates, edits and deletes a record of each table of Chinook, Luis Rocha's sample database, in Chromium.
// Chinook is not in the repository: CHINOOK_DIRECTORY must contain chinook.sqlite and chinook-postgres.sql.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { served } from '../app/support.js';
import { PASSWORD } from '../auth/support.js';
import { chromiumPath, getAxeViolations, useTabs } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';
import { createBackOffice, describeDatabases } from './support.js';

const DIRECTORY = process.env.CHINOOK_DIRECTORY ?? '../shared/databases';
const INPUTS = 'form :is(input, textarea):not([type=hidden], [hidden], [type=submit], [type=checkbox]):visible';

function createChinook(createDatabase, dialect) {
  if (dialect === 'postgres')
    return createDatabase(readFileSync(join(DIRECTORY, 'chinook-postgres.sql'), 'utf8').split(/^\\c .*/m)[1]);
  const source = join(createTempDirectory({}), 'chinook.sqlite');
  writeFileSync(source, readFileSync(join(DIRECTORY, 'chinook.sqlite')));
  return { source };
}

/** Enters a value that differs for each `number`. A lookup takes the last match for it. */
async function enterValue(page, input, number) {
  if ((await input.getAttribute('role')) === 'combobox') {
    await input.fill(String(number));
    await page.getByRole('option').last().click();
  } else if ((await input.getAttribute('type')) === 'datetime-local') await input.fill(`2027-01-0${number}T10:30`);
  else await input.fill(`7${number}`);
}

describe.skipIf(!chromiumPath || !existsSync(DIRECTORY))('Chinook', () => {
  const newTab = useTabs();
  describeDatabases((createDatabase, dialect) => {
    test('each table can be listed, created, edited and deleted', { timeout: 300_000 }, async () => {
      const { app, admin, createUser, loggedErrors } = await createBackOffice(
        await createChinook(createDatabase, dialect),
      );
      admin.addAllResources();
      await createUser('Ida');
      const page = await newTab();
      await page.goto((await served(app)).url);
      await page.getByLabel('Email').fill('ida@example.com');
      await page.getByLabel('Password').fill(PASSWORD);
      const main = page.getByRole('main');
      const click = (role, name) => main.getByRole(role, { name, exact: true }).first().click();
      const waitForFlash = (text) => page.locator('.alx-flashes').getByText(text).waitFor();
      await click('button', 'Sign in');
      const links = page.getByRole('navigation').getByRole('link');
      await links.filter({ hasText: 'Track' }).first().waitFor();
      const urls = await links.evaluateAll((anchors) => anchors.map(({ href }) => href));
      const listUrls = urls.filter((url) => new URL(url).pathname !== '/');
      expect(listUrls).toHaveLength(11);

      for (const url of listUrls) {
        await page.goto(url);
        expect(await main.locator('tbody tr').count(), url).toBeGreaterThanOrEqual(5);
        await click('link', /^New/);
        await page.waitForURL(/\/new/);
        for (const input of await page.locator(INPUTS).and(page.locator('[aria-required=true], [required]')).all())
          await enterValue(page, input, 2);
        await click('button', 'Save');
        await waitForFlash('was added');
        await click('link', 'Edit');
        await page.waitForURL(/\/edit/);
        await enterValue(page, page.locator('[autofocus]'), 4);
        if (/invoice$/i.test(url)) expect(await getAxeViolations(page)).toEqual([]);
        await click('button', 'Save');
        await waitForFlash('was saved');
        const recordUrl = page.url();
        await click('link', 'Delete');
        await click('button', 'Delete');
        await waitForFlash('deleted');
        expect((await page.goto(recordUrl)).status(), recordUrl).toBe(404);
      }
      expect(loggedErrors).toEqual([]);
    });
  });
});
