// The form of a record: its own fields, its line items, its many-to-many selections and its attachments.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { Button, formFor, type SchemaForm, type SchemaFormOptions } from '../../forms/index.js';
import type { Child, ManyToMany, Relation, Resource } from '../model/resource.js';
import { pickValues, type Row, zipValues } from '../model/row.js';
import type { AdminContext } from '../options.js';
import type { Store } from '../store/store.js';
import { createTranslate } from '../text.js';
import type { JsonSchema } from './cells.js';
import { getDefaults } from './defaults.js';
import { createLookup, toLookupValue } from './lookups.js';
import { getFormRelations, type RowPages, type StoredRecord } from './record.js';
import { getMaxRowCount } from './related-rows.js';
import { type FormValues, findIrregularNames, RowPlan, toFieldKey } from './row-plan.js';
import { validateValues } from './validate.js';

/** What the stored record decided about its form when the page was opened. It is part of the page's state. */
export interface FormVariant {
  /** By table name. */
  readonly irregularNames: Readonly<Record<string, readonly string[]>>;
  readonly pages?: RowPages | undefined;
}

export interface LinesPlan extends Child {
  readonly key: string;
  readonly rowPlan: RowPlan;
}

export interface LinksPlan extends ManyToMany {
  readonly key: string;
  readonly isEditable: boolean;
}

/** The keys of a line item's own key, of the stored attachments, and of the files to attach. */
export const [ROW_KEY, ATTACHMENTS_KEY, NEW_FILES_KEY] = ['_key', '_attachments', '_files'] as const;

export function getFormVariant(resource: Resource, record?: StoredRecord, pages?: RowPages): FormVariant {
  const related = [...(record?.relatedRows ?? [])];
  const irregularNames = related.map(([{ source }, rows]) => [source.name, findIrregularNames(source, rows)]);
  return {
    irregularNames: Object.fromEntries([
      ...irregularNames,
      ['', findIrregularNames(resource, record ? [record.row] : [])],
    ]),
    ...(pages && { pages }),
  };
}

/** Returns the values of a new record that the user cannot change. */
function getFixedDefaults(ctx: AdminContext, resource: Resource): Row {
  const isFixed = (name: string): boolean =>
    resource.options.fields?.[name] === false || !resource.canWrite(ctx, resource.getColumn(name));
  return Object.fromEntries(Object.entries(getDefaults(ctx, resource, true)).filter(([name]) => isFixed(name)));
}

/** It is made again for each request, so that a save applies the user's current permissions. */
export class FormPlan {
  readonly ctx: AdminContext;
  readonly resource: Resource;
  readonly rowPlan: RowPlan;
  readonly lines: readonly LinesPlan[];
  readonly links: readonly LinksPlan[];
  /** The relations of `lines` and `links`. */
  readonly relations: readonly Relation[];
  readonly pages: RowPages | undefined;
  readonly store: Store;

  /** `row` is the stored row of an edit page. */
  constructor(store: Store, ctx: AdminContext, resource: Resource, variant: FormVariant, row: Row | undefined) {
    const { irregularNames } = variant;
    this.pages = variant.pages;
    this.store = store;
    this.ctx = ctx;
    this.resource = resource;
    const mode = row ? 'update' : 'create';
    const { options } = resource;
    this.rowPlan = new RowPlan({ store, ctx, resource, options, mode, row, irregularNames: irregularNames[''] ?? [] });
    const relations = getFormRelations(ctx, resource);
    this.relations = relations;
    const getKey = ({ source }: Relation): string =>
      toFieldKey(resource.findColumn(source.name) ? `_${source.name}` : source.name);
    this.lines = resource.children
      .filter(({ relation }) => relations.includes(relation))
      .map((child) => {
        const { source, columns, targetColumns } = child.relation;
        const settings = {
          options: child.options,
          linkNames: columns,
          linkValues: zipValues(columns, pickValues(row ?? getFixedDefaults(ctx, resource), targetColumns)),
          irregularNames: irregularNames[source.name] ?? [],
        };
        const rowPlan = new RowPlan({ store, ctx, resource: source, mode: 'lines', ...settings });
        return { ...child, key: getKey(child.relation), rowPlan };
      });
    this.links = resource.manyToMany
      .filter(({ toOwner }) => relations.includes(toOwner))
      .map((link) => {
        const { source } = link.toOwner;
        const isEditable = !source.isExposed || (source.allows(ctx, 'create') && source.allows(ctx, 'delete'));
        return { ...link, key: getKey(link.toOwner), isEditable };
      });
  }

  load({ row, relatedRows, attachments }: StoredRecord): FormValues {
    const values = this.rowPlan.load(row);
    for (const { key, relation, rowPlan } of this.lines) {
      // Without a list, the table of a new record starts with its least number of rows.
      const rows = relatedRows.get(relation);
      values[key] = rows?.map((line) => ({ ...rowPlan.load(line), [ROW_KEY]: relation.source.getKey(line) }));
    }
    for (const { key, toOwner, toOther } of this.links)
      values[key] = (relatedRows.get(toOwner) ?? []).map((link) => toLookupValue(pickValues(link, toOther.columns)));
    values[ATTACHMENTS_KEY] = attachments.map(({ id, filename }) => ({ [ROW_KEY]: id, filename }));
    return values;
  }

