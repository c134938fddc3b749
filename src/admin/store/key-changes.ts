// Finds the rows whose key has changed, so that their history and attachments can follow them.
import type { RawBuilder } from 'kysely';
import { formatValue } from '../../database/catalog/index.js';
import { loadKysely } from '../../database/kysely.js';
import { ApplicationError } from '../../errors/classes.js';
import { formatKey } from '../model/keys.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row, zipValues } from '../model/row.js';
import {
  decodeRows,
  type Executor,
  matchAnyValues,
  readRows,
  referToTable,
  selectColumns,
  selectUnscoped,
} from './queries.js';
import { readByKeys, toBatches } from './selection.js';

/** One row before and after a write. */
export interface RowVersions {
  readonly previous: Row;
  readonly current: Row;
}

/** By the key that a row had: the row as it is now. A deleted row is absent. */
type CurrentRows = Map<string, Row>;
type Tracker = (
  transaction: Executor,
  resource: Resource,
  keys: readonly string[],
) => Promise<() => Promise<CurrentRows>>;

const hasChanged = ({ previous, current }: RowVersions, names: readonly string[]): boolean =>
  names.some((name) => formatValue(previous[name] ?? null) !== formatValue(current[name] ?? null));

/** A temporary trigger logs each change of a key. It exists only in this connection, and a rollback removes it. */
const trackSqliteRows: Tracker = async (transaction, resource, keys) => {
  const { sql } = loadKysely();
  const { keyColumns, keyNames } = resource;
  const [before, after] = [selectColumns(keyColumns, 'old'), selectColumns(keyColumns, 'new')];
  const log = sql.id(`albatross_keys_${keyNames.length}`);
  const isChanged = keyNames.map((name) => sql`${sql.id('old', name)} IS NOT ${sql.id('new', name)} COLLATE BINARY`);
  // The empty table stays, since SQLite cannot drop one while the application iterates over a statement.
  await sql`CREATE TEMP TABLE IF NOT EXISTS ${log} (${sql.raw(keyNames.map((_, index) => `"${index}"`).join())})`.execute(
    transaction,
  );
  await sql`CREATE TEMP TRIGGER albatross_log_keys AFTER UPDATE ON ${referToTable(resource)} WHEN ${sql.join(isChanged, sql` OR `)}
    BEGIN INSERT INTO ${log} SELECT ${before} UNION ALL SELECT ${after}; END`.execute(transaction);
  return async () => {
    const { rows } = await sql`SELECT * FROM ${log} ORDER BY rowid`.execute(transaction);
    await sql`DELETE FROM ${log}`.execute(transaction);
    await sql`DROP TRIGGER temp.albatross_log_keys`.execute(transaction);
    const loggedKeys = decodeRows(keyColumns, rows).map((row) => formatKey(pickValues(row, keyNames)));
    const originalKeys = new Map(keys.map((key) => [key, key]));
    for (let index = 0; index < loggedKeys.length; index += 2) {
      const [oldKey, newKey] = loggedKeys.slice(index, index + 2) as [string, string];
      const originalKey = originalKeys.get(oldKey);
      originalKeys.delete(oldKey);
      if (originalKey === undefined) originalKeys.delete(newKey);
      else originalKeys.set(newKey, originalKey);
    }
    const rowsByKey = await readByKeys(selectUnscoped(transaction, resource), resource, [...originalKeys.keys()]);
    return new Map(Array.from(rowsByKey, ([key, row]) => [originalKeys.get(key) as string, row]));
  };
};

/** `currtid2` follows a row from the position of one version to that of its latest, within one table or partition. */
const trackPostgresRows: Tracker = async (transaction, resource, keys) => {
  const { sql } = loadKysely();
  const { keyColumns, table } = resource;
  const tableName = referToTable(resource);
  const select = async (condition: RawBuilder<unknown>) =>
    (
      await sql<{
        relation: string;
        position: string;
      }>`SELECT ${selectColumns(keyColumns)}, t.tableoid::regclass::text AS relation,
      t.ctid::text AS position FROM ${tableName} AS t WHERE ${condition}`.execute(transaction)
    ).rows;
  const positions: { key: string; relation: string; position: string }[] = [];
  for (const batch of toBatches(keys)) {
    const results = await select(
      matchAnyValues(
        keyColumns,
        batch.map((key) => resource.parseKey(key) ?? []),
      ),
    );
    for (const [index, row] of decodeRows(keyColumns, results).entries())
      positions.push({ ...(results[index] as (typeof results)[number]), key: resource.getKey(row) as string });
  }
  return async () => {
    const { rows } = await sql<{ key: string }>`SELECT p.key, ${selectColumns(table.columns)}
      FROM json_to_recordset(${JSON.stringify(positions)}::text::json) AS p (key text, relation text, position tid),
      LATERAL (SELECT * FROM ${tableName} WHERE tableoid = p.relation::regclass
        AND ctid = (SELECT currtid2(p.relation, p.position)) OFFSET 0) AS t`.execute(transaction);
    const currentRows = new Map(decodeRows(table.columns, rows).map((row, index) => [rows[index]?.key as string, row]));
    const followedKeys = new Set(currentRows.values().map((row) => resource.getKey(row)));
    const missingKeys = keys.filter((key) => !currentRows.has(key) && !followedKeys.has(key));
    // A row that was deleted and inserted again under its key is the same record.
    for (const [key, row] of await readByKeys(selectUnscoped(transaction, resource), resource, missingKeys))
      currentRows.set(key, row);
    if (resource.options.attachments && currentRows.size < keys.length) {
      const isInPartition = sql`t.tableoid <> ${tableName.compile(transaction).sql}::regclass`;
      const written = decodeRows(
        keyColumns,
        await select(sql`${isInPartition} AND t.xmin = pg_current_xact_id()::xid`),
      );
      if (written.some((row) => !followedKeys.has(resource.getKey(row)))) throw createPartitionError(resource);
    }
    return currentRows;
  };
};

