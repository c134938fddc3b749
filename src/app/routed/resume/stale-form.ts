// A form is stale if the session that rendered it has ended, or now belongs to another user.
import { SessionExpired } from '../../../errors/classes.js';
import { createMessage } from '../../../i18n/create-message.js';
import { createSessionEndedError } from '../../sessions/session-errors.js';

/** How the current user relates to the form's. It is `unknown` without `getUserId`. */
export type UserRelation = 'sameUser' | 'signedOut' | 'otherUser' | 'unknown';

export interface StaleForm {
  readonly relation: UserRelation;
  /** The response if the form is not resumed. */
  readonly error: SessionExpired;
}

/** A form that was rendered with nobody signed in belongs to whoever submits it. */
export function compareUsers(formUserId: string | undefined, userId: string | undefined): UserRelation {
  if (formUserId === undefined || userId === undefined) return 'unknown';
  if (formUserId === '' || formUserId === userId) return 'sameUser';
  return userId === '' ? 'signedOut' : 'otherUser';
}

export const createStaleForm = (relation: UserRelation, error = createSessionEndedError()): StaleForm => ({
  relation,
  error: relation === 'otherUser' ? new SessionExpired(createMessage('resume.otherUser')) : error,
});

/** A form that is too old for the ledger is of a live session, which may have processed it. */
export const isSessionEndedError = (error: unknown): error is SessionExpired =>
  error instanceof SessionExpired && error.keyedMessage?.key !== 'error.formTooOld';
