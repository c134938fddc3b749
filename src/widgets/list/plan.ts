// Checks a list's options, and fills in their defaults.

import { ApplicationError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { ENGLISH } from '../../i18n/messages/en.js';
import { labelFor } from '../../text/label.js';
import { createArraySource } from './array-source.js';
import type { Formats } from './formats.js';
import type { ChoiceValue, ColumnSettings, CsvSettings, ListFilter, ListOptions, Words } from './types.js';

export interface Column extends ColumnSettings<object> {
  readonly key: string;
  readonly label: string;
  readonly value: (row: object) => unknown;
  /** Whether the value is the row's property of that key. */
  readonly isProperty?: boolean;
}

export interface Filter {
  /** Its key in the address. */
  readonly key: string;
  readonly label: string;
  readonly type: 'search' | 'text' | 'date' | 'dateRange' | 'choice';
  readonly choices: readonly (readonly [value: ChoiceValue, text: string])[];
}

export interface Action {
  readonly name: string;
  readonly label: string;
  readonly confirm: string | undefined;
}

type Options<Name extends keyof ListOptions<object>> = { readonly [Key in Name]: ListOptions<object>[Key] };

export interface Plan extends Options<'count' | 'maxCount' | 'cursor' | 'key'> {
  readonly caption: string;
  readonly source: Exclude<ListOptions<object>['source'], readonly object[]>;
  readonly actions: readonly Action[];
  readonly name: string;
  readonly columns: readonly Column[];
  readonly sortable: readonly string[];
  /** The order at first, as the address would say it. */
  readonly sort: string | undefined;
  /** The search box is the first, if there is one. */
  readonly filters: readonly Filter[];
  readonly pageSize: number;
  readonly csv: CsvSettings | undefined;
}

export const SEARCH_KEY = 'q';
const OWN_KEYS = [SEARCH_KEY, 'sort', 'page', 'export'];
const OPTIONS =
  'caption source count maxCount cursor columns sortable sort search filters actions key pageSize csv name words'.split(
    ' ',
  );
const COLUMN_OPTIONS = 'key label value show href number date class footer only'.split(' ');

export const badList = (caption: string, fault: string): ApplicationError =>
  new ApplicationError('bad-argument', `The list ${JSON.stringify(caption)}: ${fault}`);

export const sortKeyOf = (order: string): string => (order[0] === '-' ? order.slice(1) : order);

function checkKeys(caption: string, owner: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw badList(caption, `${owner} has no "${unknown}"${didYouMean(unknown, known) || `; it has ${known.join(', ')}`}`);
}

type Translate = (text: string) => string;

function columnOf(
  caption: string,
  given: string | (ColumnSettings<object> & { readonly key: string }),
  translate: Translate,
): Column {
  const settings = typeof given === 'string' ? { key: given } : given;
  if (typeof settings?.key !== 'string') throw badList(caption, 'a column is a key, or an object with a "key"');
  const { key, label = translate(labelFor(key)), only } = settings;
  checkKeys(caption, `the column "${key}"`, settings, COLUMN_OPTIONS);
  if (only !== undefined && only !== 'page' && only !== 'csv')
    throw badList(caption, `"only" of the column "${key}" is 'page' or 'csv'`);
  const { value = (row) => (row as Record<string, unknown>)[key] } = settings;
  return { ...settings, label, value, isProperty: !settings.value };
}

function filterOf(caption: string, key: string, given: ListFilter, translate: Translate): Filter {
  if (OWN_KEYS.includes(key)) throw badList(caption, `a filter cannot be named "${key}", which the list uses itself`);
  checkKeys(caption, `the filter "${key}"`, given, ['label', 'choices', 'type']);
  const { label = translate(labelFor(key)) } = given;
  if ('choices' in given) {
    const choices = given.choices.map((each) => (typeof each === 'object' ? each : ([each, String(each)] as const)));
    return { key, label, type: 'choice', choices };
  }
  if (['text', 'date', 'dateRange'].includes(given.type)) return { key, label, type: given.type, choices: [] };
  throw badList(caption, `the filter "${key}" needs "choices", or the "type" 'text', 'date' or 'dateRange'`);
}

function parseActions({ caption, actions = {}, key }: ListOptions<object>, translate: Translate): Action[] {
  if (Array.isArray(actions)) throw badList(caption, '"actions" must be an object, such as { approve: true }');
  return Object.entries(actions).flatMap(([name, action]) => {
    if (typeof key !== 'function') throw badList(caption, '"actions" needs "key", a function such as (row) => row.id');
    if (!/^[a-z][\w-]*$/i.test(name))
      throw badList(caption, `the action "${name}" must be named with letters, digits, "_" and "-"`);
    if (!action) return [];
    if (action !== true && typeof action !== 'object')
      throw badList(
        caption,
        `the action "${name}" must be a boolean or { label, confirm }; its code belongs in the page's "actions"`,
      );
    const settings = action === true ? {} : action;
    checkKeys(caption, `the action "${name}"`, settings, ['label', 'confirm']);
    return { name, label: settings.label ?? translate(labelFor(name)), confirm: settings.confirm };
  });
}

function checkOrder({ caption, columns, sortable, sort }: Plan): void {
  if (sort === undefined) return;
  if (!sortable.includes(sortKeyOf(sort))) throw badList(caption, `"sort" is "${sort}", which is not in "sortable"`);
  const keys = columns.map(({ key }) => key);
  // The order at first may be by something that is not shown.
  const stray = sortable.find((key) => key !== sortKeyOf(sort) && !keys.includes(key));
  if (stray !== undefined) throw badList(caption, `"${stray}" in "sortable" is no column${didYouMean(stray, keys)}`);
}

export function planOf(options: ListOptions<object>, words: Words, formats: Formats, translate: Translate): Plan {
  const caption = options?.caption;
  if (typeof caption !== 'string' || caption.trim() === '')
    throw new ApplicationError('bad-argument', 'listFor needs a "caption", which names the list for its readers');
  checkKeys(caption, 'listFor', options, OPTIONS);
  const { name = '', sortable = [], sort = sortable[0], search, pageSize = 25, csv, source } = options;
  if (options.words) checkKeys(caption, '"words"', options.words, Object.keys(ENGLISH.list));
  if (typeof source !== 'function' && !Array.isArray(source))
    throw badList(caption, '"source" must be a function that returns rows, or an array');
  if (typeof source !== 'function' && (options.count || options.cursor))
    throw badList(caption, '"count" and "cursor" cannot be used when "source" is an array');
  if (!Array.isArray(options.columns) || options.columns.length === 0)
    throw badList(caption, '"columns" must list at least one');
  if (!Number.isSafeInteger(pageSize) || pageSize < 1)
    throw badList(caption, `"pageSize" must be a whole number from 1, not ${pageSize}`);
  if (options.maxCount !== undefined && !(options.count && Number.isSafeInteger(options.maxCount)))
    throw badList(caption, `"maxCount" must be a whole number and needs "count", received ${options.maxCount}`);
  if (!/^[\w-]*$/.test(name)) throw badList(caption, `"name" may have letters, digits, "_" and "-", unlike "${name}"`);
  if (csv && typeof csv !== 'string') {
    if (typeof csv.filename !== 'string') throw badList(caption, '"csv" is a file name, or an object with "filename"');
    checkKeys(caption, '"csv"', csv, ['filename', 'delimiter', 'decimal']);
  }

  const columns = options.columns.map((column) => columnOf(caption, column, translate));
  const twin = columns.find(({ key }, at) => columns.findIndex((other) => other.key === key) < at);
  if (twin) throw badList(caption, `two columns have the key "${twin.key}"`);
  const filters = Object.entries(options.filters ?? {}).map(([key, filter]) =>
    filterOf(caption, key, filter, translate),
  );
  if (search)
    filters.unshift({ key: SEARCH_KEY, label: search === true ? words.search : search, type: 'search', choices: [] });
  const file = typeof csv === 'string' ? { filename: csv } : csv || undefined;
  const queries = typeof source === 'function' ? { source } : createArraySource(source, columns, filters, formats);
  const actions = parseActions(options, translate);
  const { count, maxCount, cursor, key } = options;
  const plan = {
    caption,
    count,
    maxCount,
    cursor,
    key,
    ...queries,
    actions,
    name,
    columns,
    sortable,
    sort,
    filters,
    pageSize,
    csv: file,
  };
  checkOrder(plan);
  // Sorting by a column that is neither shown nor exported would reveal the order of its values.
  const isHidden = (key: string): boolean =>
    key !== sortKeyOf(sort ?? '') && columns.some((column) => column.key === key && column.only === 'csv');
  if (!file) plan.sortable = sortable.filter((key) => !isHidden(key));
  return plan;
}
