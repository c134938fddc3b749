// Evaluates the options `computed` and `totals` for stored rows, with the rounding that the form applies.
import { labelFor } from '../../text/label.js';
import { onDemand } from '../../text/on-demand.js';
import type { Presenter } from '../display/presenter.js';
import type { Resource } from '../model/resource.js';
import type { RecordFormOptions } from '../options.js';

type Values = Record<string, unknown>;

const loadDecimalLibrary = onDemand<typeof import('decimal.js')>(() => require('decimal.js'));
let ExactDecimal: typeof import('decimal.js').Decimal | undefined;
const getDecimalClass = (): NonNullable<typeof ExactDecimal> =>
  (ExactDecimal ??= loadDecimalLibrary().Decimal.clone({ precision: 1000 }));

/** Digits of a double beyond these are rounding error. */
const SIGNIFICANT_DIGIT_COUNT = 15;
const DECIMAL_PATTERN = /^-?\d+(?:\.(\d+))?$/;

const countFractionDigits = (value: unknown): number => DECIMAL_PATTERN.exec(String(value))?.[1]?.length ?? 0;

/** Returns the exact sum with the most fraction digits among `values`, or undefined if one is not a number. */
export function addValues(values: readonly unknown[]): string | undefined {
  const numbers = values.filter((value) => value !== null);
  if (!numbers.every((value) => Number.isFinite(value) || DECIMAL_PATTERN.test(String(value)))) return undefined;
  const sum = numbers.reduce<InstanceType<NonNullable<typeof ExactDecimal>>>(
    (total, value) => total.plus(String(value)),
    new (getDecimalClass())(0),
  );
  return sum.toFixed(
    numbers.reduce<number>((count, value) => Math.max(count, countFractionDigits(value)), sum.decimalPlaces()),
  );
}

export interface ComputedValue {
  /** What the function returned, rounded if it is a number. */
  readonly value: unknown;
  /** Set if the value is a number. */
  readonly decimalText?: string;
}

/** The computed values of one resource or child. */
export class Computations {
  readonly names: readonly string[];
  readonly #presenter: Presenter;
  readonly #resource: Resource;
  readonly #options: RecordFormOptions;

  constructor(presenter: Presenter, resource: Resource, options: RecordFormOptions) {
    this.names = Object.keys(options.computed ?? {});
    this.#presenter = presenter;
    this.#resource = resource;
    this.#options = options;
  }

  getLabel(name: string): string {
    return (this.#options.fields?.[name] || undefined)?.label ?? this.#presenter.ctx._(labelFor(name));
  }

  /** Returns undefined if the function reads a column or line items that `values` lacks, such as unreadable ones. */
  compute(
    name: string,
    values: Values,
    recordValues: Values = values,
    callers: string[] = [],
  ): ComputedValue | undefined {
    let [isComplete, sourceScale] = [true, 0];
    const readValue = (_: unknown, key: string | symbol): unknown => {
      if (typeof key === 'symbol' || key === name || callers.includes(key)) return undefined;
      if (this.names.includes(key)) {
        const result = this.compute(key, values, recordValues, [...callers, name]);
        isComplete &&= result !== undefined;
        sourceScale = Math.max(sourceScale, countFractionDigits(result?.decimalText));
        return result?.value;
      }
      const column = this.#resource.findColumn(key);
      isComplete &&= key in values || !(column ?? this.#resource.dependents.some(({ source }) => source.name === key));
      sourceScale = Math.max(sourceScale, column?.type.scale ?? 0);
      return values[key];
    };
    const compute = this.#options.computed?.[name] as (values: Values, recordValues: Values) => unknown;
    try {
      const value = compute(new Proxy<Values>(values, { get: readValue }), recordValues) ?? null;
      return isComplete ? this.#round(name, value, sourceScale) : undefined;
    } catch (error) {
      if (isComplete) throw error;
      return undefined;
    }
  }

  format(result: ComputedValue | undefined): string {
    const { value, decimalText } = result ?? {};
    if (decimalText !== undefined) return this.#presenter.formats.formatNumber(decimalText);
    if (typeof value === 'boolean') return this.#presenter.formatBoolean(value);
    return value instanceof Date ? this.#presenter.formats.formatDate('instant', value.getTime()) : String(value ?? '');
  }

  #round(name: string, value: unknown, sourceScale: number): ComputedValue {
    const { decimals } = (this.#options.fields?.[name] || {}) as { decimals?: number };
    if (typeof value === 'number' && !Number.isFinite(value)) return { value: null };
    // Text that consists of digits may be a code, such as 007.
    const isDecimalText =
      typeof value === 'string' && DECIMAL_PATTERN.test(value) && (value.includes('.') || decimals !== undefined);
    if (!isDecimalText && typeof value !== 'number' && typeof value !== 'bigint') return { value };
    const isFloat = typeof value === 'number' && !Number.isSafeInteger(value);
    const decimal = new (getDecimalClass())(isFloat ? value.toPrecision(SIGNIFICANT_DIGIT_COUNT) : String(value));
    const ownScale = isDecimalText ? countFractionDigits(value) : decimal.decimalPlaces();
    const decimalText = decimal.toFixed(decimals ?? Math.max(sourceScale, ownScale));
    return {
      value: typeof value === 'number' ? Number(decimalText) : isDecimalText ? decimalText : value,
      decimalText,
    };
  }
}
