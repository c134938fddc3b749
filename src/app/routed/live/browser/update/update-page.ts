// Applies a new rendering to the document, and reports its messages to the user.
import { createElement, queryAll } from '../dom.js';
import { flushDraft, updateDraft } from '../drafts/draft.js';
import { recordDisabledControls } from '../form-data.js';
import { announce } from '../notices.js';
import { removeFragment } from '../page.js';
import type { FormRequest } from '../requests/form-request.js';
import { updateHead } from './head.js';
import { updateBody } from './update-body.js';

const TOOLKIT_SCRIPT_SELECTOR = 'script[id^=albatross-][src*="/_albatross/js/"]';
const MESSAGE_SELECTOR = '[role=alert],[role=status]';
/** `NodeFilter.SHOW_TEXT`, which the build can inline. */
const SHOW_TEXT = 4;
/** Enough of a flash to find it in the page. */
const FLASH_PREFIX_LENGTH = 30;

/** Returns the texts of alerts, and the messages of the controls that are marked invalid. */
function getErrorTexts(): string[] {
  const descriptions = queryAll('[aria-invalid=true]').flatMap((control) =>
    (control.getAttribute('aria-describedby') ?? '').split(' ').map((id) => document.getElementById(id)),
  );
  return [...queryAll('[role=alert]'), ...descriptions].map((element) => element?.textContent ?? '');
}

const findFocusRequest = (): HTMLElement | undefined =>
  queryAll('[role=alert][tabindex]')[0] ?? queryAll('[autofocus]')[0];

function isOnScreen(element: Element | null | undefined): boolean {
  const { top = -1, bottom = 0, height = 0 } = element?.getBoundingClientRect() ?? {};
  return height > 0 && top >= 0 && (bottom <= innerHeight || top < innerHeight / 2);
}

/** Returns the result of a submission, if the page reports it only outside the window. */
function findOffScreenResult(flashes: string): string {
  if (!flashes) {
    const elements = queryAll(MESSAGE_SELECTOR).filter(
      (element) => element.checkVisibility() && element.textContent.trim(),
    );
    return elements.some(isOnScreen) ? '' : (elements[0]?.textContent ?? '');
  }
  const walker = document.createTreeWalker(document.body, SHOW_TEXT);
  while (walker.nextNode()) {
    const { nodeValue, parentElement } = walker.currentNode;
    if (nodeValue?.includes(flashes.slice(0, FLASH_PREFIX_LENGTH)) && isOnScreen(parentElement)) return '';
  }
  return flashes;
}

/** `url` replaces the current one. Only a real fragment navigation scrolls and updates `:target`. */
function replaceUrl(url: URL): void {
  const { state } = history;
  // A fragment that matches nothing clears `:target` without scrolling.
  if (url.hash !== location.hash) location.replace(removeFragment(location.href) + (url.hash || '#:none'));
  // This serializes the state of every control, which is slow in a large form.
  if (url.href !== location.href || history.state !== state) history.replaceState(state, '', url);
}

/** Whether an update is being applied, so that a loss of focus is not the user's doing. */
export let isUpdating = false;

/** A script that was parsed from a response does not run, so it is replaced by a new element. */
function runScript(inert: HTMLScriptElement): void {
  const script = createElement('script', { nonce: inert.nonce ?? '' });
  for (const { name, value } of inert.attributes) if (name !== 'nonce') script.setAttribute(name, value);
  inert.replaceWith(script);
}

/** `page` is the response to `request`, and `flashes` the text of the flashes that it shows. */
export function updatePage(page: Document, request: FormRequest, url: URL | undefined, flashes: string): void {
  const dispatch = (name: string): boolean =>
    document.dispatchEvent(new CustomEvent(`albatross:${name}`, { detail: { page }, cancelable: true }));
  if (!dispatch('before-update')) return;
  const { isSubmission } = request;
  const knownErrors = isSubmission ? [] : getErrorTexts();
  const [oldFocusRequest, focused] = [findFocusRequest(), document.activeElement];
  flushDraft();
  isUpdating = true;
  queueMicrotask(() => (isUpdating = false));
  announce('');
  updateHead(page);
  const oldScripts = queryAll(TOOLKIT_SCRIPT_SELECTOR);
  updateBody(page, request);
  for (const script of queryAll<HTMLScriptElement>(TOOLKIT_SCRIPT_SELECTOR))
    if (!oldScripts.includes(script)) runScript(script);
  recordDisabledControls();
  if (url) replaceUrl(url);
  updateDraft(request);

  const focusRequest = isSubmission && findFocusRequest();
  // A field that had `autofocus` all along does not take the focus from a user who is typing elsewhere.
  if (focusRequest && (focusRequest.role === 'alert' || focusRequest !== oldFocusRequest || !focused?.isConnected)) {
    focusRequest.focus();
  }
  const offScreenResult = (isSubmission || flashes) && findOffScreenResult(flashes);
  const newErrors = new Set(getErrorTexts().filter((text) => !knownErrors.includes(text)));
  announce(offScreenResult || [flashes, ...newErrors].join(' ').trim(), Boolean(offScreenResult));
  dispatch('updated');
}
