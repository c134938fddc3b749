// CHEETAH_CASES and CHEETAH_SEED make a longer or different run.
import { describe, expect, test } from 'vitest';
import { DATA, generators } from './support/generate.js';
import { hasCheetah, ourOutcome, theirOutcomes } from './support/oracle.js';

const count = Math.ceil(Number(process.env.CHEETAH_CASES ?? 900) / 3);
const seed = Number(process.env.CHEETAH_SEED ?? 1);

/** What Cheetah refuses to compile we may accept. What it fills, or fails to fill, we must too. */
function agree(theirs, ours, kind) {
  if ('text' in theirs) return ours.text === theirs.text;
  // Under an error catcher, Cheetah compiles a placeholder when it reaches it.
  if ('refused' in theirs || theirs.raised === 'SyntaxError') return true;
  return kind === 'expression' ? ours.raised === theirs.raised : !('text' in ours);
}

describe.skipIf(!hasCheetah)('against real Cheetah', () => {
  const runs = ['template', 'expression', 'soup'].flatMap((kind) => [
    [kind, false],
    [kind, true],
  ]);
  test.each(runs)('generated %s cases, with exact %s', { timeout: 60_000 + 100 * count }, (kind, exact) => {
    const generate = generators(seed, exact)[kind];
    const cases = Array.from({ length: count }, () => ({ source: generate(), data: DATA }));
    const outcomes = theirOutcomes(cases);
    const differences = cases
      .map(({ source }, index) => ({
        source,
        theirs: outcomes[index],
        ours: ourOutcome(cases[index], undefined, exact),
      }))
      .filter(({ theirs, ours }) => !agree(theirs, ours, kind))
      .sort((a, b) => a.source.length - b.source.length);
    expect(differences.slice(0, 5)).toEqual([]);
    expect(outcomes.filter((outcome) => 'text' in outcome).length).toBeGreaterThan(count / 3);
  });
});
