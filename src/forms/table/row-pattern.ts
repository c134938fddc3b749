// Creates the rows of a table from its row class or its columns.
import { didYouMean } from '../../errors/suggest.js';
import type { HTMLTag } from '../model/element.js';
import { badArgument } from '../model/errors.js';
import { cloneTag, getFields, isField, isGroup, isTable } from '../model/tree.js';
import { HeaderCol, Row } from '../rendering/layout.js';
import { IteratorTableRow } from './row.js';

/** A class that makes the row for an item. */
export type RowClass<Item> = new (item: Item) => IteratorTableRow<Item>;

/** Contains a class, which a session can store only by its name. */
export class ClassReference {
  constructor(readonly type: RowClass<never>) {}
}

/** Returns a row that has loaded `item`. `attr` and `totals` are those of its table. */
export function createRow<Item>(
  pattern: ClassReference | Row,
  item: Item,
  attr: string,
  totals: readonly string[] | undefined,
): IteratorTableRow<Item> {
  if (typeof item !== 'object' || item === null) {
    throw badArgument(`The items of the table "${attr}" must be objects, not ${String(item)}`);
  }
  const row = (
    pattern instanceof Row
      ? new IteratorTableRow(pattern.children.map(cloneTag)).load(item)
      : new pattern.type(item as never)
  ) as IteratorTableRow<Item>;
  if (!(row instanceof IteratorTableRow)) throw badArgument(`The row class of "${attr}" must extend IteratorTableRow`);
  if (row.boundItem === null) row.load(item);
  row.boundItem = item;
  const fields = getFields(row);
  if (fields.some((field) => field.isPreset && field.tagSettings.presetId)) row.needsDefaults = true;
  const missing = totals?.find((total) => !fields.some((field) => field.attr === total));
  if (!missing) return row;
  const attrs = fields.flatMap((field) => field.attr ?? []);
  throw badArgument(`The table "${attr}" has no field "${missing}" to total${didYouMean(missing, attrs)}`);
}

export function createHeading(column: HTMLTag): HeaderCol {
  return new HeaderCol(
    (isField(column) || isGroup(column) || isTable(column) ? column : getFields(column)[0])?.label ?? '',
  );
}
