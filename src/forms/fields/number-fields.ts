import type { TemplateContext } from '../../template/context.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import type { FieldArgs, FieldOptions, WithOptions } from '../model/field-types.js';
import type { HtmlAttrs } from '../model/html.js';
import {
  countDecimalPlaces,
  exactNumber,
  formatDecimal,
  formatNumber,
  isLess,
  isPlainNumber,
  parseDecimal,
  toDecimal,
  withPlaces,
} from '../parsing/numbers.js';
import type { FieldSettings } from './field.js';
import { InputField } from './input-field.js';

export interface NumberOptions<Value = number> extends FieldOptions<Value> {
  readonly min?: number | Value;
  readonly max?: number | Value;
  /** Shows the locale's separators between thousands. They are accepted either way. */
  readonly grouping?: boolean;
}

export interface FloatOptions<Value = number> extends NumberOptions<Value> {
  /** Shows this many decimal places, and rejects more. */
  readonly decimals?: number;
}

const MAX_DECIMAL_COUNT = 20;

export function checkDecimals(label: string, decimals = 0): void {
  if (!Number.isInteger(decimals) || decimals < 0 || decimals > MAX_DECIMAL_COUNT)
    throw badArgument(`The field "${label}": decimals must be from 0 to ${MAX_DECIMAL_COUNT}, not ${decimals}`);
}

/** What the number fields share. They work on exact decimals, and make a value of one last of all. */
export abstract class NumberField<Model = unknown, Value = number> extends InputField<Model, Value | null> {
  static override readonly optionNames: readonly string[] = [...InputField.optionNames, 'min', 'max', 'grouping'];
  /** @internal */
  declare tagSettings: FieldSettings & Omit<FloatOptions<string | bigint>, keyof FieldOptions> & { as?: string };

  constructor(...args: unknown[]) {
    super(...(args as [string]));
    const { decimals, min, max } = this.tagSettings;
    checkDecimals(this.label, decimals);
    const limit = [min, max].find((each) => typeof each === 'string' && toDecimal(each) === undefined);
    if (limit !== undefined)
      throw badArgument(`The field "${this.label}": write min and max like "1234.5", not "${limit}"`);
  }

  /** @internal */
  override get isNumeric(): boolean {
    return true;
  }

  /** @internal */
  override get takesDecimalText(): boolean {
    return true;
  }

  /** @internal */
  protected get isWhole(): boolean {
    return false;
  }

  /** @internal A number box and a slider use a point and no grouping, whatever the browser shows. */
  private get isPlain(): boolean {
    const { inputType } = this;
    return inputType === 'number' || inputType === 'range';
  }

