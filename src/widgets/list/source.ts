// Asks a list's functions for rows, and holds them to what was asked.
import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { digestOf, isDeepEqual } from '../../calendar/deep-equal.js';
import { isPromise } from '../../text/maybe-promise.js';
import { badList, type Plan } from './plan.js';
import type { ListSelection, Rows } from './types.js';

const BATCH = 1000;

export interface Slice {
  readonly rows: readonly object[];
  readonly page: number;
  readonly hasNext: boolean;
  readonly total: number | undefined;
  /** Set in place of `total` if more rows than this match. */
  readonly exceededCount?: number;
}

function checked({ caption }: Plan, owner: string, rows: unknown): Rows<object> {
  if (typeof rows === 'object' && rows !== null && (Symbol.iterator in rows || Symbol.asyncIterator in rows))
    return rows as Rows<object>;
  const hint = Array.isArray(Object(rows).rows) ? '; return the "rows" of this result' : '';
  throw badList(caption, `"${owner}" must give an array or another iterable of rows${hint}`);
}

async function rowsAt(plan: Plan, selection: ListSelection, offset: number, limit: number): Promise<object[]> {
  const rows: object[] = [];
  const addRow = (row: unknown): void => {
    if (typeof row !== 'object' || row === null)
      throw badList(plan.caption, `a row must be an object, but "source" gave ${JSON.stringify(String(row))}`);
    if (rows.push(row) > limit)
      throw badList(plan.caption, `"source" gave more than the ${limit} rows asked for; use its "offset" and "limit"`);
  };
  const result = checked(plan, 'source', await plan.source({ ...selection, offset, limit }));
  if (Symbol.asyncIterator in result) for await (const row of result) addRow(row);
  else for (const row of result) addRow(isPromise(row) ? await row : row);
  return rows;
}

async function totalOf({ caption, count }: Plan, selection: ListSelection): Promise<number | undefined> {
  if (!count) return undefined;
  // PostgreSQL's driver gives a count as text.
  const total: unknown = await count(selection);
  if (typeof total !== 'object' && /^\d+$/.test(String(total))) return Number(total);
  const given = typeof total === 'object' && total !== null ? 'an object' : String(total);
  throw badList(caption, `"count" must give a whole number, not ${given}`);
}

/** A page that does not exist gives way to the first. */
export async function loadPage(plan: Plan, selection: ListSelection, wanted: number): Promise<Slice> {
  const { pageSize, maxCount } = plan;
  const total = maxCount === undefined ? await totalOf(plan, selection) : undefined;
  // Without a count, one row more tells whether there is a next page.
  const limit = total === undefined ? pageSize + 1 : pageSize;
  const offset = (wanted - 1) * pageSize;
  const later = offset > 0 && offset < (total ?? Infinity) ? await rowsAt(plan, selection, offset, limit) : [];
  const [page, rows] = later.length > 0 ? [wanted, later] : [1, await rowsAt(plan, selection, 0, limit)];
  const hasNext = total === undefined ? rows.length > pageSize : page * pageSize < total;
  const slice = { rows: rows.slice(0, pageSize), page, hasNext, total };
  if (maxCount === undefined) return slice;
  const knownCount = (page - 1) * pageSize + rows.length;
  if (!hasNext) return { ...slice, total: knownCount };
  if (knownCount > maxCount) return { ...slice, exceededCount: page * pageSize };
  const count = Math.max((await totalOf(plan, selection)) as number, knownCount);
  return count > maxCount ? { ...slice, exceededCount: maxCount } : { ...slice, total: count };
}

/** Yields all matching rows. There is at least one batch, which may be empty. */
export async function* readBatches(plan: Plan, selection: ListSelection): AsyncGenerator<readonly object[]> {
  if (!plan.cursor) return yield* readByOffset(plan, selection, Math.max(BATCH, plan.pageSize));
  let batch: object[] = [];
  for await (const row of checked(plan, 'cursor', await plan.cursor(selection))) {
    if (batch.push(row) < BATCH) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/** Like `readBatches`, but throws at the end if the rows have shifted between batches. */
export async function* batchesOf(plan: Plan, selection: ListSelection): AsyncGenerator<readonly object[]> {
  if (plan.cursor) return yield* readBatches(plan, selection);
  const exported = createHash('sha256');
  let [rowCount, batchCount] = [0, 0];
  for await (const rows of readBatches(plan, selection)) {
    exported.update(identifyRows(plan, rows));
    rowCount += rows.length;
    batchCount++;
    yield rows;
  }
  if (batchCount > 1 && exported.digest('hex') !== (await digestRows(plan, selection, rowCount))) {
    throw badList(
      plan.caption,
      'its rows changed during the export, or their order is not unique, so the file may omit or repeat rows; give "cursor", and end ORDER BY with a unique column',
    );
  }
}

async function* readByOffset(plan: Plan, selection: ListSelection, limit: number): AsyncGenerator<readonly object[]> {
  let earlier: readonly object[] | undefined;
  for (let offset = 0; ;) {
    const rows = await rowsAt(plan, selection, offset, limit);
    // The file would never end.
    if (rows.length < limit && isDeepEqual(rows, earlier))
      throw badList(plan.caption, '"source" gave the same rows again; use its "offset"');
    earlier = rows;
    yield rows;
    // A source may cap its answers below the limit, so only less than a page is sure to be the end.
    if (rows.length < plan.pageSize) return;
    offset += rows.length;
  }
}

/** A row is identified by its `id`, so that an edit does not fail the export; or else by the values of its columns. */
function identifyRows({ columns }: Plan, rows: readonly object[]): string {
  const identify = (row: object): string => {
    const identity = Reflect.get(row, 'id') ?? columns.map((column) => column.value(row));
    return `${typeof identity === 'object' ? digestOf(identity) : JSON.stringify(String(identity))}\n`;
  };
  return rows.map(identify).join('');
}

/**
 * Reads the first `rowCount` rows again. An insertion or deletion between two batches shifts the offsets, and only a
 * second pass reveals it. Its batches end at other offsets, which also reveals ties that each query orders differently.
 */
async function digestRows(plan: Plan, selection: ListSelection, rowCount: number): Promise<string> {
  const hash = createHash('sha256');
  let remainingCount = rowCount;
  for await (const rows of readByOffset(plan, selection, Math.max(BATCH - 1, plan.pageSize))) {
    hash.update(identifyRows(plan, rows.slice(0, remainingCount)));
    remainingCount -= rows.length;
    if (remainingCount <= 0) break;
    await nextTurn();
  }
  return hash.digest('hex');
}
