// Finds the current item of each row that a table loaded. An item without a key is known only by its content, which another
// user may have changed.
import type { IteratorTable, IteratorTableRow } from '../model/element-types.js';
import { digestOf, getIdentity, getRecordId, isObject } from '../model/identity.js';
import { type RowSnapshot, takeSnapshot } from '../table/row-snapshot.js';

/** A row of the table, or the index of an entry of its `removed`. */
export type LoadedRow = IteratorTableRow | number;

export interface ItemMatches {
  /** For each item of the list, its row; undefined if another user added it. */
  readonly owners: (LoadedRow | undefined)[];
  /** The indexes of the items that this form itself has put in the list since its last merge. */
  readonly ownIndexes: ReadonlySet<number>;
}

const getCellTexts = ({ values }: RowSnapshot): string[] =>
  Object.values(values).map((value) => (isObject(value) ? digestOf(value) : String(value ?? '')));

/** Returns 0 unless the first cell, or most of those that are not blank, are equal. */
function getSimilarity(first: readonly string[], second: readonly string[]): number {
  const filledCount = first.filter((text, index) => text !== '' || second[index] !== '').length;
  const equalCount = first.filter((text, index) => text !== '' && text === second[index]).length;
  return (first[0] !== '' && first[0] === second[0]) || equalCount * 2 > filledCount ? equalCount : 0;
}

export function getSnapshot(table: IteratorTable, row: LoadedRow): RowSnapshot | undefined {
  return typeof row === 'number' ? table.removedSnapshots?.get(table.removed[row] as string) : takeSnapshot(row);
}

/** Fills in `owners` for the items at `indexes`: by `id`, and then the most similar pairs first. */
function matchByContent(
  table: IteratorTable,
  rows: readonly LoadedRow[],
  list: readonly unknown[],
  indexes: readonly number[],
  owners: (LoadedRow | undefined)[],
): void {
  const { key } = table.tagSettings;
  const items = indexes.map((index) => ({
    index,
    hasKey: key !== undefined && Reflect.get(list[index] as object, key) != null,
    id: getRecordId(list[index]),
    texts: getCellTexts(takeSnapshot(table.buildRow(list[index]))),
  }));
  const pairs = rows.flatMap((row) => {
    const snapshot = getSnapshot(table, row);
    if (!snapshot) return [];
    const texts = getCellTexts(snapshot);
    return items.flatMap(({ index, hasKey, id, texts: itemTexts }) => {
      if (hasKey && !snapshot.lacksKey) return [];
      const score =
        snapshot.id === undefined ? getSimilarity(texts, itemTexts) : snapshot.id === id ? Number.MAX_VALUE : 0;
      return score > 0 ? [{ row, index, score }] : [];
    });
  });
  const matchedRows = new Set<LoadedRow>();
  for (const { row, index } of pairs.sort((a, b) => b.score - a.score)) {
    if (matchedRows.has(row) || owners[index] !== undefined) continue;
    matchedRows.add(row);
    owners[index] = row;
  }
}

export function matchItems(table: IteratorTable, list: readonly unknown[]): ItemMatches {
  const { rows, removed, removedNewItems } = table;
  const owners: (LoadedRow | undefined)[] = list.map(() => undefined);
  const indexesByIdentity = Map.groupBy(list.keys(), (index) => getIdentity(list[index], table.tagSettings.key));
  const unmatchedRows: LoadedRow[] = [];
  for (const row of [...rows.filter(({ isUnmerged }) => !isUnmerged), ...removed.keys()]) {
    const identity = typeof row === 'number' ? (removed[row] as string) : table.identify(row);
    const index = indexesByIdentity.get(identity)?.shift();
    if (index === undefined) unmatchedRows.push(row);
    else owners[index] = row;
  }
  const freeIndexes = [...list.keys()].filter((index) => owners[index] === undefined);
  const indexesByDigest = Map.groupBy(freeIndexes, (index) => digestOf(list[index]));
  const ownDigests = [...rows.flatMap((row) => (row.isUnmerged ? digestOf(row.boundItem) : [])), ...removedNewItems];
  const ownIndexes = new Set(ownDigests.flatMap((digest) => indexesByDigest.get(digest)?.shift() ?? []));
  const otherIndexes = freeIndexes.filter((index) => !ownIndexes.has(index));
  if (unmatchedRows.length > 0) matchByContent(table, unmatchedRows, list, otherIndexes, owners);
  return { owners, ownIndexes };
}
