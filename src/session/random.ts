import { onDemand } from '../text/on-demand.js';

export const nodeCrypto = onDemand<typeof import('node:crypto')>('node:crypto');

// One call into OpenSSL costs as much as a whole in-memory session lookup, so bytes are drawn in bulk.
const POOL_BYTES = 4096;
let pool = Buffer.alloc(0);
let used = 0;

/** Returns the offset in `pool` of `count` bytes that have not been used. */
function reserveBytes(count: number): number {
  if (used + count > pool.length) {
    pool = nodeCrypto().randomBytes(POOL_BYTES);
    used = 0;
  }
  used += count;
  return used - count;
}

/** Bytes from the system's secure generator, each handed out once. */
export function randomBytes(count: number): Buffer {
  const start = reserveBytes(count);
  return pool.subarray(start, start + count);
}

/** 128 random bits. Hexadecimal, because ids become file names and some file systems ignore case. */
export function randomId(): string {
  const start = reserveBytes(16);
  return pool.toString('hex', start, start + 16);
}

const ID = /^[0-9a-f]{32}$/;

export function isId(text: unknown): text is string {
  return typeof text === 'string' && ID.test(text);
}
