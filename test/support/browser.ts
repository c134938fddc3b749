import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { findProgram } from './programs.js';

export const chromiumPath = findProgram(process.env.CHROMIUM ?? 'chromium', 'chromium');

const CHROMIUM_ARGS = ['--disable-gpu', '--disable-quic'];

/**
 * Chromium reads only the last --disable-features, so this repeats Playwright's own list. The last two entries are
 * additions: they render the address bar's popups for each context, which takes more CPU time than a typical test.
 */
const DISABLED_FEATURES = `AimEnabled AvoidCorsURLLoaderRestartOnRedirect AvoidUnnecessaryBeforeUnloadCheckSync
  DestroyProfileOnBrowserClose HttpsFirstBalancedModeAutoEnable HttpsUpgrades LensOverlay MediaRouter
  NetworkTimeServiceQuerying OptimizationHints PaintHolding PreconnectToSearch SuppressFullscreenFromUnfocusedView
  TcpPortRandomizationWin ThirdPartyStoragePartitioning WebUIOmniboxAimPopup WebUIOmniboxPopup`.split(/\s+/);

export function launchBrowser() {
  const args = [...CHROMIUM_ARGS, `--disable-features=${DISABLED_FEATURES}`];
  return chromium.launch({ executablePath: chromiumPath, args });
}

/** Waits until the navigation in progress, if there is one, has committed and its document has loaded. */
export async function waitForDocument(page) {
  // Chromium suspends queries while a navigation is pending.
  await page.locator(':root').waitFor({ state: 'attached' });
  await page.waitForLoadState();
}

/** Runs `action`, and waits until the document that it navigates to has loaded. */
export async function waitForLoad(page, action) {
  await Promise.all([page.waitForEvent('load'), action()]);
}

/**
 * Makes the navigation commands of `page`, and `close`, call `waitForDocument` first. Playwright reports a new document
 * before Chromium has activated it. In that interval `reload` fails with "Not attached to an active page", and `close` hangs.
 */
function serializeNavigations(page) {
  for (const name of ['reload', 'goBack', 'goForward', 'close']) {
    const runCommand = page[name].bind(page);
    page[name] = (options) => waitForDocument(page).then(() => runCommand(options));
  }
}

/** Clicks at the pointer's position without waiting for a navigation. `clickCount` becomes the event's `detail`. */
export async function clickAtPointer(page, clickCount = 1) {
  await page.mouse.down({ clickCount });
  await page.mouse.up({ clickCount });
}

/**
 * Runs `action` while Chromium withholds from `page` the responses to new requests, which do reach the server.
 * `action` receives a promise that resolves when the first response has arrived.
 */
export async function withResponsesPaused(page, action) {
  const [firstResponse, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
  const devtools = await page.context().newCDPSession(page);
  devtools.on('Fetch.requestPaused', async ({ requestId }) => {
    firstResponse.resolve();
    await resumed.promise;
    // The page may have cancelled the request.
    await devtools.send('Fetch.continueRequest', { requestId }).catch(() => {});
  });
  await devtools.send('Fetch.enable', { patterns: [{ requestStage: 'Response' }] });
  await action(firstResponse.promise).finally(resumed.resolve);
}

/** One browser for a file's tests. The result opens a tab for a new visitor, who leaves when the test ends. */
export function useTabs() {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  return async (options = {}) => {
    const context = await browser.newContext(options);
    onTestFinished(async () => {
      // Chromium never finishes closing a context in which a page with a `beforeunload` listener is about to commit a
      // navigation. A script can start one at any time, so the result is not awaited; `browser.close` ends such a context.
      await Promise.allSettled(context.pages().map(waitForDocument));
      context.close().catch(() => {});
    });
    context.on('page', serializeNavigations);
    context.setDefaultTimeout(20_000);
    return context.newPage();
  };
}

export async function getAxeViolations(page) {
  await waitForDocument(page);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}

export const BROWSERS = [
  { name: 'Chromium', browser: 'chrome', executablePath: chromiumPath, args: [...CHROMIUM_ARGS, '--no-sandbox'] },
  {
    name: 'Firefox',
    browser: 'firefox',
    executablePath: findProgram(process.env.FIREFOX ?? 'firefox-esr', 'firefox-esr'),
    extraPrefsFirefox: { 'dom.disable_beforeunload': false },
  },
].filter(({ executablePath }) => executablePath);

/**
 * Like `useTabs`, for an entry of BROWSERS and with Puppeteer, which can drive Debian's Firefox. The tab accepts the
 * warning before leaving unless its `acceptsWarning` is false, and counts them in `warningCount`.
 */
export function usePuppeteerTabs({ name: _name, ...options }) {
  let browser = null;
  beforeAll(async () => {
    const { launch } = await import('puppeteer-core');
    browser = await launch(options);
  });
  afterAll(() => browser?.close());
  return async () => {
    const context = await browser.createBrowserContext();
    onTestFinished(() => context.close());
    const page = Object.assign(await context.newPage(), { acceptsWarning: true, warningCount: 0, scriptErrors: [] });
    page.setDefaultTimeout(20_000);
    page.on('pageerror', ({ message }) => {
      // Firefox also reports the scripts that the reference frame of `expectPlainLoad` blocks on purpose.
      if (!message.includes("script-src 'none'")) page.scriptErrors.push(message);
    });
    page.on('dialog', async (dialog) => {
      const { acceptsWarning } = page;
      if (acceptsWarning) page.warningCount++;
      // The browser may have closed the dialog itself.
      await (acceptsWarning ? dialog.accept() : dialog.dismiss()).catch(() => {});
      // A test that waits for this count must find the page free for its next command.
      if (!acceptsWarning) page.warningCount++;
    });
    return page;
  };
}
