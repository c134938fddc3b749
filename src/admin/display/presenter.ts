// Renders the values of one request: by the kind of their column, and foreign keys as the titles of their targets.
import { formatValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { type Content, tags } from '../../html/index.js';
import { selectMessages } from '../../i18n/select-messages.js';
import { formatKey } from '../model/keys.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import type { Executor } from '../store/queries.js';
import type { Store } from '../store/store.js';
import { findTargets, type TargetRecord } from '../store/titles.js';
import { createTranslate, type Translate } from '../text.js';
import { type Formats, getFormats } from './formats.js';
import { renderLink } from './links.js';

const { span } = tags;

/** The name of an integer that identifies something, and so has no digit grouping. */
const IDENTIFIER_NAME =
  /(?:^|_| )(?:id|no|number|code|year|zip|port)$|[a-z](?:Id|ID|No|Number|Code|Year)$|^(?:ID|Id|Year)$/;

export const isNumberColumn = (resource: Resource, { name, type }: ColumnInfo): boolean =>
  /^(?:integer|float|decimal)$/.test(type.kind) && !resource.keyNames.includes(name) && !resource.findRelation(name);

/** Returns the labels that the option `choices` of a column's field declares, by the text of each value. */
export function getChoiceLabels({ options }: Resource, { name }: ColumnInfo): Map<string, string> | undefined {
  const choices = (options.fields?.[name] as { choices?: unknown } | undefined)?.choices;
  if (!Array.isArray(choices) && !(choices instanceof Map)) return undefined;
  const pairs = Array.from(choices as Iterable<unknown>, (choice) =>
    Array.isArray(choice) ? choice : [choice, choice],
  );
  return new Map(pairs.map(([value, label]) => [String(value), String(label)]));
}

export const truncateText = (text: string, maxLength: number): string =>
  text.length > maxLength ? `${text.slice(0, maxLength).trimEnd().toWellFormed()}…` : text;

export class Presenter {
  readonly store: Store;
  readonly ctx: AdminContext;
  readonly formats: Formats;
  readonly translate: Translate<'adminPages'>;
  /** By `formatKey` of the foreign key's values. */
  readonly #targetsByRelation = new Map<Relation, Map<string, TargetRecord>>();

  constructor(store: Store, ctx: AdminContext) {
    this.store = store;
    this.ctx = ctx;
    this.formats = getFormats(ctx);
    this.translate = createTranslate(ctx, 'adminPages');
  }

  /** Returns the foreign key that `column` represents, if the user may read all of its columns. */
  findRelation(resource: Resource, column: ColumnInfo): Relation | undefined {
    const relation = resource.findRelation(column.name);
    return relation && resource.canReadAll(this.ctx, relation.columns) ? relation : undefined;
  }

  addTargets(relation: Relation, records: Iterable<TargetRecord>): void {
    const targets = this.#targetsByRelation.getOrInsert(relation, new Map());
    for (const record of records) targets.set(formatKey(record.values), record);
  }

  /** Reads the targets of `rows` that are not known yet, with at most one query for each of `relations`. */
  async loadTargets(executor: Executor, relations: Iterable<Relation>, rows: readonly Row[]): Promise<void> {
    for (const relation of relations) {
      if (!relation.target.canLookUp(this.ctx)) continue;
      const tuples = rows
        .filter((row) => !this.findTarget(relation, row))
        .map((row) => pickValues(row, relation.columns));
      if (tuples.length > 0)
        this.addTargets(relation, (await findTargets(executor, this.ctx, relation, tuples)).values());
    }
  }

  findTarget(relation: Relation, row: Row): TargetRecord | undefined {
    const values = pickValues(row, relation.columns);
    return values.includes(null) ? undefined : this.#targetsByRelation.get(relation)?.get(formatKey(values));
  }

  /** Returns "more than" `maxCount` for a count above it. */
  formatCount(count: number, maxCount: number): string {
    const text = this.formats.formatNumber(Math.min(count, maxCount));
    return count > maxCount ? this.translate('moreThan', { count: text }) : text;
  }

  formatBoolean(value: boolean): string {
    return selectMessages(this.ctx.language).list[value ? 'yes' : 'no'];
  }

  formatTitle(resource: Resource, row: Row): string {
    return resource.formatTitle(row, resource.getTitleColumns(this.ctx));
  }

  /** Returns a function that formats a value of `column`. A foreign key is formatted as it is stored. */
  createFormatter(resource: Resource, column: ColumnInfo, includesSeconds: boolean): (value: CellValue) => string {
    const { name, type } = column;
    const labels = getChoiceLabels(resource, column);
    if (labels) return (value) => labels.get(formatValue(value)) ?? formatValue(value);
    if (type.kind === 'boolean')
      return (value) => (typeof value === 'boolean' ? this.formatBoolean(value) : formatValue(value));
    if (type.kind === 'integer' && (IDENTIFIER_NAME.test(name) || !isNumberColumn(resource, column)))
      return formatValue;
    return (value) => this.formats.formatCell(type, value, includesSeconds);
  }

  /**
   * Returns a function that renders `column` of a row, for which `loadTargets` must have run. With `maxLength`, it
   * abbreviates the value for a table. A target that the user may not read appears as the stored key.
   */
  createRenderer(resource: Resource, column: ColumnInfo, maxLength = Infinity): (row: Row) => Content {
    const { name, type } = column;
    const format = this.createFormatter(resource, column, maxLength === Infinity);
    const formatRow = (row: Row): string => truncateText(format(row[name] ?? null), maxLength);
    const relation = this.findRelation(resource, column);
    if (relation) {
      const { target } = relation;
      const getUrl = target.createUrlFunction(this.ctx);
      const links = new Map<TargetRecord, Content>();
      const renderTarget = ({ key, title }: TargetRecord): Content => {
        const text = truncateText(title, maxLength);
        return target.isExposed && key ? renderLink(getUrl(key), text) : text;
      };
      return (row) => {
        const record = this.findTarget(relation, row);
        return record ? links.getOrInsertComputed(record, renderTarget) : formatRow(row);
      };
    }
    if (type.kind !== 'boolean' && type.kind !== 'enum') return formatRow;
    return (row) =>
      row[name] == null ? '' : span({ class: ['badge', row[name] === true && 'success'] }, formatRow(row));
  }
}
