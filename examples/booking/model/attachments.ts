import { randomUUID } from 'node:crypto';
import { getRow, getRows, runStatement } from './database.ts';

export interface Attachment {
  filename: string;
  content: Uint8Array;
}

export const attachmentsOf = (bookingId: string): { id: string; filename: string }[] =>
  getRows('SELECT id, filename FROM attachments WHERE bookingId = ? ORDER BY rowid', bookingId);

export const findAttachment = (id: string): Attachment | undefined =>
  getRow('SELECT * FROM attachments WHERE id = ?', id);

/** Attachments that someone else has added stay. A file that the booking has already is not added twice. */
export function updateAttachments(bookingId: string, removedIds: string[], added: Attachment[]): void {
  for (const id of removedIds) runStatement('DELETE FROM attachments WHERE id = ?', id);
  const insert = `
    INSERT INTO attachments (id, bookingId, filename, content) SELECT ?1, ?2, ?3, ?4
    WHERE NOT EXISTS (SELECT 1 FROM attachments WHERE bookingId = ?2 AND filename = ?3 AND content = ?4)`;
  for (const { filename, content } of added) runStatement(insert, randomUUID(), bookingId, filename, content);
}
