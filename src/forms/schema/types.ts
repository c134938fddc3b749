import type { DateLike } from '../../calendar/calendar-date.js';
import type { TemporalValue } from '../../calendar/temporal.js';
import type { DataHTMLTag } from '../fields/field.js';
import type { SearchOptions } from '../fields/search-field.js';
import type { FormOptions } from '../form.js';
import type { Choices } from '../model/choices.js';
import type { Validator } from '../model/field-types.js';
import type { HtmlAttrs } from '../model/html.js';
import type { Precision } from '../parsing/times.js';
import type { ItemAt, ScopeOf, ValuesFunction } from './dependency-types.js';

/** Options for what `formFor` makes of one value. Each is that of a field or of a table. */
export interface FieldOverrides<Input = unknown, Path = string> {
  /** While it returns false, the field, object or table is not rendered, validated or saved. */
  readonly visible?: ValuesFunction<Input, Path>;
  /** Makes it a combobox that searches for records; for a list, one that takes several. */
  readonly lookup?: SearchOptions<ItemAt<Input, Path>, ScopeOf<Input, Path>>;
  readonly required?: boolean;
  readonly label?: string;
  readonly hint?: string;
  readonly static?: boolean;
  readonly htmlAttrs?: HtmlAttrs;
  /** Makes it a choice among these. */
  readonly choices?: Choices<unknown>;
  readonly select?: boolean;
  /** Makes text an exact decimal. */
  readonly decimals?: number;
  /** Limits of a number, a date or a time, besides those of the schema. */
  readonly min?: number | bigint | DateLike | TemporalValue;
  readonly max?: number | bigint | DateLike | TemporalValue;
  readonly minLength?: number;
  readonly maxLength?: number;
  /** What blank input represents. */
  readonly blank?: unknown;
  /** Validates the field's value before the form's schema does. */
  readonly schema?: Validator<ItemAt<Input, Path>, unknown>;
  readonly grouping?: boolean;
  readonly picker?: boolean;
  readonly accept?: string;
  readonly maxBytes?: number;
  readonly maxFiles?: number;
  /** This and `precision` each give a Date a time of day. */
  readonly timeZone?: string;
  readonly precision?: Precision;
  readonly totals?: readonly string[];
  readonly pageSize?: number;
  readonly selectable?: boolean;
  readonly rowSchema?: Validator<ItemAt<Input, Path>, unknown>;
  readonly newItem?: Draft<ItemAt<Input, Path>>;
  readonly key?: string;
  readonly addCaption?: string;
  readonly maxRows?: number;
  readonly removable?: boolean;
  /** Default: `removable`. */
  readonly reorderable?: boolean;
}

/** A field to use instead, options for the one that would be made, or false to render none. */
export type FieldChange<Input = unknown, Path = string> = DataHTMLTag | FieldOverrides<Input, Path> | false;

type Inner<Current> = Current extends readonly (infer Item)[] ? NonNullable<Item> : Current;

/** Every path in a schema. The items of a list are not numbered: `lines.price`. */
export type SchemaPath<Input, Steps extends unknown[] = []> = Steps['length'] extends 6
  ? string
  : Input extends unknown
    ? {
        [Key in keyof Input & string]-?:
          | Key
          | (Inner<NonNullable<Input[Key]>> extends infer Current extends object
              ? [Current] extends [Date | TemporalValue | Iterable<unknown> | Blob]
                ? never
                : `${Key}.${SchemaPath<Current, [...Steps, 1]>}`
              : never);
      }[keyof Input & string]
    : never;

/** What can be loaded: any part of a value, with null for what is missing, in the types that database drivers return. */
export type Draft<Value> = Value extends Blob
  ? Value
  : Value extends Date | TemporalValue
    ? Date | TemporalValue | string
    : Value extends readonly (infer Item)[]
      ? readonly Draft<Item>[]
      : Value extends object
        ? { readonly [Key in keyof Value]?: Draft<Value[Key]> | null | undefined }
        : Value extends string
          ? Value | (string extends Value ? Date | TemporalValue | number | bigint : never)
          : Value extends number | bigint
            ?
                | Value
                | `${number}`
                | (number extends Value ? string | bigint : bigint extends Value ? string | number : never)
            : Value extends boolean
              ? Value | number
              : Value;

export interface SchemaFormOptions<Input = unknown, Computed extends string = never>
  extends Omit<FormOptions, 'schema'> {
  /** Default: the schema's title. */
  readonly title?: string;
  readonly fields?: { readonly [Path in SchemaPath<Input> | NoInfer<Computed>]?: FieldChange<Input, Path> };
  /** Values that are derived from others, by a path that the schema lacks. They are shown, and are not in the output. */
  readonly computed?: { readonly [Path in Computed]: ValuesFunction<Input, Path> };
  /** These come first among their neighbours. ArkType does not preserve the order in which keys were written. */
  readonly order?: readonly (SchemaPath<Input> | NoInfer<Computed>)[];
  /** Translates the labels, hints and choices that come from the schema, as `(text) => ctx._(text)` does. */
  readonly translate?: (text: string) => string;
  /** The zone of the fields that have a date and a time. Default: `ctx.timeZone`. */
  readonly timeZone?: string;
}
