/**
 * Where the contents of uploads are stored. It needs no locks and knows no users: each session lists its own files.
 * A key is 64 hexadecimal digits, and always represents the same content.
 */
export interface UploadStore {
  /** Stores the content whole or not at all, over any with this key. It may be deleted from `expires` on. */
  write(key: string, content: AsyncIterable<Uint8Array>, details: { size: number; expires: Date }): Promise<void>;
  /** Undefined if there is no such key. */
  read(key: string): Promise<AsyncIterable<Uint8Array> | undefined>;
  has(key: string): Promise<boolean>;
  /** A key that is not there is no error. */
  delete(key: string): Promise<void>;
  /** Deletes what has expired. A store that does so by itself needs none. */
  sweep?(): Promise<void>;
}
