// The admin's own tables.
import type { Schema } from '../../database/migrations.js';

export const ADMIN_SCHEMA: Schema = {
  name: 'admin',
  sqlCommand: 'albatross admin --print-sql',
  migrations: [
    [
      // `changed_at` is in microseconds since the epoch. `changes` is JSON: `[old, new]` as text or null, by column.
      // The parent is the record in whose form a line item or a link was changed.
      `CREATE TABLE albatross_history (
  submission_id text NOT NULL,
  sequence integer NOT NULL,
  changed_at bigint NOT NULL,
  user_id text,
  user_name text,
  action text NOT NULL,
  table_name text NOT NULL,
  record_key text NOT NULL,
  parent_table text,
  parent_key text,
  changes text NOT NULL,
  PRIMARY KEY (submission_id, sequence)
)`,
      'CREATE INDEX albatross_history_record ON albatross_history (table_name, record_key, changed_at)',
      `CREATE INDEX albatross_history_parent ON albatross_history (parent_table, parent_key, changed_at)
  WHERE parent_table IS NOT NULL`,
      'CREATE INDEX albatross_history_user ON albatross_history (user_id, changed_at)',
      `CREATE TABLE albatross_attachments (
  id text NOT NULL PRIMARY KEY,
  table_name text NOT NULL,
  record_key text NOT NULL,
  filename text NOT NULL,
  byte_length integer NOT NULL,
  created_at bigint NOT NULL,
  content bytea NOT NULL
)`,
      'CREATE INDEX albatross_attachments_record ON albatross_attachments (table_name, record_key)',
    ],
  ],
};

export interface AdminTables {
  albatross_history: {
    submission_id: string;
    sequence: number;
    changed_at: number;
    user_id: string | null;
    user_name: string | null;
    action: string;
    table_name: string;
    record_key: string;
    parent_table: string | null;
    parent_key: string | null;
    changes: string;
  };
  albatross_attachments: {
    id: string;
    table_name: string;
    record_key: string;
    filename: string;
    byte_length: number;
    created_at: number;
    content: Uint8Array;
  };
}
