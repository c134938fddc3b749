import { ApplicationError } from '../errors/classes.js';
import { encodeHeaderValue } from './encoding.js';

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

const PAGE_HEADERS: readonly string[] = [
  ...['Content-Type', 'text/html; charset=utf-8'],
  ...['Pragma', 'no-cache'],
  ...['Cache-Control', 'no-store'],
  ...['X-Content-Type-Options', 'nosniff'],
];

/** Response headers, in order. Names match in any case. */
export class HeaderList {
  /** Set once the headers are on their way. */
  isSealed = false;
  /** Names and values alternate. The defaults are shared until something changes. */
  #items = PAGE_HEADERS;

  get items(): readonly string[] {
    return this.#items;
  }

  get(name: string): string[] | undefined {
    const values = this.#positions(name).map((at) => this.#items[at + 1] as string);
    return values.length > 0 ? values : undefined;
  }

  has(name: string): boolean {
    return this.#positions(name).length > 0;
  }

  set(name: string, value: string | number): void {
    const entry = this.#entry(name, value);
    const first = this.#positions(name)[0] ?? this.#items.length;
    this.delete(name);
    this.#items = this.#items.toSpliced(first, 0, ...entry);
  }

  add(name: string, value: string | number): void {
    const last = this.#positions(name).at(-1) ?? this.#items.length;
    this.#items = this.#items.toSpliced(last + 2, 0, ...this.#entry(name, value));
  }

  delete(name: string): void {
    this.checkOpen();
    for (const at of this.#positions(name).reverse()) this.#items = this.#items.toSpliced(at, 2);
  }

  clear(): void {
    this.checkOpen();
    this.#items = [];
  }

  /** Goes back to the defaults, or to these items, unsealed. */
  reset(items = PAGE_HEADERS): void {
    this.isSealed = false;
    this.#items = items;
  }

  checkOpen(): void {
    if (this.isSealed) throw new ApplicationError('misuse', 'The response headers have already been sent');
  }

  #entry(name: string, value: string | number): [string, string] {
    this.checkOpen();
    if (!TOKEN.test(name)) throw new ApplicationError('bad-argument', `${JSON.stringify(name)} is not a header name`);
    return [name, encodeHeaderValue(String(value))];
  }

  #positions(name: string): number[] {
    const positions: number[] = [];
    for (let at = 0; at < this.#items.length; at += 2) {
      const other = this.#items[at] as string;
      if (other === name || (other.length === name.length && other.toLowerCase() === name.toLowerCase())) {
        positions.push(at);
      }
    }
    return positions;
  }
}
