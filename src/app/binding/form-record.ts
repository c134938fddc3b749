// A form brings its record back in one hidden field. Versions 3 and 4 are written, and every version is read:
//
//   sealed [1, owner, page, arrival, fields]
//   sealed [2, { owner, page, arrival, … }, { fields, … }]
//   3.<sealed constant part>.<sealed variable part>
//   4.<sealed constant part>.<sealed segment>.<sealed segment>….<sealed origin>
//
// The constant part is the JSON [fields, types, buttons, labels, confirmations]. It is the same for every rendering of a
// form, so it is sealed once and compressed. The variable part is the JSON [origin, pristine digests, metadata, choices,
// fingerprints], a line break and the page's state. It is bound to the authentication tag of the constant part.
//
// A live page uses version 4 for a long variable part, so that a change leaves most of the record as it was. The segments
// join to the variable part without its origin, in the format of reference-table.ts. The origin is bound to the tags of
// all other parts, in order.
import { SecurityError, SessionExpired, UserError } from '../../errors/classes.js';
import { RECORD_FIELD } from '../../http/record-field.js';
import type { AppRequest } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import type { Sealer, SealScope } from '../../session/sealer.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import type { FormManifest } from './manifest.js';
import { TYPE_CODES } from './manifest.js';
import type { Segment } from './record-segments.js';
import { joinSegments, MIN_SEGMENTED_LENGTH, openSegment, sealSegments } from './record-segments.js';

const VERSION_PREFIX = '3.';
const SEGMENTED_PREFIX = '4.';
const TAG_LENGTH = 22;
const CONSTANT_SCOPE = { purpose: 'manifest' };
/** The variable part has the expiry. */
const CONSTANT_AGE = 100 * 365 * 86_400;
/** Lower than the sealer's default, since the result is cached. */
const CONSTANT_COMPRESS_FROM_BYTES = 512;
const MAX_CACHED_LENGTH = 4 * 2 ** 20;

/** Digests of the names and of the values in the query that led to a page, and how many links had changed the state. */
export type FormSubject = readonly [names: string, values: string, changes: number];

/** The name of a button, or a `<button>`'s name and value. */
export type RenderedButton = string | readonly [name: string, value: string];

/** What a button asks before it runs. Without `value`, the name alone identifies the button. */
export type Confirmation = readonly [question: string, name: string, value?: string];

/** Where a form was rendered. */
export interface FormOrigin {
  /** Identifies the session or hidden state that it was rendered with; `''` if there was none. */
  readonly owner: string;
  /** The name of the page, or in `createApp` its URL. */
  readonly page: string | number | null;
  /** In milliseconds since 1970. */
  readonly renderedAt?: number | undefined;
  /** The same for all renderings of one version of a page, and otherwise random. */
  readonly nonce?: string | undefined;
  /** In the application classes: which arrival at the page rendered it. */
  readonly arrival?: number | undefined;
  /** With one state for all tabs: what the page was showing. */
  readonly subject?: FormSubject | undefined;
  /** The URLs that it posts to, if not just `page`. */
  readonly targets?: readonly string[] | undefined;
  /** The branch of the session that the page was rendered from, or that holds its state. */
  readonly branchId?: string | undefined;
  /** In place of a state that is too long to carry: its digest. */
  readonly stateDigest?: string | undefined;
  /** Set if `branchId` is a draft that this page made. */
  readonly ownsDraft?: 1 | undefined;
  /** Set if that branch was rendered with errors, so that the submission is a correction. */
  readonly isRejected?: 1 | undefined;
  /** With `getUserId`: who was signed in, or `''` for nobody. */
  readonly userId?: string | undefined;
  /** With `getUserId`: what the keys of the state's files start with, so that a later session can find them. */
  readonly uploadPrefix?: string | undefined;
}

/** What a form says about itself when it is submitted. */
export interface FormRecord {
  readonly origin: FormOrigin;
  readonly manifest: FormManifest;
  /** What can be submitted as a button. Undefined if the form's HTML was not seen. */
  readonly buttons?: readonly RenderedButton[] | undefined;
  readonly confirmations?: readonly Confirmation[] | undefined;
  /** The encoded state of a `createApp` page. */
  readonly state?: string | undefined;
  /** Of a submitted record: the parts that the next rendering may repeat without sealing them again. */
  readonly reusable?: ReusableParts | undefined;
}

interface ReusableParts {
  readonly constant: Segment;
  readonly segments: readonly Segment[];
}

