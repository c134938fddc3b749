import {
  callMethod,
  contains,
  Dict,
  deleteItem,
  equals,
  getItem,
  isDict,
  keyError,
  pairsOf,
  repr,
  setItem,
} from '../../values/index.js';

export const CHAIN_MAP_METHODS = ['get(key, default=)', 'new_child(m=)'];

/** `collections.ChainMap`: reads from the first mapping that has a key, and writes to the first of all. */
export class ChainMap {
  readonly #maps: unknown[];

  constructor(maps: readonly unknown[]) {
    this.#maps = maps.length > 0 ? [...maps] : [new Dict()];
  }

  get maps(): unknown[] {
    return this.#maps;
  }

  get parents(): ChainMap {
    return new ChainMap(this.#maps.slice(1));
  }

  new_child(mapping: unknown): ChainMap {
    return new ChainMap([mapping ?? new Dict(), ...this.#maps]);
  }

  get(key: unknown, fallback: unknown = null): unknown {
    return this.__contains__(key) ? this.__getitem__(key) : fallback;
  }

  keys(): unknown[] {
    return [...this.#merged().keys()];
  }

  values(): unknown[] {
    return [...this.#merged().values()];
  }

  items(): unknown {
    return callMethod(this.#merged(), 'items');
  }

  __iter__(): unknown[] {
    return this.keys();
  }

  __len__(): number {
    return this.#merged().size;
  }

  __contains__(key: unknown): boolean {
    return this.#maps.some((mapping) => contains(mapping, key));
  }

  __getitem__(key: unknown): unknown {
    const owner = this.#maps.find((mapping) => contains(mapping, key));
    if (owner === undefined) throw keyError(key);
    return getItem(owner, key);
  }

  __setitem__(key: unknown, value: unknown): void {
    setItem(this.#maps[0], key, value);
  }

  __delitem__(key: unknown): void {
    deleteItem(this.#maps[0], key);
  }

  __eq__(other: unknown): boolean {
    return other instanceof ChainMap
      ? equals(this.#merged(), other.#merged())
      : isDict(other) && equals(this.#merged(), other);
  }

  __repr__(): string {
    return `ChainMap(${this.#maps.map(repr).join(', ')})`;
  }

  #merged(): Dict {
    return new Dict(this.#maps.toReversed().flatMap(pairsOf));
  }
}
