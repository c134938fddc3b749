import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync, type SQLInputValue } from 'node:sqlite';
import { dataDir, refuseToStart } from '../settings.ts';

const SQLITE_BUSY = 5;

export const db = new DatabaseSync(join(dataDir, 'booking.sqlite'));
process.on('exit', () => db.close());

try {
  // The lock lasts until the process ends, so no other desk writes between a check for clashes and its booking.
  db.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
} catch (error) {
  if ((error as { errcode?: number }).errcode !== SQLITE_BUSY) throw error;
  refuseToStart(`Another process is using ${dataDir}. Stop it, or set BOOKING_DATA to another directory.`);
}

// SQLite ignores the case of ASCII letters only, and sorts "Übung" after "Zoo". `fold` removes case and accents.
db.function('fold', { deterministic: true }, (text) =>
  String(text)
    .toLowerCase()
    .toUpperCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, ''),
);

export const getRows = <Row>(sql: string, ...values: SQLInputValue[]): Row[] => db.prepare(sql).all(...values) as Row[];

export const getRow = <Row>(sql: string, ...values: SQLInputValue[]): Row | undefined =>
  db.prepare(sql).get(...values) as Row | undefined;

export function runStatement(sql: string, ...values: SQLInputValue[]): void {
  db.prepare(sql).run(...values);
}

export function transaction(work: () => void): void {
  db.exec('BEGIN');
  try {
    work();
    db.exec('COMMIT');
  } finally {
    if (db.isTransaction) db.exec('ROLLBACK');
  }
}

/** Call after `createAuth`, whose table of users the schema refers to. */
export function migrateDatabase(): void {
  const applied = Number(db.prepare('PRAGMA user_version').get()?.user_version);
  const [, ...steps] = readFileSync(join(import.meta.dirname, 'schema.sql'), 'utf8').split(/^-- Version \d+$/m);
  transaction(() => {
    for (const step of steps.slice(applied)) db.exec(step);
    if (steps.length > applied) db.exec(`PRAGMA user_version = ${steps.length}`);
  });
}
