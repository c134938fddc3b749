// Writes rows in one transaction, within the user's scope, and records their history.
import type { RawBuilder, Transaction } from 'kysely';
import { decodeValue, getViolation, selectValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import { formatKey } from '../model/keys.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { AdminContext, UntypedTables } from '../options.js';
import { deleteAttachments } from './attachments.js';
import { addFullFingerprints } from './fingerprints.js';
import { compareRows, type HistoryEntry, type HistoryLog, type RecordReference } from './history.js';
import { findKeyChanges, type RowVersions, trackRows } from './key-changes.js';
import { moveRecords } from './move-records.js';
import type { Query } from './queries.js';
import {
  decodeRows,
  matchAnyValues,
  readRows,
  referToColumn,
  referToTable,
  selectColumns,
  selectScoped,
} from './queries.js';
import {
  createInsert,
  createUpdate,
  getIdentifyingNames,
  groupChanges,
  matchRow,
  type RowChange,
} from './statements.js';
import { WriteError } from './write-error.js';

/** Returns the key column for which the admin supplies the next number, since the database has no default. */
export function findNumberedColumn(resource: Resource): ColumnInfo | undefined {
  const [column, ...others] = resource.keyColumns;
  const isNumbered = column?.type.kind === 'integer' && !column.hasDefault && !resource.findRelation(column.name);
  return isNumbered && others.length === 0 ? column : undefined;
}

export const referToRecord = (resource: Resource, row: Row): RecordReference => ({
  tableName: resource.name,
  key: formatKey(pickValues(row, getIdentifyingNames(resource))),
});

/** A rejected write throws a `WriteError`, which must end the transaction. Permissions are the caller's to check. */
export class Writer {
  readonly transaction: Transaction<UntypedTables>;
  readonly #ctx: AdminContext;
  readonly #history: HistoryLog | undefined;

  constructor(transaction: Transaction<UntypedTables>, ctx: AdminContext, history: HistoryLog | undefined) {
    this.transaction = transaction;
    this.#ctx = ctx;
    this.#history = history;
  }

  /** Returns `query` with its rows locked until the transaction ends. SQLite has locked the whole database. */
  lock(resource: Resource, query: Query): Query {
    return resource.table.columns[0]?.dialect === 'postgres' ? query.modifyEnd(loadKysely().sql`FOR UPDATE`) : query;
  }

  /** Returns the row as stored. Columns that `values` lacks take the database's default. */
  async insert(resource: Resource, values: Row, parent?: RecordReference): Promise<Row> {
    return (await this.writeRows(resource, [{ current: undefined, values }], parent))[0] as Row;
  }

  /** Sets the columns in `values` of the row `current`, which was read in this transaction. Returns the row as stored. */
  async update(resource: Resource, current: Row, values: Row, parent?: RecordReference): Promise<Row> {
    if (Object.keys(values).length === 0) return current;
    return (await this.writeRows(resource, [{ current, values }], parent))[0] as Row;
  }

  /** Returns the rows as stored. Only a single change may set a key. The history is recorded after every check. */
  async writeRows(resource: Resource, changes: readonly RowChange[], parent?: RecordReference): Promise<Row[]> {
    const newRows: Row[] = [];
    const updates: RowVersions[] = [];
    for (const group of groupChanges(changes)) {
      const [{ current: first, values }] = group as [RowChange];
      if (!first) {
        newRows.push(...(await this.#execute(resource, group)));
        continue;
      }
      const columns = resource.getColumns(Object.keys(values));
      const previousRows = new Map<string | undefined, Row>();
      for (const { current } of group)
        previousRows.set(
          resource.getKey(current as Row),
          await this.#addFingerprints(resource, current as Row, columns),
        );
      for (const row of await this.#execute(resource, group)) {
        const previous = previousRows.get(resource.getKey(group.length === 1 ? first : row)) as Row;
        updates.push({ previous, current: await this.#addFingerprints(resource, row, columns) });
      }
    }
    // A record that was deleted by other means may have had one of these keys.
    if (resource.options.attachments && newRows.length > 0)
      await deleteAttachments(
        this.transaction,
        resource.name,
        newRows.map((row) => referToRecord(resource, row).key),
      );
    await this.followKeyChanges(resource, updates);
    for (const { previous, current } of [
      ...newRows.map((row) => ({ previous: undefined, current: row })),
      ...updates,
    ]) {
      const changes = compareRows(resource, previous, current);
      await this.record({
        ...referToRecord(resource, current),
        action: previous ? 'update' : 'create',
        changes,
        parent,
      });
    }
    return [...newRows, ...updates.map(({ current }) => current)];
  }

  /**
   * Runs `hook`, which may change the locked `rows` and their keys in any way. Returns its result, and each row before
   * and after it. A deleted row has no `current`. The caller records the history, and calls `followKeyChanges`.
   */
  async runHook<Result>(
    resource: Resource,
    rows: readonly Row[],
    hook: () => Result,
    mayChangeKeys = true,
  ): Promise<[result: Awaited<Result>, versions: { previous: Row; current: Row | undefined }[]]> {
    const previousRows = await Array.fromAsync(rows, (row) => this.#addFingerprints(resource, row));
    const [result, currentRows] = await trackRows(this.transaction, resource, rows, hook, mayChangeKeys);
    const versions = await Array.fromAsync(previousRows, async (previous) => {
      const current = currentRows.get(resource.getKey(previous) as string);
      return { previous, current: current && (await this.#addFingerprints(resource, current)) };
    });
    return [result, versions];
  }

  async delete(resource: Resource, row: Row, parent?: RecordReference): Promise<void> {
    await this.deleteWhere(resource, matchRow(resource, row));
    await this.recordDeletion(resource, row, parent);
  }

  /** `condition` refers to the table by its name. Call `recordDeletion` for each of the rows. */
  async deleteWhere(resource: Resource, condition: RawBuilder<unknown>): Promise<void> {
    try {
      await loadKysely().sql`DELETE FROM ${referToTable(resource)} WHERE ${condition}`.execute(this.transaction);
    } catch (error) {
      const violation = getViolation(error, resource.table);
      if (!violation) throw error;
      throw new WriteError(resource, violation.kind === 'foreignKey' ? { kind: 'referenced', columns: [] } : violation);
    }
  }

  /** Records the history of a row that has been deleted, and deletes its attachments. */
  async recordDeletion(resource: Resource, row: Row, parent?: RecordReference): Promise<void> {
    const record = referToRecord(resource, row);
    if (resource.options.attachments) await deleteAttachments(this.transaction, resource.name, [record.key]);
    await this.record({ ...record, action: 'delete', changes: compareRows(resource, row, undefined), parent });
  }

  async record(entry: HistoryEntry): Promise<void> {
    await this.#history?.add(entry);
  }

  /** Moves the history and the attachments of the rows whose key `updates` have changed, also through a cascade. */
  async followKeyChanges(resource: Resource, updates: readonly RowVersions[]): Promise<void> {
    if (!this.#history) return;
    for (const [{ name }, newKeys] of await findKeyChanges(this.transaction, resource, updates)) {
      await this.#history.flush();
      await moveRecords(this.transaction, name, newKeys);
    }
  }

  /** Only the history compares binary values. */
  #addFingerprints(resource: Resource, row: Row, columns?: readonly ColumnInfo[]): Promise<Row> | Row {
    return this.#history ? addFullFingerprints(this.transaction, resource, row, columns) : row;
  }

  /** Returns the values of `changes`, with the next numbers in a key for which the database has no default. */
  async #numberRows(resource: Resource, changes: readonly RowChange[]): Promise<Row[]> {
    const { sql } = loadKysely();
    const rows = changes.map(({ values }) => values);
    const column = findNumberedColumn(resource);
    if (!column || Object.hasOwn(rows[0] as Row, column.name)) return rows;
    if (column.dialect === 'postgres')
      await sql`SELECT pg_advisory_xact_lock(hashtext(${resource.name}))`.execute(this.transaction);
    const next = sql`(SELECT coalesce(max(${referToColumn(column)}), 0) + 1 FROM ${referToTable(resource)} AS t)`;
    const result = await sql<{ next: unknown }>`SELECT ${selectValue(column, next)} AS next`.execute(this.transaction);
    const first = BigInt(decodeValue(column, result.rows[0]?.next) as number);
    return rows.map((row, index) => ({ ...row, [column.name]: first + BigInt(index) }));
  }

  /** Runs the one statement for `changes`, and checks its rows against the scopes. */
  async #execute(resource: Resource, changes: readonly RowChange[]): Promise<Row[]> {
    const { sql } = loadKysely();
    const { columns, identifier } = resource.table;
    const [{ current, values }] = changes as [RowChange];
    const statement = current
      ? createUpdate(resource, changes)
      : createInsert(resource, await this.#numberRows(resource, changes));
    const query = sql`${statement} RETURNING ${selectColumns(columns, identifier.at(-1))}`;
    const relations = resource.relations.filter((relation) => relation.columns.some((name) => name in values));
    let rows: Row[];
    try {
      rows = decodeRows(columns, (await query.execute(this.transaction)).rows);
    } catch (error) {
      const violation = getViolation(error, resource.table);
      if (!violation) throw error;
      if (violation.kind !== 'foreignKey' || violation.columns.length > 0) throw new WriteError(resource, violation);
      // SQLite does not name the foreign key, but its transaction is still usable.
      if (columns[0]?.dialect === 'sqlite')
        await this.#checkTargets(
          relations,
          changes.map((change) => ({ ...change.current, ...change.values })),
        );
      throw new WriteError(resource, {
        kind: 'referenced',
        columns: resource.keyNames.filter((name) => name in values),
      });
    }
    // A trigger or a conflict clause has cancelled a write.
    if (rows.length < changes.length) throw new WriteError(resource, { kind: 'value', columns: [] });
    await this.#checkTargets(
      relations.filter(({ target }) => target.options.scope),
      rows,
    );
    const names = getIdentifyingNames(resource);
    if (
      resource.options.scope &&
      !(await this.#areInScope(
        resource,
        names,
        rows.map((row) => pickValues(row, names)),
      ))
    )
      throw new WriteError(resource, { kind: 'scope', columns: [] });
    return rows;
  }

  /** A record outside the user's scope is rejected as if it did not exist. */
  async #checkTargets(relations: readonly Relation[], rows: readonly Row[]): Promise<void> {
    for (const { source, columns, target, targetColumns } of relations) {
      const tuples = rows.map((row) => pickValues(row, columns)).filter((values) => !values.includes(null));
      if (tuples.length > 0 && !(await this.#areInScope(target, targetColumns, tuples)))
        throw new WriteError(source, { kind: 'foreignKey', columns });
    }
  }

  /** Whether the scope of `resource` has a record for each of `tuples`, which are values of the columns `names`. */
  async #areInScope(resource: Resource, names: readonly string[], tuples: readonly CellValue[][]): Promise<boolean> {
    const columns = resource.getColumns(names);
    const query = selectScoped(this.transaction, this.#ctx, resource).where(matchAnyValues(columns, tuples));
    const keys = new Set((await readRows(query, columns)).map((row) => formatKey(pickValues(row, names))));
    // A collation may match another spelling, which can be attributed only to a single tuple.
    return tuples.length === 1 ? keys.size > 0 : tuples.every((values) => keys.has(formatKey(values)));
  }
}
