// Keeps a late `onSelect` from overwriting, or mixing with, what the user types after choosing a record.
import { listen, queryAll } from '../../app/routed/live/browser/dom.js';
import {
  aroundUpdate,
  BOX_SELECTOR,
  type Box,
  dispatch,
  isOwnEvent,
  readChoice,
  setValue,
  updateChoice,
} from './lookup.js';

/** Records the edit in the unprocessed choices of its row, and in those outside tables. */
function recordEdit({ target }: Event): void {
  const { form, name } = target as HTMLInputElement;
  if (isOwnEvent || !name) return;
  for (const box of queryAll<Box>(BOX_SELECTOR)) {
    const isInScope = box !== target && box.form === form && name.startsWith(box.dataset.lookup as string);
    const editedNames = isInScope && readChoice(box)?.editedNames;
    if (editedNames && !editedNames.includes(name)) updateChoice(box, { editedNames: [...editedNames, name] });
  }
}

/** A choice that outlasts an update was sent before these edits. One that retyped the sent text looks unedited. */
function preserveEdits(): () => void {
  const edits = queryAll<Box>(BOX_SELECTOR).flatMap((box) =>
    (readChoice(box)?.editedNames ?? []).flatMap((name) => {
      const [control] = document.getElementsByName(name) as NodeListOf<HTMLInputElement>;
      return control && !control.matches(BOX_SELECTOR) ? { box, control, value: control.value } : [];
    }),
  );
  return () => {
    for (const { box, control, value } of edits) {
      if (!readChoice(box) || control.value === value) continue;
      setValue(control, value);
      if (control !== document.activeElement) dispatch(control, 'change');
    }
  };
}

/** Tab selects the text of a box, so that typing replaces it. That must hold for text that arrives afterwards too. */
function preserveSelection(): () => void {
  const control = document.activeElement as HTMLInputElement;
  const { value, selectionStart, selectionEnd } = control;
  const isAllSelected = selectionStart === 0 && selectionEnd === value.length;
  return () => {
    if (isAllSelected && control === document.activeElement && control.value !== value) control.select();
  };
}

export function protectNewerInput(): void {
  listen('input', recordEdit);
  aroundUpdate(preserveEdits);
  aroundUpdate(preserveSelection);
}
