// Asks before a button with the attribute `confirm` submits its form.
import { CONFIRMED_FIELD } from '../protocol.js';
import type { Button, Control } from './controls.js';
import { createElement, listen } from './dom.js';
import { createButton, createOwnElement, showDialog } from './notices.js';
import { messages } from './page.js';
import { getMethod } from './requests/form-request.js';
import { type ControlReference, references } from './update/references.js';

/** The question that the user has accepted, while its form is being submitted again. */
let acceptedQuestion: string | undefined;
/** The field by which the latest confirmed button appears in a submission. A live form may build that later. */
let confirmedName: string | undefined;

function submitConfirmed(button: Button | undefined, question: string): void {
  if (!button?.form) return;
  confirmedName = getMethod(button.form, button) === 'post' ? button.name : undefined;
  acceptedQuestion = question;
  HTMLFormElement.prototype.requestSubmit.call(button.form, button);
  acceptedQuestion = undefined;
}

function askUser(button: Button, question: string): void {
  const reference: ControlReference = { control: button as Control };
  references.add(reference);
  const accept = createButton(messages.accept, () => {
    dialog.close();
    submitConfirmed(reference.control as Button | undefined, question);
  });
  const cancel = createButton(messages.cancel, () => dialog.close());
  cancel.autofocus = true;
  const dialog = createOwnElement('dialog', 'confirm', createElement('p', {}, question), accept, cancel);
  dialog.role = 'alertdialog';
  dialog.addEventListener('close', () => references.delete(reference));
  showDialog(dialog, question);
}

export function confirmSubmissions(): void {
  listen<SubmitEvent>('submit', (event) => {
    const question = event.submitter?.getAttribute('confirm');
    if (!question || question === acceptedQuestion) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    askUser(event.submitter as Button, question);
  });
  listen<FormDataEvent>('formdata', ({ formData }) => {
    if (confirmedName && (formData.has(confirmedName) || formData.has(`${confirmedName}.x`)))
      formData.set(CONFIRMED_FIELD, '');
  });
}
