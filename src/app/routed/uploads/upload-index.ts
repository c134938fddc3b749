// A session lists its stored files. This is a stored format:
//
//   [1, the session's prefix of keys, [id, size, when it expires, 1 if evictable]…]
//
// The prefix is random and leaves the server only sealed, so it outlives a change of the session's id and no one else can name it.
import { randomId } from '../../../session/random.js';

const VERSION = 1;

export interface IndexEntry {
  readonly size: number;
  readonly expires: number;
  /** The latest state no longer refers to it. It stays for the Back button until its quota is needed. */
  isEvictable: boolean;
}

type StoredIndex = [
  version: number,
  prefix: string,
  ...entries: [id: string, size: number, expires: number, evictable: number][],
];

export interface UploadIndex {
  readonly prefix: string;
  /** By id, oldest first. */
  readonly entries: Map<string, IndexEntry>;
}

export const createUploadIndex = (): UploadIndex => ({ prefix: randomId(), entries: new Map() });

/** Returns undefined for a later format, whose files then count as expired. */
export function parseUploadIndex(stored: unknown): UploadIndex | undefined {
  if (!Array.isArray(stored) || stored[0] !== VERSION) return undefined;
  const [, prefix, ...rows] = stored as StoredIndex;
  const live = rows.filter(([, , expires]) => expires > Date.now());
  return {
    prefix,
    entries: new Map(
      live.map(([id, size, expires, evictable]) => [id, { size, expires, isEvictable: evictable === 1 }]),
    ),
  };
}

export const serializeUploadIndex = ({ prefix, entries }: UploadIndex): StoredIndex => [
  VERSION,
  prefix,
  ...Array.from(entries, ([id, { size, expires, isEvictable }]): StoredIndex[2] => [
    id,
    size,
    expires,
    Number(isEvictable),
  ]),
];
