import type { Readable, Writable } from 'node:stream';
import { type Chunk, ClientGone } from '../../http/exchange.js';

/** The next piece of a stream, or undefined at its end. Unlike iteration, stopping early leaves the stream open. */
export function readChunk(stream: Readable): Promise<Uint8Array | undefined> {
  return new Promise((resolve, reject) => {
    const attempt = (): boolean => {
      const chunk: Buffer | null = stream.read();
      if (chunk !== null || stream.readableEnded) resolve(chunk ?? undefined);
      else if (stream.destroyed) reject(new ClientGone());
      else return false;
      return true;
    };
    const retry = (): void => {
      if (attempt()) stream.off('readable', retry).off('end', retry).off('close', retry);
    };
    if (!attempt()) stream.on('readable', retry).on('end', retry).on('close', retry);
  });
}

/** Writes to a stream at the pace of its reader. */
export class Outlet {
  readonly #stream: Writable & { readonly stream?: Writable };
  #waiting: { resolve(): void; reject(error: Error): void } | undefined;

  constructor(stream: Writable) {
    this.#stream = stream;
    // One listener serves all writes: compression middleware moves it to a stream from which it cannot be removed.
    stream.on('drain', () => {
      // A quick client drains without the event loop turning, and one long page would hold up all others.
      if (this.#waiting) setImmediate(this.#waiting.resolve);
      this.#waiting = undefined;
    });
    stream.on('close', () => this.#waiting?.reject(new ClientGone()));
  }

  /** Gives a promise if the stream is full. */
  write(chunk: Chunk): void | Promise<void> {
    const stream = this.#stream;
    // An HTTP/2 response does not say that it has been closed; the stream beneath it does.
    if (stream.destroyed || stream.stream?.destroyed) throw new ClientGone();
    // Some stand-ins for a response give nothing, and never drain.
    if (stream.write(chunk) !== false) return;
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }
}
