// Queries that are compiled once and run with new parameters. Kysely's builder takes longer than such a query.
import type { Compilable, CompiledQuery, Kysely } from 'kysely';

/** Bounds the memory of each PostgreSQL connection. Further queries are parsed each time. */
const MAX_STATEMENT_COUNT = 500;
const statementNames = new Map<string, string>();

/** Returns the name under which a PostgreSQL connection may prepare `sql`, if it is that of a `PreparedQuery`. */
export const findStatementName = (sql: string): string | undefined => statementNames.get(sql);

/** A compiled query for which this package's SQLite driver returns each row as an array, which is faster. */
export interface ArrayQuery extends CompiledQuery {
  readonly returnsArrays?: boolean;
}

/** The types of its results must not change with the schema, so it cannot select `*`. */
export class PreparedQuery<Result = unknown> {
  readonly #compiled: CompiledQuery;
  readonly #returnsArrays: boolean;

  /** With `hasIndexedColumns`, the columns are named "0", "1" and so on, and a row may be an array. */
  constructor(query: Compilable, hasIndexedColumns = false) {
    this.#compiled = query.compile();
    this.#returnsArrays = hasIndexedColumns;
    if (statementNames.size < MAX_STATEMENT_COUNT)
      statementNames.getOrInsert(this.#compiled.sql, `albatross_${statementNames.size}`);
  }

  /** `parameters` replace those that the query was built with, in the order of its SQL. */
  async execute<Tables>(executor: Kysely<Tables>, parameters: readonly unknown[]): Promise<Result[]> {
    const { sql, query, queryId, parameters: original } = this.#compiled;
    if (parameters.length !== original.length)
      throw new TypeError(`PreparedQuery: expected ${original.length} parameters, received ${parameters.length}`);
    const compiled: ArrayQuery = { sql, query, queryId, parameters, returnsArrays: this.#returnsArrays };
    return (await executor.executeQuery(compiled as CompiledQuery<Result>)).rows;
  }
}
