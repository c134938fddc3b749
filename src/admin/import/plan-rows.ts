// Decides, for a batch of a file's rows, which are inserted and which columns of which records are updated.
import { isWritableColumn } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import type { SourceRow } from '../../tables/index.js';
import { isRandomKeyColumn } from '../model/conventions.js';
import { pickValues, type Row } from '../model/row.js';
import { type Executor, matchAnyValues, readRows, selectScoped, selectUnscoped } from '../store/queries.js';
import { findNumberedColumn, type Writer } from '../store/writer.js';
import { createTranslate, type Translate } from '../text.js';
import { CellProblem, foldText, type Reading, toComparable } from './cells.js';
import { getFieldOptions, isEditable } from './columns.js';
import { getCellText, type ImportRun, type MappedColumn } from './import-run.js';
import type { Matches } from './references.js';
import type { RowAction } from './settings.js';

export interface PlannedRow {
  readonly source: SourceRow;
  readonly action: RowAction;
  /** The stored record, unless the row is inserted. */
  readonly current: Row | undefined;
  /** The columns to write. */
  readonly values: Row;
  /** The foreign keys to this table whose record does not exist yet. They are missing from `values`. */
  readonly unresolved: readonly MappedColumn[];
}

/** A foreign key's cell, which can only be interpreted once the row's current value is known. */
class Reference {
  readonly matches: Matches;

  constructor(matches: Matches) {
    this.matches = matches;
  }
}

type Cells = ReadonlyMap<MappedColumn, Reading | Reference>;

/** Equal for the values that the database considers equal. */
export const joinKey = (columns: readonly ColumnInfo[], values: readonly CellValue[]): string =>
  columns.map((column, index) => toComparable(column, values[index])).join('\x1f');

export const getRowKey = (columns: readonly ColumnInfo[], row: Row): string =>
  joinKey(
    columns,
    columns.map(({ name }) => row[name] ?? null),
  );

export class RowPlanner {
  readonly #run: ImportRun;
  readonly #executor: Executor;
  readonly #writer: Writer | undefined;
  readonly #translate: Translate<'admin'>;
  readonly #isAllowed: Readonly<Record<'insert' | 'update', boolean>>;
  /** The columns that a new record needs a value for. */
  readonly #requiredColumns: readonly ColumnInfo[];
  readonly #missingTarget: CellProblem;

