// Sends a request, and does with the response what the browser would have done, but in place.
import {
  FLASHES_HEADER,
  LIVE_HEADER,
  LOCATION_HEADER,
  OTHER_USER_HEADER,
  RECOVERY_HEADER,
  REVIEW_FIELD,
  SIGN_IN_HEADER,
} from '../../protocol.js';
import { createElement } from '../dom.js';
import { completeRequest } from '../drafts/draft.js';
import { showErrorPage, showNotice } from '../notices.js';
import { getPageUrl, messages, removeFragment } from '../page.js';
import { replacePage, showSignIn } from '../sign-in.js';
import { waitUntilIdle } from '../update/interaction.js';
import { parseResponse } from '../update/parse-response.js';
import { updatePage } from '../update/update-page.js';
import { saveDownload } from './download.js';
import { type FormRequest, hasNewerInput, hasUnreadableFile, type LiveRequest } from './form-request.js';
import { getHeader, type LiveResponse, sendRequest } from './transport.js';

/**
 * - `unknown`: the action may or may not have run.
 * - `rejected`: the server will reject changes too.
 * - `navigated`: another page replaces this one.
 * - `superseded`: the action ran and leads to another page, but the form has newer input.
 */
export type Outcome = 'updated' | 'unchanged' | 'unknown' | 'rejected' | 'navigated' | 'superseded';

const isPage = ({ html }: LiveResponse): boolean => html !== undefined;

/** Returns whether something other than the application responded, such as a proxy with its sign-in page. */
function isIntercepted(response: LiveResponse, { url }: LiveRequest): boolean {
  const { status, responseURL } = response;
  // Another path may belong to another program.
  const mustBeOwn = responseURL !== removeFragment(url) || new URL(url).pathname === location.pathname;
  const isChallenge = status === 401 || status === 403 || (status < 300 && isPage(response));
  return !getHeader(response, LIVE_HEADER) && mustBeOwn && isChallenge;
}

function leavePage(source: FormRequest, url: string): Outcome {
  if (source.body) completeRequest();
  if (source.body && source.isSubmission && hasNewerInput(source)) {
    showNotice(`${messages.partlySaved} `, createElement('a', { href: url }, messages.continue));
    return 'superseded';
  }
  location.assign(url);
  return 'navigated';
}

/** `request` is `source`, or follows its redirect. The progress of an upload is shown after `anchor`. */
export async function exchange(source: FormRequest, anchor: Element, request: LiveRequest = source): Promise<Outcome> {
  const pageUrl = getPageUrl();
  const response = await sendRequest(request, anchor);
  // A router, such as Turbo, may have shown another page meanwhile.
  if (getPageUrl() !== pageUrl) return 'navigated';
  const { status } = response;
  if (isIntercepted(response, request)) {
    const link = createElement('a', { href: location.href, target: '_blank' }, messages.openTab);
    showNotice(`${messages.intercepted} `, link);
    return 'unknown';
  }
  // A proxy that fails cannot tell whether the application has run the action.
  if (status === 0 || (status >= 500 && !getHeader(response, LIVE_HEADER))) {
    showNotice((await hasUnreadableFile(request)) ? messages.fileChanged : messages.offline);
    return 'unknown';
  }
  showNotice();
  if (getHeader(response, RECOVERY_HEADER)) source.wasSkipped = true;

  const [signInUrl, ownUrl] = [getHeader(response, SIGN_IN_HEADER), getHeader(response, OTHER_USER_HEADER)];
  if (ownUrl) {
    replacePage(ownUrl);
    return 'navigated';
  }
  if (signInUrl) {
    if (!(await showSignIn(new URL(signInUrl, request.url).href, request.url))) return 'rejected';
    request.body?.set(REVIEW_FIELD, '');
    return exchange(source, anchor, request);
  }

  const locationHeader = getHeader(response, LOCATION_HEADER);
  const target = new URL(locationHeader, request.url);
  // As in a navigation, a redirect without a fragment inherits that of the request.
  target.hash ||= new URL(request.url).hash;
  if (status === 204) {
    if (!locationHeader) return 'unchanged';
    if (!request.body || getPageUrl(target.href) !== pageUrl) return leavePage(source, target.href);
    return exchange(source, anchor, { url: target.href, isRedirect: true });
  }
  if (status >= 400) {
    if (isPage(response) && (source.isSubmission || status < 500)) showErrorPage(parseResponse(response));
    else showNotice(messages.failed);
    if (status === 403 || status === 410) return 'rejected';
    // The action has run, but the form still has the state from before it.
    return request === source || source.isRecovery ? 'unchanged' : 'unknown';
  }
  if (!isPage(response)) {
    const file = new Blob([response.response], { type: getHeader(response, 'Content-Type') });
    saveDownload(file, getHeader(response, 'Content-Disposition'));
    return 'unchanged';
  }
  const page = parseResponse(response);
  await waitUntilIdle();
  const url = locationHeader || !request.body ? target : undefined;
  updatePage(page, source, url, decodeURIComponent(getHeader(response, FLASHES_HEADER)));
  return 'updated';
}