/** Makes a record share as much text as it can with `submitted`, which the browser has. */
interface LiveSealOptions {
  readonly submitted: FormRecord | undefined;
}

type ConstantPart = readonly [
  fields: readonly string[],
  types: string,
  buttons: readonly RenderedButton[] | null,
  labels?: readonly string[] | null,
  confirmations?: readonly Confirmation[] | null,
];

interface OpenedConstant {
  readonly part: ConstantPart;
  readonly text: string;
}

export const createDamagedFormError = (): SecurityError =>
  new SecurityError('damaged-state', createMessage('error.damagedState'));

/** `value` must need no escaping. */
export const renderHiddenInput = (name: string, value: string): string =>
  `<div><input type="hidden" name="${name}" value="${value}" /></div>\n`;

export function getHiddenValue(request: AppRequest, name: string): string | undefined {
  const value = request.fieldValue(name);
  if (Array.isArray(value)) throw createDamagedFormError();
  return value;
}

// biome-ignore lint/suspicious/noExplicitAny: this is parsed JSON that the application sealed itself
type Json = any;

const serializeOrigin = (origin: FormOrigin): object => ({
  owner: origin.owner,
  page: origin.page,
  at: origin.renderedAt,
  nonce: origin.nonce,
  arrival: origin.arrival,
  subject: origin.subject,
  to: origin.targets,
  branch: origin.branchId,
  digest: origin.stateDigest,
  ownsDraft: origin.ownsDraft,
  isRejected: origin.isRejected,
  user: origin.userId,
  uploads: origin.uploadPrefix,
});

const deserializeOrigin = (stored: Json): FormOrigin => ({
  owner: stored.owner,
  page: stored.page,
  renderedAt: stored.at,
  nonce: stored.nonce,
  arrival: stored.arrival,
  subject: stored.subject,
  targets: stored.to,
  branchId: stored.branch,
  stateDigest: stored.digest,
  ownsDraft: stored.ownsDraft,
  isRejected: stored.isRejected,
  userId: stored.user,
  uploadPrefix: stored.uploads,
});

function parseSingleRecord([version, ...items]: Json): FormRecord {
  if (version === 1)
    return { origin: { owner: items[0], page: items[1], arrival: items[2] }, manifest: { fields: items[3] } };
  if (version !== 2) throw new SessionExpired();
  const [origin, { fields, types, untouched, notes: metadata, choices, marks: fingerprints }] = items;
  const manifest = { fields, types, pristineDigests: untouched, metadata, choices, fingerprints };
  return { origin: deserializeOrigin(origin), manifest, buttons: origin.buttons, state: origin.state };
}

const hasParts = (value: string): boolean => value.startsWith(VERSION_PREFIX) || value.startsWith(SEGMENTED_PREFIX);

/** Returns the sealed texts in `value`, each of which contains one dot. */
function splitRecord(value: string): [constant: string, ...rest: string[]] {
  const parts: string[] = [];
  for (let start = VERSION_PREFIX.length, end = 0; end >= 0; start = end + 1) {
    end = value.indexOf('.', start + '1.'.length);
    parts.push(value.slice(start, end < 0 ? undefined : end));
  }
  return parts as [string, ...string[]];
}

/** Returns the scope of a record's last part. */
const createScope = (precedingParts: readonly string[]): SealScope => ({
  purpose: 'form',
  binding: precedingParts.map((part) => part.slice(-TAG_LENGTH)).join(''),
});

/** Reuse reveals whether a text is unchanged, so it is limited to one user's page, and excludes a form with a password. */
function getReusableParts(origin: FormOrigin, submitted: FormRecord | undefined): ReusableParts | undefined {
  if (submitted?.origin.owner !== origin.owner || submitted.origin.page !== origin.page) return undefined;
  return submitted.manifest.types?.toLowerCase().includes(TYPE_CODES.password) ? undefined : submitted.reusable;
}

