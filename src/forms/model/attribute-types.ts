// The attributes of a model, as TypeScript sees them. With no model type, any name will do.
import type { TemporalValue } from '../../calendar/temporal.js';

export type KeyOfUnion<Value> = Value extends unknown ? keyof Value : never;
export type PropertyOfUnion<Value, Key> = Value extends unknown
  ? Key extends keyof Value
    ? Value[Key]
    : never
  : never;

/** The names of a model's attributes, in any variant of a union. */
export type AttrOf<Model> = unknown extends Model
  ? string
  : {
      [Key in KeyOfUnion<Model> & string]: PropertyOfUnion<Model, Key> extends (...args: never[]) => unknown
        ? never
        : Key;
    }[KeyOfUnion<Model> & string];

/** Objects that a field contains whole. */
type Whole = Iterable<unknown> | Date | TemporalValue | { toDate(): unknown } | { saveTo(path: string): unknown };

/** Those names, and paths such as `address.city`. TypeScript follows three steps. */
export type PathOf<Model, Steps extends unknown[] = [1]> = unknown extends Model
  ? string
  :
      | AttrOf<Model>
      | (Steps['length'] extends 3
          ? never
          : {
              [Key in AttrOf<Model>]: NonNullable<PropertyOfUnion<Model, Key>> extends infer Current extends object
                ? [Current] extends [Whole]
                  ? never
                  : `${Key}.${PathOf<Current, [...Steps, 1]>}`
                : never;
            }[AttrOf<Model>]);

/** The type of one of them. */
export type ValueOf<Model, Attr> = Attr extends keyof Model
  ? Model[Attr]
  : Attr extends KeyOfUnion<Model>
    ? PropertyOfUnion<Model, Attr> | undefined
    : Attr extends `${infer Key extends KeyOfUnion<Model> & string}.${infer Rest}`
      ? ValueOf<NonNullable<PropertyOfUnion<Model, Key>>, Rest>
      : unknown;

/** A cell of a table, such as `lines[0].price`. */
export type CellPath = `${string}[${number}].${string}`;

/** What one option represents, in an attribute that contains one of them or a list. */
export type ChoiceOf<Current> = Current extends readonly (infer Item)[] ? Item : Current;
