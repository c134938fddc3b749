// The elements that the script itself adds to a page.
import { createElement } from './dom.js';
import { messages } from './page.js';

const TOAST_DURATION_MS = 6000;

// A constructed sheet needs nothing of the Content-Security-Policy. These rules are in a layer, so the page's own win.
// The busy cursor is delayed, because a change of that inherited property restyles the whole form.
const STYLES = `form[aria-busy]{animation:albatross-busy 0s .5s forwards}
@keyframes albatross-busy{to{cursor:progress}}
[data-pressed]{cursor:progress;opacity:.6}
.albatross-notice,.albatross-announcer{position:fixed;inset:0 0 auto;margin:0;border:0;padding:0;width:auto;pointer-events:none;color:#fff;background:#1f2937;text-align:center}
.albatross-notice{a{color:inherit;pointer-events:auto;white-space:nowrap}&:not(:empty){padding:1em;background:#8a1c1c}}
.albatross-announcer{clip-path:inset(50%);&:popover-open{padding:1em;clip-path:none}}
.albatross-confirm,.albatross-sign-in{box-sizing:border-box;width:min(26rem,92vw);padding:1.5em;border:1px solid #8888;border-radius:.5em;overflow-wrap:anywhere;>p{margin:0 0 1em}&::backdrop{background:#0007}}
.albatross-confirm>button{margin:.25em .5em 0 0}
.albatross-sign-in>footer{position:sticky;bottom:-1.5em;padding:.5em 0;background:inherit;display:flex;flex-wrap:wrap;gap:.5em;align-items:center;justify-content:space-between;margin-top:1em}
.albatross-field-notice{display:block;color:light-dark(#b91c1c,#fca5a5);overflow-wrap:anywhere}
.albatross-failure{max-width:min(40rem,85vw);overflow-wrap:anywhere;pre{overflow:auto}textarea{max-width:100%}}
.albatross-draft{grid-column:1/-1;margin:1em 0;padding:0 1em;border:1px solid #b45309;background:#fffbeb;color:#1f2937;overflow-wrap:anywhere;p{margin:.75em 0}span{display:block;margin-top:.75em}samp{display:block;max-height:9em;margin:.25em 0;padding:.25em .5em;border-left:3px solid #b45309;overflow:auto;font:inherit;white-space:pre-wrap}}`;

/** Creates an element that updates leave alone. */
export function createOwnElement<Tag extends 'div' | 'dialog' | 'progress'>(
  tag: Tag,
  name: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = createElement(tag, {}, ...children);
  element.className = `albatross-${name}`;
  element.toggleAttribute('live-ignore');
  return element;
}

export const createButton = (text: string, onclick: () => void): HTMLButtonElement =>
  createElement('button', { type: 'button', onclick }, text);

const noticeRegion = createOwnElement('div', 'notice');
const announcerRegion = createOwnElement('div', 'announcer');
let toastTimer: number | undefined;

export function addStyles(): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`@layer albatross.script{${STYLES}}`);
  document.adoptedStyleSheets.push(sheet);
}

/** A screen reader only announces the text of a region that was in the document before that text. */
export function addLiveRegions(): void {
  noticeRegion.ariaLive = 'assertive';
  announcerRegion.ariaLive = 'polite';
  for (const region of [announcerRegion, noticeRegion]) if (!region.isConnected) document.body.append(region);
}

/** A popover is in the top layer, so it is visible over a modal dialog too. */
function setVisible(region: HTMLElement, isVisible: boolean): void {
  addLiveRegions();
  region.popover = isVisible ? 'manual' : null;
  if (isVisible) region.showPopover();
}

/** Shows a problem at the top of the window. Without `content`, removes it. */
export function showNotice(...content: (Node | string)[]): void {
  noticeRegion.replaceChildren(...content);
  setVisible(noticeRegion, content.length > 0);
}

/** Passes `text` to screen readers, and with `isVisible` also shows it for a few seconds. */
export function announce(text: string, isVisible = false): void {
  clearTimeout(toastTimer);
  announcerRegion.textContent = text;
  setVisible(announcerRegion, isVisible);
  if (isVisible) toastTimer = setTimeout(announce, TOAST_DURATION_MS, '');
}

/** Shows an error page over the form, which stays as it is. */
export function showErrorPage(page: Document): void {
  if (document.querySelector('.albatross-failure')) return;
  const dialog = createOwnElement('dialog', 'failure', ...(page.querySelector('main') ?? page.body).childNodes);
  dialog.append(createButton(messages.close, () => dialog.close()));
  showDialog(dialog, page.title);
}

/** Opens `dialog` as a modal, and removes it when it closes. */
export function showDialog(dialog: HTMLDialogElement, label: string): void {
  dialog.ariaLabel = label;
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
}
