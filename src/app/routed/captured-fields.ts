// Carries the fields of a submission to a later request. `CapturedFields` is a stored format.
import type { RejectedFile } from '../../http/fields.js';
import type { AppRequest } from '../../http/request.js';
import { FIELDS } from '../../http/request.js';
import { FileField } from '../../http/uploads.js';
import { randomId } from '../../session/random.js';
import { getSubmittedTexts } from '../binding/manifest.js';
import { UploadExpired } from './uploads/session-uploads.js';
import type { UploadStorage } from './uploads/storage.js';

type CapturedFile = readonly [name: string, key: string, filename: string, type: string, size: number];

export type CapturedFields = readonly [
  texts: readonly (readonly [name: string, text: string])[],
  files: readonly CapturedFile[],
  rejectedFiles: readonly RejectedFile[],
];

/** Returns the texts of `names`, and copies their files to the upload store. */
export async function captureFields(
  request: AppRequest,
  names: readonly string[],
  { store, ageMs, sweepIntervalMs }: UploadStorage,
): Promise<CapturedFields> {
  const files: CapturedFile[] = [];
  const expires = new Date(Date.now() + ageMs + sweepIntervalMs);
  for (const name of names) {
    for (const file of request.fieldFile(name)) {
      const key = randomId() + randomId();
      await store.write(key, file.pieces(), { size: file.size, expires });
      files.push([name, key, file.filename, file.type, file.size]);
    }
  }
  const texts = names.flatMap((name) => getSubmittedTexts(request, name).map((text) => [name, text] as const));
  return [texts, files, request[FIELDS].rejectedFiles];
}

/** Returns the file at `key` of the upload store, or undefined if it has expired. */
export async function openStoredFile(
  { store }: UploadStorage,
  key: string,
  { filename, type, size }: Pick<FileField, 'filename' | 'type' | 'size'>,
): Promise<FileField | undefined> {
  if (!(await store.has(key))) return undefined;
  return new FileField(filename, type, size, async function* () {
    const content = await store.read(key);
    if (!content) throw new UploadExpired(filename);
    yield* content;
  });
}

/** Adds `captured` to the fields of `request`. */
export async function restoreFields(
  request: AppRequest,
  [texts, files, rejectedFiles]: CapturedFields,
  storage: UploadStorage,
): Promise<void> {
  const fields = request[FIELDS];
  for (const [name, text] of texts) fields.addText(name, text, Number.POSITIVE_INFINITY);
  fields.rejectedFiles.push(...rejectedFiles);
  for (const [name, key, filename, type, size] of files) {
    const file = await openStoredFile(storage, key, { filename, type, size });
    if (file) fields.addFile(name, file);
    else fields.rejectedFiles.push([name, filename, 'expired']);
  }
}
