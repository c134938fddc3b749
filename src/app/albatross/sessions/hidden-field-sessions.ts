// The hidden field holds the sealed state. After a sign-in or sign-out it is "2.<digest of the cookie>.<sealed state>".
import { ApplicationError, SessionExpired } from '../../../errors/classes.js';
import { wantsAsset } from '../../../http/purpose.js';
import { positiveOption } from '../../../session/limits.js';
import type { SealScope } from '../../../session/sealer.js';
import type { FormRecord } from '../../binding/form-record.js';
import { createDamagedFormError, getHiddenValue } from '../../binding/form-record.js';
import type { SessionValues } from '../../core/request-cycle.js';
import type { Settings } from '../../core/settings.js';
import { sendSessionCookie } from '../../sessions/session-cookie.js';
import { createAlreadyProcessedError, createSessionEndedError } from '../../sessions/session-errors.js';
import { UnreadableState } from '../../sessions/state-format.js';
import { isNewDownload } from '../../sessions/stored-response.js';
import { computeSubmissionId } from '../../sessions/submission-id.js';
import { RecentSubmissions } from './recent-submissions.js';
import type { AttachedSessions, LocalsHost, LocalsSession, SessionLink } from './session-model.js';
import { NO_SESSION_LINK, SessionModel } from './session-model.js';
import { SignInCookie } from './sign-in-cookie.js';

const STATE_FIELD = '__albstate__';
const BOUND_STATE = /^2\.(\w+)\./;
const FLASH_COOKIE = 'albatross-flash';
/** Long enough for a browser to follow a redirect. */
const FLASH_AGE = 60;

/** A sealed text ends in its authentication tag, which no other has. */
const getStateOwner = (sealed: string): string => sealed.slice(-16);

interface SharedParts {
  readonly age: number;
  readonly signInCookie: SignInCookie;
  readonly submissions: RecentSubmissions;
}

class HiddenLocals implements LocalsSession {
  readonly id = undefined;
  submissionId: string | undefined;
  readonly #host: LocalsHost;
  readonly #shared: SharedParts;
  #knownSignIn: string | undefined;
  #isPending = false;
  #hasFlashCookie = false;
  /** All the forms of a page carry the same state. */
  #latest: { readonly text: string; readonly signIn: string; readonly value: string } | undefined;

  constructor(host: LocalsHost, shared: SharedParts) {
    this.#host = host;
    this.#shared = shared;
  }

  get values(): SessionValues {
    return this.#host.state;
  }

