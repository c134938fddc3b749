// The order of a list. It is always total, so no row is on two pages or on none.
import type { ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { ListSelection } from '../../widgets/index.js';
import type { Presenter } from '../display/presenter.js';
import type { Relation, Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { countRows, MAX_COUNT } from '../store/counts.js';
import { type Executor, type Query, referToColumn, selectScoped } from '../store/queries.js';

/** The sort key for the order of the key, or for the database's own order if there is no key. */
const NATURAL_ORDER = '~';

/** In a sort key, a leading minus sign means descending. */
export const isSortable = ({ name, type }: ColumnInfo): boolean =>
  !/^(?:json|binary|array|unknown)$/.test(type.kind) && !name.startsWith('-');

export function getDefaultSort(ctx: AdminContext, resource: Resource): string {
  const { sort } = resource.options;
  if (sort && resource.canRead(ctx, resource.getColumn(sort.replace(/^-/, '')))) return sort;
  const [column, ...others] = resource.keyColumns;
  return column && others.length === 0 && isSortable(column) && !resource.findRelation(column.name)
    ? column.name
    : NATURAL_ORDER;
}

export const isKeyOrder = ({ keyNames }: Resource, { sort }: ListSelection): boolean =>
  sort === NATURAL_ORDER || (keyNames.length === 1 && keyNames[0] === sort);

const isUnique = ({ table }: Resource, { name, isNullable }: ColumnInfo): boolean =>
  !isNullable && table.indexes.some(({ columns, isUnique }) => isUnique && columns.length === 1 && columns[0] === name);

function orderByTitle(
  executor: Executor,
  ctx: AdminContext,
  relation: Relation,
  query: Query,
  direction: 'asc' | 'desc',
): Query {
  const { sql } = loadKysely();
  const { source, columns, target, targetColumns } = relation;
  const [sourceReferences, targetReferences] = [
    source.getColumns(columns).map((column) => referToColumn(column)),
    target.getColumns(targetColumns).map((column) => referToColumn(column, 'r')),
  ];
  const targetQuery = selectScoped(executor, ctx, target, 'r')
    .where(sql<boolean>`(${sql.join(targetReferences)}) = (${sql.join(sourceReferences)})`)
    .limit(1);
  let ordered = query;
  for (const column of target.getTitleColumns(ctx).filter(isSortable))
    ordered = ordered.orderBy(sql`${targetQuery.select(referToColumn(column, 'r') as never)}`, direction);
  return ordered;
}

/** A foreign key sorts by the titles of its targets, unless so many rows match that only an index is fast enough. */
export async function applyOrder(
  executor: Executor,
  presenter: Presenter,
  resource: Resource,
  query: Query,
  selection: ListSelection,
): Promise<Query> {
  const { sort, direction } = selection;
  const { ctx } = presenter;
  const column = resource.findColumn(sort);
  const relation = column && presenter.findRelation(resource, column);
  let ordered = query;
  if (relation?.target.canLookUp(ctx) && (await countRows(executor, query)) <= MAX_COUNT)
    ordered = orderByTitle(executor, ctx, relation, query, direction);
  return applyColumnOrder(ctx, resource, ordered, selection);
}

/** Orders by the stored values of the column `sort`, and then by what makes the order total. */
export function applyColumnOrder(
  ctx: AdminContext,
  resource: Resource,
  query: Query,
  { sort, direction }: ListSelection,
): Query {
  const column = resource.findColumn(sort);
  let ordered = query;
  let columns = resource.keyColumns;
  if (column && isUnique(resource, column)) columns = [column];
  else if (column)
    columns = [column, ...(columns.length > 0 ? columns : resource.getReadableColumns(ctx).filter(isSortable))];
  // With one direction for all columns, the database can read an index backwards.
  for (const orderColumn of new Set(columns)) ordered = ordered.orderBy(referToColumn(orderColumn), direction);
  return ordered;
}
