// The files of an upload field are merged as a set. Two versions conflict only over one file name, or in a field for one file.
import { getUpload } from '../application.js';
import { getTokenFilename, getValueTokens, type UploadField } from '../fields/upload-field.js';
import type { Conflict } from '../model/conflict.js';
import { isObject } from '../model/identity.js';

type AnyUploadField = UploadField<unknown, unknown>;

const toEntries = (value: unknown): unknown[] => [value].flat().filter(Boolean);

const getToken = (entry: unknown): string => getValueTokens(entry)[0] as string;

/** A model may contain a path or a record instead of the upload. */
const getName = (entry: unknown): string =>
  getUpload(entry)?.filename ?? String(isObject(entry) ? (entry.filename ?? entry.name ?? '…') : entry);

export const isSameFiles = (field: AnyUploadField, value: unknown): boolean =>
  getValueTokens(value).join() === (field.baselineTokens ?? []).join();

export const hasEditedFiles = (field: AnyUploadField): boolean =>
  field.isAssigned === true && field.isMerged && !isSameFiles(field, field.getValue());

/** Replaces the files as an edit, which a merge writes even if there is none. */
export function assignFiles(field: AnyUploadField, files: unknown): void {
  field.setValue(files);
  field.isInModel = true;
}

/** Merges `value`, which another user saved, into an edited field. Returns their version if the user must choose. */
export function rebaseUploads(field: AnyUploadField, value: unknown): Pick<Conflict, 'value' | 'text'> | undefined {
  const [baseline, current, theirs] = [new Set(field.baselineTokens), field.getValue(), toEntries(value)];
  const mine = toEntries(current);
  const [myTokens, theirTokens] = [new Set(mine.map(getToken)), new Set(theirs.map(getToken))];
  const removedNames = [...baseline.difference(myTokens)].map(getTokenFilename);
  field.recordBaseline(value);
  if (isSameFiles(field, current)) return undefined;
  if (!theirs.every(getUpload)) return { text: theirs.map(getName).join(', ') };
  if (!Array.isArray(current)) return { value: theirs };
  const added = mine.filter((file) => !baseline.has(getToken(file)) && !theirTokens.has(getToken(file)));
  const retained = theirs.filter((file) => !baseline.has(getToken(file)) || myTokens.has(getToken(file)));
  const editedNames = new Set([...removedNames, ...added.map(getName)]);
  const colliding = retained.filter((file) => !myTokens.has(getToken(file)) && editedNames.has(getName(file)));
  assignFiles(field, [...retained.filter((file) => !colliding.includes(file)), ...added]);
  if (colliding.length === 0) return undefined;
  return { value: [...retained, ...added.filter((file) => !colliding.map(getName).includes(getName(file)))] };
}
