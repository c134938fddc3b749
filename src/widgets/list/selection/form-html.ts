import { formatAttribute } from '../../../html/attributes.js';
import type { RoutedContext } from '../../application.js';

/** Renders `controlsHtml` in a live POST form, unless an `<al-form>` encloses it. */
export function renderInForm(ctx: RoutedContext, controlsHtml: string, id?: string): string {
  if (ctx.isInForm) return controlsHtml;
  return `<form${formatAttribute('form', 'id', id)} method="post" live>${controlsHtml}${ctx.formFields()}</form>`;
}
