// Moves the history and the attachments of records whose keys have changed.
import { loadKysely } from '../../database/kysely.js';
import { deleteAttachments } from './attachments.js';
import type { Executor } from './queries.js';
import { toBatches } from './selection.js';

/** The admin's tables, each with the columns that refer to a record. */
const REFERENCES = [
  ['albatross_history', 'table_name', 'record_key'],
  ['albatross_history', 'parent_table', 'parent_key'],
  ['albatross_attachments', 'table_name', 'record_key'],
] as const;

/** `formatKey` never returns a key with one of these. The first is stored data. */
const [FORMER_SUFFIX, MOVING_SUFFIX] = ['~former', '~moving'];

async function renameKeys(
  transaction: Executor,
  tableName: string,
  pairs: readonly (readonly [string, string])[],
): Promise<void> {
  const { sql } = loadKysely();
  for (const batch of toBatches(pairs)) {
    const branches = sql.join(
      batch.map(([oldKey, newKey]) => sql`WHEN ${oldKey} THEN ${newKey}`),
      sql` `,
    );
    for (const [table, tableColumn, keyColumn] of REFERENCES) {
      const key = sql.id(keyColumn);
      await sql`UPDATE ${sql.id(table)} SET ${key} = CASE ${key} ${branches} END
        WHERE ${sql.id(tableColumn)} = ${tableName} AND ${key} IN (${sql.join(batch.map(([oldKey]) => oldKey))})`.execute(
        transaction,
      );
    }
  }
}

/** `newKeys` has the new key for each old one. Records may exchange their keys. */
export async function moveRecords(
  transaction: Executor,
  tableName: string,
  newKeys: ReadonlyMap<string, string>,
): Promise<void> {
  const pairs = [...newKeys];
  // What is stored under such a key belongs to a record that no longer exists.
  const reusedKeys = [...newKeys.values()].filter((key) => !newKeys.has(key));
  for (const keys of toBatches(reusedKeys)) await deleteAttachments(transaction, tableName, keys);
  await renameKeys(transaction, tableName, [
    ...reusedKeys.map((key) => [key, key + FORMER_SUFFIX] as const),
    ...pairs.map(([oldKey, newKey]) => [oldKey, newKey + MOVING_SUFFIX] as const),
  ]);
  await renameKeys(
    transaction,
    tableName,
    pairs.map(([, newKey]) => [newKey + MOVING_SUFFIX, newKey]),
  );
}
