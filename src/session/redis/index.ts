export type { RedisClient, RedisStoreOptions, SentinelOptions } from './options.js';
export { RedisSessionStore } from './redis-store.js';
