import type { Chunk } from '../../http/exchange.js';
import type { AppRequest } from '../../http/request.js';
import type { TransactionShape } from '../../languages/cheetah/runtime/web/transaction.js';
import { NEW_TRANSACTION } from '../../languages/cheetah/runtime/web/transaction-key.js';
import { SCOPE } from '../../template/private-keys.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { FieldText } from '../binding/entered-texts.js';
import type { FormBinding } from '../binding/form-binding.js';
import type { Flash } from '../sessions/flashes.js';
import { addFlash } from '../sessions/flashes.js';
import { FormContext } from './form-context.js';
import { CYCLE } from './request-cycle.js';
import type { DownloadOptions } from './response-context.js';
import type { Settings } from './settings.js';
import { getSubmittedInput } from './unsaved-input.js';

/** How a layer above the application, such as the forms library, extends it. */
export interface Plugin {
  /** Creates the `$request`, `$response` and `$session` of a Cheetah or PSP template. */
  createTransaction(ctx: RequestContext, template: object): TransactionShape;
}

/** Everything about one request that all kinds of application have: its response, its forms and its session. */
export abstract class RequestContext<Locals extends object = Record<string, unknown>> extends FormContext<Locals> {
  /** The application that is handling the request. */
  abstract readonly app: { saveSession(ctx: never): MaybePromise };
  readonly #plugins: readonly Plugin[];

  /** @internal */
  constructor(settings: Settings, binding: FormBinding, plugins: readonly Plugin[]) {
    super(settings, binding);
    this.#plugins = plugins;
  }

  /** @internal */
  [NEW_TRANSACTION](template: object): TransactionShape | undefined {
    return this.#plugins[0]?.createTransaction(this as unknown as RequestContext, template);
  }

  override setRequest(request: AppRequest): void {
    super.setRequest(request);
    this[SCOPE].output.client = {
      getTimeZone: () => this.timeZone,
      getCacheKey: (isPrivate) => this.getCacheKey(isPrivate),
      getFormCount: () => this.formCount,
    };
  }

  /** @internal See `Client`. */
  protected abstract getCacheKey(isPrivate: boolean): string | null | undefined;

  /** Sends content at once, past the buffer. The session is saved first. Await it to keep pace with the client. */
  override sendContent(data: Chunk): void | Promise<void> {
    return this.request.writeContent(typeof data === 'string' ? this.finishForms(data) : data);
  }

  /** The same for all repeats of the submitted form, so that a unique column can reject a second row. */
  get submissionId(): string | undefined {
    return this[CYCLE].session.submissionId;
  }

  /** Renders a template, awaiting its promises, and sends what it has at each `<al-flush>`. */
  override streamTemplate(name: string, names?: object): Promise<void> {
    return this[CYCLE].tasks.track(super.streamTemplate(name, names));
  }

  /** Responds with a file in place of a page. The session is unlocked while a stream is sent. */
  sendDownload(content: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>, options: DownloadOptions = {}): Promise<void> {
    this.describeDownload(options);
    this.beginDownload();
    return this[CYCLE].tasks.track(this.#sendChunks(content));
  }

  /** @internal Makes a file the response, and releases the session before its first chunk is sent. */
  beginDownload(): void {
    const cycle = this[CYCLE];
    cycle.hasResponse = cycle.isDownload = true;
    cycle.reply.beforeStreaming = async () => {
      await this.app.saveSession(this as never);
      cycle.isSessionUnlocked = true;
      await cycle.session.release();
    };
  }

  override resetContent(): void {
    super.resetContent();
    this[CYCLE].linkedAssets = undefined;
  }

  /** The application calls this. Called from a hook, it stores the session as it is so far. */
  saveSession(): MaybePromise {
    const { session, tasks, isEnding } = this[CYCLE];
    return isEnding ? session.commit(true) : tasks.track(session.commit(false));
  }

  /** Signs the user out: forgets the session's values, and deletes the stored session. */
  removeSession(): Promise<void> {
    const cycle = this[CYCLE];
    cycle.flashes = [];
    // The cookie of a new session could no longer be sent.
    if (cycle.reply.hasBegun) cycle.isSaving = false;
    return cycle.tasks.track(cycle.session.remove());
  }

  /** Gives the session a new id, and ends the old one with its forms and branches. Call it at sign-in. */
  renewSessionId(): void {
    this[CYCLE].session.renewId();
  }

  /** The session's id, in the models that have one. */
  sesid(): string | undefined {
    this[CYCLE].hasReadSession = true;
    return this[CYCLE].session.id;
  }

  /** With false, this request stores nothing. */
  setSaveSession(flag: boolean): void {
    this[CYCLE].isSaving = Boolean(flag);
  }

  /** Leaves a message for the next page that shows them, in this request or after a redirect. */
  flash(message: string, kind = 'info'): void {
    addFlash(this[CYCLE].flashes, { message, kind });
  }

  /** Returns the messages that have not been shown, which are then forgotten. */
  takeFlashes(): Flash[] {
    const cycle = this[CYCLE];
    cycle.hasReadSession ||= cycle.flashes.length > 0;
    return cycle.flashes.splice(0);
  }

  /** @internal Sets up the names that the error page of `error` sees. */
  prepareErrorPage(_error: unknown): void {}

  /** @internal Returns the user's input, to show again if the request fails. */
  getUnsavedInput(): FieldText[] {
    return getSubmittedInput(this[CYCLE]);
  }

  /** @internal Completes the hidden fields of the forms in `html`, which is about to be sent. */
  abstract finishForms(html: string): string;

  async #sendChunks(content: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>): Promise<void> {
    this.resetContent();
    if (typeof content === 'string' || content instanceof Uint8Array) {
      this[CYCLE].body = content;
      return;
    }
    // The source is started first: if it fails at once, as on a missing file, an error page can still be sent.
    for await (const chunk of content) await this.sendContent(chunk);
  }
}
