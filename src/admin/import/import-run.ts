// What the preview and the import of a file share: its mapped columns, its rows, and the issues found so far.
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { removeFormulaEscape, type SourceRow, type TableSource } from '../../tables/index.js';
import { toCellValue } from '../form/cells.js';
import { getDefaults } from '../form/defaults.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { findNumberedColumn } from '../store/writer.js';
import { createTranslate, type Translate } from '../text.js';
import { CellReader, shareEvidence } from './cells.js';
import { getFieldOptions, getImportColumns, getMatchKeys, isEditable } from './columns.js';
import { type Layout, readDataRows } from './layout.js';
import { ReferenceResolver } from './references.js';
import type { ColumnSettings, ImportSettings, Issue, Question, QuestionKind } from './settings.js';
import {
  ImportRejection,
  MAX_COLUMN_COUNT,
  MAX_FILE_BYTES,
  MAX_ISSUE_COUNT,
  MAX_ROW_COUNT,
  toExcerpt,
} from './settings.js';

export interface MappedColumn {
  /** Among the columns of the file. */
  readonly index: number;
  readonly column: ColumnInfo;
  readonly isEditable: boolean;
  readonly reader: CellReader;
  readonly resolver: ReferenceResolver | undefined;
}

export interface Progress {
  readonly signal: AbortSignal;
  doneCount: number;
  /** Undefined until the rows have been counted. */
  totalCount: number | undefined;
}

export interface RunOptions {
  readonly ctx: AdminContext;
  readonly resource: Resource;
  readonly source: TableSource;
  readonly layout: Layout;
  readonly settings: ImportSettings;
  readonly progress: Progress;
}

const MAX_BATCH_ROW_COUNT = 200;
/** Below SQLite's limit of 32,766 for one statement. */
const MAX_PARAMETER_COUNT = 30_000;
/** The form in which programs make a spreadsheet preserve leading zeros. */
const TEXT_FORMULA = /^="(\d+)"$/;

export function getLimits({ locale = 'en' }: AdminContext): Record<string, string> {
  return {
    size: (MAX_FILE_BYTES / 1e6).toLocaleString(locale, { style: 'unit', unit: 'megabyte' }),
    rows: MAX_ROW_COUNT.toLocaleString(locale),
    columns: String(MAX_COLUMN_COUNT),
  };
}

export const getHeading = (ctx: AdminContext, { headings }: Layout, index: number): string =>
  headings[index] || createTranslate(ctx, 'adminImport')('unnamedColumn', { number: index + 1 });

