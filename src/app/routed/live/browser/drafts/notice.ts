// Tells the user that input was restored, and lets them choose where it conflicts with newer data.
import { createElement } from '../dom.js';
import { createButton, createOwnElement } from '../notices.js';
import { messages } from '../page.js';
import { type Field, formatValues, getFieldValues } from './fields.js';
import type { FieldDraft } from './store.js';

let notice: HTMLElement | undefined;

export function removeNotice(): void {
  notice?.remove();
}

/** Adds a paragraph to the notice, which is created before the form of `field`, or else at the start of the page. */
function addParagraph(field: Field | undefined, ...children: (Node | string)[]): HTMLElement {
  if (!notice?.isConnected) {
    notice = createOwnElement('div', 'draft');
    notice.role = 'status';
    const form = field?.[0].form;
    if (form) Element.prototype.before.call(form, notice);
    else (document.querySelector('main') ?? document.body).prepend(notice);
  }
  return notice.appendChild(createElement('p', {}, ...children));
}

export function showRestored(field: Field, mayBeSaved: boolean, discard: () => void): void {
  if (notice?.isConnected && notice.querySelector('[data-restored]')) return;
  const text = `${messages.restored} ${mayBeSaved ? `${messages.maybeSaved} ` : ''}`;
  const paragraph = addParagraph(field, text, createButton(messages.discard, discard));
  paragraph.dataset.restored = '';
  notice?.prepend(paragraph);
}

/**
 * Shows the draft of a field beside its current value, and returns a function that removes it again. Without `field`
 * the draft cannot be restored, and is only shown to copy.
 */
export function showConflict(
  draft: FieldDraft,
  field: Field | undefined,
  choose: (usesDraft: boolean) => void,
): () => void {
  const createChoice = (caption: string, text: string, buttonText: string, usesDraft: boolean): (Node | string)[] => [
    createElement('span', {}, caption),
    createElement('samp', { tabIndex: 0 }, text || '—'),
    createButton(buttonText, () => choose(usesDraft)),
  ];
  const choices = field
    ? [
        ...createChoice(messages.currentValue, formatValues(field, getFieldValues(field)), messages.keepCurrent, false),
        ...createChoice(messages.yourInput, draft.text, messages.useInput, true),
      ]
    : createChoice(messages.yourInput, draft.text, messages.discard, false);
  const reason = field ? messages.conflict : messages.notRestored;
  const paragraph = addParagraph(field, createElement('strong', {}, draft.label), ` – ${reason}`, ...choices);
  paragraph.scrollIntoView({ block: 'nearest' });
  return () => {
    paragraph.remove();
    if (!notice?.firstChild) removeNotice();
  };
}
