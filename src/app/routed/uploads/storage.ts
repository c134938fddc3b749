import { join, resolve } from 'node:path';
import { ApplicationError } from '../../../errors/classes.js';
import { didYouMean } from '../../../errors/suggest.js';
import type { Log } from '../../../http/logger.js';
import { onDemand } from '../../../text/on-demand.js';
import { DiskUploadStore } from './disk-store.js';
import { registerUploads } from './references.js';
import type { UploadStore } from './store.js';

const os = onDemand<typeof import('node:os')>('node:os');

export interface UploadOptions {
  /** A private directory. Default: one inside `sessionDir`, `uploadDir` or the system's temporary directory. */
  readonly dir?: string | undefined;
  /** Storage that several machines share, in place of a directory. */
  readonly store?: UploadStore | undefined;
  /** Bytes that one session may keep. Default 200 MiB. */
  readonly maxBytes?: number | undefined;
  /** Files that one session may keep. Default 100. */
  readonly maxFiles?: number | undefined;
  /** Seconds for which a file is kept after it was received. Default 14,400, which is four hours. */
  readonly age?: number | undefined;
}

interface Options {
  readonly uploads?: UploadOptions | undefined;
  readonly sessionDir?: string | undefined;
  readonly uploadDir?: string | undefined;
}

const NAMES = ['dir', 'store', 'maxBytes', 'maxFiles', 'age'];
const STORE_METHODS = ['write', 'read', 'has', 'delete'] as const;
const MAX_SWEEP_INTERVAL_MS = 600_000;
const MAX_AGE = 365 * 86_400;

function throwOptionError(reason: string): never {
  throw new ApplicationError('bad-argument', `The option "uploads" ${reason}`);
}

function checkOptions(options: UploadOptions): void {
  if (typeof options !== 'object' || options === null) throwOptionError('is an object, such as { dir, maxBytes, age }');
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown !== undefined)
    throwOptionError(`has no "${unknown}"${didYouMean(unknown, NAMES) || `; it has ${NAMES.join(', ')}`}`);
  const { dir, store, ...numbers } = options;
  for (const [name, value] of Object.entries(numbers)) {
    if (value !== undefined && !(typeof value === 'number' && value > 0))
      throwOptionError(`needs a number above 0 for "${name}", not "${value}"`);
  }
  if (dir !== undefined && (typeof dir !== 'string' || dir === ''))
    throwOptionError('needs the path of a directory for "dir"');
  if (dir !== undefined && store !== undefined) throwOptionError('takes "dir" or "store", not both');
  const missing = store !== undefined && STORE_METHODS.find((name) => typeof store?.[name] !== 'function');
  if (missing) throwOptionError(`has a store without the method "${missing}"`);
}

function createDiskStore({ uploads, sessionDir, uploadDir }: Options): UploadStore {
  const directory = uploads?.dir ?? (sessionDir && join(sessionDir, '.uploads'));
  if (directory) return new DiskUploadStore(resolve(directory), false);
  return new DiskUploadStore(resolve(uploadDir ?? os().tmpdir(), `albatross-kept-${process.getuid?.() ?? 0}`), true);
}

/** One application's store of uploads, its limits, and the sweeping of it. */
export class UploadStorage {
  readonly maxBytes: number;
  readonly maxFiles: number;
  readonly ageMs: number;
  /** The time between sweeps. A file outlasts its age by as much, so that an action that has begun can read it. */
  readonly sweepIntervalMs: number;
  readonly #options: Options;
  #store: UploadStore | undefined;
  #timer: NodeJS.Timeout | undefined;
  #sweptAt = Number.NEGATIVE_INFINITY;
  #sweeping: Promise<void> | undefined;

  constructor(options: Options) {
    const { uploads = {} } = options;
    checkOptions(uploads);
    this.#options = options;
    this.#store = uploads.store;
    this.maxBytes = uploads.maxBytes ?? 200 * 2 ** 20;
    this.maxFiles = uploads.maxFiles ?? 100;
    this.ageMs = Math.ceil(Math.min(uploads.age ?? 14_400, MAX_AGE) * 1000);
    this.sweepIntervalMs = Math.min(this.ageMs, MAX_SWEEP_INTERVAL_MS);
    registerUploads();
  }

  get store(): UploadStore {
    this.#store ??= createDiskStore(this.#options);
    return this.#store;
  }

  startSweeping(log: Log): void {
    if (this.#timer !== undefined) return;
    this.#timer = setInterval(() => this.#sweep(log), this.sweepIntervalMs);
    this.#timer.unref?.();
  }

  /** For a process that does not live until its timer, as under CGI. */
  sweepIfDue(log: Log): void {
    if (Date.now() - this.#sweptAt >= this.sweepIntervalMs) this.#sweep(log);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#sweeping;
  }

  #sweep(log: Log): void {
    this.#sweptAt = Date.now();
    this.#sweeping ??= Promise.resolve()
      .then(() => this.store.sweep?.())
      .catch((error) => log.write('error', 'Expired uploads could not be swept', { error }))
      .then(() => {
        this.#sweeping = undefined;
      });
  }
}
