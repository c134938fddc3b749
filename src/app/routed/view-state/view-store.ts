import type { BranchKind, BranchUpdate } from '../../../session/branch-list.js';
import { GROUP_ID_LENGTH } from '../../../session/branch-list.js';
import { randomId } from '../../../session/random.js';
import type { FormOrigin, FormRecord } from '../../binding/form-record.js';
import type { RequestCycle } from '../../core/request-cycle.js';
import { LOCATION_HEADER } from '../live/protocol.js';
import type { PageUrl } from '../router/page-url.js';
import { canonicalizeUrl, formatVersionUrl, getUrlPath } from '../router/page-url.js';
import type { RoutedSession, StoredVersion } from '../session.js';
import type { Version, ViewState } from './format.js';
import { formatVersion, getStateDigest } from './format.js';

/** A form carries a state of up to this many characters, and all the forms of a page up to the second figure. */
const MAX_CARRIED_LENGTH = 48 * 1024;
const MAX_PAGE_CARRIED_LENGTH = 512 * 1024;

/** What the forms that post back to a page say about its state. */
export interface StateLink extends Pick<FormOrigin, 'branchId' | 'stateDigest' | 'ownsDraft'> {
  readonly state?: string | undefined;
  readonly nonce: string;
  readonly renderedAt: number;
}

/** Returns the limits for one kind of branch. A large state exists only in the store, so it has kinds of its own. */
function getLimits(kind: BranchKind, maxBranches: number): Omit<BranchUpdate, 'id' | 'data'> {
  const share = (fraction: number): number => Math.ceil(maxBranches * fraction);
  if (kind === 'history') return { kind, limit: share(2), groupLimit: Math.max(maxBranches - 1, 1) };
  // A page whose response was lost still refers to the latest history of its visit.
  if (kind === 'largeHistory') return { kind, limit: share(0.6) + 1, groupLimit: share(0.1), groupQuota: 1 };
  // Back and lost responses leave versions that no page shows. A visit may be open in two tabs.
  if (kind === 'largeCurrent') return { kind, limit: share(1.2), groupQuota: 2 };
  return { kind, limit: share(kind === 'pristine' ? 1 : 2) };
}

/** Where one request finds a page's state, and where it leaves it: in forms, versions and drafts. */
export class ViewStore {
  readonly #cycle: RequestCycle;
  readonly #session: RoutedSession;
  readonly #pageUrl: PageUrl;
  /** The record of the submitted form, if this page rendered it. */
  readonly #record: FormRecord | undefined;
  /** The stored version that the state continues from. */
  #source: StoredVersion | undefined;
  readonly #instanceId: string;
  #visitId: string | undefined;
  /** What `retireSource` stores in place of the version that the form was rendered from. */
  #replacement: string | undefined;

  constructor(
    cycle: RequestCycle,
    session: RoutedSession,
    pageUrl: PageUrl,
    record: FormRecord | undefined,
    instanceId: string,
  ) {
    this.#cycle = cycle;
    this.#session = session;
    this.#pageUrl = pageUrl;
    this.#record = record;
    const { version } = session;
    const isNamed = record
      ? record.state !== undefined || record.origin.stateDigest === getStateDigest(version?.state ?? '')
      : cycle.request.getMethod() !== 'POST' && version?.url === canonicalizeUrl(pageUrl.url);
    this.#source = isNamed ? version : undefined;
    this.#instanceId = instanceId;
    this.#visitId = (record ? (record.origin.nonce ?? randomId()) : this.#source?.nonce)?.slice(0, GROUP_ID_LENGTH);
  }

  /** Starts the ids of all versions that follow from one opening of a page. It starts with the id of the application object. */
  get visitId(): string {
    this.#visitId ??= (this.#instanceId + randomId()).slice(0, GROUP_ID_LENGTH);
    return this.#visitId;
  }

  /** The encoded state that the form was rendered with, or that the URL names. */
  get storedState(): string | undefined {
    return this.#record?.state ?? this.#source?.state;
  }

  /** The version of a live page that has requested its own path with another query, as a search box does. */
  get previousVersion(): StoredVersion | undefined {
    const { version } = this.#session;
    const isLiveGet = this.#pageUrl.versionId === undefined && this.#cycle.request.getMethod() === 'GET';
    return isLiveGet && version && getUrlPath(version.url) === this.#cycle.request.path ? version : undefined;
  }

  /** Sets the version that the state continues from; undefined if it has been created anew. */
  setSource(version: StoredVersion | undefined): void {
    this.#source = version;
  }

