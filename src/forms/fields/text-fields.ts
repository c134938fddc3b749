import { getTemporalKind, parseTemporal, TEMPORAL_KINDS, type TemporalKind } from '../../calendar/date-values.js';
import { formatDateValue } from '../../calendar/format-date-value.js';
import { isTemporal } from '../../calendar/temporal.js';
import type { TemplateContext } from '../../template/context.js';
import { Markup } from '../../text/markup.js';
import type { PathOf } from '../model/attribute-types.js';
import { deleteProperties } from '../model/element-state.js';
import type { Form, RenderContext } from '../model/element-types.js';
import type { FieldArgs, FieldOptions } from '../model/field-types.js';
import {
  element,
  getAttribute,
  type HtmlAttrs,
  input,
  joinWithSpaces,
  renderFixedInput,
  toEscapedHtml,
} from '../model/html.js';
import { formatMessage } from '../model/messages.js';
import { formatDate } from '../parsing/dates.js';
import { asLines } from '../parsing/input-types.js';
import { formatNumber } from '../parsing/numbers.js';
import { formatForInput, getIsoDay } from './date-field.js';
import { DataHTMLTag, type FieldSettings } from './field.js';
import { InputField, needsConversion } from './input-field.js';

export interface TextOptions extends FieldOptions<string> {
  /** In characters; a line end is one. */
  readonly minLength?: number;
  readonly maxLength?: number;
}

/** One line of text. A value that has several lines is edited in a text area, since an input would drop the line ends. */
export class TextField<Model = unknown> extends InputField<Model, string> {
  static override readonly optionNames: readonly string[] = [...InputField.optionNames, 'minLength', 'maxLength'];
  /** @internal */
  declare tagSettings: FieldSettings & Pick<TextOptions, 'minLength' | 'maxLength'>;
  /** @internal Set when the value that was loaded or set has line ends. */
  declare hasLineEnds?: true;

  constructor(...args: FieldArgs<NoInfer<Model>, string, TextOptions, ''>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
  }

  override setValue(value: string): void {
    super.setValue(value);
    deleteProperties(this, 'hasLineEnds');
    if (!this.isMultiline && typeof value === 'string' && /[\r\n]/.test(value)) this.hasLineEnds = true;
  }

  /** @internal */
  protected get isMultiline(): boolean {
    return this.hasLineEnds === true && !this.isSecret && /^(?:text|search)$/.test(this.inputType);
  }

  /** @internal */
  protected override normalizeText(text: string): string {
    return this.isMultiline ? asLines(text) : super.normalizeText(text);
  }

  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    const value: unknown = this.getValue();
    const clock = value instanceof Date && formatForInput(this.inputType, value, this.timeZone);
    return clock || super.getDisplayValue(ctx, form);
  }

  getMergeValue(text: string): string {
    const retained = this.tagSettings.trims ? text.trim() : text;
    const kind = this.temporalKind;
    if (!kind) return retained === '' ? this.blankValue() : retained;
    if (text.trim() === '') return ('blank' in this.tagSettings ? this.blankValue() : null) as string;
    return (parseTemporal(kind, text.trim()) ?? this.rejectInput('notFormat')) as never;
  }

  /** @internal A Temporal value is edited as ISO 8601 text, and keeps its class unless `as` names another type. */
  private get temporalKind(): TemporalKind | undefined {
    const { as = getTemporalKind(this.typedValue) } = this.tagSettings;
    return TEMPORAL_KINDS.find((kind) => kind === as);
  }

  /** @internal */
  protected override convertValue(value: unknown): unknown {
    if (value instanceof Date || !needsConversion(value, this.tagSettings.as)) return value;
    const kind = this.temporalKind;
    return kind ? (parseTemporal(kind, String(value)) ?? value) : String(value);
  }

  override validate(form: Form, text: string): void | Promise<void> {
    super.validate(form, text);
    const { minLength: min = 0, maxLength: max = Number.POSITIVE_INFINITY } = this.tagSettings;
    const { length } = [...text];
    if (length > 0 && length < min) this.rejectInput('tooShort', { min });
    if (length > max) this.rejectInput('tooLong', { max });
  }

  /** @internal */
  protected override defaultBlank(): string {
    return '';
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    if (!this.isMultiline) return super.controlHtml(rendering, text, attrs);
    // A parser drops a line end that comes first, so an extra one is written.
    return element(
      'textarea',
      `\n${toEscapedHtml(rendering.valueMarker ?? text)}`,
      { ...attrs, rows: 4 },
      this.htmlAttrs,
    );
  }

  /** @internal */
  override getMarkupVariant(rendering: RenderContext, text: string): string | undefined {
    return this.isMultiline ? '<textarea>' : super.getMarkupVariant(rendering, text);
  }

  /** @internal */
  override renderControlValue(text: string, variant: string): string {
    return this.isMultiline ? toEscapedHtml(text) : super.renderControlValue(text, variant);
  }

  protected override staticHtml(rendering: RenderContext): string {
    const html = super.staticHtml(rendering);
    return this.isMultiline ? element('span', html, { class: rendering.classOf('multiline') }) : html;
  }
}

const CURRENT_PASSWORD_ATTR = /(?:current|old|existing)_?pass(?:word|phrase)$/i;
const PLAIN_PASSWORD_ATTR = /(?:^|\.)pass(?:word|phrase)$/i;

/** A password. It is never written into the page, so an empty box keeps the one that the field contains. */
export class PasswordField<Model = unknown> extends TextField<Model> {
  /** @internal */
  override receive(sent: unknown, form: Form): void {
    if (sent !== '') super.receive(sent, form);
    // A password that was rejected is not the one to keep.
    else if (this.failureMessages) deleteProperties(this, 'typedText');
  }

