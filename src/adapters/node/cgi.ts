import { encodeMatches } from '../../http/encoding.js';
import type { Chunk, Exchange } from '../../http/exchange.js';
import { ClientGone } from '../../http/exchange.js';
import type { Servable } from '../../http/servable.js';
import { Spool } from '../../http/uploads.js';
import { loadHttp } from './load-http.js';
import { Outlet, readChunk } from './streams.js';

/** The web server hands paths over decoded. */
const encodePath = (path = ''): string => encodeMatches(path, /[^\w!$&'()*+,./:;=@~-]+/g);

function writeHead(status: number, headers: readonly string[]): void {
  const lines = headers.map((item, index) => (index % 2 === 0 ? `${item}: ` : `${item}\r\n`));
  process.stdout.write(`Status: ${status} ${loadHttp().STATUS_CODES[status] ?? 'Unknown'}\r\n${lines.join('')}\r\n`);
}

const hasHeader = (headers: readonly string[], name: string): boolean =>
  headers.some((item, index) => index % 2 === 0 && item.toLowerCase() === name);

/** An exchange through the environment and the standard streams (RFC 3875). */
class CgiExchange implements Exchange {
  readonly method = process.env.REQUEST_METHOD ?? 'GET';
  readonly secure = /^(?:on|1)$/i.test(process.env.HTTPS ?? '') || process.env.REQUEST_SCHEME === 'https';
  readonly remoteAddress = process.env.REMOTE_ADDR;
  readonly target: string;
  readonly prefix: string;
  readonly #outlet = new Outlet(process.stdout);
  /** CGI cannot mark a response as incomplete, so a download waits in a temporary file until it is whole. */
  #download: { readonly status: number; readonly headers: string[]; readonly spool: Spool } | undefined;
  #isAborted = false;
  /** The web server need not close the input after the body, unless it passes on one of unknown length, as Apache does. */
  #unread = Number(process.env.CONTENT_LENGTH) || (process.env.HTTP_TRANSFER_ENCODING ? Infinity : 0);

  constructor() {
    const { REQUEST_URI, SCRIPT_NAME, PATH_INFO, QUERY_STRING } = process.env;
    const script = encodePath(SCRIPT_NAME);
    const rest = encodePath(PATH_INFO);
    const path = REQUEST_URI?.split('?', 1)[0] ?? script + rest;
    this.target = QUERY_STRING ? `${path}?${QUERY_STRING}` : path;
    // After a rewrite the browser's path lacks the script's name, and the prefix is whatever precedes the rest.
    const rewritten = path.endsWith(rest) ? path.slice(0, path.length - rest.length) : '';
    this.prefix = path.startsWith(script) ? script : rewritten;
    // A closed pipe also destroys the stream, which is how writing learns of it.
    process.stdout.on('error', () => {});
  }

  header(name: string): string | undefined {
    const variable = name.toUpperCase().replaceAll('-', '_');
    return process.env[/^content-(?:type|length)$/.test(name) ? variable : `HTTP_${variable}`];
  }

  headerNames(): Iterable<string> {
    const names = Object.keys(process.env).flatMap((name) => /^(?:HTTP_|(?=CONTENT_))(\w+)$/.exec(name)?.[1] ?? []);
    return new Set(names.map((name) => name.toLowerCase().replaceAll('_', '-')));
  }

  /** Only the request's variables: templates can ask, and the rest of the environment may hold secrets. */
  variable(name: string): string | undefined {
    return /^(?:(?:REMOTE|SERVER|REQUEST|SCRIPT|SSL)_\w+|PATH_INFO|AUTH_TYPE|GATEWAY_INTERFACE)$/.test(name)
      ? process.env[name]
      : undefined;
  }

  async read(): Promise<Uint8Array | undefined> {
    if (this.#unread === 0) return undefined;
    const chunk = (await readChunk(process.stdin))?.subarray(0, this.#unread);
    if (chunk) this.#unread -= chunk.length;
    else if (this.#unread !== Infinity) throw new ClientGone();
    return chunk;
  }

  respond(status: number, headers: string[], body: Chunk | undefined): void {
    writeHead(status, headers);
    if (body) process.stdout.write(body);
  }

  begin(status: number, headers: string[]): void {
    if (hasHeader(headers, 'content-disposition')) this.#download = { status, headers, spool: new Spool(undefined) };
    else writeHead(status, headers);
  }

  write(chunk: Chunk): void | Promise<void> {
    return this.#download ? this.#download.spool.append(Buffer.from(chunk)) : this.#outlet.write(chunk);
  }

  /** The response ends when the process does. */
  end(): void {}

  abort(): void {
    this.#isAborted = true;
    process.exitCode = 1;
  }

  /** Sends the spooled download, if there is one, or status 500 if it was aborted. */
  async sendDownload(): Promise<void> {
    if (!this.#download) return;
    const { status, headers, spool } = this.#download;
    try {
      if (this.#isAborted) return this.respond(500, ['Content-Type', 'text/plain'], 'The download failed.\n');
      writeHead(
        status,
        hasHeader(headers, 'content-length') ? headers : [...headers, 'Content-Length', `${spool.size}`],
      );
      for await (const chunk of spool.read(0, spool.size)) await this.#outlet.write(chunk);
    } catch (error) {
      if (!(error instanceof ClientGone)) throw error;
    } finally {
      await spool.close();
    }
  }
}

/** Answers the one request of a CGI process, then closes the application. */
export async function serveCgi(app: Servable): Promise<void> {
  try {
    const exchange = new CgiExchange();
    await app.run(exchange);
    await exchange.sendDownload();
  } finally {
    process.stdin.destroy();
    await app.close();
  }
}
