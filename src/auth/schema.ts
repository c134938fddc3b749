// The tables of authentication. Times are milliseconds since the epoch.
import type { ColumnType } from 'kysely';
import type { Database } from '../database/database.js';
import type { Schema } from '../database/migrations.js';

/** `pg` returns a bigint as a string. */
type Timestamp = ColumnType<number | string, number, number>;

export interface AuthTables {
  albatross_users: {
    id: string;
    email: string;
    name: string;
    /** A JSON array of strings. */
    roles: string;
    password_hash: string | null;
    session_version: string;
    /** SQLite returns 0 or 1. */
    is_disabled: boolean | number;
  };
  albatross_tokens: { token_hash: string; user_id: string; stamp: string; expires_at: Timestamp };
  albatross_identities: { issuer: string; subject: string; user_id: string };
  albatross_rate_limits: { key: string; points: number; expires_at: Timestamp };
}

export type AuthDatabase = Database<AuthTables>;

// `user_id` has no foreign key, because the users may be in the application's own table.
export const AUTH_SCHEMA: Schema = {
  name: 'auth',
  sqlCommand: 'albatross users sql',
  migrations: [
    [
      `CREATE TABLE albatross_users (
  id text NOT NULL PRIMARY KEY,
  email text NOT NULL UNIQUE,
  name text NOT NULL,
  roles text NOT NULL,
  password_hash text,
  session_version text NOT NULL,
  is_disabled boolean NOT NULL
)`,
      `CREATE TABLE albatross_tokens (
  token_hash text NOT NULL PRIMARY KEY,
  user_id text NOT NULL,
  stamp text NOT NULL,
  expires_at bigint NOT NULL
)`,
      `CREATE TABLE albatross_identities (
  issuer text NOT NULL,
  subject text NOT NULL,
  user_id text NOT NULL,
  PRIMARY KEY (issuer, subject),
  UNIQUE (user_id, issuer)
)`,
      `CREATE TABLE albatross_rate_limits (
  key text NOT NULL PRIMARY KEY,
  points integer NOT NULL,
  expires_at bigint NOT NULL
)`,
    ],
  ],
};
