// Decides which fields one row of a table has, for a record or for a line item.
import { formatValue } from '../../database/catalog/index.js';
import type { BinarySummary, CellValue, ColumnInfo } from '../../database/catalog/types.js';
import type { FieldOverrides } from '../../forms/index.js';
import { checkLookup } from '../model/configure.js';
import { isLineNumberColumn, isRandomKeyColumn, isTimestampColumn } from '../model/conventions.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickValues, type Row, zipValues } from '../model/row.js';
import type { AdminContext, ColumnField, RecordFormOptions } from '../options.js';
import type { Store } from '../store/store.js';
import { findNumberedColumn } from '../store/writer.js';
import { createTranslate, type Translate } from '../text.js';
import { getJsonSchema, isEditableValue, type JsonSchema, toCellValue, toFormValue } from './cells.js';
import { createLookup, type Lookup, type OnSelect, parseLookupValue, readTarget, toLookupValue } from './lookups.js';

export type FormValues = Record<string, unknown>;

export interface FieldPlan {
  /** The key in the form's values. */
  readonly key: string;
  readonly column: ColumnInfo;
  readonly json: JsonSchema;
  /** Its entry in the option `fields` of `formFor`. */
  readonly options: object;
  readonly isRequired: boolean;
  readonly isEditable: boolean;
  /** Whether the form shows the stored value as text, because it does not fit the column's type. */
  readonly isIrregular: boolean;
  /** Whether the column gets a value if the field is left empty in a new row. */
  readonly isAutomatic: boolean;
  load(row: Row): unknown;
  /** Returns the columns that the field's `value` sets, or undefined if they cannot store it. */
  parse(value: unknown): Row | undefined;
}

export interface RowPlanOptions {
  readonly store: Store;
  readonly ctx: AdminContext;
  readonly resource: Resource;
  readonly options: RecordFormOptions;
  /** Whether the form has stored rows, new rows, or both, as line items do. */
  readonly mode: 'create' | 'update' | 'lines';
  /** The columns that link a line item to its record. */
  readonly linkNames?: readonly string[];
  /** Their values, where the record has them already. A composite foreign key that shares one offers only its rows. */
  readonly linkValues?: Row;
  readonly irregularNames: readonly string[];
  /** For `update`. */
  readonly row?: Row | undefined;
}

/** The most that a number field shows. */
const MAX_DECIMAL_COUNT = 20;

/** A key of a form is a path, and keys that start with an underscore are the admin's own. */
export const toFieldKey = (name: string): string =>
  /^_|^$|[.[\]]|^(?:constructor|prototype)$/.test(name) ? `_${Buffer.from(name).toString('hex')}` : name;

export const getRemovalKey = (column: ColumnInfo): string => `_remove ${toFieldKey(column.name)}`;

/** Returns the columns that have a value in `rows` which their field would reject, such as empty required text. */
export function findIrregularNames(resource: Resource, rows: readonly Row[]): string[] {
  const isIrregular = ({ name, type, isNullable }: ColumnInfo): boolean =>
    rows.some(
      (row) => !isEditableValue(type, row[name]) || (!isNullable && /^\s*$/.test(formatValue(row[name] ?? ''))),
    );
  return resource.table.columns
    .filter((column) => column.type.kind !== 'binary' && isIrregular(column))
    .map(({ name }) => name);
}

export const formatByteCount = (ctx: AdminContext, byteCount: number): string =>
  Math.ceil(byteCount / 1000).toLocaleString(ctx.locale ?? 'en', { style: 'unit', unit: 'kilobyte' });

export class RowPlan {
  readonly resource: Resource;
  readonly fields: readonly FieldPlan[];
  /** The binary columns that have a file input. */
  readonly fileColumns: readonly ColumnInfo[];
  /** For line items: the key column in which a new row takes the record's next number. */
  readonly lineNumberColumn: ColumnInfo | undefined;
  readonly #settings: RowPlanOptions;
  readonly #translate: Translate<'admin'>;

