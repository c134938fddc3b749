import { ApplicationError } from '../../../errors/classes.js';
import {
  answerToPythonNames,
  asIndex,
  callSpecial,
  getItem,
  hasSpecial,
  isThenable,
  toArray,
} from '../../../python/values/index.js';
import { andThen, gathered } from '../../../render/awaiting.js';
import { type Pass, type Stepped, startingPointOf } from './pass.js';
import type { AlbatrossScope } from './scope.js';

export interface LoopOptions {
  readonly name: string | null;
  readonly hasSequence: boolean;
  /** 0 for none. */
  readonly columns: number;
  readonly flowsAcross: boolean;
  readonly pageSize: number | null;
  readonly prepares: boolean;
  readonly continues: boolean;
}

/** Something with a length and indexes, such as a query result, is asked only for the items on the page. */
const isPageable = (sequence: unknown): boolean =>
  hasSpecial(sequence, '__getitem__') && hasSpecial(sequence, '__len__') && !(sequence instanceof Map);

/** The items, or a promise of them all if any is a promise. */
function itemsBetween(sequence: unknown, start: number, end: number): unknown[] | Promise<unknown[]> {
  if (!isPageable(sequence)) return (sequence as unknown[]).slice(start, end);
  const items = Array.from({ length: end - start }, (_, offset) => getItem(sequence, start + offset));
  return items.some(isThenable) ? Promise.all(items) : items;
}

function rowsOf(items: unknown[], columns: number, flowsAcross: boolean): unknown[][] {
  const rows = Array.from({ length: Math.ceil(items.length / columns) }, (): unknown[] => []);
  items.forEach((item, index) => {
    rows[flowsAcross ? Math.floor(index / columns) : index % rows.length]?.push(item);
  });
  return rows;
}

/** What `<al-for iter>` puts in the locals: the current item, and the place in a paginated list. */
export class ListIterator implements Stepped {
  #sequence: unknown;
  #length = 0;
  #value: unknown = null;
  #index = 0;
  #start = 0;
  /** Undefined until the iterator is put in page mode. */
  #pageSize: number | undefined;
  /** A link's move that waits for the page size. */
  #pagesToMove = 0;

  value(): unknown {
    return this.#value;
  }

  /** The current item's position in the sequence, from 0. */
  index(): number {
    return this.#index;
  }

  /** The position of the page's first item. */
  start(): number {
    return this.#start;
  }

  /** The current item's position on the page, from 0. */
  count(): number {
    return this.#index - this.#start;
  }

  pagesize(): number {
    return this.#pageSize ?? 0;
  }

  hasPrevpage(): boolean {
    return this.#start > 0;
  }

  hasNextpage(): boolean {
    if (this.#pageSize === undefined) {
      throw new ApplicationError(
        'misuse',
        'has_nextpage() needs an iterator in page mode; give its <al-for> a pagesize',
      );
    }
    return this.#pageSize > 0 && this.#length > this.#start + this.#pageSize;
  }

  /** 0 shows every item. */
  setPagesize(size: number): void {
    const items = Number(size);
    if (!Number.isSafeInteger(items) || items < 0) {
      throw new ApplicationError('bad-argument', `a page size must be a whole number from 0 up, not ${size}`);
    }
    this.#pageSize = items;
    this.#start = items === 0 ? 0 : Math.max(0, this.#start + this.#pagesToMove * items);
    this.#pagesToMove = 0;
  }

  /** Carries out a pressed `nextpage` or `prevpage` control. */
  setBackdoor(operation: string, value: unknown): void {
    if (!value) return;
    const pages = operation === 'nextpage' ? 1 : operation === 'prevpage' ? -1 : undefined;
    if (pages === undefined) return;
    const from = startingPointOf(value);
    if (from !== undefined && this.#pageSize === undefined) this.#pagesToMove = pages;
    this.#start = Math.max(0, (from ?? this.#start) + pages * this.pagesize());
  }

  /** @internal Only the position and the page size are kept in a session. */
  saveState(): [start: number, pageSize: number | null] {
    return [this.#start, this.#pageSize ?? null];
  }

  /** @internal */
  restoreState([start, pageSize]: [number, number | null]): void {
    this.#start = start;
    this.#index = start;
    this.#pageSize = pageSize ?? undefined;
  }

  /** @internal */
  moveTo(index: number, item: unknown): void {
    this.#index = index;
    this.#value = item;
  }

  /** @internal */
  stopAt(index: number): void {
    this.#index = index;
  }

  /** @internal */
  begin(given: unknown, options: LoopOptions): Pass | Promise<Pass> {
    if (options.hasSequence) this.#sequence = given ?? null;
    if (this.#sequence === undefined) {
      throw new ApplicationError(
        'misuse',
        `the iterator "${options.name}" has no sequence yet; give this <al-for> an expr`,
      );
    }
    if (options.columns > 0) {
      return { iterator: this, items: rowsOf(toArray(this.#sequence), options.columns, options.flowsAcross), index: 0 };
    }
    if (!this.#pageSize && !options.prepares && !options.continues)
      return { iterator: this, items: this.#sequence, index: 0 };
    if (isPageable(this.#sequence)) {
      return andThen(callSpecial(this.#sequence, '__len__'), (length) => this.#beginSlice(asIndex(length), options));
    }
    // A generator can be read only once.
    const items = toArray(this.#sequence);
    this.#sequence = items;
    return this.#beginSlice(items.length, options);
  }

  #beginSlice(length: number, { prepares, continues }: LoopOptions): Pass | Promise<Pass> {
    const size = this.#pageSize || Number.POSITIVE_INFINITY;
    this.#length = length;
    // The list may have shrunk, or "next" been pressed on the last page.
    if (this.#start >= this.#length)
      this.#start = this.#length > size ? Math.floor((this.#length - 1) / size) * size : 0;
    const index = continues ? this.#index : this.#start;
    return andThen(itemsBetween(this.#sequence, index, Math.min(length, index + (prepares ? 1 : size))), (items) => {
      if (prepares) this.moveTo(index, items[0] ?? null);
      return { iterator: this, items, index };
    });
  }
}

answerToPythonNames(ListIterator);

export function beginLoop(scope: AlbatrossScope, options: LoopOptions, sequence: unknown): Pass | Promise<Pass> {
  const { name, pageSize } = options;
  const known = name === null ? undefined : (scope.locals[name] ?? scope.data[name]);
  const iterator = known instanceof ListIterator ? known : new ListIterator();
  if (name !== null) scope.locals[name] = iterator;
  if (pageSize !== null && options.columns === 0) iterator.setPagesize(pageSize);
  const isPaged = iterator.pagesize() > 0;
  if (name !== null && (isPaged || pageSize !== null)) scope.knownContext?.addSessionVars(name);
  const needsAll = isPaged || options.columns > 0 || options.prepares || options.continues;
  if (!needsAll || (options.columns === 0 && isPageable(sequence))) return iterator.begin(sequence, options);
  return andThen(gathered(sequence), (items) => iterator.begin(items, options));
}
