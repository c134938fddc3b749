// Classifies the errors of the database drivers.
import { AlbatrossError, messageOf } from '../../errors/classes.js';
import type { ConstraintInfo, TableInfo, Violation } from './types.js';

/** The members that `pg`, `node:sqlite` and other drivers behind Kysely add to an error. */
interface DriverError {
  readonly code?: unknown;
  readonly errcode?: number;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
  readonly dataType?: string;
  readonly routine?: string;
  readonly where?: string;
}

const KIND_BY_SQL_STATE: Readonly<Record<string, Violation['kind']>> = {
  23001: 'foreignKey',
  23502: 'notNull',
  23503: 'foreignKey',
  23505: 'unique',
  23514: 'check',
  '23P01': 'exclusion',
  42501: 'notAllowed',
};
/** The context of an error in converting a parameter, as in `unnamed portal parameter $2 = '…'`, in any language. */
const PARAMETER_CONTEXT = /^[^\n"'($]*\$\d/;
/** Connection failures, rolled-back transactions, exhausted resources, lock timeouts, shutdowns, I/O errors, standbys. */
const UNAVAILABLE_SQL_STATE = /^(?:08(?!P01)...|28...|3D000|40(?:001|003|P01)|53...|55P03|57...|58...|25006|25P0[34])$/;
const NETWORK_ERROR_CODE = /^E(?:CONN[A-Z]+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(?:HOST|NET)(?:UNREACH|DOWN))$/;
/** `pg` gives these errors no code. */
const CONNECTION_MESSAGE =
  /^(?:Connection terminated|timeout exceeded when trying to connect|timeout expired|Query read timeout|Client has encountered a connection error)/;
/** BUSY, LOCKED, NOMEM, READONLY, INTERRUPT, IOERR, CORRUPT, FULL, CANTOPEN, PROTOCOL and NOTADB. */
const UNAVAILABLE_SQLITE_CODES = new Set([5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 26]);
const UNAVAILABLE_SQLITE_NAME =
  /^SQLITE_(?:BUSY|LOCKED|NOMEM|READONLY|INTERRUPT|IOERR|CORRUPT|FULL|CANTOPEN|PROTOCOL|NOTADB)/;
const SQLITE_CONSTRAINT_TRIGGER = 1811;

function findConstraints(table: TableInfo, name: string, owner?: readonly unknown[]): ConstraintInfo[] {
  return (table.constraints ?? []).filter(
    (constraint) =>
      constraint.name === name && (constraint.owner ?? []).every((part, index) => part === owner?.[index]),
  );
}

function getConstraintColumns(table: TableInfo, name: string, owner?: readonly unknown[]): string[] {
  return [...new Set(findConstraints(table, name, owner).flatMap((constraint) => constraint.columns))];
}

/** Returns the column whose text PostgreSQL could not convert, if only one has the type that `message` names. */
function findUnconvertedColumn(table: TableInfo, message: string): string[] {
  const candidates = table.columns.filter(({ type }) => type.isEditable);
  const named = candidates.filter(({ type }) => message.includes(type.sqlName.replace(/.*range$/, 'range')));
  const columns = named.length > 0 ? named : candidates;
  return columns.length === 1 ? columns.map(({ name }) => name) : [];
}

function getPostgresViolation(error: DriverError, sqlState: string, table: TableInfo): Violation | undefined {
  const kind = KIND_BY_SQL_STATE[sqlState];
  const { constraint, dataType, column } = error;
  const ownColumn = table.columns.filter(({ name }) => name === column).map(({ name }) => name);
  const message = messageOf(error);
  // Class P0 has the errors of PL/pgSQL, such as a failed ASSERT.
  if (error.routine === 'exec_stmt_raise' || sqlState.startsWith('P0'))
    return { kind: 'value', columns: ownColumn, detail: message };
  if (!kind) {
    if (PARAMETER_CONTEXT.test(error.where ?? '') && /^(?:22|42601)/.test(sqlState))
      return { kind: 'value', columns: findUnconvertedColumn(table, message), detail: message };
    // Class 22 is a data exception, and 54000 a value too large for an index.
    if (!/^(?:22|23|44|54000)/.test(sqlState)) return undefined;
    // A message with anything but words may quote another row's value.
    return { kind: 'value', columns: [], ...(/^[\p{L} ]+$/u.test(message) && { detail: message }) };
  }
  const owner = [error.schema, error.table];
  const detail = constraint && (findConstraints(table, constraint, owner)[0]?.condition ?? constraint);
  if (dataType !== undefined) {
    const columns = table.columns.filter(({ domains }) => domains?.includes(dataType)).map(({ name }) => name);
    return { kind, columns, ...(detail && { detail }) };
  }
  if (constraint && detail) return { kind, columns: getConstraintColumns(table, constraint, owner), detail };
  // No partition accepts the row.
  if (kind === 'check') return { kind, columns: [], detail: message };
  const owners = [table.identifier, ...(table.constraints ?? []).map((entry) => entry.owner ?? [])];
  const isOwnTable = owners.some(([schema, name]) => schema === error.schema && name === error.table);
  return { kind, columns: isOwnTable ? ownColumn : [] };
}

/** `list` has the form `table.a, table.b`, with unquoted names that may contain commas and points. */
function parseColumnList(list: string, table: TableInfo): string[] {
  const [prefix, ...names] = `, ${list}`.split(`, ${table.name}.`);
  return prefix === '' ? names.filter((name) => table.columns.some((column) => column.name === name)) : [];
}

function getSqliteViolation(error: DriverError, table: TableInfo): Violation | undefined {
  const message = messageOf(error);
  if (message === 'FOREIGN KEY constraint failed') {
    // SQLite does not name the key.
    const [key, otherKey] = table.foreignKeys;
    return { kind: 'foreignKey', columns: key && !otherKey ? key.columns : [] };
  }
  if (error.errcode === SQLITE_CONSTRAINT_TRIGGER || error.code === 'SQLITE_CONSTRAINT_TRIGGER') {
    return { kind: 'value', columns: [], detail: message };
  }
  // SQLite accepts a foreign key or trigger that names a missing table or key, and then rejects the writes that use it.
  if (/^(?:foreign key mismatch - |no such table: main\.)/.test(message))
    return { kind: 'value', columns: [], detail: message };
  const [, type, subject = ''] = /^(UNIQUE|NOT NULL|CHECK) constraint failed: (.*)$/s.exec(message) ?? [];
  if (type === 'CHECK') return { kind: 'check', columns: getConstraintColumns(table, subject), detail: subject };
  if (type === 'NOT NULL') return { kind: 'notNull', columns: parseColumnList(subject, table) };
  if (type === 'UNIQUE') {
    const indexName = /^index '(.*)'$/s.exec(subject)?.[1]?.replaceAll("''", "'");
    if (indexName === undefined) return { kind: 'unique', columns: parseColumnList(subject, table) };
    return { kind: 'unique', columns: getConstraintColumns(table, indexName), detail: indexName };
  }
  const strictColumn = /^cannot store \w+ value in \w+ column (.*)$/s.exec(message)?.[1];
  if (strictColumn !== undefined) return { kind: 'value', columns: parseColumnList(strictColumn, table) };
  const isValueError = /^(?:datatype mismatch|string or blob too big|malformed JSON|integer overflow)$/.test(message);
  return isValueError ? { kind: 'value', columns: [] } : undefined;
}

/** Returns why a write to `table` was rejected, or `undefined` if the driver's `error` has another cause. */
export function getViolation(error: unknown, table: TableInfo): Violation | undefined {
  if (!(error instanceof Error)) return undefined;
  const { code } = error as DriverError;
  if (typeof code !== 'string') return undefined;
  if (code.includes('SQLITE_')) return getSqliteViolation(error as DriverError, table);
  return /^[\dA-Z]{5}$/.test(code) ? getPostgresViolation(error as DriverError, code, table) : undefined;
}

/** Returns whether `error` means that the database is down, locked, full or too slow, and not that a query is wrong. */
export function isUnavailableError(error: unknown): boolean {
  if (error instanceof AlbatrossError) return error.code === 'store-unavailable';
  if (!(error instanceof Error)) return false;
  const { code, errcode, syscall } = error as DriverError & NodeJS.ErrnoException;
  if (errcode !== undefined) return UNAVAILABLE_SQLITE_CODES.has(errcode & 0xff);
  if (typeof code !== 'string') return CONNECTION_MESSAGE.test(error.message);
  if (code === 'ERR_INVALID_STATE') return error.message === 'database is not open';
  // PgBouncer reports its own failures as protocol violations, without the name of a server routine.
  if (code === '08P01') return (error as DriverError).routine === undefined;
  const patterns = [UNAVAILABLE_SQL_STATE, NETWORK_ERROR_CODE, UNAVAILABLE_SQLITE_NAME];
  return syscall === 'connect' || patterns.some((pattern) => pattern.test(code));
}
