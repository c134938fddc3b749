// Corrects what the browser submits for controls that the user has not edited, in plain and live forms.
import { RECORD_FIELD } from '../../../../http/record-field.js';
import { DISABLED_FIELD } from '../protocol.js';
import { type Control, editedControls, getValues, isCheckable } from './controls.js';
import { listen, queryAll } from './dom.js';

/** The controls that were disabled when the page was loaded or last updated. */
let initiallyDisabled = new Set<Element>();

export function recordDisabledControls(): void {
  initiallyDisabled = new Set(queryAll('input:disabled,select:disabled'));
}

function correctGroup(data: FormData, name: string, controls: readonly Control[]): void {
  const isEdited = controls.some((control) => editedControls.has(control));
  const disabled = controls.filter((control) => control.matches(':disabled'));
  if (controls.every((control) => control.matches('textarea[wrap=hard i]:enabled'))) {
    // The browser adds a line break wherever the text wraps.
    if (isEdited) return;
    data.delete(name);
    for (const { value } of controls) data.append(name, value);
  } else if (controls.every((control) => isCheckable(control) || control.type === 'select-multiple')) {
    // These send nothing when disabled, which the server would read as unchecked.
    if (!isEdited && disabled.length === controls.length) data.append(DISABLED_FIELD, name);
    else {
      const values = disabled.filter((control) => !initiallyDisabled.has(control)).flatMap(getValues);
      for (const value of values) data.append(name, value);
    }
  }
}

export function correctFormData(): void {
  listen<FormDataEvent>('formdata', ({ target, formData }) => {
    if (!formData.has(RECORD_FIELD)) return;
    const getControls = (selector: string): Control[] =>
      queryAll<Control>(`:is(input,select,textarea)${selector}`).filter(({ form, name }) => form === target && name);
    const suspects = getControls(':is(:disabled,[wrap])');
    if (suspects.length === 0) return;
    const groups = Map.groupBy(getControls(''), ({ name }) => name);
    for (const name of new Set(suspects.map(({ name }) => name))) correctGroup(formData, name, groups.get(name) ?? []);
  });
}
