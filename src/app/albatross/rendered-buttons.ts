// `reqEquals` works for any field, so in the application classes every name that a form can submit counts as a button.
import type { AppRequest } from '../../http/request.js';
import { normalizeText } from '../binding/browser-values.js';
import type { RenderedButton } from '../binding/form-record.js';
import type { ScannedForm } from '../binding/form-scan.js';
import { getSubmittedTexts } from '../binding/manifest.js';

/** Returns the buttons of `form`, and the names of its other controls and of the parameters in its target URLs. */
export function getRenderedButtons(form: ScannedForm, currentQuery: string): RenderedButton[] {
  const queries = form.targets.map((target) => (target === '' ? currentQuery : (/\?([^#]*)/.exec(target)?.[1] ?? '')));
  const parameterNames = queries.flatMap((query) => [...new URLSearchParams(query).keys()]);
  return [...new Set([...form.controlNames, ...form.buttons, ...parameterNames])];
}

/** Returns whether `buttons` has the submitted field `name`: for a `<button>`, with the submitted value. */
export function wasRendered(buttons: readonly RenderedButton[], name: string, request: AppRequest): boolean {
  if (buttons.includes(name) || buttons.includes(name.replace(/\.[xy]$/, ''))) return true;
  const values = buttons.flatMap((button) => (typeof button !== 'string' && button[0] === name ? button[1] : []));
  const texts = getSubmittedTexts(request, name);
  return texts.length > 0 && texts.every((text) => values.includes(normalizeText(text)));
}