  /** With a `writer`, the records that are read are locked. */
  constructor(run: ImportRun, executor: Executor, writer?: Writer) {
    const { ctx, resource } = run;
    this.#run = run;
    this.#executor = executor;
    this.#writer = writer;
    this.#translate = createTranslate(ctx, 'admin');
    this.#missingTarget = new CellProblem(this.#translate('foreignKey'));
    this.#isAllowed = { insert: resource.allows(ctx, 'create'), update: resource.allows(ctx, 'update') };
    // A trigger may fill a column that cannot be written, such as a `tsvector`.
    this.#requiredColumns = resource.table.columns.filter(
      (column) =>
        this.#isRequired(column) && !column.hasDefault && isWritableColumn(column) && !this.#isAutomatic(column),
    );
  }

  /** A row that has issues is reported to the run, and is not returned. */
  async plan(rows: readonly SourceRow[]): Promise<PlannedRow[]> {
    const cells = await this.#readCells(rows);
    const keys = cells.map((rowCells) => this.#getMatchValues(rowCells));
    const findCurrent = await this.#readRecords(keys.filter((key) => key !== undefined));
    const plannedRows: PlannedRow[] = [];
    for (const [index, row] of rows.entries()) {
      const key = keys[index];
      const planned = this.#planRow(row, cells[index] as Cells, key && findCurrent(key), plannedRows);
      if (planned) plannedRows.push(planned);
    }
    return plannedRows;
  }

  async #readCells(rows: readonly SourceRow[]): Promise<Cells[]> {
    const cells = rows.map(() => new Map<MappedColumn, Reading | Reference>());
    for (const mapped of this.#run.mappedColumns) {
      const texts = rows.map((row) => getCellText(row, mapped.index));
      const matchesByText = await mapped.resolver?.resolve(this.#executor, texts);
      for (const [index, text] of texts.entries()) {
        const stored = rows[index]?.storedValues?.[mapped.index];
        const matches = stored?.kind === 'error' ? undefined : matchesByText?.get(text);
        cells[index]?.set(mapped, matches ? new Reference(matches) : mapped.reader.read(text, stored));
      }
    }
    return cells;
  }

  /** An ambiguous reference stands if the record has one of its meanings already, as after an export. */
  #resolve({ column, resolver }: MappedColumn, { matches }: Reference, current: CellValue | undefined): Reading {
    const { key, hasKey, titleKeys } = matches;
    const isSame = (one: CellValue | undefined, other: CellValue | undefined): boolean =>
      one != null && toComparable(column, one) === toComparable(column, other);
    if (current != null && [key, ...titleKeys].some((value) => isSame(value, current))) return current;
    if (hasKey && key !== undefined) {
      // A title that is its record's key differs from others only in case.
      const isAmbiguous = titleKeys.length > 0 && !titleKeys.some((value) => isSame(value, key));
      return isAmbiguous && !resolver?.isKeyColumn ? new CellProblem('', 'reference') : key;
    }
    if (titleKeys.length > 1) return new CellProblem(this.#run.translate('ambiguousTitle'));
    return titleKeys[0] ?? this.#missingTarget;
  }

  #getMatchValues(cells: Cells): CellValue[] | undefined {
    const { matchColumns, defaults } = this.#run;
    const values = matchColumns.map(({ name }) => {
      const mapped = this.#run.findMapped(name);
      const cell = mapped && cells.get(mapped);
      if (!mapped || !(cell instanceof Reference)) return (cell as Reading | undefined) ?? defaults[name] ?? null;
      const value = this.#resolve(mapped, cell, undefined);
      // A stored record may refer to one that the user cannot read.
      return value === this.#missingTarget ? (cell.matches.key ?? value) : value;
    });
    const isComplete = values.length > 0 && values.every((value) => value !== null && !(value instanceof CellProblem));
    return isComplete ? (values as CellValue[]) : undefined;
  }

  async #readRecords(keys: readonly CellValue[][]): Promise<(key: CellValue[]) => Row | undefined> {
    const { ctx, resource, matchColumns } = this.#run;
    if (keys.length === 0) return () => undefined;
    const condition = matchAnyValues(matchColumns, keys);
    let query = selectScoped(this.#executor, ctx, resource).where(condition);
    if (this.#writer && resource.options.scope) {
      const unscoped = selectUnscoped(this.#executor, resource).where(condition);
      await readRows(this.#writer.lock(resource, unscoped), matchColumns);
    } else if (this.#writer) query = this.#writer.lock(resource, query);
    const records = await readRows(query, resource.table.columns);
    const recordsByKey = new Map(records.map((record) => [getRowKey(matchColumns, record), record]));
    // Only a case-insensitive column returns a record whose key was not requested.
    const requested = new Set(keys.map((key) => joinKey(matchColumns, key)));
    const others = [...recordsByKey].filter(([key]) => !requested.has(key));
    const othersByKey = new Map(others.map(([key, record]) => [foldText(key), record]));
    return (values) => {
      const key = joinKey(matchColumns, values);
      return recordsByKey.get(key) ?? (others.length > 0 ? othersByKey.get(foldText(key)) : undefined);
    };
  }

  #planRow(source: SourceRow, cells: Cells, current: Row | undefined, earlier: PlannedRow[]): PlannedRow | undefined {
    const run = this.#run;
    const width = run.layout.headings.length;
    if (!source.storedValues && source.cells.length > width && source.cells.slice(width).some(Boolean))
      return void run.report(source, [], run.translate('extraCells'));
    const values: Row = {};
    const unresolved: MappedColumn[] = [];
    let isValid = true;
    for (const [mapped, cell] of cells) {
      const { name } = mapped.column;
      let reading = cell instanceof Reference ? this.#resolve(mapped, cell, current?.[name]) : cell;
      if (reading === this.#missingTarget && mapped.resolver?.relation.target === run.resource && mapped.isEditable) {
        const key = this.#findEarlierKey(mapped, cell as Reference, cells, earlier);
        if (key === undefined) unresolved.push(mapped);
        if (key === undefined) continue;
        reading = key;
      }
      const result = current ? this.#planUpdate(mapped, reading, source, current) : this.#planInsert(mapped, reading);
      if (result instanceof CellProblem) {
        isValid = false;
        if (result.question) run.ask(source, mapped.index, result.question);
        else run.report(source, [name], result.message);
      } else if (result !== undefined) values[name] = result;
    }
    if (!current && !this.#checkUnmappedColumns()) return undefined;
    if (!isValid) return undefined;
    if (current && unresolved.length === 0 && Object.keys(values).length === 0)
      return { source, action: 'unchanged', current, values, unresolved };
    const action = current ? 'update' : 'insert';
    if (!this.#isAllowed[action]) return void run.report(source, [], this.#translate('notAllowed'));
    if (current && run.resource.isReadOnlyRow(run.ctx, current))
      return void run.report(source, [], this.#translate('readOnlyRecord'));
    if (current) return { source, action, current, values, unresolved };
    const newValues = { ...run.defaults, ...values };
    for (const column of run.resource.keyColumns)
      if (isRandomKeyColumn(run.resource.table, column)) newValues[column.name] ??= crypto.randomUUID();
    return { source, action, current, values: newValues, unresolved };
  }

  /** Returns the key in a cell if it is that of the row itself, or of a new row earlier in the batch. */
  #findEarlierKey(mapped: MappedColumn, cell: Reference, cells: Cells, earlier: PlannedRow[]): CellValue | undefined {
    const { key } = cell.matches;
    const target = this.#run.findMapped(mapped.resolver?.relation.targetColumns[0]);
    if (key === undefined || !target) return undefined;
    const isTarget = ({ values, unresolved }: PlannedRow): boolean =>
      unresolved.length === 0 && pickValues(values, [target.column.name])[0] === key;
    return cells.get(target) === key || earlier.some(isTarget) ? key : undefined;
  }

  #isRequired(column: ColumnInfo): boolean {
    const { ctx, resource } = this.#run;
    const { required, visible } = getFieldOptions(resource, column);
    return !column.isNullable || (required === true && !visible && isEditable(ctx, resource, column));
  }

  #isAutomatic(column: ColumnInfo): boolean {
    const { resource } = this.#run;
    const hasComputedDefault = column.hasDefault && column.defaultValue === undefined;
    return hasComputedDefault || column === findNumberedColumn(resource) || isRandomKeyColumn(resource.table, column);
  }

  #checkUnmappedColumns(): boolean {
    const run = this.#run;
    const missing = this.#requiredColumns.filter(({ name }) => !(name in run.defaults) && !run.findMapped(name));
    for (const column of this.#isAllowed.insert ? missing : []) {
      const name = run.resource.getColumnLabel(column.name);
      const isVisible = run.resource.canRead(run.ctx, column) || isEditable(run.ctx, run.resource, column);
      run.reportOnce(isVisible ? run.translate('missingColumn', { name }) : this.#translate('notAllowed'));
    }
    return missing.length === 0 || !this.#isAllowed.insert;
  }

  /** Returns what an empty cell stores, if nothing supplies a default. */
  #getEmptyValue(column: ColumnInfo): Reading {
    const { kind } = column.type;
    if (!this.#isRequired(column)) return null;
    if (kind === 'boolean' || kind === 'array') return kind === 'boolean' ? false : [];
    const isOptional = column.defaultValue === '' || getFieldOptions(this.#run.resource, column).required === false;
    return kind === 'text' && isOptional ? '' : new CellProblem(this.#translate('notNull'));
  }

  /** Returns undefined to leave the column to its default. */
  #planInsert({ column, isEditable }: MappedColumn, reading: Reading): Reading | undefined {
    const { defaults, resource } = this.#run;
    if (reading instanceof CellProblem) return reading;
    if (!isEditable) {
      const defaultValue = defaults[column.name] ?? column.defaultValue;
      if (reading === null || toComparable(column, reading) === toComparable(column, defaultValue)) return undefined;
      const isKey = resource.keyColumns.includes(column) && column.isGenerated;
      return new CellProblem(isKey ? this.#run.translate('generatedKey') : this.#translate('notAllowed'));
    }
    if (reading !== null) return reading;
    if (column.name in defaults || this.#isAutomatic(column)) return undefined;
    return (this.#isRequired(column) ? column.defaultValue : null) ?? this.#getEmptyValue(column);
  }

  /** Returns undefined if the column is unchanged. */
  #planUpdate(mapped: MappedColumn, reading: Reading, source: SourceRow, current: Row): Reading | undefined {
    const { resource, matchColumns } = this.#run;
    const { column } = mapped;
    if (matchColumns.includes(column)) return undefined;
    // A comparison with a secret would tell the user whether they have guessed it.
    if (resource.isWriteOnly(column)) return reading ?? undefined;
    const currentText = toComparable(column, current[column.name]);
    // The stored value may be one that no cell can be converted to.
    if (reading instanceof CellProblem || column.type.kind === 'text') {
      const isFormulaError = source.storedValues?.[mapped.index]?.kind === 'error';
      const text = source.cells[mapped.index] ?? '';
      if (!isFormulaError && (text === currentText || text === currentText.trim())) return undefined;
      if (reading instanceof CellProblem) return reading;
    }
    if (toComparable(column, reading) === currentText) return undefined;
    const isKey = resource.keyColumns.includes(column);
    if (isKey) return reading === null ? undefined : new CellProblem(this.#run.translate('keyChange'));
    const value = reading ?? this.#getEmptyValue(column);
    if (!(value instanceof CellProblem) && toComparable(column, value) === currentText) return undefined;
    return mapped.isEditable ? value : new CellProblem(this.#translate('notAllowed'));
  }
}
