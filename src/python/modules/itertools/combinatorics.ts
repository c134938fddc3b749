import {
  asIndex,
  type Body,
  checkItems,
  isNone,
  makeTuple,
  type Tuple,
  toList,
  ValueError,
} from '../../values/index.js';

/**
 * Every way to fill `size` places, in order. `candidates` gives the indexes that may follow those already chosen.
 * The search keeps its own stack, since there may be thousands of places.
 */
function* arrangements(
  size: number,
  pools: (place: number) => readonly unknown[],
  candidates: (chosen: readonly number[]) => number[],
): Generator<Tuple> {
  const chosen: number[] = [];
  const untried: number[][] = [];
  do {
    if (chosen.length === size) yield makeTuple(chosen.map((index, place) => pools(place)[index]));
    else untried.push(candidates(chosen).reverse());
    while (untried.at(-1)?.length === 0) untried.pop();
    chosen.length = Math.max(0, untried.length - 1);
    chosen.push(untried.at(-1)?.pop() ?? 0);
  } while (untried.length > 0);
}

const between = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, index) => start + index);

function sizeOf(value: unknown, complaint = 'r must be non-negative'): number {
  const size = asIndex(value);
  if (size < 0) throw new ValueError(complaint);
  checkItems(size);
  return size;
}

export function combinatoricFunctions(): Record<string, Body> {
  return {
    'product(*iterables, repeat=)': (iterables: unknown[], repeat = 1) => {
      const pools = iterables.map((iterable) => toList(iterable));
      const poolAt = (place: number): unknown[] => pools[place % pools.length] as unknown[];
      const size = pools.length * sizeOf(repeat, 'repeat argument cannot be negative');
      const isEmpty = pools.some((pool) => pool.length === 0);
      return arrangements(size, poolAt, (chosen) => (isEmpty ? [] : between(0, poolAt(chosen.length).length)));
    },
    'permutations(iterable, r=)': (iterable, r) => {
      const pool = toList(iterable);
      const size = isNone(r) ? pool.length : sizeOf(r);
      const indexes = size > pool.length ? [] : between(0, pool.length);
      return arrangements(
        size,
        () => pool,
        (chosen) => indexes.filter((index) => !chosen.includes(index)),
      );
    },
    'combinations(iterable, r)': (iterable, r) => {
      const [pool, size] = [toList(iterable), sizeOf(r)];
      return arrangements(
        size,
        () => pool,
        (chosen) => between((chosen.at(-1) ?? -1) + 1, pool.length - size + chosen.length + 1),
      );
    },
    'combinations_with_replacement(iterable, r)': (iterable, r) => {
      const pool = toList(iterable);
      return arrangements(
        sizeOf(r),
        () => pool,
        (chosen) => between(chosen.at(-1) ?? 0, pool.length),
      );
    },
  };
}
