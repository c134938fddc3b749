import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  chromiumPath,
  getAxeViolations,
  useTabs,
  waitForDocument,
  waitForLoad,
  withResponsesPaused,
} from '../support/browser.js';
import { freeDay } from './desk.js';
import { startDesk } from './server.js';

const heading = (page) => page.locator('h1').textContent();
const field = (page, name) => page.locator(`[name$="${name}"]`);
const fileOf = (name) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(name) });
const press = (page, name) => waitForLoad(page, () => page.locator(`button[name^="${name}"]`).click());
const doubleClick = (page, name) =>
  waitForLoad(page, () =>
    withResponsesPaused(page, () => page.locator(`button[name^="${name}"]`).dblclick({ delay: 30 })),
  );

async function enterTime(page, { day, starts = '09:00', ends = '10:00', people = '4', room = 'Gannet' }) {
  for (const [name, text] of Object.entries({ day, starts, ends, people })) await field(page, name).fill(text);
  await page.getByRole('radio', { name: room }).check();
}

/** Goes back from a confirmed booking to its second step, expects `costCentre` there, and enters `title`. */
async function reenterDetails(page, title, costCentre) {
  await page.goBack();
  await page.goBack();
  expect(await field(page, 'costCentre').inputValue()).toBe(costCentre);
  await field(page, 'title').fill(title);
}

