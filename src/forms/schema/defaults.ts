// A default may be a function, such as one that returns a new id, so it is evaluated again for each row.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { AnyTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import { digestOf } from '../model/identity.js';
import { changeSettings } from '../model/settings.js';
import { getFields, getMembers, isTable } from '../model/tree.js';
import type { IteratorTableRow } from '../table/row.js';
import type { Property, Shape } from './shape-types.js';

/** Returns the path of a property, extended so that it differs among the variants of a union. */
export const getPropertyId = (parentId: string, [key, { conditions }]: Property): string =>
  `${parentId}.${key}${conditions ? `@${digestOf(conditions.flat(2).map(String)).slice(0, 6)}` : ''}`;

function collectDefaults(shape: Shape, id = '', defaults = new Map<string, unknown>()): Map<string, unknown> {
  if ('default' in shape) defaults.set(id, shape.default);
  for (const property of (shape.item ?? shape).properties ?? [])
    collectDefaults(property[1], getPropertyId(id, property), defaults);
  return defaults;
}

function collectRows(scope: AnyTag, result: IteratorTableRow[] = []): IteratorTableRow[] {
  for (const member of getMembers(scope)) {
    if (!isTable(member)) continue;
    for (const row of member.rows) {
      result.push(row);
      collectRows(row, result);
    }
  }
  return result;
}

/** Gives the new rows of `form` defaults of their own. Each call of `readShape` evaluates the schema's defaults. */
export function applyRowDefaults(form: AnyTag, readShape: () => Shape): void {
  let defaults: Map<string, unknown> | undefined;
  let isConstant = false;
  for (const row of collectRows(form).filter(({ needsDefaults }) => needsDefaults)) {
    deleteProperties(row, 'needsDefaults');
    const fields = getFields(row).filter(
      ({ isPreset, typedText, tagSettings }) => isPreset && typedText === undefined && tagSettings.presetId,
    );
    if (fields.length === 0) continue;
    if (!isConstant) {
      const previous = defaults;
      defaults = collectDefaults(readShape());
      isConstant = isDeepEqual(previous, defaults);
    }
    for (const field of fields) {
      const preset = defaults?.get(field.tagSettings.presetId as string);
      if (preset === undefined || isDeepEqual(preset, field.tagSettings.preset)) continue;
      changeSettings([field], { preset });
      field.loadValue(field.originalValue?.[0]);
    }
  }
}
