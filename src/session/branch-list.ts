// A session lists its branches, oldest first. Each entry is a space, the branch's id, and the marker of its kind.

const ID_LENGTH = 32;
/** Branches whose ids start alike form a group, such as the versions of one open page. */
export const GROUP_ID_LENGTH = 12;

/** Each kind has its own limit, so that one kind never evicts another. */
const MARKERS = {
  /** No request has continued from it, as for the page that an open tab shows. */
  current: '*',
  history: '',
  largeCurrent: '+',
  largeHistory: '=',
  draft: '~',
  pristine: '?',
  response: '!',
  receipt: '^',
} as const;

export type BranchKind = keyof typeof MARKERS;

/** Adds or replaces a branch. Without `data`, it only changes the kind of a branch that exists. */
export interface BranchUpdate {
  readonly id: string;
  readonly data?: string | undefined;
  readonly kind: BranchKind;
  /** The most branches of this kind. The oldest are deleted. */
  readonly limit: number;
  /** The most branches of this kind in the same group. */
  readonly groupLimit?: number | undefined;
  /** Past `limit`, a group with more branches of this kind than this loses its oldest before any other group does. */
  readonly groupQuota?: number | undefined;
}

const getMarker = (entry: string): string => entry.slice(ID_LENGTH);

/** A list that is being changed. */
export class BranchList {
  /** The branches to delete from the store. */
  readonly deletedIds: string[] = [];
  readonly #entries: string[];

  constructor(text: string) {
    this.#entries = text === '' ? [] : text.slice(1).split(' ');
  }

  toString(): string {
    return this.#entries.length === 0 ? '' : ` ${this.#entries.join(' ')}`;
  }

  apply({ id, data, kind, limit, groupLimit, groupQuota }: BranchUpdate): void {
    if (!this.#remove(id) && data === undefined) return;
    const marker = MARKERS[kind];
    const isOfKind = (entry: string): boolean => (entry[ID_LENGTH] ?? '') === marker;
    this.#entries.push(id + marker);
    if (groupLimit !== undefined) {
      const groupId = id.slice(0, GROUP_ID_LENGTH);
      this.#trim(groupLimit, (entry) => isOfKind(entry) && entry.startsWith(groupId));
    }
    if (groupQuota !== undefined && this.#count(isOfKind) > limit) this.#trimLargestGroup(groupQuota, isOfKind);
    this.#trim(limit, isOfKind);
  }

  /**
   * Adds a version that continues from `parentId`, which becomes history, under one `limit` for both kinds. History is
   * deleted first, so that one tab does not expire another; current versions get at most half, so that Back works.
   */
  addVersion(id: string, parentId: string | undefined, limit: number): void {
    this.#remove(id);
    if (parentId !== undefined && this.#remove(parentId)) this.#entries.push(parentId);
    const isCurrent = (entry: string): boolean => getMarker(entry) === MARKERS.current;
    const isHistory = (entry: string): boolean => getMarker(entry) === MARKERS.history;
    let [currentCount, historyCount] = [this.#count(isCurrent), this.#count(isHistory)];
    while (currentCount + historyCount >= Math.max(limit, 1)) {
      if (historyCount === 0 || currentCount >= limit / 2) this.#trim(--currentCount, isCurrent);
      else this.#trim(--historyCount, isHistory);
    }
    this.#entries.push(id + MARKERS.current);
  }

  #remove(id: string): boolean {
    const index = this.#entries.findLastIndex((entry) => entry.startsWith(id));
    if (index >= 0) this.#entries.splice(index, 1);
    return index >= 0;
  }

  #count(matches: (entry: string) => boolean): number {
    let count = 0;
    for (const entry of this.#entries) if (matches(entry)) count++;
    return count;
  }

  /** Deletes the oldest matching entry of the group with the most, if it has more than `quota`. */
  #trimLargestGroup(quota: number, matches: (entry: string) => boolean): void {
    const groups = Map.groupBy(this.#entries.filter(matches), (entry) => entry.slice(0, GROUP_ID_LENGTH));
    const largest = groups.values().reduce((best, group) => (group.length > best.length ? group : best));
    if (largest.length > quota) this.#trim(largest.length - 1, (entry) => largest.includes(entry));
  }

  /** Deletes the oldest matching entries until `limit` remain. */
  #trim(limit: number, matches: (entry: string) => boolean): void {
    if (this.#entries.length <= limit) return;
    for (let excess = this.#count(matches) - limit; excess > 0; excess--) {
      const [entry = ''] = this.#entries.splice(this.#entries.findIndex(matches), 1);
      this.deletedIds.push(entry.slice(0, ID_LENGTH));
    }
  }
}
