import { LOCATION_HEADER } from '../../app/routed/live/protocol.js';
import { ApplicationError } from '../../errors/classes.js';
import { CookieJar } from './cookie-jar.js';
import { TestPage } from './page.js';

/** An application, or anything else that answers Fetch requests. */
export interface Fetchable {
  fetch(request: Request): Response | Promise<Response>;
}

export interface TestClientOptions {
  /** Default `'http://localhost'`. */
  readonly origin?: string | undefined;
  /** Sent with every request. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
}

interface JsonOptions {
  /** Default: POST if there is a body, else GET. */
  readonly method?: string | undefined;
  /** Sent as JSON. */
  readonly body?: unknown;
  readonly headers?: Readonly<Record<string, string>> | undefined;
}

type HeaderValues = Readonly<Record<string, string>>;

const MOST_REDIRECTS = 20;
const NAVIGATION: HeaderValues = {
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  'sec-fetch-mode': 'navigate',
  'sec-fetch-dest': 'document',
  'sec-fetch-user': '?1',
};
const SCRIPT: HeaderValues = { accept: 'application/json', 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' };

/**
 * One visitor, with their own cookies, who uses an application without a browser or a port. No script is run.
 *
 * @example
 * const page = await new TestClient(app).open('/');
 * const next = await page.fill({ Name: 'Ida' }).press('Save');
 */
export class TestClient {
  readonly #app: Fetchable;
  readonly #origin: string;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #cookies = new CookieJar();

  constructor(app: Fetchable, { origin = 'http://localhost', headers = {} }: TestClientOptions = {}) {
    this.#app = app;
    this.#origin = new URL(origin).origin;
    this.#headers = headers;
  }

  /** Goes to a path as if it were typed into the address bar. Redirects within the site are followed. */
  open(path = '/'): Promise<TestPage> {
    return this.#visit(new Request(new URL(path, this.#origin)), NAVIGATION, undefined);
  }

  /** Makes a request as a script of the site would, with the visitor's cookies. Read the answer with `page.json()`. */
  async json(
    path: string,
    { body, method = body === undefined ? 'GET' : 'POST', headers }: JsonOptions = {},
  ): Promise<TestPage> {
    const request = new Request(new URL(path, this.#origin), {
      method,
      ...(body !== undefined && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
    });
    return this.#visit(request, { ...SCRIPT, ...headers }, new URL(this.#origin));
  }

  #checkOrigin({ url }: Request): void {
    if (new URL(url).origin !== this.#origin)
      throw new ApplicationError('bad-argument', `${url} is outside ${this.#origin}`);
  }

  async #visit(first: Request, kind: HeaderValues, from: URL | undefined): Promise<TestPage> {
    this.#checkOrigin(first);
    let request = first;
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const url = new URL(request.url);
      const response = await this.#send(request, kind, from);
      this.#cookies.keep(response, url);
      const bytes = new Uint8Array(await response.arrayBuffer());
      const location = [301, 302, 303, 307, 308].includes(response.status) ? response.headers.get('location') : null;
      const next = location === null ? undefined : new URL(location, url);
      if (next?.origin !== this.#origin) {
        const moved = response.headers.get(LOCATION_HEADER);
        const address = new URL(moved ?? url, url);
        const last = moved === null ? request : new Request(address);
        return new TestPage(address, response, bytes, {
          go: (caused) => this.#visit(caused, NAVIGATION, address),
          goTwice: (caused) => this.#visitTwice(caused, address),
          goLive: (caused) => this.#visit(caused, { ...SCRIPT, accept: 'text/html' }, address),
          reload: () => this.#visit(last, kind, from),
        });
      }
      const { method, headers } = request;
      const keepsMethod = response.status >= 307 || (response.status !== 303 && method !== 'POST');
      request = keepsMethod
        ? new Request(next, { method, headers, body: request.body && (await request.arrayBuffer()) })
        : new Request(next);
    }
    throw new ApplicationError('limit-exceeded', `${first.url} redirects more than ${MOST_REDIRECTS} times`);
  }

  async #visitTwice(request: Request, from: URL): Promise<TestPage> {
    this.#checkOrigin(request);
    const dropped = this.#send(request, NAVIGATION, from).then((response) => response.arrayBuffer());
    const [, page] = await Promise.all([dropped, this.#visit(request, NAVIGATION, from)]);
    return page;
  }

  /** Sends a copy, so that the request can be repeated. */
  async #send(original: Request, kind: HeaderValues, from: URL | undefined): Promise<Response> {
    const request = original.clone();
    const cookie = this.#cookies.headerFor(new URL(request.url));
    const headers = {
      'sec-fetch-site': from ? 'same-origin' : 'none',
      ...(from && { referer: from.href }),
      ...(request.method !== 'GET' && request.method !== 'HEAD' && { origin: this.#origin }),
      ...(cookie && { cookie }),
      ...kind,
      ...this.#headers,
    };
    for (const [name, value] of Object.entries(headers)) request.headers.set(name, value);
    // The public type has no second parameter, because other frameworks declare their own.
    return Reflect.apply(this.#app.fetch, this.#app, [request, { remoteAddress: '127.0.0.1' }]);
  }
}
