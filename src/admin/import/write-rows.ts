// Writes the rows of a file in one transaction.
import { getViolation } from '../../database/catalog/index.js';
import { loadKysely } from '../../database/kysely.js';
import { UserError } from '../../errors/index.js';
import type { SourceRow } from '../../tables/index.js';
import type { Row } from '../model/row.js';
import { runAfterSave } from '../store/after-save.js';
import { advanceSequences, writeBatch } from '../store/batch-writer.js';
import { WriteError } from '../store/write-error.js';
import type { Writer } from '../store/writer.js';
import { createTranslate } from '../text.js';
import type { ImportRun } from './import-run.js';
import { type PlannedRow, RowPlanner } from './plan-rows.js';
import { type Counts, createCounts } from './settings.js';
import { findTriggerColumns, readTriggers } from './trigger-columns.js';
import { RowValidator } from './validate-rows.js';

export class RowWriter {
  readonly #run: ImportRun;
  readonly #writer: Writer;
  readonly #planner: RowPlanner;
  readonly #validator: RowValidator | undefined;
  #triggers: string[] | undefined;
  #writesSingleRows: boolean;
  readonly #counts = createCounts();
  /** The rows that refer to a row of the file that has not been written yet. */
  #postponedRows: PlannedRow[] = [];

  /** `run` has been surveyed. `isValidated` says that its rows have just passed a preview. */
  constructor(run: ImportRun, writer: Writer, isValidated: boolean) {
    this.#run = run;
    this.#writer = writer;
    // Each call of `afterSave` sees only the rows before its own.
    this.#writesSingleRows = run.resource.options.afterSave !== undefined;
    this.#planner = new RowPlanner(run, writer.transaction, writer);
    this.#validator = isValidated ? undefined : new RowValidator(run, writer.transaction);
  }

  /** Throws an `ImportRejection` at the first batch that has issues. */
  async writeAll(): Promise<Counts> {
    const run = this.#run;
    // Rows with their own numbers come first, so that no automatic number is one of those.
    for (const hasKey of run.hasMixedKeys ? [true, false] : [undefined]) {
      for await (const rows of run.readBatches())
        await this.#write(rows.filter((row) => hasKey === undefined || run.hasNumberedKey(row) === hasKey));
      await this.#writePostponedRows();
      await advanceSequences(this.#writer, run.resource, (name) => run.findMapped(name) !== undefined);
    }
    const message = createTranslate(run.ctx, 'admin')('foreignKey');
    for (const { source, unresolved } of this.#postponedRows)
      for (const { column } of unresolved) run.report(source, [column.name], message);
    run.rejectIfInvalid();
    return this.#counts;
  }

  /**
   * Finds the rows for an `error` that a deferred constraint or a trigger's rollback raised for the whole import. It
   * writes each row alone, with its checks at once, and always throws, so the transaction rolls back.
   */
  async locateError(error: WriteError): Promise<never> {
    this.#writesSingleRows = true;
    this.#run.progress.doneCount = 0;
    if (this.#run.resource.table.columns[0]?.dialect === 'postgres')
      await loadKysely().sql`SET CONSTRAINTS ALL IMMEDIATE`.execute(this.#writer.transaction);
    await this.writeAll();
    throw error;
  }

  async #writePostponedRows(): Promise<void> {
    for (let previousCount = 0; this.#postponedRows.length !== previousCount;) {
      const rows = this.#postponedRows.map(({ source }) => source);
      [previousCount, this.#postponedRows] = [rows.length, []];
      while (rows.length > 0) {
        await this.#run.pause();
        await this.#write(rows.splice(0, this.#run.batchSize));
      }
    }
  }

  async #write(sourceRows: readonly SourceRow[]): Promise<void> {
    const run = this.#run;
    const plannedRows = await this.#planner.plan(sourceRows);
    const rows = plannedRows.filter(({ unresolved }) => unresolved.length === 0);
    this.#postponedRows.push(...plannedRows.filter(({ unresolved }) => unresolved.length > 0));
    await this.#validator?.validate(rows);
    run.rejectIfInvalid();
    const changedRows = rows.filter(({ action }) => action !== 'unchanged');
    // A rejected batch does not say which row failed.
    if (this.#writesSingleRows || !(await writeBatch(this.#writer, run.resource, changedRows)))
      for (const row of changedRows) await this.#writeRow(row);
    run.rejectIfInvalid();
    for (const { action } of rows) this.#counts[action]++;
    run.progress.doneCount += rows.length;
  }

  #reportRejection(source: SourceRow, values: Row, error: WriteError): void {
    const run = this.#run;
    const { kind, columns, detail } = error.rejection;
    const writtenNames = Object.keys(values).filter((name) => run.findMapped(name));
    const isFromTrigger = kind === 'value' && columns.length === 0 && detail !== undefined;
    const names = isFromTrigger ? findTriggerColumns(this.#triggers ?? [], detail, writtenNames) : columns;
    // Any column of a rule may be the wrong one.
    const suspects = kind === 'check' || isFromTrigger ? names.filter((name) => run.findMapped(name)) : [];
    for (const columnNames of suspects.length > 0 ? suspects.map((name) => [name]) : [names])
      run.report(source, columnNames, error.describe(run.ctx));
  }

  async #writeRow({ source, current, values }: PlannedRow): Promise<void> {
    const { ctx, resource } = this.#run;
    const { transaction } = this.#writer;
    const { sql } = loadKysely();
    // After an error, the transaction may no longer run a query.
    this.#triggers ??= await readTriggers(transaction, resource);
    await sql`SAVEPOINT albatross_row`.execute(transaction);
    try {
      const row = await (current
        ? this.#writer.update(resource, current, values)
        : this.#writer.insert(resource, values));
      await runAfterSave(this.#writer, ctx, resource, row);
    } catch (caught) {
      const violation = !(caught instanceof WriteError) && getViolation(caught, resource.table);
      const error = violation ? new WriteError(resource, violation) : caught;
      if (error instanceof WriteError) this.#reportRejection(source, values, error);
      else if (error instanceof UserError) this.#run.report(source, [], error.message);
      else throw error;
      // This fails if a trigger has rolled back the whole transaction, and then no further row may be written.
      await sql`ROLLBACK TO albatross_row`.execute(transaction).catch(() => this.#run.rejectIfInvalid());
    }
    await sql`RELEASE albatross_row`.execute(transaction);
  }
}
