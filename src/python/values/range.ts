import { asIndex, isIndex, wrongType } from './convert.js';
import { IndexError, PyTypeError, ValueError } from './exceptions.js';
import { checkItems } from './limits.js';
import { repr } from './repr.js';
import { countSteps, spanOf } from './slices.js';
import { isInt, isNumber, NOT_IMPLEMENTED, Slice } from './values.js';

/** Python's range, over safe integers. */
export class Range implements Iterable<number> {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
  readonly #length: number;

  constructor(start: number, stop: number, step: number) {
    this.start = start;
    this.stop = stop;
    this.step = step;
    this.#length = countSteps(start, stop, step);
  }

  [Symbol.iterator](): Iterator<number> {
    const step = this.step;
    let value = this.start - step;
    let left = this.#length;
    return {
      next: () => {
        value += step;
        return { done: left-- <= 0, value } as IteratorResult<number>;
      },
    };
  }

  /** The numbers as an array, which is also what host functions receive. */
  __host__(): number[] {
    checkItems(this.#length);
    const items: number[] = [];
    for (let index = 0; index < this.#length; index++) items.push(this.start + index * this.step);
    return items;
  }

  __len__(): number {
    return this.#length;
  }

  __getitem__(key: unknown): number | Range {
    if (key instanceof Slice) {
      const { start, stop, step } = spanOf(key, this.#length);
      return new Range(this.start + start * this.step, this.start + stop * this.step, step * this.step);
    }
    if (!isIndex(key)) throw new PyTypeError(`range indices must be integers or slices, not ${wrongType(key)}`);
    const index = asIndex(key);
    if (index < -this.#length || index >= this.#length) throw new IndexError('range object index out of range');
    return this.start + (index < 0 ? index + this.#length : index) * this.step;
  }

  __contains__(item: unknown): boolean {
    if (!isNumber(item) || !Number.isInteger(Number(item))) return false;
    const index = (Number(item) - this.start) / this.step;
    return Number.isInteger(index) && index >= 0 && index < this.#length;
  }

  __reversed__(): Range {
    return new Range(this.start + (this.#length - 1) * this.step, this.start - this.step, -this.step);
  }

  __hash__(): string {
    return `range ${this.#length} ${this.#length > 0 ? this.start : ''} ${this.#length > 1 ? this.step : ''}`;
  }

  __eq__(other: unknown): unknown {
    return other instanceof Range ? this.__hash__() === other.__hash__() : NOT_IMPLEMENTED;
  }

  __repr__(): string {
    return `range(${this.start}, ${this.stop}${this.step === 1 ? '' : `, ${this.step}`})`;
  }

  count(item: unknown): number {
    return Number(this.__contains__(item));
  }

  index(item: unknown): number {
    if (this.__contains__(item)) return Math.abs((Number(item) - this.start) / this.step);
    throw new ValueError(isInt(item) ? `${repr(item)} is not in range` : 'sequence.index(x): x not in sequence');
  }
}