export function getCellText({ cells, storedValues }: SourceRow, index: number): string {
  const text = cells[index] ?? '';
  if (storedValues || !/^['=]/.test(text)) return text;
  return TEXT_FORMULA.exec(text)?.[1] ?? removeFormulaEscape(text);
}

function getChoices(resource: Resource, column: ColumnInfo): [CellValue, string][] | undefined {
  const { choices } = getFieldOptions(resource, column);
  if (!choices || resource.findRelation(column.name)) return undefined;
  return Array.from(choices, (choice) => {
    const [value, label] = Array.isArray(choice) ? choice : [choice, String(choice)];
    return [toCellValue(column.type, value) ?? null, label];
  });
}

export class ImportRun {
  readonly ctx: AdminContext;
  readonly resource: Resource;
  readonly layout: Layout;
  readonly progress: Progress;
  readonly translate: Translate<'adminImport'>;
  readonly mappedColumns: readonly MappedColumn[];
  /** Empty if every row is inserted. */
  readonly matchColumns: readonly ColumnInfo[];
  readonly defaults: Row;
  readonly batchSize: number;
  /** The mapped key column for which a row without a value gets the next number. */
  readonly numberedKey: MappedColumn | undefined;
  /** Set by `survey`: whether some rows have a value for `numberedKey` and others do not. */
  hasMixedKeys = false;
  readonly #source: TableSource;
  readonly #issues: Issue[] = [];
  readonly #questions = new Map<string, Question>();

  constructor({ ctx, resource, source, layout, settings, progress }: RunOptions) {
    this.ctx = ctx;
    this.resource = resource;
    this.layout = layout;
    this.progress = progress;
    this.#source = source;
    this.translate = createTranslate(ctx, 'adminImport');
    this.defaults = getDefaults(ctx, resource);
    const importColumns = getImportColumns(ctx, resource);
    this.mappedColumns = settings.columns.flatMap((columnSettings, index) => {
      const column = importColumns.find(({ name }) => name === columnSettings.target);
      return column ? this.#mapColumn(index, column, columnSettings) : [];
    });
    this.matchColumns = getMatchKeys(ctx, resource).find(({ id }) => id === settings.matchKey)?.columns ?? [];
    const parametersPerRow = resource.table.columns.length * (resource.keyNames.length + 1);
    this.batchSize = Math.min(MAX_BATCH_ROW_COUNT, Math.floor(MAX_PARAMETER_COUNT / parametersPerRow));
    const numbered = findNumberedColumn(resource) ?? resource.keyColumns.find(({ isIdentity }) => isIdentity);
    this.numberedKey = this.mappedColumns.find(({ column }) => column === numbered);
  }

  #mapColumn(index: number, column: ColumnInfo, answers: ColumnSettings): MappedColumn {
    const { ctx, resource } = this;
    const { uses1904Dates } = this.#source;
    const reader = new CellReader(ctx, column, { answers, uses1904Dates, choices: getChoices(resource, column) });
    const relation = resource.findRelation(column.name);
    const resolver =
      relation?.columns.length === 1 ? new ReferenceResolver(ctx, relation, reader, answers.reference) : undefined;
    return { index, column, isEditable: isEditable(ctx, resource, column), reader, resolver };
  }

  findMapped(columnName: string | undefined): MappedColumn | undefined {
    return this.mappedColumns.find(({ column }) => column.name === columnName);
  }

  /** Checks the mapping, counts the rows, and finds the notation of each column's numbers and dates. */
  async survey(): Promise<void> {
    this.#checkMapping();
    const observed = this.mappedColumns.filter(({ resolver, column }) => !resolver && column.type.kind !== 'text');
    let [rowCount, keyCount] = [0, 0];
    for await (const rows of this.readBatches()) {
      rowCount += rows.length;
      if (rowCount > MAX_ROW_COUNT)
        throw new ImportRejection([{ message: this.translate('tooLarge', getLimits(this.ctx)) }]);
      for (const row of rows) {
        if (this.hasNumberedKey(row)) keyCount++;
        for (const { index, resolver } of this.mappedColumns) resolver?.observe(row.cells[index] ?? '');
        for (const { index, reader } of observed)
          if (!row.storedValues?.[index]) reader.observe(row.cells[index] ?? '');
      }
    }
    shareEvidence(observed.map(({ reader }) => reader));
    this.hasMixedKeys = keyCount > 0 && keyCount < rowCount;
    this.progress.totalCount = rowCount;
  }

  hasNumberedKey({ cells }: SourceRow): boolean {
    return this.numberedKey !== undefined && /\d/.test(cells[this.numberedKey.index] ?? '');
  }

  #checkMapping(): void {
    const { resource, mappedColumns, translate } = this;
    if (mappedColumns.length === 0) this.#issues.push({ message: translate('noColumns') });
    for (const [name, group] of Map.groupBy(mappedColumns, ({ column }) => column.name))
      if (group.length > 1)
        this.#issues.push({ message: translate('repeatedColumn', { name: resource.getColumnLabel(name) }) });
    for (const { name } of this.matchColumns)
      if (!this.findMapped(name) && !(name in this.defaults))
        this.#issues.push({ message: translate('missingColumn', { name: resource.getColumnLabel(name) }) });
    this.rejectIfInvalid();
  }

  async *readBatches(): AsyncGenerator<SourceRow[]> {
    for await (const rows of readDataRows(this.#source, this.layout, this.batchSize)) {
      await this.pause();
      yield rows;
    }
  }

  /** Lets other requests run, and ends the run if it was cancelled or has enough issues. */
  async pause(): Promise<void> {
    await yieldToEventLoop();
    this.progress.signal.throwIfAborted();
    if (this.#issues.length >= MAX_ISSUE_COUNT) this.rejectIfInvalid();
  }

  /** Records an issue at the first of `columnNames` that the file has. */
  report(row: SourceRow, columnNames: readonly string[], message: string): void {
    const mapped = columnNames.map((name) => this.findMapped(name)).find(Boolean);
    const [firstName] = columnNames.filter((name) => this.resource.findColumn(name));
    const heading = mapped
      ? getHeading(this.ctx, this.layout, mapped.index)
      : firstName && this.resource.getColumnLabel(firstName);
    const isShown = mapped && !this.resource.isWriteOnly(mapped.column);
    const text = isShown ? toExcerpt(row.cells[mapped.index] ?? '') : undefined;
    this.#issues.push({ line: row.line, heading, text, message });
  }

  /** Records an issue of the whole file, unless it has been recorded. */
  reportOnce(message: string): void {
    if (!this.#issues.some((issue) => issue.message === message)) this.#issues.push({ message });
  }

  ask({ line, cells }: SourceRow, columnIndex: number, kind: QuestionKind): void {
    const question = { kind, columnIndex, line, text: toExcerpt(cells[columnIndex] ?? '') };
    this.#questions.getOrInsert(`${kind} ${columnIndex}`, question);
  }

  rejectIfInvalid(): void {
    if (this.#issues.length > 0 || this.#questions.size > 0)
      throw new ImportRejection(this.#issues, [...this.#questions.values()]);
  }
}
