import { formatAttribute } from '../../html/attributes.js';
import { formatContent } from '../../html/content.js';
import type { Content } from '../../html/index.js';
import type { View } from './list.js';
import { NAVIGATION_FIELD } from './selection/fields.js';

/**
 * Renders a link to another URL of the list. A link would start a new view state, so a list with a selection gets a
 * submit button. `attributesHtml` is already escaped.
 */
export function renderLink(view: View, url: string, content: Content, rel?: string, attributesHtml = ''): string {
  const endHtml = `${attributesHtml}>${formatContent(content)}`;
  if (!view.selectionState)
    return `<a${formatAttribute('a', 'href', url)}${formatAttribute('a', 'rel', rel)}${endHtml}</a>`;
  const [value, anchor] = url.split('#');
  const targetHtml =
    formatAttribute('button', 'value', value) +
    formatAttribute('button', 'form', view.formId) +
    // The redirect inherits the fragment.
    formatAttribute('button', 'formaction', anchor && `#${anchor}`);
  return `<button class="link" name="${NAVIGATION_FIELD}"${targetHtml} formnovalidate${endHtml}</button>`;
}
