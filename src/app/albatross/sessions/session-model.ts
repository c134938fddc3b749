import type { MaybePromise } from '../../../text/maybe-promise.js';
import type { FormOrigin, FormRecord } from '../../binding/form-record.js';
import type { SessionBackend } from '../../core/application.js';
import type { RequestCycle, SessionHandler } from '../../core/request-cycle.js';
import type { Settings } from '../../core/settings.js';
import type { SessionState } from './session-state.js';

/** What a session model is given of one request. */
export interface LocalsHost {
  readonly cycle: RequestCycle;
  readonly state: SessionState;
  /** Whether the context's class asks for branching sessions. */
  readonly needsBranches: boolean;
  /** The context's methods of these names, which a subclass may override. */
  encodeSession(): string;
  decodeSession(text: string): MaybePromise;
}

/** What links a form to the state that it was rendered with. Its functions are called when the page is sent. */
export interface SessionLink {
  getOrigin(): Pick<FormOrigin, 'owner' | 'renderedAt' | 'subject'>;
  /** A further hidden field. */
  readonly field?: { readonly name: string; getValue(): string } | undefined;
}

export const NO_SESSION_LINK: SessionLink = { getOrigin: () => ({ owner: '' }) };

/** Loads and saves the locals of one request. */
export interface LocalsSession extends SessionHandler {
  load(record: FormRecord | undefined): MaybePromise;
  /** Returns the result of `ctx.encodeSession`. */
  encode(): string;
  linkForm(): SessionLink;
}

/** A session model that belongs to an application. */
export interface AttachedSessions extends SessionBackend {
  /** Seconds for which a form can be submitted. */
  readonly formAge: number;
  createHandler(host: LocalsHost): LocalsSession;
}

/** Where an application keeps state between requests: HiddenFieldSessions or StoredSessions. */
export abstract class SessionModel {
  /** @internal */
  abstract attach(settings: Settings): AttachedSessions;
}
