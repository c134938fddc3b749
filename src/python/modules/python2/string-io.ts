import { asIndex, defineType, iterate, native, nativeMethods, str2, ValueError } from '../../values/index.js';

/** A file in memory. Whatever is written to it is made text. */
class StringIO {
  #text: string;
  #position = 0;
  #closed = false;

  constructor(text: string) {
    this.#text = text;
  }

  get closed(): boolean {
    return this.#closed;
  }

  getvalue(): string {
    if (this.#closed) throw new ValueError('I/O operation on closed file');
    return this.#text;
  }

  write(value: unknown): void {
    const [old, text] = [this.getvalue(), str2(value)];
    const start = this.#position;
    this.#position += text.length;
    if (start === old.length) this.#text += text;
    else this.#text = old.slice(0, start).padEnd(start, '\0') + text + old.slice(this.#position);
  }

  writelines(lines: unknown): void {
    for (const line of iterate(lines)) this.write(line);
  }

  read(size: unknown = -1): string {
    const text = this.getvalue().slice(this.#position, asIndex(size) < 0 ? undefined : this.#position + asIndex(size));
    this.#position += text.length;
    return text;
  }

  readline(): string {
    const end = this.getvalue().indexOf('\n', this.#position);
    return this.read(end < 0 ? -1 : end + 1 - this.#position);
  }

  readlines(): string[] {
    return [...this];
  }

  *[Symbol.iterator](): Generator<string> {
    for (let line = this.readline(); line !== ''; line = this.readline()) yield line;
  }

  seek(offset: unknown, whence: unknown = 0): void {
    const origin = [0, this.#position, this.getvalue().length][asIndex(whence)] ?? 0;
    this.#position = Math.max(origin + asIndex(offset), 0);
  }

  tell(): number {
    return this.#position;
  }

  flush(): void {}

  close(): void {
    this.#closed = true;
  }
}

nativeMethods(StringIO.prototype, 'write(s)', 'writelines(iterable)', 'read(n=)', 'seek(pos, mode=)');

export const stringIOType = defineType('StringIO', {
  instances: StringIO,
  construct: native('StringIO(buf=)', (text: unknown = '') => new StringIO(str2(text))),
});
