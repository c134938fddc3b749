// What the user has changed since the baseline.
import { isEditable } from '../fields/input-field.js';
import { UploadField } from '../fields/upload-field.js';
import { isEdited } from '../fields/versions.js';
import type { AnyTag } from '../model/element.js';
import { getMembers, isActive, isTable, type Member } from '../model/tree.js';
import { hasEditedFiles } from './rebase-uploads.js';

export function hasEdits(member: Member): boolean {
  if (isTable(member))
    return (
      member.isReordered ||
      member.removed.length > 0 ||
      member.rows.some((row) => row.isUnmerged || getEditedMembers(row).length > 0)
    );
  if (!isEditable(member) || member.attr === undefined) return false;
  return member instanceof UploadField ? hasEditedFiles(member) : isEdited(member);
}

/** Returns the active fields and tables of a form or a row that have edits. */
export const getEditedMembers = (scope: AnyTag): Member[] => getMembers(scope).filter(isActive).filter(hasEdits);