  constructor(settings: RowPlanOptions) {
    const { ctx, resource, mode, linkNames } = settings;
    const { table } = resource;
    this.lineNumberColumn = linkNames && table.columns.find((column) => isLineNumberColumn(table, column, linkNames));
    this.resource = resource;
    this.#settings = settings;
    this.#translate = createTranslate(ctx, 'admin');
    const columns = table.columns.filter((column) => this.#isShown(column));
    const isBinary = ({ type }: ColumnInfo): boolean => type.kind === 'binary';
    this.fields = columns.filter((column) => !isBinary(column)).map((column) => this.#planField(column));
    this.fileColumns = mode === 'lines' ? [] : columns.filter((column) => isBinary(column) && this.#isEditable(column));
  }

  /** The fields and file inputs, as the properties of a JSON Schema and as the option `fields` of `formFor`. */
  describe(): { properties: Record<string, JsonSchema>; required: string[]; fields: Record<string, unknown> } {
    const properties = Object.fromEntries(this.fields.map(({ key, json }) => [key, json]));
    const fields = Object.fromEntries(this.fields.map(({ key, options }) => [key, options]));
    const required = this.fields.filter(({ isRequired }) => isRequired).map(({ key }) => key);
    const { ctx, resource, row, options } = this.#settings;
    for (const column of this.fileColumns) {
      const [key, label] = [toFieldKey(column.name), resource.getColumnLabel(column.name)];
      const stored = row?.[column.name] as BinarySummary | null | undefined;
      const size = stored && formatByteCount(ctx, stored.byteLength ?? 0);
      properties[key] = { native: 'file' };
      fields[key] = {
        label,
        ...(size && { hint: this.#translate('storedFileHint', { size }) }),
        ...this.#getOverrides(column),
      };
      if (!row && !column.isNullable && !column.hasDefault) required.push(key);
      if (!stored || !column.isNullable) continue;
      properties[getRemovalKey(column)] = { type: 'boolean', title: this.#translate('removeFile', { name: label }) };
    }
    for (const name of Object.keys(options.computed ?? {}))
      if (options.fields?.[name]) fields[name] = options.fields[name];
    return { properties, required, fields };
  }

  load(row: Row): FormValues {
    const values: FormValues = {};
    for (const field of this.fields) values[field.key] = field.load(row);
    return values;
  }

  /** Returns the field that has the focus when the page opens. */
  findFirstInput(): FieldPlan | undefined {
    const inputs = this.fields.filter(({ column, isEditable }) => isEditable && !this.#isSurrogateKey(column));
    const { order = [] } = this.#settings.options;
    return order.flatMap((name) => inputs.filter(({ column }) => column.name === name))[0] ?? inputs[0];
  }

  canEdit(key: string): boolean {
    return (
      this.fields.some((field) => field.key === key && field.isEditable) ||
      this.fileColumns.some((column) => toFieldKey(column.name) === key || getRemovalKey(column) === key)
    );
  }

  /** Returns the field at which a message about `columnNames` belongs. */
  findField(columnNames: readonly string[]): FieldPlan | undefined {
    const candidates = this.fields.filter(({ column }) => columnNames.includes(column.name));
    return candidates.find(({ isEditable }) => isEditable) ?? candidates[0];
  }

  #getOverrides({ name }: ColumnInfo): ColumnField | undefined {
    return this.#settings.options.fields?.[name] ?? this.resource.options.fields?.[name];
  }

  #isShown(column: ColumnInfo): boolean {
    const { ctx, resource, mode, linkNames } = this.#settings;
    const { name } = column;
    if (this.#getOverrides(column) === false || linkNames?.includes(name)) return false;
    // A composite foreign key has one field, at its last column.
    if (!resource.findRelation(name) && resource.relations.some((relation) => this.#hasLookup(relation, name)))
      return false;
    if (column.isIdentity && resource.keyNames.includes(name) && !resource.findRelation(name)) return false;
    if (mode === 'lines' && (this.#isSurrogateKey(column) || isTimestampColumn(column))) return false;
    return mode === 'create' || resource.isWriteOnly(column) ? this.#isEditable(column) : resource.canRead(ctx, column);
  }

  #hasLookup(relation: Relation, columnName: string): boolean {
    const { ctx, resource, linkNames = [] } = this.#settings;
    const lastName = relation.columns.at(-1) as string;
    const isUsable = (name: string): boolean =>
      linkNames.includes(name) || resource.canWrite(ctx, resource.getColumn(name));
    return (
      relation.columns.includes(columnName) &&
      resource.findRelation(lastName) === relation &&
      !linkNames.includes(lastName) &&
      relation.target.canLookUp(ctx) &&
      (relation.columns.length === 1 || relation.columns.every(isUsable))
    );
  }

  #isSurrogateKey(column: ColumnInfo): boolean {
    const { resource } = this;
    const isGeneratedKey =
      column.hasDefault && column.defaultValue === undefined && resource.keyNames.includes(column.name);
    return (
      column === findNumberedColumn(resource) ||
      isRandomKeyColumn(resource.table, column) ||
      (isGeneratedKey && !resource.findRelation(column.name))
    );
  }

  #isEditable(column: ColumnInfo): boolean {
    const { ctx, resource, mode } = this.#settings;
    if (!resource.canWrite(ctx, column) || (mode === 'update' && this.#isSurrogateKey(column))) return false;
    if (mode === 'lines' && !resource.allows(ctx, 'update') && !resource.allows(ctx, 'create')) return false;
    return !(this.#getOverrides(column) as FieldOverrides | undefined)?.static;
  }

  #planField(column: ColumnInfo): FieldPlan {
    const { resource, mode, irregularNames } = this.#settings;
    const { name, type, isNullable } = column;
    const overrides = this.#getOverrides(column);
    const relation = resource.findRelation(name);
    if (relation && overrides && 'onSelect' in overrides) checkLookup(this.#settings.ctx, relation, 'onSelect');
    const lookupRelation = relation && this.#hasLookup(relation, name) ? relation : undefined;
    const [isEditable, isWriteOnly] = [this.#isEditable(column), resource.isWriteOnly(column)];
    const isIrregular = !lookupRelation && irregularNames.includes(name);
    const isAutomatic =
      mode !== 'update' &&
      ((column.hasDefault && column.defaultValue === undefined) ||
        this.#isSurrogateKey(column) ||
        column === this.lineNumberColumn ||
        isTimestampColumn(column));
    const allowsEmptyText =
      type.kind === 'text' &&
      !isNullable &&
      (isIrregular || column.defaultValue === '' || (overrides as FieldOverrides)?.required === false);
    const isRequired =
      isEditable &&
      !isNullable &&
      !isAutomatic &&
      !allowsEmptyText &&
      !isIrregular &&
      !(isWriteOnly && mode !== 'create');
    const baseJson: JsonSchema =
      isIrregular || (lookupRelation?.columns.length ?? 0) > 1 ? { type: 'string' } : getJsonSchema(column);
    const takesNull = !isRequired && !allowsEmptyText && (type.kind !== 'array' || isIrregular);
    const json = {
      ...baseJson,
      title: resource.getColumnLabel(name),
      ...(takesNull && { type: [baseJson.type as string, 'null'] }),
      ...(takesNull && baseJson.enum !== undefined && { enum: [...(baseJson.enum as string[]), null] }),
      ...(isRequired && baseJson.type === 'string' && { minLength: 1 }),
      ...(!isEditable && { readOnly: true }),
      ...(isWriteOnly && { format: 'password' }),
    };
    const hint = this.#getHint(column, isAutomatic);
    const defaults = {
      ...(hint && isEditable && mode !== 'lines' && { hint }),
      ...(lookupRelation
        ? { lookup: this.#createLookup(lookupRelation, overrides) }
        : isIrregular
          ? {}
          : getLimits(column, overrides)),
    };
    const isOwnField = overrides && Object.getPrototypeOf(overrides) !== Object.prototype;
    const { onSelect: _, ...supplied } = (isOwnField ? {} : (overrides ?? {})) as { onSelect?: OnSelect };
    return {
      key: toFieldKey(name),
      column,
      json,
      options: isOwnField ? overrides : { ...defaults, ...supplied },
      isRequired: isRequired && !('visible' in supplied),
      isEditable,
      isIrregular,
      isAutomatic,
      load(row) {
        if (isWriteOnly || !(name in row)) return undefined;
        if (lookupRelation) return toLookupValue(pickValues(row, lookupRelation.columns));
        return isIrregular && row[name] !== null ? formatValue(row[name] as CellValue) : toFormValue(row[name]);
      },
      parse: (value) => {
        if (isWriteOnly && (value == null || value === '')) return {};
        if (lookupRelation && lookupRelation.columns.length > 1) return this.#parseComposite(lookupRelation, value);
        const cell = toCellValue(type, allowsEmptyText ? (value ?? '') : value);
        return cell === undefined ? undefined : { [name]: cell };
      },
    };
  }

  #getHint(column: ColumnInfo, isAutomatic: boolean): string | undefined {
    if (this.resource.isWriteOnly(column)) return this.#translate('writeOnlyHint');
    if (isAutomatic) return this.#translate('automaticHint');
    const { example } = column.type;
    return column.comment ?? (example && this.#translate('exampleHint', { example }));
  }

  /** Clearing a composite foreign key leaves the columns that something else needs, such as a tenant's id. */
  #parseComposite(relation: Relation, value: unknown): Row | undefined {
    if (value != null) {
      const values = parseLookupValue(relation, value);
      return values && zipValues(relation.columns, values);
    }
    const { resource } = this;
    const isShared = (name: string): boolean =>
      !resource.getColumn(name).isNullable ||
      resource.relations.some((other) => other !== relation && other.columns.includes(name));
    return zipValues(
      relation.columns.filter((name) => name === relation.columns.at(-1) || !isShared(name)),
      [],
    );
  }

  #createLookup(relation: Relation, overrides: ColumnField | undefined): Lookup {
    const { store, ctx, linkValues } = this.#settings;
    const lookup = createLookup(store, ctx, relation, linkValues);
    const onSelect = (overrides as { onSelect?: OnSelect } | undefined)?.onSelect;
    if (!onSelect) return lookup;
    return {
      ...lookup,
      onSelect: async (value, row) => {
        const record = await readTarget(store, ctx, relation, value);
        for (const [name, cell] of Object.entries((record && (await onSelect(record))) ?? {})) {
          const field = this.fields.find(({ column }) => column.name === name);
          if (field?.isEditable)
            row.getField(field.key as never).setValue(toFormValue(toCellValue(field.column.type, cell)) as never);
        }
      },
    };
  }
}

/** Returns the options of a field that follow from the limits of its column. */
function getLimits({ type }: ColumnInfo, overrides: ColumnField | undefined): object {
  if (overrides && 'choices' in overrides) return {};
  if (type.kind === 'text' && type.maxLength !== undefined) return { maxLength: type.maxLength };
  if (type.kind === 'integer') return { as: 'auto', min: type.minimum, max: type.maximum };
  return type.kind === 'decimal' && type.scale !== undefined && type.scale >= 0 && type.scale <= MAX_DECIMAL_COUNT
    ? { decimals: type.scale }
    : {};
}
