import { EvictedKeys } from './evicted-keys.js';
import { positiveOption, tooLarge } from './limits.js';
import { randomId } from './random.js';
import type { LedgerStore, SessionChange, SessionClaim, StoredSession } from './store.js';

export interface MemoryStoreOptions {
  /** Default 100,000. */
  readonly maxSessions?: number;
  /** The most bytes of text in all sessions together. Default 128 MiB. */
  readonly maxBytes?: number;
}

/** A session is oversized above this multiple of `maxBytes / maxSessions`, and above `MIN_OVERSIZED_BYTES`. */
const OVERSIZED_FACTOR = 32;
const MIN_OVERSIZED_BYTES = 16_384;

/** One character outside Latin-1 makes V8 store a whole string in two bytes per character. */
function getByteSize(text: string | undefined = ''): number {
  const bytes = Buffer.byteLength(text);
  return bytes === text.length ? bytes : Math.max(bytes, 2 * text.length);
}

/** A node of a circular LRU list. A Map's insertion order would do, but repeatedly taking its first key is slow. */
class Entry {
  readonly key: string;
  older: Entry = this;
  newer: Entry = this;
  version = 0;
  data = '';
  ledger = '';
  branches: Map<string, string> | undefined;
  size = 0;
  dataSize = 0;
  ledgerSize = 0;
  priority = 0;
  /** Whether a request has read the session since it was created. */
  isRevisited = false;
  /** Orders entries of different lists by their last use. */
  useSequence = 0;
  expiresAt = 0;
  holder: string | undefined;
  leaseEndsAt = 0;

  constructor(key: string) {
    this.key = key;
  }

  isLeased(now: number): boolean {
    return this.holder !== undefined && this.leaseEndsAt > now;
  }

  unlink(): void {
    this.older.newer = this.newer;
    this.newer.older = this.older;
  }

  /** Makes this entry the newest of the list whose sentinel node is `list`. */
  moveTo(list: Entry): void {
    this.unlink();
    this.older = list.older;
    this.newer = list;
    this.older.newer = this;
    list.older = this;
  }

  getBranch(id: string | undefined): string | undefined {
    return id === undefined ? undefined : this.branches?.get(id);
  }

  /** Replaces or deletes a branch, and returns the growth in bytes. */
  setBranch(id: string, data: string | undefined): number {
    this.branches ??= new Map();
    const previousSize = getByteSize(this.branches.get(id));
    if (data === undefined) this.branches.delete(id);
    else this.branches.set(id, data);
    return getByteSize(data) - previousSize;
  }
}

/** The sentinel nodes of the two LRU lists for sessions that have the same `priority` and `isRevisited`. */
interface ListPair {
  readonly normal: Entry;
  readonly oversized: Entry;
}

type PriorityLists = readonly [unvisited: ListPair, revisited: ListPair];

const createListPair = (): ListPair => ({ normal: new Entry(''), oversized: new Entry('') });

/**
 * Sessions in this process, lost when it ends. A full store evicts the lowest priority first. Within a priority it
 * evicts sessions that were never read again, then the least recently used; oversized ones first if bytes are short.
 */
export class MemorySessionStore implements LedgerStore {
  /** @internal Differs between instances, and so between processes and across restarts. */
  readonly instanceId: string = randomId();
  /** @internal Called after a write that evicted unexpired sessions. */
  onEviction: ((count: number) => void) | undefined;
  readonly #entries = new Map<string, Entry>();
  readonly #listsByPriority = [0, 1, 2].map((): PriorityLists => [createListPair(), createListPair()]);
  readonly #allLists = this.#listsByPriority.flat().flatMap(({ normal, oversized }) => [normal, oversized]);
  readonly #maxSessions: number;
  readonly #maxBytes: number;
  readonly #oversizedThreshold: number;
  #evictedKeys: EvictedKeys | undefined;
  #totalBytes = 0;
  #oversizedBytes = 0;
  #useCount = 0;
  #sweptAt = 0;

