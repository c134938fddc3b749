// Finds the elements that belong to other variants of a union than the selected one.
import { isEditable } from '../fields/input-field.js';
import { matchesAnyCondition } from '../model/conditions.js';
import type { AnyTag } from '../model/element.js';
import { readAttr } from '../model/paths.js';
import { createScopeValues } from '../model/scope.js';
import {
  type Group,
  getFields,
  getGroups,
  getMembers,
  getParts,
  isActive,
  isField,
  type Member,
} from '../model/tree.js';

export function isInSelectedVariant({ tagSettings: { conditions } }: AnyTag, scope: AnyTag): boolean {
  const values = conditions && createScopeValues(scope);
  return matchesAnyCondition(conditions, (attr) => readAttr(values, attr));
}

/** Returns the outermost parts of the loaded variant that the selected variant lacks. A save clears them before it writes. */
export function getDeselectedParts(scope: AnyTag): (Member | Group)[] {
  if (getMembers(scope).every(isActive)) return [];
  const fields = getFields(scope);
  const readLoaded = (name: string): unknown => {
    const field = fields.find(({ attr }) => attr === name);
    return field && isEditable(field) && field.baseline ? field.baseline[0] : field?.loadedValue;
  };
  const parts = [...getGroups(scope), ...getMembers(scope)].filter(({ attr }) => attr !== undefined);
  const selected = new Set(parts.filter((part) => isInSelectedVariant(part, scope)));
  const replacedAttrs = new Set([...selected].filter(isField).map(({ attr }) => attr));
  const deselected = parts.filter(
    (part) =>
      !selected.has(part) &&
      !(isField(part) && replacedAttrs.has(part.attr)) &&
      matchesAnyCondition(part.tagSettings.conditions, readLoaded),
  );
  // An omitted group, or a field in the place of a group, replaces all that is under its attribute.
  const containers = [...deselected, ...getParts(scope)];
  return deselected.filter((part) => !containers.some(({ attr }) => part.attr?.startsWith(`${attr}.`)));
}
