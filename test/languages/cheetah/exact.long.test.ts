import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { ALWAYS, asCase, EXACTLY } from './support/exact-cases.js';
import { hasCheetah, ourOutcome, theirOutcomes } from './support/oracle.js';

describe.skipIf(!hasCheetah)('against real Cheetah', () => {
  const cases = [...ALWAYS, ...EXACTLY].map(asCase);
  const outcomes = hasCheetah ? theirOutcomes(cases) : [];

  test.each(cases.map((each, index) => [each.source, index]))('%j', (_, index) => {
    const path = cases[index].files && createTempDirectory(cases[index].files);
    expect(outcomes[index]).toHaveProperty('text');
    expect(ourOutcome(cases[index], path, true)).toEqual(outcomes[index]);
    if (index < ALWAYS.length) expect(ourOutcome(cases[index], path)).toEqual(outcomes[index]);
    else expect(ourOutcome(cases[index], path)).not.toEqual(outcomes[index]);
  });
});
