// Reads the records that a user has selected, by their keys.
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import type { Executor, Query } from './queries.js';
import { MAX_BATCH_SIZE, matchAnyValues, readRows, referToColumn, selectScoped, selectUnscoped } from './queries.js';
import type { Writer } from './writer.js';

export const toBatches = <Item>(items: readonly Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / MAX_BATCH_SIZE) }, (_, index) =>
    items.slice(index * MAX_BATCH_SIZE, (index + 1) * MAX_BATCH_SIZE),
  );

/** Returns the rows of `query` that have one of `keys`, with `columns`, which must include the key. */
export async function readByKeys(
  query: Query,
  resource: Resource,
  keys: readonly string[],
  columns: readonly ColumnInfo[] = resource.table.columns,
): Promise<Map<string, Row>> {
  const tuples = keys.map((key) => resource.parseKey(key)).filter((values): values is CellValue[] => !!values);
  const rowsByKey = new Map<string, Row>();
  for (const batch of toBatches(tuples)) {
    for (const row of await readRows(query.where(matchAnyValues(resource.keyColumns, batch)), columns))
      rowsByKey.set(resource.getKey(row) as string, row);
  }
  return rowsByKey;
}

/** Returns the rows in the order of `keys`, or undefined if one is missing or outside the user's scope. */
export async function readSelection(
  executor: Executor,
  ctx: AdminContext,
  resource: Resource,
  keys: readonly string[],
): Promise<Row[] | undefined> {
  const rowsByKey = await readByKeys(selectScoped(executor, ctx, resource), resource, keys);
  const rows = keys.map((key) => rowsByKey.get(key));
  return rows.every((row) => row !== undefined) ? rows : undefined;
}

/** As `readSelection`, and locks the rows until the transaction of `writer` ends. */
export async function lockSelection(
  writer: Writer,
  ctx: AdminContext,
  resource: Resource,
  keys: readonly string[],
): Promise<Row[] | undefined> {
  // Overlapping selections lock in one order, and so do not deadlock.
  let query = selectUnscoped(writer.transaction, resource);
  for (const column of resource.keyColumns) query = query.orderBy(referToColumn(column));
  const lockingQuery = writer.lock(resource, query);
  if (lockingQuery !== query) await readByKeys(lockingQuery, resource, keys.toSorted(), resource.keyColumns);
  return readSelection(writer.transaction, ctx, resource, keys);
}
