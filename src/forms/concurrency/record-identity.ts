// Decides whether a model is the record that a form loaded, perhaps as a fresh copy, or another one that it is copied to.
import { randomId } from '../../session/random.js';
import { isEditable } from '../fields/input-field.js';
import { UploadField } from '../fields/upload-field.js';
import { getBaseline, isSameValue } from '../fields/versions.js';
import { setUnstored } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import { getRecordId, isObject } from '../model/identity.js';
import { readAttr } from '../model/paths.js';
import { getMembers, isTable, type Member } from '../model/tree.js';

/** Its properties are a stored format. */
export interface RecordIdentity {
  readonly id?: string;
  /** Without an id: names the very object, for as long as this process has it. */
  readonly objectToken?: string;
  /** Set if the object had none of the form's attributes. */
  readonly isEmpty?: true;
}

/** With `uncertain`, every field that differs is a conflict. */
export type RecordRelation = 'same' | 'other' | 'uncertain';

const objectTokens = new WeakMap<object, string>();

const getModelMembers = (form: Form): Member[] =>
  getMembers(form).filter(
    (member) => isTable(member) || (isEditable(member) && member.attr !== undefined && !member.tagSettings.mergeObj),
  );

const readMember = (model: unknown, member: Member): unknown =>
  isTable(member) ? member.findList(model) : readAttr(model, member.attr as string);

const isBlank = (value: unknown): boolean => !value || (Array.isArray(value) && value.length === 0);

/** Records that the fields of `form` now represent `model`. */
export function recordIdentity(form: Form, model: unknown): void {
  if (!isObject(model)) return;
  const id = getRecordId(model);
  const members = getModelMembers(form);
  // A subclass may load a field with `setValue`.
  for (const field of members.filter(isEditable))
    if (field.isAssigned && !field.tagSettings.conditions && !(field instanceof UploadField))
      field.replaceBaseline(readMember(model, field));
  setUnstored(form, 'hasModelInRequest', true);
  form.recordIdentity = {
    ...(id === undefined ? { objectToken: objectTokens.getOrInsertComputed(model, () => randomId()) } : { id }),
    ...(members.every((member) => readMember(model, member) === undefined) && { isEmpty: true }),
  };
}

function hasLoadedRowId(member: Member, model: unknown): boolean {
  if (!isTable(member)) return false;
  const ids = new Set(member.findList(model)?.map(getRecordId));
  ids.delete(undefined);
  const rowIds = member.rows.map((row) => (row.isUnmerged ? undefined : (getRecordId(row.boundItem) ?? row.itemKey)));
  return [...rowIds, ...member.removed].some((id) => ids.has(id as string | undefined));
}

/** Returns whether `model` has no content, or lacks a required value, and so is no record that the form could have saved. */
function isNewRecord(members: readonly Member[], model: unknown): boolean {
  const hasContent = (member: Member): boolean => {
    const value = readMember(model, member);
    // Another user may have removed every row.
    return isTable(member) ? value !== undefined && member.rows.length > 0 : !isBlank(value);
  };
  const lacksRequiredValue = (member: Member): boolean =>
    isEditable(member) &&
    member.required &&
    !member.isInactive &&
    !member.attr?.includes('.') &&
    !isBlank(getBaseline(member)) &&
    (readMember(model, member) ?? '') === '';
  return !members.some(hasContent) || members.some(lacksRequiredValue);
}

export function getRecordRelation(form: Form, model: unknown): RecordRelation {
  if (!isObject(model)) return 'other';
  if (form.preservesNewer !== undefined) return form.preservesNewer ? 'same' : 'other';
  if (!form.recordIdentity) return 'other';
  const { id, objectToken, isEmpty } = form.recordIdentity;
  if (objectToken !== undefined && objectToken === objectTokens.get(model)) return 'same';
  const members = getModelMembers(form);
  if (id !== undefined)
    return id === getRecordId(model) && members.some((member) => readMember(model, member) !== undefined)
      ? 'same'
      : 'other';
  if (isEmpty) return 'other';
  if (members.some((member) => hasLoadedRowId(member, model))) return 'same';
  // Within one request the application still has the object that it loaded, so it has chosen another on purpose.
  if (form.hasModelInRequest || isNewRecord(members, model)) return 'other';
  const isUnchanged = (member: Member): boolean =>
    !isEditable(member) ||
    (!(member instanceof UploadField) && isSameValue(member, readMember(model, member), getBaseline(member)));
  return members.length < 2 || members.some(isUnchanged) ? 'same' : 'uncertain';
}
