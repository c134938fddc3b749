import { asIndex, isIndex } from './convert.js';
import { PyTypeError, ValueError } from './exceptions.js';
import { rejectPromise } from './protocol.js';
import { isNone, type Slice } from './values.js';

/** One bound of a slice, or `fallback` for None. */
export function sliceBound(bound: unknown, fallback: number): number {
  if (isNone(bound)) return fallback;
  if (isIndex(rejectPromise(bound))) return asIndex(bound);
  throw new PyTypeError('slice indices must be integers or None or have an __index__ method');
}

export const countSteps = (start: number, stop: number, step: number): number =>
  (step > 0 ? start < stop : start > stop) ? Math.floor((Math.abs(stop - start) - 1) / Math.abs(step)) + 1 : 0;

export interface Span {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
  readonly count: number;
}

/** The positions that a slice picks from a sequence of this length. */
export function spanOf(slice: Slice, length: number): Span {
  const step = sliceBound(slice.step, 1);
  if (step === 0) throw new ValueError('slice step cannot be zero');
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const place = (bound: unknown, fallback: number): number => {
    if (isNone(bound)) return fallback;
    const index = sliceBound(bound, 0);
    return index < 0 ? Math.max(index + length, lowest) : Math.min(index, highest);
  };
  const start = place(slice.start, step > 0 ? lowest : highest);
  const stop = place(slice.stop, step > 0 ? highest : lowest);
  return { start, stop, step, count: countSteps(start, stop, step) };
}

export function pick<Item>(items: ArrayLike<Item>, { start, step, count }: Span): Item[] {
  const picked: Item[] = [];
  for (let index = 0; index < count; index++) picked.push(items[start + index * step] as Item);
  return picked;
}
