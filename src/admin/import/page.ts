// /TABLE/import.
import { randomUUID } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { mkdtempDisposable } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openTableSource } from '../../tables/index.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { createTranslate } from '../text.js';
import { chooseMatchKey, createHeadingMatcher } from './columns.js';
import { getLimits, ImportRun } from './import-run.js';
import { type Importer, type Job, rejectFile, toOutcome } from './importer.js';
import { type Layout, readLayout } from './layout.js';
import { getPageData, type ImportState } from './page-data.js';
import { type ImportSettings, MAX_COLUMN_COUNT, MAX_FILE_BYTES, type Outcome } from './settings.js';

type Context = AdminContext & { state: ImportState };

/** How long a submission waits for its job before it shows the progress. */
const WAIT_MS = 1500;
const REFRESH_SECONDS = 1;

const createState = (): ImportState => ({
  files: [],
  importId: '',
  settings: { encoding: '', sheetIndex: null, headerLine: null, columns: [], matchKey: '' },
  previewedSettings: '',
  layout: null,
  jobId: '',
  outcome: null,
});

/** Maps the columns anew, unless the headings are those that the user has mapped. */
function applyLayout(ctx: Context, resource: Resource, layout: Layout): void {
  const { state } = ctx;
  const { settings } = state;
  const isMapped = JSON.stringify(state.layout?.headings) === JSON.stringify(layout.headings);
  const previous = state.previewedSettings ? (JSON.parse(state.previewedSettings) as ImportSettings) : undefined;
  state.layout = layout;
  settings.sheetIndex = layout.sheetIndex;
  settings.headerLine = layout.headerLine;
  if (!isMapped) {
    const answers = { dateOrder: '', firstYear: '', decimalMark: '', reference: '' } as const;
    settings.columns = createHeadingMatcher(ctx, resource)(layout.headings).map((target) => ({ target, ...answers }));
  }
  const chooseKey = ({ columns }: ImportSettings): string =>
    chooseMatchKey(
      ctx,
      resource,
      columns.map(({ target }) => target),
    );
  // The key follows the mapping until the user chooses one.
  if (!isMapped || (previous?.matchKey === settings.matchKey && previous.matchKey === chooseKey(previous)))
    settings.matchKey = chooseKey(settings);
}

class ImportPage {
  readonly #importer: Importer;
  readonly #resource: Resource;

  constructor(importer: Importer, resource: Resource) {
    this.#importer = importer;
    this.#resource = resource;
  }

  async upload(ctx: Context): Promise<void> {
    const { state } = ctx;
    Object.assign(state, createState(), { files: state.files, importId: randomUUID() });
    await this.preview(ctx);
  }

  async preview(ctx: Context): Promise<void> {
    const { state } = ctx;
    if (state.jobId !== state.importId) this.#importer.findJob(state.jobId)?.controller.abort();
    if (state.layout && state.layout.sheetIndex !== state.settings.sheetIndex) state.settings.headerLine = null;
    await this.#start(ctx, randomUUID(), (run) => this.#importer.preview(run));
  }

  /** Settings that were changed after the preview are previewed first. */
  async import(ctx: Context, insertCount: number): Promise<void> {
    const { importId, settings, previewedSettings } = ctx.state;
    const job = this.#importer.findJob(importId);
    if (job && !job.isSettled) return this.#waitForJob(ctx, importId, job);
    if ((await job?.outcome.catch(() => undefined))?.kind === 'imported')
      this.#finish(ctx, { kind: 'alreadyImported' });
    if (JSON.stringify(settings) !== previewedSettings) return this.preview(ctx);
    await this.#start(ctx, importId, (run) => this.#importer.import(run, importId, insertCount));
  }

  async cancel(ctx: Context): Promise<void> {
    const job = this.#importer.findJob(ctx.state.jobId);
    job?.controller.abort();
    if (job) await this.#waitForJob(ctx, ctx.state.jobId, job);
  }