const createPartitionError = ({ name }: Resource): ApplicationError =>
  new ApplicationError(
    'misuse',
    `A hook of ${name} moved a row to another partition, where its attachments cannot follow it; change that key in the form`,
  );

/** For rows whose key stays as it is. */
const trackByKey: Tracker = async (transaction, resource, keys) => () =>
  readByKeys(selectUnscoped(transaction, resource), resource, keys);

/** Runs `operation`, which is the application's SQL, and returns its result and what has become of the locked `rows`. */
export async function trackRows<Result>(
  transaction: Executor,
  resource: Resource,
  rows: readonly Row[],
  operation: () => Result,
  mayChangeKeys: boolean,
): Promise<[result: Awaited<Result>, currentRows: CurrentRows]> {
  const isPostgres = resource.keyColumns[0]?.dialect === 'postgres';
  const track = !mayChangeKeys ? trackByKey : isPostgres ? trackPostgresRows : trackSqliteRows;
  const readCurrentRows = await track(
    transaction,
    resource,
    rows.flatMap((row) => resource.getKey(row) ?? []),
  );
  return [await operation(), await readCurrentRows()];
}

/** Whether a change of the columns of `relation` changes a key of its table, or values that a further table refers to. */
function isPropagating({ source, columns }: Relation): boolean {
  const names = [...source.keyNames, ...source.dependents.flatMap(({ targetColumns }) => targetColumns)];
  return source.keyNames.length > 0 && columns.some((name) => names.includes(name));
}

/** Returns, by resource, the new key for each old one: of `updates`, and of the rows that ON UPDATE CASCADE changed. */
export async function findKeyChanges(
  transaction: Executor,
  resource: Resource,
  updates: readonly RowVersions[],
): Promise<Map<Resource, Map<string, string>>> {
  const indexByKey = (source: Resource, rows: readonly RowVersions[]) =>
    new Map(rows.map((row) => [source.getKey(row.current), row]));
  const versionsByResource = new Map([[resource, indexByKey(resource, updates)]]);
  const steps = [{ target: resource, rows: updates }];
  // The iterator also visits the steps that the loop adds.
  for (const { target, rows } of steps) {
    for (const relation of target.dependents.filter(isPropagating)) {
      const { source, columns, targetColumns } = relation;
      for (const batch of toBatches(rows.filter((row) => hasChanged(row, targetColumns)))) {
        const tuples = batch.map(({ current }) => pickValues(current, targetColumns));
        const oldTuples = new Map(
          batch.map(({ previous }, index) => [formatKey(tuples[index] ?? []), pickValues(previous, targetColumns)]),
        );
        const query = selectUnscoped(transaction, source).where(matchAnyValues(source.getColumns(columns), tuples));
        const known = versionsByResource.getOrInsert(source, new Map());
        const added: RowVersions[] = [];
        for (const current of await readRows(query, source.table.columns)) {
          const oldValues = oldTuples.get(formatKey(pickValues(current, columns)));
          const versions = known.get(source.getKey(current)) ?? { previous: current, current };
          // Another foreign key may have supplied the old values of some columns.
          const names = columns.filter((name) => !hasChanged(versions, [name]));
          const restored = zipValues(names, pickValues(zipValues(columns, oldValues ?? []), names));
          const next = { previous: { ...versions.previous, ...restored }, current };
          if (!oldValues || !hasChanged(next, names)) continue;
          known.set(source.getKey(current), next);
          added.push(next);
        }
        steps.push({ target: source, rows: added });
      }
    }
  }
  const changes = new Map<Resource, Map<string, string>>();
  for (const [source, versions] of versionsByResource) {
    for (const [key, { previous }] of versions) {
      const oldKey = source.getKey(previous);
      if (key && oldKey && key !== oldKey) changes.getOrInsert(source, new Map()).set(oldKey, key);
    }
  }
  return changes;
}
