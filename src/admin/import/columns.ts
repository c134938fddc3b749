// The columns and keys that a user can import, and which of them the headings of a file name.
import { isWritableColumn } from '../../database/catalog/index.js';
import type { ColumnInfo } from '../../database/catalog/types.js';
import type { FieldOverrides } from '../../forms/index.js';
import { getDefaults } from '../form/defaults.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';

/** The primary key or a unique key. */
export interface MatchKey {
  readonly id: string;
  readonly columns: readonly ColumnInfo[];
}

/** Removes what people vary when they retype a name: case, accents, spaces and punctuation. */
const foldName = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

export const getFieldOptions = (resource: Resource, { name }: ColumnInfo): FieldOverrides =>
  (resource.options.fields?.[name] || {}) as FieldOverrides;

export const isEditable = (ctx: AdminContext, resource: Resource, column: ColumnInfo): boolean =>
  resource.canWrite(ctx, column) &&
  resource.options.fields?.[column.name] !== false &&
  !getFieldOptions(resource, column).static;

/** Includes the columns that this user may not write, so that an edit of one in the file is reported and not dropped. */
export function getImportColumns(ctx: AdminContext, resource: Resource): ColumnInfo[] {
  return resource.table.columns.filter(
    (column) =>
      column.type.kind !== 'binary' &&
      (isWritableColumn(column) || resource.keyColumns.includes(column)) &&
      (resource.canRead(ctx, column) || isEditable(ctx, resource, column)),
  );
}

/** Returns the primary key first. */
export function getUniqueKeys(resource: Resource): MatchKey[] {
  const indexes = resource.table.indexes.filter(({ isUnique }) => isUnique);
  const keys = [resource.keyNames, ...indexes.map(({ columns }) => columns)].map((names) => ({
    id: JSON.stringify(names.toSorted()),
    columns: names.map((name) => resource.getColumn(name)),
  }));
  return keys.filter(({ id }, index) => keys.findIndex((key) => key.id === id) === index);
}

export function getMatchKeys(ctx: AdminContext, resource: Resource): MatchKey[] {
  const columns = getImportColumns(ctx, resource).filter((column) => resource.canRead(ctx, column));
  return getUniqueKeys(resource).filter((key) => key.columns.every((column) => columns.includes(column)));
}

/** Returns the first key whose columns are all in `targets` or in the option `defaults`. */
export function chooseMatchKey(ctx: AdminContext, resource: Resource, targets: readonly string[]): string {
  const names = [...targets, ...Object.keys(getDefaults(ctx, resource))];
  const isUsable = ({ columns }: MatchKey): boolean =>
    columns.every(({ name }) => names.includes(name)) && columns.some(({ name }) => targets.includes(name));
  return getMatchKeys(ctx, resource).find(isUsable)?.id ?? '';
}

/** Returns a function that returns the column for each heading, or empty text. No column is used twice. */
export function createHeadingMatcher(ctx: AdminContext, resource: Resource): (headings: readonly string[]) => string[] {
  const names = getImportColumns(ctx, resource).map(({ name }) => name);
  const labels = names.map((name) => resource.getColumnLabel(name));
  const spellings = [names, labels, names.map(foldName), labels.map(foldName)];
  return (headings) => {
    const targets = headings.map(() => '');
    const foldedHeadings = headings.map(foldName);
    for (const [rank, candidates] of spellings.entries()) {
      for (const [index, heading] of (rank < 2 ? headings : foldedHeadings).entries()) {
        if (targets[index] || !heading) continue;
        targets[index] =
          names.find((name, position) => candidates[position] === heading && !targets.includes(name)) ?? '';
      }
    }
    return targets;
  };
}
