// The columns, search and filters of a list whose options do not name them.
import type { ColumnInfo } from '../../database/catalog/types.js';
import { createLabel, isLongTextColumn } from '../model/conventions.js';
import type { Relation, Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';

const MAX_COLUMN_COUNT = 7;
const MAX_SEARCH_COLUMN_COUNT = 12;
const MAX_SEARCH_RELATION_COUNT = 3;
const MAX_FILTER_COUNT = 4;
const PROMINENT_NAME = /\b(?:e ?mail|status|company|city|country|total|amount|price|quantity|type|code|title)$/i;
const MINOR_NAME = /\b(?:address|street|fax|postal|zip|url|path|hash|updated?|modified|deleted|version|birth)\b/i;

export const isDateColumn = ({ type }: ColumnInfo): boolean => /^(?:date|dateTime|instant)$/.test(type.kind);

const isBulky = (column: ColumnInfo): boolean =>
  /^(?:json|binary|array|unknown)$/.test(column.type.kind) || isLongTextColumn(column);

/** A column with a lower rank is more useful in a list. */
function rankColumn(resource: Resource, column: ColumnInfo): number {
  const { name, type } = column;
  if (resource.findRelation(name) || type.kind === 'enum' || type.kind === 'boolean') return 1;
  if (isBulky(column) || type.kind === 'uuid' || type.kind === 'hex') return 5;
  if (resource.keyNames.includes(name)) return 0;
  const words = createLabel(name);
  if (MINOR_NAME.test(words)) return 4;
  return PROMINENT_NAME.test(words) || isDateColumn(column) || type.kind === 'decimal' ? 2 : 3;
}

/** The ranks depend on the schema alone. */
const ranksByResource = new WeakMap<Resource, ReadonlyMap<ColumnInfo, number>>();

/** Returns the readable columns, the most useful first. */
function getRankedColumns(ctx: AdminContext, resource: Resource): [ColumnInfo, number][] {
  const ranks = ranksByResource.getOrInsertComputed(resource, () => {
    const entries = resource.table.columns.map((column) => [column, rankColumn(resource, column)] as const);
    return new Map(entries.sort(([, one], [, other]) => one - other));
  });
  return [...ranks].filter(([column]) => resource.canRead(ctx, column));
}

/** A table without a key has no detail pages, so its list has every column. */
export function chooseColumns(ctx: AdminContext, resource: Resource, omittedNames: readonly string[] = []): string[] {
  const isIncluded = ({ name }: ColumnInfo): boolean => !omittedNames.includes(name);
  if (resource.keyNames.length === 0)
    return resource
      .getReadableColumns(ctx)
      .filter(isIncluded)
      .map(({ name }) => name);
  const titleColumns = resource.getTitleColumns(ctx);
  const ranked = getRankedColumns(ctx, resource).filter(([column]) => isIncluded(column));
  const chosen = new Set(titleColumns.length > 0 ? titleColumns : resource.keyColumns.filter(isIncluded));
  // Minor and bulky columns only fill a list that would otherwise be nearly empty.
  for (const [column, rank] of ranked) if (chosen.size < (rank < 4 ? MAX_COLUMN_COUNT : 4)) chosen.add(column);
  const { columns } = resource.table;
  const keyColumns = resource.keyColumns.filter((column) => chosen.has(column));
  const ordered = new Set([...keyColumns, ...titleColumns, ...columns.filter((column) => chosen.has(column))]);
  return Array.from(ordered, ({ name }) => name);
}

export const hasTitles = (ctx: AdminContext, { target }: Relation): boolean =>
  target.canLookUp(ctx) && target.getTitleColumns(ctx).length > 0;

export function chooseSearchColumns(ctx: AdminContext, resource: Resource): ColumnInfo[] {
  const { search } = resource.options;
  if (search !== undefined)
    return (search || []).map((name) => resource.getColumn(name)).filter((column) => resource.canRead(ctx, column));
  const columns = getRankedColumns(ctx, resource).map(([column]) => column);
  const textColumns = columns.filter((column) => column.type.kind === 'text' && !isLongTextColumn(column));
  const keyColumns = resource.keyColumns.filter(({ name }) => !resource.findRelation(name));
  const ownColumns = new Set([...resource.getTitleColumns(ctx), ...keyColumns, ...textColumns]);
  // A search for an employee must not also find those who report to that employee.
  const foreignKeyColumns = columns.filter(({ name }) => {
    const relation = resource.findRelation(name);
    return relation !== undefined && relation.target !== resource && hasTitles(ctx, relation);
  });
  return [
    ...new Set([
      ...[...ownColumns].slice(0, MAX_SEARCH_COLUMN_COUNT),
      ...foreignKeyColumns.slice(0, MAX_SEARCH_RELATION_COUNT),
    ]),
  ];
}

/** Enums and booleans, foreign keys to the resources that the user can open, and the most useful date. */
export function chooseFilterColumns(ctx: AdminContext, resource: Resource): ColumnInfo[] {
  const { filters } = resource.options;
  if (filters) return filters.map((name) => resource.getColumn(name)).filter((column) => resource.canRead(ctx, column));
  const columns = getRankedColumns(ctx, resource).map(([column]) => column);
  const choiceColumns = columns.filter(
    ({ name, type }) =>
      resource.findRelation(name)?.target.can(ctx, 'read') ?? (type.kind === 'enum' || type.kind === 'boolean'),
  );
  const dateColumns = columns
    .filter((column) => isDateColumn(column) && !resource.findRelation(column.name))
    .slice(0, 1);
  return [...choiceColumns.slice(0, MAX_FILTER_COUNT - dateColumns.length), ...dateColumns];
}
