import { UserError } from '../../../errors/classes.js';
import { createMessage } from '../../../i18n/create-message.js';
import { MISSING } from '../../../python/values/index.js';
import { normalizeText } from '../browser-values.js';
import { isNullOrMissing, readCurrentValue } from '../current-values.js';
import {
  type FormManifest,
  getManifestFields,
  getSubmittedTexts,
  type ManifestField,
  TYPE_CODES,
} from '../manifest.js';
import {
  type BindingSource,
  getRawValue,
  isAlwaysSubmitted,
  isPristine,
  mergeList,
  UNCHANGED,
} from '../submitted-values.js';
import { checkFingerprints } from './fingerprints.js';
import { createSnapshot, restoreSnapshot } from './snapshot.js';

/** Throws if a text that would be merged is not among the field's enabled choices. */
function checkChoices({ name, kind, metadata }: ManifestField, texts: readonly string[], manifest: FormManifest): void {
  if (!manifest.choices || metadata.choiceListIndex === undefined) return;
  const allowedTexts = new Set(manifest.choices[metadata.choiceListIndex]);
  const mergedTexts = kind === 'l' ? texts : texts.slice(-1);
  if (mergedTexts.some((text) => !allowedTexts.has(normalizeText(text))))
    throw new UserError('bad-field', createMessage('error.notChoice', { name }));
}

function createDisabledFieldError(name: string): UserError {
  const cause = new Error(
    `The control "${name}" was rendered disabled, on a page without a script that could enable it`,
  );
  return new UserError('bad-field', createMessage('error.invalidField'), { cause });
}

function readValue(source: BindingSource, field: ManifestField, manifest: FormManifest): unknown {
  const { name, kind, metadata, typeCode } = field;
  const value = getRawValue(source.request, field);
  if (typeCode === TYPE_CODES.submit) return value;
  const texts = getSubmittedTexts(source.request, name);
  const isAbsent = kind === 'f' ? (value as unknown[]).length === 0 : texts.length === 0;
  // Only the record of a page without scripts has `choices`.
  if (manifest.choices && metadata.isDisabled && !isAbsent) {
    // The form's action may have a query parameter of the same name.
    const { request } = source;
    if (field.isRaw || (request.getMethod() === 'POST' && new URLSearchParams(request.query).has(name)))
      return UNCHANGED;
    throw createDisabledFieldError(name);
  }
  checkChoices(field, texts, manifest);
  if (field.isRaw)
    return metadata.isDisabled && isAbsent && (name.includes('.') || source.hasValue(name)) ? UNCHANGED : value;
  const isOmitted = isAbsent && (metadata.isDisabled || kind === 'f' || isAlwaysSubmitted(field));
  const isUnedited = isPristine(field, texts);
  if (!isOmitted && !isUnedited && !metadata.preservedDigests && !metadata.itemDigests) return value;

  const currentValue = readCurrentValue(source, name);
  const exists = currentValue !== MISSING;
  if (isOmitted && (kind === 'f' ? !isNullOrMissing(currentValue) : exists)) return UNCHANGED;
  if (isUnedited && exists && createSnapshot(currentValue, typeCode) === metadata.snapshot) return UNCHANGED;
  // The value is not in the session, or has changed since rendering. The snapshot is what the user saw.
  const renderedValue = restoreSnapshot(metadata.snapshot);
  if (renderedValue !== MISSING && (isOmitted || (isUnedited && (!exists || !metadata.preservedDigests))))
    return renderedValue;
  if (isUnedited && typeCode === TYPE_CODES.password && texts[0] === '' && exists) return UNCHANGED;
  return kind === 'l' ? mergeList(field, texts, exists ? currentValue : renderedValue, (text) => text) : value;
}

export function readValues(source: BindingSource, manifest: FormManifest): unknown[] {
  const fields = getManifestFields(manifest);
  if (manifest.fingerprints) checkFingerprints(source, fields, manifest.fingerprints);
  return fields.map((field) => readValue(source, field, manifest));
}
