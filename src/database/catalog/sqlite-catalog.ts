// Reads the main schema of a SQLite database. Each table has its own queries, so that a broken one can be skipped.
import type { Kysely, RawBuilder } from 'kysely';
import { loadKysely } from '../kysely.js';
import { isUnavailableError } from './errors.js';
import { parseConstant, tokenizeSql } from './sql-text.js';
import { sqliteCodec } from './sqlite-codec.js';
import type { CheckInfo } from './sqlite-definitions.js';
import { findName, hasConflictClause, parseChecks, parseIndexColumns } from './sqlite-definitions.js';
import type { Sample } from './sqlite-types.js';
import {
  getDefaultSample,
  isUntyped,
  needsSamples,
  parseDeclaredType,
  refineColumn,
  refineKeyColumn,
} from './sqlite-types.js';
import type { ColumnInfo, ColumnType, ForeignKeyInfo, IndexInfo, TableInfo } from './types.js';
import { isValidValue, NUMBER_PATTERN } from './values.js';

interface TableRow {
  readonly name: string;
  readonly type: 'table' | 'view' | 'virtual';
  readonly hasRowid: number;
  readonly sql: string;
}

interface ColumnRow {
  readonly name: string;
  readonly type: string;
  readonly isNotNull: number;
  readonly default: string | null;
  /** From 1; 0 outside the primary key. */
  readonly keyPosition: number;
  readonly isGenerated: number;
}

interface IndexRow {
  readonly name: string;
  readonly origin: string;
  readonly isUnique: number;
  readonly sql: string | null;
  /** Null for an expression. */
  readonly columns: readonly (string | null)[];
}

/** One column of a foreign key. */
interface ForeignKeyRow {
  readonly id: number;
  readonly table: string;
  readonly from: string;
  readonly to: string | null;
  readonly onDelete: string;
}

interface TableSource extends TableRow {
  readonly columns: readonly ColumnRow[];
  readonly indexes: readonly IndexRow[];
  readonly foreignKeys: readonly ForeignKeyRow[];
  readonly samplesByColumn: ReadonlyMap<string, readonly Sample[]>;
}

const MAX_SCANNED_ROW_COUNT = 2000;
const MAX_SAMPLE_COUNT = 100;
const DELETE_ACTIONS: Readonly<Record<string, ForeignKeyInfo['onDelete']>> = {
  CASCADE: 'cascade',
  'SET NULL': 'setNull',
  'SET DEFAULT': 'setDefault',
};

/** Results are JSON text, which no option of a driver changes. */
async function queryJson<Result>(kysely: Kysely<unknown>, expression: RawBuilder<unknown>): Promise<Result> {
  const { rows } = await loadKysely().sql<{ json: string }>`SELECT ${expression} AS json`.execute(kysely);
  return JSON.parse((rows[0] as { json: string }).json);
}

/** A definition may need a table, function, collation or module that this connection lacks. */
function ignoreSchemaError(error: unknown): undefined {
  if (isUnavailableError(error)) throw error;
}

function getPrimaryKey({ columns }: Pick<TableSource, 'columns'>): string[] {
  const keyColumns = columns.filter((column) => column.keyPosition > 0);
  return keyColumns.sort((first, second) => first.keyPosition - second.keyPosition).map((column) => column.name);
}

/** Every other primary key has an index. */
function hasRowidAlias(table: Omit<TableSource, 'samplesByColumn'>): boolean {
  return (
    table.type === 'table' && getPrimaryKey(table).length === 1 && !table.indexes.some((row) => row.origin === 'pk')
  );
}

/** Reads values from the newest rows of a table. A view is not sampled, because its query may be slow. */
async function readSamples(
  kysely: Kysely<unknown>,
  table: Omit<TableSource, 'samplesByColumn'>,
): Promise<TableSource['samplesByColumn']> {
  const { sql } = loadKysely();
  const order = sql.raw(table.hasRowid ? 'ORDER BY _rowid_ DESC' : '');
  const samplesByColumn = new Map<string, Sample[]>();
  for (const { name, type, keyPosition } of table.type === 'table' ? table.columns : []) {
    if (keyPosition > 0 ? hasRowidAlias(table) : !needsSamples(parseDeclaredType(type))) continue;
    const column = sql.id(name);
    const samples = sql`(SELECT json_group_array(json_array(class, text)) FROM (SELECT * FROM (
      SELECT typeof(${column}) AS class, iif(typeof(${column}) = 'blob', '', substr(${column}, 1, 64)) AS text
      FROM main.${sql.id(table.name)} ${order} LIMIT ${sql.lit(MAX_SCANNED_ROW_COUNT)}
    ) WHERE class <> 'null' LIMIT ${sql.lit(MAX_SAMPLE_COUNT)}))`;
    samplesByColumn.set(name, (await queryJson<Sample[]>(kysely, samples).catch(ignoreSchemaError)) ?? []);
  }
  return samplesByColumn;
}

