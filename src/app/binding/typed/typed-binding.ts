import { MISSING } from '../../../python/values/index.js';
import { digestTexts } from '../digest.js';
import type { FormBinding } from '../form-binding.js';
import { TypedChoiceRegistry } from './choices.js';
import { describeControls, describeHandWritten } from './describe.js';
import { readValues } from './read-values.js';

/** The binding of `createApp`: a pristine control changes nothing, and an edited one yields the type that was rendered. */
export const TYPED_BINDING: FormBinding = {
  createChoiceRegistry: () => new TypedChoiceRegistry(),
  describePlainInput: (text) => ({ typeCode: 't', pristineDigests: digestTexts([text]) }),
  describeControls,
  describeHandWritten,
  readValues,
  getInputWarning: (name, { type, currentValue }) =>
    currentValue === MISSING && type !== 'file'
      ? `The input "${name}" names nothing that exists. Give it an initial value, such as null, in the page's state`
      : undefined,
};
