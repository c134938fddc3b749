import { ApplicationError } from '../../errors/classes.js';
import { FileField as Upload } from '../../http/uploads.js';
import { registerClass } from '../../session/codec/registry.js';
import { selectCodec, stripByteOrderMark } from '../../text/decode.js';
import { UPLOAD } from '../application.js';
import { findAcceptedType } from './media-types.js';

// An `import` would load all that the getters of node:util lead to.
const { inspect } = process.getBuiltinModule('node:util');

/** How many bytes `textStream` reads to select the encoding. */
const HEAD_LENGTH = 16_384;

async function* between(upload: Upload, start: number, end: number): AsyncGenerator<Uint8Array> {
  let position = 0;
  for await (const chunk of upload.pieces()) {
    const part = chunk.subarray(Math.max(start - position, 0), end - position);
    if (part.length > 0) yield part;
    position += chunk.length;
    if (position >= end) return;
  }
}

/** Yields the text that `upload.text()` returns, in chunks. */
async function* decodeChunks(upload: Upload): AsyncGenerator<string> {
  try {
    const decoder = selectCodec(Buffer.concat(await Array.fromAsync(between(upload, 0, HEAD_LENGTH)))).createDecoder();
    let isStart = true;
    for await (const chunk of upload.pieces()) {
      const text = decoder.write(chunk);
      if (text === '') continue;
      yield isStart ? stripByteOrderMark(text) : text;
      isStart = false;
    }
    const remainder = decoder.end();
    if (remainder !== '') yield remainder;
  } catch (error) {
    // This throws the error that names the file and the line.
    await upload.text();
    throw error;
  }
}

/**
 * An upload as the `File` that a schema asks for. Its content stays where it is until it is read. It has the prototype
 * of a File but is not made as one: the engine would copy such a File's own content, which is empty, silently.
 */
class WebFile implements File {
  readonly [UPLOAD]: Upload;
  readonly name: string;
  readonly type: string;
  readonly size: number;
  /** A form does not send it. */
  readonly lastModified = 0;
  readonly webkitRelativePath = '';

  constructor(upload: Upload, type = upload.type.toLowerCase()) {
    this[UPLOAD] = upload;
    this.name = upload.filename;
    this.type = type;
    this.size = upload.size;
  }

  /** `new Blob([file])` comes here, as it takes for text whatever it does not know. */
  toString(): never {
    const fix = 'use its name, or give "await file.bytes()" to Blob, File or FormData';
    throw new ApplicationError('misuse', `The upload "${this.name}" is read on demand and is no text; ${fix}`);
  }

  [inspect.custom](): string {
    return `File ${inspect({ name: this.name, type: this.type, size: this.size })}`;
  }

  stream(): ReturnType<File['stream']> {
    const pieces = between(this[UPLOAD], 0, Number.POSITIVE_INFINITY);
    return new ReadableStream({
      type: 'bytes',
      async pull(controller) {
        const { done, value } = await pieces.next();
        // A stream of bytes takes over the memory that it receives.
        if (!done) return controller.enqueue(new Uint8Array(value));
        controller.close();
        controller.byobRequest?.respond(0);
      },
      cancel: async () => void (await pieces.return(undefined)),
    });
  }

  textStream(): ReturnType<File['textStream']> {
    return ReadableStream.from(decodeChunks(this[UPLOAD]));
  }

  async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(await this[UPLOAD].bytes());
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await this.bytes()).buffer;
  }

  text(): Promise<string> {
    return this[UPLOAD].text();
  }

  slice(start = 0, end = this.size, type = ''): Blob {
    const { size, name } = this;
    const within = (offset: number): number =>
      Math.min(Math.max(Math.trunc(offset < 0 ? size + offset : offset) || 0, 0), size);
    const [from, to] = [within(start), Math.max(within(start), within(end))];
    return new WebFileSlice(new Upload(name, type, to - from, () => between(this[UPLOAD], from, to)));
  }
}

Object.setPrototypeOf(WebFile.prototype, File.prototype);

/** A slice may be binary or split a character, so it is decoded as a Blob is: U+FFFD replaces invalid UTF-8. */
class WebFileSlice extends WebFile {
  override textStream(): ReturnType<File['textStream']> {
    return this.stream().pipeThrough(new TextDecoderStream());
  }

  override async text(): Promise<string> {
    return new TextDecoder().decode(await this.bytes());
  }
}

const webFiles = new WeakMap<Upload, File>();

/** The file's `type` is the one under which `accept` takes it. */
export function toWebFile(upload: Upload, accept?: string): File {
  const [known, type] = [webFiles.get(upload), findAcceptedType(upload, accept)];
  const file =
    known && (accept === undefined || known.type === (type ?? known.type)) ? known : new WebFile(upload, type);
  webFiles.set(upload, file);
  return file;
}

export function registerWebFile(name: string): void {
  registerClass(WebFile, { name, save: (file) => file[UPLOAD], revive: (upload) => toWebFile(upload) as WebFile });
}
