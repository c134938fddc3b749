// Submitted text is merged, unless it is pristine and has less information than the current value.
import { DATE_TYPES } from '../../../languages/albatross/runtime/date-controls.js';
import { Float, isList, isNone, isText, MISSING, printable, str } from '../../../python/values/index.js';
import { normalizeText } from '../browser-values.js';
import { isNullOrMissing, isRecord, type RecordedInput } from '../current-values.js';
import {
  digestPristineTexts,
  displaysCurrentValue,
  type FieldDescription,
  getListMetadata,
  hasChoices,
  isFieldDisabled,
} from '../describe.js';
import {
  digestSubmissions,
  getHandWrittenTypeCode,
  type HandWrittenField,
  predictPristineSubmissions,
} from '../hand-written.js';
import { getPristineTexts } from '../html/controls.js';
import { getTypeCode, TYPE_CODES, type TypeCode } from '../manifest.js';
import type { RenderedField, RenderedForm } from '../rendered-form.js';
import { TextChoiceField } from './choices.js';
import { createSnapshot } from './snapshot.js';

function isEquivalentText(value: unknown, text: string | undefined, type: string): boolean {
  if (isText(value)) return value.toString() === text?.replaceAll('\n', '\r\n');
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Float) return str(value) === text;
  // A choice is identified by this text, but `False` in a text input would be merged as a truthy string.
  if (typeof value === 'boolean') return hasChoices(getTypeCode(type)) && str(value) === text;
  return DATE_TYPES.has(type) && !isRecord(value) && str(value) === text;
}

/** Returns whether merging `texts` over the current value loses no information. */
function isLossless(input: Omit<RecordedInput, 'displayValue'>, texts: readonly string[]): boolean {
  const { type, currentValue } = input;
  if (currentValue === MISSING) return true;
  if (isNone(currentValue)) return type !== 'range' && type !== 'color';
  if (!input.isList) return isEquivalentText(currentValue, texts.at(-1), type);
  const items = isList(currentValue) ? currentValue : [currentValue];
  return items.length === texts.length && items.every((item, index) => isEquivalentText(item, texts[index], type));
}

const describeDisabled = (typeCode: TypeCode, currentValue: unknown): FieldDescription => ({
  typeCode,
  metadata: { isDisabled: true, snapshot: createSnapshot(currentValue, typeCode) },
});

export function describeControls(form: RenderedForm, field: RenderedField, typeCode: TypeCode): FieldDescription {
  const { input, controls } = field;
  const { currentValue, displayValue } = input;
  const choiceField = hasChoices(typeCode) ? new TextChoiceField(form, field) : undefined;
  choiceField?.syncSelection();
  if (isFieldDisabled(field)) return describeDisabled(typeCode, currentValue);

  const texts = getPristineTexts(controls);
  const listMetadata = getListMetadata(field, choiceField);
  const isBlankedPassword = typeCode === TYPE_CODES.password && !isNullOrMissing(currentValue) && texts.join('') === '';
  const isGuarded =
    !isLossless(input, texts) &&
    !choiceField?.obsoleteItems.size &&
    (displaysCurrentValue(input, listMetadata, choiceField) ||
      isBlankedPassword ||
      (isNone(currentValue) && isNone(displayValue)));
  const metadata =
    isGuarded || listMetadata ? { ...listMetadata, snapshot: createSnapshot(currentValue, typeCode) } : undefined;
  // After a flush, the form's HTML lacks the controls that have been sent.
  const hasAllChoices = typeCode !== TYPE_CODES.flag && controls.length >= field.inputs.length;
  return {
    typeCode,
    choices: hasAllChoices ? choiceField?.getAllowedTexts() : undefined,
    pristineDigests: isGuarded ? digestPristineTexts(texts, controls) : undefined,
    metadata: choiceField?.hasAddedOption ? { ...metadata, hasAddedOption: true } : metadata,
  };
}

export function describeHandWritten(
  field: HandWrittenField,
  currentValue: unknown,
  timeZone: string,
): FieldDescription {
  const typeCode = getHandWrittenTypeCode(field);
  if (field.isDisabled) return describeDisabled(typeCode, currentValue);
  const isImplicitFlag = typeCode === TYPE_CODES.unknown && !field.isList && typeof currentValue === 'boolean';
  const input = { type: isImplicitFlag ? 'radio' : field.type, isList: field.isList, currentValue };
  const submissions = predictPristineSubmissions(field, currentValue, timeZone);
  const lossySubmissions = submissions.filter((texts) => !isLossless(input, texts));
  const declaredTexts = field.choices?.map((value) => normalizeText(printable(value)));
  const choices = declaredTexts && [...new Set([...declaredTexts, ...submissions.flat().map(normalizeText)])];
  if (lossySubmissions.length === 0) return { typeCode, choices };
  const metadata = { snapshot: createSnapshot(currentValue, typeCode) };
  return { typeCode, pristineDigests: digestSubmissions(lossySubmissions), metadata, choices };
}
