// A pristine control changes nothing, unless the template gave it a default for a field that has no value.
import { isNone, printable } from '../../../python/values/index.js';
import { normalizeText } from '../browser-values.js';
import { isNullOrMissing } from '../current-values.js';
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
import { type Choice, TYPE_CODES, type TypeCode } from '../manifest.js';
import type { RenderedField, RenderedForm } from '../rendered-form.js';
import { serializeChoice, TypedChoiceField } from './choices.js';

/** A hidden input with its own value yields that value, unless a script has changed it. */
function getHiddenChoices({ inputs, controls }: RenderedField): Choice[] {
  if (inputs.length !== controls.length) return [];
  return controls.flatMap(({ text }, index) => {
    const value = inputs[index]?.displayValue;
    return typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint'
      ? [serializeChoice(text, value)]
      : [];
  });
}

export function describeControls(form: RenderedForm, field: RenderedField, typeCode: TypeCode): FieldDescription {
  const { input, controls } = field;
  const choiceField = hasChoices(typeCode) ? new TypedChoiceField(form, field) : undefined;
  choiceField?.syncSelection();
  if (isFieldDisabled(field)) return { typeCode, metadata: { isDisabled: true } };

  const metadata = getListMetadata(field, choiceField);
  if (
    typeCode === TYPE_CODES.hidden &&
    !displaysCurrentValue(input, metadata, choiceField) &&
    !isNone(input.displayValue)
  )
    return { typeCode, metadata, choices: getHiddenChoices(field) };
  const texts = getPristineTexts(controls);
  const suppliesDefault =
    isNullOrMissing(input.currentValue) &&
    (choiceField
      ? texts.some((text) => text !== '' && !isNone(choiceField.getValue(text)))
      : controls.some(({ text }) => text !== ''));
  const pristineDigests = suppliesDefault ? undefined : digestPristineTexts(texts, controls);
  return { typeCode, pristineDigests, metadata, choices: choiceField?.getAllowedChoices() };
}

export function describeHandWritten(
  field: HandWrittenField,
  currentValue: unknown,
  timeZone: string,
): FieldDescription {
  const typeCode = getHandWrittenTypeCode(field);
  if (field.isDisabled) return { typeCode, metadata: { isDisabled: true } };
  // Checkboxes are submitted in document order, which is unknown here.
  const submissions = predictPristineSubmissions(field, currentValue, timeZone).map((texts) => texts.toSorted());
  const choices = field.choices?.map((value) => serializeChoice(normalizeText(printable(value)), value));
  return { typeCode, pristineDigests: digestSubmissions(submissions), choices };
}
