// The filters of a resource's list: their controls, and the conditions that they add to its query.
import type { Expression, SqlBool } from 'kysely';
import { encodeValue, formatValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { DateRange, ListFilter, ListSelection } from '../../widgets/index.js';
import { getChoiceLabels, type Presenter } from '../display/presenter.js';
import { formatKey, parseKey } from '../model/keys.js';
import type { Relation, Resource } from '../model/resource.js';
import { zipValues } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { countRows, MAX_COUNT } from '../store/counts.js';
import type { Executor, Query } from '../store/queries.js';
import { matchSearch, matchSubquery, matchValues, readRows, referToColumn, selectScoped } from '../store/queries.js';
import { searchTargets } from '../store/titles.js';
import { chooseFilterColumns, chooseSearchColumns, hasTitles, isDateColumn } from './defaults.js';

type Choice = [key: string, label: string];

/** With more values than this, a filter is a text input. */
const MAX_CHOICE_COUNT = 50;
const LARGE_TARGET_TTL_MS = 60_000;
/** The choice for null, which `formatKey` never returns. */
const NULL_KEY = '~null';
const RESERVED_KEY = /^(?:q|sort|page|export|next|_v|__proto__)$/;

/** When each target must be counted again, of those that had too many records for a choice and have no scope. */
const largeTargetExpiries = new WeakMap<Resource, number>();

/** Returns the key in the URL of the filter that compares `columnNames` with values as `formatKey` writes them. */
export const getFilterKey = (columnNames: readonly string[]): string =>
  columnNames.join(',').replace(RESERVED_KEY, '$&~');

function matchChoice(columns: readonly ColumnInfo[], key: string): Expression<SqlBool> {
  const { sql } = loadKysely();
  if (key === NULL_KEY) return sql`${referToColumn(columns.at(-1) as ColumnInfo)} IS NULL`;
  const values = parseKey(columns, key);
  return values ? matchValues(columns, values) : sql`1 = 0`;
}

function matchDateRange(column: ColumnInfo, { from, to, start, end }: DateRange): Expression<SqlBool> {
  const { sql } = loadKysely();
  const isStoredAsText = column.dialect === 'sqlite' && (column.temporalFormat?.unit ?? 'text') === 'text';
  const encodeBound = (day: string, instant: Date): Expression<unknown> => {
    if (column.type.kind === 'instant') return encodeValue(column, instant.toISOString());
    // The text of a day sorts before every spelling of a time on that day.
    return isStoredAsText ? sql`${day}` : encodeValue(column, day);
  };
  const reference = referToColumn(column);
  const tests = [sql`${reference} IS NOT NULL`];
  // PostgreSQL has no year 0, in which the first day starts east of Greenwich.
  if (from && start && start.getUTCFullYear() > 0) tests.push(sql`${reference} >= ${encodeBound(from, start)}`);
  if (to && end) tests.push(sql`${reference} < ${encodeBound(`${Temporal.PlainDate.from(to).add({ days: 1 })}`, end)}`);
  return sql`(${sql.join(tests, sql` AND `)})`;
}

/** Matches the rows whose target is in the user's scope, and has `text` in its `searchColumns`. */
function matchTarget(
  executor: Executor,
  ctx: AdminContext,
  { source, columns, target, targetColumns }: Relation,
  searchColumns: readonly ColumnInfo[],
  text: string,
): Expression<SqlBool> {
  const targets = selectScoped(executor, ctx, target).where(matchSearch(searchColumns, text));
  return matchSubquery(source.getColumns(columns), targets, target.getColumns(targetColumns));
}

export class Filters {
  /** For `listFor`. */
  readonly controls: Record<string, ListFilter> = {};
  readonly searchColumns: readonly ColumnInfo[];
  readonly #presenter: Presenter;
  readonly #resource: Resource;
  readonly #matchers = new Map<string, (value: never, executor: Executor) => Expression<SqlBool>>();

  constructor(presenter: Presenter, resource: Resource) {
    this.#presenter = presenter;
    this.#resource = resource;
    this.searchColumns = chooseSearchColumns(presenter.ctx, resource);
  }

  /** Adds the resource's filters, and one for each other foreign key that the URL names. */
  async load(executor: Executor): Promise<void> {
    const { ctx } = this.#presenter;
    const resource = this.#resource;
    for (const column of chooseFilterColumns(ctx, resource)) {
      const relation = this.#presenter.findRelation(resource, column);
      if (relation) await this.#addRelation(executor, relation, relation.target.canLookUp(ctx));
      else if (isDateColumn(column)) this.#addDateRange(column);
      else await this.#addValues(executor, column);
    }
    for (const relation of resource.relations) {
      const key = getFilterKey(relation.columns);
      if (ctx.query[key] && !this.#matchers.has(key) && resource.canReadAll(ctx, relation.columns))
        await this.#addRelation(executor, relation, false);
    }
  }

  /** Selects from the rows in the user's scope that match the search and the filters. */
  select(executor: Executor, { search, filters }: ListSelection): Query {
    let query = selectScoped(executor, this.#presenter.ctx, this.#resource);
    if (search) query = query.where(this.#matchSearch(executor, search));
    for (const [key, match] of this.#matchers)
      if (filters[key] !== undefined) query = query.where(match(filters[key] as never, executor));
    return query;
  }

  /** Whether `select` adds no condition. */
  isWholeTable({ search, filters }: ListSelection): boolean {
    return !this.#resource.options.scope && !search && this.#matchers.keys().every((key) => filters[key] === undefined);
  }

  /** A foreign key matches by its target's title, and by its own value if the user sees no title. */
  #matchSearch(executor: Executor, text: string): Expression<SqlBool> {
    const { ctx } = this.#presenter;
    const [columns, relations]: [ColumnInfo[], Relation[]] = [[], []];
    for (const column of this.searchColumns) {
      const relation = this.#presenter.findRelation(this.#resource, column);
      if (relation && hasTitles(ctx, relation)) relations.push(relation);
      if (!relation || !hasTitles(ctx, relation) || column.type.kind === 'text') columns.push(column);
    }
    return matchSearch(columns, text, (word) =>
      relations.map((relation) => matchTarget(executor, ctx, relation, relation.target.getTitleColumns(ctx), word)),
    );
  }

  #addDateRange(column: ColumnInfo): void {
    const key = getFilterKey([column.name]);
    this.controls[key] = { label: this.#resource.getColumnLabel(column.name), type: 'dateRange' };
    this.#matchers.set(key, (range: DateRange) => matchDateRange(column, range));
  }

  /** Adds a choice if `choices` has all values or the URL has one, and a text input if there are too many. */
  #addControls(
    columnNames: readonly string[],
    choices: readonly Choice[] | undefined,
    requestedChoice: Choice | undefined,
    matchText: ((text: string, executor: Executor) => Expression<SqlBool>) | undefined,
  ): void {
    const { ctx, translate } = this.#presenter;
    const columns = this.#resource.getColumns(columnNames);
    const { name, isNullable } = columns.at(-1) as ColumnInfo;
    const [key, label] = [getFilterKey(columnNames), this.#resource.getColumnLabel(name)];
    if (choices || ctx.query[key]) {
      const allChoices = [...(choices ?? [])];
      if (requestedChoice && !allChoices.some(([value]) => value === requestedChoice[0]))
        allChoices.push(requestedChoice);
      if (isNullable) allChoices.push([NULL_KEY, translate('emptyValue')]);
      this.controls[key] = { label, choices: allChoices };
      this.#matchers.set(key, (choice: string) => matchChoice(columns, choice));
    }
    const textKey = `${key}.search`;
    if (matchText && (!this.#matchers.has(key) || ctx.query[textKey])) {
      this.controls[textKey] = { label, type: 'text' };
      this.#matchers.set(textKey, matchText);
    }
  }

  #parseRequestedValues(resource: Resource, columnNames: readonly string[], key: string): CellValue[] | undefined {
    const text = this.#presenter.ctx.query[key];
    return text ? parseKey(resource.getColumns(columnNames), text) : undefined;
  }

  async #addValues(executor: Executor, column: ColumnInfo): Promise<void> {
    const { name, type } = column;
    const format = this.#presenter.createFormatter(this.#resource, column, true);
    const toChoice = (value: CellValue): Choice => [formatKey([value]), format(value).trim() || '“ ”'];
    const declaredValues = getChoiceLabels(this.#resource, column)?.keys().toArray() ?? type.choices;
    const values =
      declaredValues ?? (type.kind === 'boolean' ? [true, false] : await this.#readValues(executor, column));
    const requestedChoice = this.#parseRequestedValues(this.#resource, [name], getFilterKey([name]))?.map(toChoice)[0];
    this.#addControls([name], values?.map(toChoice), requestedChoice, (text) => matchSearch([column], text));
  }

  /** Returns the distinct values of `column`, unless there are too many values or rows. */
  async #readValues(executor: Executor, column: ColumnInfo): Promise<CellValue[] | undefined> {
    if (column.type.kind !== 'text' && column.type.kind !== 'integer') return undefined;
    const query = selectScoped(executor, this.#presenter.ctx, this.#resource);
    if ((await countRows(executor, query)) > MAX_COUNT) return undefined;
    const reference = referToColumn(column);
    const distinct = query.where(reference, 'is not', null).groupBy(reference).orderBy(reference);
    const rows = await readRows(distinct.limit(MAX_CHOICE_COUNT + 1), [column]);
    return rows.length > MAX_CHOICE_COUNT ? undefined : rows.map((row) => row[column.name] as CellValue);
  }

  /** Returns every record of the target that the user may read, unless there are too many. */
  async #readTargetChoices(executor: Executor, relation: Relation): Promise<Choice[] | undefined> {
    const { ctx, formats } = this.#presenter;
    const { target } = relation;
    if ((largeTargetExpiries.get(target) ?? 0) > Date.now()) return undefined;
    const records = await searchTargets(executor, ctx, relation, '', MAX_CHOICE_COUNT + 1);
    this.#presenter.addTargets(relation, records);
    if (records.length > MAX_CHOICE_COUNT) {
      if (!target.options.scope) largeTargetExpiries.set(target, Date.now() + LARGE_TARGET_TTL_MS);
      return undefined;
    }
    records.sort((one, other) => formats.collator.compare(one.title, other.title));
    return records.map(({ values, title }) => [formatKey(values), title]);
  }

  /** Without `listsTargets`, the filter has only the value in the URL. */
  async #addRelation(executor: Executor, relation: Relation, listsTargets: boolean): Promise<void> {
    const { ctx } = this.#presenter;
    const { columns, target, targetColumns } = relation;
    const choices = listsTargets ? await this.#readTargetChoices(executor, relation) : undefined;
    const values = this.#parseRequestedValues(target, targetColumns, getFilterKey(columns));
    let requestedChoice: Choice | undefined;
    if (values) {
      const row = zipValues(columns, values);
      await this.#presenter.loadTargets(executor, [relation], [row]);
      const title = this.#presenter.findTarget(relation, row)?.title ?? values.map(formatValue).join(', ');
      requestedChoice = [formatKey(values), title];
    }
    const matchTitle = (text: string, queryExecutor: Executor): Expression<SqlBool> =>
      matchTarget(
        queryExecutor,
        ctx,
        relation,
        [...new Set([...target.getTitleColumns(ctx), ...target.keyColumns])],
        text,
      );
    this.#addControls(columns, choices, requestedChoice, listsTargets ? matchTitle : undefined);
  }
}
