// The ledger lists the submissions that a session has completed, oldest first, and the latest responses:
//
//   1 <watermark> <key><time><key><time>…\t<key><response>\t<key><response>…
//   2 <watermark> <filter> <key><time>…
//
// A key is the first 16 digits of a submission's id, and a time is when its form was rendered, as nine digits of
// milliseconds in base 36. A response is JSON, or empty if it is long and has a branch under the submission's id. Of the
// submissions that were dropped from the list, the watermark is the latest time, and the filter is a Bloom filter of the
// keys, in hexadecimal. Version 1 has no filter. Every POST reads this, so it is searched as text and never parsed.

import { SessionExpired } from '../../errors/classes.js';
import type { BranchUpdate } from '../../session/branch-list.js';
import type { StoredResponse } from './stored-response.js';

export const KEY_LENGTH = 16;
const TIME_LENGTH = 9;
const ENTRY_LENGTH = KEY_LENGTH + TIME_LENGTH;
const WATERMARK_END = '1 '.length + TIME_LENGTH;
const NO_WATERMARK = '0'.repeat(TIME_LENGTH);
/** Three hexadecimal digits of a key select one of its 4,096 bits. */
const FILTER_LENGTH = 1024;
const MAX_RESPONSE_COUNT = 20;
const MAX_INLINE_RESPONSE_LENGTH = 500;

const formatTime = (timestamp: number): string => timestamp.toString(36).padStart(TIME_LENGTH, '0');

const getFilterBits = (key: string): number[] =>
  [0, 3, 6].map((start) => Number.parseInt(key.slice(start, start + 3), 16));

const getFilterDigit = (filter: string, bit: number): number => Number.parseInt(filter[bit >> 2] as string, 16);

function addToFilter(filter: string, key: string): string {
  return getFilterBits(key).reduce((text, bit) => {
    const digit = getFilterDigit(text, bit) | (1 << (bit & 3));
    return text.slice(0, bit >> 2) + digit.toString(16) + text.slice((bit >> 2) + 1);
  }, filter || '0'.repeat(FILTER_LENGTH));
}

function getLatestResponses(responses: string, count: number): string {
  let start = responses.length;
  for (let remaining = count; remaining > 0 && start > 0; remaining--) start = responses.lastIndexOf('\t', start - 1);
  return responses.slice(start);
}

export interface SubmissionLimits {
  readonly maxSubmissions: number;
  readonly maxBytes: number;
}

/** The submissions that one session has completed. */
export class CompletedSubmissions {
  readonly #watermark: string;
  readonly #filter: string;
  readonly #entries: string;
  readonly #responses: string;

  constructor(text: string) {
    if (!/^(?:[12] |$)/.test(text)) throw new SessionExpired();
    const hasFilter = text[0] === '2';
    const entriesStart = (hasFilter ? text.indexOf(' ', WATERMARK_END + 1) : WATERMARK_END) + 1;
    const responsesStart = text.indexOf('\t');
    this.#watermark = text.slice(2, WATERMARK_END) || NO_WATERMARK;
    if (hasFilter) this.#filter = text.slice(WATERMARK_END + 1, entriesStart - 1);
    else this.#filter = this.#watermark === NO_WATERMARK ? '' : 'f'.repeat(FILTER_LENGTH);
    this.#entries = text.slice(entriesStart, responsesStart < 0 ? undefined : responsesStart);
    this.#responses = responsesStart < 0 ? '' : text.slice(responsesStart);
  }

  /** Returns undefined if the submission is not listed. */
  find(id: string): { readonly response: StoredResponse | undefined; readonly isInBranch: boolean } | undefined {
    const key = id.slice(0, KEY_LENGTH);
    if (!this.#entries.includes(key)) return undefined;
    const response = this.#responses
      .split('\t')
      .findLast((entry) => entry.startsWith(key))
      ?.slice(KEY_LENGTH);
    return { response: response ? JSON.parse(response) : undefined, isInBranch: response === '' };
  }

  /** Returns whether the submission may have been completed and then dropped from the list. */
  mayHaveDropped(id: string, renderedAt: number): boolean {
    if (this.#filter === '' || formatTime(renderedAt) > this.#watermark) return false;
    return getFilterBits(id).every((bit) => getFilterDigit(this.#filter, bit) & (1 << (bit & 3)));
  }

  /** Returns the list with one more submission, and the branch to store if its response needs one. */
  add(
    id: string,
    renderedAt: number,
    response: StoredResponse | undefined,
    { maxSubmissions, maxBytes }: SubmissionLimits,
  ): { text: string; branchUpdate: BranchUpdate | undefined } {
    const key = id.slice(0, KEY_LENGTH);
    const data = response ? JSON.stringify(response) : '';
    const isLong = data.length > MAX_INLINE_RESPONSE_LENGTH;
    const isStorable = response !== undefined && (!isLong || Buffer.byteLength(data) <= maxBytes);

    let [entries, watermark, filter] = [this.#entries, this.#watermark, this.#filter];
    while (entries !== '' && entries.length > (maxSubmissions - 1) * ENTRY_LENGTH) {
      const time = entries.slice(KEY_LENGTH, ENTRY_LENGTH);
      if (time > watermark) watermark = time;
      filter = addToFilter(filter, entries);
      entries = entries.slice(ENTRY_LENGTH);
    }
    const responses = getLatestResponses(this.#responses, MAX_RESPONSE_COUNT - 1);
    const ownResponse = isStorable ? `\t${key}${isLong ? '' : data}` : '';
    return {
      text: `2 ${watermark} ${filter} ${entries}${key}${formatTime(renderedAt)}${responses}${ownResponse}`,
      branchUpdate: isStorable && isLong ? { id, data, kind: 'response', limit: MAX_RESPONSE_COUNT } : undefined,
    };
  }
}