async function readTableSource(kysely: Kysely<unknown>, row: TableRow): Promise<TableSource> {
  const definition = await queryJson<Pick<TableSource, 'columns' | 'indexes' | 'foreignKeys'>>(
    kysely,
    loadKysely().sql`json_object(
      'columns', json((SELECT json_group_array(json_object('name', name, 'type', type, 'isNotNull', "notnull",
          'default', dflt_value, 'keyPosition', pk, 'isGenerated', hidden > 1))
        FROM pragma_table_xinfo(${row.name}, 'main') WHERE hidden <> 1)),
      'indexes', json((SELECT json_group_array(json_object('name', i.name, 'origin', origin,
          'isUnique', "unique" AND NOT partial, 'sql', (SELECT sql FROM sqlite_schema s WHERE s.name = i.name AND type = 'index'),
          'columns', json((SELECT json_group_array(c.name) FROM pragma_index_info(i.name, 'main') c))))
        FROM pragma_index_list(${row.name}, 'main') i)),
      'foreignKeys', json((SELECT json_group_array(json_object('id', id, 'table', "table", 'from', "from", 'to', "to",
          'onDelete', on_delete))
        FROM pragma_foreign_key_list(${row.name}, 'main'))))`,
  );
  const table = { ...row, ...definition };
  return { ...table, samplesByColumn: await readSamples(kysely, table) };
}

function applyChecks(type: ColumnType, checks: readonly CheckInfo[]): ColumnType {
  if (type.kind !== 'text') return type;
  const choices = checks.find((check) => check.choices)?.choices;
  if (choices) return { ...type, kind: 'enum', choices };
  return checks.some((check) => check.isJson) ? { ...type, kind: 'json' } : type;
}

/** Returns the stored values that show the format of a column without values: its default, or its type's in `tables`. */
function getFormatHints(row: ColumnRow, samplesByType: ReadonlyMap<string, readonly Sample[]>): readonly Sample[] {
  const defaultSample = getDefaultSample(row.default ?? '');
  return defaultSample ? [defaultSample] : (samplesByType.get(row.type.toUpperCase()) ?? []);
}

function withDefaultValue(column: ColumnInfo, constant: string): ColumnInfo {
  const { kind } = column.type;
  if (kind === 'binary') return column;
  const isFloat = (kind === 'float' || kind === 'decimal') && NUMBER_PATTERN.test(constant);
  const defaultValue = sqliteCodec.decode(column, isFloat ? Number(constant) : constant);
  return isValidValue(column.type, defaultValue) ? { ...column, defaultValue } : column;
}

function createColumn(
  row: ColumnRow,
  table: TableSource,
  checks: readonly CheckInfo[],
  hints: readonly Sample[],
): ColumnInfo {
  const isKey = row.keyPosition > 0;
  const isIdentity = isKey && hasRowidAlias(table);
  const constant = parseConstant(tokenizeSql(row.default ?? 'NULL', 'sqlite'));
  let column: ColumnInfo = {
    name: row.name,
    dialect: 'sqlite',
    type: parseDeclaredType(row.type),
    // SQLite accepts null in most primary keys, but such a row could not be addressed.
    isNullable: !row.isNotNull && !isKey,
    hasDefault: isIdentity || !!row.isGenerated || constant !== null,
    isIdentity,
    isGenerated: !!row.isGenerated,
  };
  const samples = table.samplesByColumn.get(row.name) ?? [];
  const isUntypedInView = table.type !== 'table' && column.type.kind === 'unknown';
  if (needsSamples(column.type) && !isUntypedInView) column = refineColumn(column, samples, hints);
  if (isKey) column = refineKeyColumn(column, samples);
  const ownChecks = checks.filter(({ columns }) => columns.length === 1 && columns[0] === row.name);
  column = { ...column, type: applyChecks(column.type, ownChecks) };
  return typeof constant === 'string' && !isIdentity ? withDefaultValue(column, constant) : column;
}

const getColumnNames = (table: TableSource): string[] => table.columns.map((column) => column.name);

function createForeignKeys(table: TableSource, tables: readonly TableSource[]): ForeignKeyInfo[] {
  const tableNames = tables.map(({ name }) => name);
  // The pragma lists the keys in reverse order of their declaration.
  return [...Map.groupBy(table.foreignKeys, (row) => row.id).values()].reverse().flatMap((rows) => {
    const { table: targetName, to, onDelete } = rows[0] as ForeignKeyRow;
    const target = tables[tableNames.indexOf(findName(tableNames, targetName) ?? '')];
    if (!target) return [];
    const targetColumns =
      to === null ? getPrimaryKey(target) : rows.flatMap((row) => findName(getColumnNames(target), row.to ?? '') ?? []);
    const columns = rows.map((row) => row.from);
    return { columns, targetTable: target.name, targetColumns, onDelete: DELETE_ACTIONS[onDelete] ?? 'restrict' };
  });
}

