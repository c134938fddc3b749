import { UserError } from '../../../errors/classes.js';
import type { FileField } from '../../../http/uploads.js';
import { createMessage } from '../../../i18n/create-message.js';
import type { Namespace } from '../../../render/scope.js';
import { nodeCrypto } from '../../../session/random.js';
import type { RequestCycle } from '../../core/request-cycle.js';
import { collectFiles, getFileId, registerFile, type UploadSource } from './references.js';
import type { UploadStorage } from './storage.js';
import { createUploadIndex, parseUploadIndex, serializeUploadIndex, type UploadIndex } from './upload-index.js';

/** The key of the upload index among the stored values of a session. */
const INDEX_KEY = '__uploads__';

/** Thrown when a stored file is read after it has expired or been lost. */
export class UploadExpired extends UserError {
  readonly filename: string;

  constructor(filename: string) {
    super('session-expired', createMessage('form.fileGone', { filename }), { status: 410 });
    this.filename = filename;
  }
}

const getFileIds = (...groups: Iterable<FileField>[]): Set<string> =>
  new Set(groups.flatMap((files) => Array.from(files, getFileId)));

async function computeDigest(file: FileField): Promise<string> {
  const hash = nodeCrypto().createHash('sha256');
  for await (const chunk of file.pieces()) hash.update(chunk);
  return hash.digest('hex').slice(0, 32);
}

/**
 * The files of one session, during one request. A file is copied to the store only if the state or the session
 * still refers to it when they are saved.
 */
export class SessionUploads implements UploadSource {
  /** The files in the page's state and in `ctx.session`, as the request found them. */
  readonly inState = new Set<FileField>();
  readonly inSession = new Set<FileField>();
  readonly #storage: UploadStorage;
  readonly #cycle: RequestCycle;
  #index: UploadIndex | undefined;
  /** The index of a session that this request has removed. */
  #removedIndex: UploadIndex | undefined;
  /** By id: the files in the request, and those of them that fit the quota. */
  readonly #received = new Map<string, FileField>();
  readonly #reserved = new Map<string, FileField>();
  readonly #written = new Set<string>();
  readonly #replaced = new Set<string>();
  #consumedIds = new Set<string>();
  /** The files in what is to be stored. The first is undefined until the page's state has been encoded. */
  #savedInState: Set<FileField> | undefined;
  #savedInSession = new Set<FileField>();

  constructor(storage: UploadStorage, cycle: RequestCycle) {
    this.#storage = storage;
    this.#cycle = cycle;
    storage.startSweeping(cycle.settings.log);
  }

  get isInUse(): boolean {
    return this.#received.size > 0 || this.inState.size > 0 || this.inSession.size > 0;
  }

  decodeSession<Result>(values: Namespace, decode: () => Result): Result {
    const result = collectFiles(this, this.inSession, decode);
    if (INDEX_KEY in values) {
      this.#index = parseUploadIndex(values[INDEX_KEY]);
      delete values[INDEX_KEY];
    }
    return result;
  }

