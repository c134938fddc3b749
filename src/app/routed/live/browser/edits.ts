// Maintains `editedControls`.
import { type Control, editedControls, isTextControl } from './controls.js';
import { listen, queryAll } from './dom.js';

export function trackEdits(): void {
  listen('input change compositionend', ({ type, target }) => {
    const control = target as Control;
    // A text control fires `change` when it loses the focus, which may be after its text was sent.
    if (control.form && control.name && (type !== 'change' || !isTextControl(control))) editedControls.add(control);
  });
  listen('reset', ({ target }) => {
    for (const control of editedControls) if (control.form === target) editedControls.delete(control);
  });
  // The user may have typed before the script arrived. Other types of input normalize their default value.
  for (const control of queryAll<HTMLInputElement>('input[name],textarea[name]')) {
    const isPlainText = /^(?:text|search|tel|password)/.test(control.type) || control === document.activeElement;
    if (isPlainText && isTextControl(control) && control.value !== control.defaultValue) editedControls.add(control);
  }
}