  /** Stores the state after an action, and returns the URL that names it. */
  saveVersion(state: ViewState, text: string): string {
    this.retireSource();
    if (text === '') return this.#pageUrl.url;
    const version = this.#createVersion(state, text, false);
    this.#write(version.nonce, version, text.length > MAX_CARRIED_LENGTH ? 'largeCurrent' : 'current');
    return formatVersionUrl(this.#pageUrl, version.nonce);
  }

  /** Has Back show `state` in place of the version that the form was rendered from, unless forms refer to that by digest. */
  replaceSource(state: ViewState, encode: () => string): void {
    const { nonce, renderedAt, page, stateDigest } = this.#record?.origin ?? {};
    if (!nonce || !renderedAt || stateDigest) return;
    // With the form's nonce, submitting it again after Back is a repeat.
    const version = { ...this.#createVersion(state, encode(), false), url: String(page), nonce, createdAt: renderedAt };
    this.#replacement = formatVersion(this.#cycle.settings.sealer, version);
  }

  /** Makes the version that the form was rendered from history, which is evicted before any open page's state. */
  retireSource(): void {
    const { branchId, stateDigest } = this.#record?.origin ?? {};
    // Tabs whose pristine states are equal share one branch.
    if (branchId === undefined || branchId === stateDigest) return;
    // Another tab may depend on a large version, which its form does not carry.
    if (stateDigest && this.#source?.isShared) return;
    this.#session.updateBranch({
      id: branchId,
      data: this.#replacement,
      ...this.#getLimits(stateDigest ? 'largeHistory' : 'history'),
    });
  }

  /** Call it when a page has been rendered without a POST. Returns what links that many forms to its state. */
  linkRendered(state: ViewState, encode: () => string): (formCount: number) => StateLink {
    const source = this.#source;
    // A draft that is opened by its URL may now be in a second tab, so the first must no longer replace it.
    if (source?.isDraft) {
      this.#write(
        source.id,
        { ...source, isDraft: false, isShared: true },
        source.state.length > MAX_CARRIED_LENGTH ? 'largeCurrent' : 'current',
      );
    }
    return (formCount) => {
      const text = encode();
      const [nonce, renderedAt] = source ? [source.nonce, source.createdAt] : [this.#createId(), Date.now()];
      if (fitsInForms(text, formCount)) return { state: text, branchId: source?.id, nonce, renderedAt };
      const stateDigest = getStateDigest(text);
      if (source && (source.isUnreferenced || text === source.state)) {
        // Rendering usually changes a state, if only by pruning its earlier input.
        if (source.isUnreferenced)
          this.#write(source.id, { ...source, state: text, isUnreferenced: false }, 'largeCurrent');
        // After Back the version is history, and now an open page depends on it again.
        else if (source.isShared || source.isDraft)
          this.#session.updateBranch({ id: source.id, ...this.#getLimits('largeCurrent') });
        else this.#write(source.id, { ...source, isShared: true }, 'largeCurrent');
        return { stateDigest, branchId: source.id, nonce, renderedAt };
      }
      const version = { ...this.#createVersion(state, text, false), isUnreferenced: false };
      if (!source) this.#write(stateDigest, version, 'pristine');
      // Another page may refer to the stored state. One further branch for each version holds the result.
      else this.#write(getSiblingId(source.id), { ...version, isShared: true }, 'largeCurrent');
      return { stateDigest, branchId: source ? getSiblingId(source.id) : stateDigest, nonce, renderedAt };
    };
  }

  /** Stores what a page has become without an action, in place of its own earlier draft, and sets its URL for Reload. */
  saveDraft(state: ViewState, text: string): (formCount: number) => StateLink {
    const source = this.#source;
    const draft = this.#createVersion(state, text, true);
    const isLarge = text.length > MAX_CARRIED_LENGTH || this.#record?.origin.stateDigest !== undefined;
    const isOwn = source?.isDraft && (this.#record ? this.#record.origin.ownsDraft : source.state === text);
    // A form whose response is lost still needs the large state that it refers to, so two ids take turns.
    const id = !isOwn ? draft.nonce : isLarge ? getSiblingId(source.id) : source.id;
    const branchId = text === '' ? undefined : id;
    if (id !== source?.id) this.retireSource();
    if (branchId) this.#write(id, draft, isLarge ? 'largeCurrent' : 'draft');
    this.#cycle.reply.headers.set(LOCATION_HEADER, formatVersionUrl(this.#pageUrl, branchId));
    const link = { branchId, ownsDraft: 1, nonce: draft.nonce, renderedAt: draft.createdAt } as const;
    return (formCount) =>
      fitsInForms(text, formCount) ? { ...link, state: text } : { ...link, stateDigest: getStateDigest(text) };
  }

  #createId(): string {
    return this.visitId + randomId().slice(GROUP_ID_LENGTH);
  }

  #createVersion({ hasPassword }: ViewState, state: string, isDraft: boolean): Version {
    const url = canonicalizeUrl(this.#pageUrl.url);
    const nonce = this.#createId();
    return {
      url,
      state,
      isDraft,
      isUnreferenced: !isDraft,
      isShared: false,
      isSealed: hasPassword,
      nonce,
      createdAt: Date.now(),
    };
  }

  #getLimits(kind: BranchKind): ReturnType<typeof getLimits> {
    return getLimits(kind, this.#session.maxBranches);
  }

  #write(id: string, version: Version, kind: BranchKind): void {
    this.#session.updateBranch({
      id,
      data: formatVersion(this.#cycle.settings.sealer, version),
      ...this.#getLimits(kind),
    });
  }
}

const fitsInForms = ({ length }: string, formCount: number): boolean =>
  length <= MAX_CARRIED_LENGTH && length * formCount <= MAX_PAGE_CARRIED_LENGTH;

const getSiblingId = (id: string): string => id.slice(0, -1) + (Number.parseInt(id.slice(-1), 16) ^ 1).toString(16);
