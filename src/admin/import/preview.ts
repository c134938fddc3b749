// Checks a whole file without writing anything, and without calling `afterSave`.
import { formatValue } from '../../database/catalog/index.js';
import type { CellValue } from '../../database/catalog/types.js';
import type { SourceRow } from '../../tables/index.js';
import { pickValues, type Row } from '../model/row.js';
import { type Executor, matchAnyValues, readRows, selectScoped } from '../store/queries.js';
import { WriteError } from '../store/write-error.js';
import { createTranslate } from '../text.js';
import { foldText } from './cells.js';
import { getUniqueKeys, type MatchKey } from './columns.js';
import { getCellText, type ImportRun, type MappedColumn } from './import-run.js';
import { LineIndex } from './line-index.js';
import { getRowKey, type PlannedRow, RowPlanner } from './plan-rows.js';
import { createCounts, type Outcome, type SampleRow, toExcerpt } from './settings.js';
import { RowValidator } from './validate-rows.js';

/** For inserts and for updates. */
const MAX_SAMPLE_COUNT = 5;

const mergeRow = ({ current, values }: PlannedRow): Row => ({ ...current, ...values });

/** Finds what only a view of all rows shows: repeated unique values, and references to other rows of the file. */
class CrossRowChecker {
  readonly #run: ImportRun;
  readonly #executor: Executor;
  readonly #lines: LineIndex;
  readonly #uniqueKeys: readonly MatchKey[];
  readonly #forwardReferences: [SourceRow, MappedColumn][] = [];

  constructor(run: ImportRun, executor: Executor, lines: LineIndex) {
    this.#run = run;
    this.#executor = executor;
    this.#lines = lines;
    this.#uniqueKeys = getUniqueKeys(run.resource).filter(({ columns }) =>
      columns.some(({ name }) => run.findMapped(name)),
    );
  }

  async check(rows: readonly PlannedRow[]): Promise<void> {
    const repeatedRows = new Set<PlannedRow>();
    for (const [index, key] of this.#uniqueKeys.entries()) await this.#checkUnique(index, key, rows, repeatedRows);
    const { ctx, resource, mappedColumns } = this.#run;
    for (const { resolver } of mappedColumns) {
      if (resolver?.relation.target !== resource) continue;
      const titleColumns = resource.getTitleColumns(ctx);
      for (const row of rows.filter(({ action }) => action !== 'unchanged')) {
        const record = mergeRow(row);
        const key = formatValue(record[resolver.relation.targetColumns[0] as string] ?? null);
        for (const text of [key, resource.formatTitle(record, titleColumns)])
          this.#lines.add(`name ${foldText(text)}`, row.source.line);
      }
    }
    for (const { source, unresolved } of rows)
      for (const mapped of unresolved)
        if (!this.#hasTarget(source, mapped)) this.#forwardReferences.push([source, mapped]);
  }

  finish(): void {
    const message = createTranslate(this.#run.ctx, 'admin')('foreignKey');
    for (const [source, mapped] of this.#forwardReferences)
      if (!this.#hasTarget(source, mapped)) this.#run.report(source, [mapped.column.name], message);
  }

  #hasTarget(source: SourceRow, { index }: MappedColumn): boolean {
    return this.#lines.find(`name ${foldText(getCellText(source, index))}`) !== undefined;
  }

  /** A conflict with a record outside the user's scope is left to the database. */
  async #checkUnique(
    keyIndex: number,
    { columns }: MatchKey,
    rows: readonly PlannedRow[],
    repeatedRows: Set<PlannedRow>,
  ): Promise<void> {
    const { ctx, resource, matchColumns, translate } = this.#run;
    const names = columns.map(({ name }) => name);
    const newValues = new Map<string, readonly [SourceRow, CellValue[]]>();
    for (const row of rows) {
      const record = mergeRow(row);
      const [values, key] = [pickValues(record, names), getRowKey(columns, record)];
      const isChanged = names.some((name) => name in row.values);
      const earlierLine = values.includes(null) ? undefined : this.#lines.add(`${keyIndex} ${key}`, row.source.line);
      if (isChanged && row.current) this.#lines.add(`released ${keyIndex} ${getRowKey(columns, row.current)}`, 0);
      if (values.includes(null) || repeatedRows.has(row)) continue;
      if (earlierLine !== undefined) {
        repeatedRows.add(row);
        this.#run.report(row.source, names, translate('duplicate', { line: earlierLine }));
      } else if (isChanged) newValues.set(key, [row.source, values]);
    }
    if (newValues.size === 0 || columns.every((column) => matchColumns.includes(column))) return;
    const tuples = Array.from(newValues.values(), ([, values]) => values);
    const query = selectScoped(this.#executor, ctx, resource).where(matchAnyValues(columns, tuples));
    for (const record of await readRows(query, columns)) {
      const key = getRowKey(columns, record);
      const [source] = newValues.get(key) ?? [];
      if (source && this.#lines.find(`released ${keyIndex} ${key}`) === undefined)
        this.#run.report(source, names, new WriteError(resource, { kind: 'unique', columns: names }).describe(ctx));
    }
  }
}

function createSample({ resource, mappedColumns }: ImportRun, row: PlannedRow): SampleRow {
  const { source, action, current, values } = row;
  const record = mergeRow(row);
  const cells = mappedColumns.map(({ column, resolver, index }) => {
    if (resource.isWriteOnly(column)) return { text: column.name in values ? '••••' : '', previous: null };
    const text = resolver ? getCellText(source, index) : formatValue(record[column.name] ?? null);
    const previous = current && column.name in values ? toExcerpt(formatValue(current[column.name] ?? null)) : null;
    return { text: toExcerpt(text), previous };
  });
  return { line: source.line, action, cells };
}

/** `run` has been surveyed. Throws an `ImportRejection` if the file has issues or questions. */
export async function previewImport(run: ImportRun, executor: Executor): Promise<Outcome> {
  using lines = new LineIndex();
  const [planner, validator] = [new RowPlanner(run, executor), new RowValidator(run, executor)];
  const checker = new CrossRowChecker(run, executor, lines);
  const counts = createCounts();
  const samples: SampleRow[] = [];
  for await (const sourceRows of run.readBatches()) {
    const rows = await planner.plan(sourceRows);
    await validator.validate(rows);
    await checker.check(rows);
    for (const row of rows)
      if (++counts[row.action] <= MAX_SAMPLE_COUNT && row.action !== 'unchanged') samples.push(createSample(run, row));
    run.progress.doneCount += sourceRows.length;
  }
  checker.finish();
  run.rejectIfInvalid();
  return { kind: 'previewed', counts, samples };
}
