// The query on `pg_catalog`, and the shape of its result. `information_schema` is slower and omits most of it.

export interface ColumnRow {
  readonly name: string;
  readonly typeId: string;
  readonly modifier: number;
  readonly isNotNull: boolean;
  readonly isIdentity: boolean;
  readonly isGenerated: boolean;
  readonly isWritable: boolean;
  readonly default: string | null;
  readonly comment: string | null;
}

/** A constraint or index of a table, or of one of its partitions. */
interface OwnedRow {
  readonly name: string;
  readonly owner: readonly string[];
  /** False for a partition's. */
  readonly isOwn: boolean;
}

export interface CheckRow {
  readonly name: string;
  /** Null for another kind of constraint. */
  readonly check: string | null;
  /** `check` without redundant parentheses. */
  readonly condition: string | null;
}

export interface ConstraintRow extends OwnedRow, CheckRow {
  readonly kind: string;
  readonly columns: readonly string[];
  readonly targetId: string;
  readonly targetColumns: readonly string[];
  readonly onDelete: string;
}

export interface IndexRow extends OwnedRow {
  /** Null for an expression. */
  readonly columns: readonly (string | null)[];
  readonly expressionColumns: readonly string[];
  readonly isUnique: boolean;
  readonly isPartial: boolean;
  /** Whether it is a valid B-tree. */
  readonly isOrdered: boolean;
}

export interface TableRow {
  readonly id: string;
  readonly name: string;
  readonly identifier: readonly string[];
  readonly isView: boolean;
  /** Whether other tables inherit from it, partitions aside. */
  readonly isInherited: boolean;
  readonly privileges: Readonly<Record<'create' | 'update' | 'delete', boolean>>;
  readonly columns: readonly ColumnRow[];
  readonly constraints: readonly ConstraintRow[];
  readonly indexes: readonly IndexRow[];
}

export interface TypeRow {
  readonly id: string;
  readonly name: string;
  readonly sqlName: string;
  readonly isBase: boolean;
  readonly itemId: string | null;
  readonly labels: readonly string[] | null;
  /** This and the following members describe a domain. */
  readonly baseId: string | null;
  readonly modifier: number;
  readonly isNotNull: boolean;
  readonly default: string | null;
  readonly checks: readonly CheckRow[];
}

export interface CatalogRows {
  readonly tables: readonly TableRow[];
  readonly types: readonly TypeRow[];
}

const selectColumnNames = (tableId: string, numbers: string): string => `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS item (number, position)
  LEFT JOIN pg_attribute ON attrelid = ${tableId} AND attnum = item.number ORDER BY item.position)`;

const OWNER_MEMBERS = `'owner', ARRAY[o.schema_name, o.relname], 'isOwn', o.oid = t.oid`;
const OWNERS = `(
  SELECT pg_class.oid, relname, nspname AS schema_name
  FROM (SELECT t.oid AS relid UNION SELECT relid FROM pg_partition_tree(t.oid)) AS tree
  JOIN pg_class ON pg_class.oid = tree.relid JOIN pg_namespace ON pg_namespace.oid = relnamespace) AS o`;

const COLUMNS = `SELECT json_build_object(
    'name', attname, 'typeId', atttypid::text, 'modifier', atttypmod, 'isNotNull', attnotnull,
    'isIdentity', attidentity <> '', 'isGenerated', attidentity = 'a' OR attgenerated <> '',
    'isWritable', has_column_privilege(attrelid, attnum, 'INSERT, UPDATE'),
    'default', pg_get_expr(adbin, adrelid), 'comment', col_description(attrelid, attnum))
  FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped AND has_column_privilege(attrelid, attnum, 'SELECT')
  ORDER BY attnum`;

const CHECK_MEMBERS = `'name', conname,
  'check', pg_get_expr(conbin, conrelid), 'condition', pg_get_expr(conbin, conrelid, true)`;

const CONSTRAINTS = `SELECT json_build_object(
    ${CHECK_MEMBERS}, ${OWNER_MEMBERS}, 'kind', contype, 'columns', ${selectColumnNames('conrelid', 'conkey')},
    'targetId', confrelid::text,
    'targetColumns', ${selectColumnNames('confrelid', 'confkey')}, 'onDelete', confdeltype)
  FROM ${OWNERS} JOIN pg_constraint c ON conrelid = o.oid
  WHERE contype IN ('p', 'f', 'c') ORDER BY conkey, conname`;

const EXPRESSION_COLUMN_NUMBERS = `ARRAY(
  SELECT parts[1]::int2 FROM regexp_matches(indexprs::text, ':varattno ([0-9]+)', 'g') AS parts)`;

const INDEXES = `SELECT json_build_object(
    'name', i.relname, ${OWNER_MEMBERS},
    'columns', ${selectColumnNames('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')},
    'expressionColumns', ${selectColumnNames('indrelid', EXPRESSION_COLUMN_NUMBERS)},
    'isUnique', indisunique, 'isPartial', indpred IS NOT NULL, 'isOrdered', indisvalid AND amname = 'btree')
  FROM ${OWNERS} JOIN pg_index ON indrelid = o.oid
  JOIN pg_class i ON i.oid = indexrelid JOIN pg_am ON pg_am.oid = i.relam
  ORDER BY NOT indisprimary, i.relname`;

/** Returns one row, whose `catalog` is `CatalogRows` as JSON text. */
export const CATALOG_QUERY = `WITH RECURSIVE readable AS (
  SELECT c.oid, relname, relkind, nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT relispartition AND relispopulated
    AND nspname !~ '^pg_' AND nspname <> 'information_schema'
    AND has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT')
), used_types (id) AS (
  SELECT atttypid FROM pg_attribute JOIN readable ON readable.oid = attrelid WHERE attnum > 0
  UNION SELECT CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END FROM pg_type JOIN used_types ON id = oid
)
SELECT json_build_object(
  'tables', ARRAY(SELECT json_build_object(
    'id', t.oid::text,
    'name', CASE WHEN pg_table_is_visible(t.oid) THEN t.relname::text ELSE t.nspname || '.' || t.relname END,
    'identifier', ARRAY[t.nspname, t.relname], 'isView', t.relkind IN ('v', 'm'),
    'isInherited', t.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = t.oid),
    'privileges', json_build_object('create', has_any_column_privilege(t.oid, 'INSERT'),
      'update', has_any_column_privilege(t.oid, 'UPDATE'), 'delete', has_table_privilege(t.oid, 'DELETE')),
    'columns', ARRAY(${COLUMNS}), 'constraints', ARRAY(${CONSTRAINTS}), 'indexes', ARRAY(${INDEXES})
  ) FROM readable t),
  'types', ARRAY(SELECT json_build_object(
    'id', t.oid::text, 'name', typname, 'sqlName', format_type(t.oid, NULL), 'isBase', typtype = 'b',
    'itemId', CASE WHEN typinput = 'array_in'::regproc THEN typelem::text END,
    'labels', CASE WHEN typtype = 'e' THEN
      ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) END,
    'baseId', nullif(typbasetype, 0)::text, 'modifier', typtypmod, 'isNotNull', typnotnull,
    'default', pg_get_expr(typdefaultbin, 0),
    'checks', ARRAY(SELECT json_build_object(${CHECK_MEMBERS}) FROM pg_constraint WHERE contypid = t.oid AND contype = 'c')
  ) FROM pg_type t JOIN used_types ON id = t.oid)
)::text AS catalog`;
