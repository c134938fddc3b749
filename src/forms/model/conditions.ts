// The conditions under which an element belongs to a discriminated union's current variant. They are data, so they are stored.
import { readAttr } from './paths.js';

/** Holds if each attribute has one of its literals. Null represents a missing value too. */
export type Condition = readonly (readonly [attr: string, literals: readonly unknown[]])[];

/** A database may return a boolean as 0 or 1, and a number as text. */
function matchesLiteral(value: unknown, literal: unknown): boolean {
  if (value == null || literal === null) return (value ?? null) === literal;
  return (
    typeof value !== 'object' &&
    [literal, typeof literal === 'boolean' ? Number(literal) : literal].map(String).includes(String(value))
  );
}

/** Returns true if there are no `conditions`. */
export const matchesAnyCondition = (
  conditions: readonly Condition[] | undefined,
  read: (attr: string) => unknown,
): boolean =>
  conditions?.some((condition) =>
    condition.every(([attr, literals]) => literals.some((literal) => matchesLiteral(read(attr), literal))),
  ) ?? true;

/** Returns whether `model` names another variant than those of `conditions`. Its keys then have another meaning. */
export function isOtherVariant(conditions: readonly Condition[] | undefined, model: unknown): boolean {
  if (!conditions) return false;
  const known = conditions.map((condition) => condition.filter(([attr]) => readAttr(model, attr) != null));
  return !matchesAnyCondition(known, (attr) => readAttr(model, attr));
}
