// A three-way merge compares three versions of a field's value: the baseline, the user's, and the model's current one.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { Conflict } from '../model/conflict.js';
import { readOr } from '../model/errors.js';
import { writePath } from '../model/paths.js';
import { cloneTag } from '../model/tree.js';
import type { DataHTMLTag } from './field.js';
import type { InputField } from './input-field.js';

/** Represents text that cannot be parsed. It equals no value. */
const UNREADABLE = Symbol('unreadable');

/** Loads `value` as if a model had it. */
export function loadVersion<Field extends DataHTMLTag>(field: Field, value: unknown): Field {
  // The extra key distinguishes the model from a new record, in which a missing value has another meaning.
  const model = { '': true };
  writePath(model, field.steps, value);
  return field.load(model);
}

/** Returns whether two values are equal, or are one value in two representations, such as 10.5 and `'10.50'`. */
export function isSameValue(field: DataHTMLTag, first: unknown, second: unknown): boolean {
  if (isDeepEqual(first, second)) return true;
  if (first === UNREADABLE || second === UNREADABLE) return false;
  if (field.isHidden) return first == null && second == null;
  // The text of a number or a date may omit digits.
  const isSameClass = first != null && second != null && first.constructor === second.constructor;
  if (isSameClass && typeof first !== 'string') return false;
  const getText = (value: unknown): string => loadVersion(cloneTag(field), value).getDisplayValue();
  return getText(first) === getText(second);
}

/** Returns what the model had when the field was last loaded, merged or rebased. */
export const getBaseline = ({ mergedTransform, baseline, sourceValue }: InputField): unknown =>
  mergedTransform ? mergedTransform[1] : baseline ? baseline[0] : sourceValue;

/** Returns whether the user or the program has given the field another value than its baseline. */
export function isEdited(field: InputField): boolean {
  const { typedText, isAssigned, baseline, mergedTransform } = field;
  // An older stored form has no baseline for an assigned value.
  if (!baseline && !mergedTransform && (isAssigned || typedText === undefined)) return isAssigned === true;
  const input = readOr<unknown>(() => field.getValue(), [UNREADABLE]);
  return !isSameValue(field, input, mergedTransform ? mergedTransform[0] : getBaseline(field));
}

/** Returns whether a merge would write `value`. */
export const wouldWrite = (field: InputField, value: unknown): boolean =>
  isSameValue(
    field,
    readOr<unknown>(() => field.getValueToMerge(), [UNREADABLE]),
    value,
  );

const theirFields = new WeakMap<Conflict, DataHTMLTag>();

/** Returns a copy of `field` that contains the other user's value. Every call returns the same one, so it can be prepared. */
export const getTheirField = (field: DataHTMLTag, conflict: Conflict): DataHTMLTag =>
  theirFields.getOrInsertComputed(conflict, () => loadVersion(cloneTag(field), conflict.value));
