import type { AppRequest } from '../../../http/request.js';
import { FileField } from '../../../http/uploads.js';
import { selectMessages } from '../../../i18n/select-messages.js';
import { MISSING } from '../../../python/values/index.js';
import type { Namespace } from '../../../render/scope.js';
import { settle } from '../../../text/maybe-promise.js';
import { fillPlaceholders } from '../../../text/placeholders.js';
import { type FieldReader, readCurrentValue } from '../../binding/current-values.js';
import { type FormManifest, getManifestFields, TYPE_CODES } from '../../binding/manifest.js';
import { isLiveChange } from '../live/protocol.js';
import { markConsumedFiles } from './containers.js';
import { removeExpiredFiles } from './expired-files.js';
import { collectFiles, isExpired, registerFile, reserveQuota } from './references.js';
import { type SessionUploads, UploadExpired } from './session-uploads.js';

interface Context extends FieldReader {
  readonly request: AppRequest;
  readonly session: object;
  readonly language: string | undefined;
  setValue(name: string, value: unknown): void;
}

interface State {
  readonly values: Namespace;
  readonly tagLocals: Namespace;
}

/** Notices are stored with the state under this name, so that they reach the page after a redirect. */
const NOTICES = '__uploads__';
type FileText = 'fileGone' | 'fileNoRoom';
type Notice = readonly [text: FileText, filename: string, blocksNextSubmission: boolean];

/** The uploads of one request to a page. The fields of form objects reserve quota for their own files, and report on them. */
export class PageUploads {
  readonly #sessionUploads: SessionUploads;
  readonly #ctx: Context;
  #tagLocals: Namespace = {};
  #values: object = {};
  /** The plain file inputs that submitted files, and the value at each path before binding. */
  readonly #previousValues = new Map<string, unknown>();
  #isRejected = false;

  constructor(sessionUploads: SessionUploads, ctx: Context) {
    this.#sessionUploads = sessionUploads;
    this.#ctx = ctx;
  }

  decoding<Decoded>(decode: () => Decoded): Decoded {
    return collectFiles(this.#sessionUploads, this.#sessionUploads.inState, decode);
  }

  encoding(encode: () => string): string {
    return this.#sessionUploads.encodeState(encode);
  }

  /** Registers the request's files, and checks that the stored ones still exist. */
  open(state: State, manifest: FormManifest | undefined): Promise<void> | undefined {
    const { request } = this.#ctx;
    this.#tagLocals = state.tagLocals;
    this.#values = state.values;
    const isPost = request.getMethod() === 'POST';
    const isSubmission = isPost && !isLiveChange(request);
    const files = isPost ? request.fieldNames().flatMap((name) => request.fieldFile(name)) : [];
    // A notice outlasts the live changes that typing causes.
    if (isSubmission || files.length > 0) {
      const notices = (state.tagLocals[NOTICES] ?? []) as Notice[];
      delete state.tagLocals[NOTICES];
      // The form may have been submitted before the notice of a live change could be seen.
      if (files.length === 0)
        for (const [text, filename, blocksSubmission] of notices) if (blocksSubmission) this.#addNotice(text, filename);
    }
    if (files.length === 0 && !this.#sessionUploads.isInUse) return undefined;
    for (const { name, typeCode, isRaw, metadata } of manifest ? getManifestFields(manifest) : []) {
      if (typeCode === TYPE_CODES.file && !isRaw && !metadata.isDisabled && request.fieldFile(name).length > 0)
        this.#previousValues.set(name, null);
    }
    return this.#sessionUploads
      .receive(files)
      .then(() => (isSubmission ? this.#sessionUploads.removeLostFiles() : undefined));
  }

  /** Call it before the form is merged. */
  recordPreviousValues(): void {
    for (const name of this.#previousValues.keys()) this.#previousValues.set(name, readCurrentValue(this.#ctx, name));
  }

  /** Call it once the form has been merged. A path whose files exceed the quota gets its previous value back. */
  reserveMergedFiles(): void {
    for (const [name, previousValue] of this.#previousValues) {
      const files = this.#ctx.request.fieldFile(name);
      const replaced = [previousValue].flat().filter((each) => each instanceof FileField);
      const rejected = files.filter((file) => !reserveQuota(file, replaced));
      for (const { filename } of rejected) this.#addNotice('fileNoRoom', filename);
      if (rejected.length === 0) continue;
      const accepted = files.filter((file) => !rejected.includes(file));
      this.#ctx.setValue(name, accepted.length > 0 || previousValue === MISSING ? accepted : previousValue);
    }
  }

  /** Call it when the state has all the submitted input: an expired file that was replaced needs no notice. */
  removeExpired({ values }: State): void {
    const { inState, inSession } = this.#sessionUploads;
    if ((inState.size === 0 && inSession.size === 0) || ![...inState, ...inSession].some(isExpired)) return;
    for (const file of removeExpiredFiles([values, this.#ctx.session])) {
      this.#addNotice('fileGone', file.filename);
      registerFile(file, '', this.#sessionUploads);
    }
  }

  /** An action does not run without a file that the user believes is attached. */
  runUnlessRejected(action: () => unknown): unknown {
    if (this.#isRejected) return undefined;
    return settle(
      action,
      (result) => {
        if (this.#sessionUploads.isInUse)
          this.#sessionUploads.markEvictable(markConsumedFiles([this.#values, this.#ctx.session]));
        return result;
      },
      (error) => {
        if (!(error instanceof UploadExpired)) throw error;
        return this.#addNotice('fileGone', error.filename);
      },
    );
  }

  getNotices(): string[] {
    const notices = (this.#tagLocals[NOTICES] ?? []) as Notice[];
    return notices.map(([key, filename]) =>
      fillPlaceholders(selectMessages(this.#ctx.language).form[key], { filename }),
    );
  }

  #addNotice(text: FileText, filename: string): void {
    this.#isRejected = true;
    const others = ((this.#tagLocals[NOTICES] ?? []) as Notice[]).filter((notice) => notice[1] !== filename);
    this.#tagLocals[NOTICES] = [...others, [text, filename, isLiveChange(this.#ctx.request)]];
  }
}
