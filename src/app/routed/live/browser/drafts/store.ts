// Keeps drafts in the tab's sessionStorage, as one JSON value for each application. Its property names are a stored format.
import { getScriptData, scriptDirectory } from '../page.js';

const STORAGE_KEY = `albatross-drafts:${scriptDirectory}`;
const FORMAT_VERSION = 1;
const MAX_PAGE_COUNT = 50;

export interface FieldDraft {
  /** What the user last saw in the field. */
  values: string[];
  /** `values` as text, and the field's label, for when they cannot be restored. */
  text: string;
  label: string;
  /** What the field had when it was last saved. */
  original: string[];
  /** Digests of the first and the two latest renderings of the field. On any other, restoring would override newer data. */
  digests: number[];
  /** Values that were sent since the latest rendering, and that the server may therefore render. */
  sent: string[][];
  /** Whether leaving should warn of it. */
  warns: boolean;
  /** `hidden` if the page no longer has the field, and `deferred` if it is to be restored when the page next has it. */
  status: 'visible' | 'hidden' | 'deferred';
}

/** The unsaved input of one history entry. */
export interface PageDraft {
  url: string;
  /** The URL before the latest live update. Reload requests that if the update arrives after Reload has begun. */
  previousUrl?: string;
  /** See ScriptData. */
  credentials?: string | undefined;
  /** Set if it is from an earlier session of its user, whose versions of the page no longer exist. */
  isResumed?: boolean;
  capturedAt?: number;
  fields: Record<string, FieldDraft>;
}

/** A submission whose result the script has yet to see. */
export interface PendingSubmission {
  readonly url: string;
  readonly receiptId: string;
  /** Set once the server has been asked for its result. */
  isQueried?: boolean;
  /** The keys of all fields that the page had. */
  readonly keys: string[];
  /** By key, the values that the server has once it has processed the submission. */
  readonly values: Record<string, string[]>;
}

export interface DraftStore {
  readonly version: number;
  /** See ScriptData for both. */
  user?: string;
  account?: string | undefined;
  /** While nobody is signed in: the store of the user whose session has expired. */
  suspended?: DraftStore | undefined;
  /** Oldest first. */
  pages: PageDraft[];
  pending?: PendingSubmission | undefined;
}

export const createStore = (): DraftStore => ({ version: FORMAT_VERSION, pages: [] });

export function readStore(): DraftStore {
  try {
    const store: DraftStore = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? '');
    if (store.version === FORMAT_VERSION) return store;
  } catch {
    // Nothing is stored, or storage is blocked.
  }
  return createStore();
}

/** Returns the part of `store` that belongs to the page's user. If the page does not identify one, that is all of it. */
export function selectOwnStore(store: DraftStore): DraftStore {
  const { user, account } = getScriptData() ?? {};
  if (!user) return store;
  if (user !== store.user) {
    const suspended = store.account ? store : store.suspended;
    store = [store, suspended].find((other) => account !== undefined && other?.account === account) ?? createStore();
    for (const page of store.pages) page.isResumed = true;
    store.suspended = account === '' ? suspended : undefined;
  }
  return Object.assign(store, { user, account });
}

export function writeStore(store: DraftStore): void {
  store.pages = store.pages.slice(-MAX_PAGE_COUNT);
  // Over the quota, older drafts give way. If storage is blocked, only the warning before leaving remains.
  for (let start = 0; start <= store.pages.length; start++) {
    try {
      if (store.pages.length === 0 && !store.suspended) sessionStorage.removeItem(STORAGE_KEY);
      else sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ ...store, pages: store.pages.slice(start) }));
      return;
    } catch {}
  }
}
