// Reads and writes the values of controls, and gives controls keys that a new rendering of the page has too.
import { queryAll } from './dom.js';

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
export type Button = HTMLButtonElement | HTMLInputElement;
export type ControlIndex = ReadonlyMap<string, Control>;

export const IGNORED_SELECTOR = '[live-ignore]';

/** The controls that the user has edited, and whose value the page was not rendered with. */
export const editedControls = new Set<Control>();

export const isCheckable = (control: Control): control is HTMLInputElement => /^(?:checkbox|radio)$/.test(control.type);

export const isButton = ({ type }: Control): boolean => /^(?:submit|image|button|reset)$/.test(type);

export const isTextControl = (node: unknown): node is HTMLInputElement | HTMLTextAreaElement =>
  node instanceof HTMLTextAreaElement ||
  (node instanceof HTMLInputElement && !isButton(node) && !/^(?:hidden|file|checkbox|radio)$/.test(node.type));

/** Returns the text of a control, the values that are selected in it, or the names of its files. */
export function getValues(control: Control): string[] {
  if (control instanceof HTMLSelectElement) return Array.from(control.selectedOptions, ({ value }) => value);
  if (control.type === 'file') return Array.from((control as HTMLInputElement).files ?? [], ({ name }) => name);
  return isCheckable(control) && !control.checked ? [] : [control.value];
}

/** Like `getValues`, for the control as the server rendered it. */
export function getRenderedValues(control: Control): string[] {
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    const selected = options.filter((option) => option.defaultSelected);
    const isDropDown = !control.multiple && control.size < 2;
    const fallback = isDropDown ? options.filter((option) => !option.disabled).slice(0, 1) : [];
    return (selected.length > 0 ? selected : fallback).map(({ value }) => value);
  }
  if (isCheckable(control)) return control.defaultChecked ? [control.value] : [];
  return control.type === 'file' ? [] : [control.defaultValue.replace(/\r\n?/g, '\n')];
}

export function setValues(control: Control, values: readonly string[]): void {
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    const selected = options.filter(({ value }) => values.includes(value));
    // If the option no longer exists, the server's selection stays.
    if (selected.length > 0 || values.length === 0) {
      for (const option of options) option.selected = selected.includes(option);
    }
  } else if (isCheckable(control)) control.checked = values.includes(control.value);
  else if (isTextControl(control)) setText(control, values[0] ?? '');
}

function setText(control: HTMLInputElement | HTMLTextAreaElement, text: string): void {
  const { value } = control;
  // A user who has typed 1.0 may be about to type 1.05.
  if (value === text || (control.type === 'number' && value !== '' && text !== '' && +value === +text)) return;
  const { selectionStart, selectionEnd } = control;
  control.value = text;
  if (control !== document.activeElement || selectionStart === null || selectionStart === value.length) return;
  control.setSelectionRange(selectionStart, selectionEnd);
}

/** Returns the named controls and the buttons of `root`. A key is `name value occurrence`, with a value only where it is constant. */
export function indexControls(root: Document = document): ControlIndex {
  const controls = new Map<string, Control>();
  const counts = new Map<string, number>();
  for (const control of queryAll<Control>('input[name]:not([type=hidden]),select[name],textarea[name],button', root)) {
    if (control.closest(IGNORED_SELECTOR)) continue;
    const prefix = `${control.name} ${isCheckable(control) || control.tagName === 'BUTTON' ? control.value : ''}`;
    const count = counts.get(prefix) ?? 0;
    counts.set(prefix, count + 1);
    controls.set(`${prefix} ${count}`, control);
  }
  return controls;
}

/** Returns whether two lists of values are equal. */
export const isSame = (values: unknown, others: unknown): boolean => JSON.stringify(values) === JSON.stringify(others);
