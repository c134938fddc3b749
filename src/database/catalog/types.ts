// The schema of a database, as introspection reads it. It is the same for SQLite and PostgreSQL.
import type { Expression, RawBuilder } from 'kysely';
import type { DialectName } from '../database.js';

/** A binary value as it is read. Its content is loaded only for a download. */
export interface BinarySummary {
  readonly byteLength: number;
  /** Of the length and a sample of the content. Equal fingerprints do not prove that the content is equal. */
  readonly fingerprint: string;
}

/**
 * A column's value, without loss and independent of the driver's settings and the time zone.
 *
 * | Kind | Value |
 * |---|---|
 * | `integer` | A number, or a bigint outside the safe range |
 * | `float`, `boolean` | A number; a boolean |
 * | `decimal` | Text such as `'12.50'` |
 * | `date`, `time`, `dateTime` | ISO 8601 text without an offset, such as `'2026-04-03T10:30:00'` |
 * | `instant` | ISO 8601 text in UTC, ending in `Z` |
 * | `json` | JSON text |
 * | `hex` | Lower-case hexadecimal text: a binary column that is part of a key |
 * | `binary` | A `BinarySummary` when read, a `Uint8Array` when written |
 * | `array` | An array of values of `item` |
 * | `text`, `uuid`, `enum`, `unknown` | Text |
 *
 * A stored value that does not fit its kind, such as text in a SQLite integer column, is read as text.
 */
export type CellValue = null | string | number | bigint | boolean | BinarySummary | Uint8Array | readonly CellValue[];

export type ColumnKind =
  | 'integer'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'text'
  | 'uuid'
  | 'enum'
  | 'date'
  | 'time'
  | 'dateTime'
  | 'instant'
  | 'json'
  | 'hex'
  | 'binary'
  | 'array'
  | 'unknown';

/** A domain has the type that it is based on. */
export interface ColumnType {
  readonly kind: ColumnKind;
  /** The type as the database names it. */
  readonly sqlName: string;
  /** For `text`: in characters. */
  readonly maxLength?: number;
  /** For `decimal`: the counts of all digits, and of those after the point. */
  readonly precision?: number;
  readonly scale?: number;
  /** For `float`: 32 for PostgreSQL's `real`. */
  readonly maxFloatBits?: 32;
  /** For `integer`. */
  readonly minimum?: bigint;
  readonly maximum?: bigint;
  /** For `enum`, which includes a text column with `CHECK (column IN (…))`. */
  readonly choices?: readonly string[];
  /** For `array`. */
  readonly item?: ColumnType;
  /** For `time`, `dateTime` and `instant`: the most digits that are stored after the seconds' point. */
  readonly maxFractionDigits?: number;
  /** SQLite converts numeric text in this column to a 64-bit integer or float, which limits the valid values. */
  readonly hasNumericAffinity?: boolean;
  /** For `unknown`: whether the text of a value can be edited. */
  readonly isEditable?: boolean;
  /** For an editable `unknown`: valid text, and the pattern that new text must match. */
  readonly example?: string;
  readonly pattern?: RegExp;
  /** For `unknown` in a SQLite key: text that resembles a number or a blob is in single quotes, so `'1'` is not `1`. */
  readonly quotesText?: boolean;
}

/** How a SQLite column stores dates and times. */
export type TemporalFormat =
  | { readonly unit: 'seconds' | 'milliseconds' | 'julianDay' }
  | {
      readonly unit: 'text';
      readonly separator: string;
      /** The last part that is written when the rest is zero. */
      readonly lastPart: 'day' | 'minute' | 'second' | 'fraction';
      /** A fraction is padded to this length. */
      readonly fractionDigits: number;
      /** The spelling of UTC, such as `Z` or `+00:00`; empty without an offset. */
      readonly suffix: string;
    };

