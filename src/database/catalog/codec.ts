// Reads and writes cell values. The SQL and the conversions of each dialect are in its own file.
import type { Expression, RawBuilder, SqlBool } from 'kysely';
import type { DialectName } from '../database.js';
import { loadKysely } from '../kysely.js';
import { postgresCodec } from './postgres-codec.js';
import { sqliteCodec } from './sqlite-codec.js';
import type { CellValue, Codec, ColumnInfo } from './types.js';

const CODECS: Readonly<Record<DialectName, Codec>> = { postgres: postgresCodec, sqlite: sqliteCodec };

/** Returns the SQL that reads `reference`, a value of `column`, for `decodeValue`. Do not sort or filter by it. */
export function selectValue(column: ColumnInfo, reference: Expression<unknown>): RawBuilder<unknown> {
  return CODECS[column.dialect].select(column, reference);
}

/** Converts the result of `selectValue`. */
export function decodeValue(column: ColumnInfo, raw: unknown): CellValue {
  return raw === null || raw === undefined ? null : CODECS[column.dialect].decode(column, raw);
}

/** Returns the value of the one parameter in the result of `encodeValue`. */
function getParameter(column: ColumnInfo, value: CellValue): unknown {
  if (value === null) return null;
  if (typeof value === 'object' && 'fingerprint' in value) {
    throw new TypeError(`encodeValue: expected a Uint8Array for column "${column.name}", received a BinarySummary`);
  }
  return CODECS[column.dialect].encode(column, value);
}

/** Whether a value can be supplied for `column`. The text of an arbitrary type might not convert back without loss. */
export const isWritableColumn = ({ isGenerated, type }: ColumnInfo): boolean =>
  !isGenerated && (type.kind !== 'unknown' || type.isEditable === true);

/** Returns a parameter for an INSERT, an UPDATE, or a comparison that can use an index on `column`. */
export function encodeValue(column: ColumnInfo, value: CellValue): RawBuilder<unknown> {
  const { sql } = loadKysely();
  const parameter = getParameter(column, value);
  return column.dialect === 'postgres' && column.type.sqlName === 'money'
    ? sql`${parameter}::numeric::money`
    : sql`${parameter}`;
}

/** Whether the PostgreSQL type of `column` lacks an equality operator, or has text that `parseValue` cannot validate. */
export function isComparedAsText({ dialect, type: { kind, sqlName }, domains }: ColumnInfo): boolean {
  if (dialect !== 'postgres') return false;
  // A domain over an enum has no operator for a parameter without a type.
  return kind === 'unknown' ? sqlName !== 'inet' : sqlName === 'json' || (kind === 'enum' && domains !== undefined);
}

/** Returns the condition that `reference`, a value of `column`, equals `value`. As in SQL, null equals nothing. */
export function matchValue(column: ColumnInfo, reference: Expression<unknown>, value: CellValue): RawBuilder<SqlBool> {
  const { sql } = loadKysely();
  return isComparedAsText(column)
    ? sql`${reference}::text = ${value}`
    : sql`${reference} = ${encodeValue(column, value)}`;
}

/** Returns the value of the one parameter in the result of `matchValue`. */
export const getMatchParameter = (column: ColumnInfo, value: CellValue): unknown =>
  isComparedAsText(column) ? value : getParameter(column, value);
