// What a schema specifies about missing values, as settings of a field.
import type { DataHTMLTag } from '../fields/field.js';
import { Checkbox } from '../fields/text-fields.js';
import type { Settings } from '../model/settings.js';
import { matchesPattern } from './shape.js';
import type { Shape } from './shape-types.js';

// These are shared, so that a stored form contains each once.
const NULL_AND_EMPTY_TEXT = [null, ''];
const NULL_ONLY = [null];
const EMPTY_TEXT_ONLY = [''];
const UNDEFINED_ONLY = [undefined];
const NULL_AND_UNDEFINED = [null, undefined];

function takesEmptyText(shape: Shape): boolean {
  if (shape.takesEmptyText) return true;
  return (
    shape.kind === 'string' &&
    !shape.minLength &&
    (matchesPattern(shape, '') ?? !/^(?!password$|textarea$)./.test(shape.format ?? ''))
  );
}

/** What represents no value, if the schema lets there be none. */
export function getBlank(shape: Shape): { blank: unknown } | undefined {
  if (shape.takesNull) return { blank: null };
  // Text that is emptied must not fall back to its default.
  if (takesEmptyText(shape) && (!shape.isOptional || shape.hasDefault)) return { blank: '' };
  return shape.isOptional ? { blank: undefined } : undefined;
}

/** Returns the settings with which an empty list or a missing value reaches the schema in a form that it takes. */
export function getAbsenceSettings(shape: Shape): Settings {
  const acceptedBlanks = shape.takesNull
    ? shape.isOptional
      ? NULL_AND_UNDEFINED
      : NULL_ONLY
    : shape.isOptional && UNDEFINED_ONLY;
  const replacesNull = shape.hasDefault && !shape.takesNull;
  const optional = replacesNull ? undefined : getBlank(shape);
  return {
    ...(replacesNull && { replacesNull }),
    ...(acceptedBlanks && { acceptedBlanks }),
    ...(shape.minItems && optional && { whenEmpty: [optional.blank] }),
  };
}

export function getEmptinessSettings(shape: Shape, field: DataHTMLTag): object {
  const [optional, preset] = [getBlank(shape), shape.default];
  const absence = getAbsenceSettings(shape);
  const supplied = { ...absence, ...(preset !== undefined && { preset }) };
  if (field instanceof Checkbox) return { ...supplied, rejectedBlanks: NULL_AND_EMPTY_TEXT };
  if (shape.kind === 'array')
    return {
      ...supplied,
      rejectedBlanks: NULL_AND_EMPTY_TEXT,
      ...(shape.minItems && !absence.whenEmpty && { required: true }),
    };
  const rejectedBlanks = takesEmptyText(shape)
    ? !shape.takesNull && NULL_ONLY
    : shape.takesNull
      ? EMPTY_TEXT_ONLY
      : NULL_AND_EMPTY_TEXT;
  return {
    ...supplied,
    ...(rejectedBlanks && { rejectedBlanks }),
    ...(shape.hasDefault && optional?.blank === undefined && { rejectsClearing: true }),
    ...(optional ?? { required: true, blank: shape.kind === 'string' ? '' : undefined }),
  };
}
