// Finds the response for a submission whose action has run already.
import type { AppRequest } from '../../http/request.js';
import type { Session } from '../../session/session.js';
import type { Ledger } from '../../session/session-data.js';
import type { FailedCommit } from './session-config.js';
import { createAlreadyProcessedError } from './session-errors.js';
import { mergeStates } from './state-format.js';
import type { StoredResponse } from './stored-response.js';
import { createRedirectResponse, FAILED_RESPONSE } from './stored-response.js';
import type { Submission } from './submission.js';

/** A response that was streamed, or is no longer stored, is replaced by a redirect to the page. */
export function getReplayResponse(request: AppRequest, response: StoredResponse | undefined): StoredResponse {
  if (response?.failed) throw createAlreadyProcessedError();
  return response && !response.omitted
    ? response
    : createRedirectResponse(request.getMethod() === 'GET' ? request.path : request.getUri());
}

/** Stores what an earlier request of this process could not, and returns its response. `session` stays locked. */
export async function retryFailedCommit(
  session: Session,
  submission: Submission,
  failed: FailedCommit,
): Promise<StoredResponse | undefined> {
  const state = mergeStates(failed.baseState, failed.contents.state, session.state ?? '');
  const response = state === undefined ? FAILED_RESPONSE : failed.response;
  const { ledger, branchUpdate } = submission.complete(session.ledger as Ledger, response);
  const branchUpdates = [failed.contents.branchUpdates ?? [], branchUpdate ?? []].flat();
  await session.save(state ?? session.state ?? '', { ledger, branchUpdates, hold: true });
  submission.isOutcomeUnknown = false;
  return response;
}
