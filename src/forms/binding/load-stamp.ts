import type { AnyTag } from '../model/element.js';
import { digestOf, getRecordId } from '../model/identity.js';
import { getPositions } from '../model/positions.js';
import { isField } from '../model/tree.js';
import { IteratorTableRow } from '../table/row.js';

/** Adds the primitive values of `model`, which are enough to distinguish it from another. */
function addPrimitiveValues(texts: string[], model: unknown): void {
  texts.push(String(getRecordId(model)));
  if (model === null || model === undefined) return;
  for (const value of model instanceof Map ? model.values() : Object.values(model))
    if (typeof value !== 'object' && typeof value !== 'function') texts.push(String(value));
}

/** Returns a digest of what `form` has loaded from `model`. Pages that are open in browsers contain it, so it must not change. */
export function computeLoadStamp(form: AnyTag, model: unknown): string {
  const texts: string[] = [];
  addPrimitiveValues(texts, model);
  getPositions(form).forEach(({ key }, tag) => {
    if (tag instanceof IteratorTableRow) {
      texts.push(String(tag.itemKey));
      addPrimitiveValues(texts, tag.boundItem);
      return;
    }
    texts.push(key);
    if (!isField(tag)) return;
    const value = tag.typedValue;
    texts.push(String(typeof value === 'object' ? (getRecordId(value) ?? (tag.static || digestOf(value))) : value));
  });
  return digestOf(texts.join('\0'));
}
