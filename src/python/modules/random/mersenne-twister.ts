// MT19937, by Matsumoto and Nishimura, seeded from an array of words. Python's `random` draws from the same generator.
const SIZE = 624;
const SHIFT = 397;

export class MersenneTwister {
  readonly #words = new Uint32Array(SIZE);
  #used = SIZE;

  constructor(key: ArrayLike<number>) {
    const words = this.#words;
    const scrambled = (index: number, factor: number): number => {
      const previous = words[index - 1] as number;
      return Math.imul(previous ^ (previous >>> 30), factor);
    };
    words[0] = 19650218;
    for (let index = 1; index < SIZE; index++) words[index] = scrambled(index, 1812433253) + index;

    let at = 1;
    const stir = (factor: number, addend: number): void => {
      words[at] = ((words[at] as number) ^ scrambled(at, factor)) + addend;
      if (++at < SIZE) return;
      words[0] = words[SIZE - 1] as number;
      at = 1;
    };
    for (let turn = 0; turn < Math.max(SIZE, key.length); turn++) {
      stir(1664525, (key[turn % key.length] as number) + (turn % key.length));
    }
    for (let turn = 1; turn < SIZE; turn++) stir(1566083941, -at);
    words[0] = 0x80000000;
  }

  /** The next 32 bits. */
  next(): number {
    if (this.#used === SIZE) this.#twist();
    let word = this.#words[this.#used++] as number;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }

  #twist(): void {
    const words = this.#words;
    for (let index = 0; index < SIZE; index++) {
      const joined = ((words[index] as number) & 0x80000000) | ((words[(index + 1) % SIZE] as number) & 0x7fffffff);
      words[index] = (words[(index + SHIFT) % SIZE] as number) ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    }
    this.#used = 0;
  }
}
