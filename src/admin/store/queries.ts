// Builds the queries that read a resource. Names go through `sql.id`, since Kysely would parse a dot or " as " in them.
import type { AliasedExpression, Expression, Kysely, RawBuilder, SelectQueryBuilder, SqlBool } from 'kysely';
import {
  decodeValue,
  encodeValue,
  isComparedAsText,
  matchValue,
  parseValue,
  selectValue,
} from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import { ApplicationError } from '../../errors/classes.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext, UntypedTables } from '../options.js';

/** The database, or a transaction in it. */
export type Executor = Kysely<UntypedTables>;

export type Query = SelectQueryBuilder<UntypedTables, string, object>;

/** Far below the limits of SQLite and PostgreSQL on parameters, also for a composite key. */
export const MAX_BATCH_SIZE = 500;
const MAX_WORD_COUNT = 8;

interface ColumnFragments {
  readonly reference: RawBuilder<unknown>;
  /** The SQL of `selectValue`, which has no parameters. */
  readonly selection: string;
}

/** By the alias of the table. Building and compiling these takes longer than a small query. */
const fragmentsByColumn = new WeakMap<ColumnInfo, Map<string, ColumnFragments>>();

function createFragments(column: ColumnInfo, alias: string): ColumnFragments {
  const { sql, createQueryId, PostgresQueryCompiler, SqliteQueryCompiler } = loadKysely();
  const compiler = column.dialect === 'postgres' ? new PostgresQueryCompiler() : new SqliteQueryCompiler();
  const compile = (fragment: RawBuilder<unknown>): string =>
    compiler.compileQuery(fragment.toOperationNode(), createQueryId()).sql;
  const reference = sql.raw(compile(sql.id(alias, column.name)));
  return { reference, selection: compile(selectValue(column, reference)) };
}

const getFragments = (column: ColumnInfo, alias: string): ColumnFragments =>
  fragmentsByColumn
    .getOrInsertComputed(column, () => new Map())
    .getOrInsertComputed(alias, () => createFragments(column, alias));

/** Qualified, since SQLite takes an unknown name in double quotes for a string. */
export const referToColumn = (column: ColumnInfo, alias = 't'): RawBuilder<unknown> =>
  getFragments(column, alias).reference;

export const referToTable = ({ table }: Resource): RawBuilder<unknown> => loadKysely().sql.id(...table.identifier);

const selectFrom = (executor: Executor, source: AliasedExpression<unknown, string>): Query =>
  executor.selectFrom(source as never) as unknown as Query;

/** Selects from all rows, whatever the scope. The table has the name `alias`. */
export const selectUnscoped = (executor: Executor, resource: Resource, alias = 't'): Query =>
  selectFrom(executor, referToTable(resource).as(alias));

/** Selects from the rows in the user's scope. The scope is a subquery, so its joins and `OR` stay within it. */
export function selectScoped(executor: Executor, ctx: AdminContext, resource: Resource, alias = 't'): Query {
  const { scope } = resource.options;
  if (!scope) return selectUnscoped(executor, resource, alias);
  const tableName = resource.table.identifier.at(-1) as string;
  const scoped = scope(selectUnscoped(executor, resource, tableName), ctx);
  if (!scoped?.isSelectQueryBuilder)
    throw new ApplicationError('misuse', `The scope of ${resource.name} must return its query, and cannot be async`);
  const { sql } = loadKysely();
  return selectFrom(
    executor,
    scoped
      .clearSelect()
      .select(sql`${sql.id(tableName)}.*` as never)
      .as(alias),
  );
}

/** Returns the select list for `columns`, whose results `decodeRows` reads. They are named by index, from `offset`. */
export const selectColumns = (columns: readonly ColumnInfo[], alias = 't', offset = 0): RawBuilder<unknown> =>
  loadKysely().sql.raw(
    columns.map((column, index) => `${getFragments(column, alias).selection} AS "${offset + index}"`).join(),
  );

/** For the key of a cached query. */
export const getColumnsKey = (columns: readonly ColumnInfo[]): string =>
  JSON.stringify(columns.map(({ name }) => name));

