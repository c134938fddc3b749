// Finds the records that a foreign key refers to, by their values or by a search, and names them.
import { getMatchParameter } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import { formatKey } from '../model/keys.js';
import type { Relation } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import type { Executor } from './queries.js';
import {
  decodeRows,
  getColumnsKey,
  MAX_BATCH_SIZE,
  matchAnyValues,
  matchSearch,
  matchValues,
  readRows,
  referToColumn,
  selectColumns,
  selectScoped,
} from './queries.js';
import { runCached } from './query-cache.js';

export interface TargetRecord {
  /** The values of the relation's `targetColumns`. */
  readonly values: CellValue[];
  /** For the record's URL. */
  readonly key: string | undefined;
  /** Empty unless the target's `canLookUp` is true. */
  readonly title: string;
}

const getTargetColumns = ({ target, targetColumns }: Relation): ColumnInfo[] =>
  targetColumns.map((name) => target.getColumn(name));

/** Turns the rows of a relation's target into what one user may see of them. */
export class TargetReader {
  readonly relation: Relation;
  /** The columns that `createRecord` needs. */
  readonly columns: readonly ColumnInfo[];
  /** Undefined if the user may not see titles. */
  readonly #titleColumns: readonly ColumnInfo[] | undefined;

  constructor(ctx: AdminContext, relation: Relation) {
    const { target } = relation;
    this.relation = relation;
    this.#titleColumns = target.canLookUp(ctx) ? target.getTitleColumns(ctx) : undefined;
    this.columns = [...new Set([...getTargetColumns(relation), ...target.keyColumns, ...(this.#titleColumns ?? [])])];
  }

  createRecord(row: Row): TargetRecord {
    const { target, targetColumns } = this.relation;
    const title = this.#titleColumns ? target.formatTitle(row, this.#titleColumns) : '';
    return { values: pickValues(row, targetColumns), key: target.getKey(row), title };
  }
}

/** Repeats the last of `tuples` up to a power of two, so that few distinct queries are compiled. */
const padTuples = <Tuple>(tuples: readonly Tuple[]): Tuple[] =>
  Array.from(
    { length: 2 ** Math.ceil(Math.log2(tuples.length)) },
    (_, index) => tuples[Math.min(index, tuples.length - 1)] as Tuple,
  );

/** Returns the records that `tuples` refer to, by `formatKey` of each tuple. Those that the user may not read are absent. */
export async function findTargets(
  executor: Executor,
  ctx: AdminContext,
  relation: Relation,
  tuples: Iterable<readonly CellValue[]>,
): Promise<Map<string, TargetRecord>> {
  const targets = new Map<string, TargetRecord>();
  if (!relation.target.allows(ctx, 'read')) return targets;
  const distinct = new Map<string, readonly CellValue[]>();
  for (const values of tuples) if (!values.includes(null)) distinct.set(formatKey(values), values);
  const pending = [...distinct.values()];
  const { target } = relation;
  const [reader, targetColumns] = [new TargetReader(ctx, relation), getTargetColumns(relation)];
  while (pending.length > 0) {
    const batch = padTuples(pending.splice(0, MAX_BATCH_SIZE));
    const results = await runCached(executor, {
      owner: relation,
      key: target.options.scope ? undefined : batch.length + getColumnsKey(reader.columns),
      parameters: batch.flatMap((values) =>
        targetColumns.map((column, index) => getMatchParameter(column, values[index] ?? null)),
      ),
      hasIndexedColumns: true,
      build: () =>
        selectScoped(executor, ctx, target)
          .select(selectColumns(reader.columns) as never)
          .where(matchAnyValues(targetColumns, batch)),
    });
    for (const row of decodeRows(reader.columns, results)) {
      const record = reader.createRecord(row);
      targets.set(formatKey(record.values), record);
    }
  }
  return targets;
}

/**
 * Returns the records that match `text` by title or by value. That number comes first, then short titles, so an exact
 * match is included. `fixedValues` has the values, by the relation's `columns`, that every record must have.
 */
export async function searchTargets(
  executor: Executor,
  ctx: AdminContext,
  relation: Relation,
  text: string,
  limit: number,
  fixedValues: Row = {},
): Promise<TargetRecord[]> {
  const { target } = relation;
  if (!target.canLookUp(ctx)) return [];
  const { sql } = loadKysely();
  const [titleColumns, targetColumns] = [target.getTitleColumns(ctx), getTargetColumns(relation)];
  const isNamedByKey = titleColumns.length === 0 && text.toLowerCase().startsWith(target.singularLabel.toLowerCase());
  const words = (isNamedByKey ? text.slice(target.singularLabel.length) : text).replace(/,(?= )|…$/g, '').trim();
  const keyColumns = [...new Set([...targetColumns, ...target.keyColumns])];
  let query = selectScoped(executor, ctx, target).where(matchSearch([...titleColumns, ...keyColumns], words));
  for (const [index, column] of targetColumns.entries()) {
    const value = fixedValues[relation.columns[index] as string];
    query =
      value == null ? query.where(referToColumn(column), 'is not', null) : query.where(matchValues([column], [value]));
  }
  if (words && titleColumns.length > 0) {
    const lengths = titleColumns.map((column) => sql`coalesce(length(CAST(${referToColumn(column)} AS text)), 0)`);
    const numberColumns = targetColumns.filter(({ type }) => type.kind === 'integer');
    query = query.orderBy(
      sql`CASE WHEN ${matchSearch(numberColumns, words)} THEN 0 ELSE ${sql.join(lengths, sql` + `)} END`,
    );
  }
  for (const column of targetColumns) query = query.orderBy(referToColumn(column));
  const reader = new TargetReader(ctx, relation);
  return (await readRows(query.limit(limit), reader.columns)).map((row) => reader.createRecord(row));
}