  constructor(options: MemoryStoreOptions = {}) {
    this.#maxSessions = positiveOption('maxSessions', options.maxSessions, 100_000);
    this.#maxBytes = positiveOption('maxBytes', options.maxBytes, 2 ** 27);
    const bytesPerSession = this.#maxBytes / this.#maxSessions;
    this.#oversizedThreshold = Math.max(OVERSIZED_FACTOR * bytesPerSession, MIN_OVERSIZED_BYTES);
  }

  /** The number of sessions held. */
  get size(): number {
    return this.#entries.size;
  }

  async create(claim: SessionClaim, change: SessionChange): Promise<void> {
    const previous = this.#entries.get(claim.key);
    if (previous) this.#deleteEntry(previous);
    this.#writeEntry(new Entry(claim.key), claim, change, Date.now());
  }

  /** Does nothing for the key of an evicted session: its ledger is lost, so a replayed submission would run again. */
  async reserve(claim: SessionClaim, change: SessionChange): Promise<void> {
    const now = Date.now();
    if (this.#findEntry(claim.key, now) || this.#evictedKeys?.has(claim.key, now)) return;
    this.#writeEntry(new Entry(claim.key), claim, change, now);
  }

  async acquire(claim: SessionClaim, branchId?: string): Promise<StoredSession | 'busy' | 'missing'> {
    const now = Date.now();
    const entry = this.#findEntry(claim.key, now);
    if (!entry) return 'missing';
    if (entry.isLeased(now)) return 'busy';
    const { version, data, ledger } = entry;
    const { ledgerEntry } = claim;
    if (ledgerEntry && !ledger.includes(ledgerEntry)) {
      entry.ledger += ledgerEntry;
      entry.ledgerSize += ledgerEntry.length;
      this.#resizeEntry(entry, entry.size + ledgerEntry.length);
    }
    entry.isRevisited = true;
    this.#startLease(entry, claim, now);
    this.#enforceLimits(entry, now);
    return { version, data, branch: entry.getBranch(branchId), ledger: ledger || undefined };
  }

  readUnlocked(claim: SessionClaim, branchId?: string): StoredSession | 'missing' {
    const now = Date.now();
    const entry = this.#findEntry(claim.key, now);
    if (!entry) return 'missing';
    entry.isRevisited = true;
    this.#touchEntry(entry, claim, now);
    return { version: entry.version, data: entry.data, branch: entry.getBranch(branchId) };
  }

  compareAndSet(claim: SessionClaim, version: number, data: string): boolean {
    const now = Date.now();
    const entry = this.#findEntry(claim.key, now);
    if (entry?.version !== version || entry.isLeased(now)) return false;
    this.#writeEntry(entry, claim, { version, data, branch: undefined, drop: [], hold: false }, now);
    return true;
  }

  async save(claim: SessionClaim, change: SessionChange): Promise<'saved' | 'conflict' | 'missing'> {
    const now = Date.now();
    const entry = this.#findEntry(claim.key, now);
    if (!entry) return 'missing';
    if (entry.holder !== claim.holder || entry.version !== change.version) return 'conflict';
    this.#writeEntry(entry, claim, change, now);
    return 'saved';
  }

  async extend(claim: SessionClaim): Promise<void> {
    const now = Date.now();
    const entry = this.#findEntry(claim.key, now);
    if (entry?.holder === claim.holder) this.#startLease(entry, claim, now);
  }

  async release(claim: SessionClaim): Promise<void> {
    const entry = this.#entries.get(claim.key);
    if (entry?.holder === claim.holder) entry.holder = undefined;
  }

  async remove(key: string): Promise<boolean> {
    const entry = this.#findEntry(key, Date.now());
    if (entry) this.#deleteEntry(entry);
    return entry !== undefined;
  }

  #findEntry(key: string, now: number): Entry | undefined {
    const entry = this.#entries.get(key);
    if (!entry || entry.expiresAt > now) return entry;
    this.#deleteEntry(entry);
    return undefined;
  }

