// Writes many rows of one resource in a few statements, and undoes them if one is rejected.
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import { referToColumn, referToTable } from './queries.js';
import type { RowChange } from './statements.js';
import { WriteError } from './write-error.js';
import type { Writer } from './writer.js';

/** Returns false, with nothing written, if any of `changes` is rejected. Writing them one by one then shows which. */
export async function writeBatch(writer: Writer, resource: Resource, changes: readonly RowChange[]): Promise<boolean> {
  if (changes.length === 0) return true;
  const { sql } = loadKysely();
  const { transaction } = writer;
  await sql`SAVEPOINT albatross_batch`.execute(transaction);
  let isWritten = true;
  try {
    await writer.writeRows(resource, changes);
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
    isWritten = false;
    // A trigger may have rolled back the whole transaction, and with it the savepoint.
    await sql`ROLLBACK TO albatross_batch`.execute(transaction).catch(() => Promise.reject(error));
  }
  await sql`RELEASE albatross_batch`.execute(transaction);
  return isWritten;
}

/** PostgreSQL's sequences ignore the values that an INSERT supplies, and would generate them again. */
export async function advanceSequences(
  writer: Writer,
  resource: Resource,
  isSupplied: (columnName: string) => boolean,
): Promise<void> {
  const { sql } = loadKysely();
  const tableName = referToTable(resource).compile(writer.transaction).sql;
  for (const column of resource.table.columns) {
    if (column.dialect !== 'postgres' || !column.isIdentity || column.isGenerated || !isSupplied(column.name)) continue;
    await sql`SELECT setval(seqrelid, highest) FROM pg_sequence,
      (SELECT max(${referToColumn(column)})::bigint AS highest FROM ${referToTable(resource)} AS t) AS stored
      WHERE seqrelid = pg_get_serial_sequence(${tableName}, ${column.name})::regclass AND seqincrement > 0
        AND highest BETWEEN coalesce(pg_sequence_last_value(seqrelid) + 1, seqstart) AND seqmax
        AND has_sequence_privilege(seqrelid, 'UPDATE')`.execute(writer.transaction);
  }
}
