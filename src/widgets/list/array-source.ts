// Searches, filters, sorts and pages rows that are in memory.
import { getEpochMilliseconds, toWallClock } from '../../calendar/date-values.js';
import { cellText } from '../../tables/cell-text.js';
import { createSearchNormalizer } from '../../text/search-normalizer.js';
import { containsOnlyDays, getRepresentedDay } from './dates.js';
import { extractText } from './extract-text.js';
import { type Formats, isDecimalText, isNumeric, parseDateText } from './formats.js';
import type { Column, Filter, Plan } from './plan.js';
import type { ChoiceValue, DateRange, ListSelection } from './types.js';

type Predicate = (row: object) => boolean;
type SortValue = number | bigint | string | undefined;

/** Returns `value` as a date object if it is ISO 8601 text or milliseconds. */
const parseDate = (value: unknown): unknown =>
  typeof value === 'string' ? parseDateText(value) : typeof value === 'number' ? new Date(value) : value;

/** Returns undefined for a blank value. */
function getSortValue(value: unknown, { number, date }: Column): SortValue {
  if (isNumeric(value)) return value;
  if (typeof value === 'boolean' || (number && isDecimalText(value))) return Number(value);
  const parsed = date ? parseDate(value) : value;
  const epochMilliseconds = getEpochMilliseconds(parsed);
  if (!Number.isNaN(epochMilliseconds)) return epochMilliseconds;
  if (value instanceof Date || typeof value === 'number') return undefined;
  return toWallClock(parsed, 'UTC')?.toZonedDateTime('UTC').epochMilliseconds ?? (cellText(value) || undefined);
}

/** Numbers come before texts. Blank values come last in both directions, and ties keep their order. */
function sortRows(rows: readonly object[], column: Column, isDescending: boolean, locale: string): object[] {
  const { compare } = new Intl.Collator(locale, { numeric: true });
  const compareValues = (left: SortValue, right: SortValue): number => {
    if (left === undefined || right === undefined) return Number(left === undefined) - Number(right === undefined);
    const [first, second] = isDescending ? [right, left] : [left, right];
    if (typeof first === 'string') return typeof second === 'string' ? compare(first, second) : 1;
    return typeof second === 'string' ? -1 : Number(first > second) - Number(first < second);
  };
  return rows
    .map((row) => ({ row, value: getSortValue(column.value(row), column) }))
    .sort((left, right) => compareValues(left.value, right.value))
    .map(({ row }) => row);
}

/** Returns the `source` and `count` for `rows`. A filter or sort key that is no column is a property of the row. */
export function createArraySource(
  rows: readonly object[],
  columns: readonly Column[],
  filters: readonly Filter[],
  { locale, timeZone }: Formats,
): Pick<Plan, 'source' | 'count'> {
  const getColumn = (key: string): Column =>
    columns.find((column) => column.key === key) ?? { key, label: key, value: (row) => Reflect.get(row, key) };

  /** `show` may mask a value, so its text is searched instead. */
  function createTextPredicate(searched: readonly Column[], searchText: string): Predicate {
    const normalize = createSearchNormalizer(locale);
    const terms = normalize(searchText).split(/\s+/);
    return (row) => {
      const texts = searched.map(({ show, value }) => (show ? extractText(show(row)) : cellText(value(row))));
      const text = normalize(texts.join('\n'));
      return terms.every((term) => text.includes(term));
    };
  }

  /** Compares the day that the column shows. */
  function createDayPredicate(column: Column, from: string | undefined, to: string | undefined): Predicate {
    const isDayColumn = containsOnlyDays(
      rows.map((row) => parseDate(column.value(row))),
      timeZone,
    );
    return (row) => {
      const value = parseDate(column.value(row));
      const day =
        getRepresentedDay(value, column, isDayColumn, timeZone) ??
        toWallClock(value, column.date?.timeZone ?? timeZone)?.toPlainDate();
      return day !== undefined && (!from || String(day) >= from) && (!to || String(day) <= to);
    };
  }

  function createPredicate({ key, type }: Filter, value: ChoiceValue | DateRange): Predicate {
    const column = getColumn(key);
    if (typeof value === 'object') return createDayPredicate(column, value.from, value.to);
    if (type === 'date') return createDayPredicate(column, String(value), String(value));
    if (type === 'text') return createTextPredicate([column], String(value));
    return (row) => [column.value(row)].flat().some((item) => String(item) === String(value));
  }

  function selectRows({ search, filters: values, sort, direction }: ListSelection): readonly object[] {
    const predicates = filters.flatMap((filter) => {
      const value = values[filter.key];
      return value === undefined ? [] : createPredicate(filter, value);
    });
    const visibleColumns = columns.filter(({ only }) => only !== 'csv');
    if (search) predicates.push(createTextPredicate(visibleColumns, search));
    const matches = rows.filter((row) => predicates.every((predicate) => predicate(row)));
    return sort === undefined ? matches : sortRows(matches, getColumn(sort), direction === 'desc', locale);
  }

  // All queries for one URL have the same `filters` object.
  const results = new WeakMap<object, readonly object[]>();
  const getMatches = (query: ListSelection): readonly object[] =>
    results.getOrInsertComputed(query.filters, () => selectRows(query));
  return {
    source: (query) => getMatches(query).slice(query.offset, query.offset + query.limit),
    count: (query) => getMatches(query).length,
  };
}
