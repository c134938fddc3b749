// Sends one request. It uses XMLHttpRequest, because fetch does not report the progress of an upload.

import { DELTA_TYPE, SIGNATURE_HEADER } from '../../delta/format.js';
import { LIVE_HEADER, RECOVERY_HEADER } from '../../protocol.js';
import { createOwnElement, showNotice } from '../notices.js';
import { getVersionId, messages } from '../page.js';
import { createDeltaBase } from './delta.js';
import { getFiles, type LiveRequest, toUrlEncoded } from './form-request.js';

const STALL_TIMEOUT_MS = 10_000;

/** `html` is set if the response is a page. */
export type LiveResponse = XMLHttpRequest & { html?: string };

let stalledRequest: XMLHttpRequest | undefined;

/** Aborts the current request if it has made no progress for STALL_TIMEOUT_MS, and returns whether it did. */
export function abortStalledRequest(): boolean {
  const request = stalledRequest;
  request?.abort();
  return request !== undefined;
}

export const getHeader = (response: XMLHttpRequest, name: string): string => response.getResponseHeader(name) ?? '';

/** The result has the status 0 if no response arrived. The progress of an upload is shown after `anchor`. */
export function sendRequest(request: LiveRequest, anchor: Element): Promise<LiveResponse> {
  const { url, body } = request;
  const xhr: LiveResponse = new XMLHttpRequest();
  const [signature, decodeDelta] = createDeltaBase(body);
  const progress = getFiles(request).length > 0 ? createOwnElement('progress', 'progress') : undefined;
  let timer: number | undefined;
  const restartTimer = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      stalledRequest = xhr;
      showNotice(messages.slow);
    }, STALL_TIMEOUT_MS);
  };
  xhr.open(body ? 'POST' : 'GET', url);
  xhr.setRequestHeader(LIVE_HEADER, (!request.isRedirect && getVersionId()) || '1');
  xhr.setRequestHeader('Accept', 'text/html,*/*');
  xhr.setRequestHeader(SIGNATURE_HEADER, signature);
  if (request.isRecovery) xhr.setRequestHeader(RECOVERY_HEADER, '1');
  xhr.responseType = 'arraybuffer';
  xhr.onprogress = restartTimer;
  if (progress) {
    Element.prototype.after.call(anchor, progress);
    xhr.upload.onprogress = ({ loaded, total }) => {
      progress.value = loaded / total;
      restartTimer();
    };
  }
  return new Promise((resolve) => {
    xhr.onloadend = async () => {
      clearTimeout(timer);
      stalledRequest = undefined;
      progress?.remove();
      const type = getHeader(xhr, 'Content-Type');
      try {
        if (type === DELTA_TYPE) xhr.html = await decodeDelta(xhr.response);
        else if (type.startsWith('text/html') && !getHeader(xhr, 'Content-Disposition'))
          xhr.html = new TextDecoder().decode(xhr.response);
      } catch {
        // This resets the status to 0, so a damaged response counts as lost.
        xhr.abort();
      }
      resolve(xhr);
    };
    restartTimer();
    xhr.send(body && !progress ? toUrlEncoded(body) : body);
  });
}
