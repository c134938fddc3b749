// Reads one record by its key, and in the same query the titles that its foreign keys show.
import { getMatchParameter, isComparedAsText } from '../../database/catalog/index.js';
import type { CellValue } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { Relation, Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import {
  decodeRow,
  type Executor,
  getColumnsKey,
  matchValues,
  referToColumn,
  referToTable,
  selectColumns,
  selectScoped,
  selectUnscoped,
} from './queries.js';
import { runCached } from './query-cache.js';
import { TargetReader, type TargetRecord } from './titles.js';

/** Far below the limit of SQLite on the tables of a join. The titles of further foreign keys are read separately. */
const MAX_JOIN_COUNT = 12;

export interface TitledRecord {
  readonly row: Row;
  /** A foreign key is absent if it is null, or if its record is missing, hidden or was not read. */
  readonly targets: ReadonlyMap<Relation, TargetRecord>;
}

const getParameters = ({ keyColumns }: Resource, keyValues: readonly CellValue[]): unknown[] =>
  keyColumns.map((column, index) => getMatchParameter(column, keyValues[index] ?? null));

async function readWithTargets(
  executor: Executor,
  ctx: AdminContext,
  resource: Resource,
  keyValues: readonly CellValue[],
  relations: readonly Relation[],
): Promise<TitledRecord | undefined> {
  const { columns } = resource.table;
  const readers = relations.map((relation) => new TargetReader(ctx, relation));
  const isScoped = resource.options.scope || relations.some(({ target }) => target.options.scope);
  const joinKeys = readers.map(
    (reader) => `${resource.relations.indexOf(reader.relation)}:${getColumnsKey(reader.columns)}`,
  );
  const [result] = await runCached(executor, {
    owner: resource,
    key: isScoped ? undefined : `record ${joinKeys}`,
    parameters: getParameters(resource, keyValues),
    hasIndexedColumns: true,
    build() {
      const { sql } = loadKysely();
      let query = selectScoped(executor, ctx, resource).select(selectColumns(columns) as never);
      let offset = columns.length;
      for (const [index, reader] of readers.entries()) {
        const { target, targetColumns, columns: names } = reader.relation;
        const alias = `r${index}`;
        const source = target.options.scope
          ? sql`${selectScoped(executor, ctx, target).selectAll()}`
          : referToTable(target);
        const references = target.getColumns(targetColumns).map((column) => referToColumn(column, alias));
        const condition = sql<boolean>`(${sql.join(references)}) = (${sql.join(resource.getColumns(names).map((column) => referToColumn(column)))})`;
        query = query
          .leftJoin(source.as(alias), (join) => join.on(condition))
          .select(selectColumns(reader.columns, alias, offset) as never) as never;
        offset += reader.columns.length;
      }
      return query.where(matchValues(resource.keyColumns, keyValues)).limit(sql.lit(1));
    },
  });
  if (!result) return undefined;
  const targets = new Map<Relation, TargetRecord>();
  let offset = columns.length;
  for (const reader of readers) {
    const record = reader.createRecord(decodeRow(reader.columns, result, offset));
    if (!record.values.includes(null)) targets.set(reader.relation, record);
    offset += reader.columns.length;
  }
  return { row: decodeRow(columns, result), targets };
}

/** Returns all columns of the record with `keyValues`, unless it is missing or outside the user's scope. */
export async function findRecord(
  executor: Executor,
  ctx: AdminContext,
  resource: Resource,
  keyValues: readonly CellValue[],
): Promise<Row | undefined> {
  return (await readWithTargets(executor, ctx, resource, keyValues, []))?.row;
}

/** As `findRecord`, and locks the row until `transaction` ends. SQLite has locked the whole database. */
export async function findLockedRecord(
  transaction: Executor,
  ctx: AdminContext,
  resource: Resource,
  keyValues: readonly CellValue[],
): Promise<Row | undefined> {
  const { columns } = resource.table;
  if (columns[0]?.dialect !== 'postgres') return findRecord(transaction, ctx, resource, keyValues);
  const [result] = await runCached(transaction, {
    owner: resource,
    key: 'lock',
    parameters: getParameters(resource, keyValues),
    build: () =>
      selectUnscoped(transaction, resource)
        .select(selectColumns(columns) as never)
        .where(matchValues(resource.keyColumns, keyValues))
        .forUpdate(),
  });
  if (!result) return undefined;
  return resource.options.scope ? findRecord(transaction, ctx, resource, keyValues) : decodeRow(columns, result);
}

/** Returns the record that the URL names, or ends the request with a 404. */
export async function requireRecord(executor: Executor, ctx: AdminContext, resource: Resource): Promise<TitledRecord> {
  const keyValues = resource.parseKey(ctx.params._key ?? '');
  const relations = resource.relations
    .filter(({ target, columns }) => target.canLookUp(ctx) && resource.canReadAll(ctx, columns))
    .filter(({ target, targetColumns }) => !target.getColumns(targetColumns).some(isComparedAsText))
    .slice(0, MAX_JOIN_COUNT);
  return (keyValues && (await readWithTargets(executor, ctx, resource, keyValues, relations))) ?? ctx.notFound();
}
