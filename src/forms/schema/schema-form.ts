import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { RecordChanges } from '../concurrency/changes.js';
import { saveChanges } from '../concurrency/save-changes.js';
import { FORM_OPTIONS, Form } from '../form.js';
import { deleteProperties, setUnstored } from '../model/element-state.js';
import { checkOptions } from '../model/errors.js';
import { isObject } from '../model/identity.js';
import { readStep } from '../model/paths.js';
import type { ValidatorIssue } from '../model/rules.js';
import { Button } from '../rendering/layout.js';
import { Builder } from './build.js';
import { applyRowDefaults } from './defaults.js';
import { toJsonSchema } from './json-schema.js';
import { localizeIssue } from './localize-issue.js';
import { findShape, toShape } from './shape.js';
import type { Shape } from './shape-types.js';
import type { Draft, SchemaFormOptions } from './types.js';
import { addClearedKeys, completeInput, parseJsonColumns } from './values.js';

type Schema = StandardSchemaV1 & StandardJSONSchemaV1;

const OPTIONS = [
  ...FORM_OPTIONS.filter((name) => name !== 'schema'),
  'title',
  'fields',
  'computed',
  'order',
  'timeZone',
  'translate',
];

/** Their schemas never change. */
const IMMUTABLE_VENDORS = ['zod', 'valibot', 'arktype'];

const shapes = new WeakMap<Schema, { readonly shape: Shape; readonly isConstant: boolean }>();

/** A default may be today's date, so a schema that has any is read again. */
function readShape(schema: Schema): Shape {
  const known = shapes.get(schema);
  if (known?.isConstant) return known.shape;
  const json = toJsonSchema(schema);
  const shape = toShape(json);
  if (known) return shape;
  const isConstant = IMMUTABLE_VENDORS.includes(schema['~standard'].vendor) && !containsDefault(json);
  shapes.set(schema, { shape, isConstant });
  return shape;
}

const containsDefault = (json: unknown): boolean =>
  isObject(json) && ('default' in json || 'hasDefault' in json || Object.values(json).some(containsDefault));

/** What `formFor` makes. */
export class SchemaForm<Input = unknown, Output = Input> extends Form<Input> {
  /** @internal */
  declare lastOutput?: unknown;

  /** Copies in what the model has. What it lacks is blank, or the schema's default. */
  override load(model: Input | Draft<Input>): this {
    super.load(parseJsonColumns(this, model) as Input);
    this.applyRowDefaults();
    return this;
  }

  /** Validates, and returns the schema's output; or undefined, when the form has messages to show. */
  async validated(): Promise<Output | undefined> {
    const isValid = await this.attempt(() => {});
    const output = this.lastOutput;
    deleteProperties(this, 'lastOutput');
    return isValid ? (addClearedKeys(this, output) as Output) : undefined;
  }

  /**
   * Validates, merges the user's edits with the record that `read` returns now, and passes the result to `write`.
   * It returns false if the form has messages or conflicts to show, or if `write` returned false for an unchanged record.
   * If the record did change in the meantime, it starts again.
   *
   * @example
   * const isSaved = await form.saveChanges(() => getPart(id), ({ value }) => updatePart(id, value));
   */
  saveChanges<Current extends object & (Input | Draft<Input>)>(
    read: () => MaybePromise<Current | null | undefined>,
    write: (changes: RecordChanges<Output, Current>) => unknown,
  ): Promise<boolean> {
    return saveChanges(this as SchemaForm, read, write, (record) => parseJsonColumns(this, record));
  }

  /** @internal */
  override get isFromSchema(): boolean {
    return true;
  }

  /** @internal */
  private applyRowDefaults(): void {
    if (shapes.get(this.tagSettings.rule?.code as Schema)?.isConstant) return;
    applyRowDefaults(this, () => toShape(toJsonSchema(this.getSchema() as Schema)));
  }

  /** @internal */
  override adoptChildren(): void {
    this.applyRowDefaults();
    super.adoptChildren();
  }

  /** @internal */
  override completeInput(values: Record<string, unknown>): void {
    completeInput(this, values);
  }

  /** @internal */
  override acceptOutput(output: unknown): void {
    setUnstored(this as SchemaForm, 'lastOutput', output);
  }

  /** @internal */
  override localizeIssue({ message, path }: ValidatorIssue, subject: unknown): string | undefined {
    const schema = this.getSchema() as Schema;
    const shape = shapes.get(schema)?.shape ?? readShape(schema);
    const value = path.map(String).reduce(readStep, subject);
    return localizeIssue(
      schema['~standard'].vendor,
      message,
      findShape(shape, path.map(String), subject),
      value,
      this.formLanguage,
    );
  }
}

function createSaveButton(): Button {
  const button = new Button('Save', 'save');
  button.tagSettings = { ...button.tagSettings, message: 'save' };
  return button;
}

/**
 * Makes a form from a Zod, Valibot or ArkType schema of an object. Unless `buttons` specifies otherwise, it has one, `save`.
 *
 * @example
 * const form = formFor(z.object({ email: z.email(), nights: z.int().min(1) })).load(guest);
 * const edited = await form.validated();
 */
export function formFor<Supplied extends Schema, Computed extends string = never>(
  schema: Supplied,
  options: SchemaFormOptions<StandardSchemaV1.InferInput<Supplied>, Computed> = {},
): SchemaForm<StandardSchemaV1.InferInput<Supplied>, StandardSchemaV1.InferOutput<Supplied>> {
  checkOptions('formFor', options, OPTIONS);
  const shape = readShape(schema);
  const { translate = String, title = shape.title ? translate(shape.title) : '', ...others } = options;
  const { fields = {}, computed = {}, order = [], timeZone, buttons = [createSaveButton()], ...rest } = others;
  const children = new Builder({ fields, computed, order, translate, ...(timeZone && { timeZone }) }).build(shape);
  const hasButtons = !Array.isArray(buttons) || buttons.length > 0;
  return new SchemaForm(title, children, { ...rest, ...(hasButtons && { buttons }), schema }).load({}) as never;
}
