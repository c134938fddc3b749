// What fields and validators take, and how a field's attribute is checked against its model.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { PathOf, ValueOf } from './attribute-types.js';
import type { Form } from './element-types.js';
import type { HtmlAttrs } from './html.js';
import type { Verdict } from './rules.js';

/** A Standard Schema (Zod, Valibot, ArkType), or a function of the value. Either may be asynchronous. */
export type Validator<Value = unknown, Output = Value> =
  StandardSchemaV1<unknown, Output> | ((value: Value, form: Form) => Verdict | Promise<Verdict>);

/** What every field takes. */
export interface FieldOptions<Value = unknown> {
  /** True: blank is rejected. False: blank is accepted without asking `schema`. Left out: `schema` decides. */
  readonly required?: boolean;
  /** Always shown as text; neither validated nor merged. */
  readonly static?: boolean;
  /** The value until a model is loaded. */
  readonly value?: Value | null;
  /** What blank input represents, instead of `''` or null. */
  readonly blank?: Value | null | undefined;
  readonly schema?: Validator<Value, Value | null | undefined>;
  /** Help that is shown with the control. */
  readonly hint?: string;
  /** While it returns false, the field is not rendered, validated or merged. `values` are those of its row or form. */
  visible?(values: Readonly<Record<string, unknown>>, formValues: Readonly<Record<string, unknown>>): unknown;
  /** An object to load from and merge into, instead of the form's model. */
  readonly mergeObj?: object;
  readonly htmlAttrs?: HtmlAttrs;
}

/** Options that keep null out of an attribute whose type excludes it. */
export type NeverNull<Current> = { required: true } | { static: true } | { blank: Current };

/** The last argument of a field whose blank value is `Blank`, for an attribute of the type `Current`. */
export type OptionsFor<Current, Blank, Options> = [Blank] extends [Current]
  ? [options?: Options]
  : [options: Options & NeverNull<Current>];

/** A field that has no attribute, or one of another object than the model. */
export type Unbound<Options, Middle extends unknown[] = []> =
  | [label: string, attr: null | undefined, ...Middle, options?: Options]
  | [label: string, attr: string, ...Middle, options: Options & { mergeObj: object }];

type Holds<Current, Value> = unknown extends Current
  ? true
  : [Value, NonNullable<Current>] extends [Current, Value]
    ? true
    : false;

/** The arguments of a field that returns `Value`, or `Blank` when it is left empty. */
export type FieldArgs<Model, Value, Options = FieldOptions<Value>, Blank = null> =
  | [label: string]
  | Unbound<Options>
  | {
      [Attr in PathOf<Model>]: Holds<ValueOf<Model, Attr>, Value> extends true
        ? [label: string, attr: Attr, ...OptionsFor<ValueOf<Model, Attr>, Blank, Options>]
        : never;
    }[PathOf<Model>];

/** Arguments that must end in options: an attribute may be empty when it is loaded, so its kind has to be named. */
export type WithOptions<Args> = Args extends [string] ? never : Required<Args>;
