// The stored formats of a page's state. A state is the codec's text for
//
//   [values, the tags' locals, has a password, earlier input, shape, retry]
//
// of which version 1 has only the first three or four. A version of a state is a branch of the session:
//
//   1[d][s] <URL>\n<state>
//   2[d|u|m][s] <nonce> <when it was created> <URL>\n<state>
//
// `d` marks a draft, which the live page that made it may replace. `u` marks a version to which no form refers yet.
// `m` marks one that has been rendered more than once, and so may be open in several tabs. With `s` the state is sealed.
import type { Namespace } from '../../../render/scope.js';
import { decodeState } from '../../../session/codec/decode.js';
import { encodeState } from '../../../session/codec/encode.js';
import { nodeCrypto, randomId } from '../../../session/random.js';
import type { Sealer } from '../../../session/sealer.js';

/** A field's name, text and label. Without a text, it is the string that the state holds at that path. */
export type EarlierField = readonly [name: string, text?: string | null, label?: string];

/** The structure of a state as the page's `state` returned it: a digest, and the kind of each top-level value. */
export type StateShape = readonly [digest: string, kinds: Readonly<Record<string, string>>];

export interface ViewState {
  /** `ctx.state`. */
  values: Namespace;
  /** Iterators and aliases, which tags keep between requests. */
  readonly tagLocals: Namespace;
  /** Whether a password has been typed into it. It is then stored encrypted. */
  hasPassword: boolean;
  /** What was typed into fields that the page no longer renders, to show again if a request fails. */
  earlierFields: readonly EarlierField[];
  shape: StateShape | undefined;
  /** A submission whose outcome is unknown, and the id of its contents, which keep that id if they are sent again. */
  retry: readonly [submissionId: string, contentId: string] | undefined;
}

export const createViewState = (values: Namespace, shape?: StateShape): ViewState => ({
  values,
  tagLocals: {},
  hasPassword: false,
  earlierFields: [],
  shape,
  retry: undefined,
});

/** Returns `''` for a state that holds nothing. */
export function encodeViewState({ values, tagLocals, hasPassword, earlierFields, shape, retry }: ViewState): string {
  if (!retry && Object.keys(values).length === 0 && Object.keys(tagLocals).length === 0) return '';
  try {
    return encodeState([values, tagLocals, hasPassword, earlierFields, shape ?? null, retry ?? null]);
  } catch (error) {
    // This names the cause by its path from `state`.
    encodeState(values, 'state');
    throw error;
  }
}

type StoredViewState = [
  Namespace,
  Namespace,
  boolean,
  EarlierField[]?,
  (StateShape | null)?,
  (ViewState['retry'] | null)?,
];

export function decodeViewState(text: string): ViewState {
  if (text === '') return createViewState({});
  const [values, tagLocals, hasPassword, earlierFields = [], shape, retry] = decodeState(text) as StoredViewState;
  return { values, tagLocals, hasPassword, earlierFields, shape: shape ?? undefined, retry: retry ?? undefined };
}

export const getStateDigest = (text: string): string => nodeCrypto().hash('sha256', text).slice(0, 32);

export interface Version {
  readonly url: string;
  readonly state: string;
  readonly isDraft: boolean;
  /** Whether no form refers to `state` by its digest, so that rendering may still replace it. */
  readonly isUnreferenced: boolean;
  /** Whether more than one page may refer to it, so that a submission from one does not make it history. */
  readonly isShared: boolean;
  readonly isSealed: boolean;
  /** Goes into the forms that are rendered from it, so that submitting it again after Back is a repeat. */
  readonly nonce: string;
  readonly createdAt: number;
}

const HEADER = /^(?:1(d?)(s?)|2([dum]?)(s?) (\w+) (\d+)) (.*)\n/;
const SCOPE = { purpose: 'version' };
/** The session's own age ends a version. */
const SEALED_AGE = 100 * 365 * 86_400;

export function formatVersion(sealer: Sealer, version: Version): string {
  const { url, state, isDraft, isUnreferenced, isShared, isSealed, nonce, createdAt } = version;
  const body = isSealed ? sealer.seal(state, SCOPE, SEALED_AGE) : state;
  return `2${isDraft ? 'd' : isUnreferenced ? 'u' : isShared ? 'm' : ''}${isSealed ? 's' : ''} ${nonce} ${createdAt} ${url}\n${body}`;
}

/** Returns undefined for a branch that is no version, or that was sealed with a secret since retired. */
export function parseVersion(sealer: Sealer, data: string): Version | undefined {
  const match = HEADER.exec(data);
  if (!match) return undefined;
  const [marker, isSealed] = [match[1] ?? match[3], Boolean(match[2] ?? match[4])];
  const body = data.slice(match[0].length);
  const state = isSealed ? sealer.tryOpen(body, SCOPE) : body;
  if (state === undefined) return undefined;
  return {
    url: match[7] as string,
    state,
    isDraft: marker === 'd',
    isUnreferenced: marker === 'u',
    isShared: marker === 'm',
    isSealed,
    nonce: match[5] ?? randomId(),
    createdAt: Number(match[6] ?? Date.now()),
  };
}
