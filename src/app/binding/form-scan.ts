// Reads from a finished page what only its HTML knows of each form: its method, where it posts, and its buttons.
import type { Confirmation, RenderedButton } from './form-record.js';
import type { HtmlControl } from './html/controls.js';
import { type HtmlForm, scanHtml } from './html/scanner.js';

export interface ScannedForm extends Readonly<Pick<HtmlForm, 'start' | 'end'>> {
  /** With an id, it can have controls anywhere in the page. */
  readonly id: string | undefined;
  readonly method: string | undefined;
  /** Each `action` and `formaction`, as written. */
  readonly targets: string[];
  /** The enabled ones. */
  readonly buttons: RenderedButton[];
  /** For those of them that have the attribute `confirm`; undefined if none has. */
  confirmations: Confirmation[] | undefined;
  /** The names of its other enabled controls. Complete only with `needsControlNames`. */
  readonly controlNames: string[];
  /** Whether a button has `formmethod="post"`. */
  hasPostButton: boolean;
}

function addControl(form: ScannedForm, { tagName, attributes }: HtmlControl): void {
  const { type = '', name, value, formaction, formmethod, confirm } = attributes;
  const isSubmitButton =
    type === 'submit' || (tagName === 'button' ? !/^(?:button|reset)$/i.test(type) : /^(?:submit|image)$/i.test(type));
  if (!isSubmitButton) {
    if (name && tagName !== 'button') form.controlNames.push(name);
    return;
  }
  if (formaction !== undefined) form.targets.push(formaction);
  if (formmethod?.toLowerCase() === 'post') form.hasPostButton = true;
  if (name) form.buttons.push(tagName === 'button' && value ? [name, value] : name);
  if (!name || !confirm) return;
  form.confirmations ??= [];
  form.confirmations.push(value && !/^image$/i.test(type) ? [confirm, name, value] : [confirm, name]);
}

export function summarizeForm({ start, end, attributes, controls }: HtmlForm): ScannedForm {
  const form: ScannedForm = {
    start,
    end,
    id: attributes.id,
    method: attributes.method?.toLowerCase(),
    targets: [attributes.action ?? ''],
    buttons: [],
    confirmations: undefined,
    controlNames: [],
    hasPostButton: false,
  };
  for (const control of controls) if (!control.isDisabled) addControl(form, control);
  return form;
}

export const scanForms = (html: string, needsControlNames = false): ScannedForm[] =>
  scanHtml(html, needsControlNames ? 'names' : 'buttons').forms.map(summarizeForm);

/** Returns the innermost form whose content includes `offset`. */
export const findFormAt = (forms: readonly ScannedForm[], offset: number): ScannedForm | undefined =>
  forms.findLast(({ start, end = Number.POSITIVE_INFINITY }) => start <= offset && offset < end);
