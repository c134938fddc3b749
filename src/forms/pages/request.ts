// Applies the current request to a form: its language and locale, the Enter key, and live changes.

import { ApplicationError } from '../../errors/classes.js';
import type { FormHost } from '../application.js';
import { Validation } from '../binding/validation.js';
import { type InputField, isEditable } from '../fields/input-field.js';
import type { Form } from '../form.js';
import { deleteProperties } from '../model/element-state.js';
import { ENTER, PICK } from '../model/input-names.js';
import { getPositions } from '../model/positions.js';
import { checkLocale } from '../parsing/locale.js';
import { Button } from '../rendering/layout.js';

export function applyContextLanguage(form: Form, host: FormHost): void {
  const language = !form.ownsLanguage && host.getLanguage();
  if (typeof language === 'string') form.useLanguage(language);
}

/** Never between a rendering and its submission, whose input is in the locale and zone that they were rendered in. */
export function applyContextSettings(form: Form, host: FormHost): void {
  applyContextLanguage(form, host);
  const timeZone = host.getTimeZone();
  if (timeZone !== undefined) form.useTimeZone(timeZone);
  const locale = !form.ownsLocale && host.getLocale();
  if (typeof locale !== 'string' || locale === form.locale) return;
  try {
    form.useLocale(checkLocale(locale));
  } catch (error) {
    // It may have come from the user's browser.
    if (!(error instanceof ApplicationError)) throw error;
  }
}

/** Whether the Enter key activated the form's first button. */
export function isEntered(form: Form, host: FormHost): boolean {
  const first = form.buttons?.children[0];
  return first instanceof Button && host.getSubmittedValue(first.name) === ENTER;
}

/** Validates the fields that the user has just left. `name` is the form's path in the locals. */
export async function validateChangedFields(form: Form, name: string, host: FormHost): Promise<void> {
  const changed = host.getChangedNames();
  if (!changed || form.pendingInputs?.isStale) return;
  const blurred: InputField[] = [];
  const prefix = `${name}.inputs.`;
  const names = Array.from(changed, String).filter((control) => control.startsWith(prefix));
  const changedKeys = new Set(names.map((control) => control.slice(prefix.length)));
  const pickedKeys = new Set([...changedKeys].flatMap((key) => (key.endsWith(PICK) ? key.slice(0, -PICK.length) : [])));
  for (const [field, { key }] of getPositions(form)) {
    if (!isEditable(field)) continue;
    if (pickedKeys.has(key) || (changedKeys.has(key) && !field.isLiveAtEachKey)) blurred.push(field);
    // The user is still typing.
    else if (changedKeys.has(key)) deleteProperties(field, 'failureMessages', 'validationState');
  }
  if (blurred.length > 0) await new Validation(form).runForFields(blurred);
}
