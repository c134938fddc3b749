import type { Condition } from '../model/conditions.js';
import type { JsonSchema } from './json-schema.js';

export type Property = readonly [key: string, shape: Shape];

/** JSON Schema specifies one thing in many ways. A Shape specifies it in one. */
export interface Shape extends Omit<JsonSchema, 'type' | 'properties' | 'items'> {
  /** A JSON type, `choice`, `date`, `bigint`, `file` or a Temporal class; or else a description, such as `a union`. */
  readonly kind: string;
  readonly takesNull?: boolean;
  readonly takesEmptyText?: boolean;
  readonly isOptional?: boolean;
  readonly choices?: readonly (readonly [unknown, string])[];
  /** The variants of a union may each have a property of the same key. */
  readonly properties?: readonly Property[];
  /** Whether an object passes on the keys that it does not declare. */
  readonly isLoose?: boolean;
  /** For a property of some variants only: one of these must hold. Their keys are those of the same object. */
  readonly conditions?: readonly Condition[];
  /** Whether other variants have the key too, for a single value of the same type. */
  readonly loadsAnyVariant?: true;
  readonly isDiscriminator?: true;
  readonly item?: Shape;
  readonly mediaTypes?: readonly string[];
}
