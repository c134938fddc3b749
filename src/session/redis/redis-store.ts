import { messageOf } from '../../errors/classes.js';
import { durationOption } from '../limits.js';
import { nodeCrypto, randomBytes } from '../random.js';
import {
  getExpiryTolerance,
  type LedgerStore,
  type SessionChange,
  type SessionClaim,
  type StoredSession,
} from '../store.js';
import { Connection } from './connection.js';
import type { RedisStoreOptions } from './options.js';
import { FORMAT, SCRIPTS, type ScriptName } from './scripts.js';
import { SentinelConnection } from './sentinel.js';

const SAVE_OUTCOMES = ['missing', 'conflict', 'saved'] as const;

/** `acquire` alone returns the last two. */
type SessionReply = [version: string, data: string, branch: string, savedLedger?: string, appendedEntries?: string];

function parseSession([version, data, branch, savedLedger = FORMAT, entries = '']: SessionReply): StoredSession {
  return {
    version: Number(version),
    data: data.slice(FORMAT.length),
    branch: branch.startsWith(FORMAT) ? branch.slice(FORMAT.length) : undefined,
    ledger: savedLedger.slice(FORMAT.length) + entries || undefined,
  };
}

/**
 * Sessions in Redis 5 or later, or Valkey: one server, a Cluster or Sentinel. Locking and loading is one round trip, saving and
 * unlocking another. It needs the `ioredis` package, and connects when it is first used.
 *
 * @example new RedisSessionStore({ url: process.env.REDIS_URL })
 */
export class RedisSessionStore implements LedgerStore {
  readonly #connection: Connection | SentinelConnection;
  readonly #prefix: string;
  readonly #digests: Partial<Record<ScriptName, string>> = {};

  constructor(options: RedisStoreOptions | string = {}) {
    const given = typeof options === 'string' ? { url: options } : options;
    const timeoutMs = durationOption('timeoutMs', given.timeoutMs, 3000);
    this.#connection =
      given.sentinel && !given.client
        ? new SentinelConnection(given, given.sentinel, timeoutMs)
        : new Connection(given, timeoutMs);
    this.#prefix = given.prefix ?? 'albatross:';
  }

  async create(claim: SessionClaim, change: SessionChange): Promise<void> {
    await this.save(claim, change);
  }

  async reserve(claim: SessionClaim, change: SessionChange): Promise<void> {
    await this.#run('reserve', claim, 0, [FORMAT + change.data, FORMAT + (change.ledger ?? '')]);
  }

  async acquire(claim: SessionClaim, branchId = ''): Promise<StoredSession | 'busy' | 'missing'> {
    const reply = await this.#run('acquire', claim, claim.leaseMs, [branchId, claim.ledgerEntry ?? '']);
    if (Array.isArray(reply)) return parseSession(reply as SessionReply);
    return Number(reply) === 0 ? 'missing' : 'busy';
  }

  async readUnlocked(claim: SessionClaim, branchId = ''): Promise<StoredSession | 'missing'> {
    const reply = await this.#run('readUnlocked', claim, getExpiryTolerance(claim), [branchId]);
    return Array.isArray(reply) ? parseSession(reply as SessionReply) : 'missing';
  }

  async compareAndSet(claim: SessionClaim, version: number, data: string): Promise<boolean> {
    const token = randomBytes(9).toString('base64url');
    return Number(await this.#run('compareAndSet', claim, 0, [version, FORMAT + data, token])) === 1;
  }

  async save(claim: SessionClaim, change: SessionChange): Promise<'saved' | 'conflict' | 'missing'> {
    const { version, data, ledger, branch, drop, hold } = change;
    const args = [version, FORMAT + data, ledger === undefined ? '' : FORMAT + ledger];
    if (branch || drop.length > 0) args.push(branch?.id ?? '', FORMAT + (branch?.data ?? ''), ...drop);
    return SAVE_OUTCOMES[Number(await this.#run('save', claim, hold ? claim.leaseMs : 0, args)) as 0 | 1 | 2];
  }

  async extend(claim: SessionClaim): Promise<void> {
    await this.#run('extend', claim, claim.leaseMs, []);
  }

  async release(claim: SessionClaim): Promise<void> {
    await this.#run('release', claim, 0, []);
  }

  async remove(key: string): Promise<boolean> {
    return Number(await this.#connection.send('del', [this.#prefix + key])) > 0;
  }

  /** Disconnects, unless the client is the caller's own. A later call connects again. */
  async close(): Promise<void> {
    this.#connection.close();
  }

  #run(script: ScriptName, claim: SessionClaim, leaseMs: number, rest: (string | number)[]): Promise<unknown> {
    this.#digests[script] ??= nodeCrypto().createHash('sha1').update(SCRIPTS[script]).digest('hex');
    const args = [this.#digests[script], 1, this.#prefix + claim.key, claim.holder, leaseMs, claim.ageMs, ...rest];
    return this.#connection.send('evalsha', args).catch((error: unknown) => {
      // A server forgets its scripts when it restarts.
      if (!messageOf(error).includes('NOSCRIPT')) throw error;
      return this.#connection.send('eval', args.with(0, SCRIPTS[script]));
    });
  }
}
