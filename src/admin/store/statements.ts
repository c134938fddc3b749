// Builds the INSERT and the UPDATE of one or more rows that set the same columns.
import type { RawBuilder } from 'kysely';
import { encodeValue } from '../../database/catalog/index.js';
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import { matchAnyValues, matchValues, referToColumn, referToTable } from './queries.js';

/** Sets `values` in the locked row `current`, or else in a new one. */
export interface RowChange {
  readonly current: Row | undefined;
  readonly values: Row;
}

/** A table without a key, as a junction table may be, is identified by its foreign keys. */
export const getIdentifyingNames = ({ keyNames, relations }: Resource): readonly string[] =>
  keyNames.length > 0 ? keyNames : relations.flatMap(({ columns }) => columns);

/** The condition refers to the table by its name. */
export function matchRow(resource: Resource, row: Row): RawBuilder<unknown> {
  const names = getIdentifyingNames(resource);
  return matchValues(resource.getColumns(names), pickValues(row, names), resource.table.identifier.at(-1));
}

/** `OR ABORT` also overrides the conflict clauses within triggers, so it is added only where a table needs it. */
const createVerb = (verb: 'INSERT' | 'UPDATE', { table }: Resource): RawBuilder<unknown> =>
  loadKysely().sql.raw(table.hasConflictClause ? `${verb} OR ABORT` : verb);

/** A row without values must be the only one of `rows`. */
export function createInsert(resource: Resource, rows: readonly Row[]): RawBuilder<unknown> {
  const { sql } = loadKysely();
  const columns = resource.getColumns(Object.keys(rows[0] as Row));
  const start = sql`${createVerb('INSERT', resource)} INTO ${referToTable(resource)}`;
  if (columns.length === 0) return sql`${start} DEFAULT VALUES`;
  const tuples = rows.map(
    (row) => sql`(${sql.join(columns.map((column) => encodeValue(column, row[column.name] ?? null)))})`,
  );
  return sql`${start} (${sql.join(columns.map(({ name }) => sql.id(name)))}) VALUES ${sql.join(tuples)}`;
}

export function createUpdate(resource: Resource, changes: readonly RowChange[]): RawBuilder<unknown> {
  const { sql } = loadKysely();
  const [names, alias] = [getIdentifyingNames(resource), resource.table.identifier.at(-1)];
  const conditions = changes.length > 1 ? changes.map(({ current }) => matchRow(resource, current as Row)) : undefined;
  const assignments = resource.getColumns(Object.keys(changes[0]?.values ?? {})).map((column) => {
    const parameters = changes.map(({ values }) => encodeValue(column, values[column.name] ?? null));
    if (!conditions) return sql`${sql.id(column.name)} = ${parameters[0]}`;
    const branches = conditions.map((condition, index) => sql`WHEN ${condition} THEN ${parameters[index]}`);
    // No row reaches ELSE, from which PostgreSQL infers the type of the parameters.
    return sql`${sql.id(column.name)} = CASE ${sql.join(branches, sql` `)} ELSE ${referToColumn(column, alias)} END`;
  });
  const keys = changes.map(({ current }) => pickValues(current as Row, names));
  const condition = matchAnyValues(resource.getColumns(names), keys, alias);
  return sql`${createVerb('UPDATE', resource)} ${referToTable(resource)} SET ${sql.join(assignments)} WHERE ${condition}`;
}

/** Returns the changes of each statement. Only neighbours share an INSERT, so automatic keys follow their order. */
export function groupChanges(changes: readonly RowChange[]): RowChange[][] {
  const getSignature = ({ values }: RowChange): string => Object.keys(values).join('\0');
  const inserts: RowChange[][] = [];
  let previousSignature = '';
  for (const change of changes.filter(({ current }) => !current)) {
    const signature = getSignature(change);
    if (signature !== '' && signature === previousSignature) inserts.at(-1)?.push(change);
    else inserts.push([change]);
    previousSignature = signature;
  }
  const updates = changes.filter(({ current }) => current);
  return [...inserts, ...Map.groupBy(updates, getSignature).values()];
}
