// Collects the history entries of one submission, and stores them in its transaction.
import type { Kysely } from 'kysely';
import { formatValue } from '../../database/catalog/index.js';
import type { BinarySummary, CellValue, ColumnInfo } from '../../database/catalog/types.js';
import type { Database } from '../../database/database.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext, UntypedTables } from '../options.js';
import type { Executor } from './queries.js';
import { runCached } from './query-cache.js';
import type { AdminTables } from './schema.js';

/** By column: the old and the new value as text. A binary value is its byte count; a write-only one is left out. */
export type Changes = Record<string, [previous: string | null, current: string | null] | []>;

export interface RecordReference {
  readonly tableName: string;
  readonly key: string;
}

export interface HistoryEntry extends RecordReference {
  /** `create`, `update`, `delete`, `attach`, `detach`, or `action:NAME`. */
  readonly action: string;
  readonly changes: Changes;
  /** The record in whose form a line item or a link was changed. */
  readonly parent?: RecordReference | undefined;
}

const BATCH_SIZE = 200;

export const toAdminTables = (executor: Executor): Kysely<AdminTables> => executor as unknown as Kysely<AdminTables>;

export const getMicroseconds = (): number => Number(Temporal.Now.instant().epochNanoseconds / 1000n);

function formatCell({ type }: ColumnInfo, value: CellValue | undefined): string | null {
  if (value == null) return null;
  return type.kind === 'binary' && typeof value === 'object'
    ? String((value as BinarySummary).byteLength)
    : formatValue(value);
}

/** `previous` is absent for a new row, and `current` for a deleted one. */
export function compareRows(resource: Resource, previous: Row | undefined, current: Row | undefined): Changes {
  const changes: Changes = {};
  for (const column of resource.table.columns) {
    const [before, after] = [previous?.[column.name], current?.[column.name]];
    const texts = [formatCell(column, before), formatCell(column, after)] as const;
    const isSameContent = (before as BinarySummary)?.fingerprint === (after as BinarySummary)?.fingerprint;
    if (texts[0] !== texts[1] || !isSameContent) changes[column.name] = resource.isWriteOnly(column) ? [] : [...texts];
  }
  return changes;
}

export class HistoryLog {
  readonly #transaction: Executor;
  readonly #database: object;
  readonly #ctx: AdminContext;
  readonly #submissionId: string;
  readonly #pending: AdminTables['albatross_history'][] = [];
  #sequence = 0;

  constructor(database: Database<UntypedTables>, transaction: Executor, ctx: AdminContext, submissionId: string) {
    this.#database = database;
    this.#submissionId = submissionId;
    this.#transaction = transaction;
    this.#ctx = ctx;
  }

  async add({ action, tableName, key, parent, changes }: HistoryEntry): Promise<void> {
    const { user } = this.#ctx;
    this.#pending.push({
      submission_id: this.#submissionId,
      sequence: this.#sequence++,
      changed_at: getMicroseconds(),
      user_id: user ? String(user.id) : null,
      user_name: user ? user.name || user.email : null,
      action,
      table_name: tableName,
      record_key: key,
      parent_table: parent?.tableName ?? null,
      parent_key: parent?.key ?? null,
      changes: JSON.stringify(changes),
    });
    if (this.#pending.length >= BATCH_SIZE) await this.flush();
  }

  async flush(): Promise<void> {
    if (this.#pending.length === 0) return;
    const entries = this.#pending.splice(0);
    await runCached(this.#transaction, {
      owner: this.#database,
      // Most submissions have one entry.
      key: entries.length === 1 ? 'insert entry' : undefined,
      parameters: Object.values(entries[0] as object),
      build: () => toAdminTables(this.#transaction).insertInto('albatross_history').values(entries),
    });
  }
}

/** Returns the record that a submission changed first, if it has been committed. */
export async function findSubmission(executor: Executor, submissionId: string): Promise<RecordReference | undefined> {
  const [entry] = await runCached<AdminTables['albatross_history']>(executor, {
    owner: executor,
    key: 'find submission',
    parameters: [submissionId, 0],
    build: () =>
      toAdminTables(executor)
        .selectFrom('albatross_history')
        .select(['table_name', 'record_key', 'parent_table', 'parent_key'])
        .where('submission_id', '=', submissionId)
        .where('sequence', '=', 0),
  });
  return entry && { tableName: entry.parent_table ?? entry.table_name, key: entry.parent_key ?? entry.record_key };
}
