import { getProcessTimeZone } from '../../calendar/temporal.js';
import type { TemplateContext } from '../../template/context.js';
import { isOtherVariant } from '../model/conditions.js';
import { HTMLTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { badArgument, checkOptions } from '../model/errors.js';
import type { FieldOptions } from '../model/field-types.js';
import { toEscapedHtml } from '../model/html.js';
import { DEFAULT_LANGUAGE, type Language } from '../model/messages.js';
import { getSteps, isEmptyModel, isUnsafeAttr, readAttr, splitAttr } from '../model/paths.js';
import { Rule } from '../model/rules.js';
import { createVisibilitySettings, type Settings } from '../model/settings.js';
import { convertSourceValue, type ValueType } from '../parsing/source-values.js';

export interface FieldSettings extends Settings, Omit<FieldOptions, 'value' | 'schema' | 'visible'> {
  readonly label: string;
  readonly attr?: string;
  /** Empty values that the form's schema would reject. They are loaded as blank. */
  readonly rejectedBlanks?: readonly unknown[];
  /** The type of the value, for a field that supports several. */
  readonly as?: string;
  /** Whether white space around the text is dropped. */
  readonly trims?: boolean;
  /** The type that the form's schema takes. Loaded values are converted to it, unless `loadsRawValues` is set. */
  readonly valueType?: ValueType;
  readonly loadsRawValues?: true;
  /** Identifies the default in the schema from which `preset` came. */
  readonly presetId?: string;
  /** Set if the schema would replace blank input with its default. */
  readonly rejectsClearing?: true;
  /** Set if the key has the same type in each variant of a union that has it. */
  readonly loadsAnyVariant?: true;
  /** Set if the value selects the variant of a union. */
  readonly isDiscriminator?: true;
  /** Set on a static field whose default a merge writes, if the model has no value. */
  readonly isReadOnly?: true;
  /** Set if the loaded value is never rendered. Blank input keeps it. */
  readonly isWriteOnly?: true;
}

export type Transform = readonly [input: unknown, output: unknown];

const OPTIONS = ['required', 'static', 'value', 'blank', 'schema', 'hint', 'visible', 'mergeObj', 'htmlAttrs'];

/** The base of elements that show one attribute of a model. It contains a copy of the value. */
export abstract class DataHTMLTag<Model = unknown, Value = unknown> extends HTMLTag<Model> {
  /** The options that the class takes. A subclass with more lists them all. */
  static readonly optionNames: readonly string[] = OPTIONS;

  /** @internal */
  declare tagSettings: FieldSettings;
  /** @internal What was loaded, set or last merged. */
  typedValue: unknown;
  /** @internal What the user has put instead. */
  declare typedText?: string;
  /** @internal Set when the program supplied the value, and no model. */
  declare isAssigned?: true | undefined;
  /** @internal Set when the value is `preset`, because the model had none. */
  declare isPreset?: true;
  /** @internal What the model had, where the field contains it in another form. */
  declare originalValue?: [unknown];
  /** @internal What the schemas of the last validation made of the value, if they changed it. */
  declare schemaOutput?: [unknown];
  /** @internal Set when `typedValue` is already a schema's output, which must not be transformed again. */
  declare isTransformed?: true;
  /** @internal What the schemas made of the input at the last merge, if they changed it. */
  declare mergedTransform?: Transform;
  /** @internal The same for a successful validation since then. */
  declare acceptedTransform?: Transform;
  /** @internal Set when the model has a key that is spelt like the attribute, dots and all. */
  declare isFlat?: true;
  /** @internal Whether a condition, a computed field or a total reads it. It lasts for the request. */
  declare hasDependents?: boolean;

  constructor(label: string, attr?: string | null, options: FieldOptions<Value> = {}) {
    super();
    const owner = `${new.target.name} ${JSON.stringify(label)}`;
    if (typeof label !== 'string' || (attr != null && (typeof attr !== 'string' || isUnsafeAttr(attr)))) {
      throw badArgument(`${owner}: a field takes a label, the name of an attribute, and then its options`);
    }
    checkOptions(owner, options, new.target.optionNames);
    const { value, schema, visible, ...rest } = options;
    this.tagSettings = {
      label,
      ...(attr != null && { attr }),
      ...rest,
      ...createVisibilitySettings(owner, visible),
      ...(schema && { rule: Rule.of(owner, schema) }),
    };
    this.setValue(value as Value);
    this.isAssigned = undefined;
  }

  /** @internal */
  override get tagKind(): 'field' {
    return 'field';
  }

  get label(): string {
    return this.tagSettings.label;
  }

  get attr(): string | undefined {
    return this.tagSettings.attr;
  }

  /** @internal The path of the value in the object that validators receive. */
  get steps(): readonly string[] {
    return this.attr === undefined ? [] : this.isFlat ? [this.attr] : getSteps(this.attr);
  }

  get required(): boolean {
    return this.tagSettings.required ?? false;
  }

  set required(required: boolean) {
    this.tagSettings = { ...this.tagSettings, required };
  }

  /** Whether the field is shown as text even in an editable form. */
  get static(): boolean {
    return this.tagSettings.static ?? false;
  }

  set static(isStatic: boolean) {
    this.tagSettings = { ...this.tagSettings, static: isStatic };
  }

  /** The messages of the last validation. */
  get errors(): readonly string[] {
    return this.failureMessages ?? [];
  }

  /** The locale of the form that the field is in. */
  get locale(): string {
    return this.formLanguage.locale;
  }

  /** @internal The zone in which the field shows and reads times. */
  get timeZone(): string {
    return this.formLanguage.timeZone ?? getProcessTimeZone();
  }

  /** @internal */
  get formLanguage(): Language {
    return this.tagSettings.language ?? DEFAULT_LANGUAGE;
  }

  /** @internal Whether the value is derived from other fields, and so is not part of the model. */
  get isComputed(): boolean {
    return false;
  }

  /** @internal Whether the value lines up on the right in a table. */
  get isNumeric(): boolean {
    return typeof this.typedValue === 'number';
  }

  /** @internal Whether a loaded value is a stored credential, such as a hash, and so never a user's input. */
  protected get isSecret(): boolean {
    return false;
  }

  /** @internal Whether it can receive a number as decimal text, and shows every digit. */
  get takesDecimalText(): boolean {
    return false;
  }

  /** The typed value. Throws FieldValidationError if what the user wrote cannot be read. */
  getValue(): Value {
    return this.typedValue as Value;
  }

  /** Replaces the value, and whatever the user wrote. */
  setValue(value: Value): void {
    this.typedValue = value === undefined ? this.blankValue() : value;
    this.isAssigned = true;
    deleteProperties(
      this,
      'typedText',
      'originalValue',
      'isPreset',
      'schemaOutput',
      'isTransformed',
      'failureMessages',
      'validationState',
    );
  }

  /** @internal Takes the value that a model has. */
  loadValue(value: unknown): void {
    const { preset, rejectedBlanks, acceptedBlanks, valueType, loadsRawValues, isDiscriminator } = this.tagSettings;
    const isRejected = rejectedBlanks?.includes(value);
    // A null is data, and stays, except as a discriminator: a union needs one to show any fields.
    const isPreset = preset !== undefined && (value === undefined || (value === null && isRejected && isDiscriminator));
    const source = isPreset ? preset : isRejected ? undefined : value;
    const converted = loadsRawValues ? source : convertSourceValue(source, valueType);
    this.setValue(converted as Value);
    this.isAssigned = undefined;
    if (isPreset) this.isPreset = true;
    const isChanged = value === undefined ? !isPreset && acceptedBlanks?.includes(value) : !Object.is(converted, value);
    if (isChanged) this.originalValue = [value];
  }

  /** @internal */
  get loadedValue(): unknown {
    return this.originalValue ? this.originalValue[0] : this.typedValue;
  }

  /** @internal The same, but undefined if the model had nothing and the default was loaded. */
  get sourceValue(): unknown {
    return this.isPreset ? this.originalValue?.[0] : this.loadedValue;
  }

  /** The text that represents the value. There is no `ctx` when the form asks outside rendering. */
  getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return String(this.getValue() ?? '');
  }

  /** @internal The same for a report, which has no control to suit. */
  getReportText(ctx?: TemplateContext, form?: Form): string {
    return this.getDisplayValue(ctx, form);
  }

  override load(model: Model): this {
    const { attr, mergeObj = model, conditions } = this.tagSettings;
    if (attr === undefined) return this;
    if (typeof mergeObj !== 'object' || mergeObj === null) {
      throw badArgument(`The field "${this.label}" cannot load "${attr}" from ${String(mergeObj)}`);
    }
    const isForeign = !this.tagSettings.loadsAnyVariant && isOtherVariant(conditions, mergeObj);
    const value = isForeign ? undefined : readAttr(mergeObj, attr);
    deleteProperties(this, 'mergedTransform', 'acceptedTransform');
    this.loadValue(value);
    // In a new record, blank input has its usual value, such as false for a checkbox.
    if (value === undefined && (isForeign || isEmptyModel(mergeObj))) deleteProperties(this, 'originalValue');
    // What the model has under this key is not shown, so a save in this variant must replace it.
    if (isForeign && readAttr(mergeObj, attr) != null) this.isAssigned = true;
    if (this.isSecret && value) this.isTransformed = true;
    if (attr.includes('.') && splitAttr(mergeObj, attr).length === 1) this.isFlat = true;
    return this;
  }

  override clear(): void {
    deleteProperties(this, 'mergedTransform', 'acceptedTransform');
    // A fixed text that no model supplies could not be had again.
    if (this.attr !== undefined || !this.static) this.setValue(undefined as Value);
  }

  /** What empty input represents. */
  protected blankValue(): Value {
    return ('blank' in this.tagSettings ? this.tagSettings.blank : this.defaultBlank()) as Value;
  }

  /** @internal */
  protected defaultBlank(): unknown {
    return null;
  }

  /** The markup of the value in a report. */
  protected staticHtml(rendering: RenderContext): string {
    return toEscapedHtml(this.getReportText(rendering.ctx, rendering.form));
  }

  toHtml(rendering: RenderContext): string {
    return this.staticHtml(rendering) + rendering.renderMessages(this as DataHTMLTag, this.failureMessages);
  }

  /** @internal The label and the control, for a layout that shows both. */
  renderLabelled(rendering: RenderContext): [label: string, control: string] {
    return [toEscapedHtml(this.label), this.toHtml(rendering)];
  }
}

type Implementation<Model, Value> = DataHTMLTag<Model, Value>;

declare module '../model/element-types.js' {
  interface ElementTypes<Model, Value> {
    field: Implementation<Model, Value>;
  }
}
