// Runs previews and imports in the background, so that their pages can show progress.
import { isUnavailableError } from '../../database/catalog/index.js';
import { openDatabase } from '../../database/database.js';
import { loadKysely } from '../../database/kysely.js';
import { AlbatrossError } from '../../errors/classes.js';
import type { AdminContext, AdminOptions, UntypedTables } from '../options.js';
import { Store } from '../store/store.js';
import { WriteError } from '../store/write-error.js';
import type { Writer } from '../store/writer.js';
import { createTranslate } from '../text.js';
import { getLimits, type ImportRun, type Progress } from './import-run.js';
import { previewImport } from './preview.js';
import { ImportRejection, type Outcome } from './settings.js';
import { RowWriter } from './write-rows.js';

export interface Job {
  readonly progress: Progress;
  readonly controller: AbortController;
  /** It rejects with an error of the application. */
  readonly outcome: Promise<Outcome>;
  isSettled: boolean;
}

const RETENTION_MS = 3_600_000;

export const rejectFile = (message: string): Outcome => new ImportRejection([{ message }]).outcome;

/** Converts the errors that are about the file or the database, and throws any other. */
export function toOutcome(ctx: AdminContext, error: unknown): Outcome {
  const translate = createTranslate(ctx, 'adminImport');
  if (error instanceof ImportRejection) return error.outcome;
  if (error instanceof WriteError) return rejectFile(error.describe(ctx));
  if (isUnavailableError(error)) return rejectFile(translate('unavailable'));
  if (!(error instanceof AlbatrossError)) throw error;
  if (error.code === 'bad-encoding') return { kind: 'unknownEncoding' };
  if (error.code === 'limit-exceeded') return rejectFile(translate('tooLarge', getLimits(ctx)));
  if (error.code === 'bad-data') return rejectFile(translate('unreadable', { reason: error.message }));
  throw error;
}

export class Importer {
  /** Whether other requests wait for an import, because SQLite has only the connection that the application supplied. */
  readonly #isExclusive: boolean;
  /** False if the request for a progress page might wait for that connection, to load its user. */
  readonly canShowProgress: boolean;
  readonly #store: Store;
  /** For a SQLite file it has its own connection, so other requests go on reading the last committed rows. */
  readonly #writeStore: Store;
  readonly #jobs = new Map<string, Job>();

  constructor(store: Store, { database, auth }: AdminOptions) {
    const isSqlite = store.database.dialect === 'sqlite';
    const isSqliteFile = isSqlite && typeof database === 'string' && database !== ':memory:';
    this.#isExclusive = isSqlite && !isSqliteFile;
    this.canShowProgress = !this.#isExclusive || auth === false;
    this.#store = store;
    this.#writeStore = isSqliteFile
      ? new Store(openDatabase<UntypedTables>(database, 'readWrite'), store.hasHistory)
      : store;
  }

  findJob(id: string): Job | undefined {
    return this.#jobs.get(id);
  }

  /** A job can be found for an hour after it has ended. */
  startJob(id: string, ctx: AdminContext, operation: (progress: Progress) => Promise<Outcome>): Job {
    const controller = new AbortController();
    const progress = { signal: controller.signal, doneCount: 0, totalCount: undefined };
    const outcome = operation(progress).catch((error) =>
      error === controller.signal.reason
        ? rejectFile(createTranslate(ctx, 'adminImport')('cancelled'))
        : toOutcome(ctx, error),
    );
    const job: Job = { progress, controller, outcome, isSettled: false };
    this.#jobs.set(id, job);
    void Promise.allSettled([outcome]).then(this.#retire.bind(this, id, job));
    return job;
  }

  #retire(id: string, job: Job): void {
    job.isSettled = true;
    setTimeout(() => this.#jobs.get(id) === job && this.#jobs.delete(id), RETENTION_MS).unref();
  }

  async preview(run: ImportRun): Promise<Outcome> {
    await run.survey();
    return this.#store.read((executor) => previewImport(run, executor));
  }

  async isCommitted(ctx: AdminContext, importId: string): Promise<boolean> {
    return (await this.#store.findSubmission(ctx, importId)) !== undefined;
  }

  /** Takes effect once for `importId`. It rolls back unless it inserts as many rows as the preview showed. */
  async import(run: ImportRun, importId: string, insertCount: number): Promise<Outcome> {
    const { ctx, resource } = run;
    if (await this.isCommitted(ctx, importId)) return { kind: 'alreadyImported' };
    // A schema that queries the only connection would wait forever within the transaction.
    await (this.#isExclusive ? this.preview(run) : run.survey());
    if (this.#writeStore !== this.#store) await this.#deferExclusiveLock();
    try {
      const counts = await this.#writeStore.submit(
        ctx,
        resource,
        async (writer) => {
          const written = await new RowWriter(run, writer, this.#isExclusive).writeAll();
          if (written.insert !== insertCount)
            throw new ImportRejection([{ message: run.translate('outdatedPreview') }]);
          return written;
        },
        importId,
      );
      return { kind: 'imported', counts };
    } catch (error) {
      if (await this.isCommitted(ctx, importId)) return { kind: 'alreadyImported' };
      if (!(error instanceof WriteError)) throw error;
      const locateError = (writer: Writer) => new RowWriter(run, writer, true).locateError(error);
      return this.#writeStore.submit(ctx, resource, locateError, importId);
    }
  }

  /** Outside WAL mode, SQLite locks out readers as soon as it writes a changed page to the file. */
  #deferExclusiveLock(): Promise<void> {
    const { sql } = loadKysely();
    return this.#writeStore.read(async (executor) => {
      const { rows } = await sql<{ journal_mode: string }>`PRAGMA journal_mode`.execute(executor);
      if (rows[0]?.journal_mode !== 'wal') await sql`PRAGMA cache_spill = OFF`.execute(executor);
    });
  }

  /** Cancels the running jobs, which roll back. */
  async close(): Promise<void> {
    const jobs = [...this.#jobs.values()];
    for (const { controller } of jobs) controller.abort();
    await Promise.allSettled(jobs.map(({ outcome }) => outcome));
    if (this.#writeStore !== this.#store) await this.#writeStore.database.close();
  }
}
