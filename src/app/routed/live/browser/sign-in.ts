// Lets the user of a live form sign in again in a dialog, so that the page and its selected files stay.
import { LIVE_HEADER, LOCATION_HEADER } from '../protocol.js';
import type { Button } from './controls.js';
import { createElement, getAttribute, listen, queryAll } from './dom.js';
import { createButton, createOwnElement, showDialog } from './notices.js';
import { messages } from './page.js';
import { createRequest, type LiveRequest } from './requests/form-request.js';
import { sendRequest } from './requests/transport.js';
import { parseResponse } from './update/parse-response.js';

const MAX_REDIRECT_COUNT = 10;
const URL_ATTRIBUTE = /^(?:href|src|action|formaction)$/;
const ID_ATTRIBUTE = /^(?:id|for|form|list|aria-(?:labelledby|describedby))$/;

/** Set while the dialog is open. */
let submitInDialog: ((request: LiveRequest) => void) | undefined;
let isLeaving = false;
/** How often the dialog has been opened. */
export let signInCount = 0;

/** Returns whether the guard of the page at `url` has stopped redirecting. */
const isSignedIn = (url: string): Promise<boolean> =>
  fetch(url, { method: 'HEAD', headers: { [LIVE_HEADER]: '1' } }).then(
    ({ status, headers }) => status < 500 && !headers.has(LOCATION_HEADER),
    () => false,
  );

/** Returns the part of `page` around its sign-in form, made to work inside another document. */
function extractContent(page: Document, url: string): Node[] {
  const form = page.querySelector('form:has([type=password])') ?? page.querySelector('main form') ?? page.forms[0];
  const root = form?.closest('main') ?? form?.parentElement ?? page.querySelector('main');
  for (const element of root ? queryAll('*', root) : []) {
    if (element.matches('script,style,link,nav')) element.remove();
    if (element.matches('a')) element.setAttribute('target', '_blank');
    if (element.matches('form:not([action])')) element.setAttribute('action', '');
    element.removeAttribute('live');
    for (const name of element.getAttributeNames()) {
      const value = getAttribute(element, name) as string;
      if (URL_ATTRIBUTE.test(name)) element.setAttribute(name, URL.parse(value, url)?.href ?? '');
      else if (ID_ATTRIBUTE.test(name)) element.setAttribute(name, value.replace(/\S+/g, 'sign-in-$&'));
    }
  }
  return [...(root?.childNodes ?? [])];
}

/** Resolves to whether someone has signed in. `pageUrl` is the page whose guard redirected to `signInUrl`. */
export function showSignIn(signInUrl: string, pageUrl: string): Promise<boolean> {
  const { promise, resolve } = Promise.withResolvers<boolean>();
  const content = createElement('div', {});
  const link = createElement('a', { href: signInUrl, target: '_blank' }, messages.signInElsewhere);
  const checkButton = createButton(messages.continue, closeIfSignedIn);
  const footer = createElement(
    'footer',
    {},
    link,
    checkButton,
    createButton(messages.close, () => dialog.close()),
  );
  const dialog = createOwnElement('dialog', 'sign-in', createElement('p', {}, messages.signIn), content, footer);

  async function closeIfSignedIn(): Promise<boolean> {
    if (!(await isSignedIn(pageUrl))) return false;
    dialog.close();
    resolve(true);
    return true;
  }

  async function load(request: LiveRequest, redirectCount = 0): Promise<void> {
    const isOwn = new URL(request.url).origin === location.origin && redirectCount < MAX_REDIRECT_COUNT;
    const response = isOwn ? await sendRequest(request, content) : undefined;
    if (request.body && (await closeIfSignedIn())) return;
    const target = response?.getResponseHeader(LOCATION_HEADER);
    if (target) return load({ url: new URL(target, request.url).href }, redirectCount + 1);
    if (!response) link.href = request.url;
    // After a network error, the form stays for another attempt.
    if (response?.status !== 0)
      content.replaceChildren(...(response ? extractContent(parseResponse(response), request.url) : []));
    checkButton.hidden = content.querySelector('form') !== null;
    (
      content.querySelector<HTMLElement>('input:not([type=hidden]):is(:not([value]),[value=""]),button') ?? link
    ).focus();
  }

  signInCount++;
  checkButton.hidden = true;
  dialog.onclick = ({ target }) => {
    if ((target as Element).closest('a')) checkButton.hidden = false;
  };
  dialog.addEventListener('close', () => resolve(false));
  submitInDialog = async (request) => {
    if (dialog.ariaBusy) return;
    dialog.ariaBusy = 'true';
    await load(request);
    dialog.ariaBusy = null;
  };
  // The user may have signed in in another tab.
  addEventListener('focus', closeIfSignedIn);
  showDialog(dialog, messages.signIn);
  submitInDialog({ url: signInUrl });
  return promise.finally(() => removeEventListener('focus', closeIfSignedIn));
}

/** Replaces a page that must not be used, without the warning about unsaved input. */
export function replacePage(url: string): void {
  isLeaving = true;
  document.body.hidden = true;
  location.replace(url);
}

/** Call it before any other listener of these events is added. */
export function handleSignInEvents(): void {
  listen('beforeunload', (event) => isLeaving && event.stopImmediatePropagation());
  listen<SubmitEvent>('submit', (event) => {
    const form = event.target as HTMLFormElement;
    if (!form.closest('.albatross-sign-in')) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    submitInDialog?.(createRequest(form, true, (event.submitter ?? undefined) as Button | undefined));
  });
}
