// Adjusts the values on their way into a form, from its fields to the schema, and from the schema to the application.
import { getDeselectedParts } from '../binding/variants.js';
import { isOtherVariant } from '../model/conditions.js';
import type { AnyTag } from '../model/element.js';
import { badArgument } from '../model/errors.js';
import { isObject } from '../model/identity.js';
import { readStep } from '../model/paths.js';
import { type Group, getGroups, getMembers, getParts, isField, isGroup, isTable, type Member } from '../model/tree.js';
import { convertSourceValue } from '../parsing/source-values.js';
import { RestField } from './own-fields.js';

type Values = Record<string, unknown>;

/** Returns `model` with objects and lists in place of the JSON text that SQLite returns for them. */
export function parseJsonColumns(form: AnyTag, model: unknown): unknown {
  const entries = [...getGroups(form), ...getMembers(form).filter(isTable)].flatMap(({ attr, tagSettings }) => {
    const text = readStep(model, attr);
    if (typeof text !== 'string' || isOtherVariant(tagSettings.conditions, model)) return [];
    try {
      return [[attr, text === '' ? null : JSON.parse(text)]];
    } catch {
      throw badArgument(`load: expected "${attr}" to be an object, an array or JSON text, received other text`);
    }
  });
  if (entries.length === 0) return model;
  return { ...(model instanceof Map ? Object.fromEntries(model) : (model as object)), ...Object.fromEntries(entries) };
}

/** Returns the null or undefined that `member` loaded, if it is still empty and the schema accepts that value. */
function getUneditedBlank(member: Member): [unknown] | undefined {
  const { originalValue, tagSettings } = member;
  const isEdited = isTable(member)
    ? member.rows.length > 0
    : member.typedText !== undefined || member.isAssigned || member.isPreset;
  if (!originalValue || originalValue[0] != null || isEdited) return undefined;
  const blank = [originalValue[0], undefined].filter((value) => tagSettings.acceptedBlanks?.includes(value));
  return blank.length > 0 ? [blank[0]] : undefined;
}

/** Changes `values`, which are those of the fields of `scope`, into the schema's input. */
export function completeInput(scope: AnyTag, values: Values): void {
  for (const part of getParts(scope)) {
    if (part instanceof RestField) {
      const target = part.objectSteps.reduce<unknown>(readStep, values);
      if (isObject(target)) Object.assign(target, part.getValue());
    }
    const [parent, key] = [part.steps.slice(0, -1).reduce<unknown>(readStep, values), part.steps.at(-1)];
    if (key === undefined || !isObject(parent)) continue;
    if (isGroup(part)) {
      if ('wasAbsent' in part && part.tagSettings.acceptedBlanks?.includes(undefined)) delete parent[key];
      continue;
    }
    const blank = getUneditedBlank(part);
    if (blank?.[0] === null) parent[key] = null;
    else if (blank) delete parent[key];
    else if (!Object.hasOwn(parent, key)) continue;
    else if (isTable(part))
      for (const [index, row] of part.rows.entries()) completeInput(row, (parent[key] as Values[])[index] as Values);
    else parent[key] = convertSourceValue(part.static ? part.getValue() : parent[key], part.tagSettings.valueType);
  }
}

/** Returns a copy of `values` with `update` applied at `steps`, or `values` itself if that changes nothing. */
function updatePath(
  values: unknown,
  [step, ...rest]: readonly string[],
  update: (value: unknown) => unknown,
  addsKey = false,
): unknown {
  if (step === undefined) return update(values);
  const isPlain = Array.isArray(values) || (isObject(values) && Object.getPrototypeOf(values) === Object.prototype);
  if (!isPlain) return values;
  const [old, hasKey] = [readStep(values, step), Object.hasOwn(values, step)];
  const value = updatePath(old, rest, update, addsKey);
  if (value === old && (hasKey || !addsKey || rest.length > 0)) return values;
  const copy = Object.assign(Array.isArray(values) ? [...values] : { ...values }, { [step]: value });
  return Object.isFrozen(values) ? Object.freeze(copy) : copy;
}

function isCleared(part: Member | Group): boolean {
  if (isGroup(part)) return part.wasLoaded === true;
  if (isTable(part)) return part.rows.length === 0 && part.removed.length > 0;
  return (
    isField(part) &&
    !part.static &&
    (part.isAssigned === true || (part.typedText !== undefined && part.loadedValue != null))
  );
}

/** Adds each key that the user cleared and `output` lacks, as undefined, so that `{ ...record, ...output }` clears it. */
export function addClearedKeys(scope: AnyTag, output: unknown): unknown {
  const parts = getParts(scope).filter(({ attr }) => attr !== undefined);
  let result = output;
  for (const { steps } of [...parts.filter(isCleared), ...getDeselectedParts(scope)])
    result = updatePath(result, steps, (value) => value, true);
  for (const table of parts.filter(isTable))
    result = updatePath(result, table.steps, (items) => {
      const { rows } = table;
      if (!Array.isArray(items) || items.length !== rows.length) return items;
      const updated = rows.map((row, index) => addClearedKeys(row, items[index]));
      return updated.every((item, index) => item === items[index]) ? items : updated;
    });
  return result;
}
