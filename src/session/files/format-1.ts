// Reads and deletes sessions of format 1, in which each is a directory named `<SHA-256 of the key>.session`:
//
//   data           "1 <version> <age in ms>\n" and the data; its mtime is the session's last use
//   <id>.branch    "1\n" and a branch's data
//   free/ or held-<holder>-<end of lease>/    the lock, which is acquired by renaming it
import { join } from 'node:path';
import { files, ignoreMissingFile, isUntrustedFile, nodeFs } from '../file-system.js';
import { randomId } from '../random.js';
import type { SessionBranch } from '../store.js';

const SESSION_DIRECTORY = /^[0-9a-f]{64}\.session$/;
const REMOVED_DIRECTORY = /^[0-9a-f]{32}\.removed$/;
const LOCK_DIRECTORY = /^(?:free|held-\w+-(\d+))$/;
const DATA_HEADER = /^1 (\d+) (\d+)\n/;
const BRANCH_HEADER = '1\n';
const BRANCH_EXTENSION = '.branch';
const IMPORT_LEASE_MS = 3000;
/** An unreadable directory may be partly written, so the sweep preserves it this long. */
const UNREADABLE_RETENTION_MS = 7 * 86_400_000;
const RECURSIVE = { recursive: true, force: true, maxRetries: 2 };

export interface Format1Session {
  readonly version: number;
  readonly data: string;
  readonly expiresAt: number;
}

/** One session's directory. Methods are synchronous where they run inside a transaction. */
export class Format1Directory {
  readonly #parent: string;
  readonly #path: string;

  constructor(parent: string, keyHash: string) {
    this.#parent = parent;
    this.#path = join(parent, `${keyHash}.session`);
  }

  exists(): boolean {
    return nodeFs().existsSync(this.#path);
  }

  /** Returns undefined if the data file is missing, damaged or untrusted. */
  readSession(): Format1Session | undefined {
    const path = join(this.#path, 'data');
    const stats = nodeFs().statSync(path, { throwIfNoEntry: false });
    if (!stats || isUntrustedFile(path, this.#parent)) return undefined;
    const text = this.#readText('data');
    const header = DATA_HEADER.exec(text);
    if (!header) return undefined;
    return {
      version: Number(header[1]),
      data: text.slice(header[0].length),
      expiresAt: stats.mtimeMs + Number(header[2]),
    };
  }

  readBranches(): SessionBranch[] {
    return this.#listNames().flatMap((name) => {
      const text = name.endsWith(BRANCH_EXTENSION) ? this.#readText(name) : '';
      if (!text.startsWith(BRANCH_HEADER)) return [];
      return { id: name.slice(0, -BRANCH_EXTENSION.length), data: text.slice(BRANCH_HEADER.length) };
    });
  }

  /** Returns false while a process that writes format 1 has the lease, as during a rolling deploy. */
  acquireLock(now: number): boolean {
    const lock = this.#listNames()
      .map((name) => LOCK_DIRECTORY.exec(name))
      .find(Boolean);
    // A backup may have omitted the empty directory.
    if (!lock) return true;
    if (Number(lock[1]) > now) return false;
    const target = join(this.#path, `held-import-${now + IMPORT_LEASE_MS}`);
    const renameLock = (): boolean => {
      nodeFs().renameSync(join(this.#path, lock[0]), target);
      return true;
    };
    return ignoreMissingFile(renameLock) ?? false;
  }

  /** Ends the session atomically by renaming its directory, and then deletes that. */
  deleteDirectory(): void {
    const removedPath = join(this.#parent, `${randomId()}.removed`);
    ignoreMissingFile(() => nodeFs().renameSync(this.#path, removedPath));
    nodeFs().rmSync(removedPath, RECURSIVE);
  }

  isExpired(now: number): boolean {
    return (this.readSession()?.expiresAt ?? nodeFs().statSync(this.#path).mtimeMs + UNREADABLE_RETENTION_MS) <= now;
  }

  #listNames(): string[] {
    return ignoreMissingFile(() => nodeFs().readdirSync(this.#path)) ?? [];
  }

  #readText(name: string): string {
    return ignoreMissingFile(() => nodeFs().readFileSync(join(this.#path, name), 'utf8')) ?? '';
  }
}

/** Deletes the expired sessions of format 1 in `parent`. */
export async function sweepFormat1(parent: string): Promise<void> {
  for await (const { name } of await files().opendir(parent)) {
    try {
      if (REMOVED_DIRECTORY.test(name)) await files().rm(join(parent, name), RECURSIVE);
      if (!SESSION_DIRECTORY.test(name)) continue;
      const directory = new Format1Directory(parent, name.slice(0, 64));
      if (directory.isExpired(Date.now())) directory.deleteDirectory();
    } catch {
      // An error in one directory must not stop the sweep of the others.
    }
  }
}