  /** `record` is the stored one, or the initial values of a new one. */
  createForm(record: StoredRecord, isNew: boolean): SchemaForm<FormValues> {
    const translate = createTranslate(this.ctx, 'admin');
    const { properties, required, fields } = this.rowPlan.describe();
    const computed: Record<string, unknown> = { ...this.resource.options.computed };
    // With one page of the line items, a result could be wrong. The detail page has it.
    if (this.pages)
      for (const name of Object.keys(computed)) {
        delete computed[name];
        delete fields[name];
      }
    for (const lines of this.lines) properties[lines.key] = this.#describeLines(lines, fields, computed);
    for (const { key, toOther, isEditable } of this.links) {
      const label = toOther.target.label;
      properties[key] = { type: 'array', items: { type: 'string' }, ...(!isEditable && { readOnly: true }) };
      fields[key] = { label, lookup: createLookup(this.store, this.ctx, toOther) };
    }
    required.push(...[...this.lines, ...this.links].map(({ key }) => key));
    this.#describeAttachments(record, properties, fields);
    const firstKey = this.rowPlan.findFirstInput()?.key;
    const first = fields[firstKey ?? ''] as { htmlAttrs?: object } | undefined;
    if (firstKey && first?.constructor === Object)
      fields[firstKey] = { ...first, htmlAttrs: { autofocus: true, ...first.htmlAttrs } };
    const buttons = [new Button(translate('save'), 'save', { class: 'primary' })];
    if (isNew) buttons.push(new Button(translate('saveAndAdd'), 'saveAndAdd'));
    const schema = this.#createSchema(
      { type: 'object', properties, required, additionalProperties: false },
      record.row,
    );
    const order = [
      ...(this.resource.options.order ?? []).map(toFieldKey),
      ...this.lines.flatMap(({ key, options }) => options.order?.map((name) => `${key}.${toFieldKey(name)}`) ?? []),
    ].filter((path) => path in fields || path in computed);
    return formFor(schema, { fields, computed, order, buttons } as SchemaFormOptions<FormValues>).load(
      this.load(record),
    );
  }

  #describeLines({ key, options, rowPlan }: LinesPlan, fields: FormValues, computed: FormValues): JsonSchema {
    const { ctx } = this;
    const source = rowPlan.resource;
    const { properties, required, fields: rowFields } = rowPlan.describe();
    for (const [name, field] of Object.entries({ ...rowFields, [ROW_KEY]: false })) fields[`${key}.${name}`] = field;
    for (const [name, compute] of Object.entries(options.computed ?? {})) computed[`${key}.${name}`] = compute;
    const isComplete = !this.pages?.[source.name];
    // The total of a generated column would not follow what the user types.
    const totals = options.totals
      ?.filter((name) => !source.findColumn(name)?.isGenerated)
      .map(toFieldKey)
      .filter((name) => name in properties || `${key}.${name}` in computed);
    fields[key] = {
      label: options.label ?? source.label,
      key: ROW_KEY,
      reorderable: false,
      removable: source.allows(ctx, 'delete') || source.allows(ctx, 'create'),
      maxRows: source.allows(ctx, 'create') ? getMaxRowCount(source) : 0,
      newItem: rowPlan.load(getDefaults(ctx, source, true)),
      ...(totals && isComplete && { totals }),
    };
    const items = {
      type: 'object',
      properties: { ...properties, [ROW_KEY]: { type: 'string' } },
      required,
      additionalProperties: false,
    };
    return { type: 'array', items, ...(options.minRows && isComplete && { minItems: options.minRows }) };
  }

  #describeAttachments(record: StoredRecord, properties: Record<string, JsonSchema>, fields: FormValues): void {
    const { attachments } = this.resource.options;
    if (!attachments) return;
    const translate = createTranslate(this.ctx, 'admin');
    if (record.attachments.length > 0) {
      const filename = { type: 'string', title: translate('filename'), readOnly: true };
      const items = {
        type: 'object',
        properties: { filename, [ROW_KEY]: { type: 'string' } },
        additionalProperties: false,
      };
      properties[ATTACHMENTS_KEY] = { type: 'array', items, title: translate('attachments') };
      fields[ATTACHMENTS_KEY] = { key: ROW_KEY, maxRows: 0, reorderable: false };
      fields[`${ATTACHMENTS_KEY}.${ROW_KEY}`] = false;
    }
    properties[NEW_FILES_KEY] = { type: 'array', items: { native: 'file' }, title: translate('attachFiles') };
    if (attachments !== true) fields[NEW_FILES_KEY] = attachments;
  }

  #createSchema(json: JsonSchema, row: Row): StandardSchemaV1<FormValues> & StandardJSONSchemaV1<FormValues> {
    return {
      '~standard': {
        version: 1,
        // The form replaces the stock messages of a library that it knows.
        vendor: this.resource.options.schema?.['~standard'].vendor ?? 'albatross-ts',
        validate: async (value) => {
          const issues = await validateValues(this, row, value as FormValues);
          return issues.length > 0 ? { issues } : { value: value as FormValues };
        },
        jsonSchema: { input: () => json, output: () => json },
      },
    };
  }
}