  /** @internal */
  protected override get isSecret(): boolean {
    return true;
  }

  /** @internal */
  protected override get isEchoed(): boolean {
    return false;
  }

  /** @internal */
  protected override get controlKind(): { type: string } {
    return { type: 'password' };
  }

  /** @internal */
  protected override getHintText(rendering?: RenderContext): string | undefined {
    // In a live form, what was typed is still in the box.
    const current = rendering?.mode.isLiveUpdate ? this.typedValue : (this.typedText ?? this.typedValue);
    const isRetained = current && !this.failureMessages;
    return joinWithSpaces(super.getHintText(), isRetained && formatMessage(this.formLanguage, 'passwordKept'));
  }

  /**
   * @internal Returns whether the browser may fill in a saved password. `password` is a new one if it replaces a loaded
   * value, is in a table, or has a second field that repeats it.
   */
  private isCurrentPassword({ positions }: RenderContext): boolean {
    if (positions.get(this as DataHTMLTag)?.row !== undefined) return false;
    const { attr = '' } = this;
    if (!PLAIN_PASSWORD_ATTR.test(attr)) return CURRENT_PASSWORD_ATTR.test(attr);
    const isRepetition = (tag: object): boolean =>
      tag instanceof PasswordField && /again|confirm|repeat|2$/i.test(tag.attr ?? tag.label);
    return !this.typedValue && !positions.keys().some(isRepetition);
  }

  protected override controlHtml(rendering: RenderContext, _text: string, attrs: HtmlAttrs): string {
    // These send something of their own, or nothing, whatever the user does.
    const write = /^(?:range|color|checkbox|radio|submit|image|reset|button|file)$/.test(this.inputType)
      ? renderFixedInput
      : input;
    const autocomplete = this.isCurrentPassword(rendering) ? 'current-password' : 'new-password';
    return write({ type: 'password', ...attrs, autocomplete }, this.htmlAttrs);
  }

  protected override staticHtml(): string {
    return (this.typedText ?? this.typedValue) ? '••••••••' : '';
  }
}

/** Several lines of text. A browser sends CRLF; the value has `\n`. */
export class TextArea<Model = unknown> extends TextField<Model> {
  /** @internal */
  protected override get isMultiline(): boolean {
    return true;
  }

  /** @internal */
  protected override get inputType(): string {
    return 'text';
  }
}

/** A value that is only shown. Numbers, dates and booleans are written in the form's language. */
export class StaticField<Model = unknown> extends DataHTMLTag<Model> {
  constructor(label: string, attr?: PathOf<NoInfer<Model>> | null, options?: FieldOptions);
  constructor(label: string, attr: string, options: FieldOptions & { mergeObj: object });
  constructor(label: string, attr?: string | null, options: FieldOptions = {}) {
    super(label, attr, { ...options, static: true });
  }

  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    const value = this.getValue();
    if (typeof value === 'number' || typeof value === 'bigint') return formatNumber(value, this.locale);
    if (typeof value === 'boolean') return formatMessage(this.formLanguage, value ? 'yes' : 'no');
    if (isTemporal(value) && !(value instanceof Temporal.PlainDate))
      return formatDateValue(value, this.locale, this.timeZone);
    const day = typeof value === 'object' && getIsoDay(value, this.timeZone);
    return day ? formatDate(day, this.locale, 'words') : super.getDisplayValue(ctx, form);
  }

  protected override staticHtml(rendering: RenderContext): string {
    const value = this.getValue();
    const html = value instanceof Markup ? toEscapedHtml(value) : super.staticHtml(rendering);
    return this.htmlAttrs ? element('span', html, {}, this.htmlAttrs) : html;
  }
}

/** A box to check. It is never rejected, unless by a `schema`. */
export class Checkbox<Model = unknown> extends InputField<Model, boolean> {
  constructor(...args: FieldArgs<NoInfer<Model>, boolean, FieldOptions<boolean>, false>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
    this.required &&= false;
  }

  override setValue(value: boolean): void {
    super.setValue(Boolean(value));
  }

  /** @internal */
  override loadValue(value: unknown): void {
    super.loadValue(value);
    if (value !== undefined && typeof value !== 'boolean') this.originalValue = [value];
  }

  /** @internal */
  protected override get inputType(): string {
    return 'checkbox';
  }

  /** @internal */
  protected override get controlKind(): { type: string; isChecked: boolean } {
    return { type: 'checkbox', isChecked: true };
  }

  override getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return this.getValue() ? 'on' : '';
  }

  getMergeValue(text: string): boolean {
    return text !== '';
  }

  /** @internal */
  override receive(sent: unknown, form: Form): void {
    super.receive(sent ? 'on' : '', form);
  }

  protected override controlHtml(_drawing: RenderContext, text: string, attrs: HtmlAttrs): string {
    return renderFixedInput({ type: 'checkbox', ...attrs, value: 'on', checked: text !== '' }, this.htmlAttrs);
  }

  /** @internal The first checked box brings a presence marker. */
  override getMarkupVariant(rendering: RenderContext, text: string): string | undefined {
    if (text === '') return 'unchecked';
    return rendering.hasPresenceMarker && getAttribute(this.htmlAttrs, 'form') === undefined ? 'checked' : undefined;
  }

  protected override staticHtml(rendering: RenderContext): string {
    return toEscapedHtml(rendering.formatMessage(this.getValue() ? 'yes' : 'no'));
  }
}
