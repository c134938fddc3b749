// Limits password guesses and reset requests, across processes.
import { isIPv6 } from 'node:net';
import { requireOneOf } from '../loading/options.js';
import { positiveOption } from '../session/limits.js';
import type { RateLimiter } from './rate-limiter.js';
import { createRateLimiter, isLimitExceeded } from './rate-limiter.js';
import type { AuthDatabase } from './schema.js';
import { computeDigest } from './user.js';

/** The numbers of failed sign-ins that are allowed in one window. */
export interface ThrottleOptions {
  /** Default 600. */
  readonly windowSeconds?: number | undefined;
  /** For one account from one client. Default 5. */
  readonly perAccountAndClient?: number | undefined;
  /** For one account from all clients. Default 15. */
  readonly perAccount?: number | undefined;
  /** For all accounts from one client. Default 30. */
  readonly perClient?: number | undefined;
}

/** `retryTime` is set, in milliseconds since the epoch, if the attempt was not made because of a limit. */
export interface AttemptResult {
  readonly isValid: boolean;
  readonly retryTime?: number;
}

type Counter = readonly [limiter: RateLimiter, key: string];

const DEFAULTS = { windowSeconds: 600, perAccountAndClient: 5, perAccount: 15, perClient: 30 };
const MAX_RESET_EMAIL_COUNT = 3;

/** One subscriber has a whole /64 of IPv6 addresses, so that prefix identifies the client. */
function getClientKey(address = ''): string {
  const host = isIPv6(address) && URL.parse(`http://[${address.replace(/%.*/, '')}]`)?.hostname.slice(1, -1);
  if (!host) return address;
  if (/^::ffff:\w+:\w+$/.test(host)) return address.replace(/^::ffff:/i, '');
  const [head = [], tail = []] = host.split('::').map((part) => part.split(':').filter(Boolean));
  return [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail].slice(0, 4).join(':');
}

const refundAll = (counters: readonly Counter[]): Promise<unknown> =>
  Promise.all(counters.map(([limiter, key]) => limiter.reward(key)));

/** Takes a point from every counter, or from none and returns the time at which to retry. */
async function consumeAll(counters: readonly Counter[]): Promise<number | undefined> {
  for (const [index, [limiter, key]] of counters.entries()) {
    try {
      await limiter.consume(key);
    } catch (reason) {
      if (!isLimitExceeded(reason)) throw reason;
      await refundAll(counters.slice(0, index + 1));
      return Date.now() + reason.msBeforeNext;
    }
  }
  return undefined;
}

/** The points are taken before `verify` runs, so that concurrent guesses cannot exceed a limit. */
async function attempt(
  own: Counter,
  shared: readonly Counter[],
  verify: () => Promise<boolean>,
): Promise<AttemptResult> {
  const counters = [...shared.slice(0, 1), own, ...shared.slice(1)];
  const retryTime = await consumeAll(counters);
  if (retryTime !== undefined) return { isValid: false, retryTime };
  const isValid = await verify().catch(async (error) => {
    await refundAll(counters);
    throw error;
  });
  if (isValid) await Promise.all([own[0].delete(own[1]), refundAll(shared)]);
  return { isValid };
}

/** Keys are digests, because users sometimes type a password as their address. */
export class Throttle {
  readonly #limiters: Readonly<Record<'pair' | 'account' | 'client' | 'resetAccount' | 'resetClient', RateLimiter>>;

  constructor(database: AuthDatabase, options: ThrottleOptions = {}) {
    for (const name of Object.keys(options)) requireOneOf('throttle', name, Object.keys(DEFAULTS));
    const getOption = (name: keyof ThrottleOptions): number =>
      Math.ceil(positiveOption(`throttle.${name}`, options[name], DEFAULTS[name]));
    const createLimiter = (keyPrefix: string, points: number): RateLimiter =>
      createRateLimiter(database, { keyPrefix, points, duration: getOption('windowSeconds') });
    this.#limiters = {
      pair: createLimiter('pair', getOption('perAccountAndClient')),
      account: createLimiter('account', getOption('perAccount')),
      client: createLimiter('client', getOption('perClient')),
      resetAccount: createLimiter('reset-account', MAX_RESET_EMAIL_COUNT),
      resetClient: createLimiter('reset-client', getOption('perClient')),
    };
  }

  /** One client reaches its own limit for an account before the account's, so alone it cannot lock the user out. */
  attemptAsClient(email: string, address: string | undefined, verify: () => Promise<boolean>): Promise<AttemptResult> {
    const { pair, account, client } = this.#limiters;
    const clientKey = getClientKey(address);
    const shared: Counter[] = [
      [client, computeDigest(clientKey)],
      [account, computeDigest(email)],
    ];
    return attempt([pair, computeDigest(email, clientKey)], shared, verify);
  }

  /** For a browser that has signed in to the account before. No other client can use up this counter. */
  attemptAsKnownDevice(stamp: string, verify: () => Promise<boolean>): Promise<AttemptResult> {
    return attempt([this.#limiters.pair, computeDigest(stamp)], [], verify);
  }

  /** Returns the time at which to retry if the client has made too many requests. */
  countResetRequest(address: string | undefined): Promise<number | undefined> {
    return consumeAll([[this.#limiters.resetClient, computeDigest(getClientKey(address))]]);
  }

  /** Returns whether another message may be sent to `email`. */
  async countResetEmail(email: string): Promise<boolean> {
    return (await consumeAll([[this.#limiters.resetAccount, computeDigest(email)]])) === undefined;
  }
}
