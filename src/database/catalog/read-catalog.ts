import type { Database } from '../database.js';
import { readPostgresTables } from './postgres-catalog.js';
import { readSqliteTables } from './sqlite-catalog.js';
import type { ColumnInfo, ForeignKeyInfo, TableInfo } from './types.js';

const CATALOG_TIMEOUT_MS = 60_000;

function hasUniqueKey(table: TableInfo, columns: readonly string[]): boolean {
  return table.indexes.some((index) => index.isUnique && index.columns.every((name) => columns.includes(name)));
}

/** Returns the foreign keys of `table` that identify one row of a table in the catalog, without duplicates. */
function getUsableForeignKeys(table: TableInfo, tableByName: ReadonlyMap<string, TableInfo>): ForeignKeyInfo[] {
  const usableKeys = table.foreignKeys.filter(({ columns, targetTable, targetColumns }) => {
    const target = tableByName.get(targetTable);
    return target && columns.length === targetColumns.length && hasUniqueKey(target, targetColumns);
  });
  const groups = Map.groupBy(usableKeys, (key) => JSON.stringify([key.columns, key.targetTable, key.targetColumns]));
  return [...groups.values()].flatMap((keys) => keys.slice(0, 1));
}

/** A binary column that is part of a key has to be read in full, so it gets the kind `hex`. */
function convertBinaryKeys(table: TableInfo, incomingKeys: readonly ForeignKeyInfo[]): ColumnInfo[] {
  const keyColumns = new Set([
    ...table.primaryKey,
    ...table.foreignKeys.flatMap((key) => key.columns),
    ...incomingKeys.flatMap((key) => key.targetColumns),
  ]);
  return table.columns.map((column) =>
    column.type.kind === 'binary' && keyColumns.has(column.name)
      ? { ...column, type: { ...column.type, kind: 'hex' } }
      : column,
  );
}

/** Returns the tables and views that the connection may read, sorted by name. It changes nothing in the database. */
export async function readCatalog(database: Database<unknown>): Promise<TableInfo[]> {
  const readTables = database.dialect === 'sqlite' ? readSqliteTables : readPostgresTables;
  const tableByName = new Map((await database.run(readTables, CATALOG_TIMEOUT_MS)).map((table) => [table.name, table]));
  const tables = [...tableByName.values()].map((table) => ({
    ...table,
    foreignKeys: getUsableForeignKeys(table, tableByName),
  }));
  const keysByTarget = Map.groupBy(
    tables.flatMap((table) => table.foreignKeys),
    (key) => key.targetTable,
  );
  return tables
    .map((table) => ({ ...table, columns: convertBinaryKeys(table, keysByTarget.get(table.name) ?? []) }))
    .sort((first, second) => first.name.localeCompare(second.name, 'en'));
}
