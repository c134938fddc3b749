import { request as httpRequest } from 'node:http';
import { SimpleApp, SimpleSessionApp } from 'albatross-ts';
import { serve } from 'albatross-ts/node';
import { onTestFinished } from 'vitest';
import { createTempDirectory } from '../support/files.js';

export const secret = 'a test secret that is long enough to be used';

/** An application over `templates`, whose log is kept in `app.logged`. The start page is "start". */
export function createAppWithPages(templates, pages, options = {}, App = SimpleApp) {
  const logged = [];
  const note = (level) => (message, details) => logged.push({ level, message, ...details });
  const logger = { info: note('info'), warn: note('warn'), error: note('error') };
  const app = new App({ templatePath: createTempDirectory(templates), startPage: 'start', secret, logger, ...options });
  for (const [name, page] of Object.entries(pages)) app.registerPage(name, page);
  onTestFinished(() => app.close());
  return Object.assign(app, { logged });
}

/** One page that draws `template`, with sessions in memory unless `App` says otherwise. */
export function createSinglePageApp(template, hooks = {}, options = {}, App = SimpleSessionApp) {
  const start = { pageDisplay: (ctx) => ctx.runTemplate('start.html'), ...hooks };
  return createAppWithPages({ 'start.html': template }, { start }, options, App);
}

export async function served(app, options = {}) {
  const running = await serve(app, { port: 0, signals: false, shutdownMs: 500, ...options });
  onTestFinished(() => running.close());
  return running;
}

/** A browser's cookie jar, for an application or for the URL of a server. */
export class CookieClient {
  cookies = new Map();

  constructor(site) {
    this.base = typeof site === 'string' ? site : 'http://localhost/';
    this.send = typeof site === 'string' ? fetch : site.fetch;
  }

  async open(path = '', init = {}) {
    const url = new URL(path, this.base);
    const cookie = Array.from(this.cookies, (pair) => pair.join('=')).join('; ');
    const headers = { ...(cookie && { cookie }), ...init.headers };
    const response = await this.send(new Request(url, { redirect: 'manual', ...init, headers }));
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (/Max-Age=0/.test(line)) this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
    return response;
  }

  async get(path, init) {
    const response = await this.open(path, init);
    const text = await response.text();
    const inputs = text.matchAll(/<input type="hidden" name="(__alb\w+)" value="([^"]*)"/g);
    const hidden = Object.fromEntries(Array.from(inputs, ([, name, value]) => [name, value]));
    const action = /<form[^>]* action="([^"]*)"/.exec(text)?.[1];
    const { status, headers } = response;
    return { status, headers, text, hidden, action, shown: /<p>(.*?)<\/p>/s.exec(text)?.[1] };
  }

  /** Submits a page's form. `fields` is an object or a list of pairs. */
  submit(page, fields = {}, headers = {}) {
    const pairs = Array.isArray(fields)
      ? [...Object.entries(page.hidden), ...fields]
      : Object.entries({ ...page.hidden, ...fields }).filter(([, value]) => value !== undefined);
    const isMultipart = pairs.some(([, value]) => value instanceof Blob);
    const body = isMultipart ? new FormData() : new URLSearchParams();
    for (const [name, value] of pairs) body.append(name, value);
    return this.get(page.action, { method: 'POST', body, headers });
  }
}

/** A request whose path and headers are sent exactly as given. Without `body` it ends at once. */
export function sendRawRequest(port, options, body) {
  return new Promise((resolve, reject) => {
    const request = httpRequest({ host: '127.0.0.1', port, agent: false, ...options }, async (response) => {
      const chunks = await response.toArray();
      resolve({ status: response.statusCode, headers: response.headers, text: Buffer.concat(chunks).toString() });
    });
    request.on('error', reject);
    if (typeof body === 'function') body(request);
    else request.end(body);
  });
}

/** A promise and the function that resolves it. */
export function gate() {
  let open = () => {};
  const passed = new Promise((resolve) => {
    open = resolve;
  });
  return { open, passed };
}

export const tick = () => new Promise((resolve) => setTimeout(resolve, 1));

export const COUNTER = `<p><al-value expr="count"></p>
<al-form method="post"><al-input type="submit" name="add" value="Add"></al-form>`;

export const counting = {
  pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
  async pageProcess(ctx) {
    if (!ctx.reqEquals('add')) return;
    const before = ctx.locals.count;
    await null;
    ctx.locals.count = before + 1;
  },
};
