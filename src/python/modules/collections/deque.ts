import { modulo } from '../../../calendar/gregorian.js';
import {
  asIndex,
  callMethod,
  checkItems,
  equals,
  IndexError,
  isNone,
  NOT_IMPLEMENTED,
  repr,
  sameItem,
  toList,
  ValueError,
} from '../../values/index.js';

export const DEQUE_METHODS = [
  'append(x)',
  'appendleft(x)',
  'extend(iterable)',
  'extendleft(iterable)',
  'insert(i, x)',
  'pop()',
  'popleft()',
  'remove(x)',
  'count(x)',
  'index(x, *bounds)',
  'rotate(n=)',
];

/** `collections.deque`. Items are kept by a running number, so that both ends change in constant time. */
export class Deque {
  readonly #items = new Map<number, unknown>();
  readonly #limit: number | null;
  #first = 0;

  constructor(items: unknown = [], limit: unknown = null) {
    this.#limit = isNone(limit) ? null : asIndex(limit);
    if (this.#limit !== null && this.#limit < 0) throw new ValueError('maxlen must be non-negative');
    this.extend(items);
  }

  get maxlen(): number | null {
    return this.#limit;
  }

  append(item: unknown): void {
    this.#items.set(this.#first + this.#items.size, item);
    if (this.#isOverfull()) this.popleft();
  }

  appendleft(item: unknown): void {
    this.#items.set(--this.#first, item);
    if (this.#isOverfull()) this.pop();
  }

  extend(items: unknown): void {
    for (const item of toList(items)) this.append(item);
  }

  extendleft(items: unknown): void {
    for (const item of toList(items)) this.appendleft(item);
  }

  pop(): unknown {
    return this.#take(this.#first + this.#items.size - 1);
  }

  popleft(): unknown {
    return this.#take(this.#first++);
  }

  insert(index: unknown, item: unknown): void {
    if (this.#items.size === this.#limit) throw new IndexError('deque already at its maximum size');
    this.#become([...this].toSpliced(asIndex(index), 0, item));
  }

  remove(item: unknown): void {
    this.__delitem__(this.#find(item, []));
  }

  count(item: unknown): number {
    return [...this].filter((other) => sameItem(other, item)).length;
  }

  index(item: unknown, bounds: readonly unknown[]): unknown {
    return this.#find(item, bounds);
  }

  rotate(steps: unknown = 1): void {
    for (let left = modulo(asIndex(steps), this.#items.size); left > 0; left--) this.appendleft(this.pop());
  }

  reverse(): void {
    this.#become([...this].reverse());
  }

  clear(): void {
    this.#items.clear();
  }

  copy(): Deque {
    return new Deque(this, this.#limit);
  }

  *[Symbol.iterator](): Generator<unknown> {
    for (let index = 0; index < this.#items.size; index++) yield this.#items.get(this.#first + index);
  }

  __len__(): number {
    return this.#items.size;
  }

  __getitem__(index: unknown): unknown {
    return this.#items.get(this.#first + this.#offset(index));
  }

  __setitem__(index: unknown, item: unknown): void {
    this.#items.set(this.#first + this.#offset(index), item);
  }

  __delitem__(index: unknown): void {
    this.#become([...this].toSpliced(this.#offset(index), 1));
  }

  __add__(other: unknown): unknown {
    return other instanceof Deque ? new Deque([...this, ...other], this.#limit) : NOT_IMPLEMENTED;
  }

  __iadd__(items: unknown): this {
    this.extend(items);
    return this;
  }

  __eq__(other: unknown): boolean {
    return other instanceof Deque && equals([...this], [...other]);
  }

  __repr__(): string {
    return `deque(${repr([...this])}${this.#limit === null ? '' : `, maxlen=${this.#limit}`})`;
  }

  #find(item: unknown, bounds: readonly unknown[]): unknown {
    if (this.count(item) === 0) throw new ValueError(`${repr(item)} is not in deque`);
    return callMethod([...this], 'index', item, ...bounds);
  }

  #isOverfull(): boolean {
    checkItems(this.#items.size);
    return this.#limit !== null && this.#items.size > this.#limit;
  }

  #take(place: number): unknown {
    const item = this.#items.get(place);
    if (!this.#items.delete(place)) throw new IndexError('pop from an empty deque');
    return item;
  }

  #offset(given: unknown): number {
    const [index, size] = [asIndex(given), this.#items.size];
    if (index < -size || index >= size) throw new IndexError('deque index out of range');
    return modulo(index, size);
  }

  #become(items: unknown[]): void {
    this.clear();
    this.extend(items);
  }
}
