import { Validation } from '../binding/validation.js';
import { type InputField, isEditable } from '../fields/input-field.js';
import { UploadField } from '../fields/upload-field.js';
import { isSameValue, loadVersion } from '../fields/versions.js';
import { type Conflict, getConflictMessageName } from '../model/conflict.js';
import type { AnyTag } from '../model/element.js';
import { addFailure, deleteProperties } from '../model/element-state.js';
import type { Form, IteratorTable, IteratorTableRow } from '../model/element-types.js';
import { formatMessage } from '../model/messages.js';
import { cloneTag, collectTags, getMembers, isActive, isTable } from '../model/tree.js';
import { getLoadedValues } from '../table/row-snapshot.js';
import { assignFiles } from './rebase-uploads.js';

function takeTheirValue(field: InputField, { value, text, isOutput }: Conflict): void {
  if (field instanceof UploadField && text === undefined) assignFiles(field, value);
  else loadVersion(field, value);
  if (isOutput) field.isTransformed = true;
}

/** Makes a row whose item was deleted a new row, so that a merge adds it again. */
function restoreRow(row: IteratorTableRow): void {
  row.boundItem ??= getLoadedValues(row);
  row.isUnmerged = true;
  for (const table of getMembers(row).filter(isTable)) if (!table.list) table.rows.forEach(restoreRow);
}

function applyRowChoice(table: IteratorTable, row: IteratorTableRow, { choice, removedIn }: Conflict): void {
  deleteProperties(row, 'conflict', 'failureMessages');
  if (choice === removedIn) table.remove(row);
  else if (removedIn === 'theirs') restoreRow(row);
}

/** Resolves each conflict under `scope` for which the user has submitted a choice. Returns whether there was one. */
export function applyChoices(scope: AnyTag): boolean {
  const hasChoice = collectTags(scope).some(({ conflict }) => conflict?.choice);
  if (hasChoice) applyScopeChoices(scope);
  return hasChoice;
}

function applyScopeChoices(scope: AnyTag): void {
  for (const member of getMembers(scope)) {
    const { conflict } = member;
    if (isTable(member)) {
      for (const row of member.rows) {
        applyScopeChoices(row);
        if (row.conflict?.choice) applyRowChoice(member, row, row.conflict);
      }
    } else if (conflict?.choice && isEditable(member)) {
      deleteProperties(member, 'conflict', 'failureMessages');
      if (conflict.choice === 'theirs') takeTheirValue(member, conflict);
    }
  }
}

/** Adds a message to each active field and row under `scope` that has a conflict. Returns whether there is one. */
export function reportConflicts(form: Form, scope: AnyTag = form): boolean {
  const report = (tag: AnyTag): boolean => {
    if (tag.conflict) addFailure(tag, formatMessage(form.formLanguage, getConflictMessageName(tag.conflict)));
    return tag.conflict !== undefined;
  };
  const results = getMembers(scope)
    .filter(isActive)
    .flatMap((member) =>
      isTable(member) ? member.rows.flatMap((row) => [report(row), reportConflicts(form, row)]) : report(member),
    );
  return results.includes(true);
}

/**
 * A form may load euros from a record that stores cents. This validates a copy of the form that contains `baselines`,
 * and withdraws each conflict in which the record merely has the schema's output for the baseline.
 */
export async function withdrawTransformConflicts(form: Form, baselines: Map<InputField, unknown>): Promise<void> {
  if (baselines.size === 0) return;
  const copy = cloneTag(form);
  const copiedTags = collectTags(copy);
  const copies = new Map(collectTags(form).map((tag, index) => [tag, copiedTags[index] as InputField]));
  for (const [field, baseline] of baselines) loadVersion(copies.get(field) as InputField, baseline);
  copy.adoptChildren();
  const validation = new Validation(copy);
  validation.clear();
  await validation.run();
  for (const [field, baseline] of baselines) {
    const output = copies.get(field)?.schemaOutput;
    if (!output || !isSameValue(field, output[0], field.conflict?.value)) continue;
    field.mergedTransform = [baseline, output[0]];
    deleteProperties(field, 'conflict');
  }
}
