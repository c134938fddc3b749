// The fields of a form that is written without the tags. Its HTML is unavailable, so what it displays is
// inferred from the current values.

import { ApplicationError } from '../../errors/classes.js';
import { toItems } from '../../languages/albatross/runtime/choices.js';
import { INPUT_KINDS } from '../../languages/albatross/runtime/controls.js';
import { DATE_TYPES, dateControlText } from '../../languages/albatross/runtime/date-controls.js';
import { isDict, mappingEntries, printable, toList } from '../../python/values/index.js';
import { normalizeText, sanitizeValue } from './browser-values.js';
import { isNullOrMissing } from './current-values.js';
import { digestTexts } from './digest.js';
import { getTypeCode, TYPE_CODES, type TypeCode } from './manifest.js';

/** Fields that `formFields` must know more of than their names. Naming one here is enough to have it merged. */
export interface FormFieldOptions {
  /** Always merged as arrays. */
  readonly lists?: readonly string[];
  readonly files?: readonly string[];
  readonly passwords?: readonly string[];
  /** Rendered disabled, so that their values are preserved. */
  readonly disabled?: readonly string[];
  /** The `type` of each input, such as `{ age: 'number' }`, or `textarea` or `select`. */
  readonly types?: Readonly<Record<string, string>>;
  /** The values of a select's options, or of radio buttons or checkboxes. Each is rendered as a placeholder writes it. */
  readonly choices?: Readonly<Record<string, Iterable<unknown>>>;
}

export interface HandWrittenField {
  type: string;
  isList: boolean;
  isDisabled: boolean;
  choices: unknown[] | undefined;
}

const getEntries = (mapping: unknown): [string, unknown][] =>
  isDict(mapping) ? mappingEntries(mapping).map(([name, value]) => [String(name), value]) : [];

export function parseHandWrittenFields(
  declarations: readonly (string | FormFieldOptions)[],
): Map<string, HandWrittenField> {
  const fields = new Map<string, HandWrittenField>();
  const getField = (name: string): HandWrittenField => {
    const field = fields.get(name) ?? { type: 'unknown', isList: false, isDisabled: false, choices: undefined };
    if (name) fields.set(name, field);
    return field;
  };
  for (const declaration of declarations) {
    if (typeof declaration === 'string') {
      getField(declaration);
      continue;
    }
    for (const name of declaration.lists ?? []) getField(name).isList = true;
    for (const name of declaration.files ?? []) getField(name).type = 'file';
    for (const name of declaration.passwords ?? []) getField(name).type = 'password';
    for (const name of declaration.disabled ?? []) getField(name).isDisabled = true;
    for (const [name, values] of getEntries(declaration.choices)) getField(name).choices = toList(values);
    for (const [name, type] of getEntries(declaration.types)) {
      if (!INPUT_KINDS.has(type as string) && type !== 'textarea' && type !== 'select') {
        throw new ApplicationError(
          'bad-argument',
          `formFields: "${type}", the type of "${name}", is not a type of input`,
        );
      }
      getField(name).type = type as string;
    }
  }
  return fields;
}

/** Returns each list of texts that an unedited control that displays `currentValue` may submit. */
export function predictPristineSubmissions(
  { type, isList, choices }: HandWrittenField,
  currentValue: unknown,
  timeZone: string,
): string[][] {
  if (isList) return [isNullOrMissing(currentValue) ? [] : toItems(currentValue).map(printable)];
  if (isNullOrMissing(currentValue)) return [[], [''], [sanitizeValue(type, '')]];
  const text = normalizeText(printable(currentValue));
  const texts = [text, ...(type === 'unknown' ? [sanitizeValue('text', text)] : [sanitizeValue(type, text)])];
  if (type === 'unknown' || type === 'textarea') texts.push(text.replace(/^\n/, ''));
  if (typeof currentValue === 'boolean') texts.push(String(currentValue), String(Number(currentValue)));
  if (currentValue === true) texts.push('on');
  if (type === 'password') texts.push('');
  for (const dateType of DATE_TYPES.has(type) ? [type] : type === 'unknown' ? DATE_TYPES : []) {
    texts.push(
      ...[true, false].flatMap((hasSeconds) => dateControlText(dateType, currentValue, hasSeconds, timeZone) ?? []),
    );
  }
  const mayBeOmitted =
    !currentValue || (choices && !choices.some((choice) => normalizeText(printable(choice)) === text));
  return [...texts.map((variant) => [variant]), ...(mayBeOmitted ? [[]] : [])];
}

export const digestSubmissions = (submissions: readonly (readonly string[])[]): string =>
  [...new Set(submissions.map(digestTexts))].join(' ');

export function getHandWrittenTypeCode({ type, isList, choices }: HandWrittenField): TypeCode {
  if (type === 'checkbox' && !isList && !choices) return TYPE_CODES.flag;
  return type === 'unknown' && choices ? TYPE_CODES.radio : getTypeCode(type);
}
