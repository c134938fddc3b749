import type { ChoiceRegistry } from './choice-registry.js';
import type { RecordedInput } from './current-values.js';
import type { FieldDescription } from './describe.js';
import type { HandWrittenField } from './hand-written.js';
import type { FormManifest, TypeCode } from './manifest.js';
import type { RenderedField, RenderedForm } from './rendered-form.js';
import type { BindingSource } from './submitted-values.js';

/**
 * How controls are recorded, and how submitted text becomes values. The application classes merge text, as the original
 * toolkit does (`text/`); `createApp` restores the types that were rendered (`typed/`).
 */
export interface FormBinding {
  createChoiceRegistry(): ChoiceRegistry;
  /** Describes an enabled text input that displays the field's `text` verbatim. */
  describePlainInput(text: string): FieldDescription;
  /** Describes any other control that displays a value. Edits its choices if they do not match the current value. */
  describeControls(form: RenderedForm, field: RenderedField, typeCode: TypeCode): FieldDescription;
  /** Describes a field of `formFields` that is neither a button nor a file input. */
  describeHandWritten(field: HandWrittenField, currentValue: unknown, timeZone: string): FieldDescription;
  /** Returns the new value of each field of `manifest`, or `UNCHANGED`. Throws if the submission is invalid. */
  readValues(source: BindingSource, manifest: FormManifest): unknown[];
  /** Returns a warning to log in development. */
  getInputWarning?(name: string, input: RecordedInput): string | undefined;
}
