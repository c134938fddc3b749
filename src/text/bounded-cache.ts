import type { LRUCache } from 'lru-cache';
import { onDemand } from './on-demand.js';

const lruCache = onDemand<typeof import('lru-cache')>(() => require('lru-cache'));

/** A cache that evicts its least recently used entry. The library loads when the first entry is added. */
export class BoundedCache<Key extends {}, Value extends {}> {
  readonly #capacity: number;
  readonly #getSize: (value: Value, key: Key) => number;
  #entries: LRUCache<Key, Value> | undefined;

  /** `capacity` is the maximum sum of `getSize` over the values: by default, their count. */
  constructor(capacity: number, getSize: (value: Value, key: Key) => number = () => 1) {
    this.#capacity = capacity;
    this.#getSize = getSize;
  }

  get(key: Key): Value | undefined {
    return this.#entries?.get(key);
  }

  has(key: Key): boolean {
    return this.#entries?.has(key) === true;
  }

  set(key: Key, value: Value): this {
    // The option `max` would allocate the whole capacity in advance, and most caches stay nearly empty.
    this.#entries ??= new (lruCache().LRUCache)<Key, Value>({
      maxSize: this.#capacity,
      sizeCalculation: this.#getSize,
    });
    this.#entries.set(key, value);
    return this;
  }

  delete(key: Key): void {
    this.#entries?.delete(key);
  }

  clear(): void {
    this.#entries?.clear();
  }
}
