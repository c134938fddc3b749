import { SecurityError } from '../../errors/classes.js';
import { isPrefetch, isSafeMethod, wantsAsset } from '../../http/purpose.js';
import type { Reply } from '../../http/reply.js';
import type { AppRequest } from '../../http/request.js';
import { RECEIVE } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import type { Output } from '../../render/output.js';
import { randomId } from '../../session/random.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { isPromise } from '../../text/maybe-promise.js';
import type { FormRecord } from '../binding/form-record.js';
import type { Flash } from '../sessions/flashes.js';
import type { SessionHost } from '../sessions/session-host.js';
import type { StoredResponse } from '../sessions/stored-response.js';
import { applyResponse, captureDownload, captureResponse } from '../sessions/stored-response.js';
import { traceStep } from './operations.js';
import type { Settings } from './settings.js';
import { Tasks } from './tasks.js';

/** The key of a context's `RequestCycle`. Templates cannot reach a member that is named by a symbol. */
export const CYCLE = Symbol('cycle');

/** How one request loads and stores its session. Each kind of application has its own. */
export interface SessionHandler {
  readonly id: string | undefined;
  readonly submissionId: string | undefined;
  /** The values that are kept, as `$session` of a Cheetah page reads and writes them. */
  readonly values: SessionValues;
  /** Unless `isFinal`, the request continues and commits again. */
  commit(isFinal: boolean): MaybePromise;
  renewId(): void;
  remove(): MaybePromise;
  /** Undoes an early commit, after the request has failed. */
  rollBack(): MaybePromise;
  /** Lets the next request have the session. It never fails. */
  release(): MaybePromise;
}

export interface SessionValues {
  getNames(): string[];
  get(name: string): unknown;
  set(name: string, value: unknown): void;
  delete(name: string): void;
  /** Has the session stored even if it stays empty. */
  start?(): void;
}

/** One step of a pipeline, under the name by which it is traced. */
export type Step<Subject> = readonly [name: string, run: (subject: Subject) => unknown];

const createCrossSiteError = (): SecurityError =>
  new SecurityError('forbidden', createMessage('error.crossSiteForm'), { status: 403 });

/** The progress of one request: what it submitted, and what has been decided about its response. */
export class RequestCycle implements SessionHost {
  readonly settings: Settings;
  readonly tasks = new Tasks();
  /** Assigned by the context's constructor. */
  session!: SessionHandler;
  /** Assigned when `createContext` has returned. */
  request!: AppRequest;
  reply!: Reply;
  /** The record of the form that was submitted. */
  record: FormRecord | undefined;
  flashes: Flash[] = [];
  /** Set when the request runs a second time, because it conflicted with another while it had no lock. */
  needsLock = false;
  hasActionReturned = false;
  /** Set when the program has read the session through a member of the context. */
  hasReadSession = false;
  isSaving = true;
  isRedirecting = false;
  /** Set when no hook is left to run, so that saving the session also unlocks it. */
  isEnding = false;
  /** Set when the response has been decided, as by a download, and no page is to be rendered. */
  hasResponse = false;
  isDownload = false;
  isSessionUnlocked = false;
  /** The body of a response that was given whole. It is sent after the session has been saved. */
  body: string | Uint8Array | undefined;
  /** The stylesheets and scripts that the page links so far. */
  linkedAssets: Set<object> | undefined;
  readonly #output: Output;
  #initialHeaders: readonly string[] = [];
  #nonce: string | undefined;

  constructor(settings: Settings, output: Output) {
    this.settings = settings;
    this.#output = output;
  }

  /** For the Content-Security-Policy. */
  get nonce(): string {
    this.#nonce ??= randomId();
    return this.#nonce;
  }

  get isProbe(): boolean {
    const method = this.request.getMethod();
    return method === 'HEAD' || method === 'OPTIONS' || isPrefetch(this.request);
  }

  /** The application's path as the browser sees it; `''` at the root. */
  get basePath(): string {
    return this.settings.base.pathFor(this.request);
  }

  /** Returns whether no user will see the response, so that the request must change nothing. Call it after rendering. */
  isSpeculative(): boolean {
    if (this.isProbe) return true;
    return wantsAsset(this.request) && this.reply.headers.get('Content-Type')?.[0]?.startsWith('text/html') === true;
  }

  /**
   * Reads the fields, before the session so that a slow upload holds no lock. Over plain http a browser sends only
   * Origin, which a policy or a proxy can make look foreign, so that case waits for `rejectCrossSite`.
   */
  receive(includesQuery: boolean): MaybePromise {
    if (this.request.getHeader('sec-fetch-site') !== undefined) this.rejectCrossSite();
    return this.request[RECEIVE](includesQuery);
  }

  /** Call it when the session has been found, since the form's record may have proved the request to be ours. */
  rejectCrossSite(): void {
    if (!isSafeMethod(this.request.getMethod()) && this.request.isCrossSite()) throw createCrossSiteError();
  }

  readRecord(): FormRecord | undefined {
    this.#initialHeaders = this.reply.headers.items;
    this.record = this.settings.formRecords.read(this.request);
    return this.record;
  }

  /** Runs steps in order until one decides the response. It is synchronous until a step returns a promise. */
  runSteps<Subject>(steps: readonly Step<Subject>[], subject: Subject, startIndex = 0): MaybePromise {
    for (let index = startIndex; index < steps.length && !this.hasResponse; index++) {
      const [name, run] = steps[index] as Step<Subject>;
      const result = traceStep(this.request, name, run, subject);
      if (isPromise(result) || this.tasks.isBusy) {
        return this.finishStep(result).then(() => this.runSteps(steps, subject, index + 1));
      }
    }
  }

  getPendingResponse(): StoredResponse | undefined {
    if (this.isDownload) return captureDownload(this.reply, this.body);
    if (this.reply.hasBegun) return undefined;
    const page = this.#output.take();
    this.#output.write(page);
    const flashes = this.isRedirecting && this.flashes.length > 0 ? this.flashes : undefined;
    return captureResponse(this.reply, this.body ?? page, this.#initialHeaders, flashes);
  }

  /** Ends the request with the response to an earlier one. */
  replay(response: StoredResponse): void {
    this.body = applyResponse(this.reply, response);
    this.hasResponse = true;
  }

  /** Ends the request with a redirect, without the cost of an exception. */
  redirect(location: string, status?: number): void {
    this.isRedirecting = this.hasResponse = true;
    this.body = undefined;
    this.#output.reset();
    this.reply.redirect(location, status);
  }

  /** Waits for a step's `result`, and for the tasks that the step has started. */
  async finishStep(result: unknown): Promise<void> {
    await result;
    if (this.tasks.isBusy) await this.tasks.finish();
  }
}
