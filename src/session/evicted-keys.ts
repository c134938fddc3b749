import { nodeCrypto, randomId } from './random.js';

/** 16 MiB. With 100,000 unexpired keys, fewer than one other key in 10,000 is a false positive. */
const SLOT_COUNT = 2 ** 22;
const HASH_OFFSETS = [0, 4, 8, 12];

/**
 * The keys of evicted sessions, each until its session would have expired. It is a Bloom filter whose slots hold expiry
 * times in seconds, so its size is constant and it has no false negatives.
 */
export class EvictedKeys {
  readonly #expirySeconds = new Uint32Array(SLOT_COUNT);
  readonly #salt = randomId();

  add(key: string, expiresAt: number): void {
    const seconds = Math.min(Math.ceil(expiresAt / 1000), 2 ** 32 - 1);
    for (const index of this.#getSlotIndexes(key)) {
      this.#expirySeconds[index] = Math.max(this.#expirySeconds[index] as number, seconds);
    }
  }

  has(key: string, now: number): boolean {
    return this.#getSlotIndexes(key).every((index) => (this.#expirySeconds[index] as number) * 1000 > now);
  }

  #getSlotIndexes(key: string): number[] {
    const digest = nodeCrypto().hash('sha256', this.#salt + key, 'buffer');
    return HASH_OFFSETS.map((offset) => digest.readUInt32LE(offset) % SLOT_COUNT);
  }
}
