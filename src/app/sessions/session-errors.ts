import { ControlSignal, SessionExpired, UserError } from '../../errors/classes.js';
import { createMessage } from '../../i18n/create-message.js';

/** For a form whose session is not the request's. */
export const createSessionEndedError = (): SessionExpired => new SessionExpired(createMessage('error.sessionEnded'));

export const createCookieMissingError = (): SessionExpired => new SessionExpired(createMessage('error.cookieMissing'));

export const createFormTooOldError = (): SessionExpired => new SessionExpired(createMessage('error.formTooOld'));

/** For a submission that was started, and whose outcome was not recorded. */
export const createUnknownOutcomeError = (): UserError =>
  new UserError('session-conflict', createMessage('error.outcomeUnknown'), { status: 409 });

/** For a repeat of a submission whose action returned, but whose response is not available. */
export const createAlreadyProcessedError = (): UserError =>
  new UserError('session-conflict', createMessage('error.duplicateSubmission'), { status: 409 });

/** A request that read its session without the lock has to start again with it. */
export class LockRequired extends ControlSignal {
  override name = 'LockRequired';
}
