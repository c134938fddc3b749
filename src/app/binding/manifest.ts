// What a form's record says about its controls. A manifest is JSON, and its values are a stored format.
import type { AppRequest } from '../../http/request.js';
import { deserializeMetadata, type FieldMetadata, type StoredFieldMetadata } from './field-metadata.js';

/** How a field merges: as a single value, a list, files, or the point where an image was clicked. */
export type FieldKind = 's' | 'l' | 'f' | 'i';

/** The code of each type of control. Text inputs and other unlisted types have `t`. */
export const TYPE_CODES = {
  password: 'p',
  hidden: 'h',
  number: 'n',
  range: 'n',
  date: 'd',
  month: 'm',
  week: 'w',
  time: 'k',
  'datetime-local': 'l',
  submit: 'b',
  image: 'b',
  button: 'b',
  reset: 'b',
  file: 'f',
  /** Submits nothing if nothing is selected, like a radio button or a list box. */
  checkbox: 'c',
  radio: 'c',
  select: 's',
  /** A single checkbox without a value. */
  flag: 'o',
  /** Hand-written, and only named in `formFields`. */
  unknown: 'u',
} as const;

export type TypeCode = (typeof TYPE_CODES)[keyof typeof TYPE_CODES] | 't';

/** A text that is its own value, a number that is submitted as `String` formats it, or a text and an encoded value. */
export type Choice = string | number | readonly [text: string, encoded: string];

/** Distinguishes the object at a path from others that may replace it. */
export type Fingerprint =
  | readonly [path: string, idDigest?: string]
  | readonly [path: string, unboundDigest: string, unboundTextDigest: string, boundDigest: string, listLength: number];

/** A record of version 1 has only `fields`. */
export interface FormManifest {
  /** Each name, prefixed with its `FieldKind`. */
  readonly fields: readonly string[];
  /** Each field's `TypeCode`, in upper case if the field is raw. */
  readonly types?: string;
  /** For each field, the space-separated digests of the submissions that change nothing. */
  readonly pristineDigests?: readonly string[];
  /** By field index. */
  readonly metadata?: Readonly<Record<number, StoredFieldMetadata>>;
  readonly choices?: readonly (readonly Choice[])[];
  readonly fingerprints?: readonly Fingerprint[];
  /** The text of each field's label, or `''`. Only `createApp` records them. */
  readonly labels?: readonly string[] | undefined;
}

/** The part of a field that is the same in every rendering of a form. */
export interface FieldSignature {
  readonly name: string;
  readonly kind: FieldKind;
  readonly typeCode: TypeCode;
  /** Whether the code that rendered the control parses the submitted text itself. */
  readonly isRaw: boolean;
  /** The greatest index in `name`, or 0. */
  readonly maxIndex: number;
}

export interface ManifestField extends Omit<FieldSignature, 'maxIndex'> {
  readonly pristineDigests: string;
  readonly metadata: FieldMetadata;
}

const EMPTY_METADATA = deserializeMetadata({});
const INDEX = /\[\s*-?(\d+)/g;

/** The record codec returns one `fields` array for all submissions of a form. */
const signaturesByFields = new WeakMap<readonly string[], readonly FieldSignature[]>();

export const getTypeCode = (type: string): TypeCode =>
  Object.hasOwn(TYPE_CODES, type) ? TYPE_CODES[type as keyof typeof TYPE_CODES] : 't';

export function getMaxIndex(name: string): number {
  let maxIndex = 0;
  if (name.includes('[')) for (const [, digits] of name.matchAll(INDEX)) maxIndex = Math.max(maxIndex, Number(digits));
  return maxIndex;
}

function parseSignature(field: string, storedCode = 'U'): FieldSignature {
  const [name, typeCode] = [field.slice(1), storedCode.toLowerCase() as TypeCode];
  return { name, kind: field[0] as FieldKind, typeCode, isRaw: typeCode !== storedCode, maxIndex: getMaxIndex(name) };
}

export const getFieldSignatures = ({ fields, types }: FormManifest): readonly FieldSignature[] =>
  signaturesByFields.getOrInsertComputed(fields, () =>
    fields.map((field, index) => parseSignature(field, types?.[index])),
  );

export function getManifestFields(manifest: FormManifest): ManifestField[] {
  return getFieldSignatures(manifest).map(({ name, kind, typeCode, isRaw }, index) => {
    const stored = manifest.metadata?.[index];
    const metadata = stored ? deserializeMetadata(stored) : EMPTY_METADATA;
    return { name, kind, typeCode, isRaw, pristineDigests: manifest.pristineDigests?.[index] ?? '', metadata };
  });
}

export function getSubmittedTexts(request: AppRequest, name: string): string[] {
  const submitted = request.fieldValue(name) ?? [];
  return typeof submitted === 'string' ? [submitted] : [...submitted];
}