export interface ColumnInfo {
  readonly name: string;
  readonly dialect: DialectName;
  readonly type: ColumnType;
  readonly isNullable: boolean;
  /** Whether the database supplies a value if an INSERT omits the column. True for identity columns. */
  readonly hasDefault: boolean;
  /** The default, if it is a constant. */
  readonly defaultValue?: CellValue;
  /** A serial, identity or rowid column. */
  readonly isIdentity: boolean;
  /** A generated column, or one with `GENERATED ALWAYS AS IDENTITY`. */
  readonly isGenerated: boolean;
  /** PostgreSQL: the connection's role may neither insert nor update it. */
  readonly isWriteDenied?: boolean;
  readonly comment?: string;
  /** PostgreSQL: the names of the column's domain and of the domains that it is based on. */
  readonly domains?: readonly string[];
  /** SQLite: the format of stored dates and times. */
  readonly temporalFormat?: TemporalFormat;
  /** SQLite: the stored text for false and true, if they are not 0 and 1. */
  readonly booleanTexts?: readonly [string, string];
}

export interface ForeignKeyInfo {
  readonly name?: string;
  readonly columns: readonly string[];
  /** The `name` of a table in the same catalog. */
  readonly targetTable: string;
  /** The primary key or a unique key of the target, in the order of `columns`. */
  readonly targetColumns: readonly string[];
  /** `restrict` includes `NO ACTION`. */
  readonly onDelete: 'restrict' | 'cascade' | 'setNull' | 'setDefault';
}

export interface IndexInfo {
  readonly name: string;
  /** The leading columns that are not expressions. */
  readonly columns: readonly string[];
  /** True only if `columns` identify a row: the index has no expression and no condition. */
  readonly isUnique: boolean;
}

/** Maps the name in a driver's error to columns. */
export interface ConstraintInfo {
  /** The name of a constraint or unique index. For an unnamed CHECK in SQLite, the text that SQLite reports. */
  readonly name: string;
  /** Includes the columns in expressions, and not those in the condition of a partial index. */
  readonly columns: readonly string[];
  /** PostgreSQL: the schema and name of the table or partition that has the constraint. */
  readonly owner?: readonly string[];
  /** PostgreSQL: the condition of a CHECK whose name was generated, and so explains nothing. */
  readonly condition?: string;
}

export interface TableInfo {
  /** Unique in the catalog: the table's name, or `schema.table` outside PostgreSQL's search path. */
  readonly name: string;
  /** The parts of the qualified name, for `sql.id`. */
  readonly identifier: readonly string[];
  readonly isView: boolean;
  readonly columns: readonly ColumnInfo[];
  /** Empty if there is none. Column names everywhere have the spelling of `columns`. */
  readonly primaryKey: readonly string[];
  readonly foreignKeys: readonly ForeignKeyInfo[];
  /** Includes the primary key and the unique constraints. */
  readonly indexes: readonly IndexInfo[];
  readonly constraints?: readonly ConstraintInfo[];
  /** SQLite: a constraint has `ON CONFLICT`, so a plain write could delete another row, or be ignored. */
  readonly hasConflictClause?: boolean;
  /** PostgreSQL: the writes for which the connection's role has no privilege. */
  readonly deniedOperations?: readonly ('create' | 'update' | 'delete')[];
}

/** Why the database rejected a write. */
export interface Violation {
  /** `value`: the column's type or a trigger rejects it. `notAllowed`: a privilege or a row security policy does. */
  readonly kind: 'unique' | 'foreignKey' | 'notNull' | 'check' | 'exclusion' | 'value' | 'notAllowed';
  /** Empty if the database does not say which. */
  readonly columns: readonly string[];
  /** The constraint's name or condition, or the database's message. It never contains another row's values. */
  readonly detail?: string;
}

/** One dialect's implementation of `selectValue`, `decodeValue` and `encodeValue`, for non-null values. */
export interface Codec {
  select(column: ColumnInfo, reference: Expression<unknown>): RawBuilder<unknown>;
  decode(column: ColumnInfo, raw: unknown): CellValue;
  /** Returns the parameter for the driver. */
  encode(column: ColumnInfo, value: CellValue): unknown;
}
