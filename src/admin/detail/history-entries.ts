// Reads the entries of a record's history that the user may see.
import { parseValue } from '../../database/catalog/index.js';
import type { ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import { formatKey } from '../model/keys.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { type Changes, toAdminTables } from '../store/history.js';
import { type Executor, selectScoped } from '../store/queries.js';
import { runCached } from '../store/query-cache.js';
import type { AdminTables } from '../store/schema.js';
import { readByKeys } from '../store/selection.js';
import { findTargets } from '../store/titles.js';

const BATCH_SIZE = 100;

export interface VisibleEntry {
  readonly epochMs: number;
  readonly userName: string;
  readonly action: string;
  /** The record's own resource, or that of a line item or a link. */
  readonly resource: Resource;
  readonly key: string;
  /** For a line item or a link: its foreign key to the record. */
  readonly toOwner: Relation | undefined;
  /** The changed columns that the user may know of. One that is write-only has no values. */
  readonly columns: readonly ColumnInfo[];
  readonly previous: Row;
  readonly current: Row;
  readonly filename: string | undefined;
}

/** Text that no longer fits the column's type stays text. */
function parseValues(columns: readonly ColumnInfo[], changes: Changes, side: 0 | 1): Row {
  const row: Row = {};
  for (const { name, type } of columns) {
    const text = changes[name]?.[side];
    if (text !== undefined) row[name] = text === null ? null : (parseValue(type, text) ?? text);
  }
  return row;
}

const ENTRY_COLUMNS = ['changed_at', 'user_name', 'action', 'table_name', 'record_key', 'changes'] as const;

type StoredEntry = Pick<AdminTables['albatross_history'], (typeof ENTRY_COLUMNS)[number]>;

/**
 * Returns up to `BATCH_SIZE` entries of a record and its parts, the latest first. A key can be reused, so the history
 * starts at the record's creation, or after the deletion of its predecessor.
 */
export function readStoredEntries(
  executor: Executor,
  resource: Resource,
  key: string,
  offset = 0,
): Promise<StoredEntry[]> {
  const { name } = resource;
  return runCached(executor, {
    owner: resource,
    key: offset === 0 ? 'history' : undefined,
    parameters: [name, key, name, key, name, key],
    build() {
      const { sql } = loadKysely();
      return toAdminTables(executor)
        .selectFrom('albatross_history')
        .select(ENTRY_COLUMNS)
        .where(sql<boolean>`(table_name = ${name} AND record_key = ${key} OR parent_table = ${name} AND parent_key = ${key})
          AND changed_at >= coalesce((SELECT changed_at + CASE action WHEN 'delete' THEN 1 ELSE 0 END FROM albatross_history
            WHERE table_name = ${name} AND record_key = ${key} AND action IN ('create', 'delete')
            ORDER BY changed_at DESC, sequence DESC LIMIT 1), 0)`)
        .orderBy('changed_at', 'desc')
        .orderBy('sequence', 'desc')
        .limit(sql.lit(BATCH_SIZE))
        .offset(sql.lit(offset));
    },
  });
}

export class HistoryReader {
  readonly #executor: Executor;
  readonly #ctx: AdminContext;
  readonly #resource: Resource;
  readonly #key: string;
  /** The foreign keys of the line items and links whose history the user may see. */
  readonly #partRelations: readonly Relation[];

  constructor(executor: Executor, ctx: AdminContext, resource: Resource, key: string) {
    this.#executor = executor;
    this.#ctx = ctx;
    this.#resource = resource;
    this.#key = key;
    this.#partRelations = [
      ...resource.children.map(({ relation }) => relation),
      ...resource.manyToMany.filter(({ toOther }) => toOther.target.canLookUp(ctx)).map(({ toOwner }) => toOwner),
    ].filter(({ source, columns }) => source.allows(ctx, 'history') && source.canReadAll(ctx, columns));
  }

  /** `firstBatch` is from `readStoredEntries`. Hidden entries do not count towards `offset` and `limit`. */
  async read(firstBatch: readonly StoredEntry[], offset: number, limit: number): Promise<VisibleEntry[]> {
    const [tableName, key] = [this.#resource.name, this.#key];
    const entries: VisibleEntry[] = [];
    for (let storedOffset = 0; entries.length < offset + limit; storedOffset += BATCH_SIZE) {
      const storedEntries =
        storedOffset === 0 ? firstBatch : await readStoredEntries(this.#executor, this.#resource, key, storedOffset);
      const parsed = storedEntries.flatMap((stored): VisibleEntry[] => {
        const isOwn = stored.table_name === tableName && stored.record_key === key;
        const toOwner = isOwn ? undefined : this.#partRelations.find(({ source }) => source.name === stored.table_name);
        if (!isOwn && !toOwner) return [];
        const { action, record_key, user_name, changed_at } = stored;
        const values = this.#parseChanges(toOwner, action, JSON.parse(stored.changes));
        if (action === 'update' && values.columns.length === 0) return [];
        return [
          {
            epochMs: Number(changed_at) / 1000,
            userName: user_name ?? '',
            action,
            key: record_key,
            toOwner,
            ...values,
          },
        ];
      });
      entries.push(...(await this.#filterByScope(parsed)));
      if (storedEntries.length < BATCH_SIZE) break;
    }
    return entries.slice(offset, offset + limit);
  }

  #parseChanges(
    toOwner: Relation | undefined,
    action: string,
    changes: Changes,
  ): Pick<VisibleEntry, 'resource' | 'columns' | 'previous' | 'current' | 'filename'> {
    const [ctx, resource] = [this.#ctx, toOwner?.source ?? this.#resource];
    if (action === 'attach' || action === 'detach')
      return { resource, columns: [], previous: {}, current: {}, filename: changes.filename?.join('') };
    const changed = resource.table.columns.filter(
      ({ name }) => Object.hasOwn(changes, name) && !toOwner?.columns.includes(name),
    );
    const readable = changed.filter((column) => resource.canRead(ctx, column));
    const columns = changed.filter(
      (column) => readable.includes(column) || (resource.isWriteOnly(column) && resource.canWrite(ctx, column)),
    );
    const [previous, current] = [parseValues(readable, changes, 0), parseValues(readable, changes, 1)];
    return { resource, columns, previous, current, filename: undefined };
  }

  /** A scope is a query of current rows, so the entries of a deleted line item with a scope are hidden. */
  async #filterByScope(entries: readonly VisibleEntry[]): Promise<VisibleEntry[]> {
    const [executor, ctx] = [this.#executor, this.#ctx];
    const hidden = new Set<VisibleEntry>();
    for (const [toOwner, group] of Map.groupBy(entries, (entry) => entry.toOwner)) {
      if (!toOwner) continue;
      const { source } = toOwner;
      if (source.options.scope) {
        const keys = group.map(({ key }) => key);
        const rows = await readByKeys(selectScoped(executor, ctx, source), source, keys, source.keyColumns);
        for (const entry of group) if (!rows.has(entry.key)) hidden.add(entry);
      }
      const toOther = this.#resource.manyToMany.find((link) => link.toOwner === toOwner)?.toOther;
      if (!toOther) continue;
      const tuples = group.map(({ action, previous, current }) =>
        pickValues(action === 'delete' ? previous : current, toOther.columns),
      );
      const targets = await findTargets(executor, ctx, toOther, tuples);
      for (const [index, entry] of group.entries()) if (!targets.has(formatKey(tuples[index] ?? []))) hidden.add(entry);
    }
    return entries.filter((entry) => !hidden.has(entry));
  }
}
