import { getDateKind, TEMPORAL_KINDS } from '../../calendar/date-values.js';
import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { TemplateContext } from '../../template/context.js';
import { addFailure, deleteProperties } from '../model/element-state.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { FieldValidationError } from '../model/errors.js';
import type { FieldArgs, Validator } from '../model/field-types.js';
import { element, getAttribute, type HtmlAttrs, input, joinWithSpaces, toEscapedHtml } from '../model/html.js';
import { digestOf } from '../model/identity.js';
import { UPDATE } from '../model/input-names.js';
import { formatMessage, type MessageName, type MessageValues } from '../model/messages.js';
import { asLines, asOneLine, isSanitizedValue, selectInputType } from '../parsing/input-types.js';
import { DataHTMLTag, type Transform } from './field.js';

const MAX_REPLACED_TEXT_COUNT = 4;

/** The order in which boxes are sent is not that of the values. */
const getFingerprint = (text: string): string => digestOf(text.split('\n').sort()).slice(0, 8);

/** Returns whether `value` is a date object of another class than `as` names, or text where `as` is a Temporal class. */
export function needsConversion(value: unknown, as: string | undefined): boolean {
  if (as === undefined) return false;
  if (typeof value === 'string') return TEMPORAL_KINDS.some((kind) => kind === as);
  return (getDateKind(value) ?? as) !== as;
}

/** The base of fields that take input. By itself it is a text box. */
export abstract class InputField<Model = unknown, Value = unknown> extends DataHTMLTag<Model, Value> {
  /** @internal The last few texts that merges have replaced: the merge's number, and the text's fingerprint. */
  declare replacedTexts?: [number, string][];
  /** @internal What the model has, once `setValue` or another user has made that differ from `loadedValue`. */
  declare baseline?: [unknown] | undefined;
  /** @internal Whether this request has changed the text. */
  declare isEditedInRequest?: boolean;
  /** @internal Whether it decides which other fields are shown. It lasts for the request. */
  declare isConditionInput?: boolean;

  constructor(...args: FieldArgs<NoInfer<Model>, NoInfer<Value>>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
    this.baseline = undefined;
  }

  override setValue(value: Value): void {
    if (!this.isAssigned) this.baseline ??= [this.sourceValue];
    super.setValue(value);
  }

  /** @internal */
  override loadValue(value: unknown): void {
    super.loadValue(value);
    this.baseline = undefined;
    deleteProperties(this, 'conflict');
  }

  /** @internal Records that the model has `value` now. The field's own content stays. */
  replaceBaseline(value: unknown): void {
    this.baseline = [value];
    deleteProperties(this, 'mergedTransform');
  }

  override getValue(): Value {
    return this.typedText === undefined
      ? (this.convertValue(super.getValue()) as Value)
      : this.getMergeValue(this.typedText);
  }

  /** @internal Converts a loaded value to the type that the setting `as` names. Otherwise returns `value` itself. */
  protected convertValue(value: unknown): unknown {
    return value;
  }

  /** Turns the browser's text into the value, or throws FieldValidationError. It must read `getDisplayValue`. */
  abstract getMergeValue(text: string): Value;

  /** Throws FieldValidationError if the text is invalid. It may be asynchronous. */
  validate(_form: Form, text: string): void | Promise<void> {
    const isRequired = this.required || (this.tagSettings.rejectsClearing && this.typedText !== undefined);
    // Whether loaded white space is a value is for the form's schema to decide.
    const isLoadedText = this.tagSettings.valueType && this.typedText === undefined;
    if (isRequired && (isLoadedText ? text : text.trim()) === '') this.rejectInput('required');
    this.getMergeValue(text);
  }

  /** The field's validator: by default its `schema` option. One that a subclass returns needs no registration. */
  getSchema(): Validator<never, unknown> | undefined {
    return this.tagSettings.rule?.validator as Validator<never, unknown> | undefined;
  }

  /** @internal */
  rejectInput(name: MessageName, values?: MessageValues): never {
    throw new FieldValidationError(formatMessage(this.formLanguage, name, values));
  }

