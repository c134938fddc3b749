// The three-way merge. It loads other users' changes into the form and marks those that conflict with this user's edits.
// Afterwards the form represents the merged record, which can be validated and written like any other.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import { randomId } from '../../session/random.js';
import { updateDependencies } from '../binding/dependencies.js';
import { getDeselectedParts } from '../binding/variants.js';
import type { DataHTMLTag } from '../fields/field.js';
import { type InputField, isEditable } from '../fields/input-field.js';
import { UploadField } from '../fields/upload-field.js';
import { getBaseline, isSameValue, loadVersion, wouldWrite } from '../fields/versions.js';
import { isOtherVariant } from '../model/conditions.js';
import type { Conflict } from '../model/conflict.js';
import type { AnyTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import type { Form, IteratorTable, IteratorTableRow } from '../model/element-types.js';
import { readAttr, readStep, splitAttr } from '../model/paths.js';
import { cloneTag, collectTags, getGroups, getMembers, isActive, isTable } from '../model/tree.js';
import { matchesSnapshot } from '../table/row-snapshot.js';
import { getEditedMembers, hasEdits } from './edits.js';
import { getSnapshot, matchItems } from './match-items.js';
import { isSameFiles, rebaseUploads } from './rebase-uploads.js';

export interface RebaseOptions {
  /** Whether the model contains the schema's output, as one that `merge` writes does, and not its input. */
  readonly isOutput: boolean;
  /** Whether the model may be another record, so that an unedited field that differs is a conflict too. */
  readonly isUncertain?: boolean;
}

function markConflict(tag: AnyTag, details: Omit<Conflict, 'token'>): void {
  tag.conflict = { token: randomId(), ...details };
}

const hasParent = (model: unknown, steps: readonly string[]): boolean =>
  steps.slice(0, -1).reduce(readStep, model) != null;

/** Returns whether `model` lacks the attribute although no user could have deleted it, as when a query omits a column. */
function isOmitted(field: DataHTMLTag, model: unknown): boolean {
  const steps = splitAttr(model, field.attr as string);
  const { tagSettings } = field;
  const isOptional = 'blank' in tagSettings && tagSettings.blank === undefined && !field.required;
  return !isOptional && hasParent(model, steps) && steps.reduce(readStep, model) === undefined;
}

export class Rebase {
  /** The conflicting fields that a schema transforms, each with its former baseline. */
  readonly transformedConflicts = new Map<InputField, unknown>();
  readonly #form: Form;
  readonly #options: RebaseOptions;
  #pullCount = 0;

  constructor(form: Form, options: RebaseOptions) {
    this.#form = form;
    this.#options = options;
  }

  /** Whether the form has received values, which no validation has seen yet. */
  get hasPulled(): boolean {
    return this.#pullCount > 0;
  }

  run(model: unknown): this {
    const form = this.#form;
    this.#rebaseScope(form, model);
    if (!this.hasPulled) return this;
    // A page that was rendered before now would send the replaced values as if they were edits.
    form.mergeCount = (form.mergeCount ?? 0) + 1;
    form.preservesInputs = true;
    form.adoptChildren();
    return this;
  }

  #rebaseScope(scope: AnyTag, model: unknown): void {
    const deselectedTags = new Set(getDeselectedParts(scope).flatMap((part) => collectTags(part)));
    for (const member of getMembers(scope)) {
      const pullCount = this.#pullCount;
      if (isOtherVariant(member.tagSettings.conditions, model)) continue;
      if (isTable(member)) this.#rebaseTable(member, model);
      else if (!member.isComputed && !member.tagSettings.mergeObj) this.#rebaseField(member, model, scope);
      if (this.#pullCount > pullCount && deselectedTags.has(member)) this.#markVariantConflicts(scope, model);
    }
    for (const group of getGroups(scope)) {
      if (readAttr(model, group.attr) == null) deleteProperties(group, 'wasLoaded');
      else group.wasLoaded = true;
    }
  }

  /** The user has chosen another variant of a union, so a save would delete a value that someone else has changed. */
  #markVariantConflicts(scope: AnyTag, model: unknown): void {
    for (const field of getEditedMembers(scope).filter(isEditable))
      if (field.tagSettings.isDiscriminator) markConflict(field, { value: readAttr(model, field.attr as string) });
  }

  #rebaseField(field: DataHTMLTag, model: unknown, scope: AnyTag): void {
    if (field.attr !== undefined && isOmitted(field, model)) return;
    if (field.attr === undefined || !isEditable(field)) {
      // These only carry values: a static field to the page, and one for a schema's unknown keys to the output.
      const isCarrier = field.attr === undefined ? field.isHidden : !field.isAssigned;
      const { sourceValue } = field;
      if (isCarrier && !isDeepEqual(sourceValue, field.load(model).sourceValue)) this.#pullCount++;
    } else if (field instanceof UploadField) this.#rebaseUploadField(field, readAttr(model, field.attr));
    else this.#rebaseInputField(field, readAttr(model, field.attr), scope);
  }

  #rebaseUploadField(field: UploadField<unknown, unknown>, theirs: unknown): void {
    if (isSameFiles(field, theirs)) return;
    if (!hasEdits(field)) this.#pull(field, theirs);
    else if (isActive(field)) {
      const version = rebaseUploads(field, theirs);
      if (version) markConflict(field, version);
      this.#pullCount++;
    }
  }

  #rebaseInputField(field: InputField, theirs: unknown, scope: AnyTag): void {
    const { isOutput, isUncertain } = this.#options;
    if (!isOutput && field.mergedTransform && isSameValue(field, theirs, field.mergedTransform[0]))
      field.replaceBaseline(theirs);
    const baseline = getBaseline(field);
    if (isSameValue(field, theirs, baseline)) return;
    // `load` marks a field as assigned if its key belonged to another variant.
    const isPlaceholder = field.tagSettings.conditions && !field.baseline && field.typedText === undefined;
    const isEdited = !isPlaceholder && hasEdits(field);
    // The edit of an inactive field is not saved. It conflicts once the field is shown again.
    if (isEdited && !isActive(field)) return;
    if ((isEdited || (isOutput && field.schemaOutput)) && wouldWrite(field, theirs)) {
      field.replaceBaseline(theirs);
      if (field.schemaOutput) field.mergedTransform = [field.getValue(), theirs];
      deleteProperties(field, 'conflict');
      return;
    }
    const needsChoice = isEdited || (isUncertain && isActive(field)) || this.#wouldHideEdits(field, theirs, scope);
    if (field.isHidden ? !isEdited : !needsChoice) {
      this.#pull(field, theirs);
      if (field.hasDependents) updateDependencies(this.#form, scope);
      return;
    }
    if (field.schemaOutput && !field.mergedTransform) this.transformedConflicts.set(field, baseline);
    field.replaceBaseline(theirs);
    if (!field.isHidden) markConflict(field, { value: theirs, ...(isOutput && { isOutput }) });
  }

  /** Returns whether `theirs` would deactivate an edited field, as a change to another variant of a union does. */
  #wouldHideEdits(field: InputField, theirs: unknown, scope: AnyTag): boolean {
    const editedMembers = field.hasDependents ? getEditedMembers(scope) : [];
    if (editedMembers.length === 0) return false;
    const original = cloneTag(field);
    loadVersion(field, theirs);
    updateDependencies(this.#form, scope);
    const isHiding = !editedMembers.every(isActive);
    deleteProperties(field, ...(Object.keys(field) as (keyof InputField)[]));
    Object.assign(field, original);
    updateDependencies(this.#form, scope);
    return isHiding;
  }

  #pull(field: InputField, theirs: unknown): void {
    const form = this.#form;
    field.recordReplacedText(form, (form.mergeCount ?? 0) + 1);
    loadVersion(field, theirs);
    this.#markLoaded(field);
  }

  #markLoaded(tag: AnyTag): void {
    this.#pullCount++;
    if (this.#options.isOutput) for (const field of collectTags(tag).filter(isEditable)) field.isTransformed = true;
  }

  #rebaseTable(table: IteratorTable, model: unknown): void {
    // A table with a list of its own need not be in the model. Otherwise only an optional list or parent can be absent.
    const { acceptedBlanks } = table.tagSettings;
    const currentList = table.findList(model);
    const list = currentList ?? table.list ?? (acceptedBlanks || !hasParent(model, table.steps) ? [] : undefined);
    if (!list) return;
    if (currentList) deleteProperties(table, 'originalValue');
    else if (acceptedBlanks) table.originalValue = [readAttr(model, table.attr)];
    if (list === table.list) {
      for (const row of table.rows) if (!row.isUnmerged) this.#rebaseScope(row, row.boundItem);
      return;
    }
    if (!isActive(table) && hasEdits(table)) return;
    const previousRows = table.rows;
    const { owners, ownIndexes } = matchItems(table, list);
    const items = new Map<IteratorTableRow, unknown>();
    const removals = new Map<number, unknown>();
    for (const [index, item] of list.entries()) {
      const owner = owners[index];
      if (ownIndexes.has(index)) continue;
      if (typeof owner === 'object') {
        this.#rebaseRow(owner, item);
        items.set(owner, item);
        continue;
      }
      const row = table.buildRow(item);
      const snapshot = owner === undefined ? undefined : getSnapshot(table, owner);
      if (owner !== undefined && (!snapshot || matchesSnapshot(row, snapshot))) removals.set(owner, item);
      else {
        if (owner !== undefined) markConflict(row, { removedIn: 'mine' });
        this.#markLoaded(row);
        items.set(row, item);
      }
    }
    const rows = [...items.keys()];
    for (const [index, row] of previousRows.entries()) {
      if (items.has(row)) continue;
      if (row.isUnmerged) rows.push(row);
      else if (row.conflict?.removedIn === 'mine' || getEditedMembers(row).length === 0) this.#pullCount++;
      else {
        if (!row.conflict) markConflict(row, { removedIn: 'theirs' });
        rows.splice(index, 0, row);
      }
    }
    if (table.isReordered) {
      const indexes = new Map(previousRows.map((row, index) => [row, index]));
      rows.sort((a, b) => (indexes.get(a) ?? indexes.size) - (indexes.get(b) ?? indexes.size));
    }
    table.replaceRows(rows, items, removals);
  }

  #rebaseRow(row: IteratorTableRow, item: unknown): void {
    if (row.conflict?.removedIn === 'theirs') deleteProperties(row, 'conflict');
    const pullCount = this.#pullCount;
    this.#rebaseScope(row, item);
    if (this.#pullCount > pullCount && row.conflict) markConflict(row, { removedIn: 'mine' });
  }
}
