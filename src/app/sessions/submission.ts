import type { BranchUpdate } from '../../session/branch-list.js';
import type { SaveOptions, Session } from '../../session/session.js';
import type { Ledger } from '../../session/session-data.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { SubmissionLimits } from './completed-submissions.js';
import { CompletedSubmissions, KEY_LENGTH } from './completed-submissions.js';
import { createFormTooOldError } from './session-errors.js';
import type { StoredResponse } from './stored-response.js';

type LedgerChange = NonNullable<SaveOptions['ledger']>;

/** What to save to record how a submission ended. The branch holds a long response. */
export interface SubmissionOutcome {
  readonly ledger: LedgerChange;
  readonly branchUpdate?: BranchUpdate | undefined;
}

/** One submission of a form, and its entries in the ledger of a locked session. */
export class Submission {
  readonly id: string;
  /** Whether an earlier request started it and recorded no outcome, so that it may have taken effect. */
  isOutcomeUnknown = false;
  /** Whether this request recorded it as started, and has yet to record its outcome. */
  isPending = false;
  /** Whether an earlier request completed it, and its response is no longer stored. */
  isResponseEvicted = false;
  readonly #key: string;
  readonly #renderedAt: number;
  readonly #limits: SubmissionLimits;

  constructor(id: string, renderedAt: number, limits: SubmissionLimits) {
    this.id = id;
    this.#key = id.slice(0, KEY_LENGTH);
    this.#renderedAt = renderedAt;
    this.#limits = limits;
  }

  /** Call it if the submission is not among the `completed`. Throws if it may once have been. */
  start(session: Session, completed: CompletedSubmissions): MaybePromise {
    this.isOutcomeUnknown = session.ledger?.startedKeys.includes(this.#key) === true;
    if (this.isOutcomeUnknown) return;
    this.isPending = true;
    if (completed.mayHaveDropped(this.id, this.#renderedAt)) throw createFormTooOldError();
    return session.recordStarted(this.#key);
  }

  /** Returns undefined unless the submission is pending. With `'cancelled'` it may run again. */
  finish(ledger: Ledger, response: StoredResponse | 'cancelled' | undefined): SubmissionOutcome | undefined {
    if (!this.isPending) return undefined;
    this.isPending = false;
    return response === 'cancelled' ? { ledger: this.#cancel(ledger) } : this.complete(ledger, response);
  }

  complete(ledger: Ledger, response: StoredResponse | undefined): SubmissionOutcome {
    const completed = new CompletedSubmissions(ledger.submissions);
    const { text, branchUpdate } = completed.add(this.id, this.#renderedAt, response, this.#limits);
    return { ledger: { submissions: text, startedKeys: this.#cancel(ledger).startedKeys }, branchUpdate };
  }

  /** Returns the ledger in which the submission is not started, so that it may run again. */
  #cancel({ submissions, startedKeys }: Ledger): LedgerChange {
    return {
      submissions,
      startedKeys: startedKeys.replace(this.#key, '').slice(-this.#limits.maxSubmissions * KEY_LENGTH),
    };
  }
}
