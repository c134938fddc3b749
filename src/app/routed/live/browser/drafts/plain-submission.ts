// Notices the submissions that the browser, or another script, sends.
import { RECEIPT_FIELD, RECORD_FIELD } from '../../../../../http/record-field.js';
import type { Button } from '../controls.js';
import { listen } from '../dom.js';
import { getMethod, isBuildingRequest } from '../requests/form-request.js';
import { recordSending } from './draft.js';

/** The browser starts the navigation of a submission in a later task. */
const NAVIGATION_TIMEOUT_MS = 1000;

type Submission = [form: HTMLFormElement, button: Button | undefined];

/** The form whose data was last collected, and what records it as submitted if that has not been done. */
let latest: { readonly submission: Submission; readonly deadline: number; readonly record?: () => void } | undefined;

/** Call it when a navigation starts. Returns the submission that causes it, if any. */
export function takePlainSubmission(): Submission | undefined {
  const current = latest && performance.now() < latest.deadline ? latest : undefined;
  latest = undefined;
  current?.record?.();
  return current?.submission;
}

export function trackPlainSubmissions(): void {
  let submitEvent: SubmitEvent | undefined;
  listen<SubmitEvent>('submit', (event) => (submitEvent = event));
  listen('click keydown', () => (latest = submitEvent = undefined));
  let editedAt = Date.now();
  listen('input', () => (editedAt = Date.now()));
  listen<FormDataEvent>('formdata', ({ target, formData }) => {
    const form = target as HTMLFormElement;
    const event = submitEvent?.target === form ? submitEvent : undefined;
    // Chromium collects the data again when the navigation starts, without another submit event.
    const previousButton = !event && latest?.submission[0] === form ? latest.submission[1] : undefined;
    const button = (event?.submitter ?? previousButton) as Button | undefined;
    const sealedRecord = getMethod(form, button) === 'post' && formData.get(RECORD_FIELD);
    submitEvent = undefined;
    // A record ends in its authentication tag, so this is equal for one rendering of a form with the same input.
    const receiptId = sealedRecord && String(sealedRecord).slice(-16).replace(/\W/g, '') + editedAt;
    if (receiptId) formData.set(RECEIPT_FIELD, receiptId);
    if (isBuildingRequest) return;
    const record = (): unknown => receiptId && recordSending((control) => control.form === form, receiptId);
    const deadline = performance.now() + NAVIGATION_TIMEOUT_MS;
    // Without a submit event this is `form.submit()`, or a script that only reads the form.
    if (event) record();
    latest = { submission: [form, button], deadline, ...(!event && { record }) };
  });
}
