// What a row's item contained when it was loaded. A table stores this for a removed row, to detect a concurrent edit of it.
import { InputField, isEditable } from '../fields/input-field.js';
import { UploadField } from '../fields/upload-field.js';
import { getBaseline, isSameValue } from '../fields/versions.js';
import type { IteratorTable, IteratorTableRow } from '../model/element-types.js';
import { getRecordId } from '../model/identity.js';
import { writePath } from '../model/paths.js';
import { getFields, getMembers, isTable, type Member } from '../model/tree.js';

/** Its properties are a stored format. */
export interface RowSnapshot {
  /** The baseline of each visible field, and the snapshots of each nested table, by attribute. */
  readonly values: Readonly<Record<string, unknown>>;
  /** The item's `id`, in a table that stores its items. */
  readonly id?: string;
  readonly lacksKey?: true;
}

const getComparedMembers = (row: IteratorTableRow): Member[] =>
  getMembers(row).filter(
    (member) =>
      isTable(member) ||
      (isEditable(member) && member.attr !== undefined && !member.isHidden && !member.tagSettings.mergeObj),
  );

const takeTableSnapshots = (table: IteratorTable): RowSnapshot[] => [
  ...table.rows.filter((row) => !row.isUnmerged).map(takeSnapshot),
  ...(table.removedSnapshots?.values() ?? []),
];

function getMemberBaseline(member: Member): unknown {
  if (isTable(member)) return takeTableSnapshots(member);
  if (member instanceof UploadField) return member.baselineTokens ?? [];
  return isEditable(member) ? getBaseline(member) : undefined;
}

export function takeSnapshot(row: IteratorTableRow): RowSnapshot {
  const id = getRecordId(row.boundItem);
  return {
    values: Object.fromEntries(getComparedMembers(row).map((member) => [member.attr, getMemberBaseline(member)])),
    ...(id !== undefined && { id }),
    ...(row.lacksKey && { lacksKey: true }),
  };
}

/** Returns whether `row`, which was just built from the current item, has the values of `snapshot`. */
export function matchesSnapshot(row: IteratorTableRow, { values }: RowSnapshot): boolean {
  // The variants of a union may share an attribute. The snapshot has the value of the last field, so compare with that one.
  const members = new Map(getComparedMembers(row).map((member) => [member.attr as string, member]));
  return members.entries().every(([attr, member]) => {
    if (!Object.hasOwn(values, attr)) return true;
    if (!isTable(member)) return isSameValue(member, getMemberBaseline(member), values[attr]);
    const unmatched = [...(values[attr] as RowSnapshot[])];
    const claimSnapshot = (inner: IteratorTableRow): boolean => {
      const index = unmatched.findIndex((snapshot) => matchesSnapshot(inner, snapshot));
      return index >= 0 && unmatched.splice(index, 1).length > 0;
    };
    return member.rows.filter((inner) => !inner.isUnmerged).every(claimSnapshot) && unmatched.length === 0;
  });
}

/** Reconstructs an item that its table did not store. */
export function getLoadedValues(row: IteratorTableRow): object {
  const values = {};
  for (const field of getFields(row))
    if (field instanceof InputField && field.attr !== undefined) writePath(values, field.steps, field.loadedValue);
  return values;
}
