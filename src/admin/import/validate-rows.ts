// Applies to planned rows the rules that the form applies: the options of its fields, and the option `schema`.
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import type { FieldOverrides, Verdict } from '../../forms/index.js';
import { toCellValue } from '../form/cells.js';
import { getDefaults } from '../form/defaults.js';
import { toLookupValue } from '../form/lookups.js';
import { getFormRelations, readRelated } from '../form/record.js';
import { formatKey } from '../model/keys.js';
import type { Relation } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { Executor } from '../store/queries.js';
import { findTargets } from '../store/titles.js';
import { createTranslate, type Translate } from '../text.js';
import { getFieldOptions } from './columns.js';
import type { ImportRun } from './import-run.js';
import type { PlannedRow } from './plan-rows.js';

function compareToLimit({ type }: ColumnInfo, value: CellValue, limit: unknown): number {
  const isNumber = /^(?:integer|float|decimal)$/.test(type.kind);
  const [one, other] = isNumber ? [Number(value), Number(limit)] : [value, toCellValue(type, limit) ?? value];
  return Number((one as number) > (other as number)) - Number((one as number) < (other as number));
}

export class RowValidator {
  readonly #run: ImportRun;
  readonly #executor: Executor;
  readonly #translate: Translate<'form'>;
  readonly #relations: readonly Relation[];
  readonly #fields: readonly (readonly [ColumnInfo, FieldOverrides])[];
  /** What the form of a new record has before it is edited. */
  readonly #initialRow: Row = {};

  constructor(run: ImportRun, executor: Executor) {
    const { ctx, resource } = run;
    this.#run = run;
    this.#executor = executor;
    this.#translate = createTranslate(ctx, 'form');
    this.#relations = getFormRelations(ctx, resource);
    this.#fields = run.mappedColumns
      .map(({ column }) => [column, getFieldOptions(resource, column)] as const)
      .filter(([, options]) => options.constructor === Object && Object.keys(options).length > 0);
    for (const { name, hasDefault, isGenerated, isNullable } of resource.table.columns)
      if (isNullable && !hasDefault && !isGenerated) this.#initialRow[name] = null;
    Object.assign(this.#initialRow, getDefaults(ctx, resource, true));
  }

  /** Reports the issues of `rows` to the run. */
  async validate(rows: readonly PlannedRow[]): Promise<void> {
    const changedRows = rows.filter(({ action }) => action !== 'unchanged');
    await this.#checkCompositeKeys(changedRows);
    const minRows = Math.max(0, ...this.#run.resource.children.map(({ options }) => options.minRows ?? 0));
    for (const row of changedRows) {
      if (minRows > 0 && !row.current) this.#run.report(row.source, [], this.#run.translate('needsLineItems'));
      for (const [column, options] of this.#fields) {
        const value = row.values[column.name];
        const message = value == null ? undefined : await this.#checkField(column, value, options);
        if (message) this.#run.report(row.source, [column.name], message);
      }
      if (this.#run.resource.options.schema && row.unresolved.length === 0) await this.#applySchema(row);
    }
  }

  async #checkField(column: ColumnInfo, value: CellValue, options: FieldOverrides): Promise<string | undefined> {
    const { min, max, minLength = 0, maxLength = Infinity, schema } = options;
    const isNumber = /^(?:integer|float|decimal)$/.test(column.type.kind);
    if (min !== undefined && compareToLimit(column, value, min) < 0)
      return this.#translate(isNumber ? 'tooSmall' : 'tooEarly', { min: String(min) });
    if (max !== undefined && compareToLimit(column, value, max) > 0)
      return this.#translate(isNumber ? 'tooLarge' : 'tooLate', { max: String(max) });
    const length = typeof value === 'string' ? [...value].length : minLength;
    if (length < minLength) return this.#translate('tooShort', { min: minLength });
    if (length > maxLength) return this.#translate('tooLong', { max: maxLength });
    if (!schema) return undefined;
    if ('~standard' in schema) return (await schema['~standard'].validate(value)).issues?.[0]?.message;
    // A function that also takes the form cannot be called without one.
    const verdict = schema.length > 1 ? undefined : await (schema as (value: unknown) => Promise<Verdict>)(value);
    if (typeof verdict !== 'object') return verdict;
    return Array.isArray(verdict) ? verdict[0]?.message : Object.values(verdict).find(Boolean);
  }

  async #applySchema({ source, current, values }: PlannedRow): Promise<void> {
    const { ctx, resource } = this.#run;
    const record: Record<string, unknown> = { ...(current ?? this.#initialRow), ...values };
    const hasRelated = current && this.#relations.length > 0;
    const related = hasRelated
      ? await readRelated(this.#executor, { ctx, resource, relations: this.#relations }, current)
      : undefined;
    for (const relation of this.#relations) {
      const rows = related?.relatedRows.get(relation) ?? [];
      const link = resource.manyToMany.find(({ toOwner }) => toOwner === relation);
      record[relation.source.name] = link
        ? rows.map((row) => toLookupValue(pickValues(row, link.toOther.columns)))
        : rows;
    }
    const result = await resource.options.schema?.['~standard'].validate(record);
    for (const { message, path = [] } of result?.issues ?? []) {
      const names = path.slice(0, 1).map((step) => String(typeof step === 'object' ? step.key : step));
      this.#run.report(source, names, message);
    }
  }

  /** A foreign key of one column has been resolved already. One to the table itself is left to the database. */
  async #checkCompositeKeys(rows: readonly PlannedRow[]): Promise<void> {
    const { ctx, resource } = this.#run;
    for (const relation of resource.relations) {
      const { columns, target } = relation;
      if (columns.length === 1 || target === resource) continue;
      const changedRows = rows.filter(({ values }) => columns.some((name) => name in values));
      const tuples = changedRows.map(({ current, values }) => pickValues({ ...current, ...values }, columns));
      const targets = await findTargets(this.#executor, ctx, relation, tuples);
      for (const [index, { source }] of changedRows.entries()) {
        const tuple = tuples[index] as CellValue[];
        if (!tuple.includes(null) && !targets.has(formatKey(tuple)))
          this.#run.report(source, columns.toReversed(), createTranslate(ctx, 'admin')('foreignKey'));
      }
    }
  }
}
