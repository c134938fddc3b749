// Opens the database that the command was given, or fails with the cause.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { type Database, openDatabase } from '../../database/database.js';
import { loadKysely } from '../../database/kysely.js';
import { AlbatrossError } from '../../errors/classes.js';
import { isPostgresUrl } from '../../session/postgres/options.js';

const SQLITE_HEADER = Buffer.from('SQLite format 3\0');
/** Above the pool's connection timeout, whose message is more specific. */
const CONNECT_TIMEOUT_MS = 15_000;

function hasSqliteHeader(path: string): boolean {
  const [descriptor, header] = [openSync(path, 'r'), Buffer.alloc(SQLITE_HEADER.length)];
  try {
    readSync(descriptor, header);
  } finally {
    closeSync(descriptor);
  }
  return header.equals(SQLITE_HEADER);
}

function checkSqliteFile(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() && hasSqliteHeader(path)) return;
  // Another kind of connection string may contain a password.
  const missing = /[@=]|:\/\//.test(path) ? 'the argument is not an existing file' : `${path} does not exist`;
  const problem = stats ? `${path} is not a SQLite database` : missing;
  throw new AlbatrossError('bad-argument', `${problem}; expected the path of a SQLite file, or a postgres:// URL`);
}

export async function openExistingDatabase(source: string, isReadOnly: boolean): Promise<Database<unknown>> {
  if (!isPostgresUrl(source)) checkSqliteFile(source);
  const database = openDatabase(source, isReadOnly ? 'readOnly' : 'readWrite');
  const query = database.dialect === 'sqlite' ? 'SELECT count(*) FROM sqlite_schema' : 'SELECT 1';
  await database.run((kysely) => loadKysely().sql.raw(query).execute(kysely), CONNECT_TIMEOUT_MS);
  return database;
}
