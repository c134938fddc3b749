import type { FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { ApplicationError, messageOf, UserError } from '../errors/classes.js';
import { decodeText } from '../text/decode.js';
import { onDemand } from '../text/on-demand.js';

const files = onDemand<typeof import('node:fs/promises')>('node:fs/promises');
const streams = onDemand<typeof import('node:stream')>('node:stream');
const os = onDemand<typeof import('node:os')>('node:os');

const READ_BYTES = 64 * 1024;

/**
 * One temporary file that holds all the uploads of a request. Its name is removed as soon as it is open, so the
 * system frees it when it is closed, even if the process is killed.
 */
export class Spool {
  size = 0;
  readonly #directory: string | undefined;
  #handle: Promise<FileHandle> | undefined;
  #isClosed = false;

  constructor(directory: string | undefined) {
    this.#directory = directory;
  }

  async append(bytes: Uint8Array): Promise<void> {
    await (await this.#opened()).writeFile(bytes);
    this.size += bytes.length;
  }

  async truncate(size: number): Promise<void> {
    await (await this.#opened()).truncate(size);
    this.size = size;
  }

  async *read(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const buffer = Buffer.alloc(Math.min(READ_BYTES, end - position));
      const { bytesRead } = await (await this.#opened()).read(buffer, 0, buffer.length, position);
      if (bytesRead === 0) throw new ApplicationError('bad-data', 'The temporary file of an upload was cut short');
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    // If the file could not be opened, that has been reported by `append`.
    await this.#handle?.then((handle) => handle.close()).catch(() => {});
  }

  #opened(): Promise<FileHandle> {
    if (this.#isClosed) {
      throw new ApplicationError('misuse', 'An upload lasts only as long as its request; keep it with saveTo()');
    }
    this.#handle ??= this.#open();
    return this.#handle;
  }

  async #open(): Promise<FileHandle> {
    if (this.#directory) await files().mkdir(this.#directory, { recursive: true, mode: 0o700 });
    const path = join(this.#directory ?? os().tmpdir(), `albatross-upload-${crypto.randomUUID()}`);
    const handle = await files().open(path, 'ax+', 0o600);
    try {
      await files().unlink(path);
    } catch (error) {
      await handle.close();
      throw error;
    }
    return handle;
  }
}

/** An uploaded file. It can be read any number of times: until the request ends, or while `createApp` keeps it. */
export class FileField {
  /** The name on the visitor's machine, without folders. The visitor chooses it: do not use it as a path. */
  readonly filename: string;
  /** The media type that the browser claimed. */
  readonly type: string;
  /** In bytes. */
  readonly size: number;
  readonly #read: () => AsyncIterable<Uint8Array>;
  #readCount = 0;

  /** @internal */
  constructor(filename: string, type: string, size: number, read: () => AsyncIterable<Uint8Array>) {
    this.filename = filename;
    this.type = type;
    this.size = size;
    this.#read = read;
  }

  /** @internal The content from its start, a piece at a time. */
  pieces(): AsyncIterable<Uint8Array> {
    this.#readCount++;
    return this.#read();
  }

  /** @internal How often the content has been opened during this request. */
  get readCount(): number {
    return this.#readCount;
  }

  /** A new stream of the whole content, at every access. */
  get file(): Readable {
    return streams().Readable.from(this.pieces(), { objectMode: false });
  }

  async bytes(): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    for await (const piece of this.pieces()) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  /** The content as text. A byte order mark overrides `encoding`, which defaults to UTF-8. Invalid bytes are a 400. */
  async text(encoding?: string): Promise<string> {
    const bytes = await this.bytes();
    try {
      return decodeText(bytes, { filename: this.filename, encoding, optionName: 'the "encoding" argument of text()' });
    } catch (cause) {
      throw new UserError('bad-encoding', messageOf(cause), { cause });
    }
  }

  /** Copies the content to a file, which is replaced if it exists. */
  async saveTo(path: string): Promise<void> {
    await files().writeFile(path, this.pieces());
  }
}
