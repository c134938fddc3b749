// Reads all matching rows of a list in batches. Each batch is a query of its own, so no connection stays in use.
import type { AliasedExpression, RawBuilder } from 'kysely';
import { formatValue } from '../../database/catalog/index.js';
import type { ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { ListSelection } from '../../widgets/index.js';
import type { Presenter } from '../display/presenter.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import { countRows, MAX_COUNT } from '../store/counts.js';
import { decodeRows, type Query, readRows, referToColumn, selectColumns } from '../store/queries.js';
import type { Filters } from './filters.js';
import { applyOrder, isKeyOrder } from './order.js';
import type { ColumnOptions } from './record-list.js';

const BATCH_SIZE = 1000;

export const getExportedColumns = ({ ctx }: Presenter, resource: Resource): ColumnInfo[] =>
  resource.getReadableColumns(ctx).filter(({ type }) => type.kind !== 'binary');

/** The headings are the columns' names and the cells their stored values, so that an import can read them back. */
export const planExportColumns = (columns: readonly ColumnInfo[]): ColumnOptions[] =>
  columns.map(({ name }) => ({
    key: `~csv ${name}`,
    label: name,
    value: (row) => formatValue(row[name] ?? null),
    only: 'csv',
  }));

/** Selects a key column as it is stored. A decoded value, such as a date in SQLite, may compare differently. */
function selectPosition(column: ColumnInfo, index: number): AliasedExpression<unknown, string>[] {
  const { sql } = loadKysely();
  const reference = referToColumn(column);
  if (column.dialect === 'postgres') return [sql`${reference}::text`.as(`p${index}`)];
  const isInteger = sql`typeof(${reference}) = 'integer'`;
  return [
    sql`iif(${isInteger}, NULL, ${reference})`.as(`p${index}`),
    sql`iif(${isInteger}, ${reference} || '', NULL)`.as(`i${index}`),
  ];
}

async function* readByKeyset(
  { store }: Presenter,
  { keyColumns }: Resource,
  query: Query,
  columns: readonly ColumnInfo[],
  direction: 'asc' | 'desc',
): AsyncGenerator<Row[]> {
  const { sql } = loadKysely();
  const references = keyColumns.map((column) => referToColumn(column));
  const hasNullKey = sql<boolean>`(${sql.join(references, sql` IS NULL OR `)} IS NULL)`;
  let ordered = query.select([selectColumns(columns), ...keyColumns.flatMap(selectPosition)] as never);
  for (const reference of references) ordered = ordered.where(reference, 'is not', null).orderBy(reference, direction);
  let condition: RawBuilder<boolean> = sql`1 = 1`;
  for (;;) {
    const batchQuery = ordered.where(condition).limit(BATCH_SIZE);
    const results = (await store.read(() => batchQuery.execute())) as Record<string, unknown>[];
    yield decodeRows(columns, results);
    const last = results[BATCH_SIZE - 1];
    if (!last) break;
    const position = keyColumns.map((_, index) => last[`p${index}`] ?? BigInt(last[`i${index}`] as string));
    condition = sql`(${sql.join(references)}) ${sql.raw(direction === 'asc' ? '>' : '<')} (${sql.join(position)})`;
  }
  // SQLite allows null in a primary key.
  if (keyColumns[0]?.dialect === 'sqlite') yield await store.read(() => readRows(query.where(hasNullKey), columns));
}

/**
 * Up to `MAX_COUNT` rows are in the order of the list. More are in the order of the key, since an edit of any other
 * column could move a row between batches, and a column without an index would be sorted again for each batch.
 */
export async function* readMatchingRows(
  presenter: Presenter,
  resource: Resource,
  filters: Filters,
  selection: ListSelection,
  columns: readonly ColumnInfo[],
): AsyncGenerator<Row> {
  const { store } = presenter;
  const query = filters.select(store.database.kysely, selection);
  const hasKeyOrder = isKeyOrder(resource, selection);
  if (!hasKeyOrder && (await store.read((executor) => countRows(executor, query))) <= MAX_COUNT) {
    return yield* await store.read(async (executor) =>
      readRows(await applyOrder(executor, presenter, resource, query, selection), columns),
    );
  }
  for await (const rows of readByKeyset(presenter, resource, query, columns, hasKeyOrder ? selection.direction : 'asc'))
    yield* rows;
}
