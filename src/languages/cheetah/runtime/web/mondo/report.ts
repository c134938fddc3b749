import {
  asFloat,
  asIndex,
  equals,
  isNone,
  isNumber,
  isText,
  makeFloat,
  makeTuple,
  markNative,
  native,
  nativeMethods,
  roundFloat,
  sortItems,
  str,
  toList,
  truthy,
  ValueError,
} from '../../../../../python/values/index.js';
import { Position } from './position.js';
import { type Field, fieldOf, Summary } from './summary.js';

/** A page before or after the current one. */
export interface NearbyPage<Item> {
  /** Its first record, whose index is the `start` to ask for. */
  readonly start: Position<Item>;
  /** Its last record. */
  readonly end: Position<Item>;
  readonly length: number;
}

/** How a list is cut into pages, and which page is current. */
class Paging<Item> {
  readonly records: readonly Item[];
  readonly size: number;
  readonly #overlap: number;
  readonly #orphan: number;
  readonly start: number;

  constructor(records: readonly Item[], size: number, start: number, overlap: number, orphan: number) {
    if (size < 1 || start < 0 || overlap < 0 || orphan < 0 || overlap >= size) {
      throw new ValueError('size must be 1 or more and above overlap, and start, overlap and orphan must be 0 or more');
    }
    this.records = records;
    this.size = size;
    this.start = start;
    this.#overlap = overlap;
    this.#orphan = orphan;
  }

  /** The index after the page that starts here. */
  endOf(start: number): number {
    const { length } = this.records;
    return start + this.size + this.#orphan >= length ? length : start + this.size;
  }

  before(start: number): NearbyPage<Item> | null {
    return start === 0 ? null : this.#pageAt(Math.max(0, start - this.size + this.#overlap));
  }

  after(start: number): NearbyPage<Item> | null {
    const end = this.endOf(start);
    return end === this.records.length ? null : this.#pageAt(end - this.#overlap);
  }

  all(step: 'before' | 'after'): NearbyPage<Item>[] {
    const pages: NearbyPage<Item>[] = [];
    for (let page = this[step](this.start); page; page = this[step](page.start.index())) pages.push(page);
    return pages;
  }

  #pageAt(start: number): NearbyPage<Item> {
    const end = this.endOf(start);
    const at = (index: number): Position<Item> => new Position(index, this.records[index] as Item);
    return { start: at(start), end: at(end - 1), length: end - start };
  }
}

/** Facts about one record, among all the records or among those of its page. */
export class RecordStats<Item = unknown> extends Position<Item> {
  readonly #records: readonly Item[];
  readonly #summary: Summary;
  readonly #paging: Paging<Item>;

  /** @internal */
  constructor(records: readonly Item[], index: number, summary: Summary, paging: Paging<Item>) {
    super(index, records[index] as Item);
    this.#records = records;
    this.#summary = summary;
    this.#paging = paging;
  }

  length(): number {
    return this.#records.length;
  }

  /** The page size that was asked for. */
  size(): number {
    return this.#paging.size;
  }

  first(): boolean {
    return this.index() === 0;
  }

  last(): boolean {
    return this.number() === this.#records.length;
  }

  /** Whether a run of equal values starts here: the place for a heading. */
  firstValue(field?: Field): boolean {
    return this.first() || this.#differsFrom(this.index() - 1, field);
  }

  lastValue(field?: Field): boolean {
    return this.last() || this.#differsFrom(this.index() + 1, field);
  }

