// A schema may require a key whose field `visible` has hidden. It receives a placeholder, which is removed from its output.
import type { AnyTag } from '../model/element.js';
import { badArgument } from '../model/errors.js';
import { isObject } from '../model/identity.js';
import { readStep, writePath } from '../model/paths.js';
import { type Group, getGroups, getMembers, isField, type Member } from '../model/tree.js';
import { isInSelectedVariant } from './variants.js';

type Part = Member | Group;

/** Returns the outermost inactive parts of `scope`, except those whose attribute an active part has too. */
export function getHiddenParts(scope: AnyTag): Part[] {
  const members = getMembers(scope);
  if (!members.some(({ isInactive }) => isInactive)) return [];
  const parts = [...getGroups(scope), ...members].filter((part) => part.attr && !(isField(part) && part.isComputed));
  const activeAttrs = new Set(parts.flatMap(({ attr, isInactive }) => (isInactive ? [] : attr)));
  const hidden = parts.filter((part) => !activeAttrs.has(part.attr) && isInSelectedVariant(part, scope));
  return hidden.filter((part) => !hidden.some(({ attr }) => part.attr?.startsWith(`${attr}.`)));
}

export const createRequiredKeyError = ({ attr }: Part): Error =>
  badArgument(
    `The schema needs "${attr}" while "visible" hides it. Make the key optional, and give its field { required: true }`,
  );

export function addPlaceholders(scope: AnyTag, values: Record<string, unknown>): void {
  for (const { steps, tagSettings } of getHiddenParts(scope)) {
    // An optional object that is omitted must stay so.
    const isOmitted = getGroups(scope).some((group) => group.isOmitted && steps.join('.').startsWith(`${group.attr}.`));
    if (tagSettings.placeholder && !isOmitted) writePath(values, steps, structuredClone(tagSettings.placeholder[0]));
  }
}

/** Deletes the hidden keys from `output`, which is undefined if it is not known which item belongs to the row `scope`. */
export function removeHiddenValues(scope: AnyTag, input: unknown, output: unknown): void {
  for (const part of getHiddenParts(scope)) {
    const key = part.steps.at(-1) as string;
    const [source, parent] = [input, output].map((root) => part.steps.slice(0, -1).reduce(readStep, root));
    const hasPlaceholder = isObject(source) && Object.hasOwn(source, key);
    const hasKey = isObject(parent) && Object.hasOwn(parent, key);
    // A transform that renames the key would carry the placeholder into the saved data.
    if (hasKey ? !Reflect.deleteProperty(parent, key) : hasPlaceholder) throw createRequiredKeyError(part);
  }
}
