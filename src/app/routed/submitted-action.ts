import type { AppRequest } from '../../http/request.js';
import { FIELDS } from '../../http/request.js';
import type { FormRecord, RenderedButton } from '../binding/form-record.js';
import type { FormManifest } from '../binding/manifest.js';
import { getSubmittedTexts } from '../binding/manifest.js';
import { createUnrenderedButtonError } from '../binding/merge.js';

/** The button `remove:3`, or `<button name="remove" value="3">`, is the action `remove` with the argument `'3'`. */
export interface SubmittedAction {
  readonly name: string;
  readonly argument: string;
}

function parseButton(buttonName: string, value = ''): SubmittedAction {
  const colonIndex = buttonName.indexOf(':');
  if (colonIndex < 0) return { name: buttonName, argument: value };
  return { name: buttonName.slice(0, colonIndex), argument: buttonName.slice(colonIndex + 1) };
}

/** Returns the entries of `buttons` that are in the request body. The forms library adds one of its own. */
export function getSubmittedActions(request: AppRequest, buttons: readonly RenderedButton[]): SubmittedAction[] {
  return buttons.flatMap((button) => {
    if (typeof button !== 'string')
      return getSubmittedTexts(request, button[0]).includes(button[1]) ? parseButton(...button) : [];
    return request.hasField(button) || request.hasField(`${button}.x`) ? parseButton(button) : [];
  });
}

/** Returns the names of the request's fields that come from a button of its form. */
export function getSubmittedButtonFields(request: AppRequest, { buttons = [] }: FormRecord): string[] {
  const names = buttons.flatMap((button) => {
    if (typeof button === 'string') return [button, `${button}.x`, `${button}.y`];
    return getSubmittedTexts(request, button[0]).includes(button[1]) ? button[0] : [];
  });
  return [...new Set(names)].filter((name) => request.hasField(name));
}

/** For a form that is only to be bound. A form object would act on its own buttons, such as Remove. */
export function removeSubmittedButtons(request: AppRequest, record: FormRecord): void {
  for (const name of getSubmittedButtonFields(request, record)) request[FIELDS].texts.delete(name);
}

/** Throws if the request names an action for which its form had no button. */
export function rejectUnrenderedActions(
  request: AppRequest,
  manifest: FormManifest,
  isAction: (name: string) => boolean,
): void {
  const isInput = (name: string): boolean =>
    manifest.fields.some((field, index) => field.slice(1) === name && manifest.types?.[index]?.toLowerCase() !== 'b');
  const namesAction = (name: string): boolean =>
    isAction(parseButton(name.replace(/\.[xy]$/, '')).name) && !isInput(name);
  if (request.fieldNames().some(namesAction)) throw createUnrenderedButtonError();
}
