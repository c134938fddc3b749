// Turns the changes of a form into the statements of one transaction.
import { formatValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { isRandomKeyColumn } from '../model/conventions.js';
import { formatKey } from '../model/keys.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row, zipValues } from '../model/row.js';
import { runAfterSave } from '../store/after-save.js';
import { deleteAttachments, insertAttachment } from '../store/attachments.js';
import { countRows } from '../store/counts.js';
import type { RecordReference } from '../store/history.js';
import { matchValues, readRows, referToColumn, selectScoped, selectUnscoped } from '../store/queries.js';
import { WriteError } from '../store/write-error.js';
import { referToRecord, type Writer } from '../store/writer.js';
import { createTranslate } from '../text.js';
import { getDefaults } from './defaults.js';
import { ATTACHMENTS_KEY, type FormPlan, type LinesPlan, type LinksPlan, NEW_FILES_KEY, ROW_KEY } from './form-plan.js';
import { parseLookupValue } from './lookups.js';
import type { StoredRecord } from './record.js';
import { type FormValues, getRemovalKey, type RowPlan, toFieldKey } from './row-plan.js';

/** The user's edits: the merged values, and which keys of the record and of each stored line item they changed. */
export interface FormChanges {
  readonly value: FormValues;
  readonly columns: readonly string[];
  readonly rows?: Readonly<Record<string, { readonly updated: readonly FormChanges[] } | undefined>>;
}

/** A save that must roll back. `path` is the field for the message, and is absent for the whole form. */
export class FieldError extends Error {
  readonly path: string | undefined;

  constructor(message: string, path?: string) {
    super(message);
    this.path = path;
  }
}

export class FormWriter {
  readonly #plan: FormPlan;
  readonly #writer: Writer;
  readonly #changes: FormChanges;

  constructor(plan: FormPlan, writer: Writer, changes: FormChanges) {
    this.#plan = plan;
    this.#writer = writer;
    this.#changes = changes;
  }

  /** `stored` has been locked; it is absent for a new record. Returns the record's row. */
  async write(stored: StoredRecord | undefined): Promise<Row> {
    const { ctx, resource, rowPlan, lines, links } = this.#plan;
    const { columns } = this.#changes;
    if (stored && resource.isReadOnlyRow(ctx, stored.row)) throw new FieldError(this.#translate('readOnlyRecord'));
    this.#checkEditedKeys(stored ? columns : columns.filter((key) => this.#changes.value[key] !== null));
    const values = { ...this.#parseFields(rowPlan, this.#changes, '', !stored), ...(await this.#readFiles()) };
    const row = await this.#attribute(rowPlan, '', values, () =>
      stored ? this.#writer.update(resource, stored.row, values) : this.#insert(resource, values),
    );
    const getRows = (relation: Relation): Row[] =>
      // The database has updated the link columns, if the record's key has changed.
      (stored?.relatedRows.get(relation) ?? []).map((related) => ({ ...related, ...getLink(relation, row) }));
    for (const plan of lines) if (columns.includes(plan.key)) await this.#writeLines(plan, row, getRows(plan.relation));
    for (const plan of links) if (columns.includes(plan.key)) await this.#writeLinks(plan, row, getRows(plan.toOwner));
    await this.#writeAttachments(referToRecord(resource, row), stored);
    return runAfterSave(this.#writer, ctx, resource, row);
  }

  #insert(resource: Resource, values: Row, parent?: RecordReference): Promise<Row> {
    const row = { ...getDefaults(this.#plan.ctx, resource), ...values };
    for (const column of resource.keyColumns)
      if (isRandomKeyColumn(resource.table, column)) row[column.name] ??= crypto.randomUUID();
    return this.#writer.insert(resource, row, parent);
  }

  #translate(key: 'readOnlyRecord' | 'notAllowed' | 'invalidValue', parameters?: { type: string }): string {
    return createTranslate(this.#plan.ctx, 'admin')(key, parameters);
  }

  #requirePermission(isPermitted: boolean, path?: string): void {
    if (!isPermitted) throw new FieldError(this.#translate('notAllowed'), path);
  }

  /** The user's permissions may have changed since the form was rendered. An edit must then not be dropped silently. */
  #checkEditedKeys(keys: readonly string[]): void {
    const { rowPlan, lines, links } = this.#plan;
    const otherKeys = [ATTACHMENTS_KEY, NEW_FILES_KEY, ...[...lines, ...links].map(({ key }) => key)];
    for (const key of keys) this.#requirePermission(rowPlan.canEdit(key) || otherKeys.includes(key), key);
  }

  /** Returns the columns that the changed fields set. `prefix` is the path of the row, as in `lines[0].`. */
  #parseFields(plan: RowPlan, { value, columns }: FormChanges, prefix: string, isNew: boolean): Row {
    const row: Row = {};
    for (const field of plan.fields) {
      if (!columns.includes(field.key) || !field.isEditable) continue;
      if (isNew && field.isAutomatic && String(value[field.key] ?? '') === '') continue;
      const cells = field.parse(value[field.key]);
      if (!cells)
        throw new FieldError(this.#translate('invalidValue', { type: field.column.type.sqlName }), prefix + field.key);
      Object.assign(row, cells);
    }
    return row;
  }

  async #readFiles(): Promise<Row> {
    const { value } = this.#changes;
    const row: Row = {};
    for (const column of this.#plan.rowPlan.fileColumns) {
      const file = value[toFieldKey(column.name)] as File | null | undefined;
      if (file) row[column.name] = await file.bytes();
      else if (value[getRemovalKey(column)]) row[column.name] = null;
    }
    return row;
  }

  /** Runs a write of one row, and gives its rejection the field that it is about. */
  async #attribute<Result>(plan: RowPlan, prefix: string, values: Row, write: () => Promise<Result>): Promise<Result> {
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      throw toFieldError(this.#plan, error, plan, prefix, values);
    }
  }

  async #writeLines({ key, relation, rowPlan }: LinesPlan, parentRow: Row, storedRows: readonly Row[]): Promise<void> {
    const { ctx, resource } = this.#plan;
    const { source } = relation;
    const [parent, link] = [referToRecord(resource, parentRow), getLink(relation, parentRow)];
    const lines = this.#changes.value[key] as FormValues[];
    const storedByKey = new Map(storedRows.map((row) => [source.getKey(row), row]));
    const updates = new Map(this.#changes.rows?.[key]?.updated.map((update) => [update.value[ROW_KEY], update]));
    const remainingKeys = new Set(lines.map((line) => line[ROW_KEY]));
    // Deletions come first, so that a new row may take a unique value from an old one.
    for (const [rowKey, row] of storedByKey) {
      if (remainingKeys.has(rowKey)) continue;
      this.#requirePermission(source.allows(ctx, 'delete') && !source.isReadOnlyRow(ctx, row), key);
      await this.#attribute(rowPlan, key, {}, () => this.#writer.delete(source, row, parent));
    }
    for (const [index, line] of lines.entries()) {
      const prefix = `${key}[${index}].`;
      const row = line[ROW_KEY] === undefined ? undefined : storedByKey.get(line[ROW_KEY] as string);
      const changes = row ? updates.get(line[ROW_KEY]) : { value: line, columns: getPresentKeys(line) };
      if (!changes) continue;
      for (const name of row ? changes.columns : []) this.#requirePermission(rowPlan.canEdit(name), prefix + name);
      const values = this.#parseFields(rowPlan, changes, prefix, !row);
      this.#requirePermission(
        row ? source.allows(ctx, 'update') && !source.isReadOnlyRow(ctx, row) : source.allows(ctx, 'create'),
        key,
      );
      // A composite foreign key that shares a link column must not move the row to another record.
      const movedName = relation.columns.find(
        (name) => values[name] != null && formatValue(values[name]) !== formatValue(link[name] ?? null),
      );
      if (movedName !== undefined) {
        const columns =
          source.relations.find((other) => other !== relation && other.columns.includes(movedName))?.columns ?? [];
        throw toFieldError(this.#plan, new WriteError(source, { kind: 'foreignKey', columns }), rowPlan, prefix);
      }
      for (const name of relation.columns) if (!row || name in values) values[name] = link[name] as CellValue;
      const numbered = rowPlan.lineNumberColumn;
      if (numbered && !row) values[numbered.name] ??= await this.#getNextLineNumber(relation, link, numbered, lines);
      await this.#attribute(rowPlan, prefix, values, () =>
        row ? this.#writer.update(source, row, values, parent) : this.#insert(source, values, parent),
      );
    }
  }

  /** Returns a number above those stored and those in `lines`. The record is locked, so no other save takes it. */
  async #getNextLineNumber(
    { source, columns }: Relation,
    link: Row,
    column: ColumnInfo,
    lines: readonly FormValues[],
  ): Promise<number> {
    const query = selectUnscoped(this.#writer.transaction, source)
      .where(matchValues(source.getColumns(columns), pickValues(link, columns)))
      .orderBy(referToColumn(column), 'desc');
    const [last] = await readRows(query.limit(1), [column]);
    const numbers = [last?.[column.name], ...lines.map((line) => line[toFieldKey(column.name)])];
    return Math.max(0, ...numbers.map((number) => Number(number) || 0)) + 1;
  }

  async #writeLinks(
    { key, toOwner, toOther, isEditable }: LinksPlan,
    ownerRow: Row,
    storedRows: readonly Row[],
  ): Promise<void> {
    const { ctx, resource } = this.#plan;
    const { source } = toOwner;
    const parent = referToRecord(resource, ownerRow);
    const selected = (this.#changes.value[key] as unknown[]).map((value) => parseLookupValue(toOther, value) ?? []);
    const added = new Map(selected.map((values) => [formatKey(values), values]));
    const removedRows = storedRows.filter((row) => !added.has(formatKey(pickValues(row, toOther.columns))));
    for (const row of storedRows) added.delete(formatKey(pickValues(row, toOther.columns)));
    if (added.size + removedRows.length > 0) this.#requirePermission(isEditable, key);
    try {
      for (const row of removedRows) await this.#writer.delete(source, row, parent);
      for (const values of added.values()) {
        const link = { ...zipValues(toOther.columns, values), ...getLink(toOwner, ownerRow) };
        if (!(await this.#isOnOtherPage(source, link))) await this.#insert(source, link, parent);
      }
    } catch (error) {
      throw error instanceof WriteError ? new FieldError(error.describe(ctx), key) : error;
    }
  }

  /** The user cannot see that another page of the form has this link already. */
  async #isOnOtherPage(source: Resource, link: Row): Promise<boolean> {
    if (!this.#plan.pages?.[source.name]) return false;
    const { transaction } = this.#writer;
    const condition = matchValues(source.getColumns(Object.keys(link)), Object.values(link));
    return (await countRows(transaction, selectScoped(transaction, this.#plan.ctx, source).where(condition), 0)) > 0;
  }

  async #writeAttachments(record: RecordReference, stored: StoredRecord | undefined): Promise<void> {
    const { value, columns } = this.#changes;
    const { transaction } = this.#writer;
    const remaining = new Set((value[ATTACHMENTS_KEY] as FormValues[] | undefined)?.map((line) => line[ROW_KEY]));
    for (const { id, filename } of columns.includes(ATTACHMENTS_KEY) ? (stored?.attachments ?? []) : []) {
      if (remaining.has(id)) continue;
      await deleteAttachments(transaction, record.tableName, [record.key], id);
      await this.#writer.record({ ...record, action: 'detach', changes: { filename: [filename, null] } });
    }
    for (const file of (value[NEW_FILES_KEY] ?? []) as File[]) {
      await insertAttachment(transaction, record, file);
      await this.#writer.record({ ...record, action: 'attach', changes: { filename: [null, file.name] } });
    }
  }
}

const getLink = ({ columns, targetColumns }: Relation, parentRow: Row): Row =>
  zipValues(columns, pickValues(parentRow, targetColumns));

/** A field that `visible` hides has no value, and its column takes its default. */
export const getPresentKeys = (values: FormValues): string[] =>
  Object.keys(values).filter((key) => values[key] !== undefined);

/** `prefix` is empty for the record, the path of a line item with a final dot, or the key of a table. */
export function toFieldError(
  { ctx }: FormPlan,
  error: WriteError,
  plan: RowPlan,
  prefix: string,
  values: Row = {},
): FieldError {
  const { columns } = error.rejection;
  const isOwnRow = error.resource === plan.resource && (prefix === '' || prefix.endsWith('.'));
  // Of the columns of a constraint, one that was written is the likely cause.
  const field = isOwnRow && (plan.findField(columns.filter((name) => name in values)) ?? plan.findField(columns));
  if (field) return new FieldError(error.describe(ctx), prefix + field.key);
  const labels = columns.map((name) => error.resource.getColumnLabel(name)).join(', ');
  const [firstField] = plan.fields;
  const path = prefix.endsWith('.') && firstField ? prefix + firstField.key : prefix.replace(/\[.*/, '') || undefined;
  return new FieldError(labels ? `${labels}: ${error.describe(ctx)}` : error.describe(ctx), path);
}
