// Reads a list's order, filters and page from the address, and writes the addresses of its links.
import { getInputKeys, parseFilter, sanitizeText } from './filter-values.js';
import { type Filter, type Plan, SEARCH_KEY, sortKeyOf } from './plan.js';
import type { ListSelection, Words } from './types.js';

type Pair = [key: string, text: string];

const formatQuery = (pairs: Pair[]): string => (pairs.length > 0 ? String(new URLSearchParams(pairs)) : '');

/** A value in the URL that the list cannot apply. */
export interface UrlProblem {
  readonly messageKey: keyof Words;
  readonly filter?: Filter;
}

export class ListAddress {
  /** The order, with `-` in front for descending. */
  readonly order: string | undefined;
  readonly page: number;
  readonly wantsExport: boolean;
  readonly selection: ListSelection;
  readonly problems: UrlProblem[] = [];
  readonly #plan: Plan;
  readonly #path: string;
  readonly #texts = new Map<string, string>();
  /** The keys of the page and of its other lists, which every link keeps. */
  readonly #others: readonly Pair[];
  readonly #filterPairs: Pair[];
  /** The query string of `#others` and `#filterPairs`, with which most links start. */
  readonly #baseQuery: string;

  constructor(plan: Plan, url: string, timeZone: string) {
    const mark = url.includes('?') ? url.indexOf('?') : url.length;
    const query = new URLSearchParams(url.slice(mark + 1));
    this.#plan = plan;
    // Two slashes in front would name another host.
    this.#path = url.slice(0, mark).replace(/^(?=\/[/\\])/, '/.');
    const take = (key: string): string => {
      if (query.size === 0) return '';
      const text = query.getAll(this.keyFor(key)).at(-1) ?? '';
      query.delete(this.keyFor(key));
      return text;
    };
    const [order, page] = [take('sort'), take('page')];
    this.order = plan.sortable.includes(sortKeyOf(order)) ? order : plan.sort;
    this.page = /^[1-9]\d{0,8}$/.test(page) ? Number(page) : 1;
    this.wantsExport = take('export') === 'csv';
    for (const filter of plan.filters)
      for (const key of getInputKeys(filter)) this.#texts.set(key, sanitizeText(filter, take(key)));
    this.#others = query.size === 0 ? [] : [...query];

    const values: Record<string, ListSelection['filters'][string]> = {};
    for (const filter of plan.filters) {
      if (filter.type === 'search') continue;
      const texts = getInputKeys(filter).map((key) => this.textOf(key));
      const { value, messageKey } = parseFilter(filter, texts, timeZone);
      values[filter.key] = value;
      if (messageKey) this.problems.push({ messageKey, filter });
    }
    // A list that cannot be sorted leaves the key to its page.
    if (order !== '' && order !== this.order && plan.sort !== undefined)
      this.problems.push({ messageKey: 'unknownSort' });
    if (page !== '' && page !== String(this.page)) this.problems.push({ messageKey: 'unknownPage' });
    const search = this.textOf(SEARCH_KEY).trim();
    this.selection = {
      sort: (this.order && sortKeyOf(this.order)) as string,
      direction: this.order?.startsWith('-') ? 'desc' : 'asc',
      search,
      like: `%${search.replace(/[\\%_]/g, '\\$&')}%`,
      filters: values,
    };
    // Blank text is no search, but it is an invalid choice or date.
    const isUsed = ([, text]: Pair): boolean => (this.hasInvalidFilter ? text : text.trim()) !== '';
    this.#filterPairs = [...this.#texts].filter(isUsed).map(([key, text]) => [this.keyFor(key), text]);
    this.#baseQuery = formatQuery([...this.#others, ...this.#filterPairs]);
  }

  /** Whether a filter is invalid, in which case no row matches. */
  get hasInvalidFilter(): boolean {
    return this.problems.some(({ filter }) => filter);
  }

  /** A query string of the filters alone, which identifies the set of matching rows. */
  get filterQuery(): string {
    return formatQuery(this.#filterPairs);
  }

  get isFiltered(): boolean {
    return this.#filterPairs.length > 0;
  }

  /** The id of a named list. Its links lead there, since it may be far down the page. */
  get anchor(): string | undefined {
    return this.#plan.name ? `list-${this.#plan.name}` : undefined;
  }

  /** Where the filter form is sent. */
  get action(): string {
    return this.#link('');
  }

  /** What the filter form must send besides its controls. */
  get hiddenPairs(): Pair[] {
    return [...this.#others, ...this.#orderPairs(this.order)];
  }

  get unfiltered(): string {
    return this.#link(formatQuery(this.hiddenPairs));
  }

  get exported(): string {
    return `${this.#path}?${this.#appendPair(this.#getQuery(this.order), 'export', 'csv')}`;
  }

  keyFor(key: string): string {
    return this.#plan.name ? `${this.#plan.name}.${key}` : key;
  }

  textOf(filterKey: string): string {
    return this.#texts.get(filterKey) ?? '';
  }

  /** The first page by this key, or by its reverse if the list is in that order now. */
  sortedBy(key: string): string {
    return this.#link(this.#getQuery(this.order === key ? `-${key}` : key));
  }

  atPage(page: number): string {
    const query = this.#getQuery(this.order);
    return this.#link(page === 1 ? query : this.#appendPair(query, 'page', String(page)));
  }

  #getQuery(order: string | undefined): string {
    if (order === undefined || order === this.#plan.sort) return this.#baseQuery;
    return this.#appendPair(this.#baseQuery, 'sort', order);
  }

  /** `key` is one of the list's own, which like its name needs no encoding. */
  #appendPair(query: string, key: string, text: string): string {
    const pair = /^[\w-]*$/.test(text) ? `${this.keyFor(key)}=${text}` : formatQuery([[this.keyFor(key), text]]);
    return query === '' ? pair : `${query}&${pair}`;
  }

  #orderPairs(order: string | undefined): Pair[] {
    return order === undefined || order === this.#plan.sort ? [] : [[this.keyFor('sort'), order]];
  }

  #link(query: string): string {
    return this.#path + (query && `?${query}`) + (this.anchor ? `#${this.anchor}` : '');
  }
}
