// Reads PostgreSQL's catalog in one query, and so from one snapshot.
import type { Kysely } from 'kysely';
import { loadKysely } from '../kysely.js';
import { decodePostgresText } from './postgres-codec.js';
import type { CatalogRows, CheckRow, ColumnRow, ConstraintRow, IndexRow, TableRow, TypeRow } from './postgres-query.js';
import { CATALOG_QUERY } from './postgres-query.js';
import { TEXT_TYPES } from './postgres-text-types.js';
import { parseChoices, parseConstant, tokenizeSql } from './sql-text.js';
import { decodeTemporalText, isTemporalKind } from './temporal.js';
import type { CellValue, ColumnInfo, ColumnKind, ColumnType, ForeignKeyInfo, IndexInfo, TableInfo } from './types.js';
import { INTEGER_PATTERN, isValidValue } from './values.js';

type TypeById = ReadonlyMap<string, TypeRow>;

const INTEGER_BITS: Readonly<Record<string, bigint>> = { int2: 16n, int4: 32n, int8: 64n };
const KIND_BY_TYPE_NAME = new Map<string, ColumnKind>(
  Object.entries({
    bool: 'boolean',
    bpchar: 'text',
    bytea: 'binary',
    citext: 'text',
    date: 'date',
    float4: 'float',
    float8: 'float',
    int2: 'integer',
    int4: 'integer',
    int8: 'integer',
    json: 'json',
    jsonb: 'json',
    money: 'decimal',
    name: 'text',
    numeric: 'decimal',
    text: 'text',
    time: 'time',
    timestamp: 'dateTime',
    timestamptz: 'instant',
    uuid: 'uuid',
    varchar: 'text',
  } as const),
);
const DELETE_ACTIONS: Readonly<Record<string, ForeignKeyInfo['onDelete']>> = {
  c: 'cascade',
  n: 'setNull',
  d: 'setDefault',
};
/** The size of a header that the modifiers of `varchar` and `numeric` include. */
const MODIFIER_OFFSET = 4;
const GENERATED_CHECK_NAME = /_check\d*$/;
const STRING_OR_CAST = /('[^']*')|::(?:character varying|double precision|\w+(?: with(?:out)? time zone)?)(?:\[\])?/g;

/** `modifier` is `atttypmod`, which is negative for a type without arguments. */
function getLimits(kind: ColumnKind, name: string, modifier: number): Partial<ColumnType> {
  const bits = INTEGER_BITS[name];
  if (bits) return { minimum: -(2n ** (bits - 1n)), maximum: 2n ** (bits - 1n) - 1n };
  if (name === 'float4') return { maxFloatBits: 32 };
  if (name === 'money') return { precision: 18, scale: 2 };
  if (isTemporalKind(kind) && kind !== 'date') return { maxFractionDigits: modifier < 0 ? 6 : modifier };
  if (modifier < 0) return {};
  const size = modifier - MODIFIER_OFFSET;
  // The scale is a signed 11-bit integer.
  return kind === 'decimal' ? { precision: size >> 16, scale: ((size & 0x7ff) ^ 1024) - 1024 } : { maxLength: size };
}

function applyChoices(type: ColumnType, checks: readonly CheckRow[]): ColumnType {
  if (type.kind !== 'text' || type.sqlName === 'citext') return type;
  const choices = checks.map(({ check }) => check && parseChoices(tokenizeSql(check, 'postgres'))).find(Boolean);
  return choices ? { ...type, kind: 'enum', choices } : type;
}

function resolveType(typeById: TypeById, id: string, modifier: number): ColumnType {
  const row = typeById.get(id) as TypeRow;
  const { sqlName } = row;
  if (row.baseId) return applyChoices(resolveType(typeById, row.baseId, row.modifier), row.checks);
  if (row.labels) return { kind: 'enum', sqlName, choices: row.labels };
  if (row.itemId) {
    const item = resolveType(typeById, row.itemId, modifier);
    const isSupported = !['array', 'binary', 'unknown'].includes(item.kind) && item.sqlName !== 'money';
    return isSupported ? { kind: 'array', sqlName, item } : { kind: 'unknown', sqlName };
  }
  const kind = row.isBase ? KIND_BY_TYPE_NAME.get(row.name) : undefined;
  if (kind) return { kind, sqlName, ...getLimits(kind, row.name, modifier) };
  const textType = TEXT_TYPES.get(row.name);
  return { kind: 'unknown', sqlName, ...(textType && { ...textType, isEditable: true }) };
}

function getDomains(typeById: TypeById, id: string): TypeRow[] {
  const row = typeById.get(id) as TypeRow;
  return row.baseId ? [row, ...getDomains(typeById, row.baseId)] : [];
}

function decodeDefault(type: ColumnType, text: string): CellValue | undefined {
  if (type.kind === 'array') return text === '{}' ? [] : undefined;
  if (type.kind === 'binary' || (type.kind === 'integer' && !INTEGER_PATTERN.test(text))) return undefined;
  const value = isTemporalKind(type.kind) ? decodeTemporalText(type.kind, text) : decodePostgresText(type, text);
  return isValidValue(type, value) ? value : undefined;
}

