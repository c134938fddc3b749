import type { Form } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import type { FieldOptions } from '../model/field-types.js';
import { Rule } from '../model/rules.js';
import { createScopeValues, type ScopeFunction, type ScopeValues } from '../model/scope.js';
import type { Member } from '../model/tree.js';
import { countDecimalPlaces, formatDecimal, toDecimal, withPlaces } from '../parsing/numbers.js';
import type { FieldSettings } from './field.js';
import { checkDecimals } from './number-fields.js';
import { StaticField } from './text-fields.js';

export interface ComputedOptions extends Pick<FieldOptions, 'visible' | 'htmlAttrs'> {
  /** `values` are those of the row, or of the form outside a table. */
  compute(values: ScopeValues, formValues: ScopeValues): unknown;
  /** Rounds the result to this many decimal places, half away from zero. */
  readonly decimals?: number;
  readonly grouping?: boolean;
}

/** Digits of a double beyond these are rounding error, as in 3 × 74.1 = 222.29999999999998. */
const SIGNIFICANT_DIGIT_COUNT = 15;

/** The fields whose `compute`, which is synchronous, is on the call stack. */
const runningFields: ComputedField[] = [];

/** A value that is derived from other fields. It is shown and can be totalled, but is neither loaded nor merged. */
export class ComputedField extends StaticField {
  static override readonly optionNames: readonly string[] = [
    'compute',
    'decimals',
    'grouping',
    'visible',
    'static',
    'htmlAttrs',
  ];
  /** @internal */
  declare tagSettings: FieldSettings & { readonly compute: Rule; readonly decimals?: number; grouping?: boolean };
  /** @internal The largest `decimals` among the fields that `compute` read. The result is padded to it. */
  declare sourceDecimals?: number | undefined;

  /** `name` is for `getValue` and `totals`. */
  constructor(label: string, name: string, options: ComputedOptions) {
    super(label, name, options);
    if (typeof options?.compute !== 'function')
      throw badArgument(`The field "${label}": expected "compute" to be a function`);
    checkDecimals(label, options.decimals);
    this.tagSettings = { ...this.tagSettings, compute: new Rule(options.compute as never) };
  }

  /** @internal */
  override get isComputed(): boolean {
    return true;
  }

  /** @internal */
  override get isNumeric(): boolean {
    const value = this.getValue();
    return value == null || this.toDecimalText(value) !== undefined;
  }

  /** @internal */
  override get takesDecimalText(): boolean {
    return true;
  }

  override load(): this {
    return this;
  }

  override getValue(): unknown {
    // The copy that formats a total is in no scope.
    if (!this.scopes) return this.typedValue;
    const { computedValues } = this.scopes[1] as Form;
    if (!computedValues || runningFields.length > 0) return this.computeValue(this.scopes);
    if (!computedValues.has(this)) computedValues.set(this, this.computeValue(this.scopes));
    return computedValues.get(this);
  }

  /** @internal */
  private computeValue(scopes: NonNullable<ComputedField['scopes']>): unknown {
    const result = this.runCompute(...scopes);
    if (result instanceof Promise)
      throw badArgument(`The computed field "${this.attr}" must be synchronous, but it returned a promise`);
    const { decimals } = this.tagSettings;
    if (typeof result !== 'number') {
      const decimal = typeof result === 'string' && decimals !== undefined && toDecimal(result);
      return decimal ? withPlaces(decimal, decimals) : (result ?? null);
    }
    const isExact = Number.isSafeInteger(result) || String(result).length <= SIGNIFICANT_DIGIT_COUNT;
    const decimal = toDecimal(isExact ? result : result.toPrecision(SIGNIFICANT_DIGIT_COUNT));
    return decimal === undefined ? null : Number(withPlaces(decimal, decimals));
  }

  override getDisplayValue(...args: Parameters<StaticField['getDisplayValue']>): string {
    const decimal = this.toDecimalText(this.getValue());
    if (decimal === undefined) return super.getDisplayValue(...args);
    const { grouping, decimals } = this.tagSettings;
    const paddedCount = this.sourceDecimals && Math.max(this.sourceDecimals, countDecimalPlaces(decimal));
    return formatDecimal(decimal, this.locale, { grouping, decimals: decimals ?? paddedCount });
  }

  /** @internal Text that consists of digits may be a code, such as `007`, unless it has a fraction or `decimals` is set. */
  private toDecimalText(value: unknown): string | undefined {
    const isDecimalText = typeof value === 'string' && (value.includes('.') || this.tagSettings.decimals !== undefined);
    return isDecimalText || typeof value === 'number' || typeof value === 'bigint' ? toDecimal(value) : undefined;
  }

  /** @internal */
  private runCompute(...scopes: NonNullable<ComputedField['scopes']>): unknown {
    // A function that spreads its argument reads its own field too.
    if (runningFields.includes(this)) return undefined;
    this.sourceDecimals = undefined;
    const recordDecimals = (member: Member): void => {
      const decimals = Reflect.get(member.tagSettings, 'decimals') ?? Reflect.get(member, 'sourceDecimals');
      if (decimals > (this.sourceDecimals ?? 0)) this.sourceDecimals = decimals;
    };
    const [values, formValues] = scopes.map((scope) => createScopeValues(scope, recordDecimals));
    runningFields.push(this);
    try {
      return (this.tagSettings.compute.validator as ScopeFunction)(values as ScopeValues, formValues as ScopeValues);
    } finally {
      runningFields.pop();
    }
  }
}
