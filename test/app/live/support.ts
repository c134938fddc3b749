import { expect } from 'vitest';
import { served } from '../support.js';

export const poll = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

export const STRICT_HEADERS = (nonce) => ({
  'Content-Security-Policy': `default-src 'self'; style-src 'nonce-${nonce}'`,
});

export const renderDocument = (body) => `<!doctype html><html lang="en"><head><title>Orders</title>
<meta name="viewport" content="width=device-width"></head><body>
<main><h1>Orders</h1><al-for vars="flash" expr="flashes"><p class="flash"><al-value expr="flash.message"></p></al-for>
${body}</main></body></html>`;

/**
 * Serves `app` over a network that asks `network.getFate(exchange)` about each request. It returns nothing, or:
 * `response` to respond in place of the application, `wait` to delay the response, `isDropped` to lose it.
 */
export async function serveWithNetwork(app) {
  const network = { getFate: () => undefined, postCount: 0, activeCount: 0, latestPage: '', bodyLengths: [] };
  // The response may be a delta, so `latestPage` is taken before it is encoded.
  const createContext = app.createContext.bind(app);
  app.createContext = () => {
    const ctx = createContext();
    const finishForms = ctx.finishForms.bind(ctx);
    ctx.finishForms = (html, getLink) => {
      const page = finishForms(html, getLink);
      if (getLink && ctx.request.getHeader('albatross-live')) network.latestPage = page;
      return page;
    };
    return ctx;
  };
  const run = app.run.bind(app);
  app.run = async (exchange) => {
    if (exchange.target === '/latest-page') {
      const headers = ['Content-Type', 'text/html; charset=utf-8', 'Content-Security-Policy', "script-src 'none'"];
      return exchange.respond(200, headers, network.latestPage);
    }
    if (exchange.method === 'POST') network.postCount++;
    const fate = network.getFate(exchange);
    const respond = exchange.respond.bind(exchange);
    if (fate?.response) return respond(...fate.response);
    network.activeCount++;
    exchange.respond = async (...response) => {
      await fate?.wait;
      network.activeCount--;
      if (exchange.header('albatross-live')) network.bodyLengths.push(Buffer.byteLength(response[2] ?? ''));
      if (fate?.isDropped) respond(502, ['Content-Type', 'text/html'], '<p>Bad gateway');
      else respond(...response);
    };
    return run(exchange);
  };
  /** Applies `fate` to the next request with `method`. */
  const setNextFate = (fate, method = 'POST') => {
    network.getFate = (exchange) => {
      if (exchange.method !== method) return undefined;
      network.getFate = () => undefined;
      return fate;
    };
  };
  return { url: (await served(app)).url, network, setNextFate };
}

/** Adds helpers to a Puppeteer tab. Puppeteer's own navigation calls cannot handle a warning or a replaced URL in Firefox. */
export function createDriver(page) {
  const select = (name) => `[name="${name}"]`;
  const tryEvaluate = (code) => page.evaluate(code).catch(() => undefined);
  const waitForLoad = async (action) => {
    await page.evaluate('window.isStale = true; addEventListener("pageshow", () => { window.isStale = false })');
    await action();
    // Between two pages Firefox may expose the initial document of a new browsing context, which is `complete` at once.
    // The script hides a page that it is replacing.
    const isLoaded = `!window.isStale && document.URL !== "about:blank" && document.readyState === "complete" &&
      !document.body.hidden`;
    await poll(() => tryEvaluate(isLoaded)).toBe(true);
  };
  const navigate = (code) => waitForLoad(() => page.evaluate(`void setTimeout(() => ${code})`));
  const waitUntilIdle = () =>
    poll(() => tryEvaluate('!document.querySelector("[aria-busy],[data-pressed]")')).toBe(true);
  // Firefox counts two clicks at one point within half a second as a double click.
  let clickCount = 0;
  const click = (selector) => page.click(selector, { offset: { x: 3 + 4 * (clickCount++ % 3), y: 6 } });
  return {
    page,
    select,
    click,
    waitForLoad,
    waitUntilIdle,
    open: (path) => navigate(`location.assign(${JSON.stringify(path)})`),
    reload: () => navigate('location.reload()'),
    goBack: () => navigate('history.back()'),
    goForward: () => navigate('history.forward()'),
    follow: (selector) => waitForLoad(() => click(selector)),
    /** Clicks the button `name`, and waits for the update of a live form or else the next page. */
    async submitForm(name, isLive) {
      if (!isLive) return waitForLoad(() => click(select(name)));
      await click(select(name));
      await waitUntilIdle();
    },
    async type(name, text) {
      await page.$eval(select(name), (control) => {
        control.focus();
        control.select();
      });
      await page.keyboard.type(text);
    },
    /** Returns the values that are shown or checked under `names`. */
    read: (...names) =>
      page.evaluate((fieldNames) => {
        const getValue = (control) => (/radio|checkbox/.test(control.type) && !control.checked ? [] : control.value);
        return fieldNames.map((name) => [...document.getElementsByName(name)].flatMap(getValue).join());
      }, names),
    readText: (selector) => page.evaluate((query) => document.querySelector(query)?.textContent ?? '', selector),
    readStorage: () => page.evaluate('JSON.stringify([{ ...sessionStorage }, { ...localStorage }])'),
  };
}

/** Expects the document to equal a plain load of the latest live response, apart from the script's own elements. */
export async function expectPlainLoad(page) {
  const [actual, expected] = await page.evaluate(async () => {
    const serialize = ({ documentElement }) => {
      const root = documentElement.cloneNode(true);
      for (const element of root.querySelectorAll('[class^=albatross-][live-ignore]')) element.remove();
      // Neither the order of attributes nor a nonce, which the browser hides, is compared.
      const sortAttributes = (_, name, attributes) =>
        `<${name}${attributes
          .match(/ [^\s=]+="[^"]*"/g)
          .sort()
          .join('')}>`;
      return root.outerHTML.replace(/ nonce="\w*"/g, '').replace(/<([\w-]+)((?: [^\s=]+="[^"]*")+)>/g, sortAttributes);
    };
    const current = serialize(document);
    const frame = Object.assign(document.createElement('iframe'), { src: '/latest-page' });
    await new Promise((resolve) => document.documentElement.appendChild(frame).addEventListener('load', resolve));
    const plain = serialize(frame.contentDocument);
    frame.remove();
    return [current, plain];
  });
  expect(actual).toBe(expected);
}
