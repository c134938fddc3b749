export { decodeState } from './codec/decode.js';
export { encodeState } from './codec/encode.js';
export { type ClassOptions, registerClass, type StorableClass } from './codec/registry.js';
export { FileSessionStore, type FileStoreOptions } from './file-store.js';
export { SessionManager, type SessionOptions } from './manager.js';
export { MemorySessionStore, type MemoryStoreOptions } from './memory-store.js';
export { Sealer, type SealerOptions, type SealScope, type Secret } from './sealer.js';
export type { SaveOptions, Session } from './session.js';
export type { LedgerStore, SessionBranch, SessionChange, SessionClaim, SessionStore, StoredSession } from './store.js';
