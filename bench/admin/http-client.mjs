// A light HTTP client with cookies. `fetch` would use more CPU time than the servers that it measures.
import assert from 'node:assert/strict';
import { Agent, request } from 'node:http';
import { decodeHTML } from 'entities';

export class HttpClient {
  #origin;
  /** It closes an idle socket before a server does, since a request could race with that. */
  #agent = new Agent({ keepAlive: true, timeout: 1000 });
  #cookies = new Map();

  constructor(url) {
    this.#origin = new URL(url).origin;
  }

  /** Follows redirects. Any status but 200 then fails the benchmark. */
  async send(path, body, type = 'application/x-www-form-urlencoded') {
    const headers = {
      cookie: [...this.#cookies.values()].join('; '),
      ...(body && { 'content-type': type, 'content-length': Buffer.byteLength(body), origin: this.#origin }),
    };
    const { promise, resolve, reject } = Promise.withResolvers();
    request(this.#origin + path, { method: body ? 'POST' : 'GET', headers, agent: this.#agent }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk));
      response.on('end', () => resolve([response, Buffer.concat(chunks).toString()]));
    })
      .on('error', reject)
      .end(body);
    const [response, text] = await promise;
    for (const header of response.headers['set-cookie'] ?? [])
      this.#cookies.set(header.split('=')[0], header.split(';')[0]);
    if (response.headers.location) return this.send(response.headers.location);
    if (response.statusCode !== 200) assert.fail(`${path} returned ${response.statusCode}: ${text.slice(0, 500)}`);
    return text;
  }

  /** Opens `path`, and posts the inputs, text areas and selections of its last form with `fields`. */
  async submitForm(path, fields) {
    const html = await this.send(path);
    const form = html.slice(html.lastIndexOf('<form'));
    const body = new URLSearchParams();
    for (const [tag, tagName] of form.matchAll(/<(input)[^>]*>|<select.*?<\/select>|<textarea.*?<\/textarea>/gs)) {
      const name = / name="([^"]*)"/.exec(tag)?.[1];
      const pattern = tagName ? / value="([^"]*)"/ : /value="([^"]*)" selected|<textarea[^>]*>\n?([^<]*)/;
      const [, value, text] = pattern.exec(tag) ?? [];
      if (name && !tag.includes('type="submit"')) body.set(decodeHTML(name), decodeHTML(value ?? text ?? ''));
    }
    for (const [suffix, value] of Object.entries(fields))
      body.set(body.keys().find((name) => name === suffix || name.endsWith(`.${suffix}`)) ?? suffix, value);
    return this.send(path, String(body));
  }
}
