// A store for rate-limiter-flexible on Kysely. Its own stores accept neither node:sqlite nor a Kysely instance.
import type { RateLimiterRes, RateLimiterStoreAbstract } from 'rate-limiter-flexible';
import { loadKysely } from '../database/kysely.js';
import { onDemand } from '../text/on-demand.js';
import type { AuthDatabase } from './schema.js';

// The package's index would load some thirty stores.
const loadStoreClass = onDemand<typeof RateLimiterStoreAbstract>(() =>
  require('rate-limiter-flexible/lib/RateLimiterStoreAbstract.js'),
);
const loadResultClass = onDemand<typeof RateLimiterRes>(() => require('rate-limiter-flexible/lib/RateLimiterRes.js'));

interface Counter {
  readonly points: number;
  readonly expires_at: number | string;
}

export type RateLimiter = Pick<RateLimiterStoreAbstract, 'consume' | 'reward' | 'delete'>;

/** `consume` rejects with such a result when the limit is exceeded, and with an error when the database fails. */
export const isLimitExceeded = (reason: unknown): reason is RateLimiterRes => reason instanceof loadResultClass();

/** Allows `points` per key in a fixed window of `duration` seconds. */
export function createRateLimiter(
  database: AuthDatabase,
  options: { readonly keyPrefix: string; readonly points: number; readonly duration: number },
): RateLimiter {
  const { sql } = loadKysely();
  let nextSweepTime = 0;

  class KyselyRateLimiter extends loadStoreClass() {
    /** One statement, so that concurrent processes lose no count. */
    _upsert(key: string, points: number, durationMs: number): Promise<Counter> {
      const now = Date.now();
      const isExpired = sql`albatross_rate_limits.expires_at <= ${now}`;
      const sum = sql`albatross_rate_limits.points + ${points}`;
      return database.run(async (kysely) => {
        if (now >= nextSweepTime) {
          nextSweepTime = now + durationMs;
          await kysely.deleteFrom('albatross_rate_limits').where('expires_at', '<=', now).execute();
        }
        return kysely
          .insertInto('albatross_rate_limits')
          .values({ key, points: Math.max(points, 0), expires_at: now + durationMs })
          .onConflict((conflict) =>
            conflict.column('key').doUpdateSet({
              points: sql`CASE WHEN ${isExpired} OR ${sum} < 0 THEN excluded.points ELSE ${sum} END`,
              expires_at: sql`CASE WHEN ${isExpired} THEN excluded.expires_at ELSE albatross_rate_limits.expires_at END`,
            }),
          )
          .returning(['points', 'expires_at'])
          .executeTakeFirstOrThrow();
      });
    }

    async _delete(key: string): Promise<boolean> {
      const { numDeletedRows } = await database.run((kysely) =>
        kysely.deleteFrom('albatross_rate_limits').where('key', '=', key).executeTakeFirstOrThrow(),
      );
      return numDeletedRows > 0;
    }

    _getRateLimiterRes(_key: string, changedPoints: number, counter: Counter): RateLimiterRes {
      const points = Number(counter.points);
      const remainingMs = Math.max(Number(counter.expires_at) - Date.now(), 0);
      return new (loadResultClass())(
        Math.max(options.points - points, 0),
        remainingMs,
        points,
        points === changedPoints,
      );
    }
  }

  return new KyselyRateLimiter({ ...options, storeClient: database });
}
