import { fingerprint, KeyIndex } from './keys.js';
import { setOwn } from './values.js';

/** Strings need no index, and nor do small ints until some other kind of key has come. */
const isDirect = (key: unknown, index: KeyIndex | undefined): boolean =>
  typeof key === 'string' || (index === undefined && Number.isSafeInteger(key));

/** The dict that templates make: a Map whose keys compare as Python's do. */
export class Dict extends Map<unknown, unknown> {
  #index: KeyIndex | undefined;

  constructor(entries?: Iterable<readonly [unknown, unknown]>) {
    super();
    if (entries) for (const entry of entries) this.set(entry[0], entry[1]);
  }

  #stored(key: unknown): unknown {
    if (isDirect(key, this.#index)) return key;
    this.#index ??= new KeyIndex();
    return this.#index.find(key);
  }

  override get(key: unknown): unknown {
    return super.get(this.#stored(key));
  }

  override has(key: unknown): boolean {
    return super.has(this.#stored(key));
  }

  override set(key: unknown, value: unknown): this {
    const stored = this.#stored(key);
    return super.set(this.#index && !super.has(stored) ? this.#index.add(key) : stored, value);
  }

  override delete(key: unknown): boolean {
    const stored = this.#stored(key);
    this.#index?.remove(stored);
    return super.delete(stored);
  }

  override clear(): void {
    this.#index = undefined;
    super.clear();
  }

  /** Without this, JSON.stringify would write a dict stored in host data as `{}`. */
  toJSON(): object {
    const object = {};
    for (const [key, value] of this) setOwn(object, String(key), value);
    return object;
  }
}

/** The set that templates make. It keeps the order of insertion. */
export class PySet extends Set<unknown> {
  #index: KeyIndex | undefined;

  constructor(items: Iterable<unknown> = []) {
    super();
    for (const item of items) this.add(item);
  }

  #stored(item: unknown): unknown {
    if (isDirect(item, this.#index)) return item;
    this.#index ??= new KeyIndex();
    return this.#index.find(item);
  }

  override has(item: unknown): boolean {
    return super.has(this.#stored(item));
  }

  override add(item: unknown): this {
    const stored = this.#stored(item);
    return super.has(stored) ? this : super.add(this.#index ? this.#index.add(item) : stored);
  }

  override delete(item: unknown): boolean {
    const stored = this.#stored(item);
    this.#index?.remove(stored);
    return super.delete(stored);
  }

  override clear(): void {
    this.#index = undefined;
    super.clear();
  }
}

export class FrozenSet extends PySet {
  __hash__(): string {
    return `{${Array.from(this, fingerprint).sort().join()}}`;
  }
}

export const makeDict = (entries: Iterable<readonly [unknown, unknown]>): Dict => new Dict(entries);

export const makeSet = (items: Iterable<unknown>): PySet => new PySet(items);
