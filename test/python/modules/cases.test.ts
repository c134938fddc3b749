// Each file in cases/ holds pairs of lines: an expression, and under it, indented, what Python 3.11 gives.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { evaluator, python, queryPython } from './support.js';

const folder = new URL('cases/', import.meta.url);
const evaluate = evaluator();

describe.each(readdirSync(folder))('%s', (name) => {
  const pairs = readFileSync(new URL(name, folder), 'utf8').matchAll(/^(\S.*)\n {2}(.*)$/gm);
  const cases = Array.from(pairs, ([, source, expected]) => [source, expected]);

  test.each(cases)('%s', (source, expected) => {
    expect(evaluate(source)).toBe(expected);
  });

  test.skipIf(!python)('Python agrees with the file', () => {
    expect(queryPython(cases.map(([source]) => source))).toEqual(cases.map(([, expected]) => expected));
  });
});