  async load(record: FormRecord | undefined): Promise<void> {
    const { cycle } = this.#host;
    const value = getHiddenValue(cycle.request, STATE_FIELD);
    if (record && record.origin.owner !== getStateOwner(value ?? '')) throw createDamagedFormError();
    const [prefix = '', signIn = ''] = BOUND_STATE.exec(value ?? '') ?? [];
    const text =
      value === undefined
        ? undefined
        : cycle.settings.sealer.open(value.slice(prefix.length), this.#getScope('state', signIn));
    const isRevoked = text !== undefined && signIn !== this.#signIn;
    // Another site must not obtain a replay, which would give this client the cookies of the first one.
    if (record && !cycle.isProbe && !cycle.request.isCrossSite()) await this.#startSubmission(record, isRevoked);
    if (cycle.hasResponse) return;
    if (isRevoked) throw createSessionEndedError();
    try {
      const decoding = text === undefined ? undefined : this.#host.decodeSession(text);
      if (decoding) await decoding;
    } catch (error) {
      if (!(error instanceof UnreadableState)) throw error;
      cycle.settings.log.write('warn', `Hidden state was dropped: ${error.message}`, { error });
      throw new SessionExpired();
    }
    if (cycle.request.getHeader('cookie')?.includes(FLASH_COOKIE)) this.#receiveFlashes();
  }

  encode(): string {
    return this.#host.state.encode(true, false);
  }

  linkForm(): SessionLink {
    if (!this.#host.state.willBeStored) return NO_SESSION_LINK;
    return {
      getOrigin: () => ({ owner: getStateOwner(this.#sealState()) }),
      field: { name: STATE_FIELD, getValue: () => this.#sealState() },
    };
  }

  /** The forms have the state already. Only messages need carrying over a redirect, and a cookie does that. */
  commit(isFinal: boolean): void {
    const { cycle } = this.#host;
    if (cycle.hasResponse && !this.#isPending && this.submissionId) return;
    const carriesFlashes = cycle.isRedirecting && cycle.flashes.length > 0;
    if ((carriesFlashes || this.#hasFlashCookie) && !cycle.isSpeculative()) {
      const value = carriesFlashes
        ? cycle.settings.sealer.seal(JSON.stringify(cycle.flashes), this.#getScope('flash'), FLASH_AGE)
        : '';
      sendSessionCookie(cycle, FLASH_COOKIE, value);
    }
    const startsStream = cycle.isDownload && cycle.body === undefined;
    if (!isFinal && !startsStream) return;
    if (cycle.reply.hasBegun && this.#latest && this.#latest.text !== this.#host.encodeSession()) {
      const fix = 'change it before the first <al-flush> that follows a form, or use a stored session';
      throw new ApplicationError(
        'misuse',
        `The hidden state changed after a form that carries it had been sent; ${fix}`,
      );
    }
    if (!this.#isPending) return;
    const response = cycle.getPendingResponse();
    const cookies = [cycle.reply.sessionCookie, cycle.reply.signInCookie] as const;
    this.#shared.submissions.complete(this.submissionId as string, response && { response, cookies });
  }

  renewId(): void {
    this.#host.cycle.reply.headers.checkOpen();
    this.#replaceSignIn(false);
  }

  remove(): void {
    this.#replaceSignIn(true);
  }

  rollBack(): void {
    if (this.#isPending && this.#host.cycle.hasActionReturned)
      this.#shared.submissions.complete(this.submissionId as string, undefined);
  }

  release(): void {
    if (this.#isPending) this.#shared.submissions.end(this.submissionId as string);
    this.#isPending = false;
  }

  get #signIn(): string {
    this.#knownSignIn ??= this.#shared.signInCookie.read(this.#host.cycle);
    return this.#knownSignIn;
  }

  #replaceSignIn(isSignOut: boolean): void {
    const { cycle } = this.#host;
    // Every URL runs the start page, including that of a missing image.
    if (cycle.isProbe || wantsAsset(cycle.request)) return;
    this.#knownSignIn = this.#shared.signInCookie.replace(cycle, this.#signIn, isSignOut);
  }

  async #startSubmission({ origin }: FormRecord, isRevoked: boolean): Promise<void> {
    const { cycle } = this.#host;
    const { submissions, signInCookie } = this.#shared;
    const arrivedAt = Date.now();
    const id = await computeSubmissionId(cycle.request, origin.nonce);
    this.submissionId = id;
    while (submissions.getRunning(id)) await submissions.getRunning(id);
    const recorded = submissions.getResponse(id);
    // A sign-in or sign-out revokes its own form, whose repeat gets the new cookie for as long as that is valid.
    const newCookie = recorded?.cookies[1];
    const isRepeat = recorded && !isNewDownload(recorded.response, arrivedAt);
    if (isRepeat && (newCookie ? signInCookie.isFresh(newCookie) : !isRevoked)) {
      if (recorded.response.omitted) throw createAlreadyProcessedError();
      [cycle.reply.sessionCookie, cycle.reply.signInCookie] = recorded.cookies;
      return cycle.replay(recorded.response);
    }
    if (isRevoked) return;
    submissions.start(id);
    this.#isPending = true;
  }

  #sealState(): string {
    const [text, signIn] = [this.#host.encodeSession(), this.#signIn];
    if (this.#latest?.text !== text || this.#latest.signIn !== signIn) {
      const sealed = this.#host.cycle.settings.sealer.seal(text, this.#getScope('state', signIn), this.#shared.age);
      this.#latest = { text, signIn, value: signIn ? `2.${signIn}.${sealed}` : sealed };
    }
    return this.#latest.value;
  }

  /** Applications that share a secret do not accept each other's state. */
  #getScope(purpose: string, signIn = ''): SealScope {
    return { purpose: purpose + signIn, binding: this.#host.cycle.settings.base.given };
  }

  /** A message that is stale, or another application's, is no reason to reject the request. */
  #receiveFlashes(): void {
    const { request, settings, flashes } = this.#host.cycle;
    const text = settings.sealer.tryOpen(request.getCookie(FLASH_COOKIE) ?? '', this.#getScope('flash'));
    if (text === undefined) return;
    flashes.unshift(...JSON.parse(text));
    this.#hasFlashCookie = true;
  }
}

/** The session model in which each form carries the state, encrypted. */
export class HiddenFieldSessions extends SessionModel {
  readonly #age: number;

  /** `age` is the number of seconds for which a page can be submitted. Default: a day. */
  constructor({ age }: { readonly age?: number | undefined } = {}) {
    super();
    this.#age = positiveOption('sessionAge', age, 86_400);
  }

  /** @internal */
  attach({ sealer }: Settings): AttachedSessions {
    const age = this.#age;
    const shared = { age, signInCookie: new SignInCookie(sealer.secretIds, age), submissions: new RecentSubmissions() };
    return {
      formAge: age,
      isPerProcess: false,
      createHandler: (host) => new HiddenLocals(host, shared),
      endSession: () =>
        Promise.reject(
          new ApplicationError('misuse', 'Hidden-field sessions are kept by the browser and cannot be ended here'),
        ),
      close: async () => {},
    };
  }
}
