// The compiled queries of the frequent reads. A scope is a function of the request, so a query with one is never cached.
import type { Compilable } from 'kysely';
import { PreparedQuery } from '../../database/prepared-query.js';
import type { Executor } from './queries.js';

const queriesByOwner = new WeakMap<object, Map<string, PreparedQuery>>();

export interface CachedQuery {
  /** An object that belongs to one database, such as a resource. */
  readonly owner: object;
  /** With `owner`, it determines the SQL. It must not contain a user's input. Undefined bypasses the cache. */
  readonly key: string | undefined;
  /** All parameters of the query that `build` returns, in the order of its SQL. */
  readonly parameters: readonly unknown[];
  readonly hasIndexedColumns?: boolean;
  build(): Compilable;
}

export async function runCached<Result>(executor: Executor, query: CachedQuery): Promise<Result[]> {
  const { owner, key, parameters, hasIndexedColumns } = query;
  if (key === undefined) return (await executor.executeQuery(query.build().compile())).rows as Result[];
  const prepared = queriesByOwner
    .getOrInsertComputed(owner, () => new Map())
    .getOrInsertComputed(key, () => new PreparedQuery(query.build(), hasIndexedColumns));
  return (await prepared.execute(executor, parameters)) as Result[];
}
