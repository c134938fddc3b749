// A row's fingerprint of a binary value covers only a sample, so that lists are fast. This reads one of the whole value.
import { hash } from 'node:crypto';
import type { BinarySummary, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import { type Executor, matchValues, referToColumn, selectUnscoped } from './queries.js';

/** Returns `row` with the SHA-256 digest of each binary value among `columns` as its fingerprint. */
export async function addFullFingerprints(
  executor: Executor,
  resource: Resource,
  row: Row,
  columns: readonly ColumnInfo[] = resource.table.columns,
): Promise<Row> {
  let result = row;
  for (const column of columns) {
    if (column.type.kind !== 'binary' || row[column.name] == null) continue;
    const { sql } = loadKysely();
    const reference = referToColumn(column);
    const selection =
      column.dialect === 'postgres' ? sql`encode(sha256(${reference}), 'hex')` : sql`CAST(${reference} AS BLOB)`;
    const stored = await selectUnscoped(executor, resource)
      .where(matchValues(resource.keyColumns, pickValues(row, resource.keyNames)))
      .select(selection.as('value'))
      .executeTakeFirst();
    const fingerprint = stored?.value instanceof Uint8Array ? hash('sha256', stored.value) : String(stored?.value);
    result = { ...result, [column.name]: { ...(row[column.name] as BinarySummary), fingerprint } };
  }
  return result;
}
