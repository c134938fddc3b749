// With one stored session, a form may be submitted after its rows were sorted or deleted, or its record was replaced.
import { isTemporal } from '../../../calendar/temporal.js';
import { UserError } from '../../../errors/classes.js';
import type { AppRequest } from '../../../http/request.js';
import { createMessage } from '../../../i18n/create-message.js';
import { getAncestorPaths } from '../../../languages/albatross/runtime/fields.js';
import { isDict, MISSING, str } from '../../../python/values/index.js';
import { normalizeText } from '../browser-values.js';
import {
  type FieldReader,
  getRecordId,
  ID_KEYS,
  isNullOrMissing,
  isObject,
  readCurrentValue,
} from '../current-values.js';
import { digest, digestTexts } from '../digest.js';
import {
  type Fingerprint,
  type FormManifest,
  getManifestFields,
  getSubmittedTexts,
  type ManifestField,
} from '../manifest.js';
import type { BindingSource } from '../submitted-values.js';

/** In a list these may be renumbered or repeated, but they identify an object outside a list. */
const IDENTIFYING_KEYS = [...ID_KEYS, 'code', 'number', 'ref', 'reference', 'slug', 'sku'];

type Fields = readonly ManifestField[];

/** Returns the fields below each ancestor path of a form's names. */
function groupByAncestor(fields: Fields): Map<string, ManifestField[]> {
  const fieldsByPath = new Map<string, ManifestField[]>();
  for (const field of fields) {
    if (field.isRaw) continue;
    for (const path of getAncestorPaths(field.name)) {
      const descendants = fieldsByPath.get(path);
      if (descendants) descendants.push(field);
      else fieldsByPath.set(path, [field]);
    }
  }
  return fieldsByPath;
}

const getFirstSegment = (path: string): string => /^[^.[\]]*/.exec(path)?.[0] ?? '';

const normalizeKey = (key: string): string => key.replaceAll('_', '').toLowerCase();

/** Returns a text for an object's member that is the same after the session was stored. Objects are read one level deep. */
function stringifyMember(value: unknown, isNested = false): string {
  if (value instanceof Date) return String(value.getTime());
  if (isTemporal(value)) return String(value);
  if (!isObject(value)) return isNullOrMissing(value) || typeof value === 'function' ? '' : String(value);
  if (isNested) return '';
  return (
    getRecordId(value) ??
    Object.values(value).reduce<string>((text, member) => `${text}\0${stringifyMember(member, true)}`, '')
  );
}

/** A value in the locals that is an ancestor of some of a form's fields. */
class BoundObject {
  readonly value: unknown;
  readonly #reader: FieldReader;
  readonly #path: string;
  /** The path that the fields' names start with; it differs from `#path` for a row's sibling. */
  readonly #renderedPath: string;
  readonly #fields: Fields;

  constructor(reader: FieldReader, path: string, fields: Fields, renderedPath = path) {
    this.value = readCurrentValue(reader, path);
    this.#reader = reader;
    this.#path = path;
    this.#renderedPath = renderedPath;
    this.#fields = fields;
  }

