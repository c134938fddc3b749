// `open`. A file is read whole and written through, so no descriptor outlives a call.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { messageOf } from '../../../errors/classes.js';
import { decodeText } from '../../../text/decode.js';
import { decode, encode } from '../codecs.js';
import { asBytes, asIndex, asText } from '../convert.js';
import { OSError, PermissionError, UnicodeDecodeError, ValueError } from '../exceptions.js';
import { iterate, len, toList } from '../iteration.js';
import { defineType, native, nativeMethods } from '../native.js';
import { callSpecial, hasSpecial } from '../protocol.js';
import { withOSErrors } from '../raising.js';
import { repr } from '../repr.js';
import { isNone, latin1Of, makeBytes } from '../values.js';

interface TextOptions {
  readonly encoding: string | undefined;
  readonly errors: string | undefined;
  readonly newline: string | undefined;
}

function decodeFile(path: string, bytes: Buffer): string {
  try {
    return decodeText(bytes, { filename: path, optionName: 'the "encoding" argument of open()' });
  } catch (error) {
    throw new UnicodeDecodeError(messageOf(error));
  }
}

function readText(path: string, bytes: Buffer, { encoding, errors, newline }: TextOptions): string {
  const text = encoding || errors ? decode(bytes, encoding, errors) : decodeFile(path, bytes);
  return newline === undefined ? text.replace(/\r\n?/g, '\n') : text;
}

export class PyFile {
  readonly name: string;
  readonly mode: string;
  readonly #options: TextOptions;
  /** What there is to read: text, or one character for each byte. */
  readonly #content: string = '';
  #position = 0;
  #closed = false;

  constructor(name: string, mode: string, options: TextOptions) {
    this.name = name;
    this.mode = mode;
    this.#options = options;
    if (mode.includes('r')) {
      const bytes = withOSErrors(name, () => readFileSync(name));
      this.#content = mode.includes('b') ? latin1Of(bytes) : readText(name, bytes, options);
    } else {
      const flag = mode.includes('a') ? 'a' : mode.includes('x') ? 'wx' : 'w';
      withOSErrors(name, () => writeFileSync(name, '', { flag }));
    }
  }

  #check(reading: boolean): void {
    if (this.#closed) throw new ValueError('I/O operation on closed file.');
    if (reading !== this.mode.includes('r')) throw new OSError(reading ? 'not readable' : 'not writable');
  }

  /** Reads up to `end`, but no more than `size` characters. */
  #take(end: number, size: unknown): unknown {
    this.#check(true);
    const start = this.#position;
    if (isNone(size) || asIndex(size) < 0) this.#position = Math.max(end, start);
    else {
      for (let left = asIndex(size); left > 0 && this.#position < end; left--) {
        this.#position += (this.#content.codePointAt(this.#position) as number) > 0xffff ? 2 : 1;
      }
    }
    const text = this.#content.slice(start, this.#position);
    return this.mode.includes('b') ? makeBytes(text) : text;
  }

  get closed(): boolean {
    return this.#closed;
  }

  read(size?: unknown): unknown {
    return this.#take(this.#content.length, size);
  }

  readline(size?: unknown): unknown {
    return this.#take(this.#content.indexOf('\n', this.#position) + 1 || this.#content.length, size);
  }

  readlines(): unknown[] {
    return toList(this);
  }

  next(): IteratorResult<unknown> {
    const line = this.readline();
    return { done: len(line) === 0, value: line } as IteratorResult<unknown>;
  }

  [Symbol.iterator](): this {
    return this;
  }

  seek(offset: unknown): number {
    this.#check(true);
    this.#position = Math.max(asIndex(offset), 0);
    return this.#position;
  }

  tell(): number {
    this.#check(true);
    return this.#position;
  }

  write(data: unknown): number {
    this.#check(false);
    const { encoding, errors, newline } = this.#options;
    const bytes = this.mode.includes('b')
      ? asBytes(data)
      : encode(asText(data, 'write() argument').replaceAll('\n', newline || '\n'), encoding, errors);
    // Only the first write may start with a byte order mark.
    const mark = this.#position > 0 && !this.mode.includes('b') ? encode('', encoding).length : 0;
    withOSErrors(this.name, () => appendFileSync(this.name, bytes.subarray(mark)));
    this.#position += bytes.length;
    return len(data);
  }

  writelines(lines: unknown): void {
    for (const line of iterate(lines)) this.write(line);
  }

  /** Every write has already reached the file. */
  flush(): void {}

  close(): void {
    this.#closed = true;
  }

  __enter__(): this {
    return this;
  }

  __exit__(): void {
    this.close();
  }
}

defineType('file', { instances: PyFile });
nativeMethods(PyFile.prototype, 'read(size=)', 'readline(size=)', 'seek(offset)', 'write(data)', 'writelines(lines)');

const optionalText = (value: unknown): string | undefined => (isNone(value) ? undefined : asText(value));

export const open = native(
  'open(file, mode=, buffering=, encoding=, errors=, newline=)',
  (
    file: unknown,
    how: unknown = 'r',
    _buffering?: unknown,
    encoding?: unknown,
    errors?: unknown,
    newline?: unknown,
  ) => {
    const mode = asText(how, "open() argument 'mode'");
    if (mode.includes('+'))
      throw new ValueError(`mode ${repr(mode)} is not supported: open a file to read or to write`);
    if (!/^([rwax][btU]?|[bt][rwax])$/.test(mode)) throw new ValueError(`invalid mode: ${repr(mode)}`);
    const options = { encoding: optionalText(encoding), errors: optionalText(errors), newline: optionalText(newline) };
    const path = hasSpecial(file, '__fspath__') ? callSpecial(file, '__fspath__') : file;
    return new PyFile(asText(path, "open() argument 'file'"), mode, options);
  },
);

export const refusedOpen = native('open(*args, **kwargs)', () => {
  throw new PermissionError('open() needs the `system` option, which is off');
});
