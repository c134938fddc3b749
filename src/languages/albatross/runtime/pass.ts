/** An iterator that `<al-for>` or `<al-tree>` keeps in step with its loop. */
export interface Stepped {
  /** @internal */
  moveTo(index: number, item: unknown): void;
  /** @internal */
  stopAt(index: number): void;
}

/** One run of a loop. It counts for itself, so that an inner loop may reuse the iterator. */
export interface Pass {
  readonly iterator: Stepped;
  readonly items: unknown;
  index: number;
}

export const itemsOfPass = (pass: Pass): unknown => pass.items;

export const advancePass = (pass: Pass, item: unknown): void => pass.iterator.moveTo(pass.index++, item);

export const finishPass = (pass: Pass): void => pass.iterator.stopAt(pass.index);

/** Where a paging or tree link says that it starts from: 20 for the value `1@20`. A button says nothing. */
export function startingPointOf(value: unknown): number | undefined {
  const digits = typeof value === 'string' ? /^1@(\d{1,15})$/.exec(value)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}