function createColumn(row: ColumnRow, constraints: readonly ConstraintRow[], typeById: TypeById): ColumnInfo {
  const domains = getDomains(typeById, row.typeId);
  const checks = constraints.filter(({ columns }) => columns.length === 1 && columns[0] === row.name);
  const type = applyChoices(resolveType(typeById, row.typeId, row.modifier), checks);
  const expression = row.default ?? domains[0]?.default ?? 'NULL';
  const constant = parseConstant(tokenizeSql(expression, 'postgres'));
  const defaultValue = typeof constant === 'string' && !row.isGenerated ? decodeDefault(type, constant) : undefined;
  return {
    name: row.name,
    dialect: 'postgres',
    type,
    isNullable: !row.isNotNull && !domains.some((domain) => domain.isNotNull),
    hasDefault: row.isIdentity || row.isGenerated || constant !== null,
    ...(defaultValue !== undefined && { defaultValue }),
    isIdentity: row.isIdentity || expression.startsWith('nextval('),
    isGenerated: row.isGenerated,
    ...(!row.isWritable && { isWriteDenied: true }),
    ...(row.comment !== null && { comment: row.comment }),
    ...(domains.length > 0 && { domains: domains.map((domain) => domain.name) }),
  };
}

function createIndex(row: IndexRow, isReadable: (name: string | null) => boolean): IndexInfo {
  const endIndex = row.columns.findIndex((name) => !isReadable(name));
  const columns = (endIndex < 0 ? row.columns : row.columns.slice(0, endIndex)) as string[];
  return { name: row.name, columns, isUnique: row.isUnique && !row.isPartial && endIndex < 0 };
}

const describeCheck = ({ name, condition }: CheckRow): { condition?: string } =>
  condition && GENERATED_CHECK_NAME.test(name) ? { condition: condition.replace(STRING_OR_CAST, '$1') } : {};

function createTable(table: TableRow, typeById: TypeById, nameById: ReadonlyMap<string, string>): TableInfo {
  const isReadable = (name: string | null): boolean => table.columns.some((column) => column.name === name);
  const constraints = table.constraints.filter((row) => row.isOwn);
  // Statements also apply to the rows of inheriting tables, which may repeat a key. So no key identifies one row.
  const indexes = table.indexes
    .filter((row) => row.isOwn && row.isOrdered)
    .map((row) => ({ ...row, isUnique: row.isUnique && !table.isInherited }));
  const primaryKey = constraints.find((row) => row.kind === 'p' && !table.isInherited)?.columns ?? [];
  const deniedOperations = (['create', 'update', 'delete'] as const).filter((name) => !table.privileges[name]);
  const domainChecks = table.columns.flatMap(({ typeId }) => getDomains(typeById, typeId)).flatMap((row) => row.checks);
  return {
    name: table.name,
    identifier: table.identifier,
    isView: table.isView,
    columns: table.columns.map((row) => createColumn(row, constraints, typeById)),
    primaryKey: primaryKey.every(isReadable) ? primaryKey : [],
    foreignKeys: constraints.flatMap(({ name, columns, targetId, targetColumns, onDelete }) => {
      const targetTable = nameById.get(targetId);
      if (targetTable === undefined || !columns.every(isReadable)) return [];
      return { name, columns, targetTable, targetColumns, onDelete: DELETE_ACTIONS[onDelete] ?? 'restrict' };
    }),
    indexes: indexes.map((row) => createIndex(row, isReadable)),
    // An index comes first, because its constraint lacks the columns in expressions.
    constraints: [
      ...table.indexes.map((row) => ({ ...row, columns: [...row.columns, ...row.expressionColumns] })),
      ...table.constraints,
      ...domainChecks.map((row) => ({ ...row, owner: [], columns: [] })),
    ].map((row) => ({
      name: row.name,
      owner: row.owner,
      columns: [...new Set(row.columns)].filter(isReadable) as string[],
      ...('condition' in row && describeCheck(row)),
    })),
    ...(deniedOperations.length > 0 && { deniedOperations }),
  };
}

export async function readPostgresTables(kysely: Kysely<unknown>): Promise<TableInfo[]> {
  const { sql } = loadKysely();
  const { rows } = await kysely.transaction().execute(async (transaction) => {
    // The planner overestimates this query, and would spend seconds compiling it.
    await sql`SET LOCAL jit = off`.execute(transaction);
    return sql.raw<{ catalog: string }>(CATALOG_QUERY).execute(transaction);
  });
  const { tables, types } = JSON.parse((rows[0] as { catalog: string }).catalog) as CatalogRows;
  const typeById = new Map(types.map((type) => [type.id, type]));
  const nameById = new Map(tables.map((table) => [table.id, table.name]));
  return tables.filter((table) => table.columns.length > 0).map((table) => createTable(table, typeById, nameById));
}
