// Counts rows in a time that does not grow with the table.
import type { RawBuilder } from 'kysely';
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import { type Executor, type Query, referToColumn, referToTable, selectUnscoped } from './queries.js';
import { runCached } from './query-cache.js';

/** Above this, a list says "more than". */
export const MAX_COUNT = 10_000;
/** The same for a search, which has to scan many rows for each match. */
export const MAX_SEARCH_COUNT = 1000;

/** Up to this range of its integer keys, SQLite counts a whole table faster than it selects `MAX_COUNT` rows. */
const MAX_KEY_RANGE = 100_000;

function selectCount(query: Query, maxCount: number): RawBuilder<{ n: unknown }> {
  const { sql } = loadKysely();
  return sql`SELECT count(*) AS n FROM ${query.select(sql`1` as never).limit(sql.lit(maxCount + 1))} AS bounded`;
}

/** Stops counting at `maxCount + 1`. */
export async function countRows(executor: Executor, query: Query, maxCount = MAX_COUNT): Promise<number> {
  return Number((await selectCount(query, maxCount).execute(executor)).rows[0]?.n);
}

function selectTableCount(executor: Executor, resource: Resource): RawBuilder<unknown> {
  const { sql } = loadKysely();
  const bounded = selectCount(selectUnscoped(executor, resource), MAX_COUNT);
  const [key, ...others] = resource.keyColumns;
  if (key?.dialect !== 'sqlite' || !key.isIdentity || others.length > 0) return bounded;
  const select = (value: RawBuilder<unknown>) => sql`(SELECT ${value} FROM ${referToTable(resource)} AS t)`;
  const range = sql`${select(sql`max(${referToColumn(key)})`)} - ${select(sql`min(${referToColumn(key)})`)}`;
  return sql`SELECT iif(${range} < ${sql.lit(MAX_KEY_RANGE)}, ${select(sql`count(*)`)}, (${bounded})) AS n`;
}

/** As `countRows`, for all rows of a table, whatever the scope. */
export async function countTable(executor: Executor, resource: Resource): Promise<number> {
  const build = () => ({ compile: () => selectTableCount(executor, resource).compile(executor) });
  const [result] = await runCached<{ n: unknown }>(executor, { owner: resource, key: 'count', parameters: [], build });
  return Math.min(Number(result?.n), MAX_COUNT + 1);
}

/** Returns PostgreSQL's estimate for the whole table, which is not positive until the table has been analysed. */
export async function estimateRowCount(executor: Executor, { table }: Resource): Promise<number> {
  const { sql } = loadKysely();
  const name = table.identifier.map((part) => `"${part.replaceAll('"', '""')}"`).join('.');
  const query = sql<{ n: unknown }>`SELECT reltuples::bigint AS n FROM pg_class WHERE oid = to_regclass(${name})`;
  return Number((await query.execute(executor)).rows[0]?.n ?? 0);
}
