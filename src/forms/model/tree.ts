// Walks through the elements of a form.

import { ApplicationError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import type { AnyTag, DataHTMLTag, IteratorTable } from './element-types.js';
import type { Language } from './messages.js';
import { changeSettings, type Settings } from './settings.js';

/** What has a value in the model. */
export type Member = DataHTMLTag | IteratorTable;

/** The fields of an object within the model. */
export interface Group extends AnyTag {
  tagSettings: Settings & { readonly blank?: unknown };
  readonly label: string;
  readonly attr: string;
  readonly steps: readonly string[];
  readonly isOmitted: boolean;
  wasLoaded?: true;
  readonly preservesNull: boolean;
}

export const isField = (tag: AnyTag): tag is DataHTMLTag => tag.tagKind === 'field';
export const isTable = (tag: AnyTag): tag is IteratorTable => tag.tagKind === 'table';
export const isGroup = (tag: AnyTag): tag is Group => tag.tagKind === 'group';
export function isMember(tag: AnyTag): tag is Member {
  const kind = tag.tagKind;
  return kind === 'field' || kind === 'table';
}
export const isVisible = (tag: AnyTag): boolean => !tag.isHidden;
export const isActive = (tag: AnyTag): boolean => !tag.isInactive;

/** Every element from `root` down, parents first. */
export function collectTags(root: AnyTag, result: AnyTag[] = []): AnyTag[] {
  result.push(root);
  for (const part of root.innerTags()) collectTags(part, result);
  return result;
}

/** The fields and tables that belong to the same model as `root`. The rows of a table have models of their own. */
export function getMembers(root: AnyTag, result: Member[] = []): Member[] {
  for (const part of root.innerTags()) {
    if (isMember(part)) result.push(part);
    else getMembers(part, result);
  }
  return result;
}

/** The same without inactive ones, and an optional group that is left empty represents its members. */
export function getParts(root: AnyTag, result: (Member | Group)[] = []): (Member | Group)[] {
  for (const part of root.innerTags()) {
    if (part.isInactive) continue;
    if (isMember(part) || (isGroup(part) && part.isOmitted)) result.push(part);
    else getParts(part, result);
  }
  return result;
}

export function getGroups(root: AnyTag, result: Group[] = []): Group[] {
  for (const part of root.innerTags()) {
    if (isGroup(part)) result.push(part);
    if (!isTable(part)) getGroups(part, result);
  }
  return result;
}

/** Finds a member by its attribute or else its label, or a cell by a path such as `lines[0].price`. */
export function getMember(root: AnyTag, name: string): Member {
  const members = getMembers(root);
  const active = members.find((member) => member.attr === name && isField(member) && !member.isInactive);
  if (active) return active;
  const fields = members.filter(isField);
  const result =
    fields.find(({ attr }) => attr === name) ??
    fields.find(({ label }) => label === name) ??
    members.find(({ attr, label }) => attr === name || label === name);
  if (result) return result;
  const [, attr, index, otherIndex, rest = ''] = /^(.+?)(?:\[(\d+)\]|\.(\d+))\.(.+)$/.exec(name) ?? [];
  const table = members.filter(isTable).find((member) => member.attr === attr);
  const row = table?.rows[Number(index ?? otherIndex)];
  if (row) return getMember(row, rest);
  if (table)
    throw new ApplicationError(
      'bad-field',
      `There is no "${name}": the table has ${table.rows.length} rows, counted from 0`,
    );
  const names = members.flatMap(({ attr, label }) => [attr, label].flatMap((known) => known || []));
  const hint = didYouMean(name, names) || `; there are ${names.map((known) => `"${known}"`).join(', ') || 'none'}`;
  throw new ApplicationError('bad-field', `There is no field with the attribute or label "${name}"${hint}`);
}

/** The choice fields for an attribute, for a column such as `lines.category`, or for one of its cells. */
export function findChoiceFields(root: AnyTag, name: string): AnyTag[] {
  const fields = collectTags(root).filter((tag) => isField(tag) && tag.attr === name && 'choices' in tag.tagSettings);
  if (fields.length > 0) return fields;
  if (/\[\d+\]\./.test(name)) return [getMember(root, name)].filter((cell) => 'choices' in cell.tagSettings);
  return getMembers(root)
    .filter((member) => isTable(member) && name.startsWith(`${member.attr}.`))
    .flatMap((table) => table.innerTags().flatMap((row) => findChoiceFields(row, name.slice(`${table.attr}.`.length))));
}

export const getFields = (root: AnyTag): DataHTMLTag[] => getMembers(root).filter(isField);

/** Returns the language to the fields and tables from `root` down, and to `others`. */
export function propagateLanguage(root: AnyTag, language: Language, ...others: AnyTag[]): void {
  const needsChange = (tag: AnyTag): boolean => tag.tagSettings.language !== language;
  const members = collectTags(root).filter((tag) => needsChange(tag) && isMember(tag));
  changeSettings([...others.filter(needsChange), ...members], { language });
}

function cloneLeaf<Tag extends AnyTag>(tag: Tag): Tag {
  const copy = Object.create(Object.getPrototypeOf(tag));
  const copyValue = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(copyValue) : value === tag ? copy : value;
  for (const key of Object.keys(tag)) copy[key] = copyValue(tag[key as keyof Tag]);
  return copy;
}

/** A copy of a column, for one row. */
export function cloneTag<Tag extends AnyTag>(column: Tag): Tag {
  if (column.innerTags().length === 0) return cloneLeaf(column);
  const copies = new Map(collectTags(column).map((tag) => [tag, Object.create(Object.getPrototypeOf(tag))]));
  const copied = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(copied) : (copies.get(value as AnyTag) ?? value);
  for (const [tag, copy] of copies) for (const [key, value] of Object.entries(tag)) copy[key] = copied(value);
  return copies.get(column);
}
