// Compares generated expressions with real Python. For a long run:
//   PYTHON_CASES=100000 PYTHON_SEED=2 npx vitest run test/python/differential
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { findProgram } from '../support/programs.js';
import { outcome } from './evaluate.js';
import { DATA, expressionGenerator } from './expression-generator.js';

const python = findProgram('/usr/bin/python3', 'python3');
const count = Number(process.env.PYTHON_CASES ?? 1500);
const seed = Number(process.env.PYTHON_SEED ?? 1);

/** Messages change between releases of Python, so here only the class is compared. language.test.ts has messages. */
const withoutMessage = (text) => text.replace(/^(raises \w+).*/s, '$1');

/** A known difference: when a method is missing and an argument fails too, the argument's error is the one raised. */
const failsInOtherOrder = ({ python, ours }) =>
  /^raises AttributeError: .* has no attribute/.test(python) && ours.startsWith('raises');

test.skipIf(!python)(`${count} generated expressions give what Python gives`, { timeout: 10_000 + count * 20 }, () => {
  const expressions = Array.from({ length: count }, expressionGenerator(seed));
  const input = JSON.stringify({ data: DATA, expressions });
  const expected = JSON.parse(execFileSync(python, ['test/python/oracle.py'], { input, maxBuffer: 2 ** 29 }));
  const differences = expressions
    .map((expression, index) => ({
      expression,
      python: expected[index],
      ours: outcome(expression, structuredClone(DATA)),
    }))
    .filter(({ python, ours }) => withoutMessage(python) !== withoutMessage(ours));
  expect(differences.filter((difference) => !failsInOtherOrder(difference))).toEqual([]);
  expect(differences.length).toBeLessThan(5 + count / 500);
  // A generator that made mostly errors would prove little.
  expect(expected.filter((text) => !text.startsWith('raises')).length).toBeGreaterThan(count / 2);
});
