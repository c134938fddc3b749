// The files that are attached to records. They are in the database, so they commit and roll back with their record.
import { randomUUID } from 'node:crypto';
import { getMicroseconds, type RecordReference, toAdminTables } from './history.js';
import type { Executor } from './queries.js';

export interface Attachment {
  readonly id: string;
  readonly filename: string;
  readonly byteLength: number;
}

export function listAttachments(executor: Executor, { tableName, key }: RecordReference): Promise<Attachment[]> {
  return toAdminTables(executor)
    .selectFrom('albatross_attachments')
    .select(['id', 'filename', 'byte_length as byteLength'])
    .where('table_name', '=', tableName)
    .where('record_key', '=', key)
    .orderBy('created_at')
    .execute();
}

export function readAttachment(
  executor: Executor,
  { tableName, key }: RecordReference,
  id: string,
): Promise<{ filename: string; content: Uint8Array } | undefined> {
  return toAdminTables(executor)
    .selectFrom('albatross_attachments')
    .select(['filename', 'content'])
    .where('id', '=', id)
    .where('table_name', '=', tableName)
    .where('record_key', '=', key)
    .executeTakeFirst();
}

export async function insertAttachment(executor: Executor, record: RecordReference, file: File): Promise<void> {
  await toAdminTables(executor)
    .insertInto('albatross_attachments')
    .values({
      id: randomUUID(),
      table_name: record.tableName,
      record_key: record.key,
      filename: file.name.replaceAll('\0', ''),
      byte_length: file.size,
      created_at: getMicroseconds(),
      content: await file.bytes(),
    })
    .execute();
}

/** Deletes the attachments of the records with `keys`: all of them, or the one with `id`. */
export async function deleteAttachments(
  executor: Executor,
  tableName: string,
  keys: readonly string[],
  id?: string,
): Promise<void> {
  const query = toAdminTables(executor)
    .deleteFrom('albatross_attachments')
    .where('table_name', '=', tableName)
    .where('record_key', 'in', keys);
  await (id === undefined ? query : query.where('id', '=', id)).execute();
}