  #startLease(entry: Entry, claim: SessionClaim, now: number): void {
    entry.holder = claim.holder;
    entry.leaseEndsAt = now + claim.leaseMs;
    this.#touchEntry(entry, claim, now);
  }

  #touchEntry(entry: Entry, claim: SessionClaim, now: number): void {
    entry.expiresAt = now + claim.ageMs;
    entry.useSequence = ++this.#useCount;
    const lists = (this.#listsByPriority[entry.priority] as PriorityLists)[entry.isRevisited ? 1 : 0];
    entry.moveTo(entry.size > this.#oversizedThreshold ? lists.oversized : lists.normal);
  }

  #writeEntry(entry: Entry, claim: SessionClaim, change: SessionChange, now: number): void {
    const { data, ledger, branch } = change;
    const dataSize = getByteSize(data);
    const ledgerSize = ledger === undefined ? entry.ledgerSize : getByteSize(ledger);
    const writtenBytes = dataSize + ledgerSize + getByteSize(branch?.data);
    if (writtenBytes > this.#maxBytes) throw tooLarge('The session', writtenBytes, this.#maxBytes, 'maxBytes');
    let growth = dataSize - entry.dataSize + ledgerSize - entry.ledgerSize;
    if (branch) growth += entry.setBranch(branch.id, branch.data);
    for (const id of change.drop) growth += entry.setBranch(id, undefined);
    if (entry.version++ === 0) this.#entries.set(entry.key, entry);
    entry.data = data;
    entry.dataSize = dataSize;
    entry.ledger = ledger ?? entry.ledger;
    entry.ledgerSize = ledgerSize;
    entry.priority = Math.max(entry.priority, change.priority ?? 0);
    this.#resizeEntry(entry, entry.size + growth);
    this.#startLease(entry, claim, now);
    if (!change.hold) entry.holder = undefined;
    this.#enforceLimits(entry, now);
  }

  #resizeEntry(entry: Entry, size: number): void {
    if (entry.size > this.#oversizedThreshold) this.#oversizedBytes -= entry.size;
    if (size > this.#oversizedThreshold) this.#oversizedBytes += size;
    this.#totalBytes += size - entry.size;
    entry.size = size;
  }

  #deleteEntry(entry: Entry): void {
    entry.unlink();
    this.#entries.delete(entry.key);
    this.#resizeEntry(entry, 0);
  }

  #deleteExpired(now: number): void {
    if (now === this.#sweptAt) return;
    this.#sweptAt = now;
    for (const list of this.#allLists) {
      while (list.newer !== list && list.newer.expiresAt <= now) this.#deleteEntry(list.newer);
    }
  }

  #enforceLimits(current: Entry, now: number): void {
    this.#deleteExpired(now);
    let evictedCount = 0;
    while (this.#entries.size > this.#maxSessions || this.#totalBytes > this.#maxBytes) {
      const victim = this.#selectVictim(current, now);
      if (!victim) break;
      this.#evictedKeys ??= new EvictedKeys();
      this.#evictedKeys.add(victim.key, victim.expiresAt);
      this.#deleteEntry(victim);
      evictedCount++;
    }
    if (evictedCount > 0) this.onEviction?.(evictedCount);
  }

  #selectVictim(current: Entry, now: number): Entry | undefined {
    const findOldest = (list: Entry): Entry | undefined => {
      for (let entry = list.newer; entry !== list; entry = entry.newer) {
        // Evicting a leased session fails its running request, which only an oversized one justifies.
        if (entry !== current && (entry.size > this.#oversizedThreshold || !entry.isLeased(now))) return entry;
      }
      return undefined;
    };
    const exceedsMaxBytes = this.#totalBytes > this.#maxBytes;
    const selectFromPair = (lists: ListPair): Entry | undefined => {
      const normal = findOldest(lists.normal);
      const oversized = findOldest(lists.oversized);
      if (!normal || !oversized) return normal ?? oversized;
      return exceedsMaxBytes || oversized.useSequence < normal.useSequence ? oversized : normal;
    };
    // Otherwise revisited oversized sessions could fill the store, and every new session would evict the previous one.
    const isMostlyOversized = exceedsMaxBytes && 2 * this.#oversizedBytes > this.#maxBytes;
    for (const [unvisited, revisited] of this.#listsByPriority) {
      const oversized = isMostlyOversized && (findOldest(unvisited.oversized) ?? findOldest(revisited.oversized));
      const victim = oversized || (selectFromPair(unvisited) ?? selectFromPair(revisited));
      if (victim) return victim;
    }
    return undefined;
  }
}
