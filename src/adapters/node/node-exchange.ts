import type { IncomingMessage, ServerResponse } from 'node:http';
import type { TLSSocket } from 'node:tls';
import { type Chunk, ClientGone, type Exchange } from '../../http/exchange.js';
import { DEFAULT_LIMITS } from '../../http/limits.js';
import { writePaced } from '../../http/pacing.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { breakOff } from './break-off.js';
import { mergeHeaders, restoreBody } from './middleware.js';
import { Outlet, readChunk } from './streams.js';

/** How long the rest of a refused body is read and dropped, so that the client gets to see the refusal. */
const LINGER_MS = 5000;
/** A body up to this length fits the system's buffers, so it leaves at once whatever the client does. */
const SHORT_BODY = 32 * 1024;

/** An exchange on node:http, on node:http2, or on a framework's stand-ins for them. */
export class NodeExchange implements Exchange {
  readonly method: string;
  readonly target: string;
  readonly prefix: string;
  readonly #request: IncomingMessage;
  protected readonly response: ServerResponse & { flush?(): void };
  #outlet: Outlet | undefined;
  #hasRead = false;
  #hasReadAll = false;

  constructor(request: IncomingMessage, response: ServerResponse, prefix = '', target = request.url ?? '/') {
    this.method = request.method ?? 'GET';
    this.target = target;
    this.prefix = prefix;
    this.#request = request;
    this.response = response;
  }

  get secure(): boolean {
    return (this.#request.socket as TLSSocket | null)?.encrypted === true;
  }

  get remoteAddress(): string | undefined {
    return this.#request.socket?.remoteAddress;
  }

  get isDisconnected(): boolean {
    return this.#request.socket?.destroyed === true;
  }

  header(name: string): string | undefined {
    const value = this.#request.headers[name] ?? (name === 'host' ? this.#request.headers[':authority'] : undefined);
    return typeof value === 'string' ? value : undefined;
  }

  headerNames(): Iterable<string> {
    return Object.keys(this.#request.headers).filter((name) => !name.startsWith(':'));
  }

  read(): MaybePromise<Uint8Array | undefined> {
    const request = this.#request;
    if (this.#hasReadAll) return undefined;
    const isFirst = !this.#hasRead;
    this.#hasRead = true;
    if (isFirst && request.readableDidRead) return restoreBody(request);
    const isBuffered = request.httpVersionMajor === 1 && request.complete && request.readableLength > 0;
    if (isBuffered && !request.destroyed) {
      const chunk: Buffer = request.read();
      this.#hasReadAll = chunk.length === Number(request.headers['content-length']);
      return chunk;
    }
    return readChunk(request).then((chunk) => {
      // An HTTP/2 request that is cut short ends like a whole one.
      if (chunk === undefined && request.aborted) throw new ClientGone();
      return chunk;
    });
  }

  respond(status: number, headers: string[], body: Chunk | undefined, idleMs = DEFAULT_LIMITS.idleMs): void {
    this.begin(status, headers);
    if (body !== undefined && body.length > SHORT_BODY) void this.#sendLong(body, idleMs);
    else this.response.end(body);
    // The stand-in requests of test tools have no such property.
    if (this.#request.complete === false && this.#mayHaveBody()) this.#linger();
  }

  begin(status: number, headers: string[]): void {
    mergeHeaders(this.response, headers);
    // HTTP/2 forbids the header, and Node would print a warning.
    if (this.#request.httpVersionMajor === 2) this.response.removeHeader('connection');
    this.response.writeHead(status);
  }

  write(chunk: Chunk): void | Promise<void> {
    this.#outlet ??= new Outlet(this.response);
    const taken = this.#outlet.write(chunk);
    // Compression middleware holds what it is given until it is told otherwise.
    this.response.flush?.();
    return taken;
  }

  end(): void {
    this.response.end();
  }

  abort(): void {
    // Writes are held back until the next tick, and what the page did send should arrive.
    setImmediate(breakOff, this.response);
  }

  /** A server that is closing drops connections whose response has been ended, so that waits until all has left. */
  async #sendLong(body: Chunk, idleMs: number): Promise<void> {
    try {
      await writePaced(new Outlet(this.response), body, idleMs);
      this.response.end();
    } catch {
      breakOff(this.response);
    }
  }

  /** A request without a body is also incomplete during a synchronous response, and a timer would keep it in memory. */
  #mayHaveBody(): boolean {
    const { headers, httpVersionMajor } = this.#request;
    return httpVersionMajor !== 1 || 'content-length' in headers || 'transfer-encoding' in headers;
  }

  #linger(): void {
    const request = this.#request;
    request.removeAllListeners('readable').resume();
    setTimeout(() => request.complete || request.socket?.destroy(), LINGER_MS).unref();
  }
}