export function decodeRow(columns: readonly ColumnInfo[], result: unknown, offset = 0): Row {
  const row: Row = {};
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index] as ColumnInfo;
    row[column.name] = decodeValue(column, (result as ArrayLike<unknown>)[offset + index]);
  }
  return row;
}

export const decodeRows = (columns: readonly ColumnInfo[], results: readonly unknown[]): Row[] =>
  results.map((result) => decodeRow(columns, result));

export async function readRows(query: Query, columns: readonly ColumnInfo[]): Promise<Row[]> {
  return decodeRows(columns, await query.select(selectColumns(columns) as never).execute());
}

/** Matches the rows whose `columns` equal `values`. */
export function matchValues(
  columns: readonly ColumnInfo[],
  values: readonly CellValue[],
  alias = 't',
): RawBuilder<SqlBool> {
  const { sql } = loadKysely();
  const tests = columns.map((column, index) => matchValue(column, referToColumn(column, alias), values[index] ?? null));
  return sql`(${tests.length === 1 ? tests[0] : sql.join(tests, sql` AND `)})`;
}

/** Matches the rows whose `columns` equal one of `tuples`, of which there are 1 to `MAX_BATCH_SIZE`. */
export function matchAnyValues(
  columns: readonly ColumnInfo[],
  tuples: readonly (readonly CellValue[])[],
  alias = 't',
): RawBuilder<SqlBool> {
  const { sql } = loadKysely();
  const [column, ...others] = columns;
  if (!column || others.length > 0 || isComparedAsText(column)) {
    const tests = tuples.map((values) => matchValues(columns, values, alias));
    return sql`(${sql.join(tests, sql` OR `)})`;
  }
  const parameters = tuples.map(([value = null]) => encodeValue(column, value));
  return sql`${referToColumn(column, alias)} IN (${sql.join(parameters)})`;
}

/** Matches the rows whose `columns` equal `queryColumns` in a row of `query`. */
export function matchSubquery(
  columns: readonly ColumnInfo[],
  query: Query,
  queryColumns: readonly ColumnInfo[],
): RawBuilder<SqlBool> {
  const { sql } = loadKysely();
  const selections = queryColumns.map((column, index) => referToColumn(column).as(`c${index}`));
  return sql`(${sql.join(columns.map((column) => referToColumn(column)))}) IN ${query.select(selections)}`;
}

/** SQLite's LIKE ignores the case of ASCII letters only, so other words are matched by GLOB. */
function matchWord(column: ColumnInfo, word: string): RawBuilder<SqlBool> {
  const { sql } = loadKysely();
  const [reference, pattern] = [referToColumn(column), `%${word.replace(/[\\%_]/g, '\\$&')}%`];
  if (column.dialect === 'postgres') return sql`${reference}::text ILIKE ${pattern}`;
  if (!/[^ -~]/.test(word)) return sql`${reference} LIKE ${pattern} ESCAPE '\\'`;
  const classes = Array.from(word, (character) => {
    const variants = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    return variants.size > 1 || /[*?[]/.test(character) ? `[${[...variants].join('')}]` : character;
  });
  return sql`${reference} GLOB ${`*${classes.join('')}*`}`;
}

/**
 * Matches the rows in which each word of `text` is part of a text column, or equal to another kind of column, or meets
 * one of the conditions that `matchRelated` returns for it.
 */
export function matchSearch(
  columns: readonly ColumnInfo[],
  text: string,
  matchRelated?: (word: string) => Expression<SqlBool>[],
): Expression<SqlBool> {
  const { sql } = loadKysely();
  const words = text
    .toWellFormed()
    .split(/[\s\0]+/)
    .filter(Boolean)
    .slice(0, MAX_WORD_COUNT);
  const conditions = words.map((word) => {
    const tests: Expression<SqlBool>[] = columns.flatMap((column) => {
      if (/^(?:text|enum|json|array|unknown)$/.test(column.type.kind)) return matchWord(column, word);
      const value = parseValue(column.type, word);
      return value === undefined ? [] : matchValues([column], [value]);
    });
    tests.push(...(matchRelated?.(word) ?? []));
    return tests.length > 0 ? sql`(${sql.join(tests, sql` OR `)})` : sql`1 = 0`;
  });
  return conditions.length > 0 ? sql`(${sql.join(conditions, sql` AND `)})` : sql`1 = 1`;
}