  /** @internal Whether `merge` writes the value. */
  get isMerged(): boolean {
    return !this.static || (this.tagSettings.isReadOnly === true && this.isPreset === true);
  }

  /** @internal Whether it has loaded a null that the schema would replace with its default, and is unedited. */
  get preservesNull(): boolean {
    if (this.originalValue?.[0] !== null || !this.tagSettings.replacesNull) return false;
    return this.typedText === undefined && !this.isAssigned && !this.isPreset;
  }

  /** @internal The value, as the schemas of the last validation left it. */
  getValidatedValue(): unknown {
    if (this.preservesNull) return null;
    return this.schemaOutput ? this.schemaOutput[0] : this.getValue();
  }

  /** @internal What was left alone goes back just as it came. */
  getValueToMerge(): unknown {
    if (this.schemaOutput || this.typedText !== undefined) return this.getValidatedValue();
    // An upload changes the value without `setValue`.
    if (this.originalValue && this.isAssigned) return this.getValidatedValue();
    const isConverted = this.originalValue || !Object.is(this.convertValue(this.typedValue), this.typedValue);
    return isConverted ? this.loadedValue : this.getValidatedValue();
  }

  /** @internal Whether the current value is a schema's output, and so is exempt from transforms. */
  get isOutput(): boolean {
    return this.isTransformed === true && this.typedText === undefined;
  }

  /** @internal Takes a value that a merge has written to the model. */
  private loadOutput(value: unknown): void {
    this.loadValue(value);
    this.isTransformed = true;
    deleteProperties(this, 'mergedTransform');
  }

  /** @internal Takes the input of `transform`, whose output the model has. */
  loadInput(transform: Transform): void {
    this.loadValue(transform[0]);
    this.schemaOutput = [transform[1]];
    this.mergedTransform = transform;
  }

  /** @internal */
  override afterAcceptance(): void {
    if (this.schemaOutput) this.acceptedTransform = [this.getValue(), this.schemaOutput[0]];
  }

  /** @internal Records that the merge of this number has written `value`. The field keeps the input behind it. */
  settle(value: unknown, form: Form, number: number, _target: unknown): void {
    const { isOutput } = this;
    const transform = this.schemaOutput && ([this.getValue(), value] as const);
    if (this.typedText !== undefined) this.recordReplacedText(form, number);
    deleteProperties(this, 'mergedTransform', 'acceptedTransform');
    if (transform) this.loadInput(transform);
    else if (isOutput) this.loadOutput(value);
    else this.loadValue(value);
  }

  /** @internal Drops the user's text, and records that the merge of this number replaces the text that was loaded. */
  recordReplacedText(form: Form, number: number): void {
    deleteProperties(this, 'typedText');
    if (!this.isEchoed) return;
    const before = this.normalizeText(this.getCurrentText(form));
    this.replacedTexts = [
      ...(this.replacedTexts ?? []).slice(1 - MAX_REPLACED_TEXT_COUNT),
      [number, getFingerprint(before)],
    ];
  }

  /** @internal An older page sends what it was rendered with, which must not undo a later save unnoticed. */
  dropIfSuperseded(mergesOfPage: number): boolean {
    const { typedText: text, replacedTexts = [] } = this;
    if (text === undefined) return false;
    if (!replacedTexts.some(([number, old]) => number > mergesOfPage && old === getFingerprint(text))) return false;
    deleteProperties(this, 'typedText');
    deleteProperties(this, 'failureMessages');
    addFailure(this, formatMessage(this.formLanguage, 'savedSince'));
    return true;
  }

  /** @internal Whether the control shows the text, and so sends it back. */
  protected get isEchoed(): boolean {
    return true;
  }

  /** @internal Whether the text represents the value that the field received. */
  protected isPristine(text: string, form: Form): boolean {
    return this.typedText === undefined && text === this.getCurrentText(form);
  }

  /** @internal */
  acceptOutput(output: unknown): void {
    if (!isDeepEqual(output, this.getValidatedValue())) this.schemaOutput = [output];
  }

