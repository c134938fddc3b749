import { ApplicationError } from '../../errors/classes.js';
import type { Log } from '../../http/logger.js';
import type { AppRequest } from '../../http/request.js';
import type { BranchUpdate } from '../../session/branch-list.js';
import { positiveOption } from '../../session/limits.js';
import type { SessionOptions } from '../../session/manager.js';
import { SessionManager } from '../../session/manager.js';
import { MemorySessionStore } from '../../session/memory-store.js';
import type { SessionStore } from '../../session/store.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import type { SubmissionLimits } from './completed-submissions.js';
import { SessionCookie } from './session-cookie.js';
import type { SessionSettings } from './session-host.js';
import type { StoredResponse } from './stored-response.js';

export interface StoredSessionOptions extends SessionOptions {
  /** Closed with the application. Default: this process's memory. */
  readonly store?: SessionStore | undefined;
  /** Keeps a state for each page rendered, so that Back and other tabs resume their own. Default false. */
  readonly branching?: boolean | undefined;
  /** The most submissions that are remembered for one user. Default 200. */
  readonly maxSubmissions?: number | undefined;
}

/** A form lasts as long as its session is kept alive, by whichever tab, up to this many seconds. */
const FORM_AGE = 30 * 86_400;
const MAX_FAILED_COMMIT_LENGTH = 32 * 2 ** 20;
const EVICTION_LOG_INTERVAL_MS = 10_000;

/** What a request was about to store when the store failed. */
export interface FailedCommit {
  /** The state that the request had read. */
  readonly baseState: string;
  readonly contents: SessionContents;
  readonly response: StoredResponse | undefined;
}

/** What a request stores in its session. */
export interface SessionContents {
  readonly state: string;
  readonly branch?: string | undefined;
  readonly branchUpdates?: readonly BranchUpdate[] | undefined;
  readonly isAnonymous?: boolean | undefined;
}

function getCommitLength({ baseState, contents, response }: FailedCommit): number {
  const branchLength = contents.branchUpdates?.reduce((sum, { data = '' }) => sum + data.length, 0) ?? 0;
  const bodyLength = (response?.text ?? response?.bytes ?? '').length;
  return 1000 + baseState.length + contents.state.length + branchLength + bodyLength;
}

/** The first eviction is logged at once, and those that follow it in one line for each interval. */
function logEvictions(store: MemorySessionStore, log: Log): void {
  let pendingCount = 0;
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    timer = pendingCount === 0 ? undefined : setTimeout(flush, EVICTION_LOG_INTERVAL_MS).unref();
    if (pendingCount === 0) return;
    const fix = 'raise "maxSessions" or "maxBytes" of the MemorySessionStore, or use another store';
    log.write('warn', `The memory store is full and evicted ${pendingCount} session(s); ${fix}`);
    pendingCount = 0;
  };
  store.onEviction = (count) => {
    pendingCount += count;
    if (!timer) flush();
  };
}

/** What all requests of one application share to reach their stored sessions. */
export class SessionConfig implements SubmissionLimits {
  readonly manager: SessionManager;
  readonly cookie: SessionCookie;
  readonly maxSubmissions: number;
  readonly maxBytes: number;
  /** Seconds for which a form can be submitted. */
  readonly formAge: number;
  /** Whether another process would not see these sessions. */
  readonly isPerProcess: boolean;
  /** By submission id, so that a repeat can finish the commit without running the action. */
  readonly failedCommits = new BoundedCache<string, FailedCommit>(MAX_FAILED_COMMIT_LENGTH, getCommitLength);
  /** Whether sessions are in memory because no store was configured. */
  readonly #hasDefaultStore: boolean;
  #needsMemoryWarning: boolean;

  constructor(options: StoredSessionOptions, { sealer, log }: SessionSettings) {
    const { store = new MemorySessionStore() } = options;
    const memoryStore = store instanceof MemorySessionStore ? store : undefined;
    this.manager = new SessionManager(store, options, sealer.secretIds);
    this.cookie = new SessionCookie(options.appid ?? 'albatross', memoryStore?.instanceId ?? '');
    this.maxSubmissions = positiveOption('maxSubmissions', options.maxSubmissions, 200);
    this.maxBytes = this.manager.limits.maxBytes;
    this.formAge = Math.max(FORM_AGE, options.age ?? 0);
    this.isPerProcess = memoryStore !== undefined;
    this.#hasDefaultStore = !options.store;
    this.#needsMemoryWarning = !options.store && process.env.NODE_ENV === 'production';
    if (memoryStore) logEvictions(memoryStore, log);
  }

  /** Warns once if the memory store is in use in production without having been chosen. */
  warnOfDefaultStore(log: Log): void {
    if (!this.#needsMemoryWarning) return;
    this.#needsMemoryWarning = false;
    const fix = `Set the option "sessionServer" to a Redis server, or to 'memory' if that is what you want.`;
    log.write('warn', `Sessions are kept in memory and end with this process. ${fix}`);
  }

  /** Throws if the process, and the default store with it, ends after `request`. */
  checkStoreOutlives(request: AppRequest): void {
    if (!this.#hasDefaultStore || !request.getParam('GATEWAY_INTERFACE')) return;
    const fix = 'set the option "sessionDir" or "sessionServer"';
    throw new ApplicationError('misuse', `Under CGI, sessions in memory are lost after each request; ${fix}`);
  }

  endSession(id: string): Promise<boolean> {
    return this.manager.remove(id);
  }

  async close(): Promise<void> {
    await this.manager.store.close?.();
  }
}
