// The rows of a child or junction table in a form. Of many rows, a form has one page.
import { encodeValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { countRows } from '../store/counts.js';
import {
  type Executor,
  matchSubquery,
  matchValues,
  type Query,
  readRows,
  referToColumn,
  selectScoped,
} from '../store/queries.js';

const MAX_ROW_COUNT = 300;
/** Two full tables stay within the default of `limits.fields`. */
const MAX_INPUT_COUNT = 4500;

/** The rows of a relation that a form has. It is a range of keys, so other users' changes do not shift it. */
export interface RowPage extends KeyRange {
  readonly offset: number;
  /** Of the whole relation, up to `MAX_COUNT + 1`. */
  readonly rowCount: number;
}

/** Includes `start` and excludes `end`. Each is absent at that end of the relation. */
interface KeyRange {
  readonly start?: readonly CellValue[] | undefined;
  readonly end?: readonly CellValue[] | undefined;
}

/** The most rows of a table that a form has. A lookup has two inputs. */
export const getMaxRowCount = ({ table, relations }: Resource): number =>
  Math.min(MAX_ROW_COUNT, Math.floor(MAX_INPUT_COUNT / (table.columns.length + relations.length)));

/** A page leaves room for new rows. */
export const getPageSize = (source: Resource): number => Math.ceil(getMaxRowCount(source) / 3);

/** The key in the URL for the number of the first row. */
export const getPageParameter = ({ source }: Relation): string => `${source.name}.from`;

/** A junction table without a key is in the order of its other foreign key. */
const getOrderColumns = ({ source, columns }: Relation): readonly ColumnInfo[] =>
  source.keyColumns.length > 0
    ? source.keyColumns
    : source.getColumns(source.relations.flatMap((other) => other.columns).filter((name) => !columns.includes(name)));

/** Restricts `query` to the rows that refer to `parent`, and to those of `page`. */
export function filterByParent(query: Query, relation: Relation, parent: Row, page?: KeyRange): Query {
  const { sql } = loadKysely();
  const { source, columns, targetColumns } = relation;
  let filtered = query.where(matchValues(source.getColumns(columns), pickValues(parent, targetColumns)));
  for (const [operator, bound] of [
    ['>=', page?.start],
    ['<', page?.end],
  ] as const) {
    if (!bound) continue;
    const orderColumns = getOrderColumns(relation);
    const references = sql.join(orderColumns.map((column) => referToColumn(column)));
    const values = sql.join(orderColumns.map((column, index) => encodeValue(column, bound[index] ?? null)));
    filtered = filtered.where(sql<boolean>`(${references}) ${sql.raw(operator)} (${values})`);
  }
  return filtered;
}

/** Selects the rows that the user may see, in order. A link to a record outside the scope is omitted, and so is never removed. */
export function selectRelated(
  executor: Executor,
  ctx: AdminContext,
  relation: Relation,
  parent: Row,
  page?: KeyRange,
): Query {
  const { source, target } = relation;
  let query = filterByParent(selectScoped(executor, ctx, source), relation, parent, page);
  const toOther = target.manyToMany.find(({ toOwner }) => toOwner === relation)?.toOther;
  const otherColumns = source.getColumns(toOther?.columns ?? []);
  for (const column of otherColumns) query = query.where(referToColumn(column), 'is not', null);
  if (toOther?.target.options.scope) {
    const others = selectScoped(executor, ctx, toOther.target);
    query = query.where(matchSubquery(otherColumns, others, toOther.target.getColumns(toOther.targetColumns)));
  }
  for (const column of getOrderColumns(relation)) query = query.orderBy(referToColumn(column));
  return query;
}

/** Returns all rows of `relation` or, if there are too many for a form, the page that the URL names. */
export async function readFormRows(
  executor: Executor,
  ctx: AdminContext,
  relation: Relation,
  parent: Row,
): Promise<{ rows: Row[]; page?: RowPage }> {
  const { source } = relation;
  const query = selectRelated(executor, ctx, relation, parent);
  const [maxRowCount, pageSize] = [getMaxRowCount(source), getPageSize(source)];
  const firstRows = await readRows(query.limit(maxRowCount + 1), source.table.columns);
  if (firstRows.length <= maxRowCount) return { rows: firstRows };
  const requestedOffset = Number(/^[1-9]\d{0,8}$/.exec(ctx.query[getPageParameter(relation)] ?? '')?.[0] ?? 1) - 1;
  const requestedRows = await readRows(query.limit(pageSize + 1).offset(requestedOffset), source.table.columns);
  const [offset, rows] = requestedRows.length > 0 ? [requestedOffset, requestedRows] : [0, firstRows];
  const getBound = (row: Row | undefined) => row && getOrderColumns(relation).map(({ name }) => row[name] ?? null);
  const rowCount = await countRows(executor, query.clearOrderBy());
  const page = { offset, rowCount, start: offset > 0 ? getBound(rows[0]) : undefined, end: getBound(rows[pageSize]) };
  return { rows: rows.slice(0, pageSize), page };
}
