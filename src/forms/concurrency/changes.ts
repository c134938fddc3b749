// Describes a rebased form's edits as columns and rows, for code that writes them with SQL.
import { getDeselectedParts } from '../binding/variants.js';
import { isEditable } from '../fields/input-field.js';
import { isOtherVariant } from '../model/conditions.js';
import type { AnyTag } from '../model/element.js';
import type { IteratorTable } from '../model/element-types.js';
import { writePath } from '../model/paths.js';
import { getMembers, getParts, isActive, isGroup, isTable } from '../model/tree.js';
import { getEditedMembers } from './edits.js';
import { matchItems } from './match-items.js';

type ItemOf<List> = NonNullable<List> extends readonly (infer Item)[] ? Item : never;

/** The keys of `Value` that contain lists of objects. */
type TableKey<Value> = {
  [Key in keyof Value]-?: [ItemOf<Value[Key]>] extends [never]
    ? never
    : ItemOf<Value[Key]> extends Blob | string | number | bigint | boolean
      ? never
      : Key;
}[keyof Value];

/** The user's edits of a record, or of one of its rows. */
export interface RecordChanges<Value, Current = Value> {
  /** The record as it was just read. */
  readonly current: Current;
  /** The validated result of merging the user's edits into `current`. */
  readonly value: Value;
  /** The keys of `value` that the user has changed, those of tables included. */
  readonly columns: (keyof Value & string)[];
  /** The changes of each table, by its key. */
  readonly rows: {
    readonly [Key in TableKey<Value>]: RowChanges<
      ItemOf<Value[Key]>,
      Key extends keyof Current ? ItemOf<Current[Key]> : ItemOf<Value[Key]>
    >;
  };
}

export interface RowChanges<Item, Current = Item> {
  readonly added: Item[];
  readonly updated: RecordChanges<Item, Current>[];
  readonly removed: Current[];
}

type Values = Record<string, unknown>;
type Changes = Omit<RecordChanges<Values, unknown>, 'rows'> & { rows: Record<string, object> };

/** Returns the current item of each row, and the items of the removed rows. */
function findItems(table: IteratorTable, model: unknown): [items: Map<unknown, unknown>, removed: unknown[]] {
  const list = table.findList(model) ?? [];
  const { owners } = matchItems(table, list);
  const items = new Map(owners.map((owner, index) => [owner, list[index]]));
  return [items, list.filter((_, index) => typeof owners[index] === 'number')];
}

/** Returns a copy of `item` with the validated values of `row`. A schema's own output may be sorted or filtered. */
function getRowValue(row: AnyTag, item: unknown): Values {
  const values = { ...(item as Values) };
  for (const { steps } of getDeselectedParts(row)) writePath(values, steps, undefined);
  for (const part of getParts(row)) {
    if (isGroup(part)) writePath(values, part.steps, part.tagSettings.blank);
    else if (isTable(part)) {
      const [items] = findItems(part, item);
      const innerValues = part.rows.map((inner) => getRowValue(inner, items.get(inner) ?? inner.boundItem));
      writePath(values, part.steps, innerValues);
    } else if (isEditable(part) && part.isMerged && part.attr !== undefined)
      writePath(values, part.steps, part.getValidatedValue());
  }
  return values;
}

function getRowChanges(table: IteratorTable, model: unknown): object {
  const [items, removed] = findItems(table, model);
  const rows = isActive(table) ? table.rows : [];
  return {
    added: rows.filter((row) => row.isUnmerged).map((row) => getRowValue(row, row.boundItem)),
    updated: rows
      .filter((row) => !row.isUnmerged && getEditedMembers(row).length > 0)
      .map((row) => getChanges(row, items.get(row), getRowValue(row, items.get(row)))),
    removed: isActive(table) ? removed : [],
  };
}

/** `scope` is a form or a row that has been rebased on `current`, and `value` is its validated output. */
export function getChanges(scope: AnyTag, current: unknown, value: unknown): Changes {
  const tables = getMembers(scope)
    .filter(isTable)
    .filter(({ steps }) => steps.length === 1)
    .toSorted((a, b) => Number(isActive(a)) - Number(isActive(b)));
  // After a change of variant, the record has none of the new variant's values.
  const variantParts = getParts(scope).filter(({ tagSettings }) => isOtherVariant(tagSettings.conditions, current));
  const changedParts = [...getEditedMembers(scope), ...variantParts, ...getDeselectedParts(scope)];
  return {
    current,
    value: value as Values,
    columns: [...new Set(changedParts.flatMap(({ steps }) => steps[0] ?? []))],
    rows: Object.fromEntries(tables.map((table) => [table.attr, getRowChanges(table, current)])),
  };
}
