import { PostgresSessionStore } from 'albatross-ts/postgres';
import { RedisSessionStore } from 'albatross-ts/redis';
import { onTestFinished } from 'vitest';
import { BACK_ENDS } from '../../session/support/workers.js';

/** Each `createStore` starts a server that stops when the test ends. */
export const SERVER_STORES = Object.entries({ Redis: RedisSessionStore, PostgreSQL: PostgresSessionStore }).map(
  ([name, Store]) => ({
    name,
    isInstalled: BACK_ENDS[name].isInstalled,
    async createStore() {
      const { options, dispose } = await BACK_ENDS[name].start();
      onTestFinished(dispose);
      return new Store(options.sessionServer);
    },
  }),
);
