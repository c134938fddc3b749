// The purchasing example, started as `npm run purchasing` starts it and used by keyboard in Chromium.
import { spawn } from 'node:child_process';
import { globSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { kill } from '../session/support/servers.js';
import { chromiumPath, getAxeViolations, useTabs, waitForLoad } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';

async function startExample() {
  const env = { ...process.env, PORT: '0', DATA_DIRECTORY: createTempDirectory({}) };
  const child = spawn(process.execPath, ['examples/purchasing/main.ts'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => kill(child, 'SIGKILL'));
  let output = '';
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    output += chunk;
    const [, url, password] = /(http:\S+).*password (\S+)\n/s.exec(output) ?? [];
    if (url) return { url, password };
  }
  throw new Error(`The example ended after printing: ${output}`);
}

test('the purchasing example has under 250 lines', () => {
  const files = globSync('examples/purchasing/**/*.{ts,sql,html}');
  expect(files.flatMap((file) => readFileSync(file, 'utf8').split('\n')).length).toBeLessThan(250);
});

describe.skipIf(!chromiumPath)('the purchasing example in Chromium', () => {
  const newTab = useTabs();

  async function signIn({ url, password }, role, path) {
    const page = await newTab();
    await page.goto(new URL(path, url).href);
    await page.getByLabel('Email').fill(`${role}@example.com`);
    await page.getByLabel('Password').fill(password);
    await page.keyboard.press('Enter');
    await page.waitForURL((address) => address.pathname !== '/sign-in');
    return page;
  }

  /** Types each of `texts`, with Tab between them. */
  async function typeFields(page, ...texts) {
    for (const [index, text] of texts.entries()) {
      if (index > 0) await page.keyboard.press('Tab');
      await page.keyboard.type(text, { delay: 20 });
    }
  }

  test('a buyer enters a supplier and an order, and an approver approves it', { timeout: 120_000 }, async () => {
    const example = await startExample();
    const buyer = await signIn(example, 'buyer', '/suppliers/new');
    await buyer.getByLabel('Kind').selectOption('person');
    await buyer.getByLabel('Date of birth').fill('1990-05-17');
    await buyer.getByLabel('Name').fill('Sample Glazier');
    await buyer.keyboard.press('Enter');
    await buyer.waitForURL(/suppliers\/4$/);

    await buyer.goto(new URL('/orders/new', example.url).href);
    await buyer.locator('[role=combobox]:focus').waitFor();
    await typeFields(buyer, 'glaz', '');
    await buyer.getByLabel('Delivery date').fill('2027-01-31');
    await buyer.getByRole('combobox', { name: 'Product, row 1' }).focus();
    await typeFields(buyer, 'cutter', '3', '');
    await buyer.locator('.totals').getByText('222.30').waitFor();
    await buyer
      .getByLabel('Attach files')
      .setInputFiles({ name: 'quote.txt', mimeType: 'text/plain', buffer: Buffer.from('x') });
    expect(await getAxeViolations(buyer)).toEqual([]);
    await buyer.getByRole('button', { name: 'Save', exact: true }).dblclick();
    await buyer.waitForURL(/orders\/4$/);
    expect(await buyer.locator('dl').innerText()).toMatch(/Sample Glazier.*draft.*222\.30.*quote\.txt/s);
    expect(await buyer.getByRole('button', { name: 'Approve' }).count()).toBe(0);

    const approver = await signIn(example, 'approver', '/');
    expect(await approver.locator('.statistic').allInnerTexts()).toEqual(['2', '444.60']);
    await waitForLoad(approver, () => approver.getByRole('link', { name: 'Orders awaiting approval' }).click());
    await approver.locator('tbody [type=checkbox]').first().check();
    await approver.getByRole('button', { name: 'Approve', exact: true }).click();
    await approver.getByRole('button', { name: 'Confirm' }).click();
    await expect.poll(() => approver.locator('tbody tr').count()).toBe(1);
    expect((await buyer.goto(new URL('/orders/4/edit', example.url).href)).status()).toBe(403);
  });
});