  encodeSession(values: Namespace, encode: () => string): string {
    this.#savedInSession = new Set();
    if (!this.#index?.entries.size) return collectFiles(this, this.#savedInSession, encode);
    values[INDEX_KEY] = serializeUploadIndex(this.#index);
    try {
      return collectFiles(this, this.#savedInSession, encode);
    } finally {
      delete values[INDEX_KEY];
    }
  }

  encodeState(encode: () => string): string {
    this.#savedInState ??= new Set();
    return collectFiles(this, this.#savedInState, encode);
  }

  /** Registers the request's `files`, so that a state can refer to them. */
  async receive(files: readonly FileField[]): Promise<void> {
    for (const file of files) {
      const id = await computeDigest(file);
      registerFile(file, id, this);
      this.#received.set(id, file);
    }
  }

  /** Returns what the keys of the encoded state's files start with, or undefined if it has none. */
  getKeyPrefix(): string | undefined {
    if (!this.#savedInState?.size) return undefined;
    this.#index ??= createUploadIndex();
    return this.#index.prefix;
  }

  /** Takes over the state's files from an ended session, as if they had come with the request. */
  async adoptFiles(openFile: (id: string, file: FileField) => Promise<FileField | undefined>): Promise<void> {
    for (const file of this.inState) {
      const id = getFileId(file);
      const content = id === '' || this.has(id) ? undefined : await openFile(id, file);
      if (content) this.#received.set(id, content);
    }
  }

  /** Removes from the index the files that the store has lost, so that an action does not fail halfway. */
  async removeLostFiles(): Promise<void> {
    const index = this.#index;
    if (!index) return;
    const listed = [...getFileIds(this.inState, this.inSession)].filter((id) => index.entries.has(id));
    const isPresent = await Promise.all(listed.map((id) => this.#storage.store.has(index.prefix + id)));
    for (const [position, id] of listed.entries()) if (!isPresent[position]) index.entries.delete(id);
  }

  has(id: string): boolean {
    return this.#received.has(id) || this.#index?.entries.has(id) === true;
  }

  /** Throws synchronously where it can, before `saveTo` has created an empty file. */
  read(file: FileField): AsyncIterable<Uint8Array> {
    const id = getFileId(file);
    const duplicate = this.#received.get(id);
    if (duplicate) return duplicate.pieces();
    const index = [this.#index, this.#removedIndex].find((each) => each?.entries.has(id));
    if (!index) throw new UploadExpired(file.filename);
    return this.#readStored(file, index);
  }

  reserveQuota(file: FileField, replaced: readonly FileField[]): boolean {
    const freed = new Set([...this.#replaced, ...getFileIds(replaced)]);
    const inUse = getFileIds(this.inState, this.inSession);
    const sizes = new Map<string, number>();
    for (const [id, { size, isEvictable }] of this.#index?.entries ?? []) {
      if (!freed.has(id) && (!isEvictable || inUse.has(id))) sizes.set(id, size);
    }
    for (const [id, { size }] of [...this.#reserved, [getFileId(file), file] as const]) sizes.set(id, size);
    if (!this.#fits([...sizes.values()])) return false;
    for (const id of freed) this.#replaced.add(id);
    this.#reserved.set(getFileId(file), file);
    return true;
  }

  /** Frees the quota of `files`, which the stored state refers to only until the page is rendered. */
  markEvictable(files: readonly FileField[]): void {
    this.#consumedIds = getFileIds(files);
  }

  /** Updates the store and the index to match what is about to be saved. `encodeSession` reports the session's files. */
  async prepareCommit(encodeSession: () => void): Promise<void> {
    const { isSaving, isRedirecting, request } = this.#cycle;
    if (!isSaving || this.#cycle.isSpeculative()) return;
    encodeSession();
    const isPost = request.getMethod() === 'POST';
    // After a download or a JSON response, the user still has the page as it was.
    const savedInState = this.#savedInState ?? (isRedirecting ? [] : this.inState);
    const referencedIds = getFileIds(savedInState, this.#savedInSession);
    for (const id of getFileIds(isPost ? this.inState : [], this.inSession)) {
      const entry = this.#index?.entries.get(id);
      if (entry) entry.isEvictable = !referencedIds.has(id);
    }
    for (const [id, file] of this.#received) {
      if (!referencedIds.has(id) || this.#written.has(id)) continue;
      this.#written.add(id);
      // The action has run, so its response stands. The next page reports the file as expired.
      await this.#write(id, file, referencedIds).catch((error) => {
        this.#cycle.settings.log.write('error', 'An upload could not be kept', { error });
      });
    }
    for (const [id, entry] of this.#index?.entries ?? []) entry.isEvictable ||= this.#consumedIds.has(id);
  }

  /** The session has been removed. Its files can be read until the request ends. */
  markRemoved(): void {
    this.#removedIndex ??= this.#index;
    this.#index = undefined;
  }

  /** Never rejects: files that remain are swept later. */
  deleteRemoved(): Promise<void> | undefined {
    const index = this.#removedIndex;
    if (!index || this.#cycle.isProbe) return undefined;
    this.#removedIndex = undefined;
    const deletions = Array.from(index.entries.keys(), async (id) => this.#storage.store.delete(index.prefix + id));
    return Promise.all(deletions).then(
      () => {},
      (error) => this.#cycle.settings.log.write('error', 'An upload could not be deleted', { error }),
    );
  }

  #fits(sizes: readonly number[]): boolean {
    const { maxFiles, maxBytes } = this.#storage;
    return sizes.length <= maxFiles && sizes.reduce((sum, size) => sum + size, 0) <= maxBytes;
  }

  async *#readStored(file: FileField, { prefix, entries }: UploadIndex): AsyncGenerator<Uint8Array> {
    let size = 0;
    const content = await this.#storage.store.read(prefix + getFileId(file));
    for await (const chunk of content ?? []) {
      size += chunk.length;
      yield chunk;
    }
    if (content && size === file.size) return;
    entries.delete(getFileId(file));
    throw new UploadExpired(file.filename);
  }

  async #write(id: string, file: FileField, referencedIds: ReadonlySet<string>): Promise<void> {
    const { store, ageMs, sweepIntervalMs } = this.#storage;
    this.#index ??= createUploadIndex();
    const { prefix, entries } = this.#index;
    const remaining = new Map([...entries].filter(([other]) => other !== id));
    const fits = (): boolean => this.#fits([file.size, ...Array.from(remaining.values(), ({ size }) => size)]);
    const evictable = [...remaining].flatMap(([other, { isEvictable }]) =>
      isEvictable && !referencedIds.has(other) ? [other] : [],
    );
    const evicted = [...evictable, ...this.#replaced].filter((other) => !fits() && remaining.delete(other));
    if (!fits()) return;
    const expires = Date.now() + ageMs;
    await store.write(prefix + id, file.pieces(), { size: file.size, expires: new Date(expires + sweepIntervalMs) });
    for (const other of [id, ...evicted]) entries.delete(other);
    entries.set(id, { size: file.size, expires, isEvictable: false });
    for (const other of evicted) await store.delete(prefix + other);
    this.#storage.sweepIfDue(this.#cycle.settings.log);
  }
}
