import type { BaseUrl } from '../../http/base-url.js';
import type { CookieOptions } from '../../http/cookies.js';
import type { Log } from '../../http/logger.js';
import type { Reply } from '../../http/reply.js';
import type { AppRequest } from '../../http/request.js';
import type { Sealer } from '../../session/sealer.js';
import type { StoredResponse } from './stored-response.js';

/** The settings of an application that its sessions depend on. */
export interface SessionSettings {
  readonly base: BaseUrl;
  readonly log: Log;
  readonly sealer: Sealer;
  readonly cookie: CookieOptions;
}

/** What a session needs of the request that it serves. */
export interface SessionHost {
  readonly settings: SessionSettings;
  readonly request: AppRequest;
  readonly reply: Reply;
  /** Whether the request only asks what it would get, as HEAD and a prefetch do. */
  readonly isProbe: boolean;
  /** Whether the action of the submitted form has returned, so that it must never run again. */
  readonly hasActionReturned: boolean;
  /** The response that is about to be sent: undefined if it is a streamed page. */
  getPendingResponse(): StoredResponse | undefined;
  /** Set once the session has been saved and unlocked for a streamed download. */
  readonly isSessionUnlocked: boolean;
}

/** What a submitted form says about its session. */
export interface FormIdentity {
  /** Identifies the session or hidden state that it was rendered with; `''` if there was none. */
  readonly owner: string;
  /** In milliseconds since 1970. */
  readonly renderedAt?: number | undefined;
  /** The same for all renderings of one version of a page, and otherwise random. */
  readonly nonce?: string | undefined;
}