describe.skipIf(!chromiumPath)('the booking desk in Chromium', () => {
  const newTab = useTabs();
  const desk = {};
  beforeAll(async () => {
    desk.data = mkdtempSync(join(tmpdir(), 'albatross-booking-'));
    Object.assign(desk, await startDesk({ BOOKING_DATA: desk.data }));
  });
  afterAll(async () => {
    await desk.stop?.('SIGKILL');
    rmSync(desk.data, { recursive: true, force: true });
  });

  /** A visitor at the sign-in page. The test fails if their browser blocks anything, or asks another site. */
  async function arrive(path, options) {
    const page = await newTab(options);
    const complaints = [];
    page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on(
      'request',
      (request) => /^http/.test(request.url()) && !request.url().startsWith(desk.url) && complaints.push(request.url()),
    );
    onTestFinished(() => expect(complaints).toEqual([]));
    await page.goto(desk.url + path);
    await field(page, 'email').fill('reception@example.com');
    await field(page, 'password').fill('albatross');
    return page;
  }

  async function signedIn(path, options) {
    const page = await arrive(path, options);
    await press(page, 'signIn');
    return page;
  }

  const slowDown = async (page, latency) => {
    const devtools = await page.context().newCDPSession(page);
    await devtools.send('Network.enable');
    await devtools.send('Network.emulateNetworkConditions', {
      offline: false,
      latency,
      downloadThroughput: -1,
      uploadThroughput: -1,
    });
  };

  async function titlesMatching(page, text) {
    await page.goto(`${desk.url}?q=${text}`);
    return page.locator('tbody a').allTextContents();
  }

  test('a double click on Sign in leaves the visitor signed in, at the address that they asked for', async () => {
    const page = await arrive('report?month=2030-03');
    await slowDown(page, 100);
    await doubleClick(page, 'signIn');
    const response = await page.reload();
    expect(await heading(page)).toBe('Room use in March 2030');
    expect(response.headers()['content-security-policy']).toMatch(/^default-src 'none'; script-src 'nonce-\w+';/);
  });

  test('the list searches as the visitor types, and Back returns to what it found', async () => {
    const page = await signedIn('');
    const titles = async () => [...new Set(await page.locator('tbody a').allTextContents())];
    await page.getByLabel('Meeting or team').pressSequentially('sprint', { delay: 40 });
    await expect.poll(titles).toEqual(['Sprint planning']);
    await page.waitForURL(/q=sprint/);
    expect(await page.evaluate('document.activeElement.value')).toBe('sprint');
    await waitForLoad(page, () => page.locator('tbody a').first().click());
    await page.goBack();
    await expect.poll(titles).toEqual(['Sprint planning']);
  });

  test('a hurried visitor on a slow line makes one booking, and changes it after Back', async () => {
    const page = await signedIn('book');
    await slowDown(page, 300);
    await enterTime(page, { day: freeDay(), starts: '11:00', ends: '12:30' });
    await field(page, 'people').fill('7');
    await waitForLoad(page, () => field(page, 'people').press('Enter'));
    await field(page, 'uploads').setInputFiles(fileOf('agenda.txt'));
    await field(page, 'costCentre').fill('4750 Legal Export');
    await field(page, 'title').fill('Hurried one');
    await doubleClick(page, 'next');
    await page.reload();
    expect(await page.locator('.details').textContent()).toMatch(
      /11:00–12:30.*People7.*4750 Legal.*Attachment\s*agenda\.txt\s*$/s,
    );
    await doubleClick(page, 'confirm');
    await slowDown(page, 0);
    expect(await heading(page)).toBe('Hurried one');

    await reenterDetails(page, 'Hurried two', '4750 Legal Export');
    await press(page, 'next');
    await press(page, 'confirm');
    expect(await page.locator('.versions').textContent()).toContain('Hurried one');
    await press(page, 'confirm');
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('agenda.txt').click()]);
    expect(download.suggestedFilename()).toBe('agenda.txt');
    expect(await titlesMatching(page, 'Hurried')).toEqual(['Hurried two']);
  });

  test('rooms follow the building, and a second tab sees a clash while it chooses a time', async () => {
    const first = await signedIn('book');
    const second = await first.context().newPage();
    await second.goto(`${desk.url}book`);
    for (const [page, time] of [
      [first, { starts: '09:00', ends: '10:00' }],
      [second, { starts: '10:00', ends: '11:00' }],
    ]) {
      await page.getByLabel('Building').selectOption('Old Mill');
      await enterTime(page, { day: freeDay(1), room: 'Loft', ...time });
    }
    await press(first, 'next');
    await field(first, 'title').fill('Twin A');
    for (const button of ['next', 'confirm']) await press(first, button);

    const clash = () => second.locator('.clash').textContent();
    await field(second, 'starts').fill('09:30');
    await expect.poll(clash).toBe('Loft is not available. Taken 09:00–10:00 by Reception.');
    await field(second, 'starts').fill('10:00');
    await expect.poll(clash).toBe('');
    await press(second, 'next');
    await field(second, 'title').fill('Twin B');
    for (const button of ['next', 'confirm']) await press(second, button);
    expect(await titlesMatching(second, 'Twin')).toEqual(['Twin A', 'Twin B']);
  });

  test.each([true, false])('a room is added, booked and found, with scripts: %s', async (javaScriptEnabled) => {
    const name = javaScriptEnabled ? 'Yard' : 'Zinc';
    const page = await signedIn('rooms', { javaScriptEnabled });
    const number = (await page.locator('tbody tr').count()) + 1;
    const cell = (label) => page.getByLabel(`${label}, row ${number}`, { exact: true });
    let loads = 0;
    page.on('load', () => loads++);
    await page.getByRole('button', { name: 'Add a room' }).click();
    await cell('Name').fill(name);
    await cell('Building').selectOption('West Annex');
    await cell('Seats').fill('25');
    await cell('€ an hour').fill('7.5');
    expect(loads).toBe(javaScriptEnabled ? 0 : 1);
    await cell('€ an hour').press('Enter');
    await page.locator('.alx-flashes p').waitFor();
    await waitForDocument(page);

    await page.goto(`${desk.url}book`);
    await page.getByLabel('Building').selectOption('West Annex');
    expect(await field(page, 'look').isVisible()).toBe(!javaScriptEnabled);
    if (!javaScriptEnabled) await press(page, 'look');
    await enterTime(page, { day: freeDay(2), room: name });
    await press(page, 'next');
    await field(page, 'costCentre').fill('legal');
    if (!javaScriptEnabled) await page.getByRole('button', { name: 'Search' }).click();
    await page.getByRole(javaScriptEnabled ? 'option' : 'radio', { name: '4710 Legal South' }).click();
    await field(page, 'title').fill(`In the ${name}`);
    for (const button of ['next', 'confirm']) await press(page, button);
    expect(await page.locator('.details').textContent()).toContain('4710 Legal South');
    await page.goto(desk.url);
    await page.getByLabel('Meeting or team').fill(name);
    await page.getByRole('button', { name: 'Filter' }).click();
    await expect.poll(() => page.locator('tbody a').allTextContents()).toEqual([`In the ${name}`]);
  });

  const DESKTOP = { viewport: { width: 1280, height: 800 }, colorScheme: 'light' };
  const PHONE = { viewport: { width: 360, height: 700 }, colorScheme: 'dark' };

  test.each([
    ['English on a desktop', 'en-GB', DESKTOP, 3],
    ['English on a phone', 'en-GB', PHONE, 4],
    ['German on a desktop', 'de', DESKTOP, 5],
    ['German on a phone', 'de', PHONE, 6],
  ])('every page passes axe-core and fits the width in %s', { timeout: 180_000 }, async (_, locale, look, offset) => {
    const page = await arrive('', { locale, ...look });
    async function audit(proof) {
      await page.locator(proof).first().waitFor();
      expect.soft(await getAxeViolations(page), proof).toEqual([]);
      const shape = await page.evaluate('[document.documentElement.lang, document.documentElement.scrollWidth]');
      // The built-in pages declare the language of their catalogue, which has no region.
      const language = (await page.isVisible('.alx-panel')) ? new Intl.Locale(locale).language : locale;
      expect.soft(shape, proof).toEqual([language, look.viewport.width]);
    }

    await field(page, 'password').fill('wrong');
    await press(page, 'signIn');
    await audit('.alert.error');
    await field(page, 'password').fill('albatross');
    await press(page, 'signIn');
    await audit('.bookings a');
    await page.goto(`${desk.url}?q=nothing`);
    await audit('.empty');

    await page.goto(`${desk.url}book`);
    await enterTime(page, { day: freeDay(offset), people: '9' });
    await press(page, 'next');
    await audit('.card:has(.error-summary) .badge');
    await field(page, 'people').fill('5');
    await press(page, 'next');
    await field(page, 'uploads').setInputFiles(fileOf('agenda.txt'));
    await field(page, 'costCentre').fill('north');
    await press(page, 'next');
    await audit('.card:has(.error-summary):has(.files) [role=combobox]');
    await field(page, 'title').fill('Audit');
    await field(page, 'costCentre').fill('4000 Sales North');
    for (const button of ['next', 'confirm']) await press(page, button);
    await audit('.details a');
    await reenterDetails(page, 'Audit again', '4000 Sales North');
    for (const button of ['next', 'confirm']) await press(page, button);
    await audit('.versions');

    for (const [path, proof] of Object.entries({ month: '.entry', report: '.summary', nowhere: '.alx-panel' })) {
      await page.goto(desk.url + path);
      await audit(proof);
    }
    await page.goto(`${desk.url}rooms`);
    await page.locator('[name$=__add]').click();
    await page.locator('[name=save]').last().click();
    await audit('form:has(.error-summary) .field-error');

    await page.goto(`${desk.url}book`);
    await page.context().clearCookies();
    await press(page, 'next');
    await audit('.alx-panel [name=password]');
  });

  test('the pages for a bad address and for a broken store pass axe-core', async () => {
    const page = await signedIn('', PHONE);
    expect((await page.goto(`${desk.url}month?month=never`)).status()).toBe(400);
    expect([await heading(page), await getAxeViolations(page)]).toEqual(['That request was refused', []]);

    const sessions = join(desk.data, 'sessions');
    renameSync(sessions, `${sessions}.away`);
    writeFileSync(sessions, 'not a folder');
    onTestFinished(() => {
      rmSync(sessions);
      renameSync(`${sessions}.away`, sessions);
    });
    expect((await page.goto(desk.url)).status()).toBe(503);
    expect([await heading(page), await getAxeViolations(page)]).toEqual(['Please try again', []]);
  });
});
