// One search of a lookup. It is a request of its own, and does not wait for those of a live form.
import { getAttribute, queryAll } from '../../app/routed/live/browser/dom.js';
import { QUERY_FIELD } from '../../app/routed/query-field.js';
import { RECORD_FIELD } from '../../http/record-field.js';
import { SEARCH_TEXT_FIELD, type SearchResponse } from '../model/lookup-protocol.js';
import type { Box } from './lookup.js';

const DEBOUNCE_MS = 120;
const TIMEOUT_MS = 15_000;

export const { searching: SEARCHING = '', failed: FAILED = '' } = document.currentScript?.dataset ?? {};

const getRecord = (box: Box): string | undefined =>
  queryAll<HTMLInputElement>(`input[name=${RECORD_FIELD}]`).find(({ form }) => form === box.form)?.value;

export class Search {
  readonly box: Box;
  readonly query: string;
  /** The option that the arrow keys have reached, even if it has yet to arrive; or -1. */
  activeIndex = -1;
  response: SearchResponse | undefined;
  hasFailed = false;
  readonly #onEnd: () => void;
  readonly #controller = new AbortController();
  readonly #timer: number;
  #request: Promise<void> | undefined;

  constructor(box: Box, onEnd: () => void) {
    this.box = box;
    this.query = box.value;
    this.#onEnd = onEnd;
    this.#timer = setTimeout(() => this.run(), DEBOUNCE_MS);
  }

  /** Sends the request now, unless it has been sent. The promise never rejects. */
  run(): Promise<void> {
    this.#request ??= this.#fetch().then(this.#onEnd);
    return this.#request;
  }

  abort(): void {
    clearTimeout(this.#timer);
    this.#controller.abort();
  }

  async #fetch(): Promise<void> {
    const { box, query } = this;
    const record = getRecord(box) ?? '';
    try {
      const response = await fetch(getAttribute(box.form as Element, 'action') || location.href, {
        method: 'POST',
        body: new URLSearchParams({ [RECORD_FIELD]: record, [QUERY_FIELD]: box.name, [SEARCH_TEXT_FIELD]: query }),
        redirect: 'error',
        signal: AbortSignal.any([this.#controller.signal, AbortSignal.timeout(TIMEOUT_MS)]),
      });
      const body = await response.json();
      if (response.ok && body.options) this.response = body;
    } catch {
      // A network error, a timeout and an error page are all reported by `hasFailed`.
    }
    // A live update may have replaced the state that the record referred to.
    if (!this.response && box.isConnected && record !== getRecord(box)) return this.#fetch();
    this.hasFailed = !this.response;
  }
}
