import { typeName } from '../../../python/values/index.js';
import { encodeState } from '../../../session/codec/encode.js';
import { normalizeText } from '../browser-values.js';
import { ChoiceField } from '../choice-field.js';
import { ChoiceRegistry } from '../choice-registry.js';
import { digestValue, getRecordId, isRecord } from '../current-values.js';
import { digest } from '../digest.js';
import type { HtmlChoice } from '../html/controls.js';
import type { Choice } from '../manifest.js';

const encodeChoiceValue = (value: unknown): string => encodeState(value, 'a choice');

const isSameValue = (left: unknown, right: unknown): boolean =>
  Object.is(left ?? null, right ?? null) ||
  (typeof left === 'object' && typeof right === 'object' && digestValue(left) === digestValue(right));

export function serializeChoice(text: string, value: unknown): Choice {
  const isOwnText = value === text || (Number.isFinite(value) && String(value) === text && !Object.is(value, -0));
  return isOwnText ? (value as Choice) : [text, encodeChoiceValue(value)];
}

/** Assigns a distinct text to each distinct value of a control. */
export class TypedChoiceRegistry extends ChoiceRegistry {
  register(name: string | null, value: unknown, text: string): string {
    const values = this.getValues(name);
    let uniqueText = text;
    // An object's text may equal that of every other object, or may expose all its members.
    if (isRecord(value))
      uniqueText = value instanceof Date ? (value.toJSON() ?? text) : `~${digest(encodeChoiceValue(value))}`;
    let key = normalizeText(uniqueText);
    for (; values.has(key) && !isSameValue(values.get(key), value); key += '~') uniqueText += '~';
    values.set(key, value);
    return uniqueText;
  }

  /** The current value is a copy, possibly an older one, of the object that a choice was rendered from. */
  getComparisonKey(value: unknown): string | undefined {
    if (!isRecord(value)) return undefined;
    const id = getRecordId(value);
    return id === undefined ? `~${digestValue(value)}` : `~${typeName(value)} ${id}`;
  }
}

export class TypedChoiceField extends ChoiceField {
  /** Returns all that may be submitted. */
  getAllowedChoices(): Choice[] {
    return this.getAllowedTexts().map((text) => serializeChoice(text, this.getValue(text)));
  }

  protected needsOption(): boolean {
    return true;
  }

  /** Of several choices with one key, such as 1 and `'1'`, only the one that equals the current value stays selected. */
  protected override resolveAmbiguity(attribute: 'selected' | 'checked'): void {
    const [candidates, retained] = [new Set<HtmlChoice>(), new Set<HtmlChoice>()];
    for (const item of this.items) {
      const selected = this.findMatches(item).filter(({ isSelected }) => isSelected);
      const exact = selected.length > 1 ? selected.filter(({ text }) => isSameValue(this.getValue(text), item)) : [];
      for (const choice of selected) candidates.add(choice);
      for (const choice of exact.length > 0 ? exact : selected) retained.add(choice);
    }
    for (const choice of candidates) if (!retained.has(choice)) this.form.editor.setSelected(choice, attribute, false);
  }
}