  /** @internal */
  protected fromDecimal(decimal: string): unknown {
    return exactNumber(decimal) ?? this.rejectInput('tooManyDigits');
  }

  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    const decimal = this.isPlain ? toDecimal(this.getValue()) : undefined;
    return decimal === undefined ? this.formatInLocale(ctx, form) : withPlaces(decimal, this.tagSettings.decimals);
  }

  /** @internal */
  override getReportText(ctx?: TemplateContext, form?: Form): string {
    const isOwnText = this.getDisplayValue === NumberField.prototype.getDisplayValue;
    return isOwnText ? this.formatInLocale(ctx, form) : this.getDisplayValue(ctx, form);
  }

  /** @internal */
  private formatInLocale(ctx?: TemplateContext, form?: Form): string {
    const value = this.getValue();
    if (typeof value === 'number') return formatNumber(value, this.locale, this.tagSettings);
    const decimal = toDecimal(value);
    if (decimal === undefined) return super.getDisplayValue(ctx, form);
    // A database returns a whole number as '12.00', too.
    const isWhole = this.isWhole && countDecimalPlaces(decimal) === 0;
    return formatDecimal(isWhole ? withPlaces(decimal, 0) : decimal, this.locale, this.tagSettings);
  }

  getMergeValue(text: string): Value | null {
    if (text.trim() === '') return this.blankValue();
    const decimal =
      (this.isPlain && isPlainNumber(text) && toDecimal(text)) || parseDecimal(text, this.locale, this.isWhole);
    if (typeof decimal !== 'string') return this.rejectInput(decimal.reason, decimal.values);
    const { decimals = this.isWhole ? 0 : undefined } = this.tagSettings;
    if (decimals === undefined || countDecimalPlaces(decimal) <= decimals) return this.fromDecimal(decimal) as Value;
    return this.rejectInput(decimals === 0 ? 'notInteger' : 'tooManyDecimals', { decimals });
  }

  /** @internal */
  override receive(sent: unknown, form: Form): void {
    // What a number box cannot represent was rendered in a text box, where people write as their locale does.
    const wasText = this.isPlain && this.resolveInputType(this.getCurrentText(form)) === 'text';
    const decimal = wasText && typeof sent === 'string' && parseDecimal(sent, this.locale, this.isWhole);
    super.receive(sent, form);
    if (typeof decimal === 'string' && this.typedText !== undefined) this.typedText = decimal;
  }

  override validate(form: Form, text: string): void | Promise<void> {
    // A number that was loaded need not be one that could be typed: it may have too many digits, or be infinite.
    const current = this.isPristine(text, form) ? this.typedValue : undefined;
    const isInfinite = current === Number.POSITIVE_INFINITY || current === Number.NEGATIVE_INFINITY;
    let decimal = toDecimal(current);
    if (!isInfinite && (decimal === undefined || (this.isWhole && countDecimalPlaces(decimal) > 0))) {
      super.validate(form, text);
      decimal = text.trim() === '' ? undefined : toDecimal(this.getMergeValue(text));
    }
    const [min, max] = [toDecimal(this.tagSettings.min), toDecimal(this.tagSettings.max)];
    const written = (limit: string): string => formatDecimal(limit, this.locale, this.tagSettings);
    if (min && (decimal ? isLess(decimal, min) : current === Number.NEGATIVE_INFINITY))
      this.rejectInput('tooSmall', { min: written(min) });
    if (max && (decimal ? isLess(max, decimal) : current === Number.POSITIVE_INFINITY))
      this.rejectInput('tooLarge', { max: written(max) });
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    // A phone's number pad has no minus sign. `type="number"` would drop what it cannot read, silently.
    const isUnsigned = Number(this.tagSettings.min ?? -1) >= 0;
    const inputmode = isUnsigned && (this.isWhole ? 'numeric' : 'decimal');
    // Left to itself, a number box rejects fractions.
    const step = this.inputType === 'number' && !this.isWhole && 'any';
    return super.controlHtml(rendering, text, { ...attrs, class: rendering.classOf('number'), inputmode, step });
  }
}

/** A whole number. It is a bigint if the field was loaded with one, or has `as: 'bigint'`; with `'auto'`, also if it is large. */
export class IntegerField<Model = unknown> extends NumberField<Model> {
  static override readonly optionNames: readonly string[] = [...NumberField.optionNames, 'as'];

  constructor(
    ...args:
      | FieldArgs<NoInfer<Model>, number, NumberOptions>
      | WithOptions<FieldArgs<NoInfer<Model>, bigint, NumberOptions<bigint> & { as: 'bigint' }>>
      | WithOptions<FieldArgs<NoInfer<Model>, number | bigint, NumberOptions<number | bigint> & { as: 'auto' }>>
  );
  constructor(...args: unknown[]) {
    super(...args);
  }

  /** @internal */
  protected override get isWhole(): boolean {
    return true;
  }

  /** @internal */
  protected override fromDecimal(decimal: string): unknown {
    if (this.tagSettings.as === 'bigint' || typeof this.typedValue === 'bigint') return BigInt(withPlaces(decimal, 0));
    if (Number.isSafeInteger(Number(decimal))) return Number(decimal);
    return this.tagSettings.as === 'auto' ? BigInt(withPlaces(decimal, 0)) : this.rejectInput('tooManyDigits');
  }
}

/** A number that may have a fraction. */
export class FloatField<Model = unknown> extends NumberField<Model> {
  static override readonly optionNames: readonly string[] = [...NumberField.optionNames, 'decimals'];

  constructor(...args: FieldArgs<NoInfer<Model>, number, FloatOptions>);
  constructor(...args: unknown[]) {
    super(...args);
  }
}

export type DecimalOptions = FloatOptions<string>;

/** An exact decimal, as for money. Its value is text such as `'1234.50'`, whatever the locale. */
export class DecimalField<Model = unknown> extends NumberField<Model, string> {
  static override readonly optionNames: readonly string[] = [...NumberField.optionNames, 'decimals'];

  constructor(...args: FieldArgs<NoInfer<Model>, string, DecimalOptions>);
  constructor(...args: unknown[]) {
    super(...args);
  }

  /** @internal */
  protected override fromDecimal(decimal: string): string {
    return withPlaces(decimal, this.tagSettings.decimals);
  }
}
