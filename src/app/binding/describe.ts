// The parts of describing a rendered field that do not depend on the binding.
import { isList } from '../../python/values/index.js';
import type { ChoiceField } from './choice-field.js';
import type { RecordedInput } from './current-values.js';
import { digestTexts } from './digest.js';
import type { FieldMetadata } from './field-metadata.js';
import { getPristineTexts, type HtmlControl } from './html/controls.js';
import { type Choice, getTypeCode, TYPE_CODES, type TypeCode } from './manifest.js';
import type { RenderedField } from './rendered-form.js';

/** What the manifest records about one field. */
export interface FieldDescription {
  readonly typeCode: TypeCode;
  readonly isRaw?: boolean;
  /** Space-separated. */
  readonly pristineDigests?: string | undefined;
  readonly metadata?: FieldMetadata | undefined;
  readonly choices?: Choice[] | undefined;
}

export const hasChoices = (typeCode: TypeCode): boolean =>
  typeCode === TYPE_CODES.select || typeCode === TYPE_CODES.checkbox || typeCode === TYPE_CODES.flag;

export const isFieldDisabled = ({ controls }: RenderedField): boolean =>
  controls.length > 0 && controls.every((control) => control.isDisabled);

export function getFieldTypeCode({ input: { type, isList }, controls }: RenderedField): TypeCode {
  if (type === 'select') {
    const attributes = controls.find((control) => control.type === type)?.attributes ?? {};
    return 'multiple' in attributes || Number(attributes.size) > 1 ? TYPE_CODES.checkbox : TYPE_CODES.select;
  }
  const isFlag = type === 'checkbox' && !isList && controls.length === 1 && controls[0]?.text === 'on';
  return isFlag ? TYPE_CODES.flag : getTypeCode(type);
}

/** Returns what merging needs to preserve the items of a list that the user cannot edit. */
export function getListMetadata(
  { input, inputs, controls }: RenderedField,
  choiceField: ChoiceField | undefined,
): FieldMetadata | undefined {
  const { currentValue } = input;
  if (!input.isList) return undefined;
  const preservedDigests = choiceField?.getPreservedDigests();
  if (preservedDigests) return preservedDigests.length > 0 ? { preservedDigests } : undefined;
  if (!isList(currentValue) || controls.length !== inputs.length || currentValue.length > inputs.length)
    return undefined;
  if (currentValue.some((item, index) => (item ?? null) !== inputs[index]?.displayValue)) return undefined;
  return {
    itemDigests: controls.map((control) => (control.isDisabled ? '' : digestTexts(getPristineTexts([control])))),
  };
}

export function digestPristineTexts(texts: readonly string[], controls: readonly HtmlControl[]): string {
  const [control, secondControl] = controls;
  // Browsers differ in how far they sanitize a value.
  const isSanitized = control && !secondControl && !control.choices && control.text !== texts[0];
  return isSanitized ? `${digestTexts(texts)} ${digestTexts([control.text])}` : digestTexts(texts);
}

export const displaysCurrentValue = (
  { displayValue, currentValue }: RecordedInput,
  listMetadata: FieldMetadata | undefined,
  choiceField: ChoiceField | undefined,
): boolean =>
  choiceField
    ? choiceField.displaysCurrentValue
    : listMetadata?.itemDigests !== undefined || displayValue === currentValue;