/** Seals and opens the records of one application's forms. */
export class FormRecordCodec {
  readonly #sealer: Sealer;
  readonly #sealedByJson = new BoundedCache<string, string>(
    MAX_CACHED_LENGTH,
    (sealed, json) => sealed.length + json.length,
  );
  readonly #openedBySealed = new BoundedCache<string, OpenedConstant>(
    MAX_CACHED_LENGTH,
    ({ text }, sealed) => sealed.length + text.length,
  );

  constructor(sealer: Sealer) {
    this.#sealer = sealer;
  }

  /** Returns the value of the hidden field, which can be submitted for `age` seconds. */
  seal({ origin, manifest, buttons, confirmations, state }: FormRecord, age: number, live?: LiveSealOptions): string {
    const sealer = this.#sealer;
    const reusable = getReusableParts(origin, live?.submitted);
    const constantJson = JSON.stringify([manifest.fields, manifest.types, buttons, manifest.labels, confirmations]);
    // Another process has its own sealed text for the same JSON.
    const constant =
      reusable?.constant.text === constantJson ? reusable.constant.sealed : this.#sealConstant(constantJson);
    const { pristineDigests, metadata, choices, fingerprints } = manifest;
    const originJson = JSON.stringify(serializeOrigin(origin));
    const json = JSON.stringify([pristineDigests, metadata, choices, fingerprints]).slice('['.length);
    const rest = state === undefined ? json : `${json}\n${state}`;
    const text = `[${originJson},${rest}`;
    if (!live || rest.length < MIN_SEGMENTED_LENGTH || !sealer.allowsSegments(text))
      return `${VERSION_PREFIX}${constant}.${sealer.seal(text, createScope([constant]), age)}`;
    const parts = [constant, ...sealSegments(sealer, rest, reusable?.segments ?? [])];
    return `${SEGMENTED_PREFIX}${parts.join('.')}.${sealer.seal(originJson, createScope(parts), age)}`;
  }

  /** Returns undefined if the request has no record. */
  read(request: AppRequest): FormRecord | undefined {
    const sealer = this.#sealer;
    const value = getHiddenValue(request, RECORD_FIELD);
    if (value === undefined) return undefined;
    if (!hasParts(value)) return parseSingleRecord(JSON.parse(sealer.open(value, { purpose: 'form' })));
    const parts = splitRecord(value);
    if (value.startsWith(SEGMENTED_PREFIX) ? parts.length < 3 : parts.length !== 2) throw createDamagedFormError();
    const lastPart = parts.pop() as string;
    const scope = createScope(parts);
    const lastText = sealer.open(lastPart, scope);
    const segments = parts.slice(1).map((sealed) => openSegment(sealer, sealed));
    const text = segments.length === 0 ? lastText : `[${lastText},${joinSegments(segments)}`;
    const constant = this.#openConstant(parts[0]);
    const [fields, types, buttons, labels, confirmations] = constant.part;
    // All parts of a record have one secret, so that it lasts as long as one that is sealed whole.
    const reusable = sealer.hasNewestSecret(lastPart, scope)
      ? { constant: { sealed: parts[0], text: constant.text }, segments }
      : undefined;
    const stateStart = text.indexOf('\n') + 1;
    const [origin, pristineDigests, metadata, choices, fingerprints] = JSON.parse(
      stateStart > 0 ? text.slice(0, stateStart) : text,
    );
    return {
      origin: deserializeOrigin(origin),
      manifest: {
        fields,
        types,
        pristineDigests: pristineDigests ?? undefined,
        metadata: metadata ?? undefined,
        choices: choices ?? undefined,
        fingerprints: fingerprints ?? undefined,
        labels: labels ?? undefined,
      },
      buttons: buttons ?? undefined,
      confirmations: confirmations ?? undefined,
      reusable,
      state: stateStart > 0 ? text.slice(stateStart) : undefined,
    };
  }

  /** Returns the names and types of the submitted form's fields, which can be read after the record has expired. */
  readFields(request: AppRequest): FormManifest | undefined {
    const value = request.fieldValue(RECORD_FIELD);
    if (typeof value !== 'string' || !hasParts(value)) return undefined;
    try {
      const [fields, types, , labels] = this.#openConstant(splitRecord(value)[0]).part;
      return { fields, types, labels: labels ?? undefined };
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  #sealConstant(json: string): string {
    let sealed = this.#sealedByJson.get(json);
    if (sealed === undefined) {
      // All of it can be read in the page, so its compressed length reveals nothing.
      sealed = this.#sealer.seal(json, CONSTANT_SCOPE, CONSTANT_AGE, CONSTANT_COMPRESS_FROM_BYTES);
      this.#sealedByJson.set(json, sealed);
    }
    return sealed;
  }

  #openConstant(sealed: string): OpenedConstant {
    const cached = this.#openedBySealed.get(sealed);
    if (cached) return cached;
    const text = this.#sealer.open(sealed, CONSTANT_SCOPE);
    const opened: OpenedConstant = { part: JSON.parse(text), text };
    // A slice would keep the whole request body in memory.
    this.#openedBySealed.set(structuredClone(sealed), opened);
    return opened;
  }
}