function createIndexes(table: TableSource): IndexInfo[] {
  const indexes = table.indexes.map(({ name, columns, isUnique }) => {
    const endIndex = columns.includes(null) ? columns.indexOf(null) : columns.length;
    return {
      name,
      columns: columns.slice(0, endIndex) as string[],
      isUnique: !!isUnique && endIndex === columns.length,
    };
  });
  return hasRowidAlias(table)
    ? [{ name: 'rowid', columns: getPrimaryKey(table), isUnique: true }, ...indexes]
    : indexes;
}

function groupSamplesByType(tables: readonly TableSource[]): Map<string, readonly Sample[]> {
  const samplesByType = new Map<string, readonly Sample[]>();
  for (const { columns, samplesByColumn } of tables) {
    for (const { name, type } of columns) {
      const samples = samplesByColumn.get(name);
      if (samples?.length) samplesByType.getOrInsert(type.toUpperCase(), samples);
    }
  }
  return samplesByType;
}

/** An untyped foreign key stores what it is given, so it must be given the storage class of its target. */
function adoptTargetType(column: ColumnInfo, table: TableInfo, catalog: readonly TableInfo[]): ColumnInfo {
  const key = table.foreignKeys.find(({ columns }) => columns.includes(column.name));
  const targetName = key?.targetColumns[key.columns.indexOf(column.name)];
  const target = catalog.find(({ name }) => name === key?.targetTable)?.columns.find(({ name }) => name === targetName);
  if (!target) return column;
  const { type, temporalFormat } = target;
  return { ...column, type, ...(temporalFormat && { temporalFormat }) };
}

/**
 * SQLite reports BLOB for the column of a view that selects an untyped one, and a view may be too slow to sample. So such
 * a column is binary only if a table has a binary column, and no table has an untyped one of that name with other values.
 */
function refineViewColumn(column: ColumnInfo, tableColumns: readonly ColumnInfo[]): ColumnInfo {
  if (column.type.kind !== 'binary') return column;
  const isBinary = ({ type }: ColumnInfo): boolean => type.kind === 'binary';
  const isSource = (other: ColumnInfo): boolean =>
    other.name === column.name && isUntyped(other.type) && !isBinary(other);
  return tableColumns.some(isBinary) && !tableColumns.some(isSource)
    ? column
    : { ...column, type: parseDeclaredType('') };
}

export async function readSqliteTables(kysely: Kysely<unknown>): Promise<TableInfo[]> {
  const rows = await queryJson<TableRow[]>(
    kysely,
    loadKysely()
      .sql`(SELECT json_group_array(json_object('name', t.name, 'type', t.type, 'hasRowid', NOT wr, 'sql', sql))
      FROM pragma_table_list t JOIN sqlite_schema s ON s.name = t.name AND s.type IN ('table', 'view')
      WHERE schema = 'main' AND t.type <> 'shadow' AND t.name NOT LIKE 'sqlite!_%' ESCAPE '!')`,
  );
  const tables: TableSource[] = [];
  for (const row of rows) {
    const table = await readTableSource(kysely, row).catch(row.type === 'table' ? undefined : ignoreSchemaError);
    if (table) tables.push(table);
  }
  const samplesByType = groupSamplesByType(tables);
  const catalog = tables.map((table): TableInfo => {
    const columnNames = getColumnNames(table);
    const checks = table.type === 'table' ? parseChecks(table.sql, columnNames) : [];
    return {
      name: table.name,
      identifier: [table.name],
      isView: table.type === 'view',
      columns: table.columns.map((row) => createColumn(row, table, checks, getFormatHints(row, samplesByType))),
      primaryKey: getPrimaryKey(table),
      foreignKeys: createForeignKeys(table, tables),
      indexes: createIndexes(table),
      hasConflictClause: hasConflictClause(table.sql),
      constraints: [
        ...checks.map(({ name, columns }) => ({ name, columns })),
        ...table.indexes.flatMap(({ name, sql }) =>
          sql ? { name, columns: parseIndexColumns(sql, columnNames) } : [],
        ),
      ],
    };
  });
  const tableColumns = catalog.flatMap(({ isView, columns }) => (isView ? [] : columns));
  return catalog.map((table, index) => ({
    ...table,
    columns: table.columns.map((column) => {
      if (table.isView) return refineViewColumn(column, tableColumns);
      const samples = tables[index]?.samplesByColumn.get(column.name);
      return isUntyped(column.type) && samples?.length === 0 ? adoptTargetType(column, table, catalog) : column;
    }),
  }));
}
