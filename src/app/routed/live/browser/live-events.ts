// Decides which edits and submissions become live requests.
import { isSignOutName } from '../protocol.js';
import type { Button, Control } from './controls.js';
import { getAttribute, listen } from './dom.js';
import { wouldLoseInput } from './drafts/leave-warning.js';
import { getActionUrl, getFormSetting, getMethod } from './requests/form-request.js';
import { enqueueChange, enqueueSubmission } from './requests/queue.js';
import { type ControlReference, references } from './update/references.js';
import { isUpdating } from './update/update-page.js';

const DEFAULT_DELAY_MS = 200;

/** The control with `live="input"` whose change waits for a pause in typing. */
const debounced: ControlReference = {};
let debounceTimer: number | undefined;

function flushDebounced(): void {
  const { control } = debounced;
  clearTimeout(debounceTimer);
  debounced.control = undefined;
  if (control) enqueueChange(control);
}

function handleEdit(event: InputEvent): void {
  const control = event.target as Control;
  if (!control.form || !control.name || event.isComposing || (isUpdating && event.type === 'focusout')) return;
  const owner = control.closest('[live]');
  const mode = owner?.getAttribute('live') || (owner && control.hasAttribute('live-auto') && 'change');
  const type = event.type === 'compositionend' ? 'input' : event.type;
  if (type !== (mode === 'blur' ? 'focusout' : mode) || getMethod(control.form) === 'dialog') return;
  if (debounced.control === control) clearTimeout(debounceTimer);
  else flushDebounced();
  if (type === 'input') {
    debounced.control = control;
    debounceTimer = setTimeout(flushDebounced, Number(owner?.getAttribute('live-delay') ?? DEFAULT_DELAY_MS));
  } else enqueueChange(control);
}

function handleSubmit(event: SubmitEvent): void {
  const form = event.target as HTMLFormElement;
  const button = (event.submitter ?? undefined) as Button | undefined;
  const isLive = (getAttribute(button?.closest('[live]') ?? form, 'live') ?? 'off') !== 'off';
  const method = getMethod(form, button);
  if (event.defaultPrevented || !isLive || method === 'dialog' || getFormSetting('target', form, button)) return;
  const { origin, pathname } = getActionUrl(form, button);
  // Before a plain submission that leaves the page or signs out, the browser can warn of unsaved input.
  const isLeaving = pathname !== location.pathname || isSignOutName(button?.name ?? '');
  const isPlain = isLeaving && (method !== 'post' || wouldLoseInput(form, button));
  if (origin !== location.origin || isPlain) return;
  event.preventDefault();
  flushDebounced();
  enqueueSubmission(form, button);
}

export function handleLiveEvents(): void {
  references.add(debounced);
  listen('input change compositionend focusout', handleEdit);
  // This runs after the page's own handlers, which may cancel the submission.
  document.addEventListener('submit', handleSubmit);
}
