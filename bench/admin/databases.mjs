// Copies of Chinook, with further tables of the same shape as its tracks.
import { chmodSync, copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { fileURLToPath } from 'node:url';
import { startPostgres } from '../../test/session/support/postgres.mjs';
import { createTempDirectory } from '../support/folder.mjs';
import { createNames, DATA_COLUMNS, GENERATED_TABLES, isPostgres, LOOKUP_TABLES } from './schema.mjs';

const CHINOOK_TRACK_COUNT = 3503;

function findChinookFile(filename) {
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const path = resolve(root, process.env.CHINOOK_DIRECTORY ?? '../shared/databases', filename);
  if (existsSync(path)) return path;
  throw new Error(`${path} is missing; set CHINOOK_DIRECTORY to a directory with the Chinook sample database`);
}

function createTableSql(source, table, rowCount) {
  const toName = createNames(source);
  const [name, key] = [toName(table), toName('track_id')];
  const references = Object.keys(LOOKUP_TABLES).map(
    (target) => `FOREIGN KEY (${toName(`${target}_id`)}) REFERENCES ${toName(target)}`,
  );
  const types = [
    'varchar(200) NOT NULL',
    'int',
    'int NOT NULL',
    'int',
    'varchar(220)',
    'int NOT NULL',
    'int',
    'numeric(10,2) NOT NULL',
  ];
  const definitions = DATA_COLUMNS.map((column, index) => `${toName(column)} ${types[index]}`);
  const columns = DATA_COLUMNS.map(toName);
  // PostgreSQL checks a new constraint much faster than each inserted row.
  const [early, late] = isPostgres(source) ? [[], references] : [references, []];
  return `CREATE TABLE ${name} (${key} ${isPostgres(source) ? 'serial' : 'INTEGER'} PRIMARY KEY, ${[...definitions, ...early]});
    WITH RECURSIVE numbers (number) AS (SELECT 0 WHERE ${rowCount} > 0 UNION ALL SELECT number + 1 FROM numbers WHERE number + 1 < ${rowCount})
    INSERT INTO ${name} (${columns}) SELECT ${columns} FROM numbers
      CROSS JOIN ${toName('track')} WHERE ${key} = number % ${CHINOOK_TRACK_COUNT} + 1 ORDER BY number;
    ${late.map((reference) => `ALTER TABLE ${name} ADD ${reference};`).join('')}
    CREATE INDEX ${table}_by_name ON ${name} (${toName('name')}, ${key});`;
}

const createTablesSql = (source) =>
  `${Object.entries({ ...GENERATED_TABLES, imported_track: 0 })
    .map(([table, rowCount]) => createTableSql(source, table, rowCount))
    .join('')} ANALYZE`;

/** Each returns `{ source, query, dispose }`. */
export const DATABASES = {
  async SQLite() {
    const source = join(createTempDirectory({}), 'chinook.sqlite');
    copyFileSync(findChinookFile('chinook.sqlite'), source);
    chmodSync(source, 0o600);
    const connection = new DatabaseSync(source, { timeout: 5000 });
    connection.exec(`${createTablesSql(source)}; PRAGMA journal_mode = WAL`);
    return { source, query: async (sql) => connection.prepare(sql).all(), dispose: () => connection.close() };
  },

  async PostgreSQL() {
    const script = readFileSync(findChinookFile('chinook-postgres.sql'), 'utf8');
    const server = await startPostgres();
    await server.query(script.slice(script.indexOf('CREATE TABLE')) + createTablesSql(server.url));
    // Otherwise both would run during a measurement.
    await server.query('VACUUM');
    await server.query('CHECKPOINT');
    return { source: server.url, query: server.query, dispose: server.dispose };
  },
};
