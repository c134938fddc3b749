// What must outlast a session so that its forms can be resumed. Each item is an entry of the session store, under a key
// that no session cookie can name. Both kinds are stored formats:
//
//   a parked form: the sealed JSON [1, URL, captured fields]
//   a backup: the latest version of a visit whose state is too large for its forms to carry, as in view-state/format.ts
import { GROUP_ID_LENGTH } from '../../../session/branch-list.js';
import { SessionManager } from '../../../session/manager.js';
import { nodeCrypto } from '../../../session/random.js';
import type { Sealer, SealScope } from '../../../session/sealer.js';
import type { SessionConfig } from '../../sessions/session-config.js';
import type { CapturedFields } from '../captured-fields.js';

const VERSION = 1;
/** Seconds. It equals the default age of uploads. */
export const PARKED_AGE = 14_400;
/** Sealing adds a third, and a header. */
const SEALED_OVERHEAD = 1.5;

export interface ParkedForm {
  readonly url: string;
  readonly fields: CapturedFields;
}

const getScope = (id: string): SealScope => ({ purpose: 'parked', binding: id });

const getBackupId = (userId: string, branchId: string): string =>
  nodeCrypto()
    .hash('sha256', branchId.slice(0, GROUP_ID_LENGTH) + userId)
    .slice(0, 32);

export class ParkedStore {
  readonly #manager: SessionManager;
  readonly #sealer: Sealer;

  constructor({ manager, maxBytes }: SessionConfig, sealer: Sealer) {
    const options = { appid: 'albatross.parked', age: PARKED_AGE, maxBytes: Math.ceil(maxBytes * SEALED_OVERHEAD) };
    this.#manager = new SessionManager(manager.store, options);
    this.#sealer = sealer;
  }

  /** Returns the id of the new entry. Throws `limit-exceeded` if `form` is too large. */
  async add({ url, fields }: ParkedForm): Promise<string> {
    const entry = this.#manager.create();
    await entry.save(this.#sealer.seal(JSON.stringify([VERSION, url, fields]), getScope(entry.id), PARKED_AGE));
    return entry.id;
  }

  async read(id: string): Promise<ParkedForm | undefined> {
    const sealed = (await this.#manager.read(id))?.state;
    const [version, url, fields] = JSON.parse((sealed && this.#sealer.tryOpen(sealed, getScope(id))) ?? '[]');
    return version === VERSION ? { url, fields } : undefined;
  }

  /** Replaces the backup of the visit that `branchId` belongs to. A store without `reserve` has no backups. */
  async writeBackup(userId: string, branchId: string, version: string): Promise<void> {
    const id = getBackupId(userId, branchId);
    let entry = await this.#manager.open(id);
    if (!entry) {
      await this.#manager.reserve(id);
      entry = await this.#manager.open(id);
    }
    await entry?.save(version, { isAnonymous: true });
  }

  async readBackup(userId: string, branchId: string): Promise<string | undefined> {
    return (await this.#manager.read(getBackupId(userId, branchId)))?.state;
  }

  /** Returns whether the entry existed, so that only one of two concurrent requests resumes it. */
  remove(id: string): Promise<boolean> {
    return this.#manager.remove(id);
  }
}