  /** @internal */
  getCurrentText(form: Form, ctx?: TemplateContext): string {
    return this.typedText ?? this.getDisplayValue(ctx, form);
  }

  /** @internal Takes what the browser sent; null if it sent nothing. */
  receive(sent: unknown, form: Form): void {
    if (typeof sent !== 'string') return;
    const text = this.normalizeText(sent);
    const previousText = this.typedText;
    deleteProperties(this, 'typedText');
    // Text that comes back as it went leaves the value alone, with all that the text does not show.
    const rendered = this.tagSettings.isWriteOnly ? '' : this.normalizeText(this.getDisplayValue(undefined, form));
    // A slider or a colour well cannot be empty. Where a value is needed, what it showed is the value.
    const isEcho =
      !(rendered === '' && this.required) && isSanitizedValue(rendered, text, this.inputType, this.htmlAttrs);
    if (text !== rendered && !isEcho) this.typedText = text;
    if (this.typedText !== previousText) deleteProperties(this, 'schemaOutput');
  }

  /** @internal Takes what was sent for another control of the field, whose name ends in `part`. */
  receivePart(_part: string, _sent: unknown, _form: Form): void {}

  /** @internal For a field that has a use for the Enter key. True if the key was meant for it, and not for the form. */
  handleEnter?(): boolean;

  /** @internal Whether the field makes a live form send at each key, so that a change does not mean it was left. */
  get isLiveAtEachKey(): boolean {
    return getAttribute(this.htmlAttrs, 'live') === 'input';
  }

  /** @internal Text as it comes back from the control: a text box drops line ends. */
  protected normalizeText(text: string): string {
    return this.inputType === 'hidden' ? asLines(text) : asOneLine(text);
  }

  /** @internal The type of input that is asked for. */
  protected get inputType(): string {
    return getAttribute(this.htmlAttrs, 'type')?.toLowerCase() ?? this.defaultType;
  }

  /** @internal */
  protected get defaultType(): string {
    return 'text';
  }

  /** @internal The type that is rendered. */
  protected resolveInputType(text: string, requested = this.inputType): string {
    if (requested === 'text') return requested;
    return selectInputType(this.normalizeText(text), requested, this.htmlAttrs);
  }

