// How options choose a session store.

import { required } from '../../errors/required.js';
import { FileSessionStore } from '../../session/file-store.js';
import { MemorySessionStore } from '../../session/memory-store.js';
import { isPostgresUrl, type PostgresPool, type PostgresStoreOptions } from '../../session/postgres/options.js';
import type { RedisStoreOptions } from '../../session/redis/index.js';
import type { SessionStore } from '../../session/store.js';
import { onDemand } from '../../text/on-demand.js';
import type { StoredSessionOptions } from './session-config.js';

const loadPostgres = onDemand<typeof import('../../session/postgres/postgres-store.js')>(() =>
  require('../../session/postgres/postgres-store.js'),
);
const loadRedis = onDemand<typeof import('../../session/redis/redis-store.js')>(() =>
  require('../../session/redis/redis-store.js'),
);

interface CookieSessionOptions {
  /** The name of the cookie. Applications that set the same appid and have one store share sessions. Default `'albatross'`. */
  readonly sessionAppid?: string | undefined;
  /** Seconds that an unused session lives. Default 1800. */
  readonly sessionAge?: number | undefined;
  /** Limits on a session's size, locks, branches and submissions. */
  readonly sessionLimits?: Omit<StoredSessionOptions, 'appid' | 'age' | 'store' | 'branching'> | undefined;
  /** Keeps a state for each page drawn, so that Back and other tabs resume their own. Default false. */
  readonly branching?: boolean | undefined;
}

export interface SessionServerOptions extends CookieSessionOptions {
  /**
   * A Redis or Valkey server, by host name, URL or options; PostgreSQL, by URL, options or `pg.Pool`; `'memory'`,
   * the default; or a store of your own.
   */
  readonly sessionServer?: string | RedisStoreOptions | PostgresStoreOptions | PostgresPool | SessionStore | undefined;
  /** The port that goes with a host name. Default 34343. */
  readonly serverPort?: number | undefined;
}

export interface SessionFileOptions extends CookieSessionOptions {
  /** A private folder, made when it is first needed. */
  readonly sessionDir: string;
}

export interface AnyStoreOptions extends SessionServerOptions {
  /** Keeps sessions in files in this private folder, in place of `sessionServer`. */
  readonly sessionDir?: string | undefined;
}

function inStore(options: CookieSessionOptions, store: SessionStore | undefined): StoredSessionOptions {
  const { sessionLimits, sessionAppid: appid, sessionAge: age, branching } = options;
  return { ...sessionLimits, appid, age, branching, store };
}

const isFromPg = (server: object): server is PostgresPool =>
  'query' in server || 'connectionString' in server || ('connect' in server && !('call' in server));

function storeFrom(server: Extract<SessionServerOptions['sessionServer'], object>): SessionStore {
  if ('acquire' in server) return server;
  // A client or the options of pg are refused there, and not taken for the address of a Redis server.
  if (isFromPg(server)) return new (loadPostgres().PostgresSessionStore)({ pool: server });
  return 'pool' in server || isPostgresUrl(server.url)
    ? new (loadPostgres().PostgresSessionStore)(server)
    : new (loadRedis().RedisSessionStore)(server);
}

function serverStore({ sessionServer: server, serverPort: port }: SessionServerOptions): SessionStore | undefined {
  if (typeof server === 'object') return storeFrom(server);
  if (isPostgresUrl(server)) return new (loadPostgres().PostgresSessionStore)({ url: server });
  if (server === 'memory') return new MemorySessionStore();
  if (server === undefined && port === undefined) return undefined;
  return new (loadRedis().RedisSessionStore)(server?.includes('://') ? { url: server } : { host: server, port });
}

export const onServer = (options: SessionServerOptions): StoredSessionOptions => inStore(options, serverStore(options));

export const inFiles = (options: SessionFileOptions): StoredSessionOptions =>
  inStore(options, new FileSessionStore(required('sessionDir', options.sessionDir)));

export const inAnyStore = (options: AnyStoreOptions): StoredSessionOptions =>
  inStore(options, options.sessionDir === undefined ? serverStore(options) : new FileSessionStore(options.sessionDir));
