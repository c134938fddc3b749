// The types of `visible`, `computed` and `lookup`, inferred from a schema's input.
import type { TemporalValue } from '../../calendar/temporal.js';
import type { KeyOfUnion, PropertyOfUnion } from '../model/attribute-types.js';

type Leaf = Date | TemporalValue | Blob | string | number | bigint | boolean;

type CurrentValue<Value> = [Value] extends [readonly (infer Item)[]]
  ? [NonNullable<Item>] extends [Leaf]
    ? Value | undefined
    : readonly CurrentValues<NonNullable<Item>>[]
  : [Value] extends [Leaf]
    ? Value | null | undefined
    : unknown extends Value
      ? unknown
      : CurrentValues<Value>;

/** A form or row while it is being edited: any field may be blank, unreadable or hidden. */
export type CurrentValues<Input> = {
  readonly [Key in KeyOfUnion<Input>]: CurrentValue<NonNullable<PropertyOfUnion<Input, Key>>>;
};

type Unwrapped<Value> = Value extends readonly (infer Item)[] ? NonNullable<Item> : Value;

/** The item of the innermost list on `Path`, or `Scope` if there is none. */
export type ScopeOf<Current, Path, Scope = Current> = Path extends `${infer Key}.${infer Rest}`
  ? NonNullable<PropertyOfUnion<Current, Key>> extends infer Next
    ? ScopeOf<Unwrapped<Next>, Rest, [Next] extends [readonly unknown[]] ? Unwrapped<Next> : Scope>
    : never
  : Scope;

/** The type at `Path`, or that of its items. */
export type ItemAt<Current, Path> = Path extends `${infer Key}.${infer Rest}`
  ? ItemAt<Unwrapped<NonNullable<PropertyOfUnion<Current, Key>>>, Rest>
  : Unwrapped<NonNullable<PropertyOfUnion<Current, Path>>>;

/** Receives the values of the row that `Path` is in, or of the form outside a table; and those of the form. */
export type ValuesFunction<Input, Path> = (
  values: CurrentValues<ScopeOf<Input, Path>>,
  formValues: CurrentValues<Input>,
) => unknown;
