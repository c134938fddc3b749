// The parts of reading a submitted field that do not depend on the binding.
import type { AppRequest } from '../../http/request.js';
import { toItems } from '../../languages/albatross/runtime/choices.js';
import { digestValue, type FieldReader, isNullOrMissing } from './current-values.js';
import { digestTexts } from './digest.js';
import { getSubmittedTexts, type ManifestField } from './manifest.js';

/** What reading a submission needs from a context. */
export interface BindingSource extends FieldReader {
  readonly request: AppRequest;
  readonly timeZone: string;
}

/** The result for a field that must not be assigned. */
export const UNCHANGED = Symbol('unchanged');

function getClickedPoint(request: AppRequest, name: string): { x: number; y: number } | undefined {
  if (!request.hasField(`${name}.x`)) return undefined;
  const getCoordinate = (axis: string): number =>
    Number.parseInt(getSubmittedTexts(request, `${name}.${axis}`).at(-1) ?? '', 10) || 0;
  return { x: getCoordinate('x'), y: getCoordinate('y') };
}

/** Returns a field's files, texts, clicked point or last text, according to its kind. */
export function getRawValue(request: AppRequest, { kind, name }: ManifestField): unknown {
  if (kind === 'f') return request.fieldFile(name);
  const texts = getSubmittedTexts(request, name);
  if (kind === 'l') return texts;
  return (kind === 'i' ? getClickedPoint(request, name) : undefined) ?? texts.at(-1) ?? null;
}

/** Returns whether a browser submits one value for this field whenever it is enabled. */
export const isAlwaysSubmitted = ({ kind, typeCode }: ManifestField): boolean =>
  kind === 's' && !'coubf'.includes(typeCode);

export const isPristine = ({ pristineDigests }: ManifestField, texts: readonly string[]): boolean =>
  pristineDigests !== '' && pristineDigests.includes(digestTexts(texts));

/** Returns the submitted list, with the items of `currentValue` that the user could not edit. */
export function mergeList(
  { metadata: { preservedDigests, itemDigests } }: ManifestField,
  texts: readonly string[],
  currentValue: unknown,
  parseItem: (text: string, currentItem: unknown, isItemPristine: boolean) => unknown,
): unknown[] {
  const currentItems = isNullOrMissing(currentValue) ? [] : toItems(currentValue);
  if (itemDigests?.filter(Boolean).length !== texts.length) {
    const digests = new Set(preservedDigests);
    const preserved = preservedDigests ? currentItems.filter((item) => digests.has(digestValue(item))) : [];
    // A script may have enabled a choice.
    const presentDigests = new Set(preserved.map(digestValue));
    const isNew = (text: string): boolean => preserved.length === 0 || !presentDigests.has(digestValue(text));
    return [...preserved, ...texts.filter(isNew).map((text) => parseItem(text, undefined, false))];
  }
  let textIndex = 0;
  return itemDigests.flatMap((itemDigest, index) => {
    if (itemDigest === '') return currentItems.slice(index, index + 1);
    const text = texts[textIndex++] as string;
    return [parseItem(text, currentItems[index], index < currentItems.length && itemDigest === digestTexts([text]))];
  });
}
