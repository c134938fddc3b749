// Performs the default action of a buffered key, which a browser does not do for an event that a script dispatches.
import { queryAll } from '../../app/routed/live/browser/dom.js';
import { endDateEntry, isDateControl, replayInDate } from './replay-date.js';

/** The letters that have been replayed in a row into one `<select>`. */
let selectPrefix = '';

function moveFocus(control: HTMLInputElement, step: number): void {
  const isTabStop = (other: HTMLInputElement): boolean =>
    other.tabIndex >= 0 &&
    other.checkVisibility({ visibilityProperty: true }) &&
    !other.matches(':disabled') &&
    !(other.type === 'radio' && other.name === control.name);
  const stops = queryAll<HTMLInputElement>('a[href],button,input,select,textarea,summary,[tabindex]').filter(
    (other) => other === control || isTabStop(other),
  );
  const next = stops[stops.indexOf(control) + step];
  next?.focus();
  if (next instanceof HTMLInputElement) next.select();
}

function replayInSelect(select: HTMLSelectElement, key: string, prefix: string): boolean {
  const options = [...select.options];
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (!step && key.length > 1) return false;
  if (!step) selectPrefix = prefix + key.toLowerCase();
  const option = step
    ? options[select.selectedIndex + step]
    : options.find(({ label }) => label.toLowerCase().startsWith(selectPrefix));
  if (!option || option.selected) return true;
  option.selected = true;
  for (const type of ['input', 'change']) select.dispatchEvent(new Event(type, { bubbles: true }));
  return true;
}

function replayInText(key: string, shiftKey: boolean): boolean {
  const command = { Backspace: 'delete', Delete: 'forwardDelete', Enter: 'insertLineBreak' }[key];
  // Unlike an assignment to `value`, a command counts as the user's edit, for `change` and for undo.
  if (command || [...key].length === 1) document.execCommand(command ?? 'insertText', false, key);
  else {
    const direction = /Left|Up|Home/.test(key) ? 'backward' : 'forward';
    const unit = /Left|Right/.test(key) ? 'character' : /Up|Down/.test(key) ? 'line' : 'lineboundary';
    getSelection()?.modify(shiftKey ? 'extend' : 'move', direction, unit);
  }
  return true;
}

/** Returns false if the focused control is one that a script cannot type in, such as a file input. */
export function replayKey({ key, shiftKey }: KeyboardEvent): boolean {
  const control = document.activeElement as HTMLInputElement;
  const prefix = selectPrefix;
  selectPrefix = '';
  if (!control.dispatchEvent(new KeyboardEvent('keydown', { key, shiftKey, bubbles: true, cancelable: true })))
    return true;
  if (isDateControl(control) && replayInDate(control, key, shiftKey)) return true;
  endDateEntry();
  const isButton = control.matches('button,[type=submit]');
  if (key === 'Tab') moveFocus(control, shiftKey ? -1 : 1);
  else if (control instanceof HTMLSelectElement) return replayInSelect(control, key, prefix);
  else if (key === ' ' ? isButton || control.matches('[type=checkbox],[type=radio]') : key === 'Enter' && isButton)
    control.click();
  else if (key === 'Enter' && control instanceof HTMLInputElement)
    queryAll<HTMLInputElement>('[type=submit]')
      .find(({ form }) => form === control.form)
      ?.click();
  else return control.matches(':read-write') && replayInText(key, shiftKey);
  return true;
}
