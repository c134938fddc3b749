// The admin's access to the database: reads, and submissions that take effect once.
import { getViolation, isUnavailableError } from '../../database/catalog/index.js';
import type { Database } from '../../database/database.js';
import { loadKysely } from '../../database/kysely.js';
import { messageOf, ServerError } from '../../errors/classes.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext, UntypedTables } from '../options.js';
import { findSubmission, HistoryLog, type RecordReference } from './history.js';
import type { Executor } from './queries.js';
import { WriteError } from './write-error.js';
import { Writer } from './writer.js';

export class Store {
  readonly database: Database<UntypedTables>;
  readonly hasHistory: boolean;

  constructor(database: Database<UntypedTables>, hasHistory: boolean) {
    this.database = database;
    this.hasHistory = hasHistory;
  }

  /** A database that is down or locked becomes a 503. Within `submit`, use the writer's transaction instead. */
  async read<Result>(operation: (executor: Executor) => Promise<Result>): Promise<Result> {
    try {
      return await operation(this.database.kysely);
    } catch (error) {
      if (!isUnavailableError(error)) throw error;
      throw new ServerError('store-unavailable', `${this.database.description}: ${messageOf(error)}`);
    }
  }

  /** Returns the first record of the submission of `ctx` if that was committed, as before a crash. */
  async findSubmission(
    ctx: AdminContext,
    submissionId = ctx.submissionId as string,
  ): Promise<RecordReference | undefined> {
    return this.hasHistory ? this.read((executor) => findSubmission(executor, submissionId)) : undefined;
  }

  /**
   * Runs `operation` in one transaction with its history. Call `findSubmission` first; the history's primary key rolls
   * back a repeat that is concurrent. A violation that `operation` or the commit raises is attributed to `resource`.
   */
  submit<Result>(
    ctx: AdminContext,
    resource: Resource,
    operation: (writer: Writer) => Promise<Result>,
    submissionId = ctx.submissionId as string,
  ): Promise<Result> {
    return this.read(async (executor) => {
      try {
        const isPostgres = this.database.dialect === 'postgres';
        // With a stricter default, a row that is read after its lock could be out of date.
        const builder = isPostgres
          ? executor.transaction().setIsolationLevel('read committed')
          : executor.transaction();
        return await builder.execute(async (transaction) => {
          if (isPostgres) await loadKysely().sql`SET LOCAL lock_timeout = '3s'`.execute(transaction);
          const history = this.hasHistory ? new HistoryLog(this.database, transaction, ctx, submissionId) : undefined;
          const result = await operation(new Writer(transaction, ctx, history));
          await history?.flush();
          return result;
        });
      } catch (error) {
        const violation = !(error instanceof WriteError) && getViolation(error, resource.table);
        throw violation ? new WriteError(resource, violation) : error;
      }
    });
  }
}
