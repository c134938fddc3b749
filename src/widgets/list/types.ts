import type { Content } from '../../html/index.js';
import type { Messages } from '../../i18n/messages/en.js';

/** The built-in messages of a list. `{name}` is a placeholder. */
export type Words = Messages['list'];

type MaybePromise<Value> = Value | PromiseLike<Value>;

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

export type ChoiceValue = string | number | boolean;

/** Identifies a row in a selection. */
export type RowKey = string | number | bigint;

/** The value of a `dateRange` filter. At least one of `from` and `to` is defined. */
export interface DateRange {
  /** The first day, such as `'2026-04-03'`. */
  readonly from: string | undefined;
  /** The last day, inclusive. */
  readonly to: string | undefined;
  /** The first instant of `from` in the user's time zone. Compare with `>=`. */
  readonly start: Date | undefined;
  /** The first instant after `to` in the user's time zone. Compare with `<`. */
  readonly end: Date | undefined;
}

/** A button that runs the page's action of the same name on the selected rows. */
export interface ListAction {
  /** Default: from the action's name. */
  readonly label?: string | undefined;
  /** A question that the user must confirm first. `{count}` is the number of selected rows. */
  readonly confirm?: string | undefined;
}

/** A control beside the search box: a choice among values, or inputs for text, a day or a range of days. */
export type ListFilter = { readonly label?: string } & (
  | { readonly choices: readonly (ChoiceValue | readonly [value: ChoiceValue, text: string])[] }
  | { readonly type: 'text' | 'date' | 'dateRange' }
);

export type ListFilters = Readonly<Record<string, ListFilter>>;

type ValueOf<Choice> = Choice extends readonly [infer Value, string] ? Value : Choice;

type FilterValue<Filter> = Filter extends { readonly choices: readonly (infer Choice)[] }
  ? ValueOf<Choice>
  : Filter extends { readonly type: infer Type }
    ? Type extends 'dateRange'
      ? DateRange
      : string
    : never;

/** Which rows the visitor wants, and in what order. */
export interface ListSelection<Sort extends string = string, Filters extends ListFilters = ListFilters> {
  /** Always one of `sortable`, so it may be written into SQL. */
  readonly sort: [Sort] extends [never] ? undefined : Sort;
  readonly direction: 'asc' | 'desc';
  /** What was typed in the search box, trimmed. */
  readonly search: string;
  /** `search` as a pattern for `LIKE ? ESCAPE '\'`, which finds it anywhere in a text. */
  readonly like: string;
  /** Undefined for a filter that is not in use. A day is text such as `'2026-04-03'`. */
  readonly filters: { readonly [Name in keyof Filters]: FilterValue<Filters[Name]> | undefined };
}

/** What a source is asked. */
export interface ListQuery<Sort extends string = string, Filters extends ListFilters = ListFilters>
  extends ListSelection<Sort, Filters> {
  readonly offset: number;
  readonly limit: number;
}

export interface ColumnSettings<Row> {
  /** Default: from the key, so that `dueDate` is "Due date". */
  readonly label?: string;
  /** The cell's value, on the page and in the export. Default: the row's property. */
  readonly value?: (row: Row) => unknown;
  /** What the page and the export show in place of the value. Text is escaped. */
  readonly show?: (row: Row) => Content;
  /** The address that the cell links to, if any. */
  readonly href?: (row: Row) => string | null | undefined | false;
  /** How to write numbers, and text such as `'1234.50'`. */
  readonly number?: Intl.NumberFormatOptions;
  /** How to write Dates, Temporal values and ISO 8601 text. The default time zone is `ctx.timeZone`. */
  readonly date?: Intl.DateTimeFormatOptions;
  /** The class of the column's cells. */
  readonly class?: string;
  /** A cell below the rows, such as a total. It is not exported. */
  readonly footer?: Content;
  /** For a column that is only on the page, or only in the export. */
  readonly only?: 'page' | 'csv';
}

/** A key of the row, alone or with settings. Any other key needs `value`. */
export type ListColumn<Row> =
  | (keyof Row & string)
  | (ColumnSettings<Row> & { readonly key: keyof Row & string })
  | (ColumnSettings<Row> & { readonly key: string; readonly value: (row: Row) => unknown });

export interface CsvSettings {
  readonly filename: string;
  /** One character; a comma by default. */
  readonly delimiter?: string;
  /** The decimal mark; a point by default. */
  readonly decimal?: '.' | ',';
}

/** TypeScript infers from top to bottom, so write `source` before `columns`. */
export interface ListOptions<
  Row,
  Sort extends string = string,
  Filters extends ListFilters = ListFilters,
  Key extends RowKey = RowKey,
> {
  /** Names the table, and its search form and pager for a screen reader. */
  readonly caption: string;
  /** Returns at most `limit` rows, after skipping `offset`. An array of all rows is searched, filtered and sorted by the list. */
  readonly source: ((query: ListQuery<NoInfer<Sort>, NoInfer<Filters>>) => MaybePromise<Rows<Row>>) | readonly Row[];
  /** How many rows match. Without it the pager has no last page. */
  readonly count?: (
    selection: ListSelection<NoInfer<Sort>, NoInfer<Filters>>,
  ) => MaybePromise<number | bigint | string>;
  /** `count` may stop above this number, and the list then says "more than". It is not called on the last page. */
  readonly maxCount?: number;
  /** All matching rows from a cursor, for the export. Without it `source` is asked again and again. */
  readonly cursor?: (selection: ListSelection<NoInfer<Sort>, NoInfer<Filters>>) => MaybePromise<Rows<NoInfer<Row>>>;
  readonly columns: readonly ListColumn<NoInfer<Row>>[];
  /** The keys of the columns that can be sorted by. */
  readonly sortable?: readonly Sort[];
  /** The order at first, with `-` for descending. Default: the first of `sortable`. */
  readonly sort?: NoInfer<Sort | `-${Sort}`>;
  /** Draws a search box. Text is its label. */
  readonly search?: boolean | string;
  readonly filters?: Filters;
  /** Bulk actions by name. With at least one that is not false, rows can be selected. */
  readonly actions?: Readonly<Record<string, ListAction | boolean | undefined>>;
  /** Returns the unique key of a row, which `withSelection` passes on. Required with `actions`. */
  readonly key?: (row: NoInfer<Row>) => Key;
  /** Default 25. */
  readonly pageSize?: number;
  /** Offers the export, under this file name. */
  readonly csv?: string | CsvSettings | false | undefined;
  /** Stands before the list's keys in the address, as in `open.page=2`. Lists that share a page need one each. */
  readonly name?: string;
  /** Texts to use in place of the list's own. */
  readonly words?: Partial<Words>;
}