  async getData(ctx: Context): Promise<object> {
    const { jobId, importId } = ctx.state;
    const job = this.#importer.findJob(jobId);
    let outcome = ctx.state.outcome ?? (job?.isSettled ? await job.outcome : undefined);
    // Another process may be running the job, or may have crashed.
    if (!outcome && !job && jobId && jobId === importId && (await this.#importer.isCommitted(ctx, importId)))
      outcome = { kind: 'alreadyImported' };
    if (outcome) this.#finish(ctx, outcome);
    else if (jobId) ctx.setHeader('Refresh', String(job ? REFRESH_SECONDS : 5 * REFRESH_SECONDS));
    return getPageData(ctx, this.#resource, outcome, job?.progress);
  }

  /** The job reads its own copy of the upload, since it may outlast the request. */
  async #start(ctx: Context, jobId: string, operation: (run: ImportRun) => Promise<Outcome>): Promise<void> {
    const { state } = ctx;
    const resource = this.#resource;
    const translate = createTranslate(ctx, 'adminImport');
    const [file] = state.files;
    const reject = (outcome: Outcome): void => {
      Object.assign(state, { outcome, jobId: '' });
      if (!state.layout && outcome.kind === 'rejected') state.files = [];
    };
    if (!file) return reject(rejectFile(translate('noFile')));
    if (file.size > MAX_FILE_BYTES) return reject(rejectFile(translate('tooLarge', getLimits(ctx))));
    await using cleanup = new AsyncDisposableStack();
    const path = join(cleanup.use(await mkdtempDisposable(join(tmpdir(), 'albatross-import-'))).path, 'upload');
    await file.saveTo(path);
    let job: Job;
    try {
      const options = { filename: file.filename, encoding: state.settings.encoding || undefined };
      const source = await openTableSource(await openAsBlob(path), options);
      const layout = await readLayout(source, state.settings, createHeadingMatcher(ctx, resource));
      if (!layout) return reject(rejectFile(translate('noRows')));
      if (layout.headings.length > MAX_COLUMN_COUNT) return reject(rejectFile(translate('tooLarge', getLimits(ctx))));
      applyLayout(ctx, resource, layout);
      state.previewedSettings = JSON.stringify(state.settings);
      const settings = structuredClone(state.settings);
      const jobCleanup = cleanup.move();
      job = this.#importer.startJob(jobId, ctx, async (progress) => {
        await using _ = jobCleanup;
        return await operation(new ImportRun({ ctx, resource, source, layout, settings, progress }));
      });
    } catch (error) {
      return reject(toOutcome(ctx, error));
    }
    await this.#waitForJob(ctx, jobId, job);
  }

  async #waitForJob(ctx: Context, jobId: string, job: Job): Promise<void> {
    const { state } = ctx;
    const timeouts =
      !this.#importer.canShowProgress && jobId === state.importId ? [] : [sleep(WAIT_MS, null, { ref: false })];
    state.jobId = jobId;
    state.outcome = await Promise.race([job.outcome, ...timeouts]);
    if (state.outcome) this.#finish(ctx, state.outcome);
  }

  /** Leaves the page if `outcome` is that of a committed import. */
  #finish(ctx: Context, outcome: Outcome): void {
    if (outcome.kind !== 'imported' && outcome.kind !== 'alreadyImported') return;
    const translate = createTranslate(ctx, 'adminImport');
    const counts = Object.entries(outcome.kind === 'imported' ? outcome.counts : {});
    const parameters = counts.map(([action, count]) => [action, count.toLocaleString(ctx.locale ?? 'en')]);
    ctx.flash(translate(outcome.kind, Object.fromEntries(parameters)), 'success');
    ctx.redirect(this.#resource.getUrl(ctx));
  }
}

export function addImportPage({ app, importer }: AdminServices, resource: Resource): void {
  if (resource.keyNames.length === 0) return;
  const page = new ImportPage(importer, resource);
  app.page(
    `${resource.path}/import`,
    {
      guard: (ctx) => resource.require(ctx, 'import'),
      state: createState,
      data: (ctx) => page.getData(ctx),
      template: 'admin/import.html',
      actions: {
        upload: (ctx) => page.upload(ctx),
        preview: (ctx) => page.preview(ctx),
        import: (ctx, insertCount) => page.import(ctx, Number(insertCount)),
        cancel: (ctx) => page.cancel(ctx),
      },
    },
    DEFAULT_PAGE,
  );
}
