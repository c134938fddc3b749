// Finds what deleting some records would do, by following the foreign keys that refer to them.
import type { CellValue } from '../../database/catalog/types.js';
import { formatKey } from '../model/keys.js';
import { isPermitted, type Relation, type Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { MAX_COUNT } from '../store/counts.js';
import { type Executor, matchAnyValues, type Query, readRows, selectScoped, selectUnscoped } from '../store/queries.js';
import { toBatches } from '../store/selection.js';
import { findTargets } from '../store/titles.js';

/** The most rows that one deletion includes. Each is in memory, and gets an entry in the history. */
export const MAX_DELETED_COUNT = 50_000;

export type Effect = 'deleted' | 'unlinked' | 'referencing' | 'forbidden';

/** The rows with one effect. */
export class RowSet {
  /** The rows that the user may see, by their identity. */
  readonly rowsByResource = new Map<Resource, Map<string, Row>>();
  /** Whether there are others too. Neither their table nor their count is disclosed. */
  hasHiddenRows = false;

  get isEmpty(): boolean {
    return this.rowsByResource.size === 0 && !this.hasHiddenRows;
  }

  add(resource: Resource, identity: string, row: Row, isVisible: boolean): void {
    if (isVisible) this.rowsByResource.getOrInsert(resource, new Map()).set(identity, row);
    else this.hasHiddenRows = true;
  }
}

/** The rows of `resource` whose `columnNames` equal one of `tuples`. */
export interface Step {
  readonly resource: Resource;
  readonly columnNames: readonly string[];
  readonly tuples: readonly CellValue[][];
  readonly rows: readonly Row[];
}

interface Dependent {
  readonly identity: string;
  readonly row: Row;
  readonly isInScope: boolean;
  readonly isVisible: boolean;
}

/** Line items and links are parts of their record, whatever their foreign key's action. */
const isPart = (relation: Relation): boolean =>
  relation.target.children.some((child) => child.relation === relation) ||
  relation.target.manyToMany.some(({ toOwner }) => toOwner === relation);

const isDeletedWithTarget = (relation: Relation): boolean => relation.onDelete === 'cascade' || isPart(relation);

/** A table without a key is read-only on its own pages, but its rows can be deleted with those they refer to. */
function mayDeleteRows(ctx: AdminContext, resource: Resource): boolean {
  const { permissions, readOnly } = resource.options;
  if (resource.keyNames.length > 0) return resource.allows(ctx, 'delete');
  return !permissions || (readOnly !== true && resource.allows(ctx, 'read') && isPermitted(permissions.delete, ctx));
}

/** A row without a key is identified by its values, and by its position among equal rows. */
function identifyRows(resource: Resource, rows: readonly Row[]): Map<string, Row> {
  const rowsByIdentity = new Map<string, Row>();
  const counts = new Map<string, number>();
  for (const row of rows) {
    let identity = resource.getKey(row);
    if (identity === undefined) {
      const text = formatKey(Object.values(row));
      counts.set(text, (counts.get(text) ?? 0) + 1);
      identity = `${text}/${counts.get(text)}`;
    }
    rowsByIdentity.set(identity, row);
  }
  return rowsByIdentity;
}

const getTuples = (rows: readonly Row[], columnNames: readonly string[]): CellValue[][] =>
  rows.map((row) => pickValues(row, columnNames)).filter((values) => !values.includes(null));

export class DeletionPlan {
  readonly effects: Readonly<Record<Effect, RowSet>> = {
    deleted: new RowSet(),
    unlinked: new RowSet(),
    referencing: new RowSet(),
    forbidden: new RowSet(),
  };
  /** In the order of discovery. Each deleted row is in the `rows` of exactly one. */
  readonly steps: Step[] = [];
  /** The rows whose foreign key the database sets to null. */
  readonly nulledRows = new Map<Relation, Row[]>();
  isTooLarge = false;
  readonly #executor: Executor;
  readonly #ctx: AdminContext;
  readonly #lock: (resource: Resource, query: Query) => Query;
  readonly #deletedIdentities = new Map<Resource, Set<string>>();
  #deletedCount = 0;

  /** `lock` is applied to the queries for the rows to delete, which then cannot gain dependents. */
  constructor(executor: Executor, ctx: AdminContext, lock = (_: Resource, query: Query): Query => query) {
    this.#executor = executor;
    this.#ctx = ctx;
    this.#lock = lock;
  }

  get isBlocked(): boolean {
    return this.isTooLarge || !this.effects.referencing.isEmpty || !this.effects.forbidden.isEmpty;
  }

  /** `rows` are in the user's scope, and have all columns. */
  async build(resource: Resource, rows: readonly Row[]): Promise<this> {
    const roots = Array.from(identifyRows(resource, rows), ([identity, row]) => ({
      identity,
      row,
      isInScope: true,
      isVisible: true,
    }));
    this.#addStep(resource, resource.keyNames, getTuples(rows, resource.keyNames), roots);
    // The iterator also visits the steps that the loop adds.
    for (const step of this.steps) {
      for (const relation of step.resource.dependents.filter(isDeletedWithTarget)) {
        for (const tuples of toBatches(getTuples(step.rows, relation.targetColumns))) {
          const dependents = await this.#readDependents(relation, tuples, MAX_DELETED_COUNT + 1, true);
          this.#addStep(relation.source, relation.columns, tuples, dependents);
          this.isTooLarge = this.#deletedCount > MAX_DELETED_COUNT;
          if (this.isTooLarge) return this;
        }
      }
    }
    // A row that is itself deleted neither blocks nor is unlinked, so these come last.
    for (const [target, steps] of Map.groupBy(this.steps, (step) => step.resource)) {
      const targetRows = steps.flatMap((step) => step.rows);
      for (const relation of target.dependents)
        if (!isDeletedWithTarget(relation)) await this.#addRemainingRows(relation, targetRows);
    }
    return this;
  }

  #addStep(
    resource: Resource,
    columnNames: readonly string[],
    tuples: CellValue[][],
    dependents: readonly Dependent[],
  ): void {
    const identities = this.#deletedIdentities.getOrInsert(resource, new Set());
    const added = dependents.filter(({ identity }) => !identities.has(identity));
    const mayDelete = mayDeleteRows(this.#ctx, resource);
    for (const { identity, row, isInScope, isVisible } of added) {
      identities.add(identity);
      const isAllowed = mayDelete && isInScope && !resource.isReadOnlyRow(this.#ctx, row);
      this.effects[isAllowed ? 'deleted' : 'forbidden'].add(resource, identity, row, isVisible);
    }
    this.#deletedCount += added.length;
    if (added.length > 0) this.steps.push({ resource, columnNames, tuples, rows: added.map(({ row }) => row) });
  }

  /** Stops after more than `MAX_COUNT` rows. */
  async #addRemainingRows(relation: Relation, targetRows: readonly Row[]): Promise<void> {
    const { source, onDelete, targetColumns } = relation;
    const deletedIdentities = this.#deletedIdentities.get(source) ?? new Set();
    const effect = this.effects[onDelete === 'restrict' ? 'referencing' : 'unlinked'];
    let count = 0;
    for (const tuples of toBatches(getTuples(targetRows, targetColumns))) {
      const limit = MAX_COUNT + 1 - count + deletedIdentities.size;
      for (const { identity, row, isVisible } of await this.#readDependents(relation, tuples, limit, false)) {
        if (deletedIdentities.has(identity)) continue;
        effect.add(source, identity, row, isVisible);
        if (onDelete === 'setNull') this.nulledRows.getOrInsert(relation, []).push(row);
        count++;
      }
      if (count > MAX_COUNT) return;
    }
  }

  async #readDependents(
    relation: Relation,
    tuples: CellValue[][],
    limit: number,
    locksRows: boolean,
  ): Promise<Dependent[]> {
    const [executor, ctx, { source, target }] = [this.#executor, this.#ctx, relation];
    const condition = matchAnyValues(source.getColumns(relation.columns), tuples);
    const read = async (query: Query): Promise<Map<string, Row>> =>
      identifyRows(source, await readRows(query.where(condition).limit(limit), source.table.columns));
    const query = selectUnscoped(executor, source);
    let rows = await read(locksRows ? this.#lock(source, query) : query);
    if (rows.size === 0) return [];
    const scopedRows = source.options.scope ? await read(selectScoped(executor, ctx, source)) : rows;
    // At the limit, the two queries may have stopped at different rows.
    if (rows.size === limit) rows = new Map([...rows, ...scopedRows]);
    const isReadable =
      (source.isExposed || isPart(relation)) && source.allows(ctx, 'read') && source.canReadAll(ctx, relation.columns);
    // A link is visible with the record that it selects.
    const toOther = target.manyToMany.find(({ toOwner }) => toOwner === relation)?.toOther;
    const others = toOther?.target.canLookUp(ctx)
      ? await findTargets(executor, ctx, toOther, getTuples([...rows.values()], toOther.columns))
      : undefined;
    return Array.from(rows, ([identity, row]) => {
      const isInScope = scopedRows.has(identity);
      const hasHiddenOther = toOther !== undefined && !others?.has(formatKey(pickValues(row, toOther.columns)));
      return { identity, row, isInScope, isVisible: isReadable && isInScope && !hasHiddenOther };
    });
  }
}
