// Generated expressions, ours against Python's. MODULE_CASES and MODULE_SEED make a longer or a different run.
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { EXPRESSIONS } from './generators.js';
import { evaluator, python, queryPython, withoutMessage } from './support.js';

const numRuns = Number(process.env.MODULE_CASES ?? 150);
const seed = Number(process.env.MODULE_SEED ?? 1);
const evaluate = evaluator();

async function differences(arbitrary) {
  const sources = await fc.sample(arbitrary, { numRuns, seed, unbiased: true });
  const theirs = queryPython(sources);
  // A generator whose every expression fails would compare nothing of interest.
  expect(theirs.filter((outcome) => !outcome.startsWith('!')).length).toBeGreaterThan(numRuns / 20);
  return sources
    .map((source, index) => ({ source, ours: evaluate(source), python: theirs[index] }))
    .filter((result) => withoutMessage(result.ours) !== withoutMessage(result.python))
    .sort((a, b) => a.source.length - b.source.length)
    .slice(0, 10);
}

describe.skipIf(!python)('agrees with Python', { timeout: 60_000 + 20 * numRuns }, () => {
  test.each(Object.keys(EXPRESSIONS))('%s', async (name) => {
    expect(await differences(EXPRESSIONS[name])).toEqual([]);
  });

  test.for(['Europe/Berlin', 'America/New_York', 'Australia/Sydney'])('local time in %s', async (zone, context) => {
    vi.stubEnv('TZ', zone);
    context.onTestFinished(() => vi.unstubAllEnvs());
    expect(await differences(EXPRESSIONS['local time'])).toEqual([]);
  });
});
