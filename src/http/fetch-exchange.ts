import { bodyAlreadyRead } from './body.js';
import { type Chunk, ClientGone, type Exchange } from './exchange.js';

/** What a Fetch `Request` does not say. */
export interface FetchOptions {
  /** The start of the request's path under which the application is mounted. */
  readonly prefix?: string | undefined;
  /** The other end of the connection. */
  readonly remoteAddress?: string | undefined;
}

/** How far a streamed page may run ahead of its reader. */
const QUEUED_BYTES = 64 * 1024;

function toHeaders(items: readonly string[]): Headers {
  const headers = new Headers();
  for (let at = 0; at < items.length; at += 2) headers.append(items[at] as string, items[at + 1] as string);
  return headers;
}

/** Text is turned into bytes here, or `Response` would add a Content-Type of its own. */
const toBytes = (chunk: Chunk): Uint8Array => (typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk);

/** An exchange over a Fetch `Request` and `Response`. */
export class FetchExchange implements Exchange {
  readonly method: string;
  readonly target: string;
  readonly prefix: string;
  readonly secure: boolean;
  readonly remoteAddress: string | undefined;
  /** A whole response, once there is one. */
  response: Response | undefined;
  readonly #request: Request;
  readonly #host: string;
  readonly #onStream: (response: Response) => void;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #body: ReadableStreamDefaultController<Uint8Array> | undefined;
  #waiting: { resolve(): void; reject(error: Error): void } | undefined;

  constructor(request: Request, options: FetchOptions | undefined, onStream: (response: Response) => void) {
    const url = new URL(request.url);
    this.method = request.method.toUpperCase();
    this.target = url.pathname + url.search;
    this.secure = url.protocol === 'https:';
    // Platforms call a fetch handler with a second argument of their own, which may hold anything.
    this.prefix = typeof options?.prefix === 'string' ? options.prefix : '';
    this.remoteAddress = typeof options?.remoteAddress === 'string' ? options.remoteAddress : undefined;
    this.#request = request;
    this.#host = url.host;
    this.#onStream = onStream;
  }

  get isDisconnected(): boolean {
    return this.#request.signal.aborted;
  }

  header(name: string): string | undefined {
    return this.#request.headers.get(name) ?? (name === 'host' ? this.#host : undefined);
  }

  headerNames(): Iterable<string> {
    return this.#request.headers.keys();
  }

  async read(): Promise<Uint8Array | undefined> {
    if (!this.#reader && (this.#request.bodyUsed || this.#request.body?.locked)) throw bodyAlreadyRead();
    this.#reader ??= this.#request.body?.getReader();
    try {
      return (await this.#reader?.read())?.value;
    } catch {
      throw new ClientGone();
    }
  }

  respond(status: number, headers: string[], body: Chunk | undefined): void {
    this.response = new Response(body === undefined ? null : toBytes(body), { status, headers: toHeaders(headers) });
  }

  begin(status: number, headers: string[]): void {
    const stream = new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          this.#body = controller;
        },
        pull: () => this.#waiting?.resolve(),
        cancel: () => this.#leave(),
      },
      { highWaterMark: QUEUED_BYTES, size: (chunk) => chunk.length },
    );
    const { signal } = this.#request;
    if (signal.aborted) this.abort();
    else signal.addEventListener('abort', () => this.abort(), { once: true });
    this.#onStream(new Response(stream, { status, headers: toHeaders(headers) }));
  }

  write(chunk: Chunk): void | Promise<void> {
    if (!this.#body) throw new ClientGone();
    this.#body.enqueue(toBytes(chunk));
    if ((this.#body.desiredSize ?? 0) > 0) return;
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }

  end(): void {
    this.#body?.close();
    this.#body = undefined;
  }

  abort(): void {
    this.#body?.error(new Error('The response was broken off'));
    this.#leave();
  }

  #leave(): void {
    this.#body = undefined;
    this.#waiting?.reject(new ClientGone());
  }
}
