import { onDemand } from '../text/on-demand.js';

export const nodeFs = onDemand<typeof import('node:fs')>('node:fs');
export const files = onDemand<typeof import('node:fs/promises')>('node:fs/promises');

export const PRIVATE_DIRECTORY = 0o700;
export const PRIVATE_FILE = 0o600;

/** The result of a file operation, or undefined if the file does not exist. */
export async function ifPresent<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Like `ifPresent`, for a synchronous `operation`. */
export function ignoreMissingFile<Result>(operation: () => Result): Result | undefined {
  try {
    return operation();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Flushes a file's content to disk, with one task in the thread pool. */
export function syncFile(path: string): Promise<void> {
  const { openSync, fdatasync, closeSync } = nodeFs();
  const descriptor = openSync(path, 'r+');
  return new Promise<void>((resolve, reject) => {
    fdatasync(descriptor, (error) => (error ? reject(error) : resolve()));
  }).finally(() => closeSync(descriptor));
}

/** Makes the creation, renaming or removal of a directory's entries survive a power cut. */
export async function syncDirectory(path: string): Promise<void> {
  // Windows cannot open a directory as a file.
  if (process.platform === 'win32') return;
  const handle = await ifPresent(files().open(path, 'r'));
  await handle?.sync().finally(() => handle.close());
}

/** In a world-writable `directory` such as /tmp, another user could forge a signed-in session at `path`. */
export function isUntrustedFile(path: string, directory: string): boolean {
  const owner = nodeFs().lstatSync(path, { throwIfNoEntry: false })?.uid;
  if (owner === undefined || owner === (process.geteuid?.() ?? owner)) return false;
  return (nodeFs().statSync(directory).mode & 0o002) !== 0;
}
