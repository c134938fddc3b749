// A file is named by its key, and its time of modification is when it expires. While it is written its name has a
// random suffix, and its time is that of the last write.
import { join } from 'node:path';
import { ApplicationError } from '../../../errors/classes.js';
import { files, ifPresent, PRIVATE_FILE } from '../../../session/file-system.js';
import { randomId } from '../../../session/random.js';
import type { UploadStore } from './store.js';

const NAME = /^[0-9a-f]{64}(\.[0-9a-f]{32})?$/;
/** A temporary file that has not grown for so long was left by a process that died. */
const TEMPORARY_FILE_AGE_MS = 3_600_000;

/** Keeps uploads in one directory, which any number of processes may share. */
export class DiskUploadStore implements UploadStore {
  readonly #directory: string;
  readonly #hasSharedParent: boolean;

  /** In a shared parent, such as the system's temporary directory, another user could have created `directory` first. */
  constructor(directory: string, hasSharedParent: boolean) {
    this.#directory = directory;
    this.#hasSharedParent = hasSharedParent;
  }

  async write(key: string, content: AsyncIterable<Uint8Array>, { expires }: { expires: Date }): Promise<void> {
    await files().mkdir(this.#directory, { recursive: true, mode: 0o700 });
    const path = await this.#getPath(key);
    const temporaryPath = `${path}.${randomId()}`;
    try {
      await files().writeFile(temporaryPath, content, { flag: 'wx', mode: PRIVATE_FILE });
      await files().utimes(temporaryPath, expires, expires);
      await files().rename(temporaryPath, path);
    } catch (error) {
      await files().rm(temporaryPath, { force: true });
      throw error;
    }
  }

  async read(key: string): Promise<AsyncIterable<Uint8Array> | undefined> {
    return (await ifPresent(files().open(await this.#getPath(key))))?.createReadStream();
  }

  async has(key: string): Promise<boolean> {
    return (await ifPresent(files().stat(await this.#getPath(key)))) !== undefined;
  }

  async delete(key: string): Promise<void> {
    await files().rm(await this.#getPath(key), { force: true });
  }

  async sweep(): Promise<void> {
    const directory = await this.#getPath('');
    for (const name of (await ifPresent(files().readdir(directory))) ?? []) {
      const [isOurs, isTemporary] = NAME.exec(name) ?? [];
      const status = isOurs ? await ifPresent(files().stat(join(directory, name))) : undefined;
      if (status && status.mtimeMs + (isTemporary ? TEMPORARY_FILE_AGE_MS : 0) < Date.now())
        await files().rm(join(directory, name), { force: true });
    }
  }

  async #getPath(key: string): Promise<string> {
    const user = this.#hasSharedParent ? process.getuid?.() : undefined;
    const status = user === undefined ? undefined : await ifPresent(files().lstat(this.#directory));
    if (status && (!status.isDirectory() || status.uid !== user || status.mode & 0o077)) {
      const fix = 'remove it, or name another with the option uploads.dir';
      throw new ApplicationError('misuse', `${this.#directory} is not a private directory of this user; ${fix}`);
    }
    return join(this.#directory, key);
  }
}
