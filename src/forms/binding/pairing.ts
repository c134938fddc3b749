// A list that is not in the session comes back as other objects, perhaps changed or in another order.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import { digestOf, getIdentity, getRecordId } from '../model/identity.js';

/** What pairing needs to know of a row. */
interface PairedRow {
  readonly boundItem: unknown;
  readonly isUnmerged?: true;
  /** The attributes that the row shows, as `item` has them. */
  getDisplayedValues(item: unknown): unknown[];
}

interface PairedTable<Row> {
  readonly list: readonly unknown[] | null;
  readonly tagSettings: { readonly key?: string };
  readonly isReordered?: true;
  readonly removed: readonly string[];
  readonly removedNewItems: readonly string[];
  identify(row: Row): string;
}

/** Returns false if `item`, which is at the index of `row`, is evidently another record. */
function mayBeSameItem(row: PairedRow, item: unknown): boolean {
  const [boundId, id] = [getRecordId(row.boundItem), getRecordId(item)];
  if (boundId !== undefined && id !== undefined) return boundId === id;
  const current = row.getDisplayedValues(row.boundItem);
  return row
    .getDisplayedValues(item)
    .every((value, index) => value === undefined || isDeepEqual(value, current[index]));
}

export interface Pairing {
  /** For each row, the object to merge into; undefined if the list no longer has it. */
  readonly targets: unknown[];
  /** What the list contains after the merge. */
  readonly contents: unknown[];
}

/** Finds each row's item in `list`. Items that the table never knew are left as they are. */
export function pairRows<Row extends PairedRow>(
  table: PairedTable<Row>,
  rows: readonly Row[],
  list: readonly unknown[],
): Pairing {
  if (list === table.list) return { targets: rows.map((row) => row.boundItem), contents: [...list] };
  const { key } = table.tagSettings;
  const unclaimed = Map.groupBy(list.keys(), (index) => getIdentity(list[index], key));
  const claim = (identity: string): number | undefined => unclaimed.get(identity)?.shift();

  const results = rows.map((row) => (row.isUnmerged ? undefined : claim(table.identify(row))));
  const dropped = new Set(table.removed.map(claim));
  const isUnmoved =
    key === undefined &&
    table.removed.length === 0 &&
    !table.isReordered &&
    list.length === rows.length &&
    rows.every(
      (row, index) => !row.isUnmerged && (results[index] ?? (mayBeSameItem(row, list[index]) && index)) === index,
    );

  // The list has a new item already if it was at hand when the row was added. A key alone does not show that,
  // since someone else may have used the same one.
  const unmatchedIndexes = Map.groupBy([...unclaimed.values()].flat(), (index) => digestOf(list[index]));
  const added: unknown[] = [];
  const targets = rows.map((row, position) => {
    const index = isUnmoved
      ? position
      : row.isUnmerged
        ? unmatchedIndexes.get(digestOf(row.boundItem))?.shift()
        : results[position];
    if (index !== undefined) return list[index];
    if (row.isUnmerged) added.push(row.boundItem);
    return row.isUnmerged ? row.boundItem : undefined;
  });
  if (!isUnmoved) for (const digest of table.removedNewItems) dropped.add(unmatchedIndexes.get(digest)?.shift());
  const contents = [...list.filter((_, index) => !dropped.has(index)), ...added];
  if (!table.isReordered) return { targets, contents };
  // The rows take the indexes of their items, in their new order.
  const [known, ordered] = [new Set(targets), targets.values().filter((target) => target !== undefined)];
  return { targets, contents: contents.map((item) => (known.has(item) ? (ordered.next().value ?? item) : item)) };
}
