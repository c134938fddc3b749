export type { PostgresClient, PostgresPool, PostgresStoreOptions } from './options.js';
export { PostgresSessionStore } from './postgres-store.js';
export { sessionSchema } from './statements.js';
