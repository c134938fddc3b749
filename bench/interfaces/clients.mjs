// A transport sends one request and resolves to `{ status, cookies, location, text }`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const CGI_SCRIPT = fileURLToPath(new URL('../servers/features.mjs', import.meta.url));

export const createHttpTransport = (url) => async (method, path, headers, body) => {
  const [response] = await once(request(new URL(path, url), { method, headers }).end(body), 'response');
  const { location, 'set-cookie': cookies = [] } = response.headers;
  return { status: response.statusCode, cookies, location, text: await text(response) };
};

export const createCgiTransport = (variables) => (method, path, headers, body) => {
  const { pathname, search } = new URL(path, 'http://localhost');
  const env = {
    ...variables,
    GATEWAY_INTERFACE: 'CGI/1.1',
    REQUEST_METHOD: method,
    SCRIPT_NAME: '',
    PATH_INFO: pathname,
    QUERY_STRING: search.slice(1),
    HTTP_HOST: 'localhost',
    REMOTE_ADDR: '127.0.0.1',
    HTTP_COOKIE: headers.cookie,
    CONTENT_TYPE: headers['content-type'],
    CONTENT_LENGTH: body && Buffer.byteLength(body),
  };
  const output = execFileSync(process.execPath, [CGI_SCRIPT], {
    env,
    input: body,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const head = output.slice(0, output.indexOf('\r\n\r\n'));
  const getValues = (name) => Array.from(head.matchAll(new RegExp(`^${name}: (.*)`, 'gim')), ([, value]) => value);
  const status = Number.parseInt(getValues('status')[0], 10);
  return {
    status,
    cookies: getValues('set-cookie'),
    location: getValues('location')[0],
    text: output.slice(head.length + 4),
  };
};

const BOUNDARY = '----FormBoundary7MA4YWxkTrZu0gW';

/** `FormData` takes longer to encode a file than the server takes to read it. */
function encodeMultipart(entries) {
  const parts = entries.flatMap(([name, value]) => {
    const filename = Buffer.isBuffer(value) ? '; filename="scan.pdf"' : '';
    return [`--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name}"${filename}\r\n\r\n`, value, '\r\n'];
  });
  return Buffer.concat(
    [...parts, `--${BOUNDARY}--\r\n`].map((part) => (Buffer.isBuffer(part) ? part : Buffer.from(part))),
  );
}

/** One user's cookies. */
export class Client {
  #transport;
  #cookies = new Map();

  constructor(transport) {
    this.#transport = transport;
  }

  async send(expectedStatus, method, path, contentType, body) {
    const headers = { cookie: [...this.#cookies.values()].join('; '), ...(body && { 'content-type': contentType }) };
    const response = await this.#transport(method, path, headers, body);
    assert.equal(response.status, expectedStatus, `${method} ${path} returned ${response.status}`);
    for (const cookie of response.cookies) this.#cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
    return response;
  }

  async get(path) {
    return (await this.send(200, 'GET', path)).text;
  }

  /** Loads the form at `path`, and posts its hidden fields with `fields`. A Buffer among them is sent as a file. */
  async submit(path, fields) {
    const hiddenInputs = (await this.get(path)).matchAll(/<input type="hidden" name="([^"]*)" value="([^"]*)"/g);
    const entries = [...hiddenInputs.map(([, name, value]) => [name, value]), ...Object.entries(fields)];
    return entries.some(([, value]) => Buffer.isBuffer(value))
      ? this.send(303, 'POST', path, `multipart/form-data; boundary=${BOUNDARY}`, encodeMultipart(entries))
      : this.send(303, 'POST', path, 'application/x-www-form-urlencoded', String(new URLSearchParams(entries)));
  }
}