  /** The control's markup. `attrs` has its name, its id and what assistive technology needs. */
  protected controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    const requested =
      getAttribute(this.htmlAttrs, 'type') === undefined && attrs.type ? String(attrs.type) : this.inputType;
    const type = this.resolveInputType(text, requested);
    // The limits of a slider would keep the input that replaces it from being sent.
    const freed = type === 'number' && requested === 'range' && { min: false, max: false, step: 'any' };
    const own = { type, ...attrs, value: rendering.valueMarker ?? this.getInputValue(text, type) };
    own.type = type;
    return input(own, this.htmlAttrs && { ...this.htmlAttrs, type, ...freed });
  }

  /** @internal */
  private getInputValue(text: string, type: string): string {
    return type === 'text' || type === 'hidden' ? text : this.normalizeText(text);
  }

  /**
   * @internal Identifies the markup around the value, among the fields with these settings. It is undefined if the
   * control cannot be rendered from a template.
   */
  getMarkupVariant(_rendering: RenderContext, text: string): string | undefined {
    return this.resolveInputType(text);
  }

  /** @internal Returns the HTML for which `controlHtml` writes `rendering.valueMarker`. */
  renderControlValue(text: string, variant: string): string {
    return toEscapedHtml(this.getInputValue(text, variant));
  }

  /** @internal How the control is recorded. A group is several inputs under one label; what is checked can be unchecked. */
  protected get controlKind(): { type: string; isList?: boolean; isGroup?: boolean; isChecked?: boolean } {
    return { type: this.inputType === 'password' ? 'password' : 'text' };
  }

  /** @internal */
  protected getHintText(_drawing?: RenderContext): string | undefined {
    const isRetained = this.tagSettings.isWriteOnly && this.isEchoed && (this.typedValue ?? '') !== '';
    return joinWithSpaces(this.tagSettings.hint, isRetained && formatMessage(this.formLanguage, 'valueKept'));
  }

  override toHtml(rendering: RenderContext): string {
    if (rendering.isStatic || this.static) return this.renderReport(rendering);
    return this.renderEditable(rendering, { 'aria-label': rendering.getLabel(this as DataHTMLTag, this.label) });
  }

  /** @internal */
  override renderLabelled(rendering: RenderContext): [label: string, control: string] {
    if (rendering.isStatic || this.static) return super.renderLabelled(rendering);
    const [id, label] = [rendering.getElementId(this as DataHTMLTag), toEscapedHtml(this.label)];
    if (!this.controlKind.isGroup) return [element('label', label, { for: id }), this.renderEditable(rendering, {})];
    return [
      element('span', label, { id: `${id}-label` }),
      this.renderEditable(rendering, { 'aria-labelledby': `${id}-label` }),
    ];
  }

  /** @internal */
  private renderReport(rendering: RenderContext): string {
    if (this.tagSettings.isWriteOnly) return this.getCurrentText(rendering.form) && '••••••••';
    try {
      return super.toHtml(rendering);
    } catch (error) {
      if (!(error instanceof FieldValidationError)) throw error;
      return toEscapedHtml(this.typedText) + rendering.renderMessages(this as DataHTMLTag, this.failureMessages);
    }
  }

  /** @internal */
  private renderEditable(rendering: RenderContext, naming: HtmlAttrs): string {
    const self = this as DataHTMLTag;
    const id = rendering.getElementId(self);
    const { type, isList, isGroup, isChecked } = this.controlKind;
    const hint = this.getHintText(rendering);
    const messages = rendering.renderMessages(self, this.failureMessages);
    rendering.targets.set(self, isGroup ? `${id}-0` : id);
    const text = this.tagSettings.isWriteOnly
      ? (this.typedText ?? '')
      : this.getCurrentText(rendering.form, rendering.ctx);
    const isDisabled = getAttribute(this.htmlAttrs, 'disabled') !== undefined;
    const presenceMarker = isChecked && text !== '' && !isDisabled ? rendering.renderPresenceMarker(self) : '';
    const control = this.controlHtml(rendering, text, {
      // A browser sends nothing for a disabled box, which would read as unchecked.
      name: isDisabled ? undefined : rendering.record(type, self, '', isList),
      id,
      ...naming,
      // Not `required`, with which the browser would block Cancel, Delete and paging too.
      'aria-required': this.required || undefined,
      'aria-invalid': messages !== '' || undefined,
      'aria-describedby': joinWithSpaces(hint && `${id}-hint`, messages && `${id}-error`),
      // A browser uses the first `autofocus`, so the one in `htmlAttrs` is omitted while a new row needs the focus.
      autofocus: rendering.form.focusTarget && rendering.takesFocus(self),
      live:
        rendering.mode.isLive &&
        type !== 'file' &&
        (type === 'checkbox' || 'choices' in this.tagSettings ? 'change' : 'blur'),
      // It acts as live="change" if the enclosing form is live.
      'live-auto': !rendering.mode.isLive && type !== 'file' && this.hasDependents,
      'data-condition': this.isConditionInput,
    });
    const help = hint
      ? element('span', toEscapedHtml(hint), { class: rendering.classOf('hint'), id: `${id}-hint` })
      : '';
    return control + presenceMarker + this.renderUpdateButton(rendering) + help + messages;
  }

  /** @internal Without scripts, the user needs a button to get the fields of another variant. */
  private renderUpdateButton(rendering: RenderContext): string {
    if (!this.tagSettings.isDiscriminator) return '';
    const [self, caption] = [this as DataHTMLTag, rendering.formatMessage('updateFields')];
    return rendering.renderButton(self, UPDATE, caption, {
      class: rendering.classOf('update'),
      'aria-label': `${caption}: ${rendering.getLabel(self, this.label)}`,
    });
  }
}

/** A field that is validated. */
export const isEditable = (tag: object): tag is InputField => tag instanceof InputField && !tag.static;
