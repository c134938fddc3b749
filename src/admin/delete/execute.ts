// Deletes the rows of a plan in an order that their foreign keys allow, and records their history.
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import { zipValues } from '../model/row.js';
import { countRows } from '../store/counts.js';
import { compareRows } from '../store/history.js';
import { matchAnyValues, selectUnscoped } from '../store/queries.js';
import { toBatches } from '../store/selection.js';
import { WriteError } from '../store/write-error.js';
import { referToRecord, type Writer } from '../store/writer.js';
import type { DeletionPlan, Step } from './plan.js';

/**
 * Returns `resources` with each before those that it refers to. If one is in a cycle and a later one refers to it with
 * `restrict`, it goes last, so that the database's cascade deletes it together with that one.
 */
function sortDependentsFirst(root: Resource, resources: ReadonlySet<Resource>): Resource[] {
  const sorted: Resource[] = [];
  const deferred: Resource[] = [];
  const [visited, ancestors] = [new Set<Resource>(), new Set<Resource>()];
  function visit(resource: Resource): void {
    visited.add(resource);
    const relations = resource.dependents.filter(({ source }) => source !== resource && resources.has(source));
    const isInCycle = relations.some(({ source, onDelete }) => onDelete === 'restrict' && ancestors.has(source));
    ancestors.add(resource);
    for (const { source } of relations) if (!visited.has(source)) visit(source);
    ancestors.delete(resource);
    (isInCycle ? deferred : sorted).push(resource);
  }
  visit(root);
  return [...sorted, ...deferred];
}

async function deleteStep(writer: Writer, { resource, columnNames, tuples }: Step): Promise<void> {
  const columns = resource.getColumns(columnNames);
  for (const batch of toBatches(tuples).reverse()) {
    await writer.deleteWhere(resource, matchAnyValues(columns, batch, resource.table.identifier.at(-1)));
    // A trigger or a row security policy can cancel a deletion without an error.
    const remaining = selectUnscoped(writer.transaction, resource).where(matchAnyValues(columns, batch));
    if ((await countRows(writer.transaction, remaining, 0)) > 0)
      throw new WriteError(resource, { kind: 'value', columns: [] });
  }
}

/** `plan` must have been built in the transaction of `writer`. */
export async function executePlan(writer: Writer, { steps, nulledRows }: DeletionPlan): Promise<void> {
  const stepsByResource = Map.groupBy(steps, ({ resource }) => resource);
  const root = (steps[0] as Step).resource;
  // SQLite checks RESTRICT after each row, so rows that refer to each other would need an order within a statement.
  if (root.keyColumns[0]?.dialect === 'sqlite')
    await loadKysely().sql`PRAGMA defer_foreign_keys = ON`.execute(writer.transaction);
  for (const resource of sortDependentsFirst(root, new Set(stepsByResource.keys())))
    for (const step of stepsByResource.get(resource)?.toReversed() ?? []) await deleteStep(writer, step);
  for (const { resource, rows } of steps) for (const row of rows) await writer.recordDeletion(resource, row);
  for (const [{ source, columns }, rows] of nulledRows) {
    for (const row of rows) {
      const changes = compareRows(source, row, { ...row, ...zipValues(columns, []) });
      await writer.record({ ...referToRecord(source, row), action: 'update', changes });
    }
  }
}
