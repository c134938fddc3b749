// Tells the fields that the user has edited from those that only show stored data.
import type { AppRequest } from '../../http/request.js';
import type { Namespace } from '../../render/scope.js';
import { digest, digestTexts } from '../binding/digest.js';
import type { FieldText } from '../binding/entered-texts.js';
import { getEnteredTexts } from '../binding/entered-texts.js';
import type { FormRecord } from '../binding/form-record.js';
import type { FormManifest } from '../binding/manifest.js';
import { getFieldSignatures, getSubmittedTexts } from '../binding/manifest.js';

/**
 * A field that was edited in an earlier request is rendered over its new value, and so looks pristine. This tag local
 * has two digests for each: of its name, and of its text, which still matches when its row has moved.
 */
const EDITED = '__edited__';
/** The most characters of it. A visit with more edits has `ALL`. */
const MAX_MARKS_LENGTH = 4000;
const ALL = '*';

const getMarks = ({ name, text }: FieldText): string[] =>
  [name, `${name.replace(/\[\d+\]/g, '')}\0${text}`].map((key) => digest(key).slice(0, 6));

/** Returns whether each field that differs from its rendering is raw. Raw fields have no digest, so all are listed. */
function findChangedFields(manifest: FormManifest, request: AppRequest): Map<string, boolean> {
  const isRawByName = new Map<string, boolean>();
  for (const [index, { name, isRaw }] of getFieldSignatures(manifest).entries()) {
    if (isRaw || !manifest.pristineDigests?.[index]?.includes(digestTexts(getSubmittedTexts(request, name))))
      isRawByName.set(name, isRaw);
  }
  return isRawByName;
}

/**
 * Returns the submitted texts that were edited in this request or an earlier one, and records them in `tagLocals`.
 * It includes all fields of form objects, which track their own edits.
 */
export function trackEditedInput(manifest: FormManifest, request: AppRequest, tagLocals: Namespace): FieldText[] {
  const isRawByName = findChangedFields(manifest, request);
  const earlierMarks = (tagLocals[EDITED] ?? '') as string;
  const input = getEnteredTexts(manifest, request);
  if (earlierMarks === ALL) return input;
  let marks = earlierMarks;
  const edited = input.filter((field) => {
    const isRaw = isRawByName.get(field.name);
    if (isRaw || (isRaw === undefined && earlierMarks === '')) return isRaw;
    const ownMarks = getMarks(field);
    if (isRaw === undefined) return ownMarks.some((mark) => earlierMarks.includes(mark));
    if (marks.length <= MAX_MARKS_LENGTH) for (const mark of ownMarks) if (!marks.includes(mark)) marks += mark;
    return true;
  });
  if (marks !== '') tagLocals[EDITED] = marks.length > MAX_MARKS_LENGTH ? ALL : marks;
  return edited;
}

/** Returns the submitted texts that are unsaved. `tagLocals` is undefined if the form's state is not available. */
export function getEditedInput(
  { origin, manifest }: FormRecord,
  request: AppRequest,
  tagLocals: Namespace | undefined,
): FieldText[] {
  // A state from before records had a nonce does not track its edits.
  const isTracked = tagLocals !== undefined && origin.nonce !== undefined;
  const isFirstRequest = origin.branchId === undefined || origin.branchId === origin.stateDigest;
  return isTracked || isFirstRequest
    ? trackEditedInput(manifest, request, tagLocals ?? {})
    : getEnteredTexts(manifest, request);
}