  get #listPath(): string {
    return this.#path.slice(0, this.#path.lastIndexOf('['));
  }

  /** Undefined unless it is addressed by index, and not by a name or key. */
  get listLength(): number | undefined {
    if (!this.#path.endsWith(']')) return undefined;
    const list = readCurrentValue(this.#reader, this.#listPath);
    if (!isObject(list) || (isDict(list) && !('__getitem__' in list))) return undefined;
    return Number(typeof list.__len__ === 'function' ? list.__len__() : list.length) || 0;
  }

  /** Ignores an id that the user can edit. */
  getIdDigest(isRow: boolean): string | undefined {
    const { value } = this;
    if (!isObject(value)) return undefined;
    const isEdited = (key: string): boolean =>
      this.#fields.some(
        ({ name, typeCode, metadata }) =>
          typeCode !== 'h' && !metadata.isDisabled && name === `${this.#renderedPath}.${key}`,
      );
    const keys = (isRow ? ID_KEYS : IDENTIFYING_KEYS).filter((key) => key in value && !isEdited(key));
    const id = getRecordId(value, keys);
    return id && digest(id);
  }

  /** Digests of the members that the form does not write: of all, and of the texts, or `''` if there are none. */
  get unboundDigests(): [all: string, texts: string] {
    const { value } = this;
    const offset = this.#renderedPath.length + 1;
    const boundKeys = this.#fields.map(({ name }) => normalizeKey(getFirstSegment(name.slice(offset))));
    const members = value instanceof Map ? [...value] : isObject(value) ? Object.entries(value) : [];
    let [all, texts] = ['', ''];
    for (const [key, member] of boundKeys.includes('') ? [] : members) {
      if (boundKeys.includes(normalizeKey(String(key)))) continue;
      all += `${stringifyMember(member)}\0`;
      if (typeof member === 'string' && member !== '') texts += `${member}\0`;
    }
    return [digest(all), texts && digest(texts)];
  }

  #readField({ name }: ManifestField): unknown {
    return readCurrentValue(this.#reader, this.#path + name.slice(this.#renderedPath.length));
  }

  /** A digest of the current values of the form's fields in this object. */
  get boundDigest(): string {
    return digest(this.#fields.map((field) => normalizeText(stringifyMember(this.#readField(field)))).join('\0'));
  }

  /** Returns whether it already has the submitted values, as after an earlier submission of the same form. */
  matchesSubmission(request: AppRequest): boolean {
    return this.#fields.every((field) => {
      const [submitted, currentValue] = [getSubmittedTexts(request, field.name), this.#readField(field)];
      if (field.typeCode === 'b' || field.typeCode === 'f' || (field.metadata.isDisabled && submitted.length === 0))
        return true;
      if (field.pristineDigests.includes(digestTexts(submitted)) && typeof currentValue !== 'string') return true;
      const texts = isNullOrMissing(currentValue) ? [] : [currentValue].flat().map(str);
      return normalizeText(texts.join('\0')) === normalizeText(submitted.join('\0'));
    });
  }

  *getSiblings(): Generator<BoundObject> {
    for (let index = 0, length = this.listLength ?? 0; index < length; index++) {
      const path = `${this.#listPath}[${index}]`;
      if (path !== this.#path) yield new BoundObject(this.#reader, path, this.#fields, this.#renderedPath);
    }
  }
}

interface SessionReader extends FieldReader {
  sessionVars(): string[];
  sesid(): string | undefined;
}

/** Covers only session variables: a program may create other objects anew, and empty, to merge into. */
export function addFingerprints(reader: SessionReader, manifest: FormManifest): FormManifest {
  if (!manifest.fields.some((field) => /[.[]/.test(field))) return manifest;
  const sessionNames = new Set(reader.sessionVars());
  // Hidden state, which has no id, is submitted with the form that it was rendered with.
  if (sessionNames.size === 0 || reader.sesid() === undefined) return manifest;
  const fingerprints: Fingerprint[] = [];
  for (const [path, descendants] of groupByAncestor(getManifestFields(manifest))) {
    if (!sessionNames.has(getFirstSegment(path))) continue;
    const object = new BoundObject(reader, path, descendants);
    if (object.value === MISSING) continue;
    const length = object.listLength;
    const id = object.getIdDigest(length !== undefined);
    if (id !== undefined) fingerprints.push([path, id]);
    else if (length !== undefined) fingerprints.push([path, ...object.unboundDigests, object.boundDigest, length]);
    else if (descendants[0]?.name !== path) fingerprints.push([path]);
  }
  return fingerprints.length > 0 ? { ...manifest, fingerprints } : manifest;
}

/** How many siblings one request may compare, so that a long list cannot make it slow. */
const MAX_COMPARISON_COUNT = 20_000;

function matchesFingerprint(
  object: BoundObject,
  fingerprint: Fingerprint,
  request: AppRequest,
  budget: { remaining: number },
): boolean {
  if (object.value === MISSING) return false;
  if (fingerprint.length !== 5) {
    return fingerprint[1] === undefined
      ? isObject(object.value)
      : fingerprint[1] === object.getIdDigest(object.listLength !== undefined);
  }
  const [, unboundDigest, unboundTextDigest, boundDigest, length] = fingerprint;
  const [currentUnboundDigest, currentUnboundTextDigest] = object.unboundDigests;
  const isSame = currentUnboundDigest === unboundDigest;
  if ((isSame && object.boundDigest === boundDigest) || object.matchesSubmission(request)) return true;
  // Numbers, such as a total, are often recomputed from what was merged. The texts then identify the row.
  if (!isSame && (unboundTextDigest === '' || currentUnboundTextDigest !== unboundTextDigest)) return false;
  if (isSame && unboundTextDigest === '' && object.listLength !== length) return false;
  for (const sibling of object.getSiblings()) {
    if (--budget.remaining < 0) return object.listLength === length;
    if (sibling.unboundDigests[0] !== unboundDigest) continue;
    if (
      !isSame ||
      object.listLength !== length ||
      sibling.boundDigest === boundDigest ||
      sibling.matchesSubmission(request)
    )
      return false;
  }
  return true;
}

/**
 * Throws if a path no longer leads to the object that was rendered. A row that has moved is not followed, because a
 * button such as `delete:3` would still refer to its old index.
 */
export function checkFingerprints(source: BindingSource, fields: Fields, fingerprints: readonly Fingerprint[]): void {
  // A fingerprint that is only a path is checked without the fields.
  const fieldsByPath = groupByAncestor(fingerprints.some((fingerprint) => fingerprint.length > 1) ? fields : []);
  const budget = { remaining: MAX_COMPARISON_COUNT };
  for (const fingerprint of fingerprints) {
    const [path] = fingerprint;
    const object = new BoundObject(source, path, fieldsByPath.get(path) ?? []);
    if (matchesFingerprint(object, fingerprint, source.request, budget)) continue;
    const cause = new Error(`"${path}" is not the object that the form was rendered from`);
    throw new UserError('bad-field', createMessage('error.staleForm'), { status: 409, cause });
  }
}
