import { BoundedCache } from '../../../text/bounded-cache.js';
import { createAlreadyProcessedError } from '../../sessions/session-errors.js';
import type { StoredResponse } from '../../sessions/stored-response.js';

const MAX_SUBMISSION_COUNT = 100_000;
const MAX_RESPONSE_LENGTH = 16 * 2 ** 20;

/** What a repeat is given. The cookies are those that the toolkit set. */
export interface RecordedResponse {
  readonly response: StoredResponse;
  readonly cookies: readonly [session: string | undefined, signIn: string | undefined];
}

/** The submissions of hidden state that this process has handled, so that a repeat does not run again. */
export class RecentSubmissions {
  readonly #running = new Map<string, PromiseWithResolvers<void>>();
  readonly #completed = new BoundedCache<string, true>(MAX_SUBMISSION_COUNT);
  readonly #responses = new BoundedCache<string, RecordedResponse>(
    MAX_RESPONSE_LENGTH,
    ({ response }) => 1000 + (response.text ?? response.bytes ?? '').length,
  );

  /** Returns a promise of the end of the request that is running the submission, if there is one. */
  getRunning(id: string): Promise<void> | undefined {
    return this.#running.get(id)?.promise;
  }

  getResponse(id: string): RecordedResponse | undefined {
    return this.#responses.get(id);
  }

  /** Call `end` afterwards. Throws if the submission has been completed. */
  start(id: string): void {
    if (this.#completed.get(id)) throw createAlreadyProcessedError();
    this.#running.set(id, Promise.withResolvers());
  }

  complete(id: string, response: RecordedResponse | undefined): void {
    // A download is a repeat only for a short time, which its response records.
    if (response?.response.until === undefined) this.#completed.set(id, true);
    if (response) this.#responses.set(id, response);
  }

  end(id: string): void {
    this.#running.get(id)?.resolve();
    this.#running.delete(id);
  }
}
