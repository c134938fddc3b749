// Has the browser ask before the user leaves a page with unsaved input.
import { isSignOutName } from '../../protocol.js';
import { type Button, editedControls } from '../controls.js';
import { listen } from '../dom.js';
import { getActionUrl, getMethod } from '../requests/form-request.js';
import { getUnsavedKeys } from './draft.js';
import { indexFields } from './fields.js';
import { takePlainSubmission } from './plain-submission.js';

/** Returns whether a plain submission of `form` would leave unsaved input behind. */
export function wouldLoseInput(form: HTMLFormElement, button?: Button): boolean {
  const keys = getUnsavedKeys();
  if (getMethod(form, button) !== 'post' || isSignOutName(button?.name ?? '')) return keys.length > 0;
  const fields = indexFields();
  const keepsState = getActionUrl(form, button).pathname === location.pathname;
  const hasFields = fields.values().some(([control]) => control.form === form);
  return keys.some((key) => {
    const field = fields.get(key);
    // Input that the server has been sent is in the page's state, like that of earlier steps.
    if (!field) return !keepsState && !hasFields;
    return (
      field[0].form !== form && (!keepsState || !hasFields || field.some((control) => editedControls.has(control)))
    );
  });
}

export function warnBeforeLeaving(): void {
  listen('beforeunload', (event) => {
    const submission = takePlainSubmission();
    if (submission ? wouldLoseInput(...submission) : getUnsavedKeys().length > 0) event.preventDefault();
  });
}
