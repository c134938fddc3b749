import type { AppRequest } from '../../http/request.js';
import { type FieldSignature, type FormManifest, getFieldSignatures, TYPE_CODES } from './manifest.js';

export interface FieldText {
  readonly name: string;
  readonly text: string;
  /** As the user saw it, if that is known. */
  readonly label?: string | undefined;
}

/** A field that is only named in `formFields` has no type, so its name decides. */
const isPassword = ({ name, typeCode }: FieldSignature): boolean =>
  typeCode === TYPE_CODES.password ||
  (typeCode === TYPE_CODES.unknown && /pass(?:word|wd|phrase|code)|pwd/i.test(name));

const isEnteredAsText = ({ typeCode }: FieldSignature): boolean =>
  typeCode !== TYPE_CODES.hidden && typeCode !== TYPE_CODES.submit && typeCode !== TYPE_CODES.file;

/**
 * Returns what the user typed or selected, in order, without passwords, hidden inputs, buttons, files and empty controls.
 * Returns nothing for a record of version 1, which does not say which fields are passwords.
 */
export function getEnteredTexts(manifest: FormManifest, request: AppRequest): FieldText[] {
  if (manifest.types === undefined) return [];
  const texts: FieldText[] = [];
  for (const [index, field] of getFieldSignatures(manifest).entries()) {
    if (isPassword(field) || !isEnteredAsText(field)) continue;
    const { name } = field;
    const label = manifest.labels?.[index];
    const submitted = request.fieldValue(name);
    if (Array.isArray(submitted)) {
      for (const text of submitted) if (text !== '') texts.push({ name, text, label });
    } else if (submitted) texts.push({ name, text: submitted, label });
  }
  return texts;
}

export function getPasswordNames(manifest: FormManifest): string[] {
  if (!/[pu]/i.test(manifest.types ?? 'u')) return [];
  return getFieldSignatures(manifest)
    .filter(isPassword)
    .map(({ name }) => name);
}
