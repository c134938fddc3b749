import { getAncestorPaths } from '../../../languages/albatross/runtime/fields.js';
import { readCurrentValue } from '../current-values.js';
import {
  type FormManifest,
  getManifestFields,
  getSubmittedTexts,
  type ManifestField,
  TYPE_CODES,
} from '../manifest.js';
import { isIteratorCommand } from '../merge.js';
import {
  type BindingSource,
  getRawValue,
  isAlwaysSubmitted,
  isPristine,
  mergeList,
  UNCHANGED,
} from '../submitted-values.js';
import { createTextParser } from './parse-values.js';

function isUnedited(field: ManifestField, texts: readonly string[]): boolean {
  const { kind, typeCode, metadata } = field;
  const isUnordered =
    kind === 'l' && !metadata.itemDigests && (typeCode === TYPE_CODES.unknown || typeCode === TYPE_CODES.checkbox);
  return (
    isPristine(field, texts) ||
    (isUnordered && isPristine(field, texts.toSorted())) ||
    (texts.length === 0 && isAlwaysSubmitted(field)) ||
    (typeCode === TYPE_CODES.password && texts.join('') === '')
  );
}

function parseEditedValue(
  source: BindingSource,
  field: ManifestField,
  manifest: FormManifest,
  texts: readonly string[],
): unknown {
  const { typeCode } = field;
  const { choiceListIndex } = field.metadata;
  const currentValue = readCurrentValue(source, field.name);
  const choices = choiceListIndex === undefined ? undefined : manifest.choices?.[choiceListIndex];
  const parseText = createTextParser(field, choices, source);
  if (field.kind === 'l') {
    const list = mergeList(field, texts, currentValue, (text, currentItem, isItemPristine) =>
      isItemPristine ? currentItem : parseText(text, currentItem),
    );
    if (currentValue instanceof Set) return new Set(list);
    return typeCode === TYPE_CODES.checkbox ? [...new Set(list)] : list;
  }
  const text = texts.at(-1);
  const isFlag =
    typeCode === TYPE_CODES.flag ||
    (typeCode === TYPE_CODES.unknown && typeof currentValue === 'boolean' && (text ?? 'on') === 'on');
  const value = text === undefined ? null : parseText(text, currentValue);
  return isFlag ? text !== undefined : value;
}

function readValue(source: BindingSource, field: ManifestField, manifest: FormManifest): unknown {
  const { request } = source;
  const { name, typeCode, isRaw } = field;
  if (field.metadata.isDisabled) return UNCHANGED;
  if (typeCode === TYPE_CODES.submit && !(isRaw && getAncestorPaths(name).length > 0))
    return isIteratorCommand(name) ? (getRawValue(request, field) ?? UNCHANGED) : UNCHANGED;
  // This includes the buttons that a form object records within itself.
  if (isRaw) return getRawValue(request, field);
  if (typeCode === TYPE_CODES.file) return request.fieldFile(name).length > 0 ? request.fieldFile(name) : UNCHANGED;
  const texts = getSubmittedTexts(request, name);
  return isUnedited(field, texts) ? UNCHANGED : parseEditedValue(source, field, manifest, texts);
}

export const readValues = (source: BindingSource, manifest: FormManifest): unknown[] =>
  getManifestFields(manifest).map((field) => readValue(source, field, manifest));
