// What was typed at earlier steps of a page, kept with its state so that an error page can show it again.

import { normalizeText } from '../../binding/browser-values.js';
import type { FieldReader } from '../../binding/current-values.js';
import { isNullOrMissing, readCurrentValue } from '../../binding/current-values.js';
import type { FieldText } from '../../binding/entered-texts.js';
import type { FormManifest } from '../../binding/manifest.js';
import type { EarlierField, ViewState } from './format.js';

/** A longer text is stored once, in the state, and only referred to. */
const MAX_COPIED_LENGTH = 200;
/** Of the names and copied texts together. */
const MAX_TOTAL_LENGTH = 16 * 1024;

/** Returns the latest of `fields` that fit into the limit. */
function limitFields(fields: readonly EarlierField[]): EarlierField[] {
  const kept: EarlierField[] = [];
  let totalLength = 0;
  for (const field of fields.toReversed()) {
    const length = field[0].length + (field[1]?.length ?? 0) + (field[2]?.length ?? 0);
    if (totalLength + length > MAX_TOTAL_LENGTH) continue;
    totalLength += length;
    kept.push(field);
  }
  return kept.reverse();
}

/** Adds the texts of a form that has just been bound to `reader`. `pruneEarlierInput` removes most of them again. */
export function addEarlierInput(state: ViewState, input: readonly FieldText[], reader: FieldReader): void {
  const fields = input.map(({ name, text, label }): EarlierField => {
    const copy =
      text.length > MAX_COPIED_LENGTH && readCurrentValue(reader, name) === normalizeText(text) ? null : text;
    return label ? [name, copy, label] : [name, copy];
  });
  state.earlierFields = state.earlierFields.concat(limitFields(fields));
}

/** Keeps only the fields that the page has not rendered again, and whose value the state still holds. */
export function pruneEarlierInput(state: ViewState, manifests: readonly FormManifest[], reader: FieldReader): void {
  if (state.earlierFields.length === 0) return;
  const renderedFields = new Set(manifests.flatMap(({ fields }) => fields.map((field) => field.slice(1))));
  const remaining = state.earlierFields.filter(([name]) => !renderedFields.has(name));
  // A row that has been removed has a name like those of the other rows.
  const removeIndexes = (name: string): string => name.replace(/(?<=[[_])\d+(?=[\]_])/g, '');
  const patterns = new Set(remaining.length > 0 ? Array.from(renderedFields, removeIndexes) : []);
  const isInState = (name: string): boolean => {
    // The inputs of a form object can be written and not read, so the form stands for them.
    const value = readCurrentValue(reader, name.replace(/\.inputs\.\w+$/, ''));
    return !isNullOrMissing(value) && value !== '';
  };
  state.earlierFields = limitFields(
    remaining.filter(([name]) => !patterns.has(removeIndexes(name)) && isInState(name)),
  );
}

export function readEarlierInput({ earlierFields }: ViewState, reader: FieldReader): FieldText[] {
  return earlierFields.flatMap(([name, copy, label]) => {
    const text = copy ?? readCurrentValue(reader, name);
    return typeof text === 'string' ? [{ name, text, label }] : [];
  });
}
