import { median } from '../support/measure.mjs';

async function measureMilliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Returns a table cell: the median milliseconds of the work at `usualSize` and at ten times that, or only one figure if
 * `usualSize` is 0. `prepare(size)` returns the work. The sizes alternate, so that warm-up and drift affect both alike:
 * first for `durationMs` unmeasured, and then for as long again.
 */
export async function timeAtBothSizes(usualSize, prepare, { durationMs, minRunCount }) {
  const cases = [];
  for (const size of new Set([usualSize, usualSize * 10])) cases.push({ work: await prepare(size), times: [] });
  for (const end = performance.now() + durationMs; performance.now() < end;) {
    for (const { work } of cases) await work();
  }
  for (const end = performance.now() + durationMs; cases[0].times.length < minRunCount || performance.now() < end;) {
    for (const { work, times } of cases) times.push(await measureMilliseconds(work));
  }
  return cases
    .map(({ times }) => median(times))
    .map((time) => Number(time.toPrecision(time < 10 ? 2 : 3)))
    .join(' / ');
}

/** Returns the entries of `cases` whose names contain BENCH_WORKLOAD. */
export const selectCases = (cases) =>
  Object.entries(cases).filter(([name]) => name.includes(process.env.BENCH_WORKLOAD ?? ''));
