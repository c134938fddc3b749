import type { Readable } from 'node:stream';
import type { BusboyInstance } from '@fastify/busboy';
import { UserError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { onDemand } from '../text/on-demand.js';
import { declaredLength, pumpBody } from './body.js';
import type { Exchange } from './exchange.js';
import type { Fields } from './fields.js';
import { MAX_DISCARDED_BYTES, type RequestLimits, tooMuch } from './limits.js';
import { FileField, type Spool } from './uploads.js';

const busboy = onDemand<typeof import('@fastify/busboy')>(() => require('@fastify/busboy'));

/** Room for a long file name; a browser sends two short headers with a part. */
const PART_HEADER_BYTES = 8192;

const malformed = (cause: unknown): UserError =>
  new UserError('bad-request', createMessage('error.malformedFormData'), { cause });

/** Browsers write a quote in a field's or file's name in this way. */
const unquote = (name: string | undefined): string => name?.replaceAll('%22', '"') ?? '';

/** Reads a `multipart/form-data` body: texts into `fields`, files into `spool`. A file that does not fit is discarded. */
export class MultipartReader {
  readonly #fields: Fields;
  readonly #spool: Spool;
  readonly #limits: RequestLimits;
  /** Texts up to these limits are read before the request is rejected, so that they can be returned to the user. */
  readonly #maxTextBytes: number;
  readonly #maxFieldCount: number;
  readonly #maxBodyBytes: number;
  /** Files are stored one after another, though the parser may announce several at once. */
  #stored: Promise<void> = Promise.resolve();
  #uploads = 0;
  #textBytes = 0;
  #failure: { error: unknown } | undefined;
  #interrupt: ((error: unknown) => void) | undefined;

  constructor(fields: Fields, spool: Spool, limits: RequestLimits, recoveryFactor: number) {
    this.#fields = fields;
    this.#spool = spool;
    this.#limits = limits;
    this.#maxTextBytes = limits.bodyBytes * recoveryFactor;
    this.#maxFieldCount = limits.fields * recoveryFactor;
    this.#maxBodyBytes = this.#maxTextBytes + limits.uploadBytes + (recoveryFactor > 1 ? MAX_DISCARDED_BYTES : 0);
  }

  async read(exchange: Exchange, contentType: string): Promise<void> {
    const limits = this.#limits;
    if (declaredLength(exchange) > this.#maxBodyBytes) throw tooMuch(limits, 'uploadBytes');
    const parser = this.#createParser(contentType);
    let size = 0;
    let isFinished = false;
    parser.on('finish', () => {
      isFinished = true;
    });
    await pumpBody(exchange, limits, (chunk) => {
      size += chunk.length;
      if (size > this.#maxBodyBytes) throw tooMuch(limits, 'uploadBytes');
      return this.#step((done) => (isFinished ? done() : parser.write(chunk, done)));
    });
    await this.#step((done) => (isFinished ? done() : parser.on('finish', done).end()));
    await this.#step((done) => this.#stored.then(done));
    this.#fields.checkCount();
    this.#fields.complete(this.#textBytes);
  }

  #createParser(contentType: string): BusboyInstance {
    const limits = this.#limits;
    let parser: BusboyInstance;
    try {
      parser = new (busboy().Busboy)({
        headers: { 'content-type': contentType },
        // Some clients label every part application/octet-stream, which the parser would take for a file.
        isPartAFile: (_name, _type, filename) => filename !== undefined,
        limits: {
          fieldSize: this.#maxTextBytes,
          parts: this.#maxFieldCount + limits.uploads,
          headerSize: PART_HEADER_BYTES,
        },
      });
    } catch (cause) {
      throw malformed(cause);
    }
    parser.on('error', (cause) => this.#fail(malformed(cause)));
    parser.on('partsLimit', () => this.#fail(tooMuch(limits, 'fields')));
    parser.on('field', (name, value, _, isTruncated) => this.#addText(unquote(name), value, isTruncated));
    parser.on('file', (name, content, filename, _, type) => {
      content.on('error', (cause) => this.#fail(malformed(cause)));
      // A file input with nothing chosen sends a part with an empty file name.
      if (!filename) content.resume();
      else if (++this.#uploads > limits.uploads) this.#fail(tooMuch(limits, 'uploads'));
      else this.#stored = this.#stored.then(() => this.#store(unquote(name), content, unquote(filename), type));
    });
    return parser;
  }

  #addText(name: string, value: string, isTruncated: boolean): void {
    try {
      this.#textBytes += Buffer.byteLength(name) + Buffer.byteLength(value);
      if (isTruncated || this.#textBytes > this.#maxTextBytes) throw tooMuch(this.#limits, 'bodyBytes');
      this.#fields.addText(name, value, this.#maxFieldCount);
    } catch (error) {
      this.#fail(error);
    }
  }

  async #store(name: string, content: Readable, filename: string, type: string): Promise<void> {
    const spool = this.#spool;
    const start = spool.size;
    const { uploadBytes } = this.#limits;
    let end = start;
    try {
      for await (const chunk of content as AsyncIterable<Buffer>) {
        end += chunk.length;
        if (end <= uploadBytes) await spool.append(chunk);
      }
      if (end > uploadBytes) {
        this.#fields.rejectedFiles.push([name, filename, end - start]);
        await spool.truncate(start);
      } else this.#fields.addFile(name, new FileField(filename, type, end - start, () => spool.read(start, end)));
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#interrupt?.(this.#failure.error);
  }

  /** Waits for the parser, which does not call back once something has failed. */
  #step(start: (done: () => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure.error;
      this.#interrupt = reject;
      start(() => resolve());
    });
  }
}
