import { nativeMethods } from '../../../../../python/values/index.js';
import { type Field, fieldOf } from './summary.js';

const NUMERALS = Object.entries({
  M: 1000,
  CM: 900,
  D: 500,
  CD: 400,
  C: 100,
  XC: 90,
  L: 50,
  XL: 40,
  X: 10,
  IX: 9,
  V: 5,
  IV: 4,
  I: 1,
});

const lettersOf = (index: number): string =>
  (index < 26 ? '' : lettersOf(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

/** A record's place in a list, in several notations. It prints as its index. */
export class Position<Item = unknown> {
  readonly #index: number;
  readonly #item: Item;

  /** @internal */
  constructor(index: number, item: Item) {
    this.#index = index;
    this.#item = item;
  }

  /** From 0. */
  index(): number {
    return this.#index;
  }

  /** From 1. */
  number(): number {
    return this.#index + 1;
  }

  /** Whether the number is even. */
  even(): boolean {
    return this.#index % 2 === 1;
  }

  odd(): boolean {
    return !this.even();
  }

  /** Whether the index is even. */
  even_i(): boolean {
    return this.odd();
  }

  odd_i(): boolean {
    return this.even();
  }

  /** A to Z, then AA. */
  Letter(): string {
    return lettersOf(this.#index);
  }

  letter(): string {
    return this.Letter().toLowerCase();
  }

  Roman(): string {
    let [rest, text] = [this.number(), ''];
    for (const [numeral, worth] of NUMERALS) {
      text += numeral.repeat(Math.floor(rest / worth));
      rest %= worth;
    }
    return text;
  }

  roman(): string {
    return this.Roman().toLowerCase();
  }

  /** The record, or one of its fields. */
  item(): Item;
  item(field: Field): unknown;
  item(field?: Field): unknown {
    return fieldOf(this.#item, field);
  }

  __call__(): number {
    return this.#index;
  }

  __index__(): number {
    return this.#index;
  }

  toString(): string {
    return String(this.#index);
  }
}

nativeMethods(Position.prototype, 'item(field=)');