  /** Text, or with an empty `suffix` a number. `fallback` stands in when the value is no number or the total is zero. */
  percentOfTotal(field?: Field, suffix: string | null = '%', fallback: unknown = 'N/A', decimals = 2): unknown {
    const value = this.item(field);
    const total = asFloat(this.#summary.sum(field));
    if (!isNumber(value) || total === 0) return fallback;
    const share = (asFloat(value) / total) * 100;
    const rounded = decimals === 0 ? Math.trunc(share) : makeFloat(roundFloat(share, decimals));
    return suffix ? str(rounded) + suffix : rounded;
  }

  /** The page before the current one, if any. */
  prev(): NearbyPage<Item> | null {
    return this.#paging.before(this.#paging.start);
  }

  next(): NearbyPage<Item> | null {
    return this.#paging.after(this.#paging.start);
  }

  prevPages(): NearbyPage<Item>[] {
    return this.#paging.all('before').reverse();
  }

  nextPages(): NearbyPage<Item>[] {
    return this.#paging.all('after');
  }

  summary(): Summary {
    return this.#summary;
  }

  #differsFrom(index: number, field: Field): boolean {
    return !equals(this.item(field), fieldOf(this.#records[index], field));
  }
}

/** A record, its facts among all the records, and its facts among those of its page. */
export type ReportRow<Item> = readonly [record: Item, all: RecordStats<Item>, page: RecordStats<Item>];

/** `start` often comes straight from a query string, where a visitor can put anything. */
const startOf = (start: unknown): number =>
  isText(start) ? (/^\s*\d{1,15}\s*$/.test(String(start)) ? Number(String(start)) : 0) : asIndex(start);

/**
 * Pages, row facts and statistics for a list of records.
 *
 * @example for (const [boat, all, page] of new MondoReport(boats).page(20, 40)) console.log(all.number(), boat.name);
 */
export class MondoReport<Item = unknown> {
  readonly #records: readonly Item[];
  readonly #summary: Summary;

  constructor(records: Iterable<Item>) {
    this.#records = toList(records) as Item[];
    this.#summary = new Summary(this.#records);
  }

  /**
   * `size` rows from the index `start`. Neighbouring pages share `overlap` rows, and up to `orphan` rows that would be
   * alone on the last page join the one before. `sort` names a field, and may end in `:desc`.
   */
  page(
    size: number,
    start: number | string,
    overlap = 0,
    orphan = 0,
    sort?: Field,
    reverse = false,
  ): ReportRow<Item>[] {
    const records = this.#sorted(sort, truthy(reverse));
    const paging = new Paging(records, asIndex(size), startOf(start), asIndex(overlap), asIndex(orphan));
    const shown = records.slice(paging.start, paging.endOf(paging.start));
    const summary = new Summary(shown);
    return shown.map((record, index) => {
      const amongAll = new RecordStats(records, paging.start + index, this.#summary, paging);
      return makeTuple([
        record,
        amongAll,
        new RecordStats(shown, index, summary, paging),
      ]) as unknown as ReportRow<Item>;
    });
  }

  /** Another name for `page`. */
  batch(...args: Parameters<MondoReport<Item>['page']>): ReportRow<Item>[] {
    return this.page(...args);
  }

  /** One page that holds every record. */
  all(sort?: Field, reverse = false): ReportRow<Item>[] {
    return this.page(Math.max(1, this.#records.length), 0, 0, 0, sort, reverse);
  }

  summary(): Summary {
    return this.#summary;
  }

  #sorted(sort: Field, reverse: boolean): readonly Item[] {
    if (isNone(sort)) return reverse ? this.#records.toReversed() : this.#records;
    const field = sort.replace(/:desc$/, '');
    const key = native('key(record)', (record: unknown) => {
      const value = fieldOf(record, field);
      return makeTuple(isNone(value) ? [0] : [1, value]);
    });
    return sortItems(this.#records, key, reverse !== (field !== sort));
  }
}

markNative('batch', MondoReport.prototype.batch);
nativeMethods(MondoReport.prototype, 'page(size, start, overlap=, orphan=, sort=, reverse=)', 'all(sort=, reverse=)');
nativeMethods(
  RecordStats.prototype,
  'firstValue(field=)',
  'lastValue(field=)',
  'percentOfTotal(field=, suffix=, default=, decimals=)',
);
