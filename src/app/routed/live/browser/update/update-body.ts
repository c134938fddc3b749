// Morphs the body, and carries the user's newer input and the focus over to the new controls.
import {
  type Control,
  type ControlIndex,
  editedControls,
  getValues,
  indexControls,
  isButton,
  isSame,
  isTextControl,
  setValues,
} from '../controls.js';
import type { FormRequest } from '../requests/form-request.js';
import { createKeyMapper } from '../rows.js';
import { morphBody } from './morph.js';
import { references } from './references.js';

/** Returns the first field of the next step, if none of the submitted fields is left. */
function findNextStep(oldControls: ControlIndex, controls: ControlIndex, request: FormRequest): Control | undefined {
  const isField = (control: Control): boolean => !isButton(control) && !control.matches(':disabled');
  const entries = [...controls].filter(([, control]) => isField(control));
  if (entries.some(([key]) => request.sentValues.has(oldControls.get(key) as Control))) return undefined;
  return entries.find(([key]) => !oldControls.has(key))?.[1];
}

/** Returns the control that precedes the one with `key`, which has been removed. */
function findNeighbour(oldControls: ControlIndex, controls: ControlIndex, key: string): Control | undefined {
  const keys = [...oldControls.keys()];
  const neighbourKey = keys.slice(0, keys.indexOf(key)).findLast((other) => controls.has(other));
  return controls.get(neighbourKey ?? '') ?? controls.values().next().value;
}

export function updateBody(page: Document, request: FormRequest): void {
  const { sentValues, isSubmission, submitter } = request;
  const [oldControls, newControls] = [indexControls(), indexControls(page)];
  const renderedValues = new Map(Array.from(newControls, ([key, control]) => [key, getValues(control)]));
  const mapKey = createKeyMapper(oldControls, newControls, sentValues, submitter);
  const focused = document.activeElement as Control;
  const selection = isTextControl(focused) && ([focused.selectionStart, focused.selectionEnd] as const);
  const referenced = new Set([focused, ...Array.from(references, ({ control }) => control)]);

  /** By new key: the values that stay, and whether the server has yet to render them. */
  const edits = new Map<string | undefined, [values: string[], isEdited: boolean]>();
  const newKeys = new Map<Control | undefined, string | undefined>();
  let focusedKey: string | undefined;
  for (const [key, control] of oldControls) {
    if (control === focused) focusedKey = key;
    const values = getValues(control);
    const isEdited = editedControls.delete(control) && !isSame(values, sentValues.get(control));
    // A password is never rendered, so only a submission empties it.
    const isKept = isEdited || (!isSubmission && control.type === 'password');
    if (isKept || referenced.has(control)) newKeys.set(control, mapKey(key));
    if (isKept) edits.set(newKeys.get(control), [values, isEdited]);
  }

  morphBody(page, oldControls, newControls);

  const controls = indexControls();
  for (const [key, control] of controls) {
    const values = renderedValues.get(key);
    if (edits.has(key) || !values) continue;
    if (control.type === 'file') control.value = '';
    else setValues(control, values);
  }
  // After the others, since checking one radio button clears another.
  for (const [key, [values, isEdited]] of edits) {
    const control = controls.get(key as string);
    if (control) setValues(control, values);
    if (control && isEdited) editedControls.add(control);
  }
  const findSuccessor = (control: Control | undefined): Control | undefined =>
    newKeys.has(control) ? controls.get(newKeys.get(control) as string) : control?.isConnected ? control : undefined;
  for (const reference of references) reference.control = findSuccessor(reference.control);

  const nextStep = isSubmission && findNextStep(oldControls, controls, request);
  const target = findSuccessor(focused) ?? (focusedKey && findNeighbour(oldControls, controls, focusedKey));
  if (nextStep) nextStep.focus();
  else if (target && target !== document.activeElement) {
    // A row that has moved may be off screen.
    target.focus({ preventScroll: !focusedKey || [focusedKey, undefined].includes(newKeys.get(focused)) });
    const hasSelection = selection && selection[0] !== null && newKeys.get(focused);
    if (hasSelection && isTextControl(target)) target.setSelectionRange(...selection);
  }
}
