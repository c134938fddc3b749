import { isEditable } from '../fields/input-field.js';
import { element, input, lines, toEscapedHtml } from '../model/html.js';
import { ENTER } from '../model/input-names.js';
import { isField, isTable } from '../model/tree.js';
import { Button, groupIntoBlocks } from './layout.js';
import type { RenderContext } from './render-context.js';

/** Lists the messages, but for those that came as a field was left. Those whose field is on this page link to it. */
export function renderSummary(rendering: RenderContext): string {
  const { form } = rendering;
  const items = (form.failureMessages ?? []).map(toEscapedHtml);
  for (const tag of rendering.positions.keys()) {
    if (!tag.failureMessages || tag.validationState === 'blurred') continue;
    const label = rendering.getLabel(tag, isField(tag) || isTable(tag) ? tag.label : undefined);
    const target = rendering.targets.get(tag);
    for (const message of tag.failureMessages) {
      const text = toEscapedHtml(label ? `${label}: ${message}` : message);
      items.push(target ? element('a', text, { href: `#${target}` }) : text);
    }
  }
  if (items.length === 0) return '';
  const list = element('ul', lines(items.map((item) => element('li', item))));
  // It is announced after a submission, and not again during live updates.
  const autofocus = !form.focusTarget && !rendering.mode.isLiveUpdate;
  const own = { class: rendering.classOf('summary'), role: autofocus && 'alert', tabindex: -1, autofocus };
  return element('div', element('p', toEscapedHtml(rendering.formatMessage('summary'))) + list, own);
}

const handlesEnter = ({ form, positions }: RenderContext): boolean =>
  form.isEntered !== undefined && positions.keys().some((tag) => isEditable(tag) && tag.handleEnter);

/** The Enter key activates a form's first button, which must not be one of a pager or of a row. */
export function renderDefaultButton(rendering: RenderContext, body: readonly string[]): string {
  const first = rendering.form.buttons?.children[0];
  // A live file field gains Remove buttons. If this one came with them, an update would take it for its visible twin.
  const others = rendering.mode.isLive ? / type="(?:submit|file)"/ : / type="submit"/;
  // A search would copy the whole of a long table into one string.
  const contains = (pattern: RegExp): boolean => rendering.hasOwnButton || body.some((html) => pattern.test(html));
  if (rendering.isStatic || !contains(others)) return '';
  if (first instanceof Button) {
    const { name, htmlAttrs } = first;
    return input({
      type: 'submit',
      name,
      value: handlesEnter(rendering) ? ENTER : first.getCaption(rendering),
      hidden: true,
      disabled: htmlAttrs?.disabled,
      confirm: htmlAttrs?.confirm,
    });
  }
  // The template has the buttons, so Enter can do no more than send the form.
  const hasOwnButton = contains(/<button type="submit" [^>]* formnovalidate/);
  return hasOwnButton ? input({ type: 'submit', hidden: true, formnovalidate: true }) : '';
}

/** All that follows a form's title. */
export function renderFormBody(rendering: RenderContext): string[] {
  const { form } = rendering;
  const body = groupIntoBlocks(form.children).map((block) => block.toHtml(rendering));
  const summary = rendering.mode.showsErrors ? renderSummary(rendering) : '';
  return [summary, renderDefaultButton(rendering, body), ...body, form.buttons?.toHtml(rendering) ?? ''];
}
