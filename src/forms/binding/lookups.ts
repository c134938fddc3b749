// Resolves the submitted text of a form's lookups to records, and runs their `onSelect`.
import { type InputField, isEditable } from '../fields/input-field.js';
import { includesValue, SearchField, type SearchOptions } from '../fields/search-field.js';
import type { HTMLTreeTag } from '../model/element.js';
import { deleteProperties, setUnstored } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import { getPositions } from '../model/positions.js';
import { collectTags, getMembers, isTable } from '../model/tree.js';

type ScopedLookup = readonly [field: SearchField, scope: HTMLTreeTag];

const findLookups = (scope: HTMLTreeTag): ScopedLookup[] =>
  getMembers(scope).flatMap((member) => {
    if (member.isInactive) return [];
    if (isTable(member)) return member.children.flatMap(findLookups);
    return member instanceof SearchField && !member.static ? [[member, scope] as const] : [];
  });

async function resolveField(field: SearchField, form: Form): Promise<void> {
  setUnstored(field, 'isResolved', true);
  try {
    await field.resolve(form.isEntered?.() ?? false);
    await field.prepare();
  } catch (error) {
    if (!form.logError) throw error;
    form.logError(error);
    deleteProperties(field, 'matches');
    field.hasSearchFailed = true;
  }
}

/** Returns a test for the fields that the user may have edited after choosing a record in `field`. */
function createEditTest({ submitted }: SearchField, form: Form): (other: InputField) => boolean {
  // The choice was made in an earlier request, whose search failed.
  if (!submitted?.choice && !submitted?.isEdited) return (other) => other.typedText !== undefined;
  const keys = new Set(submitted.choice?.editedNames.map((name) => name.split('.').at(-1)?.split('__')[0]));
  const positions = keys.size > 0 ? getPositions(form) : undefined;
  // A submission also keeps edits from before the choice, since the user will not see them replaced.
  const knowsOrder = submitted.choice !== undefined && form.isChanging?.();
  return (other) => keys.has(positions?.get(other)?.key ?? '') || (!knowsOrder && other.isEditedInRequest === true);
}

/** Returns a function that gives `field` back its current input. */
function snapshotField(field: InputField): () => void {
  const { tagSettings: _, ...properties } = field;
  return () => {
    for (const key of Object.keys(field)) if (key !== 'tagSettings') Reflect.deleteProperty(field, key);
    Object.assign(field, properties);
  };
}

async function reportSelection([field, scope]: ScopedLookup, form: Form): Promise<void> {
  const onSelect = field.tagSettings.onSelect?.validator as SearchOptions['onSelect'];
  if (!onSelect || field.hasUnresolvedText) return;
  const { selectedValues, reportedValues = field.loadedValues } = field;
  const addedValues = selectedValues.filter((value) => !includesValue(reportedValues, value));
  if (addedValues.length === 0 && selectedValues.length === reportedValues.length) return;
  const isEdited = createEditTest(field, form);
  const editedFields = collectTags(scope)
    .filter(isEditable)
    .filter((other) => other !== field && isEdited(other));
  const restorers = editedFields.map(snapshotField);
  field.reportedValues = selectedValues;
  try {
    for (const value of addedValues) await onSelect(value, scope);
  } finally {
    for (const restore of restorers) restore();
  }
}

/** `isFinished` returns false for a field in which the user may still be typing. Each field is resolved once in a request. */
export async function resolveLookups(
  form: Form,
  isFinished: (field: SearchField) => boolean = () => true,
): Promise<void> {
  const lookups = findLookups(form).filter(
    ([field]) => !field.isResolved && (field.submitted || field.hasUnresolvedText) && isFinished(field),
  );
  await Promise.all(lookups.map(([field]) => resolveField(field, form)));
  for (const lookup of lookups) await reportSelection(lookup, form);
}
