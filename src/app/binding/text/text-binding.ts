import type { FormBinding } from '../form-binding.js';
import { TextChoiceRegistry } from './choices.js';
import { describeControls, describeHandWritten } from './describe.js';
import { readValues } from './read-values.js';

/** The binding of the application classes: submitted text is merged as text, unless that would lose a pristine value. */
export const TEXT_BINDING: FormBinding = {
  createChoiceRegistry: () => new TextChoiceRegistry(),
  describePlainInput: () => ({ typeCode: 't' }),
  describeControls,
  describeHandWritten,
  readValues,
};
